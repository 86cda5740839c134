"""Branch and bound that places the tasks in order of arrival.

The latest task to arrive never speeds up an earlier one, so the cost of the tasks placed so far only grows.
All that matters of them later is each resource's open busy period, so branches that agree on those merge.
"""

import math
from collections.abc import Generator
from typing import Any, NamedTuple

from nashload.game.arrays import Ints
from nashload.game.online.servers import Time
from nashload.solver.incumbent import Incumbent
from nashload.solver.online.whole_workload import NANOSECONDS_A_VISIT, WholeWorkload
from nashload.solver.scheduler import MILLISECOND, Steps

_METHOD = "branch_and_bound"
_NANOSECONDS_A_BRANCH = 2_000
_MOST_REMEMBERED = 400_000


class BusyPeriod(NamedTuple):
    """The tasks that have come to a resource since it was last idle, when it is done, and what they cost."""

    ranks: tuple[int, ...] = ()
    free_at: int = 0
    cost: Time = 0


_IDLE = BusyPeriod()


class ArrivalSearch:
    def __init__(self, whole: WholeWorkload, incumbent: Incumbent[Ints]) -> None:
        self._whole, self._incumbent = whole, incumbent
        self._kind_of = {r: alike[0] for alike in whole.workload.game.resource_classes for r in alike}
        self._periods: dict[tuple[int, tuple[int, ...]], BusyPeriod] = {}
        self._rest: list[Time] = [0] * (whole.n_tasks + 1)  # the least that the tasks from each rank on add
        self._work = 0

    def steps(self) -> Steps:
        """Solve ever longer tails of the workload, each of which bounds the next (Russian doll search)."""
        whole, rest, service = self._whole, self._rest, self._whole.service
        # Where a long task can start just before short ones arrive, earlier tasks can make a tail cheaper.
        reorders = service.is_sequential and service.order
        tails_bound = not reorders or (service.interrupts and whole.workload.estimate_vector is None)
        least = [min(whole.time(rank, r) for r in whole.resources_for(rank)) for rank in range(whole.n_tasks)]
        head = sum(least)
        for first in range(whole.n_tasks - 1, 0, -1):
            rest[first] = (yield from self._search(first)) if tails_bound else rest[first + 1] + least[first]
            head -= least[first]
            self._incumbent.tighten((head + rest[first]) * whole.unit)
        yield from self._search(0)
        self._incumbent.tighten(self._incumbent.cost, _METHOD)

    def _search(self, first: int) -> Generator[int, None, Time]:
        """Return the least cost of the tasks from a rank on. A search of all tasks offers what it finds."""
        whole, rest, incumbent = self._whole, self._rest, self._incumbent
        best: Time = self._to_beat() if first == 0 else math.inf
        cheapest: dict[Any, Time] = {}
        placement = [0] * whole.n_tasks
        stack = self._branches(first, 0, (_IDLE,) * whole.n_resources)
        while stack:
            cost, rank, resource, before, period = stack.pop()
            if cost + rest[rank + 1] >= best:
                continue
            placement[rank] = resource
            if rank + 1 == whole.n_tasks:
                best = cost
                if first == 0:
                    incumbent.offer(whole.assignment(placement), cost * whole.unit, _METHOD)
                continue
            now = whole.arrival(rank + 1)
            periods = tuple(
                p if p.free_at > now else _IDLE for p in (*before[:resource], period, *before[resource + 1 :])
            )
            state = rank, frozenset((self._kind_of[r], p.ranks) for r, p in enumerate(periods) if p.ranks)
            closed = cost - sum(p.cost for p in periods)
            if closed and cheapest.get(state, math.inf) <= closed:
                continue
            if closed and len(cheapest) < _MOST_REMEMBERED:
                cheapest[state] = closed
            stack += self._branches(rank + 1, cost, periods)
            if self._work > MILLISECOND:
                yield self._work
                self._work = 0
                best = self._to_beat() if first == 0 else best
        return best

    def _to_beat(self) -> Time:
        cost = self._incumbent.cost / self._whole.unit
        return cost.numerator if cost.denominator == 1 else cost

    def _branches(self, rank: int, cost: Time, periods: tuple[BusyPeriod, ...]) -> list[Any]:
        """Return the ways to place a task, the cheapest last. Of like resources, one that is idle will do."""
        branches, tried = [], set()
        for resource in self._whole.resources_for(rank):
            old = periods[resource]
            key = self._kind_of[resource], (*old.ranks, rank)
            if key not in tried:
                tried.add(key)
                new = self._periods.get(key) or self._extended(old, *key)
                branches.append((cost + new.cost - old.cost, rank, resource, periods, new))
        self._work += _NANOSECONDS_A_BRANCH * len(periods)
        return sorted(branches, reverse=True)

    def _extended(self, old: BusyPeriod, resource: int, ranks: tuple[int, ...]) -> BusyPeriod:
        whole = self._whole
        free_at = max(old.free_at, whole.arrival(ranks[-1])) + whole.time(ranks[-1], resource)
        if len(self._periods) >= _MOST_REMEMBERED:
            self._periods.clear()
        self._work += NANOSECONDS_A_VISIT * len(ranks)
        period = self._periods[resource, ranks] = BusyPeriod(ranks, free_at, whole.cost_on(resource, ranks))
        return period
