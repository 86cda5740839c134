"""A value of a sweep over two parameters."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize

from nashload.analysis.plots import style
from nashload.analysis.plots.sweep_frame import SweepValues, level_text, levels_of
from nashload.game import units
from nashload.game.errors import one_of

_LOG_SPAN = 100  # Past this factor, a linear scale would give most cells the same colour.


def heatmap(
    frame: pd.DataFrame,
    x: str,
    y: str,
    value: str = "ratio",
    *,
    statistic: str = "mean",
    ax: Axes | None = None,
) -> Axes:
    """Colour a cell for each pair of two parameters of a sweep.

    A cell with no value is grey. A star shows that a run did not converge, or that a solution is not proven.

    Parameters
    ----------
    frame : pandas.DataFrame
        From `nashload.sweep`.
    x, y : str
        The two parameters.
    value : str
        A column, or a quotient that `sweep_curve` knows. It has the same default.
    statistic : {"mean", "median", "min", "max"}
        What to take of the runs in a cell.
    ax : matplotlib.axes.Axes, optional

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    NashloadError
        If a column is missing, or no row has a value.

    Warns
    -----
    UserWarning
        If a third parameter varies within a cell. The figure says so too.

    Examples
    --------
    >>> from nashload.analysis import plots
    >>> frame = nl.sweep("random", {"n": [4, 6, 8], "m": [2, 3]}, runs=2, workers=1)
    >>> plots.heatmap(frame, "n", "m", statistic="max").images[0].get_array().shape
    (2, 3)
    """
    statistic = one_of("statistic", statistic, ("mean", "median", "min", "max"))
    sweep = SweepValues(frame, value, [x, y])
    x, y = sweep.keys
    across, up = levels_of(frame[x]), levels_of(frame[y])
    cell_of, grid = [sweep.rows[y], sweep.rows[x]], pd.MultiIndex.from_product([up, across])
    cells = sweep.values.groupby(cell_of).agg(statistic).reindex(grid).to_numpy(float).reshape(len(up), -1)
    stars = sweep.doubtful.groupby(cell_of).any().reindex(grid, fill_value=False).to_numpy(bool)

    divisor, unit = units.axis_unit(np.nanmax(cells), sweep.unit)
    ax, cells = style.axes_or_new(ax), cells / divisor
    low, high = float(np.nanmin(cells)), float(np.nanmax(cells))
    norm = LogNorm(low, high) if 0 < _LOG_SPAN * low < high else Normalize(low, high)
    colors = colormaps["viridis"].with_extremes(bad="#DDDDDD")
    image = ax.imshow(cells, cmap=colors, norm=norm, origin="lower", aspect="auto", interpolation="nearest")
    colorbar = ax.figure.colorbar(image, ax=ax)
    width, height = style.inches(ax)
    label = f"{statistic} of {sweep.label}" + (f" ({unit})" if unit else "")
    fits = len(label) * 1.2 * style.LETTER_INCHES < height
    colorbar.set_label(label, size="medium" if fits else "x-small", **style.PLAIN)
    style.plain_ticks(colorbar.ax.yaxis, low, high)
    for axis, name, levels, length in (ax.xaxis, x, across, width), (ax.yaxis, y, up, height):
        style.name_ticks(axis, [level_text(level) for level in levels], length)
        axis.set_label_text(sweep.label_of(name), **style.PLAIN)

    has_room = width / len(across) > 6 * style.LETTER_INCHES and height / len(up) > 1.2 * style.LINE_INCHES
    for (row, column), star in zip(np.ndindex(cells.shape), stars, strict=True):
        if np.isfinite(cell := cells[row, column]) and (star or has_room):
            text = (style.brief(cell) if has_room else "") + ("*" if star else "")
            color = style.INK if norm(cell) > 0.55 else "white"  # Viridis turns light just past its middle.
            ax.text(column, row, text, ha="center", va="center", size="x-small", color=color)
    remarks = sweep.warn_of_pooling(), sweep.doubt and f"* {sweep.doubt}", sweep.left_out
    ax.set_title("\n".join(filter(None, remarks)), loc="right", size="small", **style.PLAIN)
    return ax
