"""Run times from a column of starts and a column of ends."""

import re
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from nashload.files.input_file import ChoiceNeeded, option
from nashload.files.tables import headings
from nashload.files.tables.columns import choices, moment_columns
from nashload.files.tables.input_table import InputTable
from nashload.files.tables.moments import UNKNOWN, Parser, in_either_order, unknown_cells
from nashload.files.tables.notation import is_bare_number, plain_numbers, quantities
from nashload.files.tables.units import EXACT, unit_named
from nashload.game import NashloadError
from nashload.game.errors import shown
from nashload.game.exact.numbers import exact, to_float

_DAY_NUMBER = re.compile(r"[345]\d{4}(?:[.,]\d+)?")  # These are the years 1982 to 2064.
_USUAL_UNITS = ("ns", "us", "ms", "s", "min", "h", "d")
_LEEWAY = 0.1
"""A run time and an end minus a start that differ by this share, or by their rounding, are the same."""


def start_and_end(table: InputTable) -> tuple[int, int] | None:
    """Return the two columns, if the table has just one of each."""
    starts, ends, completions = (
        moment_columns(table, events) for events in (headings.STARTS, headings.ENDS, ["completion"])
    )
    ends = ends or completions  # Alone, a completion time may be how long a job took.
    if len(starts) == len(ends) == 1 and any(re.search(r"\d", cell) for cell in table.sample(starts[0])):
        return starts[0], ends[0]
    return None


def with_elapsed(table: InputTable, start: int, end: int) -> InputTable:
    """Add a column such as "end - start", worked out when it is first used. An unknown end gives zero."""
    last = len(table.header)
    cells = [cell for c in (start, end) for cell in table.sample(c) if cell.lower() not in UNKNOWN]
    numeric = bool(cells) and all(map(is_bare_number, cells))
    return replace(
        table,
        header=[*table.header, f"{table.header[end]} - {table.header[start]}"],
        fetch=lambda c: _elapsed(table, start, end, numeric) if c == last else table.cells(c),
        typed=table.typed | {last},
        unit=(headings.unit_of(table.header[end]) or table.time_unit) if numeric else "seconds",
    )


def may_be_day_numbers(table: InputTable, column: int) -> bool:
    """A spreadsheet that loses a date's format shows its day number."""
    cells = [cell for cell in table.sample(column) if cell.lower() not in UNKNOWN]
    return all(map(_DAY_NUMBER.fullmatch, cells)) and not all(map(str.isdigit, cells))


def check_run_times(table: InputTable, column: int, start: int, end: int) -> None:
    """Refuse a column of run times that the starts and ends contradict: it is a limit, or counts waiting."""
    first = with_elapsed(table.head().silent(), start, end)
    try:
        texts, unit = quantities(first, column)
        pairs = zip(texts, first.cells(len(table.header)), strict=True)
        times = [(to_float(exact(a)), to_float(exact(b))) for a, b in pairs if exact(a) and exact(b)]
    except NashloadError:
        return  # A bad run time is reported later, and bad dates prove nothing.
    unit = unit or headings.unit_of(table.header[column])
    factors = [
        float(own.factor / other.factor)
        for own in filter(None, map(unit_named, [unit] if unit else _USUAL_UNITS))
        for other in filter(None, map(unit_named, [first.unit] if first.unit else _USUAL_UNITS))
    ]
    for factor in factors:
        agreeing = sum(abs(a * factor - b) <= max(_LEEWAY * b, factor / 2, 2) for a, b in times)
        if 2 * agreeing >= len(times):
            return
    factor = factors[0] if len(factors) == 1 else 1
    is_longer = 2 * sum(a * factor > b for a, b in times) > len(times)
    if is_longer or "wall" in headings.key(table.header[column]):
        raise ChoiceNeeded(
            f"{table.file.label}: {table.title(column)} disagrees with the time from the start to the end, "
            f"so it may be a limit, or include waiting. Choose it or {shown(first.header[-1], 80)} with "
            f"{option('weight_column')}",
            weight_column=choices(first, [len(table.header), column]),
        )


def _elapsed(table: InputTable, start: int, end: int, numeric: bool) -> list[str]:
    unknown = unknown_cells(table, start, end)
    known = [unknown.isdisjoint(pair) for pair in zip(table.cells(start), table.cells(end), strict=True)]
    if not numeric:
        return in_either_order(table, end, lambda parse: _differences(table, start, end, known, parse))
    for c in (start, end):
        table = table.with_column(
            c, [cell if ok else "0" for cell, ok in zip(table.cells(c), known, strict=True)]
        )
        table = table.with_column(c, plain_numbers(table, c))
    return _differences(table, start, end, known, _number)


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
