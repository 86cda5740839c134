"""Cells that say when something happened: dates, times of day and Unix times."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import partial
from itertools import chain, islice

from nashload.files.tables.input_table import InputTable
from nashload.files.tables.units import EXACT, seconds
from nashload.game import NashloadError
from nashload.game.errors import shown

Parser = Callable[[str], tuple[Decimal, object] | None]
"""It returns a moment in seconds and its form. Only moments of the same form can be subtracted."""

UNKNOWN = ("", "unknown", "none", "null", "nan", "nat", "n/a", "-")
_NEVER = r"(?:0+|-1)(?:[.,]0*)?|(?:000[01]-0[01]-0[01]|1970-01-01)(?:[T ]00:00(?![0.:]*[1-9]).*)?"
"""What programs write for a moment that they do not have."""

_NO_MOMENT = re.compile(rf"\n((?i:{'|'.join(UNKNOWN)})|{_NEVER})(?=\n)")
_CLOCK = r"(\d\d?):(\d\d)(?::(\d\d))?(?:[.,](\d{1,30}))? ?([AP]M)?"
_MOMENT = re.compile(
    rf"(?:(\d{{1,4}})[-/.](\d\d?)[-/.](\d{{1,4}})(?:,? |T|$))?(?:{_CLOCK})? ?(Z|UTC|[+-][\d:]{{2,5}})?", re.I
)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*"
_WITH_MONTH_NAME = [
    re.compile(rf"(?:[a-z]{{3}},? )?{date}", re.I | re.ASCII)
    for date in (
        rf"(?P<day>\d\d?)[ -]{_MONTH}[ -](?P<year>\d{{4}})(?P<clock>.*)",
        rf"{_MONTH} +(?P<day>\d\d?),? (?P<year>\d{{4}})(?P<clock>.*)",
        rf"{_MONTH} +(?P<day>\d\d?)(?P<clock> \S+) (?P<year>\d{{4}})",
    )
]
_YEAR_ONE = datetime.min.replace(tzinfo=UTC)
_SAMPLE = 200
_UNIX_YEARS = 6e8, 4e9  # from 1989 to 2096
_UNIX_UNITS = {"seconds": 1, "milliseconds": 1e3, "microseconds": 1e6, "nanoseconds": 1e9}


def unknown_cells(table: InputTable, *columns: int) -> set[str]:
    """Return the cells that give no moment: words such as "Unknown", and a zero among real dates."""
    found = set(_NO_MOMENT.findall("\n".join(["", *chain(*map(table.cells, columns)), ""])))
    words = {cell for cell in found if cell.lower() in UNKNOWN}
    if found == words:
        return words
    others = list(islice((cell for cell in chain(*map(table.cells, columns)) if cell not in found), _SAMPLE))
    dated = others and all(is_date(cell) and not cell.startswith("1970") for cell in others)
    return found if dated or unix_unit(others) else words


def is_date(cell: str) -> bool:
    """Whether a cell is a date, with or without a time."""
    forms = (found[1] for day_first in (True, False) if (found := moment(cell, day_first)))
    return any(form in ((True, False), (True, True)) for form in forms)


def unix_unit(cells: list[str]) -> str | None:
    """Return the unit in which all cells are Unix times of our age, if there is one."""
    with suppress(ValueError):
        numbers = [float(cell.replace(",", ".")) for cell in cells]
        least, most = min(numbers), max(numbers)
        for unit, scale in _UNIX_UNITS.items():
            if _UNIX_YEARS[0] * scale <= least and most <= min(_UNIX_YEARS[1] * scale, 2 * least):
                return unit
    return None


def in_either_order(table: InputTable, column: int, read: Callable[[Parser], list[str]]) -> list[str]:
    """Return what `read` makes of dates, which must not depend on whether the day or the month is first."""
    readings, errors = [], []
    # Dates with points always have the day first, but those with slashes may not.
    local_dates = any(re.match(r"\d\d?[-/]\d\d?[-/]", cell) for cell in table.sample(column))
    for day_first in (True, False) if local_dates else (True,):
        try:
            readings.append(read(partial(moment, day_first=day_first)))
        except NashloadError as error:
            errors.append(error)
    if not readings:
        raise errors[0]
    if readings[0] != readings[-1]:
        row = next(i for i, pair in enumerate(zip(*readings, strict=True)) if pair[0] != pair[1])
        raise NashloadError(
            f"{table.place(row, column)}: {shown(table.cells(column)[row])} may have the day or the month "
            "first. Write dates as in 2025-03-01 08:00:00"
        )
    return readings[0]


def moment(cell: str, day_first: bool) -> tuple[Decimal, object] | None:
    """Return the seconds of a date or a time of day, and whether it has a date and a time zone."""
    if (clock := seconds(cell)) is not None:
        return Decimal(clock), (False, False)
    for named in filter(None, (pattern.fullmatch(cell) for pattern in _WITH_MONTH_NAME)):
        cell = (
            f"{named['year']}-{_MONTHS.index(named['month'].casefold()) + 1}-{named['day']}{named['clock']}"
        )
    if not (match := _MOMENT.fullmatch(cell)) or not (match[1] or match[4]):
        return None
    a, b, c, hour, minute, second, fraction, half, zone = match.groups("")
    year, month, day = (a, b, c) if len(a) == 4 else (c, b, a) if day_first else (c, a, b)
    year = f"20{year}" if len(year) == 2 else year
    hours = int(hour or 0) % 12 + 12 * (half.upper() == "PM") if half else int(hour or 0)
    written = f"{year}-{month:0>2}-{day:0>2}" if a else "0001-01-01"
    offset = zone if zone[:1] in ("+", "-") else "Z"
    with suppress(ValueError):
        moment = datetime.fromisoformat(f"{written}T{hours:02}:{minute:0>2}:{second:0>2}{offset}")
        whole = (moment - _YEAR_ONE) // timedelta(seconds=1)
        return EXACT.add(whole, Decimal(f"0.{fraction}")), (bool(a), bool(zone))
    return None
