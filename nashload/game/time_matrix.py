"""The times of an unrelated game: one for each task on each resource that it can use."""

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nashload.game.arrays import MAX_TASKS, flat, listed
from nashload.game.errors import NashloadError
from nashload.game.exact.numbers import positive
from nashload.game.exact.vector import ExactVector


@dataclass(frozen=True, eq=False)
class TimeMatrix:
    """Task i takes ``entries[i * n_resources + r]`` on resource r, if ``usable[i, r]``.

    An `ExactVector` holds positive numbers only, so an entry that is not usable repeats the first that is.
    """

    entries: ExactVector
    usable: NDArray[np.bool_]

    @classmethod
    def of(cls, given: Any) -> "TimeMatrix":
        """Read a user's rows, array or DataFrame. None, NaN and infinity mean that a task cannot run."""
        if isinstance(given, TimeMatrix):
            return given
        table = _table(given)
        if table.dtype.kind in "iuf":
            usable = ~(np.isnan(table) | (table == np.inf))
        else:
            usable = ~np.vectorize(cannot_run, otypes=[bool])(table)
        if not usable.any(axis=1).all():
            raise NashloadError(f"task {usable.any(axis=1).argmin()} has nowhere to run: it has no time")
        try:
            times = ExactVector.of(
                table[usable].tolist() if table.dtype == object else table[usable], "times"
            )
        except NashloadError:  # Find the entry again, so that the message can give its row and column.
            for task, resource in np.argwhere(usable).tolist():
                positive(table[task, resource], f"times[{task}][{resource}]")
            raise
        return cls(times.take((np.cumsum(usable) - 1) * usable.ravel()), usable)

    def at(self, tasks: Any, resources: Any) -> ExactVector:
        """Return the time of each of the tasks on the resource that stands beside it."""
        return self.entries.take(np.ravel(tasks * self.usable.shape[1] + resources))

    def same_as(self, other: "TimeMatrix") -> bool:
        cells = np.flatnonzero(self.usable)
        return np.array_equal(self.usable, other.usable) and self.entries.take(cells).same_as(
            other.entries.take(cells)
        )


def _table(given: Any) -> NDArray[Any]:
    if hasattr(given, "dtypes") and hasattr(given, "columns"):
        # One array for all columns of a DataFrame would round large integers that stand beside floats.
        given = given.to_numpy() if given.dtypes.nunique() == 1 else given.astype(object).to_numpy()
    if np.ma.isMaskedArray(given):
        given = given.tolist()
    if isinstance(given, np.ndarray) and given.ndim == 2 and given.size:
        if given.size > MAX_TASKS:
            raise NashloadError(f"times has more entries than the limit of {MAX_TASKS:,}")
        return np.asarray(given)
    rows = [flat(row, f"times[{task}]") for task, row in enumerate(listed(given, "times"))]
    if not rows or not len(rows[0]):
        raise NashloadError("times is empty: a game needs at least one task and one resource")
    for task, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise NashloadError(
                f"times[{task}] has {len(row):,} entries, and times[0] has {len(rows[0]):,}: "
                "give one for each resource, with None where the task cannot run"
            )
    return np.array(rows, dtype=None if len({row.dtype for row in rows}) == 1 else object)


def cannot_run(value: Any) -> bool:
    if isinstance(value, Decimal):
        return value.is_nan() or value == math.inf
    if isinstance(value, float | np.floating):
        return math.isnan(value) or value == math.inf
    return (
        value is None or type(value).__name__ == "NAType"
    )  # pandas' missing value, without importing pandas
