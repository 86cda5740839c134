"""Scheduling policies: how a resource turns the times of its tasks into what each of them pays."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from typing import Any

from nashload.game.errors import one_of
from nashload.game.exact.numbers import Number
from nashload.game.named import BuiltIn, Named, instance_or_name


class Policy(Named, ABC):
    """The base of a scheduling policy of your own.

    Define `latency`, and `toll` if there is one. A task minimises their sum. Tolls are transfers, so no
    social cost counts them. Both must depend on their arguments alone. Nothing else is assumed, not even that
    more tasks cost more, so such a game is solved by plain search and may have no equilibrium.

    Examples
    --------
    >>> class TimeSlices(nl.Policy):
    ...     def latency(self, task, times):
    ...         return sum(min(time, times[task]) for time in times.values())
    >>> nl.Game([1, 3], [1], policy=TimeSlices()).latencies([0, 0])
    (Fraction(2, 1), Fraction(4, 1))
    """

    @abstractmethod
    def latency(self, task: int, times: Mapping[int, Fraction]) -> Number:
        """Return the latency of a task.

        Parameters
        ----------
        task : int
            The task's number.
        times : mapping of int to Fraction
            The time of each task on the resource, this one included, in the order of their numbers.

        Returns
        -------
        number
            Zero or more. A float means its shortest decimal, so return Fractions to keep ties exact.
        """

    def toll(self, task: int, times: Mapping[int, Fraction]) -> Number:
        """Return what a task pays beyond its latency; a subsidy is negative. See `latency` for the rest."""
        return 0


class Order(IntEnum):
    """A resource serves its tasks by ascending (order × time, number). Over time, arrivals break ties."""

    LONGEST = -1
    FIRST_COME = 0
    SHORTEST = 1


@dataclass(frozen=True)
class Service:
    """How a resource serves its tasks: all that the fast paths and the event loop know of a policy.

    A task's latency is its own time, plus the times of the tasks ahead of it, plus its own time again for
    each task behind it if the service is `sliced`.

    Attributes
    ----------
    order
        Who is ahead of whom. With None all others are ahead, so that all finish together.
    sliced
        Whether all tasks are served at equal rates. They then finish in the order `SHORTEST`.
    interrupts
        Whether a task that arrives ahead of the one in service takes over. It matters only over time.
    tolled
        Whether a task also pays its own time for each other task, which is the delay that it causes them.
    """

    order: Order | None = None
    sliced: bool = False
    interrupts: bool = False
    tolled: bool = False

    def __post_init__(self) -> None:
        if (self.sliced and self.order is not Order.SHORTEST) or (self.tolled and self.order is not None):
            raise ValueError(f"the fast paths do not know {self}: give the policy no service")

    def multiple(self, ahead: Any, behind: Any) -> Any:
        """Return how often a task pays its own time, given how many others are ahead of it and behind it."""
        return 1 + self.tolled * ahead + self.sliced * behind

    @property
    def is_shared(self) -> bool:
        """Whether every task's latency is its resource's load."""
        return self.order is None

    @property
    def is_sequential(self) -> bool:
        """Whether tasks run one after another, so that none is delayed by those behind it."""
        return self.order is not None and not self.sliced


class BuiltInPolicy(BuiltIn, Policy):
    """A policy that its `service` defines. One that none describes gives None, and overrides `latency`."""

    def __init__(self, name: str, description: str, service: Service | None) -> None:
        self.service = service

    def latency(self, task: int, times: Mapping[int, Fraction]) -> Number:
        assert self.service is not None
        if (order := self.service.order) is None:
            return sum(times.values())
        place = order * times[task], task
        ahead = [time for other, time in times.items() if (order * time, other) <= place]
        return sum(ahead) + self.service.sliced * (len(times) - len(ahead)) * times[task]

    def toll(self, task: int, times: Mapping[int, Fraction]) -> Number:
        return times[task] * (len(times) - 1) if self.service and self.service.tolled else 0

    def __reduce__(self) -> tuple[Any, ...]:
        return checked_policy, (self.name,)


SHARING = BuiltInPolicy("sharing", "all tasks on a resource finish together", Service())
SHORTEST_FIRST = BuiltInPolicy("shortest_first", "the shortest task is served first", Service(Order.SHORTEST))
LONGEST_FIRST = BuiltInPolicy("longest_first", "the longest task is served first", Service(Order.LONGEST))
MARGINAL_TOLLS = BuiltInPolicy(
    "marginal_tolls", "tasks share, and each pays for the delay that it causes", Service(tolled=True)
)
FIRST_COME = BuiltInPolicy("first_come", "tasks are served in order of arrival", Service(Order.FIRST_COME))
TIME_SLICES = BuiltInPolicy(
    "time_slices", "all tasks on a resource are served at equal rates", Service(Order.SHORTEST, sliced=True)
)
SHORTEST_REMAINING = BuiltInPolicy(
    "shortest_remaining",
    "the task with the least time left is served, and interrupts others",
    Service(Order.SHORTEST, interrupts=True),
)

POLICIES = {policy.name: policy for policy in list(globals().values()) if isinstance(policy, BuiltInPolicy)}
"""The built-in policies above, by name. Each exists once, also after pickling."""

POLICY_ALIASES = {"fifo": FIRST_COME, "fcfs": FIRST_COME, "processor_sharing": TIME_SLICES}


def checked_policy(policy: object) -> Policy:
    """Return the policy that a name or an instance stands for."""
    given = instance_or_name("policy", policy, Policy, ", ".join(POLICIES))  # type: ignore[type-abstract]
    if isinstance(given, Policy):
        return given
    return POLICY_ALIASES.get(given.replace("-", "_")) or POLICIES[one_of("policy", given, POLICIES)]


def service_of(policy: Policy) -> Service | None:
    """Return how a policy serves, or None if nothing is known of it."""
    return policy.service if isinstance(policy, BuiltInPolicy) else None
