"""`nashload.game.online.servers` in floats, with every step in logarithmic time.

One at a time
    `running` is in service, and the others wait in `queue`. A value is a believed time left. A task that has
    only just started still gives way, which comes to the same as picking it after all arrivals of the moment.
Time slices
    `level` is the service of a task that was always there. A task's key and value are the level at which it
    finishes: truly in `queue`, and by its estimate in `beliefs`.
Sharing
    Only estimates need any state. `level` is minus the logarithm of the factor by which all times left have
    shrunk. A task's key is the level at which its estimate expires, and its value is its estimate less its
    true time, or 0 once expired. `unexpired` is the time that the other tasks truly have left.
"""

import math
from typing import Any

from nashload._jit import routine
from nashload.solver.online.dispatching.records import TOLERANCE, LoopState, ServerState
from nashload.solver.online.dispatching.treap import front, insert, new_node, release, remove, up_to


@routine
def admit(
    state: LoopState, nodes: Any, server: ServerState, task: int, now: float, time: float, estimate: float
) -> None:
    """Take in a task that arrives now, and set the next departure."""
    node = new_node(state, nodes, state.order * estimate, estimate)
    record = nodes[node]
    record.task, record.time_left = task, time
    if not state.sequential:
        _catch_up(state, nodes, server, now)
    server.free_at = max(server.free_at, now) + time
    server.count += 1
    if state.sliced:
        record.key = record.value = server.level + time
        server.queue = insert(nodes, server.queue, node, 0.0)
        if state.estimated:
            record.twin = new_node(state, nodes, server.level + estimate, server.level + estimate)
            server.beliefs = insert(nodes, server.beliefs, record.twin, 0.0)
        server.ends = now + (nodes[front(nodes, server.queue)].key - server.level) * server.count
    elif not state.sequential:
        record.key = server.level - math.log1p(-estimate / time) if estimate < time else math.inf
        record.value = estimate - time
        server.queue = insert(nodes, server.queue, node, 0.0)
        server.unexpired += time
        server.ends = server.free_at
    elif not server.running:
        _start(state, nodes, server, node, now)
    elif _gives_way(state, nodes, server, now, estimate):
        record = nodes[server.running]
        record.time_left -= now - server.since
        record.value -= now - server.since
        record.key = state.order * record.value
        server.queue = insert(nodes, server.queue, server.running, -math.inf)
        _start(state, nodes, server, node, now)
    else:
        server.queue = insert(nodes, server.queue, node, TOLERANCE * (now + estimate))


@routine
def depart(state: LoopState, nodes: Any, server: ServerState) -> int:
    """Let the task leave that finishes at ``server.ends``, set the next departure, and return the task."""
    now = server.ends
    node = server.running if state.sequential else front(nodes, server.queue)
    record = nodes[node]
    server.count -= 1
    if not state.sequential:
        server.queue = remove(nodes, node)
    if state.sliced and state.estimated:
        server.beliefs = remove(nodes, record.twin)
        release(state, nodes, record.twin)
    if not server.count:
        server.running, server.level, server.unexpired, server.free_at, server.ends = (
            0,
            0.0,
            0.0,
            now,
            math.inf,
        )
    elif state.sequential:
        following = front(nodes, server.queue)
        server.queue = remove(nodes, following)
        _start(state, nodes, server, following, now)
    elif state.sliced:
        server.level, server.since = record.key, now
        server.ends = now + (nodes[front(nodes, server.queue)].key - server.level) * server.count
    release(state, nodes, node)
    return record.task


@routine
def believed_left(state: LoopState, nodes: Any, server: ServerState, now: float) -> float:
    """Return the time that all tasks there are believed to have left."""
    if not state.estimated or server.free_at <= now:
        return server.free_at - now if server.free_at > now else 0.0
    if state.sequential:
        return running_left(nodes, server, now) + nodes[server.queue].total
    _catch_up(state, nodes, server, now)
    if state.sliced:
        left = nodes[server.beliefs].total - _capped_sum(nodes, server.beliefs, server.level)
    else:
        left = server.unexpired + nodes[server.queue].total
    return left if left > TOLERANCE * server.free_at else 0.0


@routine
def running_left(nodes: Any, server: ServerState, now: float) -> float:
    left = nodes[server.running].value - (now - server.since)
    return left if server.running and left > 0 else 0.0


@routine
def delays(
    state: LoopState, nodes: Any, server: ServerState, now: float, time: float, left: float
) -> tuple[float, float]:
    """Return by how much those there would delay a new task, and by how much it would delay them all."""
    if state.sliced:
        _catch_up(state, nodes, server, now)
        root = server.beliefs if state.estimated else server.queue
        overlap = _capped_sum(nodes, root, server.level + time) - _capped_sum(nodes, root, server.level)
        return overlap, overlap
    if not state.sequential:
        return left, time * server.count
    if not state.order:
        return left, 0.0
    if _gives_way(state, nodes, server, now, time):
        return 0.0, time * server.count
    ahead, count = up_to(nodes, server.queue, state.order * time + TOLERANCE * (now + time))
    return running_left(nodes, server, now) + ahead, time * (nodes[server.queue].count - count)


@routine
def _start(state: LoopState, nodes: Any, server: ServerState, node: int, now: float) -> None:
    server.running, server.since, server.ends = node, now, now + nodes[node].time_left
    state.last_start = now


@routine
def _gives_way(state: LoopState, nodes: Any, server: ServerState, now: float, time: float) -> bool:
    """Whether a new task of this believed time goes ahead of the running one."""
    if not state.interrupts and now - server.since > TOLERANCE * now:
        return False
    return state.order * (running_left(nodes, server, now) - time) > TOLERANCE * (now + time)


@routine
def _capped_sum(nodes: Any, root: int, cap: float) -> float:
    total, count = up_to(nodes, root, cap)
    return total + cap * (nodes[root].count - count)


@routine
def _catch_up(state: LoopState, nodes: Any, server: ServerState, now: float) -> None:
    """Bring the level of a resource that serves all its tasks at once up to date."""
    if state.sliced and server.count:
        server.level += (now - server.since) / server.count
    elif state.estimated and server.count and server.since < now < server.free_at:
        factor = (server.free_at - now) / (server.free_at - server.since)
        server.unexpired *= factor
        server.level -= math.log(factor)
        while nodes[front(nodes, server.queue)].key <= server.level:
            node = front(nodes, server.queue)
            record = nodes[node]
            server.unexpired += record.value * math.exp(record.key - server.level)
            record.key, record.value = math.inf, 0.0
            server.queue = insert(nodes, remove(nodes, node), node, 0.0)
    server.since = now
