"""Backtracking through the equilibria of any built-in variant, one for each class of symmetric ones.

Under each built-in policy a task pays its own time, plus an amount of zero or more for each other task on its
resource. So what a placed task pays can only rise. If it would pay less elsewhere, the tasks still to be
placed must make up that deficit there, and a branch ends when they cannot.
"""

from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from numpy import bool_
from numpy.typing import NDArray

from nashload._jit import inlined_routine, kernel
from nashload.game.arrays import Floats, Ints

LEVEL, FOUND = range(2)
"""The entries of `BacktrackingState.cursor`."""

_MOST_ORBIT = 2**40  # Times a number of tasks, or summed over a batch of leaves, this still fits int64.
_SHARE_MARGIN = 1e-9  # A sum of up to 2,000 shares, each at most 1, is off by less than 2000² · 2⁻⁵³.


class PairwiseCosts(NamedTuple):
    """Tasks are numbered in the order of their placing, and interchangeable ones are adjacent."""

    times: Floats  # [resource, task]; zero where the task may not run
    tolls: Floats  # [resource, task]: the toll for each other task there
    waits: Floats  # [other, resource, task]: the latency that the other task adds
    still_to_come: Floats  # [level, resource, task]: the latency and toll that all later tasks could add
    weights: Floats  # What each latency counts for in the social cost.
    task_class: Ints
    resource_class: Ints
    power: int
    largest: bool
    below: float  # A sum of floats times this factor is surely no more than the true sum.


class BacktrackingState(NamedTuple):
    cursor: Ints
    cost_range: Floats  # Only the equilibria whose costs lie between these two entries are wanted.
    places: Ints  # [task]; -1 before its first resource is tried
    sizes: Ints  # [resource]
    contents: Ints  # [resource, task class]
    latencies: Floats  # [level, resource, task]: what the task has there, or would have
    deficits: Floats  # [resource]
    tempted: Ints  # [resource]: the task whose deficit that is
    # A batch of leaves, for the caller.
    leaves: Ints
    costs: Floats
    orbit_sizes: Ints  # Zero stands for too many.
    is_sure: NDArray[bool_]  # Otherwise the leaf is too close to call in floats.


@kernel
def backtrack(game: PairwiseCosts, state: BacktrackingState, nodes: int) -> int:
    """Visit so many nodes, or fewer if the batch fills, and return how many. The last level is -1."""
    n = len(state.places)
    level, found, visited = state.cursor[LEVEL], 0, 0
    while visited < nodes and level >= 0 and found < len(state.costs):
        visited += 1
        if not _next_resource(game, state, level):
            level -= 1
            continue
        _add_waits(game, state, level)
        if not _can_end_stable(game, state, level + 1):
            continue
        cost = _least_cost(game, state, level + 1)
        if cost > state.cost_range[1]:
            continue
        if level + 1 < n:
            level += 1
        elif cost >= state.cost_range[0]:
            for task in range(n):
                state.leaves[found, task] = state.places[task]
            state.costs[found], state.orbit_sizes[found] = cost, _orbit_size(game, state)
            state.is_sure[found] = game.below == 1 or _is_surely_stable(game, state)
            found += 1
    state.cursor[LEVEL], state.cursor[FOUND] = level, found
    return visited


def probe(game: PairwiseCosts, state: BacktrackingState, generator: Random) -> Iterator[int]:
    """Walk down from the root at random, and yield the number of children of each node."""
    for level in range(len(state.places)):
        children = []
        while _next_resource(game, state, level):
            _add_waits(game, state, level)
            if _can_end_stable(game, state, level + 1):
                children.append(state.places[level])
        yield len(children)
        if not children:
            return
        chosen = generator.choice(children)
        while state.places[level] != chosen:
            _next_resource(game, state, level)
        _add_waits(game, state, level)


@inlined_routine
def _add_waits(game: PairwiseCosts, state: BacktrackingState, level: int) -> None:
    m, n = game.times.shape
    for s in range(m):
        for task in range(n):
            added = game.waits[level, s, task] if s == state.places[level] else 0.0
            state.latencies[level + 1, s, task] = state.latencies[level, s, task] + added


@inlined_routine
def _next_resource(game: PairwiseCosts, state: BacktrackingState, task: int) -> bool:
    """Move the task to its next resource, or take it off. Interchangeable tasks keep their order."""
    c, last = game.task_class[task], state.places[task]
    first = last + 1
    if last >= 0:
        state.sizes[last] -= 1
        state.contents[last, c] -= 1
    elif task and game.task_class[task - 1] == c:
        first = state.places[task - 1]
    for r in range(first, len(state.sizes)):
        if game.times[r, task] and not _is_twin(game, state, r):
            state.places[task] = r
            state.sizes[r] += 1
            state.contents[r, c] += 1
            return True
    state.places[task] = -1
    return False


@inlined_routine
def _is_twin(game: PairwiseCosts, state: BacktrackingState, r: int) -> bool:
    """Whether resource r has the class and the content of the one before it."""
    same = r > 0 and game.resource_class[r] == game.resource_class[r - 1]
    c = 0
    while same and c < state.contents.shape[1]:
        same = state.contents[r, c] == state.contents[r - 1, c]
        c += 1
    return same


@inlined_routine
def _pays(game: PairwiseCosts, state: BacktrackingState, level: int, r: int, task: int) -> float:
    others = state.sizes[r] - (state.places[task] == r)
    return state.latencies[level, r, task] + game.tolls[r, task] * others


@inlined_routine
def _can_end_stable(game: PairwiseCosts, state: BacktrackingState, level: int) -> bool:
    """Whether the tasks from `level` on can make up each deficit, and the largest of all resources at once.

    Measure a deficit as a share of what all those tasks could add to it. Each goes to one resource only, so
    the shares that are needed cannot exceed the sum over the tasks of the largest share that each can give.
    """
    m, n = game.times.shape
    needed = 0.0
    for s in range(m):
        largest, state.deficits[s] = 0.0, 0.0
        for task in range(level):
            here = _pays(game, state, level, state.places[task], task) * game.below
            deficit = here - _pays(game, state, level, s, task)
            if game.times[s, task] and deficit > largest * game.still_to_come[level, s, task]:
                if deficit > game.still_to_come[level, s, task]:
                    return False
                largest = deficit / game.still_to_come[level, s, task]
                state.deficits[s], state.tempted[s] = deficit, task
        needed += largest
    for other in range(level, n):
        share = 0.0
        for s in range(m):
            task = state.tempted[s]
            if state.deficits[s] and game.times[s, other]:
                added = min(game.waits[other, s, task] + game.tolls[s, task], state.deficits[s])
                share = max(share, added / game.still_to_come[level, s, task])
        needed -= share
    return needed <= _SHARE_MARGIN


@inlined_routine
def _least_cost(game: PairwiseCosts, state: BacktrackingState, level: int) -> float:
    """Return the social cost if each task that is yet to be placed had its least latency and delayed none."""
    m, n = game.times.shape
    cost = 0.0
    for task in range(n):
        latency = float("inf")
        for r in range(m):
            if state.places[task] == r if task < level else game.times[r, task] > 0:
                latency = min(latency, state.latencies[level, r, task])
        cost = max(cost, latency) if game.largest else cost + game.weights[task] * latency**game.power
    return cost


@inlined_routine
def _is_surely_stable(game: PairwiseCosts, state: BacktrackingState) -> bool:
    m, n = game.times.shape
    for task in range(n):
        here = _pays(game, state, n, state.places[task], task)
        for s in range(m):
            is_choice = s != state.places[task] and game.times[s, task] > 0
            if is_choice and here > _pays(game, state, n, s, task) * game.below:
                return False
    return True


@inlined_routine
def _orbit_size(game: PairwiseCosts, state: BacktrackingState) -> int:
    """Multiply the multinomials of the task classes and of the resource classes, a factor at a time."""
    m, n = game.times.shape
    size = position = alike = 1
    for i in range(1, n + m):
        if i < n:
            same_class = game.task_class[i] == game.task_class[i - 1]
            same_place = state.places[i] == state.places[i - 1]
        else:
            same_class = i > n and game.resource_class[i - n] == game.resource_class[i - n - 1]
            same_place = _is_twin(game, state, i - n)
        position = position + 1 if same_class else 1
        alike = alike + 1 if same_class and same_place else 1
        if position > alike:
            size = size * position // alike
        if size > _MOST_ORBIT:
            return 0
    return size
