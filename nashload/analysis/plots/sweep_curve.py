"""A value of a sweep against one parameter, with confidence bands and the paper's bounds."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from nashload.analysis.plots import style
from nashload.analysis.plots.curves import legend_above_data, looks
from nashload.analysis.plots.sweep_frame import (
    QUOTIENTS,
    SweepValues,
    is_numeric,
    level_text,
    levels_of,
)
from nashload.analysis.sweeps.frames import ended_locally, margin_of_error
from nashload.game import NashloadError
from nashload.game.errors import one_of

_MAX_CURVES = 12  # A reader cannot follow more.
_CURVES_UNDER_LEGEND = 3  # More curves seldom leave a free corner, so the legend goes beside the axes.
_FAR_BOUND = 3  # A bound that is more than this many times the highest value would flatten the curves.


def sweep_curve(
    frame: pd.DataFrame,
    x: str,
    y: str = "ratio",
    *,
    by: str | None = None,
    band: str = "confidence",
    confidence: float = 0.95,
    bounds: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """Draw the mean of a column of a sweep against one parameter, within its confidence band.

    There is a curve for each setting of the other parameters that vary. A hollow marker shows a point at
    which a run did not converge or a solution is not proven. A setting keeps its colour in all
    panels of a figure.

    Parameters
    ----------
    frame : pandas.DataFrame
        From `nashload.sweep`.
    x : str
        A parameter, or any other column.
    y : str
        A column, such as "moves" or "rounds". The default is "ratio", or "mean_latency" for a workload. A
        sweep with ``extremes=True`` also has "anarchy" (worst equilibrium / optimum), "stability" (best /
        optimum) and "spread" (worst / best).
    by : str, optional
        A column with a curve for each of its values.
    band : {"confidence", "range"}
        The confidence interval of the mean, as `summarize` gives it, or the least and the largest value.
    confidence : float
        The level of that interval.
    bounds : bool
        Draw those of the paper's bounds that hold for all games of the sweep. They concern the sum of
        latencies in the paper's game, so a sweep of another objective or of a variant has none. The mean
        latency of a workload gets its lower bound.
    ax : matplotlib.axes.Axes, optional

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    NashloadError
        If a column is missing, no row has a value, or `by` has more than 12 values.

    Warns
    -----
    UserWarning
        If the other parameters would need more than 12 curves, and are pooled. The figure says so too.

    Examples
    --------
    >>> from nashload.analysis import plots
    >>> frame = nl.sweep("random", {"n": [4, 8], "m": [2, 3]}, games=3, runs=2, workers=1)
    >>> [text.get_text() for text in plots.sweep_curve(frame, "n", "moves").get_legend().texts]
    ['m = 2', 'm = 3', '95% confidence interval of the mean']
    """
    band = one_of("band", band, ("confidence", "range"))
    if not (isinstance(confidence, float) and 0 < confidence < 1):
        raise NashloadError(f"confidence must lie between 0 and 1, not {confidence}")
    sweep = SweepValues(frame, y, [x] if by is None else [x, by])
    (x, *split), rows = sweep.keys, sweep.rows
    if len(curves := _curves(rows, split)) > _MAX_CURVES:
        raise NashloadError(f"{by!r} has {len(curves):,} values, too many for lines: draw a heatmap")
    pooled = ""
    if len(all_curves := _curves(rows, split + sweep.pooled)) <= _MAX_CURVES:
        curves = all_curves
    else:
        pooled = sweep.warn_of_pooling()

    legend_outside = ax is None and len(curves) > _CURVES_UNDER_LEGEND
    ax, joined = style.axes_or_new(ax, 9 if legend_outside else 6.4), is_numeric(rows[x])
    places = _set_up_x(ax, rows[x])
    curve_looks = looks(ax, curves)
    entries: style.Legend = []
    has_band = False
    for number, (name, part) in enumerate(curves.items()):
        # Curves over named values stand a little apart, so that their intervals do not cover each other.
        shift = 0 if joined else (number - (len(curves) - 1) / 2) * 0.5 / len(curves)
        points = _points(sweep, part, places + shift, confidence if band == "confidence" else None)
        entries.append((_draw_curve(ax, points, curve_looks[number], joined), name or "mean"))
        has_band |= points.low.notna().any()
    if has_band:
        color = style.GREY if len(curves) > 1 else curve_looks[0]["color"]
        handle = (
            Patch(color=color, alpha=0.25, lw=0)
            if joined
            else Line2D([], [], color=color, marker="|", ms=12, ls="")
        )
        words = f"{100 * confidence:g}% confidence interval of the mean"
        entries.append((handle, words if band == "confidence" else "range of the runs"))
    if sweep.doubt:
        entries.append((Line2D([], [], color=style.GREY, marker="o", mfc="white", linestyle=""), sweep.doubt))
    if bounds and sweep.column in ("ratio", *QUOTIENTS) and _is_papers_setting(sweep):
        entries += _draw_bounds(ax, sweep, places)
    if bounds and sweep.column == "mean_latency" and "bound" in rows and rows.bound.notna().all():
        # The lowest of the curves' bounds is below them all.
        lowest = pd.concat([part.bound.groupby(places).mean() for part in curves.values()], axis=1).min(
            axis=1
        )
        entries.append((_draw_bound(ax, lowest.sort_index(), "--"), "lower bound"))

    low, high = ax.dataLim.intervaly
    if style.needs_log(low, high):
        ax.set_yscale("log")
    style.label_in_unit(ax.yaxis, sweep.label, low, high, sweep.unit)
    ax.set_xlabel(sweep.label_of(x), **style.PLAIN)
    ax.set_title("\n".join(filter(None, [pooled, sweep.left_out])), loc="right", size="small", **style.PLAIN)
    if legend_outside:
        style.legend(ax, entries, loc="upper left", bbox_to_anchor=(1, 1))
    else:
        legend_above_data(ax, entries)
    return ax


def _curves(rows: pd.DataFrame, names: list[str]) -> dict[str, pd.DataFrame]:
    """Return the rows of each curve, by its name in the legend."""
    if not names:
        return {"": rows}
    ordered = rows.sort_values([name for name in names if is_numeric(rows[name])], kind="stable")
    return {
        ", ".join(f"{name} = {level_text(level)}" for name, level in zip(names, levels, strict=True)): part
        for levels, part in ordered.groupby(names, sort=False, dropna=False)
    }


def _set_up_x(ax: Axes, values: pd.Series) -> "pd.Series[float]":
    """Give the x axis its scale or its names, and return each row's place on it."""
    levels = levels_of(values)
    if not is_numeric(values):
        style.name_ticks(ax.xaxis, [level_text(level) for level in levels], style.inches(ax)[0])
        ax.set_xlim(-0.5, len(levels) - 0.5)
        return values.map({level: place for place, level in enumerate(levels)}).astype("float64")
    if style.needs_log(levels[0], levels[-1]):
        ax.set_xscale("log")
    else:
        ax.xaxis.set_major_locator(style.round_ticks(integer=pd.api.types.is_integer_dtype(values)))
    style.plain_ticks(ax.xaxis, levels[0], levels[-1])
    return values.astype("float64")


def _points(
    sweep: SweepValues, rows: pd.DataFrame, places: pd.Series, confidence: float | None
) -> pd.DataFrame:
    """Return the mean, low, high and doubtful at each place. With no confidence, the band is the range."""
    # No interval reaches below what the value can be: 1 for a ratio, and 0 for a count or a cost.
    floor = min(
        sweep.values.min(), 1 if sweep.column in ("ratio", *QUOTIENTS) and "baseline" not in rows else 0
    )
    points = {}
    for place, part in rows.groupby(places):
        values = sweep.values[part.index]
        mean, low, high = values.mean(), values.min(), values.max()
        if confidence is not None:
            margin = margin_of_error(part, values, confidence)
            low, high = np.maximum(mean - margin, floor if floor >= 0 else -np.inf), mean + margin
        points[place] = {"mean": mean, "low": low, "high": high, "doubtful": sweep.doubtful[part.index].any()}
    return pd.DataFrame.from_dict(points, orient="index")


def _draw_curve(ax: Axes, points: pd.DataFrame, look: dict[str, Any], joined: bool) -> Artist:
    color, marker = look["color"], look["marker"]
    size = 4.5 if len(points) <= 40 else 2  # Large markers on many points would hide the line.
    (line,) = ax.plot(points.index, points["mean"], ms=size, linestyle="-" if joined else "", **look)
    if joined and points.low.notna().sum() > 1:
        ax.fill_between(points.index, points.low, points.high, color=color, alpha=0.2, linewidth=0)
    elif points.low.notna().any():
        ax.vlines(points.index, points.low, points.high, color=color, alpha=0.7)
    if len(hollow := points[points.doubtful]):
        ax.plot(
            hollow.index, hollow["mean"], ms=size + 1, mfc="white", linestyle="", color=color, marker=marker
        )
    return line


def _is_papers_setting(sweep: SweepValues) -> bool:
    """Whether the rows set Nash equilibria of the paper's game against its least sum of latencies."""
    rows = sweep.rows
    differs = any(name in rows and rows[name].notna().any() for name in ("variant", "baseline"))
    has_sizes = {"weight_ratio", "delay_ratio", "n_tasks", "n_resources"} <= set(rows)
    return sweep.is_of_sum and has_sizes and not differs and not ended_locally(rows).any()


def _draw_bound(ax: Axes, bound: pd.Series, dashes: str) -> Artist:
    marker = "_" if len(bound) == 1 else ""
    return ax.plot(bound.index, bound, color=style.INK, linestyle=dashes, lw=1.3, marker=marker, ms=20)[0]


def _draw_bounds(ax: Axes, sweep: SweepValues, places: pd.Series) -> style.Legend:
    rows, is_spread = sweep.rows, sweep.column == "spread"
    formula, limits = "4·wmax/wmin", 4 * rows.weight_ratio.astype("float64")
    if is_spread and (rows.weight_ratio == 1).all():
        formula, limits = "4/3", pd.Series(4 / 3, index=rows.index)
    elif is_spread and (rows.delay_ratio == 1).all():
        formula, limits = "3", pd.Series(3.0, index=rows.index)
    upper, words = limits.groupby(places).max(), f"paper's upper bound, {formula}"
    if upper.max() <= _FAR_BOUND * sweep.values.max():
        entries = [(_draw_bound(ax, upper, "--"), words)]
    else:
        entries = [(Line2D([], [], ls=""), f"{words},\nis off the scale (from {style.brief(upper.min())})")]
    tasks = rows.n_tasks.astype("float64")
    two_heavy = (rows.n_resources == 2) & (rows.delay_ratio == 1) & (rows.weight_ratio == tasks**2)
    if not is_spread and two_heavy.all():
        entries.append(
            (
                _draw_bound(ax, (tasks / 5).groupby(places).min(), ":"),
                "paper's lower bound for two-heavy, n/5",
            )
        )
    return entries
