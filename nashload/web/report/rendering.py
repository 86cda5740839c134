"""The templates, in which all that is filled in is escaped, and no line breaks within an amount."""

import math
import re
from base64 import b64encode
from fractions import Fraction
from typing import Any, NamedTuple

import jinja2

from nashload._version import __version__
from nashload.analysis.text_table import AMOUNT, TextTable

_PHONE_LETTERS = 44  # So many letters of a table fit across a screen of 360 pixels.
_UNBROKEN = re.compile(f"({AMOUNT.pattern}|`[\\w -]{{1,30}}`)")  # An amount, or a command in backticks.


class Bar(NamedTuple):
    """A bar of a chart. Its `length` is a percentage of the longest, and its `style` names its colour."""

    length: float
    text: str
    style: str


def bar_length(value: Fraction | float, longest: Fraction | float) -> float:
    """Return a value as a percentage of the longest. Beside an infinite bar, a finite one has no length."""
    if longest == math.inf:
        return 100 if value == longest else 0
    return round(float(100 * value / longest), 2) if min(value, longest) > 0 else 0


def _fits_a_phone(table: TextTable) -> bool:
    """Whether the columns fit side by side. Headings and words may break at spaces, and figures may not."""
    if not table.header:
        return True
    letters = 0
    for side, title, *cells in zip(table.align, table.header, *table.rows, strict=True):
        unbroken = cells if side == ">" else AMOUNT.sub(lambda a: "_" * len(a[0]), " ".join(cells)).split()
        letters += 2 + max(map(len, [*title.split(), *unbroken]), default=0)
    return letters <= _PHONE_LETTERS


_TEMPLATES = jinja2.Environment(
    # A template of another folder of `nashload.web` is named by its path from there.
    loader=jinja2.ChoiceLoader(
        [jinja2.PackageLoader(__package__), jinja2.PackageLoader("nashload.web", ".")]
    ),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters.update(
    fits_a_phone=_fits_a_phone, split_at_amounts=_UNBROKEN.split, base64=lambda data: b64encode(data).decode()
)


def rendered(template: str, **values: Any) -> str:
    return _TEMPLATES.get_template(template).render(values, version=__version__)
