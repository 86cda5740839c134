"""Proves that random dynamics can never come to rest, by listing all that they can still reach."""

import numpy as np

from nashload.agents.stream import RandomStream
from nashload.agents.task_view import TaskView
from nashload.game.arrays import Ints
from nashload.simulation.settings import RunSettings


def is_trapped(settings: RunSettings, assignment: Ints, most_assignments: int) -> bool:
    """Whether some task is restless in every assignment within reach. False also means too many to list."""
    phase, stream = settings.phases[-1], RandomStream(0)
    rules = [settings.rule_of(number) for number in phase.tasks]
    reached = {tuple(assignment.tolist())}
    unexplored = list(reached)
    while unexplored and len(reached) <= most_assignments:
        where = unexplored.pop()
        occupancy = settings.occupancy(phase, np.array(where))
        tasks = [TaskView(index, occupancy, stream) for index in range(len(where))]
        if all(rule.is_content(task) for rule, task in zip(rules, tasks, strict=True)):
            return False
        for rule, task in zip(rules, tasks, strict=True):
            if settings.schedule.concurrent:  # Moves made at once may lead anywhere.
                targets: list[int | None] = list(task.allowed_resources)
            else:
                targets = [rule.choose(task)] if rule.deterministic else list(task.better_responses())
            moved = {(*where[: task.index], r, *where[task.index + 1 :]) for r in targets if r is not None}
            unexplored += sorted(moved - reached)
            reached |= moved
    return not unexplored
