"""The fast path for the built-in variants: sets up the backtracking, and judges what floats cannot."""

import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from nashload._jit import clock
from nashload.game import Game, whole_costs
from nashload.game.arrays import Floats, Ints
from nashload.game.costs import social_cost
from nashload.game.exact.numbers import in_one_unit
from nashload.game.policies import MARGINAL_TOLLS, SHORTEST_FIRST
from nashload.solver.budget import Budget
from nashload.solver.incumbent import Incumbent
from nashload.solver.nash.listing.backtracking_kernel import (
    FOUND,
    LEVEL,
    BacktrackingState,
    PairwiseCosts,
    backtrack,
)
from nashload.solver.nash.rounding import ROUNDOFF, fits_floats
from nashload.solver.nash.symmetry import Placements, SymmetryClasses

_MOST_PAIRS = 500_000  # The three tables of n·n·m floats then take some 10 ms to fill.
_BATCH = 1024  # This many leaves hide the cost of a call.
# A node costs about n·m steps. A slice of this many takes some 20 ms.
_SLICE, _INTERPRETED_SLICE = 3_000_000, 10_000


def suits_backtracking(game: Game) -> bool:
    return (
        game.has_built_in_policy and game.n_tasks**2 * game.n_resources <= _MOST_PAIRS and fits_floats(game)
    )


class Backtracking:
    """One pass through the equilibria of a game. Each method pauses, so that its caller can stop."""

    def __init__(self, game: Game, objective: str = "sum") -> None:
        self._game, self._objective = game, objective
        self.classes = _symmetry_classes(game)
        self._tables, self._unit = _tables(game, objective, self.classes)

    def placements(self) -> Iterator[Placements | None]:
        state = self._start(_BATCH)
        for _, rows in self._batches(state):
            yield from (self._placements(state.leaves[row]) for row in rows)
            yield None

    def counts(self, budget: Budget, by_cost: bool) -> Iterator[Counter[Fraction]]:
        """Yield how many equilibria of each batch have each cost. Unless `by_cost`, every cost reads 0."""
        state = self._start(_BATCH)
        for _, rows in self._batches(state):
            counts: Counter[Fraction] = Counter()
            in_bulk = (state.orbit_sizes[rows] > 0) & (self._tables.below == 1 or not by_cost)
            costs, which = np.unique(state.costs[rows[in_bulk]] * by_cost, return_inverse=True)
            sizes = np.bincount(which, state.orbit_sizes[rows[in_bulk]])
            counts.update(
                {int(cost) * self._unit: int(size) for cost, size in zip(costs, sizes, strict=True)}
            )
            for leaf in state.leaves[rows[~in_bulk]]:
                cost = social_cost(self._game, self._assignment(leaf), self._objective) * by_cost
                counts[cost] += self.classes.orbit_size(self._placements(leaf), budget)
            yield counts

    def search(self, incumbent: Incumbent[Ints]) -> Iterator[int]:
        """Offer each equilibrium that may beat the incumbent, and yield the work done."""
        state = self._start(1)
        for work, rows in self._batches(state):
            for assignment in map(self._assignment, state.leaves[rows]):
                incumbent.offer(
                    assignment, social_cost(self._game, assignment, self._objective), "enumeration"
                )
            if not incumbent.is_empty:
                # Costs are whole numbers of the unit, so a better one differs by 1 at least.
                wanted, below = float(incumbent.cost / self._unit - incumbent.sign), self._tables.below
                state.cost_range[:] = (
                    (0, wanted / below) if incumbent.sign > 0 else (wanted * below, math.inf)
                )
            yield work

    def _batches(self, state: BacktrackingState) -> Iterator[tuple[int, Ints]]:
        """Yield the work done, and the rows of the batch that are equilibria.

        Work is reported in whole slices, so that it does not depend on whether the kernel is compiled.
        """
        seconds, due, node_steps = 0.0, 0, self._tables.times.size
        while state.cursor[LEVEL] >= 0:
            due = due or 1 + _SLICE // node_steps
            if backtrack.worth_compiling(seconds):
                due -= backtrack(self._tables, state, due)
            else:
                started = clock()
                due -= backtrack.interpreted(
                    self._tables, state, min(due, 1 + _INTERPRETED_SLICE // node_steps)
                )
                seconds = clock() - started
            stable = state.is_sure[: state.cursor[FOUND]]
            for row in np.flatnonzero(~stable):
                stable[row] = self._game.is_nash(self._assignment(state.leaves[row]))
            yield 0 if due else _SLICE, np.flatnonzero(stable)

    def _start(self, batch: int) -> BacktrackingState:
        m, n = self._tables.times.shape
        return BacktrackingState(
            cursor=np.zeros(2, dtype=np.int64),
            cost_range=np.array([0, math.inf]),
            places=np.full(n, -1),
            sizes=np.zeros(m, dtype=np.int64),
            contents=np.zeros((m, len(self.classes.counts)), dtype=np.int64),
            latencies=np.tile(self._tables.times, (n + 1, 1, 1)),
            deficits=np.zeros(m),
            tempted=np.zeros(m, dtype=np.int64),
            leaves=np.empty((batch, n), dtype=np.int64),
            costs=np.empty(batch),
            orbit_sizes=np.empty(batch, dtype=np.int64),
            is_sure=np.empty(batch, dtype=bool),
        )

    def _placements(self, leaf: Ints) -> Placements:
        return [(c, r, 1) for c, r in zip(self._tables.task_class.tolist(), leaf.tolist(), strict=True)]

    def _assignment(self, leaf: Ints) -> Ints:
        return self.classes.assignment(self._placements(leaf))


def _symmetry_classes(game: Game) -> SymmetryClasses:
    """Put first the tasks that delay the others most, since they cause the deficits that end a branch.

    A sequential policy orders equal tasks by their numbers, so under it no two are interchangeable.
    """
    groups: dict[object, list[int]] = {}
    for task, row in enumerate(game.times):
        key = task if whole_costs.is_sequential(game.policy) else (game.weights[task], row)
        groups.setdefault(key, []).append(task)
    by_time = sorted(
        groups.values(),
        key=lambda tasks: (
            min(filter(None, game.times[tasks[0]])) if game.time_matrix else game.weights[tasks[0]]
        ),
        reverse=game.policy is not SHORTEST_FIRST,
    )
    return SymmetryClasses(
        tasks=np.concatenate(by_time),
        counts=[len(tasks) for tasks in by_time],
        resources=np.concatenate(game.resource_classes),
        resource_class=[c for c, twins in enumerate(game.resource_classes) for _ in twins],
    )


def _tables(game: Game, objective: str, classes: SymmetryClasses) -> tuple[PairwiseCosts, Fraction]:
    """Return the game in floats, and the unit of its costs."""
    n, m, tasks = game.n_tasks, game.n_resources, classes.tasks.tolist()
    flat, unit = in_one_unit([game.times[i][r] or Fraction(0) for r in classes.resources for i in tasks])
    exact_times = np.array(flat, dtype=object).reshape(m, n)
    weights, weight_unit = in_one_unit(
        [game.weights[i] if objective == "weighted" else Fraction(1) for i in tasks]
    )
    times: Floats = exact_times.astype(float)
    is_other = (times.T > 0)[:, :, None] & ~np.eye(n, dtype=bool)[:, None, :]
    waits = times.T[:, :, None] * is_other
    if whole_costs.is_sequential(game.policy):
        keys = exact_times * n * (1 if game.policy is SHORTEST_FIRST else -1) + np.array(tasks, dtype=object)
        ranks = keys.argsort().argsort()
        waits *= ranks.T[:, :, None] < ranks
    tolls = times * (game.policy is MARGINAL_TOLLS)
    added = np.concatenate([waits + tolls * is_other, np.zeros((1, m, n))])
    # No payment or cost exceeds this. Every one is a sum of positive terms, in which an input passes through
    # at most 2n + 4 roundings. `below` allows for that on both sides of a comparison, twice over.
    is_exact = (n + sum(weights)) * sum(flat) < 2**53
    tables = PairwiseCosts(
        times=times,
        tolls=tolls,
        waits=np.ascontiguousarray(waits),
        still_to_come=np.ascontiguousarray(added[::-1].cumsum(axis=0)[::-1]),
        weights=np.array(weights, dtype=float),
        task_class=np.repeat(np.arange(len(classes.counts)), classes.counts),
        resource_class=np.array(classes.resource_class),
        is_makespan=objective == "makespan",
        below=1.0 if is_exact else 1 - 4 * (2 * n + 4) * ROUNDOFF,
    )
    return tables, unit * weight_unit
