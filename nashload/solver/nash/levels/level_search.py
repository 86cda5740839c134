"""Best-first branch and bound on the levels of the tiers, which bounds the sum of latencies at any size.

See `configuration_lp` for the tiers and their levels, and for the bound at each node.
"""

import heapq
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from nashload.game import Game
from nashload.game.arrays import Floats
from nashload.solver.incumbent import Incumbent
from nashload.solver.nash.levels.configuration_lp import ConfigurationLp, Relaxation
from nashload.solver.nash.levels.price_packing import price_packing

_SPLITS = np.linspace(0.1, 0.9, 9)  # Where in a conflict a split is tried. The ends would cut nothing off.
_NEGLIGIBLE = 1e-4  # A conflict of this share of the weight moves the bound far less than the knots do.
_WORK_BEFORE_PACKING = 150_000_000  # In this second or so, the levels of a few tiers have about converged.


@dataclass(order=True)
class LevelNode:
    bound: float
    low: Floats = field(compare=False)
    high: Floats = field(compare=False)
    needed: Floats = field(compare=False)  # The levels at which the LP's solution would be stable.
    split: tuple[int, float] | None = field(compare=False)  # A tier and a level, unless there is no conflict.
    work: int = field(compare=False)


class LevelSearch:
    """Two searches that share a tree: one for the bound, and one for a cheap equilibrium."""

    def __init__(self, game: Game, incumbent: Incumbent[Any]) -> None:
        self._game, self._incumbent = game, incumbent
        self._open: list[LevelNode] = []
        self._work = 0

    def bounds(self) -> Iterator[int]:
        """Tighten the bound until the weakest node has no conflict left. Yield the work done."""
        incumbent = self._incumbent
        self._lp = lp = ConfigurationLp(self._game, incumbent.cost, incumbent.sign)
        high = lp.weights.sum() / lp.speeds.cumsum()  # No level exceeds the mean load.
        self._open.append(self._node(np.zeros(len(high)), high, -sys.float_info.max))
        while True:
            node = self._open[0]
            incumbent.tighten(incumbent.sign * Fraction(node.bound) * lp.unit, "configuration_lp")
            yield 2 * node.work
            if node.split is None:
                self._work = _WORK_BEFORE_PACKING
                return
            first, second = self._children(node)
            heapq.heapreplace(self._open, first)
            heapq.heappush(self._open, second)
            self._work += 2 * node.work

    def packings(self) -> Iterator[int]:
        """Dive from the most promising node to levels with no conflict, and pack the tasks for those."""
        while self._open and self._work < _WORK_BEFORE_PACKING:
            yield 10_000_000
        if not self._open:  # The bounds have been left out.
            return
        node = self._open[0]
        while node.split is not None and (child := min(self._children(node))).bound < self._lp.penalty:
            node = child
            yield 2 * node.work
        yield from price_packing(self._game, self._lp, node.needed, self._incumbent)

    def _children(self, node: LevelNode) -> tuple[LevelNode, LevelNode]:
        """A level that is at least some value lifts the faster ones, and one at most that caps the slower."""
        assert node.split is not None
        tier, level = node.split
        low, high = node.low.copy(), node.high.copy()
        low[: tier + 1], high[tier:] = np.maximum(low[: tier + 1], level), np.minimum(high[tier:], level)
        return self._node(low, node.high, node.bound), self._node(node.low, high, node.bound)

    def _node(self, low: Floats, high: Floats, parents_bound: float) -> LevelNode:
        relaxed = self._lp.solve(low, high)
        needs = relaxed.loads - self._lp.slowest[:, None] * relaxed.lightest
        needed = needs.max(axis=1, initial=0).clip(low, high)
        split = _split(relaxed, needs, low, needed)
        return LevelNode(max(parents_bound, relaxed.bound), low, high, needed, split, relaxed.work)


def _split(relaxed: Relaxation, needs: Floats, low: Floats, needed: Floats) -> tuple[int, float] | None:
    """Choose the level that cuts off the most weight on both sides.

    The LP's solution is in conflict if some of its loads lie below a level that others need to be stable.
    """
    is_counted = relaxed.tiers <= np.arange(len(low))[:, None]
    least = np.where(is_counted, relaxed.loads, np.inf).min(axis=1, initial=np.inf).clip(low, needed)
    tried = (least[:, None] + (needed - least)[:, None] * _SPLITS)[:, :, None]
    below = (np.maximum(tried - relaxed.loads, 0) * is_counted[:, None, :]) @ relaxed.speeds
    above = np.maximum(needs[:, None, :] - tried, 0) @ relaxed.speeds
    scores = np.sqrt(below * above)
    tier, index = np.unravel_index(scores.argmax(), scores.shape)
    is_conflict = scores.max() > _NEGLIGIBLE * relaxed.speeds.sum()
    return (int(tier), float(tried[tier, index, 0])) if is_conflict else None
