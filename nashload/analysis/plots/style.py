"""The look that all figures share: colours, fresh axes, legends, ticks, and users' names as plain text."""

import io
import math
from collections.abc import Sequence
from typing import Any

from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, Locator, LogLocator, MaxNLocator, NullFormatter

from nashload.game import NashloadError, units

# The palette of Okabe and Ito, for colour-blind readers. Lines also differ in dashes or markers, for print.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9"
INK, GREY = "#222222", "#777777"

PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
"""Text properties under which "$x$" is three characters."""

# The room that small text takes in the default font. With these we decide what fits before it is drawn.
LETTER_INCHES, LINE_INCHES = 0.07, 0.15

_NAME_LETTERS = 18  # A longer name, set upright, would take a third of the height of a figure.
_LOG_SPAN = 30  # Past this factor, a linear axis would crowd the small values into a corner.

Legend = list[tuple[Artist, str]]


class _NotebookAxes(Axes):
    """Axes that a notebook shows as their figure, as it would if pyplot had made them."""

    def _repr_png_(self) -> bytes:
        return png(self.figure)


def new_figure(width: float, height: float) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def axes_or_new(ax: Axes | None, width: float = 6.4, height: float = 4.0) -> Axes:
    if ax is None:
        ax = new_figure(width, height).add_subplot(axes_class=_NotebookAxes)
    elif not isinstance(ax, Axes):
        raise NashloadError(f"ax must be one matplotlib Axes, not a {type(ax).__name__}")
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def png(figure: Any, dpi: float = 110) -> bytes:
    data = io.BytesIO()
    figure.savefig(data, format="png", dpi=dpi, metadata={"Software": None})
    return data.getvalue()


def inches(ax: Axes) -> tuple[float, float]:
    """Return the width and the height of the axes, which decide how much text fits."""
    return ax.bbox.width / ax.figure.dpi, ax.bbox.height / ax.figure.dpi


def legend(ax: Axes, entries: Sequence[tuple[Artist, str]], title: str = "", **options: Any) -> None:
    """Add a legend whose labels are plain text, even those that begin with an underscore."""
    if not entries:
        return
    size = "small" if inches(ax)[0] > 3.5 else "x-small"
    options = {"loc": "best", "fontsize": size, "title_fontsize": size, "edgecolor": "none"} | options
    box = ax.legend([handle for handle, _ in entries], ["-"] * len(entries), **options)
    for text, (_, words) in zip(box.get_texts(), entries, strict=True):
        text.set(text=words, **PLAIN)
    box.set_title(title)
    box.get_title().set(**PLAIN)


def name_of(names: Sequence[str] | None, index: int) -> str:
    """Return a name as a short label; or its number, if it has no name or the font cannot draw it."""
    if names is None:
        return str(index)
    name = " ".join(names[index].split())
    name = name if len(name) <= _NAME_LETTERS else f"{name[:7]}…{name[8 - _NAME_LETTERS :]}"
    font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    return name if name and all(font.get_char_index(ord(letter)) for letter in name) else str(index)


def brief(value: float, digits: int = 4) -> str:
    """Write a float in few characters."""
    if value == math.inf:
        return "∞"
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e9 else f"{value:,.{digits}g}"


def round_ticks(nbins: Any = "auto", integer: bool = False) -> Locator:
    """Return a locator of ticks at multiples of 1, 2 or 5."""
    return MaxNLocator(nbins, steps=[1, 2, 5, 10], integer=integer)


def needs_log(low: float, high: float) -> bool:
    return 0 < _LOG_SPAN * low < high


def label_in_unit(axis: Axis, words: str, low: float, high: float, unit: str | None) -> None:
    """Give an axis its label, and round ticks, in the multiple of the unit that suits its values."""
    divisor, name = units.axis_unit(math.sqrt(low * high) if axis.get_scale() == "log" else high, unit)
    axis.set_label_text(f"{words} ({name})" if name else words, **PLAIN)
    plain_ticks(axis, low, high, divisor)


def plain_ticks(axis: Axis, low: float, high: float, divisor: float = 1) -> None:
    """Write each tick in full, with no offset in the corner, if that is short enough.

    With a `divisor`, the ticks are round numbers of a larger unit, such as hours. The data keep theirs.
    """
    if axis.get_scale() == "log":
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 1000 * low else (1,)))
        axis.set_minor_formatter(NullFormatter())
    if divisor != 1:
        axis.set_major_locator(_InLargerUnit(axis.get_major_locator(), divisor))
        axis.minorticks_off()
    if divisor != 1 or 1e-3 <= high < 1e9:
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value / divisor:,.9g}"))


class _InLargerUnit(Locator):
    def __init__(self, locator: Locator, divisor: float) -> None:
        self._locator, self._divisor = locator, divisor

    def __call__(self) -> list[float]:
        assert self.axis is not None
        low, high = (limit / self._divisor for limit in self.axis.get_view_interval())
        return [tick * self._divisor for tick in self._locator.tick_values(low, high)]


def name_ticks(axis: Axis, texts: Sequence[str], length: float) -> None:
    """Write the texts at 0, 1, 2 and so on along an axis of `length` inches, slanted or fewer if need be."""
    places = range(0, len(texts), int(len(texts) * 1.5 * LINE_INCHES / length) + 1)
    crowded = isinstance(axis, XAxis) and len(places) * (2 + max(map(len, texts))) * LETTER_INCHES > length
    slant: dict[str, Any] = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    axis.set_ticks(places, [texts[place] for place in places], **slant, **PLAIN)
