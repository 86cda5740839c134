import math
import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given

from nashload.game import MM1, Game, NashloadError
from nashload.game.online.workload import Workload
from tests.brute_online import workloads
from tests.games import TimeSlices

GAME = Game([3, 2, 1], [1, 2])


@pytest.mark.parametrize(
    "arrivals",
    [
        [0.3, 0, 0.1],
        ["3/10", 0, "0.1"],
        np.array([0.3, -0.0, 0.1]),
        pd.Series([0.3, 0, 0.1], index=[7, 5, 6]),
    ],
)
def test_arrivals_are_exact_and_may_be_zero_and_unordered(arrivals):
    work = Workload(GAME, arrivals)
    assert work.arrivals == (Fraction(3, 10), 0, Fraction(1, 10))
    assert (work.order.tolist(), work.span, work.utilization) == ([1, 2, 0], Fraction(3, 10), Fraction(40, 3))


@pytest.mark.parametrize("start", [0, 2**64 - 1, 10**400])
def test_long_arrivals_keep_their_order_and_their_gaps(start):
    for gaps in [0, 1, 2**33], [2**33, 0, 1], [1, 1, 0]:
        work = Workload(GAME, [start + gap for gap in gaps])
        assert work.order.tolist() == sorted(range(3), key=gaps.__getitem__)
        assert work.elapsed.tolist() == gaps


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((GAME, [0, 1]), "arrivals has 2 entries for 3 tasks"),
        ((GAME, []), "arrivals has 0 entries"),
        ((GAME, [0, -1, 2]), r"arrivals\[1\] must be zero or more"),
        ((GAME, np.array([0, 1, math.nan])), r"arrivals\[2\] must be a finite number"),
        ((GAME, [0, None, 1]), r"arrivals\[1\] must be a number"),
        ((GAME, pd.Series(pd.date_range("2024-01-01", periods=3))), "total_seconds"),
        ((GAME, [0, 1, 2], [1, 1]), "estimates has 2 entries"),
        ((GAME, [0, 1, 2], [1, 0, 1]), r"estimates\[1\] must be positive"),
        ((Game.unrelated([[1, 2]]), [0], [1]), "unrelated"),
        ((GAME.with_policy(TimeSlices()), [0, 1, 2]), "TimeSlices has no meaning over time"),
        ((Game.congestion([1], [MM1(3)]), [0]), "latency functions"),
        (([3, 2, 1], [0, 1, 2]), "expected a Game"),
    ],
)
def test_bad_input_is_refused_with_its_cause(arguments, message):
    with pytest.raises(NashloadError, match=message):
        Workload(*arguments)


def test_tasks_that_arrive_at_one_moment_have_infinite_utilization():
    work = Workload(GAME, [5, 5, 5])
    assert work.utilization == math.inf
    assert repr(work) == "<Workload: 3 tasks on 2 resources, sharing, all at one moment>"
    with pytest.raises(NashloadError, match="one moment"):
        work.at_utilization(0.8)


def test_unrelated_tasks_count_with_their_least_times():
    assert Workload(Game.unrelated([[4, 7], [None, 6]]), [0, 10]).utilization == Fraction(1, 2)


@given(workloads())
def test_stretching_reaches_the_utilization_and_can_be_undone(work):
    assert pickle.loads(pickle.dumps(work)) == work
    if work.span:
        stretched = work.at_utilization(0.37)
        assert Workload(work.game, stretched.arrivals).utilization == Fraction(37, 100)
        assert stretched != work
        assert stretched.at_utilization(work.utilization) == work
        assert hash(stretched.at_utilization(work.utilization)) == hash(work)


def test_poisson_arrivals_are_seeded_and_unrelated_to_weights_of_the_same_seed():
    game = Game(np.random.default_rng(0).exponential(1, 5000), [1, 2])
    work = Workload.poisson(game, 0.8, seed=0)
    assert work == Workload.poisson(game) != Workload.poisson(game, seed=1)
    assert work.utilization == Fraction(4, 5)
    gaps = np.diff(work.elapsed)
    assert gaps.std() / gaps.mean() == pytest.approx(1, abs=0.05)
    assert abs(np.corrcoef(gaps, game.weight_vector.floats[1:])[0, 1]) < 0.05
    assert Workload.poisson(Game([1], [1])).arrivals == (0,)


def test_halves_go_by_arrival():
    earlier, later = Workload(GAME, [9, 0, 4], [30, 20, 10]).halves()
    assert earlier == Workload(Game([2], [1, 2]), [0], [20])
    assert later == Workload(Game([1, 3], [1, 2]), [4, 9], [10, 30])


def test_a_workload_is_immutable_and_owns_its_numbers():
    arrivals = np.array([1, 2, 3])
    work = Workload(GAME, arrivals)
    arrivals[0] = 9
    assert work.arrivals == (1, 2, 3)
    with pytest.raises(AttributeError, match="immutable"):
        work.game = GAME
