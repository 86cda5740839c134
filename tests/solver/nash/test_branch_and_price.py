"""The branch and price joins in only on hard games, so these tests run it alone on small ones."""

import random
from fractions import Fraction
from itertools import islice

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nashload as nl
from nashload.game.objectives import Terms
from nashload.solver.budget import Budget
from nashload.solver.incumbent import Incumbent
from nashload.solver.nash.intervals.branch_and_price import search
from nashload.solver.nash.intervals.branch_and_price.patterns import TASKS
from nashload.solver.nash.intervals.branch_and_price.relaxation import Relaxer, all_assignments
from nashload.solver.nash.intervals.branch_and_price.search import branch_and_price, suits_branch_and_price
from nashload.solver.nash.scaled_game import ScaledGame
from tests import brute
from tests.games import standard

pytestmark = pytest.mark.slow

small_games = st.builds(
    nl.Game,
    st.lists(st.sampled_from([1, 2, 3, 4, 6, 12, 0.5, 30]), min_size=1, max_size=7),
    st.lists(st.sampled_from([1, 2, 3, 0.5, 7]), min_size=1, max_size=3),
)
NO_PATTERNS = np.zeros((0, TASKS + 1), dtype=np.int64)


def searched(game, start_cost, least):
    """Search from an incumbent of this cost, and see that no bound on the way passes the true `least`."""
    scaled = ScaledGame(game)
    incumbent = Incumbent(Budget(None), Fraction(0), goal="best_nash", cost_step=scaled.unit)
    incumbent.offer(None, start_cost, "")
    for _ in branch_and_price(scaled, incumbent):
        assert incumbent.bound <= least
    if incumbent.solution is not None:
        assignment = incumbent.solution.tolist()
        assert brute.is_nash(game.weights, game.delays, assignment)
        assert brute.cost(game.weights, game.delays, assignment) == incumbent.cost
    return incumbent


def assert_finds_and_proves(game, least):
    for start_cost in 2 * least, least + ScaledGame(game).unit:
        incumbent = searched(game, start_cost, least)
        assert incumbent.cost == incumbent.bound == least


def least_by_brute_force(game):
    return min(brute.cost(game.weights, game.delays, e) for e in brute.equilibria(game.weights, game.delays))


@settings(max_examples=150)
@given(small_games)
def test_it_proves_the_best_equilibrium_of_brute_force(game):
    assert_finds_and_proves(game, least_by_brute_force(game))


@settings(max_examples=150)
@given(small_games)
def test_rounding_never_lifts_a_tight_bound(game):
    """In these games the LP often meets the whole cost exactly, and floats land on either side of it."""
    scaled = ScaledGame(game)
    least = int(least_by_brute_force(game) / scaled.unit)
    root, _ = Relaxer(scaled).relax(all_assignments(scaled), NO_PATTERNS, least)
    assert root is not None
    assert root.bound <= least


@pytest.mark.parametrize("seed", range(30))
def test_it_agrees_with_the_full_list_of_a_tie_rich_game(seed):
    r = random.Random(seed)
    n, m = r.choice([(12, 5), (12, 6), (13, 4), (14, 4), (15, 3)])
    pool = r.choice([[1, 2, 3], [1, 2, 3, 4, 6, 12], [2, 3, 5, 8, 13], range(1, 30)])
    game = nl.Game(r.choices(pool, k=n), r.choices(r.choice([[1], [1, 2], [2, 3, 6], range(1, 11)]), k=m))
    assert_finds_and_proves(game, min(map(game.social_cost, nl.equilibria(game, up_to_symmetry=True))))


def test_a_search_that_runs_out_of_room_keeps_a_valid_bound(monkeypatch):
    monkeypatch.setattr(search, "_MOST_WAITING", 2)
    incumbent = searched(standard(18, 7), Fraction(20_000), 13_124)
    assert 0 < incumbent.bound < incumbent.cost


def test_the_automatic_search_calls_on_it():
    best = nl.best_nash(standard(30, 8), time_limit=None)
    assert (best.cost, best.proven, best.method) == (21_403, True, "branch_and_price")
    assert brute.is_nash(best.game.weights, best.game.delays, best.assignment)


def test_it_rounds_its_first_boxes_into_cheap_equilibria():
    game = standard(40, 10)
    incumbent = Incumbent(Budget(None), Fraction(0), goal="best_nash")
    incumbent.offer(None, game.social_cost(nl.solver.greedy_nash(game)), "greedy")
    list(islice(branch_and_price(ScaledGame(game), incumbent), 500))
    assert game.is_nash(incumbent.solution) and incumbent.cost < incumbent.bound * Fraction(105, 100)


def test_it_leaves_other_games_alone():
    assert suits_branch_and_price(ScaledGame(standard(30, 8)))
    assert not suits_branch_and_price(ScaledGame(standard(30, 8), Terms(largest=True)))
    for game in standard(30, 5), standard(30, 13), nl.Game([10**7, 1], [1, 1]), nl.Game([10**30, 1], [1, 1]):
        assert not suits_branch_and_price(ScaledGame(game))
