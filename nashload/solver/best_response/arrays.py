"""The arrays on which the kernels work. `layout` makes them.

Routines take a `Placement` and, unless the game is the paper's, its `VariantArrays`. Numba leaves out the
branches for an argument that is None, so the paper's game pays nothing for the variants.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from nashload.game.arrays import Floats, Ints

# Numba compiles a routine anew for each width of integer, and for each literal, that it is called with.
index = cast(Callable[[Any], int], np.int64)
NONE = index(-1)
"""No task, or no resource."""
COUNT = index(-1)
"""The row of a `RunningOrder` that counts tasks."""
unsigned = np.uint64
"""An unsigned index is spared the check for being negative."""

RESOURCE = np.dtype([("total", "f8"), ("factor", "f8"), ("delay_class", "i8"), ("leaf", "i8")], align=True)
"""The sum of its sizes and its factor as floats, its class, and its leaf in that class's tournament."""
DELAY_CLASS = np.dtype([("total", "f8"), ("factor", "f8"), ("lightest", "i8"), ("root", "i8")], align=True)
"""The total of its lightest resource, its factor, that resource, and where its tournament begins."""


class Limbs(NamedTuple):
    """The game in 32-bit limbs, lowest first, for the comparisons that floats cannot decide."""

    sizes: NDArray[np.uint32]
    totals: Ints  # A row for each resource.
    values: Floats  # What each limb is worth.
    ratios: NDArray[np.uint64]  # [row, 0] over [row, 1] is a class's factor, or a constant of the rule.
    terms: Ints  # The four amounts that `long_arithmetic.sign_of_sum` weighs.
    scratch: NDArray[np.uint64]


class Placement(NamedTuple):
    """Who is where. In the paper's game it also finds a best response without looking at every resource."""

    where: NDArray[np.int32]
    sizes: Floats  # One for each task, or in an unrelated game a row for each.
    resources: NDArray[Any]
    classes: NDArray[Any]
    tournaments: NDArray[np.int32]  # For each class, a tree of its resources in which the lightest wins.
    floors: Floats  # No load in a block of 2**block_bits classes is below its floor. The last is for all.
    scans: (
        Floats  # With very many classes, each block's last size weighed, and a floor of its offers to that.
    )
    block_bits: int
    limbs: Limbs
    margin: float
    whole: bool  # The floats never round and the rule needs no limbs, so `limbs.totals` is not kept up.


class RunningOrder(NamedTuple):
    """The order in which resources finish their tasks, with the sums of their sizes along it.

    Ranks are cut into blocks of 2**block_bits, and a Fenwick tree over the blocks holds the sizes of each
    resource's tasks. Under time slices a row of ones follows the limbs, so that the tree also counts tasks.
    """

    is_common: bool  # All resources have the same order. Related ones also store it only once.
    n_limbs: int
    ranks: NDArray[np.int32]  # [task, order]
    tasks: NDArray[np.int32]  # [order, rank]
    sizes: NDArray[np.uint32]  # [order, limb, rank]
    rank_now: NDArray[np.int32]  # Each task's rank in the order of the resource that it is on.
    resource_at: NDArray[np.int32]  # In a common order, the resource of the task at each rank.
    tree: Ints  # [node, limb, resource]
    block_bits: int
    ahead: Ints  # It takes the answer to a query for all resources.


class VariantArrays(NamedTuple):
    """What a built-in variant needs beyond its `Placement`."""

    unrelated: bool
    tolled: bool
    ordered: bool
    sliced: bool
    set_of: NDArray[np.int32]  # Task t may use members[starts[s] : starts[s + 1]], where s is set_of[t].
    starts: Ints
    members: Ints
    counts: Ints
    loads: Floats
    slopes: Floats  # Under sharing and tolls, a newcomer pays load + slope × its size.
    floors: Floats  # No load in an allowed set is below its floor. Many sets share a single floor.
    floor_is_tight: NDArray[np.bool_]
    barred: Floats  # [floor, resource] is 0 for a resource under that floor, and otherwise infinity.
    least_factors: Floats  # For each allowed set under sharing on related resources; otherwise empty.
    shortlists: NDArray[np.int32]  # On unrelated resources, each task's most promising ones.
    shortlist_keys: Floats  # Its time there, or in an order of service its rank.
    all_resources: Ints
    candidates: Ints  # The resources on a shortlist that have been weighed.
    offers: Floats  # What the task at hand would pay on each of the resources that are weighed.
    running_order: RunningOrder
