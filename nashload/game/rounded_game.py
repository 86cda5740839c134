"""A game in floats, for setting clear comparisons aside and for drawing random moves alike on all engines."""

import math
from fractions import Fraction
from functools import cached_property

import numpy as np

from nashload.game.definition import GameDefinition
from nashload.game.exact.limbs import LIMB_BITS
from nashload.game.exact.numbers import to_float

_RANGE_BITS = 400
"""Sizes and factors below 2**400 can be multiplied, and such products added, far from overflow at 2**1024."""

_WHOLE_BITS = 51
"""Whole floats are exact below 2**53. That leaves room to add a task to a load, and one cost to another."""


class RoundedGame:
    """Floats for the tasks' sizes and for each class of factors. A time is about factor × size × `unit`.

    A cost under a `Service` is factor × (sum of sizes + a whole number × size). Two such costs compare
    as the true ones do, unless they are within a factor `margin` of each other. The margin is 1 when all
    costs are whole floats that never round. It is NaN, which no comparison clears, when the game spans more
    than floats can hold.
    """

    def __init__(self, game: GameDefinition) -> None:
        sizes = game.weight_vector if game.time_matrix is None else game.time_matrix.entries
        factors = game.time_factors
        bits = sizes.total.bit_length()
        shift = max(0, bits - _RANGE_BITS)
        self.limb_values = np.array([math.ldexp(1, k - shift) for k in range(0, bits + 1, LIMB_BITS)])
        self.sizes = sizes.limbs @ self.limb_values[: sizes.limbs.shape[1]] if shift else sizes.approx
        most = sizes.total
        if game.service and game.service.tolled and sizes.narrow:
            most += game.n_tasks * int(sizes.ints.max())
        if factors.scales_well and factors.scaled[0][-1] * most < 2**_WHOLE_BITS:
            factor_unit = factors.scaled[1]
            self.factors = np.array(factors.scaled[0], dtype=np.float64)
            self.margin = 1.0
        else:
            factor_unit = factors.values[0]
            self.factors = np.array(
                [min(to_float(d / factor_unit), 2.0**_RANGE_BITS) for d in factors.values]
            )
            in_range = not shift and self.factors[-1] < 2.0**_RANGE_BITS
            # All terms of a cost are positive, so each rounding adds at most u = 2**-53 to its relative
            # error. With L limbs, a term passes at most L + 1 roundings to become a float, and four more for
            # the factor, two products and a sum. Two costs and the product with the margin are thus off by
            # at most (2L + 11)·u together, and the margin is (8L + 32)·u.
            self.margin = 1 + (len(self.limb_values) + 4) * 2.0**-50 if in_range else math.nan
        self._has_times = game.latency_functions is None
        self.unit = factor_unit * sizes.unit * 2**shift

    @cached_property
    def is_uniform(self) -> bool:
        """Whether all times are equal, as far as floats can tell."""
        return self._has_times and len(self.factors) == 1 and bool(self.sizes.min() == self.sizes.max())

    def total(self, size: int) -> float:
        """Return a sum of sizes as a float, adding its limbs from the lowest, as the kernels do."""
        total = 0.0
        for value in self.limb_values.tolist():
            size, limb = divmod(size, 2**LIMB_BITS)
            total += limb * value
        return total

    def amount(self, true_amount: Fraction) -> float:
        """Return a positive cost in `unit`, kept away from zero and from infinity."""
        return min(max(to_float(true_amount / self.unit), 1e-300), 1e300)
