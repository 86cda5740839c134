"""DataFrames and Arrow arrays, whose typed columns become text."""

from collections.abc import Callable
from typing import Any

import pyarrow as pa

from nashload.files.input_file import InputFile
from nashload.files.tables.input_table import InputTable, cell_of, numbered


def read_frame(frame: Any, file: InputFile) -> InputTable:
    """Read a DataFrame or a Series. An index of texts gives the names, unless a column does."""
    frame = frame.to_frame(frame.name or "") if frame.ndim == 1 else frame
    frame = frame.copy()  # Columns are read later too, when the user may have changed the frame.
    columns = [frame.iloc[:, c] for c in range(frame.shape[1])]
    header = [heading_of(name) for name in frame.columns]
    if file.side == "tasks" and not frame.index.is_unique:
        file.note("its index repeats, so a join would mix up the results: call reset_index(drop=True) first")
    if frame.index.nlevels == 1 and (frame.index.dtype.kind == "O" or frame.index.name is not None):
        columns.append(frame.index.to_series())
        header.append("label" if frame.index.dtype.kind == "O" or file.holds_times else str(frame.index.name))
    elif frame.index.dtype.kind in "Mm" and file.holds_arrivals:
        columns.append(frame.index.to_series())
        header.append("timestamp")
    texts = frozenset(c for c, column in enumerate(columns) if _holds_text(column))
    return InputTable(
        file=file,
        header=[name.strip() for name in header],
        fetch=lambda column: _series_cells(columns[column]),
        rows=numbered(len(frame)),
        index=frame.index,
        typed=frozenset(range(len(columns))) - texts,
        texts=texts,
    )


def heading_of(name: object) -> str:
    return " ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name)


def with_objects_converted(frame: Any, convert: Callable[[list[Any]], list[Any]]) -> Any:
    """Pass each column of texts or objects through `convert`, as a list with None for what is missing."""
    import pandas as pd

    frame = frame.copy(deep=False)
    for position, dtype in enumerate(frame.dtypes):
        if dtype.kind in "OU":
            column = frame.iloc[:, position]
            values = column.astype(object).where(column.notna(), None).tolist()
            frame.isetitem(position, pd.Series(convert(values), index=frame.index, dtype=object))
    return frame


def arrow_cells(array: Any) -> list[str]:
    """A float becomes its shortest decimal, a duration its seconds, and a null an empty cell."""
    if pa.types.is_dictionary(array.type):
        texts = [*arrow_cells(array.dictionary), ""]
        return [texts[i] for i in array.indices.cast(pa.int64()).fill_null(-1).to_numpy().tolist()]
    if pa.types.is_duration(array.type):
        return [cell and f"{cell} {array.type.unit}" for cell in arrow_cells(array.cast(pa.int64()))]
    if pa.types.is_timestamp(array.type) and array.type.tz:  # Arrow may lack the table of time zones.
        return [cell and f"{cell}Z" for cell in arrow_cells(array.cast(pa.timestamp(array.type.unit)))]
    try:
        return array.cast(pa.large_string()).fill_null("").to_numpy(zero_copy_only=False).tolist()
    except (pa.ArrowNotImplementedError, pa.ArrowInvalid):
        return list(map(cell_of, array.to_pylist()))


def _holds_text(series: Any) -> bool:
    return series.dtype.kind == "O" and all(isinstance(value, str) for value in series.dropna().head(1000))


def _series_cells(series: Any) -> list[str]:
    if series.dtype != object:
        try:
            return arrow_cells(pa.array(series, from_pandas=True))
        except (pa.ArrowException, TypeError, ValueError):
            pass  # A type that Arrow lacks is written out below.
    missing = series.isna().tolist()
    return ["" if gone else cell_of(value) for value, gone in zip(series.tolist(), missing, strict=True)]
