import pickle
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import nashload as nl
from nashload.game.lane_plan import LanePlan
from nashload.game.online.workload import Workload

PLAN = LanePlan([10], [[1], [2, 0]], "seconds", ["a", "b", "c"])
SIZES = st.sampled_from([1, 2, "1/3", 0.1, 0.3, 0.1 + 0.2, 10**30, 10**30 + 1, "1e-40"])


def exact(number):
    return Fraction(str(number))


@given(st.lists(SIZES, max_size=3, unique=True), st.lists(SIZES, max_size=6))
def test_a_lane_is_the_number_of_limits_that_a_size_reaches(limits, sizes):
    plan = LanePlan(sorted(limits, key=exact), [[lane] for lane in range(len(limits) + 1)])
    lanes = [sum(exact(size) >= exact(limit) for limit in limits) for size in sizes]
    assert plan.lane_of(sizes).tolist() == list(map(plan.lane_of, sizes)) == lanes


def test_a_plan_applies_to_other_tasks_and_keeps_all_else():
    game = nl.Game([9, 10, 11], [1, 2, 3], policy="time_slices", task_names=list("xyz"), notes="given")
    assert game.allowed is None
    in_lanes = PLAN.apply(game)
    assert in_lanes == nl.Game([9, 10, 11], [1, 2, 3], allowed=[[1], [0, 2], [0, 2]], policy="time_slices")
    assert (in_lanes.allowed, in_lanes.task_names) == (((1,), (0, 2), (0, 2)), tuple("xyz"))
    assert in_lanes.notes[:2] == ("given", "lane: under 10 s: 1 task on 1 resource (1 of delay 2)")
    assert pickle.loads(pickle.dumps(PLAN)) == PLAN


def test_estimates_decide_where_there_are_any():
    game = nl.Game([1, 20], [1, 1, 1])
    assert PLAN.apply(Workload(game, [0, 1])).game.allowed == ((1,), (0, 2))
    routed = PLAN.apply(Workload(game, [0, 1], [60, 5]))
    assert routed.game.allowed == PLAN.apply(game, [60, 5]).allowed == ((0, 2), (1,))
    assert (routed.arrivals, routed.estimates, routed.game.weights) == ((0, 1), (60, 5), (1, 20))
    assert "true weights" in LanePlan([10], [[0], [1, 2]], by_estimates=True).apply(game).notes[-1]


def test_resources_are_found_by_name_and_restrictions_are_kept():
    assert PLAN.apply(nl.Game([1, 20], [1, 1, 1], resource_names=list("bca"))).allowed == ((0,), (1, 2))
    assert PLAN.apply(nl.Game([1, 20], [1, 1, 1], allowed=[None, [1, 2]])).allowed == ((1,), (2,))


def test_a_limit_that_is_no_decimal_is_written_exactly():
    assert "under 1/3:" in LanePlan(["1/3"], [[0], [1]]).apply(nl.Game([1], [1, 1])).notes[0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: PLAN.apply(nl.Game([1], [1, 1])), "planned for 3 resources, and this game has 2"),
        (lambda: PLAN.apply(nl.Game([1], [1] * 3, weight_unit="bytes")), "'seconds'.*'bytes'"),
        (lambda: PLAN.apply(nl.Game.unrelated([[1, 2, 3]])), "unrelated"),
        (lambda: PLAN.apply(nl.Game([1], [1] * 3, allowed=[[0]])), "task 0 may use none"),
        (lambda: PLAN.apply(nl.Game([1], [1] * 3), [1, 2]), "2 entries for 1"),
        (lambda: PLAN.apply(nl.Game([1], [1] * 3), "requested"), "no column 'requested'"),
        (lambda: PLAN.apply([1, 2]), "expected a Game"),
        (lambda: PLAN.lane_of([-1]), "positive"),
        (lambda: LanePlan([2, 2], [[0], [1], [2]]), "ascend"),
        (lambda: LanePlan([2], [[0]]), "one lane more"),
        (lambda: LanePlan([2], [[0], [0]]), "in one lane"),
        (lambda: LanePlan([2], [[0], []]), "needs a resource"),
    ],
)
def test_what_does_not_fit_is_refused(call, message):
    with pytest.raises(nl.NashloadError, match=message):
        call()
