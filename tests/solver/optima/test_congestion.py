"""The optimum of games with latency functions."""

import math
import random
from contextlib import suppress
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import nashload as nl
from nashload import MM1, Game, Polynomial
from nashload.game.objectives import checked_objective
from nashload.solver.budget import Budget
from nashload.solver.incumbent import Incumbent, SearchOver
from nashload.solver.optima.congestion import latency_table, share_pricing
from nashload.solver.optima.congestion.identical_tasks import identical_tasks
from nashload.solver.optima.variants.times import Times
from tests import brute
from tests.games import BUILT_IN_OBJECTIVES, FUNCTIONS, congestion_games

objectives = st.sampled_from(BUILT_IN_OBJECTIVES).map(checked_objective)


def staircase(rises):
    return lambda weight: sum(rises[: int(weight)])


def by_counts(game, objective):
    times, incumbent = Times(game, objective), Incumbent(Budget(None), Fraction(0))
    start = share_pricing.SharePricing(times).rounded()
    incumbent.offer(start, game.social_cost(start, objective), "")
    with suppress(SearchOver):
        identical_tasks(times, incumbent)
    assert incumbent.cost == game.social_cost(incumbent.solution, objective)
    return incumbent


def least_over_counts(n, functions, objective):
    """Hand the tasks out resource by resource."""
    least = [0] + [math.inf] * n
    for f in functions:
        if objective == "makespan":
            least = [min(max(least[t - k], f(k) if k else 0) for k in range(t + 1)) for t in range(n + 1)]
        else:
            least = [min(least[t - k] + (k and k * f(k)) for k in range(t + 1)) for t in range(n + 1)]
    return least[n]


@pytest.mark.parametrize(
    ("weights", "functions", "cost"),
    [
        ([1] * 10, [Polynomial(0, 1), Polynomial(10)], 75),
        ([3, 2, 2, 1, 1, 1], [Polynomial(0, 0, 1), Polynomial(2, 3), Polynomial(12)], 49),
        ([3, 2, 2, 1, 1, 1], [MM1(9), MM1(5), MM1(3)], Fraction(7, 3)),
    ],
)
def test_known_values(weights, functions, cost):
    best = nl.optimum(Game.congestion(weights, functions))
    assert best.bound == best.cost == cost


RISES = [0, 0, 0, 1, 1, 7, Fraction(1, 3), Fraction(1, 2**70 + 1)]
any_function = st.sampled_from(FUNCTIONS) | st.lists(st.sampled_from(RISES), min_size=9, max_size=9).map(
    staircase
)


@given(st.integers(1, 7), st.lists(any_function, min_size=1, max_size=3), objectives, st.data())
def test_identical_tasks_against_brute_force(n, functions, objective, data):
    some = st.none() | st.sets(st.integers(0, len(functions) - 1), min_size=1).map(sorted)
    game = Game.congestion([1] * n, functions, data.draw(st.none() | st.lists(some, min_size=n, max_size=n)))
    found = by_counts(game, objective)
    assert found.bound <= brute.Variant(game).optimum(objective) <= found.cost
    is_convex = all(f.is_convex for f in game.latency_functions) or objective == "makespan"
    assert found.proven or (game.allowed_sets and not is_convex)


@pytest.mark.parametrize("objective", ["sum", "makespan"])
@pytest.mark.parametrize("seed", range(8))
def test_many_identical_tasks_on_staircases(seed, objective):
    draw = random.Random(seed)
    rises = [[draw.choice([*RISES[: 6 + seed % 3], *[0] * 9, 40]) for _ in range(50)] for _ in range(5)]
    values = [[staircase(row)(k) for k in range(51)] for row in rises]
    functions = [lambda weight, row=row: row[int(weight)] for row in values]
    found = by_counts(Game.congestion([1] * 50, functions), checked_objective(objective))
    assert found.bound == found.cost == least_over_counts(50, functions, objective)


def test_ten_thousand_identical_tasks_on_linear_resources_agree_with_the_papers_game():
    delays = range(3, 23)
    best = nl.optimum(Game.congestion([2] * 10**4, [Polynomial(0, d) for d in delays]), time_limit=None)
    assert best.bound == best.cost == nl.optimum(Game([2] * 10**4, delays)).cost


def test_identical_tasks_under_a_power_are_proven_on_linear_resources():
    best = nl.optimum(Game([1] * 60, [1, 2, 5]), objective="power:3")
    assert best.bound == least_over_counts(60, [lambda k, d=d: (d * k) ** 3 for d in (1, 2, 5)], "sum")


@pytest.mark.parametrize("is_coarse", [False, True])
@given(congestion_games(policies=["sharing"]), objectives)
def test_share_pricing_bounds_and_rounds_at_every_stage(is_coarse, monkeypatch, game, objective):
    if is_coarse:
        monkeypatch.setattr(latency_table, "_MOST_POINTS", 4)
        monkeypatch.setattr(latency_table, "_FEWEST_POINTS", 4)
    pricing, least = (
        share_pricing.SharePricing(Times(game, objective)),
        brute.Variant(game).optimum(objective),
    )
    for _ in range(4):
        assert pricing.bound() <= least <= game.social_cost(pricing.rounded(), objective)
        pricing.sharpen(lambda: None)


@pytest.mark.parametrize("objective", ["sum", "weighted", "makespan"])
def test_a_large_weighted_game_has_a_close_bound_below_the_papers_optimum(objective):
    base = nl.scenario("standard", n=400, m=8)
    game = Game.congestion(base.weights, [Polynomial(0, delay) for delay in base.delays])
    found = nl.optimum(game, time_limit=None, objective=objective, epsilon=0.06)
    assert found.gap < 0.06
    assert found.bound <= nl.optimum(base, objective=objective, epsilon=0.001).cost


def test_nearly_full_queues_get_a_finite_cost():
    weights = nl.scenario("standard", n=200, m=1).weights
    found = nl.optimum(
        Game.congestion(weights, [MM1(sum(weights) * k * 10 / 99) for k in (1, 2, 3, 4)]), epsilon=9
    )
    assert 0 < found.bound <= found.cost < math.inf


@pytest.mark.parametrize("weights", [[1] * 40, [3, 3, 3, 3, 3], range(1, 40)])
def test_an_optimum_that_overloads_a_queue_is_proven_infinite(weights):
    best = nl.optimum(Game.congestion(weights, [MM1(9), MM1(9)]))
    assert (best.cost, best.proven, best.gap) == (math.inf, True, 0)
    assert "cost inf, proven" in repr(best)


def test_an_infinite_cost_that_is_not_proven_has_an_infinite_gap():
    found = nl.optimum(Game.congestion([5, 5, 4], [MM1(9), MM1(9)]), time_limit=0)
    assert (found.cost, found.proven, found.gap) == (math.inf, False, math.inf)
    assert "cost inf, not proven" in repr(found)


def test_restricted_tasks_that_overload_their_queue_are_proven_to():
    game = Game.congestion(range(1, 31), [MM1(20), MM1(2000)], [[0]] * 10 + [None] * 20)
    assert nl.optimum(game, time_limit=None).bound == math.inf
