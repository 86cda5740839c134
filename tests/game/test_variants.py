import copy
import itertools
import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

from nashload import Game, NashloadError, Policy
from nashload.game.game import subgame
from nashload.game.objectives import OBJECTIVES
from tests.brute import Variant
from tests.games import UNRELATED_TIMES, TimeSlices, placed_variant_games, variant_games


@settings(max_examples=300)
@given(placed_variant_games(max_tasks=7))
def test_costs_match_brute_force(placed):
    game, assignment = placed
    brute = Variant(game)
    assert list(game.latencies(assignment)) == brute.latencies(assignment)
    assert list(game.tolls(assignment)) == brute.tolls(assignment)
    for objective in OBJECTIVES:
        assert game.social_cost(assignment, objective) == brute.cost(assignment, objective)


@settings(max_examples=150)
@given(variant_games(max_tasks=4, min_tasks=2, min_resources=2))
def test_every_nash_check_matches_brute_force(game):
    brute = Variant(game)
    for assignment in brute.assignments():
        move = game.improving_move(assignment)
        assert (move is None) == brute.is_nash(assignment)
        if move:
            assert (
                move.cost_after == brute.private_cost(move.task, move.target, assignment) < move.cost_before
            )


@pytest.mark.parametrize("policy", ["sharing", "shortest_first"])
def test_a_gain_that_floats_show_as_a_loss_is_found(policy):
    """Task 0 gains 1 in 3·2**53 by moving, and in floats the move looks dearer."""
    stays, moves = 3 * 2**53 + 10, 2**53 + 3
    game = Game([1, moves - 1, stays - 1], [1, 3, 1], allowed=[[0, 1], [1], [0]], policy=policy)
    game = game if policy == "sharing" else game.with_policy("longest_first")
    assert float(moves) * 3 > float(stays)
    assert game.improving_move([0, 1, 0]).cost_after == stays - 1


@given(placed_variant_games(policies=["sharing", "marginal_tolls"]))
def test_the_potential_falls_with_an_improving_move(placed):
    game, assignment = placed
    if not game.has_potential:
        with pytest.raises(NashloadError, match=r"no potential .* lexicographically"):
            game.potential(assignment)
    elif move := game.improving_move(assignment):
        before = game.potential(assignment)
        assignment[move.task] = move.target
        assert game.potential(assignment) < before


@given(variant_games())
def test_a_variant_survives_copies(game):
    whole = subgame(game, np.arange(game.n_tasks), np.arange(game.n_resources))
    for twin in (pickle.loads(pickle.dumps(game)), copy.deepcopy(game), whole):
        assert twin == game and hash(twin) == hash(game) and twin.is_base_game == game.is_base_game


def test_variants_differ_and_print_as_they_are_made():
    base = Game([1, 2], [1, 1])
    games = [base, base.with_policy("shortest-first"), Game([1, 2], [1, 1], allowed=[[0], None])]
    games += [Game.unrelated([[1, 1], [2, 2]], [1, 2]), Game.unrelated([[1, None], [2, "1/3"]], [1, 2])]
    assert all(a != b for a, b in itertools.combinations([*games, base.with_policy(TimeSlices())], 2))
    assert [eval(repr(game)) for game in games] == games
    assert games[1].policy == "shortest_first" and isinstance(games[1].policy, Policy)


def test_times_are_weights_times_delays():
    game = Game([2, 3], [1, "1/2"], allowed=[["b"], {1, 0}], resource_names=["a", "b"])
    assert game.times == ((None, 1), (3, Fraction(3, 2)))
    assert game.allowed == ((1,), None)
    assert Game([1], [1, 1], allowed=[[1, 0, 1]]).allowed is None


def test_times_may_be_an_array_or_a_frame():
    game = Game.unrelated(UNRELATED_TIMES)
    frame = pd.DataFrame(UNRELATED_TIMES)
    for times in (frame, frame.convert_dtypes(), frame.to_numpy(), frame.fillna(np.inf).to_numpy()):
        assert Game.unrelated(times) == game
    assert Game.unrelated(pd.DataFrame({"a": [2**60 + 1], "b": [0.5]})).times[0][0] == 2**60 + 1
    assert Game.unrelated([[2**60 + 1, 1], [0.1, 0.2]]).times == (
        (2**60 + 1, 1),
        (Fraction(1, 10), Fraction(1, 5)),
    )


def test_shared_sets_are_stored_once():
    lanes = [list(range(500)), list(range(500, 1000))]
    game = Game(np.ones(100_000), [1] * 1000, allowed=[lanes[task % 2] for task in range(100_000)])
    assert len(game.allowed_sets.members) == 1000


class Negative(Policy):
    def latency(self, task, times):
        return -1


class OwnCost(Game):
    def social_cost(self, assignment, objective="sum"):
        return 0


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Game([1, 1], [1], allowed=[None, []]), "task 1 has nowhere to run"),
        (lambda: Game([1], [1], allowed=[[1]]), r"allowed\[0\] names resource 1"),
        (lambda: Game([1], [1], allowed=[range(10**12)]), r"allowed\[0\] names resource 1"),
        (lambda: Game([1], [1], allowed=[["gpu"]]), "no resource has that name"),
        (lambda: Game([1], [1, 1], allowed=[[True, False]]), "numbers or names, not True"),
        (lambda: Game([1], [1], allowed=[0]), "must be a list of resources"),
        (lambda: Game([1], [1], allowed=[]), "0 entries for 1 tasks"),
        (lambda: Game([1], [1, 1], allowed=[[0]]).is_nash([1]), "may not use"),
        (lambda: Game([1], [1], policy="lifo"), "unknown policy"),
        (lambda: Game([1], [1], policy=TimeSlices), r"policy=TimeSlices\(\)"),
        (lambda: Game([1], [1], policy=Negative()).social_cost([0]), "negative latency"),
        (lambda: Game.unrelated([[1, 2], [None, None]]), "task 1 has nowhere to run"),
        (lambda: Game.unrelated([[1, 2], [None, 0]]), r"times\[1\]\[1\] must be positive"),
        (lambda: Game.unrelated([[1, 2], [1]]), r"times\[1\] has 1 entries"),
        (lambda: Game.unrelated([[1]], [1, 2]), "2 entries for the 1 rows"),
        (lambda: Game.unrelated([[1]]).delays, "no delays or speeds"),
        (lambda: OwnCost([1], [1]), "overrides Game.social_cost.*Policy"),
        (lambda: Game(range(1, 10**12), [1]), "more entries than the limit"),
        (lambda: Game([1], range(1, 10**30)), "more entries than the limit"),
    ],
)
def test_bad_variants_are_refused(make, message):
    with pytest.raises(NashloadError, match=message):
        make()
