"""The figures of a report, each drawn once for a wide screen and once for a phone."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from nashload.analysis import plots
from nashload.analysis.anarchy import cost_distribution
from nashload.analysis.comparison import runs_frame
from nashload.analysis.plots.reference_solutions import quick_optimum
from nashload.analysis.plots.style import new_figure, png
from nashload.analysis.run_summary import RunSummary
from nashload.game import NashloadError, Objective
from nashload.solver import Solution

_WIDE_INCHES, _NARROW_INCHES = 9, 4.4
_DRAWN_TASKS = 5_000_000  # Replaying runs of this many tasks in all takes a few seconds.

# Counting the equilibria at each cost is given up after a second, and not begun for more tasks than this.
_COUNTED_TASKS = 20
_COUNTING_SECONDS = 1


class Picture(NamedTuple):
    """One figure as two PNG files."""

    wide: bytes
    narrow: bytes


def figures_of(summary: RunSummary) -> dict[str, Picture]:
    """Return "loads", "convergence" and, if there are equilibria to compare, "distribution"."""
    figures = {"loads": _loads(summary), "convergence": _convergence(summary)}
    table = runs_frame(summary.rows)
    if table.converged.any() and np.isfinite(table.cost).all() and (table.optimum > 0).all():
        everything = _all_equilibria(summary)
        if table.cost[table.converged].nunique() > 1 or (everything is not None and len(everything) > 1):
            figures["distribution"] = picture(
                lambda figure: plots.distribution(table, everything, ax=figure.add_subplot()), 3.4, 3.4
            )
    return figures


def picture(draw: Callable[[Figure], object], wide_height: float, narrow_height: float) -> Picture:
    figures = new_figure(_WIDE_INCHES, wide_height), new_figure(_NARROW_INCHES, narrow_height)
    for figure in figures:
        draw(figure)
    return Picture(png(figures[0]), png(figures[1], dpi=150))


def _loads(summary: RunSummary) -> Picture:
    return picture(
        lambda figure: plots.loads(summary.worst_run, beside=summary.optimum, ax=figure.add_subplot()),
        4.6,
        4.8,
    )


def _convergence(summary: RunSummary) -> Picture:
    objective = summary.optimum.objective
    runs = summary.runs[: max(1, _DRAWN_TASKS // summary.game.n_tasks)]
    earlier = dict.fromkeys(phase.game for phase in runs[0].phases if phase.game != summary.game)
    optima = [*(quick_optimum(game, objective) for game in earlier), summary.optimum]
    panels: dict[str | Objective, list[Solution]] = {objective: [*optima, *(summary.extremes or ())]}
    if summary.game.has_potential:
        panels["potential"] = optima

    def draw(figure: Figure) -> None:
        shape = (1, len(panels)) if figure.get_figwidth() == _WIDE_INCHES else (len(panels), 1)
        for place, (quantity, solutions) in enumerate(panels.items(), 1):
            plots.convergence(
                runs, quantity=quantity, solutions=solutions, ax=figure.add_subplot(*shape, place)
            )

    return picture(draw, 3.8, 3.2 * len(panels))


def _all_equilibria(summary: RunSummary) -> pd.DataFrame | None:
    if summary.extremes and summary.game.n_tasks <= _COUNTED_TASKS:
        with suppress(NashloadError):  # There are too many to count in the time.
            return cost_distribution(
                summary.game, objective=summary.optimum.objective, time_limit=_COUNTING_SECONDS
            )
    return None
