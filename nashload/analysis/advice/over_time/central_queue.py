"""A quick model of one lane: tasks are served in order of arrival, each where it would finish first.

That is what selfish tasks do under first-come. The search for lanes asks for thousands of such sums, and in
Python this loop gives them many times faster than a replay can.
"""

from collections import Counter
from heapq import heapreplace
from typing import Any

import numpy as np

from nashload._jit import kernel
from nashload.game.arrays import Floats

_MOST_SPEEDS = 4  # Each costs a step for each task, so a lane with more is modelled by groups of like speeds.
_TASK_SECONDS, _COMPILE_SECONDS = 3e-7, 5


def latency_sums(
    arrivals: Floats, weights: Floats, middle: int, speeds: tuple[float, ...]
) -> tuple[float, ...]:
    """Sum the latencies of all tasks, of the first `middle`, and of the others if they are served alone.

    The arrivals and the speeds ascend.
    """
    groups = Counter(speeds)
    if len(groups) > _MOST_SPEEDS:
        borders = np.searchsorted(speeds, np.geomspace(speeds[0], speeds[-1], _MOST_SPEEDS + 1)[1:-1])
        groups = Counter({float(part.mean()): len(part) for part in np.split(speeds, borders) if len(part)})
    arrays = arrivals, weights, 1 / np.array(list(groups)), np.array(list(groups.values()))
    if _sums.worth_compiling(1.5 * _TASK_SECONDS * len(weights), _COMPILE_SECONDS):
        return _sums(middle, *arrays)
    return _sums.interpreted(middle, *(array.tolist() for array in arrays))


@kernel
def _sums(middle: int, arrivals: Any, weights: Any, delays: Any, counts: Any) -> tuple[float, float, float]:
    """The resources of one delay are a heap of the moments at which they fall free."""
    sums = [0.0, 0.0, 0.0]
    groups = [([0.0] * counts[group], delays[group]) for group in range(len(counts))]
    for part, (start, end) in enumerate([(0, middle), (middle, len(weights)), (middle, len(weights))]):
        if part == 2:  # The later tasks are served again, on empty resources.
            groups = [([0.0] * counts[group], delays[group]) for group in range(len(counts))]
        (first, first_delay), others, total = groups[0], groups[1:], 0.0
        for arrival, weight in zip(arrivals[start:end], weights[start:end]):  # noqa: B905 (Numba has no strict)
            chosen, free = first, first[0]
            finish = (free if free > arrival else arrival) + weight * first_delay
            for heap, delay in others:
                free = heap[0]
                offer = (free if free > arrival else arrival) + weight * delay
                if offer < finish:
                    chosen, finish = heap, offer
            heapreplace(chosen, finish)
            total += finish - arrival
        sums[part] = total
    return sums[0] + sums[1], sums[0], sums[2]
