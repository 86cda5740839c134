"""Iterated local search. A move of one task is priced exactly, from the two busy periods that it touches."""

import random
from bisect import bisect_left, insort
from collections.abc import Generator, Iterable

from nashload.game.arrays import Ints
from nashload.game.online.servers import Time
from nashload.solver.incumbent import Incumbent
from nashload.solver.online.whole_workload import NANOSECONDS_A_VISIT, WholeWorkload
from nashload.solver.scheduler import Steps

_NEIGHBOURS = 6  # After a random move, so many earlier and later arrivals may answer it.
_FAILURES_A_TASK = 20
_MOST_TARGETS = 8


class MoveSearch:
    def __init__(self, whole: WholeWorkload, incumbent: Incumbent[Ints]) -> None:
        self._whole, self._incumbent = whole, incumbent
        self._placement = whole.placement(incumbent.solution)
        self._cost = incumbent.cost / whole.unit
        self._queues = whole.workload.game.tasks_by_resource(self._placement)
        self._free_at = [0] * whole.n_tasks  # when a task's resource would be done, if no later task came
        for resource in range(whole.n_resources):
            self._refresh(resource, 0)
        self._moves: list[tuple[int, int]] = []  # each task that has moved since the last success, and whence
        self._work = self._work_since_offer = 0

    def steps(self) -> Steps:
        n, chance = self._whole.n_tasks, random.Random(0)
        while (yield from self._descend(range(n))):
            self._offer()
        failures = 0
        while failures < _FAILURES_A_TASK * n:
            self._moves, before = [], self._cost
            rank = chance.randrange(n)
            target = chance.choice(self._whole.resources_for(rank))
            if target != self._placement[rank]:
                self._move(rank, target, self._added(rank, target) - self._added(rank, self._placement[rank]))
                near = range(max(0, rank - _NEIGHBOURS), min(n, rank + _NEIGHBOURS + 1))
                yield from self._descend([*(other for other in near if other != rank), rank])
            failures = 0 if self._cost < before else failures + 1
            if self._cost > before:
                for rank, source in self._moves[::-1]:
                    self._move(rank, source, 0)
                self._cost = before
            self._offer()

    def _descend(self, ranks: Iterable[int]) -> Generator[int, None, bool]:
        """Let each of the tasks move to where it adds least, and say whether any did."""
        whole, moved = self._whole, False
        for rank in ranks:
            source = target = self._placement[rank]
            saved = least = self._added(rank, source)
            for _, resource in self._targets(rank, saved):
                if resource != source and whole.time(rank, resource) < least:
                    yield self._spent()
                    least, target = min(
                        (least, target), (self._added(rank, resource), resource), key=lambda pair: pair[0]
                    )
            if target != source:
                self._move(rank, target, least - saved)
                moved = True
            if self._work_since_offer > 1000 * whole.n_tasks:  # An offer copies the whole placement.
                self._offer()
            yield self._spent()
        return moved

    def _targets(self, rank: int, saved: Time) -> list[tuple[int, int]]:
        """Return the most promising resources: those that would be done first with the task."""
        whole, arrival, targets = self._whole, self._whole.arrival(rank), []
        for resource in whole.resources_for(rank):
            if (time := whole.time(rank, resource)) < saved:
                queue = self._queues[resource]
                place = bisect_left(queue, rank)
                done = max(self._free_at[queue[place - 1]] if place else 0, arrival) + time
                in_the_way = max(0, done - whole.arrival(queue[place])) if place < len(queue) else 0
                targets.append((done + in_the_way, resource))
        self._work += 500 * whole.n_resources
        return sorted(targets)[:_MOST_TARGETS]

    def _added(self, rank: int, resource: int) -> Time:
        """Return what a task adds to the cost of the others on a resource, whether it is there or not."""
        whole, queue = self._whole, self._queues[resource]
        first = place = bisect_left(queue, rank)
        opener = rank
        while first and self._free_at[queue[first - 1]] > whole.arrival(opener):
            first -= 1
            opener = queue[first]
        free_at = max(self._free_at[queue[place - 1]] if place else 0, whole.arrival(rank)) + whole.time(
            rank, resource
        )
        last = following = place + (self._placement[rank] == resource)
        while last < len(queue) and whole.arrival(queue[last]) < free_at:
            free_at += whole.time(queue[last], resource)
            last += 1
        earlier, later = queue[first:place], queue[following:last]
        if not (earlier or later):
            return whole.time(rank, resource)
        self._work += 2 * NANOSECONDS_A_VISIT * (last - first + 2)
        return whole.cost_on(resource, [*earlier, rank, *later]) - whole.cost_on(resource, earlier + later)

    def _move(self, rank: int, target: int, change: Time) -> None:
        source = self._placement[rank]
        self._moves.append((rank, source))
        self._placement[rank] = target
        self._cost += change
        del self._queues[source][bisect_left(self._queues[source], rank)]
        insort(self._queues[target], rank)
        self._free_at[rank] = 0
        for resource in source, target:
            self._refresh(resource, bisect_left(self._queues[resource], rank))

    def _refresh(self, resource: int, place: int) -> None:
        """Bring `_free_at` up to date from a place in a queue, as far as it changes."""
        whole, queue = self._whole, self._queues[resource]
        free_at = self._free_at[queue[place - 1]] if place else 0
        for rank in map(queue.__getitem__, range(place, len(queue))):
            free_at = max(free_at, whole.arrival(rank)) + whole.time(rank, resource)
            if free_at == self._free_at[rank]:
                return
            self._free_at[rank] = free_at

    def _spent(self) -> int:
        work, self._work = self._work, 0
        self._work_since_offer += work
        return work

    def _offer(self) -> None:
        self._work_since_offer = 0
        if (cost := self._cost * self._whole.unit) < self._incumbent.cost:
            self._incumbent.offer(self._whole.assignment(self._placement), cost, "local_search")
