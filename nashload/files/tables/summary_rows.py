"""Rows of a table that are not data: units below the header, the header again, totals and averages."""

import math
import re
import statistics
from collections.abc import Callable

from nashload.files.tables.headings import RUN_TIMES, SIZES, is_unit
from nashload.files.tables.input_table import InputTable
from nashload.files.tables.notation import is_bare_number, is_number, plain_numbers
from nashload.game import NashloadError
from nashload.game.errors import shown

Statistic = Callable[[list[float]], float]

_SPELLINGS: dict[Statistic, str] = {
    sum: "total totals subtotal sum summe zwischensumme gesamtsumme gesamt gesamtergebnis totaal eindtotaal "
    "totale totalt summa suma somme razem celkem toplam yhteensä итого итог 合计 合計 总计 総計 합계 총합계",
    statistics.fmean: "average avg mean mittelwert durchschnitt moyenne promedio среднее 平均 평균",
    statistics.median: "median",
    min: "min minimum",
    max: "max maximum",
    len: "count",
    statistics.stdev: "std stdev stddev sd deviation",
}
_STATISTICS = {word: statistic for statistic, words in _SPELLINGS.items() for word in words.split()}
_FILLERS = {"of", "all", "jobs", "tasks", "time", "run", "dev", "standard", "weight", *RUN_TIMES, *SIZES}
_TELLING = (sum, statistics.fmean, statistics.median)
"""A task may be called "max" and be the largest, but it is hardly called "mean" and has just that weight."""

_MOST_ROWS = 10
_FIRST_COLUMNS = 8
"""A row with no name is searched this far for a label, since groups are named on the left."""

_HAND_MADE_ROWS = 10_000
"""A longer table comes from a program, and is searched for subtotals only under their most usual names."""

_ROUNDING = 0.005
"""A sheet shows its cells rounded, so the sum that it shows may be off by this share."""


def without_headings(table: InputTable, values: int) -> InputTable:
    """Leave out a row of units, and the headers of files that were joined end to end."""
    heading = table.header[values]
    if len(table) > 1 and _starts_with_units(table, values):
        table = table.without([0], "row", "of units")
    if heading and not is_number(heading):
        return table.without(table.rows_with(values, heading), "repeat", "of the header")
    return table


def without_summaries(table: InputTable, values: int, names: int | None, counts: int | None) -> InputTable:
    """Leave out the last or first rows if they are called totals or averages, and are just that."""
    has_nameless_rows = names is not None and bool(table.rows_with(names, ""))
    leftmost = range(min(len(table.header), _FIRST_COLUMNS) if has_nameless_rows else 1)
    labels = [c for c in dict.fromkeys([names, *leftmost]) if c is not None and c != values]
    if (
        len(table) < 2
        or all(map(table.is_plain, labels))
        or (counts is not None and set(table.cells(counts)) == {"1"})
    ):
        return table
    for at_end in (True, False):
        if rows := _summary_rows(table, values, labels, counts, at_end):
            table = table.without(
                rows,
                "row",
                "of totals"
                if len(rows) == 1 and _statistic(table, rows[0], labels) is sum
                else "of totals or averages",
            )
    for label in labels:
        _check_labelled_rows(table, values, label)
    if has_nameless_rows:
        _check_nameless_rows(table, values, labels[0])
    _check_last_row(table, values, labels[0])
    return table


def _statistic(table: InputTable, row: int, labels: list[int]) -> Statistic | None:
    """Return what a row claims to be, by a label such as "Grand total" or "Mean time:", or by having none."""
    for label in (table.cells(c)[row] for c in labels):
        words = re.sub(r"[():.*]", " ", label[:100].casefold()).split()
        # "Team A total" is a summary, and "max heap" is a task.
        plain = all(word in _STATISTICS or word in _FILLERS for word in words)
        for word in words[:1] + words[-1:]:
            if word in _STATISTICS and (plain or word in ("total", "subtotal", "average")):
                return _STATISTICS[word]
    names = table.cells(labels[0])
    return sum if row == len(table) - 1 > 1 and not names[row] and all(names[:row]) else None


def _summary_rows(
    table: InputTable, values: int, labels: list[int], counts: int | None, at_end: bool
) -> list[int]:
    """Return the longest run of rows at one end that are summaries of all the others."""
    claims: dict[int, Statistic] = {}
    for row in range(len(table))[:: -1 if at_end else 1][: min(_MOST_ROWS, len(table) - 1)]:
        if not (statistic := _statistic(table, row, labels)):
            break
        claims[row] = statistic
    columns = [_floats(table, c) for c in (values, counts) if c is not None] if claims else []
    while claims:
        data = [[x for row, x in enumerate(column) if row not in claims] for column in columns]
        holding = [
            statistic
            for row, statistic in claims.items()
            if any(_holds(statistic, rest, column[row]) for rest, column in zip(data, columns, strict=True))
            or (table.cells(labels[0])[row] and _is_incomplete(table, row, values, counts))
        ]
        if set(holding) & set(_TELLING) or len(holding) == len(claims) > 1:
            return sorted(claims)
        claims.popitem()
    return []


def _is_incomplete(table: InputTable, row: int, values: int, counts: int | None) -> bool:
    """Whether a row lacks what rows of data have: a value, a count, or a unit."""
    cells = table.cells(values)
    lacks_unit = (
        cells[row] != "0"
        and is_bare_number(cells[row])
        and not is_bare_number(cells[len(cells) // 2 - 1] or "0")
    )
    return lacks_unit or not table.cells(values if counts is None else counts)[row]


def _holds(statistic: Statistic, numbers: list[float], stated: float) -> bool:
    if not all(map(math.isfinite, numbers)) or (len(numbers) < 2 and statistic is not sum):
        return False
    rounded = statistic is not sum and statistic is not len and stated.is_integer()
    return math.isclose(statistic(numbers), stated, rel_tol=_ROUNDING, abs_tol=0.5 if rounded else 0)


def _floats(table: InputTable, column: int) -> list[float]:
    """Floats will do, as they only recognise a row. A bad cell is reported later, and gives NaN here."""
    try:
        filled = table.silent().with_column(column, [cell or "0" for cell in table.cells(column)])
        return list(map(float, plain_numbers(filled, column)))
    except ValueError:
        return [math.nan] * len(table)


def _check_labelled_rows(table: InputTable, values: int, label: int) -> None:
    """Refuse subtotals, which would count tasks twice, and mention a row that only has such a name."""
    cells = table.cells(label)
    text = "\n".join(cells).casefold()
    telling = [word for word, statistic in _STATISTICS.items() if statistic in _TELLING]
    words = [
        word for word in (telling if len(table) <= _HAND_MADE_ROWS else ("total", "sum")) if word in text
    ]
    rows = [
        row
        for row, cell in enumerate(cells if words else ())
        if any(word in cell.casefold() for word in words)
    ]
    rows = [row for row in rows if _statistic(table, row, [label]) in _TELLING]
    numbers = _floats(table, values) if rows else []
    for above, row in zip([-1, *rows], rows, strict=False):
        group = numbers[above + 1 : row]
        adds_up = (
            len(group) > 1 and _statistic(table, row, [label]) is sum and _holds(sum, group, numbers[row])
        )
        if adds_up or cells[row].casefold().startswith("subtotal"):
            raise NashloadError(f"{table.file.label}, {table.row(row)} is a subtotal: remove such rows")
    if rows:
        table.file.note(f"kept {table.row(rows[0])} as data, though it is called {shown(cells[rows[0]])}")


def _check_nameless_rows(table: InputTable, values: int, names: int) -> None:
    """One row with no name may equal the sum of those above it by chance. If all do, they are subtotals."""
    rows = [row for row, name in enumerate(table.cells(names)) if not name]
    numbers = _floats(table, values) if 1 < len(rows) <= len(table) // 2 else []
    groups = zip([-1, *rows], rows, strict=False)
    if numbers and all(_holds(sum, numbers[above + 1 : row], numbers[row]) for above, row in groups):
        raise NashloadError(
            f"{table.file.label}, {table.row(rows[0])} has no name and is the sum of the rows above it, like "
            "the other rows with no name: remove them if they are subtotals, and else name them"
        )


def _check_last_row(table: InputTable, values: int, label: int) -> None:
    """A total may go by a word that we do not know."""
    name = table.cells(label)[-1]
    if 3 < len(table) <= _HAND_MADE_ROWS and not is_number(name):
        *rest, last = _floats(table, values)
        if math.isclose(sum(rest), last):
            table.file.note(
                f"kept {table.row(len(rest))}, {shown(name)}, as data, though it is the sum of all other rows"
            )


def _starts_with_units(table: InputTable, values: int) -> bool:
    """A dash, which says "no unit", counts only in a row that has nothing else: "lint,-" lacks its weight."""
    cell = table.first_cell(values)
    if not is_unit(cell) and (cell not in ("-", "") or len(table.header) == 1 or table.row_word != "row"):
        return False
    row = [table.first_cell(c) for c in range(len(table.header))]
    if is_unit(cell):
        return not any(map(is_number, row))
    return any(row) and all(other in ("-", "") or is_unit(other) for other in row)
