"""The figures of a report, each drawn once for a wide screen and once for a phone."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from nashload.analysis import plots
from nashload.analysis.comparison import runs_frame
from nashload.analysis.plots.reference_solutions import quick_optimum
from nashload.analysis.plots.style import new_figure, png
from nashload.analysis.run_summary import RunSummary
from nashload.game import NashloadError

_WIDE_INCHES, _NARROW_INCHES = 9, 4.4
_NARROW_DPI = 150

_FEW_TASKS, _DRAWN_RUNS = 1_000, 5  # With more tasks runs hardly differ, so only the first few are drawn.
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
    return Picture(png(figures[0]), png(figures[1], dpi=_NARROW_DPI))


def _loads(summary: RunSummary) -> Picture:
    return picture(
        lambda figure: plots.loads(summary.worst_run, beside=summary.optimum, ax=figure.add_subplot()),
        4.6,
        4.8,
    )


def _convergence(summary: RunSummary) -> Picture:
    game, objective = summary.game, summary.optimum.objective
    most_runs = None if game.n_tasks <= _FEW_TASKS else max(1, min(_DRAWN_RUNS, _DRAWN_TASKS // game.n_tasks))
    runs = summary.runs[:most_runs]
    earlier = dict.fromkeys(phase.game for phase in runs[0].phases if phase.game != game)
    optima = [*(quick_optimum(one, objective) for one in earlier), summary.optimum]
    draw_cost = partial(
        plots.convergence, runs, quantity=objective, solutions=[*optima, *(summary.extremes or ())]
    )
    if not game.has_potential:
        return picture(lambda figure: draw_cost(ax=figure.add_subplot()), 3.8, 3.2)
    # Each panel is as wide as a phone, so the same two serve side by side and one above the other.
    figure = new_figure(_WIDE_INCHES, 3.8)
    left, right = figure.add_subplot(1, 2, 1), figure.add_subplot(1, 2, 2)
    draw_cost(ax=left)
    plots.convergence(runs, quantity="potential", solutions=optima, ax=right)
    wide, rows = png(figure), figure.add_gridspec(2, 1)
    left.set_subplotspec(rows[0])
    right.set_subplotspec(rows[1])
    figure.set_size_inches(_NARROW_INCHES, 6.4)
    return Picture(wide, png(figure, dpi=_NARROW_DPI))


def _all_equilibria(summary: RunSummary) -> pd.DataFrame | None:
    if summary.extremes and summary.game.n_tasks <= _COUNTED_TASKS:
        from nashload.analysis.anarchy import cost_distribution

        with suppress(NashloadError):  # There are too many to count in the time.
            return cost_distribution(
                summary.game, objective=summary.optimum.objective, time_limit=_COUNTING_SECONDS
            )
    return None
