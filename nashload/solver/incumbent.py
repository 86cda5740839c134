"""The best solution so far and the certified bound, which all methods of one search share."""

import math
from fractions import Fraction
from typing import Generic, TypeVar

from nashload.game import Game
from nashload.game.arrays import Ints
from nashload.game.errors import NashloadError, shown
from nashload.game.exact.numbers import Number, exact, to_float
from nashload.game.objectives import Objective
from nashload.solver.budget import Budget
from nashload.solver.solution import Solution

S = TypeVar("S")


class SearchOver(Exception):
    """The time is up, or the incumbent is close enough to the bound."""


class Incumbent(Generic[S]):
    """The best solution so far, in whatever form a search keeps it, with its exact cost and a bound.

    Both are valid at every moment, so a search may end anywhere. A method looks at the clock only to stop,
    through `check`. That is why a search that was not cut off always gives the same answer.

    Parameters
    ----------
    bound
        A first certified bound: a lower one, or an upper one for the goal "worst_nash", which maximises.
        Bounds and costs may be infinite, and under an objective of the user's own they may be negative.
    epsilon
        The search is over once the larger of cost and bound is at most 1 + epsilon times the smaller.
    cost_step
        If every cost is a whole multiple of this number, bounds are rounded to the next multiple.
    """

    def __init__(
        self,
        budget: Budget,
        bound: Fraction,
        *,
        goal: str = "optimum",
        epsilon: Fraction = Fraction(0),
        cost_step: Fraction | None = None,
    ) -> None:
        self.budget, self.goal, self.epsilon, self.cost_step = budget, goal, epsilon, cost_step
        self.sign = -1 if goal == "worst_nash" else 1
        self.method = ""
        self.bound = self._rounded(bound)
        # One attribute holds both, so that Ctrl-C cannot part a solution from its cost.
        self._best: tuple[S, Fraction] | None = None
        self.good_enough = False
        self._status = ""

    @property
    def is_empty(self) -> bool:
        return self._best is None

    @property
    def solution(self) -> S:
        assert self._best is not None
        return self._best[0]

    @property
    def cost(self) -> Fraction:
        assert self._best is not None
        return self._best[1]

    @property
    def proven(self) -> bool:
        return not self.is_empty and self.cost == self.bound

    def offer(self, solution: S, cost: Fraction, method: str) -> bool:
        """Keep a solution if it is strictly better, and say whether it was."""
        if not self.is_empty and not self._is_better(cost, self.cost):
            return False
        self._best, self.method = (solution, cost), method
        self._changed()
        return True

    def tighten(self, bound: Fraction, method: str = "") -> None:
        """Take it that no solution better than the incumbent lies beyond `bound`.

        A method that is named gets the credit if it closes the gap.
        """
        bound = self._rounded(bound)
        if self._is_better(self.bound, bound):
            self.bound = bound
            self._changed()
        if method and self.proven:
            self.method = method

    def check(self) -> None:
        """Raise `SearchOver` if the incumbent is good enough or the time is up."""
        if self.good_enough or self.budget.spent(self._status):
            raise SearchOver

    def result(self, game: Game, assignment: Ints, objective: Objective) -> Solution:
        """Return the public result. `assignment` is the incumbent as a resource for each task."""
        return Solution(
            game=game,
            assignment=assignment,
            cost=self.cost,
            bound=self.cost if self._is_better(self.cost, self.bound) else self.bound,
            method=self.method,
            goal=self.goal,
            objective=objective,
            seconds=self.budget.elapsed,
            interrupted=self.budget.interrupted,
            timed_out=self.budget.timed_out and not self.good_enough,
        )

    def _is_better(self, cost: Fraction, other: Fraction) -> bool:
        """Compare exactly. Rounding keeps the order, so floats that differ spare two long multiplications."""
        low, high = (cost, other)[:: self.sign]
        rough_low, rough_high = to_float(low), to_float(high)
        return rough_low < rough_high or (rough_low == rough_high and low != high and low < high)

    def _changed(self) -> None:
        if not self.is_empty:
            if self._is_better(self.cost, self.bound):
                self.bound = self.cost
            low, high = (self.bound, self.cost)[:: self.sign]
            self.good_enough = low == high or (low > 0 and high <= low * (1 + self.epsilon))
            # This is only for show, and exact division is slow where a thousand speeds make long fractions.
            gap = 1 - to_float(low) / (to_float(high) or 1)
            self._status = f"gap {gap:.2g}" if low >= 0 and high and math.isfinite(gap) else ""

    def _rounded(self, bound: Fraction) -> Fraction:
        if abs(bound) == math.inf:
            return bound
        if not self.cost_step:
            return Fraction(bound)
        return self.sign * math.ceil(self.sign * bound / self.cost_step) * self.cost_step


def checked_epsilon(epsilon: Number | None) -> Fraction:
    """Return a user's epsilon exactly. None asks for a proof, as 0 does."""
    value = Fraction(0) if epsilon is None else exact(epsilon, "epsilon")
    if value < 0:
        raise NashloadError(f"epsilon must be zero or more, not {shown(epsilon)}")
    return value
