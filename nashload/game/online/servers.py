"""How a resource serves its tasks over time: the one definition, in plain Python.

The numbers may be integers, Fractions or floats. Only the first two give exact results.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from fractions import Fraction
from heapq import heappop, heappush
from typing import Any, NamedTuple, TypeAlias

from nashload.game.policies import Service

Time: TypeAlias = Any
"""A moment or a duration, as an int, a Fraction or a float."""


class Visit(NamedTuple):
    """A task on one resource. `rank` is its place in the order of all arrivals."""

    rank: int
    arrival: Time
    time: Time
    estimate: Time


class Server(ABC):
    """One resource as time passes. It adds the moment at which a task leaves to `finishes`, by rank."""

    def __init__(self, service: Service, finishes: dict[int, Time]) -> None:
        self.service = service
        self.finishes = finishes
        self.now: Time = 0
        self.free_at: Time = 0

    def advance(self, moment: Time) -> None:
        """Serve until a moment. Whatever finishes at that moment leaves."""
        if self.now < moment:
            self._serve_until(moment)
            self.now = moment

    def admit(self, visit: Visit) -> None:
        """Take a task in, at its arrival."""
        self.advance(visit.arrival)
        self.free_at = max(self.free_at, visit.arrival) + visit.time
        self._add(visit)

    def drain(self) -> None:
        """Serve all tasks to their end."""
        self.advance(2 * self.free_at)  # In floats the last task may end a little after `free_at`.

    def remaining(self) -> list[Time]:
        """Return the time that each task here is believed to have left, the oldest task first."""
        return [_believed(visit, left) for visit, left in sorted(self._present())]

    @abstractmethod
    def delays(self, time: Time, remaining: list[Time]) -> tuple[Time, Time]:
        """Return by how much those here would delay a new task, and by how much it would delay them all."""

    @abstractmethod
    def _present(self) -> Iterable[tuple[Visit, Time]]:
        """Yield each task here with the time that it truly has left."""

    @abstractmethod
    def _add(self, visit: Visit) -> None: ...

    @abstractmethod
    def _serve_until(self, moment: Time) -> None: ...


class SequentialServer(Server):
    """Serves one task at a time. It picks the next once time passes, so after a moment's arrivals."""

    def __init__(self, service: Service, finishes: dict[int, Time]) -> None:
        super().__init__(service, finishes)
        self._order = int(service.order or 0)
        self._waiting: list[tuple[Time, Visit, Time]] = []
        self._running: tuple[Visit, Time] | None = None

    def delays(self, time: Time, remaining: list[Time]) -> tuple[Time, Time]:
        behind = [self._order * key for key, _, _ in self._waiting if key > self._order * time]
        return sum(remaining) - sum(behind), time * len(behind)

    def _present(self) -> Iterable[tuple[Visit, Time]]:
        return [entry[1:] for entry in self._waiting] + ([self._running] if self._running else [])

    def _add(self, visit: Visit) -> None:
        self._enqueue(visit, visit.time)

    def _enqueue(self, visit: Visit, left: Time) -> None:
        heappush(self._waiting, (self._order * _believed(visit, left), visit, left))

    def _serve_until(self, moment: Time) -> None:
        now = self.now
        while now < moment and (self._running or self._waiting):
            visit, left = self._running or heappop(self._waiting)[1:]
            self._running = None
            now += left
            if now <= moment:
                self.finishes[visit.rank] = now
            elif self.service.interrupts:
                self._enqueue(visit, now - moment)
            else:
                self._running = visit, now - moment


class SlicingServer(Server):
    """Serves all tasks at equal rates. One counter holds the service of a task that was always here."""

    def __init__(self, service: Service, finishes: dict[int, Time]) -> None:
        super().__init__(service, finishes)
        self._served: Time = 0
        self._goals: list[tuple[Time, Visit]] = []

    def delays(self, time: Time, remaining: list[Time]) -> tuple[Time, Time]:
        overlap = sum(min(time, left) for left in remaining)
        return overlap, overlap

    def _present(self) -> Iterable[tuple[Visit, Time]]:
        return [(visit, goal - self._served) for goal, visit in self._goals]

    def _add(self, visit: Visit) -> None:
        heappush(self._goals, (self._served + visit.time, visit))

    def _serve_until(self, moment: Time) -> None:
        now, goals = self.now, self._goals
        while goals and (end := now + (goals[0][0] - self._served) * len(goals)) <= moment:
            self._served, visit = heappop(goals)
            now = self.finishes[visit.rank] = end
        self._served = self._served + _ratio(moment - now, len(goals)) if goals else 0


class SharingServer(Server):
    """Serves each task in proportion to the time that it truly has left, so that all finish together."""

    def __init__(self, service: Service, finishes: dict[int, Time]) -> None:
        super().__init__(service, finishes)
        self._visits: list[tuple[Visit, Time]] = []  # each with all the time left here just after it came

    def delays(self, time: Time, remaining: list[Time]) -> tuple[Time, Time]:
        return sum(remaining), time * len(remaining)

    def _present(self) -> Iterable[tuple[Visit, Time]]:
        # Between two arrivals all times left shrink by the same factor as their sum.
        share, later = 1, self.free_at - self.now
        for visit, load in reversed(self._visits):
            share *= _ratio(later, load)
            later = load - visit.time
            yield visit, visit.time * share

    def _add(self, visit: Visit) -> None:
        self._visits.append((visit, max(self.free_at - self.now, visit.time)))

    def _serve_until(self, moment: Time) -> None:
        if self.free_at <= moment:
            self.finishes.update((visit.rank, self.free_at) for visit, _ in self._visits)
            self._visits.clear()


def new_server(service: Service, finishes: dict[int, Time]) -> Server:
    """Return an idle resource that serves as `service` says."""
    kind = SequentialServer if service.is_sequential else SlicingServer if service.sliced else SharingServer
    return kind(service, finishes)


def finishes_of(service: Service, visits: Iterable[Visit]) -> dict[int, Time]:
    """Return when each task finishes, by rank, on a resource that gets these tasks in this order."""
    server = new_server(service, {})
    for visit in visits:
        server.admit(visit)
    server.drain()
    return server.finishes


def _believed(visit: Visit, left: Time) -> Time:
    """Return a task's estimate less the service that it has had, and never less than 0."""
    return left if visit.estimate is visit.time else max(visit.estimate - (visit.time - left), 0 * left)


def _ratio(above: Time, below: Time) -> Time:
    return Fraction(above, below) if isinstance(above, int) else above / below
