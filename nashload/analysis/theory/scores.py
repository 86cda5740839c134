"""What a hunt makes large: a ratio by name, or a user's own function of the game."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from nashload import solver
from nashload.analysis.anarchy import Ratio
from nashload.analysis.theory.square_roots import h_interval
from nashload.game import Game, Objective
from nashload.game.errors import NoEquilibrium
from nashload.game.exact.numbers import Number, exact
from nashload.solver.solution import Solution, uninterrupted

OwnRatio: TypeAlias = Callable[[Game], Number | Ratio | None]

RATIOS = {
    "price_of_anarchy": ("worst_nash", "optimum"),
    "price_of_stability": ("best_nash", "optimum"),
    "spread": ("worst_nash", "best_nash"),
    "anarchy_over_h": ("worst_nash", "optimum"),
}
"""The goals whose costs a ratio divides."""


class Score(NamedTuple):
    """A game with its ratio, and the two solutions that give it. A user's own ratio has none."""

    ratio: Fraction
    game: Game
    high: Solution | None = None
    low: Solution | None = None


def score(ratio: str | OwnRatio, objective: Objective, game: Game) -> Score | None:
    """Return None for a game that has no such ratio: no equilibrium, or no finite cost above zero."""
    try:
        if not isinstance(ratio, str):
            return _own_score(ratio, game)
        high, low = (
            uninterrupted(getattr(solver, goal)(game, time_limit=None, objective=objective))
            for goal in RATIOS[ratio]
        )
    except NoEquilibrium:
        return None
    if not 0 < low.cost <= high.cost < math.inf:
        return None
    h = h_interval(game.weight_vector.ints.tolist())[1] if ratio == "anarchy_over_h" else 1
    return Score(high.cost / low.cost / h, game, high, low)


def name_of(ratio: str | OwnRatio) -> str:
    name = ratio if isinstance(ratio, str) else getattr(ratio, "__name__", "")
    return name if name.isidentifier() else "own_ratio"


def _own_score(ratio: OwnRatio, game: Game) -> Score | None:
    value = ratio(game)
    if value is None:
        return None
    certain = value.low if isinstance(value, Ratio) else value
    return Score(exact(certain, f"the value of {name_of(ratio)} for {game!r}"), game)
