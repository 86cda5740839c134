"""Objectives: how the latencies of all tasks make one social cost."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

from nashload.game.errors import NashloadError, one_of, shown, whole_number
from nashload.game.exact.numbers import Number, exact_sum
from nashload.game.named import BuiltIn, Named, instance_or_name

_HIGHEST_POWER = 100  # Exact costs grow with the power, and "makespan" is its limit.


class Objective(Named, ABC):
    """The base of a social cost of your own.

    Define `cost`, where lower is better. Nothing is assumed of it, so an optimum is proven by trying every
    assignment, which suits small games only. It does not change what the tasks pay or how they move.

    Examples
    --------
    >>> class Slowdown(nl.Objective):
    ...     def cost(self, game, assignment):
    ...         return sum(paid / weight for paid, weight in zip(game.latencies(assignment), game.weights))
    >>> nl.Game([1, 3], [1]).social_cost([0, 0], Slowdown())
    Fraction(16, 3)
    """

    @abstractmethod
    def cost(self, game: Any, assignment: Sequence[int]) -> Number:
        """Return the social cost of an assignment.

        Parameters
        ----------
        game : Game
        assignment : tuple of int
            Each task's resource.

        Returns
        -------
        number
            A float means its shortest decimal, so return Fractions to keep ties exact.
        """


@dataclass(frozen=True)
class Terms:
    """A cost with a term for each task, latency ** `power`: all that the fast paths know of an objective.

    Attributes
    ----------
    power
        A whole number from 1.
    weighted
        Whether each term is multiplied by its task's weight.
    largest
        Whether the largest term is the cost. Otherwise the terms add up. Resources combine in the same way.
    """

    power: int = 1
    weighted: bool = False
    largest: bool = False

    def term(self, latency: Fraction, weight: Fraction) -> Fraction:
        return latency**self.power * weight if self.weighted else latency**self.power

    def combine(self, parts: Iterable[Fraction]) -> Fraction:
        """Return the cost of several tasks, resources or components together."""
        return max(parts, default=Fraction(0)) if self.largest else exact_sum(parts)


class BuiltInObjective(BuiltIn, Objective):
    """An objective that its `terms` define. One that none describe gives None, and overrides `cost`."""

    def __init__(self, name: str, description: str, terms: Terms | None) -> None:
        self.terms = terms

    def cost(self, game: Any, assignment: Sequence[int]) -> Number:
        return game.social_cost(assignment, self)

    def __reduce__(self) -> tuple[Any, ...]:
        return checked_objective, (self.name,)


SUM = BuiltInObjective("sum", "the sum of all tasks' latencies", Terms())
MAKESPAN = BuiltInObjective("makespan", "the largest latency", Terms(largest=True))
WEIGHTED = BuiltInObjective("weighted", "the sum of weight × latency", Terms(weighted=True))

OBJECTIVES = {objective.name: objective for objective in (SUM, MAKESPAN, WEIGHTED)}
"""The built-in objectives by name, beside "power:P". Each exists once, also after pickling."""


@cache
def _power(power: int) -> BuiltInObjective:
    description = f"the sum of the latencies to the power {power}"
    return SUM if power == 1 else BuiltInObjective(f"power:{power}", description, Terms(power))


def checked_objective(objective: object) -> Objective:
    """Return the objective that a name or an instance stands for."""
    if isinstance(objective, Objective):
        return objective
    names = [*OBJECTIVES, "power:P"]
    name = str(instance_or_name("objective", objective, Objective, ", ".join(names)))  # type: ignore[type-abstract]
    if match := re.fullmatch(r"power:\s*([0-9]{1,9})", name):
        return _power(whole_number("the power of an objective", int(match[1]), 1, _HIGHEST_POWER))
    if name.startswith("power"):
        raise NashloadError(f"the objective {shown(name)} needs a whole power from 1, as in 'power:2'")
    return OBJECTIVES[one_of("objective", name, names)]


def terms_of(objective: Objective) -> Terms | None:
    """Return how an objective is made of the tasks' latencies, or None if nothing is known of it."""
    return objective.terms if isinstance(objective, BuiltInObjective) else None


def description_of(objective: Objective) -> str:
    """Return the words that end "the cost is ..."."""
    return objective.description if isinstance(objective, BuiltIn) else f"the objective {objective.name}"


def cost_label(objective: str | Objective) -> str:
    """Return "cost" for the sum, which is the default, and else "makespan cost" or the like."""
    objective = checked_objective(objective)
    return "cost" if objective is SUM else f"{objective.name} cost"
