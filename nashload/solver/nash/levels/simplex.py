"""A revised simplex method for the configuration LP, which has about 100 rows and three entries a column.

A search solves thousands of these.
"""

from typing import NamedTuple

import numpy as np

from nashload._jit import inlined_routine, kernel
from nashload.game.arrays import Floats, Ints
from nashload.solver.simplex_basis import TOLERANCE, Basis, pivot

_SAMPLE = 1000  # Pricing this many columns costs about as much as one update of the inverse.
_PIVOTS_PER_ROW = 40  # This is several times what is usual, and ends the rare cycle.


class SparseColumns(NamedTuple):
    """Column j has ``entries[j]`` in the rows ``rows[j]``."""

    rows: Ints
    entries: Floats
    costs: Floats
    labels: Ints  # For the caller.


def simplex(columns: SparseColumns, demands: Floats, penalty: float) -> tuple[Basis, float, int]:
    """Meet each row's demand at least cost, or else pay `penalty` for each unit of it, as column -1.

    Return the basis, the least reduced cost of all columns, which is zero at most, and the work.
    """
    size = len(demands)
    basis = Basis(np.full(size, -1), np.eye(size), demands.copy(), np.full(size, penalty), np.zeros(size))
    pivots, least_reduced_cost = improve_basis(columns, basis)
    return basis, least_reduced_cost, 10 * len(columns.costs) + 2 * _SAMPLE * pivots


@kernel
def improve_basis(columns: SparseColumns, basis: Basis) -> tuple[int, float]:
    """Pivot until no column helps. Return the number of pivots, and the least reduced cost."""
    _, inverse, _, prices, direction = basis
    size, stride = len(prices), 1 + len(columns.costs) // _SAMPLE
    pivots = offset = 0
    while pivots < _PIVOTS_PER_ROW * size:
        entering, reduced_cost = -1, 0.0
        for _ in range(stride):
            offset = (offset + 1) % stride
            entering, reduced_cost = _cheapest(columns, prices, offset, stride)
            if reduced_cost < -TOLERANCE:
                break
        if reduced_cost >= -TOLERANCE:
            break
        for i in range(size):
            direction[i] = 0.0
            for place in range(3):
                direction[i] += columns.entries[entering, place] * inverse[columns.rows[entering, place], i]
        if not pivot(basis, entering, reduced_cost):
            break
        pivots += 1
    return pivots, _cheapest(columns, prices, 0, 1)[1]


@inlined_routine
def _cheapest(columns: SparseColumns, prices: Floats, offset: int, stride: int) -> tuple[int, float]:
    """Return the column of most negative reduced cost among those in a sample, and that cost."""
    cheapest, least = -1, 0.0
    for j in range(offset, len(columns.costs), stride):
        reduced_cost = columns.costs[j]
        for place in range(3):
            reduced_cost -= columns.entries[j, place] * prices[columns.rows[j, place]]
        if reduced_cost < least:
            cheapest, least = j, reduced_cost
    return cheapest, least
