"""Tables of text for terminals and pages. Their figures are exact until they are written."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from nashload.analysis.comparison import ratio_of
from nashload.game.exact.numbers import short_text
from nashload.game.units import quantity
from nashload.solver.solution import Solution

NOTICED = Fraction(101, 100)
"""Sentences pass over a ratio between two costs that is no larger: no one changes a system for 1%."""


class TextTable(NamedTuple):
    """`align` has "<" for a column of words and ">" for one of figures. `remark` goes below the table."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str
    remark: str = ""

    def __str__(self) -> str:
        rows = [self.header, *self.rows]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map("{:{}{}}".format, row, self.align, widths)).rstrip() for row in rows]
        return "\n".join([*lines, self.remark]).rstrip()


def amount_text(value: Fraction, unit: str | None) -> str:
    """Write a latency or a cost in the input's unit, with no more than four digits if it has decimals."""
    if value.denominator > 1 and 1e-300 < value < 1e15:
        value = Fraction(round(value)) if value >= 1000 else Fraction(f"{float(value):.4g}")
    return quantity(value, unit)


def cost_unit(solution: Solution) -> str | None:
    """Return the unit of a solution's cost. The weighted cost has the square of one, which has no name."""
    return None if solution.objective == "weighted" else solution.game.weight_unit


def ratio_text(cost: Fraction, least: Fraction = Fraction(1), digits: int = 4) -> str:
    """Write cost / least to so many decimals, unless it is too large or too small for that."""
    ratio = ratio_of(cost, least)
    if cost and least and not 10 ** (1 - digits) <= ratio < 10**9:
        return short_text(cost / least) if not 1e-300 < ratio < 1e300 else f"{ratio:.2g}"
    return f"{ratio:,.{digits}f}"
