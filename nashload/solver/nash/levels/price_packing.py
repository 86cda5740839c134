"""Builds cheap equilibria: for given levels, it fills one resource at a time by the prices of the LP.

If every load is at least its level, and at most F of its lightest task, the result is an equilibrium. Best
responses repair what is left over, and the levels are corrected for the next attempt. It proves nothing.
"""

import math
from collections.abc import Generator, Iterator
from typing import Any, NamedTuple

import numpy as np

from nashload._jit import inlined_routine, kernel
from nashload.game import Game
from nashload.game.arrays import Floats, Ints
from nashload.game.costs import social_cost
from nashload.solver.best_response import BestResponsePasses
from nashload.solver.incumbent import Incumbent
from nashload.solver.nash.levels.configuration_kernel import Tiers, highest_load
from nashload.solver.nash.levels.configuration_lp import ConfigurationLp
from nashload.solver.nash.levels.simplex import SparseColumns, simplex

# These were chosen by trial on real traces.
_PATIENCE = 400  # Attempts in a row that may bring nothing.
_CORRECTIONS = 40  # After so many of those, correcting is stuck, and the best levels are shaken instead.
_SHAKE = 0.1  # On few resources the cost jumps with the levels, and smaller shakes seldom change the packing.
_REPRICINGS = 20  # How often in one attempt the LP is solved again, for the tasks and resources left.
_MOST_LIGHTER = 8  # A resource takes some of the heaviest tasks, and a run of up to so many lighter ones.
_OPTIMISM = 1.02  # Real tasks need levels about this much higher than the LP's.
_RESERVE = 1.15  # Fast tiers are filled first once the tasks that suit them weigh only this times their need.
_SPARE = 3e-4  # The share of the weight that should be left over. Too little lowers a level, and upsets all.
_LARGEST_STEP = 0.05  # Of a level, from one attempt to the next.

_BROKEN = 1e9  # What a choice pays for each unit of load outside its limits, which no price comes near.


class TasksLeft(NamedTuple):
    """The tasks that have no resource yet, the heaviest first, with running sums that start at 0."""

    weights: Floats
    weight_sums: Floats
    price_sums: Floats


def price_packing(
    game: Game, lp: ConfigurationLp, levels: Floats, incumbent: Incumbent[Any]
) -> Iterator[int]:
    """Offer equilibria until many attempts in a row have brought nothing, and yield the work done."""
    generator, passes = np.random.default_rng(0), BestResponsePasses(game)
    levels = _descending(levels) * _OPTIMISM
    idle, gain, excess, best_levels = 0, 1.0, 0.0, levels
    while idle < _PATIENCE and levels.any():
        if idle >= _CORRECTIONS:
            factors = generator.lognormal(0, generator.uniform(0, _SHAKE), len(levels))
            levels = _descending(best_levels * factors)
        places = yield from _pack(lp, levels)
        start = np.empty_like(places)
        start[game.weight_vector.order] = places
        if (settled := passes.settle(start, incumbent.budget)) is not None:
            idle = 0 if incumbent.offer(settled, social_cost(game, settled), "configuration_lp") else idle + 1
            best_levels = best_levels if idle else levels
        loads = np.bincount(places, lp.weights, len(lp.delays)) * lp.delays
        least = np.array([loads[lp.tier_of == tier].min() for tier in range(len(levels))])
        # The resource that was filled last took all that was left, so its overload measures the shortage.
        last, floors = places[0], levels[lp.tier_of]
        balance = np.where(np.arange(len(loads)) == last, loads - floors, np.minimum(loads - floors, 0))
        before, excess = excess, (balance / lp.delays).sum() / (lp.speeds @ levels) - _SPARE
        gain = min(1.5 * gain, 10) if before * excess > 0 else 1.0
        step = np.clip(excess * gain * generator.uniform(0.3, 1.5), -_LARGEST_STEP, _LARGEST_STEP)
        is_too_high = (least < levels) & (levels > levels[levels > 0].min())
        lowered = np.maximum((least + levels) / 2, levels * (1 - _LARGEST_STEP)) * generator.uniform(0.99, 1)
        levels = _descending(np.where(is_too_high, lowered, levels * (1 + step)))


def _descending(levels: Floats) -> Floats:
    """Lift each level to those of the slower tiers. A reversed view would have the kernel compiled twice."""
    return np.maximum.accumulate(levels[::-1])[::-1].copy()


def _pack(lp: ConfigurationLp, levels: Floats) -> Generator[int, None, Ints]:
    """Return a resource for each of the LP's tasks."""
    tiers, columns = Tiers(lp.fastest, lp.fastest, levels, levels, 1.0), _with_market(lp, levels)
    lightest_allowed = ((levels[:, None] - levels) / lp.fastest).max(axis=1)
    slowest_first = np.argsort(-lp.delays, kind="stable")
    free = [slowest_first[lp.tier_of[slowest_first] == tier].tolist() for tier in range(len(levels))]
    speeds, places = lp.speeds.copy(), np.empty(len(lp.weights), np.int64)
    left = np.arange(len(lp.weights))[::-1]
    for done in range(len(lp.delays)):
        weights, work = lp.weights[left], 30_000 + 10 * len(left)
        if done % (1 + len(lp.delays) // _REPRICINGS) == 0:
            basis, _, lp_work = simplex(columns, lp.demands(np.maximum(speeds, 0), weights), lp.penalty)
            task_prices = np.interp(lp.weights, lp.knots.weights, basis.prices[len(levels) :])
            work += lp_work
        tasks = TasksLeft(weights, np.append(0, weights.cumsum()), np.append(0, task_prices[left].cumsum()))
        delays = np.array([lp.delays[resources[-1]] if resources else 0.0 for resources in free])
        suitable = (-weights).searchsorted(-lightest_allowed, "right")
        supply = tasks.weight_sums[suitable] - 2 * levels / lp.fastest
        is_short = (lightest_allowed > 0) & (delays > 0) & (supply < _RESERVE * (speeds * levels).cumsum())
        if is_short.any():
            delays[is_short.argmax() + 1 :] = 0
        tier, heavy, start, stop = cheapest_filling(tiers, delays, basis.prices, tasks)
        resource = free[tier].pop()
        speeds[tier] -= 1 / lp.delays[resource]
        places[left[:heavy]] = places[left[start:stop]] = resource
        left = np.concatenate([left[heavy:start], left[stop:]])
        yield work
        if not len(left):
            break
    places[left] = resource
    return places


def _with_market(lp: ConfigurationLp, levels: Floats) -> SparseColumns:
    """Add columns that buy and sell speed, so that the prices reflect what a higher level would cost.

    Making all resources 1% faster saves 1% of the cost, which gives speed its mean value. The tier with the
    lightest tasks trades at that value, and the others at nothing and at twice as much.
    """
    value, n_tiers = len(lp.weights) / lp.speeds.sum(), len(levels)
    spread = np.where(levels == levels[levels > 0].min(), 0.001, 1)
    market = SparseColumns(
        rows=np.tile(np.arange(n_tiers), (3, 2)).T,
        entries=np.repeat([[1.0, 0, 0], [-1.0, 0, 0]], n_tiers, axis=0),
        costs=value * np.concatenate([spread - 1, spread + 1]),
        labels=np.zeros(2 * n_tiers, np.int64),
    )
    return SparseColumns._make(map(np.concatenate, zip(lp.columns(levels, levels), market, strict=True)))


@kernel
def cheapest_filling(
    tiers: Tiers, delays: Floats, prices: Floats, tasks: TasksLeft
) -> tuple[int, int, int, int]:
    """Return the filling of least reduced cost: a tier, how many of the heaviest, and the run of others.

    A tier whose delay is 0 is not on offer. The runs tried are the heaviest that fits, and ever lighter ones.
    """
    n, least, choice = len(tasks.weights), math.inf, (0, 0, 0, 0)
    for tier in range(len(delays)):
        delay, most = delays[tier], 1
        while most < n and delay > 0 and _overload(tiers, tasks, delay, most + 1, 0, most + 1) <= 0:
            most += 1
        for heavy in range(max(1, most - _MOST_LIGHTER), most + 1 if delay > 0 else 0):
            for lighter in range(min(_MOST_LIGHTER, n - heavy) + 1):
                stop, last, stride = heavy + lighter, n if lighter else heavy, 1.0
                fitting = last
                while stop < fitting:
                    middle = (stop + fitting) // 2
                    if _overload(tiers, tasks, delay, heavy, lighter, middle) > 0:
                        stop = middle + 1
                    else:
                        fitting = middle
                while stop <= last:
                    load = delay * _sum(tasks.weight_sums, heavy, lighter, stop)
                    under = max(tiers.low[tier] - load, 0.0)
                    broken = under + max(_overload(tiers, tasks, delay, heavy, lighter, stop), 0.0)
                    price = _sum(tasks.price_sums, heavy, lighter, stop) + prices[tier] / delay
                    cost = (heavy + lighter) * load - price + _BROKEN * broken
                    if cost < least:
                        least, choice = cost, (tier, heavy, stop - lighter, stop)
                    stop, stride = n + 1 if under else stop + int(stride), 1.3 * stride
    return choice


@inlined_routine
def _sum(sums: Floats, heavy: int, lighter: int, stop: int) -> float:
    return sums[heavy] + sums[stop] - sums[stop - lighter]


@inlined_routine
def _overload(tiers: Tiers, tasks: TasksLeft, delay: float, heavy: int, lighter: int, stop: int) -> float:
    load = delay * _sum(tasks.weight_sums, heavy, lighter, stop)
    return load - highest_load(tiers, tasks.weights[stop - 1])
