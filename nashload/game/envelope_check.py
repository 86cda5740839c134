"""The Nash check of the paper's game, in O(n + m log m) by a lower envelope of lines."""

from bisect import bisect_left
from fractions import Fraction

import numpy as np

from nashload.game.arrays import Ints
from nashload.game.definition import GameDefinition
from nashload.game.delay_classes import DelayClasses
from nashload.game.exact.vector import ExactVector


def unstable_task(game: GameDefinition, assignment: Ints) -> int | None:
    """Return the lightest task of the first resource from which a task can improve, or None.

    A resource is stable when its lightest task is. The task's own resource need not be left out of the
    search: joining it a second time is never an improvement.
    """
    weights, delays = game.weight_vector, game.delay_classes
    totals = weights.sum_by(assignment, len(delays))
    envelope = _Envelope(delays, totals)
    tasks = _lightest_tasks(weights, assignment, len(delays))
    for task, weight in zip(tasks.tolist(), weights.at(tasks), strict=True):
        source = int(assignment[task])
        if envelope.at(weight) < delays.fractions[source] * totals[source]:
            return task
    return None


def _lightest_tasks(weights: ExactVector, assignment: Ints, n_resources: int) -> Ints:
    """Return the lightest task of each resource that has one."""
    first = np.full(n_resources, len(weights))
    np.minimum.at(first, assignment[weights.order], np.arange(len(weights)))
    return weights.order[first[first < len(weights)]]


class _Envelope:
    """The least that a newcomer of weight w pays: the lower envelope of the lines d·W + d·w."""

    def __init__(self, delays: DelayClasses, totals: list[int]) -> None:
        lightest: dict[int, int] = {}
        for c, total in zip(delays.class_of.tolist(), totals, strict=True):
            lightest[c] = min(total, lightest.get(c, total))
        self._lines: list[tuple[Fraction, Fraction]] = []
        self._breaks: list[Fraction] = []
        for c in reversed(range(len(delays.values))):
            self._add(delays.values[c], delays.values[c] * lightest[c])

    def _add(self, slope: Fraction, load: Fraction) -> None:
        while self._lines:
            last_slope, last_load = self._lines[-1]
            crossing = (load - last_load) / (last_slope - slope)
            if not self._breaks or crossing > self._breaks[-1]:
                self._breaks.append(crossing)
                break
            self._lines.pop()
            self._breaks.pop()
        self._lines.append((slope, load))

    def at(self, weight: int) -> Fraction:
        slope, load = self._lines[bisect_left(self._breaks, weight)]
        return load + slope * weight
