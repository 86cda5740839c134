"""The search for size lanes, which knows a lane only by its cost."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import chain, permutations
from typing import NamedTuple, TypeVar

import numpy as np

from nashload.game.arrays import Floats

# The cost is not convex in the cut, so several are tried before the descent begins. Where speeds differ, each
# is tried both ways round, and takes longer.
_FIRST_CUTS, _FIRST_CUTS_EACH_WAY = 16, 5
_GRAINS = 24  # Resources change lanes in so many equal parts, and only at the end in smaller ones.
_MOST_CHANGES = 60  # The last small changes gain little, and many lanes on many resources offer thousands.
_NEGLIGIBLE = 1e-3  # As a share of the latency with no lanes, of which a remedy must save ten times as much.

T = TypeVar("T")


class SizeLane(NamedTuple):
    """The size classes from `low` up to, but without, `high`, on resources of these ascending `speeds`."""

    low: int
    high: int
    speeds: tuple[float, ...]


Lanes = tuple[SizeLane, ...]


class LaneSearch:
    """Adds one lane at a time: it splits the lane that gains most, and then moves the borders.

    `cost` is the latency that a lane's tasks have beyond their least times, as a share of the latency with no
    lanes. `work` is the total weight of each size class.
    """

    def __init__(self, cost: Callable[[SizeLane], float], work: Floats, speeds: Floats) -> None:
        self._cost, self._work = cache(cost), work
        self._grain = max(1, len(speeds) // _GRAINS)
        self._found: list[Lanes] = [(SizeLane(0, len(work), tuple(sorted(speeds.tolist()))),)]

    def lanes(self, count: int) -> Lanes:
        """Return so many lanes, the lightest first. There must be as many size classes and resources."""
        while len(self._found) < count:
            lanes = self._found[-1]
            longer = (
                (*lanes[:place], *self._split(lane), *lanes[place + 1 :])
                for place, lane in enumerate(lanes)
                if min(lane.high - lane.low, len(lane.speeds)) > 1
            )
            best = _least(chain(longer, [self._even(len(lanes) + 1)]), self._total)
            self._found.append(self._improved(best))
        return self._found[count - 1]

    def _total(self, lanes: Lanes) -> float:
        return sum(map(self._cost, lanes))

    def _even(self, count: int) -> Lanes:
        """Return lanes with even numbers of classes and of resources, which exist where no split does."""
        _, classes, speeds = self._found[0][0]
        cuts, ends = ([size * lane // count for lane in range(count + 1)] for size in (classes, len(speeds)))
        return tuple(SizeLane(cuts[i], cuts[i + 1], speeds[ends[i] : ends[i + 1]]) for i in range(count))

    def _split(self, lane: SizeLane) -> Lanes:
        """Return the best two lanes in place of one. The light one gets the fastest or slowest resources."""
        low, high, speeds = lane
        cuts, sizes = range(low + 1, high), range(1, len(speeds))

        def best_at(cut: int, light_is_fast: bool) -> Lanes:
            def parts(slow: int) -> Lanes:
                light, heavy = (
                    (speeds[slow:], speeds[:slow]) if light_is_fast else (speeds[:slow], speeds[slow:])
                )
                return SizeLane(low, cut, light), SizeLane(cut, high, heavy)

            # The descent starts where both lanes are equally utilized.
            work = self._work[cut:high] if light_is_fast else self._work[low:cut]
            even = np.cumsum(speeds).searchsorted(sum(speeds) * work.sum() / self._work[low:high].sum()) + 1
            return parts(
                _descent(
                    lambda slow: self._total(parts(slow)), sizes, int(even), 2 * self._grain, self._grain
                )
            )

        sides = [False] if speeds[0] == speeds[-1] else [True, False]
        step = -(-len(cuts) // (_FIRST_CUTS_EACH_WAY if len(sides) > 1 else _FIRST_CUTS))
        first = [(cut, side) for side in sides for cut in cuts[(step - 1) // 2 :: step]]
        start, side = _least(first, lambda choice: self._total(best_at(*choice)))
        return best_at(_descent(lambda cut: self._total(best_at(cut, side)), cuts, start, step // 2), side)

    def _improved(self, lanes: Lanes) -> Lanes:
        """Take any small change that lowers the cost, and make the changes smaller when none does."""
        step, tried = self._grain, 0
        while step and tried < _MOST_CHANGES and self._total(lanes) > _NEGLIGIBLE:
            for other in _neighbours(lanes, step):
                tried += 1
                if self._total(other) < self._total(lanes):
                    lanes = other
                    break
            else:
                step //= 2
        return lanes


def _least(choices: Iterable[T], cost: Callable[[T], float]) -> T:
    """Return the cheapest choice, but look no further than the first whose cost is negligible."""
    seen = []
    for choice in choices:
        if cost(choice) <= _NEGLIGIBLE:
            return choice
        seen.append(choice)
    return min(seen, key=cost)


def _descent(cost: Callable[[int], float], choices: range, start: int, step: int, least_step: int = 1) -> int:
    """Go downhill from `start`, and halve the step wherever neither direction gains."""
    best, step = min(max(start, choices[0]), choices[-1]), max(step, 1)
    while step >= least_step and cost(best) > _NEGLIGIBLE:
        nearby = (min(max(best + change, choices[0]), choices[-1]) for change in (step, -step))
        better = next((choice for choice in nearby if cost(choice) < cost(best)), None)
        best, step = (best, step // 2) if better is None else (better, step)
    return best


def _neighbours(lanes: Lanes, step: int) -> Iterator[Lanes]:
    """Yield the lanes after one gives another `step` slow or fast resources, a size class, or both."""
    for giver, taker in permutations(range(len(lanes)), 2):
        (low, high, speeds), other = lanes[giver], lanes[taker]
        borders = [(low, high, other.low, other.high)]
        if high - low > 1 and taker == giver + 1:
            borders.append((low, high - 1, high - 1, other.high))
        if high - low > 1 and taker == giver - 1:
            borders.append((low + 1, high, other.low, low + 1))
        gifts = [(speeds[:step], speeds[step:]), (speeds[-step:], speeds[:-step])] if speeds[step:] else []
        for border in borders:
            for given, kept in [*gifts, ((), speeds)]:
                changed = list(lanes)
                changed[giver] = SizeLane(*border[:2], kept)
                changed[taker] = SizeLane(*border[2:], tuple(sorted(other.speeds + given)))
                yield tuple(changed)
