"""The history of a run. Its costs are worked out exactly from the moves, and rounded only at the end."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from nashload import solver
from nashload.game import Game, costs
from nashload.game.arrays import Ints
from nashload.game.exact.numbers import to_float
from nashload.game.policies import MARGINAL_TOLLS, SHARING
from nashload.game.potential import potential
from nashload.simulation.phase import Phase
from nashload.simulation.regret import largest_regrets
from nashload.solver.solution import uninterrupted

_COLUMNS = ["round", "moves", "social_cost", "makespan", "potential"]

Figures = tuple[float, float, float]
"""The social cost, the makespan and the potential."""


def history_of(phases: Sequence[Phase], with_regret: bool) -> pd.DataFrame:
    """Return a row for each phase's start and for each round played."""
    frames = []
    for number, phase in enumerate(phases):
        until = phases[number + 1].round if number + 1 < len(phases) else 0
        frame = pd.DataFrame(_rows(phase, until), columns=_COLUMNS)
        if with_regret:
            frame["average_cost"] = frame.social_cost.cumsum() / np.arange(1, len(frame) + 1)
            frame["max_regret"] = pd.Series(largest_regrets(phase))
        if len(phases) > 1:
            best = uninterrupted(solver.optimum(phase.game))
            frame = frame.assign(
                phase=number, optimum=to_float(best.cost), bound=to_float(best.bound), proven=best.proven
            )
        frames.append(frame)
    return pd.concat(frames, ignore_index=True)


def figures_of(game: Game, assignment: Ints) -> Figures:
    """Work the figures out afresh, as any variant allows."""
    return (
        to_float(costs.social_cost(game, assignment)),
        to_float(costs.social_cost(game, assignment, "makespan")),
        to_float(potential(game, assignment)) if game.has_potential else math.nan,
    )


def _rows(phase: Phase, until: int) -> Iterator[tuple[Any, ...]]:
    """Of the idle rounds before the next shock, only the last, `until`, has a row."""
    game, where = phase.game, phase.start.copy()
    has_sums = game.time_matrix is None and (game.policy is SHARING or game.policy is MARGINAL_TOLLS)
    sums = _RunningSums(game, where) if has_sums else None
    figures = sums.figures() if sums else figures_of(game, where)
    yield phase.round, 0, *figures
    for number, movers, sources, targets in phase.played_rounds():
        if len(movers) and sums:
            sums.add(movers, sources, -1)
            sums.add(movers, targets, 1)
            figures = sums.figures()
        elif len(movers):
            where[movers] = targets
            figures = figures_of(game, where)
        yield number, len(movers), *figures
    if until > phase.round + len(phase.moves_by_round):
        yield until, 0, *figures


class _RunningSums:
    """For each related resource, exactly: its number of tasks, their weight, and their sum of squares.

    Where resources are shared these give the figures, so a round takes O(moves + m) and not O(n).
    """

    def __init__(self, game: Game, assignment: Ints) -> None:
        self._game = game
        weights = game.weight_vector
        fits = weights.narrow and weights.total * int(weights.ints.max()) < 2**62
        self._ints = weights.ints if fits else weights.ints.astype(object)
        self._sums = np.zeros((3, game.n_resources), dtype=self._ints.dtype)
        self.add(np.arange(game.n_tasks), assignment, 1)

    def add(self, tasks: Ints, resources: Ints, sign: int) -> None:
        weights = self._ints[tasks]
        for sums, amounts in zip(self._sums, (sign, sign * weights, sign * weights * weights), strict=True):
            np.add.at(sums, resources, amounts)

    def figures(self) -> Figures:
        delays, unit = self._game.delay_classes, self._game.weight_vector.unit
        counts, totals, squares = self._sums.astype(object)
        heaviest = np.zeros(len(delays.values), dtype=object)
        np.maximum.at(heaviest, delays.class_of, totals)
        cost = potential = delays.dot((counts * totals).tolist(), unit)
        if self._game.policy is SHARING:
            potential = delays.dot((totals * totals + squares).tolist(), unit**2 / 2)
        makespan = max(d * total for d, total in zip(delays.values, heaviest, strict=True)) * unit
        return to_float(cost), to_float(makespan), to_float(potential)
