"""The built-in policies on whole numbers, for all tasks at once: the fast path of costs and the Nash check.

Every value here is a whole number of the sizes' unit, and is yet to be multiplied by its resource's factor.
The arrays are int64 where no sum can overflow, and hold Python integers otherwise.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nashload.game.arrays import Ints
from nashload.game.definition import GameDefinition
from nashload.game.exact.vector import ExactVector
from nashload.game.policies import Order, Service

Wholes = NDArray[Any]


def service_order(order: Order, sizes: ExactVector) -> Ints:
    """Return the tasks in the order in which a resource that had them all would finish them."""
    if order is Order.FIRST_COME:
        return np.arange(len(sizes))
    if order is Order.SHORTEST:
        return sizes.order
    rising, counts = sizes.order, sizes.classes.sizes
    falling = np.empty_like(rising)  # The classes change places, and keep their order within.
    falling[np.arange(len(rising)) + np.repeat(len(rising) - 2 * counts.cumsum() + counts, counts)] = rising
    return falling


def wholes(sizes: ExactVector) -> Wholes:
    """Return the sizes in a type that holds n + 1 times their total, with room to add two such numbers."""
    return sizes.ints if sizes.total * (len(sizes) + 1) < 2**62 else sizes.ints.astype(object)


def sum_by(values: Wholes, assignment: Ints, n_resources: int) -> Wholes:
    totals = np.zeros(n_resources, dtype=values.dtype)
    np.add.at(totals, assignment, values)
    return totals


def latencies(game: GameDefinition, service: Service, assignment: Ints) -> Wholes:
    sizes = game.sizes_at(assignment)
    totals = sum_by(wholes(sizes), assignment, game.n_resources)
    if service.order is None:
        return totals[assignment]
    order = service_order(service.order, sizes)
    order = order[np.argsort(assignment[order], kind="stable")]
    queued, finish = wholes(sizes)[order], np.empty(game.n_tasks, dtype=totals.dtype)
    finish[order] = np.cumsum(queued)
    if service.sliced:
        ends = np.cumsum(np.bincount(assignment))
        finish[order] += queued * (ends[assignment[order]] - np.arange(1, game.n_tasks + 1))
    return finish - (np.cumsum(totals) - totals)[assignment]


def tolls(game: GameDefinition, service: Service, assignment: Ints) -> Wholes:
    others = np.bincount(assignment)[assignment] - 1
    return wholes(game.sizes_at(assignment)) * (others if service.tolled else 0)
