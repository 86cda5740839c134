"""The plain event loop, which defines a replay. The compiled one is held to it by tests."""

import math
from collections import deque
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from nashload.game.arrays import Ints
from nashload.game.exact.numbers import exact
from nashload.game.online.dispatch import Criterion, Dispatch
from nashload.game.online.servers import Server, Time, Visit, new_server
from nashload.simulation.online.settings import ReplaySettings


class PlainLoop:
    """Replays a workload on Fractions, or on whatever `number` makes of them."""

    def __init__(self, settings: ReplaySettings, number: Callable[[Fraction], Time] = Fraction) -> None:
        self._settings, self._number = settings, number
        self._game = game = settings.workload.game
        self._finishes: dict[int, Time] = {}
        self._servers = [
            new_server(settings.workload.service, self._finishes) for _ in range(game.n_resources)
        ]
        self._delays = [number(delay) for delay in game.time_factors.fractions]
        self._last_turns = list(range(-game.n_resources, 0))
        self._pools: dict[Sequence[int], list[int]] = {}

    def run(self) -> tuple[Ints, list[Time]]:
        """Return each task's resource and its latency."""
        workload, refresh, number = self._settings.workload, self._settings.refresh, self._number
        order = workload.order.tolist()
        start = workload.start
        assignment = np.empty(len(order), dtype=np.int64)
        # The servers stand at the moment that tasks see, so a task is admitted only once that moment is past.
        unseen: deque[tuple[Server, Visit]] = deque()
        last_seen = None
        for rank, task in enumerate(order):
            arrival = workload.arrivals[task]
            seen = arrival // refresh * refresh if refresh else arrival
            while unseen and (not refresh or seen != last_seen):
                Server.admit(*unseen.popleft())
            resource = assignment[task] = self._choose(task, number(seen - start))
            time = number(self._game.time(task, resource))
            estimate = self._believed_times(task, [resource])[0] if workload.estimate_vector else time
            unseen.append((self._servers[resource], Visit(rank, number(arrival - start), time, estimate)))
            self._last_turns[resource], last_seen = rank, seen
        for server, visit in unseen:
            server.admit(visit)
        for server in self._servers:
            server.drain()
        finishes = [self._finishes[rank] for rank in np.argsort(workload.order).tolist()]
        return assignment, [
            end - number(a - start) for end, a in zip(finishes, workload.arrivals, strict=True)
        ]

    def _choose(self, task: int, moment: Time) -> int:
        if isinstance(self._settings.chooser, np.ndarray):
            return int(self._settings.chooser[task])
        resources = self._visible(task)
        times = self._believed_times(task, resources)
        return min((self._offer(r, time, moment), r) for r, time in zip(resources, times, strict=True))[1]

    def _offer(self, resource: int, time: Time, moment: Time) -> tuple[Any, ...]:
        """Return the price of a resource for a task of this time, and then what breaks ties."""
        chooser, server = self._settings.chooser, self._servers[resource]
        if chooser is Criterion.LAST_TURN:
            return (self._last_turns[resource],)
        server.advance(moment)
        remaining = server.remaining()
        if chooser is Criterion.TASKS:
            return len(remaining), time
        left = sum(remaining)
        if isinstance(chooser, Dispatch):
            return _checked_price(chooser, chooser.price(time, remaining, resource)), left, time
        if chooser is Criterion.WORK:
            return time + left, left, time
        suffered, caused = server.delays(time, remaining)
        return time + suffered + (caused if chooser is Criterion.TOLLED_LATENCY else 0), left, time

    def _visible(self, task: int) -> Sequence[int]:
        """Return the resources that a task sees. A sample is the head of a partial Fisher-Yates shuffle."""
        resources, sample = self._game.resources_for(task), self._settings.sample
        if not sample:
            return resources
        draws = self._settings.sample_draws(np.array([task])).tolist()
        if sample >= len(resources):
            return resources
        pool = self._pools.get(resources) or self._pools.setdefault(resources, list(resources))
        for k, draw in enumerate(draws):
            pool[k], pool[k + draw] = pool[k + draw], pool[k]
        return pool[:sample]

    def _believed_times(self, task: int, resources: Sequence[int]) -> list[Time]:
        if not self._game.has_delays:
            return [self._number(self._game.time(task, resource)) for resource in resources]
        size = self._number((self._settings.workload.estimates or self._game.weights)[task])
        return [size * self._delays[resource] for resource in resources]


def _checked_price(dispatch: Dispatch, price: Any) -> Any:
    if type(price) in (int, Fraction) or (isinstance(price, float) and not math.isnan(price)):
        return price
    return exact(price, f"the price from {dispatch.name}")
