"""Every equilibrium, one at a time."""

from collections.abc import Iterator

import numpy as np

from nashload.game import Game
from nashload.game.game import checked_game, subgame
from nashload.solver.budget import Budget
from nashload.solver.components import Component, components
from nashload.solver.nash.concepts.concept import Concept, checked_concept
from nashload.solver.nash.listing.choice import listing_for
from nashload.solver.nash.listing.listing import Listing


def equilibria(
    game: Game, *, up_to_symmetry: bool = False, concept: str = "nash"
) -> Iterator[tuple[int, ...]]:
    """List the pure equilibria of a game lazily, each once.

    Parameters
    ----------
    game : Game
    up_to_symmetry : bool
        Give only one of each set that differ by exchanging interchangeable tasks or resources: in the paper's
        game, tasks of equal weight and resources of equal delay. Under a policy that can tell tasks apart by
        their numbers (one that serves a task at a time, or your own), only resources are exchanged.
    concept : str
        "nash", "approximate:E", "strong" or "sequential". The last three take up to 16 tasks.

    Returns
    -------
    iterator of tuple of int
        Each task's resource. The iterator's memory stays bounded. In the paper's game the first equilibrium
        comes in O(n·m); the wait for any other can be exponential.

    Raises
    ------
    NashloadError
        If `game` is not a `Game`, or is too large for the concept.

    Examples
    --------
    >>> sorted(nl.equilibria(nl.Game([1, 1], ["1/2", 1])))
    [(0, 0), (0, 1), (1, 0)]
    """
    return filter(
        None, _assignments(checked_game(game), checked_concept(concept), up_to_symmetry, Budget(None))
    )


def first_equilibria(
    game: Game, concept: Concept, most: int, up_to_symmetry: bool, budget: Budget
) -> tuple[list[tuple[int, ...]], bool]:
    """Return as many equilibria as the budget allows, up to `most`, and whether they are known to be all."""
    listed: list[tuple[int, ...]] = []
    with budget:
        for assignment in _assignments(game, concept, up_to_symmetry, budget):
            if (assignment and len(listed) == most) or budget.spent():
                break
            if assignment:
                listed.append(assignment)
        else:
            return listed, True
    return listed, False


def _assignments(
    game: Game, concept: Concept, up_to_symmetry: bool, budget: Budget
) -> Iterator[tuple[int, ...] | None]:
    if parts := components(game):
        listings = [listing_for(subgame(game, *part), concept, None, budget) for part in parts]
        return _product(game, parts, listings, up_to_symmetry)
    return listing_for(game, concept, None, budget).assignments(up_to_symmetry)


def _product(
    game: Game, parts: list[Component], listings: list[Listing], up_to_symmetry: bool
) -> Iterator[tuple[int, ...] | None]:
    """Combine the parts' equilibria. A part is listed anew each time, so that nothing has to be stored."""
    assignment = np.full(game.n_tasks, -1)
    stack = [listings[0].assignments(up_to_symmetry)]
    while stack:
        part, found = parts[len(stack) - 1], next(stack[-1], ())
        if found is None:
            yield None
        elif found:
            assignment[part.tasks] = part.resources.take(found)
            if len(stack) < len(parts):
                stack.append(listings[len(stack)].assignments(up_to_symmetry))
            else:
                yield tuple(assignment.tolist())
        elif assignment[part.tasks[0]] < 0:  # This part has no equilibrium, so the game has none.
            return
        else:
            stack.pop()
