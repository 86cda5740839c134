"""Lanes for tasks so small that the loads in a lane are even.

A lane of speed S with k tasks of total weight W then costs k·W / S. Speed is best shared in proportion to
√(k·W), which makes the cost (Σ√(k·W))² over the total speed. Floats suffice here: they only choose the lanes,
whose cost is measured exactly afterwards.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice, pairwise, permutations, product
from typing import NamedTuple

import numpy as np

from nashload.analysis.advice.weight_classes import relative_weights, round_cuts
from nashload.game import Game
from nashload.game.arrays import Floats, Ints
from nashload.game.exact.vector import ExactVector

_PARTS = 128
"""Lanes are cut between this many parts of the tasks. The cost is flat around the best cut, so that a finer
grid gains under 0.02% on real traces."""

_PARTS_PER_LANE = 16  # Enough for two parts a lane, even if one task outweighs all the others.

# Up to four lanes, every order in speed and every rounding is tried. Beyond that there are too many.
_ALL_ORDERS_UP_TO = 4
_ROUNDINGS = 8

_SLOWEST = 1e-150  # Relative speeds stop here, so that a quotient of two stays finite.

Ranks = tuple[int, ...]
"""Resources by their rank in speed, in ascending order. The fastest has rank 0."""


class Layout(NamedTuple):
    """Lane i takes the parts from ``bounds[i]`` to ``bounds[i + 1]``, and the resources ``resources[i]``."""

    bounds: tuple[int, ...]
    resources: tuple[Ranks, ...]


class FluidModel:
    """The parts between which a game's tasks may be cut, and what lanes of them would cost."""

    def __init__(self, game: Game, lanes: int, sizes: ExactVector) -> None:
        """The tasks are sorted and cut by their `sizes`, which may be estimates of the weights."""
        self._lanes, self.order = lanes, sizes.order
        by_size = Game(sizes, [1], weight_unit=game.weight_unit)
        self.cuts = round_cuts(by_size, max(_PARTS, _PARTS_PER_LANE * lanes))
        self.positions: Ints = np.array([0, *(cut.position for cut in self.cuts), game.n_tasks])
        ascending = relative_weights(game)[self.order]
        totals = np.cumsum(np.concatenate([[0], ascending]))[self.positions]
        counts = self.positions - self.positions[:, None]
        # Entry [a, b] is k·W for the parts from a to b, or infinity where that is no lane.
        self._products = np.where(counts > 0, counts * (totals - totals[:, None]), np.inf)
        delays = game.delay_classes
        speeds = np.array([max(float(delays.values[0] / delay), _SLOWEST) for delay in delays.values])
        self._speeds: Floats = np.repeat(speeds, delays.sizes)

    def best_layouts(self) -> list[Layout]:
        """Return some good layouts, the cheapest first.

        Resources are whole, so no lane gets just its share. Each way to round the shares therefore gets the
        cuts that suit its speeds. Which lanes are fast matters to real equilibria, so the best layout for
        each order of the lanes in speed is returned.
        """
        bounds = _cheapest_path([np.sqrt(self._products)] * self._lanes)
        shares = np.sqrt(self._products[bounds[:-1], bounds[1:]])
        fit = cache(self._fitted)
        best: dict[tuple[float, ...], tuple[float, Layout]] = {}
        for order in _orders(self._lanes):
            allotment = min(self._allotments(shares, order), key=lambda one: fit(self._speed(one)))
            cost, bounds = fit(speeds := self._speed(allotment))
            if speeds not in best:
                best[speeds] = cost, Layout(bounds, tuple(map(tuple, allotment)))
        return [layout for _, layout in sorted(best.values())]

    def _fitted(self, speeds: tuple[float, ...]) -> tuple[float, tuple[int, ...]]:
        """Return the least cost of lanes with these speeds, and its bounds."""
        bounds = _cheapest_path(self._products / speed for speed in speeds)
        return float((self._products[bounds[:-1], bounds[1:]] / speeds).sum()), bounds

    def _speed(self, allotment: list[range]) -> tuple[float, ...]:
        return tuple(self._speeds[ranks.start : ranks.stop].sum() for ranks in allotment)

    def _allotments(self, shares: Floats, order: tuple[int, ...]) -> Iterator[list[range]]:
        """Yield ways to give each lane about its share. In `order`, they take the fastest that are left."""
        lanes, m = self._lanes, len(self._speeds)
        wanted = np.cumsum(shares[list(order)])[:-1] / shares.sum() * self._speeds.sum()
        below = np.cumsum(self._speeds).searchsorted(wanted).tolist()
        for rounding in islice(product((0, 1), repeat=lanes - 1), _ROUNDINGS):
            edges = [0]
            for edge, up in zip(below, rounding, strict=True):  # Every lane needs a resource.
                edges.append(min(max(edge + up, edges[-1] + 1), m - lanes + len(edges)))
            blocks = dict(zip(order, pairwise([*edges, m]), strict=True))
            yield [range(*blocks[lane]) for lane in range(lanes)]


def _orders(lanes: int) -> Iterable[tuple[int, ...]]:
    ascending = tuple(range(lanes))
    return permutations(ascending) if lanes <= _ALL_ORDERS_UP_TO else [ascending, ascending[::-1]]


def _cheapest_path(costs: Iterable[Floats]) -> tuple[int, ...]:
    """Return the bounds 0 < b₁ < ... < last that minimise the sum of ``costs[i][bᵢ, bᵢ₊₁]``."""
    steps = iter(costs)
    least, choices = next(steps)[0], []
    for step in steps:
        totals = least[:, None] + step
        choices.append(totals.argmin(axis=0))
        least = totals.min(axis=0)
    bounds = [len(least) - 1]
    for choice in reversed(choices):
        bounds.append(int(choice[bounds[-1]]))
    return 0, *reversed(bounds)
