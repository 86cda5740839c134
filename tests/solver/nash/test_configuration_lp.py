"""The configuration LP runs only on large games, so these tests call it on games that can be listed."""

from fractions import Fraction
from itertools import islice
from unittest.mock import Mock, patch

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import nashload as nl
from nashload.solver.budget import Budget
from nashload.solver.incumbent import Incumbent
from nashload.solver.nash.levels import configuration_lp, price_packing, simplex
from nashload.solver.nash.levels.configuration_kernel import Knots, Tiers, list_columns
from nashload.solver.nash.levels.configuration_lp import ConfigurationLp
from nashload.solver.nash.levels.level_search import LevelSearch
from nashload.solver.nash.rounding import has_float_range
from tests import brute
from tests.games import games, numbers

signs = st.sampled_from([1, -1])
grids = st.fixed_dictionaries(
    {
        "_HEAVY_KNOTS": st.sampled_from([60, 2, 3]),
        "_LIGHT_KNOTS": st.sampled_from([20, 1, 2]),
        "_MOST_TIERS": st.sampled_from([8, 1, 2]),
        "_LIGHT_SHARE": st.sampled_from([0.05, 0, 0.5]),
    }
)
whole_games = st.builds(
    nl.Game,
    st.lists(st.integers(1, 12) | st.sampled_from([1, 30, 100]), min_size=2, max_size=24),
    st.lists(st.sampled_from([100, 101, 150, 200, 300, 700]), min_size=2, max_size=5),
)
larger_games = whole_games | st.builds(nl.Game, numbers(24, 2), numbers(5, 2))


def levels(lp, game, equilibrium):
    loads = brute.loads(game.weights, game.delays, equilibrium)
    tiers = range(len(lp.speeds))
    least = [min(load for load, c in zip(loads, lp.tier_of, strict=True) if c <= tier) for tier in tiers]
    return np.array([float(load / lp.unit) for load in least])


def assert_holds_at_its_own_levels(game, equilibrium, sign, down=1, up=1):
    cost = brute.cost(game.weights, game.delays, equilibrium)
    lp = ConfigurationLp(game, cost, sign)
    level = levels(lp, game, equilibrium)
    assert Fraction(lp.solve(level * down, level * up).bound) * lp.unit <= sign * cost


@settings(max_examples=100)
@given(games(min_tasks=2, min_resources=2), grids, signs)
@pytest.mark.slow
def test_the_bound_holds_for_every_equilibrium_of_brute_force(game, grid, sign):
    assume(has_float_range(game))
    with patch.multiple(configuration_lp, **grid):
        for equilibrium in brute.equilibria(game.weights, game.delays)[:20]:
            assert_holds_at_its_own_levels(game, equilibrium, sign)


@settings(max_examples=300)
@given(larger_games, grids, signs, st.sampled_from([1, 0.9, 0]), st.sampled_from([1, 1.1, 3]), st.data())
def test_each_resource_of_an_equilibrium_is_a_mixture_of_columns(game, grid, sign, down, up, data):
    """This is sharper than the bound, in which one resource's slack can hide another's missing column."""
    assume(has_float_range(game))
    start = [data.draw(st.integers(0, game.n_resources - 1)) for _ in game.weights]
    equilibrium = nl.solver.nashify(game, start)
    with patch.multiple(configuration_lp, **grid):
        assert_holds_at_its_own_levels(game, equilibrium, sign, down, up)
        lp = ConfigurationLp(game, game.social_cost(equilibrium), sign)
    level = levels(lp, game, equilibrium)
    columns = lp.columns(level * down, level * up)
    for r, delay in enumerate(lp.delays):
        weights = lp.weights[equilibrium[game.weight_vector.order] == r]
        demands = lp.demands((np.arange(len(level)) == lp.tier_of[r]) / delay, weights)
        basis, least_reduced_cost, _ = simplex.simplex(columns, demands, lp.penalty)
        bound = demands @ basis.prices + demands.sum() * least_reduced_cost
        assert bound <= sign * len(weights) * delay * weights.sum() + 1e-6


@settings(max_examples=120)
@given(larger_games, grids, signs)
def test_the_search_over_levels_never_passes_the_extreme(game, grid, sign):
    game = nl.Game(game.weights[:11], game.delays[:4])
    assume(has_float_range(game))
    found = {game.social_cost(a): a for a in islice(nl.equilibria(game, up_to_symmetry=True), 300)}
    extreme, opposite = sorted([min(found), max(found)])[::sign]
    goal, bound = ("best_nash", 0) if sign > 0 else ("worst_nash", 2 * extreme)
    incumbent = Incumbent(Budget(None), bound, goal=goal)
    # An incumbent caps the bound at its own cost, so this one is made worse than any equilibrium.
    incumbent.offer(found[opposite], opposite * Fraction(2) ** sign, "greedy")
    with patch.multiple(configuration_lp, **grid):
        list(islice(LevelSearch(game, incumbent).bounds(), 30))
    assert sign * incumbent.bound <= sign * extreme


@pytest.mark.slow
@pytest.mark.parametrize(("search", "epsilon"), [(nl.best_nash, 0.1), (nl.worst_nash, 0.03)])
def test_a_large_game_is_bracketed_by_the_lp(search, epsilon):
    weights = np.random.default_rng(0).lognormal(5, 2, 500).astype(int) + 1
    game = nl.Game(weights, [5] * 15 + [6] * 15)
    solution = search(game, time_limit=None, epsilon=epsilon)
    assert solution.gap <= epsilon < search(game, time_limit=0).gap and game.is_nash(solution.assignment)
    assert solution == search(game, time_limit=None, epsilon=epsilon)


def test_every_packing_gives_its_kernel_levels_of_one_layout(monkeypatch):
    """Numba would compile it again for another."""
    game = nl.Game([9, 7, 5, 3, 2, 2, 1], [1, 2, 3])
    start = nl.solver.greedy_nash(game)
    incumbent = Incumbent(Budget(None), Fraction(0))
    incumbent.offer(start, game.social_cost(start), "")
    lp, filling = ConfigurationLp(game, incumbent.cost, 1), Mock(wraps=price_packing.cheapest_filling)
    monkeypatch.setattr(price_packing, "cheapest_filling", filling)
    list(islice(price_packing.price_packing(game, lp, levels(lp, game, start), incumbent), 200))
    assert {call.args[0].low.flags.c_contiguous for call in filling.call_args_list} == {True}


@pytest.mark.parametrize("sign", [1, -1])
def test_the_bound_holds_when_the_simplex_method_stops_early(monkeypatch, sign):
    monkeypatch.setattr(simplex, "improve_basis", simplex.improve_basis.interpreted)
    monkeypatch.setattr(simplex, "_PIVOTS_PER_ROW", 0.5)
    assert_holds_at_its_own_levels(nl.Game([3, 3, 2, 2, 2], [1, 1]), [0, 0, 1, 1, 1], sign)


@pytest.mark.parametrize(("low", "high", "cost"), [(9 - 1e-14, 10, 27), (10, 15 + 1e-14, 54)])
def test_a_corner_that_rounding_puts_just_outside_its_knots_is_kept(low, high, cost):
    """On delay 3, three tasks weigh 1 each at a load of 9, and 2 each at the highest load, 15 + 3."""
    weights, delay = np.array([1.0, 2.0]), np.array([3.0])
    tiers = Tiers(delay, delay, np.array([low], float), np.array([high], float), 1.0)
    columns = configuration_lp._room(1000)
    size = list_columns(Knots(weights, weights, weights, 0), tiers, columns)
    is_corner = (columns.rows[:size] == [0, 1, 2]).all(axis=1) & (columns.labels[:size] == 2)
    assert np.isclose(columns.costs[:size][is_corner], cost).any()


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("error", [1 - 1e-14, 1, 1 + 1e-14])
def test_the_bound_allows_for_the_rounding_of_levels_and_weights(sign, error):
    cases = [([1, 1], [1, 1], [0, 1]), ([10**20, 10**20, 1], [1, 1], [0, 1, 0])]
    for k in range(2, 30):
        cases += [([1] * k, [1, k], [0] * k)]
    for weights, delays, equilibrium in cases:
        game = nl.Game(weights, delays)
        assert game.is_nash(equilibrium)
        assert_holds_at_its_own_levels(game, equilibrium, sign, error, error)
    for k in range(1, 30):
        for weights in ([k] * 3, [k, k + 1, 3 * k], [k, k, 2 * k, 7]):
            game = nl.Game(weights, [3, 3, 7])
            assert_holds_at_its_own_levels(game, nl.solver.greedy_nash(game), sign, error, error)
