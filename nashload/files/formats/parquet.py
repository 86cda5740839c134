"""Parquet files."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from nashload.files.formats.dataframe import arrow_cells, with_objects_converted
from nashload.files.input_file import InputFile
from nashload.files.limits import MAX_BYTES, MAX_COLUMNS, MAX_ROWS, check_expansion, check_limit
from nashload.files.tables.headings import ALLOWED, is_one_of
from nashload.files.tables.input_table import InputTable, cell_of, numbered
from nashload.game import NashloadError

_PANDAS_INDEX = "__index_level_0__"
_CELL_BYTES = 8
"""What a cell counts towards the unpacked size beside its text, since even an empty one takes a pointer."""


def read_parquet(data: bytes, file: InputFile) -> InputTable:
    with _explained(file.label):
        parquet = pq.ParquetFile(io.BytesIO(data))
        facts, fields = parquet.metadata, list(parquet.schema_arrow)
        groups = [facts.row_group(group) for group in range(facts.num_row_groups)]
        names = [field.name for field in fields]
        textual = [field.name for field in fields if _is_text(field.type)]
        parquet = pq.ParquetFile(
            io.BytesIO(data), read_dictionary=textual
        )  # A repeated text stays one object.
    check_limit(file.label, facts.num_rows, MAX_ROWS, "rows")
    check_limit(file.label, len(fields), MAX_COLUMNS, "columns")
    unpacked = sum(group.total_byte_size for group in groups)
    check_limit(file.label, unpacked, MAX_BYTES, "bytes when unpacked")
    check_expansion(file.label, unpacked, len(data))
    sizes: dict[int, int] = {}

    def count(column: int, size: int) -> None:
        """A dictionary or a run lets a few bytes stand for any number of cells."""
        sizes[column] = size
        check_expansion(file.label, sum(sizes.values()), len(data))

    def fetch(column: int) -> list[str]:
        count(column, facts.num_rows * _CELL_BYTES)
        if pa.types.is_nested(fields[column].type) and not is_one_of(names[column], ALLOWED):
            return [str(fields[column].type)] * facts.num_rows
        with _explained(file.label):
            stored = (group.column(c) for group in groups for c in range(group.num_columns))
            own = [part.num_values for part in stored if part.path_in_schema.startswith(f"{names[column]}.")]
            count(column, max(sum(own), facts.num_rows) * _CELL_BYTES)
            chunks = parquet.read([names[column]], use_threads=False).column(0).chunks
            cells = [cell for chunk in chunks for cell in arrow_cells(chunk)]
        if len(cells) != facts.num_rows:
            raise NashloadError(f"{file.label} is damaged: its columns differ in length")
        count(column, max(sizes[column], sum(map(len, cells))))
        return cells

    index = "label" if _PANDAS_INDEX in textual else "index"
    return InputTable(
        file=file,
        header=[index if name == _PANDAS_INDEX else name.strip() for name in names],
        fetch=fetch,
        rows=numbered(facts.num_rows),
        index=_index(parquet, fields, fetch),
        typed=frozenset(c for c, name in enumerate(names) if name not in textual),
        texts=frozenset(c for c, name in enumerate(names) if name in textual),
    )


def _index(parquet: Any, fields: list[Any], fetch: Callable[[int], list[str]]) -> Any:
    """Return the index that pandas would restore, if it is one of integers or texts."""
    with suppress(ValueError, LookupError, TypeError, OverflowError):
        (stored,) = parquet.schema_arrow.pandas_metadata["index_columns"]
        if isinstance(stored, dict):
            start, step = int(stored["start"]), int(stored["step"])
            return None if (start, step) == (0, 1) else start + step * np.arange(parquet.metadata.num_rows)
        column = [field.name for field in fields].index(stored)
        if _is_text(fields[column].type) or pa.types.is_integer(fields[column].type):
            return np.array(fetch(column), dtype=object if _is_text(fields[column].type) else np.int64)
    return None


def write_parquet(frame: Any, path: Path) -> None:
    with_objects_converted(frame, _storable).to_parquet(path, index=False)


def _storable(values: list[Any]) -> list[Any]:
    """Parquet has no type for fractions, long integers or a mixture, so those are stored as their text."""
    try:
        pa.array(values)
    except (pa.ArrowException, OverflowError, TypeError):
        return [None if value is None else cell_of(value) for value in values]
    return values


@contextmanager
def _explained(label: str) -> Iterator[None]:
    try:
        yield
    except (NashloadError, MemoryError):
        raise
    except (pa.ArrowException, OSError, ValueError, IndexError, OverflowError) as error:
        raise NashloadError(f"{label} is not a readable Parquet file: {error}") from error


def _is_text(arrow_type: Any) -> bool:
    arrow_type = arrow_type.value_type if pa.types.is_dictionary(arrow_type) else arrow_type
    return pa.types.is_string(arrow_type) or pa.types.is_large_string(arrow_type)
