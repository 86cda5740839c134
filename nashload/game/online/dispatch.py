"""Dispatches: how a task that arrives chooses its resource."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from enum import IntEnum
from fractions import Fraction
from typing import Any

from nashload.game.errors import one_of
from nashload.game.exact.numbers import Number
from nashload.game.named import BuiltIn, Named, instance_or_name
from nashload.game.policies import Service


class Dispatch(Named, ABC):
    """The base of a dispatch of your own. Define `price`, and each task goes where it is least.

    Ties go to the least time left, then to the task's least own time, and then to the lowest number.

    Examples
    --------
    >>> class Wary(nl.Dispatch):
    ...     def price(self, time, remaining, resource):
    ...         return time + 2 * sum(remaining)
    >>> nl.replay(nl.Workload(nl.Game([4, 5], [1, 2]), [0, 1]), Wary()).assignment.tolist()
    [0, 1]
    """

    @abstractmethod
    def price(self, time: Fraction, remaining: Sequence[Fraction], resource: int) -> Number:
        """Return what a task that arrives thinks of one resource.

        With estimates, the times are those that are believed. They are Fractions on the exact engine, and
        floats otherwise.

        Parameters
        ----------
        time : number
            The task's own time on the resource.
        remaining : list of numbers
            The time that each task there has left, the oldest task first.
        resource : int
            The resource's number.

        Returns
        -------
        number
            It may be negative, or ``math.inf``.
        """


class Criterion(IntEnum):
    """What a task minimises: all that the engines know of a built-in dispatch."""

    LATENCY = 0
    TOLLED_LATENCY = 1
    WORK = 2
    TASKS = 3
    LAST_TURN = 4
    CHANCE = 5


class BuiltInDispatch(BuiltIn):
    """A dispatch that its `criterion` defines."""

    def __init__(self, name: str, description: str, criterion: Criterion) -> None:
        self.criterion = criterion

    @property
    def looks(self) -> bool:
        """Whether it looks at the resources. If not, a sample and a refresh change nothing."""
        return self.criterion not in (Criterion.LAST_TURN, Criterion.CHANCE)

    @property
    def needs_sizes(self) -> bool:
        """Whether it must know how long tasks take."""
        return self.looks and self.criterion is not Criterion.TASKS

    def criterion_under(self, service: Service) -> Criterion:
        """Return the criterion where resources serve so: a selfish task counts the tolls that they charge."""
        is_tolled = service.tolled and self.criterion is Criterion.LATENCY
        return Criterion.TOLLED_LATENCY if is_tolled else self.criterion

    def __reduce__(self) -> tuple[Any, ...]:
        return checked_dispatch, (self.name,)


DISPATCHES = {
    name: BuiltInDispatch(name, description, criterion)
    for name, description, criterion in [
        ("selfish", "each task goes where its own latency is least", Criterion.LATENCY),
        ("tolls", "each task also counts the delay that it causes", Criterion.TOLLED_LATENCY),
        ("least_work", "each task goes where its time plus all time left is least", Criterion.WORK),
        ("fewest_tasks", "each task goes where the fewest tasks are", Criterion.TASKS),
        ("random", "each task draws a resource, in proportion to speed", Criterion.CHANCE),
        ("round_robin", "the resources take turns", Criterion.LAST_TURN),
    ]
}
"""The built-in dispatches, by name."""


def checked_dispatch(dispatch: object) -> BuiltInDispatch | Dispatch:
    """Return the dispatch that a name or an instance stands for."""
    given = instance_or_name("dispatch", dispatch, Dispatch, ", ".join(DISPATCHES))  # type: ignore[type-abstract]
    return given if isinstance(given, Dispatch) else DISPATCHES[one_of("dispatch", given, DISPATCHES)]
