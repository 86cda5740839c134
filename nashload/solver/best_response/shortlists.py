"""On unrelated resources, a best response is nearly always where the task is quick, or is run early.

Each task has a short sorted list of such resources. These routines weigh only the resources that may cost no
more than `cutoff`, write them to `variant.candidates`, and return how many there are.
"""

import numpy as np

from nashload._jit import inlined_routine
from nashload.game.arrays import Ints
from nashload.solver.best_response.arrays import COUNT, NONE, Placement, VariantArrays, index, unsigned
from nashload.solver.best_response.fenwick import order_of
from nashload.solver.best_response.offers import ordered_offer
from nashload.solver.best_response.pricing import size_row


@inlined_routine
def shortlist_by_time(
    placement: Placement, variant: VariantArrays, task: int, floor: float, cutoff: float
) -> int:
    """Under sharing, no resource costs less than the least load plus the task's time there.

    Return NONE if that leaves a resource beyond the list in the running.
    """
    for i in range(variant.shortlists.shape[1]):
        resource, time = index(variant.shortlists[task, i]), variant.shortlist_keys[task, i]
        if floor + time > cutoff or time == np.inf:
            return i
        variant.candidates[i], variant.offers[i] = resource, variant.loads[unsigned(resource)] + time
        cutoff = min(cutoff, variant.offers[i] * placement.margin)
    return NONE


@inlined_routine
def shortlist_by_rank(
    placement: Placement, variant: VariantArrays, task: int, allowed: Ints, cutoff: float
) -> int:
    """In an order of service, no resource costs less than it does at a node that is ahead of the task.

    The node 2**k holds the first 2**k blocks, so the last such node holds at least half of those ahead. The
    allowed resources follow the list, which may be empty, unless that node rules them all out.
    """
    running, listed = variant.running_order, variant.shortlists.shape[1]
    count, node, next_node, rank, last_rank, last_listed = 0, 0, 1, 0, NONE, NONE
    for i in range(listed + len(allowed)):
        if i < listed:
            if variant.shortlist_keys[task, i] == np.inf:
                break
            resource = last_listed = index(variant.shortlists[task, i])
            rank = last_rank = int(variant.shortlist_keys[task, i])
            while next_node <= rank >> running.block_bits:
                node, next_node = next_node, 2 * next_node
        elif i == listed and node and _least_in(placement, variant, node) > cutoff:
            break
        else:
            resource = allowed[i - listed]
        at_least = _at_node(placement, variant, node, resource)
        if at_least > cutoff or resource == placement.where[task]:
            continue
        if i >= listed:
            rank = index(running.ranks[task, order_of(running, resource)])
            at_least += placement.sizes[size_row(placement, variant, task, resource)]
            # Two resources may give a task the same rank, and the list then has the lower one first.
            if (rank, resource) <= (last_rank, last_listed) or variant.slopes[resource] * at_least > cutoff:
                continue
        offer = ordered_offer(placement, variant, resource, rank, False)
        variant.candidates[count], variant.offers[count] = resource, offer
        count, cutoff = count + 1, min(cutoff, offer * placement.margin)
    return count


@inlined_routine
def _at_node(placement: Placement, variant: VariantArrays, node: int, resource: int) -> float:
    """Return how long a resource keeps the first task after a node waiting."""
    running, total, r = variant.running_order, 0.0, unsigned(resource)
    for k in range(running.n_limbs):
        wait = running.tree[unsigned(node), k, r]
        if variant.sliced:
            behind = variant.counts[r] - running.tree[unsigned(node), COUNT, r]
            wait += behind * running.sizes[order_of(running, resource), k, node << running.block_bits]
        total += wait * placement.limbs.values[k]
    return total


@inlined_routine
def _least_in(placement: Placement, variant: VariantArrays, node: int) -> float:
    """Return at most the least `_at_node` of any resource."""
    tree, total = variant.running_order.tree, 0.0
    for k in range(variant.running_order.n_limbs):
        least = tree[unsigned(node), k, 0]
        for resource in range(tree.shape[2]):
            least = min(least, tree[unsigned(node), k, resource])
        total += least * placement.limbs.values[k]
    return total
