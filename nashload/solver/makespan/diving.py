"""The bound from the linear program over patterns, and assignments from rounding its solution."""

from fractions import Fraction

import numpy as np

from nashload.game.arrays import Ints
from nashload.solver.makespan.annealing import anneal
from nashload.solver.makespan.bin_packing import BinPacking
from nashload.solver.makespan.bisection import deepening, lift_bound, limited
from nashload.solver.makespan.column_generation import PatternProgram
from nashload.solver.scheduler import Steps

_LIMITS = [(220, 2_000_000), (1500, 20_000_000)]
"""The most rows and knapsack cells of a program that takes 0.1 s, and of one that takes seconds."""

_WHOLE = 0.999  # A pattern that is used this much is used once, but for noise.
_DIVE = 200_000_000  # Nanoseconds that suffice for a dive or two on a few hundred tasks.
_REPAIR = 20_000_000  # Those of the annealing after a dive that fails near its end, as most failures do.


def bound_and_dive(packing: BinPacking) -> Steps:
    """Solve the program on a coarse grid of weights, and then on one that is as fine as can be."""
    for grid in dict.fromkeys(_grid(packing, *limits) for limits in _LIMITS):
        if grid is not None:
            heuristic = _DivingHeuristic(packing, grid)
            yield from heuristic.raise_bound()
            if grid == 1 and not packing.shift:
                yield from deepening(packing, heuristic.keep_diving, _DIVE)
            yield from heuristic.dive(packing.incumbent.bound)


def _grid(packing: BinPacking, most_rows: int, most_cells: int) -> int | None:
    """Return the least divisor of the weights that makes the program small enough, if it is then of use."""
    weights = packing.rounded[packing.distinct[0]]
    capacity, grid = int(packing.rounded_capacities(packing.incumbent.cost)[0]), 1
    while True:
        items = int(np.count_nonzero(np.diff(weights // grid))) + 1
        bundles = items * (packing.n_tasks // items).bit_length()
        if items + len(packing.classes.sizes) <= most_rows and bundles * (capacity // grid) <= most_cells:
            return grid
        grid = max(grid + 1, grid * 3 // 2, capacity // most_cells)
        # Rounding hides half the grid of each task. The bound must lose less by that than it could gain.
        hidden = Fraction(grid * packing.n_tasks << packing.shift, 2 * packing.weights.total)
        if hidden > 1 - packing.incumbent.bound / packing.incumbent.cost or grid > weights[0]:
            return None


class _DivingHeuristic:
    """Weights and capacities are rounded down to a grid, so what fits the game also fits the program."""

    def __init__(self, packing: BinPacking, grid: int) -> None:
        self._packing, self._grid = packing, grid
        self._generator = np.random.default_rng(0)
        weights, counts = np.unique(-(packing.rounded // grid), return_counts=True)
        self._counts = counts
        seen = weights < 0
        self._root = PatternProgram(-weights[seen], counts[seen], packing.classes.sizes, self._generator)
        self._dives = 0

    def _capacities(self, target: Fraction) -> Ints:
        return self._packing.rounded_capacities(target) // self._grid

    def raise_bound(self) -> Steps:
        """Bisect for the least target that the program can meet, and keep that solution for diving."""
        packing, incumbent = self._packing, self._packing.incumbent
        # The patterns of a refuted target fit every higher one, so each solution starts from them.
        refuted, target, met = self._root, incumbent.bound, incumbent.cost
        while True:
            self._root = program = refuted.copy()
            yield from program.solve(self._capacities(target), self._capacities(incumbent.cost)[0])
            if program.refutes(self._capacities(target)):
                refuted, grid = program, self._grid << packing.shift
                packing.refute(target, "column_generation", grid)
                yield from lift_bound(packing, self._refutes, "column_generation", grid)
            elif np.array_equal(self._capacities(target), self._capacities(incumbent.bound)):
                return
            else:
                met = target
            target = max(
                incumbent.bound, (incumbent.bound + packing.load_below(min(met, incumbent.cost))) / 2
            )

    def _refutes(self, target: Fraction) -> bool:
        return self._root.refutes(self._capacities(target))

    def keep_diving(self, target: Fraction) -> Steps:
        while True:
            yield from self.dive(target)

    def dive(self, target: Fraction) -> Steps:
        """Fix patterns and solve for the rest, in turn. Once the rest cannot fit, annealing takes over."""
        program, capacities = self._root, self._capacities(target)
        partial = _PartialPacking(self._counts, program.sizes)
        self._dives += 1
        while patterns := self._rounded(program):
            items = np.flatnonzero(partial.left[: len(self._root.weights)])
            for copies, delay_class, pattern in patterns:
                partial.fix(items[pattern].tolist(), delay_class, copies)
                yield 2_000 * len(pattern)
            if not partial.left[items].any():
                break
            program = program.residual(partial.left[items], partial.free.copy())
            yield from program.solve(capacities)
            if program.refutes(capacities):
                break
        start = self._packing.assignment(self._packing.classes.order[partial.completed()])
        self._packing.offer(start, "column_generation")
        yield from limited(anneal(self._packing, target, start), _REPAIR)

    def _rounded(self, program: PatternProgram) -> list[tuple[int, int, list[int]]]:
        """Choose the whole patterns, or else one that is used much. Later dives choose it at random."""
        patterns = [(value, c, items) for value, c, items in program.patterns() if program.sizes[c]]
        if whole := [(int(value + 1 - _WHOLE), c, items) for value, c, items in patterns if value > _WHOLE]:
            return whole
        first = self._generator.geometric(0.3) - 1 if self._dives > 1 else 0
        return [(1, c, items) for _, c, items in patterns[min(first, len(patterns) // 3) :][:1]]


class _PartialPacking:
    """The patterns that a dive has fixed. Resources are numbered here in the order of their speeds."""

    def __init__(self, counts: Ints, sizes: Ints) -> None:
        self.left, self.free, self._firsts = counts.copy(), sizes.copy(), np.cumsum(sizes) - sizes
        self._placed: list[list[Ints]] = [[] for _ in counts]
        self._is_empty = np.ones(sizes.sum(), dtype=bool)

    def fix(self, pattern: list[int], delay_class: int, copies: int) -> None:
        """Fill empty resources with a pattern. Where an item runs out, the next lighter one stands in."""
        copies = min(copies, self.free[delay_class])
        self.free[delay_class] -= copies
        resources = self._firsts[delay_class] + self.free[delay_class] + np.arange(copies)
        self._is_empty[resources] = False
        for item in pattern:
            done = 0
            while done < copies and item < len(self.left):
                taken = min(copies - done, self.left[item])
                self._placed[item].append(resources[done : done + taken])
                self.left[item] -= taken
                done, item = done + taken, item + 1

    def completed(self) -> Ints:
        """Return the resources of all tasks, heaviest first. Those left are dealt out to the empty ones."""
        targets = np.flatnonzero(self._is_empty | (not self.free.any()))
        rest = np.split(np.resize(targets, self.left.sum()), np.cumsum(self.left[:-1]))
        parts = (part for placed, dealt in zip(self._placed, rest, strict=True) for part in (*placed, dealt))
        return np.concatenate(list(parts))
