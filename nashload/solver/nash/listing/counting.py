"""How many equilibria a game has, in all and at each cost."""

import operator
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from nashload.game import Game
from nashload.game.costs import OBJECTIVES, social_cost
from nashload.game.errors import one_of
from nashload.game.game import checked_game, subgame
from nashload.solver.budget import Budget
from nashload.solver.components import components
from nashload.solver.nash.listing.backtracking import Backtracking, suits_backtracking
from nashload.solver.nash.listing.enumeration import Enumeration
from nashload.solver.nash.listing.enumeration_kernel import COUNT, LIST, TALLY
from nashload.solver.nash.listing.exhaustive import exhaustive_equilibria
from nashload.solver.nash.listing.identical_tasks import count_identical
from nashload.solver.nash.listing.list_scheduling import ListSchedules, has_list_schedules
from nashload.solver.nash.multinomial import TOO_MANY, OutOfTime
from nashload.solver.nash.scaled_game import ScaledGame


def count_equilibria(game: Game, *, time_limit: float | None = None) -> int:
    """Count the pure equilibria, with tasks and resources told apart.

    Symmetric equilibria are multiplied out, so the time goes with the number that are left. That is
    exponential in general; identical tasks have a closed form.

    Parameters
    ----------
    game : Game
    time_limit : float, optional
        In seconds. There is no limit by default.

    Returns
    -------
    int
        It is 0 for a variant that has no pure equilibrium.

    Raises
    ------
    NashloadError
        If the time runs out. There is no partial count.

    Examples
    --------
    >>> nl.count_equilibria(nl.Game([0.1, 0.2, 0.3, 0.6, 0.7], [1, 1]))
    6
    """
    with Budget(time_limit, "counting") as budget:
        return _counts(checked_game(game), None, budget).total()
    raise KeyboardInterrupt


def count_by_cost(game: Game, objective: str, time_limit: float | None) -> dict[Fraction, int]:
    """Return how many equilibria have each cost, the cheapest first."""
    with Budget(time_limit, "counting") as budget:
        counts = _counts(checked_game(game), one_of("objective", objective, OBJECTIVES), budget)
        return dict(sorted(counts.items()))
    raise KeyboardInterrupt


def _counts(game: Game, objective: str | None, budget: Budget) -> Counter[Any]:
    """Count by cost. With no objective, only the total has a meaning."""
    if game.is_base_game:
        return _base_counts(game, objective, budget)
    if parts := components(game):
        combine = max if objective == "makespan" else operator.add
        counts: Counter[Any] = Counter({Fraction(0): 1})
        for part in parts:
            own = _counts(subgame(game, *part), objective, budget)
            rows = ({combine(a, b): i * k} for a, i in counts.items() for b, k in own.items())
            counts = _added_up(rows, budget)
        return counts
    if has_list_schedules(game):
        return _added_up(_scheduled_counts(game, objective), budget)
    if suits_backtracking(game):
        return _added_up(Backtracking(game, objective or "sum").counts(budget, bool(objective)), budget)
    return _added_up(_plain_counts(game, objective), budget)


def _scheduled_counts(game: Game, objective: str | None) -> Iterator[dict[Any, int]]:
    steps = ListSchedules(game).by_cost(objective or "makespan")
    try:
        while next(steps):
            yield {}
    except StopIteration as end:
        yield from ({cost if objective else 0: count} for cost, (count, _) in end.value.items())


def _plain_counts(game: Game, objective: str | None) -> Iterator[dict[Any, int]]:
    for found in exhaustive_equilibria(game):
        yield {social_cost(game, np.array(found), objective) if objective else 0: 1} if found else {}


def _base_counts(game: Game, objective: str | None, budget: Budget) -> Counter[Any]:
    scaled = ScaledGame(game, objective or "sum")
    if objective is None and len(scaled.weights) == 1:
        return Counter({0: count_identical(scaled, budget)})
    search = Enumeration(
        scaled, COUNT if objective is None else TALLY if scaled.exact_in_floats else LIST, budget
    )
    batches = (
        {scaled.cost(leaf) if objective else 0: scaled.orbit_size(leaf, budget)}
        if leaf
        else search.take_counts()
        for leaf in search.leaves()
    )
    counts = _added_up(batches, budget)
    return Counter({cost * scaled.unit: count for cost, count in counts.items()}) if objective else counts


def _added_up(batches: Iterator[dict[Any, int]], budget: Budget) -> Counter[Any]:
    """Add the batches. The clock is read between them, so work that ends in one batch needs no time."""
    counts: Counter[Any] = Counter(next(batches, {}))
    for batch in batches:
        if budget.spent():
            raise OutOfTime(TOO_MANY)
        counts.update(batch)
    return counts
