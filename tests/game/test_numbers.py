import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nashload import Game, NashloadError
from nashload.game.exact.numbers import exact, exact_sum, exact_text, short_text
from nashload.game.exact.vector import ExactVector
from tests.games import numbers


@pytest.mark.parametrize(
    ("value", "meaning"),
    [
        (0.1, Fraction(1, 10)),
        (np.float32(0.1), Fraction(1, 10)),
        (" 1/3 ", Fraction(1, 3)),
        ("1.5e3", 1500),
        (Decimal("2.50"), Fraction(5, 2)),
        (np.uint64(2**64 - 1), 2**64 - 1),
        (1e23, 10**23),
    ],
)
def test_a_number_means_itself(value, meaning):
    assert exact(value) == meaning


@pytest.mark.parametrize(
    "value", ["1e999999999", "9" * 5000, Decimal("1e999999999"), "1/0", "", True, None, 1j]
)
def test_what_is_no_usable_number_is_refused(value):
    with pytest.raises(NashloadError):
        exact(value)


@pytest.mark.parametrize("sigma", [0.1, 3, 12, 100])
@pytest.mark.parametrize("digits", [0, 3, None])
def test_many_floats_mean_their_shortest_decimals(sigma, digits):
    values = np.random.default_rng(1).lognormal(0, sigma, 500)
    values = values if digits is None else np.round(values + 1, digits)
    assert Game(values, [1]).weights == tuple(Fraction(repr(v)) for v in values.tolist())


def test_many_single_precision_floats_mean_their_own_shortest_decimals():
    values = np.random.default_rng(1).lognormal(0, 3, 500).astype(np.float32)
    assert Game(values, [1]).weights == tuple(Fraction(str(v)) for v in values)


@given(
    st.lists(st.floats(min_value=5e-324, allow_infinity=False), min_size=1, max_size=3),
    st.sampled_from([1, 200]),
)
def test_any_float_means_its_shortest_decimal(values, copies):
    assert Game(values * copies, [1]).weights == tuple(Fraction(repr(v)) for v in values) * copies


def test_mixed_lists_and_series_lose_nothing():
    assert Game([2**63 + 1, 0.5], [1]).weights == (2**63 + 1, Fraction(1, 2))
    assert Game(pd.Series([2**62, 2**62 + 1], index=[7, 3]), [1]).social_cost([0, 0]) == 2**64 + 2


@given(numbers(8))
def test_amounts_sort_group_and_add_exactly(values):
    amounts, truth = ExactVector.of(values, "weights"), [exact(v) for v in values]
    assert amounts.order.tolist() == sorted(range(len(truth)), key=truth.__getitem__)
    assert amounts.classes.of.tolist() == [sorted(set(truth)).index(v) for v in truth]
    assert amounts.total * amounts.unit == sum(truth)


def test_numbers_print_at_any_size():
    assert exact_text(Fraction(22, 5)) == "22/5"
    assert exact_text(Fraction(1, 10**5000)) == "1/1" + "0" * 5000
    assert [short_text(x) for x in (1234567, Fraction(22, 5), 10**400)] == [
        "1,234,567",
        "4.4",
        "1.000000e+400",
    ]


@given(st.lists(st.sampled_from([1, 2, 2**40, 2**64, 2**64 + 1, 2**100, 2**100 + 1]), min_size=1, max_size=9))
def test_wide_numbers_sort_stably(values):
    assert ExactVector.of(values, "weights").order.tolist() == sorted(
        range(len(values)), key=values.__getitem__
    )


def test_a_sum_with_a_very_long_denominator_is_an_ordinary_fraction():
    terms = [Fraction(k, 10**60 + k) for k in range(1, 1002)]
    total, modulus = exact_sum(terms), 2**61 - 1
    assert (type(total), type(total.numerator), math.gcd(total.numerator, total.denominator)) == (
        Fraction,
        int,
        1,
    )
    assert (
        hash(total) == sum(map(hash, terms)) % modulus
    )  # Python hashes a fraction by its value modulo this.
    assert exact_sum([*terms, math.inf]) == math.inf
