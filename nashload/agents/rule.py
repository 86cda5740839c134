"""The base of all rules."""

from abc import ABC, abstractmethod
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any, ClassVar

from nashload.game.exact.numbers import exact_text


class Rule(ABC):
    """How a task chooses its resource. Subclass this, or a built-in rule, and write `choose`.

    One rule may serve many tasks and many runs, so keep what a task remembers on the task.

    Attributes
    ----------
    deterministic : bool
        Set it if the choice depends on nothing but who is where. A run then stops at a cycle.
    simultaneous : bool
        Set it if all tasks act at once against the same loads. Among other rules, a given schedule holds.
    stops_at_rest : bool
        Clear it if tasks may leave an equilibrium. A run then plays all of its rounds.
    default_max_rounds : int
        The limit of a run that is given none.

    Examples
    --------
    >>> from nashload.agents import Rule
    >>> class Neighbourly(Rule):
    ...     def choose(self, task):
    ...         return task.best_response(among=[(task.resource + 1) % task.n_resources])
    >>> nl.simulate(nl.Game([1, 1, 1], [3, 2, 1]), "all_on_one", rule=Neighbourly).assignment.tolist()
    [2, 1, 0]
    """

    deterministic: ClassVar[bool] = False
    simultaneous: ClassVar[bool] = False
    stops_at_rest: ClassVar[bool] = True
    default_max_rounds: ClassVar[int] = 1000

    @abstractmethod
    def choose(self, task: Any) -> int | None:
        """Return the resource to which a `Task` moves, or None to stay."""

    def is_content(self, task: Any) -> bool:
        """Whether a `Task` has no move that is worth its while. A run ends when all tasks are content."""
        return task.best_response() is None

    def __str__(self) -> str:
        plain = {k: v for k, v in vars(self).items() if k[0] != "_" and isinstance(v, Real | Decimal | str)}
        arguments = ", ".join(f"{name}={value}" for name, value in plain.items())
        return type(self).__name__ + (f"({arguments})" if plain else "")


class BuiltInRule(Rule):
    """A rule with a name, which the compiled engine mirrors draw for draw. Subclasses are never compiled."""

    name: ClassVar[str]
    parameter_name: ClassVar[str | None] = None
    parameter: Fraction | int | None = None
    only_improves: ClassVar[bool] = False
    """Whether a task that has no improving move stays, and draws no random number."""
    default_max_rounds = 100_000

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        # What holds for the parent's choice need not hold for another.
        if not cls.is_built_in() and "choose" in vars(cls):
            cls.deterministic = vars(cls).get("deterministic", False)
            limit = min(cls.default_max_rounds, Rule.default_max_rounds)
            cls.default_max_rounds = vars(cls).get("default_max_rounds", limit)

    @classmethod
    def is_built_in(cls) -> bool:
        return cls.__module__.startswith("nashload.agents.")

    def __str__(self) -> str:
        if not self.is_built_in():
            return super().__str__()
        return self.name if self.parameter is None else f"{self.name}:{exact_text(self.parameter)}"
