"""Excel workbooks.

openpyxl is slow. Calamine is not, but it reads an error cell such as #N/A as empty, which would drop a row.
"""

import datetime
import functools
import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np
import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.utils.datetime import to_excel

from nashload.files.formats.sacct import is_sacct, read_sacct
from nashload.files.input_file import ChoiceNeeded, InputFile, option
from nashload.files.limits import MAX_BYTES, MAX_COLUMNS, SHEET_ROWS, check_expansion, check_limit
from nashload.files.tables.from_rows import Row, first_rows, table_from_rows
from nashload.files.tables.header import named_header
from nashload.files.tables.headings import ends_with
from nashload.files.tables.input_table import InputTable, cell_of
from nashload.files.tables.notation import is_number
from nashload.files.tables.units import unit_named
from nashload.game import NashloadError
from nashload.game.errors import one_of, shown

_UNCOMPUTED = re.compile(rb"</f>(?:<v ?/>|<v></v>|</c>)")
_CELL_LENGTH = 32_767
_EXACT_INTEGERS = 10**15  # A spreadsheet keeps 15 digits.
_LIKE_THOUSANDS = re.compile(r"\d{1,3}\.\d{3}")


def read_xlsx(data: bytes, file: InputFile) -> InputTable:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            return _read(data, file)
    except (NashloadError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise NashloadError(f"{file.label} is not a readable xlsx workbook: {error}") from error


def _read(data: bytes, file: InputFile) -> InputTable:
    uncomputed = _inspect(data, file.label)
    book = _opened(data, values=True)
    name = _sheet(book, file, len(data))
    if len(book.sheetnames) > 1:
        file.note(f"took the {file.side} from sheet {shown(name)}")
        file = replace(file, label=f"{file.label}, sheet {shown(name)}")
    rows = _rows(book[name], file.label, len(data))
    if uncomputed:  # such a cell must be refused as the formula that it is, not skipped as empty
        formulas = _rows(_opened(data, values=False)[name], file.label, len(data))
        rows = ([v or f for v, f in zip(*pair, strict=True)] for pair in zip(rows, formulas, strict=True))
    head = first_rows(rows)
    lines = [row[0] for row in head if row and row[0].strip()]
    if lines and not any(any(row[1:]) for row in head) and is_sacct(lines):  # Its lines were pasted unsplit.
        return read_sacct("\n".join("".join(row) for row in chain(head, rows)), file)
    return table_from_rows(chain(head, rows), file)


def _inspect(data: bytes, label: str) -> bool:
    """Refuse what is no workbook or too large. Return whether some formula was saved without its value."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "[Content_Types].xml" not in archive.namelist():
            raise NashloadError(
                f"{label} is a zip archive but no xlsx workbook: unpack it, or save it as xlsx"
            )
        unpacked = sum(part.file_size for part in archive.infolist())
        check_limit(label, unpacked, MAX_BYTES, "bytes when unpacked")
        check_expansion(label, unpacked, len(data))
        uncomputed = False
        for name in archive.namelist():
            part = archive.read(name) if name.endswith((".xml", ".rels")) else b""
            if b"<!ENTITY" in part:
                raise NashloadError(f"{label} defines XML entities, which no workbook needs")
            uncomputed = uncomputed or bool(_UNCOMPUTED.search(part))
    return uncomputed


def _opened(data: bytes, *, values: bool) -> Any:
    return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)


def _sheet(book: Any, file: InputFile, packed: int) -> str:
    """Choose the sheet that was asked for, the one named after the side, or the only one that fits."""
    titles = {sheet.title.lower(): sheet.title for sheet in book.worksheets}
    if file.sheet is not None:
        return titles.get(file.sheet.lower()) or one_of(f"sheet of {file.label}", file.sheet, titles.values())
    if file.side in titles:
        return titles[file.side]
    visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    if len(visible) == 1:
        return visible[0].title
    fits = {sheet.title: _fit(first_rows(_rows(sheet, file.label, packed)), file) for sheet in visible}
    best = [title for title, fit in fits.items() if fit == max(fits.values())]
    if len(best) > 1 and any(fits.values()):
        keyword = "sheet" if file.side == "tasks" else "resources_sheet"
        raise ChoiceNeeded(
            f"{file.label} has several sheets that may hold the {file.side}: "
            f"{', '.join(map(shown, best))}. Choose one with {option(keyword)}",
            **{keyword: best},
        )
    return best[0]


def _fit(head: list[Row], file: InputFile) -> int:
    """3 for the named column, 2 for the right kind of header, 1 for any other with numbers, else 0."""
    if not any(is_number(cell) for row in head for cell in row):
        return 0
    at = named_header(head, file)
    if at is None:
        return 1
    if file.column is not None and file.column.lower() in (cell.strip().lower() for cell in head[at]):
        return 3
    for_resources = any(ends_with(cell, ["delay", "speed"]) for cell in head[at])
    return 2 if for_resources == (file.side == "resources") else 1


def _rows(sheet: Any, label: str, packed: int) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs state too small a size, which would hide rows.
    rows, size = sheet.iter_rows(), 0
    for row in islice(rows, SHEET_ROWS):
        texts = ["" if cell.value is None else _text(cell) for cell in row]
        size += len(texts) + len("".join(texts))  # Gaps and shared strings take no room in the file.
        check_expansion(label, size, packed)
        yield texts
    check_limit(label, SHEET_ROWS + len(list(islice(rows, 1))), SHEET_ROWS, "rows in a sheet")


def _text(cell: Any) -> str:
    value = cell.value
    if type(value) in (int, float):
        text = repr(value).removesuffix(".0")
        text += "0" if _LIKE_THOUSANDS.fullmatch(text) else ""  # A number cell is never ambiguous.
        return text + _unit_shown(cell.number_format)
    # Shown as h:mm:ss, 26 hours are 2 o'clock on the calendar's first day. Days 59 and 60 are given one date.
    is_early = (
        isinstance(value, datetime.datetime) and value.year < 1905 and (value.month, value.day) != (2, 28)
    )
    if is_early and "y" not in cell.number_format.lower():
        value = datetime.timedelta(milliseconds=round(to_excel(value, cell.parent.parent.epoch) * 86_400_000))
    if isinstance(value, datetime.timedelta) and value.days >= 0:
        return f"{value.days}-{(datetime.datetime.min + value % datetime.timedelta(1)).time()}"
    return str(value)


@functools.lru_cache(maxsize=256)
def _unit_shown(number_format: str) -> str:
    """Return " min" for the format 0.0 "min". A format that scales or has conditions shows another number."""
    match = re.fullmatch(r'[#0,.]*[#0] ?((?:"[^"]*"|\\.|[ a-zA-Z/])+)', number_format.partition(";")[0])
    name = re.sub(r'["\\ .]', "", match[1]) if match else ""
    return f" {name}" if unit_named(name) else ""


def write_xlsx(frame: Any, path: Path) -> None:
    if len(frame) >= SHEET_ROWS or frame.shape[1] > MAX_COLUMNS:
        raise NashloadError(
            f"a sheet holds {SHEET_ROWS:,} rows and {MAX_COLUMNS:,} columns: write CSV or Parquet"
        )
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("table")
    sheet.freeze_panes = "A2"
    try:
        sheet.append([_cell(sheet, name) for name in frame.columns])
        for row in frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None):
            sheet.append([_cell(sheet, value) for value in row])
        sheet.close()
    except BaseException as error:
        with suppress(Exception):  # Left open, its temporary file would fail again when it is collected.
            sheet.close()
        if type(error).__module__.startswith("lxml"):  # openpyxl writes through it if it is installed.
            raise OSError(str(error)) from error
        raise
    book.save(packed := io.BytesIO())
    path.write_bytes(packed.getbuffer())


def _cell(sheet: Any, value: Any) -> Any:
    if isinstance(value, np.number | np.bool_):
        value = value.item()
    if value is None:
        return None
    if isinstance(value, int) and abs(value) < _EXACT_INTEGERS:
        return value
    if isinstance(value, datetime.date | datetime.timedelta) and getattr(value, "tzinfo", None) is None:
        return value
    if isinstance(value, float) and math.isfinite(value):
        return _typed(sheet, repr(value), "n")  # openpyxl itself would write 16 digits of the 17
    text = cell_of(value)
    if len(text) > _CELL_LENGTH:
        raise NashloadError(
            f"a cell holds {_CELL_LENGTH:,} characters, not {len(text):,}: write CSV or Parquet"
        )
    return _typed(sheet, ILLEGAL_CHARACTERS_RE.sub(lambda found: f"_x{ord(found[0]):04X}_", text), "s")


def _typed(sheet: Any, text: str, data_type: str) -> Any:
    cell = WriteOnlyCell(sheet, text)
    cell.data_type = data_type
    if data_type == "s" and text.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True  # so that it stays text when edited, too
    return cell
