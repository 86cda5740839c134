"""The improving moves of a game in which one assignment stands for all that differ by swapping equals."""

from collections.abc import Hashable

import numpy as np

from nashload.analysis.reach.moves import ImprovingMoves
from nashload.game import Game
from nashload.game.objectives import Objective, terms_of


def is_anonymous(game: Game) -> bool:
    """Whether a task is nothing but its weight. A policy that orders tasks breaks ties by their numbers."""
    shares = game.latency_functions is not None or (game.service is not None and game.service.is_shared)
    return shares and game.time_matrix is None and game.allowed_sets is None


def moves_up_to_symmetry(game: Game, objective: Objective, most_assignments: int) -> ImprovingMoves | None:
    """List the moves between the assignments that differ by more than a swap, or give None for too many."""
    identity = game.weights if is_anonymous(game) else range(game.n_tasks)

    def key(assignment: tuple[int, ...]) -> Hashable:
        if terms_of(objective) is None:  # An objective of one's own may tell any two assignments apart.
            return assignment
        held = [tuple(sorted(identity[t] for t in tasks)) for tasks in game.tasks_by_resource(assignment)]
        return tuple(tuple(sorted(held[r] for r in equals)) for equals in game.resource_classes)

    assignments: list[tuple[int, ...]] = [()]
    for task in range(game.n_tasks):
        longer = [(*begun, resource) for begun in assignments for resource in game.resources_for(task)]
        assignments = list({key(assignment): assignment for assignment in longer}.values())
        if len(assignments) > most_assignments:
            return None
    assignments.sort()
    row_of, moves = {key(assignment): row for row, assignment in enumerate(assignments)}, []
    for row, assignment in enumerate(assignments):
        tasks_on = game.tasks_by_resource(assignment)
        for task, source in enumerate(assignment):
            costs = {r: game.private_cost(task, r, tasks_on[r]) for r in game.resources_for(task)}
            for target, cost in costs.items():
                if cost < costs[source]:
                    moved = (*assignment[:task], target, *assignment[task + 1 :])
                    moves.append((row, task, row_of[key(moved)], cost == min(costs.values())))
    return ImprovingMoves(np.array(assignments), *np.array(moves, dtype=np.int64).reshape(-1, 4).T)
