"""The equilibria of games with latency functions."""

import math
from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nashload as nl
from nashload import MM1, Game, Polynomial
from nashload.game.objectives import checked_objective
from nashload.solver.budget import Budget
from nashload.solver.nash.congestion import congestion_bounds
from nashload.solver.nash.listing.counting import count_by_cost
from nashload.solver.nash.listing.exhaustive import Exhaustive
from nashload.solver.nash.tuning import NashTuning
from tests.brute import Variant
from tests.games import ALL_OBJECTIVES, BUILT_IN_OBJECTIVES, FUNCTIONS, congestion_games, standard, steps

POLICIES = ["sharing", "marginal_tolls"]


def stairs(weight):
    return Fraction(math.ceil(weight / 3))


def saturating(weight):
    """With tolls, every task but the first pays 2."""
    return 2 - 1 / weight


def assert_solves(game, objective, found, costs):
    assert sorted(nl.equilibria(game)) == found
    assert nl.count_equilibria(game) == len(found)
    assert count_by_cost(game, objective, None) == Counter(costs)
    for search, pick in [(nl.best_nash, min), (nl.worst_nash, max)]:
        solution = search(game, time_limit=None, objective=objective)
        assert (
            solution.cost == solution.bound == pick(costs) == game.social_cost(solution.assignment, objective)
        )
        assert tuple(solution.assignment) in found


@settings(max_examples=100)
@given(congestion_games(max_tasks=5), st.sampled_from(ALL_OBJECTIVES))
def test_lists_counts_and_extremes_equal_brute_force(tier, game, objective):
    brute = Variant(game)
    found = brute.equilibria()
    assert_solves(game, objective, found, [brute.cost(assignment, objective) for assignment in found])
    assert sorted(filter(None, Exhaustive(game, None, Budget(None)).assignments(False))) == found


@settings(max_examples=200)
@given(
    st.integers(1, 12),
    st.lists(
        st.sampled_from([*FUNCTIONS, stairs, stairs, saturating, Polynomial(2), Polynomial(1)]),
        min_size=1,
        max_size=4,
    ),
    st.sampled_from(POLICIES),
    st.sampled_from(BUILT_IN_OBJECTIVES),
)
def test_identical_tasks_agree_with_the_plain_algorithm(n, functions, policy, objective):
    game, costs = Game.congestion([1] * n, functions, policy=policy), Counter()
    for batch in Exhaustive(game, checked_objective(objective), Budget(None)).counts():
        costs.update(batch)
    assert count_by_cost(game, objective, None) == costs
    assert nl.count_equilibria(game) == costs.total()
    assert nl.best_nash(game, "enumeration", None, objective=objective).bound == min(costs)
    assert nl.worst_nash(game, "enumeration", None, objective=objective).bound == max(costs)


@settings(max_examples=150)
@given(congestion_games(max_tasks=5), st.sampled_from(BUILT_IN_OBJECTIVES))
def test_the_bounds_hold_every_equilibrium(game, objective):
    brute, (low, high) = Variant(game), congestion_bounds(game, checked_objective(objective).terms)
    assert all(low <= brute.cost(assignment, objective) <= high for assignment in brute.equilibria())


@pytest.mark.parametrize(
    ("weights", "functions", "expected"),
    [
        ([1] * 10, [Polynomial(0, 1), Polynomial(10)], (75, 91, 100, 11)),
        ([3, 2, 2, 1, 1, 1], [Polynomial(0, 0, 1), Polynomial(2, 3), Polynomial(12)], (49, 58, 67, 34)),
        ([3, 2, 2, 1, 1, 1], [MM1(9), MM1(5), MM1(3)], (Fraction(7, 3), Fraction(7, 3), Fraction(10, 3), 41)),
    ],
)
def test_known_values(weights, functions, expected):
    game = Game.congestion(weights, functions)
    found = nl.ratios(game)
    assert found.proven
    assert (found.optimum.cost, found.best.cost, found.worst.cost, nl.count_equilibria(game)) == expected


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("weights", [[1, 1, 1], [2, 1]])
def test_no_function_is_asked_about_more_than_the_total_weight(weights, policy):
    game = Game.congestion(weights, [{1: 1, 2: 2, 3: 3}.__getitem__, Polynomial(9)], policy=policy)
    assert nl.worst_nash(game).cost == nl.best_nash(game).cost == 3 * len(weights)


def test_pigous_example_with_ten_thousand_tasks():
    n = 10_000
    game = Game.congestion([1] * n, [Polynomial(0, 1), Polynomial(n)])
    best, worst = nl.best_nash(game, time_limit=None), nl.worst_nash(game, time_limit=None)
    assert (best.bound, worst.bound, nl.count_equilibria(game)) == ((n - 1) ** 2 + n, n * n, n + 1)
    tolled = nl.worst_nash(game.with_policy("marginal_tolls"), time_limit=None)
    assert tolled.cost == tolled.bound == 3 * n * n // 4


@pytest.mark.slow
@pytest.mark.parametrize("policy", POLICIES)
def test_linear_functions_give_the_equilibria_of_the_same_delays(policy):
    related = standard(14, 4).with_policy(policy)
    game = Game.congestion(related.weights, [Polynomial(0, d) for d in related.delays], policy=policy)
    assert nl.count_equilibria(game) == nl.count_equilibria(related)
    for search in nl.best_nash, nl.worst_nash:
        solution = search(game, time_limit=None)
        assert solution.cost == solution.bound == search(related, time_limit=None).cost


@pytest.mark.parametrize("policy", POLICIES)
def test_a_large_weighted_game_gets_an_equilibrium_and_bounds(monkeypatch, policy):
    monkeypatch.setattr(NashTuning, "TOLLED_TASKS", 50)
    game = Game.congestion(standard(60, 4).weights, [Polynomial(1, 2), MM1(900), steps], policy=policy)
    best, worst = (search(game, time_limit=600, epsilon=10**6) for search in (nl.best_nash, nl.worst_nash))
    assert game.is_nash(best.assignment) and game.is_nash(worst.assignment)
    assert 0 < best.bound <= best.cost <= worst.bound < math.inf


@pytest.mark.parametrize(
    ("weights", "functions", "costs", "anarchy"),
    [
        ([1, 1, 1], [MM1(1), MM1(2)], (math.inf,) * 3, 1),
        ([2, 2, 1, 1], [MM1("7/2"), MM1("7/2")], (8, 8, math.inf), math.inf),
        ([1, 2], [Polynomial(0), Polynomial(0, 1)], (0, 0, 0), 1),
    ],
)
def test_ratios_of_infinite_and_zero_costs(weights, functions, costs, anarchy):
    found = nl.ratios(Game.congestion(weights, functions))
    assert (found.optimum.cost, found.best.cost, found.worst.cost) == costs
    assert found.proven and found.price_of_anarchy == anarchy and found.price_of_stability == 1
    assert "nan" not in repr(found)
