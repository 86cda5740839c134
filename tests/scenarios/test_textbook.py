"""Each example has the value that the literature gives, by its witnesses and by the solver."""

from fractions import Fraction

import pytest
from hypothesis import given, settings

import nashload as nl
from nashload.solver import expected_social_cost, fully_mixed_nash, is_mixed_nash
from tests import brute
from tests.games import games, numbers

EXAMPLES = [
    *(("identical-makespan", {"m": m}, 2 - Fraction(2, m + 1)) for m in (2, 3, 4, 6)),
    *(("golden-ratio", {"speed": s}, Fraction(s)) for s in ("1", "3/2", "1.618", "987/610")),
    *(("golden-ratio", {"speed": s}, 1 + 1 / Fraction(s)) for s in ("1.619", "2", "5")),
    *(("graham", {"m": m}, Fraction(4, 3) - Fraction(1, 3 * m)) for m in (1, 2, 3, 4)),
    *(("two-by-two", {"epsilon": Fraction(1, k)}, k) for k in (1, 100, 10**30)),
    ("pigou", {}, Fraction(4, 3)),
    ("pigou", {"n": 1}, 1),
    ("pigou", {"n": 10, "degree": 3}, Fraction(10_000, 6**4 + 4000)),
    ("mm1-servers", {}, 3),
    ("mm1-servers", {"n": 8, "m": 2}, Fraction(16, 9)),
    ("nine-eighths", {}, Fraction(9, 8)),
    ("five-halves", {"depth": 1}, Fraction(7, 4)),
    ("five-halves", {"depth": 2}, Fraction(21, 10)),
]


@pytest.mark.parametrize(("name", "parameters", "value"), EXAMPLES)
def test_the_witnesses_give_the_value(name, parameters, value):
    game = nl.scenario(name, **parameters)
    truth = brute.Variant(game)
    assert game.source
    assert game.predicted_ratio == value
    assert {
        label: truth.cost(a, game.objective) for label, a in game.witnesses.items()
    } == game.predicted_costs
    assert truth.is_nash(game.witnesses["nash"].tolist())


@pytest.mark.slow
@pytest.mark.parametrize(("name", "parameters", "value"), EXAMPLES)
def test_the_solver_proves_the_value(name, parameters, value):
    game = nl.scenario(name, **parameters)
    ratios = nl.ratios(game, objective=game.objective, time_limit=None)
    assert ratios.optimum.cost == game.predicted_costs["optimum"]
    assert ratios.price_of_anarchy == value


def test_the_restricted_family_tends_to_five_halves():
    gaps = []
    for depth in range(1, 9):
        game = nl.scenario("five-halves", depth=depth)
        assert game.is_nash(game.witnesses["nash"])
        assert {label: game.social_cost(a) for label, a in game.witnesses.items()} == game.predicted_costs
        gaps.append(Fraction(5, 2) - game.predicted_ratio)
    assert all(0 < gap <= Fraction(3, 4) ** depth for depth, gap in enumerate(gaps, 1))


@pytest.mark.parametrize(
    ("name", "parameters", "value"),
    [
        ("three-halves", {}, Fraction(3, 2)),
        ("balls-into-bins", {"m": 2}, Fraction(3, 2)),
        ("balls-into-bins", {"m": 3}, Fraction(6 * 1 + 18 * 2 + 3 * 3, 27)),
        ("balls-into-bins", {"m": 4}, Fraction(24 * 1 + 180 * 2 + 48 * 3 + 4 * 4, 256)),
    ],
)
def test_mixing_costs_what_no_pure_equilibrium_does(name, parameters, value):
    game = nl.scenario(name, **parameters)
    profile = game.witnesses["mixed_nash"]
    assert profile == fully_mixed_nash(game) and is_mixed_nash(game, profile)
    assert expected_social_cost(game, profile, objective="makespan") == game.predicted_ratio == value
    assert nl.worst_nash(game, objective="makespan").cost == game.predicted_costs["optimum"] == 1


def price_of_anarchy(game, objective):
    truth = brute.Variant(game)
    return max(truth.cost(a, objective) for a in truth.equilibria()) / truth.optimum(objective)


@settings(max_examples=20)
@given(numbers(5))
def test_no_small_game_on_identical_resources_passes_the_values(weights):
    game = nl.Game(weights, [1] * 3)
    assert price_of_anarchy(game, "makespan") <= 2 - Fraction(2, 4)
    assert price_of_anarchy(game, "weighted") <= Fraction(9, 8)
    assert price_of_anarchy(game.with_policy("longest_first"), "makespan") <= Fraction(11, 9)


@given(games(max_tasks=5, max_resources=2))
def test_no_game_on_two_related_resources_reaches_the_golden_ratio(game):
    ratio = price_of_anarchy(game, "makespan")
    assert ratio**2 < ratio + 1


def test_an_example_predicts_nothing_under_another_policy():
    with pytest.raises(nl.NashloadError, match="predicts nothing under the policy sharing"):
        _ = nl.scenario("graham", policy="sharing").predicted_ratio


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("identical-makespan", {"m": 1}),
        ("golden-ratio", {"speed": 0.5}),
        ("two-by-two", {"epsilon": 2}),
        ("five-halves", {"depth": 99}),
        ("balls-into-bins", {"m": 1000}),
        ("square-root", {"s": 0.5}),
    ],
)
def test_bad_parameters_are_named(name, parameters):
    with pytest.raises(nl.NashloadError, match=f"scenario {name}: {next(iter(parameters))} "):
        nl.scenario(name, **parameters)
