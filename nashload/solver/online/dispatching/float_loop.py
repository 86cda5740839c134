"""A workload as the arrays of the event loop, which runs compiled or in Python with the same results."""

import math
import time
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from nashload.game import Game
from nashload.game.arrays import Floats, Ints
from nashload.game.exact.numbers import to_float
from nashload.game.online.dispatch import Criterion
from nashload.game.online.workload import Workload
from nashload.solver.online.dispatching.events import GIVEN, run_events
from nashload.solver.online.dispatching.records import (
    TOLERANCE,
    LoopState,
    QueueNode,
    ResourceArrays,
    ServerState,
    TaskArrays,
    as_array,
)

_LATENCIES = Criterion.LATENCY, Criterion.TOLLED_LATENCY

_PYTHON_SECONDS_A_TASK = 15e-6
_PYTHON_SECONDS_AN_OFFER = 2e-6
_SURPRISING_SECONDS = 1.0  # Once a replay has overrun that estimate by so much, it may switch.
_COMPILE_SECONDS = 5

_DRAWS_AT_ONCE = 2**18
_OFFERS_AT_ONCE = 2**22  # Compiled code cannot see Ctrl-C, so it returns after so many at worst.
_FEWEST_STEPS, _MOST_STEPS = 2**11, 2**16

_LEAST_FLOAT, _MOST_FLOAT = 1e-100, 1e100
_LONGEST_SPAN = 2**36  # In mean times. Beyond it, the tolerance of the clock would blur the latencies.


def fits_floats(workload: Workload) -> bool:
    """Whether floats can hold a workload's times, and tell them apart on its clock."""
    sizes, delays = _sizes(workload.game), workload.game.time_factors.floats
    numbers = sizes, delays, (workload.estimate_vector or workload.game.weight_vector).floats
    if not all(_LEAST_FLOAT < array.min() <= array.max() < _MOST_FLOAT for array in numbers):
        return False
    return to_float(workload.span) < _LONGEST_SPAN * sizes.mean() * delays.min()


class FloatLoop:
    """One replay in floats, of a workload that `fits_floats`.

    Parameters
    ----------
    chooser
        What the tasks minimise, or their resources.
    sample, refresh
        As for `replay`, or None.
    """

    def __init__(
        self,
        workload: Workload,
        chooser: Criterion | Ints,
        sample: int | None = None,
        refresh: Fraction | None = None,
    ) -> None:
        game, arrivals = workload.game, workload.elapsed
        sets, sizes = game.allowed_sets, _sizes(game)
        is_given = isinstance(chooser, np.ndarray)
        state = _first_state(workload, GIVEN if is_given else int(chooser), sample, refresh is not None)
        self._nodes_a_task = state.has_queues + (state.sliced and state.estimated)
        self._states: Any = [state]
        self._nodes: Any = [QueueNode()]
        self._servers: Any = [ServerState() for _ in range(game.n_resources)]
        self._resources = _resource_arrays(game, chooser is Criterion.LAST_TURN)
        self._tasks = TaskArrays(
            order=workload.order,
            arrivals=arrivals,
            seen=arrivals if refresh is None else _last_refreshes(workload, refresh),
            sizes=sizes,
            estimates=sizes if workload.estimate_vector is None else workload.estimate_vector.floats,
            set_of=np.zeros(1, dtype=np.int64) if sets is None else sets.set_of,
            assignment=np.array(chooser) if is_given else np.empty(game.n_tasks, dtype=np.int64),
            latencies=np.empty(game.n_tasks),
        )

    def run(
        self, sample_draws: Callable[[Ints], Ints] | None = None, compiled: bool = False
    ) -> tuple[Ints, Floats]:
        """Return each task's resource and its latency.

        Unless `compiled` insists, Python begins, and hands over once it has taken long enough.
        """
        order, sample = self._tasks.order, self._states[0].sample
        n, resources = len(order), self._resources
        offers = sample or len(resources.roots) / (len(resources.root_starts) - 1)
        expected = math.inf if compiled else n * (_PYTHON_SECONDS_A_TASK + offers * _PYTHON_SECONDS_AN_OFFER)
        self._seconds_owed = -expected  # spent in Python, and not yet reported to `worth_compiling`
        self._convert(run_events.worth_compiling(expected, _COMPILE_SECONDS))
        batch = max(1, _DRAWS_AT_ONCE // sample) if sample else n
        for first in range(0, n, batch):
            stop = min(first + batch, n)
            draws = (
                sample_draws(order[first:stop]) if sample and sample_draws else np.empty(0, dtype=np.int64)
            )
            while not (self._run_compiled if self.is_compiled else self._run_in_python)(draws, stop):
                pass
        return np.asarray(self._tasks.assignment, dtype=np.int64), np.asarray(self._tasks.latencies)

    def _convert(self, to_arrays: bool) -> None:
        """Put the state into arrays for the compiled loop, or into lists, on which Python is much faster."""
        self.is_compiled = to_arrays
        convert: Any = np.asarray if to_arrays else np.ndarray.tolist
        self._tasks = TaskArrays(*map(convert, self._tasks))
        self._resources = ResourceArrays(*map(convert, self._resources))
        if to_arrays:
            self._states, self._servers = as_array(self._states), as_array(self._servers)
            self._nodes = as_array(self._nodes, 1 + self._nodes_a_task * len(self._tasks.order))

    def _run_compiled(self, draws: Ints, stop: int) -> bool:
        steps = min(max(_OFFERS_AT_ONCE // len(self._servers), _FEWEST_STEPS), _MOST_STEPS)
        return run_events(
            self._states, self._nodes, self._servers, self._tasks, self._resources, draws, stop, steps
        )

    def _run_in_python(self, draws: Ints, stop: int) -> bool:
        began, admissions = time.thread_time(), min(_FEWEST_STEPS, len(self._tasks.order))
        count = 1 + self._states[0].nodes_made + self._nodes_a_task * admissions
        self._nodes += [QueueNode() for _ in range(count - len(self._nodes))]
        arguments = self._states, self._nodes, self._servers, self._tasks, self._resources
        done = run_events.interpreted(*arguments, draws, stop, _FEWEST_STEPS)
        self._seconds_owed += time.thread_time() - began
        if self._seconds_owed > _SURPRISING_SECONDS and not done:
            if run_events.worth_compiling(self._seconds_owed, _COMPILE_SECONDS):
                self._convert(True)
            self._seconds_owed = 0
        return done


def _sizes(game: Game) -> Floats:
    return (game.weight_vector if game.time_matrix is None else game.time_matrix.entries).floats


def _first_state(workload: Workload, criterion: int, sample: int | None, stale: bool) -> LoopState:
    service, estimated = workload.service, workload.estimate_vector is not None
    reorders = service.is_sequential and bool(service.order)
    in_order_of_arrival = service.is_sequential and not reorders
    return LoopState(
        sequential=service.is_sequential,
        order=int(service.order or 0),
        interrupts=service.interrupts,
        sliced=service.sliced,
        estimated=estimated,
        has_queues=not in_order_of_arrival or estimated or criterion == Criterion.TASKS,
        criterion=criterion,
        keys_count=criterion in (Criterion.TASKS, Criterion.LAST_TURN),
        keys_end_service=reorders and not service.interrupts and criterion in _LATENCIES,
        sample=sample or 0,
        stale=stale,
        columns=0 if workload.game.has_delays else workload.game.n_resources,
    )


def _last_refreshes(workload: Workload, refresh: Fraction) -> Floats:
    """Return the last multiple of `refresh` at each arrival, on the clock that starts at the first."""
    arrivals, span = workload.elapsed, workload.span
    to_next = refresh - workload.start % refresh
    if to_next > span:
        return np.zeros(len(arrivals))
    if refresh < span * TOLERANCE**2:
        return arrivals
    following, period = to_float(to_next), to_float(min(refresh, 2 * span))
    periods = np.floor((arrivals * (1 + TOLERANCE) - following) / period)
    return np.maximum(following + periods * period, 0) * (periods >= 0)


def _resource_arrays(game: Game, by_turns: bool) -> ResourceArrays:
    m, sets = game.n_resources, game.allowed_sets
    if not game.has_delays:
        group_of = np.arange(m)
    elif sets is None:
        group_of = np.zeros(m, dtype=np.int64)
    else:
        numbers: dict[bytes, int] = {}
        group_of = np.array([numbers.setdefault(users.tobytes(), len(numbers)) for users in sets.sets_with])
    # Each group gets a power of two of leaves. With the widest group first, each is then a subtree.
    counts = np.bincount(group_of)
    widths = np.int64(1) << np.frexp(counts - 1)[1]
    widest_first = np.argsort(-widths, kind="stable")
    leaves = 1 << int(widths.sum() - 1).bit_length()
    first_leaves = np.empty_like(counts)
    first_leaves[widest_first] = leaves + np.cumsum(widths[widest_first]) - widths[widest_first]
    places = np.empty(m, dtype=np.int64)
    places[np.lexsort((game.time_factors.class_of, group_of))] = np.arange(m)
    places -= (np.cumsum(counts) - counts)[group_of]
    leaf_of = first_leaves[group_of] + places

    first, keys = np.zeros(2 * leaves, dtype=np.int64), np.full(2 * leaves, np.inf)
    first[leaf_of], keys[leaf_of] = np.arange(m), np.arange(m) if by_turns else 0
    level = leaves
    while level > 1:
        first[level // 2 : level] = first[level : 2 * level : 2]
        keys[level // 2 : level] = keys[level : 2 * level].reshape(-1, 2).min(axis=1)
        level //= 2

    pool, starts = (np.arange(m), np.array([0, m])) if sets is None else (sets.members.copy(), sets.starts)
    leads = places[pool] == 0
    return ResourceArrays(
        delays=game.time_factors.floats,
        leaf_of=leaf_of,
        first=first,
        keys=keys,
        ends=np.full(2 * leaves, np.inf),
        roots=(first_leaves // widths)[group_of[pool[leads]]],
        root_starts=np.r_[0, np.cumsum(leads)][starts],
        pool=pool,
        pool_starts=starts,
        stack=np.zeros(2 * leaves, dtype=np.int64),
    )
