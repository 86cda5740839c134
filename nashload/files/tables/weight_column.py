"""Which column holds the weights."""

from itertools import pairwise

from nashload.files.input_file import ChoiceNeeded, option
from nashload.files.tables import headings
from nashload.files.tables.columns import (
    asked_for,
    called,
    choices,
    is_numeric,
    is_something_else,
    matching,
    spoken_for,
    titles,
)
from nashload.files.tables.input_table import InputTable
from nashload.files.tables.notation import is_number
from nashload.game import NashloadError


def weight_column(table: InputTable, elapsed: int | None = None) -> int:
    """Take the column asked for, the one with a usual name, or the only numeric one that is no id.

    `elapsed` is a column that was made from a start and an end.
    """
    if table.file.column is not None:
        return asked_for(table, table.file.column, "weight_column")
    if table.run_time is not None:
        return table.run_time
    candidates = named_weights(table) or _unnamed_weights(table)
    candidates = [c for c in candidates if c not in called(table, table.file.estimate_column)] or candidates
    plausible = [c for c in candidates if c == elapsed or not is_something_else(table, c)]
    if elapsed is not None and not named_weights(table):
        candidates = plausible = sorted({*plausible, elapsed})
    if len(candidates) == len(plausible) == 1:
        return candidates[0]
    label, choose, every = table.file.label, option("weight_column"), range(len(table.header))
    if plausible:
        message = (
            f"{label}: the weights may be in {titles(table, candidates)}. Choose one with {choose}, or, "
            f"if these are each task's times on several resources, give the file as {option('times')}"
        )
    elif candidates:
        message = (
            f"{label} has no column of weights: going by the heading, the numbers in "
            f"{titles(table, candidates)} are something else. Add a column of run times or sizes, "
            f"or take one anyway with {choose}"
        )
    elif matching(table, ["delay", "speed"]):
        raise NashloadError(
            f"{label} has delays or speeds but no weights: the tasks come first, then the resources"
        )
    else:
        message = (
            f"{label} has no column of weights among {titles(table, every)}. "
            f"Call one 'weight', or name it with {choose}"
        )
    raise ChoiceNeeded(message, weight_column=choices(table, candidates or every))


def named_weights(table: InputTable) -> list[int]:
    """Return the columns with the most usual of the names that weights go by."""
    fit = {c for c in range(len(table.header)) if not is_something_else(table, c)} - set(spoken_for(table))

    def fitting(names: list[str]) -> list[int]:
        return [c for c in matching(table, names) if c in fit]

    if exact := fitting(["weight"]):
        return exact
    usual = ["weight", *headings.RUN_TIMES, *headings.SIZES]
    named = fitting(usual)
    # A cell such as "4K" or "n/a" is a fault to report, but a "size" may well be S, M or L.
    if numeric := [c for c in named if any(cell[0].isdigit() or is_number(cell) for cell in table.sample(c))]:
        return numeric
    if timed := fitting(headings.RUN_TIMES):
        return timed
    times = [c for c in fitting(["time"]) if is_numeric(table, c) and not _says_when(table.sample(c))]
    compound = [c for c in fit if headings.ends_with(table.header[c], usual) and is_numeric(table, c)]
    return sorted({*times, *compound}) or ([] if _unnamed_weights(table) else named)


def _unnamed_weights(table: InputTable) -> list[int]:
    taken = [*headings.COUNTS["tasks"], *headings.ALLOWED, "delay", "speed"]
    taken += headings.PROCESSORS if table.file.times_processors else []
    others = spoken_for(table)
    free = [
        c
        for c, name in enumerate(table.header)
        if not headings.is_id(name) and not headings.is_one_of(name, taken) and c not in others
    ]
    numeric = [c for c in free if is_numeric(table, c)]
    unnumbered = [c for c in numeric if not _is_row_number(table, c)]
    if any(table.header) and len(table.header) > 1:  # pandas writes its index with no heading
        numeric = [c for c in numeric if table.header[c] or c in unnumbered]
    return unnumbered or numeric or (free if len(table.header) == 1 else [])


def _is_row_number(table: InputTable, column: int) -> bool:
    """A column with a name needs more rows than one without before 1, 2, 3 is no chance."""
    cells = table.sample(column)
    return len(cells) >= (5 if table.header[column] else 2) and _counts_up(cells)


def _counts_up(cells: list[str]) -> bool:
    return any(cells == [str(i + first) for i in range(len(cells))] for first in (0, 1))


def _says_when(cells: list[str]) -> bool:
    """Whether a column "time" looks like steps, times of day or timestamps, and not like how long."""
    stamps = all(":" in cell or len(cell.partition(".")[0]) >= 10 for cell in cells)
    return _counts_up(cells) or (stamps and all(earlier <= later for earlier, later in pairwise(cells)))
