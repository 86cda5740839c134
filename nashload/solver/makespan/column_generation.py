"""Gilmore and Gomory's linear program over *patterns*, the sets of tasks that fit one resource.

The program covers the tasks with fractions of patterns, and uses as few of the fastest resources as it can.
Floats solve it, but they decide nothing. Its dual gives each task a price, which is rounded to an integer. A
knapsack table then says exactly what each resource can hold at those prices. If the tasks are worth more than
all the resources can hold, they do not fit.
"""

import copy
from collections.abc import Iterator

import numpy as np

from nashload.game.arrays import Floats, Ints
from nashload.solver.makespan.knapsack import MOST_PRICE, Knapsack, best_patterns, solve_knapsack
from nashload.solver.makespan.simplex import Columns, lower_cost
from nashload.solver.scheduler import Steps
from nashload.solver.simplex_basis import Basis

_PATTERNS_PER_ROW = 6  # With many more, each pivot takes long to find.
_STEP = 10_000_000
_NOISE = 1e-7  # Added to the demands, it breaks the ties on which the simplex method could cycle.
_GAIN = 1e-6  # A pattern that gains less is not worth adding. This exceeds the simplex method's tolerance.
_SMOOTHING = 0.8  # The share of the best prices so far in the next (Wentges). It saves 2/3 of the time.
_SPARE = 0.7  # The share of the spare room that a solution must keep. The rest takes long to gain.


class PatternProgram:
    """The program for items (distinct weights, heaviest first) and classes of resources, fastest first.

    It has a row for each item, and then one for each class. The fastest class has no limit, so its row is
    idle.
    """

    def __init__(self, weights: Ints, counts: Ints, sizes: Ints, generator: np.random.Generator) -> None:
        self.weights, self.counts, self.sizes, self._generator = weights, counts, sizes, generator
        d, rows = len(weights), np.arange(len(weights) + len(sizes))
        # The first basis gives each task a fastest resource of its own, and leaves all others empty.
        first = Columns(rows[:, None], np.ones((len(rows), 1)), (rows < d).astype(np.float64))
        demands = np.concatenate([counts, sizes]) + generator.random(len(rows)) * _NOISE
        self._basis = Basis(rows.copy(), np.eye(len(rows)), demands, first.costs.copy(), np.zeros(len(rows)))
        # These columns pass an item's place in a pattern on to the next lighter item. They keep the prices in
        # the order of the weights, which saves many pivots (Valério de Carvalho).
        neighbours = np.stack([rows[:d], np.minimum(rows[:d] + 1, d - 1)], axis=1)
        passes = Columns(neighbours, np.stack([-np.ones(d), rows[:d] < d - 1], axis=1), np.zeros(d))
        self._columns = first.joined(passes)
        self._first_pattern = len(self._columns.costs)
        self._worth, self._holds = 0, np.zeros(1, dtype=np.int64)

    def refutes(self, capacities: Ints) -> bool:
        """Whether the last prices prove that the tasks do not fit these capacities."""
        return capacities[0] < len(self._holds) and self._worth > int(self._holds[capacities] @ self.sizes)

    def solve(self, capacities: Ints, reach: int = 0) -> Steps:
        """Add patterns until the tasks fit or are refuted. Capacities may grow from one call to the next.

        `refutes` will know of capacities up to `reach`.
        """
        d, available = len(self.weights), self.sizes[0]
        least = (self.weights @ self.counts - capacities[1:] @ self.sizes[1:]) / capacities[0]
        best_duals, smoothing = self.weights / capacities[0], _SMOOTHING
        while True:
            while (work := lower_cost(self._basis, self._columns, _STEP)) >= _STEP:
                yield work
            used = self._columns.costs[self._basis.columns] @ self._basis.amounts
            if available - used >= _SPARE * (available - least) - d * _NOISE:
                return
            duals = smoothing * best_duals + (1 - smoothing) * np.maximum(self._basis.prices[:d], 0)
            knapsack, scale = self._price(duals, max(reach, capacities[0]))
            yield work + knapsack.table.size // 4 + 200_000
            if self.refutes(capacities):
                return
            holds = np.maximum(self._holds[capacities], 1)
            if (bound := (self._worth - holds[1:] @ self.sizes[1:]) / holds[0]) > least:
                least, best_duals = bound, duals * scale / holds[0]
            gained = self._add_patterns(knapsack, capacities, scale)
            if not gained and not smoothing:
                return
            smoothing = _SMOOTHING if gained else 0

    def _price(self, duals: Floats, capacity: int) -> tuple[Knapsack, float]:
        scale = MOST_PRICE / max((duals / self.weights).max() * capacity, 1)
        prices = (duals * scale).astype(np.int64)
        knapsack = solve_knapsack(self.weights, self.counts, prices, capacity)
        self._worth, self._holds = int(prices @ self.counts), knapsack.table[-1].astype(np.int64)
        return knapsack, scale

    def _add_patterns(self, knapsack: Knapsack, capacities: Ints, scale: float) -> bool:
        """Add the best patterns, and say whether one of them lowers the cost."""
        d, duals = len(self.weights), self._basis.prices
        floors = np.concatenate([[1], -duals[d + 1 :]])
        patterns, classes = best_patterns(knapsack, capacities, (floors - _GAIN) * scale, d)
        limits = (classes[:, None] == np.arange(len(floors))) & (classes[:, None] > 0)
        found = Columns.of(np.hstack([patterns, limits]), (classes == 0).astype(np.float64))
        if len(self._columns.costs) > 2 * _PATTERNS_PER_ROW * len(duals):
            self._drop_patterns()
        self._columns = self._columns.joined(found)
        return bool((found.reduced_costs(duals) < -_GAIN).any())

    def _drop_patterns(self) -> None:
        """Keep only the patterns that come nearest to lowering the cost."""
        reduced, basic = self._columns.reduced_costs(self._basis.prices), self._basis.columns
        reduced[: self._first_pattern] = reduced[basic] = -1
        kept = np.sort(np.argsort(reduced, kind="stable")[: _PATTERNS_PER_ROW * len(basic)])
        self._columns = self._columns.take(kept)
        basic[:] = np.searchsorted(kept, basic)

    def copy(self) -> "PatternProgram":
        program = copy.copy(self)
        program._basis = copy.deepcopy(self._basis)
        return program

    def patterns(self) -> Iterator[tuple[float, int, list[int]]]:
        """Yield the patterns of the solution, the most used first: how often, the class, and the items."""
        d, (columns, _, values, _, _) = len(self.weights), self._basis
        for place in np.argsort(-values, kind="stable").tolist():
            if not d <= (column := columns[place]) < self._first_pattern:
                rows = np.repeat(self._columns.rows[column], self._columns.entries[column].astype(np.int64))
                yield values[place], max(rows[-1] - d, 0), rows[rows < d].tolist()

    def residual(self, counts: Ints, sizes: Ints) -> "PatternProgram":
        """Return the program for fewer tasks and resources. It drops the items of which none is left."""
        program = PatternProgram(self.weights[counts > 0], counts[counts > 0], sizes, self._generator)
        rows, entries, _ = self._columns
        fitting = np.flatnonzero((entries <= np.concatenate([counts, sizes])[rows]).all(axis=1))
        kept = self._columns.take(fitting[fitting >= self._first_pattern])
        renumbered = np.maximum(np.cumsum(np.concatenate([counts > 0, sizes >= 0])) - 1, 0)
        program._columns = program._columns.joined(kept._replace(rows=renumbered[kept.rows]))
        return program
