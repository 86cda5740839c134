"""Narrows a box: an interval for each resource's final weight, and one for its number of tasks.

Every rule errs by `slack` on the side of keeping an assignment, so floats never cut off a true equilibrium.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nashload._jit import inlined_routine, routine
from nashload.game.arrays import Floats, Ints

LOW, HIGH, FEWEST, MOST, PLACED, HELD, LIGHTEST, FIRST_CLASS = range(8)
"""The rows of a box: the two intervals; the weight, number and lightest of the tasks already placed; and the
lightest class of which the resource may take more."""

WEIGHT, FREE, COUNT_BELOW, WEIGHT_BELOW = range(4)
"""The rows of the pool: for each class, lightest first, its tasks not yet placed, and running sums."""

FIRST, END, LIMIT, SLOPE, COUNT_SLOPE = range(5)
"""The rows of the scratch: the ranks of the free tasks that are open to a resource, the most that its
lightest task can weigh, and how the bound changes with its weight and with its count."""


class Frame(NamedTuple):
    """What is the same in every box."""

    total: float
    n_tasks: float
    join: float  # the part of its own weight that a task counts on another resource
    slack: float
    tolerance: float
    whole: bool  # whether the weights are integers that floats add exactly
    largest: bool  # whether the cost is the makespan
    by_count: bool  # whether it is the sum of latencies, to which the counts matter
    sign: float


@inlined_routine
def at_most(value: float, frame: Frame) -> float:
    """Return a sure upper limit for a weight that is at most about `value`."""
    return np.floor(value + frame.slack) if frame.whole else value + frame.slack


@inlined_routine
def at_least(value: float, frame: Frame) -> float:
    return np.ceil(value - frame.slack) if frame.whole else value - frame.slack


@inlined_routine
def last_below(pool: Floats, row: int, value: float) -> int:
    """Return the last column whose entry in the ascending `row` is at most `value`, or else 0."""
    first, size = 0, pool.shape[1]
    while size > 1:
        half = size >> 1
        first += half if pool[row, first + half] <= value else 0
        size -= half
    return first


@inlined_routine
def weight_of_lightest(pool: Floats, count: float) -> float:
    c = last_below(pool, COUNT_BELOW, count)
    return pool[WEIGHT_BELOW, c] + (count - pool[COUNT_BELOW, c]) * pool[WEIGHT, c]


@inlined_routine
def _count_of_lightest(pool: Floats, weight: float) -> float:
    """Return how many of the lightest free tasks weigh `weight`, counting a part of the last."""
    c = last_below(pool, WEIGHT_BELOW, weight)
    return pool[COUNT_BELOW, c] + (weight - pool[WEIGHT_BELOW, c]) / pool[WEIGHT, c]


@inlined_routine
def _count_up_to(pool: Floats, weight: float) -> float:
    """Return how many free tasks weigh at most `weight`."""
    c = last_below(pool, WEIGHT, weight)
    return pool[COUNT_BELOW, c] + (pool[FREE, c] if pool[WEIGHT, c] <= weight else 0.0)


@routine
def add_up(box: Floats, low: int, high: int, total: float, slack: float) -> bool:
    """The values between rows `low` and `high` sum to `total`. Each rule returns False for an empty box."""
    spare, short = total + slack, slack - total
    for r in range(box.shape[1]):
        spare -= box[low, r]
        short += box[high, r]
    for r in range(box.shape[1]):
        box[low, r], box[high, r] = (
            max(box[low, r], box[high, r] - short),
            min(box[high, r], box[low, r] + spare),
        )
        if box[low, r] > box[high, r]:
            return False
    return True


@routine
def order_twins(box: Floats, delay_class: Ints, by_count: bool) -> None:
    """Resources of equal delay go in falling order of weight, or of count and then weight."""
    for r in range(1, len(delay_class)):
        if delay_class[r] != delay_class[r - 1]:
            continue
        if by_count:
            box[MOST, r] = min(box[MOST, r], box[MOST, r - 1])
            box[FEWEST, r - 1] = max(box[FEWEST, r - 1], box[FEWEST, r])
        if not by_count or box[FEWEST, r] == box[MOST, r - 1]:
            box[HIGH, r] = min(box[HIGH, r], box[HIGH, r - 1])
            box[LOW, r - 1] = max(box[LOW, r - 1], box[LOW, r])


@routine
def fit_tasks(box: Floats, scratch: Floats, pool: Floats, frame: Frame) -> bool:
    """Match each resource's count to its weight, given the stretch of the pool that is open to it."""
    slack = frame.slack
    for r in range(box.shape[1]):
        placed, held = box[PLACED, r], box[HELD, r]
        first, end = scratch[FIRST, r], scratch[END, r]
        room, lack = box[HIGH, r] - placed + slack, box[LOW, r] - placed - slack
        fewest, most = max(box[FEWEST, r] - held, 1.0 if lack > 0 else 0.0), box[MOST, r] - held
        below = weight_of_lightest(pool, first)
        others = weight_of_lightest(pool, first + max(fewest - 1, 0.0)) - below
        end = max(first, min(end, _count_up_to(pool, room - others)))
        above = weight_of_lightest(pool, end)
        most = min(most, end - first)
        if lack > above - below:
            return False
        if fewest < most:  # The weights err on the safe side, and rounding never crosses a whole count.
            most = min(most, np.floor(_count_of_lightest(pool, below + room) - first))
            fewest = max(fewest, np.ceil(end - _count_of_lightest(pool, above - lack)))
        if fewest > most:
            return False
        least = weight_of_lightest(pool, first + fewest) - below
        greatest = above - weight_of_lightest(pool, end - most)
        box[LOW, r] = max(box[LOW, r], at_least(placed + least, frame))
        box[HIGH, r] = min(box[HIGH, r], at_most(placed + greatest, frame) if held + most else 0.0)
        box[FEWEST, r], box[MOST, r], scratch[END, r] = held + fewest, held + most, end
        if box[LOW, r] > box[HIGH, r]:
            return False
        scratch[LIMIT, r] = box[LIGHTEST, r]
        if most and (fewest or not held):
            fewest = max(fewest, 1.0)
            rank = min(end - fewest, _count_up_to(pool, (box[HIGH, r] - placed + slack) / fewest) - 1)
            scratch[LIMIT, r] = min(box[LIGHTEST, r], pool[WEIGHT, last_below(pool, COUNT_BELOW, rank)])
    return True


@routine
def snap_to_sums(box: Floats, scratch: Floats, pool: Floats, sums: NDArray[np.bool_]) -> None:
    """Move each end of an interval of weight inward, to where some set of tasks adds up to it.

    ``sums[c, k, w]`` says whether k tasks of class c or heavier can weigh w.
    """
    for r in range(box.shape[1]):
        fewest, most = int(box[FEWEST, r] - box[HELD, r]), int(box[MOST, r] - box[HELD, r])
        if not 0 < most < min(sums.shape[1], fewest + 3):
            continue
        c = min(last_below(pool, COUNT_BELOW, scratch[FIRST, r]), len(sums) - 1)
        start = max(int(box[LOW, r] - box[PLACED, r]), 0)
        stop = min(int(box[HIGH, r] - box[PLACED, r]), sums.shape[2] - 1)
        low, high = stop + 1, start - 1
        for k in range(fewest, most + 1):
            least, greatest = start, stop
            while least <= stop and not sums[c, k, least]:
                least += 1
            if least <= stop:
                while not sums[c, k, greatest]:
                    greatest -= 1
                low, high = min(low, least), max(high, greatest)
        box[LOW, r], box[HIGH, r] = box[PLACED, r] + low, box[PLACED, r] + high


@routine
def keep_content(
    box: Floats, scratch: Floats, pool: Floats, delays: Floats, speeds: Floats, frame: Frame
) -> None:
    """No task gains by moving: this ties the loads together, and keeps light tasks off a high load."""
    join, m = frame.join, len(delays)
    for r in range(m):
        if not box[MOST, r]:
            continue
        lightest = scratch[LIMIT, r] + frame.slack
        ignored = (1 - join) * lightest
        pays = delays[r] * (box[LOW, r] - ignored)
        elsewhere, threshold = math.inf, 0.0
        for s in range(m):
            if s != r:
                box[LOW, s] = max(box[LOW, s], at_least(pays * speeds[s] - join * lightest, frame))
                elsewhere = min(elsewhere, delays[s] * (box[HIGH, s] + join * lightest))
                gain = delays[r] * box[LOW, r] - delays[s] * box[HIGH, s]
                slope = (1 - join) * delays[r] + join * delays[s]
                if gain > threshold * slope:
                    threshold = gain / slope
        box[HIGH, r] = min(box[HIGH, r], at_most(elsewhere * speeds[r] + ignored, frame))
        if threshold > 0:
            scratch[FIRST, r] = max(scratch[FIRST, r], _count_up_to(pool, threshold - frame.slack))


@routine
def can_share(box: Floats, scratch: Floats, pool: Floats, order: Ints, frame: Frame) -> bool:
    """Whether every group of resources can have its count of tasks together, not only each by itself.

    The group in most trouble wants the lightest tasks on average, among those barred from the same tasks.
    """
    m = box.shape[1]
    free_count, free_weight = pool[COUNT_BELOW, -1], pool[WEIGHT_BELOW, -1]
    all_most = all_low = 0.0
    size = 0
    for r in range(m):
        all_most += box[MOST, r] - box[HELD, r]
        all_low += box[LOW, r] - box[PLACED, r]
        if box[MOST, r] == box[HELD, r]:
            continue
        scratch[LIMIT, r] = (box[HIGH, r] - box[PLACED, r]) / max(box[FEWEST, r] - box[HELD, r], 0.5)
        i = size
        while i and scratch[LIMIT, order[i - 1]] > scratch[LIMIT, r]:
            order[i] = order[i - 1]
            i -= 1
        order[i] = r
        size += 1
    first = 0.0
    while first < math.inf:
        below, following = weight_of_lightest(pool, first), math.inf
        fewest = most = low = high = 0.0
        for i in range(size):
            r = order[i]
            if scratch[FIRST, r] < first:
                continue
            if scratch[FIRST, r] > first:
                following = min(following, scratch[FIRST, r])
            fewest += box[FEWEST, r] - box[HELD, r]
            most += box[MOST, r] - box[HELD, r]
            low += box[LOW, r] - box[PLACED, r]
            high += box[HIGH, r] - box[PLACED, r]
            count = max(fewest, free_count - (all_most - most))
            if first + count > free_count or low > free_weight - below + frame.slack:
                return False
            room = min(high, free_weight - (all_low - low))
            if weight_of_lightest(pool, first + count) - below > room + frame.slack:
                return False
        first = following
    return all_most >= free_count
