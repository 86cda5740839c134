"""Every exact method, against brute force and against the others."""

import random
from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import nashload as nl
from nashload.solver.budget import Budget
from nashload.solver.incumbent import SearchOver
from nashload.solver.optima.blocks import few_delays, methods, widening_beams
from nashload.solver.optima.blocks.block_incumbent import BlockIncumbent
from nashload.solver.optima.blocks.block_problem import BlockProblem
from nashload.solver.optima.blocks.identical_resources import priced_blocks
from nashload.solver.optima.blocks.whole_table import whole_table_optimum
from tests import brute
from tests.games import games, numbers, standard
from tests.solver.optima import reference

GENERAL = ["auto", "few_delays", "few_weights", "branch_and_bound"]


def proven_cost(game, method="auto"):
    solution = nl.optimum(game, method, None)
    assert solution.proven
    assert game.social_cost(solution.assignment) == solution.cost
    return solution.cost


@given(games())
def test_against_brute_force(game):
    least = brute.optimum(game.weights, game.delays)
    assert reference.optimum(game) == least
    for method in GENERAL if BlockProblem(game).fits_floats else GENERAL[:-1]:
        assert proven_cost(game, method) == least


@pytest.mark.slow
@given(games(min_tasks=8, max_tasks=18, min_resources=3, max_resources=5))
def test_against_the_papers_recurrence(game):
    least = reference.optimum(game)
    for method in GENERAL if BlockProblem(game).fits_floats else GENERAL[:-1]:
        assert proven_cost(game, method) == least


@given(st.integers(1, 15), numbers(1), numbers(5))
def test_identical_tasks(n, weight, delays):
    game = nl.Game(weight * n, delays)
    assert proven_cost(game, "identical_tasks") == reference.optimum(game)


@given(numbers(24), st.integers(1, 12), numbers(1))
def test_identical_resources_by_table_and_by_price(weights, m, delay):
    game = nl.Game(weights, delay * m)
    incumbent = BlockIncumbent(BlockProblem(game), Budget(None))
    with suppress(SearchOver):
        priced_blocks(incumbent)
    assert (
        incumbent.cost
        == incumbent.bound
        == proven_cost(game, "identical_resources")
        == reference.optimum(game)
    )


@pytest.mark.parametrize("pool", [range(1, 1000), [1, 2, 7], [0.1 + 0.2, 0.7, 1 / 3], [2**64, 2**64 + 1]])
def test_prices_agree_with_the_table_on_larger_games(pool, monkeypatch):
    game = nl.Game(random.Random(0).choices(pool, k=3001), [1] * 170)
    by_table = proven_cost(game, "few_delays")
    monkeypatch.setattr(methods, "_QUICK_STEPS", 0)
    assert proven_cost(game, "identical_resources") == by_table


@pytest.mark.parametrize("seed", range(12))
def test_branch_and_bound_agrees_with_the_table(seed, monkeypatch):
    monkeypatch.setattr(widening_beams, "_FIRST_WIDTH", 1)
    random = np.random.default_rng(seed)
    weights = [random.lognormal(0, 2, 200), random.integers(1, 4, 200), random.integers(1, 1000, 200)]
    speeds = random.uniform(1, 30, 8).repeat(random.integers(1, 3, 8))
    game = nl.Game(weights[seed % 3], speeds=speeds)
    assert proven_cost(game, "branch_and_bound") == proven_cost(game, "few_delays")


@given(games(min_tasks=5, max_tasks=30, max_resources=5))
def test_floats_and_integers_choose_the_same_optimum(tier, game):
    problem = BlockProblem(game)
    incumbent = BlockIncumbent(problem, Budget(None))
    assume(incumbent.cost > incumbent.bound)
    plain = problem.assignment(whole_table_optimum(problem))
    assert nl.optimum(game, "few_delays").assignment.tolist() == plain.tolist()


@pytest.mark.parametrize("method", GENERAL)
@pytest.mark.parametrize("nudge", [-1, 1])
def test_a_near_tie_that_floats_cannot_see(method, nudge):
    """With the slow delay at 3 the splits 2 + 0 and 1 + 1 tie; one part in 10**30 decides between them."""
    game = nl.Game([1, 1], [1, 3 + Fraction(nudge, 10**30)])
    assert len(set(nl.optimum(game, method).assignment.tolist())) == (2 if nudge < 0 else 1)


@pytest.mark.parametrize("method", ["few_delays", "branch_and_bound"])
def test_weights_that_are_all_one_float(method):
    weights = [10**25 + k for k in random.Random(1).choices(range(50), k=25)]
    game = nl.Game(weights, [2, 3, 3, 5, 7])
    assert proven_cost(game, method) == reference.optimum(game)


@pytest.mark.parametrize("weight", [1, 0.1 + 0.2])
@pytest.mark.parametrize("delays", [[1] * 300, np.random.default_rng(0).uniform(1, 10, 15)])
def test_a_flood_of_ties(weight, delays):
    """Blocks of equal weights can stand in any order."""
    game = nl.Game([weight] * 1049 + [2], delays)
    assert proven_cost(game) == proven_cost(game, "few_weights")


def test_branch_and_bound_takes_over_a_plan_that_leaves_resources_empty(monkeypatch):
    monkeypatch.setattr(few_delays, "_MOST_TIES", 0)
    random = np.random.default_rng(0)
    game = nl.Game([0.1 + 0.2] * 900 + [*range(1, 30)], [*random.uniform(1, 10, 14), 1e6])
    assert nl.optimum(game, time_limit=0).method == "few_delays"
    solution = nl.optimum(game, time_limit=None)
    assert solution.method == "branch_and_bound"
    assert solution.cost == solution.bound == proven_cost(game, "branch_and_bound")


@pytest.mark.parametrize(
    ("n", "m", "cost"), [(10, 3, 3624), (14, 4, 5480), (16, 6, 10213), (20, 4, 24133), (30, 5, 42923)]
)
def test_standard_games(n, m, cost):
    assert proven_cost(standard(n, m)) == proven_cost(standard(n, m), "branch_and_bound") == cost


@pytest.mark.parametrize("method", ["auto", "branch_and_bound"])
def test_the_real_trace(data, method):
    game = nl.read_game(data / "hpc2n.swf", data / "grid5000-lyon.csv")
    assert proven_cost(game, method) == Fraction(156686150213100000, 2677780469)


def test_real_durations_of_seventeen_digits(data):
    game = nl.read_game(data / "sbi.test_durations", 8)
    assert proven_cost(game) == proven_cost(game, "branch_and_bound")


def test_thirty_delays_are_proven_the_same_way_each_time():
    random = np.random.default_rng(0)
    game = nl.Game(random.integers(1, 1001, 400), random.uniform(1, 10, 30))
    first = nl.optimum(game, time_limit=None)
    assert (first.proven, first.method) == (True, "branch_and_bound")
    assert nl.optimum(game, time_limit=600) == first
