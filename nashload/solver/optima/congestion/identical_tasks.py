"""Identical tasks in a congestion game: only the number of tasks on each resource matters.

Each resource's cost is known at some counts. The convex hulls of those points are filled, the cheapest slope
first, and the last slope is a price for a task. At those prices each resource names the count that suits it
best, which gives a bound and new points (column generation). That ends in a proof if the costs are convex.
If a gap is left, a dynamic program tries the counts that lose less than the gap.
"""

import heapq
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import chain, pairwise

import numpy as np

from nashload.game.arrays import Ints
from nashload.game.costs import social_cost
from nashload.game.exact.numbers import INFINITY, exact_sum, to_float
from nashload.game.latency_functions import LatencyFunction, Polynomial
from nashload.solver.incumbent import Incumbent
from nashload.solver.optima.congestion.count_flow import CountFlow
from nashload.solver.optima.congestion.latency_table import first_true
from nashload.solver.optima.min_plus import Rounding, cheapest_parts
from nashload.solver.optima.variants.times import Times

_MOST_CELLS = 5_000_000
"""The dynamic program has three tables with a cell for each resource and each number of tasks."""

_NEVER = 2**61
"""The rounded loss of a count that is ruled out."""

_SHORT_RANGE = 16
"""Fewer counts than this are quicker to try than to bound."""

_NAME = "identical_tasks"


class _CountCosts:
    """What a resource costs by its number of tasks, up to the `most` that it can take at a finite cost."""

    def __init__(self, times: Times, function: LatencyFunction, users: int) -> None:
        self._function, self._terms = function, times.terms
        self._weight = times.game.weight_vector.at([0])[0] * times.game.weight_vector.unit
        self._known = {0: Fraction(0)}
        finite = [2**k for k in range(users.bit_length()) if self.each(2**k) != INFINITY]
        low = users if self.each(users) != INFINITY else max(finite, default=0)
        self.most = first_true(low + 1, users + 1, lambda count: self.each(count) == INFINITY) - 1

    def each(self, count: int) -> Fraction:
        """Return the term of each of so many tasks."""
        if count not in self._known:
            self._known[count] = self._terms.term(self._function.at(count * self._weight), self._weight)
        return self._known[count]

    def steps(self) -> Iterator[tuple[Fraction, int]]:
        """Yield the slope and the length of each piece of the hull; for a makespan, its last latency."""
        counts = sorted(count for count in self._known if count <= self.most)
        if self._terms.largest:
            return ((self.each(b), b - a) for a, b in pairwise(counts))
        hull: list[tuple[Fraction, int]] = []
        for a, b in pairwise(counts):
            rise, length = b * self.each(b) - a * self.each(a), b - a
            while hull and hull[-1][0] * length >= rise * hull[-1][1]:
                rise, length = rise + hull[-1][0], length + hull.pop()[1]
            hull.append((rise, length))
        return ((rise / length, length) for rise, length in hull)

    def count_below(self, latency: Fraction) -> int:
        """Return the most tasks that pay less than this."""
        return first_true(1, self.most + 1, lambda count: self.each(count) >= latency) - 1

    def least_net_cost(self, price: Fraction) -> Fraction:
        """Return the least of any count's cost less the price of its tasks."""
        if self._function.is_convex:
            count = first_true(0, self.most, lambda k: (k + 1) * self.each(k + 1) - k * self.each(k) >= price)
            return count * (self.each(count) - price)
        ranges = [(Fraction(0), self.most, 0)]
        while ranges[0][1]:
            _, width, first = heapq.heappop(ranges)
            for low, high in _halves(first, first + width):
                heapq.heappush(ranges, (self._net_bound(low, high, price), high - low, low))
        return ranges[0][0]

    def losses(self, price: Fraction, limit: Fraction, check: Callable[[], None]) -> dict[int, Fraction]:
        """Return the counts whose net cost exceeds the least by no more than `limit`, with that *loss*."""
        lowest, found, ranges = self.least_net_cost(price), dict[int, Fraction](), [(0, self.most)]
        while ranges:
            check()
            low, high = ranges.pop()
            if self._net_bound(low, high, price) - lowest > limit:
                continue
            if self.each(low) == self.each(high):
                net = self.each(low) - price
                found |= {count: net * count - lowest for count in range(low, high + 1)}
            elif high - low < _SHORT_RANGE:
                found |= {
                    count: (self.each(count) - price) * count - lowest for count in range(low, high + 1)
                }
            else:
                ranges += _halves(low, high)
        return {count: loss for count, loss in found.items() if loss <= limit}

    def _net_bound(self, low: int, high: int, price: Fraction) -> Fraction:
        """In a range of counts no task pays less than at its start, so most ranges can be skipped."""
        net = self.each(low) - price
        return net * (high if net < 0 else low)


def _halves(low: int, high: int) -> list[tuple[int, int]]:
    return [(low, (low + high) // 2), ((low + high) // 2 + 1, high)]


def identical_tasks(times: Times, incumbent: Incumbent[Ints]) -> None:
    """Prove the optimum. A gap can remain only where tasks are restricted and costs are not convex."""
    allowed = times.allowed
    functions = times.game.latency_functions or [Polynomial(0, delay) for delay in times.game.delays]
    sizes = np.bincount(allowed.set_of)
    kinds = [(f, int(sizes[sets].sum())) for f, sets in zip(functions, allowed.sets_with, strict=True)]
    distinct = {}
    for kind in dict.fromkeys(kinds):
        incumbent.check()
        distinct[kind] = _CountCosts(times, *kind)
    costs = [distinct[kind] for kind in kinds]
    flow, prices = _fill(times, costs, incumbent)
    if flow.unplaced:
        return incumbent.tighten(INFINITY, _NAME)
    earlier = None
    if times.terms.largest:
        while prices != earlier:
            makespan = max(prices)
            for resource in distinct.values():
                incumbent.check()
                resource.count_below(makespan)  # With these counts known, a fill is lower if any can be.
            earlier, prices = prices, _fill(times, costs, incumbent)[1]
        return incumbent.tighten(max(prices), _NAME)
    while prices != earlier:
        bound = _bound(times, costs, prices, incumbent)
        earlier, prices = prices, _fill(times, costs, incumbent)[1]
    return _close_gap(times, costs, prices, bound, incumbent)


def _fill(
    times: Times, costs: list[_CountCosts], incumbent: Incumbent[Ints]
) -> tuple[CountFlow, list[Fraction]]:
    """Fill the cheapest steps that tasks can reach, and offer the result.

    A resource's price is the slope at which it could get no more tasks.
    """
    steps, prices = [], dict[int, Fraction]()
    for resource, resource_costs in enumerate(costs):
        incumbent.check()
        steps += [(to_float(slope), slope, resource, length) for slope, length in resource_costs.steps()]
    flow, slope = CountFlow(times.allowed), Fraction(0)
    for _, slope, resource, length in sorted(steps):
        incumbent.check()
        prices |= dict.fromkeys(flow.add(resource, length), slope)
        if not flow.unplaced:
            _offer(times, flow, incumbent)
            break
    return flow, [prices.get(resource, slope) for resource in range(times.m)]


def _bound(
    times: Times, costs: list[_CountCosts], prices: list[Fraction], incumbent: Incumbent[Ints]
) -> Fraction:
    """Add each resource's least net cost, which makes its best count known, and each task's least price."""
    nets = []
    for resource, price in zip(costs, prices, strict=True):
        incumbent.check()
        nets.append(resource.least_net_cost(price))
    sets = zip(times.allowed.sets, np.bincount(times.allowed.set_of).tolist(), strict=True)
    rank = {price: place for place, price in enumerate(sorted(set(prices)))}
    ranks = [rank[price] for price in prices]
    bound = exact_sum(
        [*nets, *(size * prices[min(members, key=ranks.__getitem__)] for members, size in sets)]
    )
    incumbent.tighten(bound, _NAME)
    return bound


def _close_gap(
    times: Times,
    costs: list[_CountCosts],
    prices: list[Fraction],
    bound: Fraction,
    incumbent: Incumbent[Ints],
) -> None:
    """Find the counts that add up to n and lose least. They are optimal if the tasks can reach them."""
    incumbent.check()
    n, gap = times.n, incumbent.cost - bound
    if n * times.m > _MOST_CELLS:
        return
    kinds = list(zip(costs, prices, strict=True))
    distinct = {kind: kind[0].losses(kind[1], gap, incumbent.check) for kind in dict.fromkeys(kinds)}
    losses = [distinct[kind] for kind in kinds]
    rounding = Rounding(chain(*(found.values() for found in losses)), gap, _NEVER // (times.m + 1))
    exact, rounded = np.empty((times.m, n + 1), dtype=object), np.full((times.m, n + 1), _NEVER)
    for resource, found in enumerate(losses):
        incumbent.check()
        exact[resource, list(found)] = list(found.values())
        rounded[resource, list(found)] = list(map(rounding.down, found.values()))
    counts, least = [np.array(sorted(found)) for found in losses], [rounded[0]]
    for resource in range(1, times.m):
        reached = np.flatnonzero(least[-1] < _NEVER)
        first, earlier = reached[0], least[-1][reached[0] : reached[-1] + 1]
        least.append(np.full(n + 1, _NEVER))
        for count in counts[resource].tolist():
            incumbent.check()
            row = least[-1][first + count : first + count + len(earlier)]
            np.minimum(row, earlier[: len(row)] + rounded[resource, count], out=row)
    incumbent.tighten(bound + int(least[-1][n]) / rounding.scale)

    def parts_of(resource: int, state: int) -> Ints:
        return counts[resource][: counts[resource].searchsorted(state, side="right")]

    error = times.m * rounding.is_lossy
    best = cheapest_parts(
        exact, rounded, least, parts_of, n, combine=np.add, error=error, check=incumbent.check
    )
    flow = CountFlow(times.allowed)
    for resource, count in enumerate(best):
        flow.add(resource, count)
    if not flow.unplaced:
        _offer(times, flow, incumbent)
    incumbent.tighten(bound + exact_sum(map(dict.__getitem__, losses, best)), _NAME)


def _offer(times: Times, flow: CountFlow, incumbent: Incumbent[Ints]) -> None:
    assignment = flow.assignment()
    incumbent.offer(assignment, social_cost(times.game, assignment, times.objective), _NAME)
