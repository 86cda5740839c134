"""`optimum`: its arguments, and the split into components."""

from dataclasses import replace
from fractions import Fraction

from nashload.game import Game, NashloadError
from nashload.game.arrays import Assignment, Ints
from nashload.game.costs import social_cost
from nashload.game.errors import one_of
from nashload.game.exact.numbers import Number
from nashload.game.game import checked_game
from nashload.game.objectives import OBJECTIVES, Objective, Terms, checked_objective, terms_of
from nashload.game.online.workload import Workload
from nashload.solver.budget import Budget
from nashload.solver.components import components, minimize_by_components
from nashload.solver.incumbent import checked_epsilon
from nashload.solver.optima.blocks.methods import BLOCK_METHODS
from nashload.solver.optima.blocks.rounding_schemes import ROUNDING_SCHEMES
from nashload.solver.optima.methods import minimize, with_same_costs
from nashload.solver.solution import Solution, improved

METHODS = (*BLOCK_METHODS, "enumeration")
"""The methods for the sum in the paper's game."""

_EQUILIBRIUM_METHODS = ("auto", "identical_tasks", "enumeration", "branch_and_bound", "local_search")
_VARIANT_METHODS = ("auto", "enumeration", "branch_and_bound", "local_search", "heuristic")

_WEIGHTED, _LARGEST = Terms(weighted=True), Terms(largest=True)
"""In the paper's game, the search for equilibria can find the optima of these."""

_MOST_GREEDY_TASKS = 10_000

_SCHEME_EPSILON = Fraction(1, 10)
"""A rounding scheme needs an epsilon to round by. This one leaves about 24 values for each factor of ten."""


def optimum(
    game: Game | Workload,
    method: str = "auto",
    time_limit: float | None = 10,
    *,
    objective: str | Objective = "sum",
    epsilon: Number | None = None,
    start: Assignment | Solution | None = None,
) -> Solution:
    """Find an assignment of least social cost, or the best one in the time given, with a certified bound.

    Parameters
    ----------
    game : Game or Workload
        Any variant. For a workload the cost is the sum of the latencies over time, with the future known.
    method : str
        "auto" chooses. For the sum in the paper's game the others are "identical_tasks",
        "identical_resources", "few_delays", "few_weights", "branch_and_bound", "heuristic", "round_weights",
        "round_delays" and "enumeration". For its makespan and weighted cost they are those of `best_nash`.
        Otherwise they are "enumeration", "branch_and_bound" and "local_search".
    time_limit : float or None
        Seconds, or None for no limit. Compiling does not count. With 0 there is still an answer and a bound.
    objective : str or Objective
        "sum", "makespan", "weighted", "power:P", or an `Objective` of your own.
    epsilon : number, optional
        Stop as soon as the cost is at most 1 + epsilon times the bound. The rounding schemes default to 0.1.
    start : list or array of int, or Solution, optional
        An assignment that you already have, such as that of a run. The result never costs more.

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
    objective = checked_objective(objective)
    static = game.game if isinstance(game, Workload) else checked_game(game)
    given = start.assignment if isinstance(start, Solution) else start
    first = None if given is None else static.checked_assignment(given, "start")
    if isinstance(game, Workload):
        return _minimize_over_time(
            game, objective, method, Budget(time_limit, "optimum"), checked_epsilon(epsilon), first
        )
    same = with_same_costs(game, objective)
    method = _checked_method(same, objective, method)
    slack = _SCHEME_EPSILON if epsilon is None and method in ROUNDING_SCHEMES else checked_epsilon(epsilon)
    budget = Budget(time_limit, "optimum")
    among_equilibria = [_WEIGHTED] if method == "auto" else [_WEIGHTED, _LARGEST]

    def solve(part: Game, share: Budget) -> Solution:
        if part.is_base_game and terms_of(objective) in among_equilibria:
            from nashload.solver.nash.extremes import optimum_among_equilibria

            return optimum_among_equilibria(part, objective, method, share, slack)
        return minimize(part, objective, share, slack, method, first if part is same else None)

    if method == "auto" and (parts := components(same, objective)):
        solution = minimize_by_components(same, parts, solve, objective, budget, slack)
    else:
        solution = solve(same, budget)
    if method == "auto" and not (solution.proven or solution.interrupted) and _is_sparse(same, objective):
        from nashload.solver.best_response import greedy_nash

        greedy = same.checked_assignment(greedy_nash(same))
        solution = improved(solution, greedy, social_cost(same, greedy, objective), "heuristic")
    if first is not None and not solution.proven and solution.method != "start":
        solution = improved(solution, first, social_cost(same, first, objective), "start")
    return solution if same is game else replace(solution, game=game)


def _is_sparse(game: Game, objective: Objective) -> bool:
    """With few tasks a resource, the greedy equilibrium has nearly the least sum, and is quick to find."""
    has_few_tasks = game.n_tasks <= min(3 * game.n_resources, _MOST_GREEDY_TASKS)
    return game.is_base_game and terms_of(objective) == Terms() and has_few_tasks


def _checked_method(game: Game, objective: Objective, method: str) -> str:
    if isinstance(method, Objective) or str(method).partition(":")[0] in (*OBJECTIVES, "power"):
        raise NashloadError(f"{method!r} is an objective, not a method: write objective={method!r}")
    terms = terms_of(objective)
    if game.is_base_game and terms in (Terms(), _WEIGHTED, _LARGEST):
        return one_of("method", method, METHODS if terms == Terms() else _EQUILIBRIUM_METHODS)
    if isinstance(method, str) and method.replace("-", "_") in set(METHODS) - set(_VARIANT_METHODS):
        game.require_base_game(f"the method {method!r}")
    method = one_of("method", method, _VARIANT_METHODS)
    if method == "branch_and_bound" and not (game.service and terms in (Terms(), _WEIGHTED, _LARGEST)):
        unknown = f"the objective {objective.name}" if game.service else game.variant
        raise NashloadError(f"the method {method!r} knows no bounds for {unknown}: use 'auto'")
    return "local_search" if method == "heuristic" else method


def _minimize_over_time(
    workload: Workload,
    objective: Objective,
    method: str,
    budget: Budget,
    epsilon: Fraction,
    start: Ints | None,
) -> Solution:
    from nashload.solver.online import minimize_latency

    if terms_of(objective) != Terms():
        raise NashloadError(f"the optimum of a workload is its least sum of latencies, not {objective.name}")
    if method != "auto":
        raise NashloadError(f"the optimum of a workload has only the method 'auto', not {method!r}")
    return replace(minimize_latency(workload, budget, epsilon, start), workload=workload)
