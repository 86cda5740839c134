"""Who is on which resource while tasks move, and what each would pay elsewhere.

This is the plain path of the dynamics. It uses only the game's definition, so it serves every variant.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

from nashload.game.arrays import Ints
from nashload.game.definition import GameDefinition
from nashload.game.exact.numbers import to_float
from nashload.game.rounded_game import RoundedGame

Cost: TypeAlias = int | Fraction
"""An exact cost divided by the occupancy's `unit`, which lets a fast path work on whole numbers."""

UNPLACED = -1
"""The resource of a task that has yet to arrive. Any resource is an improvement on it."""

_LARGEST_ROUNDED = 1e250  # Sums over millions of rounds stay finite.


class Occupancy:
    """An assignment that changes one move at a time. ``where[task]`` is the task's resource."""

    unit = Fraction(1)

    def __init__(self, game: GameDefinition, assignment: Ints) -> None:
        self.game = game
        self.n_resources = game.n_resources
        self.where: list[int] = assignment.tolist()
        self._count_tasks(assignment)

    def _count_tasks(self, assignment: Ints) -> None:
        self._tasks_on: list[set[int]] = [set() for _ in range(self.n_resources)]
        for task, resource in enumerate(self.where):
            if resource != UNPLACED:
                self._tasks_on[resource].add(task)
        # A user's policy may be slow, so its answers for a resource are kept until a task comes or goes.
        self._known_costs: list[dict[int, Fraction]] = [{} for _ in self._tasks_on]

    def move(self, task: int, target: int) -> None:
        source, self.where[task] = self.where[task], target
        self._tasks_on[source].discard(task)
        self._tasks_on[target].add(task)
        self._known_costs[source], self._known_costs[target] = {}, {}

    def load(self, resource: int) -> Cost:
        """Return the sum of the times on a resource."""
        return sum(self.game.times_on(resource, self._tasks_on[resource]).values())

    def latency(self, task: int, resource: int) -> Cost:
        """Return the task's latency on a resource, having moved there if need be."""
        return self.game.latencies_on(resource, {*self._tasks_on[resource], task}, [task])[task]

    def cost(self, task: int, resource: int) -> Cost:
        """Return what the task minimises: its `latency` there plus its toll."""
        known = self._known_costs[resource]
        if task not in known:
            known[task] = self.game.private_cost(task, resource, self._tasks_on[resource])
        return known[task]

    def best_response(self, task: int) -> int | None:
        """Return the cheapest other resource, the lowest among ties, if it is strictly cheaper."""
        return self.best_among(task, self.game.resources_for(task))

    def best_among(self, task: int, resources: Iterable[int]) -> int | None:
        """Return the first of the cheapest among some allowed resources, if it is strictly cheaper."""
        source = self.where[task]
        best, lowest = None, math.inf if source == UNPLACED else self.cost(task, source)
        for resource in resources:
            if (cost := self.cost(task, resource)) < lowest:
                best, lowest = resource, cost
        return best

    def better_responses(self, task: int) -> list[int]:
        """Return every strictly cheaper resource, in ascending order."""
        now = self.cost(task, self.where[task])
        return [resource for resource in self.game.resources_for(task) if self.cost(task, resource) < now]

    def gain(self, task: int) -> Cost:
        """Return what the best response saves, or 0."""
        target = self.best_response(task)
        return 0 if target is None else self.cost(task, self.where[task]) - self.cost(task, target)

    def may_improve(self, tasks: Iterable[int]) -> Iterable[int]:
        """Yield the tasks one by one. A fast path leaves out some that have no improving move just then."""
        return tasks

    def may_save(self, task: int, above: int, below: int) -> bool:
        """Return False only if the task surely pays no more than above / below times its cheapest offer."""
        return True

    # The floats below set probabilities, and never a verdict. The compiled engine computes the same ones.

    @cached_property
    def rounded(self) -> RoundedGame:
        return RoundedGame(self.game)

    def rounded_factor(self, resource: int) -> float:
        return float(self.rounded.factors[self.game.time_factors.class_of[resource]])

    def rounded_size(self, task: int, resource: int) -> float:
        related = self.game.time_matrix is None
        return float(self.rounded.sizes[task if related else task * self.game.n_resources + resource])

    def rounded_cost(self, task: int, resource: int) -> float:
        cost = to_float(self.cost(task, resource) / self.rounded.unit)
        return min(max(cost, -_LARGEST_ROUNDED), _LARGEST_ROUNDED)
