"""Scheduling policies: how a resource turns the times of its tasks into what each of them pays."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from nashload.game.errors import NashloadError, one_of, shown
from nashload.game.exact.numbers import Number


class Policy(ABC):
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

    @property
    def name(self) -> str:
        """The policy's name in tables and messages."""
        return type(self).__name__

    def __eq__(self, other: object) -> bool:
        return self is other or (type(self) is type(other) and vars(self) == vars(other))

    def __hash__(self) -> int:
        return hash(type(self))

    def __repr__(self) -> str:
        return f"{self.name}({', '.join(f'{key}={shown(value)}' for key, value in vars(self).items())})"


class BuiltInPolicy(str, Policy):
    """A policy that the fast paths know. It is also its name as text, and compares and prints as that."""

    @property
    def name(self) -> str:
        return str(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return checked_policy, (self.name,)


class Sharing(BuiltInPolicy):
    """All tasks on a resource finish together. This is the paper's game."""

    def latency(self, task: int, times: Mapping[int, Fraction]) -> Number:
        return sum(times.values())


class ShortestFirst(BuiltInPolicy):
    """Tasks run one after another, in the order of (time, number)."""

    def latency(self, task: int, times: Mapping[int, Fraction]) -> Number:
        return sum(time for other, time in times.items() if (time, other) <= (times[task], task))


class LongestFirst(BuiltInPolicy):
    """Tasks run one after another, in the order of (−time, number)."""

    def latency(self, task: int, times: Mapping[int, Fraction]) -> Number:
        return sum(time for other, time in times.items() if (-time, other) <= (-times[task], task))


class MarginalTolls(Sharing):
    """Sharing, where a task also pays for the delay that it causes to the others."""

    def toll(self, task: int, times: Mapping[int, Fraction]) -> Number:
        return times[task] * (len(times) - 1)


SHARING = Sharing("sharing")
SHORTEST_FIRST = ShortestFirst("shortest_first")
LONGEST_FIRST = LongestFirst("longest_first")
MARGINAL_TOLLS = MarginalTolls("marginal_tolls")

POLICIES = {policy.name: policy for policy in (SHARING, SHORTEST_FIRST, LONGEST_FIRST, MARGINAL_TOLLS)}
"""The built-in policies. Each exists once, also after pickling, so a fast path tests for one with ``is``."""


def checked_policy(policy: object) -> Policy:
    """Return the policy that a name or an instance stands for."""
    if isinstance(policy, Policy):
        return policy
    if isinstance(policy, type) and issubclass(policy, Policy):
        raise NashloadError(f"give an instance of the policy, not its class: policy={policy.__name__}()")
    if not isinstance(policy, str):
        raise NashloadError(
            f"policy must be one of {', '.join(POLICIES)}, or an instance of a subclass of nashload.Policy, "
            f"not {shown(policy)}"
        )
    return POLICIES[one_of("policy", policy, POLICIES)]
