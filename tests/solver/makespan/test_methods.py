"""Each method alone, since in the portfolio another one would hide its faults."""

import random
from fractions import Fraction
from functools import partial
from itertools import compress, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nashload import Game
from nashload.solver.makespan import diving
from nashload.solver.makespan.annealing import anneal
from nashload.solver.makespan.bin_completion import complete_bins
from nashload.solver.makespan.bisection import deepening
from nashload.solver.makespan.bounds import counting_bounds
from nashload.solver.makespan.differencing import nearest_subset, resplit
from nashload.solver.makespan.greedy import worst_fit
from nashload.solver.makespan.knapsack import best_patterns, solve_knapsack
from tests.solver.makespan.helpers import NEAR_TIES, optimum, random_games, run_alone


def bin_completion(packing):
    return deepening(packing, partial(complete_bins, packing), 10**5)


def bound_and_dive(packing):
    yield from counting_bounds(packing)
    yield from diving.bound_and_dive(packing)


def planted(machines, each, full, seed=0):
    """Cut full machines into tasks, so that the optimum is known."""
    draw, weights = random.Random(seed), []
    for capacity in full if isinstance(full, list) else [full] * machines:
        weights += np.diff([0, *sorted(draw.sample(range(1, capacity), each - 1)), capacity]).tolist()
    return draw.sample(weights, len(weights))


def test_bin_completion_is_exact(tier):
    for game in random_games(200):
        incumbent = run_alone(bin_completion, game)
        assert incumbent.bound == incumbent.cost == optimum(game), game


def test_bin_completion_sees_through_rounding():
    for game in random_games(250, NEAR_TIES):
        incumbent = run_alone(bin_completion, game)
        assert incumbent.bound == incumbent.cost == optimum(game), game


def test_bin_completion_leaves_light_tasks_out_of_its_search():
    """Three heavy tasks must meet, and the light ones could fill the rest in countless ways."""
    game = Game([10**6 + k for k in range(9)] + list(range(1, 200)), [1] * 4)
    incumbent = run_alone(bin_completion, game, effort=10**8)
    assert incumbent.proven and incumbent.cost == 3 * 10**6 + 3


def test_bounds_hold():
    for game in random_games(200):
        assert run_alone(counting_bounds, game).bound <= optimum(game), game


@pytest.mark.parametrize(
    ("weights", "speeds", "bound"),
    [
        ([3] * 7, [1] * 3, 9),
        ([9, 8, 7, 6, 1], [1] * 3, 13),
        ([90, 91, 92, 93, 94, 95, 96, 97, 1], [1] * 3, 278),  # Two resources share the six lightest of eight.
        ([10, 10, 1], [2, 1, 1, 1], 10),
        ([5 * 2**70, 4 * 2**70 + 1, 3 * 2**70], [1, 1], 7 * 2**70 + 1),
    ],
)
def test_counting_bounds_are_strong(weights, speeds, bound):
    assert run_alone(counting_bounds, Game(weights, speeds=speeds)).bound == bound


@pytest.mark.parametrize("limits", [diving._LIMITS, [(7, 60)]], ids=["fine", "coarse"])
def test_the_bound_of_the_linear_program_holds(limits, monkeypatch):
    monkeypatch.setattr(diving, "_LIMITS", limits)
    raised = 0
    for game in random_games(200):
        bound = run_alone(bound_and_dive, game, effort=10**7).bound
        assert bound <= optimum(game), game
        raised += bound > run_alone(counting_bounds, game).bound
    assert raised > 1


@pytest.mark.parametrize("copies", [1, 10_000])
def test_the_linear_program_knows_that_no_pattern_is_full(copies):
    """Under 12, a resource holds at most 9 in multiples of 3, and those weigh 96 for every ten resources."""
    game = Game(([6] * 6 + [3] * 20 + [1]) * copies, [1] * 10 * copies)
    assert run_alone(counting_bounds, game).bound == 10
    incumbent = run_alone(bound_and_dive, game)
    assert incumbent.bound == incumbent.cost == 12


@pytest.mark.parametrize("speeds", [[300] * 30, [200, 300, 500] * 10])
@pytest.mark.parametrize(
    "method", [bound_and_dive, lambda packing: anneal(packing, Fraction(1))], ids=["diving", "annealing"]
)
def test_a_planted_packing_is_found(method, speeds):
    assert run_alone(method, Game(planted(30, 3, speeds), speeds=speeds), effort=10**9).cost == 1


def test_worst_fit_is_longest_first_on_identical_resources(tier):
    game = Game([5, 5, 4, 4, 3, 3, 3], [1] * 3)  # Graham's worst case
    assert run_alone(lambda packing: worst_fit(packing, packing.incumbent.bound), game).cost <= 11


def test_differencing_cancels_many_digits():
    game = Game(np.random.default_rng(0).random(600), speeds=[1, 1.5, 2.7])
    incumbent = run_alone(partial(resplit, patience=6), game)
    assert incumbent.cost < incumbent.bound * (1 + Fraction(1, 10**8))


@given(st.lists(st.integers(1, 50), min_size=1, max_size=8), st.integers(-20, 300))
def test_the_nearest_subset_of_a_few_numbers(numbers, goal):
    sums = [sum(compress(numbers, marks)) for marks in product([0, 1], repeat=len(numbers))]
    found = sum(compress(numbers, nearest_subset(numbers, goal)))
    assert abs(found - goal) == min(abs(total - goal) for total in sums)


@given(st.lists(st.tuples(st.integers(1, 12), st.integers(1, 5), st.integers(0, 30)), min_size=1, max_size=4))
def test_the_knapsack_table_is_exact(items):
    weights, counts, prices = (np.array(column) for column in zip(*sorted(items, reverse=True), strict=True))
    choices = np.array(list(product(*map(range, counts + 1))))
    knapsack = solve_knapsack(weights, counts, prices, 25)
    assert knapsack.table[-1].tolist() == [
        (choices @ prices)[choices @ weights <= c].max() for c in range(26)
    ]
    patterns, _ = best_patterns(knapsack, np.array([20]), np.zeros(1), len(items))
    assert (patterns @ weights <= 20).all() and (patterns <= counts).all()
    assert (patterns @ prices).max(initial=0) == knapsack.table[-1, 20]
