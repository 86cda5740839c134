"""Drawing `LoadBars` on matplotlib axes, for `loads` and `animate`. A panel of bars is one unit wide."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from nashload.analysis.plots import style
from nashload.analysis.plots.load_bars import LoadBars
from nashload.analysis.plots.style import LETTER_INCHES, LINE_INCHES
from nashload.game.arrays import Floats, Ints

_MARKS = 10  # On a bar of merged blocks. More would only cover each other.
_INFINITE: dict[str, Any] = {"facecolor": "none", "edgecolor": style.RED, "hatch": "//", "linewidth": 0}
_LATENCY_MARK: dict[str, Any] = {"marker": "D", "ms": 4, "mfc": style.RED, "mec": "white", "linestyle": ""}


def set_up_axes(
    ax: Axes, bars: LoadBars, panels: list[Floats], end: float, top: float, infinite: bool = False
) -> None:
    """Name the bars, whose edges are in `panels`, and leave room above `top` for notes and the legend."""
    ax.set_xlim(-0.02, end + 0.02)
    name_letters = _name_bars(ax, bars, panels)
    entries: style.Legend = [
        (Patch(color=c), name) for c, name in zip(bars.colors, bars.class_names, strict=True)
    ]
    if bars.marks_latencies:
        entries.append((Line2D([], [], **_LATENCY_MARK), "latency"))
    if infinite:
        entries.append((Patch(**_INFINITE), "infinite latency"))
    width, height = style.inches(ax)
    entry_inches = [(5 + len(name)) * LETTER_INCHES for _, name in entries]
    columns = len(entries) if sum(entry_inches) < width else max(1, int(width / max(entry_inches)))
    lines = 4 + -(-len(entries) // columns)  # The legend's title and the notes on the bars take four.
    room = lines * LINE_INCHES / max(0.1, height - name_letters * LETTER_INCHES)
    ax.set_ylim(0, (top or 1) / (1 - min(0.5, room)))
    bars.scale.label(ax.yaxis, bars.meaning, 0, top)
    spacing = {"handlelength": 1, "handletextpad": 0.4, "columnspacing": 1, "borderaxespad": 0}
    style.legend(ax, entries, bars.class_title, loc="upper center", ncols=columns, **spacing)


def panel_inches(ax: Axes) -> float:
    return style.inches(ax)[0] / float(np.ptp(ax.get_xlim()))


def _name_bars(ax: Axes, bars: LoadBars, panels: list[Floats]) -> int:
    """Name all bars, upright if need be, or else some that are spread out. Return the upright length."""
    game, width = bars.game, panel_inches(ax)
    texts = [style.name_of(game.resource_names, resource) for resource in bars.resources.tolist()]
    letters = max(map(len, texts))
    spacing = LINE_INCHES if len(texts) * LINE_INCHES <= width else (letters + 3) * LETTER_INCHES
    names, last = {}, -np.inf
    for (left, right), text in zip(np.concatenate(panels), texts * len(panels), strict=True):
        if right > left and ((left + right) / 2 - last) * width >= spacing:
            last = (left + right) / 2
            names[last] = text
    upright = letters * LETTER_INCHES > np.diff([*names]).min(initial=1) * width
    ax.set_xticks(list(names), names.values(), rotation=90 * upright, size="small", **style.PLAIN)
    drawn, m = len(bars.resources), game.n_resources
    order = ", the fastest first" if len(game.time_factors.values) > 1 else ""
    ax.set_xlabel(f"resource{f' ({drawn:,} of {m:,})' if drawn < m else ''}{order}")
    return letters * upright


def draw_bars(
    ax: Axes, bars: LoadBars, assignment: Ints, edges: Floats, ceiling: float, area: bool = False
) -> Floats:
    """Draw one panel, and return a row (left, right, bottom, top) for each block. `ceiling` is infinity."""
    blocks = bars.blocks(assignment, area, ceiling)
    (left, right), bottom, top = edges[blocks.bar].T, blocks.bottom, blocks.bottom + blocks.height
    if area and not bars.is_shared:
        margin = (right - left) * (1 - bars.waiting_shares(assignment)) / 2
        left, right = left + margin, right - margin
    corners = np.array([[left, bottom], [right, bottom], [right, top], [left, top]]).transpose(2, 0, 1)
    tall = blocks.height / ax.get_ylim()[1] * style.inches(ax)[1]
    colors = [bars.colors[size_class] for size_class in blocks.size_class]
    if bars.spaced and bars.shows_tasks:  # White lines part the tasks, unless they would hide them.
        outline: dict[str, Any] = {"edgecolors": "white", "linewidths": np.where(tall > 0.025, 0.5, 0)}
    else:  # A hairline keeps a bar in sight that is thinner than a pixel.
        outline = {"edgecolors": colors, "linewidths": np.where(tall > 0, 0.3, 0)}
    ax.add_collection(PolyCollection(list(corners), facecolors=colors, **outline), autolim=False)
    for start, end in edges[np.isinf(bars.loads(assignment))]:
        ax.fill_between([start, end], 0, ceiling, **_INFINITE)
    if bars.marks_latencies:
        _mark_latencies(ax, bars, assignment, edges)
    # Where a task is more than its weight, a reader needs its number to look it up.
    if bars.shows_tasks and (bars.game.task_names or bars.game.allowed_sets or bars.game.time_matrix):
        for task in np.flatnonzero(tall > LINE_INCHES).tolist():
            name = style.name_of(bars.game.task_names, task)
            if len(name) * LETTER_INCHES < (right[task] - left[task]) * panel_inches(ax):
                (x, y), color = corners[task].mean(axis=0), bars.text_colors[blocks.size_class[task]]
                ax.text(x, y, name, ha="center", va="center", size="x-small", color=color, **style.PLAIN)
    return np.column_stack([left, right, bottom, top])


def _mark_latencies(ax: Axes, bars: LoadBars, assignment: Ints, edges: Floats) -> None:
    """Where a latency is not the top of a block or a bar it gets a mark, side by side from the lowest."""
    latencies, xs, ys = bars.latencies(assignment), [], []
    for (left, right), resource in zip(edges, bars.resources, strict=True):
        here = np.sort(latencies[assignment == resource])
        if not bars.shows_tasks and len(here) > _MARKS:
            here = np.quantile(here, np.linspace(0, 1, _MARKS), method="nearest")
        ys += here.tolist()
        xs += np.linspace(left, right, len(here) + 2)[1:-1].tolist()
    ax.plot(xs, ys, scalex=False, scaley=False, clip_on=False, **_LATENCY_MARK)
