"""The equilibria of identical tasks that may use every resource, where more company never costs less.

Call the k-th task on a resource a *place*, at the price of what each task there then pays. The equilibria
fill the n cheapest places. They differ only in which of the dearest places, which tie, they fill.
Source: Berenbrink, Goldberg, Goldberg and Martin, "Utilitarian Resource Assignment", section 4.
"""

import heapq
import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cache, cached_property, partial
from itertools import accumulate, groupby, pairwise
from operator import add
from typing import Any, NamedTuple

from nashload.game import Game
from nashload.game.arrays import Ints
from nashload.game.objectives import Terms
from nashload.solver.budget import Budget
from nashload.solver.counts import best_nash_counts, optimal_counts, worst_nash_counts
from nashload.solver.incumbent import Incumbent
from nashload.solver.nash.congestion import WholeFunction, whole_functions
from nashload.solver.nash.listing.listing import METHOD, Listing
from nashload.solver.nash.multinomial import TOO_MANY, OutOfTime, multinomial
from nashload.solver.nash.scaled_game import ScaledGame
from nashload.solver.nash.symmetry import Placements
from nashload.solver.scheduler import Steps

_STEP_WORK = 2_000  # A step takes a few operations on fractions.


class TiedPlaces(NamedTuple):
    """Resource r holds ``fewest[r]`` tasks, and up to ``rooms[r]`` of the `extra` ones."""

    fewest: list[int]
    rooms: list[int]
    extra: int

    def count(self, budget: Budget) -> int:
        """Deal out the sure tasks and the extra ones, and then the extra ones among the resources."""
        extra, groups = self.extra, Counter(zip(self.fewest, self.rooms, strict=True))
        shares, later = {0: Fraction(1)}, sum(self.rooms)  # by how many extra tasks have been placed

        @cache
        def ways(held: int, room: int, size: int, more: int) -> Fraction:
            """Place more tasks on like resources, where they need not be told from those already there."""
            if room == 1:
                return Fraction(multinomial([size - more] + [1] * more, budget), (held + 1) ** more)
            return Fraction(size**more, math.comb(held + more, more))

        for (held, room), alike in sorted(groups.items(), key=lambda group: group[0][1] * group[1]):
            at_once = room <= 1 or (held, room) == (0, extra)
            for size in [alike] if at_once else [1] * alike:
                later -= size * room
                grown: dict[int, Fraction] = {}
                for filled, share in shares.items():
                    for more in range(max(0, extra - filled - later), min(size * room, extra - filled) + 1):
                        part = share * math.comb(filled + more, more) * ways(held, room, size, more)
                        grown[filled + more] = grown.get(filled + more, 0) + part
                        if (later or len(shares) > 1) and room and budget.spent():
                            raise OutOfTime(TOO_MANY)
                shares = grown
        share = shares[extra]
        return multinomial([*self.fewest, extra], budget) * share.numerator // share.denominator


def extreme_identical(scaled: ScaledGame, sign: int) -> Placements:
    """Return the paper's equilibrium of least sign · cost, whatever the objective's terms. O(m log m)."""
    apportion = optimal_counts if scaled.marginal else best_nash_counts if sign > 0 else worst_nash_counts
    counts = apportion(scaled.game.n_tasks, scaled.game.delay_classes)
    return [(0, r, counts[resource]) for r, resource in enumerate(scaled.game.delay_classes.order.tolist())]


def tied_places(scaled: ScaledGame) -> TiedPlaces:
    """In the paper's game a resource has one place at most that ties with the makespan."""
    pairs = [(d, count) for d, (_, _, count) in zip(scaled.delays, extreme_identical(scaled, 1), strict=True)]
    makespan = max(d * count for d, count in pairs)
    fewest = [count - (d * count == makespan) for d, count in pairs]
    rooms = [int(d * (count + 1) == makespan) for d, count in zip(scaled.delays, fewest, strict=True)]
    return TiedPlaces(fewest, rooms, scaled.game.n_tasks - sum(fewest))


def has_rising_places(game: Game, budget: Budget) -> bool:
    """Whether a congestion game is of this kind. A toll can fall only if its function is not convex."""
    weights = game.weight_vector
    if game.latency_functions is None or game.allowed_sets is not None or len(weights.classes.sizes) > 1:
        return False
    doubtful = {id(f): f for f in whole_functions(game) if game.has_marginal_tolls and not f.is_convex}
    prices = (
        map(partial(_price, f, weights.at([0])[0]), range(1, len(weights) + 1)) for f in doubtful.values()
    )
    return all(a <= b and not budget.spent() for row in prices for a, b in pairwise(row))


def _price(function: WholeFunction, weight: int, place: int) -> Fraction:
    return function.private_cost(place * weight, weight, place - 1)


class IdenticalTasks(Listing):
    """The equilibria of a congestion game that `has_rising_places`."""

    @cached_property
    def _functions(self) -> list[WholeFunction]:
        functions = whole_functions(self.game)
        return [functions[resource] for resource in self.classes.resources]

    @cached_property
    def _weight(self) -> int:
        return self.game.weight_vector.at([0])[0]

    @cached_property
    def _level(self) -> Fraction:
        """The price of the n-th cheapest place. Of m · step places, the cheapest run of `step` is safe."""
        functions, left = self._functions, self.game.n_tasks
        held = [0] * len(functions)
        while left:
            step = max(1, left // (2 * len(held)))
            runs = sorted((_price(f, self._weight, held[r] + step), r) for r, f in enumerate(functions))
            while left >= (len(held) * step if step > 1 else 1):
                level, r = runs[0]
                held[r], left = held[r] + step, left - step
                if left >= step:  # A user's function may end at the total weight.
                    heapq.heapreplace(runs, (_price(functions[r], self._weight, held[r] + step), r))
        return level

    @cached_property
    def _ties(self) -> TiedPlaces:
        places = range(1, self.game.n_tasks + 1)
        prices = [partial(_price, function, self._weight) for function in self._functions]
        fewest = [bisect_left(places, self._level, key=price) for price in prices]
        extra = len(places) - sum(fewest)
        rooms = [
            bisect_right(places[k : k + extra], self._level, key=p)
            for k, p in zip(fewest, prices, strict=True)
        ]
        return TiedPlaces(fewest, rooms, extra)

    def placements(self) -> Iterator[Placements | int]:
        """Interchangeable resources take the extra tasks in falling numbers. No branch is a dead end."""
        (fewest, rooms, extra), kinds = self._ties, self.classes.resource_class
        room_from, taken = [*accumulate(reversed(rooms), initial=0)][::-1], [0] * len(rooms)

        def amounts(r: int, left: int) -> Iterator[tuple[int, int]]:
            stop = bisect_right(kinds, kinds[r])
            least = max(0, -((room_from[stop] - left) // (stop - r)))
            most = min(left, taken[r - 1] if r and kinds[r - 1] == kinds[r] else rooms[r])
            return ((amount, left - amount) for amount in range(least, most + 1))

        stack = [amounts(0, extra)]
        while stack:
            taken[len(stack) - 1], left = next(stack[-1], (0, -1))
            if left < 0:
                stack.pop()
            elif len(stack) < len(rooms):
                stack.append(amounts(len(stack), left))
            else:
                yield [(0, r, count) for r, count in enumerate(map(add, fewest, taken)) if count]

    def _counts(self, terms: Terms) -> Iterator[dict[Any, int]]:
        return iter([{0: self._ties.count(self.budget)}]) if self.objective is None else self._plain_counts()

    def _search(self, terms: Terms, incumbent: Incumbent[Ints]) -> Steps:
        """Choose for each resource a run of counts that cost the same, by dynamic programming.

        A state is the least and the most extra tasks that the runs so far can take.
        """
        fewest, rooms, extra = self._ties
        states: dict[tuple[int, int], tuple[Fraction, Any]] = {(0, 0): (Fraction(0), None)}
        later = sum(rooms)
        for r, room in enumerate(rooms):
            before, states, later = states, {}, later - room
            for value, run in groupby(range(room + 1), partial(self._net_cost, terms, r)):
                amounts = list(run)
                for (least, most), (so_far, runs) in before.items():
                    state = least + amounts[0], min(extra, most + amounts[-1])
                    if state[0] <= extra <= state[1] + later:
                        cost = terms.combine([so_far, value])
                        if state not in states or incumbent.sign * cost < incumbent.sign * states[state][0]:
                            states[state] = cost, (r, amounts[0], amounts[-1], runs)
                    yield _STEP_WORK
        (least, _), (_, runs) = min(states.items(), key=lambda item: incumbent.sign * item[1][0])
        placements, left = [], extra - least
        while runs:
            r, first, last, runs = runs
            more = min(left, last - first)
            placements.append((0, r, fewest[r] + first + more))
            left -= more
        assignment = self.classes.assignment(placements)
        incumbent.offer(assignment, self._cost(assignment), METHOD)

    def _net_cost(self, terms: Terms, r: int, more: int) -> Fraction:
        """Return a resource's cost with more tasks. A sum leaves out what each would add at the level."""
        count, weight = self._ties.fewest[r] + more, self._weight * self.game.weight_vector.unit
        if self._level == math.inf:  # Every equilibrium has an infinite cost.
            return Fraction(0)
        term = terms.term(self._functions[r].at(count * self._weight), weight) if count else Fraction(0)
        return term if terms.largest else count * term - more * terms.term(self._level, weight)
