"""Which column says when the tasks arrive, and what it says."""

import re
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from nashload.files.input_file import ChoiceNeeded, option
from nashload.files.tables import columns, headings
from nashload.files.tables.input_table import InputTable
from nashload.files.tables.moments import UNKNOWN, Parser, in_either_order, is_date, unix_unit, unknown_cells
from nashload.files.tables.notation import is_number, quantities
from nashload.files.tables.start_end import may_be_day_numbers
from nashload.files.tables.units import EXACT
from nashload.files.tables.values import from_zero
from nashload.game import NashloadError
from nashload.game.errors import shown
from nashload.game.exact.vector import ExactVector

WAYS_OUT = (
    f"Name the column of arrivals with {option('arrival_column')}, or let the tasks "
    f"arrive as a Poisson process with {option('utilization')}"
)
_OTHER_EVENTS = ["queued", "enqueued", "created", "creation", "received", "requested", "eligible"]
_STAMPS = ["timestamp", "ts", "datetime"]
_NOT_ISO = re.compile(r"\n(?!(?:19|2[01])\d\d-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d{1,9})?\n|\Z)", re.ASCII)
_TIME_OF_DAY = re.compile(r"(?:[01]?\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d+)?)?", re.ASCII)
_PACKED_DATE = re.compile(r"20\d\d(?:0[1-9]|1[0-2])[0-3]\d(?:[0-2]\d[0-5]\d(?:[0-5]\d)?)?", re.ASCII)


class Arrivals(NamedTuple):
    """Each row's arrival. If the file states no `unit`, they may look like Unix times or like days."""

    times: ExactVector
    unit: str | None
    unix_unit: str | None = None
    may_be_days: bool = False


def arrival_column(table: InputTable, weights: int | None) -> int | None:
    """Take the column asked for, or the first kind that the table has: submissions, timestamps, starts."""
    if table.file.arrival_column is not None:
        return columns.asked_for(table, table.file.arrival_column, "arrival_column")
    starts = columns.moment_columns(table, headings.STARTS)
    others = [*columns.moment_columns(table, _OTHER_EVENTS), *columns.matching(table, ["time", "date"])]
    ends = columns.moment_columns(table, headings.ENDS)
    for kind, fits in (
        (columns.moment_columns(table, headings.ARRIVALS), _has_times),
        (columns.matching(table, _STAMPS), _has_times),
        (others, _has_dates),
        (starts, _has_times),
    ):
        found = [c for c in kind if c != weights and c not in ends and fits(table, c)]
        if len(found) > 1:
            raise ChoiceNeeded(
                f"{table.file.label}: the arrivals may be in {columns.titles(table, found)}. "
                f"Choose one with {option('arrival_column')}",
                arrival_column=columns.choices(table, found),
            )
        if found:
            return found[0]
    return None


def no_arrivals(table: InputTable, weights: int | None) -> ChoiceNeeded:
    every = range(len(table.header))
    return ChoiceNeeded(
        f"{table.file.label} has no arrival times among {columns.titles(table, every)}. {WAYS_OUT}",
        arrival_column=columns.choices(table, [c for c in every if c != weights and _has_times(table, c)]),
    )


def _given(table: InputTable, column: int) -> list[str]:
    return [cell for cell in table.sample(column) if cell.lower() not in (*UNKNOWN, "-1", "-1.0")]


def _has_times(table: InputTable, column: int) -> bool:
    return any(re.search(r"\d", cell) for cell in _given(table, column))


def _has_dates(table: InputTable, column: int) -> bool:
    """Under such a heading as "queued" or "time", other numbers would say how long, and not when."""
    cells = _given(table, column)
    return any(map(is_date, cells[:10])) or unix_unit(cells) is not None


def rows_without_arrival(table: InputTable, column: int) -> list[int]:
    """Return the rows whose time is missing or negative."""
    cells = table.cells(column)
    bad = unknown_cells(table, column)
    if "\n-" in "\n".join(["", *cells]):
        bad |= {cell for cell in cells if re.match(r"-[0.,]*[1-9]", cell)}
    return [row for row, cell in enumerate(cells) if cell in bad] if bad else []


def arrivals_in(table: InputTable, column: int) -> Arrivals:
    """Read numbers as they are, and dates as the seconds since the earliest."""
    sample = table.sample(column)
    if headings.key(table.header[column]).startswith("interarrival"):
        raise NashloadError(f"{table.file.label}: {table.title(column)} holds gaps: give their running sum")
    for row in rows_without_arrival(table, column):
        raise NashloadError(
            f"{table.place(row, column)}: the arrival time is missing or negative "
            f"({shown(table.cells(column)[row])}), so fill it in or remove the {table.row_word}. {WAYS_OUT}"
        )
    _check_times_of_day(table, column)
    if 2 * sum(map(is_number, sample)) <= len(sample):
        if not (times := _iso_dates(table.cells(column))):
            times = from_zero(
                table, column, in_either_order(table, column, partial(_since_first, table, column))
            )
        return Arrivals(times, "seconds")
    texts, unit = quantities(table, column)
    times = from_zero(table, column, texts)
    if unit := unit or headings.unit_of(table.header[column]) or table.time_unit:
        return Arrivals(times, unit)
    if all(map(_PACKED_DATE.fullmatch, sample)):
        raise NashloadError(
            f"{table.place(0, column)}: {shown(sample[0])} may be a date or a number. Write dates as in "
            "2025-03-01 08:00:00, or put the numbers' unit in the heading, as in 'arrival (s)'"
        )
    extremes = [texts[times.approx.argmin()], texts[times.approx.argmax()]]
    return Arrivals(times, None, unix_unit(extremes), may_be_day_numbers(table, column))


def _check_times_of_day(table: InputTable, column: int) -> None:
    """A clock with no date starts again at midnight, and the rows' order is all that could show it."""
    if not all(map(_TIME_OF_DAY.fullmatch, table.cells(column))):
        return
    hours = [int(cell.partition(":")[0]) for cell in table.cells(column)]
    for row in np.flatnonzero(np.diff(hours) < -12).tolist():
        raise NashloadError(
            f"{table.place(row + 1, column)}: {shown(table.cells(column)[row + 1])} may be on the next day. "
            "Add the dates, as in 2025-03-01 08:00:00, or sort the rows if all are on one day"
        )
    table.file.note(f"{table.title(column)} has no dates, so all tasks are taken to arrive on one day")


def _iso_dates(cells: list[str]) -> ExactVector | None:
    """Read the usual kind of date in bulk. It has no time zone, or always the same one."""
    text = "\n".join(["", *cells, ""])
    zone = re.search(r"(?<=:\d\d)(?:\.\d+)?( ?(?:Z|[A-Z]{3,4}|[+-]\d\d:?\d\d))$", cells[0])
    if zone and text.count(f"{zone[1]}\n") == len(cells):
        text = text.replace(f"{zone[1]}\n", "\n")
    if not _NOT_ISO.search(text) and text.count("\n") == len(cells) + 1:
        with suppress(ValueError):
            ticks = np.array(text.split("\n")[1:-1], dtype="datetime64[ns]").view(np.int64)
            if int(ticks.max()) - int(ticks.min()) < 2**63:
                ticks -= ticks.min()
                step = int(np.gcd.reduce(ticks)) or 1
                return ExactVector(ticks // step, Fraction(step, 10**9))
    return None


def _since_first(table: InputTable, column: int, parse: Parser) -> list[str]:
    cells = table.cells(column)
    moments: dict[str, Decimal] = {}
    first = parse(cells[0])
    for cell in dict.fromkeys(cells):
        if first is None or (found := parse(cell)) is None or found[1] != first[1]:
            raise NashloadError(
                f"{table.place(cells.index(cell), column)} must be a time such as 2025-03-01 08:00:00, not "
                f"{shown(cell)}. All rows need the same form, with no time zone or with offsets "
                "such as +02:00"
            )
        moments[cell] = found[0]
    earliest = min(moments.values())
    return [f"{EXACT.subtract(moments[cell], earliest):f}" for cell in cells]
