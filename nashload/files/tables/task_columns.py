"""What a table says of its tasks beside their weights: arrivals, estimates, processors and any column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from nashload.files.input_file import option
from nashload.files.tables import columns, headings
from nashload.files.tables.arrivals import arrival_column, arrivals_in, rows_without_arrival
from nashload.files.tables.entries import as_names
from nashload.files.tables.input_table import InputTable
from nashload.files.tables.moments import UNKNOWN
from nashload.files.tables.notation import quantities
from nashload.files.tables.units import ratio_of_units
from nashload.files.tables.values import from_zero, products, scaled, whole_numbers
from nashload.game import NashloadError
from nashload.game.arrays import Ints
from nashload.game.exact.numbers import counted
from nashload.game.exact.vector import ExactVector
from nashload.game.provenance import ArrivalSpan, OtherColumns, Provenance

MAX_PROCESSORS = 10**9

_NO_ESTIMATE = (*UNKNOWN, "-1", "-1.0", "unlimited", "partition_limit", "invalid")
_ANY_REQUESTED = ("requested", "requestedtime")
_NO_INTEGER = re.compile(r"\n(?!(?:0|-?[1-9]\d{0,18})\n|\Z)", re.ASCII)


@dataclass(frozen=True, eq=False, kw_only=True)
class TaskColumns(OtherColumns):
    """A table, of which each row stands for as many tasks as `counts` says.

    Attributes
    ----------
    weights, unit
        The column of weights, or None in a table of times, and its unit before any multiplication.
    are_durations, from_moments
        Whether the weights are run times, and whether they are an end minus a start.
    processors
        What each row's run time was multiplied by, if anything.
    """

    table: InputTable
    counts: Ints
    weights: int | None = None
    unit: str | None = None
    are_durations: bool = True
    from_moments: bool = False
    processors: Ints | None = None

    @cached_property
    def row_of(self) -> Ints:
        """Each task's row of the table."""
        return np.repeat(np.arange(len(self.counts)), self.counts)

    def provenance(self, names: Sequence[str] | None, name_column: int | None) -> Provenance:
        table = self.table
        return Provenance(
            rows=self.row_of if table.positions is None else table.positions[self.row_of],
            index=table.index,
            has_integer_ids=names is not None and name_column not in table.texts and are_integers(names),
            latency_unit=self.unit,
            columns=self,
        )

    def cells(self, column: str | int) -> list[str]:
        cells = as_names(self.table, self.table.cells(columns.asked_for(self.table, str(column))))
        return [cells[row] for row in self.row_of.tolist()]

    def arrival_span(self) -> ArrivalSpan | None:
        return self._span

    @cached_property
    def _span(self) -> ArrivalSpan | None:
        """A few rows without a time do not hide that the others arrived one by one."""
        table, column = self.table.silent(), None
        try:
            if (column := arrival_column(table, self.weights)) is None:
                return None
            table = table.without(rows_without_arrival(table, column), "job", "with no arrival")
            if not len(table):
                return None
            times, unit, unix_unit, may_be_days = arrivals_in(table, column)
        except NashloadError:
            # Under such a heading as "submitted", a column may also hold the names of users.
            has_times = column is None or any(re.search(r"\d[:/.-]\d", cell) for cell in table.sample(column))
            return ArrivalSpan(None, None) if has_times else None
        first, last = times.at(times.order[[0, -1]])
        length, unit = (last - first) * times.unit, unit or unix_unit
        factor = ratio_of_units(None if may_be_days else unit or self.unit, "seconds")
        return ArrivalSpan(length * (factor or 1), "seconds" if factor else None) if length else None

    def parallel_share(self) -> float | None:
        try:
            used = whole_numbers(self.table.silent(), columns.processors_column(self.table), MAX_PROCESSORS)
        except NashloadError:
            return None
        known = self.counts[used > 0].sum()
        return float(self.counts[used > 1].sum() / known) if known else None

    def estimates(self, column: str | int | None = None) -> ExactVector | None:
        table, asked = self.table, None if column is None else str(column)
        requested = columns.first_called(table, headings.REQUESTED)
        if asked is None:
            try:
                return (
                    None if requested in (None, self.weights) else self._estimates(table.silent(), requested)
                )
            except NashloadError:
                return None
        if requested is None or columns.called(table, asked) or headings.key(asked) not in _ANY_REQUESTED:
            requested = columns.asked_for(table, asked, "estimate_column")
        return self._estimates(table, requested)

    def _estimates(self, table: InputTable, column: int) -> ExactVector:
        """A job that requested no time counts with the longest, as under a queue's default limit."""
        if self.weights is None:
            raise NashloadError(f"{table.file.label} has times, and estimates can stand only for weights")
        table = table.with_column(
            column, ["0" if c.lower() in _NO_ESTIMATE else c for c in table.cells(column)]
        )
        texts, unit = quantities(table, column)
        vector = from_zero(table, column, texts)
        missing = vector.approx == 0
        if missing.all():
            raise NashloadError(f"{table.file.label} has no estimates in {table.title(column)}")
        if missing.any():
            vector = vector.take(np.where(missing, vector.order[-1], np.arange(len(vector))))
            table.file.note(f"gave the longest estimate to {counted(int(missing.sum()), 'job')} with none")
        vector = scaled(vector, self._to_unit_of_weights(table, column, unit))
        table.file.note(f"took the estimates from {table.title(column)}")
        return (vector if self.processors is None else products(vector, self.processors)).take(self.row_of)

    def _to_unit_of_weights(self, table: InputTable, column: int, unit: str | None) -> Fraction:
        heading = table.header[column]
        in_minutes = headings.key(heading) == "timelimitraw"  # as Slurm gives it
        unit = unit or ("minutes" if in_minutes else headings.unit_of(heading) or table.time_unit)
        if unit is None or self.unit is None or unit == self.unit:
            if unit != self.unit:
                table.file.note(f"took the weights and the estimates both to be in {unit or self.unit}")
            return Fraction(1)
        if (factor := ratio_of_units(unit, self.unit)) is None:
            raise NashloadError(
                f"{table.file.label}: {table.title(column)} is in {unit}, so it cannot estimate weights in "
                f"{self.unit}: see {option('estimate_column')}"
            )
        return factor


def are_integers(names: Sequence[str]) -> bool:
    """Whether names are integers of 64 bits, written in the one way that gives them back."""
    if _NO_INTEGER.match(f"\n{names[0]}\n"):
        return False
    text = "\n".join(["", *names, ""])
    if _NO_INTEGER.search(text) or text.count("\n") != len(names) + 1:
        return False
    return max(map(len, names)) < 19 or all(abs(int(name)) < 2**63 for name in names)
