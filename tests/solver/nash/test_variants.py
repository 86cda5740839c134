"""Every algorithm for the variants, held to brute force."""

import math
import random
from collections import Counter
from itertools import islice, permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nashload as nl
from nashload.game.errors import NoEquilibrium
from nashload.game.objectives import checked_objective
from nashload.solver.budget import Budget
from nashload.solver.nash.listing.counting import count_by_cost
from nashload.solver.nash.listing.exhaustive import Exhaustive
from nashload.solver.nash.variant_bounds import variant_bounds
from tests.brute import Variant
from tests.games import (
    ALL_OBJECTIVES,
    BUILT_IN_OBJECTIVES,
    BUILT_IN_POLICIES,
    UNRELATED_TIMES,
    Chase,
    TimeSlices,
    standard,
    variant_games,
)

objectives = st.sampled_from(ALL_OBJECTIVES)


@st.composite
def tie_rich_games(draw):
    """Two lanes that may overlap, with few distinct numbers, so that symmetry and independent parts occur."""
    weights = draw(st.lists(st.integers(1, 3), min_size=3, max_size=5))
    delays = draw(st.lists(st.integers(1, 2), min_size=4, max_size=4))
    lanes = st.sampled_from([[0, 1], [2, 3], *draw(st.sampled_from([[], [[1, 2, 3]]]))])
    allowed = [draw(lanes) for _ in weights]
    return nl.Game(weights, delays, allowed=allowed, policy=draw(st.sampled_from(BUILT_IN_POLICIES)))


any_games = variant_games(max_tasks=5) | tie_rich_games()


@given(variant_games(max_tasks=4))
def test_the_plain_algorithm_equals_brute_force(game):
    assert (
        sorted(filter(None, Exhaustive(game, None, Budget(None)).assignments(False)))
        == Variant(game).equilibria()
    )


@settings(max_examples=150)
@given(any_games, objectives)
def test_lists_counts_and_extremes_equal_brute_force(tier, game, objective):
    brute = Variant(game)
    found = brute.equilibria()
    costs = [brute.cost(assignment, objective) for assignment in found]
    assert sorted(nl.equilibria(game)) == found
    assert nl.count_equilibria(game) == len(found)
    assert count_by_cost(game, objective, None) == Counter(costs)
    for search, pick in [(nl.best_nash, min), (nl.worst_nash, max)] if found else []:
        solution = search(game, objective=objective)
        assert solution.cost == solution.bound == pick(costs) == brute.cost(solution.assignment, objective)
        assert tuple(solution.assignment) in found


@given(any_games)
def test_up_to_symmetry_gives_one_of_each_class(game):
    anonymous = game.policy in ("sharing", "marginal_tolls", "time_slices")
    kinds = [(game.weights[i], row) if anonymous else i for i, row in enumerate(game.times)]
    class_of = {r: c for c, twins in enumerate(game.resource_classes) for r in twins}

    def shape(assignment):
        held = [Counter(k for k, r in zip(kinds, assignment, strict=True) if r == s) for s in class_of]
        contents = zip(class_of.values(), (frozenset(tasks.items()) for tasks in held), strict=True)
        return frozenset(Counter(contents).items())

    shapes = Counter(map(shape, nl.equilibria(game, up_to_symmetry=True)))
    assert shapes == dict.fromkeys(map(shape, Variant(game).equilibria()), 1)


@settings(max_examples=150)
@given(variant_games(BUILT_IN_POLICIES, max_tasks=5), st.sampled_from(BUILT_IN_OBJECTIVES))
def test_the_bounds_hold_every_equilibrium(game, objective):
    brute, (low, high) = Variant(game), variant_bounds(game, game.service, checked_objective(objective).terms)
    assert all(low <= brute.cost(assignment, objective) <= high for assignment in brute.equilibria())


@pytest.mark.parametrize(
    ("policy", "expected"),
    [
        ("sharing", [(3272, 3547, 112), (3364, 3520, 9), (34, 84, 13)]),
        ("marginal_tolls", [(3260, 3532, 258), (3304, 3580, 17), (34, 74, 7)]),
        ("shortest_first", [(1918, 1918, 2), (1914, 2027, 2), (24, 24, 1)]),
        ("longest_first", [(2871, 2871, 2), (2745, 2871, 2), (66, 66, 2)]),
        ("shortest_remaining", [(1918, 1918, 2), (1914, 2027, 2), (24, 24, 1)]),
        ("first_come", [(2253, 2253, 2), (2097, 2159, 2), (26, 26, 1)]),
        ("time_slices", [(2466, 2787, 270), (2466, 2798, 16), (31, 31, 1)]),
        (TimeSlices(), [(2466, 2787, 270), (2466, 2798, 16), (31, 31, 1)]),
    ],
)
def test_known_values(policy, expected):
    game = standard(8, 3)
    barred = nl.Game(game.weights, game.delays, allowed=[{0, 1, 2} - {i % 3} for i in range(8)])
    games = [g.with_policy(policy) for g in (game, barred, nl.Game.unrelated(UNRELATED_TIMES))]
    assert [(nl.best_nash(g).cost, nl.worst_nash(g).cost, nl.count_equilibria(g)) for g in games] == expected


def test_a_game_with_no_equilibrium():
    game = nl.Game([1, 1], [1, 1], policy=Chase())
    assert (nl.count_equilibria(game), list(nl.equilibria(game))) == (0, [])
    assert nl.analysis.cost_distribution(game).empty
    for search in nl.best_nash, nl.worst_nash, nl.ratios:
        with pytest.raises(NoEquilibrium, match="no pure Nash equilibrium"):
            search(game)


class Restless(nl.Policy):
    """Tasks 0 and 1 chase each other, whatever the rest do."""

    def latency(self, task, times):
        return 1 + (task < 2 and (1 - task in times) != (task == 0))


def test_running_out_of_time_is_not_taken_for_no_equilibrium():
    with pytest.raises(nl.NashloadError, match="time ran out") as caught:
        nl.best_nash(nl.Game([1] * 30, [1, 1], policy=Restless()), time_limit=0.01)
    assert not isinstance(caught.value, NoEquilibrium)


def test_an_unfinished_search_under_an_own_policy_claims_no_bound():
    game = standard(12, 3).with_policy(TimeSlices())
    result = nl.ratios(game, time_limit=0.2)
    assert game.is_nash(result.worst.assignment)
    assert (result.worst.bound, result.worst.timed_out, result.spread.high) == (math.inf, True, math.inf)
    assert "or more" in repr(result)


def test_ties_of_a_large_sequential_game_are_multiplied_out():
    game = nl.Game([1] * 600, speeds=[1, 1, 2], policy="shortest_first")
    rounds = len(list(permutations(range(3))))  # Every fourth task has no choice, and three tie in any order.
    assert nl.count_equilibria(game) == rounds**150
    assert nl.worst_nash(game).proven
    assert all(game.is_nash(assignment) for assignment in islice(nl.equilibria(game), 3))


def test_lanes_are_solved_apart():
    lane = standard(10, 3)
    allowed = [range(start, start + 3) for start in range(0, 12, 3) for _ in range(10)]
    game = nl.Game(lane.weights * 4, lane.delays * 4, allowed=allowed)
    assert nl.count_equilibria(game) == 463**4
    worst = nl.worst_nash(game)
    assert (worst.cost, worst.proven, game.is_nash(worst.assignment)) == (4 * 3710, True, True)


@pytest.mark.parametrize("policy", BUILT_IN_POLICIES)
def test_a_large_variant_gets_an_equilibrium_and_a_bound(policy):
    r = random.Random(0)
    allowed = [r.sample(range(12), 4) for _ in range(400)]
    game = nl.Game([r.random() for _ in allowed], range(1, 13), allowed=allowed, policy=policy)
    best, worst = nl.best_nash(game, time_limit=0.5), nl.worst_nash(game, time_limit=0.5)
    assert game.is_nash(best.assignment) and game.is_nash(worst.assignment)
    assert 0 < best.bound <= best.cost <= worst.bound < math.inf


def test_a_method_of_the_papers_game_refuses_a_variant():
    with pytest.raises(nl.NashloadError, match="only for the paper's game"):
        nl.best_nash(standard(4, 2).with_policy("shortest_first"), "branch_and_bound")
