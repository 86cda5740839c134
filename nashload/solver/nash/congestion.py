"""What a task pays in a congestion game, by whole weights, and bounds on the cost of every equilibrium."""

import heapq
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

from nashload.game import Game
from nashload.game.exact.numbers import INFINITY
from nashload.game.latency_functions import LatencyFunction, marginal_toll
from nashload.game.objectives import Terms

_PORTIONS = 1000  # A bound deals out the weight in so many portions in all, which takes some 30 ms.


class WholeFunction(LatencyFunction):
    """A resource's latency function, of weights in the game's unit. It remembers its values."""

    def __init__(self, game: Game, function: LatencyFunction, convert: Callable[[Fraction], Any]) -> None:
        self.is_convex, self._is_tolled = function.is_convex, game.has_marginal_tolls
        self._at = cache(lambda weight: convert(function.at(weight * game.weight_vector.unit)))

    def at(self, weight: Fraction | int) -> Fraction:
        return self._at(weight)

    def private_cost(self, total: int, own: int, others: int) -> Fraction:
        """Return what a task of weight `own` pays beside so many others, where `total` includes it."""
        latency = self._at(total)
        if not self._is_tolled or latency == INFINITY:
            return latency
        return latency + marginal_toll(self, total, own, others)  # type: ignore[arg-type]


def whole_functions(
    game: Game, convert: Callable[[Fraction], Any] = lambda latency: latency
) -> list[WholeFunction]:
    """Return each resource's function. Equal ones are one object, and `convert` is applied to each value."""
    assert game.latency_functions is not None
    wrapped = {function: WholeFunction(game, function, convert) for function in set(game.latency_functions)}
    return [wrapped[function] for function in game.latency_functions]


def congestion_bounds(game: Game, terms: Terms) -> tuple[Fraction, Fraction]:
    """Return a lower and an upper bound.

    No latency is below that of the lightest task alone. For the upper bound, deal the total weight out to the
    resources of a task in any way. On one of them the other tasks then weigh no more than its part, so the
    task pays at most what the heaviest would pay beside that part.
    """
    weights, functions, n = game.weight_vector, whole_functions(game), game.n_tasks
    lightest, heaviest = weights.at(weights.order[[0, -1]])
    sets = game.allowed_sets.sets if game.allowed_sets else [range(game.n_resources)]
    portions = max(1, _PORTIONS // len(sets))
    portion = -(-(weights.total - lightest) // portions)

    @cache
    def most_paid(resource: int, held: int) -> Fraction:
        function, beside = functions[resource], held * portion
        total, others = min(beside + heaviest, weights.total), min(n - 1, beside // lightest)
        if function.is_convex:
            return function.private_cost(total, heaviest, others)
        return function.at(total) * (1 + others * game.has_marginal_tolls)

    def level(resources: Sequence[int]) -> Fraction:
        offers = sorted((most_paid(resource, 1), resource, 1) for resource in resources)
        for _ in range(portions - 1):
            _, resource, held = offers[0]
            heapq.heapreplace(offers, (most_paid(resource, held + 1), resource, held + 1))
        return offers[0][0]

    def cost(latency: Fraction) -> Fraction:
        total = terms.term(latency, weights.total * weights.unit)
        return total if terms.largest or terms.weighted else n * total

    least = min(function.at(lightest) for function in functions)
    return Fraction(0) if terms.largest and terms.weighted else cost(least), cost(max(map(level, sets)))
