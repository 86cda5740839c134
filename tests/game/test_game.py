import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given

from nashload import Game, NashloadError
from nashload.game.exact.numbers import short_text
from tests import brute
from tests.games import games, placed_games


@given(placed_games(max_tasks=8, max_resources=5))
def test_costs_match_their_definitions(placed):
    game, assignment = placed
    assert list(game.loads(assignment)) == brute.loads(game.weights, game.delays, assignment)
    for objective in ("sum", "makespan", "weighted"):
        assert game.social_cost(assignment, objective) == brute.cost(
            game.weights, game.delays, assignment, objective
        )


@given(games(max_tasks=4, max_resources=4))
def test_the_nash_check_matches_brute_force(game):
    everything = brute.assignments(game.weights, game.delays)
    assert [a for a in everything if game.is_nash(a)] == brute.equilibria(game.weights, game.delays)


@given(placed_games(max_tasks=12, max_resources=8))
def test_a_witness_pays_less_and_lowers_the_potential_in_step(placed):
    game, before = placed
    move = game.improving_move(before)
    assert (move is None) == brute.is_nash(game.weights, game.delays, before)
    if move:
        after = [move.target if task == move.task else r for task, r in enumerate(before)]
        assert move.cost_before == game.loads(before)[move.source] > move.cost_after
        assert move.cost_after == game.loads(after)[move.target]
        fall = game.weights[move.task] * (move.cost_before - move.cost_after)
        assert game.potential(before) - game.potential(after) == fall


def test_decimal_ties_are_ties():
    game = Game([0.1, 0.2, 0.3, 0.6, 0.7], [1, 1])
    assert sum(map(game.is_nash, brute.assignments(game.weights, game.delays))) == 6


def test_many_unrelated_speeds():
    game = Game(range(1, 301), speeds=np.random.default_rng(0).uniform(1, 9, 300))
    assert game.social_cost(range(300)) == sum(w * d for w, d in zip(game.weights, game.delays, strict=True))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"weights": [], "delays": [1]}, "weights is empty"),
        ({"weights": [1], "speeds": []}, "speeds is empty"),
        ({"weights": [1, 0], "delays": [1]}, r"weights\[1\] must be positive"),
        ({"weights": [1], "delays": [1.0, -2.0]}, r"delays\[1\] must be positive"),
        ({"weights": np.array([1, np.nan]), "delays": [1]}, r"weights\[1\] must be a finite"),
        ({"weights": [1], "speeds": [np.inf]}, r"speeds\[0\] must be a finite"),
        ({"weights": [1]}, "either delays or speeds"),
        ({"weights": [1], "delays": [1], "speeds": [1]}, "either delays or speeds"),
        ({"weights": np.array([1], "timedelta64[s]"), "delays": [1]}, "is a duration"),
        ({"weights": "12", "delays": [1]}, "must be a list"),
        ({"weights": np.ones((2, 2)), "delays": [1]}, "one dimension"),
        ({"weights": [1], "delays": [1], "task_names": ["a", "b"]}, "2 names for 1 task"),
    ],
)
def test_bad_games_name_the_cause(arguments, message):
    with pytest.raises(NashloadError, match=message):
        Game(**arguments)


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        ([0], "1 entries for 2"),
        ([0, 2], "task 1 is on resource 2"),
        ([-1, 0], "task 0"),
        ([0, 0.5], "task 1"),
    ],
)
def test_bad_assignments_name_the_cause(assignment, message):
    with pytest.raises(NashloadError, match=message):
        Game([1, 2], [1, 1]).social_cost(assignment)


def test_a_game_is_an_immutable_value():
    weights = np.array([2, 4])
    game = Game(weights, speeds=[2, 1])
    weights[0] = 9
    same = Game(["2", Fraction(4)], [0.5, 1])
    assert game == same == pickle.loads(pickle.dumps(game)) != Game([4, 2], [0.5, 1])
    assert hash(game) == hash(same)
    with pytest.raises(AttributeError):
        game.notes = ()


def test_a_small_game_prints_as_code_that_makes_it():
    game = Game([1, 0.1, 1 / 3], ["1/3", 2])
    assert repr(game) == "Game(weights=[1, 0.1, 0.3333333333333333], delays=['1/3', 2])"


@pytest.mark.parametrize(
    "make",
    [
        lambda: Game(range(1, 10**12), [1]),
        lambda: Game([1], range(1, 10**30)),
        lambda: Game(np.broadcast_to(1, 10**12), [1]),
        lambda: Game([1], [1], task_names=range(10**12)),
        lambda: Game([1], [1], allowed=[range(10**12)]),
        lambda: Game.unrelated(np.broadcast_to(1, (10**6, 10**6))),
        lambda: Game([1], [1]).is_nash(range(10**12)),
    ],
)
def test_a_collection_too_long_for_memory_is_refused_unread(make):
    with pytest.raises(NashloadError, match=r"limit|too many names|resources run from"):
        make()


def test_a_number_of_a_million_digits_prints_at_once():
    assert short_text(Fraction(2**4_000_000, 3)) == "3.202836e+1204119"
