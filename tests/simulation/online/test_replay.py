"""`replay`'s arguments and its result."""

import dataclasses
import math
import pickle
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from nashload.files import read_workload
from nashload.game import Game, NashloadError
from nashload.game.online.dispatch import Dispatch
from nashload.game.online.workload import Workload
from nashload.simulation import replay
from tests.brute_online import example
from tests.games import TimeSlices

WORK = example("first_come")


class Priced(Dispatch):
    def __init__(self, *prices):
        self.prices = prices

    def price(self, time, remaining, resource):
        return self.prices[resource]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"dispatch": "selfsh"}, "Did you mean 'selfish'"),
        ({"dispatch": Priced}, r"dispatch=Priced\(\)"),
        ({"dispatch": len}, "subclass of nashload.Dispatch"),
        ({"dispatch": [0, 1]}, "2 entries for 6 tasks"),
        ({"dispatch": Priced(1, None)}, "the price from Priced must be a number"),
        ({"dispatch": Priced(1, math.nan)}, "the price from Priced must be a finite number"),
        ({"dispatch": Priced(1, 2), "engine": "compiled"}, "cannot call Priced"),
        ({"policy": TimeSlices()}, "no meaning over time"),
        ({"sample": 0}, "sample must be at least 1"),
        ({"refresh": 0}, "refresh must be positive"),
        ({"seed": -1}, "seed must be at least 0"),
        ({"engine": "mesa"}, "unknown engine"),
        ({"workload": WORK.game}, "expected a Workload, not a Game"),
    ],
)
def test_bad_arguments_are_refused(keywords, message):
    with pytest.raises(NashloadError, match=message):
        replay(**{"workload": WORK} | keywords)


def test_a_price_may_be_infinite_or_negative():
    assert set(replay(WORK, Priced(math.inf, -1)).assignment) == {1}


@pytest.mark.parametrize("engine", ["exact", "auto"])
def test_the_result_is_frozen_and_records_its_settings(engine):
    result = replay(WORK, "fewest-tasks", "sharing", sample=1, refresh=0.5, engine=engine)
    assert (result.policy, result.dispatch, result.sample, result.refresh) == (
        "sharing",
        "fewest_tasks",
        1,
        0.5,
    )
    assert result.exact == (engine == "exact") == ("in floats" not in repr(result))
    assert result == replay(WORK, "fewest_tasks", "sharing", 1, 0.5, result.seed, engine)
    copy = pickle.loads(pickle.dumps(result))
    assert (copy, hash(copy), copy.assignment.flags.writeable) == (result, hash(result), False)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.seed = 1


def test_the_table_of_tasks_joins_back_to_its_input():
    jobs = pd.DataFrame({"runtime": [10, 0, 4], "submit": [5, 6, 7]}, index=["a", "b", "c"])
    result = replay(read_workload(jobs, 1, "runtime", arrival_column="submit"))
    joined = jobs.join(result.tasks)
    assert joined.loc["c", ["arrival", "resource", "finish", "latency", "slowdown"]].tolist() == [
        7,
        0,
        19,
        12,
        3,
    ]
    assert math.isnan(joined.latency["b"])
    assert result.quantile(0.5) == 11


def test_random_draws_go_by_speed_among_the_allowed_resources():
    n = 6000
    related = Game([1] * n, speeds=[5, 1, 3], allowed=[[1, 2]] * n)
    for game in related, Game.unrelated([[None, 3, 1]] * n):
        shares = np.bincount(replay(Workload(game, range(n)), "random", seed=0).assignment) / n
        assert shares == pytest.approx([0, 0.25, 0.75], abs=0.02)


def test_a_sample_is_uniform_and_its_resources_are_distinct():
    work = Workload(Game([1] * 3000, [1, 2, 3, 4]), range(0, 30_000, 10))
    shares = np.bincount(replay(work, sample=2, seed=0).assignment) / 3000
    assert shares == pytest.approx([3 / 6, 2 / 6, 1 / 6], abs=0.03)


def test_each_lane_takes_its_own_turns():
    game = Game([1] * 8, [1] * 4, allowed=[[0, 1], [2, 3]] * 4)
    assert replay(Workload(game, range(8)), "round_robin").assignment.tolist() == [0, 2, 1, 3] * 2


@pytest.mark.parametrize(
    "work", [Workload(Game([10**400, 1], [1]), [0, 1]), Workload(Game([1] * 3, [1]), [0, 1e18, 1e18])]
)
def test_times_that_floats_cannot_hold_are_replayed_exactly(work):
    assert replay(work) == replay(work, engine="exact")
    with pytest.raises(NashloadError, match="floats"):
        replay(work, engine="compiled")


@pytest.mark.parametrize("refresh", [Fraction(1, 10**400), 1e-20, 10**400])
def test_any_refresh_will_do(refresh):
    assert replay(WORK, refresh=refresh).latencies.tolist() == list(
        replay(WORK, refresh=refresh, engine="exact").latencies
    )


@pytest.mark.slow
def test_a_few_thousand_tasks_need_no_compiler():
    script = """
import sys, nashload as nl
work = nl.Workload.poisson(nl.Game(range(1, 3001), [1] * 100))
for policy in "first_come", "time_slices", "shortest_remaining", "sharing":
    nl.replay(work, policy=policy)
assert "numba" not in sys.modules
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
