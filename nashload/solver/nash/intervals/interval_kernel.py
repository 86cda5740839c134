"""Depth-first branch and bound over boxes.

It halves the intervals of counts and weights, which fix the cost, until they are narrow. Only then does it
look for tasks to fit them. It places the light tasks that some resource is barred from, and then fills one
resource at a time, the one with the fewest choices first.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nashload._jit import kernel, routine
from nashload.game.arrays import Floats, Ints
from nashload.solver.nash.intervals.linear_bound import price
from nashload.solver.nash.intervals.propagation import (
    COUNT_BELOW,
    COUNT_SLOPE,
    END,
    FEWEST,
    FIRST,
    FIRST_CLASS,
    FREE,
    HELD,
    HIGH,
    LIGHTEST,
    LOW,
    MOST,
    PLACED,
    SLOPE,
    WEIGHT,
    WEIGHT_BELOW,
    Frame,
    add_up,
    can_share,
    fit_tasks,
    keep_content,
    last_below,
    order_twins,
    snap_to_sums,
    weight_of_lightest,
)

DONE, PAUSED, LEAF, FULL = range(4)
"""Why the search returned. FULL asks for a deeper stack."""

FILLING, OPEN_TASKS, TAKEN, PACKING_ROOT = range(4)
"""A node's marks: the resource being filled, how many of the lightest free tasks it may still take, the
length of the trail, and the depth at which the box became narrow. A resource or a depth of -1 is none."""

DEPTH, TRAIL, NODES, DEADLINE = range(4)
"""The entries of `Tree.cursor`. A packing that reaches the DEADLINE, counted in nodes, is given up."""

CUTOFF, GIVEN_UP = range(2)
"""The entries of `Tree.costs`: the greatest sign · cost that is wanted, and the least bound given up on."""

# These steer the search, and were chosen by trial. No result depends on them.
_WORTH_REPEATING = 0.8  # the rules run again if they shrank the box below this part
_GRAIN = 1 / 64  # an interval of weight is narrow at this part of the mean task
_COUNT_PRIORITY = 1.5  # in mean tasks, what one step of a count is worth beside an interval of weight
_FEW_CHOICES = 3.0  # a resource is filled before the box is narrow, if the logarithm of its choices is less


class Tree(NamedTuple):
    delays: Floats
    speeds: Floats
    delay_class: Ints
    limits: Floats  # for the makespan, the cutoff as a weight for each resource
    sums: NDArray[np.bool_]
    pool: Floats
    scratch: Floats
    order: Ints
    cursor: Ints
    costs: Floats
    # The stack of open nodes.
    boxes: Floats
    marks: Ints
    bounds: Floats
    trail: Ints  # rows of (class, resource, how many tasks) on the way to the current node


@kernel
def search_boxes(tree: Tree, frame: Frame, patience: int, until: int) -> int:
    """Go on until all tasks are placed within the cutoff, or the number of nodes reaches `until`."""
    boxes, marks, bounds, cursor, pool = tree.boxes, tree.marks, tree.bounds, tree.cursor, tree.pool
    while cursor[NODES] < until:
        depth = cursor[DEPTH]
        if depth < 0:
            return DONE
        if depth + 1 == len(boxes):
            return FULL
        cursor[NODES] += 1
        root = marks[depth, PACKING_ROOT]
        if root >= 0 and cursor[NODES] > cursor[DEADLINE]:
            tree.costs[GIVEN_UP] = min(tree.costs[GIVEN_UP], bounds[root])
            cursor[DEPTH] = root - 1
            continue
        while cursor[TRAIL] > marks[depth, TAKEN]:
            cursor[TRAIL] -= 1
            _change_pool(pool, tree.trail[cursor[TRAIL], 0], tree.trail[cursor[TRAIL], 2])
        if bounds[depth] > tree.costs[CUTOFF] or not _narrow(tree, frame, depth):
            cursor[DEPTH] -= 1
            continue
        if not pool[COUNT_BELOW, -1]:
            cursor[DEPTH] -= 1
            return LEAF
        _branch(tree, frame, depth, patience)
        cursor[DEPTH] += 1
    return PAUSED


@routine
def _change_pool(pool: Floats, c: int, amount: int) -> None:
    pool[FREE, c] += amount
    for later in range(c + 1, pool.shape[1]):
        pool[COUNT_BELOW, later] += amount
        pool[WEIGHT_BELOW, later] = (
            pool[WEIGHT_BELOW, later - 1] + pool[FREE, later - 1] * pool[WEIGHT, later - 1]
        )


@routine
def _narrow(tree: Tree, frame: Frame, depth: int) -> bool:
    """Apply all the rules for as long as they gain much; False if the box holds nothing that is wanted."""
    box, scratch, pool, cutoff = tree.boxes[depth], tree.scratch, tree.pool, tree.costs[CUTOFF]
    m = box.shape[1]
    for r in range(m):
        scratch[FIRST, r] = pool[COUNT_BELOW, int(box[FIRST_CLASS, r])]
        scratch[END, r] = pool[COUNT_BELOW, -1]
    if tree.marks[depth, FILLING] >= 0:
        scratch[END, tree.marks[depth, FILLING]] = tree.marks[depth, OPEN_TASKS]
    width = math.inf
    while True:
        order_twins(box, tree.delay_class, frame.by_count)
        if not (
            add_up(box, FEWEST, MOST, frame.n_tasks, 0.0)
            and add_up(box, LOW, HIGH, frame.total, 0.0 if frame.whole else frame.slack)
            and fit_tasks(box, scratch, pool, frame)
        ):
            return False
        snap_to_sums(box, scratch, pool, tree.sums)
        keep_content(box, scratch, pool, tree.delays, tree.speeds, frame)
        bound = price(box, scratch, tree.delays, tree.limits, cutoff, frame)
        tree.bounds[depth] = max(tree.bounds[depth], bound)
        if bound > cutoff:
            return False
        before, width = width, 0.0
        for r in range(m):
            if box[LOW, r] > box[HIGH, r] or box[FEWEST, r] > box[MOST, r]:
                return False
            width += (
                box[HIGH, r] - box[LOW, r] + (box[MOST, r] - box[FEWEST, r]) * frame.total / frame.n_tasks
            )
        if width >= _WORTH_REPEATING * before:
            return fit_tasks(box, scratch, pool, frame) and can_share(box, scratch, pool, tree.order, frame)


@routine
def _branch(tree: Tree, frame: Frame, depth: int, patience: int) -> None:
    """Split the node in two: the more promising goes one deeper, and the other takes its place."""
    box, marks = tree.boxes[depth], tree.marks
    filling = marks[depth, FILLING]
    if filling < 0 or box[MOST, filling] == box[HELD, filling]:
        filling, choices = _easiest(box, tree.scratch, tree.pool, frame)
        if marks[depth, PACKING_ROOT] < 0:
            low, high, r = _widest(box, frame)
            if r < 0:
                marks[depth, PACKING_ROOT] = depth
                tree.cursor[DEADLINE] = tree.cursor[NODES] + patience
            elif low == FEWEST or choices >= _FEW_CHOICES:
                marks[depth, FILLING] = -1
                _halve(tree, frame, depth, low, high, r)
                return
        host = _host_of_lightest(box, tree.scratch)
        if host >= 0:
            _take_or_bar(tree, depth, host)
            return
        marks[depth, FILLING] = filling
    _take_or_leave(tree, frame, depth, filling)


@routine
def _host_of_lightest(box: Floats, scratch: Floats) -> int:
    """Return the slowest unfilled resource that is open to the lightest free task, or -1 if all or none are.

    Whether the light tasks find a place decides most packings, and filling by weight would ask that last.
    """
    host, barred = -1, 0
    for r in range(box.shape[1]):
        if box[MOST, r] > box[HELD, r]:
            if scratch[FIRST, r] > 0:
                barred += 1
            else:
                host = r
    return host if barred else -1


@routine
def _copy_node(tree: Tree, depth: int) -> None:
    boxes, marks = tree.boxes, tree.marks
    for row in range(boxes.shape[1]):
        for r in range(boxes.shape[2]):
            boxes[depth + 1, row, r] = boxes[depth, row, r]
    for mark in range(marks.shape[1]):
        marks[depth + 1, mark] = marks[depth, mark]
    tree.bounds[depth + 1] = tree.bounds[depth]


@routine
def _halve(tree: Tree, frame: Frame, depth: int, low: int, high: int, r: int) -> None:
    _copy_node(tree, depth)
    box, child = tree.boxes[depth], tree.boxes[depth + 1]
    middle = (box[low, r] + box[high, r]) / 2
    step = 1.0 if frame.whole or low == FEWEST else 0.0
    middle = np.floor(middle) if step else middle
    if tree.scratch[SLOPE if low == LOW else COUNT_SLOPE, r] >= 0:
        child[high, r], box[low, r] = middle, middle + step
    else:
        box[high, r], child[low, r] = middle, middle + step


@routine
def _widest(box: Floats, frame: Frame) -> tuple[int, int, int]:
    """Return the rows and the resource of the interval to halve; the resource is -1 if all are narrow."""
    mean_weight = frame.total / frame.n_tasks
    low, high, chosen, widest = LOW, HIGH, -1, max(mean_weight * _GRAIN, 4 * frame.slack)
    for r in range(box.shape[1]):
        if box[HIGH, r] - box[LOW, r] > widest:
            low, high, chosen, widest = LOW, HIGH, r, box[HIGH, r] - box[LOW, r]
        counts = (box[MOST, r] - box[FEWEST, r]) * mean_weight * _COUNT_PRIORITY
        if frame.by_count and counts > widest:
            low, high, chosen, widest = FEWEST, MOST, r, counts
    return low, high, chosen


@routine
def _easiest(box: Floats, scratch: Floats, pool: Floats, frame: Frame) -> tuple[int, float]:
    """Return the unfilled resource with the fewest sets of tasks to choose from, and about its logarithm."""
    easiest, fewest = -1, math.inf
    for r in range(box.shape[1]):
        count, first, end = box[MOST, r] - box[HELD, r], scratch[FIRST, r], scratch[END, r]
        if not count:
            continue
        count = min(count, max(box[FEWEST, r] - box[HELD, r], np.ceil((end - first) / 2)))
        sets = math.lgamma(end - first + 1) - math.lgamma(count + 1) - math.lgamma(end - first - count + 1)
        least = weight_of_lightest(pool, first + count) - weight_of_lightest(pool, first)
        greatest = weight_of_lightest(pool, end) - weight_of_lightest(pool, end - count)
        grain = frame.total / frame.n_tasks * _GRAIN
        if box[FEWEST, r] == box[MOST, r]:
            # Sums thin out toward either end of their range.
            edge = min(box[HIGH, r] - box[PLACED, r] - least, greatest + box[PLACED, r] - box[LOW, r])
            share = min(1.0, 2 * (max(edge, 0.0) + grain) / (greatest - least + grain))
            sets *= math.sqrt(share)
        if sets < fewest:
            easiest, fewest = r, sets
    return easiest, fewest


@routine
def _take_or_leave(tree: Tree, frame: Frame, depth: int, r: int) -> None:
    """Resource r takes at least half of what it can of the heaviest class that is open to it, or less."""
    _copy_node(tree, depth)
    child, marks, pool = tree.boxes[depth + 1], tree.marks, tree.pool
    end = tree.scratch[END, r]
    c = last_below(pool, COUNT_BELOW, end - 1)
    lighter = pool[COUNT_BELOW, c]
    fitting = np.floor((child[HIGH, r] - child[PLACED, r] + 2 * frame.slack) / pool[WEIGHT, c])
    most = max(1.0, min(end - lighter, child[MOST, r] - child[HELD, r], fitting))
    amount = np.ceil(most / 2)
    marks[depth, OPEN_TASKS] = int(lighter + amount - 1)
    marks[depth + 1, OPEN_TASKS] = int(lighter + most - amount)
    _take(tree, depth + 1, c, r, amount)


@routine
def _take_or_bar(tree: Tree, depth: int, r: int) -> None:
    """Resource r takes one task of the lightest free class, or no more of that class."""
    tree.marks[depth, FILLING] = -1
    _copy_node(tree, depth)
    c = last_below(tree.pool, COUNT_BELOW, 0.0)
    tree.boxes[depth, FIRST_CLASS, r] = c + 1
    _take(tree, depth + 1, c, r, 1.0)


@routine
def _take(tree: Tree, depth: int, c: int, r: int, amount: float) -> None:
    box, pool = tree.boxes[depth], tree.pool
    box[PLACED, r] += amount * pool[WEIGHT, c]
    box[HELD, r] += amount
    box[LIGHTEST, r] = min(box[LIGHTEST, r], pool[WEIGHT, c])
    tree.marks[depth, TAKEN] += 1
    step = tree.trail[tree.cursor[TRAIL]]
    step[0], step[1], step[2] = c, r, int(amount)
    tree.cursor[TRAIL] += 1
    _change_pool(pool, c, -int(amount))
