"""The choice of a way through the equilibria."""

from nashload.game import Game
from nashload.game.objectives import Objective
from nashload.solver.budget import Budget
from nashload.solver.nash.listing.backtracking import Backtracking, suits_backtracking
from nashload.solver.nash.listing.enumeration import Enumeration
from nashload.solver.nash.listing.exhaustive import Exhaustive
from nashload.solver.nash.listing.group_tables import GroupTables, suits_group_tables
from nashload.solver.nash.listing.identical_tasks import IdenticalTasks, has_rising_places
from nashload.solver.nash.listing.list_scheduling import ListSchedules, has_list_schedules
from nashload.solver.nash.listing.listing import Listing


def listing_for(game: Game, objective: Objective | None, budget: Budget) -> Listing:
    """Return the first fast path that accepts the game, or else the plain algorithm."""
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
