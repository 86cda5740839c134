"""The set partitioning LP of a box: a mix of patterns for each resource, at the least cost.

Write L for a pattern's load, and w for its lightest weight. The rows are, in this order:

- for each task: it is used once;
- for each pair of resources: L_r − d_s·w_r ≤ L_s, so no task gains by moving from r to s. If s comes before
  r and has the same delay, L_r ≤ L_s holds instead, which breaks their symmetry. The row for r = s says that
  the resource has one pattern.

The first columns are the unit vectors: a slack for each inequality, and a penalty for each equation.
"""

from typing import NamedTuple

from nashload._jit import kernel, routine
from nashload.game.arrays import Floats, Ints
from nashload.solver.nash.intervals.branch_and_price.patterns import (
    COUNT,
    LIGHTEST,
    RESOURCE,
    TASKS,
    WEIGHT,
    Box,
    PatternTables,
    WholeGame,
    delay_between,
    fill_table,
    lies_in,
    price_resource,
)
from nashload.solver.simplex_basis import NEGLIGIBLE, TOLERANCE, Basis, pivot

_PIVOTS_PER_ROW = 30  # About ten times what a box usually takes, to end the rare cycle.
_ENTRIES_A_STEP = 64  # So many vectorised operations take as long as a step of the other searches.
_PERTURBATION = 1e-5  # Demands that differ by less than this keep the simplex method from stalling.


class PartitionLp(NamedTuple):
    demands: Floats
    entries: Floats  # by row and column
    costs: Floats
    patterns: Ints  # by column
    reduced_costs: Floats
    basis: Basis


@kernel
def solve(
    game: WholeGame, box: Box, lp: PartitionLp, tables: PatternTables, known: Ints, cutoff: float
) -> tuple[float, int, int]:
    """Generate columns, beginning with the `known` patterns, until none helps or the bound passes `cutoff`.

    Return the Lagrangian bound, the number of columns, and the work. The bound holds at any prices, however
    well the simplex method did. The tables are left as they were at those prices.
    """
    n, m, rows, basis = len(game.weights), len(game.delays), len(lp.demands), lp.basis
    for i in range(rows):
        basis.columns[i], basis.prices[i] = i, lp.costs[i]
        basis.amounts[i] = lp.demands[i] + _PERTURBATION * (i * 0.618034 % 1)
        for j in range(rows):
            basis.inverse[i, j] = i == j
    size, work, pivots_left = rows, 0, _PIVOTS_PER_ROW * rows
    for p in range(len(known)):
        if lies_in(game, box, known[p]):
            _set_column(game, lp, size, known[p])
            size += 1
    while True:
        pivots = _improve(lp, size, pivots_left)
        pivots_left -= pivots + 1
        work += pivots * rows * size // _ENTRIES_A_STEP
        bound = 0.0
        for i in range(n):
            bound += basis.prices[i]
        for r in range(m):
            if r == 0 or box.open_tasks[r] != box.open_tasks[r - 1]:
                work += (
                    fill_table(game, box, basis.prices, tables.table, box.open_tasks[r]) // _ENTRIES_A_STEP
                )
            bound += price_resource(game, box, basis.prices, tables, r)
        if bound > cutoff or pivots_left <= 0:
            return bound, size, work
        if size + m * tables.cheapest.shape[1] > len(lp.costs):
            size = _keep_basic_columns(game, lp, size)
        before = size
        for r in range(m):
            for k in range(box.low[r, COUNT], box.high[r, COUNT] + 1):
                if tables.least[r, COUNT, k] < basis.prices[n + r * m + r] - 2 * TOLERANCE:
                    _set_column(game, lp, size, tables.cheapest[r, k])
                    size += 1
        if size == before:
            return bound, size, work


@routine
def _set_column(game: WholeGame, lp: PartitionLp, j: int, pattern: Ints) -> None:
    n, m, r, column = len(game.weights), len(game.delays), pattern[RESOURCE], lp.entries[:, j]
    load = game.delays[r] * pattern[WEIGHT] / game.mean_load
    lightest = game.weights[pattern[LIGHTEST]] / game.mean_load
    for row in range(len(column)):
        column[row] = pattern[TASKS] >> row & 1 if row < n else 0
    for s in range(m):
        column[n + s * m + r] = -load
        column[n + r * m + s] = load - delay_between(game, r, s) * lightest
    column[n + r * m + r] = 1
    lp.costs[j] = pattern[COUNT] * load
    for entry in range(len(pattern)):
        lp.patterns[j, entry] = pattern[entry]


@routine
def _improve(lp: PartitionLp, size: int, most_pivots: int) -> int:
    """Run the simplex method on the columns that there are, and return the number of pivots."""
    basis, rows = lp.basis, len(lp.demands)
    of_patterns = lp.reduced_costs[rows:size]
    for pivots in range(most_pivots):
        for j in range(size):
            lp.reduced_costs[j] = lp.costs[j]
        for row in range(rows):
            price, entries = basis.prices[row], lp.entries[row, rows:size]
            lp.reduced_costs[row] -= price
            if abs(price) > NEGLIGIBLE:
                for j in range(len(entries)):
                    of_patterns[j] -= price * entries[j]
        entering, reduced_cost = -1, -TOLERANCE
        for j in range(size):
            if lp.reduced_costs[j] < reduced_cost:
                entering, reduced_cost = j, lp.reduced_costs[j]
        if entering < 0:
            return pivots
        for i in range(rows):
            basis.direction[i] = 0.0
        for row in range(rows):
            entry, inverse = lp.entries[row, entering], basis.inverse[row]
            if entry:
                for i in range(rows):
                    basis.direction[i] += entry * inverse[i]
        if not pivot(basis, entering, reduced_cost):
            return pivots
    return most_pivots


@routine
def _keep_basic_columns(game: WholeGame, lp: PartitionLp, size: int) -> int:
    kept = rows = len(lp.demands)
    for j in range(rows, size):
        for i in range(rows):
            if lp.basis.columns[i] == j:
                _set_column(game, lp, kept, lp.patterns[j])
                lp.basis.columns[i] = kept
                kept += 1
    return kept
