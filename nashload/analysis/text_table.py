"""Tables and paragraphs for terminals and pages. Their figures are exact until they are written."""

import math
import re
import textwrap
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from nashload._console import printable
from nashload.analysis.comparison import ratio_of
from nashload.game import Game, Objective
from nashload.game.exact.numbers import short_text
from nashload.game.objectives import terms_of
from nashload.game.units import quantity

NOTICED = Fraction(101, 100)
"""Sentences pass over a ratio between two costs that is no larger: no one changes a system for 1%."""

AMOUNT = re.compile(r"\d[\d,.]* (?:h|min|s|ms|days|[kMGTP]?B)(?!\w)(?: \d+ (?:min|s)\b)?")
"""An amount such as "5 h 10 min", within which no line may break."""

_LINE_WIDTH = 100


class TextTable(NamedTuple):
    """`align` has "<" for a column of words and ">" for one of figures. `remark` goes below the table."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str
    remark: str = ""

    def __str__(self) -> str:
        rows = [list(map(printable, row)) for row in (self.header, *self.rows) if row]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map("{:{}{}}".format, row, self.align, widths)).rstrip() for row in rows]
        return "\n".join([*lines, *map(paragraph, self.remark.split("\n"))]).rstrip()


def paragraph(text: str) -> str:
    """Break text into lines for a terminal, which the users' words in it cannot steer."""
    tied = AMOUNT.sub(lambda amount: amount[0].replace(" ", "\0"), printable(text))
    return textwrap.fill(tied, _LINE_WIDTH, break_on_hyphens=False).replace("\0", " ")


def is_above(cost: Fraction, lower: Fraction) -> bool:
    """Whether a cost is noticeably above another. Either may be negative or infinite."""
    return cost > (lower * NOTICED if lower >= 0 else lower / NOTICED)


def amount_text(value: Fraction | float, unit: str | None) -> str:
    """Write a latency or a cost in the input's unit, with no more than four digits if it has decimals."""
    if 1e-300 < value < 1e15 and value % 1:
        value = Fraction(round(value)) if value >= 1000 else Fraction(f"{float(value):.4g}")
    return quantity(value, unit)


def cost_unit(game: Game, objective: Objective) -> str | None:
    """Return the unit of a cost. A product or a power of latencies has none with a name."""
    terms = terms_of(objective)
    return game.latency_unit if terms and terms.power == 1 and not terms.weighted else None


def ratio_text(cost: Fraction, least: Fraction = Fraction(1), digits: int = 4) -> str:
    """Write cost / least to so many decimals, unless it is too large or too small for that."""
    if math.isnan(ratio := ratio_of(cost, least)):
        return "-"
    if 0 < cost < math.inf and 0 < least < math.inf and not 10 ** (1 - digits) <= ratio < 10**9:
        return short_text(cost / least) if not 1e-300 < ratio < 1e300 else f"{ratio:.2g}"
    return f"{ratio:,.{digits}f}"
