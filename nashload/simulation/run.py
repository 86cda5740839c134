"""The record of a run."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from nashload.agents.rules import names_a_learning_rule
from nashload.game import Game
from nashload.game.arrays import Ints
from nashload.game.exact.numbers import counted, short_text
from nashload.game.occupancy import Neighbours
from nashload.simulation.phase import FrozenRecord
from nashload.simulation.phase import Phase as Phase
from nashload.simulation.shocks import Shock

if TYPE_CHECKING:
    import pandas as pd

REASONS = ("equilibrium", "local_equilibrium", "approximate_equilibrium", "cycle", "limit")


class RecordedMove(NamedTuple):
    """One move of a run. Tasks and resources go by their lasting numbers."""

    round: int
    task: int
    source: int
    target: int


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Run(FrozenRecord):
    """Where the dynamics ended, why, and how they were set up.

    Attributes
    ----------
    assignment : array of int
        Each task's resource at the end, in the numbers of `game`.
    cost : Fraction
        The sum of the latencies at the end.
    reason : str
        "equilibrium", "local_equilibrium", "approximate_equilibrium", "cycle" or "limit".
    seed, start, schedule, rule, max_rounds, shocks, neighbours
        How the run was made. `start` is the start's name, or "given". `neighbours` lists those of each
        resource, or is None.
    engine : str
        What played the rounds: "python", "compiled" (for at least some of them) or "mesa". All make the same
        moves, so equality ignores it.
    phases : tuple
        The stretches between shocks, each with its `round`, `game`, `start`, `tasks` and `resources`.

    Examples
    --------
    >>> run = nl.simulate(nl.Game([3, 2, 1], [1, 1]), "all_on_one", seed=0)
    >>> run
    <Run: equilibrium at cost 9 after 1 move in 1 round, seed 0>
    >>> list(run.replay())
    [RecordedMove(round=1, task=0, source=0, target=1)]
    """

    assignment: Ints
    cost: Fraction
    reason: str
    seed: int
    start: str
    schedule: str
    rule: str
    engine: str = field(compare=False)
    max_rounds: int
    shocks: tuple[Shock, ...]
    phases: tuple[Phase, ...]
    neighbours: Neighbours | None = None

    _ARRAYS = ("assignment",)

    @property
    def game(self) -> Game:
        """The game of the last phase."""
        return self.phases[-1].game

    @property
    def converged(self) -> bool:
        """Whether the run ended in an exact Nash equilibrium, as a local equilibrium may or may not be."""
        return self._is_nash if self.reason == "local_equilibrium" else self.reason == "equilibrium"

    @cached_property
    def _is_nash(self) -> bool:
        return self.game.is_nash(self.assignment)

    @property
    def moves(self) -> int:
        """The number of moves in all phases."""
        return sum(len(phase.move_log) for phase in self.phases)

    @property
    def rounds(self) -> int:
        """The rounds played, less the last one in which the tasks only found that they were content."""
        return self.phases[-1].round + len(self.phases[-1].moves_by_round)

    @property
    def history(self) -> "pd.DataFrame":
        """A row for the start and for each round: round, moves (in it), social_cost, makespan, potential.

        The potential is NaN where the game has none. With shocks there are also `phase`, and that phase's
        `optimum`, `bound` and `proven`. With a learning rule there are `average_cost` and `max_regret`.
        """
        return self._history.copy()

    @cached_property
    def _history(self) -> "pd.DataFrame":
        from nashload.simulation.history import history_of

        return history_of(self.phases, with_regret=names_a_learning_rule(self.rule))

    def replay(self) -> Iterator[RecordedMove]:
        """Yield the moves in the order in which they were made."""
        for phase in self.phases:
            for number, *columns in phase.played_rounds():
                for task, source, target in zip(*(column.tolist() for column in columns), strict=True):
                    yield RecordedMove(
                        number, phase.tasks[task], phase.resources[source], phase.resources[target]
                    )

    def __hash__(self) -> int:
        return hash((self.seed, self.cost, self.moves))

    def __repr__(self) -> str:
        has_settled = self.reason in ("equilibrium", "local_equilibrium")
        ending = self.reason.replace("_", " ") + ("" if has_settled else " (not converged)")
        return (
            f"<Run: {ending} at cost {short_text(self.cost)} after {counted(self.moves, 'move')} "
            f"in {counted(self.rounds, 'round')}, seed {self.seed}>"
        )
