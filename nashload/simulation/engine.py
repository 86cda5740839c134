"""What a run asks of the engine that plays its rounds."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nashload.game.arrays import Ints


class Played(NamedTuple):
    """Some rounds: the number of moves in each, and a row (task, target) for each move."""

    moves_by_round: list[int]
    move_log: NDArray[np.int32]


class Engine(ABC):
    """The tasks of one game, from one start. All engines make the same moves for a seed."""

    name: str

    @abstractmethod
    def play(self, rounds: int) -> Played:
        """Play at least one round and at most `rounds`, and none after a round with no move."""

    @abstractmethod
    def at_rest(self) -> str | None:
        """Return the kind of equilibrium that the tasks are in, exactly, as a run's reason; or None."""

    @abstractmethod
    def assignment(self) -> Ints:
        """Return where the tasks are now."""

    @abstractmethod
    def turn_order(self) -> Ints:
        """Return the order in which the schedule has left the tasks."""

    def is_idle(self) -> bool:
        """Whether the last round, which had no move, was as the one before, and so will all others be."""
        return False
