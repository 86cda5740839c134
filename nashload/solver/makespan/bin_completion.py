"""Bin completion: Korf's exact search, which fills one resource at a time, the slowest first.

The room that a filled resource leaves is waste, and all resources together can waste only their capacity less
the total weight. A filling is skipped if a task that is left could join it, or replace one or two lighter
ones. Of all packings, the first in lexicographic order breaks none of these rules, so none is lost.
"""

from fractions import Fraction

import numpy as np

from nashload.game.arrays import Ints
from nashload.game.exact.limbs import to_limbs
from nashload.solver.makespan.bin_completion_kernel import ENDLESS, PACKED, PAUSED, CompletionTree, search
from nashload.solver.makespan.bin_packing import BigInts, BinPacking
from nashload.solver.makespan.greedy import top_up
from nashload.solver.scheduler import Steps

_NANOSECONDS_PER_NODE = 20
_PYTHON_SECONDS_PER_NODE = 8e-6
_FIRST_NODES, _MOST_NODES = 100, 100_000  # Steps grow, so that a small search is not taken for a large one.
_MOST_PYTHON_NODES = 3_200  # The steps up to this one take Python about 0.05 s.
_MOST_TASKS = 50_000  # With more, just setting up in exact integers takes a tenth of a second.
_MOST_CELLS = 4_000_000  # The rows then take up to 128 MB.


def suits_bin_completion(packing: BinPacking) -> bool:
    n, m = packing.n_tasks, packing.n_resources
    return n <= _MOST_TASKS and len(packing.distinct[0]) * min(n, m) <= _MOST_CELLS


def complete_bins(packing: BinPacking, target: Fraction) -> Steps:
    """Meet `target` or refute it."""
    tree = _root(packing, target)
    nodes, outcome = _FIRST_NODES, PAUSED
    yield 300 * packing.n_tasks
    while outcome == PAUSED:
        # Python gets only the first steps, since its time counts against the limit and compiling does not.
        brief = nodes <= _MOST_PYTHON_NODES and not search.worth_compiling(nodes * _PYTHON_SECONDS_PER_NODE)
        outcome = (search.interpreted if brief else search)(tree, nodes)
        if outcome == PACKED:
            packing.offer(top_up(packing, _placed(packing, tree), target), "bin_completion")
        elif outcome != PAUSED:
            packing.refute(target, "bin_completion")
        yield nodes * _NANOSECONDS_PER_NODE
        nodes = min(2 * nodes, _MOST_NODES)


def _resources(packing: BinPacking) -> Ints:
    """Return the resources in the order of filling. No more of them are needed than there are tasks."""
    return packing.classes.order[: packing.n_tasks][::-1]


def _heavy_items(packing: BinPacking, capacities: BigInts) -> tuple[Ints, Ints]:
    """Return `distinct` without the light tasks, for which some resource has room wherever the others are."""
    tasks, counts = packing.distinct
    weights = np.array(packing.weights.at(tasks), dtype=object)
    room_for_last = capacities.sum() - np.cumsum(weights * counts) + weights
    heavy = np.flatnonzero(room_for_last <= len(capacities) * (weights - 1)).max(initial=0) + 1
    return tasks[:heavy], counts[:heavy]


def _root(packing: BinPacking, target: Fraction) -> CompletionTree:
    classes = packing.classes.class_of[_resources(packing)]
    tasks, counts = _heavy_items(packing, packing.capacities(target)[classes])
    capacities = packing.rounded_capacities(target)[classes]
    n_items, n_bins, n_frames = len(tasks), len(classes), packing.n_tasks + len(classes)
    items, weights, left, sums = np.zeros((4, n_bins + 1, n_items + 1), dtype=np.int64)
    items[0, :-1], weights[0, :-1], left[0, :-1] = np.arange(n_items), packing.rounded[tasks], counts
    sums[0] = np.cumsum((weights[0] * left[0])[::-1])[::-1]
    slack = min(sum(capacities.tolist()) - int(sums[0, 0]), ENDLESS)
    exact = [*packing.weights.at(tasks), *packing.capacities(target)] if packing.shift else [0]
    limbs = to_limbs(exact).astype(np.int64)
    return CompletionTree(
        items=items,
        weights=weights,
        left=left,
        sums=sums,
        lengths=np.full(n_bins + 1, n_items),
        slacks=np.full(n_bins, slack),
        classes=classes,
        capacities=capacities,
        starts=np.zeros(n_bins, dtype=np.int64),
        path=np.zeros(n_frames, dtype=np.int64),
        rooms=np.full(n_frames, capacities[0]),
        allowances=np.full(n_frames, slack),
        error=packing.n_tasks + 1 if packing.shift else 0,  # Rounding takes less than 1 from each weight.
        weight_limbs=limbs[:n_items],
        capacity_limbs=limbs[n_items:],
        cursor=np.array([0, 0, -1]),
    )


def _placed(packing: BinPacking, tree: CompletionTree) -> Ints:
    """Return the resources of the heavy tasks, heaviest first."""
    depth, last_bin, _ = tree.cursor
    starts = tree.starts[: last_bin + 1]
    frames = np.delete(np.arange(depth + 1), starts)
    bins = np.searchsorted(starts, frames) - 1
    return _resources(packing)[bins[np.argsort(tree.items[bins, tree.path[frames]], kind="stable")]]
