"""The regret of the tasks of a recorded run, in floats: it is a statistic, and decides nothing."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nashload.game import Game
from nashload.game.arrays import Floats, Ints
from nashload.game.exact.numbers import to_float
from nashload.game.occupancy import occupancy_of
from nashload.game.rounded_game import RoundedGame
from nashload.game.whole_costs import service_order
from nashload.simulation.phase import Phase


def largest_regrets(phase: Phase) -> list[float]:
    """Return, for the start and after each round, the largest regret of any task per round so far.

    A task's regret is what it has paid, less what it would have paid on the best single resource in
    hindsight, with the other tasks where they were. It is negative if moving about did better than that.
    """
    offers_at = _OfferTable(phase.game)
    where, tasks = phase.start.copy(), np.arange(phase.game.n_tasks)
    offers = offers_at(where)
    regrets = offers[tasks, where, None] - offers
    largest = [regrets.max()]
    for _, movers, _, targets in phase.played_rounds():
        if len(movers):
            where[movers] = targets
            offers = offers_at(where)
        regrets += offers[tasks, where, None] - offers
        largest.append(regrets.max() / (len(largest) + 1))
    return [float(regret) * to_float(offers_at.rounded.unit) if regret else 0.0 for regret in largest]


class _OfferTable:
    """What each task pays on each resource, in the rounded game's unit, or infinity where it may not."""

    def __init__(self, game: Game) -> None:
        n, m = game.n_tasks, game.n_resources
        self._game, self._order = game, None
        self.rounded = RoundedGame(game)
        self._times = self.rounded.sizes.reshape(n, -1) * self.rounded.factors[game.time_factors.class_of]
        self._barred = np.zeros((n, m))
        if game.allowed_sets is not None:
            self._barred[~game.allowed_sets.permits(np.arange(n)[:, None], np.arange(m))] = np.inf
        if game.service and (by := game.service.order) is not None:
            self._order = np.stack([service_order(by, game.sizes_at(r)) for r in range(m)], axis=1)

    def __call__(self, assignment: Ints) -> Floats:
        game, times = self._game, self._times
        if (service := game.service) is None:
            occupancy, offers = occupancy_of(game, assignment), self._barred.copy()
            offers[offers == 0] = np.concatenate([*map(occupancy.costs_to_learn_from, range(game.n_tasks))])
            return offers
        is_here = assignment[:, None] == np.arange(game.n_resources)
        waits, _ = self._ahead_and_behind(np.where(is_here, times, 0))
        counts = self._ahead_and_behind(is_here * 1) if service.tolled or service.sliced else (0, 0)
        return waits + service.multiple(*counts) * times + self._barred

    def _ahead_and_behind(self, present: NDArray[Any]) -> tuple[Any, Any]:
        """Return, for each task and resource, the sums of the entries of the others ahead and behind."""
        up_to = total = present.sum(axis=0)
        if self._order is not None:
            up_to = np.empty_like(present)
            np.put_along_axis(up_to, self._order, np.take_along_axis(present, self._order, 0).cumsum(0), 0)
        return up_to - present, total - up_to
