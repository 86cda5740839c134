"""The dynamic program of `subset_dp` in whole numbers: each resource is a (min, +) subset convolution.

It takes m·3^n steps whatever the numbers, so it proves the small games in which branch and bound can prune
little, and those whose costs are not made of pairs. A set of tasks is a bit mask.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nashload._jit import kernel
from nashload.game.arrays import Ints
from nashload.game.costs import social_cost
from nashload.game.exact.numbers import INFINITY, to_float
from nashload.solver.incumbent import Incumbent
from nashload.solver.optima.min_plus import Rounding, cheapest_parts
from nashload.solver.optima.variants.times import Times
from nashload.solver.subset_sums import subset_sums

_MOST_STEPS = 10**9
_MOST_WORDS, _OBJECT_WORDS = 20_000_000, 9
"""The convolutions, and the tables of costs, then take some seconds. An object takes words of its own."""

_FRACTION_WORDS = 30
"""What the value of a latency function counts for, since it is slow to find."""

_MOST_RESOURCES = 100

_SLICE = 2**11
"""Sets in one call of the kernel: at most some hundredths of a second."""

_PYTHON_SECONDS = 3e-7
"""What a step takes in Python."""


def convolution_steps(times: Times) -> int | None:
    """Return the steps that `subset_convolution` takes, or None if they are too many."""
    if times.n > _MOST_WORDS.bit_length() or not 1 < times.m <= _MOST_RESOURCES:
        return None
    steps = (times.m - 2) * 3**times.n + 2**times.n
    words = _OBJECT_WORDS + (times.whole_words if times.game.service else _FRACTION_WORDS)
    return steps if steps <= _MOST_STEPS and times.m * 2**times.n * words <= _MOST_WORDS else None


def subset_convolution(times: Times, incumbent: Incumbent[Ints]) -> None:
    """Prove the optimum. Long costs are rounded down, and the splits that then nearly tie weighed exactly."""
    n, m, by_max = times.n, times.m, times.terms.largest
    exact, costs, is_rounded = (_service_tables if times.game.service else _congestion_tables)(
        times, incumbent
    )

    # least[r][s] is the least rounded cost of the set s on the resources up to r.
    least, compiled = [costs[0]], _convolve.worth_compiling((m - 2) * 3**n * _PYTHON_SECONDS)
    for row in costs[1:-1]:
        least.append(np.empty_like(row))
        for first in range(0, 2**n, _SLICE):
            incumbent.check()
            (_convolve if compiled else _convolve.interpreted)(least[-2], row, least[-1], first, by_max)

    def subsets(_: int, tasks: int) -> Ints:
        return subset_sums([1 << task for task in range(n) if tasks >> task & 1], np.int64)

    combine = np.maximum if by_max else np.add
    if combine(least[-1][::-1], costs[-1]).min() < _too_dear(m):
        error = m * is_rounded  # Rounding has taken less than 1 off each resource's cost.
        sets = cheapest_parts(
            exact, costs, least, subsets, 2**n - 1, combine=combine, error=error, check=incumbent.check
        )
        assignment = (np.array(sets)[:, None] >> np.arange(n) & 1).argmax(axis=0)
        incumbent.offer(assignment, social_cost(times.game, assignment, times.objective), "enumeration")
    incumbent.tighten(incumbent.cost, "enumeration")


_Tables = tuple[list[NDArray[Any]], list[Ints], bool]
"""What each set costs on each resource: exactly, and as a machine integer; and whether that is rounded."""


def _too_dear(n_resources: int) -> int:
    """The rounded cost of a set that is not allowed, or alone costs more than the incumbent."""
    return (2**63 - 1) // (n_resources + 1)


def _service_tables(times: Times, incumbent: Incumbent[Ints]) -> _Tables:
    most, weights = int(incumbent.cost / times.whole_unit), times.weights.ints.tolist()
    shift = max(0, most.bit_length() + 1 - _too_dear(times.m).bit_length())
    exact, costs = [], []
    for whole, usable in zip(times.whole_times(), times.usable, strict=True):
        exact.append(_set_costs(times, whole, weights, incumbent.check))
        wanted = (exact[-1] <= most) & (subset_sums(~usable, np.int64) == 0)
        costs.append(np.where(wanted, exact[-1] >> shift, _too_dear(times.m)).astype(np.int64))
    return exact, costs, shift > 0


def _set_costs(
    times: Times, whole: NDArray[Any], weights: list[int], check: Callable[[], None]
) -> NDArray[Any]:
    """Return what each set costs on a resource on which the tasks take these times."""
    service, power = times.service, times.terms.power
    check()
    if times.terms.largest:
        return subset_sums(whole, object)
    if service.order is None:
        return subset_sums(weights, object) * subset_sums(whole, object) ** power
    # With the bits in the order of service, those below a task's are ahead of it, and those above behind.
    order = np.argsort(whole * int(service.order), kind="stable").tolist()
    ahead, costs = subset_sums(whole[order], object), np.zeros(2**times.n, dtype=object)
    for place, task in enumerate(order):
        check()
        behind = subset_sums([int(service.sliced)] * (times.n - 1 - place), np.int64)
        own = np.array(
            [whole[task] * service.multiple(0, count) for count in range(behind[-1] + 1)], dtype=object
        )
        terms = weights[task] * (own[:, None] + ahead[: 2**place]) ** power
        costs.reshape(-1, 2, 2**place)[:, 1] += terms[behind]
    return costs[np.argsort(subset_sums([1 << task for task in order], np.int64))]


def _congestion_tables(times: Times, incumbent: Incumbent[Ints]) -> _Tables:
    """Sets of equal weight and count cost the same. A makespan needs only the order of the latencies."""
    weights, terms, too_dear = times.game.weight_vector, times.terms, _too_dear(times.m)
    sums = subset_sums(weights.ints.tolist(), object), subset_sums(times.weights.ints.tolist(), object)
    numbers: dict[tuple[int, int], int] = {}
    kind_of = np.array([numbers.setdefault(kind, len(numbers)) for kind in zip(*sums, strict=True)])
    kinds, tables = list(numbers), []
    for function, usable in zip(times.game.latency_functions or (), times.usable, strict=True):
        allowed, table = subset_sums(~usable, np.int64) == 0, np.full(len(kinds), None)
        table[0] = Fraction(0)
        for kind in np.unique(kind_of[allowed])[1:].tolist():
            incumbent.check()
            weight, payers = kinds[kind]
            if (cost := function.at(weight * weights.unit)) != INFINITY:
                cost = cost if terms.largest else cost**terms.power * (payers * times.weights.unit)
                table[kind] = cost if cost <= incumbent.cost else None
        tables.append((table, np.where(allowed, kind_of, len(kinds))))
    values = [cost for table, _ in tables for cost in table if cost is not None]
    whole: Callable[[Fraction], int]
    if terms.largest:
        ranks = {cost: rank for rank, cost in enumerate(sorted(set(values), key=lambda c: (to_float(c), c)))}
        whole, is_rounded = ranks.__getitem__, False
    else:
        rounding = Rounding(values, max(values), too_dear // (times.m + 1))
        whole, is_rounded = rounding.down, rounding.is_lossy
    costs = [
        np.array([too_dear if c is None else whole(c) for c in (*table, None)])[at] for table, at in tables
    ]
    return [table[kind_of] for table, _ in tables], costs, is_rounded


@kernel
def _convolve(earlier: Ints, costs: Ints, least: Ints, first: int, by_max: bool) -> None:
    for tasks in range(first, min(first + _SLICE, len(least))):
        lowest, taken = earlier[tasks], tasks
        while taken:
            before, here = earlier[tasks - taken], costs[taken]
            lowest = min(lowest, max(before, here) if by_max else before + here)
            taken = (taken - 1) & tasks
        least[tasks] = lowest
