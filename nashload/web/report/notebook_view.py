"""A result as a short piece of HTML for a notebook. Showing one never starts a search."""

from nashload.analysis.advice.explanation import Explanation, Section
from nashload.analysis.run_summary import game_text
from nashload.game import Game
from nashload.game.exact.numbers import counted, short_text
from nashload.simulation.run import Run
from nashload.solver import Solution
from nashload.web.report.rendering import rendered
from nashload.web.report.tables import facts_table, resources_table, tasks_table

_ROWS = 8  # More would push the next cell off the screen.


def notebook_html(result: Game | Run | Solution | Explanation) -> str:
    game = result if isinstance(result, Game) else result.game
    sections: list[Section] = []
    if isinstance(result, Game):
        notes, tables = game.notes, [tasks_table(game, {}, _ROWS), resources_table(game, {}, _ROWS)]
    elif isinstance(result, Explanation):
        notes, tables, sections = tuple(result.opening()), [], result.sections()
    else:
        facts = _run_facts(result) if isinstance(result, Run) else _solution_facts(result)
        notes, tables = (), [facts_table(facts), resources_table(game, {"": result.assignment}, _ROWS)]
    title = f"{'Game' if result is game else type(result).__name__}: {game_text(game)}"
    return rendered("notebook.html", title=title, notes=notes, tables=tables, sections=sections)


def _run_facts(run: Run) -> dict[str, str]:
    return {
        "ended in": run.reason.replace("_", " ") + ("" if run.converged else " (not converged)"),
        "cost": short_text(run.cost),
        "after": f"{counted(run.moves, 'move')} in {counted(run.rounds, 'round')}",
        "shocks": f"{len(run.shocks):,}" if run.shocks else "",
        "start": run.start,
        "schedule": run.schedule,
        "rule": run.rule,
        "seed": str(run.seed),
    }


def _solution_facts(solution: Solution) -> dict[str, str]:
    doubt = {"bound": short_text(solution.bound), "gap": f"{solution.gap:.2g}"}
    return {
        "goal": solution.goal.replace("_nash", " equilibrium"),
        "objective": solution.objective.name,
        "cost": short_text(solution.cost),
        **({"proven": "yes"} if solution.proven else {"proven": "no", **doubt}),
        "method": solution.method,
    }
