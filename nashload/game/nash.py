"""The exact Nash check: its plain definition, and the choice among its fast paths."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from nashload.game import bulk_check, envelope_check
from nashload.game.arrays import Ints
from nashload.game.definition import GameDefinition
from nashload.game.exact.numbers import short_text
from nashload.game.occupancy import occupancy_of
from nashload.game.policies import Service

# In bulk, so many tasks take as long as starting a pass does, and as one line of the envelope does.
_TASKS_A_PASS, _TASKS_A_LINE = 2000, 400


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
    occupancy = occupancy_of(game, assignment)
    return next((task for task in range(game.n_tasks) if occupancy.best_response(task) is not None), None)


def unstable_task(game: GameDefinition, assignment: Ints) -> int | None:
    """Return some task that can improve, by the fastest check that accepts the game."""
    if (service := game.service) is None:
        return plain_unstable_task(game, assignment)
    use_envelope = game.is_base_game or (game.has_delays and _has_many_classes(game, service, assignment))
    return (envelope_check if use_envelope else bulk_check).unstable_task(game, service, assignment)


def _has_many_classes(game: GameDefinition, service: Service, assignment: Ints) -> bool:
    """Whether a pass in bulk for each class of resources would take longer than the envelope's lines."""
    m, sets = game.n_resources, game.allowed_sets
    lines = np.ones(m) if service.is_shared else 1 + np.bincount(assignment, minlength=m)
    tasks = min(game.n_tasks, 2 * m * (len(sets.sets) if sets else 1)) if service.is_shared else game.n_tasks
    steps = tasks + (lines if sets is None else lines[sets.members]).sum()
    passes = m if service.sliced else len(game.resource_classes)
    return bool(passes * (tasks + _TASKS_A_PASS) > steps * _TASKS_A_LINE)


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
    occupancy = occupancy_of(game, assignment)
    return {r: occupancy.cost(task, r) * occupancy.unit for r in game.resources_for(task)}
