"""The solutions against which runs are drawn, and what a figure calls a solution or a run."""

from nashload import solver
from nashload.analysis.run_summary import cheap_extremes
from nashload.game import Game
from nashload.game.objectives import SUM, Objective
from nashload.simulation.run import Run
from nashload.solver import Solution
from nashload.solver.solution import uninterrupted

QUICK_SECONDS = 2  # Nobody expects to wait longer for a figure. What is not proven by then says so.

_GOALS = {"optimum": "optimum", "best_nash": "best equilibrium", "worst_nash": "worst equilibrium"}
_ENDINGS = {"cycle": "in a cycle", "limit": "not converged"}


def quick_optimum(game: Game, objective: Objective = SUM) -> Solution:
    return uninterrupted(solver.optimum(game, time_limit=QUICK_SECONDS, objective=objective))


def quick_solutions(game: Game, objective: Objective = SUM) -> list[Solution]:
    """Return the optimum, and the best and the worst equilibrium if they exist and are cheap to prove."""
    return [quick_optimum(game, objective), *(cheap_extremes(game, objective) or ())]


def title_of(solution: Solution) -> str:
    goal = _GOALS.get(solution.goal, solution.goal)
    return goal if solution.proven else f"{'best' if goal == 'optimum' else goal} found (not proven)"


def ending_of(run: Run) -> str:
    """Return "equilibrium", "approximate equilibrium", "in a cycle" or "not converged"."""
    return _ENDINGS.get(run.reason, run.reason.replace("_", " "))
