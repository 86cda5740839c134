"""A run through time: where the tasks are and what that costs, at a few hundred chosen moments."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nashload.analysis.plots.scale import Scale
from nashload.game import Game
from nashload.game.arrays import Floats, Ints
from nashload.game.objectives import Objective
from nashload.simulation.phase import Phase
from nashload.simulation.run import Run
from nashload.simulation.running_costs import costs_along, has_running_sums

_POINTS = 400  # A figure is about 600 pixels wide.
_STEPS = 10_000_000  # So many array operations on one number each take about half a second.
_RUNNING_STEPS = 400_000  # So do so many exact operations on the sums of a resource.
_FEWEST_POINTS = 12  # Fewer would not show the shape of a curve, whatever they cost.
_STEPS_A_FRACTION = 10  # The price of one operation of a user's policy, in those steps.


class Moment(NamedTuple):
    """The state after some `moves` of a phase. If just one task moved since the last, it is the `mover`."""

    assignment: Ints
    round: int
    moves: int
    mover: int | None


def is_concurrent(run: Run) -> bool:
    """Whether the moves of a round were made at once, so that there is no state between them."""
    return run.schedule.startswith("concurrent")


def thinned(count: int, most: int) -> Ints:
    """Return up to `most` of the numbers from 0 to `count`, closer at the start, where most happens."""
    if count < most:
        return np.arange(count + 1)
    evenly = np.linspace(0, 1, most)
    return np.unique(np.rint(count * (evenly + evenly**3) / 2).astype(np.int64))


def affordable(game: Game, most: int) -> int:
    """Return at how many moments, up to `most`, a game's cost can be worked out afresh without a wait."""
    n = game.n_tasks
    steps = n if game.service or game.latency_functions else _STEPS_A_FRACTION * n * n // game.n_resources + 1
    return min(most, max(_FEWEST_POINTS, _STEPS // steps))


def moments(phase: Phase, most: int, concurrent: bool) -> Iterator[Moment]:
    """Yield the start of a phase and the state after each move or concurrent round, thinned to `most`."""
    return _moments_after(phase, _move_counts(phase, most, concurrent))


def end_of(phase: Phase) -> Ints:
    return next(_moments_after(phase, np.array([len(phase.move_log)]))).assignment


def curve(
    phase: Phase, quantity: Objective | None, over: str, concurrent: bool, scale: Scale
) -> tuple[Ints, Floats]:
    """Return times, in "moves" or "rounds", and at each an objective, or with None the potential."""
    points = affordable(phase.game, _POINTS)
    if has_running_sums(phase.game, quantity):
        points = max(points, min(_POINTS, _RUNNING_STEPS // phase.game.n_resources))
    if over == "moves":
        times = counts = _move_counts(phase, points, concurrent)
    else:
        rounds = thinned(len(phase.moves_by_round), points)
        times, counts = phase.round + rounds, _round_ends(phase)[rounds]
    costs = costs_along(phase, counts, quantity)
    return times, np.array([scale.value(cost, quantity) for cost in costs])


def _round_ends(phase: Phase) -> Ints:
    """Return the number of moves made at the start, and after each round."""
    return np.cumsum([0, *phase.moves_by_round])


def _move_counts(phase: Phase, most: int, concurrent: bool) -> Ints:
    if not concurrent:
        return thinned(len(phase.move_log), most)
    ends = np.unique(_round_ends(phase))
    return ends[thinned(len(ends) - 1, most)]


def _moments_after(phase: Phase, counts: Ints) -> Iterator[Moment]:
    assignment, done, ends = phase.start, 0, _round_ends(phase)
    for count in counts.tolist():
        assignment = assignment.copy()
        tasks, targets = phase.move_log[done:count].T
        assignment[tasks] = targets  # Of several moves of one task, the last one holds.
        mover = int(phase.move_log[done, 0]) if count == done + 1 else None
        yield Moment(assignment, phase.round + int(np.searchsorted(ends, count)), count, mover)
        done = count
