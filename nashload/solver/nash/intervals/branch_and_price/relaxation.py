"""What the LP says of a box: a certified bound, a narrower box, and a mix of patterns."""

import math
from typing import NamedTuple

import numpy as np

from nashload.game.arrays import Floats, Ints
from nashload.game.objectives import Terms
from nashload.solver.nash.bounds import upper_bound
from nashload.solver.nash.intervals.branch_and_price.column_generation import PartitionLp, solve
from nashload.solver.nash.intervals.branch_and_price.patterns import (
    COUNT,
    FEATURES,
    RESOURCE,
    TASKS,
    WEIGHT,
    Box,
    PatternTables,
    WholeGame,
)
from nashload.solver.nash.rounding import ROUNDOFF
from nashload.solver.nash.scaled_game import ScaledGame
from nashload.solver.simplex_basis import Basis

_PENALTY = 1000.0  # In mean loads, far above the whole cost, which is about one for each task.
_INHERITED = 200  # A child starts from so many patterns, those of least reduced cost in its parent.
_ROOM = 400  # With more patterns than this, pricing them costs more than finding them again.
_CALL_WORK = 5_000  # The Python around a call of the kernel costs about this much.


class BoxBound(NamedTuple):
    """No equilibrium in `box` costs less than `bound`. The LP mixes `used` by `amounts`."""

    bound: int
    box: Box
    used: Ints
    amounts: Floats
    promising: Ints  # Patterns to start from in a part of the box.


def all_assignments(scaled: ScaledGame) -> Box:
    """Return a box with every equilibrium. No load in it exceeds the bound on their makespan."""
    m, ascending = len(scaled.delays), np.repeat(scaled.weights, scaled.counts)[::-1]
    most_load = upper_bound(ScaledGame(scaled.game, Terms(largest=True)))
    weights = [min(scaled.total, most_load // d) for d in scaled.delays]
    high = np.column_stack([weights, ascending.cumsum().searchsorted(weights, "right")]).astype(np.int64)
    return Box(np.zeros_like(high), high, np.full(m, (1 << len(ascending)) - 1, dtype=np.int64))


class Relaxer:
    """Solves the LP of one box after another, in the same arrays."""

    def __init__(self, scaled: ScaledGame) -> None:
        weights = np.repeat(scaled.weights, scaled.counts).astype(np.int64)
        delays = np.array(scaled.delays, dtype=np.int64)
        self.game = WholeGame(weights, delays, float(scaled.total / (1 / delays).sum()))
        n, m, high = len(weights), len(delays), all_assignments(scaled).high
        sums, counts = high.max(axis=0) + 1
        cheapest = np.zeros((m, counts, TASKS + 1), dtype=np.int64)
        cheapest[..., RESOURCE], cheapest[..., COUNT] = np.indices((m, counts))
        self._tables = PatternTables(np.zeros((n, counts, sums)), np.zeros((m, FEATURES, sums)), cheapest)
        demands = np.concatenate([np.ones(n), np.eye(m).ravel()])
        rows = len(demands)
        size = rows + _ROOM + m * counts
        self._lp = PartitionLp(
            demands=demands,
            entries=np.eye(rows, size),
            costs=np.concatenate([_PENALTY * demands, np.zeros(size - rows)]),
            patterns=np.zeros((size, TASKS + 1), dtype=np.int64),
            reduced_costs=np.zeros(size),
            basis=Basis(np.zeros(rows, dtype=np.int64), np.zeros((rows, rows)), *np.zeros((3, rows))),
        )
        self._largest = max((delays * high[:, WEIGHT]).max(), delays[-1] * weights[0], self.game.mean_load)

    def relax(self, box: Box, known: Ints, most: int) -> tuple[BoxBound | None, int]:
        """Bound a box's equilibria that cost up to `most`, or show there is none. Return the work too."""
        unit = self.game.mean_load
        bound, size, work = solve(self.game, box, self._lp, self._tables, known, (most + 0.5) / unit)
        bound = bound * unit - self._margin()
        return None if bound > most else self._box_bound(box, bound, most, size), work + _CALL_WORK

    def _box_bound(self, box: Box, bound: float, most: int, size: int) -> BoxBound:
        lp, unit, rows = self._lp, self.game.mean_load, len(self._lp.demands)
        # A value of a feature goes if its cheapest pattern would lift the bound too far.
        least = self._tables.least
        possible = (least - least.min(axis=2, keepdims=True)) * unit <= most - bound
        low, high = possible.argmax(axis=2), least.shape[2] - 1 - possible[..., ::-1].argmax(axis=2)
        is_pattern = lp.basis.columns >= rows
        return BoxBound(
            bound=math.ceil(bound),
            box=Box(low, high, box.open_tasks),
            used=lp.patterns[lp.basis.columns[is_pattern]],
            amounts=lp.basis.amounts[is_pattern],
            promising=lp.patterns[rows + lp.reduced_costs[rows:size].argsort(kind="stable")[:_INHERITED]],
        )

    def _margin(self) -> float:
        """Bound the rounding error of the last bound, with or without one feature fixed, in units of cost.

        Let X be the largest load, or d·w, of any pattern. A pattern's cost at the prices is a sum of terms
        that add up, in magnitude, to at most X · (n + 2 Σ|price|), since X is at least the mean load.
        The bound adds m such costs to the tasks' prices, and fixing a feature brings in two more. No term
        passes through more than n + 3m + 16 roundings.
        """
        n, m = len(self.game.weights), len(self.game.delays)
        terms = self._largest * (n + 2 * np.abs(self._lp.basis.prices).sum())
        return float((n + 3 * m + 16) * ROUNDOFF * (m + 3) * terms)
