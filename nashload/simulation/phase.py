"""The games that a run passes through as its shocks strike, and the record of the run in each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields
from itertools import groupby
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from nashload.game import Game, NashloadError
from nashload.game.arrays import Ints, frozen
from nashload.simulation.roster import Roster
from nashload.simulation.shocks import Shock

NO_MOVES = frozen(np.empty((0, 2), dtype=np.int32))


class FrozenRecord:
    """Equality by value for a dataclass that holds read-only arrays."""

    _ARRAYS: ClassVar[tuple[str, ...]]

    def __post_init__(self) -> None:
        for name in self._ARRAYS:
            frozen(getattr(self, name))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()

    def __eq__(self: Any, other: Any) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        pairs = ((getattr(self, f.name), getattr(other, f.name)) for f in fields(other) if f.compare)
        return all(
            np.array_equal(a, b) if isinstance(a, np.ndarray | range) or isinstance(b, np.ndarray) else a == b
            for a, b in pairs
        )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Phase(FrozenRecord):
    """The stretch of a run from its start, or from a shock after `round` rounds, to the next shock.

    Task i of `game` has the lasting number ``tasks[i]``, and so its `resources`. `start` is an assignment of
    `game`. The log has a row (task, target) for each move, in `game`'s numbers, and ``moves_by_round[i]`` of
    its rows belong to round ``round + 1 + i``. These three are empty until the phase is played.
    """

    round: int
    game: Game
    tasks: Sequence[int]
    resources: Sequence[int]
    start: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int64))
    move_log: NDArray[np.int32] = field(default_factory=lambda: NO_MOVES)
    moves_by_round: tuple[int, ...] = ()

    _ARRAYS = ("start", "move_log")

    def moves(self) -> Ints:
        """Return three rows: the task, the source and the target of each move."""
        movers, targets = self.move_log.T
        sources, by_task = self.start[movers], np.argsort(movers, kind="stable")
        again = np.flatnonzero(np.diff(movers[by_task]) == 0)
        sources[by_task[again + 1]] = targets[by_task[again]]
        return np.stack([movers, sources, targets])

    def played_rounds(self) -> Iterator[tuple[int, Ints, Ints, Ints]]:
        """Yield each round with its movers, their sources and their targets."""
        moves, done = self.moves(), 0
        for number, count in enumerate(self.moves_by_round, self.round + 1):
            movers, sources, targets = moves[:, done : done + count]
            yield number, movers, sources, targets
            done += count

    def __repr__(self) -> str:
        size = f"{self.game.n_tasks:,} tasks on {self.game.n_resources:,} resources"
        return f"<Phase from round {self.round:,}: {size}, {len(self.move_log):,} moves>"


def phases_of(game: Game, shocks: Sequence[Shock]) -> list[Phase]:
    """Return the first phase, and one for each round with shocks. `shocks` are sorted by round."""
    phases = [Phase(round=0, game=game, tasks=range(game.n_tasks), resources=range(game.n_resources))]
    if not shocks:
        return phases
    roster = Roster(game)
    for round_number, together in groupby(shocks, key=lambda shock: shock.round):
        for shock in together:
            try:
                shock.strike(roster)
            except NashloadError as error:
                raise NashloadError(f"the {shock.kind!r} shock at round {round_number}: {error}") from None
        try:
            game, tasks, resources = roster.game()
        except NashloadError as error:
            raise NashloadError(f"the shocks at round {round_number} {error}") from None
        phases.append(Phase(round=round_number, game=game, tasks=tasks, resources=resources))
    return phases
