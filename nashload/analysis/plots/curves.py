"""Named curves: a look that each keeps in all panels of a figure, and a legend that covers none of them."""

from collections.abc import Iterable
from itertools import count
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from nashload.analysis.plots import style

_COLORS = (style.BLUE, style.ORANGE, style.GREEN, style.PURPLE, style.SKY, style.RED)
_MARKERS = "os^Dv"  # Five markers and six colours give thirty pairs before one comes again.
_GID = "curve-"

_SHRINKING = 0.8  # Titles and the labels of later panels may leave the axes this share of their size.
_TALLEST_LEGEND = 0.55  # As a share of the axes.
_SPACING: dict[str, Any] = {
    "borderaxespad": 0.2,
    "labelspacing": 0.3,
    "columnspacing": 1,
    "handlelength": 1.6,
}
_FONT_SIZES = ("small", "x-small", "xx-small", 5, 4)


def looks(ax: Axes, names: Iterable[str]) -> list[dict[str, Any]]:
    """Return the properties of each curve's line. A name that any panel has drawn keeps its look."""
    lines = (line for panel in ax.figure.figure.axes for line in panel.lines)
    numbers = {
        str(line.get_label()): int(gid.split("-")[1])
        for line in lines
        if (gid := line.get_gid() or "").startswith(_GID)
    }
    found = []
    for name in names:
        if name and name not in numbers:
            numbers[name] = next(number for number in count() if number not in numbers.values())
        number = numbers.get(name, 0)
        look = {"color": _COLORS[number % len(_COLORS)], "marker": _MARKERS[number % len(_MARKERS)]}
        found.append(look | ({"label": name, "gid": f"{_GID}{number}-{id(ax)}"} if name else {}))
    return found


def legend_above_data(ax: Axes, entries: style.Legend) -> None:
    """Put the legend at the top of the axes, in the largest type that fits, and keep the data below it."""
    if not entries:
        return
    for size in _FONT_SIZES[0 if style.inches(ax)[0] > 3.5 else 1 :]:
        for columns in range(min(3, len(entries)), 0, -1):
            style.legend(ax, entries, loc="upper left", ncols=columns, fontsize=size, **_SPACING)
            width, height = _legend_shares(ax)
            if width <= 1:
                break
        if width <= 1 and height <= _TALLEST_LEGEND:
            break
    # Panels that share their scale also share their limits, which must leave room in each of them.
    panels = [panel for panel in ax.get_shared_y_axes().get_siblings(ax) if panel.get_legend()]
    scale = ax.yaxis.get_transform()
    bottom, top = scale.transform(np.array(ax.get_ylim()))
    for panel in panels:
        if np.isfinite(highest := scale.transform(panel.dataLim.intervaly[1:])[0]):
            top = max(top, bottom + (highest - bottom) / max(0.2, 0.95 - _legend_shares(panel)[1]))
    ax.set_ylim(top=scale.inverted().transform(np.array([top]))[0], auto=None)


def _legend_shares(ax: Axes) -> tuple[float, float]:
    """Return the legend's width and height, as shares of what the axes will have at least."""
    legend = ax.get_legend()
    assert legend is not None
    box = legend.get_window_extent()
    return box.width / ax.bbox.width / _SHRINKING**0.5, box.height / ax.bbox.height / _SHRINKING
