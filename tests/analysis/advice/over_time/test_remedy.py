import numpy as np
import pytest

import nashload as nl
from nashload.game.online.dispatch import DISPATCHES
from nashload.game.policies import POLICIES
from tests.analysis.advice.over_time.workloads import halves, mean, mice_and_elephants, write_trace


@pytest.mark.parametrize("policy", ["first_come", "sharing"])
def test_every_figure_is_that_of_a_replay(policy):
    work = mice_and_elephants(201, [1, 1, 1, 2], policy)
    shuffled = np.random.default_rng(0).permutation(201)
    game = nl.Game([work.game.weights[t] for t in shuffled], work.game.delays, policy=policy)
    work = nl.Workload(game, [work.arrivals[t] for t in shuffled])
    frame, (earlier, later) = nl.remedies(work), halves(work)
    assert list(frame) == ["remedy", "mean_latency", "p95", "ratio", "held_out", "recommended", "setup"]
    assert frame.remedy[0] == "none"
    for row in frame.itertuples():
        periods, words = [work, earlier, later], row.remedy.split()
        if words[-1] == "lanes":
            whole, early = (nl.analysis.plan_lanes(one, int(words[0])) for one in (work, earlier))
            periods = [whole.apply(work), early.apply(earlier), early.apply(later)]
            assert row.setup == "; ".join(note.removeprefix("lane: ") for note in periods[0].game.notes)
        dispatch = words[-1] if words[-1] in DISPATCHES else "selfish"
        other = words[0] if words[0] in POLICIES else None
        replays = [nl.replay(one, dispatch, other, seed=0) for one in periods]
        ratios = [r.mean_latency / mean(one) for r, one in zip(replays, (work, earlier, later), strict=True)]
        expected = replays[0].mean_latency, replays[0].quantile(0.95), ratios[0], ratios[2]
        assert (row.mean_latency, row.p95, row.ratio, row.held_out) == pytest.approx(expected)
        assert row.recommended == (max(ratios if words[-1] == "lanes" else ratios[1:]) <= 0.99)
    assert set(frame.recommended) == {True, False}


@pytest.mark.parametrize("policy", list(POLICIES))
def test_a_dispatch_is_left_out_only_if_it_chooses_as_selfish_tasks_do(policy):
    work = mice_and_elephants(60, [1, 2, 3], policy)
    for dispatch in set(DISPATCHES) - set(nl.remedies(work).remedy):
        assert mean(work, dispatch=dispatch, engine="exact") == mean(work, engine="exact")


def test_lanes_that_help_only_the_earlier_half_are_not_recommended():
    earlier = mice_and_elephants(200)
    arrivals = [*earlier.arrivals, *(3 * earlier.span + 250 * k for k in range(200))]
    work = nl.Workload(nl.Game([*earlier.game.weights, *[900] * 200], [1] * 4, policy="fifo"), arrivals)
    lanes = nl.remedies(work).set_index("remedy").loc["2 lanes"]
    assert lanes.held_out > 1
    assert not lanes.recommended


def test_where_nothing_helps_it_says_so():
    frame = nl.remedies(nl.Workload(nl.Game([1, 2, 3, 4], [1, 1], policy="fifo"), [0, 10, 20, 30]))
    assert not frame.recommended.any()
    assert frame.attrs["notes"] == [
        "left out 3 lanes, 4 lanes: each lane needs a resource, and there are 2",
        "no remedy saves at least 1% on each half of the tasks, so none is recommended",
    ]


def test_unrelated_resources_get_all_but_lanes():
    frame = nl.remedies(nl.Workload(nl.Game.unrelated([[4, 7], [6, None], [1, 9]]), [0, 0, 1]))
    assert "tolls" in set(frame.remedy)
    assert not frame.remedy.str.contains("lanes").any()


def test_one_task_has_no_halves():
    with pytest.raises(nl.NashloadError, match="at least 2"):
        nl.remedies(nl.Workload(nl.Game([1], [1]), [0]))


def test_requested_times_show_each_remedy_both_ways(tmp_path):
    useless = np.random.default_rng(0).integers(1, 4, 200) * 1000
    path = write_trace(tmp_path / "jobs.csv", mice_and_elephants(200), useless)
    works = nl.read_workload(path, 4), nl.read_workload(path, 4, estimate_column="requested")
    true, estimated = (nl.remedies(work).set_index("remedy") for work in works)
    assert true.mean_latency_by_estimates.dropna().equals(estimated.mean_latency)
    assert estimated.mean_latency_by_true_sizes.equals(true.mean_latency[estimated.index])
    assert (true.recommended["2 lanes"], true.recommended_by_estimates["2 lanes"]) == (True, False)
    assert true.recommended_by_estimates["time_slices and fewest_tasks"]
    assert "not by the estimates: 2 lanes" in true.attrs["notes"][-1]


def test_times_beyond_floats_are_refused():
    with pytest.raises(nl.NashloadError, match="beyond their range"):
        nl.remedies(nl.Workload(nl.Game([10**400, 1], [1, 1]), [0, 1]))
