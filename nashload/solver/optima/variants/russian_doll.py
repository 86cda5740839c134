"""Branch and bound for the built-in policies, the largest task first.

A sum of latencies is a cost for each task plus a cost for each pair on one resource. That suits Russian doll
search (Verfaillie, Lemaître and Schiex, 1996): solve the last task alone, then the last two, and so on, and
let each optimum bound the searches that follow. The makespan is searched as bin packing.
"""

import math
from collections.abc import Generator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nashload.game.arrays import Floats, Ints
from nashload.solver.incumbent import Incumbent
from nashload.solver.optima.variants.depth_first_search import Branch, WholeCosts, descend
from nashload.solver.optima.variants.times import Times
from nashload.solver.pairwise import pairwise_waits
from nashload.solver.scheduler import Steps

_MOST_WORDS = 500_000
"""A table of costs of this many machine words is made in about a tenth of a second."""

_PRICE_STEPS = 2**14
"""Prices are rounded to this many steps, which is as fine as matrix scaling makes them."""

_PYTHON_STEP = 200
"""The nanoseconds that a step takes in Python. A compiled one takes about one."""

_TIE_STEPS = 500
"""The steps that Python takes in the time that one assignment's exact cost takes."""

_FREE_TIES = 1000
"""So many exact costs take less than a tenth of a second, which is no reason to start again."""


def has_pairwise_costs(times: Times) -> bool:
    return times.game.service is not None and times.terms.power == 1


def suits_branch_and_bound(times: Times) -> bool:
    # For the makespan no pairs are stored, but a branch still takes n²·m steps to its first assignment.
    return has_pairwise_costs(times) and times.n**2 * times.m * times.whole_words <= _MOST_WORDS


def branch_and_bound(times: Times, prices: Floats, incumbent: Incumbent[Ints]) -> Steps:
    """Prove the optimum, and yield the work done.

    Costs too long for machine integers are rounded down, so that nothing better is missed, and each
    assignment that comes up is costed exactly. If too many then tie, Python searches again without rounding.
    """
    search = _Search(times, prices, incumbent)
    costs = search.costs
    most = (costs.own.sum() + costs.pairs.sum()) * costs.prices.sum()
    shift = max(0, most.bit_length() - 61)
    rounded = costs._replace(
        own=(costs.own >> shift).astype(np.int64),
        pairs=(costs.pairs >> shift).astype(np.int64),
        suffix=costs.suffix.astype(np.int64),
        prices=costs.prices.astype(np.int64),
    )
    if not (yield from search.run(rounded, shift)):
        yield from search.run(costs, 0)
    incumbent.tighten(incumbent.cost / (1 + incumbent.epsilon), "branch_and_bound")


class _Search:
    def __init__(self, times: Times, prices: Floats, incumbent: Incumbent[Ints]) -> None:
        self._times, self._incumbent, self._unit = times, incumbent, times.whole_unit
        (own, pairs), usable = _whole_costs(times), times.usable.T
        least = np.where(usable, own, own.max()).min(axis=1)
        self._order = order = np.lexsort((times.allowed.set_of, -least))
        own, usable = np.ascontiguousarray(own[order]), np.ascontiguousarray(usable[order])
        if times.terms.largest:
            whole_prices = np.rint(prices * (_PRICE_STEPS / prices.max())).astype(np.int64).astype(object)
        else:
            pairs, whole_prices = (
                np.ascontiguousarray(pairs[order][:, :, order]),
                np.ones(times.m, dtype=object),
            )
        suffix = np.zeros(times.n + 1, dtype=object)
        self.costs = WholeCosts(own, pairs, suffix, whole_prices, usable, *_symmetries(own, pairs))
        self._steps = 0

    def run(self, costs: WholeCosts, shift: int) -> Generator[int, None, bool]:
        """Search to the end and return True, or return False if it would be quicker without rounding."""
        times, incumbent, ties = self._times, self._incumbent, 0
        for first in range(len(costs.pairs) - 1, 0, -1):
            branch, depth = _root(costs), first
            limit = costs.suffix[first + 1] + costs.own[first].max() + costs.pairs[first].max(axis=0).sum()
            while depth >= first:
                depth = yield from self._descend(costs, branch, first, depth, limit)
                if depth == times.n:
                    costs.suffix[first], limit = branch.costs[depth], branch.costs[depth] - 1
        branch, depth = _root(costs), 0
        while depth >= 0:
            limit = math.ceil(incumbent.cost / (1 + incumbent.epsilon) / self._unit) - 1
            depth = yield from self._descend(costs, branch, 0, depth, limit >> shift)
            if depth == times.n:
                assignment = branch.resources[np.argsort(self._order)]
                cost = times.game.social_cost(assignment, times.objective)
                ties += not incumbent.offer(assignment, cost, "branch_and_bound")
                if shift and ties > _FREE_TIES + self._steps // _TIE_STEPS:
                    return False
        return True

    def _descend(
        self, costs: WholeCosts, branch: Branch, first: int, depth: int, limit: int
    ) -> Generator[int, None, int]:
        self._incumbent.check()
        in_python = costs.own.dtype == object
        compiled = not in_python and descend.worth_compiling(0)
        depth, steps = (descend if compiled else descend.interpreted)(costs, branch, first, depth, limit)
        descend.worth_compiling(0 if in_python else steps * _PYTHON_STEP * 1e-9)
        self._steps += steps
        yield steps * (_PYTHON_STEP if in_python else 1)
        return int(depth)


def _whole_costs(times: Times) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return `own` and `pairs` of `WholeCosts`. Both are 0 where a task may not run."""
    whole, weights = times.whole_times(), times.weights.ints.astype(object)
    if times.terms.largest:
        return whole.T, np.zeros((0, times.m, 0), dtype=object)
    caused = pairwise_waits(times.service, whole) * weights
    return (whole * weights).T, caused + caused.T


def _root(costs: WholeCosts) -> Branch:
    (n, m), dtype = costs.own.shape, costs.own.dtype
    spent, extra, loads = (np.zeros(shape, dtype) for shape in (n + 1, (n, m), m))
    return Branch(np.full(n, -1), spent, extra, loads, np.zeros(m, dtype=np.int64))


def _symmetries(own: NDArray[Any], pairs: NDArray[Any]) -> tuple[NDArray[np.bool_], Ints]:
    """Return which tasks are like the one before, and for each resource the last one like it."""
    repeats = np.append(False, (own[1:] == own[:-1]).all(axis=1))
    for task in repeats.nonzero()[0] if len(pairs) else ():
        repeats[task] = np.delete(pairs[task] == pairs[task - 1], [task - 1, task], axis=1).all()
    # Equal own costs mean equal times, and so equal pairs.
    last: dict[tuple[int, ...], int] = {}
    twin = np.empty(own.shape[1], dtype=np.int64)
    for resource, column in enumerate(map(tuple, own.T)):
        twin[resource], last[column] = last.get(column, -1), resource
    return repeats, twin
