import math
import pickle
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from nashload import MM1, Game, NashloadError, Polynomial
from nashload.game.potential import falls_by_weight
from tests.brute import Variant
from tests.games import ALL_OBJECTIVES, congestion_games, steps, variant_games


def some_assignment(data, game):
    return [data.draw(st.sampled_from(game.resources_for(task))) for task in range(game.n_tasks)]


@given(congestion_games(), st.data())
def test_costs_and_the_nash_check_follow_the_definition(game, data):
    brute, assignment = Variant(game), some_assignment(data, game)
    assert list(game.latencies(assignment)) == brute.latencies(assignment)
    assert list(game.tolls(assignment)) == brute.tolls(assignment)
    assert [game.loads(assignment)[r] for r in assignment] == brute.latencies(assignment)
    assert game.is_nash(assignment) == brute.is_nash(assignment)
    for objective in ALL_OBJECTIVES:
        assert game.social_cost(assignment, objective) == brute.cost(assignment, objective)
    assert pickle.loads(pickle.dumps(game)) == game


@given(congestion_games() | variant_games(["sharing", "marginal_tolls", "time_slices"]), st.data())
def test_a_move_changes_the_potential_by_what_it_saves(game, data):
    brute, before = Variant(game), some_assignment(data, game)
    if not game.has_potential:
        with pytest.raises(NashloadError, match="no potential is known"):
            game.potential(before)
        return
    for target in game.resources_for(0):
        change = brute.private_cost(0, target, before) - brute.private_cost(0, before[0], before)
        scale = game.weights[0] if falls_by_weight(game) else 1
        assert game.potential([target, *before[1:]]) - game.potential(before) == scale * change


def test_linear_functions_are_the_papers_game():
    linear, base = Game.congestion([3, 2, 1], [Polynomial(0, 1), Polynomial(0, 2)]), Game([3, 2, 1], [1, 2])
    for method in "loads", "latencies", "potential", "social_cost":
        assert getattr(linear, method)([0, 1, 1]) == getattr(base, method)([0, 1, 1])
    assert linear != base


def test_a_task_leaves_an_infinite_cost_only_for_a_finite_one():
    assert Game.congestion([2, 2, 2], [MM1(3), MM1(3)]).is_nash([0, 0, 1])
    move = Game.congestion([2, 2], [MM1(3), MM1(3)]).improving_move([0, 0])
    assert (move.cost_before, move.cost_after) == (math.inf, 1)


def test_a_function_that_falls_is_refused_where_that_is_seen():
    with pytest.raises(
        NashloadError, match="resource 1 must never fall, but it is 9 at the weight 1 and 8 at 2"
    ):
        Game.congestion([1, 1], [steps, lambda weight: 10 - weight])
    game = Game.congestion([4, 1], [lambda weight: 9 if weight == 1 else weight, steps])
    with pytest.raises(NashloadError, match="must never fall"):
        game.latencies([1, 0])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Polynomial(), "needs coefficients"),
        (lambda: Polynomial(1, -1), "0 or more"),
        (lambda: MM1(0), "must be positive"),
        (lambda: Game.congestion([1], []), "functions is empty"),
        (lambda: Game.congestion([1], [3]), r"functions\[0\] must be a function"),
        (lambda: Game.congestion([1], [lambda weight: -1]), "negative"),
        (lambda: Game.congestion([1], [lambda weight: 1 / (1 - weight)]), "divides by zero"),
        (lambda: Game.congestion([1], [lambda weight: math.nan]), "finite number"),
        (lambda: Game.congestion([1], [MM1(2)]).delays, "latency functions has no delays"),
        (lambda: Game.congestion([1], [MM1(2)]).with_policy("fifo"), "first_come has no meaning"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(NashloadError, match=message):
        call()


def test_a_congestion_game_prints_as_its_call():
    game = Game.congestion([1], [Polynomial(2, "1/3", 0), MM1(9.5)], policy="marginal_tolls")
    assert eval(repr(game)) == game
    assert game.functions[0].coefficients == (2, Fraction(1, 3))
