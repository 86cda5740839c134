"""The sizes ahead of a task in an order of service, as prefix sums in a Fenwick tree.

The sums are of whole limbs, so they stay exact however many tasks come and go.
"""

import numpy as np
from numpy.typing import NDArray

from nashload._jit import inlined_routine, routine
from nashload.solver.best_response.arrays import NONE, RunningOrder, index, unsigned


@inlined_routine
def order_of(running: RunningOrder, resource: int) -> int:
    return resource if len(running.tasks) > 1 else 0


@routine
def build(running: RunningOrder, where: NDArray[np.int32]) -> None:
    """Fill the tree from an assignment, in one pass over the tasks and one over the nodes."""
    tree = running.tree
    for k in range(tree.shape[1]):
        for node in range(len(tree)):
            for resource in range(tree.shape[2]):
                tree[node, k, resource] = 0
        for task in range(len(where)):
            order = order_of(running, max(index(where[task]), 0))
            rank = running.ranks[task, order]
            running.rank_now[task], running.resource_at[rank] = rank, where[task]
            if where[task] >= 0:
                tree[(rank >> running.block_bits) + 1, k, where[task]] += running.sizes[order, k, rank]
        for node in range(1, len(tree)):
            parent = node + (node & -node)
            for resource in range(tree.shape[2] if parent < len(tree) else 0):
                tree[parent, k, resource] += tree[node, k, resource]


@inlined_routine
def add(running: RunningOrder, task: int, resource: int, sign: int) -> None:
    """Add a task to a resource's sums, or with the sign -1 take it out."""
    order = order_of(running, resource)
    rank = running.ranks[task, order]
    running.rank_now[task], running.resource_at[rank] = rank, resource
    for k in range(running.tree.shape[1]):
        node, limb = (rank >> running.block_bits) + 1, sign * running.sizes[order, k, rank]
        while node < len(running.tree):
            running.tree[unsigned(node), k, unsigned(resource)] += limb
            node += node & -node


@inlined_routine
def limb_ahead(running: RunningOrder, where: NDArray[np.int32], resource: int, rank: int, k: int) -> int:
    """Return the sum of limb k of the sizes that a resource runs before some rank of its order."""
    order, node, total = unsigned(order_of(running, resource)), rank >> running.block_bits, 0
    for earlier in range(node << running.block_bits, rank):
        is_here = where[unsigned(running.tasks[order, unsigned(earlier)])] == resource
        total += running.sizes[order, k, unsigned(earlier)] * is_here
    while node:
        total += running.tree[unsigned(node), k, unsigned(resource)]
        node &= node - 1
    return total


@routine
def limb_ahead_of(running: RunningOrder, where: NDArray[np.int32], task: int, resource: int, k: int) -> int:
    """Return `limb_ahead` for a task. This is not inlined, because many routines that are not hot need it."""
    if k >= running.n_limbs:
        return 0
    return limb_ahead(running, where, resource, index(running.ranks[task, order_of(running, resource)]), k)


@inlined_routine
def sum_ahead_on_all(running: RunningOrder, rank: int, k: int) -> None:
    """Write `limb_ahead` into `running.ahead` for all resources at once, which must have a common order."""
    tree, ahead, bits = running.tree, running.ahead, running.block_bits
    node = (rank + (1 << bits >> 1)) >> bits  # The nearer end of the block, be it before the rank or after.
    end = min(node << bits, len(running.resource_at))
    for resource in range(len(ahead)):
        ahead[resource] = tree[unsigned(node), k, resource]
    node &= node - 1
    while node:  # Two rows at a time halve the writing. The node 0 is always empty.
        parent = node & (node - 1)
        for resource in range(len(ahead)):
            ahead[resource] += tree[unsigned(node), k, resource] + tree[unsigned(parent), k, resource]
        node = parent & (parent - 1)
    sign = NONE if end > rank else 1
    for between in range(min(end, rank), max(end, rank)):
        resource = index(running.resource_at[unsigned(between)])
        if resource >= 0:
            limb = running.sizes[unsigned(order_of(running, resource)), k, unsigned(between)]
            ahead[unsigned(resource)] += sign * limb
