"""What every solver returns."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from nashload.game import Game
from nashload.game.arrays import Ints, frozen
from nashload.game.exact.numbers import short_text
from nashload.game.objectives import SUM, Objective, checked_objective
from nashload.game.online.workload import Workload


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Solution:
    """An assignment, its exact cost, and a certified bound: the true value lies between the two.

    Attributes
    ----------
    game : Game
    assignment : numpy.ndarray
        Each task's resource. It is read-only.
    cost, bound : Fraction
        They are equal when the answer is `proven`. With latency functions a cost may be ``math.inf``, and
        where nothing is known, as of an objective of your own, the bound is infinite.
    method : str
        The method that found the assignment, or that proved it.
    goal : str
        "optimum", "best_nash" or "worst_nash".
    objective : Objective
        A built-in one is also its name as text, such as "sum".
    seconds : float
        The time of the search, without compiling.
    interrupted, timed_out : bool
        Whether Ctrl-C, or the time limit, ended the search. If neither did, the same call gives the same
        answer again.
    workload : Workload or None
        For the optimum of a workload. Its costs are then sums of latencies over time, not those of `game`.
    concept : str
        For an equilibrium, its kind: "nash", "approximate:E", "strong" or "sequential".

    Examples
    --------
    >>> solution = nl.optimum(nl.Game([25, 25, 1, 1, 1], [1, 1]))
    >>> solution.cost, solution.proven, solution.gap
    (Fraction(109, 1), True, 0.0)
    """

    game: Game
    assignment: Ints
    cost: Fraction
    bound: Fraction
    method: str
    goal: str = "optimum"
    objective: Objective = SUM
    seconds: float = 0.0
    interrupted: bool = False
    timed_out: bool = False
    workload: Workload | None = None
    concept: str = "nash"

    def __post_init__(self) -> None:
        frozen(self.assignment)
        vars(self)["objective"] = checked_objective(self.objective)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()

    @property
    def proven(self) -> bool:
        """Whether the bound equals the cost."""
        return self.cost == self.bound

    @property
    def gap(self) -> float:
        """How far the bound is from the cost, as a share of the cost, or infinity if that has no meaning."""
        if self.proven or not self.cost or math.inf in (abs(self.cost), abs(self.bound)):
            return 0.0 if self.proven else math.inf
        # Fractions would look for common divisors, which takes seconds where many speeds make them long.
        (a, b), (c, d) = self.cost.as_integer_ratio(), self.bound.as_integer_ratio()
        try:
            return abs(a * d - c * b) / abs(a * d)
        except OverflowError:
            return math.inf

    def _key(self) -> tuple[Any, ...]:
        facts = (self.cost, self.bound, self.method, self.goal, self.objective.name, self.concept)
        return (*facts, self.game, self.workload, self.assignment.tobytes())

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Solution) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        verdict = (
            "proven" if self.proven else f"not proven, bound {short_text(self.bound)}, gap {self.gap:.2g}"
        )
        verdict += ", timed out" if self.timed_out else ""
        objective = "cost" if self.objective is Solution.objective else f"{self.objective.name} cost"
        goal = self.goal if self.concept == Solution.concept else f"{self.goal} ({self.concept})"
        return f"<Solution {goal}: {objective} {short_text(self.cost)}, {verdict}, by {self.method}>"


def improved(optimum: Solution, assignment: Ints, cost: Fraction, method: str) -> Solution:
    """Return the optimum of a search that was cut short, with this assignment if it is cheaper."""
    return (
        replace(optimum, assignment=assignment, cost=cost, method=method) if cost < optimum.cost else optimum
    )


def uninterrupted(solution: Solution) -> Solution:
    """Pass Ctrl-C on. A solver answers it with its best so far; work that goes on afterwards must stop."""
    if solution.interrupted:
        raise KeyboardInterrupt
    return solution
