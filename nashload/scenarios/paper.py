"""The three families of the paper."""

import math
from fractions import Fraction

import numpy as np

from nashload.game import Game, NashloadError
from nashload.game.arrays import MAX_TASKS
from nashload.game.errors import shown, whole_number
from nashload.game.exact.numbers import Number, exact, positive
from nashload.scenarios.families import Family

_PAPER = 'Berenbrink, Goldberg, Goldberg and Martin, "Utilitarian Resource Assignment"'


def two_heavy(n: int = 10) -> Family:
    """Two tasks of weight n² among unit tasks: every equilibrium costs at least n/5 optima."""
    n = whole_number("n", n, 3, MAX_TASKS)
    light = n - 2
    halves = (light + 1) // 2, light // 2
    apart = np.arange(n) % 2, sum((k + 1) * (n * n + k) for k in halves)
    together = np.repeat([0, 1], [2, light]), 4 * n * n + light * light
    game = Game(np.repeat([n * n, 1], [2, light]), [1, 1])
    return Family.of(game, f"{_PAPER}, Lemma 3.2", optimum=together if n > 3 else apart, nash=apart)


def five_thirds(epsilon: Number = 0.1) -> Family:
    """Six identical resources, with two equilibria that differ by a factor of nearly 5/3."""
    M = math.ceil(2 / positive(epsilon, "epsilon"))
    if 6 * M + 13 > MAX_TASKS:
        raise NashloadError(f"epsilon = {shown(epsilon)} needs more than the limit of {MAX_TASKS:,} tasks")
    units = 6 * M + 1
    return Family.of(
        Game(np.repeat([6 * M, 3 * M, 1], [6, 6, units]), [1] * 6),
        f"{_PAPER}, Lemma 3.4",
        cheap_nash=(np.repeat([1, 2, 3, 4, 5, 0], [2, 2, 2, 3, 3, units]), 36 * M * M + 138 * M + 1),
        costly_nash=(np.arange(12 + units) % 6, 5 * (M + 2) * 10 * M + (M + 3) * (10 * M + 1)),
    )


def four_thirds(epsilon: Number = 0.01) -> Family:
    """Two identical tasks whose equilibrium costs nearly 4/3 optima; exactly so at epsilon = 0."""
    slack = exact(epsilon, "epsilon")
    if not 0 <= slack <= Fraction(1, 2):  # Beyond 1/2 the equilibrium is the optimum.
        raise NashloadError(f"epsilon must be from 0 to 1/2, not {shown(epsilon)}")
    return Family.of(
        Game([1, 1], [Fraction(1, 2), 1 + slack]),
        f"{_PAPER}, Lemma 4.6",
        optimum=([0, 1], Fraction(3, 2) + slack),
        nash=([0, 0], 2),
    )
