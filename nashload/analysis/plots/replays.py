"""Tasks that arrive over time: how many are present, and how long they stay."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from nashload.analysis.plots import style
from nashload.analysis.plots.curves import legend_above_data, looks
from nashload.analysis.plots.sweep_curve import sweep_curve
from nashload.game import NashloadError, units
from nashload.game.arrays import Floats
from nashload.game.errors import one_of
from nashload.game.online.workload import fastest_resources
from nashload.simulation.online.result import Replay

Replays: TypeAlias = Replay | Iterable[Replay] | Mapping[str, Replay]

_WINDOWS = 300  # Each is about two pixels wide.
_WEIGHT_RANGES = 12


def tasks_present(replays: Replays, *, ax: Axes | None = None) -> Axes:
    """Draw the number of tasks that have arrived and not yet finished, over time.

    Up to 300 tasks, every arrival and finish is a step. Past that, each step is the mean over a 300th of the
    time. Either way, the area under a curve is the sum of the latencies.

    Parameters
    ----------
    replays : Replay
        Or a list of them, or a dict from titles to them.
    ax : matplotlib.axes.Axes, optional

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    NashloadError
        If the replays differ in their unit, or their times lie beyond the range of floats.

    Examples
    --------
    >>> from nashload.analysis import plots
    >>> result = nl.replay(nl.Workload(nl.Game([4, 1], [1], policy="first_come"), [0, 1]))
    >>> plots.tasks_present(result).lines[0].get_xydata().tolist()
    [[0.0, 0.0], [0.0, 1.0], [1.0, 2.0], [4.0, 1.0], [5.0, 0.0]]
    """
    titled, ax = _titled(replays), style.axes_or_new(ax)
    steps = [_steps(result) for result in titled.values()]
    start, end = min(times[0] for times, _ in steps), max(times[-1] for times, _ in steps)
    unit, words = next(iter(titled.values())).workload.game.latency_unit, "tasks present"
    if any(len(result.assignment) > _WINDOWS for result in titled.values()):
        edges = np.linspace(start, end, _WINDOWS + 1)
        steps = [(edges, _means_between(edges, *one)) for one in steps]
        words += f"\n(mean over each {units.quantity(float(f'{edges[1] - start:.3g}'), unit)})"
    entries: style.Legend = []
    for title, (times, counts), look in zip(titled, steps, looks(ax, titled), strict=True):
        look.update(marker="", drawstyle="steps-post", linewidth=1.1)
        (line,) = ax.plot(times, counts, **look)
        entries.append((line, title))
    ax.xaxis.set_major_locator(style.round_ticks(nbins=max(2, int(style.inches(ax)[0] * 1.7))))
    style.label_in_unit(ax.xaxis, "time since the first arrival", start, end, unit)
    ax.yaxis.set_major_locator(style.round_ticks(integer=ax.dataLim.y1 >= 2))
    style.label_in_unit(ax.yaxis, words, 0, ax.dataLim.y1, None)
    legend_above_data(ax, entries)
    return ax


def latency_by_weight(replays: Replays, value: str = "latency", *, ax: Axes | None = None) -> Axes:
    """Draw what light and heavy tasks pay: the mean latency in each of up to 12 ranges of weight.

    Each range spans the same factor, and its point stands at the mean weight of its tasks. On unrelated
    resources a task's least time stands for its weight.

    Parameters
    ----------
    replays : Replay
        Or a list of them, or a dict from titles to them.
    value : {"latency", "slowdown"}
        The slowdown is a task's latency over its own time on its resource.
    ax : matplotlib.axes.Axes, optional

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    NashloadError
        If the replays differ in their unit, or their times lie beyond the range of floats.

    Examples
    --------
    >>> from nashload.analysis import plots
    >>> result = nl.replay(nl.Workload(nl.Game([4, 1], [1], policy="first_come"), [0, 1]))
    >>> plots.latency_by_weight(result, "slowdown").lines[0].get_xydata().tolist()
    [[1.0, 4.0], [4.0, 1.0]]
    """
    value = one_of("value", value, ("latency", "slowdown"))
    titled, ax = _titled(replays), style.axes_or_new(ax)
    entries: style.Legend = []
    for (title, result), look in zip(titled.items(), looks(ax, titled), strict=True):
        game = result.workload.game
        weights = game.sizes_at(fastest_resources(game)).floats
        limits = np.unique(weights)
        if len(limits) > _WEIGHT_RANGES:
            limits = np.geomspace(limits[0], limits[-1], _WEIGHT_RANGES, endpoint=False)
        tasks = pd.DataFrame({"weight": weights, "value": result.tasks[value].to_numpy()})
        means = tasks.groupby(limits[1:].searchsorted(weights, "right")).mean()
        entries.append((ax.plot(means.weight, means.value, markersize=4.5, **look)[0], title))
    (left, low), (right, high) = ax.dataLim.get_points()
    ax.set_xscale("log" if style.needs_log(left, right) else "linear")
    ax.set_yscale("log" if style.needs_log(low, high) else "linear")
    style.label_in_unit(
        ax.xaxis, "weight" if game.has_delays else "least time", left, right, game.weight_unit
    )
    style.label_in_unit(
        ax.yaxis, f"mean {value}", low, high, game.latency_unit if value == "latency" else None
    )
    legend_above_data(ax, entries)
    return ax


def latency_by_utilization(
    frame: pd.DataFrame, value: str = "mean_latency", *, by: str | None = None, ax: Axes | None = None
) -> Axes:
    """Draw how latency grows as the resources get busier. It is `sweep_curve` against the utilization.

    Parameters
    ----------
    frame : pandas.DataFrame
        From `nashload.sweep` of a workload, or any frame with the columns "utilization" and `value`.
    value : str
        "mean_latency", "median_latency", "p95", "p99", or another column.
    by : str, optional
        A column with a curve for each of its values. A sweep's other parameters get curves anyway.
    ax : matplotlib.axes.Axes, optional

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    NashloadError
        If a column is missing, or no row has a value.

    Examples
    --------
    >>> from nashload.analysis import plots
    >>> work = nl.Workload.poisson(nl.scenario("standard", n=50, m=3))
    >>> plots.latency_by_utilization(nl.sweep(work, {"utilization": [0.5, 0.9]})).get_ylabel()
    'mean latency'
    """
    return sweep_curve(frame, "utilization", value, by=by, ax=ax)


def _titled(given: Replays) -> dict[str, Replay]:
    """Return the replays by their titles: the user's, or else how they were set up."""
    results = (
        list(given.values() if isinstance(given, Mapping) else given)
        if isinstance(given, Iterable)
        else [given]
    )
    if not results or not all(isinstance(result, Replay) for result in results):
        raise NashloadError(
            f"expected a result of replay, or a list or dict of them, not this {type(given).__name__}"
        )
    if len({(one.workload.game.weight_unit, one.workload.game.latency_unit) for one in results}) > 1:
        raise NashloadError("replays that are drawn together must have the same unit")
    if not all(np.isfinite(one.latency_floats + one.workload.elapsed).all() for one in results):
        raise NashloadError("the times of this replay lie beyond the range of floats: scale the weights")
    titles = list(map(str, given) if isinstance(given, Mapping) else map(_title, results))
    if len(set(titles)) < len(titles):
        titles = [f"{number}: {title}" for number, title in enumerate(titles, 1)]
    return dict(zip(titles, results, strict=True))


def _title(result: Replay) -> str:
    known = {"sample": result.sample, "refresh": result.refresh}
    limits = (f"{name} {style.brief(float(value))}" for name, value in known.items() if value)
    return ", ".join([result.policy, result.dispatch, *limits])


def _steps(result: Replay) -> tuple[Floats, Floats]:
    """Return the moments at which the number of tasks changes, and the number from then on."""
    arrivals = result.workload.elapsed
    times, place = np.unique(np.r_[arrivals, arrivals + result.latency_floats], return_inverse=True)
    changes = np.bincount(place, np.repeat([1.0, -1.0], len(arrivals)))
    return np.r_[times[0], times], np.r_[0, changes.cumsum()]


def _means_between(edges: Floats, times: Floats, counts: Floats) -> Floats:
    """Return the mean of a step function from each edge to the next, and 0 from the last."""
    areas = np.r_[0, (counts[:-1] * np.diff(times)).cumsum()]
    return np.r_[np.diff(np.interp(edges, times, areas)) / np.diff(edges), 0]
