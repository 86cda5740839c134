"""A lower bound on sign · cost over a box, which also cuts away the part of the box that costs too much."""

import math

import numpy as np

from nashload._jit import routine
from nashload.game.arrays import Floats
from nashload.solver.nash.intervals.propagation import (
    COUNT_SLOPE,
    FEWEST,
    HIGH,
    LOW,
    MOST,
    SLOPE,
    Frame,
    at_least,
    at_most,
)


@routine
def price(box: Floats, scratch: Floats, delays: Floats, limits: Floats, cutoff: float, frame: Frame) -> float:
    """Return the bound. The slopes left in `scratch` are positive where a lower value is the cheaper.

    The cost is bounded by a linear function of the weights and counts, and prices take care of their sums.
    """
    if frame.largest:
        return _price_makespan(box, scratch, delays, limits, frame)
    if frame.by_count:
        bound = _linearise_sum(box, scratch, delays, frame)
        bound += _cheapest(box, scratch, COUNT_SLOPE, FEWEST, MOST, frame.n_tasks)
    else:
        bound = _linearise_weighted(box, scratch, delays, frame)
    bound += _cheapest(box, scratch, SLOPE, LOW, HIGH, frame.total)
    bound -= frame.tolerance * _magnitude(box, delays, frame)
    spare = cutoff - bound
    if spare < 0:
        return bound
    for r in range(len(delays)):
        slope = scratch[SLOPE, r]
        if slope > 0:
            box[HIGH, r] = min(box[HIGH, r], at_most(box[LOW, r] + spare / slope, frame))
        elif slope < 0:
            box[LOW, r] = max(box[LOW, r], at_least(box[HIGH, r] + spare / slope, frame))
        slope = scratch[COUNT_SLOPE, r]
        if slope > 0:
            box[MOST, r] = min(box[MOST, r], box[FEWEST, r] + np.floor(spare / slope))
        elif slope < 0:
            box[FEWEST, r] = max(box[FEWEST, r], box[MOST, r] + np.ceil(spare / slope))
    return bound


@routine
def _magnitude(box: Floats, delays: Floats, frame: Frame) -> float:
    """Return the size of the bound's terms, so that `tolerance` times it covers their rounding.

    The bound is made of three sums of at most m + 1 terms. No term exceeds 2 · slope · total, or load · n,
    so together they are at most five times this size. Each passes through at most m + 6 roundings, and
    5(m + 6) is less than the 8(m + 16) of the tolerance.
    """
    load = slope = 0.0
    for r in range(len(delays)):
        load = max(load, delays[r] * box[HIGH, r])
        slope = max(slope, delays[r] * (box[FEWEST, r] if frame.by_count else box[HIGH, r]))
    return len(delays) * (slope * frame.total + load * frame.n_tasks)


@routine
def _linearise_sum(box: Floats, scratch: Floats, delays: Floats, frame: Frame) -> float:
    """Use k·W = k₀·W + (k − k₀)·W, with k₀ the fewest tasks, and W at its limit in the second term."""
    constant = 0.0
    for r in range(len(delays)):
        load = frame.sign * delays[r] * box[LOW if frame.sign > 0 else HIGH, r]
        scratch[SLOPE, r] = frame.sign * delays[r] * box[FEWEST, r]
        scratch[COUNT_SLOPE, r] = load
        constant -= load * box[FEWEST, r]
    return constant


@routine
def _linearise_weighted(box: Floats, scratch: Floats, delays: Floats, frame: Frame) -> float:
    """Bound W² from above by its chord, or from below by its tangent where the loads are most even."""
    level = _water_level(box, delays, frame.total) if frame.sign > 0 else 0.0
    constant = 0.0
    for r in range(len(delays)):
        low, high = box[LOW, r], box[HIGH, r]
        if frame.sign > 0:
            low = high = min(max(level / delays[r], low), high)
        scratch[SLOPE, r] = frame.sign * delays[r] * (low + high)
        constant -= frame.sign * delays[r] * low * high
    return constant


@routine
def _water_level(box: Floats, delays: Floats, total: float) -> float:
    """Return the load at which the box holds `total`, if every resource is as near to it as it may be."""
    level, filled, next_level, next_filled = 0.0, 0.0, math.inf, math.inf
    for corner in range(2 * len(delays)):
        load = delays[corner >> 1] * box[HIGH if corner & 1 else LOW, corner >> 1]
        if level < load < next_level:
            held = 0.0
            for r in range(len(delays)):
                held += min(max(load / delays[r], box[LOW, r]), box[HIGH, r])
            if held <= total:
                level, filled = load, held
            else:
                next_level, next_filled = load, held
    if next_level == math.inf:
        return level
    if level == 0:
        for r in range(len(delays)):
            filled += box[LOW, r]
    return level + (next_level - level) * (total - filled) / max(next_filled - filled, 1e-300)


@routine
def _cheapest(box: Floats, scratch: Floats, slopes: int, low: int, high: int, total: float) -> float:
    """Return the least Σ slope·x with Σ x = `total` in the box, and take the price off the slopes."""
    m = box.shape[1]
    below, above, highest = -math.inf, math.inf, -math.inf
    for r in range(m):
        slope = scratch[slopes, r]
        highest = max(highest, slope)
        if below < slope < above:
            held = 0.0
            for s in range(m):
                held += box[high if scratch[slopes, s] <= slope else low, s]
            below, above = (below, slope) if held >= total else (slope, above)
    unit_price = min(above, highest)
    least = unit_price * total
    for r in range(m):
        scratch[slopes, r] -= unit_price
        least += scratch[slopes, r] * box[low if scratch[slopes, r] > 0 else high, r]
    return least


@routine
def _price_makespan(box: Floats, scratch: Floats, delays: Floats, limits: Floats, frame: Frame) -> float:
    """`limits` are the weights that every resource must stay within, or that some resource must reach."""
    load = 0.0
    candidates = last = 0
    for r in range(len(delays)):
        if frame.sign > 0:
            box[HIGH, r] = min(box[HIGH, r], limits[r])
            load = max(load, delays[r] * box[LOW, r])
        elif box[HIGH, r] >= limits[r]:
            candidates += 1
            if delays[r] * box[HIGH, r] > load:
                load, last = delays[r] * box[HIGH, r], r
        scratch[SLOPE, r] = 0.0
    if frame.sign > 0:
        return load * (1 - frame.tolerance)
    if candidates == 1:
        box[LOW, last] = max(box[LOW, last], limits[last])
    scratch[SLOPE, last] = -1.0
    return -load * (1 + frame.tolerance) if candidates else math.inf
