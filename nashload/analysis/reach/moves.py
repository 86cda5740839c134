"""Every assignment of a small game, and every improving move between them, from the definition alone."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from nashload.game import Game, NashloadError
from nashload.game.arrays import Ints

MOST_MOVES = 4_000_000
"""The limit on the assignments, times the moves that are possible in each."""


class ImprovingMoves(NamedTuple):
    """`assignments` has a row for each assignment, in ascending order. The rest has an entry for each move.

    A move takes its task from the assignment in row `sources` to that in row `targets`. Moves are sorted by
    source, then task, then the resource moved to. `is_best` marks those to the task's cheapest resources.
    """

    assignments: Ints
    sources: Ints
    tasks: Ints
    targets: Ints
    is_best: Ints


def improving_moves(game: Game, feature: str) -> ImprovingMoves:
    """List the moves of a game, or refuse at once, in the name of `feature`, if there are too many."""
    _check_size(game, feature)
    choices = {task: game.resources_for(task) for task in range(game.n_tasks)}
    movable = [task for task, resources in choices.items() if len(resources) > 1]
    assignments = np.array([[resources[0] for resources in choices.values()]])
    for task in movable:
        assignments = assignments.repeat(len(choices[task]), axis=0)
        assignments[:, task] = np.resize(choices[task], len(assignments))

    ranks = _cost_ranks(game, assignments, movable)
    found, rows, stride = [np.empty((4, 0), dtype=np.int64)], np.arange(len(assignments)), len(assignments)
    for task in movable:
        stride //= len(
            choices[task]
        )  # So many rows apart lie assignments that differ by this task's next choice.
        offers, chosen = ranks.pop(task), rows // stride % len(choices[task])
        sources, choice = np.nonzero(offers < offers[rows, chosen][:, None])
        targets = sources + (choice - chosen[sources]) * stride
        is_best = offers[sources, choice] == offers.min(axis=1)[sources]
        found.append(np.array([sources, np.full(len(sources), task), targets, is_best]))
    moves = np.concatenate(found, axis=1)
    return ImprovingMoves(assignments, *moves[:, np.argsort(moves[0], kind="stable")])


def _check_size(game: Game, feature: str) -> None:
    assignments, moves = 1, 0
    for task in range(game.n_tasks):
        assignments *= (choices := len(game.resources_for(task)))
        moves += choices - 1
        # Tasks that cannot move add no moves, but each takes a cell of every assignment.
        if assignments * max(moves, game.n_tasks) > MOST_MOVES and moves:
            raise NashloadError(
                f"{feature} lists every assignment with every move from it, and its limit is {MOST_MOVES:,} "
                "such pairs, which admits 17 tasks on 2 resources, 11 on 3 or 8 on 4. "
                "Sample this game with simulate or sweep instead"
            )


def _cost_ranks(game: Game, assignments: Ints, movable: list[int]) -> dict[int, Ints]:
    """Return each movable task's private costs, with a row for an assignment and a column for a resource.

    A cost is given as its rank among the task's costs, so that whole numbers compare as the costs do.
    """
    costs: dict[int, list[Fraction]] = {task: [] for task in movable}
    places: dict[int, list[Ints]] = {task: [] for task in movable}
    for resource in sorted({resource for task in movable for resource in game.resources_for(task)}):
        users = game.users_of(resource).tolist()
        visitors = [task for task in users if task in costs]
        residents = [task for task in users if task not in costs]
        # What a task pays depends only on who else is there, so each group of visitors is priced once.
        paid = []
        for group in range(2 ** len(visitors)):
            payers = [task for bit, task in enumerate(visitors) if group >> bit & 1]
            latencies = game.latencies_on(resource, residents + payers, payers)
            tolls = game.tolls_on(resource, residents + payers, payers)
            paid.append({task: latencies[task] + tolls[task] for task in payers})
        groups = (assignments[:, visitors] == resource) @ 2 ** np.arange(len(visitors))
        for bit, task in enumerate(visitors):
            place_of_group = len(costs[task]) + np.cumsum([task in group for group in paid]) - 1
            places[task].append(place_of_group[groups | 1 << bit])
            costs[task] += [group[task] for group in paid if task in group]
    ranks = {}
    for task in movable:
        rank_of = {cost: rank for rank, cost in enumerate(sorted(set(costs[task])))}
        ranks[task] = np.array([rank_of[cost] for cost in costs[task]])[np.column_stack(places[task])]
    return ranks
