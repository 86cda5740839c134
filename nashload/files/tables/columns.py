"""Which column holds the units, the names, the counts or the processors, and what a column looks like."""

import difflib
from collections.abc import Sequence

from nashload.files.input_file import ChoiceNeeded, option
from nashload.files.tables import headings
from nashload.files.tables.input_table import InputTable
from nashload.files.tables.notation import is_number
from nashload.files.tables.units import TWO_PART_CLOCK, unit_named
from nashload.game import NashloadError
from nashload.game.errors import shown

_LISTED = 20
"""A message lists this many columns, and no more are searched for names."""


def unit_column(table: InputTable, values: int) -> int | None:
    """Take a column of units that is called so, unless it belongs to another column of numbers."""
    for c, name in enumerate(table.header):
        beside = c == values + 1
        if c == values or not (_is_unit_heading(name) if name else beside and len(table.header) > 2):
            continue
        known = [unit_named(cell, among_times=True) is not None for cell in table.sample(c)]
        if headings.key(name) in ("unit", "units", "timeunit", "time", "uom"):
            of_values = beside or c - 1 not in unused_numeric_columns(table, [count_column(table, values)])
        else:
            of_values = beside or headings.key(name) == headings.key(table.header[values])
        if of_values and any(known) and not set(table.sample(c)) <= set("abcd") and (name or all(known)):
            return c
        if of_values and name and len(set(table.sample(c))) > 1:
            table.file.note(f"did not use {table.title(c)}, which holds no unit of time, size or speed")
    return None


def name_column(table: InputTable, used: Sequence[int | None]) -> int | None:
    """Take the column with a usual name, or else the first of texts that mostly differ."""
    used = [*used, *matching(table, headings.ALLOWED), *matching(table, ["policy"])]
    keys = [headings.key(name) if c not in used else None for c, name in enumerate(table.header)]
    for name in headings.NAMES:
        if name in keys and any(table.cells(keys.index(name))):
            return keys.index(name)
    moments = [*headings.STARTS, *headings.ENDS]
    others = [
        c
        for c, name in enumerate(table.header[:_LISTED])
        if c not in used and not headings.is_moment(name, moments)
    ]
    return next((c for c in others if _is_varied(table.sample(c)) and not is_numeric(table, c)), None)


def count_column(table: InputTable, values: int) -> int | None:
    names = headings.COUNTS[table.file.side]
    found = [c for c in matching(table, ["count"]) if c != values] or [
        c
        for c, name in enumerate(table.header)
        if headings.key(name) in names and c != values and is_numeric(table, c)
    ]
    if len(found) > 1:
        raise NashloadError(f"{table.file.label} has counts in {titles(table, found)}: call only one 'count'")
    return found[0] if found else None


def first_called(table: InputTable, names: list[str]) -> int | None:
    """Return the column with the first of these names that the table has."""
    keys = [headings.key(name) for name in table.header]
    return next((keys.index(name) for name in names if name in keys), None)


def processors_column(table: InputTable) -> int:
    if table.file.processors_column is not None:
        return asked_for(table, table.file.processors_column, "processors_column")
    if (found := first_called(table, [*headings.PROCESSORS, *headings.MORE_PROCESSORS])) is None:
        raise ChoiceNeeded(
            f"{table.file.label} has no column of processors (such as 'processors' or 'AllocCPUS'), "
            f"which {option('times_processors')} needs: name one with {option('processors_column')}",
            processors_column=choices(table, unused_numeric_columns(table, [])),
        )
    return found


def moment_columns(table: InputTable, events: list[str]) -> list[int]:
    return [c for c, name in enumerate(table.header) if headings.is_moment(name, events)]


def unused_numeric_columns(table: InputTable, used: Sequence[int | None]) -> list[int]:
    others = [
        c for c, name in enumerate(table.header[:_LISTED]) if c not in used and not headings.is_id(name)
    ]
    return [c for c in others if is_numeric(table, c)]


def asked_for(table: InputTable, wanted: str, keyword: str | None = None) -> int:
    """Return the column that the user gave by name or number, under the option `keyword` if there is one."""
    header, label = table.header, table.file.label
    if len(found := called(table, wanted)) == 1:
        return found[0]
    if found:
        numbers = ", ".join(str(c + 1) for c in found)
        message = f"{label} has several columns {shown(wanted)}: give one of the numbers {numbers}"
    else:
        nearest = difflib.get_close_matches(wanted, header, n=1)
        hint = f" Did you mean {shown(nearest[0])}?" if nearest else ""
        message = f"{label} has no column {shown(wanted)}.{hint} It has {titles(table, range(len(header)))}"
    if keyword is None:
        raise NashloadError(message)
    raise ChoiceNeeded(message, **{keyword: choices(table, found or range(len(header)))})


def called(table: InputTable, wanted: str | None) -> list[int]:
    """Return the columns that a name or a number may mean."""
    if wanted is None:
        return []
    header = table.header
    return (
        [c for c, name in enumerate(header) if name == wanted.strip() != ""]
        or [c for c, name in enumerate(header) if headings.same(name, wanted)]
        or [c for c in range(len(header)) if str(c + 1) == wanted]
        or [c for c, name in enumerate(header) if headings.key(name) == wanted.casefold() != ""]
    )


def choices(table: InputTable, columns: Sequence[int]) -> list[str]:
    """Return how to ask for each column: by its name, or by its number if the name will not do."""
    return [
        table.header[c] if called(table, table.header[c]) == [c] else str(c + 1) for c in columns[:_LISTED]
    ]


def spoken_for(table: InputTable) -> list[int]:
    """Return the columns that hold the arrivals or the processors, and so neither weights nor times."""
    file = table.file
    arrivals = moment_columns(table, headings.ARRIVALS) if file.holds_arrivals else []
    return [*(called(table, file.arrival_column) or arrivals), *called(table, file.processors_column)]


def is_something_else(table: InputTable, column: int) -> bool:
    name = table.header[column]
    return headings.says_otherwise(name, table.file.side) or (
        _is_unit_heading(name) and not is_numeric(table, column)
    )


def _is_unit_heading(heading: str) -> bool:
    return headings.all_words(heading)[-1:] in (["unit"], ["units"], ["uom"])


def matching(table: InputTable, names: list[str]) -> list[int]:
    return [c for c, name in enumerate(table.header) if headings.is_one_of(name, names)]


def is_numeric(table: InputTable, column: int) -> bool:
    """A few bad cells leave a column numeric, so that they are reported and no other column is taken."""
    sample = table.sample(column)
    return (
        0 < len(sample) <= 2 * sum(is_number(cell) or bool(TWO_PART_CLOCK.fullmatch(cell)) for cell in sample)
    )


def _is_varied(cells: list[str]) -> bool:
    return 2 * len(set(cells)) > len(cells) + 1 or len(cells) == 1


def titles(table: InputTable, columns: Sequence[int]) -> str:
    shown_titles = ", ".join(table.title(c).removeprefix("column ") for c in columns[:_LISTED])
    more = f" and {len(columns) - _LISTED:,} more" if len(columns) > _LISTED else ""
    return f"column{'' if len(columns) == 1 else 's'} {shown_titles}{more}"
