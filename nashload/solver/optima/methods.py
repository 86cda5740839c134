"""The choice of a family of algorithms for each variant of the game and each objective."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import chain

import numpy as np

from nashload.game import Game
from nashload.game.arrays import Ints
from nashload.game.objectives import SUM, Objective, Terms, terms_of
from nashload.game.policies import POLICIES, SHARING, SHORTEST_FIRST, Order, service_of
from nashload.solver.budget import Budget
from nashload.solver.optima.blocks.methods import minimize_sum
from nashload.solver.optima.variants.times import Times
from nashload.solver.solution import Solution

_START_SHARE, _START_SECONDS = 0.25, 3
"""A built-in optimum that serves as a start gets this share of the time that is left, and no more seconds."""

_SMALL_GAME = 16
"""With so few tasks a start gets no time, so that the clock has no say in a search that may well end."""


def minimize(
    game: Game,
    objective: Objective,
    budget: Budget,
    epsilon: Fraction,
    method: str = "auto",
    start: Ints | None = None,
) -> Solution:
    """Return the optimum of any game under any objective, or the best that the budget allows.

    Each family is imported when it is needed, which keeps a small command quick to start. Those for the
    paper's game have better starts of their own, and take no notice of `start`.
    """
    same, terms = with_same_costs(game, objective), terms_of(objective)
    if method == "enumeration" or not Times.supports(same, objective):
        from nashload.solver.optima.plain import minimize_plainly

        found = [_round_robin(game)] if method == "enumeration" else _built_in_optima(same, objective, budget)
        starts = chain([] if start is None else [(start, "start")], found)
        solution = minimize_plainly(same, objective, method, budget, epsilon, starts)
    elif same.is_base_game and terms == Terms():
        solution = minimize_sum(same, method, budget, epsilon)
    elif same.is_base_game and terms == Terms(largest=True):
        from nashload.solver.makespan import minimize_makespan

        solution = minimize_makespan(same, budget, epsilon)
    else:
        from nashload.solver.optima.variants.methods import minimize_variant

        solution = minimize_variant(same, objective, method, budget, epsilon, start)
    is_as_asked = same is game and solution.objective is objective
    return solution if is_as_asked else replace(solution, game=game, objective=objective)


def with_same_costs(game: Game, objective: Objective) -> Game:
    """Tolls are no social cost, and a resource finishes at the same time in whatever order it works."""
    service, terms = service_of(game.policy), terms_of(objective)
    is_like_sharing = service and terms and (service.is_shared or terms == Terms(largest=True))
    return game.with_policy(SHARING) if is_like_sharing and game.policy is not SHARING else game


def _round_robin(game: Game) -> tuple[Ints, str]:
    options = map(game.resources_for, range(game.n_tasks))
    dealt = [resources[task % len(resources)] for task, resources in enumerate(options)]
    return np.array(dealt), "round_robin"


def _built_in_optima(game: Game, objective: Objective, budget: Budget) -> Iterator[tuple[Ints, str]]:
    """Yield the optimum under each built-in policy, and its name as a method.

    Shortest-first leads, since its optimum is quick to find, and spread out enough to be quick to price.
    """
    policies = [SHARING] if game.latency_functions else [SHORTEST_FIRST, *POLICIES.values()]
    for policy in dict.fromkeys(policies):
        if not (service := service_of(policy)) or service.tolled or service.interrupts:
            continue
        other = game.with_policy(policy)
        known = objective if Times.supports(other, objective) else SUM
        # Only what is sure to be proven soon is given any time.
        is_easy = service.order is Order.SHORTEST and known is SUM and game.n_tasks > _SMALL_GAME
        seconds = min(budget.remaining * _START_SHARE, _START_SECONDS) if is_easy else 0
        optimum = minimize(other, known, Budget(seconds), Fraction(0))
        budget.interrupted |= optimum.interrupted
        yield optimum.assignment, f"{policy.name}_optimum"
