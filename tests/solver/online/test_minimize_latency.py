import random
from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given

from nashload.game import Game
from nashload.game.online.dispatch import DISPATCHES
from nashload.game.online.workload import Workload, fastest_resources
from nashload.simulation import replay
from nashload.solver.budget import Budget
from nashload.solver.incumbent import Incumbent, SearchOver
from nashload.solver.online import minimize_latency, whole_workload
from nashload.solver.online.arrival_search import ArrivalSearch
from nashload.solver.online.bounds import latency_bound
from nashload.solver.online.local_search import MoveSearch
from nashload.solver.online.set_tables import tabulate_sets
from nashload.solver.online.whole_workload import WholeWorkload
from tests.brute_online import POLICIES, example, least_sum, replayed, workloads


def minimized(work, seconds=None, epsilon=0, start=None):
    return minimize_latency(work, Budget(seconds), Fraction(epsilon), start)


def exact_cost(work, dispatch):
    return sum(replay(work, dispatch, engine="exact").latencies)


def busy(n, m, policy, seed=0):
    r = random.Random(seed)
    weights = [r.choice([1, 2, 3, 40]) + r.random() for _ in range(n)]
    return Workload.poisson(Game(weights, [1 + r.random() for _ in range(m)], policy=policy), 1.5)


def searched(work, steps):
    """Run one method alone, from a poor start."""
    whole, start = WholeWorkload(work), fastest_resources(work.game)
    incumbent = Incumbent(Budget(None), Fraction(0))
    incumbent.offer(start, whole.cost(start), "start")
    with suppress(SearchOver):
        list(steps(whole, incumbent))
    assert incumbent.cost == sum(replayed(work, incumbent.solution.tolist())[1])
    return incumbent


@pytest.mark.parametrize(
    ("policy", "cost"),
    [
        ("first_come", 47),
        ("time_slices", Fraction(161, 3)),
        ("shortest_first", 46),
        ("shortest_remaining", 41),
        ("sharing", 68),
    ],
)
def test_the_worked_example(policy, cost):
    solution = minimized(example(policy))
    assert (solution.cost, solution.proven, exact_cost(example(policy), solution.assignment)) == (
        cost,
        True,
        cost,
    )


@pytest.mark.slow
@given(workloads(6, 3))
def test_each_proof_and_the_bound_agree_with_brute_force(work):
    least = least_sum(work)
    assert latency_bound(work) <= least
    for steps in tabulate_sets, lambda *arguments: ArrivalSearch(*arguments).steps():
        incumbent = searched(work, steps)
        assert (incumbent.cost, incumbent.bound) == (least, least)


@given(workloads(10, 3))
def test_the_two_proofs_agree_on_larger_workloads(work):
    by_branches = searched(work, lambda *arguments: ArrivalSearch(*arguments).steps())
    assert by_branches.cost == searched(work, tabulate_sets).cost


@given(workloads(7, 3))
def test_the_local_search_keeps_its_cost_exact(work):
    assert searched(work, lambda *arguments: MoveSearch(*arguments).steps()).cost >= latency_bound(work)


@given(workloads(30, 2, ["time_slices"]))
def test_time_slices_are_exact_where_they_leave_the_whole_numbers(work):
    assignment = fastest_resources(work.game)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(whole_workload, "_WHOLE_SLICES", 0)
        assert WholeWorkload(work).cost(assignment) == exact_cost(work, assignment)


@given(workloads(20))
def test_the_bound_is_at_least_the_least_times_and_the_pooled_resource(work):
    game = work.game
    assert latency_bound(work) >= sum(min(time for time in row if time) for row in game.times)
    if game.has_delays:
        pooled = Game(game.weights, speeds=[sum(game.speeds)], policy="shortest_remaining")
        assert latency_bound(work) >= sum(replayed(Workload(pooled, work.arrivals))[1])


def test_the_bound_holds_where_its_factors_are_rounded():
    delays = [1 + Fraction(1, 3**200), 1 + Fraction(1, 5**200)]
    work = Workload(Game([1] * 6, delays, policy="first_come"), [Fraction(k, 7**200) for k in range(6)])
    assert Fraction(1199, 100) < latency_bound(work) <= least_sum(work)


@pytest.mark.slow
@pytest.mark.parametrize("policy", POLICIES)
def test_twelve_tasks_on_three_resources_are_proven(policy):
    work = busy(12, 3, policy)
    solution = minimized(work)
    assert (solution.proven, solution.cost) == (True, exact_cost(work, solution.assignment))


@pytest.mark.parametrize("policy", POLICIES)
def test_without_time_the_answer_is_no_dearer_than_a_dispatch(policy):
    work = busy(60, 4, policy)
    solution = minimized(work, 0)
    assert solution.timed_out
    assert solution.bound < solution.cost == exact_cost(work, solution.assignment)
    assert solution.cost <= min(exact_cost(work, dispatch) for dispatch in DISPATCHES if dispatch != "random")


def test_the_only_placement_is_proven():
    assert minimized(busy(300, 1, "sharing"), 0).proven


def test_a_start_is_kept_unless_something_is_cheaper():
    best = minimized(example("first_come"))
    assert minimized(example("first_come"), 0, start=best.assignment.copy()).cost == best.cost


def test_reserving_resources_for_light_tasks_beats_every_dispatch():
    weights = np.random.default_rng(0).choice([1, 1000], 2000, p=[0.9, 0.1])
    work = Workload.poisson(Game(weights, [1] * 8, policy="first_come"), 0.9)
    dispatched = minimized(work, 0)
    solution = minimized(work, epsilon=dispatched.cost / dispatched.bound * Fraction(9, 10) - 1)
    assert solution.method == "reserved_resources"


def test_times_beyond_floats_are_no_obstacle():
    work = Workload(Game([10**400, 10**400 + 1, 1], [1, 2], policy="first_come"), [0, 1, 2])
    assert minimized(work).cost == least_sum(work)


@pytest.mark.parametrize("policy", POLICIES)
def test_tasks_with_one_resource_each_are_proven(policy):
    tied = Game(range(1, 301), [1, 2], allowed=[[0], [1]] * 150, policy=policy)
    unrelated = Game.unrelated([[3, None], [None, 5]] * 150, policy=policy)
    for game in tied, unrelated:
        assert minimized(Workload(game, range(300)), 0).proven
