"""A table of tasks."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from nashload.files.input_file import ChoiceNeeded, option
from nashload.files.tables import columns, headings
from nashload.files.tables.allowed import allowed_sets
from nashload.files.tables.entries import ColumnLayout, counted_by, counts_of, laid_out, names_of, with_rows
from nashload.files.tables.input_table import InputTable
from nashload.files.tables.notation import plain_decimals, quantities
from nashload.files.tables.resources import Resources
from nashload.files.tables.start_end import check_run_times, may_be_day_numbers, start_and_end, with_elapsed
from nashload.files.tables.task_columns import MAX_PROCESSORS, TaskColumns
from nashload.files.tables.units import ratio_of_units
from nashload.files.tables.values import (
    exact_vector,
    products,
    repeated,
    whole_numbers,
    zeros,
)
from nashload.files.tables.weight_column import named_weights, weight_column
from nashload.game import NashloadError, Policy
from nashload.game.allowed_sets import AllowedSets
from nashload.game.exact.numbers import counted
from nashload.game.exact.vector import ExactVector
from nashload.game.policies import POLICIES, POLICY_ALIASES
from nashload.game.provenance import Provenance

PROCESSOR_SECONDS = "processor-seconds"


class Tasks(NamedTuple):
    """`allowed` is a function, because the names in that column mean nothing until the resources are read."""

    weights: ExactVector
    names: Sequence[str] | None
    unit: str | None
    policy: Policy | None
    provenance: Provenance
    are_durations: bool
    allowed: Callable[[Resources], AllowedSets] | None = None


def tasks_of(table: InputTable) -> Tasks:
    table, column, from_moments = _with_weights(with_rows(table))
    timed = from_moments or column == table.run_time
    table, layout = laid_out(table, column)
    source, processors = table.title(column), None
    if table.file.times_processors and not (timed and table.unit == PROCESSOR_SECONDS):
        processors = columns.processors_column(table)
        unknown = np.flatnonzero(whole_numbers(table, processors, MAX_PROCESSORS) == 0)
        table = with_rows(table.without(unknown, "job", "with no known processors"))
        source += f" times {table.title(processors)}"
    are_durations = timed or headings.is_duration(table.header[column])
    table, weights, unit = _weights(table, column, are_durations or table.run_time is not None)
    unit = (table.unit if timed else None) or unit or headings.unit_of(table.header[column])
    factors = None if processors is None else whole_numbers(table, processors, MAX_PROCESSORS)
    counts = counts_of(table, layout)
    other_columns = TaskColumns(
        table=replace(table),  # The copy does not hold on to the cells that were fetched.
        counts=counts,
        weights=column,
        unit=unit,
        are_durations=are_durations or ratio_of_units(unit, "seconds") is not None,
        from_moments=from_moments,
        processors=factors,
    )
    if factors is not None:
        weights, unit = products(weights, factors), unit and f"processor-{unit}"
    if counts.max() > 1:
        _refuse_totals(table, layout)
        weights = repeated(weights, other_columns.row_of, table.file.label)
    table.file.note(f"{counted(len(weights), 'task')}, with weights from {source}{counted_by(table, layout)}")
    restrictions = columns.matching(table, headings.ALLOWED)
    if len(restrictions) > 1:
        raise NashloadError(f"{table.file.label} has several columns of allowed resources: keep one")
    allowed = partial(allowed_sets, table, restrictions[0], counts) if restrictions else None
    names = names_of(table, layout, counts)
    provenance = other_columns.provenance(names, layout.names)
    return Tasks(weights, names, unit, policy_of(table), provenance, other_columns.are_durations, allowed)


def policy_of(table: InputTable) -> Policy | None:
    """Return the policy that every row of a column "policy" names, as in an exported table."""
    for column in columns.matching(table, ["policy"]):
        names = {name.replace("-", "_") for name in set(table.cells(column))}
        if len(names) == 1 and (policy := (POLICIES | POLICY_ALIASES).get(names.pop())):
            if table.file.policy is None:
                table.file.note(f"took the policy {policy.name} from {table.title(column)}")
            return policy
        table.file.note(f"did not use {table.title(column)}, which does not name one built-in policy")
    return None


def _with_weights(table: InputTable) -> tuple[InputTable, int, bool]:
    """Choose the column, and say whether it was made from a start and an end."""
    if table.run_time is not None or not (moments := start_and_end(table)):
        return table, weight_column(table), False
    if table.file.column is None and named_weights(table):
        column = weight_column(table)
        if headings.is_duration(table.header[column]):
            check_run_times(table, column, *moments)
        return table, column, False
    elapsed, table = len(table.header), with_elapsed(table, *moments)
    column = weight_column(table, elapsed)
    if column == elapsed and table.unit is None and may_be_day_numbers(table, moments[0]):
        starts = table.title(moments[0])
        table.file.note(
            f"if {starts} holds a spreadsheet's day numbers, as it seems, the weights are in days"
        )
    return table, column, column == elapsed


def _weights(table: InputTable, column: int, may_be_idle: bool) -> tuple[InputTable, ExactVector, str | None]:
    """Return the rows that are tasks, their weights, and the unit if the cells name one.

    A job that never ran is no task. A weight of zero in any other kind of column is an error.
    """
    if (plain := plain_decimals(table, column)) and (may_be_idle or not plain.zeros):
        return _without_idle_jobs(table, column, plain.zeros), plain.positives, None
    texts, unit = quantities(table, column)
    if may_be_idle and (idle := zeros(texts)):
        table, texts = (
            _without_idle_jobs(table, column, idle),
            np.delete(np.array(texts, object), idle).tolist(),
        )
    return table, exact_vector(table, column, texts), unit


def _without_idle_jobs(table: InputTable, column: int, idle: list[int]) -> InputTable:
    what = "run time" if table.run_time in (None, column) else table.header[column]
    return with_rows(table.without(idle, "job", f"whose {what} is unknown or zero"))


def _refuse_totals(table: InputTable, layout: ColumnLayout) -> None:
    said = set(headings.all_words(table.header[layout.values]))
    if table.file.column is None and said & {
        "total",
        "sum",
        "cumulative",
        "aggregate",
        "combined",
        "overall",
    }:
        raise ChoiceNeeded(
            f"{table.file.label}: {table.title(layout.values)} may hold a total for each task, or for all "
            f"the tasks that its row counts. If it is for each, name it with {option('weight_column')}; "
            "if not, add a column 'weight' that divides it by the count",
            weight_column=columns.choices(table, [layout.values]),
        )
