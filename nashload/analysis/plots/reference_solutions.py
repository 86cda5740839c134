"""The solutions against which runs are drawn, and what a figure calls a solution or a run."""

from collections.abc import Iterable

from nashload import solver
from nashload.analysis.comparison import at_most
from nashload.analysis.run_summary import cheap_extremes
from nashload.game import Game, NashloadError
from nashload.game.arrays import Ints
from nashload.game.objectives import SUM, Objective
from nashload.simulation.run import Run
from nashload.solver import Solution
from nashload.solver.solution import uninterrupted

QUICK_SECONDS = 2  # Nobody expects to wait longer for a figure. What is not proven by then says so.

_GOALS = {"optimum": "optimum", "best_nash": "best equilibrium", "worst_nash": "worst equilibrium"}
_ENDINGS = {"cycle": "in a cycle", "limit": "not converged"}


def quick_optimum(game: Game, objective: Objective = SUM, beside: Iterable[Ints] = ()) -> Solution:
    """Return an optimum that costs no more than the assignments `beside` it."""
    return at_most(uninterrupted(solver.optimum(game, time_limit=QUICK_SECONDS, objective=objective)), beside)


def quick_solutions(game: Game, objective: Objective = SUM) -> list[Solution]:
    """Return the optimum, and the best and the worst equilibrium if they exist and are cheap to prove."""
    extremes = cheap_extremes(game, objective) or ()
    return [quick_optimum(game, objective, (one.assignment for one in extremes)), *extremes]


def check_static(solution: Solution) -> None:
    if solution.workload is not None:
        raise NashloadError(
            "this figure shows all tasks at once, and the solution is that of a workload: replay its "
            "assignment, and draw that with tasks_present or latency_by_weight"
        )


def title_of(solution: Solution) -> str:
    goal = _GOALS.get(solution.goal, solution.goal)
    return goal if solution.proven else f"{'best' if goal == 'optimum' else goal} found (not proven)"


def ending_of(run: Run) -> str:
    """Return "in a cycle", "not converged", or the kind of equilibrium in which a run ended."""
    return "equilibrium" if run.converged else _ENDINGS.get(run.reason, run.reason.replace("_", " "))
