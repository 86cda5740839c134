"""What a game remembers of the input that it was read from. None of it changes what a task pays."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from nashload.game.arrays import Ints
from nashload.game.errors import NashloadError, shown
from nashload.game.exact.vector import ExactVector


class ArrivalSpan(NamedTuple):
    """The time from the first arrival to the last, and its unit if the input gives one.

    The length is above 0, or None if the input has arrival times that cannot be read as they are.
    """

    length: Fraction | None
    unit: str | None


@dataclass(frozen=True, eq=False)
class OtherColumns:
    """What the input says beside the weights. A reader's subclass looks it up when it is first asked for.

    This class stands for columns that are gone, as in a saved or pickled game, and keeps only two facts.
    """

    _arrival_span: ArrivalSpan | None = None
    _parallel_share: float | None = None

    def arrival_span(self) -> ArrivalSpan | None:
        """Return over what time the tasks arrived; None if the input does not say, or all came at once."""
        return self._arrival_span

    def parallel_share(self) -> float | None:
        """Return the share of the jobs that used several processors; None if the input does not say."""
        return self._parallel_share

    def cells(self, column: str | int) -> list[str]:
        """Return each task's cell in a column, which is given by its name or its number from 1."""
        raise NashloadError(f"this game no longer has its input's column {shown(column)}: read it again")

    def estimates(self, column: str | int | None = None) -> ExactVector | None:
        """Return a positive estimate of each weight, from a column or else from any requested times."""
        if column is not None:
            self.cells(column)
        return None

    def __reduce__(self) -> tuple[Any, ...]:
        return OtherColumns, (self.arrival_span(), self.parallel_share())

    def __deepcopy__(self, memo: object) -> "OtherColumns":
        return self


@dataclass(frozen=True, eq=False, kw_only=True)
class Provenance:
    """Where each task of a game came from, and what its reader assumed.

    Attributes
    ----------
    rows
        Each task's position among the input's rows of data, from 0, which is the index that pandas would
        give it. A row that was left out is missing, and one with a count is repeated.
    index
        The whole index of the input, if that was a DataFrame.
    has_integer_ids
        Whether the tasks' names are integers in the input.
    latency_unit
        The unit of latencies and arrivals. It is "seconds" also for weights in processor-seconds.
    speed_note
        A sentence on how the speeds were taken, to stand beside any latency. It is None if all speeds are 1.
    """

    rows: Ints
    index: Any = None
    has_integer_ids: bool = False
    latency_unit: str | None = None
    speed_note: str | None = None
    columns: OtherColumns = field(default_factory=OtherColumns)
