"""A table of tasks."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from nashload.files.input_file import option
from nashload.files.tables import columns, headings
from nashload.files.tables.allowed import allowed_sets
from nashload.files.tables.entries import Layout, counted_by, counts_of, laid_out, names_of, with_rows
from nashload.files.tables.input_table import InputTable
from nashload.files.tables.notation import quantities
from nashload.files.tables.resources import Resources
from nashload.files.tables.start_end import note_day_numbers, start_and_end, with_elapsed
from nashload.files.tables.values import exact_vector, repeated, whole_numbers, zeros
from nashload.files.tables.weight_column import named_weights, weight_column
from nashload.game import NashloadError, Policy
from nashload.game.allowed_sets import AllowedSets
from nashload.game.arrays import Ints
from nashload.game.exact.limbs import to_limbs
from nashload.game.exact.numbers import counted
from nashload.game.exact.vector import ExactVector
from nashload.game.policies import POLICIES

PROCESSOR_SECONDS = "processor-seconds"

_MAX_PROCESSORS = 10**9


class Tasks(NamedTuple):
    """`allowed` is a function, because the names in that column mean nothing until the resources are read."""

    weights: ExactVector
    names: Sequence[str] | None
    unit: str | None
    policy: Policy | None
    allowed: Callable[[Resources], AllowedSets] | None = None


def tasks_of(table: InputTable) -> Tasks:
    table, column, timed = _with_weights(with_rows(table))
    table, layout = laid_out(table, column)
    source = table.title(column)
    multiplied = table.file.times_processors and not (timed and table.unit == PROCESSOR_SECONDS)
    if multiplied:
        processors = columns.processors_column(table)
        unknown = np.flatnonzero(whole_numbers(table, processors, _MAX_PROCESSORS) == 0)
        table = with_rows(table.without(unknown, "job", "with no known processors"))
        source += f" times {table.title(processors)}"
    texts, unit = quantities(table, column)
    unit = (table.unit if timed else None) or unit or headings.unit_of(table.header[column])
    if timed or table.run_time is not None or headings.is_duration(table.header[column]):
        table, texts = _without_idle_jobs(table, column, texts)
    weights = exact_vector(table, column, texts)
    if multiplied:
        weights = _products(weights, whole_numbers(table, processors, _MAX_PROCESSORS))
        unit = unit and f"processor-{unit}"
    counts = counts_of(table, layout)
    if counts.max() > 1:
        _refuse_totals(table, layout)
        weights = repeated(weights, np.repeat(np.arange(len(counts)), counts), table.file.label)
    table.file.note(f"{counted(len(weights), 'task')}, with weights from {source}{counted_by(table, layout)}")
    restrictions = columns.matching(table, headings.ALLOWED)
    if len(restrictions) > 1:
        raise NashloadError(f"{table.file.label} has several columns of allowed resources: keep one")
    allowed = partial(allowed_sets, table, restrictions[0], counts) if restrictions else None
    return Tasks(weights, names_of(table, layout, counts), unit, policy_of(table), allowed)


def policy_of(table: InputTable) -> Policy | None:
    """Return the policy that every row of a column "policy" names, as in an exported table."""
    for column in columns.matching(table, ["policy"]):
        names = {name.replace("-", "_") for name in set(table.cells(column))}
        if len(names) == 1 and (policy := POLICIES.get(names.pop())):
            if table.file.policy is None:
                table.file.note(f"took the policy {policy.name} from {table.title(column)}")
            return policy
        table.file.note(f"did not use {table.title(column)}, which does not name one built-in policy")
    return None


def _with_weights(table: InputTable) -> tuple[InputTable, int, bool]:
    """Choose the column, which may be made from a start and an end. Say whether it is the run time."""
    elapsed, moments = None, start_and_end(table) if table.run_time is None else None
    if moments and (table.file.column is not None or not named_weights(table)):
        elapsed, table = len(table.header), with_elapsed(table, *moments)
    column = weight_column(table, elapsed)
    if moments and column == elapsed:
        note_day_numbers(table, moments[0])
    return table, column, column in (elapsed, table.run_time)


def _without_idle_jobs(table: InputTable, column: int, texts: list[str]) -> tuple[InputTable, list[str]]:
    """A job that never ran is no task. A weight of zero in any other kind of column is an error."""
    if not (idle := zeros(texts)):
        return table, texts
    what = "run time" if table.run_time in (None, column) else table.header[column]
    noun, aside = ("test", ", from the game but not from the shards") if table.lists_tests else ("job", "")
    table = table.without(idle, noun, f"whose {what} is unknown or zero{aside}")
    return with_rows(table), np.delete(np.array(texts, dtype=object), idle).tolist()


def _products(weights: ExactVector, factors: Ints) -> ExactVector:
    if weights.narrow and int(weights.ints.max()) * int(factors.max()) < 2**63:
        return ExactVector(weights.ints * factors, weights.unit)
    return ExactVector(
        to_limbs((weights.ints.astype(object) * factors.astype(object)).tolist()), weights.unit
    )


def _refuse_totals(table: InputTable, layout: Layout) -> None:
    said = set(headings.all_words(table.header[layout.values]))
    if table.file.column is None and said & {
        "total",
        "sum",
        "cumulative",
        "aggregate",
        "combined",
        "overall",
    }:
        raise NashloadError(
            f"{table.file.label}: {table.title(layout.values)} may hold a total for each task, or for all "
            f"the tasks that its row counts. If it is for each, name it with {option('weight_column')}; "
            "if not, add a column 'weight' that divides it by the count"
        )
