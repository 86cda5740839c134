"""Bounds from counting and weighing the k heaviest tasks, for every k.

On identical resources they include the bounds of Dell'Amico and Martello and their lifting by Haouari,
Gharbi and Jemmali.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nashload.solver.makespan.bin_packing import BigInts, BinPacking
from nashload.solver.makespan.bisection import lift_bound
from nashload.solver.scheduler import Steps

_MOST_CELLS = 8_000  # Pairs of a delay class and a value of k. So many keep a test near a millisecond.
_MOST_BIG_INTS = 5_000  # Beyond 64 bits, only so many of the heaviest tasks are counted, for the same reason.


def counting_bounds(packing: BinPacking) -> Steps:
    """Raise the bound to a target that `_may_fit` cannot refute."""
    incumbent, weights, tasks = packing.incumbent, packing.weights, packing.heaviest_first
    heavy = weights.ints[tasks] if weights.narrow else np.array(weights.at(tasks[:_MOST_BIG_INTS]), object)
    sums = np.concatenate([[0], np.cumsum(heavy)])
    incumbent.tighten(packing.load(0, int(heavy[0])))
    yield packing.overhead
    yield from lift_bound(packing, lambda target: not _may_fit(packing, sums, packing.capacities(target)))


def _may_fit(packing: BinPacking, sums: NDArray[Any], capacities: BigInts) -> bool:
    """Test some necessary conditions. ``sums[k]`` is the weight of the k heaviest tasks."""
    sizes, total = packing.classes.sizes, packing.weights.total
    if (capacities * sizes).sum() < total:
        return False
    # The k heaviest tasks use at most the k fastest resources.
    fastest = np.cumsum(np.repeat(capacities, np.minimum(sizes, len(sums)))[: len(sums) - 1])
    if (sums[1 : len(fastest) + 1] > fastest).any():
        return False
    k = _values_of_k(sums, _MOST_CELLS // len(sizes) + 1)
    return bool((_most_held(sums, k[:, None], capacities, sizes).sum(axis=1) >= k).all())


def _values_of_k(sums: NDArray[Any], most: int) -> NDArray[np.int64]:
    """Return every k if there are few. Otherwise half are spread out, and half lie before steep drops."""
    n = len(sums) - 1
    if n <= most:
        return np.arange(1, n + 1)
    spread = np.geomspace(n, 1, most // 2 + 1).round().astype(np.int64)
    drops = np.flatnonzero(np.diff(sums, 2) < -(np.diff(sums[1:]) >> 4))[: most // 2] + 1
    return np.concatenate([spread, drops])


def _most_held(sums: NDArray[Any], k: Any, capacities: BigInts, sizes: Any) -> NDArray[np.int64]:
    """Bound how many of the k heaviest tasks each class holds, with a row for each k.

    A class holds the most if it takes the lightest of them. Their weight must fit the class as a whole. And
    if it holds q - 1 for each resource and j more, then its j fullest resources hold at least j·q.
    """
    whole = np.minimum(capacities * sizes, sums[-1]).astype(sums.dtype)
    each = np.minimum(capacities, sums[-1]).astype(sums.dtype)
    by_weight = k - np.searchsorted(sums, sums[k] - whole)
    q, more = by_weight // sizes + 1, by_weight % sizes
    j = np.zeros_like(more)
    for bit in reversed(range(int(more.max()).bit_length())):
        larger = np.minimum(j + (1 << bit), more)
        lightest = sums[k] - sums[k - larger * q]
        j = np.where(-(-lightest // np.maximum(larger, 1)) <= each, larger, j)
    return by_weight - more + j
