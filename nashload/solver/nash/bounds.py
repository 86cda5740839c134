"""Bounds on the cost of every equilibrium of the paper's game that need no search."""

import math
import operator
from bisect import bisect_left
from fractions import Fraction
from functools import cache
from itertools import accumulate, chain, islice, repeat

import numpy as np

from nashload.solver.counts import best_nash_counts, optimal_counts
from nashload.solver.nash.scaled_game import Exact, ScaledGame
from nashload.solver.optima import bounds as optimum_bounds

_GRID = 2**96  # speeds are rounded outward to this part of the fastest, since their exact sum can be huge
_MOST_DELAYS = 2000  # With more, the bounds that need an exact sum over all delays are too slow.
_NEWTON_STEPS = 20  # Every step gives a valid floor, so this only limits the time.
_MARGIN = 1e-11
"""A floor counts only if it needs this share more speed than there is. Each term of that need takes 6
roundings, NumPy's pairwise sum under 60 more, and the speed 3, so the error is below 1e-14. The rest of the
margin ends Newton's method early."""


def upper_bound(scaled: ScaledGame) -> Exact:
    """No equilibrium costs more.

    Let W be all the weight, and S the speed of any j resources. Adding up its j choices shows that a task of
    weight w pays at most (W + (j − 1)·w) / S.
    """
    total, terms = scaled.total, scaled.terms
    assert terms.power == 1
    if terms.largest:
        shared, own = total, scaled.weights[0]
    elif terms.weighted:
        shared, own = total * total, _squares(scaled)
    else:
        shared, own = scaled.game.n_tasks * total, total
    speeds = accumulate(_GRID * scaled.delays[0] // d for d in scaled.delays)
    above, below = shared, _GRID
    for j, speed in enumerate(speeds):
        if (shared + j * own) * below < above * speed:
            above, below = shared + j * own, speed
    bound = Fraction(above * _GRID, below) * scaled.delays[0]
    return math.floor(bound) if scaled.whole_costs else bound


def lower_bound(scaled: ScaledGame) -> Exact:
    """No equilibrium costs less; for the makespan and the weighted cost, no assignment does."""
    terms, n = scaled.terms, scaled.game.n_tasks
    if terms.power > 1:  # Of all latencies with one sum, equal ones cost least.
        bound: Exact = n * Fraction(_least_sum(ScaledGame(scaled.game)), n) ** terms.power
    else:
        least = _least_makespan if terms.largest else _least_weighted if terms.weighted else _least_sum
        bound = least(scaled)
    return math.ceil(bound) if scaled.whole_costs else bound


def _least_sum(scaled: ScaledGame) -> Exact:
    """Each task pays at least for its own weight, and at least the least load of a resource in use."""
    load = _least_load(scaled)
    heavy = bisect_left(scaled.weights, True, key=lambda w: scaled.delays[0] * w <= load)
    heavy_weight = sum(map(operator.mul, scaled.weights[:heavy], scaled.counts))
    bound = scaled.delays[0] * heavy_weight + load * sum(scaled.counts[heavy:])
    if len(scaled.game.delay_classes.values) > _MOST_DELAYS:
        return bound
    return max(bound, optimum_bounds.lower_bound(scaled.game) / scaled.unit)


def _least_load(scaled: ScaledGame) -> Exact:
    """Return a load that no resource in use is below.

    Beside a resource of delay d and load x, a task pays at most x + d·w. Over all tasks, weight divided by
    what is paid adds up to at most the total speed, which x must therefore allow.
    """
    if not scaled.fits_floats:
        return 0
    weights, counts = np.array(scaled.weights, dtype=float), np.array(scaled.counts)
    speed = math.fsum(1 / d for d in scaled.float_delays)

    @cache
    def floor(delay: float) -> float:
        load = sure = 0.0
        for _ in range(_NEWTON_STEPS):  # on the reciprocal, which is concave: no step overshoots
            paid = load + delay * weights
            parts = counts * weights / paid
            needed = parts.sum()
            if needed <= speed * (1 + _MARGIN):
                break
            sure = load
            load += needed * (needed / (speed * (1 + 2 * _MARGIN)) - 1) / (parts / paid).sum()
            if load <= sure * (1 + _MARGIN):
                break
        return sure

    # The floor falls with the delay, and what the lightest task would pay alone rises.
    delays = scaled.float_delays
    slow = bisect_left(delays, True, key=lambda d: d * weights[-1] >= floor(d))
    loads: list[Exact] = [d * scaled.weights[-1] for d in scaled.delays[slow : slow + 1]]
    loads += [Fraction(floor(delays[slow - 1])) * scaled.delay_scale] if slow else []
    return math.ceil(min(loads)) if scaled.whole_costs else min(loads)


def _least_makespan(scaled: ScaledGame) -> Exact:
    """Take the most of: all the weight in unit tasks; the heaviest tasks shared out; two that must meet."""
    counts = best_nash_counts(scaled.total, scaled.game.delay_classes)
    order = scaled.game.delay_classes.order.tolist()
    bound = max(d * counts[r] for d, r in zip(scaled.delays, order, strict=True))
    weight, speed = _evenest_groups(scaled)[0]
    bound = max(bound, Fraction(weight * _GRID, speed) * scaled.delays[0])
    pair = _heaviest(scaled, len(order) + 1)[len(order) - 1 :]
    return max(bound, scaled.delays[0] * sum(pair))


def _least_weighted(scaled: ScaledGame) -> Exact:
    """Take the most of: all the weight in unit tasks; the heaviest tasks shared out; each task alone."""
    delays, in_units = scaled.game.delay_classes, Fraction(0)
    if len(delays.values) <= _MOST_DELAYS:
        in_units = delays.dot([k * k for k in optimal_counts(scaled.total, delays)], 1 / scaled.delay_unit)
    shared = Fraction(sum((weight * _GRID) ** 2 // speed for weight, speed in _evenest_groups(scaled)), _GRID)
    return max(in_units, scaled.delays[0] * max(shared, Fraction(_squares(scaled))))


def _evenest_groups(scaled: ScaledGame) -> list[tuple[int, int]]:
    """Return the weight and speed of each run of resources with one load, in the evenest conceivable spread.

    The j fastest resources must hold the weight of the j heaviest tasks. Speeds are rounded up to the grid.
    """
    weights = _heaviest(scaled, len(scaled.delays) - 1)
    weights += [0] * (len(scaled.delays) - 1 - len(weights)) + [scaled.total - sum(weights)]
    groups: list[tuple[int, int]] = []
    for weight, delay in zip(weights, scaled.delays, strict=True):
        speed = -(-_GRID * scaled.delays[0] // delay)
        while groups and groups[-1][0] * speed <= weight * groups[-1][1]:
            weight, speed = map(operator.add, groups.pop(), (weight, speed))
        groups.append((weight, speed))
    return groups


def _heaviest(scaled: ScaledGame, count: int) -> list[int]:
    return list(islice(chain.from_iterable(map(repeat, scaled.weights, scaled.counts)), count))


def _squares(scaled: ScaledGame) -> int:
    return sum(w * w * k for w, k in zip(scaled.weights, scaled.counts, strict=True))
