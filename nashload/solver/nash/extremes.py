"""The best and the worst equilibrium: the public functions."""

from fractions import Fraction

from nashload.game import Game, NashloadError
from nashload.game.errors import one_of
from nashload.game.exact.numbers import Number
from nashload.game.game import checked_game
from nashload.game.objectives import Objective, checked_objective
from nashload.solver.budget import Budget
from nashload.solver.components import components, minimize_by_components
from nashload.solver.incumbent import checked_epsilon
from nashload.solver.nash.concepts.concept import NASH, checked_concept
from nashload.solver.nash.methods import ExtremeSearch
from nashload.solver.solution import Solution

METHODS = ("auto", "identical_tasks", "enumeration", "branch_and_bound", "local_search")


def best_nash(
    game: Game,
    method: str = "auto",
    time_limit: float | None = 10,
    *,
    objective: str | Objective = "sum",
    epsilon: Number | None = None,
    concept: str = "nash",
) -> Solution:
    """Find the pure equilibrium of least cost. The problem is NP-hard, except for identical tasks.

    Parameters
    ----------
    game : Game
    method : str
        "auto", "enumeration" or "local_search"; for the paper's game also "identical_tasks" or
        "branch_and_bound".
    time_limit : float or None
        In seconds, without compiling. None means no limit.
    objective : str or Objective
        "sum", "makespan", "weighted", "power:P", or an `Objective` of your own.
    epsilon : number, optional
        Stop once the cost is at most 1 + epsilon times the bound. The default asks for a proof.
    concept : str
        "nash", "approximate:E", "strong" or "sequential". The last three take up to 16 tasks.

    Returns
    -------
    Solution
        Its assignment is an equilibrium, and no equilibrium costs less than its `bound`. After the time
        limit or Ctrl-C it is the best found so far, marked `timed_out` or `interrupted`.

    Raises
    ------
    NashloadError
        If the game has no such equilibrium (`NoEquilibrium`), if the time runs out before one is found, or
        if the method or the concept does not suit the game.

    Examples
    --------
    >>> nl.best_nash(nl.Game([25, 25, 1, 1, 1], [1, 1])).cost
    Fraction(133, 1)
    """
    budget = Budget(time_limit, "best equilibrium")
    return _extreme(game, "best_nash", concept, objective, method, budget, epsilon)


def worst_nash(
    game: Game,
    method: str = "auto",
    time_limit: float | None = 10,
    *,
    objective: str | Objective = "sum",
    epsilon: Number | None = None,
    concept: str = "nash",
) -> Solution:
    """Find the pure equilibrium of greatest cost.

    Parameters
    ----------
    game, method, time_limit, objective, concept
        As for `best_nash`.
    epsilon : number, optional
        Stop once the bound is at most 1 + epsilon times the cost. The default asks for a proof.

    Returns
    -------
    Solution
        Its assignment is an equilibrium, and no equilibrium costs more than its `bound`. Under a policy or
        an objective of your own, the bound is infinite until the search has ended.

    Raises
    ------
    NashloadError
        As for `best_nash`.

    Examples
    --------
    >>> nl.worst_nash(nl.Game([1, 1], ["1/2", 1])).cost
    Fraction(2, 1)
    """
    budget = Budget(time_limit, "worst equilibrium")
    return _extreme(game, "worst_nash", concept, objective, method, budget, epsilon)


def optimum_among_equilibria(
    game: Game, objective: Objective, method: str, budget: Budget, epsilon: Fraction
) -> Solution:
    """Return an optimum of the "makespan" or the "weighted" cost of the paper's game.

    Selfish moves never raise the makespan, so some optimum of it is an equilibrium. No single move lowers
    Σ d·W² at its optimum, which is thus an equilibrium for tasks that pay their marginal cost.
    """
    return ExtremeSearch(game, NASH, objective, "optimum", budget, epsilon).run(method, budget.remaining)


def _extreme(
    game: Game,
    goal: str,
    concept: str,
    objective: str | Objective,
    method: str,
    budget: Budget,
    epsilon: Number | None,
) -> Solution:
    game, kind, slack = checked_game(game), checked_concept(concept), checked_epsilon(epsilon)
    checked, method = checked_objective(objective), one_of("method", method, METHODS)
    if kind is not NASH and method not in ("auto", "enumeration"):
        raise NashloadError(f"the method {method!r} finds only Nash equilibria: use 'auto'")
    if method in ("identical_tasks", "branch_and_bound"):
        game.require_base_game(f"the method {method!r}")

    def solve(part: Game, share: Budget) -> Solution:
        return ExtremeSearch(part, kind, checked, goal, share, slack).run(method, budget.remaining)

    if parts := components(game, checked):
        return minimize_by_components(game, parts, solve, checked, budget, slack)
    return solve(game, budget)
