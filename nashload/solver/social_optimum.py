"""`optimum`: the choice of an algorithm for each variant of the game and each objective."""

from dataclasses import replace
from fractions import Fraction

from nashload.game import Game, NashloadError
from nashload.game.costs import OBJECTIVES
from nashload.game.errors import one_of
from nashload.game.exact.numbers import Number
from nashload.game.game import checked_game
from nashload.game.policies import MARGINAL_TOLLS, SHARING
from nashload.solver.budget import Budget
from nashload.solver.components import components, minimize_by_components
from nashload.solver.incumbent import checked_epsilon
from nashload.solver.optima.blocks.methods import BLOCK_METHODS, minimize_sum
from nashload.solver.optima.blocks.rounding_schemes import ROUNDING_SCHEMES
from nashload.solver.solution import Solution

METHODS = (*BLOCK_METHODS, "enumeration")
"""The methods for the sum in the paper's game."""

_EQUILIBRIUM_METHODS = ("auto", "identical_tasks", "enumeration", "branch_and_bound", "local_search")
_VARIANT_METHODS = ("auto", "enumeration", "branch_and_bound", "local_search", "heuristic")

_SCHEME_EPSILON = Fraction(1, 10)
"""A rounding scheme needs an epsilon to round by. This one leaves about 24 values for each factor of ten."""


def optimum(
    game: Game,
    method: str = "auto",
    time_limit: float | None = 10,
    *,
    objective: str = "sum",
    epsilon: Number | None = None,
) -> Solution:
    """Find an assignment of least social cost, or the best one in the time given, with a certified bound.

    Parameters
    ----------
    game : Game
        Any variant.
    method : str
        "auto" chooses. For the sum in the paper's game the others are "identical_tasks",
        "identical_resources", "few_delays", "few_weights", "branch_and_bound", "heuristic", "round_weights",
        "round_delays" and "enumeration". For its other objectives they are those of `best_nash`. For a
        variant they are "enumeration", "branch_and_bound" and "local_search".
    time_limit : float or None
        Seconds, or None for no limit. Compiling does not count. With 0 there is still an answer and a bound.
    objective : str
        "sum", "makespan" or "weighted".
    epsilon : number, optional
        Stop as soon as the cost is at most 1 + epsilon times the bound. The rounding schemes default to 0.1.

    Returns
    -------
    Solution
        The optimum lies between its `bound` and its `cost`. The same call gives the same answer, unless the
        solution is marked `timed_out`, or `interrupted` by Ctrl-C.

    Raises
    ------
    NashloadError
        If an argument is not valid, or the method does not fit the game. The message names one that does.

    Examples
    --------
    >>> game = nl.Game([25, 25, 1, 1, 1], [1, 1])
    >>> nl.optimum(game)
    <Solution optimum: cost 109, proven, by identical_resources>
    >>> nl.optimum(game, objective="makespan").cost, nl.optimum(game.with_policy("shortest_first")).cost
    (Fraction(27, 1), Fraction(57, 1))

    References
    ----------
    Berenbrink, Goldberg, Goldberg and Martin, "Utilitarian Resource Assignment", sections 4 and 5.
    """
    objective = one_of("objective", objective, OBJECTIVES)
    untolled = _with_same_costs(checked_game(game), objective)
    method = _checked_method(untolled, objective, method)
    slack = _SCHEME_EPSILON if epsilon is None and method in ROUNDING_SCHEMES else checked_epsilon(epsilon)
    budget = Budget(time_limit, "optimum")

    def solve(part: Game, share: Budget) -> Solution:
        return _minimize(part, objective, method, share, slack)

    if method == "auto" and (parts := components(untolled)):
        solution = minimize_by_components(untolled, parts, solve, objective, budget, slack)
    else:
        solution = solve(untolled, budget)
    return solution if untolled is game else replace(solution, game=game)


def _with_same_costs(game: Game, objective: str) -> Game:
    """Tolls are no social cost, and a resource finishes at the same time in whatever order it works."""
    reordered = objective == "makespan" and game.has_built_in_policy and game.policy is not SHARING
    return game.with_policy(SHARING) if reordered or game.policy is MARGINAL_TOLLS else game


def _checked_method(game: Game, objective: str, method: str) -> str:
    if method in OBJECTIVES:
        raise NashloadError(f"{method!r} is an objective, not a method: write objective={method!r}")
    if game.is_base_game:
        return one_of("method", method, METHODS if objective == "sum" else _EQUILIBRIUM_METHODS)
    if isinstance(method, str) and method.replace("-", "_") in set(METHODS) - set(_VARIANT_METHODS):
        game.require_base_game(f"the method {method!r}")
    method = one_of("method", method, _VARIANT_METHODS)
    if method == "branch_and_bound" and not game.has_built_in_policy:
        raise NashloadError(f"the method {method!r} knows no bounds for {game.policy.name}: use 'auto'")
    return "local_search" if method == "heuristic" else method


def _minimize(game: Game, objective: str, method: str, budget: Budget, epsilon: Fraction) -> Solution:
    """Each family of algorithms is imported when it is needed, which keeps a small command quick to start."""
    if game.is_base_game and objective == "sum" and method != "enumeration":
        return minimize_sum(game, method, budget, epsilon)
    if game.is_base_game and objective == "makespan" and method == "auto":
        from nashload.solver.makespan import minimize_makespan

        return minimize_makespan(game, budget, epsilon)
    if game.is_base_game and objective != "sum":
        from nashload.solver.nash.extremes import optimum_among_equilibria

        return optimum_among_equilibria(game, objective, method, budget, epsilon)
    if method == "enumeration" or not game.has_built_in_policy:
        from nashload.solver.optima.plain import minimize_plainly

        return minimize_plainly(game, objective, method, budget, epsilon)
    from nashload.solver.optima.variants.methods import minimize_variant

    return minimize_variant(game, objective, method, budget, epsilon)
