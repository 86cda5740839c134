"""The history of a run. Its costs are worked out exactly from the moves, and rounded only at the end."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from nashload import solver
from nashload.game.exact.numbers import to_float
from nashload.game.objectives import MAKESPAN, SUM
from nashload.simulation.phase import Phase
from nashload.simulation.regret import largest_regrets
from nashload.simulation.running_costs import RunningCosts
from nashload.solver.solution import uninterrupted

_COLUMNS = ["round", "moves", "social_cost", "makespan", "potential"]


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


def _rows(phase: Phase, until: int) -> Iterator[tuple[Any, ...]]:
    """Of the idle rounds before the next shock, only the last, `until`, has a row."""
    running, has_potential = RunningCosts(phase), phase.game.has_potential
    for number, moves in enumerate([0, *phase.moves_by_round], phase.round):
        if moves or number == phase.round:
            running.advance(moves)
            potential = running.cost(None) if has_potential else math.nan
            figures = [to_float(cost) for cost in (running.cost(SUM), running.cost(MAKESPAN), potential)]
        yield number, moves, *figures
    if until > number:
        yield until, 0, *figures
