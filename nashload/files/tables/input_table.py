"""The shape to which every format is brought: named columns of text, and where each row came from."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import compress, islice
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from nashload.files.input_file import InputFile
from nashload.files.tables.arrow_columns import ArrowColumns
from nashload.game.arrays import Ints
from nashload.game.errors import shown
from nashload.game.exact.numbers import counted, exact_text

_SAMPLE = 200


@dataclass(frozen=True, kw_only=True)
class InputTable:
    """Columns are made by `fetch` when first asked for, so that the unused ones of a wide file cost little.

    Attributes
    ----------
    rows, row_word
        The number of each row in the file, and what the format calls a row.
    positions, index
        Each row's position among the rows of data, from 0, or None if none is missing; and the labels of
        all those rows, if a DataFrame gave them any.
    typed, texts
        The columns that a program wrote, in which a point is always the decimal mark; and those that it
        stored as text.
    separator
        What stands between the cells, if the file is delimited text.
    run_time, unit
        The column that holds the run times and its unit, if the format says so.
    time_unit
        The unit of the other columns of times, such as arrivals, if the format says so.
    lists_tests
        Whether the rows are the entries of a test report. See `nashload.files.shards`.
    n_resources
        The number of identical resources, if the format states one.
    """

    file: InputFile
    header: Sequence[str]
    fetch: Callable[[int], list[str]]
    rows: Ints
    row_word: str = "row"
    positions: Ints | None = None
    index: Any = None
    typed: frozenset[int] = frozenset()
    texts: frozenset[int] = frozenset()
    separator: str | None = None
    run_time: int | None = None
    unit: str | None = None
    time_unit: str | None = None
    lists_tests: bool = False
    n_resources: str | None = None
    _fetched: dict[int, list[str]] = field(default_factory=dict, init=False)
    _samples: dict[int, list[str]] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        return len(self.rows)

    def cells(self, column: int) -> list[str]:
        """Return a column's cells, without the spaces around them."""
        if column not in self._fetched:
            cells = self.fetch(column)
            self._fetched[column] = (
                cells if isinstance(self.fetch, ArrowColumns) else list(map(str.strip, cells))
            )
        return self._fetched[column]

    def sample(self, column: int) -> list[str]:
        """Return a column's first cells that are not empty, without keeping the rest."""
        if column not in self._samples:
            fetch = self.fetch
            cells = fetch.filled(column, _SAMPLE) if isinstance(fetch, ArrowColumns) else self._unkept(column)
            self._samples[column] = list(islice(filter(None, map(str.strip, cells)), _SAMPLE))
        return self._samples[column]

    def _unkept(self, column: int) -> list[str]:
        return self._fetched.get(column) or self.fetch(column)

    def first_cell(self, column: int) -> str:
        return (self.head() if isinstance(self.fetch, ArrowColumns) else self).cells(column)[0]

    def rows_with(self, column: int, text: str) -> list[int]:
        """Return the rows whose cell is this text."""
        if isinstance(self.fetch, ArrowColumns):
            return self.fetch.rows_with(column, text)
        cells = self.cells(column)
        return [row for row, cell in enumerate(cells) if cell == text] if text in cells else []

    def is_plain(self, column: int) -> bool:
        """Whether it is known, without a look at each cell, that a column has no words."""
        return isinstance(self.fetch, ArrowColumns) and self.fetch.is_plain(column)

    def title(self, column: int) -> str:
        """Return "column 'weight'", or "column 2" for one with no name."""
        return f"column {shown(self.header[column]) if self.header[column] else column + 1}"

    def row(self, index: int) -> str:
        return f"{self.row_word} {self.rows[index]}"

    def place(self, index: int, column: int) -> str:
        """Name a cell in a message."""
        return f"{self.file.label}, {self.row(index)}, {self.title(column)}"

    def with_column(self, column: int, cells: list[str], heading: str | None = None) -> Self:
        """Replace a column's cells, or add a column with a heading after the last."""
        header = self.header if heading is None else [*self.header, heading]
        return replace(self, header=header, fetch=lambda c: cells if c == column else self._unkept(c))

    def without(self, indices: Sequence[int] | Ints, noun: str, reason: str) -> Self:
        """Leave rows out, with a note that says how many and why."""
        if not len(indices):
            return self
        where = ("" if len(indices) == 1 else "the first at ") + self.row(indices[0])
        self.file.note(f"left out {counted(len(indices), noun)} {reason} ({where})")
        kept: NDArray[np.bool_] = np.ones(len(self), dtype=bool)
        kept[indices] = False
        return self.only(kept)

    def only(self, kept: NDArray[np.bool_]) -> Self:
        """Keep the rows that are marked."""
        fetch, flags = self.fetch, kept.tobytes()
        return replace(
            self,
            rows=self.rows[kept],
            positions=np.flatnonzero(kept) if self.positions is None else self.positions[kept],
            fetch=fetch.only(kept)
            if isinstance(fetch, ArrowColumns)
            else lambda c: list(compress(self._unkept(c), flags)),
        )

    def head(self) -> Self:
        """Return the first rows, which are enough to tell what a column is."""
        return self.only(np.arange(len(self)) < _SAMPLE)

    def silent(self) -> Self:
        """Return the table for a trial, whose notes go nowhere."""
        return replace(self, file=replace(self.file, notes=[]))


def numbered(count: int) -> Ints:
    """Return the row numbers 1 to `count`."""
    return np.arange(1, count + 1, dtype=np.int64)


def cell_of(value: Any) -> str:
    """Return a typed value as a cell: a number exactly, a list as JSON, and None as empty."""
    if isinstance(value, list | tuple | set | frozenset | np.ndarray):
        items = [item.item() if isinstance(item, np.generic) else item for item in value]
        return json.dumps(items, ensure_ascii=False, default=str)
    return "" if value is None else exact_text(value) if type(value) in (int, Fraction) else str(value)
