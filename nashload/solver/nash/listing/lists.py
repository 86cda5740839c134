"""Every equilibrium, one at a time."""

from collections.abc import Iterable, Iterator

import numpy as np

from nashload.game import Game
from nashload.game.game import checked_game, subgame
from nashload.solver.budget import Budget
from nashload.solver.components import Component, components
from nashload.solver.nash.listing.backtracking import Backtracking, suits_backtracking
from nashload.solver.nash.listing.enumeration import Enumeration
from nashload.solver.nash.listing.enumeration_kernel import LIST
from nashload.solver.nash.listing.exhaustive import exhaustive_equilibria
from nashload.solver.nash.listing.list_scheduling import ListSchedules, has_list_schedules
from nashload.solver.nash.scaled_game import ScaledGame
from nashload.solver.nash.symmetry import Placements, SymmetryClasses

_Listing = Iterator[tuple[int, ...] | None]
"""Equilibria, with None at each pause of the search."""


def equilibria(game: Game, *, up_to_symmetry: bool = False) -> Iterator[tuple[int, ...]]:
    """List the pure equilibria of a game lazily, each once.

    Parameters
    ----------
    game : Game
    up_to_symmetry : bool
        Give only one of each set that differ by exchanging interchangeable tasks or resources: in the paper's
        game, tasks of equal weight and resources of equal delay. Under a policy that can tell tasks apart by
        their numbers (shortest-first, longest-first, or your own), only resources are exchanged.

    Returns
    -------
    iterator of tuple of int
        Each task's resource. The iterator's memory stays bounded. In the paper's game the first equilibrium
        comes in O(n·m); the wait for any other can be exponential.

    Raises
    ------
    NashloadError
        If `game` is not a `Game`.

    Examples
    --------
    >>> sorted(nl.equilibria(nl.Game([1, 1], ["1/2", 1])))
    [(0, 0), (0, 1), (1, 0)]
    """
    return filter(None, _listing(checked_game(game), up_to_symmetry, Budget(None)))


def first_equilibria(
    game: Game, most: int, up_to_symmetry: bool, budget: Budget
) -> tuple[list[tuple[int, ...]], bool]:
    """Return as many equilibria as the budget allows, up to `most`, and whether they are known to be all."""
    listed: list[tuple[int, ...]] = []
    with budget:
        for assignment in _listing(game, up_to_symmetry, budget):
            if (assignment and len(listed) == most) or budget.spent():
                break
            if assignment:
                listed.append(assignment)
        else:
            return listed, True
    return listed, False


def _listing(game: Game, up_to_symmetry: bool, budget: Budget) -> _Listing:
    if game.is_base_game:
        scaled = ScaledGame(game)
        return _assignments(scaled, Enumeration(scaled, LIST, budget).leaves(), up_to_symmetry)
    if has_list_schedules(game):
        return ListSchedules(game).listed(up_to_symmetry)
    if parts := components(game):
        return _product(game, parts, up_to_symmetry, budget)
    if suits_backtracking(game):
        search = Backtracking(game)
        return _assignments(search.classes, search.placements(), up_to_symmetry)
    return exhaustive_equilibria(game, up_to_symmetry)


def _assignments(
    classes: SymmetryClasses, leaves: Iterable[Placements | None], up_to_symmetry: bool
) -> _Listing:
    for placements in leaves:
        if placements is None:
            yield None
        elif up_to_symmetry:
            yield tuple(classes.assignment(placements).tolist())
        else:
            yield from classes.orbit(placements)


def _product(game: Game, parts: list[Component], up_to_symmetry: bool, budget: Budget) -> _Listing:
    """Combine the parts' equilibria. A part is listed anew each time, so that nothing has to be stored."""
    assignment = np.full(game.n_tasks, -1)
    games = [subgame(game, *part) for part in parts]
    stack = [_listing(games[0], up_to_symmetry, budget)]
    while stack:
        part, found = parts[len(stack) - 1], next(stack[-1], ())
        if found is None:
            yield None
        elif found:
            assignment[part.tasks] = part.resources.take(found)
            if len(stack) < len(parts):
                stack.append(_listing(games[len(stack)], up_to_symmetry, budget))
            else:
                yield tuple(assignment.tolist())
        elif assignment[part.tasks[0]] < 0:  # This part has no equilibrium, so the game has none.
            return
        else:
            stack.pop()
