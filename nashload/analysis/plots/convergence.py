"""A cost, the potential or the regret of runs over time."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from nashload.analysis.comparison import at_most
from nashload.analysis.plots import style
from nashload.analysis.plots.reference_solutions import (
    check_static,
    ending_of,
    quick_optimum,
    quick_solutions,
    title_of,
)
from nashload.analysis.plots.scale import Scale, cost_name
from nashload.analysis.plots.timeline import curve, end_of, is_concurrent, thinned
from nashload.game import NashloadError
from nashload.game.arrays import Floats, Ints
from nashload.game.errors import one_of
from nashload.game.objectives import OBJECTIVES, SUM, Objective, checked_objective
from nashload.simulation.phase import Phase
from nashload.simulation.run import Run
from nashload.solver import Solution

T = TypeVar("T")

_OF_LEARNING = {"average_cost": "time-averaged social cost", "max_regret": "largest regret a round"}
_NO_OBJECTIVES = {"potential": "potential"} | _OF_LEARNING
_LEVELS: dict[str, dict[str, Any]] = {
    "optimum": {"color": style.INK, "linestyle": "--"},
    "best_nash": {"color": style.GREEN, "linestyle": "-."},
    "worst_nash": {"color": style.RED, "linestyle": ":"},
}
_BAND_POINTS = 600  # This is about one for each pixel.
_DOTTED_POINTS = 30  # More dots than this would run together.
_LOG_SPAN = 10  # Past this factor, a linear axis would flatten the end of the curve, which matters most.


def convergence(
    runs: Run | Iterable[Run],
    *,
    quantity: str | Objective = "sum",
    over: str | None = None,
    solutions: Solution | Iterable[Solution] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw one run over time, or the median and the range of many runs of one game.

    Parameters
    ----------
    runs : Run or list of Run
        A run that has stopped keeps its last value. Infinite costs are marked on the upper edge.
    quantity : str or Objective
        Any objective, or "potential". Runs of a learning rule also have the columns "average_cost" and
        "max_regret" of their history.
    over : {"moves", "rounds"}, optional
        The default is moves, and rounds for runs with shocks and for those two columns.
    solutions : Solution or list of Solution, optional
        They are drawn as levels, and ``()`` gives none. The default is the optimum, given two seconds, and
        the best and the worst equilibrium where they are cheap to prove; with shocks, each phase's optimum.
    ax : matplotlib.axes.Axes, optional

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    NashloadError
        If the runs and solutions belong to different games, or the game or the runs have no such quantity.

    Examples
    --------
    >>> from nashload.analysis import plots
    >>> game = nl.Game([25, 25, 1, 1, 1], [1, 1], weight_unit="seconds")
    >>> ax = plots.convergence([nl.simulate(game, seed=seed) for seed in range(5)])
    >>> ax.get_xlabel(), ax.get_ylabel()
    ('moves', 'social cost (min)')
    """
    chosen = _runs_of_one_game(runs)
    phases = chosen[0].phases
    column, objective = _checked_quantity(quantity)
    if objective is None and not phases[0].game.has_potential:
        phases[0].game.potential(phases[0].start)  # This refuses, with the reason why none is known.
    by_rounds = len(phases) > 1 or column in _OF_LEARNING
    over = one_of("time axis", over or ("rounds" if by_rounds else "moves"), ("moves", "rounds"))
    if over == "moves" and by_rounds:
        raise NashloadError("shocks and learning go by rounds, not by moves: draw this with over='rounds'")
    levels = [] if column == "max_regret" else _levels(phases, objective, solutions)
    levels = [at_most(level, _rivals(level, chosen, levels)) for level in levels]
    ax, scale = style.axes_or_new(ax), Scale(*(phase.game for phase in phases))
    entries: dict[str, Artist] = {}  # Each phase draws its own lines, and the legend names them once.
    for number, phase in enumerate(phases):
        shock = phases[number + 1].round if number + 1 < len(phases) else 0
        curves = [
            _of_learning(run, number, column, scale)
            if column in _OF_LEARNING
            else curve(run.phases[number], objective, over, is_concurrent(run), scale)
            for run in chosen
        ]
        end = max(shock, *(int(times[-1]) for times, _ in curves))
        entries |= _draw_runs(ax, curves, end, _title(chosen))
        for solution in levels:
            if solution.game == phase.game:
                span = phase.round, shock or max(end, phase.round + 1)
                entries |= _draw_level(ax, solution, span, objective, scale, with_cost=len(phases) == 1)
        if shock:
            entries["shock"] = ax.axvline(shock, color=style.GREY, linewidth=0.6, zorder=1)
    low, high = ax.dataLim.intervaly
    if not np.isfinite(low):  # All costs are infinite.
        ax.set_yticks([])
    if 0 < _LOG_SPAN * low < high:
        ax.set_yscale("log")
    scale.label(ax.yaxis, _NO_OBJECTIVES.get(column) or cost_name(objective or SUM), low, high, objective)
    ax.set_xlabel(over)
    tick_inches = (4 + len(f"{ax.dataLim.x1:,.0f}")) * 1.2 * style.LETTER_INCHES
    ax.xaxis.set_major_locator(
        style.round_ticks(nbins=max(2, style.inches(ax)[0] // tick_inches), integer=True)
    )
    style.plain_ticks(ax.xaxis, *ax.dataLim.intervalx)
    style.legend(ax, [(handle, words) for words, handle in entries.items()])
    return ax


def _checked_quantity(quantity: str | Objective) -> tuple[str, Objective | None]:
    """Return the quantity's name if it is no objective, and the objective on whose scale it is."""
    if isinstance(quantity, str) and not isinstance(quantity, Objective) and ":" not in quantity:
        quantity = one_of("quantity", quantity, [*OBJECTIVES, "power:P", *_NO_OBJECTIVES])
        if quantity in _NO_OBJECTIVES:
            return quantity, SUM if quantity in _OF_LEARNING else None
    return "", checked_objective(quantity)


def _one_or_many(given: T | Iterable[T], wanted: type[T], what: str) -> list[T]:
    items = list(given) if isinstance(given, Iterable) else [given]
    if not all(isinstance(item, wanted) for item in items):
        raise NashloadError(
            f"{what} must be a {wanted.__name__} or a list of them, not a {type(given).__name__}"
        )
    return items


def _runs_of_one_game(runs: Run | Iterable[Run]) -> list[Run]:
    chosen = _one_or_many(runs, Run, "runs")
    if not chosen:
        raise NashloadError("there is no run to draw")
    games = [[(phase.round, phase.game) for phase in run.phases] for run in chosen]
    if any(other != games[0] for other in games):
        raise NashloadError("runs that are drawn together must have the same game and the same shocks")
    return chosen


def _levels(
    phases: tuple[Phase, ...], objective: Objective | None, solutions: Solution | Iterable[Solution] | None
) -> list[Solution]:
    if solutions is None and len(phases) == 1 and objective:
        return quick_solutions(phases[0].game, objective)
    if solutions is None:
        return [quick_optimum(game, objective or SUM) for game in dict.fromkeys(p.game for p in phases)]
    given = _one_or_many(solutions, Solution, "solutions")
    for solution in given:
        check_static(solution)
        if all(solution.game != phase.game for phase in phases):
            raise NashloadError(f"{solution} belongs to another game than the runs")
        if objective and solution.objective != objective:
            raise NashloadError(f"{solution} is for the objective {solution.objective!r}, not {objective!r}")
    return given


def _rivals(level: Solution, runs: list[Run], levels: list[Solution]) -> Iterator[Ints]:
    """Yield the assignments of a level's game that are drawn beside it: solutions, and ends of phases."""
    yield from (other.assignment for other in levels if other.game == level.game)
    yield from (end_of(phase) for run in runs for phase in run.phases if phase.game == level.game)


def _of_learning(run: Run, phase: int, quantity: str, scale: Scale) -> tuple[Ints, Floats]:
    if quantity not in (history := run.history):
        raise NashloadError(
            f"{quantity!r} is recorded for the rules hedge and regret_matching, not {run.rule}"
        )
    rows = history[(history.get("phase", 0) == phase) & np.isfinite(history[quantity])]
    if rows.empty:
        raise NashloadError(f"the history has no finite {quantity!r}: play some rounds, or scale the weights")
    rows = rows.iloc[thinned(len(rows) - 1, _BAND_POINTS)]
    return rows["round"].to_numpy(), np.array([scale.value(Fraction(value)) for value in rows[quantity]])


def _title(runs: list[Run]) -> str:
    endings = [ending_of(run) for run in runs if not run.converged]
    if len(runs) == 1:
        return f"run ({endings[0]})" if endings else "run"
    why = endings[0] if len(set(endings)) == 1 else "not converged"
    return f"median of {len(runs):,} runs" + (f" ({len(endings):,} {why})" if endings else "")


def _draw_runs(ax: Axes, curves: list[tuple[Ints, Floats]], end: int, title: str) -> dict[str, Artist]:
    times = np.unique(np.concatenate([[end], *(times for times, _ in curves)]))
    times = times[thinned(len(times) - 1, _BAND_POINTS)]
    values = np.nan_to_num([np.interp(times, *one) for one in curves], nan=np.inf, posinf=np.inf)
    marker = "o" if len(times) <= _DOTTED_POINTS else ""
    (line,) = ax.plot(times, np.median(values, axis=0), color=style.BLUE, marker=marker, markersize=3.5)
    entries: dict[str, Artist] = {title: line}
    if len(curves) > 1:
        highest = np.where(np.isinf(values), -np.inf, values).max(axis=0)
        entries["range of the runs"] = ax.fill_between(
            times, values.min(axis=0), highest, color=style.SKY, alpha=0.35, lw=0
        )
    if len(infinite := times[np.isinf(values).any(axis=0)]):
        words = "infinite" if len(curves) == 1 else "infinite in some run"
        entries[words] = _draw_at_top(ax, infinite, color=style.BLUE, marker="^", markersize=5, linestyle="")
    return entries


def _draw_at_top(ax: Axes, times: Any, **look: Any) -> Artist:
    """The upper edge of the axes stands for infinity."""
    return ax.plot(times, np.ones(len(times)), transform=ax.get_xaxis_transform(), clip_on=False, **look)[0]


def _draw_level(
    ax: Axes,
    solution: Solution,
    span: tuple[int, int],
    quantity: Objective | None,
    scale: Scale,
    with_cost: bool,
) -> dict[str, Artist]:
    look, title, cost = _LEVELS.get(solution.goal, _LEVELS["best_nash"]), title_of(solution), solution.cost
    if quantity is None:
        title, cost = f"at the {title}", solution.game.potential(solution.assignment)
    elif with_cost:
        title += f": {scale.text(cost, quantity)}"
    if (level := scale.value(cost, quantity)) == np.inf:
        return {title: _draw_at_top(ax, span, linewidth=1.3, **look)}
    entries: dict[str, Artist] = {title: ax.plot(span, [level] * 2, linewidth=1.3, zorder=3, **look)[0]}
    if quantity and not solution.proven and np.isfinite(bound := scale.value(solution.bound, quantity)):
        band = ax.fill_between(span, level, bound, color=look["color"], alpha=0.15, lw=0)
        entries["the true value is within this"] = band
    return entries
