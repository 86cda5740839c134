"""A run in progress, the same on every engine: when shocks strike, when it stops, and what is recorded."""

import hashlib
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from nashload._jit import clock
from nashload._progress import progress_bar
from nashload.agents.stream import RandomStream
from nashload.game import NashloadError, costs
from nashload.game.arrays import Ints
from nashload.simulation.engine import Engine
from nashload.simulation.phase import NO_MOVES, Phase
from nashload.simulation.run import Run
from nashload.simulation.settings import RunSettings
from nashload.simulation.starts import carried_over, random_resources
from nashload.simulation.traps import is_trapped

MAX_MOVES = 200_000_000
"""A run also reaches its limit when its log, at 8 bytes a move, has grown this long."""

_MOST_ROUNDS_TO_A_SHOCK = 10_000_000  # Tasks that do not come to rest must play each round, for minutes.
_SILENT_SECONDS = 0.5  # A shorter run is spared the cost of making a progress bar.
_TRAP_SIZE_A_ROUND = 4  # The search for a trap lists so many assignments for each round played so far.

EngineMaker = Callable[[Phase, Ints, RandomStream], Engine]


class OngoingRun:
    """`reason` is None until the run has stopped."""

    def __init__(
        self, settings: RunSettings, seed: int, make_engine: EngineMaker, stream: RandomStream | None = None
    ) -> None:
        self.settings = settings
        self.seed = seed
        self.round = 0
        self.reason: str | None = None
        self._make_engine = make_engine
        self._has_compiled = False  # In some earlier phase.
        self._stream = stream or RandomStream(seed)
        self._phases: list[Phase] = []
        self.phase, start = settings.phases[0], settings.start
        self._open_phase(random_resources(self.phase.game, self._stream) if start is None else start)
        self._apply_shocks_and_limits()

    @property
    def moves(self) -> int:
        return self._moves + sum(len(phase.move_log) for phase in self._phases)

    def advance(self, rounds: int | None = None) -> None:
        """Go on for at most this many rounds, or for as many as the engine likes to play at a time."""
        goal = self._last_round if rounds is None else min(self.round + rounds, self._last_round)
        if self._rest is None:
            self._play(goal - self.round)
        if self._rest is not None and self._is_last:
            self.reason = self._rest
        elif self._rest is not None:
            self.round = goal
        self._apply_shocks_and_limits()

    def finish(self) -> None:
        """Play to the end. A long run shows its rounds and its moves."""
        if self.reason is None:
            self.advance()  # That is all of a small compiled run.
        if self.reason is not None:
            return
        quiet_until = clock() + _SILENT_SECONDS
        while self.reason is None and clock() < quiet_until:
            self.advance()
        if self.reason is None:
            with progress_bar("run", None, unit=" rounds") as bar:
                while self.reason is None:
                    self.advance()
                    bar.set_postfix_str(f"{self.moves:,} moves", refresh=False)
                    bar.update(self.round - bar.n)

    def record(self) -> Run:
        """Return the run so far."""
        settings, assignment = self.settings, self._engine.assignment()
        return Run(
            assignment=assignment,
            cost=costs.social_cost(self.phase.game, assignment),
            reason=self.reason or self._engine.at_rest() or "limit",
            seed=self.seed,
            start=settings.start_label,
            schedule=str(settings.schedule),
            rule=settings.rule_label,
            engine="compiled" if self._has_compiled else self._engine.name,
            max_rounds=settings.max_rounds,
            shocks=settings.shocks,
            neighbours=settings.neighbours,
            phases=(*self._phases, self._recorded_phase()),
        )

    def _open_phase(self, start: Ints) -> None:
        later = self.settings.phases[len(self._phases) + 1 :]
        self._is_last = not later
        self._last_round = later[0].round if later else self.round + self.settings.max_rounds
        self._start = start
        self._engine = self._make_engine(self.phase, start, self._stream)
        self._rest: str | None = None
        self._moves = 0
        self._counts: list[int] = []
        self._logs: list[NDArray[np.int32]] = []
        self._watches_for_cycles = self._is_last and self.settings.watches_for_cycles
        self._watches_for_traps = self._is_last and self.settings.watches_for_traps
        self._seen = {self._fingerprint()} if self._watches_for_cycles else set()

    def _play(self, rounds: int) -> None:
        if not self._is_last:
            self._refuse_a_shock_out_of_reach()
        counts, log = self._engine.play(1 if self._watches_for_cycles or self._watches_for_traps else rounds)
        self._counts += counts
        self._logs += [log] if len(log) else []
        self._moves += len(log)
        if counts[-1] == 0 and self.settings.stops_at_rest:
            self._look_for_rest()
        if self._rest is None and self._is_going_round():
            self._rest = "cycle"
        self.round = self.phase.round + len(self._counts)

    def _look_for_rest(self) -> None:
        """After a round with no move, stop if no later round can have one. Such rounds are not counted."""
        # Deterministic rules that passed up every move will do so for ever.
        self._rest = self._engine.at_rest() or (
            "approximate_equilibrium" if self._watches_for_cycles else None
        )
        # Idle rounds before a shock can be skipped only if they draw no random order.
        schedule = self.settings.schedule
        may_skip = schedule.reaches_everyone and (self._is_last or schedule.name != "random")
        if self._rest is not None:
            del self._counts[-1:]
        elif may_skip and self._engine.is_idle():
            self._rest = "approximate_equilibrium"
            del self._counts[-2:]

    def _is_going_round(self) -> bool:
        played = len(self._counts)
        if self._watches_for_traps and played & (played - 1) == 0:
            return is_trapped(self.settings, self._engine.assignment(), _TRAP_SIZE_A_ROUND * played)
        if self._watches_for_cycles:
            self._seen.add(self._fingerprint())
            return len(self._seen) <= played
        return False

    def _fingerprint(self) -> bytes:
        """Hash all that decides the next round of deterministic dynamics. No two states share 256 bits."""
        state = self._engine.assignment().tobytes()
        if self.settings.schedule.name == "longest_waiting":
            state += self._engine.turn_order().tobytes()
        return hashlib.blake2b(state, digest_size=32).digest()

    def _refuse_a_shock_out_of_reach(self) -> None:
        may_yet_rest = self.settings.stops_at_rest and len(self._counts) < self.settings.default_max_rounds
        if not may_yet_rest and self._last_round - self.round > _MOST_ROUNDS_TO_A_SHOCK:
            raise NashloadError(
                f"the shock at round {self._last_round:,} is out of reach: these tasks do not come to rest, "
                f"so they must play each round until then, and the limit is {_MOST_ROUNDS_TO_A_SHOCK:,}"
            )

    def _apply_shocks_and_limits(self) -> None:
        while not self._is_last and self.round == self._last_round:
            old = self.phase
            self._has_compiled |= self._engine.name == "compiled"
            self._phases.append(self._recorded_phase())
            self.phase = self.settings.phases[len(self._phases)]
            self._open_phase(carried_over(old, self._engine.assignment(), self.phase, self._stream))
        if self.reason is None and (self.round == self._last_round or self._moves > MAX_MOVES):
            self.reason = self._engine.at_rest() or "limit"

    def _recorded_phase(self) -> Phase:
        phase = self.phase
        return Phase(
            round=phase.round,
            game=phase.game,
            tasks=phase.tasks,
            resources=phase.resources,
            start=self._start,
            move_log=self._logs[0] if len(self._logs) == 1 else np.concatenate([NO_MOVES, *self._logs]),
            moves_by_round=tuple(self._counts),
        )
