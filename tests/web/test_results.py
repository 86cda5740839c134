import pandas as pd
import pytest

import nashload as nl
from nashload.analysis.comparison import seeds_for
from nashload.analysis.run_summary import summarize_runs
from nashload.simulation.settings import RunSettings
from nashload.simulation.shocks import Arrive, Fail
from nashload.web import results
from nashload.web.results import FILES, write_results
from tests.games import UNRELATED_TIMES, Chase, Erratic, standard


def summarized(game, objective="sum", runs=3, **dynamics):
    return summarize_runs(
        RunSettings(game, **dynamics), seeds_for(runs, 0), objective=objective, time_limit=2
    )


class Free(nl.Policy):
    def latency(self, task, times):
        return 0


class Gain(nl.Objective):
    def cost(self, game, assignment):
        return -min(game.latencies(assignment))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_files_agree_with_the_library(tmp_path):
    names = ["fast", "slow", "idle"]
    game = nl.Game([9, 7, 4, 3, 1], [1, 2, 3], task_names=["=1+1", *"bcde"], resource_names=names)
    result = summarized(game)
    assert [path.name for path in write_results(result, tmp_path)] == list(FILES)
    assert sorted(contents(tmp_path)) == sorted(FILES)
    runs, table = (pd.read_csv(tmp_path / name) for name in ("runs.csv", "assignments.csv"))
    assert table.task.tolist() == ["'=1+1", *"bcde"]
    assert (
        game.social_cost(table.optimum.map(names.index)) == table.optimum_latency.sum() == result.optimum.cost
    )
    assert (
        game.social_cost(table.worst_run.map(names.index)) == table.worst_run_latency.sum() == runs.cost.max()
    )
    for seed in runs.seed:
        assert (
            table[f"seed_{seed}"].map(names.index).tolist()
            == nl.simulate(game, seed=seed).assignment.tolist()
        )
    assert nl.load(tmp_path / "run.json") == result.worst_run
    assert nl.load(tmp_path / "optimum.json") == result.optimum


def test_a_large_game_lists_fewer_runs(tmp_path, monkeypatch):
    monkeypatch.setattr(results, "_RUN_CELLS", 25)
    write_results(summarized(standard(10, 3), runs=5), tmp_path)
    assert pd.read_csv(tmp_path / "assignments.csv").filter(like="seed_").shape == (10, 2)


@pytest.mark.slow
@pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
@pytest.mark.parametrize(
    ("game", "options"),
    [
        (nl.Game([1], [1]), {}),
        (nl.Game([1, 2], [1, 2, 3, 4]), {"objective": "makespan"}),
        (standard(8, 3), {"objective": "weighted", "max_rounds": 0}),
        (standard(8, 3), {"shocks": [Arrive(0, [5]), Fail(3, 1)]}),
        (standard(8, 3), {"rule": "logit:50", "schedule": "concurrent"}),
        (nl.Game([10**400, 3, "1e-400"], ["1e-400", 1, 10**400]), {}),
        (nl.Game(["1e-400", "2e-400", "3e-400"], [1, 2]), {}),
        (nl.Game([3, 2, 1], [1, 2], allowed=[[0], None, [1]], policy="marginal_tolls"), {}),
        (nl.Game.unrelated(UNRELATED_TIMES, policy="longest_first"), {"objective": "makespan"}),
        (nl.Game([1, 2], [1, 1], policy=Chase()), {}),
        (nl.Game([1, 2, 3], [1, 2], policy=Erratic()), {}),
        (nl.Game([1, 2], [1, 2], policy=Free()), {}),
        (standard(6, 3).with_policy("time_slices"), {"objective": "power:2"}),
        (standard(6, 3).with_policy("first_come"), {"objective": Gain()}),
        (nl.Game.congestion([3, 2, 1], [nl.Polynomial(2, 3), nl.MM1(4), lambda weight: 12]), {}),
        (nl.Game.congestion([3, 3, 3], [nl.MM1(4), nl.MM1(4)], policy="marginal_tolls"), {}),
        (nl.Game.congestion([2, 2, 1, 1], [nl.MM1(4), nl.MM1(4)]), {"start": "all_on_one", "max_rounds": 0}),
    ],
)
def test_odd_games_are_written(tmp_path, game, options):
    result = summarized(game, **options)
    write_results(result, tmp_path / "new" / "folder")
    assert len(pd.read_csv(tmp_path / "new/folder/assignments.csv")) == result.game.n_tasks


@pytest.mark.parametrize("name", FILES)
def test_an_input_is_refused_before_anything_is_written(tmp_path, cli, name):
    (tmp_path / "tasks.csv").write_text("weight\n1\n2\n")
    (tmp_path / name).hardlink_to(tmp_path / "tasks.csv")
    before = contents(tmp_path)
    status, _, err = cli("run", tmp_path / "tasks.csv", 2, "--out", tmp_path)
    assert status == 2 and "over the input" in err
    assert contents(tmp_path) == before


@pytest.mark.slow
def test_a_failure_leaves_the_earlier_results(tmp_path, monkeypatch):
    write_results(summarized(standard(5, 2)), tmp_path)
    before = contents(tmp_path)

    def full_disk(*arguments):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(results, "save", full_disk)
    with pytest.raises(nl.NashloadError, match="No space left"):
        write_results(summarized(standard(6, 2)), tmp_path)
    assert contents(tmp_path) == before


@pytest.mark.slow
def test_the_main_job(tmp_path, cli, data):
    assert cli("run", data / "hpc2n.swf", data / "grid5000-lyon.csv", "--out", tmp_path)[0] == 0
    table = pd.read_csv(tmp_path / "assignments.csv")
    assert (
        table.shape == (3145, 27)
        and table.row.iloc[-1] == 3169
        and table.optimum.str.match("sagittaire|capricorne").all()
    )
    assert table.optimum_latency.sum() == pytest.approx(156686150213100000 / 2677780469)
