import numpy as np
import pytest
from hypothesis import given

import nashload as nl
from nashload.solver import greedy_nash
from nashload.solver.best_response import BestResponsePasses, settle
from nashload.solver.best_response.settling import moves_can_cycle
from nashload.solver.budget import Budget
from tests import brute
from tests.games import Chase, congestion_games, games, placed_variant_games, standard, variant_games


def greedy_by_definition(game):
    truth, where = brute.Variant(game), [-1] * game.n_tasks
    sign = {"shortest_first": 1, "time_slices": 1, "first_come": 0}.get(game.policy, -1)
    for task in sorted(range(game.n_tasks), key=lambda t: sign * game.weights[t]):
        where[task] = min(truth.choices[task], key=lambda r: truth.private_cost(task, r, where))
    return where


@given(games(max_tasks=20, max_resources=7))
def test_greedy_is_an_equilibrium_of_the_papers_game(tier, game):
    assignment = greedy_nash(game)
    assert assignment.dtype == np.int64
    assert assignment.tolist() == greedy_by_definition(game)
    assert brute.is_nash(game.weights, game.delays, assignment)


@given(variant_games(max_tasks=9, max_resources=4) | congestion_games(max_tasks=9))
def test_greedy_places_the_tasks_of_a_variant_and_then_settles_them(tier, game):
    assert BestResponsePasses(game).greedy().tolist() == greedy_by_definition(game)
    if not moves_can_cycle(game):
        assert brute.Variant(game).is_nash(greedy_nash(game).tolist())


@given(placed_variant_games(max_tasks=9, max_resources=4))
def test_settling_makes_the_moves_of_round_robin(tier, placed):
    game, start = placed
    settled, run = settle(game, start, np.arange(game.n_tasks)), nl.simulate(game, start, engine="mesa")
    if settled is None:
        assert run.reason == "cycle"
    else:
        assert settled.tolist() == run.assignment.tolist()
        assert brute.Variant(game).is_nash(settled.tolist())


@pytest.mark.parametrize("speeds", [[1] * 50, [1, 2, 3] * 10, np.random.default_rng(1).random(40) + 0.1])
@pytest.mark.parametrize("distinct", [2, 20_000])
@pytest.mark.parametrize("policy", ["sharing", "shortest_first", "longest_first"])
def test_large_games_of_long_floats(monkeypatch, speeds, distinct, policy):
    monkeypatch.setattr("nashload._jit.always_compile", True)
    generator = np.random.default_rng(0)
    game = nl.Game(generator.choice(generator.random(distinct), 20_000), speeds=speeds, policy=policy)
    start = generator.integers(game.n_resources, size=game.n_tasks)
    kept = start.copy()
    assert game.is_nash(settle(game, start))
    assert np.array_equal(start, kept)


def test_a_game_with_no_equilibrium_is_refused_by_greedy():
    with pytest.raises(nl.NashloadError, match="best responses cycle"):
        greedy_nash(nl.Game([1, 1], [1, 1], policy=Chase()))


def test_settling_gives_up_when_its_budget_is_spent():
    assert settle(standard(20, 4), [0] * 20, budget=Budget(0)) is None
