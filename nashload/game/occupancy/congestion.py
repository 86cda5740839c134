"""The fast path of `Occupancy` for congestion games, where a turn looks only at each resource's weight."""

import math
from bisect import bisect_right
from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from nashload.game.arrays import Ints
from nashload.game.exact.numbers import to_float
from nashload.game.occupancy.plain import LARGEST_ROUNDED, UNPLACED, Cost, Occupancy


class _Prices:
    """What has been worked out for a resource since a task last came or went."""

    def __init__(self) -> None:
        self.latencies: dict[int, Fraction] = {}  # By the size that is added to the resource.
        self.costs: dict[int, Fraction] = {}  # By a newcomer's size, or by minus that of a task there.
        self.sizes: list[int] = []  # The newcomers' sizes in ascending order, and their costs as floats.
        self.floats = [0.0]


class CongestionOccupancy(Occupancy):
    """A heavier newcomer never pays less, so what lighter ones would pay rules most resources out.

    Rounding to the nearest float keeps order, so a cost whose float is above another's is above it exactly.
    """

    def _count_tasks(self, assignment: Ints) -> None:
        weights, m = self.game.weight_vector, self.n_resources
        self._functions, self._tolled = self.game.latency_functions or (), self.game.has_marginal_tolls
        self._size_unit = weights.unit
        self._sizes: list[int] = weights.ints.tolist()
        self._lighter_sizes = weights.at(weights.classes.first[weights.classes.of // 2])
        slots = assignment % (m + 1)  # The unplaced tasks count on a resource -1, the last of these lists.
        self._totals = weights.sum_by(slots, m + 1)
        self._counts: list[int] = np.bincount(slots, minlength=m + 1).tolist()
        self._prices = [_Prices() for _ in self._totals]

    def move(self, task: int, target: int) -> None:
        source, self.where[task] = self.where[task], target
        for resource, sign in ((source, -1), (target, 1)):
            self._totals[resource] += sign * self._sizes[task]
            self._counts[resource] += sign
            self._prices[resource] = _Prices()

    def load(self, resource: int) -> Cost:
        return self._latency_with(resource, 0)

    def latency(self, task: int, resource: int) -> Cost:
        return self._latency_with(resource, 0 if self.where[task] == resource else self._sizes[task])

    def cost(self, task: int, resource: int) -> Cost:
        if self.where[task] != resource:
            return self._cost_of(resource, self._sizes[task])
        return self._cost_of(resource, -self._sizes[task]) if self._tolled else self.load(resource)

    def _latency_with(self, resource: int, size: int) -> Fraction:
        known, total = self._prices[resource].latencies, self._totals[resource] + size
        if size not in known:
            known[size] = self._functions[resource].at(self._size_unit * total) if total else Fraction(0)
        return known[size]

    def _cost_of(self, resource: int, size: int) -> Fraction:
        """Return what a newcomer of some size pays, or if that is negative, a task that is there."""
        prices = self._prices[resource]
        if (cost := prices.costs.get(size)) is None:
            cost = self._latency_with(resource, max(size, 0))
            if self._tolled and cost != math.inf:
                others = self._counts[resource] - (size < 0)
                cost += others * (cost - self._latency_with(resource, min(size, 0)))
            prices.costs[size] = cost
            if size > 0:
                place = bisect_right(prices.sizes, size)
                prices.sizes.insert(place, size)
                prices.floats.insert(place + 1, to_float(cost))
        return cost

    def best_among(self, task: int, resources: Iterable[int]) -> int | None:
        if (source := self.where[task]) == UNPLACED:
            return super().best_among(task, resources)
        best, lowest = None, self.cost(task, source)
        size, ceiling = self._sizes[task], to_float(lowest)
        for resource in resources:
            prices = self._prices[resource]
            place = bisect_right(prices.sizes, size)
            if prices.floats[place] > ceiling or resource == source:
                continue
            # Where ever lighter tasks take their turns, the price of a much lighter one serves many of them.
            if not place and to_float(self._cost_of(resource, self._lighter_sizes[task])) > ceiling:
                continue
            if (cost := self._cost_of(resource, size)) < lowest:
                best, lowest, ceiling = resource, cost, to_float(cost)
        return best

    def better_responses(self, task: int) -> list[int]:
        return [] if self.best_response(task) is None else super().better_responses(task)

    def rounded_slope(self, task: int, resource: int) -> float:
        without = self._latency_with(resource, -self._sizes[task] if self.where[task] == resource else 0)
        rise = 0 if without == math.inf else (self.latency(task, resource) - without) / self.rounded.unit
        return max(min(to_float(rise), LARGEST_ROUNDED) / max(self.rounded_size(task, resource), 1), 1e-300)

    def costs_to_learn_from(self, task: int) -> list[float]:
        """An infinite cost would drown all others for ever, so it counts as twice the largest finite one."""
        costs = super().costs_to_learn_from(task)
        stand_in = 2 * max((cost for cost in costs if cost < LARGEST_ROUNDED), default=0.0) or 1.0
        return [min(cost, stand_in) for cost in costs]
