"""The fast path for the built-in variants: sets up the backtracking, and judges what floats cannot."""

import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from nashload._jit import clock
from nashload.game import Game
from nashload.game.arrays import Floats, Ints
from nashload.game.objectives import SUM, Terms
from nashload.solver.incumbent import Incumbent
from nashload.solver.nash.listing.backtracking_kernel import (
    FOUND,
    LEVEL,
    BacktrackingState,
    PairwiseCosts,
    backtrack,
    probe,
)
from nashload.solver.nash.listing.listing import METHOD, Listing
from nashload.solver.nash.rounding import ROUNDOFF, fits_floats, suits_kernels
from nashload.solver.nash.symmetry import Placements, SymmetryClasses
from nashload.solver.optima.variants.times import Times
from nashload.solver.pairwise import pairwise_waits
from nashload.solver.scheduler import Steps

_MOST_PAIRS = 500_000  # The three tables of n·n·m floats then take some 10 ms to fill.
_BATCH = 1024  # This many leaves hide the cost of a call.
# A node costs about n·m steps. A slice of this many takes some 20 ms.
_SLICE, _INTERPRETED_SLICE = 3_000_000, 10_000
_STEP_SECONDS = 1e-9  # No step is quicker.


def suits_backtracking(game: Game) -> bool:
    return bool(game.service) and game.n_tasks**2 * game.n_resources <= _MOST_PAIRS and fits_floats(game)


class _FloatGame(NamedTuple):
    tables: PairwiseCosts
    unit: Fraction  # Every cost is a whole multiple of it.
    cost_below: float  # A cost in floats times this factor is surely no more than the true cost.


class Backtracking(Listing):
    """The backtracking through the equilibria of a game that has a `Service`."""

    def supports(self, terms: Terms) -> bool:
        return suits_kernels(self.game, terms)

    @cached_property
    def _floats(self) -> _FloatGame:
        return _in_floats(self.game, self.terms or Terms(), self.classes)

    def placements(self) -> Iterator[Placements | int]:
        state = self._start(_BATCH)
        for work, rows in self._batches(state):
            yield from (self._placements(state.leaves[row]) for row in rows)
            yield work

    def is_hopeless(self) -> bool:
        return self._has_too_many_nodes(
            lambda generator: probe(self._floats.tables, self._start(1), generator),
            _STEP_SECONDS * self._floats.tables.times.size,
        )

    def _counts(self, terms: Terms) -> Iterator[dict[Any, int]]:
        state, by_cost = self._start(_BATCH), self.objective is not None
        for _, rows in self._batches(state):
            counts: Counter[Fraction] = Counter()
            in_bulk = (state.orbit_sizes[rows] > 0) & (self._floats.cost_below == 1 or not by_cost)
            costs, which = np.unique(state.costs[rows[in_bulk]] * by_cost, return_inverse=True)
            sizes = np.bincount(which, state.orbit_sizes[rows[in_bulk]])
            counts.update(
                {int(cost) * self._floats.unit: int(size) for cost, size in zip(costs, sizes, strict=True)}
            )
            for leaf in state.leaves[rows[~in_bulk]]:
                cost = self._cost(self._assignment(leaf))
                counts[cost] += self.classes.orbit_size(self._placements(leaf), self.budget)
            yield counts

    def _search(self, terms: Terms, incumbent: Incumbent[Ints]) -> Steps:
        state, (_, unit, below), is_best = self._start(1), self._floats, incumbent.sign > 0
        for work, rows in self._batches(state):
            for assignment in map(self._assignment, state.leaves[rows]):
                incumbent.offer(assignment, self._cost(assignment), METHOD)
            if not incumbent.is_empty:
                # Costs are whole numbers of the unit, so a better one differs by 1 at least.
                wanted = float(incumbent.cost / unit - incumbent.sign)
                state.cost_range[:] = (0, wanted / below) if is_best else (wanted * below, math.inf)
            yield work

    def _batches(self, state: BacktrackingState) -> Iterator[tuple[int, Ints]]:
        """Yield the work done, and the rows of the batch that are equilibria.

        Work is reported in whole slices, so that it does not depend on whether the kernel is compiled.
        """
        seconds, due, tables = 0.0, 0, self._floats.tables
        node_steps = tables.times.size
        while state.cursor[LEVEL] >= 0:
            due = due or 1 + _SLICE // node_steps
            if backtrack.worth_compiling(seconds):
                due -= backtrack(tables, state, due)
            else:
                started = clock()
                due -= backtrack.interpreted(tables, state, min(due, 1 + _INTERPRETED_SLICE // node_steps))
                seconds = clock() - started
            stable = state.is_sure[: state.cursor[FOUND]]
            for row in np.flatnonzero(~stable):
                stable[row] = self.game.is_nash(self._assignment(state.leaves[row]))
            yield 0 if due else _SLICE, np.flatnonzero(stable)

    def _start(self, batch: int) -> BacktrackingState:
        m, n = self.game.n_resources, self.game.n_tasks
        return BacktrackingState(
            cursor=np.zeros(2, dtype=np.int64),
            cost_range=np.array([0, math.inf]),
            places=np.full(n, -1),
            sizes=np.zeros(m, dtype=np.int64),
            contents=np.zeros((m, len(self.classes.counts)), dtype=np.int64),
            latencies=np.tile(self._floats.tables.times, (n + 1, 1, 1)),
            deficits=np.zeros(m),
            tempted=np.zeros(m, dtype=np.int64),
            leaves=np.empty((batch, n), dtype=np.int64),
            costs=np.empty(batch),
            orbit_sizes=np.empty(batch, dtype=np.int64),
            is_sure=np.empty(batch, dtype=bool),
        )

    def _placements(self, leaf: Ints) -> Placements:
        return [(c, r, 1) for c, r in zip(self.classes.task_class, leaf.tolist(), strict=True)]

    def _assignment(self, leaf: Ints) -> Ints:
        return self.classes.assignment(self._placements(leaf))


def _in_floats(game: Game, terms: Terms, classes: SymmetryClasses) -> _FloatGame:
    assert game.service is not None
    n, m, tasks, resources = game.n_tasks, game.n_resources, classes.tasks, classes.resources
    numbers = Times(game, SUM)
    whole = numbers.whole_times()
    weights = game.weight_vector.at(tasks) if terms.weighted else [1] * n
    times: Floats = whole[np.ix_(resources, tasks)].astype(float)
    waits = pairwise_waits(game.service, whole)[np.ix_(tasks, resources, tasks)].astype(float)
    is_other = (times.T > 0)[:, :, None] & ~np.eye(n, dtype=bool)[:, None, :]
    tolls = times * game.service.tolled
    added = np.concatenate([waits + tolls * is_other, np.zeros((1, m, n))])
    # No payment exceeds n times the sum of the times. Each is a sum of positive terms, in which an input goes
    # through at most 2n + 4 roundings. The error allows for that on both sides of a comparison, twice over.
    total, error = whole.sum(), 4 * (2 * n + 4) * ROUNDOFF
    tables = PairwiseCosts(
        times=times,
        tolls=tolls,
        waits=np.ascontiguousarray(waits),
        still_to_come=np.ascontiguousarray(added[::-1].cumsum(axis=0)[::-1]),
        weights=np.array(weights, dtype=float),
        task_class=np.array(classes.task_class),
        resource_class=np.array(classes.resource_class),
        power=terms.power,
        largest=terms.largest,
        below=1.0 if n * total < 2**53 else 1 - error,
    )
    cost_below = 1.0 if sum(weights) * total**terms.power < 2**53 else 1 - error * terms.power
    return _FloatGame(tables, terms.term(numbers.whole_unit, game.weight_vector.unit), cost_below)
