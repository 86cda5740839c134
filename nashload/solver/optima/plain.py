"""The optimum by the game's definition alone: for a user's own policy or objective, and as a check."""

import math
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from itertools import cycle, product

import numpy as np

from nashload._jit import clock
from nashload.game import Game
from nashload.game.arrays import Ints
from nashload.game.costs import social_cost
from nashload.game.exact.numbers import INFINITY
from nashload.game.objectives import Objective, terms_of
from nashload.game.occupancy import UNPLACED
from nashload.solver.best_response import BestResponsePasses
from nashload.solver.budget import Budget
from nashload.solver.incumbent import Incumbent, SearchOver
from nashload.solver.optima.subset_dp import subset_dp
from nashload.solver.scheduler import Method, run_methods
from nashload.solver.solution import Solution

_FEW_ASSIGNMENTS = 1000
"""Trying so many takes no longer than looking for a good start."""

_PASSES = 8
"""A run of best responses may cycle, so it ends after this many passes."""


def minimize_plainly(
    game: Game,
    objective: Objective,
    method: str,
    budget: Budget,
    epsilon: Fraction,
    starts: Iterable[tuple[Ints, str]],
) -> Solution:
    """Take the best of the starts and of runs, climb, and then search for a proof.

    Until one is found nothing is known: the bound is 0, or minus infinity under a user's own objective.
    Each start comes with the name of its method. The first is priced whatever the time limit.
    """
    incumbent: Incumbent[Ints] = Incumbent(
        budget, Fraction(0) if terms_of(objective) else -INFINITY, epsilon=epsilon
    )
    search, others = _PlainSearch(game, objective, incumbent), iter(starts)
    search.offer(*next(others))
    is_tiny = math.log(_FEW_ASSIGNMENTS) > game.n_tasks * math.log(game.n_resources)
    improves = method == "local_search" or (method == "auto" and not is_tiny)
    table = [
        Method("starts", lambda: search.offer_all(others), improves),
        Method("best_responses", lambda: search.respond(incumbent.solution.copy()), improves),
        Method("best_responses", lambda: search.respond(np.full(game.n_tasks, UNPLACED)), improves),
        Method("local_search", search.climb, improves or not is_tiny),
        Method("enumeration", search.prove, method != "local_search"),
    ]
    with budget, suppress(SearchOver):
        run_methods(incumbent, table)
    return incumbent.result(game, incumbent.solution, objective)


class _PlainSearch:
    """A user's code may be slow, so a resource that has not changed is not priced again."""

    def __init__(self, game: Game, objective: Objective, incumbent: Incumbent[Ints]) -> None:
        self._game, self._objective, self._incumbent = game, objective, incumbent
        self._terms = terms_of(objective)
        self._resource_cost = lru_cache(4 * game.n_resources)(self._price)

    def offer(self, assignment: Ints, method: str) -> None:
        self._incumbent.offer(assignment.copy(), self._costs(assignment)[0], method)

    def offer_all(self, starts: Iterable[tuple[Ints, str]]) -> None:
        for start in starts:
            self.offer(*start)

    def respond(self, assignment: Ints) -> None:
        """Offer where best responses lead."""
        passes = BestResponsePasses(self._game)
        for _ in range(_PASSES):
            if not passes.make_pass(assignment, self._incumbent.budget):
                break
        self._incumbent.check()
        self.offer(assignment, "best_responses")

    def climb(self) -> None:
        """Move one task at a time while that lowers the cost."""
        assignment, settled = self._incumbent.solution.copy(), 0
        lowest = self._costs(assignment)
        for task in cycle(range(self._game.n_tasks)):
            for there in self._game.resources_for(task):
                if there == (here := assignment[task]):
                    continue
                self._incumbent.check()
                assignment[task] = there
                if (costs := self._costs(assignment)) < lowest:
                    lowest, settled = costs, 0
                    self._incumbent.offer(assignment.copy(), costs[0], "local_search")
                else:
                    assignment[task] = here
            if (settled := settled + 1) > self._game.n_tasks:
                return

    def prove(self) -> None:
        """Of a user's own objective nothing is assumed, not even that like tasks are alike."""
        if self._terms:
            return subset_dp(self._game, self._terms, self._incumbent)
        for assignment in product(*map(self._game.resources_for, range(self._game.n_tasks))):
            self._incumbent.check()
            self.offer(np.array(assignment), "enumeration")
        return self._incumbent.tighten(self._incumbent.cost, "enumeration")

    def _costs(self, assignment: Ints) -> list[Fraction]:
        """Return the social cost. If that is the largest part, the other parts follow, to break ties."""
        if not self._terms:
            started = clock()
            cost = social_cost(self._game, assignment, self._objective)
            self._incumbent.budget.reserve(clock() - started)
            return [cost]
        groups = self._game.tasks_by_resource(assignment.tolist())
        parts = [self._resource_cost(resource, tuple(tasks)) for resource, tasks in enumerate(groups)]
        return sorted(parts, reverse=True) if self._terms.largest else [self._terms.combine(parts)]

    def _price(self, resource: int, tasks: tuple[int, ...]) -> Fraction:
        assert self._terms is not None
        if not self._incumbent.is_empty:
            self._incumbent.check()
        started = clock()
        cost = self._game.resource_cost(resource, tasks, self._terms)
        self._incumbent.budget.reserve(clock() - started)
        return cost
