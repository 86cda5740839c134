"""The optimum by the game's definition alone, for a policy of the user's own and for small games."""

from contextlib import suppress
from fractions import Fraction
from itertools import cycle

import numpy as np

from nashload._jit import clock
from nashload.game import Game
from nashload.game.arrays import Ints
from nashload.game.objectives import Terms, checked_objective, terms_of
from nashload.solver.budget import Budget
from nashload.solver.incumbent import Incumbent, SearchOver
from nashload.solver.optima.subset_dp import subset_dp
from nashload.solver.solution import Solution


def minimize_plainly(game: Game, objective: str, method: str, budget: Budget, epsilon: Fraction) -> Solution:
    """Deal the tasks out, climb, and then search for a proof. Until one is found, the only bound is 0."""
    incumbent: Incumbent[Ints] = Incumbent(budget, Fraction(0), epsilon=epsilon)
    options = map(game.resources_for, range(game.n_tasks))
    start = np.array([resources[task % len(resources)] for task, resources in enumerate(options)])
    groups, started = game.tasks_by_resource(start.tolist()), clock()
    parts = [
        game.resource_cost(resource, tasks, terms_of(checked_objective(objective)) or Terms())
        for resource, tasks in enumerate(groups)
    ]
    budget.reserve(2 * (clock() - started) / game.n_resources)
    incumbent.offer(start, _social_cost(parts, objective), "round_robin")
    with budget, suppress(SearchOver):
        _climb(game, objective, incumbent, groups, parts)
        if method != "local_search":
            subset_dp(game, objective, incumbent)
    return incumbent.result(game, incumbent.solution, objective)


def _climb(
    game: Game, objective: str, incumbent: Incumbent[Ints], groups: list[list[int]], parts: list[Fraction]
) -> None:
    """Move one task at a time while that lowers what the two resources cost together."""
    assignment, settled = incumbent.solution.copy(), 0
    for task in cycle(range(game.n_tasks)):
        for there in game.resources_for(task):
            if there == (here := assignment[task]):
                continue
            incumbent.check()
            moved = {here: [other for other in groups[here] if other != task], there: [*groups[there], task]}
            costs = {
                r: game.resource_cost(r, tasks, terms_of(checked_objective(objective)) or Terms())
                for r, tasks in moved.items()
            }
            if _social_cost([*costs.values()], objective) < _social_cost(
                [parts[r] for r in moved], objective
            ):
                for r in moved:
                    groups[r], parts[r] = moved[r], costs[r]
                assignment[task], settled = there, 0
                incumbent.offer(assignment.copy(), _social_cost(parts, objective), "local_search")
        settled += 1
        if settled > game.n_tasks:
            return


def _social_cost(parts: list[Fraction], objective: str) -> Fraction:
    return max(parts) if objective == "makespan" else sum(parts, Fraction(0))
