"""Each guard against rounding, with a near-tie that goes wrong without it. The seeds were found by search."""

from fractions import Fraction
from itertools import accumulate, pairwise, product

import numpy as np
import pytest

import nashload as nl
from nashload.game.objectives import checked_objective
from nashload.solver import lower_bound
from nashload.solver.budget import Budget
from nashload.solver.optima.blocks.block_incumbent import BlockIncumbent
from nashload.solver.optima.blocks.block_problem import ROUNDING, BlockProblem
from nashload.solver.optima.blocks.envelope_pass import envelope_pass
from nashload.solver.optima.blocks.float_table import FloatTable
from nashload.solver.optima.blocks.identical_resources import _certify_in_whole_numbers
from nashload.solver.optima.blocks.monge_pass import PricedPaths, monge_pass
from nashload.solver.optima.blocks.monge_rows import CutWindows
from nashload.solver.optima.variants.lagrangian import LagrangianRelaxation
from nashload.solver.optima.variants.matrix_scaling import MatrixScaling
from nashload.solver.optima.variants.resource_choice import Offer, least_shared
from nashload.solver.optima.variants.times import Times
from tests.solver.optima import reference
from tests.solver.optima.near_ties import near_tie


def assert_proven(game, method):
    found = nl.optimum(game, method, 5)
    assert found.cost == found.bound == reference.optimum(game)


@pytest.mark.parametrize(
    ("guard", "method", "seed"),
    [
        ("ties_are_true", "few_delays", 4),
        ("ceiling", "few_delays", 331),
        ("the radius of a window", "few_delays", 8),
        ("the ways into a cell", "few_delays", 55),
        ("target", "branch_and_bound", 0),
        ("priced", "branch_and_bound", 2),
        ("unpriced", "branch_and_bound", 59),
        ("the links that a layer keeps", "branch_and_bound", 55),
        ("the links that a branch makes", "branch_and_bound", 255),
    ],
)
def test_a_near_tie_is_decided_exactly(guard, method, seed):
    assert_proven(near_tie(seed), method)


@pytest.mark.parametrize("nudge", [-1, 1])
@pytest.mark.parametrize(("fast", "slow"), [(15, 11), (15, 13), (25, 11), (29, 7)])
def test_rates_that_floats_put_in_the_wrong_order(fast, slow, nudge):
    """The optimum has these two counts, and then delay times count is all but equal on both resources."""
    delay = Fraction(fast, slow) + Fraction(nudge, 10**30)
    assert_proven(nl.Game(range(1000, 1000 + fast + slow), [1, delay]), "branch_and_bound")


@pytest.mark.parametrize("nudge", [-1, 1])
def test_it_is_a_near_tie_whether_to_use_the_slow_resource(nudge):
    for light in range(1, 11):
        delay = Fraction(2 * light + 11, light) + Fraction(nudge, 10**30)
        assert_proven(nl.Game([light, 11], [1, delay]), "branch_and_bound")


def test_a_short_block_far_along_keeps_its_digits():
    problem = BlockProblem(nl.Game([1] * 5000 + [3], [1]))
    assert problem.sums.blocks(4998, 4999) == pytest.approx(1 / 3, rel=ROUNDING, abs=0)


def test_the_bound_by_square_roots_where_it_is_tight():
    for fast, slow in product(range(1, 12), repeat=2):
        game = nl.Game([1] * (fast + slow), speeds=[fast, slow])
        assert lower_bound(game) == fast + slow


def test_the_roots_of_the_other_tasks_are_never_overstated():
    roots = [1, 2, 4, 5, 7, 8, 3 * 10**9]
    problem = BlockProblem(nl.Game([root**2 for root in roots], [1]))
    for before, besides in zip(accumulate([0, *roots]), problem.roots_besides(problem.roots), strict=True):
        assert Fraction(besides) * roots[-1] <= sum(roots) - before


def absorbed(seed):
    """After one heavy task, light ones whose blocks add a few roundings each, so that starts nearly tie."""
    random = np.random.default_rng(seed)
    heavy = int(10 ** random.uniform(15, 19))
    problem = BlockProblem(nl.Game([*random.integers(1, 9, 60).tolist(), heavy], [1] * 5))
    problem.sums = problem.sums.mirrored()
    return problem


@pytest.mark.parametrize("seed", range(4))
def test_the_table_finds_the_least_of_starts_that_nearly_tie(tier, seed):
    problem = absorbed(seed)
    windows = CutWindows(np.zeros(6, int), np.array([1] + [62] * 5), np.zeros(62), np.zeros(6), np.inf)
    table = FloatTable(BlockIncumbent(BlockProblem(problem.game), Budget(None)), windows)
    table._problem, table._incumbent.check = problem, lambda: None
    table.fill(compiled=nl._jit.always_compile)
    rows = table._rows.values[1:].reshape(5, 62)
    for source, row in pairwise(rows):
        assert row[1:].tolist() == [
            (source[:j] + problem.sums.blocks(slice(j), j)).min() for j in range(1, 62)
        ]


@pytest.mark.parametrize("run", [monge_pass, envelope_pass])
@pytest.mark.parametrize("seed", [0, 1, 2, 3, 38, 39])
def test_a_pass_finds_the_least_of_starts_that_nearly_tie(run, seed):
    sums, price = absorbed(seed).sums, 10.0 ** -(15 + seed % 7 / 3)
    paths = PricedPaths(np.ones(1), np.array([price]), np.zeros(62), *np.zeros((2, 62), dtype=np.int64))
    run(paths, sums, lambda: None)
    for j in range(1, 62):
        blocks, values = sums.blocks(slice(j), j), paths.values[:j]
        assert (
            paths.values[j]
            == (values + blocks + price if run is monge_pass else values + (blocks + price)).min()
        )


def test_whole_numbers_that_floats_would_round():
    game = nl.Game([2**56 - k % 4 for k in range(14)], [1] * 4)
    incumbent = BlockIncumbent(BlockProblem(game), Budget(None))
    _certify_in_whole_numbers(incumbent, 12 * 2**56)
    assert incumbent.bound <= reference.optimum(game) < incumbent.cost


def test_costs_that_would_overflow_when_added():
    assert_proven(nl.Game([2**58, 2**58, 2**58 + 1, 2**58 + 1, 2**58 + 1], [1, 1]), "few_weights")


def test_numbers_beyond_the_range_of_floats():
    assert_proven(nl.Game([1, 2, 3, 10**400, 10**400], [1, 10**400, 2]), "few_delays")
    game = nl.Game.unrelated([[1, 10**400], [10**400, 1]])
    assert lower_bound(game) <= 2


@pytest.mark.parametrize("objective", ["sum", "makespan"])
def test_matrix_scaling_where_it_is_tight(objective):
    for n in range(2, 30):
        game = nl.Game.unrelated([[1, 1, 3]] * 2 * n + [[None, None, 1]] * n)
        assert MatrixScaling(Times(game, checked_objective(objective))).bound() <= (
            n if objective == "makespan" else 3 * n * n
        )


@pytest.mark.parametrize("policy", ["sharing", "shortest_first"])
def test_the_lagrangian_bound_where_it_is_tight(policy):
    for n in range(2, 12):
        times = Times(nl.Game.unrelated([[1, 7]] * n + [[None, 3]], policy=policy), checked_objective("sum"))
        best = nl.optimum(times.game)
        relaxation = LagrangianRelaxation(times, best.assignment, lambda: None)
        assert Fraction(relaxation.bound(relaxation.marginal_costs())[0]) * times.float_unit <= best.cost


def test_bisection_allows_for_the_sag_between_two_levels(monkeypatch):
    """Taking two of the three tasks gains 4, where taking none or all gains less."""
    monkeypatch.setattr("nashload.solver.optima.variants.resource_choice._MOST_SPLITS", 0)
    assert least_shared(Offer(np.ones(3), np.ones(3), np.full(3, 4.0)), True, lambda: None)[0] <= -4


@pytest.mark.parametrize("nudge", [-1, 1])
def test_places_that_floats_put_in_the_wrong_order(nudge):
    game = nl.Game([1, 2, 3, 4], [1, 2 + Fraction(nudge, 10**30)], policy="shortest_first")
    places = sorted(k * delay for delay in game.delays for k in (1, 2, 3, 4))
    assert nl.optimum(game).cost == sum(
        place * weight for place, weight in zip(places, (4, 3, 2, 1), strict=False)
    )
