"""The tasks stacked on their resources, one assignment beside another."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from matplotlib.axes import Axes

from nashload.analysis.comparison import at_most
from nashload.analysis.plots import style
from nashload.analysis.plots.load_axes import draw_bars, panel_inches, set_up_axes
from nashload.analysis.plots.load_bars import LoadBars, common_top
from nashload.analysis.plots.reference_solutions import (
    check_static,
    ending_of,
    quick_optimum,
    title_of,
)
from nashload.analysis.plots.scale import all_sizes, cost_name
from nashload.game import Game, NashloadError
from nashload.game.arrays import Assignment, Floats, Ints
from nashload.game.exact.numbers import counted
from nashload.game.game import checked_game
from nashload.game.objectives import SUM, Objective, checked_objective
from nashload.simulation.run import Run
from nashload.solver import Solution

Result: TypeAlias = Run | Solution | Assignment
Results: TypeAlias = Result | Iterable[Result] | Mapping[str, Result]

_PITCH = 1.14  # Panels are one unit wide, and the gap between them is wider than any between bars.


class _Panel(NamedTuple):
    title: str | None
    game: Game
    assignment: Ints
    solution: Solution | None


def loads(
    result: Results,
    *,
    beside: Results | None = None,
    game: Game | None = None,
    objective: str | Objective | None = None,
    area: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Draw a bar for each resource, stacked from the times of its tasks.

    Under sharing, each task's latency is the height of its bar. Where tasks run one after another they are
    stacked in the order of service, so a task's latency is the top of its block. Under time slices and a
    policy of your own, the latencies are marked on the bars. With latency functions a bar is the latency,
    divided in proportion to the weights, and an infinite one is hatched.

    Parameters
    ----------
    result : Run, Solution or assignment
        Or a list of them, or a dict from titles to them. They may differ in policy and restrictions.
    beside : the same, optional
        More panels, to the right. The default is the optimum, given two seconds; ``()`` gives none.
    game : Game, optional
        The game of bare assignments. It is needed only if no run or solution is among the panels.
    objective : str or Objective, optional
        The cost in the titles, and of the optimum. The default is that of the first solution, or the sum.
    area : bool
        Make each block as wide as the number of tasks that wait for it, so that a panel's area is the sum
        of latencies.
    ax : matplotlib.axes.Axes, optional

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    NashloadError
        If the panels differ in their tasks or resources, or `area` is asked of a policy of your own.

    Examples
    --------
    >>> from nashload.analysis import plots
    >>> game = nl.Game([25, 25, 1, 1, 1], [1, 1])
    >>> plots.loads(nl.worst_nash(game)).figure.savefig("loads.pdf")
    >>> plots.loads({"today": [0, 1, 0, 0, 1]}, game=game).get_ylabel()
    'load, paid by each task'
    """
    panels = _panels([*_titled(result), *_titled(() if beside is None else beside)], game)
    solutions = [panel.solution for panel in panels if panel.solution]
    objective = checked_objective(objective or next((s.objective for s in solutions), SUM))
    if beside is None and all((s.goal, s.objective) != ("optimum", objective) for s in solutions):
        best = quick_optimum(panels[0].game, objective, _assignments_in(panels[0].game, panels))
        panels += _panels([(None, best)], None)
    panels = [_undercut(panel, panels) for panel in panels]
    if area and not all(panel.game.service or panel.game.latency_functions for panel in panels):
        raise NashloadError("area=True is for the built-in policies: under your own, no area is the cost")

    ax = style.axes_or_new(ax, max(7.2, 2.3 * len(panels)), 4.4)
    by_game = {game: LoadBars(game) for game in dict.fromkeys(panel.game for panel in panels)}
    drawn = [(by_game[panel.game], panel.assignment) for panel in panels]
    edges = [b.edges(b.counts(a) if area else None) + i * _PITCH for i, (b, a) in enumerate(drawn)]
    # Marks need one more entry in the legend, so bars that have them set up the axes.
    leader = max(by_game.values(), key=lambda bars: bars.marks_latencies)
    top, infinite = common_top(drawn), any(np.isinf(b.loads(a)).any() for b, a in drawn)
    set_up_axes(ax, leader, edges, (len(panels) - 1) * _PITCH + 1, top, infinite)
    if len({bars.meaning for bars in by_game.values()}) > 1:
        ax.set_ylabel(ax.get_ylabel().replace(leader.meaning, "time"))
    if area:
        ax.set_xlabel(f"{ax.get_xlabel()}; width: number of tasks")
    for (bars, assignment), panel_edges in zip(drawn, edges, strict=True):
        draw_bars(ax, bars, assignment, panel_edges, top, area)
        _write_notes(ax, bars, assignment, panel_edges, top)
    _write_titles(ax, panels, leader, objective)
    return ax


def _titled(given: Any) -> list[tuple[str | None, Any]]:
    """Return one result, or many, each with the title that the user gave it."""
    if isinstance(given, Mapping):
        return [(str(title), one) for title, one in given.items()]
    if not isinstance(given, Iterable) or isinstance(given, str):
        return [(None, given)]
    items = given if isinstance(given, np.ndarray) else list(given)
    return [(None, items)] if len(items) and np.isscalar(items[0]) else [(None, one) for one in items]


def _panels(results: list[tuple[str | None, Any]], game: Game | None) -> list[_Panel]:
    games = [one.game for _, one in results if isinstance(one, Run | Solution)]
    games = games if game is None else [checked_game(game), *games]
    if not games or not results:
        raise NashloadError(
            "loads takes a Run or a Solution, or an assignment with its game: loads(assignment, game=game)"
        )
    if any(not _same_tasks_and_resources(games[0], other) for other in games[1:]):
        raise NashloadError(
            "results side by side must belong to the same game, up to policy and restrictions"
        )
    panels = []
    for title, one in results:
        if isinstance(one, Solution):
            check_static(one)
            panels.append(_Panel(title, one.game, one.assignment, one))
        elif isinstance(one, Run):
            panels.append(_Panel(title or ending_of(one), one.game, one.assignment, None))
        else:
            assignment = games[0].checked_assignment(one)
            title = title or ("equilibrium" if games[0].is_nash(assignment) else "not an equilibrium")
            panels.append(_Panel(title, games[0], assignment, None))
    return panels


def _assignments_in(game: Game, panels: list[_Panel]) -> list[Ints]:
    return [panel.assignment for panel in panels if panel.game == game]


def _undercut(panel: _Panel, panels: list[_Panel]) -> _Panel:
    """Let an optimum that is not proven give way to any cheaper assignment beside it."""
    if panel.solution is None:
        return panel
    solution = at_most(panel.solution, _assignments_in(panel.game, panels))
    return _Panel(panel.title or title_of(solution), panel.game, solution.assignment, solution)


def _same_tasks_and_resources(one: Game, other: Game) -> bool:
    return one is other or (
        one.time_factors.fractions == other.time_factors.fractions
        and one.latency_functions == other.latency_functions
        and all_sizes(one).same_as(all_sizes(other))
    )


def _write_notes(ax: Axes, bars: LoadBars, assignment: Ints, edges: Floats, top: float) -> None:
    """Write above each bar how many tasks pay how much, in the fullest wording that fits."""
    if not bars.spaced:
        return
    latencies, used = bars.latencies(assignment), np.flatnonzero(bars.counts(assignment))
    paid = [latencies[assignment == resource] for resource in bars.resources[used]]
    middles = edges[used].mean(axis=1)
    heights = np.maximum(bars.loads(assignment)[used], [here.max() for here in paid]).clip(max=top)
    # The notes are in the smallest type, which is a seventh narrower than LETTER_INCHES.
    letters = np.diff(middles).min(initial=1) * panel_inches(ax) / style.LETTER_INCHES * 7 / 6
    for notes in zip(*(_wordings(bars, here) for here in paid), strict=True):
        if max(len(line) for note in notes for line in note.split("\n")) < letters:
            for x, y, note in zip(middles, heights, notes, strict=True):
                ax.annotate(note, (x, y), (0, 4), textcoords="offset points", ha="center", size="x-small")
            return


def _wordings(bars: LoadBars, latencies: Floats) -> tuple[str, ...]:
    count, mean = len(latencies), bars.scale.brief(latencies.mean())
    verb = "wait" if bars.game.has_marginal_tolls else "pay"  # With tolls they pay more than this.
    if count == 1:
        full = short = f"{verb}s {mean}"
    elif latencies.min() < latencies.max():
        full, short = f"{verb} {mean} on average", f"mean {mean}"
    else:
        full, short = f"{verb} {mean} each", f"{verb} {mean}"
    tasks = counted(count, "task")
    return f"{tasks}\n{full}", f"{tasks}\n{short}", f"{count:,} ×\n{mean}", f"{count:,}×"


def _write_titles(ax: Axes, panels: list[_Panel], bars: LoadBars, objective: Objective) -> None:
    name, titles = cost_name(objective, "cost"), []
    for title, game, assignment, _ in panels:
        differs = any(other.game.policy != game.policy for other in panels)
        policy = f"{game.policy.name}\n" if differs and game.policy.name not in str(title) else ""
        cost = bars.scale.text(game.social_cost(assignment, objective), objective)
        titles.append(f"{policy}{title}\n{name} {cost}")
    letters = max(len(line) for title in titles for line in title.split("\n"))
    size = "medium" if letters * 1.2 * style.LETTER_INCHES < panel_inches(ax) else "x-small"
    above = ax.secondary_xaxis("top")
    above.set_ticks(0.5 + np.arange(len(panels)) * _PITCH, titles, size=size, **style.PLAIN)
    above.tick_params(length=0)
    above.spines["top"].set_visible(False)
