"""A table of times, with a row for each task and a column for each resource: an unrelated game."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nashload.files.limits import MAX_CELLS, check_limit
from nashload.files.tables import columns, headings
from nashload.files.tables.entries import (
    ColumnLayout,
    as_names,
    counted_by,
    counts_of,
    data_rows,
    names_of,
    with_rows,
)
from nashload.files.tables.header import CANNOT_RUN
from nashload.files.tables.input_table import InputTable
from nashload.files.tables.notation import is_number, plain_numbers, quantities
from nashload.files.tables.summary_rows import without_headings
from nashload.files.tables.task_columns import TaskColumns
from nashload.files.tables.tasks import policy_of
from nashload.files.tables.units import unit_named
from nashload.files.tables.values import exact_vector, repeated, time_matrix
from nashload.game import Game, NashloadError
from nashload.game.arrays import Ints
from nashload.game.exact.numbers import counted
from nashload.game.game import with_provenance
from nashload.game.policies import SHARING

_NAMED = 8  # A note names so many resources, and the user then sees a column that is none.
_BRACKETED = re.compile(r"(.*?) *[(\[](\w+)[)\]]")


@dataclass(frozen=True, kw_only=True)
class _StackedColumns(InputTable):
    """Cells of several columns as one, so that they share a decimal mark and a unit."""

    whole: InputTable
    row_of: Ints
    column_of: Ints

    def place(self, index: int, column: int) -> str:
        return self.whole.place(self.row_of[index], self.column_of[index])


def has_time_headings(table: InputTable) -> bool:
    """Whether the table says by itself that it holds times, as one that we export does."""
    return bool(_headed(table))


def unrelated_game(table: InputTable) -> tuple[Game, bool]:
    """Beside the times, a table may have the columns name, weight, count and policy.

    Returns the game, and whether the table states its policy.
    """
    file = table.file
    names, resources = _name_and_time_columns(with_rows(table))
    layout = ColumnLayout(resources[0], names, _called(table, "count"))
    table = data_rows(with_rows(without_headings(table, resources[0])), layout)
    counts = counts_of(table, layout)
    check_limit(file.label, int(counts.sum()) * len(resources), MAX_CELLS, "times")
    stacked, usable = _stacked(table, resources)
    texts, unit = quantities(stacked, 0)
    rows = np.repeat(np.arange(len(table)), counts)
    positions = (np.cumsum(usable) - 1).reshape(usable.shape)[rows][usable[rows]]
    times = time_matrix(repeated(exact_vector(stacked, 0, texts), positions, file.label), usable[rows])
    weights = _called(table, "weight")
    resource_names, stated_unit = _resource_names(table, resources)
    source = counted_by(table, layout) + (
        "" if weights is None else f" and weights from {table.title(weights)}"
    )
    times_on = counted(len(resources), "resource")
    if resource_names:
        times_on += f" ({', '.join(resource_names[:_NAMED])}{', ...' * (len(resources) > _NAMED)})"
    file.note(f"{counted(len(rows), 'task')}, with times on {times_on}{source}")
    policy = policy_of(table)
    task_names = names_of(table, layout, counts)
    game = Game.unrelated(
        times,
        None if weights is None else exact_vector(table, weights, plain_numbers(table, weights)).take(rows),
        file.policy or policy or SHARING,
        task_names=task_names,
        resource_names=resource_names,
        notes=dict.fromkeys(file.notes),
        weight_unit=unit or stated_unit,
    )
    other_columns = TaskColumns(table=table, counts=counts, unit=game.weight_unit)
    return with_provenance(game, other_columns.provenance(task_names, names)), policy is not None


def _headed(table: InputTable) -> list[int]:
    return [c for c, name in enumerate(table.header) if name.startswith(headings.TIME_ON)]


def _called(table: InputTable, name: str) -> int | None:
    return next(iter(columns.matching(table, [name])), None)


def _name_and_time_columns(table: InputTable) -> tuple[int | None, list[int]]:
    label, header = table.file.label, table.header
    if columns.matching(table, headings.ALLOWED):
        raise NashloadError(
            f"{label} has times and allowed resources: leave a time empty where a task cannot run"
        )
    labels = [c for c, name in enumerate(header) if headings.is_task_label(name)]
    others = [*labels, *columns.matching(table, ["weight", "count", "policy"]), *columns.spoken_for(table)]
    # A column with no heading beside others that have one is pandas' index, or is past the table's edge.
    free = [c for c, name in enumerate(header) if c not in others and (name or not any(header))]
    textual = [c for c in dict.fromkeys([0, *free]) if c not in others and _holds_names(table, c)]
    names = next((c for c in labels if not columns.is_numeric(table, c)), [*textual, *labels, None][0])
    resources = _headed(table) or [c for c in free if c not in textual]
    if unused := [c for c in textual if c != names and c not in resources]:
        table.file.note(f"did not use the texts in {', '.join(map(table.title, unused[:10]))}")
    for column in (c for c in range(1, len(header)) if any(header) and not header[c] and table.sample(c)):
        raise NashloadError(f"{label}: {table.title(column)} has no heading, so its resource has no name")
    for column in (c for c in resources if headings.is_no_resource(header[c])):
        raise NashloadError(
            f"{label}: going by its heading, {table.title(column)} is no resource. Remove it, or head each "
            f"column of times '{headings.TIME_ON}NAME'"
        )
    if not resources:
        raise NashloadError(f"{label} has no times: give a column for each resource, with its name on top")
    return names, resources


def _holds_names(table: InputTable, column: int) -> bool:
    cells = [cell for cell in table.sample(column) if cell.lower() not in CANNOT_RUN]
    # One number makes it a resource, whose bad cells are then reported, unless it is the first column.
    return (2 if column == 0 else len(cells)) * sum(map(is_number, cells)) < len(cells)


def _stacked(table: InputTable, resources: list[int]) -> tuple[InputTable, NDArray[np.bool_]]:
    """Return the cells that hold a time, row by row, and where in the table they are."""
    cells = np.array([table.cells(c) for c in resources], dtype=object).T
    usable = np.array([[cell.lower() not in CANNOT_RUN for cell in table.cells(c)] for c in resources]).T
    for row in np.flatnonzero(~usable.any(axis=1)).tolist():
        raise NashloadError(
            f"{table.file.label}, {table.row(row)} has no time, so its task has nowhere to run"
        )
    row_of, position = np.nonzero(usable)
    stacked = _StackedColumns(
        file=table.file,
        header=["times"],
        fetch=lambda _: cells[usable].tolist(),
        rows=table.rows[row_of],
        row_word=table.row_word,
        typed=frozenset([0] if table.typed.issuperset(resources) else []),
        separator=table.separator,
        whole=table,
        row_of=row_of,
        column_of=np.array(resources)[position],
    )
    return stacked, usable


def _resource_names(table: InputTable, resources: list[int]) -> tuple[list[str] | None, str | None]:
    """Return the names, which the numbers 0, 1, 2 are not, and the unit of headings such as "gpu (ms)"."""
    titles = as_names(table, [table.header[c] for c in resources])
    names, units = [title.removeprefix(headings.TIME_ON) for title in titles], set()
    for position, name in enumerate(names):
        if (
            (match := _BRACKETED.fullmatch(name[:200]))
            and (unit := unit_named(match[2]))
            and unit.base == "seconds"
        ):
            names[position] = match[1]
            units.add(unit.name)
    if len(units) > 1:
        raise NashloadError(f"{table.file.label} has times in {' and in '.join(sorted(units))}: use one unit")
    numbered = not any(names) or names == list(map(str, range(len(names))))
    return None if numbered else names, min(units, default=None)
