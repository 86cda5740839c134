"""The choice of a way through the equilibria."""

from nashload.game import Game
from nashload.game.objectives import Objective
from nashload.solver.budget import Budget
from nashload.solver.nash.listing.backtracking import Backtracking, suits_backtracking
from nashload.solver.nash.listing.enumeration import Enumeration
from nashload.solver.nash.listing.exhaustive import Exhaustive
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
    return Exhaustive(game, objective, budget)
