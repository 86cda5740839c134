"""The algorithm of `exhaustive`, compiled, on a table of what each task pays in each group on each resource.

It serves any game of few tasks. A group is a set of tasks, with a bit for each in the order of `classes`.
The table holds the ranks of the exact costs, so that the kernel compares them exactly.
"""

import math
from collections.abc import Callable, Generator, Iterator
from fractions import Fraction
from functools import cache, cached_property
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nashload._jit import clock, kernel
from nashload.game import Game
from nashload.game.arrays import Ints
from nashload.game.exact.numbers import to_float
from nashload.game.objectives import SUM, Terms
from nashload.solver.incumbent import Incumbent
from nashload.solver.nash.congestion import whole_functions
from nashload.solver.nash.listing.listing import METHOD, Listing
from nashload.solver.nash.symmetry import Placements
from nashload.solver.optima.variants.times import Times
from nashload.solver.pairwise import pairwise_waits
from nashload.solver.scheduler import Steps

MOST_TASKS, MOST_RESOURCES, MOST_ENTRIES = 16, 100, 2**23
"""A table has up to n · m · 2ⁿ entries, and takes some seconds to fill at this size."""

_BATCH = 4096  # This many equilibria hide the cost of NumPy's calls.
_SLICE, _INTERPRETED_SLICE = 1_000_000, 1_000  # So many attempts take some 10 ms.
_ENTRY_WORK, _GROUP_WORK = 200, 5_000  # For an entry of the table, and for the social cost of a group.
_MARGIN = 1e-12  # A cost in floats adds up to 16 positive parts, so it is off by far less.
_FLOAT_RANGE = 1e290

Ranks: TypeAlias = NDArray[np.int32]
Batch: TypeAlias = tuple[int, Ints]
"""The work done, and a row for each equilibrium, with the group on each resource."""

NO_ROWS: Ints = np.empty((0, 0), dtype=np.int64)


def suits_group_tables(game: Game) -> bool:
    n, m = game.n_tasks, game.n_resources
    return n <= MOST_TASKS and m <= MOST_RESOURCES and n * m << n <= MOST_ENTRIES


class GroupCosts(NamedTuple):
    """The tables are by class of resources, group and task. Only ranks of one task are compared."""

    offers: Ranks  # What the task pays as one of the group, having joined if need be.
    demands: Ranks  # A member leaves for an offer below this. It is 0 for the other tasks.
    # By resource.
    kinds: Ints
    users: Ints  # the group of all tasks that may use it
    last_users: Ints  # those of them that may use no later resource
    # For symmetry.
    contents: Ints  # By group: it is equal for two groups that differ only in interchangeable tasks.
    followers: int  # the tasks that are interchangeable with the one before them


class GroupTables(Listing):
    """The equilibria of a game that `suits_group_tables`. The tables are kept for any later pass."""

    _tables: GroupCosts | None = None

    def placements(self) -> Iterator[Placements | int]:
        for work, rows in self._batches():
            yield from map(self._placements, rows.tolist())
            yield work

    def _counts(self, terms: Terms) -> Iterator[dict[Any, int]]:
        return self._totals() if self.objective is None else self._plain_counts()

    def _totals(self) -> Iterator[dict[Any, int]]:
        """Equilibria that repeat tasks and groups alike have equally many symmetric ones."""
        held = self._held
        repeats = np.array([math.factorial(k) for k in range(self.game.n_tasks + 1)])[held].prod(axis=1)
        for _, rows in self._batches():
            if not len(rows):
                yield {}
                continue
            contents = self._contents[rows]
            shapes = np.column_stack([repeats[rows].prod(axis=1), contents[:, 1:] == contents[:, :-1]])
            _, examples, counts = np.unique(shapes, axis=0, return_index=True, return_counts=True)
            found = map(self._placements, rows[examples].tolist())
            sizes = (self.classes.orbit_size(each, self.budget) for each in found)
            yield {0: sum(size * count for size, count in zip(sizes, counts.tolist(), strict=True))}

    def _search(self, terms: Terms, incumbent: Incumbent[Ints]) -> Steps:
        """Floats rule out most equilibria. NaN stands for a cost beyond their range, and rules out none."""
        game, classes, sign = self.game, self.classes, incumbent.sign
        kinds = np.array(classes.resource_class)
        parts = np.full((kinds[-1] + 1, 1 << game.n_tasks), -1.0)

        @cache
        def part(kind: int, group: int) -> Fraction:
            return game.resource_cost(self._resource_of[kind], classes.tasks[self._bits[group]], terms)

        def may_beat(values: Any) -> Any:
            limit = math.nan if incumbent.is_empty else sign * _in_range(incumbent.cost)
            return ~(values >= limit * (1 + sign * _MARGIN))

        for work, rows in self._batches():
            if len(rows):
                unknown = (kinds << game.n_tasks | rows)[parts[kinds, rows] < 0]
                for entry in np.unique(unknown).tolist():
                    parts.flat[entry] = _in_range(part(*divmod(entry, parts.shape[1])))
                    yield _GROUP_WORK
                values = sign * (np.max if terms.largest else np.sum)(parts[kinds, rows], axis=1)
                for row in np.flatnonzero(may_beat(values)):
                    if not may_beat(values[row]):
                        continue
                    groups = rows[row].tolist()
                    cost = terms.combine(map(part, classes.resource_class, groups))
                    if incumbent.is_empty or sign * cost < sign * incumbent.cost:
                        incumbent.offer(classes.assignment(self._placements(groups)), cost, METHOD)
                    yield _ENTRY_WORK
            yield work + 10 * rows.size

    def _batches(self) -> Iterator[Batch]:
        """Work is reported in whole slices, so that it does not depend on whether the kernel is compiled."""
        tables, m = (yield from self._tabulated()), self.game.n_resources
        groups, left = np.full(m, -1), np.full(m, (1 << self.game.n_tasks) - 1)
        rows, r, found, due, seconds = np.empty((_BATCH, m), dtype=np.int64), 0, 0, _SLICE, 0.0
        while r >= 0:
            if _fill.worth_compiling(seconds):
                r, found, attempts = _fill(tables, groups, left, rows, r, found, due)
            else:
                started, most = clock(), min(due, _INTERPRETED_SLICE)
                r, found, attempts = _fill.interpreted(tables, groups, left, rows, r, found, most)
                seconds = clock() - started
            due -= attempts
            if r < 0 or not due or found == _BATCH:
                yield 2 * (_SLICE - due), rows[:found]
                found, due = 0, _SLICE
            else:
                yield 0, NO_ROWS

    def _tabulated(self) -> Generator[Batch, None, GroupCosts]:
        if self._tables is not None:
            return self._tables
        game, n, tasks = self.game, self.game.n_tasks, self.classes.tasks.tolist()
        price, everyone = _pricing(game), np.arange(1 << n)
        costs = np.empty((len(self._resource_of), 1 << n, n), dtype=object)
        users = np.array([np.isin(tasks, game.users_of(r)) for r in self._resource_of]) @ (1 << np.arange(n))
        is_member = self._bits & (everyone & ~users[:, None] == 0)[:, :, None]
        for kind, resource in enumerate(self._resource_of):
            for group in np.flatnonzero(is_member[kind].any(axis=1)).tolist():
                members = [bit for bit in range(n) if group >> bit & 1]
                costs[kind, group, members] = price(resource, [tasks[bit] for bit in members])
                if group % 64 == 0:
                    yield 32 * n * _ENTRY_WORK, NO_ROWS
        offers, demands = np.full(costs.shape, costs.size, dtype=np.int32), np.zeros(costs.shape, np.int32)
        for bit in range(n):
            kinds, groups = np.nonzero(is_member[:, :, bit])
            distinct, ranks = np.unique(costs[kinds, groups, bit], return_inverse=True)
            offers[kinds, groups, bit] = offers[kinds, groups ^ 1 << bit, bit] = ranks
            demands[kinds, groups, bit] = self._demands(distinct.tolist())[ranks]
            yield len(ranks) * _ENTRY_WORK, NO_ROWS
        kinds = np.array(self.classes.resource_class)
        later = np.append(np.bitwise_or.accumulate(users[kinds][:0:-1])[::-1], 0)
        followers = sum(2 << bit for bit, (a, b) in enumerate(pairwise(self.classes.task_class)) if a == b)
        self._tables = GroupCosts(
            offers, demands, kinds, users[kinds], users[kinds] & ~later, self._contents, followers
        )
        return self._tables

    def _demands(self, costs: list[Any]) -> Ints:
        """Return for each of a task's costs, which ascend, the rank of the least offer that it refuses."""
        return np.arange(len(costs))

    def _placements(self, groups: list[int]) -> Placements:
        tasks = list(enumerate(self.classes.task_class))
        return [(c, r, 1) for r, group in enumerate(groups) if group for bit, c in tasks if group >> bit & 1]

    @cached_property
    def _resource_of(self) -> list[int]:
        """A resource of each class."""
        return [twins[0] for twins in self.game.resource_classes]

    @cached_property
    def _bits(self) -> NDArray[np.bool_]:
        """By group and task, whether it is a member."""
        return np.arange(1 << self.game.n_tasks)[:, None] >> np.arange(self.game.n_tasks) & 1 == 1

    @cached_property
    def _held(self) -> Ints:
        """By group and class of tasks, how many are members."""
        return self._bits @ np.eye(len(self.classes.counts), dtype=np.int64)[self.classes.task_class]

    @cached_property
    def _contents(self) -> Ints:
        return self._held @ np.cumprod([1, *np.add(self.classes.counts[:-1], 1)], dtype=np.int64)


def _pricing(game: Game) -> Callable[[int, list[int]], list[Any]]:
    """Return a function of a resource and a group that gives each member's private cost, in any one unit."""
    if service := game.service:
        whole = Times(game, SUM).whole_times()
        times, waits = whole.tolist(), pairwise_waits(service, whole).transpose(1, 2, 0).tolist()
        return lambda r, group: [
            times[r][task] * (len(group) if service.tolled else 1)
            + sum(map(waits[r][task].__getitem__, group))
            for task in group
        ]
    from gmpy2 import mpq  # These fractions add and sort about ten times as fast as Python's.

    def quick(cost: Fraction) -> Any:
        return cost if isinstance(cost, float) else mpq(cost.numerator, cost.denominator)

    if game.latency_functions is not None:
        functions, weights = whole_functions(game, quick), game.weight_vector.at(slice(None))

        def by_weight(resource: int, group: list[int]) -> list[Any]:
            total = sum(weights[task] for task in group)
            return [functions[resource].private_cost(total, weights[task], len(group) - 1) for task in group]

        return by_weight

    def by_definition(resource: int, group: list[int]) -> list[Any]:
        latencies, tolls = game.latencies_on(resource, group), game.tolls_on(resource, group)
        return [quick(latencies[task]) + quick(tolls[task]) for task in group]

    return by_definition


def _in_range(cost: Fraction) -> float:
    near = to_float(cost)
    return near if 1 / _FLOAT_RANGE < near < _FLOAT_RANGE or cost in (0, math.inf) else math.nan


@kernel
def _fill(
    tables: GroupCosts, groups: Ints, left: Ints, rows: Ints, r: int, found: int, most: int
) -> tuple[int, int, int]:
    """Go on from resource r, with `found` rows. Return both, and the attempts made. The last r is -1.

    ``groups[r]`` is the group last tried there, or -1, and ``left[r]`` the tasks on no earlier resource.
    """
    offers, demands, kinds, users, last_users, contents, followers = tables
    attempts = 0
    while attempts < most and r >= 0 and found < len(rows):
        attempts += 1
        forced = left[r] & last_users[r]
        if groups[r] == forced:
            groups[r] = -1
            r -= 1
            continue
        free = left[r] & users[r] & ~forced
        group = groups[r] = forced | free & (free if groups[r] < 0 else (groups[r] ^ forced) - 1)
        kind, rest = kinds[r], left[r] ^ group
        # Interchangeable tasks are taken in order, and interchangeable resources hold ever less.
        fails = rest << 1 & group & followers != 0
        fails |= r > 0 and kind == kinds[r - 1] and contents[group] > contents[groups[r - 1]]
        s = r - 1
        while s >= 0 and not fails:
            other, theirs = kinds[s], groups[s]
            for task in range(offers.shape[2]):
                fails |= offers[other, theirs, task] < demands[kind, group, task]
                fails |= offers[kind, group, task] < demands[other, theirs, task]
            s -= 1
        if fails:
            continue
        if r + 1 < len(groups):
            r += 1
            left[r] = rest
        else:
            for s in range(len(groups)):
                rows[found, s] = groups[s]
            found += 1
    return r, found, attempts
