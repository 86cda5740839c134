"""A table of resources."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from nashload.files.input_file import option
from nashload.files.limits import check_limit
from nashload.files.tables import headings
from nashload.files.tables.columns import (
    asked_for,
    is_something_else,
    matching,
    titles,
    unused_numeric_columns,
)
from nashload.files.tables.entries import as_names, counted_by, counts_of, laid_out, names_of, with_rows
from nashload.files.tables.input_table import InputTable
from nashload.files.tables.notation import plain_numbers
from nashload.files.tables.values import positives
from nashload.game import NashloadError
from nashload.game.arrays import MAX_RESOURCES
from nashload.game.delay_classes import DelayClasses
from nashload.game.errors import whole_number
from nashload.game.exact.numbers import counted, exact


class Resources(NamedTuple):
    """`groups` has the name and the count of each row that stands for several resources, or for one."""

    delays: DelayClasses
    names: Sequence[str] | None = None
    groups: Sequence[tuple[str, int]] = ()


def resources_of(table: InputTable) -> Resources:
    file = table.file
    column, meaning = _delay_or_speed_column(with_rows(table))
    table, layout = laid_out(table, column)
    check_limit(file.label, len(table), MAX_RESOURCES, "resources")
    delays = DelayClasses.of(positives(table, column, plain_numbers(table, column)), f"{meaning}s")
    counts = counts_of(table, layout)
    delays = DelayClasses(delays.values, np.repeat(delays.class_of, counts))
    source = table.title(column) + counted_by(table, layout)
    file.note(f"{counted(len(delays), 'resource')}, with {meaning}s from {source}")
    if layout.counts is None and (unused := unused_numeric_columns(table, layout)):
        file.note(f"did not use {', '.join(map(table.title, unused))}; a column 'count' would repeat rows")
    groups = []
    if layout.names is not None and layout.counts is not None:
        groups = list(zip(as_names(table, table.cells(layout.names)), counts.tolist(), strict=True))
    return Resources(delays, names_of(table, layout, counts), groups)


def _delay_or_speed_column(table: InputTable) -> tuple[int, str]:
    """Return the column, and "delay" or "speed". Only its name or the user can say which."""
    file, meanings = table.file, ["delay", "speed"]
    if file.column is not None:
        return asked_for(table, file.column), file.meaning
    named = [
        c
        for c, name in enumerate(table.header)
        if headings.ends_with(name, meanings) and not is_something_else(table, c)
    ]
    found = [c for c in named if c in matching(table, meanings)] or named
    if len(found) == 1:
        return found[0], "delay" if headings.ends_with(table.header[found[0]], ["delay"]) else "speed"
    choose = f"{option('speed_column')} or {option('delay_column')}"
    if found:
        raise NashloadError(f"{file.label} has {titles(table, found)}: choose one with {choose}")
    raise NashloadError(
        f"{file.label} does not say which column holds the delays or speeds of its resources "
        f"(delay = 1 / speed). It has {titles(table, range(len(table.header)))}. "
        f"Call one 'delay' or 'speed', or give its name or number with {choose}"
    )


def identical_resources(count: Any, what: str) -> Resources:
    number = exact(count, what)
    size = whole_number(what, number.numerator if number.denominator == 1 else count, 1, MAX_RESOURCES)
    return Resources(DelayClasses([Fraction(1)], np.zeros(size, dtype=np.int64)))
