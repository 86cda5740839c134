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
    """Return a task's choice among the subtrees that are the first `depth` entries of the stack."""
    keys, first, stack, factors = resources.keys, resources.first, resources.stack, resources.delays
    now = 0.0 if state.keys_count else now
    overtakes = state.sequential and state.order and state.criterion != _WORK
    if state.keys_end_service and now - state.last_start > TOLERANCE * now:
        overtakes = False
    best = math.inf, math.inf, math.inf, 0
    while depth:
        depth -= 1
        node = stack[depth]
        if keys[node] == math.inf:
            continue
        size = sizes[task * state.columns + first[node] if state.columns else task]
        key = keys[node] if keys[node] > now else now
        least_left, time = key - now, size * factors[first[node]]
        if state.keys_count:
            least_price, least_left = least_left, 0.0
        elif overtakes and state.criterion != _TOLLED_LATENCY:
            least_price = time
        elif (overtakes or (state.sliced and state.criterion != _WORK)) and time < least_left:
            least_price = 2 * time
        else:
            least_price = time + least_left
        if not _beats((least_price, least_left, time, first[node]), best, now):
            continue

        leaf = leftmost_leaf(keys, node, key + TOLERANCE * key)
        resource = first[leaf]
        price, left, time = least_price, least_left, size * factors[resource]
        if not state.keys_count:
            price, left = _offer(state, nodes, servers[resource], now, time)
        if _beats((price, left, time, resource), best, now):
            best = price, left, time, resource
        if price - least_price > TOLERANCE * (now + price) or left - least_left > TOLERANCE * (now + left):
            while leaf > node:  # The rest of the subtree hangs off the path to this leaf.
                stack[depth] = leaf ^ 1
                depth += 1
                leaf >>= 1
    return best[3]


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


@inlined_routine
def _beats(offer: tuple[float, float, float, int], best: tuple[float, float, float, int], now: float) -> bool:
    """Compare by price, time left, own time and number. The first two are equal within the tolerance."""
    if abs(offer[0] - best[0]) > TOLERANCE * (now + offer[0]):
        return offer[0] < best[0]
    if abs(offer[1] - best[1]) > TOLERANCE * (now + offer[1]):
        return offer[1] < best[1]
    return offer[2] < best[2] or (offer[2] == best[2] and offer[3] < best[3])
