"""What a task can see of the game. Rules need nothing more, so they also run without Mesa."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any

from nashload.agents.stream import RandomStream
from nashload.game.errors import NashloadError, whole_number
from nashload.game.exact.numbers import INFINITY, Number, positive
from nashload.game.occupancy import Cost, Occupancy


class TaskView:
    """Task number `index` of the game that `occupancy` holds. All its figures are exact."""

    regrets: Any = None
    """What a learning rule remembers of this task."""

    def __init__(self, index: int, occupancy: Occupancy, stream: RandomStream) -> None:
        self.index = index
        self.occupancy = occupancy
        self.stream = stream

    @property
    def weight(self) -> Fraction:
        """The task's weight."""
        return self.occupancy.game.weight_vector.fractions[self.index]

    @property
    def resource(self) -> int:
        """The resource that the task is on."""
        return self.occupancy.where[self.index]

    @property
    def n_resources(self) -> int:
        """The number of resources in the game."""
        return self.occupancy.n_resources

    @property
    def allowed_resources(self) -> Sequence[int]:
        """The resources that the task may choose now, its own included, in ascending order."""
        return self.occupancy.resources_for(self.index)

    @property
    def latency(self) -> Fraction:
        """The task's latency now."""
        return self._fraction(self.occupancy.latency(self.index, self.resource))

    @property
    def private_cost(self) -> Fraction:
        """What the task minimises: its latency plus its toll."""
        return self._fraction(self.occupancy.cost(self.index, self.resource))

    def latency_on(self, resource: int) -> Fraction:
        """Return the latency that the task would have on a resource, if it alone moved."""
        return self._fraction(self.occupancy.latency(self.index, self.checked_resource(resource)))

    def private_cost_on(self, resource: int) -> Fraction:
        """Return the latency plus the toll that the task would pay on a resource, if it alone moved."""
        return self._fraction(self.occupancy.cost(self.index, self.checked_resource(resource)))

    def best_response(self, among: Iterable[int] | None = None, *, factor: Number = 1) -> int | None:
        """Find the cheapest other resource. This is exact, and much faster than comparing Fractions.

        Parameters
        ----------
        among : iterable of int, optional
            Look only at those of these resources that the task may use. The first of the cheapest wins a
            tie. By default it looks at all, and the lowest-numbered wins.
        factor : number
            Accept the resource only if the task now pays over `factor` times as much.

        Returns
        -------
        int or None
            None if no resource is strictly cheaper, or none by that factor.
        """
        occupancy, task = self.occupancy, self.index
        above, below = _ratio(factor)
        if among is not None:
            target = occupancy.best_among(task, self._allowed_of(among))
        elif above > below and not occupancy.may_save(task, above, below):
            return None
        else:
            target = occupancy.best_response(task)
        if target is None or above == below:
            return target
        now, then = occupancy.cost(task, occupancy.where[task]), occupancy.cost(task, target)
        return target if now * below > then * above else None

    def better_responses(self) -> list[int]:
        """Return every strictly cheaper resource, in ascending order."""
        return self.occupancy.better_responses(self.index)

    def checked_resource(self, resource: int, what: str = "a resource's number") -> int:
        """Return the number of a resource that the task may use, and refuse anything else."""
        if type(resource) is not int or not 0 <= resource < self.occupancy.n_resources:
            resource = whole_number(what, resource, 0, self.n_resources - 1)
        if self.occupancy.is_restricted and resource not in self.allowed_resources:
            raise NashloadError(
                f"{what} is {resource}, which task {self.index} may not use: see task.allowed_resources"
            )
        return resource

    def _allowed_of(self, resources: Iterable[int]) -> list[int]:
        last = self.occupancy.n_resources - 1
        numbers = [
            r if type(r) is int and 0 <= r <= last else whole_number("a resource's number", r, 0, last)
            for r in resources
        ]
        if not self.occupancy.is_restricted:
            return numbers
        allowed = self.allowed_resources
        return [resource for resource in numbers if resource in allowed]

    def _fraction(self, cost: Cost) -> Fraction:
        if type(cost) is float:
            return INFINITY
        above, below = self.occupancy.unit.as_integer_ratio()
        return Fraction(cost * above) if below == 1 else Fraction(cost * above, below)


@lru_cache(maxsize=256, typed=True)  # A rule gives the same factor at each turn, and reading a float is slow.
def _ratio(factor: Number) -> tuple[int, int]:
    return positive(factor, "the factor").as_integer_ratio()
