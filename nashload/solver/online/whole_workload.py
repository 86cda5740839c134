"""A workload in whole numbers, with its tasks numbered by rank: their place in the order of arrival."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from nashload.game.arrays import Ints
from nashload.game.exact.numbers import exact_sum, in_one_unit
from nashload.game.online.servers import Time, Visit, finishes_of
from nashload.game.online.workload import Workload
from nashload.solver.online.sliced_cost import sliced_finishes

NANOSECONDS_A_VISIT = 2_500
"""About what `cost_on` takes for each task."""

_WHOLE_SLICES = 16


class WholeWorkload:
    """Every arrival and time is a whole number of `unit`. So is every cost, unless the service is sliced.

    A *placement* lists the resources by rank, where an assignment lists them by task.
    """

    def __init__(self, workload: Workload) -> None:
        game, order, estimates = workload.game, workload.order, workload.estimate_vector
        self.workload, self.service = workload, workload.service
        self.n_tasks, self.n_resources = game.n_tasks, game.n_resources
        self._tasks = order
        self._columns = 0 if game.has_delays else game.n_resources
        sizes = game.weight_vector if game.time_matrix is None else game.time_matrix.entries
        cells = (
            (order[:, None] * self._columns + np.arange(self._columns)).ravel() if self._columns else order
        )
        self._sizes, self._arrivals = sizes.at(cells), workload.arrival_vector.at(order)
        self._estimates = None if estimates is None else estimates.at(order)
        delays, delay_unit = game.time_factors.scaled
        units = [
            workload.arrival_vector.unit,
            sizes.unit * delay_unit,
            (estimates or sizes).unit * delay_unit,
        ]
        # In so fine a unit, time slices among a few tasks are whole numbers too, which is much faster.
        finer = (
            math.prod(math.lcm(*range(1, k + 1)) for k in range(_WHOLE_SLICES)) if self.service.sliced else 1
        )
        factors, unit = in_one_unit(units)
        self._pace, size_factor, estimate_factor = (factor * finer for factor in factors)
        self.unit = unit / finer
        self._delays = [delays[c] * size_factor for c in game.time_factors.class_of.tolist()]
        self._estimated_delays = [delay // size_factor * estimate_factor for delay in self._delays]

    def resources_for(self, rank: int) -> Sequence[int]:
        return self.workload.game.resources_for(self._tasks[rank])

    def arrival(self, rank: int) -> int:
        return self._arrivals[rank] * self._pace

    def time(self, rank: int, resource: int) -> int:
        return (
            self._sizes[rank * self._columns + resource if self._columns else rank] * self._delays[resource]
        )

    def cost_on(self, resource: int, ranks: Iterable[int]) -> Time:
        """Return the sum of the latencies on a resource that gets these tasks, in ascending order."""
        visits = []
        for rank in ranks:
            time = estimate = self.time(rank, resource)
            if self._estimates:
                estimate = self._estimates[rank] * self._estimated_delays[resource]
            visits.append(Visit(rank, self.arrival(rank), time, estimate))
        finishes = (
            sliced_finishes(visits)
            if self.service.sliced
            else sum(finishes_of(self.service, visits).values())
        )
        return finishes - sum(visit.arrival for visit in visits)

    def cost(self, assignment: Ints) -> Fraction:
        """Return the sum of the latencies of an assignment, in the workload's own unit."""
        queues = self.workload.game.tasks_by_resource(self.placement(assignment))
        return self.unit * exact_sum(self.cost_on(r, ranks) for r, ranks in enumerate(queues) if ranks)

    def placement(self, assignment: Ints) -> list[int]:
        return assignment[self._tasks].tolist()

    def assignment(self, placement: Sequence[int]) -> Ints:
        assignment = np.empty(self.n_tasks, dtype=np.int64)
        assignment[self._tasks] = placement
        return assignment
