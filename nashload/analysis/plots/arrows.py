"""Arrows between boxes that stand in rows, on routes that pass behind no box."""

from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch
from matplotlib.path import Path
from matplotlib.text import Text

from nashload.game.arrays import Floats

BOX_PAD = 0.3  # Around the text of a box, in font sizes.
_MOST_OF_SLOT = 0.7, 0.58  # Of the width and the height that a box has to itself. The rest is for arrows.
_CLEARANCE = 2  # Between a box and an arrow that passes, in points.


class Rows:
    """Boxes in rows at the heights 0, 1, 2 and so on. Those of a row divide the width from 0 to 1 evenly.

    An arrow crosses a row straight through a gap between its boxes, and bends only between the rows.
    """

    def __init__(self, ax: Axes, rows: list[list[Text]]) -> None:
        """Make the type smaller, if the boxes need it to leave such gaps."""
        self._ax, self._rows = ax, rows
        boxes = [box for row in rows for box in row]
        origin, corner = ax.transData.transform([(0, 0), (1, 1)])
        room = (corner - origin) * _MOST_OF_SLOT
        fit = min((room / (len(row), 1) / self._size(box)).min() for row in rows for box in row)
        for box in boxes:
            box.set_fontsize(max(1, float(box.get_fontsize()) * min(1, fit)))
        self._halves = {box: self._size(box) * 36 / ax.figure.dpi for box in boxes}  # In points.
        self._half_height = max(half[1] for half in self._halves.values())

    def arrow(self, source: Text, target: Text, **look: Any) -> FancyArrowPatch:
        """Return an arrow between two boxes of different rows. It finds its route whenever it is drawn."""
        route: Any = partial(self._route, source, target)
        return FancyArrowPatch(
            source.get_position(),
            target.get_position(),
            patchA=source.get_bbox_patch(),
            patchB=target.get_bbox_patch(),
            arrowstyle="-|>",
            connectionstyle=route,
            **look,
        )

    def _size(self, box: Text) -> Floats:
        pad = 2 * BOX_PAD * float(box.get_fontsize()) * self._ax.figure.dpi / 72
        return np.array(box.get_window_extent().size) + pad

    def _route(self, source: Text, target: Text, *_ends: Any, **_clipping: Any) -> Path:
        """Return the path in pixels, as a connection style of matplotlib does."""
        pixels, point = self._ax.transData.transform, self._ax.figure.dpi / 72
        (x, row), (to_x, to_row) = source.get_position(), target.get_position()
        step, span = (1 if to_row > row else -1), abs(int(to_row - row))
        # Arrows swing out to either side, the longer ones further, so that those along one line stay apart.
        swing = 0.015 * span * step * (-1) ** int(span + row)
        stops = [
            pixels((x, row)),
            *(
                self._in_gap(x + (to_x - x) * passed / span + swing, int(row) + step * passed)
                for passed in range(1, span)
            ),
            pixels((to_x, to_row)),
        ]
        for box, stop, next_stop in (source, stops[0], stops[1]), (target, stops[-1], stops[-2]):
            half_width = self._halves[box][0] * point
            towards = np.tanh((next_stop[0] - stop[0]) / (4 * half_width)) + 0.3 * (step > 0)
            stop[0] += 0.7 * half_width * towards
        half_row = np.array([0, step * (self._half_height + _CLEARANCE) * point])
        vertices, codes = list[Floats](), list[Any]()
        for here, there in pairwise(stops):
            start, end = here + half_row, there - half_row
            bend = (end - start) * (0.15, 0.35)
            vertices += [start, start + bend, end - bend, end]
            codes += [Path.LINETO if codes else Path.MOVETO, *[Path.CURVE4] * 3]
        return Path(vertices, codes)

    def _in_gap(self, x: float, row: int) -> Floats:
        """Move a place in a row to the side of the box there, in pixels. Places keep their order."""
        boxes, pixels = self._rows[row], self._ax.transData.transform
        number = int(np.clip(x * len(boxes), 0, len(boxes) - 1))
        centre = pixels(boxes[number].get_position())
        half_slot = self._ax.bbox.width / len(boxes) / 2
        half_box = (self._halves[boxes[number]][0] + _CLEARANCE) * self._ax.figure.dpi / 72
        offset = np.clip(pixels((x, row))[0] - centre[0], -half_slot, half_slot)
        aside = min(half_slot, half_box + abs(offset) * (1 - half_box / half_slot))
        return np.array([centre[0] + np.copysign(aside, offset), centre[1]])
