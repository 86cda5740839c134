"""CSV, TSV, columns between spaces or bars, and plain lists."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import islice, pairwise
from pathlib import Path
from typing import Any

import numpy as np

from nashload.files.formats.separator import ONE_COLUMN, separator_of
from nashload.files.input_file import InputFile
from nashload.files.tables.arrow_columns import regular_columns
from nashload.files.tables.from_rows import Row, table_from_rows
from nashload.files.tables.header import HEAD_ROWS
from nashload.files.tables.headings import holds_values
from nashload.files.tables.input_table import InputTable, cell_of, numbered
from nashload.game import NashloadError

_FORMULA = re.compile(r"[\s']*[=+\-@]")
_ANY_FORMULA = re.compile("\0" + _FORMULA.pattern)
_ROWS_AT_ONCE = 100_000
_SAMPLE_WIDTH = 20_000
_WORTH_IMPORTING_ARROW = 500_000
_HEAD_LENGTH = 100_000


def read_delimited(text: str, file: InputFile) -> InputTable:
    if listed := re.fullmatch(r"\s*\(([^\n]+)\)\s*", text):  # as Python prints a tuple
        text = listed[1]
    if declared := re.match(r'"?sep=(.)"?[,;\t ]*(?=\n)', text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = separator_of(first_lines(text), file)
    if separator == '"':
        raise NashloadError(f"{file.label}: a quote cannot separate cells")
    if separator == " ":
        lines = [line.strip() for line in text.replace("\t", " ").split("\n")]
        text = "\n".join(_spaced_line(*pair, file) for pair in pairwise([*lines, ""]))
    table = read_in_bulk(text, separator, file) or _with_any_quoting(text, separator, file)
    if separator == ONE_COLUMN and len(table) and '""' in text:  # how pandas writes a missing value
        start = int(table.rows[0]) - 1
        for row, line in enumerate(text.split("\n"), 1):
            if line == '""' and row >= start:
                raise NashloadError(
                    f"{file.label}, row {row}, {table.title(0)} is empty: fill it in, or remove the row"
                )
    return table


def first_lines(text: str) -> list[str]:
    """Return the first lines that are not blank, by which a format is told."""
    lines = (line[0] for line in re.finditer(r"[^\n]+", text) if not line[0].isspace())
    return [line[:_SAMPLE_WIDTH] for line in islice(lines, HEAD_ROWS)]


def _spaced_line(line: str, following: str, file: InputFile) -> str:
    """Keep a comment in one cell, unless it is a header of the kind that numpy.savetxt writes."""
    if not line.startswith("# "):
        return line
    words = line.split()[1:]
    if len(words) == len(following.split()) and any(holds_values(word, file) for word in words):
        return line[2:].lstrip()
    return '"' + line.replace('"', "") + '"'


def read_in_bulk(text: str, separator: str, file: InputFile) -> InputTable | None:
    """Find the header of a large file as ever, and have Arrow split the rows below, if they are regular."""
    if len(text) < _WORTH_IMPORTING_ARROW or separator == " " or not separator.isascii():
        return None
    head, trial = text[: text.rfind("\n", 0, _HEAD_LENGTH) + 1], replace(file, notes=[])
    try:
        table = table_from_rows(_rows(head, separator), trial, separator)
    except (csv.Error, NashloadError):
        return None
    if len(table) < HEAD_ROWS or table.row_word != "row":
        return None
    lines, first = io.StringIO(head), int(table.rows[0])
    for _ in islice(csv.reader(lines, delimiter=separator, skipinitialspace=True), first - 1):
        pass
    if (columns := regular_columns(text[lines.tell() :], separator, len(table.header))) is None:
        return None
    file.notes.extend(trial.notes)
    rows = numbered(columns.n_rows) + first - 1
    positions = np.arange(len(rows)) + (0 if table.positions is None else table.positions[0])
    return replace(table, file=file, fetch=columns, rows=rows, positions=positions)


def _with_any_quoting(text: str, separator: str, file: InputFile) -> InputTable:
    """Quotes must pair up, or an open one would swallow rows. Only commas and semicolons depend on them."""
    noted = len(file.notes)
    with suppress(csv.Error):
        return table_from_rows(_rows(text, separator), file, separator)
    del file.notes[noted:]
    if separator not in ",;":
        rows = ([_unquoted(cell) for cell in line.split(separator)] for line in text.split("\n"))
        return table_from_rows(rows, file, separator)
    unpadded = re.sub(rf'"[ \t]+(?={separator}|\n|\Z)', '"', text)
    _check_quotes(unpadded, separator, file.label)
    return table_from_rows(_rows(unpadded, separator), file, separator)


def _unquoted(cell: str) -> str:
    cell = cell.strip()
    return cell[1:-1] if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell


def _rows(text: str, separator: str) -> Iterator[Row]:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)


def _check_quotes(text: str, separator: str, label: str) -> None:
    done = 0
    try:
        for _ in _rows(text, separator):
            done += 1
    except csv.Error as error:
        raise NashloadError(
            f"{label}, row {done + 1} has a quote that is not closed at the end of its cell, "
            f"or a cell that is too long ({error})"
        ) from error


def write_delimited(frame: Any, path: Path, separator: str) -> None:
    """Write UTF-8. A text that a spreadsheet would run as a formula gets a leading apostrophe."""
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(_lines([[cell] for cell in _written(list(frame.columns), separator)], separator))
        for start in range(0, len(frame), _ROWS_AT_ONCE):
            part = frame.iloc[start : start + _ROWS_AT_ONCE]
            file.write(_lines([_cells(column, separator) for _, column in part.items()], separator))


def _lines(columns: list[list[str]], separator: str) -> str:
    if len(columns) == 1:  # An empty line would be no row.
        columns = [[cell or '""' for cell in columns[0]]]
    return "\n".join(map(separator.join, zip(*columns, strict=True))) + "\n"


def _cells(column: Any, separator: str) -> list[str]:
    """Return a column as pandas would write it, but convert each distinct number only once."""
    if isinstance(column.dtype, np.dtype) and (column.dtype.kind in "iub" or column.dtype == np.float64):
        codes, distinct = column.factorize()
        return np.array([*map(repr, distinct.tolist()), ""], dtype=object)[codes].tolist()
    if column.dtype.kind not in "OU":
        return _written(column.astype(str).where(column.notna(), "").tolist(), separator, guard=False)
    return _written(column.to_numpy(dtype=object, na_value="").tolist(), separator)


def _written(values: list[Any], separator: str, *, guard: bool = True) -> list[str]:
    special = re.compile(f'[{separator}"\r\n]')
    if guard and (set(map(type, values)) != {str} or _ANY_FORMULA.search("\0".join(["", *values]))):
        values = list(map(_guarded, values))
    if not special.search("".join(values)):
        return values
    return ['"' + cell.replace('"', '""') + '"' if special.search(cell) else cell for cell in values]


def _guarded(value: Any) -> str:
    text = cell_of(value)
    return "'" + text if not isinstance(value, int | float | Fraction) and _FORMULA.match(text) else text
