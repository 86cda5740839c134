"""The Nash check on related resources, in O((n + m) log n) for each allowed set, by an envelope of lines.

What a newcomer of weight w pays on a resource is a line in w: the delay times (its wait + a multiple of w).
"""

from bisect import bisect_left
from collections import defaultdict

import numpy as np

from nashload.game.arrays import Ints
from nashload.game.definition import GameDefinition
from nashload.game.policies import Service
from nashload.game.whole_costs import service_order

_Line = tuple[int, int, int]
"""At the weight w, the line (a, b, c) is (a + b·w) / c."""


def unstable_task(game: GameDefinition, service: Service, assignment: Ints) -> int | None:
    """Return a task that can improve, or None. In the paper's game it is the lightest of its resource.

    Each resource offers the end of its queue to everyone, and the place of each of its tasks to those that
    would overtake it. So the tasks are checked from the last rank to the first. A task's own resource need
    not be left out, because joining it a second time is never an improvement.
    """
    weights, delays, m, sets = game.weight_vector, game.delay_classes, game.n_resources, game.allowed_sets
    if service.order is None:
        tasks = extreme_tasks(game, assignment, heaviest_too=service.tolled)
    else:
        tasks = service_order(service.order, weights)[::-1]
    sizes, sources, class_of = weights.at(tasks), assignment[tasks].tolist(), delays.class_of.tolist()
    totals, counts = weights.sum_by(assignment, m), np.bincount(assignment, minlength=m).tolist()
    ratios = [delay.as_integer_ratio() for delay in delays.values]

    def line(delay_class: int, wait: int, multiple: int) -> _Line:
        above, below = ratios[delay_class]
        return above * wait, above * multiple, below

    own_lines, places = [], []
    listed_on: list[list[int]] = [[] for _ in range(m)]
    waits = list(totals)
    for i, (size, source) in enumerate(zip(sizes, sources, strict=True)):
        behind, wait = len(listed_on[source]), waits[source] - size
        own_lines.append(line(class_of[source], wait, service.multiple(counts[source] - 1 - behind, behind)))
        if not service.is_shared:
            places.append(line(class_of[source], wait, service.multiple(0, behind + 1)))
            listed_on[source].append(i)
            waits[source] = wait

    set_of = [0] * len(sizes) if sets is None else sets.set_of[tasks].tolist()
    users_of = defaultdict(list)
    for i, number in enumerate(set_of):
        users_of[number].append(i)
    for number, users in users_of.items():
        resources = range(m) if sets is None else sets.sets[number]
        envelope = _Envelope(sorted({sizes[i] for i in users}))
        least: dict[tuple[int, int], int] = {}
        for resource in resources:
            kind = class_of[resource], service.multiple(counts[resource], 0)
            least[kind] = min(totals[resource], least.get(kind, totals[resource]))
        for (delay_class, multiple), total in least.items():
            envelope.add(line(delay_class, total, multiple))
        for i in sorted(i for r in resources for i in listed_on[r]) if places else users:
            if set_of[i] == number and envelope.is_below(own_lines[i], sizes[i]):
                return int(tasks[i])
            if places:
                envelope.add(places[i])
    return None


def extreme_tasks(game: GameDefinition, assignment: Ints, heaviest_too: bool) -> Ints:
    """Return the lightest task, and perhaps the heaviest, for each pair of an allowed set and a resource.

    On shared related resources the gain from a move is linear in the mover's weight, and without tolls it
    falls. So the other tasks need no check.
    """
    n, order, pairs = game.n_tasks, game.weight_vector.order, assignment
    if game.allowed_sets is not None:
        pairs = np.unique(game.allowed_sets.set_of * game.n_resources + assignment, return_inverse=True)[1]
    found = []
    for tasks in (order, order[::-1]) if heaviest_too else (order,):
        first = np.full(pairs.max() + 1, n)
        np.minimum.at(first, pairs[tasks], np.arange(n))
        found.append(tasks[first[first < n]])
    return np.concatenate(found)


class _Envelope:
    """The least of some lines at given ascending points, as a Li Chao tree.

    Each step of a binary search among the points holds the line that is lowest at its middle.
    """

    def __init__(self, points: list[int]) -> None:
        self._points = points
        self._lines: list[_Line | None] = [None] * len(points)

    def add(self, line: _Line) -> None:
        points, lines, low, high = self._points, self._lines, 0, len(self._points) - 1
        while low <= high:
            middle = (low + high) // 2
            if (held := lines[middle]) is None:
                lines[middle] = line
                return
            offset, slope = line[0] * held[2] - held[0] * line[2], line[1] * held[2] - held[1] * line[2]
            if offset + slope * points[middle] < 0:
                lines[middle], line, offset, slope = line, held, -offset, -slope
            if offset + slope * points[low if slope > 0 else high] >= 0:
                return
            low, high = (low, middle - 1) if slope > 0 else (middle + 1, high)

    def is_below(self, line: _Line, point: int) -> bool:
        """Whether the envelope is strictly below a line at one of the points."""
        place, low, high = bisect_left(self._points, point), 0, len(self._points) - 1
        above, below = line[0] + line[1] * point, line[2]
        while low <= high and (held := self._lines[middle := (low + high) // 2]):
            if (held[0] + held[1] * point) * below < above * held[2]:
                return True
            if place == middle:
                break
            low, high = (low, middle - 1) if place < middle else (middle + 1, high)
        return False
