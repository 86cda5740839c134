"""The fast path of `Occupancy` for congestion games, where a turn looks only at each resource's weight."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain, zip_longest

import numpy as np
from numpy.typing import NDArray

from nashload.game.arrays import Floats, Ints
from nashload.game.definition import GameDefinition
from nashload.game.exact.numbers import to_float
from nashload.game.latency_functions import MM1, LatencyFunction, Polynomial
from nashload.game.occupancy.look_ahead import tempted_tasks
from nashload.game.occupancy.plain import LARGEST_ROUNDED, UNPLACED, Cost, Occupancy

_LOW, _HIGH = 1 - 2.0**-44, 1 + 2.0**-44  # Far more than all roundings in a polynomial of `_MOST_TERMS`.
_MOST_TERMS, _RANGE = 8, 1e30  # Then no float overflows or underflows.
_FEWEST_TASKS = 100  # With fewer, most turns are moves, and NumPy gains nothing.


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


class VectorCongestionOccupancy(CongestionOccupancy):
    """The same under tolls for polynomials and M/M/1 queues, where bounds in floats rule most moves out.

    Each function is a polynomial plus 1 / (capacity − W), of which one part is 0.
    """

    @staticmethod
    def supports(game: GameDefinition) -> bool:
        if not (game.latency_functions and game.has_marginal_tolls and game.n_tasks >= _FEWEST_TASKS):
            return False
        forms, weights = list(map(_form, game.latency_functions)), game.weight_vector
        numbers = [weights.unit, weights.total * weights.unit, *chain(*forms)]
        in_range = all(1 / _RANGE < number < _RANGE for number in numbers if 0 < number < math.inf)
        return in_range and all(0 < len(form) <= 1 + _MOST_TERMS for form in forms)

    def _count_tasks(self, assignment: Ints) -> None:
        super()._count_tasks(assignment)
        table = np.array(list(zip_longest(*map(_form, self._functions), fillvalue=0)), dtype=np.float64)
        self._capacities, self._coefficients = table[0], table[:0:-1]
        self._weights, self._float_unit = self.game.weight_vector.floats, float(self._size_unit)
        self._bounded: list[int] = []  # The tasks whose `_offers` are up to date.

    def move(self, task: int, target: int) -> None:
        super().move(task, target)
        self._bounded = []

    def _at(self, weights: Floats) -> Floats:
        """Return the latencies at rows of weights, each with a column for each resource."""
        latencies: Floats = self._coefficients[0]
        for row in self._coefficients[1:]:
            latencies = latencies * weights + row
        return latencies + 1 / np.maximum(self._capacities - weights, 0)

    def _tempted(self, tasks: list[int]) -> NDArray[np.bool_]:
        """Bound what the tasks pay from above, and their `_offers` from below. ∞ − ∞ rules nothing out."""
        totals = np.array(self._totals[:-1], dtype=np.float64) * self._float_unit
        counts, weights = np.array(self._counts[:-1]), self._weights[tasks][:, None]
        own = np.arange(len(tasks)), np.array([self.where[task] for task in tasks])
        changed = (totals + weights) * _LOW
        changed[own] = np.maximum(totals[own[1]] * _LOW - weights[:, 0], 0)
        with np.errstate(divide="ignore", invalid="ignore"):
            before, after = counts * self._at(totals * _HIGH) * _HIGH, self._at(changed) * _LOW
            now = before[own[1]] - (counts[own[1]] - 1) * after[own]
            after[own] = np.inf
            self._bounded = tasks
            self._offers = np.where(after < np.inf, (counts + 1) * after - before, np.inf)
        return np.logical_not(self._offers.min(axis=1) >= now)

    def may_improve(self, tasks: Iterable[int]) -> Iterable[int]:
        return tempted_tasks(self, tasks, self._tempted, patience=0)

    def best_among(self, task: int, resources: Iterable[int]) -> int | None:
        if task in self._bounded and (resources := list(resources)):
            offers = self._offers[self._bounded.index(task)].tolist()
            ceiling = to_float(self.cost(task, min(resources, key=offers.__getitem__)))
            resources = [resource for resource in resources if offers[resource] <= ceiling]
        return super().best_among(task, resources)


def _form(function: LatencyFunction) -> Sequence[Fraction | float]:
    """Return the capacity and the coefficients, or nothing for a function of one's own."""
    if isinstance(function, Polynomial):
        return math.inf, *function.coefficients
    return (function.capacity, 0) if isinstance(function, MM1) else ()
