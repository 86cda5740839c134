"""Run times from a column of starts and a column of ends."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import partial

from nashload.files.tables import headings
from nashload.files.tables.input_table import InputTable
from nashload.files.tables.notation import is_bare_number, plain_numbers
from nashload.files.tables.units import EXACT, seconds
from nashload.game import NashloadError
from nashload.game.errors import shown
from nashload.game.exact.numbers import exact

_UNKNOWN = ("", "unknown", "none", "null", "nan", "nat", "n/a", "-")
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
_DAY_NUMBER = re.compile(r"[345]\d{4}(?:[.,]\d+)?")  # These are the years 1982 to 2064.
_YEAR_ONE = datetime.min.replace(tzinfo=UTC)


def start_and_end(table: InputTable) -> tuple[int, int] | None:
    """Return the two columns, if the table has just one of each."""
    starts, ends = (
        [c for c, name in enumerate(table.header) if headings.is_moment(name, events)]
        for events in (headings.STARTS, headings.ENDS)
    )
    if len(starts) == len(ends) == 1 and any(re.search(r"\d", cell) for cell in table.sample(starts[0])):
        return starts[0], ends[0]
    return None


def with_elapsed(table: InputTable, start: int, end: int) -> InputTable:
    """Add a column such as "end - start", worked out when it is first used. An unknown end gives zero."""
    last = len(table.header)
    cells = [cell for c in (start, end) for cell in table.sample(c) if cell.lower() not in _UNKNOWN]
    numeric = bool(cells) and all(map(is_bare_number, cells))
    return replace(
        table,
        header=[*table.header, f"{table.header[end]} - {table.header[start]}"],
        fetch=lambda c: _elapsed(table, start, end, numeric) if c == last else table.cells(c),
        typed=table.typed | {last},
        unit=headings.unit_of(table.header[end]) if numeric else "seconds",
    )


def note_day_numbers(table: InputTable, start: int) -> None:
    """A spreadsheet that loses a date's format shows its day number, and the run times then come in days."""
    cells = [cell for cell in table.sample(start) if cell.lower() not in _UNKNOWN]
    if table.unit is None and all(map(_DAY_NUMBER.fullmatch, cells)) and not all(map(str.isdigit, cells)):
        table.file.note(
            f"if {table.title(start)} holds a spreadsheet's day numbers, as it seems, the weights are in days"
        )


def _elapsed(table: InputTable, start: int, end: int, numeric: bool) -> list[str]:
    pairs = zip(table.cells(start), table.cells(end), strict=True)
    known = [first.lower() not in _UNKNOWN and second.lower() not in _UNKNOWN for first, second in pairs]
    if numeric:
        for c in (start, end):
            table = table.with_column(
                c, [cell if ok else "0" for cell, ok in zip(table.cells(c), known, strict=True)]
            )
            table = table.with_column(c, plain_numbers(table, c))
        return _differences(table, start, end, known, _number)
    readings, errors = [], []
    # Dates with points always have the day first, but those with slashes may not.
    local_dates = any(re.match(r"\d\d?[-/]\d\d?[-/]", cell) for cell in table.sample(start))
    for day_first in (True, False) if local_dates else (True,):
        try:
            readings.append(_differences(table, start, end, known, partial(_moment, day_first=day_first)))
        except NashloadError as error:
            errors.append(error)
    if not readings:
        raise errors[0]
    if readings[0] != readings[-1]:
        row = next(i for i, pair in enumerate(zip(*readings, strict=True)) if pair[0] != pair[1])
        raise NashloadError(
            f"{table.place(row, end)}: {shown(table.cells(end)[row])} may have the day or the month first. "
            "Write dates as in 2025-03-01 08:00:00"
        )
    return readings[0]


Parser = Callable[[str], tuple[Decimal, object] | None]
"""It returns a moment in seconds and its form. Only moments of the same form can be subtracted."""


def _differences(table: InputTable, start: int, end: int, known: list[bool], parse: Parser) -> list[str]:
    texts = ["0"] * len(table)
    for row, cells in enumerate(zip(table.cells(start), table.cells(end), strict=True)):
        if not known[row]:
            continue
        first, second = map(parse, cells)
        if first is None or second is None or first[1] != second[1]:
            column = start if first is None else end
            raise NashloadError(
                f"{table.place(row, column)} must be a time such as 2025-03-01 08:00:00, in the same form "
                f"for the start and the end, not {shown(table.cells(column)[row])}"
            )
        if second[0] < first[0]:
            raise NashloadError(
                f"{table.place(row, end)}: {shown(cells[1])} is before the start, {shown(cells[0])}. "
                "If the job ran past midnight, give the dates too"
            )
        texts[row] = f"{EXACT.subtract(second[0], first[0]):f}"
    return texts


def _number(cell: str) -> tuple[Decimal, object] | None:
    with suppress(NashloadError, ArithmeticError):
        exact(cell)  # This refuses what is past the limits.
        return Decimal(cell), None
    return None


def _moment(cell: str, day_first: bool) -> tuple[Decimal, object] | None:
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
