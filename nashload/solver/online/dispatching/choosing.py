"""The cheapest resource, by branch and bound in the tree of resources.

A resource's key is its number of tasks, or its last turn, or a moment before which it is believed to stay
busy. The least key below a node bounds every price there, and its resource mostly meets the bound.
"""

import math
from typing import Any

from nashload._jit import inlined_routine
from nashload.game.online.dispatch import Criterion
from nashload.solver.online.dispatching.records import TOLERANCE, LoopState, ResourceArrays, ServerState
from nashload.solver.online.dispatching.servers import believed_left, delays, running_left

_TOLLED_LATENCY, _WORK = int(Criterion.TOLLED_LATENCY), int(Criterion.WORK)


@inlined_routine
def set_leaf(tree: Any, node: int, value: float) -> None:
    """Change a leaf of a tree in which each node holds the lesser of its children."""
    tree[node] = value
    while node > 1:
        other = tree[node ^ 1]
        value = other if other < value else value
        node >>= 1
        tree[node] = value


@inlined_routine
def leftmost_leaf(tree: Any, node: int, limit: float) -> int:
    """Return the first leaf below a node whose value is at most `limit`. There must be one."""
    leaves = len(tree) >> 1
    while node < leaves:
        node += node
        node += tree[node] > limit
    return node


@inlined_routine
def key_of(state: LoopState, nodes: Any, server: ServerState, now: float) -> float:
    if state.keys_count:
        return float(server.count)
    if state.keys_end_service:
        return now + running_left(nodes, server, now)
    return now + believed_left(state, nodes, server, now) if state.estimated else server.free_at


@inlined_routine
def cheapest(
    state: LoopState,
    nodes: Any,
    servers: Any,
    resources: ResourceArrays,
    sizes: Any,
    task: int,
    now: float,
    depth: int,
) -> int:
    """Return a task's choice among the subtrees that are the first `depth` entries of the stack.

    Offers are compared by price, then by the time left there, then by the task's time, and then by number.
    """
    keys, first, stack, factors = resources.keys, resources.first, resources.stack, resources.delays
    counts, columns, leaves = state.keys_count, state.columns, len(keys) >> 1
    now = 0.0 if counts else now
    # Of the time left on a resource, a price holds at least the lesser of all and `reach` times the own time.
    reach = math.inf
    if state.criterion != _WORK and (state.sliced or (state.sequential and state.order)):
        reach = 1.0 if state.sliced or state.criterion == _TOLLED_LATENCY else 0.0
    if state.keys_end_service and now - state.last_start > TOLERANCE * now:
        reach = math.inf
    sides = 2.0 if state.sliced and state.criterion == _TOLLED_LATENCY else 1.0  # It is suffered and caused.

    # The best offer so far. Prices from `cheaper` to `dearer` tie with it, and so do those times left.
    cheaper = dearer = less_left = more_left = best_time = math.inf
    best, size = 0, sizes[task]
    while depth:
        depth -= 1
        node = stack[depth]
        key, resource = keys[node], first[node]
        size = sizes[task * columns + resource] if columns else size
        least_left, time = key - now if key > now else 0.0, size * factors[resource]
        if counts:
            least_price, least_left = key, 0.0
        else:
            least_price = time + sides * (least_left if least_left < reach * time else reach * time)
        if least_price > dearer or key == math.inf or (least_price >= cheaper and least_left > more_left):
            continue
        if least_price >= cheaper and least_left >= less_left and (time, resource) > (best_time, best):
            continue

        leaf = node
        if node < leaves:
            leaf = leftmost_leaf(keys, node, (key if key > now else now) * (1 + TOLERANCE))
            resource = first[leaf]
            time = size * factors[resource]
        price, left = (key, 0.0) if counts else _offer(state, nodes, servers[resource], now, time)
        price_slack, left_slack = TOLERANCE * (now + price), TOLERANCE * (now + left)
        if price < cheaper or (
            price <= dearer
            and (left < less_left or (left <= more_left and (time, resource) < (best_time, best)))
        ):
            cheaper, dearer = price - price_slack, price + price_slack
            less_left, more_left, best_time, best = left - left_slack, left + left_slack, time, resource
        if price - least_price > price_slack or left - least_left > left_slack:
            while leaf > node:  # The rest of the subtree hangs off the path to this leaf.
                stack[depth] = leaf ^ 1
                depth += 1
                leaf >>= 1
    return best


@inlined_routine
def _offer(state: LoopState, nodes: Any, server: ServerState, now: float, time: float) -> tuple[float, float]:
    """Return a resource's price, and the time left there."""
    if not state.has_queues or not server.count:
        left = server.free_at - now if server.free_at > now else 0.0
        return time + left, left
    left = believed_left(state, nodes, server, now)
    if state.criterion == _WORK:
        return time + left, left
    suffered, caused = delays(state, nodes, server, now, time, left)
    return time + suffered + (caused if state.criterion == _TOLLED_LATENCY else 0.0), left
