"""Runs without Mesa: in plain Python while that is quicker than waiting for the compiler, then compiled."""

import time
from collections.abc import Callable
from functools import partial

from nashload._jit import COMPILER_SECONDS, is_disabled
from nashload.agents.stream import RandomStream
from nashload.game.arrays import Ints
from nashload.simulation.compiled.engine import CompiledEngine, CompiledStream
from nashload.simulation.compiled.rounds import play
from nashload.simulation.engine import Engine, Played
from nashload.simulation.ongoing_run import OngoingRun
from nashload.simulation.phase import Phase
from nashload.simulation.plain_engine import PlainEngine
from nashload.simulation.run import Run
from nashload.simulation.schedules import QUEUED
from nashload.simulation.settings import RunSettings
from nashload.solver.best_response.settling import python_seconds_a_turn

_SECONDS_AN_OFFER = 2e-6  # Python takes about so long to weigh one resource for logit or a learning rule.
_VARIANT_COMPILER_SECONDS = 2 * COMPILER_SECONDS
_ROUNDS_TO_GUESS = 10


class Dispatcher:
    """Runs one built-in rule for any seed. With the `engine` "auto" it decides when to compile."""

    def __init__(self, settings: RunSettings, engine: str) -> None:
        self._settings = settings
        has_kernel = settings.phases[0].game.service is not None and settings.neighbours is None
        self._choice = engine if has_kernel and not is_disabled() else "python"
        self._compiled_engines: dict[int, CompiledEngine] = {}

    def run(self, seed: int) -> Run:
        stream = CompiledStream(seed) if self._compiled_engines else None
        run = OngoingRun(self._settings, seed, self._engine, stream)
        run.finish()
        return run.record()

    def _engine(self, phase: Phase, start: Ints, stream: RandomStream) -> Engine:
        settings, game = self._settings, phase.game
        if self._choice == "compiled" or id(phase) in self._compiled_engines:
            return self._compiled(phase, stream, start)
        seconds = self._python_seconds_ahead(phase)
        compile_seconds = COMPILER_SECONDS if game.is_base_game else _VARIANT_COMPILER_SECONDS
        if self._choice == "auto" and play.worth_compiling(seconds, compile_seconds):
            return self._compiled(phase, stream, start)
        rules = settings.rules[:1] * game.n_tasks
        plain = PlainEngine(settings.schedule, settings.occupancy(phase, start), stream, rules)
        if settings.learns or self._choice == "python":  # Regrets cannot be handed over.
            return plain
        return _SwitchingEngine(plain, partial(self._compiled, phase, stream), seconds, compile_seconds)

    def _compiled(self, phase: Phase, stream: RandomStream, start: Ints, order: Ints | None = None) -> Engine:
        if id(phase) not in self._compiled_engines:
            self._compiled_engines[id(phase)] = CompiledEngine(self._settings, phase.game)
        return self._compiled_engines[id(phase)].begin(start, stream, order)

    def _python_seconds_ahead(self, phase: Phase) -> float:
        """Estimate what Python needs for the rounds that are sure to be played: the first, or all of them."""
        settings, game = self._settings, phase.game
        n, m = game.n_tasks, game.n_resources
        if not settings.stops_at_rest:
            next_shock = min((s.round for s in settings.phases if s.round > phase.round), default=None)
            rounds = settings.max_rounds if next_shock is None else next_shock - phase.round
            return min(rounds, 10**9) * n * m * _SECONDS_AN_OFFER
        rivals = 1 if settings.schedule.name not in QUEUED else m if game.is_base_game else n
        return n * rivals * python_seconds_a_turn(game)


class _SwitchingEngine(Engine):
    """Begins in plain Python, and hands over between two rounds once Python has taken, or would, too long."""

    def __init__(
        self,
        plain: Engine,
        compiled: Callable[[Ints, Ints], Engine],
        seconds_counted: float,
        compile_seconds: float,
    ) -> None:
        self._engine = self._plain = plain
        self._compiled, self.name = compiled, plain.name
        self._seconds_owed, self._seconds_ahead = -seconds_counted, 0.0
        self._compile_seconds = compile_seconds
        self._moves: list[int] = []

    def play(self, rounds: int) -> Played:
        if self._engine is self._plain and self._seconds_owed > 0:
            allowed = 0 if self._seconds_ahead > self._compile_seconds else self._compile_seconds
            if play.worth_compiling(self._seconds_owed, allowed):
                self._engine = self._compiled(self.assignment(), self.turn_order())
                self.name = self._engine.name
            self._seconds_owed = 0
        started = time.thread_time()  # A busy machine is no reason to compile, so this is not the wall clock.
        played = self._engine.play(rounds)
        self._seconds_owed += (seconds := time.thread_time() - started)
        self._moves.append(played.moves_by_round[-1])
        self._seconds_ahead = seconds * min(rounds - 1, _rounds_ahead(self._moves))
        return played

    def at_rest(self) -> str | None:
        return self._engine.at_rest()

    def assignment(self) -> Ints:
        return self._engine.assignment()

    def turn_order(self) -> Ints:
        return self._engine.turn_order()


def _rounds_ahead(moves: list[int]) -> float:
    """Guess the rounds left. In the longest runs, the moves of a round fall by the root of its number."""
    fall = moves[0] - moves[-1]
    return len(moves) * ((moves[0] / fall) ** 2 - 1) if fall > 0 and len(moves) >= _ROUNDS_TO_GUESS else 0
