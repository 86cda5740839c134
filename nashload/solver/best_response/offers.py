"""What a task would pay on many resources of a variant at once, in floats and in vectorised loops.

An offer of infinity stands for a resource that is out of the question.
"""

import numpy as np

from nashload._jit import inlined_routine
from nashload.game.arrays import Floats, Ints
from nashload.solver.best_response.arrays import Placement, VariantArrays, index, unsigned
from nashload.solver.best_response.fenwick import limb_ahead, order_of, sum_ahead_on_all

_INFINITY = int(np.float64(np.inf).view(np.int64))


@inlined_routine
def _bits(value: float) -> int:
    """Positive floats sort as their bits do, and only a minimum of integers is vectorised."""
    return np.float64(value).view(np.int64)  # type: ignore[return-value]


@inlined_routine
def _from_bits(bits: int) -> float:
    return np.int64(bits).view(np.float64)


@inlined_routine
def lowest_of(offers: Floats) -> float:
    lowest = _INFINITY
    for i in range(len(offers)):
        lowest = min(lowest, _bits(offers[i]))
    return _from_bits(lowest)


@inlined_routine
def tighten_floor(variant: VariantArrays, floor: int) -> None:
    """Moves only lower a floor. This sets it to the least load again."""
    lowest = _INFINITY
    for r in range(len(variant.loads)):
        lowest = min(lowest, _bits(variant.loads[r] + variant.barred[floor, r]))
    variant.floors[floor], variant.floor_is_tight[floor] = _from_bits(lowest), True


@inlined_routine
def shared_offers_on_all(placement: Placement, variant: VariantArrays, task: int, barred: Floats) -> float:
    """Fill every resource's offer under sharing or tolls, and return the lowest.

    The task's own resource is not left out, because joining it a second time never tempts it.
    """
    offers, loads, slopes, lowest = variant.offers, variant.loads, variant.slopes, _INFINITY
    if variant.unrelated:
        for r in range(len(offers)):
            offer = loads[r] + slopes[r] * placement.sizes[unsigned(task * len(offers) + r)] + barred[r]
            offers[r], lowest = offer, min(lowest, _bits(offer))
    else:
        size = placement.sizes[task]
        for r in range(len(offers)):
            offer = loads[r] + slopes[r] * size + barred[r]
            offers[r], lowest = offer, min(lowest, _bits(offer))
    return _from_bits(lowest)


@inlined_routine
def shared_offers_on(placement: Placement, variant: VariantArrays, task: int, candidates: Ints) -> None:
    """Fill the offers of some resources under sharing or tolls."""
    row, stride = (task * len(variant.loads), 1) if variant.unrelated else (task, 0)
    for i in range(len(candidates)):
        size, r = placement.sizes[unsigned(row + stride * candidates[i])], unsigned(candidates[i])
        variant.offers[i] = variant.loads[r] + variant.slopes[r] * size


@inlined_routine
def ordered_offers_on_all(placement: Placement, variant: VariantArrays, task: int, barred: Floats) -> float:
    """Fill the other resources' offers, where all have a common order. Return what the task pays now."""
    running, offers, source = variant.running_order, variant.offers, index(placement.where[task])
    ahead, slopes = running.ahead, variant.slopes
    size = 0.0 if variant.unrelated else placement.sizes[task]
    for k in range(running.tree.shape[1]):
        sum_ahead_on_all(running, index(running.ranks[task, 0]), k)
        if k < running.n_limbs:
            value, own = placement.limbs.values[k], 0.0 if k else size
            for r in range(len(offers)):
                offers[r] = slopes[r] * (unsigned(ahead[r]) * value + own) + (offers[r] if k else barred[r])
        else:
            ahead[max(source, 0)] += source >= 0  # The task is not behind itself.
            for r in range(len(offers)):
                offers[r] += slopes[r] * (np.int32(variant.counts[r] - ahead[r]) * size)
    for r in range(len(offers) if variant.unrelated else 0):
        offers[r] += placement.sizes[unsigned(task * len(offers) + r)]
    if source < 0:
        return np.inf
    now, offers[source] = offers[source], np.inf
    return now


@inlined_routine
def ordered_offer(
    placement: Placement, variant: VariantArrays, resource: int, rank: int, is_here: bool
) -> float:
    """Return what the task with some rank in a resource's order would pay there."""
    running, total, size = variant.running_order, 0.0, 0.0
    for k in range(running.tree.shape[1]):
        ahead = limb_ahead(running, placement.where, resource, rank, k)
        if k < running.n_limbs:
            size += running.sizes[order_of(running, resource), k, rank] * placement.limbs.values[k]
            total += ahead * placement.limbs.values[k]
        else:
            total += (variant.counts[resource] - ahead - is_here) * size
    return variant.slopes[resource] * (total + size)
