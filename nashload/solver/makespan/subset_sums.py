"""Subset-sum lifting: a resource can use no more of its capacity than some set of the tasks weighs.

This bound matters where the weights are few but long, so that the linear program has to round them.
"""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from nashload.game.arrays import Ints
from nashload.solver.makespan.bin_packing import BinPacking
from nashload.solver.makespan.bisection import lift_bound
from nashload.solver.scheduler import Steps

_MOST_BITS = 16  # With 2**16 look-ups, one test of a target takes about a millisecond.


def subset_sums(weights: Iterable[int], counts: Iterable[int]) -> Ints:
    """Return the weight of each subset. The first weight's count is the lowest digit of a subset's index."""
    sums = np.zeros(1, dtype=np.int64)
    for weight, count in zip(weights, counts, strict=False):
        sums = (np.arange(count + 1)[:, None] * weight + sums).ravel()
    return sums


def subset_sum_bound(packing: BinPacking) -> Steps:
    """Raise the bound by meeting in the middle, if each half of the weights has few enough subsets."""
    tasks, counts = packing.distinct
    bits, sizes = np.cumsum(np.log2(counts + 1)), packing.classes.sizes
    half = np.searchsorted(bits, _MOST_BITS - np.log2(len(sizes)), side="right")
    if np.log2(counts[half:] + 1).sum() > _MOST_BITS + 4:  # This half is only searched, so it may be larger.
        return
    weights = packing.rounded[tasks]
    first = np.sort(subset_sums(weights[:half], counts[:half]))
    second = np.sort(subset_sums(weights[half:], counts[half:]))

    def refutes(target: Fraction) -> bool:
        rooms = packing.rounded_capacities(target)[:, None] - first
        sums = first + second[np.searchsorted(second, rooms, side="right") - 1]
        usable = sums.max(axis=1, where=rooms >= 0, initial=0)
        return bool(usable.astype(object) @ sizes < int(weights @ counts))

    yield 20 * len(second)
    for work in lift_bound(packing, refutes, grid=1 << packing.shift):
        yield work + 20 * len(first) * len(sizes)
