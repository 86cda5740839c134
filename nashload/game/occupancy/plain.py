"""The plain path of the dynamics. It uses only the game's definition, so it serves every variant."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

from nashload.game.arrays import Ints
from nashload.game.definition import GameDefinition
from nashload.game.exact.numbers import to_float
from nashload.game.occupancy.quick_fraction import QuickFraction
from nashload.game.rounded_game import RoundedGame

Cost: TypeAlias = int | Fraction
"""An exact cost divided by the occupancy's `unit`, which lets a fast path work on whole numbers."""

Neighbours: TypeAlias = tuple[tuple[int, ...], ...]
"""For each resource, the others to which a task may move from it, in ascending order."""

UNPLACED = -1
"""The resource of a task that has yet to arrive. Any resource is an improvement on it."""

LARGEST_ROUNDED = 1e250  # Sums over millions of rounds stay finite.


class Occupancy:
    """An assignment that changes one move at a time. ``where[task]`` is the task's resource."""

    unit = Fraction(1)

    def __init__(self, game: GameDefinition, assignment: Ints, neighbours: Neighbours | None = None) -> None:
        self.game = game
        self.n_resources = game.n_resources
        self.is_restricted = neighbours is not None or game.allowed_sets is not None
        self.within_reach = neighbours and [tuple(sorted({r, *near})) for r, near in enumerate(neighbours)]
        self.where: list[int] = assignment.tolist()
        self._count_tasks(assignment)

    def _count_tasks(self, assignment: Ints) -> None:
        self._times: list[dict[int, Fraction]] = [{} for _ in range(self.n_resources)]
        for task, resource in enumerate(self.where):
            if resource != UNPLACED:
                self._times[resource][task] = self._time(task, resource)
        # A user's policy may be slow, so its answers for a resource are kept until a task comes or goes.
        self._answers: list[dict[int, tuple[Fraction, Fraction]]] = [{} for _ in self._times]

    def move(self, task: int, target: int) -> None:
        source, self.where[task] = self.where[task], target
        self._times[source].pop(task, None)
        self._times[target] = self._times_with(task, target)
        self._answers[source], self._answers[target] = {}, {}

    def resources_for(self, task: int) -> Sequence[int]:
        """Return the resources that a task may choose now, its own included, in ascending order."""
        allowed = self.game.resources_for(task)
        if not self.within_reach:
            return allowed
        near = self.within_reach[self.where[task]]
        return near if self.game.allowed_sets is None else [r for r in near if r in allowed]

    def load(self, resource: int) -> Cost:
        """Return the sum of the times on a resource."""
        return Fraction(sum(self._times[resource].values()))

    def latency(self, task: int, resource: int) -> Cost:
        """Return the task's latency on a resource, having moved there if need be."""
        return self._latency_and_cost(task, resource)[0]

    def cost(self, task: int, resource: int) -> Cost:
        """Return what the task minimises: its `latency` there plus its toll."""
        return self._latency_and_cost(task, resource)[1]

    def _latency_and_cost(self, task: int, resource: int) -> tuple[Fraction, Fraction]:
        answers = self._answers[resource]
        if task not in answers:
            times = self._times_with(task, resource)
            latency = self.game.latency(task, times)
            answers[task] = latency, latency + self.game.toll(task, times)
        return answers[task]

    def _times_with(self, task: int, resource: int) -> dict[int, Fraction]:
        times = self._times[resource]
        return times if task in times else dict(sorted([*times.items(), (task, self._time(task, resource))]))

    def _time(self, task: int, resource: int) -> Fraction:
        return QuickFraction(self.game.time(task, resource))

    def best_response(self, task: int) -> int | None:
        """Return the cheapest other resource, the lowest among ties, if it is strictly cheaper."""
        return self.best_among(task, self.resources_for(task))

    def best_among(self, task: int, resources: Iterable[int]) -> int | None:
        """Return the first of the cheapest among some allowed resources, if it is strictly cheaper."""
        if (source := self.where[task]) == UNPLACED:
            return min(resources, key=lambda resource: self.cost(task, resource))
        best, lowest = None, self.cost(task, source)
        for resource in resources:
            if (cost := self.cost(task, resource)) < lowest:
                best, lowest = resource, cost
        return best

    def better_responses(self, task: int) -> list[int]:
        """Return every strictly cheaper resource, in ascending order."""
        now = self.cost(task, self.where[task])
        return [resource for resource in self.resources_for(task) if self.cost(task, resource) < now]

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

    def rounded_slope(self, task: int, resource: int) -> float:
        """Return the task's time on a resource, for each unit of its size."""
        return self.rounded_factor(resource)

    def rounded_cost(self, task: int, resource: int) -> float:
        cost = to_float(self.cost(task, resource) / self.rounded.unit)
        return min(max(cost, -LARGEST_ROUNDED), LARGEST_ROUNDED)

    def costs_to_learn_from(self, task: int) -> list[float]:
        """Return the `rounded_cost` of each resource that a task may choose."""
        return [self.rounded_cost(task, resource) for resource in self.resources_for(task)]
