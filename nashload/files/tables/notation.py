"""Numbers as people write them, brought to plain notation a column at a time.

The decimal mark is the one under which every cell of the column is a number. The cells are joined into one
text, so that a search for the first misfit runs at the speed of the regular expression engine.
"""

import re
from decimal import Decimal
from typing import NoReturn

from nashload.files.input_file import ChoiceNeeded, option
from nashload.files.tables.arrow_columns import ArrowColumns, Decimals
from nashload.files.tables.input_table import InputTable
from nashload.files.tables.units import EXACT, TWO_PART_CLOCK, seconds, split_unit, unit_named, whole_clocks
from nashload.game import NashloadError
from nashload.game.errors import shown
from nashload.game.exact.numbers import MAX_DIGITS, exact

_GAPS = " \xa0\u202f\u2009'\u2019"
_OTHER_MARK = {".": ",", ",": "."}
_NARROWED = {0xFF00 + i: 0x20 + i for i in range(0x0B, 0x1A)} | {0x2212: ord("-")}  # full-width digits, minus


def _number(mark: str) -> str:
    point, group = re.escape(mark), re.escape(_OTHER_MARK[mark])
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if mark == "." else ""
    grouped = rf"[1-9]\d{{0,2}}(?:(?:{group}\d{{3}})+|(?:[{_GAPS}]\d{{3}})+){lakhs}"
    plain = rf"(?:\d+(?:{point}\d*)?|{point}\d+)(?:[eE][+-]?\d+)?"
    return rf"[+-]?(?:{plain}|(?:{grouped})(?:{point}\d*)?|{plain}/{plain})"


_CELL = {mark: re.compile(_number(mark), re.ASCII) for mark in ".,"}
_MISFIT = {
    mark: re.compile(rf"\n(?![0-9]++\n|[0-9]++[{mark}][0-9]++\n|{_number(mark)}\n|\Z)", re.ASCII)
    for mark in ".,"
}


def is_number(cell: str) -> bool:
    """Whether a cell is a number under either decimal mark, with or without a unit, or a length of time."""
    cell = cell.strip()
    if is_bare_number(cell) or seconds(cell) is not None:
        return True
    number, word = split_unit(cell)
    is_label = word in ("b", "d", "D") and number + word == cell  # such as 2b and 3D
    return not is_label and unit_named(word) is not None and is_bare_number(number)


def is_bare_number(cell: str) -> bool:
    cell = cell.translate(_NARROWED)
    return any(pattern.fullmatch(cell) for pattern in _CELL.values())


def plain_numbers(table: InputTable, column: int) -> list[str]:
    """Return a column's cells with a decimal point and no grouping, in one unit."""
    return quantities(table, column)[0]


def quantities(table: InputTable, column: int) -> tuple[list[str], str | None]:
    """Return the `plain_numbers`, and their unit if the cells name any."""
    cells = table.cells(column)
    joined = "\n".join(["", *cells, ""])
    if joined.count("\n") != len(cells) + 1:
        _refuse(table, next(i for i, cell in enumerate(cells) if "\n" in cell), column)
    if "\n\n" not in joined and not joined.encode(errors="replace").translate(None, b"0123456789\n"):
        return cells, None
    text = joined if joined.isascii() else joined.translate(_NARROWED)
    misfits = {mark: _MISFIT[mark].search(text) for mark in ("." if column in table.typed else ".,")}
    fitting = [mark for mark, misfit in misfits.items() if not misfit]
    if not fitting:
        first_misfit = text.count("\n", 0, max(misfit.start() for misfit in misfits.values() if misfit))
        clocks = whole_clocks(text)
        numbers, unit = (clocks, "seconds") if clocks else _in_one_unit(table, column, first_misfit)
        table.file.note(
            f"the {'times' if unit == 'seconds' else 'values'} in {table.title(column)} were read as {unit}"
        )
        return numbers, unit
    mark = fitting[0] if len(fitting) == 1 else _settled_mark(table, column, text)
    if mark == ",":
        table.file.note(f"{table.title(column)} was read with a decimal comma")
    for separator in _OTHER_MARK[mark] + _GAPS:
        text = text.replace(separator, "") if separator in text else text
    text = text.replace(",", ".") if mark == "," else text
    return cells if text == joined else text.split("\n")[1:-1], None


def plain_decimals(table: InputTable, column: int) -> Decimals | None:
    """Convert a column of a large file at once; None if its first cells leave the decimal mark open."""
    if not isinstance(columns := table.fetch, ArrowColumns):
        return None
    sample = "\n".join(["", *table.sample(column), ""])
    marks = [mark for mark in ".," if not _MISFIT[mark].search(sample)]
    has_points = marks == ["."] or (table.separator == "," and table.file.decimal != ",")
    if columns.is_whole(column) or (has_points and columns.is_plain(column)):
        return columns.decimals(column)
    if len(marks) != 1:
        return None
    replacements = dict.fromkeys(_OTHER_MARK[marks[0]] + _GAPS, "") | ({",": "."} if marks == [","] else {})
    rewritten = columns.rewritten(column, _number(marks[0]), replacements)
    decimals = rewritten.decimals(column) if rewritten else None
    if decimals and marks == [","]:
        table.file.note(f"{table.title(column)} was read with a decimal comma")
    return decimals


def _settled_mark(table: InputTable, column: int, text: str) -> str:
    """Choose where both marks fit, as they do for 1,234 and 1.234."""
    if "." not in text and "," not in text:
        return "."
    if table.file.decimal:
        return table.file.decimal
    index = text.count("\n", 0, max(text.find("."), text.find(","))) - 1
    cell = table.cells(column)[index]
    # A program that pads 1.200 with zeros would not write 950 without them.
    beside_whole = text.count(".") < len(table)
    padded = beside_whole and re.search(r"\.\d\d0\n", text)
    if "," in text or table.separator == ";" or (padded and table.separator != ","):
        raise ChoiceNeeded(
            f"{table.place(index, column)}: {shown(cell)} may have a decimal mark or a thousands separator. "
            f"Say whether the decimal mark is '.' or ',' with {option('decimal')}",
            decimal=".,",
        )
    if beside_whole and table.separator != ",":
        table.file.note(f"read the point in {shown(cell)} as a decimal mark; see {option('decimal')}")
    return "."


def _in_one_unit(table: InputTable, column: int, first_misfit: int) -> tuple[list[str], str]:
    """Convert cells that each name their unit. The numbers before the units share one decimal mark."""
    cells = table.cells(column)
    in_parts = {cell: seconds(cell) for cell in dict.fromkeys(cells) if cell != "0"}
    split = {cell: ("0", "s") if time else split_unit(cell) for cell, time in in_parts.items()}
    words = dict.fromkeys(word for _, word in split.values())
    among_times = any(unit and unit.base == "seconds" for unit in map(unit_named, words))
    units = {word: unit for word in words if (unit := unit_named(word, among_times=among_times))}
    model = cells[first_misfit]
    if split[model][1] not in units:
        _refuse(table, first_misfit, column)
    base = units[split[model][1]].base
    for cell, (number, word) in split.items():
        if not is_bare_number(number) or (word and word not in units):
            _refuse(table, cells.index(cell), column)
        if not word or units[word].base != base:
            raise NashloadError(
                f"{table.place(cells.index(cell), column)}: {shown(cell)} "
                f"{'measures something else than' if word else 'has no unit, unlike'} {shown(model)}"
            )
    bare = table.with_column(column, [split.get(cell, cell)[0] for cell in cells])
    converted = {"0": "0"}
    for index, (cell, number) in enumerate(zip(cells, plain_numbers(bare, column), strict=True)):
        if cell not in converted:
            if not number.replace(".", "").isdecimal() or len(number) > MAX_DIGITS:
                exact(number, table.place(index, column))  # This refuses what is past the limits.
            above, slash, below = number.partition("/")
            product = EXACT.multiply(Decimal(above), units[split[cell][1]].factor).normalize(EXACT)
            converted[cell] = in_parts[cell] or f"{product:f}{slash}{below}"
    return [converted[cell] for cell in cells], base


def _refuse(table: InputTable, index: int, column: int) -> NoReturn:
    cell, place = table.cells(column)[index], table.place(index, column)
    if not cell:
        raise NashloadError(f"{place} is empty: fill it in, or remove the {table.row_word}")
    if TWO_PART_CLOCK.fullmatch(cell):
        raise NashloadError(f"{place}: {shown(cell)} may be hours or minutes: write it as H:MM:SS")
    if is_number(cell) and column not in table.typed:
        raise NashloadError(f"{place}: {shown(cell)} has another decimal mark than the numbers above it")
    number, word = split_unit(cell)
    advice = (
        ": write a unit such as s, min, h, MB, MiB or GHz, or none" if word and is_bare_number(number) else ""
    )
    raise NashloadError(f"{place} must be a number, not {shown(cell)}{advice}")
