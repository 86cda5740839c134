"""Simulated annealing on the weight by which resources exceed their capacities.

A move takes a few tasks from an overfull resource and from one other, and splits them anew, at random among
the splits that do not raise the excess by more than a random threshold. With few tasks on each resource the
excess wanders from one to the next until it meets room.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from nashload._jit import inlined_routine, kernel, routine
from nashload.game.arrays import Floats, Ints
from nashload.solver.makespan.bin_packing import BinPacking
from nashload.solver.scheduler import Steps

_MOST_TASKS = 10  # A move weighs all subsets of its tasks, and 1,024 of them take half a microsecond.
_LONGEST_STEP = 20_000_000
_COOLING = 0.1
_SWEEPS_PER_RISE = 3
"""The temperature adapts, so that the excess rises once in this many tries of each resource. From 1 to 16 did
about equally well on random instances of the published families."""


class Chain(NamedTuple):
    """The state of the Markov chain."""

    weights: Ints
    assignment: Ints
    following: Ints  # The tasks of each resource form a ring.
    last: Ints  # where each ring is entered
    counts: Ints  # of each resource's tasks
    excesses: Ints  # each resource's weight less its capacity
    overfull: Ints  # the resources with a positive excess, and in the last place their number
    slots: Ints  # where each of them stands in `overfull`
    tasks: Ints  # those of the current move
    sums: Ints  # the weight of each subset of them
    random: Ints
    temperature: Floats  # 0 until the chain is set up


def anneal(packing: BinPacking, target: Fraction, start: Ints | None = None) -> Steps:
    """Move until `target` is met, from the incumbent or from another start. That may be for ever."""
    n, m = packing.n_tasks, packing.n_resources
    chain = Chain(
        weights=packing.rounded,
        assignment=(packing.incumbent.solution if start is None else start).copy(),
        following=np.zeros(n, dtype=np.int64),
        last=np.zeros(m, dtype=np.int64),
        counts=np.zeros(m, dtype=np.int64),
        excesses=-packing.rounded_capacities(target)[packing.classes.class_of],
        overfull=np.zeros(m + 1, dtype=np.int64),
        slots=np.zeros(m, dtype=np.int64),
        tasks=np.zeros(_MOST_TASKS, dtype=np.int64),
        sums=np.zeros(1 << _MOST_TASKS, dtype=np.int64),
        random=np.array([0]),
        temperature=np.zeros(1),
    )
    while True:
        work = _advance(chain, min(10 * packing.overhead, _LONGEST_STEP))
        packing.offer(chain.assignment, "annealing")
        yield work + packing.overhead
        if not chain.overfull[-1]:
            return


@kernel
def _advance(chain: Chain, effort: int) -> int:
    """Move until no resource is overfull or the effort is spent, and return the nanoseconds of work."""
    m, work = len(chain.counts), 0
    if not chain.temperature[0]:
        chain.temperature[0] = 0.1  # The excess is whole, so at first it hardly ever rises.
        for task in range(len(chain.weights)):
            _append(chain, chain.assignment[task], task)
            chain.excesses[chain.assignment[task]] += chain.weights[task]
        for resource in range(m):
            excess, chain.excesses[resource] = chain.excesses[resource], 0
            _add_weight(chain, resource, excess)
    warming = 1 + _COOLING / (_SWEEPS_PER_RISE * m)
    while work < effort and chain.overfull[m]:
        # One move in three leaves the overfull resources aside, and so gives them new partners.
        a = chain.overfull[_draw(chain, chain.overfull[m])] if _draw(chain, 3) else _draw(chain, m)
        b = _draw(chain, m)
        count = min(chain.counts[a] + chain.counts[b], _MOST_TASKS)
        work += 70 + (1 << count) // 2
        if a != b and count:
            threshold = -chain.temperature[0] * math.log((_draw(chain, 2**30) + 1) / 2**30)
            change = 1 - _COOLING if _split_anew(chain, a, b, count, int(threshold)) else warming
            chain.temperature[0] = min(max(chain.temperature[0] * change, 0.1), 2.0**55)
    return work


@routine
def _split_anew(chain: Chain, a: int, b: int, count: int, threshold: int) -> bool:
    """Deal the next `count` tasks of two rings out again, and say whether the excess rose."""
    from_a = min(chain.counts[a], max(count // 2, count - chain.counts[b]))
    end_of_a, end_of_b, sums = chain.last[a], chain.last[b], chain.sums
    sums[0] = 0
    for i in range(count):
        resource = a if i < from_a else b
        chain.tasks[i] = chain.last[resource] = chain.following[chain.last[resource]]
        weight, with_task = chain.weights[chain.tasks[i]], sums[1 << i :]
        for subset in range(1 << i):
            with_task[subset] = sums[subset] + weight
    # Resource a takes a subset that weighs from `low` to `high`. Neither the present one counts, nor one that
    # merely lets the two resources change places.
    present, mirrored = (1 << from_a) - 1, (1 << count) - (1 << from_a)
    held, before = sums[present], max(chain.excesses[a], 0) + max(chain.excesses[b], 0)
    low, high = held + chain.excesses[b] - before - threshold, held - chain.excesses[a] + before + threshold
    if sums[mirrored] - held == chain.excesses[b] - chain.excesses[a]:
        sums[mirrored] = low - 1
    sums[present] = low - 1
    choices = 0
    for subset in range(1 << count):
        choices += (sums[subset] >= low) & (sums[subset] <= high)
    if not choices:
        return False
    chosen, to_skip = -1, _draw(chain, choices)
    while to_skip >= 0:
        chosen += 1
        to_skip -= (sums[chosen] >= low) & (sums[chosen] <= high)
    _cut_ring(chain, a, end_of_a, from_a)
    _cut_ring(chain, b, end_of_b, count - from_a)
    for i in range(count):
        _append(chain, a if chosen >> i & 1 else b, chain.tasks[i])
    _add_weight(chain, a, sums[chosen] - held)
    _add_weight(chain, b, held - sums[chosen])
    return max(chain.excesses[a], 0) + max(chain.excesses[b], 0) > before


@routine
def _cut_ring(chain: Chain, resource: int, end: int, count: int) -> None:
    """Remove the `count` tasks that follow `end`, up to the ring's last."""
    if count:
        chain.following[end], chain.last[resource] = chain.following[chain.last[resource]], end
        chain.counts[resource] -= count


@routine
def _append(chain: Chain, resource: int, task: int) -> None:
    last = chain.last[resource] if chain.counts[resource] else task
    chain.following[task] = chain.following[last]
    chain.following[last] = chain.last[resource] = task
    chain.counts[resource] += 1
    chain.assignment[task] = resource


@routine
def _add_weight(chain: Chain, resource: int, weight: int) -> None:
    overfull, was_overfull = chain.overfull, chain.excesses[resource] > 0
    chain.excesses[resource] += weight
    if chain.excesses[resource] > 0 and not was_overfull:
        overfull[overfull[-1]], chain.slots[resource] = resource, overfull[-1]
        overfull[-1] += 1
    elif chain.excesses[resource] <= 0 and was_overfull:
        overfull[-1] -= 1
        slot, other = chain.slots[resource], overfull[overfull[-1]]
        overfull[slot], chain.slots[other] = other, slot


@inlined_routine
def _draw(chain: Chain, choices: int) -> int:
    """Draw one of up to 2**31 choices, from Knuth's 64-bit linear congruential generator."""
    chain.random[0] = chain.random[0] * 6364136223846793005 + 1442695040888963407
    return (chain.random[0] >> 32 & 0xFFFFFFFF) * choices >> 32
