"""Simulated annealing over moves of one task and swaps of two. It finds good assignments and proves nothing.

Floats only steer it: whoever takes its assignment works out the exact cost.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from nashload._jit import inlined_routine, kernel, routine
from nashload.game.arrays import Floats, Ints
from nashload.solver.optima.congestion.share_pricing import SharePricing
from nashload.solver.optima.variants.matrix_scaling import MatrixScaling
from nashload.solver.optima.variants.times import FloatTimes, Times

_MOST_RANKS = 256
"""Tasks of one rank count as half ahead of each other. More ranks make each accepted move slower."""

_SUMMED_RANKS = 64
_SUMMED_RANKS_OF_MANY, _MANY_TASKS = 16, 2000
"""Where each proposal sums over the ranks, there are fewer."""

_PROPOSAL_WORK, _RANK_WORK, _TABLE_WORK = 50, 15, 200
"""The nanoseconds that a compiled proposal takes, and takes more for each summed rank, or for a table."""

PYTHON_SECONDS = 3e-5
"""What a proposal takes in Python at least."""

_SLICE = 10_000_000
"""The work between two looks at the clock: some hundredths of a second."""

_MAKESPAN_POWER = 24
"""The makespan of a congestion game is approached as the sum of the latencies to this power."""

_OVERLOAD = 1e250
"""The penalty for each unit of weight past a capacity. No finite cost of a resource comes near it."""


class Queues(NamedTuple):
    """A task of rank k on resource r waits for ``time_ahead[r, k]``, and delays ``weight_behind[r, k]``.

    `own` is how much its own weight times time counts. Under sharing there is one rank, and all is halved.
    For the makespan `target` is positive, and a resource costs its price times its load plus a penalty that
    is steeper the more multiples of `width` the load is over the target.
    """

    ranks: Ints
    time_ahead: Floats
    weight_behind: Floats
    own: float
    prices: Floats
    target: float
    width: float


class RankTotals(NamedTuple):
    """For costs that are not made of pairs. With a `power` of 0 they are, and `Queues` is enough.

    ``totals[r, k]`` holds the time, the weight and the number of the tasks of rank k on resource r. A latency
    is read from the arrays of a `LatencyTable`, or if they are empty is a time in multiples of `unit`.
    It is clipped at the `ceiling`, past which its power could overflow.
    """

    totals: Floats
    power: int
    is_sequential: bool
    unit: float
    ceiling: float
    loads: Floats
    latencies: Floats
    capacities: Floats


class Annealer:
    """It is seeded, so the same series of calls gives the same assignments. `work` is that of a proposal."""

    def __init__(self, times: Times, relaxation: MatrixScaling | SharePricing) -> None:
        self._times, self._relaxation, service = times, relaxation, times.service
        self._table = table = relaxation.table if isinstance(relaxation, SharePricing) else None
        self._random = np.random.default_rng(0)
        # The heavy tasks go first, and swaps are tried between neighbours, since like sizes fine-tune loads.
        self._order = times.game.weight_vector.order[::-1] if times.related else np.arange(times.n)
        sizes, _, weights, set_of = times.floats[:4]
        self._floats = times.floats._replace(
            sizes=sizes[self._order], weights=weights[self._order], set_of=set_of[self._order]
        )
        is_summed = bool(table or service.sliced or times.terms.power > 1)
        self._power = is_summed * (_MAKESPAN_POWER if times.terms.largest else times.terms.power)
        self._ranks = np.zeros(sizes.shape, dtype=np.int64)
        if service.order is not None:
            summed = _SUMMED_RANKS if times.n <= _MANY_TASKS else _SUMMED_RANKS_OF_MANY
            ranks = (
                np.arange(times.n)[:, None] * min(times.n, summed if is_summed else _MOST_RANKS) // times.n
            )
            served = np.argsort(sizes * int(service.order), axis=0, kind="stable")
            np.put_along_axis(self._ranks, served, ranks, axis=0)
            self._ranks = self._ranks[self._order]
        self._n_ranks = int(self._ranks.max()) + 1
        self.work = _PROPOSAL_WORK + is_summed * self._n_ranks * _RANK_WORK + bool(table) * _TABLE_WORK
        self.python_seconds = PYTHON_SECONDS * (1 + is_summed * (1 + self._n_ranks / 4))

    def run(self, start: Ints, proposals: int, heat: float, target: float, check: Callable[[], None]) -> Ints:
        """Cool from `heat`, in multiples of the moving task's own cost. Only a makespan has a `target`."""
        assignment = start[self._order]
        state = self._state(assignment, target)
        compiled = _propose.worth_compiling(proposals * self.python_seconds)
        size = min(_SLICE // self.work, 1 + proposals // 20)
        for done in range(0, proposals, size):
            check()
            # The last fifth of the run only goes downhill.
            temperature = heat * max(0, 1 - 1.25 * done / proposals) ** 2
            draws = self._random.random((size, 2))
            (_propose if compiled else _propose.interpreted)(
                self._floats, *state, assignment, done, draws, temperature
            )
        result = np.empty_like(assignment)
        result[self._order] = assignment
        return result

    def _state(self, assignment: Ints, target: float) -> tuple[Queues, RankTotals]:
        (sizes, factors, weights), table = self._floats[:3], self._table
        cells = np.arange(len(assignment)), np.minimum(assignment, sizes.shape[1] - 1)
        spent, shape = sizes[cells] * factors[assignment], (len(factors), self._n_ranks)
        places = assignment * shape[1] + self._ranks[cells]
        time, weight, count = (
            np.bincount(places, a, shape[0] * shape[1]).reshape(shape) for a in (spent, weights, None)
        )
        ahead = time.cumsum(axis=1) - time / 2
        behind = weight[:, ::-1].cumsum(axis=1)[:, ::-1] - weight / 2
        is_sequential = self._times.service.is_sequential
        queues = Queues(
            self._ranks,
            ahead,
            behind,
            1.0 if is_sequential else 0.5,
            self._relaxation.prices,
            target,
            float(np.median(spent)),
        )
        totals = np.stack([time, weight, count], axis=2, dtype=float) if self._power else np.zeros((0, 0, 0))
        read = (
            (table.loads, table.latencies, table.capacities) if table else (ahead[:0], ahead[:0], spent[:0])
        )
        unit, ceiling = float(time.sum(axis=1).max()), 1e200 ** (1 / max(1, self._power))
        return queues, RankTotals(totals, self._power, is_sequential, unit, ceiling, *read)


@kernel
def _propose(
    times: FloatTimes,
    queues: Queues,
    summed: RankTotals,
    assignment: Ints,
    done: int,
    draws: Floats,
    temperature: float,
) -> None:
    """Let the tasks take turns. Each tries a random resource, or a swap with a task near it."""
    n = len(assignment)
    none = n - (n + 1)  # A literal −1 would be a type of its own to compile for.
    for turn in range(len(draws)):
        task, draw = (done + turn) % n, 2 * draws[turn, 0]
        here, other = assignment[task], none
        if draw < 1:
            first, stop = times.starts[times.set_of[task]], times.starts[times.set_of[task] + 1]
            there = times.members[first + int(draw * (stop - first))]
        else:
            other = (task + 1 + int(n * (draw - 1) ** 3)) % n
            there = assignment[other]
        if there == here or (other >= 0 and not (_may(times, task, there) and _may(times, other, here))):
            continue
        if summed.power:
            before = _cost(times, queues.ranks, summed, here, none, none)
            change = _cost(times, queues.ranks, summed, here, other, task) - before
            change += _cost(times, queues.ranks, summed, there, task, other) - _cost(
                times, queues.ranks, summed, there, none, none
            )
            scale = before / _count(summed, here) ** 2
        else:
            change = _change(times, queues, here, other, task) + _change(times, queues, there, task, other)
            scale = _time(times, task, here) * (queues.prices[here] if queues.target else times.weights[task])
        if (
            queues.target
            and other < 0
            and max(_time(times, task, here), _time(times, task, there)) > queues.target
        ):
            # No other move can help a task that is over the target by itself.
            change = np.inf if _time(times, task, there) >= _time(times, task, here) else -np.inf
        if change < temperature * scale * draws[turn, 1]:
            _move(times, queues, summed, assignment, task, there)
            if other >= 0:
                _move(times, queues, summed, assignment, other, here)


@inlined_routine
def _may(times: FloatTimes, task: int, resource: int) -> bool:
    low, high = times.starts[times.set_of[task]], times.starts[times.set_of[task] + 1] - 1
    while low < high and high - low + 1 < len(times.factors):
        middle = (low + high) // 2
        low, high = (middle + 1, high) if times.members[middle] < resource else (low, middle)
    return bool(low < high or times.members[low] == resource)


@inlined_routine
def _time(times: FloatTimes, task: int, resource: int) -> float:
    """Return a task's time, or 0 for the task −1, which stands for none."""
    column = min(resource, times.sizes.shape[1] - 1)
    return float(times.sizes[task, column] * times.factors[resource]) if task >= 0 else 0.0


@inlined_routine
def _change(times: FloatTimes, queues: Queues, resource: int, joins: int, leaves: int) -> float:
    """Return how a resource's cost changes when one task joins it and one leaves."""
    more, less = _time(times, joins, resource), _time(times, leaves, resource)
    if queues.target:
        excess = 2 * queues.time_ahead[resource, 0] - queues.target
        before, after = max(excess, 0.0), max(excess + more - less, 0.0)
        penalty = (after - before) * (2 + (after + before) / queues.width)
        return float(queues.prices[resource] * (more - less + penalty))
    column = min(resource, times.sizes.shape[1] - 1)
    rank_in, rank_out = queues.ranks[joins, column], queues.ranks[leaves, column]
    gained = times.weights[joins] if joins >= 0 else 0.0
    lost = times.weights[leaves] if leaves >= 0 else 0.0
    ahead, behind = queues.time_ahead[resource], queues.weight_behind[resource]
    added = gained * (ahead[rank_in] + queues.own * more) + more * behind[rank_in]
    removed = lost * (ahead[rank_out] + (queues.own - 1) * less) + less * behind[rank_out]
    first = 0.5 if rank_in == rank_out else 1.0 if rank_in < rank_out else 0.0
    return float(added - removed - first * more * lost - (1 - first) * less * gained)


@inlined_routine
def _count(summed: RankTotals, resource: int) -> float:
    count = 0.0
    for rank in range(summed.totals.shape[1]):
        count += summed.totals[resource, rank, 2]
    return count


@routine
def _cost(
    times: FloatTimes, ranks: Ints, summed: RankTotals, resource: int, joins: int, leaves: int
) -> float:
    """Return a resource's cost once one task has joined and one has left. A rank's tasks count as equal."""
    column = min(resource, times.sizes.shape[1] - 1)
    left = _count(summed, resource) + (joins >= 0) - (leaves >= 0)
    cost = ahead = 0.0
    for rank in range(summed.totals.shape[1]):
        time, weight, count = (
            summed.totals[resource, rank, 0],
            summed.totals[resource, rank, 1],
            summed.totals[resource, rank, 2],
        )
        for task, sign in ((joins, 1), (leaves, -1)):
            if task >= 0 and ranks[task, column] == rank:
                time += sign * _time(times, task, resource)
                weight, count = weight + sign * times.weights[task], count + sign
        if not count:
            continue
        latency = (ahead + time / count * ((count + 1) / 2 if summed.is_sequential else left)) / summed.unit
        if len(summed.capacities):
            if time > summed.capacities[resource]:
                return float(_OVERLOAD * (time - summed.capacities[resource]))
            latency = _interpolated(summed.loads[resource], summed.latencies[resource], time)
        cost += weight * min(latency, summed.ceiling) ** summed.power
        ahead, left = ahead + time, left - count
    return cost


@inlined_routine
def _interpolated(loads: Floats, latencies: Floats, load: float) -> float:
    low, high = 0, len(loads) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if loads[middle] <= load else (low, middle)
    along = min(max((load - loads[low]) / (loads[high] - loads[low] + 1e-200), 0.0), 1.0)
    return float(latencies[low] * (1 - along) + latencies[high] * along)


@inlined_routine
def _move(
    times: FloatTimes, queues: Queues, summed: RankTotals, assignment: Ints, task: int, target: int
) -> None:
    for resource, sign in ((assignment[task], -1), (target, 1)):
        rank = queues.ranks[task, min(resource, times.sizes.shape[1] - 1)]
        time, weight = sign * _time(times, task, resource), sign * times.weights[task]
        if summed.power:
            summed.totals[resource, rank, 0] += time
            summed.totals[resource, rank, 1] += weight
            summed.totals[resource, rank, 2] += sign
            continue
        ahead, behind = queues.time_ahead[resource], queues.weight_behind[resource]
        for k in range(len(ahead)):
            ahead[k] += time if k > rank else time / 2 if k == rank else 0.0
            behind[k] += weight if k < rank else weight / 2 if k == rank else 0.0
    assignment[task] = target
