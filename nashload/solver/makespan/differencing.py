"""Re-splitting the tasks of two resources as evenly as can be, in exact integers and with no compiling.

Karmarkar and Karp's differencing cuts the tasks down to a few numbers, and Horowitz and Sahni's meeting in
the middle splits those exactly.
"""

import heapq
import operator
import random
from bisect import insort

import numpy as np
from numpy.typing import NDArray

from nashload.game.arrays import Ints
from nashload.solver.makespan.bin_packing import BinPacking
from nashload.solver.scheduler import Steps
from nashload.solver.subset_sums import subset_sums

_EXACT_NUMBERS = 21  # One keeps its side, so each half has 1,024 sums: about the cost of calling NumPy.
_MOST_TASKS = 4096  # Differencing so many takes a few milliseconds, and cancels about 50 bits.


def resplit(packing: BinPacking, patience: int, seed: int = 0) -> Steps:
    """Lower the fullest resource of the incumbent, until `patience` partners in a row fail to help."""
    m, weights, generator = packing.n_resources, packing.weights, random.Random(seed)
    assignment = packing.incumbent.solution.copy()
    by_resource = np.argsort(assignment.astype(np.min_scalar_type(m)), kind="stable")
    starts = [0, *np.cumsum(np.bincount(assignment, minlength=m)).tolist()]
    yield packing.overhead
    changed: dict[int, Ints] = {}
    totals, rates = weights.sum_by(assignment, m), packing.rates[packing.classes.class_of].tolist()
    yield packing.overhead
    loads = sorted(zip(map(operator.mul, totals, rates), range(m), strict=True))
    failures = unoffered = 0
    yield packing.overhead
    while failures < patience:
        # The emptiest resources are tried first, and then any.
        rank = failures % (m - 1) if failures < 4 else generator.randrange(m - 1)
        (highest, a), (_, b) = loads[-1], loads[rank]
        tasks = np.concatenate([changed.get(r, by_resource[starts[r] : starts[r + 1]]) for r in (a, b)])
        # Differencing cancels equal weights, which may be a mistake, so a few tasks get their turn too.
        count = min(len(tasks), _MOST_TASKS if failures % 2 else _EXACT_NUMBERS - 1 + failures * 4)
        free = tasks[generator.sample(range(len(tasks)), count)]
        numbers = np.array(weights.at(free), dtype=object)
        both, kept = totals[a] + totals[b], totals[a] - numbers[assignment[free] == a].sum()
        share = both * rates[b] // (rates[a] + rates[b])
        share += (share + 1) * rates[a] < (both - share) * rates[b]
        chosen = nearest_subset(numbers.tolist(), share - kept)
        total = kept + numbers[chosen].sum()
        failures += 1
        if max(total * rates[a], (both - total) * rates[b]) < highest:
            assignment[free] = np.where(chosen, a, b)
            del loads[-1], loads[rank]
            for r, new_total in (a, total), (b, both - total):
                totals[r], changed[r] = new_total, tasks[assignment[tasks] == r]
                insort(loads, (new_total * rates[r], r))
            failures = 0
        work = 100_000 + 2_000 * count + 10 * len(tasks)
        unoffered += work
        if failures == patience or (not failures and unoffered > 3 * packing.overhead):
            packing.offer(assignment, "differencing")
            unoffered = 0
        yield work


def nearest_subset(numbers: list[int], goal: int) -> NDArray[np.bool_]:
    """Mark some numbers whose sum is near `goal`. For a few numbers it is the nearest."""
    # With one more number, the goal becomes an even split.
    offset = sum(numbers) - 2 * goal
    heap = [(-number, index) for index, number in enumerate([*numbers, abs(offset)])]
    heapq.heapify(heap)
    opposed = []
    while len(heap) > _EXACT_NUMBERS:
        larger, index = heapq.heappop(heap)
        opposed.append((index, heapq.heapreplace(heap, (larger - heap[0][0], index))[1]))
    sides = [False] * (len(numbers) + 1)
    mask = _evenest_split([-number for number, _ in heap])
    for bit, (_, index) in enumerate(heap):
        sides[index] = bool(mask >> bit & 1)
    for index, other in reversed(opposed):
        sides[other] = not sides[index]
    return np.array(sides[:-1]) == (sides[-1] == (offset >= 0))


def _evenest_split(numbers: list[int]) -> int:
    """Return the bit mask of the side without the last number."""
    shift = max(0, sum(numbers).bit_length() - 61)
    doubled = np.array([number >> shift for number in numbers], dtype=np.int64) * 2
    half = (len(numbers) - 1) // 2
    low, high = subset_sums(doubled[:half], np.int64), subset_sums(doubled[half:-1], np.int64)
    ranked, wanted = np.sort(high), doubled.sum() // 2 - low
    above = np.searchsorted(ranked, wanted)
    near = ranked[np.stack([np.maximum(above - 1, 0), np.minimum(above, len(ranked) - 1)])]
    side, best = divmod(int(np.abs(near - wanted).argmin()), len(low))
    return best | int((high == near[side, best]).argmax()) << half
