"""The exact end of a dynamic program that hands the tasks out resource by resource, in rounded costs.

A *state* is the tasks that the first few resources hold, and a *part* those that one of them takes. Both are
bit masks, or both are counts, so that one can be subtracted from the other.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nashload.game.arrays import Ints


class Rounding:
    """Rounds costs down to whole numbers, on a scale on which the `largest` is at most `limit`.

    Where the costs' common denominator allows that, nothing is lost, and ties need not be weighed again.
    """

    def __init__(self, costs: Iterable[Fraction], largest: Fraction, limit: int) -> None:
        finest, common = limit / (largest or Fraction(1)), 1
        for denominator in {cost.denominator for cost in costs}:
            common = math.lcm(common, denominator) if common < finest else common
        self.is_lossy = common >= finest
        self.scale = min(Fraction(common), finest)

    def down(self, cost: Fraction) -> int:
        return cost.numerator * self.scale.numerator // (cost.denominator * self.scale.denominator)


def cheapest_parts(
    exact: Sequence[NDArray[Any]] | NDArray[Any],
    costs: Sequence[Ints] | Ints,
    least: Sequence[Ints],
    parts_of: Callable[[int, int], Ints],
    whole: int,
    *,
    combine: np.ufunc,
    error: int,
    check: Callable[[], None],
) -> list[int]:
    """Return each resource's part in an exactly cheapest way to hand out the state `whole`.

    ``exact[r][part]`` is a part's cost on resource r, and ``costs[r][part]`` the same rounded down.
    ``least[r][state]`` is a state's least rounded cost on the resources up to r. Ways whose rounded costs
    differ by less than `error` are weighed exactly. ``parts_of(r, state)`` lists what resource r may take.
    """

    def near_best(resource: int, state: int) -> Ints:
        check()
        parts = parts_of(resource, state)
        totals = combine(least[resource - 1][state - parts], costs[resource][parts])
        return parts[totals < totals.min() + error] if error else parts[[totals.argmin()]]

    # First find the states that matter, from the last resource back. Then weigh them from the first on.
    states = {len(exact) - 1: [whole]}
    for resource in range(len(exact) - 1, 1, -1):
        reached = np.zeros(whole + 1, dtype=bool)
        for state in states[resource]:
            reached[state - near_best(resource, state)] = True
        states[resource - 1] = np.flatnonzero(reached).tolist()
    best, taken = exact[0], {}
    for resource in range(1, len(exact)):
        earlier, best = best, np.empty(whole + 1, dtype=object)
        for state in states[resource]:
            parts = near_best(resource, state)
            totals = combine(earlier[state - parts], exact[resource][parts])
            best[state], taken[resource, state] = totals[place := totals.argmin()], int(parts[place])
    chosen = []
    for resource in range(len(exact) - 1, 0, -1):
        chosen.append(taken[resource, whole])
        whole -= chosen[-1]
    return [whole, *reversed(chosen)]
