"""The columns of the configuration LP: every way to fill a resource, up to mixing. See `configuration_lp`.

Fix a resource's tier and its number of tasks k. Its tasks are then k units on the knots that weigh
speed · load together, and every such distribution is a mixture of those on two knots. The entries of a column
are bilinear in speed and load, so it is enough to list the corners of their ranges, and the edges on which
only one knot is left. A resource with many tasks, or with a light one, is listed task by task instead: a task
of weight w uses w / load of the speed.
"""

import math
from typing import NamedTuple

from nashload._jit import inlined_routine, kernel, routine
from nashload.game.arrays import Floats
from nashload.solver.nash.levels.simplex import SparseColumns

MOST_COUNTED = 8
"""Beyond this many tasks on a resource, whole tasks pack almost as well as their weight does."""

WIDENING = 1e-10
"""Levels and weights are widened by this share. Each limit on a load solves one linear inequality in under
20 roundings, so it is exact for inputs that are off by 20 · 2⁻⁵³ relatively. The same holds for the way
a corner is split between two knots, however close they are. The first levels are quotients of pairwise sums,
which take under 200 roundings. The widening covers all these, so no true load falls outside its limits."""

_CURVE_RATIO = 1.08  # Over this factor of the load, the tangents to w / load stay within 0.2% of it.
_MOST_TANGENTS = 4  # Ranges that would need more occur only near the root, where the bound is weak anyway.


class Knots(NamedTuple):
    """The weights between which the tasks are split, ascending. Their rows follow those of the tiers."""

    weights: Floats
    least: Floats  # The lightest and the heaviest task that has a part on each knot.
    most: Floats
    first_heavy: int  # A task that has a part on an earlier knot is light.


class Tiers(NamedTuple):
    """The tiers, the fastest first: their delays, and the intervals of their levels."""

    fastest: Floats
    slowest: Floats
    low: Floats
    high: Floats
    sign: float


@kernel
def list_columns(knots: Knots, tiers: Tiers, out: SparseColumns) -> int:
    """Write as many columns as fit, and return how many there are. The lighter knot comes first.

    A column's label is the number of other tasks beside one of its own, or -1 for a light one beside it.
    """
    count, n_tiers = 0, len(tiers.low)
    light_limit = highest_load(tiers, knots.most[knots.first_heavy - 1]) if knots.first_heavy else 0.0
    for c in range(n_tiers):
        if tiers.low[c] == 0:  # A resource may be empty.
            count = _append(out, count, (c, n_tiers, n_tiers), (1.0, 0.0, 0.0), 0.0, 0)
        for h in range(len(knots.weights)):
            weight, row = knots.weights[h], n_tiers + h
            low, high = _loads(knots, tiers, c, h, MOST_COUNTED)
            count = _append_task(out, count, c, row, weight, low, high, tiers.sign, MOST_COUNTED)
            low, high = _loads(knots, tiers, c, h, 1)
            count = _append_task(out, count, c, row, weight, low, min(high, light_limit), tiers.sign, -1)
            for k in range(1, MOST_COUNTED + 1):
                low, high = _loads(knots, tiers, c, h, k - 1)
                alike = max(low, k * weight * tiers.fastest[c]), min(high, k * weight * tiers.slowest[c])
                count = _append_task(out, count, c, row, weight, alike[0], alike[1], tiers.sign, k - 1)
                for g in range(h - 1, max(h - 2, -1) if k == 1 else knots.first_heavy - 1, -1):
                    limit = min(high, highest_load(tiers, knots.most[g]))
                    if limit < low or k * weight * tiers.slowest[c] < low:
                        break
                    count = _append_corners(out, count, knots, tiers, (c, g, h, k), low, limit)
    return count


@inlined_routine
def highest_load(tiers: Tiers, lightest: float) -> float:
    """Return F: above this load, a task of that weight would leave."""
    load = math.inf
    for s in range(len(tiers.high)):
        load = min(load, tiers.high[s] + tiers.slowest[s] * lightest)
    return load


@routine
def _loads(knots: Knots, tiers: Tiers, c: int, h: int, others: int) -> tuple[float, float]:
    """Return the loads that a task on knot h can have in tier c, beside so many other tasks.

    The lightest of those weighs at most (load / delay − weight) / others, and F of that must reach the load.
    """
    low, high = max(tiers.low[c], tiers.fastest[c] * knots.least[h]), highest_load(tiers, knots.most[h])
    if not others:
        return low, min(high, tiers.slowest[c] * knots.most[h])
    for s in range(len(tiers.high)):
        slope = 1 - tiers.slowest[s] / (others * tiers.fastest[c])
        room = tiers.high[s] - tiers.slowest[s] * knots.least[h] / others
        if slope > 0:
            high = min(high, room / slope)
        elif room < 0:
            low = max(low, room / slope) if slope else math.inf
    return low, high


@routine
def _append_corners(
    out: SparseColumns,
    count: int,
    knots: Knots,
    tiers: Tiers,
    shape: tuple[int, int, int, int],
    low: float,
    high: float,
) -> int:
    """Append a resource of tier c with k tasks on the knots g and h, at each extreme of speed and load."""
    c, g, h, k = shape
    for corner in range(4 if tiers.slowest[c] > tiers.fastest[c] else 2):
        load, speed = high if corner & 1 else low, 1 / (tiers.slowest[c] if corner & 2 else tiers.fastest[c])
        mean, lighter, heavier = speed * load / k, knots.weights[g], knots.weights[h]
        if lighter * (1 - WIDENING) <= mean <= heavier * (1 + WIDENING):
            on_h = k * min(max((mean - lighter) / (heavier - lighter), 0.0), 1.0)
            rows = c, len(tiers.low) + g, len(tiers.low) + h
            count = _append(out, count, rows, (speed, k - on_h, on_h), tiers.sign * k * load, k - 1)
    return count


@routine
def _append_task(
    out: SparseColumns,
    count: int,
    c: int,
    row: int,
    weight: float,
    low: float,
    high: float,
    sign: float,
    others: int,
) -> int:
    """Append one task at any load from `low` to `high`.

    The points (load, weight / load) lie within the polygon of the curve's two ends and of the points where
    successive tangents meet.
    """
    if low > high:
        return count
    pieces = min(math.ceil(math.log(high / low) / math.log(_CURVE_RATIO)), _MOST_TANGENTS)
    rows = c, row, row
    count = _append(out, count, rows, (weight / low, 1.0, 0.0), sign * low, others)
    for piece in range(pieces):
        a, b = low * (high / low) ** (piece / pieces), low * (high / low) ** ((piece + 1) / pieces)
        speed, cost = 2 * weight / (a + b), sign * 2 * a * b / (a + b)
        count = _append(out, count, rows, (speed, 1.0, 0.0), cost, others)
    return _append(out, count, rows, (weight / high, 1.0, 0.0), sign * high, others) if pieces else count


@inlined_routine
def _append(
    out: SparseColumns,
    j: int,
    rows: tuple[int, int, int],
    entries: tuple[float, float, float],
    cost: float,
    others: int,
) -> int:
    if j < len(out.costs):
        out.rows[j, 0], out.rows[j, 1], out.rows[j, 2] = rows
        out.entries[j, 0], out.entries[j, 1], out.entries[j, 2] = entries
        out.costs[j], out.labels[j] = cost, others
    return j + 1
