"""Multinomial coefficients of millions of digits, within a time limit."""

import math

from nashload.game import NashloadError
from nashload.solver.budget import Budget

TOO_MANY = "the equilibria are too many to count within the time limit"

_SMALL_TOTAL = 2000  # Below this total, dividing factorials takes less than a millisecond.
_SECONDS_TO_MULTIPLY = 3e-11  # Python multiplies by Karatsuba's method, in about this times bits ** log2(3).


class OutOfTime(NashloadError):
    """The time ran out before there was anything to return."""


def multinomial(parts: list[int], budget: Budget) -> int:
    """Return the ways to deal distinct things into heaps of these sizes."""
    total = sum(parts)
    if total < _SMALL_TOTAL:
        return math.factorial(total) // math.prod(map(math.factorial, parts))
    bits = (math.lgamma(total + 1) - sum(math.lgamma(part + 1) for part in parts)) / math.log(2)
    # Neither this nor the callers' products with it can be cut short.
    if _SECONDS_TO_MULTIPLY * max(bits, 0) ** math.log2(3) > budget.remaining:
        raise OutOfTime(TOO_MANY)
    from gmpy2 import comb, fac

    def ways(heaps: list[int]) -> int:
        """Halving the heaps keeps the factors of like length, which is far quicker to multiply."""
        first, second = heaps[: len(heaps) // 2], heaps[len(heaps) // 2 :]
        return comb(sum(heaps), sum(first)) * ways(first) * ways(second) if first else 1

    singles = parts.count(1)
    return int(comb(total, singles) * fac(singles) * ways([part for part in parts if part > 1]))
