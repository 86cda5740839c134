"""What tables of tasks and of resources share: rows of data, each with a name and a count."""

import re
import unicodedata
from collections import Counter
from typing import NamedTuple

import numpy as np

from nashload.files.limits import MAX_NUMBERED_NAMES, check_limit
from nashload.files.tables import columns
from nashload.files.tables.input_table import InputTable
from nashload.files.tables.notation import is_bare_number
from nashload.files.tables.summary_rows import without_headings, without_summaries
from nashload.files.tables.values import whole_numbers
from nashload.game import NashloadError
from nashload.game.arrays import MAX_RESOURCES, MAX_TASKS, Ints

_GUARDED = re.compile(r"'[\s']*[=+\-@]")
"""With this apostrophe a CSV file keeps a spreadsheet from taking a name for a formula."""

_MOST = {"tasks": MAX_TASKS, "resources": MAX_RESOURCES}


class ColumnLayout(NamedTuple):
    """The numbers of a table's columns. The `values` are its weights, delays or speeds."""

    values: int
    names: int | None
    counts: int | None


def with_rows(table: InputTable) -> InputTable:
    """Return the table, unless nothing is left of it."""
    if not len(table):
        file = table.file
        left_out = [note for note in file.notes if note.startswith(f"{file.label}: left out ")]
        reasons = "".join(f"; {note.removeprefix(f'{file.label}: ')}" for note in left_out)
        raise NashloadError(f"{file.label} has no {file.side}{reasons or ': it has no rows of data'}")
    return table


def laid_out(table: InputTable, values: int) -> tuple[InputTable, ColumnLayout]:
    """Find the other columns, and return the rows of data. A column of units is joined to the values."""
    table = with_rows(without_headings(table, values))
    units = columns.unit_column(table, values)
    if units is not None:
        pairs = zip(table.cells(values), table.cells(units), strict=True)
        table = table.with_column(values, [f"{n} {unit}" if is_bare_number(n) else n for n, unit in pairs])
    layout = ColumnLayout(
        values, columns.name_column(table, [values, units]), columns.count_column(table, values)
    )
    return data_rows(table, layout), layout


def data_rows(table: InputTable, layout: ColumnLayout) -> InputTable:
    if table.row_word == "row":
        table = without_summaries(table, *layout)
    if layout.counts is not None:
        counts = whole_numbers(table, layout.counts, _MOST[table.file.side])
        table = table.without(np.flatnonzero(counts == 0), "row", "with a count of 0")
    return with_rows(table)


def counts_of(table: InputTable, layout: ColumnLayout) -> Ints:
    """Return how many tasks or resources each row stands for."""
    if layout.counts is None:
        return np.ones(len(table), dtype=np.int64)
    most = _MOST[table.file.side]
    counts = whole_numbers(table, layout.counts, most)
    check_limit(f"{table.file.label}, {table.title(layout.counts)}", int(counts.sum()), most, table.file.side)
    return counts


def counted_by(table: InputTable, layout: ColumnLayout) -> str:
    return "" if layout.counts is None else f" and counts from {table.title(layout.counts)}"


def as_names(table: InputTable, cells: list[str]) -> list[str]:
    """Spell names in one way, so that those of two files can be compared."""
    text = "\n".join(cells)
    if not text.isascii():
        cells = [unicodedata.normalize("NFC", cell).replace("\xa0", " ") for cell in cells]
    if table.separator is not None and "'" in text:
        cells = [cell[1:] if _GUARDED.match(cell) else cell for cell in cells]
    return cells


def names_of(table: InputTable, layout: ColumnLayout, counts: Ints) -> list[str] | None:
    """Return a name for each task or resource."""
    if layout.names is None:
        return None
    names = as_names(table, table.cells(layout.names))
    if table.rows_with(layout.names, ""):
        names = [name or table.row(i) for i, name in enumerate(names)]
    if counts.max() == 1:
        return names
    if counts.sum() > max(MAX_NUMBERED_NAMES, 2 * len(names)):
        table.file.note(f"kept no names, as the counts add up to over {MAX_NUMBERED_NAMES:,}")
        return None
    return _numbered(names, counts.tolist())


def _numbered(names: list[str], counts: list[int]) -> list[str]:
    """Call the copies of "node" node#1, node#2 and so on, passing over names that the file already uses."""
    taken = {name for name in names if "#" in name}
    used: Counter[str] = Counter()
    result = []
    for name, count in zip(names, counts, strict=True):
        if count == 1:
            result.append(name)
            continue
        wanted = len(result) + count
        while missing := wanted - len(result):
            copies = (f"{name}#{used[name] + i}" for i in range(1, missing + 1))
            result += [copy for copy in copies if copy not in taken]
            used[name] += missing
    return result
