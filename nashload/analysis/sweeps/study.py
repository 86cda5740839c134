"""What a sweep does with its games or workloads. Both share the grid, the workers and the folder."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, NamedTuple

from nashload.game import Game
from nashload.game.online.workload import Workload
from nashload.simulation.schedules import DEFAULT_SCHEDULE
from nashload.solver import Solution

Row = tuple[Any, ...]

GAME_SETTINGS: dict[str, Any] = {
    "start": "random",
    "schedule": DEFAULT_SCHEDULE,
    "rule": "best",
    "max_rounds": None,
    "neighbours": None,
}
WORKLOAD_SETTINGS: dict[str, Any] = {"dispatch": "selfish", "sample": None, "refresh": None}


class SolvedGame(NamedTuple):
    """All that is worked out once for a game or a workload. It travels with that game's remaining rows."""

    game: Game | Workload | None
    columns: Row = ()
    optimum: Solution | None = None
    optimal_start: Solution | None = None
    error: str | None = None


class Study(ABC):
    """The arguments of a sweep that are not about its grid, checked, and how they turn a seed into a row.

    Attributes
    ----------
    SETTINGS
        What may differ between the runs of one game, with the defaults.
    CHANGES
        The parameters that change what the scenario has made, in the order in which they apply.
    RUNS
        The default number of runs.
    RUN_COLUMNS, GAME_COLUMNS
        The types of what `runner` gives for a run, and of what `solve` gives for a game.
    REPEATABLE
        The columns that a run must give again from its seed.
    """

    SETTINGS: ClassVar[dict[str, Any]]
    CHANGES: ClassVar[dict[str, Callable[[Any, Any], Any]]]
    RUNS: ClassVar[int]
    RUN_COLUMNS: ClassVar[dict[str, str]]
    GAME_COLUMNS: ClassVar[dict[str, str]]
    REPEATABLE: ClassVar[tuple[str, ...]]

    constants: dict[str, str]
    """Columns with one text in every row."""
    unwanted: tuple[str, ...] = ()
    """Columns that were not asked for."""
    own_code: tuple[Any, ...] = ()
    """The arguments that may be code of the user's own."""

    @abstractmethod
    def checked(self, name: str, value: Any) -> Any:
        """Check a value of `SETTINGS` or `CHANGES`, and spell it in one way, since seeds derive from that."""

    @abstractmethod
    def checked_game(self, made: object) -> Game | Workload:
        """Check what the scenario has made."""

    @abstractmethod
    def solve(self, game: Any, settings: Mapping[str, list[Any]]) -> SolvedGame:
        """Work out what the runs of a game share. `settings` has all values that each takes in the sweep."""

    @abstractmethod
    def runner(self, solved: SolvedGame, settings: dict[str, Any]) -> Callable[[int], tuple[Any, Row]]:
        """Return the function from a seed to its result, and that result's values of `RUN_COLUMNS`."""

    @abstractmethod
    def description(self, settings: Mapping[str, list[Any]]) -> dict[str, Any]:
        """Return the arguments that decide the rows, for the manifest."""
