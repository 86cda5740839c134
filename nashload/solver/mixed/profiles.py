"""A profile has a row of probabilities for each task, and a column for each resource."""

from collections.abc import Iterable, Mapping, Set
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nashload.game import Game, NashloadError
from nashload.game.arrays import flat
from nashload.game.errors import shown
from nashload.game.exact.numbers import Number, exact, exact_text
from nashload.game.game import checked_game

Profile: TypeAlias = Iterable[Iterable[Number]]
"""What a user may give."""
ExactProfile: TypeAlias = tuple[tuple[Fraction, ...], ...]
Strategy: TypeAlias = dict[int, Fraction]
"""The resources that a task may draw, in ascending order, with their probabilities."""


def checked_strategies(game: Game, profile: Any) -> list[Strategy]:
    """Return each task's strategy. Tasks may share one, so it must not be modified."""
    checked_game(game)
    if isinstance(profile, str | bytes | Mapping | Set) or not isinstance(profile, Iterable):
        raise NashloadError(f"a profile must have a row of probabilities for each task, not {shown(profile)}")
    rows = list(np.atleast_1d(np.asarray(profile)) if hasattr(profile, "__array__") else profile)
    if len(rows) != game.n_tasks:
        raise NashloadError(f"the profile has {len(rows):,} rows for {game.n_tasks:,} tasks")
    # A large profile mostly repeats a few rows, which are read once each. The bytes of an array of objects
    # are their addresses, so the array is kept too: that stops other objects from taking those addresses.
    known: dict[tuple[str, bytes], tuple[Strategy, NDArray[Any]]] = {}
    strategies = []
    for task, given in enumerate(rows):
        row = flat(given, f"profile[{task}]")
        key = row.dtype.str, row.tobytes()
        if key not in known:
            known[key] = _strategy(row, f"profile[{task}]", game.n_resources), row
        strategies.append(known[key][0])
        if game.allowed_sets and (barred := strategies[task].keys() - game.resources_for(task)):
            raise NashloadError(
                f"the profile lets task {task} draw resource {min(barred)}, which it may not use"
            )
    return strategies


def _strategy(row: NDArray[Any], what: str, n_resources: int) -> Strategy:
    chances = [exact(value, f"{what}[{resource}]") for resource, value in enumerate(row)]
    if len(chances) != n_resources:
        raise NashloadError(f"{what} has {len(chances):,} probabilities for {n_resources:,} resources")
    if min(chances) < 0:
        raise NashloadError(f"{what} has the negative probability {shown(exact_text(min(chances)))}")
    if sum(chances) != 1:
        raise NashloadError(
            f"{what} sums to {shown(exact_text(sum(chances)))}, not exactly 1: "
            "write a number such as a third as '1/3' or as a Fraction"
        )
    return {resource: chance for resource, chance in enumerate(chances) if chance}
