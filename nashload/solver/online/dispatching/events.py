"""The event loop. Its events are a departure, a task's choice, and its admission where it chose.

The resources stand at the moment that tasks see. With stale information, all tasks between two refreshes
therefore choose before any of them is admitted.
"""

import math
from typing import Any

from nashload._jit import inlined_routine, kernel
from nashload.game.online.dispatch import Criterion
from nashload.solver.online.dispatching.choosing import cheapest, key_of, leftmost_leaf, set_leaf
from nashload.solver.online.dispatching.records import TOLERANCE, LoopState, ResourceArrays, TaskArrays
from nashload.solver.online.dispatching.servers import admit, depart

GIVEN = -1
"""The criterion of tasks whose resources are in the assignment already."""

_LAST_TURN = int(Criterion.LAST_TURN)


@kernel
def run_events(
    states: Any,
    nodes: Any,
    servers: Any,
    tasks: TaskArrays,
    resources: ResourceArrays,
    draws: Any,
    stop: int,
    steps: int,
) -> bool:
    """Go on until `stop` tasks have chosen, and say whether that took at most `steps` events.

    After the last task it goes on until all have left. `draws` ends with those of the last task to choose.
    """
    state = states[0]
    order, arrivals, seen, sizes, estimates, set_of, assignment, latencies = tasks
    keys, ends, leaf_of = resources.keys, resources.ends, resources.leaf_of
    n = len(order)
    for _ in range(steps):
        chosen, admitted = state.chosen, state.admitted
        now = seen[order[chosen]] if chosen < n else math.inf
        admits = admitted < chosen and (not state.stale or seen[order[admitted]] < now)
        if admits:
            now = arrivals[order[admitted]]
        if ends[1] < math.inf and ends[1] <= now + TOLERANCE * now:
            now = ends[1]
            resource = resources.first[leftmost_leaf(ends, 1, now)]
            task = depart(state, nodes, servers[resource])
            latencies[task] = _latency(arrivals[task], now, latencies[task])
        elif admits:
            task = order[admitted]
            resource = assignment[task]
            cell = task * state.columns + resource if state.columns else task
            server, delay = servers[resource], resources.delays[resource]
            time = latencies[task] = sizes[cell] * delay
            state.admitted += 1
            if state.has_queues:
                admit(state, nodes, server, task, now, time, estimates[cell] * delay)
            else:
                server.free_at = (server.free_at if server.free_at > now else now) + time
                latencies[task] = _latency(now, server.free_at, time)
        elif chosen < stop:
            state.chosen += 1
            if state.criterion != GIVEN:
                task = order[chosen]
                first_draw = len(draws) - (stop - chosen) * state.sample
                depth = _stack_visible(
                    state, resources, set_of[task] if len(set_of) == n else 0, draws, first_draw
                )
                assignment[task] = cheapest(state, nodes, servers, resources, estimates, task, now, depth)
            continue
        else:
            return True
        if state.has_queues:
            set_leaf(ends, leaf_of[resource], servers[resource].ends)
        if state.criterion == _LAST_TURN:
            if state.admitted > admitted:
                set_leaf(keys, leaf_of[resource], float(len(servers) + admitted))
        elif state.criterion != GIVEN:
            set_leaf(keys, leaf_of[resource], key_of(state, nodes, servers[resource], now))
    return False


@inlined_routine
def _latency(arrival: float, finish: float, time: float) -> float:
    """A task that did not wait gets its own time, without the rounding of the clock."""
    return finish - arrival if finish - arrival - time > TOLERANCE * finish else time


@inlined_routine
def _stack_visible(
    state: LoopState, resources: ResourceArrays, allowed: int, draws: Any, first_draw: int
) -> int:
    """Put the subtrees that a task sees on the stack, and return their number."""
    stack, pool, start = resources.stack, resources.pool, resources.pool_starts[allowed]
    if 0 < state.sample < resources.pool_starts[allowed + 1] - start:
        for k in range(state.sample):
            other = start + k + draws[first_draw + k]
            pool[start + k], pool[other] = pool[other], pool[start + k]
            stack[k] = resources.leaf_of[pool[start + k]]
        return state.sample
    start = resources.root_starts[allowed]
    count = resources.root_starts[allowed + 1] - start
    for k in range(count):
        stack[k] = resources.roots[start + k]
    return count
