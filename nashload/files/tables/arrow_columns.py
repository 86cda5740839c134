"""The columns of a large, regular file as Arrow arrays, whose numbers never become Python texts."""

from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nashload.game.exact.decimals import arrow_decimal_ints, few_decimals
from nashload.game.exact.vector import ExactVector

_DIGITS = b"0123456789"
_DIGITS_OF_A_FLOAT = 15  # A decimal of so many digits is the shortest one of its float.
_LONGEST_NUMBER = 76  # Arrow's decimals hold no more digits.
_TAIL = 100  # Empty lines at the end are sought among so many bytes.
_IN_NO_TEXT = "\x1f"
_SPECIAL_STARTS = b"#-=:+"
"""A row that starts so may be a comment or a ruled line."""


class Decimals(NamedTuple):
    """The rows of a column that are zero, and the values of all others."""

    zeros: list[int]
    positives: ExactVector


class ArrowColumns:
    """Called with a column's number, it returns the cells without the spaces around them."""

    def __init__(self, table: Any) -> None:
        self._table, self.n_rows = table, table.num_rows
        self._array = cache(self._trimmed)
        self._others = cache(self._other_than_digits)

    def __call__(self, column: int) -> list[str]:
        return self._array(column).to_numpy(zero_copy_only=False).tolist()

    def _trimmed(self, column: int) -> Any:
        import pyarrow.compute as pc

        chunks = self._table.column(column)
        array = chunks.chunk(0) if chunks.num_chunks == 1 else chunks.combine_chunks()
        letters = _letters(array)
        is_bare = not len(letters) or 32 < letters.min() <= letters.max() < 128
        return array if is_bare else pc.utf8_trim_whitespace(array)

    def _other_than_digits(self, column: int) -> bytes:
        return _letters(self._array(column)).tobytes().translate(None, _DIGITS)

    def only(self, kept: NDArray[np.bool_]) -> "ArrowColumns":
        return ArrowColumns(self._table.filter(kept))

    def filled(self, column: int, count: int) -> list[str]:
        """Return the first cells that are not empty."""
        cells: list[str] = self._table.column(column)[:count].to_pylist()
        return cells if all(map(str.strip, cells)) else self(column)

    def is_plain(self, column: int) -> bool:
        """Whether every cell is filled, and has nothing but the characters of plain numbers."""
        array = self._array(column)
        if not len(array) or not array[0].as_py()[:1].isdigit():
            return False
        return not self._others(column).translate(None, b".eE+-") and bool(np.diff(_offsets(array)).all())

    def rows_with(self, column: int, text: str) -> list[int]:
        import pyarrow.compute as pc

        return np.flatnonzero(pc.equal(self._array(column), text).to_numpy(zero_copy_only=False)).tolist()

    def rewritten(self, column: int, pattern: str, replacements: dict[str, str]) -> "ArrowColumns | None":
        """Return the columns with some characters replaced in one, if all its cells match a pattern."""
        import pyarrow.compute as pc

        array, others = self._array(column), self._others(column)
        if not pc.all(pc.match_substring_regex(array, f"^(?:{pattern})$")).as_py():
            return None
        for old in (old for old in replacements if old.encode() in others):
            array = pc.replace_substring(array, old, replacements[old])
        return ArrowColumns(self._table.set_column(column, str(column), array))

    def is_whole(self, column: int) -> bool:
        return self.is_plain(column) and not self._others(column)

    def decimals(self, column: int) -> Decimals | None:
        """Return a column of plain numbers of 0 or more, or None if it is anything else."""
        import pyarrow as pa

        array = self._array(column)
        if not self.is_plain(column) or (longest := np.diff(_offsets(array)).max()) > _LONGEST_NUMBER:
            return None
        if longest <= _DIGITS_OF_A_FLOAT and not self._others(column).strip(b"."):
            try:
                floats = array.cast(pa.float64()).to_numpy()
            except pa.ArrowInvalid:
                return None
            if floats.any() and (short := few_decimals(floats[floats > 0])):
                return Decimals(
                    np.flatnonzero(floats == 0).tolist(), ExactVector(short[0], Fraction(1, 10 ** short[1]))
                )
        zero = np.zeros(len(array), dtype=bool)
        if not (found := arrow_decimal_ints(array)):
            import pyarrow.compute as pc

            zero = pc.match_substring_regex(array, r"^0+(\.0*)?$").to_numpy(zero_copy_only=False)
            if not 0 < zero.sum() < len(array) or not (found := arrow_decimal_ints(array.filter(~zero))):
                return None
        return Decimals(np.flatnonzero(zero).tolist(), ExactVector(found[0], Fraction(1, 10 ** found[1])))


def regular_columns(rows: str, separator: str, width: int) -> ArrowColumns | None:
    """Split delimited text; None if a row has another width, odd quotes, or may be no row of data."""
    import pyarrow as pa
    from pyarrow import csv

    data, names = rows.encode(), list(map(str, range(width)))
    separator = separator.strip("\0") or _IN_NO_TEXT
    if (has_quotes := b'"' in data) and not _has_regular_quotes(data, separator):
        return None
    try:
        table = csv.read_csv(
            pa.BufferReader(data),
            csv.ReadOptions(column_names=names, use_threads=False, block_size=min(len(data) + 1, 2**30)),
            csv.ParseOptions(delimiter=separator, newlines_in_values=has_quotes, ignore_empty_lines=False),
            csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    empty_lines = len(data[-_TAIL:]) - len(data[-_TAIL:].rstrip(b"\n")) - 1
    columns = ArrowColumns(table[: len(table) - max(0, empty_lines)])
    first = columns._array(0)
    offsets = _offsets(first)
    if not np.diff(offsets).all():
        return None
    starts = _letters(first)[offsets[:-1] - offsets[0]].tobytes()
    return None if any(special in starts for special in _SPECIAL_STARTS) else columns


def _has_regular_quotes(data: bytes, separator: str) -> bool:
    """Whether each quote opens a cell, closes one, or is doubled within one, so that all parsers agree."""
    letters = np.frombuffer(b"\n" + data + b"\n", dtype=np.uint8)
    quotes = np.flatnonzero(letters == ord('"'))
    beside = np.concatenate([letters[quotes[::2] - 1], letters[quotes[1::2] + 1]]).tobytes()
    return len(quotes) % 2 == 0 and not beside.translate(None, f'\n"{separator}'.encode())


def _offsets(array: Any) -> NDArray[np.int64]:
    return np.frombuffer(array.buffers()[1], dtype=np.int64)[array.offset : array.offset + len(array) + 1]


def _letters(array: Any) -> NDArray[np.uint8]:
    """Return the bytes of all cells, end to end."""
    offsets = _offsets(array)
    return np.frombuffer(array.buffers()[2] or b"", dtype=np.uint8)[offsets[0] : offsets[-1]]
