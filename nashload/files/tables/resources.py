"""A table of resources."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from nashload.files.input_file import ChoiceNeeded, option
from nashload.files.limits import check_limit
from nashload.files.tables import headings
from nashload.files.tables.columns import (
    asked_for,
    choices,
    is_numeric,
    is_something_else,
    matching,
    titles,
    unused_numeric_columns,
)
from nashload.files.tables.entries import as_names, counted_by, counts_of, laid_out, names_of, with_rows
from nashload.files.tables.input_table import InputTable
from nashload.files.tables.latency_text import is_function, latency_function
from nashload.files.tables.notation import quantities
from nashload.files.tables.values import positives
from nashload.game import NashloadError
from nashload.game.arrays import MAX_RESOURCES, Ints
from nashload.game.delay_classes import DelayClasses
from nashload.game.errors import whole_number
from nashload.game.exact.numbers import counted, exact
from nashload.game.latency_functions import LatencyFunction

FUNCTION_HEADING = "latency_function"
_FUNCTION = "latency function"


class Resources(NamedTuple):
    """`groups` has the name and the count of each row that stands for several resources, or for one.

    `unit` is that of the speeds, if their cells name one. With latency `functions` the delays are all 1.
    """

    delays: DelayClasses
    names: Sequence[str] | None = None
    groups: Sequence[tuple[str, int]] = ()
    unit: str | None = None
    functions: Sequence[LatencyFunction] | None = None


def resources_of(table: InputTable) -> Resources:
    file = table.file
    column, meaning = _column_and_meaning(with_rows(table))
    table, layout = laid_out(table, column)
    check_limit(file.label, len(table), MAX_RESOURCES, "resources")
    counts = counts_of(table, layout)
    rows, unit, functions = np.repeat(np.arange(len(table)), counts), None, None
    if meaning == _FUNCTION:
        delays, functions = _ones(len(rows)), _functions(table, column, rows)
    else:
        texts, unit = quantities(table, column)
        delays = DelayClasses.of(positives(table, column, texts), f"{meaning}s")
        delays = DelayClasses(delays.values, delays.class_of[rows])
    source = table.title(column) + counted_by(table, layout)
    file.note(f"{counted(len(delays), 'resource')}, with {meaning}s from {source}")
    if layout.counts is None and (unused := unused_numeric_columns(table, layout)):
        file.note(f"did not use {', '.join(map(table.title, unused))}; a column 'count' would repeat rows")
    if not functions and (unused := _function_columns(table)):
        file.note(f"did not use the latency functions in {titles(table, unused)}, as there are {meaning}s")
    groups = []
    if layout.names is not None and layout.counts is not None:
        groups = list(zip(as_names(table, table.cells(layout.names)), counts.tolist(), strict=True))
    return Resources(delays, names_of(table, layout, counts), groups, unit, functions)


def _column_and_meaning(table: InputTable) -> tuple[int, str]:
    """Return the column, and what it holds. Only its name or the user can tell a delay from a speed."""
    file, meanings = table.file, ["delay", "speed"]
    if file.column is not None:
        return asked_for(table, file.column, f"{file.meaning}_column"), file.meaning
    named = [
        c
        for c, name in enumerate(table.header)
        if headings.ends_with(name, meanings) and not is_something_else(table, c)
    ]
    found = [c for c in named if c in matching(table, meanings)] or named
    delays = [c for c in found if headings.ends_with(table.header[c], ["delay"])]
    if len(found) == 1:
        return found[0], "delay" if delays else "speed"
    choose, every = f"{option('speed_column')} or {option('delay_column')}", range(len(table.header))
    if found:
        raise ChoiceNeeded(
            f"{file.label} has {titles(table, found)}: choose one with {choose}",
            speed_column=choices(table, [c for c in found if c not in delays]),
            delay_column=choices(table, delays),
        )
    if len(functions := _function_columns(table)) == 1:
        return functions[0], _FUNCTION
    numeric = choices(table, [c for c in every if is_numeric(table, c)])
    raise ChoiceNeeded(
        f"{file.label} does not say which column holds the delays or speeds of its resources "
        f"(delay = 1 / speed). It has {titles(table, every)}. "
        f"Call one 'delay' or 'speed', or give its name or number with {choose}. For latency functions, "
        "give one column 'latency function' with cells such as 2 + 3W or mm1:9",
        speed_column=numeric,
        delay_column=numeric,
    )


def _function_columns(table: InputTable) -> list[int]:
    """A column "latency" of mere numbers may as well hold delays, or the latencies of a network."""
    return [
        c
        for c in matching(table, headings.FUNCTIONS)
        if headings.same(table.header[c], FUNCTION_HEADING) or any(map(is_function, table.sample(c)))
    ]


def _functions(table: InputTable, column: int, rows: Ints) -> list[LatencyFunction]:
    cells, known = table.cells(column), {}
    for cell in dict.fromkeys(cells):
        try:
            known[cell] = latency_function(cell)
        except NashloadError as error:
            raise NashloadError(f"{table.place(cells.index(cell), column)}: {error}") from None
    return [known[cells[row]] for row in rows.tolist()]


def _ones(count: int) -> DelayClasses:
    return DelayClasses([Fraction(1)], np.zeros(count, dtype=np.int64))


def identical_resources(count: Any, what: str) -> Resources:
    number = exact(count, what)
    size = whole_number(what, number.numerator if number.denominator == 1 else count, 1, MAX_RESOURCES)
    return Resources(_ones(size))
