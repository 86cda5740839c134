"""Families of our own, which reach or approach the bounds that docs/proofs.md proves."""

from collections import Counter

import numpy as np

from nashload.game import Game, NashloadError
from nashload.game.arrays import MAX_TASKS, Ints
from nashload.game.errors import shown, whole_number
from nashload.game.exact.numbers import Number, exact
from nashload.scenarios.families import Family

Packing = Counter[tuple[int, ...]]
"""How many resources hold each tuple of weights."""

_PROOFS = "nashload's manual, Two sharp bounds"
_HUNTING = "nashload's manual, Hunting"
_MAX_DEPTH = 5
"""The next ladder has 8 million resources, which take gigabytes to lay out."""


def harmonic(M: int = 200) -> Family:
    """42 identical resources, with two equilibria that differ by a factor that tends to 71/42."""
    M = whole_number("M", M, 1, MAX_TASKS // 42 - 3)
    T = 42 * M
    return Family.of(
        Game(np.repeat([T, T // 2, T // 6, 1], [42, 42, 42, T]), [1] * 42),
        _PROOFS,
        cheap_nash=(np.repeat(np.arange(42), [2] * 21 + [3] * 14 + [7] * 6 + [T]), T * T + 196 * T),
        costly_nash=(np.arange(126 + T) % 42, 42 * (M + 3) * 71 * M),
    )


def ladder(depth: int = 1, M: int = 1000) -> Family:
    """Identical resources, with two equilibria that differ by nearly 17/10, the most possible.

    There are 8·10^depth − 2 resources. With G = 50·4^depth − 20 there are G·M unit tasks, and the ratio tends
    to 17/10 − 1/G as M grows.
    """
    G, cheap, costly = ladder_packings(whole_number("depth", depth, 0, _MAX_DEPTH))
    m = costly.total()
    M = whole_number("M", M, 1, (MAX_TASKS - 3 * m) // G)
    units = G * M
    weights, cheap_places = tasks_of(cheap)
    _, costly_places = tasks_of(costly)
    cheap_cost = units * units + M * sum(count * len(tasks) * sum(tasks) for tasks, count in cheap.items())
    costly_cost = (units + 3 * m - 6) * (17 * G // 10 - 1) * M
    return Family.of(
        Game(np.concatenate([weights * M, np.ones(units, dtype=np.int64)]), [1] * m),
        _PROOFS,
        cheap_nash=(np.concatenate([cheap_places, np.full(units, m - 1)]), cheap_cost),
        costly_nash=(np.concatenate([costly_places, np.arange(units) % 6]), costly_cost),
    )


def ladder_packings(depth: int) -> tuple[int, Packing, Packing]:
    """Return G, and the cheap and the costly packing of all but the unit tasks, in units of M.

    Each costly resource holds a whole, a half and a fifth of G, less 1. The first six have unit tasks for
    their fifth, which leaves them short, so their halves are too large. In the cheap packing that takes two
    halves that are too small, which need fifths that are too large, and so on. Each step has ten times the
    resources and under a quarter of the excess, until none is left.
    """
    whole = 50 * 4**depth - 20
    half, fifth = whole // 2, whole // 5
    count, excess = 6, whole // 30 - 1
    cheap: Packing = Counter()
    costly: Packing = Counter({(whole, half + excess): count})
    while excess:
        large, small = fifth + excess - 1, fifth - (excess - 1) // 4
        cheap[half + excess, half - excess, half - excess] = count
        costly[whole, half - excess, large] = 2 * count
        cheap[(large,) + (small,) * 5] = 2 * count
        count, excess = 10 * count, (excess - 1) // 4 - 1
        costly[whole, half + excess, small] = count
    cheap[half, half, half] = count // 3
    cheap[whole, whole] = costly.total() // 2
    return whole, cheap, costly


def tasks_of(packing: Packing) -> Ints:
    """Return the weights, the lightest first, and the resource of each."""
    return np.array(sorted((w, r) for r, tasks in enumerate(packing.elements()) for w in tasks)).T


def square_root(s: Number = 5) -> Family:
    """Weights 1 and s²: the price of anarchy is (1 + s)²/(4s), which equals H and its bound.

    For s = p/q there are 2q tasks of weight p² and 2p of weight q², on two identical resources.
    """
    p, q = exact(s, "s").as_integer_ratio()
    if not q <= p <= MAX_TASKS // 4:
        raise NashloadError(
            f"s must be at least 1, with a numerator of at most {MAX_TASKS // 4:,}, not {shown(s)}"
        )
    return Family.of(
        Game(np.repeat([p * p, q * q], [2 * q, 2 * p]), [1, 1]),
        _PROOFS,
        optimum=(np.repeat([0, 1], [2 * q, 2 * p]), 8 * (p * q) ** 2),
        nash=(np.arange(2 * (p + q)) % 2, 2 * p * q * (p + q) ** 2),
    )


def related_spread(s: int = 5) -> Family:
    """Four related resources and w_max = 6s², with two equilibria that differ by over (s + 1)/2.

    In the cheap one a tie keeps the heavy tasks together, and the unit tasks have the slow resources to
    themselves. In the costly one all loads are equal.
    """
    s = whole_number("s", s, 1, MAX_TASKS // 6 - 1)
    heavy = 6 * s * s
    return Family.of(
        Game(np.repeat([heavy, heavy // 2, 1], [2, 2, 6 * s]), [1, 1, 2, 2]),
        _HUNTING,
        cheap_nash=(np.repeat([0, 1, 2, 3], [2, 2, 3 * s, 3 * s]), 72 * s * s),
        costly_nash=(
            np.repeat([0, 1, 2, 3] * 2, [1, 1, 1, 1, 2 * s, 2 * s, s, s]),
            (6 * s + 4) * (heavy + 2 * s),
        ),
    )
