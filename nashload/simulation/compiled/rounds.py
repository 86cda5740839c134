"""Whole rounds of each schedule, as `nashload.simulation.turns` plays them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nashload._jit import kernel, routine
from nashload.game.arrays import Floats, Ints
from nashload.simulation.compiled.draws import Counter, below, uniform
from nashload.simulation.compiled.queues import QueuedTurns, line_up, next_in_line, requeue
from nashload.simulation.compiled.rule_arrays import RuleArrays
from nashload.simulation.compiled.rules import Variant, choose, is_worth_it
from nashload.solver.best_response.arrays import Placement, index
from nashload.solver.best_response.moves import move, place
from nashload.solver.best_response.pricing import cost, size_row
from nashload.solver.best_response.responses import best_response

AT_EQUILIBRIUM, CONTENT, RESTLESS = range(3)


class RoundArrays(NamedTuple):
    """What lasts from round to round, and where the rounds are recorded."""

    order: NDArray[np.int32]
    counter: Counter
    log: NDArray[np.int32]  # A row (task, target) for each move.
    counts: Ints  # The number of moves in each round.


class OrderedTurns(NamedTuple):
    """Tasks that take their turns in order, and how that order changes between rounds."""

    shuffled: bool
    drawn: bool  # Each round draws its tasks with replacement.
    movers_last: bool


class ConcurrentTurns(NamedTuple):
    """Tasks that move at once, with a fixed chance, or with one that avoids overshoot if `damping` is 0."""

    damping: float
    applicants: Ints  # How many tasks want each resource, and the sum of their sizes.
    demand: Floats


@kernel
def play(
    placement: Placement,
    variant: Variant,
    rule: RuleArrays | None,
    ordered: OrderedTurns | None,
    queued: QueuedTurns | None,
    concurrent: ConcurrentTurns | None,
    arrays: RoundArrays,
    is_new: bool,
) -> tuple[int, int]:
    """Play until a round with no move, or until the log or the counts are full. Return rounds and moves.

    One of the three sorts of turns is given, and Numba compiles only its branch.
    """
    if is_new:
        place(placement, variant)
    rounds = moves = index(0)
    while rounds < len(arrays.counts) and moves + len(placement.where) <= len(arrays.log):
        rest = RoundArrays(arrays.order, arrays.counter, arrays.log[moves:], arrays.counts)
        count = 0
        if ordered is not None:
            count = _ordered_round(placement, variant, rule, ordered, rest)
        if queued is not None:
            count = _queued_round(placement, variant, rule, queued, rest)
        if concurrent is not None:
            count = _concurrent_round(placement, variant, rule, concurrent, rest)
        arrays.counts[rounds] = count
        rounds += 1
        moves += count
        if not count:
            break
    return rounds, moves


@routine
def _ordered_round(
    placement: Placement, variant: Variant, rule: RuleArrays | None, turns: OrderedTurns, arrays: RoundArrays
) -> int:
    order, log, count = arrays.order, arrays.log, 0
    if turns.shuffled:
        for last in range(len(order) - 1, 0, -1):
            other = below(arrays.counter, last + 1)
            order[last], order[other] = order[other], order[last]
    for turn in range(len(order) if turns.drawn else 0):
        order[turn] = below(arrays.counter, len(order))
    for turn in range(len(order)):
        task = index(order[turn])
        if rule is None:
            target = best_response(placement, variant, task)
        else:
            target = choose(placement, variant, rule, arrays.counter, task)
        if target >= 0:
            move(placement, variant, task, target)
            log[count, 0], log[count, 1] = task, target
            count += 1
        elif turns.movers_last:
            order[turn - count] = task
    if turns.movers_last:
        for i in range(count):
            order[len(order) - count + i] = log[i, 0]
    return count


@routine
def _queued_round(
    placement: Placement, variant: Variant, rule: RuleArrays | None, queues: QueuedTurns, arrays: RoundArrays
) -> int:
    line_up(placement, queues, arrays.order)
    count = 0
    while True:
        task = next_in_line(placement, variant, queues)
        if task < 0:
            return count
        source = index(placement.where[task])
        if rule is None:
            target = best_response(placement, variant, task)
        else:
            target = choose(placement, variant, rule, arrays.counter, task)
        if target >= 0:
            move(placement, variant, task, target)
            arrays.log[count, 0], arrays.log[count, 1] = task, target
            count += 1
            requeue(placement, queues, target)
        requeue(placement, queues, source)


@routine
def _concurrent_round(
    placement: Placement,
    variant: Variant,
    rule: RuleArrays | None,
    turns: ConcurrentTurns,
    arrays: RoundArrays,
) -> int:
    log, resources = arrays.log, placement.resources
    for resource in range(len(resources)):
        turns.applicants[resource], turns.demand[resource] = 0, 1e-300
    wishes = count = 0
    for task in range(len(placement.where)):
        if rule is None:
            target = best_response(placement, variant, task)
        else:
            target = choose(placement, variant, rule, arrays.counter, task)
        if target >= 0:
            log[wishes, 0], log[wishes, 1] = task, target
            turns.applicants[target] += 1
            turns.demand[target] += placement.sizes[size_row(placement, variant, task, target)]
            wishes += 1
    for i in range(wishes):
        task, target, chance = index(log[i, 0]), index(log[i, 1]), turns.damping
        if not chance:
            source = index(placement.where[task])
            gain = cost(placement, variant, task, source) - cost(placement, variant, task, target)
            room = gain / (resources[source].factor + resources[target].factor)
            chance = min(0.5, max(room / turns.demand[target], 0.5 / turns.applicants[target]))
        if uniform(arrays.counter) < chance:
            log[count, 0], log[count, 1] = task, target
            count += 1
    for i in range(count):
        move(placement, variant, index(log[i, 0]), index(log[i, 1]))
    return count


@kernel
def check_rest(placement: Placement, variant: Variant, rule: RuleArrays | None, is_new: bool) -> int:
    """Say whether no task can improve, or none finds that worth it under the rule, or some task does."""
    if is_new:
        place(placement, variant)
    verdict = AT_EQUILIBRIUM
    for task in range(len(placement.where)):
        target = best_response(placement, variant, task)
        if target >= 0:
            if rule is None:
                return RESTLESS
            if is_worth_it(placement, variant, rule, task, target):
                return RESTLESS
            verdict = CONTENT
    return verdict
