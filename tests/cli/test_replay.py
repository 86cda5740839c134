import json

import pytest

import nashload as nl
from tests.analysis.advice.over_time.workloads import mice_and_elephants, write_trace


@pytest.fixture
def trace(tmp_path):
    return write_trace(tmp_path / "jobs.csv", mice_and_elephants(200))


@pytest.fixture
def replay(cli):
    def call(*arguments):
        status, out, err = cli("replay", *arguments, "--time-limit", 0.01)
        assert status == 0, err
        return json.loads(out) if "--json" in arguments else " ".join(out.split())

    return call


@pytest.mark.slow
def test_the_example_needs_no_arguments(cli):
    status, out, err = cli("replay")
    assert (status, "made-up example" in err) == (0, True)
    assert all(word in out for word in ("utilization", "median", "p99", "lower bound", "Recommended: "))


def test_the_figures_are_those_of_the_library(replay, trace):
    options = (
        "--policy",
        "time_slices",
        "--dispatch",
        "tolls",
        "--sample",
        2,
        "--refresh",
        "1min",
        "--seed",
        3,
    )
    found = replay(trace, 4, *options, "--utilization", 0.8, "--json")
    result = nl.replay(nl.read_workload(trace, 4).at_utilization(0.8), "tolls", "time_slices", 2, 60, 3)
    assert (found["utilization"], found["exact"], found["latency_unit"]) == (0.8, False, "seconds")
    assert [found["mean_latency"], found["p99"]] == pytest.approx(
        [result.mean_latency, result.quantile(0.99)]
    )
    assert found["remedies"][0]["mean_latency"] == found["mean_latency"]
    assert 0 < found["bound"] <= found["best_found"] <= found["mean_latency"]
    assert 1 <= found["ratio_at_least"] <= found["ratio_at_most"]


def test_a_saved_workload_and_its_proven_optimum(cli, tmp_path):
    game = nl.Game([8, 6, 1, 2, 5, 1], [1, 2], policy="first_come")
    nl.save(nl.Workload(game, [0, 1, 2, 2, 4, 7]), tmp_path / "work.json")
    found = json.loads(cli("replay", tmp_path / "work.json", "--json", "--time-limit", 60)[1])
    assert [found["mean_latency"], found["bound"], found["ratio_at_most"]] == pytest.approx(
        [56 / 6, 47 / 6, 56 / 47]
    )


def test_idle_and_overloaded_resources_are_named(replay, trace):
    idle, busy, overloaded = (replay(trace, 4, "--utilization", u) for u in (0.0001, 0.8, 1.2))
    assert "nearly idle" in idle
    assert "No remedy is recommended" in idle
    assert "overloaded" in overloaded
    assert "idle" not in busy
    assert "overloaded" not in busy


def test_a_file_with_no_times_needs_a_utilization(cli, replay, tmp_path):
    (path := tmp_path / "sizes.csv").write_text("weight\n3\n1\n4\n1\n5\n")
    status, _, err = cli("replay", path, 2)
    assert (status != 0, "--utilization" in err) == (True, True)
    assert replay(path, 2, "--utilization", 0.5, "--json")["utilization"] == 0.5


def test_who_pays_and_who_would_lose(replay, trace):
    found = replay(trace, 4, "--by", "user", "--json")
    groups = {group["group"]: group for group in found["by"]["groups"]}
    assert found["by"]["remedy"] == found["recommended"]
    assert groups["<b>small</b>"]["ratio"] > 10 * groups["big"]["ratio"]
    assert not groups["<b>small</b>"]["loses"]
    assert "user <b>small</b>, with 180 tasks" in replay(trace, 4, "--by", "user")


def test_a_target(replay, trace):
    count = replay(trace, 4, "--target", "p95=15min", "--json")["target"]["resources"]
    p95 = [nl.replay(nl.read_workload(trace, m)).quantile(0.95) for m in (count, count - 1)]
    assert p95[0] <= 900 < p95[1]
    assert "No number of resources like the fastest one given can reach" in replay(
        trace, 4, "--target", "max=1s"
    )


@pytest.mark.slow
@pytest.mark.parametrize("way", ["", "_by_estimates"])
def test_the_plan_that_is_printed_is_saved_and_can_be_applied(replay, tmp_path, way):
    work = mice_and_elephants(200)
    trace = write_trace(tmp_path / "jobs.csv", work, [9 * w for w in work.game.weights] if way else None)
    text, found = replay(trace, 4, "--out", tmp_path / "out"), replay(trace, 4, "--json")
    plan = nl.load(tmp_path / "out" / "lanes.json")
    row = next(row for row in found["remedies"] if row["remedy"] == f"{len(plan.resources)} lanes")
    assert (row["recommended" + way], list(plan.limits)) == (True, found["lanes"]["limits"])
    assert row["setup" + way].replace(";", "") in text
    again = replay(trace, 4, "--lanes", tmp_path / "out", "--json")
    assert again["mean_latency"] == row["mean_latency" + way]
    assert again["without_lanes"]["mean_latency"] == found["remedies"][0]["mean_latency" + way]
    assert found["best_found"] <= row["mean_latency"] * (1 + 1e-9)


def test_advice_goes_by_what_a_scheduler_knows(replay, tmp_path):
    path = write_trace(tmp_path / "jobs.csv", mice_and_elephants(200), [1000, 2000, 3000, 1000] * 50)
    text = replay(path, 4)
    assert "Recommended: time_slices" in text
    assert "If true sizes were known in advance" in text


@pytest.mark.parametrize("rows", ["0,5", "0,5\n0,7\n0,1"])
def test_one_task_or_one_moment(replay, tmp_path, rows):
    (path := tmp_path / "jobs.csv").write_text(f"submit time,run time\n{rows}\n")
    assert "at one moment" in replay(path, 2)
    assert replay(path, 2, "--json")["utilization"] is None


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("--by", "colour", "colour"),
        ("--dispatch", "selfsh", "Did you mean 'selfish'"),
        ("--target", "fast", "p95=2h"),
        ("--utilization", "0", "positive"),
        ("--refresh", "-1", "positive"),
    ],
)
def test_bad_options_are_refused(cli, trace, option, value, message):
    status, out, err = cli("replay", trace, 4, option, value)
    assert (status != 0, out, message in err) == (True, "", True)
