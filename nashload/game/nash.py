"""The exact Nash check: its plain definition, and the choice among its fast paths."""

from dataclasses import dataclass
from fractions import Fraction

from nashload.game import bulk_check, envelope_check
from nashload.game.arrays import Ints
from nashload.game.definition import GameDefinition
from nashload.game.exact.numbers import short_text
from nashload.game.occupancy import occupancy_of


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
    occupancy = occupancy_of(game, assignment)
    return {r: occupancy.cost(task, r) * occupancy.unit for r in game.resources_for(task)}
