"""What every way through the equilibria offers: the list, the counts, and the search for an extreme."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import accumulate
from operator import mul
from random import Random
from typing import Any

import numpy as np

from nashload.game import Game
from nashload.game.arrays import Ints
from nashload.game.costs import social_cost
from nashload.game.objectives import Objective, Terms, terms_of
from nashload.solver.budget import Budget
from nashload.solver.incumbent import Incumbent
from nashload.solver.nash.symmetry import Placements, SymmetryClasses, symmetry_classes
from nashload.solver.scheduler import Steps

METHOD = "enumeration"

_COSTING_WORK = 5_000  # The social cost of a small assignment takes some 40 µs.
_PROBES, _AGREEING_PROBES, _OVERESTIMATE = 40, 3, 100
"""A probe overestimates a tree 100 times with a chance of 1% at most, so three in 40 very seldom do."""


class Listing(ABC):
    """One pass through the equilibria of a game. Each method pauses often, so that its caller can stop.

    A subclass need only yield the `placements`. It may count and search faster by the objective's `terms`,
    which are None where it cannot use them. With no objective, only the number of equilibria is wanted.
    """

    def __init__(self, game: Game, objective: Objective | None, budget: Budget) -> None:
        self.game, self.objective, self.budget = game, objective, budget
        terms = Terms() if objective is None else terms_of(objective)
        self.terms = terms if terms and self.supports(terms) else None

    def supports(self, terms: Terms) -> bool:
        return True

    @cached_property
    def classes(self) -> SymmetryClasses:
        return symmetry_classes(self.game)

    @abstractmethod
    def placements(self) -> Iterator[Placements | int]:
        """Yield one equilibrium of each class of symmetric ones, and at each pause the work done."""

    def assignments(self, up_to_symmetry: bool) -> Iterator[tuple[int, ...] | None]:
        """Yield the equilibria, and None at each pause."""
        for found in self.placements():
            if isinstance(found, int):
                yield None
            elif up_to_symmetry:
                yield tuple(self.classes.assignment(found).tolist())
            else:
                yield from self.classes.orbit(found)

    def counts(self) -> Iterator[dict[Any, int]]:
        """Yield batches of how many equilibria have each cost. With no objective, every cost reads 0."""
        return self._counts(self.terms) if self.terms else self._plain_counts()

    def search(self, incumbent: Incumbent[Ints]) -> Steps:
        """Offer each equilibrium that may beat the incumbent, and end with the proof if there is any."""
        yield from self._search(self.terms, incumbent) if self.terms else self._plain_search(incumbent)
        if not incumbent.is_empty:
            incumbent.tighten(incumbent.cost, METHOD)

    def is_hopeless(self) -> bool:
        """Whether the pass is known to need far more time than the budget has left."""
        return False

    def _counts(self, terms: Terms) -> Iterator[dict[Any, int]]:
        return self._plain_counts()

    def _search(self, terms: Terms, incumbent: Incumbent[Ints]) -> Steps:
        return self._plain_search(incumbent)

    def _plain_counts(self) -> Iterator[dict[Any, int]]:
        for found in self.placements():
            if isinstance(found, int):
                yield {}
            else:
                ways = 1 if self._tells_all_apart else self.classes.orbit_size(found, self.budget)
                yield from ({self._cost(assignment): ways} for assignment in self._worth_costing(found))

    def _plain_search(self, incumbent: Incumbent[Ints]) -> Steps:
        for found in self.placements():
            if isinstance(found, int):
                yield found
                continue
            for assignment in self._worth_costing(found):
                incumbent.offer(assignment, self._cost(assignment), METHOD)
                yield _COSTING_WORK + 10 * len(assignment)

    @property
    def _tells_all_apart(self) -> bool:
        """Under an objective of the user's own, symmetric equilibria may differ in cost."""
        return self.objective is not None and terms_of(self.objective) is None

    def _worth_costing(self, placements: Placements) -> Iterator[Ints]:
        if self._tells_all_apart:
            return map(np.array, self.classes.orbit(placements))
        return iter([self.classes.assignment(placements)])

    def _cost(self, assignment: Ints) -> Any:
        return 0 if self.objective is None else social_cost(self.game, assignment, self.objective)

    def _has_too_many_nodes(self, probe: Callable[[Random], Iterator[int]], node_seconds: float) -> bool:
        """Estimate the size of a tree by Knuth's method, in a quarter of the time, up to a second.

        A probe walks down at random, and yields the number of children of each node on its way. Their
        product is an unbiased estimate of the number of nodes at that depth.
        """
        game, time = self.game, Budget(min(self.budget.remaining / 4, 1))
        too_many = _OVERESTIMATE * self.budget.remaining / node_seconds
        if not too_many or game.n_tasks * math.log(game.n_resources) <= math.log(too_many):
            return False
        generator, agreeing = Random(0), 0
        for _ in range(_PROBES):
            for nodes in accumulate(probe(generator), mul):
                if time.spent():
                    return False
                if nodes > too_many:
                    agreeing += 1
                    break
            if agreeing == _AGREEING_PROBES:
                return True
        return False
