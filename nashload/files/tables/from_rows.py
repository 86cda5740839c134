"""Rows of cells, from a text file or a sheet, to a table."""

import re
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from nashload.files.input_file import InputFile
from nashload.files.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, check_limit
from nashload.files.tables.header import HEAD_ROWS, find_header
from nashload.files.tables.input_table import InputTable, numbered
from nashload.files.tables.notation import is_number
from nashload.game import NashloadError
from nashload.game.arrays import Ints
from nashload.game.errors import shown
from nashload.game.exact.numbers import counted

_BATCH = 500  # few enough rows to stay in the cache, and below the garbage collector's threshold
_RULE = re.compile(r"[-=:+ ]{3,}")

Row = list[str]


def first_rows(rows: Iterator[Row]) -> list[Row]:
    """Take the rows in which to look for the header."""
    head, filled = [], 0
    for row in rows:
        head.append(row)
        filled += bool("".join(row).strip())
        if filled == HEAD_ROWS:
            break
    return head


def table_from_rows(rows: Iterator[Row], file: InputFile, separator: str | None = None) -> InputTable:
    """Find the header and gather the rows below it. `separator` is None for a sheet."""
    head = first_rows(rows)
    filled = [row for row in head if "".join(row).strip()]
    if not filled:
        raise NashloadError(f"{file.label} is empty")
    if len(filled) == 1 and not file.holds_times and (listed := _one_row_list(filled[0], file)):
        return listed
    at, start = find_header(head, file)
    above = [row for row in head[: start if at is None else at] if "".join(row).strip()]
    if above:
        text = shown(" ".join(above[0]).strip())
        file.note(f"skipped {counted(len(above), 'row')} above the table, starting with {text}")
    header = [cell.strip() for cell in head[at]] if at is not None else [""] * _width(head[start:], separator)
    if at is not None and separator is None:
        header += [""] * (max(map(len, head)) - len(header))
    check_limit(file.label, len(header), MAX_COLUMNS, "columns")
    body = _Body(header, file, separator, start + 1)
    below = chain(head[start:], rows)
    while batch := list(islice(below, _BATCH)):
        body.add(batch)
    return body.table()


def _width(rows: list[Row], separator: str | None) -> int:
    return max(map(len, rows)) if separator is None else len(rows[0])


def _one_row_list(row: Row, file: InputFile) -> InputTable | None:
    """Read "3, 1, 2" as three entries."""
    cells = [cell for cell in row if cell.strip()]
    if len(cells) < 2 or not all(map(is_number, cells[:HEAD_ROWS])):
        return None
    check_limit(file.label, len(row), MAX_ROWS, "entries")
    filled = [i for i, cell in enumerate(row) if cell.strip()]
    entries = row[filled[0] : filled[-1] + 1]
    return InputTable(
        file=file, header=[""], fetch=lambda _: entries, rows=numbered(len(entries)), row_word="entry"
    )


class _Body:
    """The rows below the header. A batch of each column is kept as one text, at a byte or so a character."""

    def __init__(self, header: Row, file: InputFile, separator: str | None, first_row: int) -> None:
        self.header, self.file, self.separator = header, file, separator
        self.next_row = first_row
        self.named = max((c + 1 for c, name in enumerate(header) if name), default=len(header))
        self.packed: list[list[str]] = [[] for _ in header]
        self.numbers: list[Ints] = [numbered(0)]
        self.short_rows: list[int] = []
        self.missing_cells = 0
        self.last_row = 0
        self.empty_rows: list[int] = []

    def add(self, batch: list[Row]) -> None:
        numbers = np.arange(self.next_row, self.next_row + len(batch), dtype=np.int64)
        self.next_row += len(batch)
        check_limit(self.file.label, self.next_row - 1, MAX_ROWS, "rows")
        if not self._is_regular(batch):
            written = [i for i, row in enumerate(batch) if "".join(row).strip()]
            self.last_row = int(numbers[written[-1]]) if written else self.last_row
            # Between separators or in a sheet, pandas counts an empty row too.
            empty = sorted(set(range(len(batch))) - set(written))
            self.empty_rows += [int(numbers[i]) for i in empty if len(batch[i]) > 1 or self.separator is None]
            kept = [i for i in written if not _is_filler(batch[i])]
            batch, numbers = [self._fitted(batch[i], int(numbers[i])) for i in kept], numbers[kept]
        if batch:
            self.numbers.append(numbers)
            for packs, cells in zip(self.packed, zip(*batch, strict=True), strict=True):
                packs.append("\0".join(cells))

    def _is_regular(self, batch: list[Row]) -> bool:
        if set(map(len, batch)) != {len(self.header)}:
            return False
        starts = {row[0][:1] for row in batch}
        return all(start.strip() and start not in "#-=:+" for start in starts)

    def _fitted(self, row: Row, number: int) -> Row:
        width = len(self.header)
        if len(row) == width:
            return row
        spills = len(row) > width and self.separator is not None and "".join(row[self.named :]).strip()
        if spills or self.separator == " ":
            advice = (
                "separate the cells with commas or tabs"
                if self.separator == " "
                else f"put quotes around any cell that holds {self.separator!r}"
            )
            raise NashloadError(
                f"{self.file.label}, row {number} has {counted(len(row), 'cell')}, "
                f"but the table has {counted(width, 'column')}: {advice}"
            )
        if len(row) < self.named and self.separator is not None:
            self.short_rows.append(number)
        self.missing_cells += max(0, width - len(row))
        check_limit(self.file.label, self.missing_cells, MAX_CELLS, "missing cells")
        return row[:width] + [""] * (width - len(row))

    def _note_skipped(self, rows: Ints) -> None:
        """Empty rows above and below all the others are not worth a word."""
        if len(rows) and (skipped := max(self.last_row, rows[-1]) - rows[0] + 1 - len(rows)):
            first = rows[np.argmax(np.diff(rows, append=-1) != 1)] + 1
            self.file.note(f"skipped {counted(int(skipped), 'row')} with no data, from row {first}")

    def table(self) -> InputTable:
        rows, packed = np.concatenate(self.numbers), self.packed
        self._note_skipped(rows)
        if self.short_rows:
            short = counted(len(self.short_rows), "short row")
            self.file.note(f"took the last cells of {short} as empty, from row {self.short_rows[0]}")
        return InputTable(
            file=self.file,
            header=self.header,
            fetch=lambda column: "\0".join(packed[column]).split("\0") if len(rows) else [],
            rows=rows,
            positions=np.arange(len(rows)) + np.searchsorted(self.empty_rows, rows),
            separator=self.separator,
        )


def _is_filler(row: Row) -> bool:
    """Whether a row is a comment or a ruled line."""
    cells = [cell.strip() for cell in row if cell.strip()]
    if cells[0].startswith("# "):
        return not any(map(is_number, cells[1:]))
    return all(map(_RULE.fullmatch, cells))
