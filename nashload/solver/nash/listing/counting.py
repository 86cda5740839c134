"""How many equilibria a game has, in all and at each cost."""

import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from nashload.game import Game
from nashload.game.game import checked_game, subgame
from nashload.game.objectives import SUM, Objective, checked_objective, terms_of
from nashload.solver.budget import Budget
from nashload.solver.components import components
from nashload.solver.nash.concepts.concept import Concept, checked_concept
from nashload.solver.nash.listing.choice import listing_for
from nashload.solver.nash.multinomial import TOO_MANY, OutOfTime


def count_equilibria(game: Game, *, time_limit: float | None = None, concept: str = "nash") -> int:
    """Count the pure equilibria, with tasks and resources told apart.

    Symmetric equilibria are multiplied out, so the time goes with the number that are left. That is
    exponential in general; identical tasks have a closed form.

    Parameters
    ----------
    game : Game
    time_limit : float, optional
        In seconds. There is no limit by default.
    concept : str
        "nash", "approximate:E", "strong" or "sequential". The last three take up to 16 tasks.

    Returns
    -------
    int
        It is 0 for a game that has no such equilibrium.

    Raises
    ------
    NashloadError
        If the time runs out, or an estimate shows that it will. There is no partial count. Also if the game
        is too large for the concept.

    Examples
    --------
    >>> nl.count_equilibria(nl.Game([0.1, 0.2, 0.3, 0.6, 0.7], [1, 1]))
    6
    """
    with Budget(time_limit, "counting") as budget:
        return _counts(checked_game(game), checked_concept(concept), None, budget).total()
    raise KeyboardInterrupt


def count_by_cost(
    game: Game, objective: str | Objective, time_limit: float | None, concept: str = "nash"
) -> dict[Fraction, int]:
    """Return how many equilibria have each cost, the cheapest first."""
    with Budget(time_limit, "counting") as budget:
        counts = _counts(checked_game(game), checked_concept(concept), checked_objective(objective), budget)
        return dict(sorted(counts.items()))
    raise KeyboardInterrupt


def _counts(game: Game, concept: Concept, objective: Objective | None, budget: Budget) -> Counter[Any]:
    """Count by cost. With no objective, only the total has a meaning."""
    combined = SUM if objective is None else objective
    if (terms := terms_of(combined)) and (parts := components(game, combined)):
        counts: Counter[Any] = Counter({Fraction(0): 1})
        for part in parts:
            own = _counts(subgame(game, *part), concept, objective, budget)
            rows = ({terms.combine([a, b]): i * k} for a, i in counts.items() for b, k in own.items())
            counts = _added_up(rows, budget)
            if budget.spent():
                raise OutOfTime(TOO_MANY)
        return counts
    listing = listing_for(game, concept, objective, budget)
    if budget.limit < math.inf and listing.is_hopeless():
        raise OutOfTime(TOO_MANY)
    return _added_up(listing.counts(), budget)


def _added_up(batches: Iterator[dict[Any, int]], budget: Budget) -> Counter[Any]:
    """Add the batches. The clock is read between them, so work that ends in one batch needs no time."""
    counts: Counter[Any] = Counter(next(batches, {}))
    for batch in batches:
        if budget.spent():
            raise OutOfTime(TOO_MANY)
        counts.update(batch)
    return counts
