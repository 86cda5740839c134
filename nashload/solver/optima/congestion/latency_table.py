"""The latency functions of a congestion game on a grid of weights. They never fall, so it gives bounds."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise

import numpy as np

from nashload.game import Game
from nashload.game.arrays import Floats
from nashload.game.exact.numbers import INFINITY, to_float
from nashload.game.latency_functions import LatencyFunction

_MOST_ENTRIES = 10_000
"""So many exact values take some tenths of a second."""

_FEWEST_POINTS, _MOST_POINTS, _POINTS_A_TASK = 32, 512, 16

_SPREAD = 6
"""Half the points lie within this factor of a resource's mean weight."""


class LatencyTable:
    """On resource r, each weight from ``loads[r, k]`` to ``ends[r, k]`` costs ``latencies[r, k]`` or more.

    Past ``capacities[r]`` the latency is infinite. In these floats the heaviest task weighs 1, and a latency
    of 1 is `unit`. `fluid_makespan` is a bound on the largest latency, even if tasks could be split,
    and `highest` is the largest finite latency that can occur.
    """

    def __init__(self, game: Game) -> None:
        assert game.latency_functions is not None
        functions, weights = Counter(game.latency_functions), game.weight_vector
        lightest, heaviest = weights.at(weights.order[[0, -1]])
        points = min(_MOST_ENTRIES // game.n_resources, _MOST_POINTS, _POINTS_A_TASK * game.n_tasks)
        grid = _grid(lightest, weights.total, game.n_resources, max(points, _FEWEST_POINTS))
        loads, latencies = zip(*(_finite_part(f, grid, weights.unit) for f in functions), strict=True)
        ends = [[max(a, b - 1) for a, b in pairwise([*row, 0])] for row in loads]
        rooms = [
            (to_float(latency), latency, count * (end - before))
            for count, row, row_ends in zip(functions.values(), latencies, ends, strict=True)
            for latency, (before, end) in zip(row, pairwise([0, *row_ends]), strict=True)
        ]
        self.fluid_makespan = _level(sorted(rooms), weights.total)
        is_usable = 0 < self.fluid_makespan < INFINITY
        self.highest = max(row[-1] for row in latencies)
        self.unit = self.fluid_makespan if is_usable else self.highest or Fraction(1)
        number = {function: row for row, function in enumerate(functions)}
        rows = [number[function] for function in game.latency_functions]
        self.loads, self.ends = (
            np.array([[w / heaviest for w in row] for row in a])[rows] for a in (loads, ends)
        )
        relative = [[to_float(latency / self.unit) for latency in row] for row in latencies]
        self.latencies: Floats = np.minimum(relative, 1e100)[rows]
        # Half a unit more keeps a resource that is just full from seeming overloaded in floats.
        self.capacities: Floats = self.loads[:, -1] + max(1 / (2 * heaviest), 1e-12)


def first_true(low: int, high: int, holds: Callable[[int], bool]) -> int:
    """Return the first number from `low` that passes a test, or `high`. `bisect` takes no long numbers."""
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle + 1, high)
    return low


def _grid(lightest: int, total: int, n_resources: int, points: int) -> list[int]:
    if total - lightest < points:
        return list(range(lightest, total + 1))
    wide = np.geomspace(max(lightest / total, 1e-9), 1, points // 2)
    near = np.geomspace(1 / _SPREAD, _SPREAD, points // 2) / n_resources
    weights = {int(Fraction(share) * total) for share in (*wide, *near)}
    return sorted({lightest, total} | {weight for weight in weights if lightest < weight < total})


def _finite_part(
    function: LatencyFunction, grid: list[int], unit: Fraction
) -> tuple[list[int], list[Fraction]]:
    """Return the grid and the latencies on it. Points past a capacity are moved ever closer below it."""
    past = bisect_left(grid, True, key=lambda weight: function.at(weight * unit) == INFINITY)
    if not past:
        return [0] * len(grid), [Fraction(0)] * len(grid)
    if past < len(grid):
        capacity = first_true(grid[past - 1], grid[past], lambda w: function.at(w * unit) == INFINITY) - 1
        slack = np.geomspace(0.3, 1e-3, len(grid) - past - 1)
        grid = sorted(
            [*grid[:past], *(capacity - int(Fraction(share) * capacity) for share in slack), capacity]
        )
    return grid, [function.at(weight * unit) for weight in grid]


def _level(rooms: list[tuple[float, Fraction, int]], weight: int) -> Fraction:
    """Return the least latency at which the rooms, which are sorted by it, hold this weight."""
    for _, latency, room in rooms:
        if (weight := weight - room) <= 0:
            return latency
    return INFINITY
