"""The choice of a way through the equilibria."""

import math

from nashload.game import Game, NashloadError
from nashload.game.objectives import Objective
from nashload.solver.budget import Budget
from nashload.solver.nash.concepts.approximate import ApproximateEquilibria
from nashload.solver.nash.concepts.concept import NASH, STRONG, Concept
from nashload.solver.nash.concepts.sequential import MOST_ASSIGNMENTS, SequentialEquilibria
from nashload.solver.nash.concepts.strong import StrongEquilibria
from nashload.solver.nash.listing.backtracking import Backtracking, suits_backtracking
from nashload.solver.nash.listing.enumeration import Enumeration
from nashload.solver.nash.listing.exhaustive import Exhaustive
from nashload.solver.nash.listing.group_tables import (
    MOST_ENTRIES,
    MOST_RESOURCES,
    MOST_TASKS,
    GroupTables,
    suits_group_tables,
)
from nashload.solver.nash.listing.identical_tasks import IdenticalTasks, has_rising_places
from nashload.solver.nash.listing.list_scheduling import ListSchedules, has_list_schedules
from nashload.solver.nash.listing.listing import Listing


def listing_for(game: Game, concept: Concept, objective: Objective | None, budget: Budget) -> Listing:
    """Return the first fast path that accepts the game, or else the plain algorithm."""
    if concept is not NASH:
        return _of_another_concept(game, concept, objective, budget)
    if game.is_base_game:
        return Enumeration(game, objective, budget)
    if has_list_schedules(game):
        return ListSchedules(game, objective, budget)
    if suits_backtracking(game):
        return Backtracking(game, objective, budget)
    if has_rising_places(game, budget):
        return IdenticalTasks(game, objective, budget)
    # On two resources a table would hold more costs than the plain algorithm asks for.
    if suits_group_tables(game) and (game.n_resources > 2 or game.latency_functions is not None):
        return GroupTables(game, objective, budget)
    return Exhaustive(game, objective, budget)


def _of_another_concept(game: Game, concept: Concept, objective: Objective | None, budget: Budget) -> Listing:
    n, m = game.n_tasks, game.n_resources
    if not suits_group_tables(game):
        most = min(MOST_RESOURCES, MOST_ENTRIES // n >> n) if n <= MOST_TASKS else 0
        limit = f"takes {n} tasks on up to {most} resources" if most else f"takes up to {MOST_TASKS} tasks"
        raise NashloadError(f"a game of {n:,} × {m:,} is too large: the concept {concept.name!r} {limit}")
    if concept is STRONG:
        return StrongEquilibria(game, objective, budget)
    if concept.factor is not None:
        return ApproximateEquilibria(game, objective, budget, concept.factor)
    if (assignments := math.prod(len(game.resources_for(task)) for task in range(n))) > MOST_ASSIGNMENTS:
        raise NashloadError(
            f"the concept {concept.name!r} takes up to {MOST_ASSIGNMENTS:,} assignments, "
            f"and this game is too large: it has {assignments:,}"
        )
    return SequentialEquilibria(game, objective, budget)
