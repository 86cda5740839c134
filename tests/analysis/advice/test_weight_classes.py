from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nashload as nl
from nashload.analysis.advice.weight_classes import round_cuts, weight_classes
from nashload.game.lane_plan import range_text
from tests.games import numbers


@given(numbers(12), st.integers(1, 4))
def test_a_cut_parts_the_tasks_exactly_at_its_limit(weights, parts):
    game = nl.Game(weights, [1])
    cuts = round_cuts(game, parts)
    assert len(cuts) < parts
    for position, limit in cuts:
        assert 0 < position == sum(w < limit for w in game.weights) < game.n_tasks


@given(numbers(12))
def test_the_classes_hold_every_task_once_and_do_not_overlap(weights):
    game = nl.Game(weights, [1])
    classes = weight_classes(game)
    assert sorted(np.concatenate([one.tasks for one in classes])) == list(range(game.n_tasks))
    for one in classes:
        inside = [task for task, w in enumerate(game.weights) if one.lightest <= w <= one.heaviest]
        assert sorted(one.tasks) == inside
    if len(set(game.weights)) <= 5:
        assert [one.lightest for one in classes] == sorted(set(game.weights))


def test_limits_are_round_in_the_unit_of_the_input():
    game = nl.Game([7, 3000, 4000, 5300, 5500, 9999], [1], weight_unit="seconds")
    assert [cut.limit for cut in round_cuts(game, 6)] == [1800, 3600, 4200, 5400, 7200]
    assert [cut.limit for cut in round_cuts(nl.Game([0.071, 0.13, 0.14, 26], [1]), 6)] == [
        Fraction(text) for text in ("0.1", "0.14", "10")
    ]


@pytest.mark.parametrize(
    ("low", "high", "unit", "text"),
    [
        (None, 5160, "seconds", "under 1 h 26 min"),
        (5161, None, "seconds", "5,161 s or more"),
        ("0.25", 10**6, None, "0.25 to under 1,000,000"),
        (None, 2**64 + 1, "MB", "under 1.8446744073709551617e+19 MB"),
        (None, "1e-400", None, "under 1e-400"),
    ],
)
def test_a_limit_is_never_rounded(low, high, unit, text):
    assert range_text(low and Fraction(low), high and Fraction(high), unit) == text
