import html
import json
import re
from dataclasses import replace

import pandas as pd
import pytest

import nashload as nl

DAY = 86_400


def swf(path, jobs):
    """Write a trace of (run time, requested time, user), with a day between arrivals."""
    rows = (
        f"{number + 1} {number * DAY} 0 {time} 1 -1 -1 1 {requested} -1 1 {user} 1 -1 1 -1 -1 -1"
        for number, (time, requested, user) in enumerate(jobs)
    )
    path.write_text("; Version: 2.2\n" + "\n".join(rows) + "\n")
    return path


@pytest.fixture
def trace(tmp_path):
    """User 7 has long jobs. User 8 has short ones, but asks for more time than anyone."""
    return swf(tmp_path / "jobs.swf", [(6000, 7200, 7)] * 2 + [(60, 120, 9)] * 4 + [(60, 9000, 8)] * 4)


def words(text):
    return " ".join(text.split())


def test_the_setup_names_the_limits_and_the_nodes(cli, tmp_path):
    (tmp_path / "jobs.csv").write_text("weight\n100\n100\n" + "1\n" * 8)
    (tmp_path / "nodes.csv").write_text("name,speed\nold\x1b[2J,1\nnew,1.1\n")
    status, out, err = cli("remedies", tmp_path / "jobs.csv", tmp_path / "nodes.csv")
    assert status == 0 and "left out 3 lanes, 4 lanes" in err
    assert "100 or more: 2 tasks on 1 resource (1 × new)" in out and "\x1b" not in out
    assert out.splitlines()[-1].startswith("The best remedy is serving the shortest task first")

    result = json.loads(cli("remedies", tmp_path / "jobs.csv", tmp_path / "nodes.csv", "--json")[1])
    lanes = result["remedies"][1]
    assert (lanes["remedy"], lanes["ratio"]) == ("2 lanes", 1)
    assert lanes["lanes"][1] == {"at_least": 100, "under": None, "tasks": 2, "resources": ["new"]}


def test_a_game_with_nothing_to_fix_says_so(cli):
    out = cli("remedies", "--weights", "1,1", "--delays", "1,1")[1]
    assert out.splitlines()[-1] == "There is nothing to fix in these runs."


@pytest.mark.parametrize("command", ["run", "explain", "remedies"])
def test_a_trace_with_arrivals_gets_its_condition_beside_the_figures(cli, trace, command):
    out = words(cli(command, trace, 2, "--policy", "fifo")[1])
    assert "take all 10 jobs as present at once, but they really arrived over 9 days" in out
    assert "`nashload replay` gives the real waits. The policy assumed is first_come" in out
    assert "The best remedy" not in out
    assert command == "explain" or "If all jobs are present at once, the best remedy" in out
    result = json.loads(cli(command, trace, 2, "--json")[1])
    assert (result["arrival_span"], result["policy"], result["latency_unit"]) == (
        9 * DAY,
        "sharing",
        "seconds",
    )
    assert "nashload replay" in result["conditions"][0]


def test_lanes_are_judged_under_the_policy_and_the_objective(cli, trace):
    def costs(*options):
        result = json.loads(cli("remedies", trace, 2, "--json", *options)[1])
        return [row["cost"] for row in result["remedies"][:2]], result["recommended"]

    # Under time slices four short jobs beside a long one take 300 s, and eight on one resource take 480 s.
    assert costs("--policy", "time_slices")[0] == [8 * 300 + 2 * 6240, 8 * 480 + 2 * 12_000]
    assert costs("--objective", "makespan") == ([6240, 12_000], None)


def test_a_remedy_that_needs_sizes_is_shown_both_ways(cli, trace):
    out = words(cli("remedies", trace, 2)[1])
    assert "Going by the requested times" in out and "2 size lanes would raise the cost by 19%" in out
    for options, sizes in ((), "true_sizes"), (("--estimate-column", "requested"), "estimates"):
        lanes = json.loads(cli("remedies", trace, 2, "--json", *options)[1])["remedies"][1]
        assert lanes["ratio"] == lanes[f"ratio_by_{sizes}"] and lanes["ratio_by_true_sizes"] == 1
    assert lanes["ratio"] > 1 and 120 < lanes["lanes"][0]["under"] <= 7200


def test_saved_lanes_apply_to_other_jobs(cli, trace, tmp_path):
    assert cli("remedies", trace, 2, "--out", tmp_path / "plan.json")[0] == 0
    assert cli("remedies", trace, 2, "--out", tmp_path / "folder")[0] == 0
    plan = nl.load(tmp_path / "plan.json")
    assert (
        plan == nl.load(tmp_path / "folder/lanes.json") == nl.analysis.plan_lanes(nl.read_game(trace, 2), 2)
    )
    assert pd.read_csv(tmp_path / "folder/remedies.csv").remedy[1] == "2 lanes"

    later = swf(tmp_path / "later.swf", [(9000, 9000, 7), (10, 9000, 8), (20, 20, 9)])
    for lanes, options, cost in (
        ("plan.json", (), 9000 + 2 * 30),
        ("folder", ("--estimate-column", "requested"), 2 * 9010 + 20),
    ):
        options = later, 2, "--lanes", tmp_path / lanes, "--json", *options
        assert json.loads(cli("run", *options)[1])["runs"][0]["cost"] == cost
        row = json.loads(cli("remedies", *options)[1])["remedies"][-1]
        assert (row["remedy"], row["cost"]) == ("saved lanes", cost)

    assert replace(plan, by_estimates=True).apply(nl.read_game(later, 2)).allowed == ((1,), (1,), (0,))

    nl.save(nl.Game([1], [1]), tmp_path / "game.json")
    for arguments, message in (
        (("run", later, 3, "--lanes", tmp_path / "plan.json"), "planned for 2 resources"),
        (("run", later, 2, "--lanes", tmp_path / "game.json"), "holds a Game"),
        (("solve", later, 2, "--estimate-column", "requested"), "give --lanes too"),
        (("remedies", later, 1, "--out", tmp_path / "none.json"), "no lanes to save"),
        (
            ("remedies", later, 2, "--lanes", tmp_path / "plan.json", "--out", tmp_path / "plan.json"),
            "the input",
        ),
    ):
        status, _, err = cli(*arguments)
        assert status == 2 and message in err


@pytest.mark.parametrize("command", ["run", "explain", "remedies"])
def test_by_user_says_who_pays_and_who_would_lose(cli, tmp_path, command):
    (tmp_path / "jobs.csv").write_text("weight,user\n100,ann\n1,bob\n1,bob\n")
    options = tmp_path / "jobs.csv", 1, "--policy", "first_come", "--by", "user"
    out = words(cli(command, *options)[1])
    assert "1 of 2 groups would lose by serving the shortest task first: user ann, from 100 to 102." in out
    rows = json.loads(cli(command, *options, "--json")[1])["by"]["groups"]
    assert [(row["group"], row["mean_latency"], row["with_remedy"], row["loses"]) for row in rows] == [
        ("ann", 100, 102, True),
        ("bob", 101.5, 1.5, False),
    ]
    status, _, err = cli(command, *options[:-1], "nobody")
    assert status == 2 and "nobody" in err


def test_who_pays_by_user_in_python(trace):
    groups = nl.explain(nl.read_game(trace, 2), by="user").groups.set_index("group")
    assert groups.loc["9", ["tasks", "mean_latency", "optimum", "ratio"]].tolist() == [4, 6240, 480, 13]
    assert groups.index[-1] == "7"
    with pytest.raises(nl.NashloadError, match="no column 'user'"):
        nl.explain(nl.Game([1], [1]), by="user")


def test_the_hours_say_what_they_assume(cli, trace, tmp_path):
    (tmp_path / "nodes.csv").write_text("speed\n4\n4\n")
    out = cli("run", trace, tmp_path / "nodes.csv")[1]
    assert "--reference-speed" in out and "the mean latency was 26 min," in out
    out = cli("run", trace, tmp_path / "nodes.csv", "--reference-speed", 4, "--times-processors")[1]
    assert "the mean latency was 1 h 44 min," in out and re.search(r"optimum \(proven\) +7 h 44 min", out)


@pytest.mark.slow
def test_the_report_has_the_condition_and_the_plan_of_the_command(cli, tmp_path):
    trace = swf(
        tmp_path / "jobs.swf", [(1 + k**3 % 9973, 10_000, k % 3) for k in range(60)] + [(0, 1, 0), (5, 9, 1)]
    )
    (tmp_path / "nodes.csv").write_text("name,speed,count\nold,1,4\nnew,1.2,5\n")
    assert cli("run", trace, tmp_path / "nodes.csv", "--by", "user", "--out", tmp_path / "out")[0] == 0
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    verdict = re.search(r'id="verdict">(.*?)</section>', page, re.DOTALL)[1]
    assert "present at once" in verdict and "nashload replay" in verdict and 'id="groups"' in page
    rows = json.loads(cli("remedies", trace, tmp_path / "nodes.csv", "--json")[1])["remedies"][1:]
    assert "; ".join(row["setup"] for row in rows) == html.unescape(
        "; ".join(re.findall("<dd>(.*)</dd>", page))
    )
    table = pd.read_csv(tmp_path / "out/assignments.csv")
    assert table[["row", "task", "weight"]].iloc[-1].tolist() == [61, 62, 5]
