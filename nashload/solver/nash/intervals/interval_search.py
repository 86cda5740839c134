"""Runs the branch and bound over boxes in passes, each of which raises the certified bound."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nashload.game.objectives import Terms
from nashload.solver.incumbent import Incumbent
from nashload.solver.nash.intervals import interval_kernel, propagation
from nashload.solver.nash.intervals.interval_kernel import CUTOFF, DEPTH, GIVEN_UP, NODES, TRAIL, Tree
from nashload.solver.nash.intervals.propagation import Frame
from nashload.solver.nash.scaled_game import Exact, ScaledGame
from nashload.solver.nash.symmetry import Placements

_METHOD = "branch_and_bound"
_SLICE = 500_000  # This much work takes a few milliseconds, after which the clock is read.
_CALL_WORK = 5_000  # A call of the kernel costs about this much by itself.
_FIRST_PATIENCE = 200  # With four more nodes for each task, this packs a box that needs little backtracking.
_FIRST_STRIDE = Fraction(1, 64)  # Of the gap. The strides double, so one that is too short costs little.
_MOST_SUMS = 2_000_000  # A table of subset sums of this many bytes stays in the processor's cache.
_FIRST_DEPTH = 256  # The stack doubles when it is full.

MOST_RESOURCES, MOST_WEIGHTS = 200, 20_000
"""A node costs m² steps, and placing a task costs a step for each distinct weight."""


def suits_interval_search(scaled: ScaledGame) -> bool:
    is_small = len(scaled.delays) <= MOST_RESOURCES and len(scaled.weights) <= MOST_WEIGHTS
    return is_small and scaled.terms.power == 1 and scaled.suits_floats


class IntervalSearch:
    """A pass looks only for costs up to a target near the bound, where boxes are few and thin.

    If it finds none, the bound rises to the target, and the next target lies further. A box that is hard
    to pack is given up and holds the bound back, until a later series of passes returns with more patience.
    """

    def __init__(self, scaled: ScaledGame, incumbent: Incumbent[Any]) -> None:
        self._scaled = scaled
        self._incumbent = incumbent
        self._frame = Frame(
            total=float(scaled.total),
            n_tasks=float(scaled.game.n_tasks),
            join=0.5 if scaled.marginal else 1.0,
            slack=scaled.slack,
            tolerance=scaled.tolerance,
            whole=scaled.whole_weights,
            largest=scaled.terms.largest,
            by_count=scaled.terms == Terms(),
            sign=float(incumbent.sign),
        )
        self._tree = _planted(scaled)
        self._node_work = len(scaled.delays) ** 2 * 2 + len(scaled.weights) // 4 + 20

    @property
    def _value(self) -> Exact:
        return self._scaled.signed(self._incumbent.cost, self._incumbent.sign)

    @property
    def _bound(self) -> Exact:
        return self._scaled.signed(self._incumbent.bound, self._incumbent.sign)

    def search(self) -> Iterator[int]:
        """Search until the incumbent is proven, yielding the work done in each slice."""
        incumbent, patience = self._incumbent, _FIRST_PATIENCE + 4 * self._scaled.game.n_tasks
        while not incumbent.proven:
            target = self._bound
            first = stride = (self._value - target) * _FIRST_STRIDE
            while target < self._value:
                target = min(target + stride, self._value)
                target = math.ceil(target) if self._scaled.whole_costs else target
                yield from self._pass(target, patience)
                stride = min(2 * stride, max(4 * first, Fraction(self._value - target, 2)))
            patience = min(8 * patience, 2**60)

    def _pass(self, target: Exact, patience: int) -> Iterator[int]:
        """Find the least value below `target`, or show that there is none."""
        incumbent, tree = self._incumbent, self._tree
        _reset(tree, self._scaled)
        event = interval_kernel.PAUSED
        while event != interval_kernel.DONE:
            aim = min(target, self._value)
            self._aim_below(aim)
            start = int(tree.cursor[NODES])
            event = interval_kernel.search_boxes(
                tree, self._frame, patience, start + 1 + _SLICE // self._node_work
            )
            if event == interval_kernel.LEAF:
                self._judge(self._placements(), target)
            elif event == interval_kernel.FULL:
                self._tree = tree = _deepened(tree)
            incumbent.tighten(incumbent.sign * self._bound_below(aim) * self._scaled.unit, _METHOD)
            yield (int(tree.cursor[NODES]) - start) * self._node_work + _CALL_WORK

    def _judge(self, placements: Placements, target: Exact) -> None:
        if self._scaled.admits(placements):
            self._scaled.offer(self._incumbent, placements, _METHOD)
        if self._scaled.terms.largest and not self._scaled.whole_weights:
            self._drop_ties(placements, min(target, self._value))

    def _drop_ties(self, placements: Placements, aim: Exact) -> None:
        """Close the nodes that keep a leaf's makespan as it is: floats cannot tell that they gain nothing."""
        scaled, tree, sign = self._scaled, self._tree, self._incumbent.sign
        self._aim_below(aim)
        totals, sizes = scaled.totals_and_sizes(placements)
        no_gain = np.array([sign * d * total >= aim for d, total in zip(scaled.delays, totals, strict=True)])
        while tree.cursor[DEPTH] >= 0:
            box = tree.boxes[tree.cursor[DEPTH]]
            if sign > 0:
                closed = (no_gain & (box[propagation.HELD] == sizes)).any()
            else:
                full = box[propagation.HELD] == box[propagation.MOST]
                closed = ((no_gain & full) | (box[propagation.HIGH] < tree.limits)).all()
            if not closed:
                return
            tree.cursor[DEPTH] -= 1

    def _bound_below(self, aim: Exact) -> Exact:
        """Return the least value that the pass has not yet ruled out."""
        tree = self._tree
        least = tree.bounds[: tree.cursor[DEPTH] + 1].min(initial=tree.costs[GIVEN_UP])
        if math.isinf(least):
            return aim if least > 0 else self._bound
        return min(aim, Fraction(least) * self._scaled.delay_scale)

    def _aim_below(self, value: Exact) -> None:
        scaled, tree, sign = self._scaled, self._tree, self._incumbent.sign
        tree.costs[CUTOFF] = scaled.float_below(value)
        if scaled.terms.largest:
            weights = [-(-value // d) - 1 for d in scaled.delays]  # the most with weight · d < value
            slack = 0 if scaled.whole_weights else scaled.slack
            tree.limits[:] = [sign * (float(weight) + slack) for weight in weights]

    def _placements(self) -> Placements:
        last = len(self._scaled.weights) - 1
        return [
            (last - c, r, amount) for c, r, amount in self._tree.trail[: self._tree.cursor[TRAIL]].tolist()
        ]


def _planted(scaled: ScaledGame) -> Tree:
    m = len(scaled.delays)
    pool = np.zeros((4, len(scaled.weights) + 1))
    # The last column holds the sums over all classes, and a weight that keeps the row ascending.
    pool[propagation.WEIGHT] = [*map(float, reversed(scaled.weights)), 4.0 * scaled.total]
    delays = np.array(scaled.float_delays)
    return Tree(
        delays=delays,
        speeds=1 / delays,
        delay_class=np.array(scaled.resource_class),
        limits=np.zeros(m),
        sums=_subset_sums(scaled),
        pool=pool,
        scratch=np.zeros((propagation.COUNT_SLOPE + 1, m)),
        order=np.zeros(m, dtype=np.int64),
        cursor=np.zeros(4, dtype=np.int64),
        costs=np.zeros(2),
        boxes=np.zeros((_FIRST_DEPTH, propagation.FIRST_CLASS + 1, m)),
        marks=np.zeros((_FIRST_DEPTH, 4), dtype=np.int64),
        bounds=np.zeros(_FIRST_DEPTH),
        trail=np.zeros((scaled.game.n_tasks, 3), dtype=np.int64),
    )


def _subset_sums(scaled: ScaledGame) -> NDArray[np.bool_]:
    """Tabulate which weights k tasks of each class or heavier can have, for as many k as fit in memory."""
    classes, heaviest = len(scaled.weights), scaled.weights[0]
    most = bisect_right(
        range(1, scaled.game.n_tasks + 1),
        _MOST_SUMS,
        key=lambda k: classes * k * min(k * heaviest, scaled.total),
    )
    if most < 2 or not scaled.whole_weights:
        return np.zeros((1, 1, 1), dtype=bool)
    sums = np.zeros((classes, most + 1, min(most * heaviest, scaled.total) + 1), dtype=bool)
    reached = sums[0]
    reached[0, 0] = True
    for c, (weight, count) in enumerate(zip(scaled.weights, scaled.counts, strict=True), 1):
        left, bundle = min(count, most), 1
        while left:  # bundles of 1, 2, 4, ... and the rest make up every number of tasks
            bundle = min(bundle, left)
            reached[bundle:, bundle * weight :] |= reached[:-bundle, : -bundle * weight]
            left, bundle = left - bundle, 2 * bundle
        sums[-c] = reached
    return sums


def _reset(tree: Tree, scaled: ScaledGame) -> None:
    """Put the box of all assignments on the stack."""
    pool = tree.pool
    pool[propagation.FREE, :-1] = scaled.counts[::-1]
    pool[propagation.COUNT_BELOW, 1:] = np.cumsum(pool[propagation.FREE, :-1])
    pool[propagation.WEIGHT_BELOW, 1:] = np.cumsum((pool[propagation.FREE] * pool[propagation.WEIGHT])[:-1])
    tree.boxes[0] = 0
    tree.boxes[0, propagation.HIGH] = scaled.total + (0 if scaled.whole_weights else scaled.slack)
    tree.boxes[0, propagation.MOST] = scaled.game.n_tasks
    tree.boxes[0, propagation.LIGHTEST] = math.inf
    tree.marks[0] = -1, 0, 0, -1
    tree.bounds[0] = -math.inf
    tree.cursor[DEPTH] = tree.cursor[TRAIL] = 0
    tree.costs[GIVEN_UP] = math.inf


def _deepened(tree: Tree) -> Tree:
    return tree._replace(
        boxes=np.concatenate([tree.boxes] * 2),
        marks=np.concatenate([tree.marks] * 2),
        bounds=np.concatenate([tree.bounds] * 2),
    )
