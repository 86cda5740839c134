from decimal import Decimal, localcontext
from fractions import Fraction

import pytest
from hypothesis import given

import nashload as nl
from nashload.analysis.advice.anarchy_bound import anarchy_bound, predicted_ratio
from tests import brute
from tests.games import games


def spread(weights):
    """H to 60 digits."""
    with localcontext(prec=60):
        values = [Decimal(w.numerator) / w.denominator for w in weights]
        return Fraction(len(values) * sum(values) / sum(value.sqrt() for value in values) ** 2)


@given(games(max_tasks=5))
def test_the_bound_is_the_formula_rounded_up_and_no_equilibrium_exceeds_it(game):
    n, weights, delays = game.n_tasks, game.weights, game.delays
    formula = Fraction(n + min(n, game.n_resources) - 1, n) * spread(weights)
    assert -Fraction(1, 10**50) <= anarchy_bound(game) - formula < Fraction(1, 10**14)
    assert predicted_ratio(game) == pytest.approx(float(spread(weights)), rel=1e-14)
    worst = max(brute.cost(weights, delays, a) for a in brute.equilibria(weights, delays))
    assert worst / brute.optimum(weights, delays) <= anarchy_bound(game)


def test_weights_whose_ratios_are_squares_give_exact_values():
    assert anarchy_bound(nl.Game([0.7] * 4, [1, 2])) == Fraction(5, 4)
    assert anarchy_bound(nl.Game([50, 50, 2, 2, 2], [1, 1])) == Fraction(6 * 53, 13**2)


@pytest.mark.parametrize("function", [anarchy_bound, predicted_ratio])
def test_a_variant_is_refused_by_name(function):
    with pytest.raises(nl.NashloadError, match=r"only for the paper's game.*shortest_first"):
        function(nl.Game([1, 2], [1], policy="shortest_first"))
