import json
import re
import subprocess
import sys

import numpy as np
import pytest

import nashload as nl
from nashload.analysis import comparison, run_summary
from nashload.analysis.advice.remedy import try_beside
from nashload.simulation.settings import RunSettings
from nashload.solver import Solution
from nashload.solver.budget import Budget
from tests.brute import Variant


def test_with_no_arguments_selfishness_visibly_costs(cli):
    status, out, err = cli("run")
    assert status == 0
    assert "two-heavy" in err
    rows = {line.rsplit(None, 2)[0]: line.split()[-2:] for line in out.splitlines() if line[-1:].isdigit()}
    assert rows["optimum (proven)"] == ["464", "1.0000"]
    assert rows["equilibrium reached"] == rows["worst of all equilibria"] == ["1,040", "2.2414"]
    assert "20 of 20 runs reached an equilibrium" in out


def test_json_is_one_object_with_the_exact_optimum(cli, tmp_path):
    (tmp_path / "tasks.csv").write_text("weight\n0.1\n0.2\n0.3\n0.6\n0.7\n")
    result = json.loads(cli("run", tmp_path / "tasks.csv", 2, "--runs", 3, "--json")[1])
    assert (result["n_tasks"], result["n_resources"], len(result["runs"])) == (5, 2, 3)
    assert set(result["optimum"]) >= {"cost", "cost_exact", "bound", "proven", "method"}
    assert [result[key]["cost_exact"] for key in ("optimum", "best_nash", "worst_nash")] == [
        "22/5",
        "47/10",
        "24/5",
    ]


def test_the_main_job(cli, data, tmp_path):
    status, out, err = cli("run", data / "hpc2n.swf", data / "grid5000-lyon.csv", "--out", tmp_path, "--json")
    result = json.loads(out)
    assert (status, result["n_tasks"], result["n_resources"]) == (0, 3145, 135)
    assert result["optimum"]["cost_exact"] == "156686150213100000/2677780469"
    assert result["optimum"]["proven"]
    assert all(run["converged"] and run["ratio"] > 1 for run in result["runs"])
    assert "25 jobs" in err
    assert {"runs.csv", "assignments.csv", "convergence.png", "report.html"} <= {
        p.name for p in tmp_path.iterdir()
    }


def test_runs_that_do_not_converge_are_not_called_equilibria(cli):
    out = cli("run", "--scenario", "random", "--max-rounds", 1, "--start", "all_on_one", "--runs", 2)[1]
    assert "equilibrium reached" not in out
    assert "2 runs hit the limit" in out
    assert "selfish choice" not in out


def test_an_unproven_optimum_says_so(cli):
    options = ("--set", "n=300", "--set", "m=40", "--set", "delays=lognormal", "--time-limit", 0)
    out = cli("run", "--scenario", "random", *options, "--runs", 2)[1]
    assert "not proven" in out
    assert "lower bound" in out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.csv", "2"], "missing.csv"),
        (["--scenario", "two-hevy"], "Did you mean 'two-heavy'"),
        (["--scenario", "random", "--set", "n"], "NAME=VALUE"),
        (["a.csv", "--scenario", "random"], "not both"),
        (["two-heavy"], "--scenario two-heavy"),
        (["--weights", "1,2"], "either delays or speeds"),
        (["--out", "runs.csv"], "writes a folder"),
        (["--scenario", "random", "--set", "n=3", "--set", "n=4"], "twice"),
        (["--runs", "0"], "at least 1"),
        (["--sed", "1"], "--seed"),
    ],
)
def test_a_users_error_is_a_message_and_status_2(cli, arguments, message):
    status, out, err = cli("run", *arguments)
    assert (status, out) == (2, "")
    assert message in err


def test_a_small_game_needs_no_files(cli):
    result = json.loads(cli("run", "--weights", "1,1", "--speeds", "2,1", "--json")[1])
    assert result["optimum"]["cost_exact"] == "3/2"


def test_it_ends_with_the_cost_the_cause_and_the_best_remedy(cli):
    cost, cause, remedy = cli("run")[1].splitlines()[-3:]
    assert cost.startswith("On average, selfish choice cost 124% more than the optimum")
    assert cause.startswith("The cause is the spread of the weights, from 1 to 100")
    # Under shortest-first each resource serves 1, 1, 1, 1, 100, which costs 114. Two lanes cost 464.
    assert remedy == (
        "The best remedy is serving the shortest task first, which would cut the cost by "
        f"{1 - 228 / 1040:.0%}; with no new policy, 2 size lanes would cut the cost by {1 - 464 / 1040:.0%}."
    )


def test_nothing_to_fix_is_said(cli):
    assert cli("run", "--weights", "2,2,2,2", "--delays", "1,1")[1].splitlines()[-2:] == [
        "Selfishness cost nothing here: every run ended in an optimum.",
        "A better placement would gain nothing in these runs, "
        "but serving the shortest task first would cut the cost "
        "by 25%.",
    ]


@pytest.mark.parametrize("objective", ["sum", "makespan", "weighted", "power:2"])
@pytest.mark.parametrize("policy", ["shortest_first", "marginal_tolls", "first_come", "time_slices"])
def test_a_variant_gets_its_own_optimum_and_names_its_policy(cli, policy, objective):
    options = ("--weights", "9,7,4,3,1", "--delays", "1,2", "--policy", policy, "--objective", objective)
    out = cli("run", *options, "--runs", 3)[1]
    least = Variant(nl.Game([9, 7, 4, 3, 1], [1, 2], policy=policy)).optimum(objective)
    assert f"The policy assumed is {policy}: " in out and "at once" not in out
    assert out.splitlines()[3].split() == ["optimum", "(proven)", f"{int(least):,}", "1.0000"]


def test_ctrl_c_in_the_search_keeps_its_best_and_makes_one_run(cli, monkeypatch, tmp_path):
    def ctrl_c(budget, status=""):
        monkeypatch.undo()
        raise KeyboardInterrupt

    monkeypatch.setattr(Budget, "spent", ctrl_c)
    options = ("--set", "n=300", "--set", "m=40", "--set", "delays=lognormal", "--out", tmp_path, "--json")
    status, out, _ = cli("run", "--scenario", "random", *options)
    result = json.loads(out)
    assert (status, result["interrupted"], len(result["runs"])) == (130, True, 1)
    assert result["optimum"]["interrupted"] and result["optimum"]["bound"] < result["optimum"]["cost"]
    assert "was interrupted" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_ctrl_c_among_the_runs_keeps_those_that_are_done(cli, monkeypatch):
    row, calls = comparison.Comparison.row, iter(range(3, -1, -1))

    def ctrl_c_in_the_fourth(self, run):
        if not next(calls):
            raise KeyboardInterrupt
        return row(self, run)

    monkeypatch.setattr(comparison.Comparison, "row", ctrl_c_in_the_fourth)
    status, out, _ = cli("run")
    assert status == 130 and "3 of 3 runs reached an equilibrium" in out and "124% more" in out


def test_a_small_game_imports_nothing_heavy():
    code = """if True:
        import sys
        from nashload.cli import main
        for command in "run", "explain", "remedies":
            assert main([command, "--scenario", "standard", "--set", "n=10", "--set", "m=4"]) == 0
        sys.exit(" ".join({"pandas", "numba", "mesa", "scipy", "matplotlib"} & set(sys.modules)) or 0)
    """
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr


def test_a_bad_equilibrium_that_no_run_reached_is_mentioned(cli):
    game = "--weights", "3,3,3,1,1,1", "--delays", "1,1,1"
    out = cli("run", *game, "--objective", "makespan", "--start", "greedy")[1]
    assert "the worst equilibrium costs 50% more" in out


def test_no_run_is_cheaper_than_the_best_found(cli, monkeypatch):
    def poor_optimum(settings, *arguments):
        game = settings.phases[-1].game
        where = np.zeros(game.n_tasks, dtype=np.int64)
        return Solution(game=game, assignment=where, cost=game.social_cost(where), bound=1, method="poor")

    monkeypatch.setattr(run_summary, "optimum_for", poor_optimum)
    result = json.loads(cli("run", "--scenario", "standard", "--set", "n=30", "--runs", 3, "--json")[1])
    assert result["optimum"]["method"] == "dynamics"
    assert min(run["ratio"] for run in result["runs"]) == 1
    assert {run["optimum"] for run in result["runs"]} == {result["optimum"]["cost"]}


def test_a_saving_in_the_makespan_is_that_of_many_runs(cli):
    game = nl.scenario("random", n=30, m=8, seed=4)
    summary = run_summary.summarize_runs(RunSettings(game), [0], objective="makespan", extremes=False)
    trial = try_beside(summary, thorough=False)
    assert all(len(one.outcome.costs) >= 10 for one in trial.remedies)
    costs = [game.social_cost(nl.simulate(game, seed=seed).assignment, "makespan") for seed in range(100)]
    assert float(trial.baseline.cost) == pytest.approx(float(sum(costs) / 100), rel=0.03)


@pytest.mark.parametrize(
    ("weights", "words"),
    [
        ("3\n2\n2\n1\n1\n1", "The cost is infinite however the tasks are placed"),
        ("2\n2\n1\n1", "On average|cost nothing|ended at an infinite cost"),
    ],
)
@pytest.mark.parametrize("command", ["run", "explain", "remedies"])
def test_latency_functions_may_cost_infinitely_much(cli, tmp_path, command, weights, words):
    (tmp_path / "tasks.csv").write_text(f"weight\n{weights}\n")
    (tmp_path / "queues.csv").write_text("latency\nMM1(4)\nMM1(4)\n")
    status, out, _ = cli(command, tmp_path / "tasks.csv", tmp_path / "queues.csv")
    assert status == 0 and re.search(words, out) and "nan" not in out.split()
    assert json.loads(cli(command, tmp_path / "tasks.csv", tmp_path / "queues.csv", "--json")[1])["n_tasks"]


def test_help_lists_the_common_options_first_and_explains_its_words(cli):
    out = cli("run", "--help")[1]
    assert out.index("--out") < out.index("--weight-column") < out.index("hedge") < out.index("--engine")
    assert "A job's weight is its size" in " ".join(out.split())
