"""The Python side of the compiled engine: arrays made once for a game, and used again for each seed."""

from typing import Self

import numpy as np

from nashload._jit import kernel
from nashload.agents import Best, FirstBetter, RandomBetter
from nashload.agents.stream import RandomStream
from nashload.game import Game
from nashload.game.arrays import Ints
from nashload.game.rounded_game import RoundedGame
from nashload.simulation.compiled.draws import Counter, below
from nashload.simulation.compiled.queues import queued_turns_for
from nashload.simulation.compiled.rounds import (
    AT_EQUILIBRIUM,
    CONTENT,
    ConcurrentTurns,
    OrderedTurns,
    RoundArrays,
    check_rest,
    play,
)
from nashload.simulation.compiled.rule_arrays import rule_arrays_for
from nashload.simulation.engine import Engine, Played
from nashload.simulation.schedules import QUEUED
from nashload.simulation.settings import RunSettings
from nashload.solver.best_response.layout import placement_for, variant_arrays_for

_OFFERS_PER_CALL = 10_000_000  # Weighing so many takes a fraction of a second. Ctrl-C is seen between calls.
_MOST_ROUNDS_PER_CALL = 1024  # That makes the cost of a call negligible, even in the smallest game.


class CompiledStream(RandomStream):
    """The same numbers, without NumPy's overhead, which is a tenth of a small run."""

    def each_below(self, bounds: Ints) -> Ints:
        counter, draws = np.array([self.counter], dtype=np.uint64), np.empty_like(bounds)
        _draw_each_below(counter, bounds, draws)
        self.counter = int(counter[0])
        return draws


@kernel
def _draw_each_below(counter: Counter, bounds: Ints, draws: Ints) -> None:
    for i in range(len(bounds)):
        draws[i] = below(counter, bounds[i])


class CompiledEngine(Engine):
    """Plays one built-in rule on a game with a `Service`. Call `begin` for each run."""

    name = "compiled"

    def __init__(self, settings: RunSettings, game: Game) -> None:
        schedule, rule = settings.schedule, settings.rule_of(0)
        n, m, name = game.n_tasks, game.n_resources, schedule.name
        rounded = RoundedGame(game)
        self._rule, ratios = rule_arrays_for(rule, game, rounded)
        self._placement = placement_for(game, rounded, ratios)
        self._variant = variant_arrays_for(game, self._placement)
        ordered = queued = concurrent = None
        if name in QUEUED:
            queued = queued_turns_for(n, m, by_gain=name == "largest_gain")
        elif schedule.concurrent:
            damping = max(float(schedule.damping), 5e-324) if schedule.damping else 0.0
            concurrent = ConcurrentTurns(damping, np.empty(m, dtype=np.int64), np.empty(m))
        else:
            ordered = OrderedTurns(name == "random", name == "uniform", name == "longest_waiting")
        self._turns = (ordered, queued, concurrent)
        self._first_order = schedule.first_order(game)
        self._arrays = RoundArrays(
            order=np.empty(n, dtype=np.int32),
            counter=np.empty(1, dtype=np.uint64),
            log=np.empty((2 * n + 4 * _MOST_ROUNDS_PER_CALL, 2), dtype=np.int32),
            counts=np.empty(min(_MOST_ROUNDS_PER_CALL, 1 + _OFFERS_PER_CALL // (n * m)), dtype=np.int64),
        )
        # Where each task in turn takes some improving move if it has one, a quiet round is the Nash check.
        takes_any = type(rule) in (Best, FirstBetter, RandomBetter)
        self._quiet_round_proves = takes_any and schedule.reaches_everyone and not schedule.concurrent

    def begin(self, start: Ints, stream: RandomStream, order: Ints | None = None) -> Self:
        """Start from an assignment. The `order` is given to take over from another engine."""
        self._placement.where[:] = start
        self._arrays.order[:] = self._first_order if order is None else order
        if self._rule is not None:
            self._rule.regrets[:] = 0
        self._stream = stream
        self._is_new, self._was_quiet = True, False
        return self

    def play(self, rounds: int) -> Played:
        if rounds < len((arrays := self._arrays).counts):
            arrays = arrays._replace(counts=arrays.counts[:rounds])
        arrays.counter[0] = self._stream.counter
        played, moves = play(self._placement, self._variant, self._rule, *self._turns, arrays, self._is_new)
        self._stream.counter = int(arrays.counter[0])
        self._is_new, self._was_quiet = False, not arrays.counts[played - 1]
        return Played(arrays.counts[:played].tolist(), arrays.log[:moves].copy())

    def at_rest(self) -> str | None:
        if self._was_quiet and self._quiet_round_proves:
            return "equilibrium"
        verdict = check_rest(self._placement, self._variant, self._rule, self._is_new)
        return {AT_EQUILIBRIUM: "equilibrium", CONTENT: "approximate_equilibrium"}.get(verdict)

    def assignment(self) -> Ints:
        return self._placement.where.astype(np.int64)

    def turn_order(self) -> Ints:
        return self._arrays.order.astype(np.int64)
