import math
from collections import Counter
from fractions import Fraction
from unittest.mock import Mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nashload import Game, NashloadError, count_equilibria
from nashload.solver.budget import Budget
from nashload.solver.nash.listing.counting import count_by_cost
from nashload.solver.nash.listing.enumeration import Enumeration
from nashload.solver.nash.listing.listing import Listing
from nashload.solver.nash.multinomial import multinomial
from tests import brute
from tests.games import ALL_OBJECTIVES, TimeSlices, games, standard
from tests.solver.nash import by_counts


@given(games(max_tasks=5, max_resources=4), st.sampled_from(ALL_OBJECTIVES))
def test_counts_equal_brute_force(tier, game, objective):
    found = brute.equilibria(game.weights, game.delays)
    assert count_equilibria(game) == len(found)
    costs = Counter(brute.Variant(game).cost(a, objective) for a in found)
    assert list(count_by_cost(game, objective, None).items()) == sorted(costs.items())


@settings(max_examples=30)
@given(by_counts.few_weight_games())
def test_many_tasks_of_few_weights(tier, game):
    expected = by_counts.costs(game)
    assert count_equilibria(game) == expected.total()
    assert count_by_cost(game, "sum", None) == expected


@given(st.integers(1, 60), st.lists(st.sampled_from([1, 2, 3, 4, 6]), min_size=1, max_size=7))
def test_the_closed_form_agrees_with_the_walk(n, speeds):
    game = Game([1] * n, speeds=speeds)
    assert count_equilibria(game) == sum(count_by_cost(game, "sum", None).values())


@pytest.mark.parametrize(
    ("game", "count"),
    [
        (Game([1, 1], ["1/2", 1]), 3),
        (Game([25, 25, 1, 1, 1], [1, 1]), 12),
        (Game([0.1, 0.2, 0.3, 0.6, 0.7], [1, 1]), 6),
        (standard(10, 3), 463),
        (standard(14, 4), 48_996),
        (standard(16, 6), 5_021_464),
        (Game([1] * 60, [1] * 4), math.factorial(60) // math.factorial(15) ** 4),
        (Game(range(101, 131), [1] * 40), math.perm(40, 30)),
    ],
)
def test_known_counts(game, count):
    assert count_equilibria(game) == count


def test_ties_among_many_delays_are_not_walked():
    """All 30 resources reach load 1 together, and one task is missing from any 15 of them."""
    polynomial = [Fraction(1)]
    for speed in range(1, 31):
        polynomial = [a + b * speed for a, b in zip([*polynomial, 0], [0, *polynomial], strict=True)]
    expected = math.factorial(450) * polynomial[15] / math.prod(map(math.factorial, range(1, 31)))
    assert count_equilibria(Game([1] * 450, speeds=range(1, 31))) == expected


@pytest.mark.parametrize("parts", [[3000, 0, 1, 997, 997], [0, 2500], [1] * 2001])
def test_large_multinomials(parts):
    expected = math.factorial(sum(parts)) // math.prod(map(math.factorial, parts))
    assert multinomial(parts, Budget(None)) == expected


@pytest.mark.parametrize("game", [standard(40, 6), Game([1] * 3_000_000, [1] * 100)])
def test_no_count_is_given_when_time_runs_out(game):
    with pytest.raises(NashloadError, match="too many to count"):
        count_equilibria(game, time_limit=0.05)


def test_ctrl_c_is_passed_on(monkeypatch):
    monkeypatch.setattr(Budget, "spent", Mock(side_effect=KeyboardInterrupt))
    with pytest.raises(KeyboardInterrupt):
        count_equilibria(standard(40, 6))


@pytest.mark.parametrize("policy", ["sharing", "marginal_tolls", "time_slices", TimeSlices()])
def test_a_count_that_cannot_finish_is_not_begun(monkeypatch, policy):
    monkeypatch.setattr(Listing, "counts", Mock(side_effect=AssertionError))
    monkeypatch.setattr(Budget, "spent", Mock(return_value=False))
    with pytest.raises(NashloadError, match="too many to count"):
        count_equilibria(standard(30, 5).with_policy(policy), time_limit=10)


@pytest.mark.parametrize("game", [standard(20, 4), standard(18, 7), Game(range(101, 131), [1] * 40)])
def test_a_count_within_reach_is_not_given_up(game):
    assert not Enumeration(game, None, Budget(10)).is_hopeless()
