"""The exact Nash check: its plain definition, and the choice among its fast paths."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from nashload.game import bulk_check, envelope_check
from nashload.game.arrays import Ints
from nashload.game.definition import GameDefinition
from nashload.game.exact.numbers import short_text


@dataclass(frozen=True)
class Move:
    """A task that pays less by moving alone: the witness that an assignment is no equilibrium.

    The two costs are the task's private costs, which include its toll.
    """

    task: int
    source: int
    target: int
    cost_before: Fraction
    cost_after: Fraction

    def __str__(self) -> str:
        return (
            f"task {self.task} pays {short_text(self.cost_before)} on resource {self.source} "
            f"and would pay {short_text(self.cost_after)} on resource {self.target}"
        )


def plain_unstable_task(game: GameDefinition, assignment: Ints) -> int | None:
    """Return the first task that pays strictly less by moving alone, or None at an equilibrium."""
    tasks_on = game.tasks_by_resource(assignment.tolist())
    for task, source in enumerate(assignment.tolist()):
        now = game.private_cost(task, source, tasks_on[source])
        others = (resource for resource in game.resources_for(task) if resource != source)
        if any(game.private_cost(task, target, tasks_on[target]) < now for target in others):
            return task
    return None


def unstable_task(game: GameDefinition, assignment: Ints) -> int | None:
    """Return some task that can improve, by the fastest check that accepts the game."""
    if game.is_base_game:
        return envelope_check.unstable_task(game, assignment)
    if service := game.service:
        return bulk_check.unstable_task(game, service, assignment)
    return plain_unstable_task(game, assignment)


def improving_move(game: GameDefinition, assignment: Ints) -> Move | None:
    """Return the best response of a task that can improve. Ties go to the lowest resource."""
    task = unstable_task(game, assignment)
    if task is None:
        return None
    costs, source = private_costs(game, assignment, task), int(assignment[task])
    target = min(costs, key=costs.__getitem__)
    return Move(task, source, target, costs[source], costs[target])


def private_costs(game: GameDefinition, assignment: Ints, task: int) -> dict[int, Fraction]:
    """Return what a task would pay on each resource that it may use, if no other task moved."""
    resources = game.resources_for(task)
    if (service := game.service) is None:
        tasks_on = game.tasks_by_resource(assignment.tolist())
        return {resource: game.private_cost(task, resource, tasks_on[resource]) for resource in resources}
    m, sizes = game.n_resources, game.sizes_at(assignment)
    mine = (
        sizes.at(np.full(m, task))
        if game.time_matrix is None
        else game.time_matrix.at(task, np.arange(m)).ints.tolist()
    )
    tasks = np.arange(game.n_tasks)
    waits_for = tasks != task
    if service.order is not None:
        lead = service.order * (np.array(mine, dtype=object)[assignment] - sizes.ints)
        waits_for = (lead > 0) | ((lead == 0) & (tasks < task))
    groups = np.where(waits_for, assignment, m)
    ahead = sizes.sum_by(groups, m + 1)
    charged = (tasks != task) & (service.tolled | (service.sliced & ~waits_for))
    again = np.bincount(assignment[charged], minlength=m).tolist()
    factors = game.time_factors.fractions
    return {r: factors[r] * (ahead[r] + (again[r] + 1) * mine[r]) * sizes.unit for r in resources}
