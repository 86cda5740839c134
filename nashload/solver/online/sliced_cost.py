"""The exact sum of the finishes under time slices, without Fractions.

Each arrival in a busy period can multiply the denominator of all later moments by the number of tasks there.
Reducing such long fractions at each step would take minutes on a trace, so they keep one common denominator.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from heapq import heappop, heappush

from nashload.game.exact.numbers import exact_sum
from nashload.game.online.servers import Time, Visit

_KEY_BITS = 32


@dataclass(slots=True, eq=False)
class FinishLevel:
    """The service that a task which was always there has had when some task finishes."""

    numerator: int
    denominator: int

    def __lt__(self, other: "FinishLevel") -> bool:
        if self.denominator == other.denominator:
            return self.numerator < other.numerator
        return self.numerator * other.denominator < other.numerator * self.denominator


def sliced_finishes(visits: Sequence[Visit]) -> Time:
    """Return the sum of the finishes of tasks with whole times, as an int if it is one."""
    goals: list[tuple[int, FinishLevel]] = []  # The rounded level decides nearly every comparison.
    whole, parts = 0, []
    scale, now, level, total = 1, 0, 0, 0  # The last three are multiplied by the scale.
    for visit in [*visits, None]:
        while goals:
            goal = goals[0][1]
            goal.numerator, goal.denominator = goal.numerator * (scale // goal.denominator), scale
            end = now + (goal.numerator - level) * len(goals)
            if visit and end > visit.arrival * scale:
                share, rest = divmod(visit.arrival * scale - now, len(goals))
                factor = len(goals) // math.gcd(rest, len(goals))
                level = (level + share) * factor + rest * factor // len(goals)
                scale, total = scale * factor, total * factor
                break
            heappop(goals)
            now, level, total = end, goal.numerator, total + end
        else:
            if scale == 1:
                whole += total
            else:
                parts.append(Fraction(total, scale))
            scale, level, total = 1, 0, 0
        if visit:
            now, finish = visit.arrival * scale, level + visit.time * scale
            heappush(goals, ((finish << _KEY_BITS) // scale, FinishLevel(finish, scale)))
    return whole + exact_sum(parts) if parts else whole
