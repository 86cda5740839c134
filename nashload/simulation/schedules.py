"""Schedules: who takes the next turn. A round has at most as many turns as there are tasks."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nashload.game.definition import GameDefinition
from nashload.game.errors import NashloadError, one_of, shown
from nashload.game.exact.numbers import exact_text, positive
from nashload.solver.best_response.layout import heaviest_first

SCHEDULES = (
    "round_robin",
    "random",
    "uniform",
    "heaviest_first",
    "lightest_first",
    "longest_waiting",
    "most_loaded",
    "largest_gain",
    "concurrent",
)
QUEUED = ("most_loaded", "largest_gain")
"""Schedules that pick each turn by the loads of that moment, among the tasks that have not had one."""


class _DefaultName(str):
    """A name that the user did not give."""


DEFAULT_SCHEDULE: str = _DefaultName("round_robin")
"""The default in a signature. Unlike the same name given, it gives way to any simultaneous rule."""


def is_given(schedule: object) -> bool:
    return not (schedule is None or isinstance(schedule, _DefaultName))


@dataclass(frozen=True)
class Schedule:
    """A schedule's name and, for concurrent rounds, the fixed chance that a task makes the move it wishes."""

    name: str
    damping: Fraction | None = None

    @classmethod
    def of(cls, given: Any) -> "Schedule":
        """Read a name such as "random" or "concurrent:0.25"."""
        name, colon, parameter = given.partition(":") if isinstance(given, str) else (given, "", "")
        name = one_of("schedule", name if given is not None else DEFAULT_SCHEDULE, SCHEDULES)
        if not colon:
            return cls(name)
        if name != "concurrent":
            raise NashloadError(f"the schedule {name!r} takes no parameter")
        damping = positive(parameter, "the damping probability")
        if damping > 1:
            raise NashloadError(f"the damping probability must be at most 1, not {shown(parameter)}")
        return cls(name, damping)

    @property
    def concurrent(self) -> bool:
        return self.name == "concurrent"

    @property
    def deterministic(self) -> bool:
        """Whether the turns owe nothing to chance."""
        return self.damping == 1 if self.concurrent else self.name not in ("random", "uniform")

    @property
    def reaches_everyone(self) -> bool:
        """Whether each task that could gain has a turn in every round."""
        return self.name != "uniform"

    def first_order(self, game: GameDefinition) -> NDArray[np.signedinteger]:
        """Return the tasks in the order in which they first line up; equal weights go by index."""
        if self.name == "heaviest_first":
            return heaviest_first(game.weight_vector)
        if self.name == "lightest_first" or self.name in QUEUED:
            return game.weight_vector.order
        return np.arange(game.n_tasks, dtype=np.int32)

    def __str__(self) -> str:
        return self.name if self.damping is None else f"{self.name}:{exact_text(self.damping)}"
