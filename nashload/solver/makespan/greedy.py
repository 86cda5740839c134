"""First assignments: next fit, which needs no sorting, and worst fit decreasing."""

import heapq
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nashload._jit import kernel
from nashload.game.arrays import Ints
from nashload.solver.makespan.bin_packing import BinPacking
from nashload.solver.scheduler import Steps

_PYTHON_SECONDS_PER_RUN = 5e-6
_RUNS_PER_STEP = 10_000  # They take Python under a tenth of a second.


def next_fit(packing: BinPacking) -> None:
    """Cut the tasks, in their own order, into one block for each resource, in proportion to the speeds."""
    ends = np.cumsum(packing.rounded)
    speeds = (packing.rates[0] / packing.rates).astype(np.float64)[packing.classes.class_of]
    cuts = np.searchsorted(ends, np.cumsum(speeds[:-1]) / speeds.sum() * ends[-1], side="right")
    sizes = np.diff(cuts, prepend=0, append=packing.n_tasks)
    packing.offer(np.repeat(np.arange(packing.n_resources), sizes), "greedy")


def worst_fit(packing: BinPacking, target: Fraction) -> Steps:
    """Give each task, heaviest first, to the resource with the most room under `target`.

    On identical resources this is the rule "longest processing time first". Light tasks go in runs, so the
    work is about m·log(n/m) runs rather than n tasks.
    """
    n, m, tasks = packing.n_tasks, packing.n_resources, packing.heaviest_first
    sums = np.concatenate([[0], np.cumsum(packing.rounded[tasks])])
    rooms = packing.rounded_capacities(target)[packing.classes.class_of]
    runs = min(n, 4 * m * (n // m).bit_length())
    place = (
        _place_runs
        if _place_runs.worth_compiling(runs * _PYTHON_SECONDS_PER_RUN)
        else _place_runs.interpreted
    )
    resources, placed = np.empty(n, dtype=np.int64), 0
    while placed < n:
        yield packing.overhead
        placed = place(sums, rooms, resources, placed, max(_RUNS_PER_STEP, m))
    yield 1000 * runs
    packing.offer(packing.assignment(resources), "greedy")
    yield packing.overhead


def top_up(packing: BinPacking, placed: Ints, target: Fraction) -> Ints:
    """Given the resources of the heaviest tasks, add the others by worst fit in exact integers."""
    weights = np.array([0, *packing.weights.at(packing.heaviest_first)], dtype=object)
    rooms = packing.capacities(target)[packing.classes.class_of]
    np.subtract.at(rooms, placed, weights[1 : len(placed) + 1])
    resources = np.resize(placed, packing.n_tasks)
    _place_runs.interpreted(np.cumsum(weights), rooms, resources, len(placed), packing.n_tasks)
    return packing.assignment(resources)


@kernel
def _place_runs(sums: Ints, rooms: NDArray[Any], resources: Ints, first: int, runs: int) -> int:
    """Place up to `runs` runs of tasks from position `first` on, and return the next position."""
    roomiest = [(-rooms[resource], resource) for resource in range(len(rooms))]
    heapq.heapify(roomiest)
    while runs and first < len(resources):
        resource = roomiest[0][1]
        # A run fills at most a quarter of the room, which leaves enough lighter tasks to even things out.
        last, length = first + 1, 1
        while last + length < len(sums) and sums[last + length] - sums[first] <= max(rooms[resource] // 4, 0):
            last, length = last + length, 2 * length
        resources[first:last] = resource
        rooms[resource] -= sums[last] - sums[first]
        heapq.heapreplace(roomiest, (-rooms[resource], resource))
        first, runs = last, runs - 1
    return first
