"""Dynamic programming over the sets of tasks that the first few resources get, in O(m·3^n) steps.

It proves the small workloads in which branch and bound can prune little. A set of ranks is a bit mask.
"""

import math
from typing import Any

import numpy as np

from nashload.game.arrays import Ints
from nashload.solver.incumbent import Incumbent
from nashload.solver.online.whole_workload import NANOSECONDS_A_VISIT, WholeWorkload
from nashload.solver.scheduler import Steps

MOST_TASKS = 16
_NANOSECONDS_A_SPLIT = 100


def tabulate_sets(whole: WholeWorkload, incumbent: Incumbent[Ints]) -> Steps:
    n, sets = whole.n_tasks, np.arange(2**whole.n_tasks)
    too_dear = math.ceil(incumbent.cost / whole.unit) + 1
    costs: list[Any] = []  # costs[r][s] is the cost of the set s on resource r,
    least: list[Any] = []  # and least[r][s] its least cost on the resources up to r.

    def best_split(resource: int, tasks: int) -> tuple[int, Any]:
        parts = sets[sets & tasks == sets]
        totals = costs[resource][parts] + least[resource - 1][tasks ^ parts]
        return int(parts[best := totals.argmin()]), totals[best]

    for resource in range(whole.n_resources):
        usable = sum(1 << rank for rank in range(n) if resource in whole.resources_for(rank))
        costs.append(np.full(len(sets), too_dear, dtype=object))
        for tasks in sets[sets & usable == sets].tolist():
            if (
                not tasks or costs[-1][tasks ^ 1 << tasks.bit_length() - 1] < too_dear
            ):  # Later tasks only add.
                costs[-1][tasks] = whole.cost_on(resource, _ranks(tasks))
                yield NANOSECONDS_A_VISIT * tasks.bit_count()
        least.append(costs[-1].copy())
        for tasks in range(len(sets)) if 0 < resource < whole.n_resources - 1 else ():
            least[-1][tasks] = best_split(resource, tasks)[1]
            yield len(sets) + (_NANOSECONDS_A_SPLIT << tasks.bit_count())
    placement, left = np.zeros(n, dtype=np.int64), len(sets) - 1
    for resource in range(whole.n_resources - 1, 0, -1):
        taken = best_split(resource, left)[0]
        placement[_ranks(taken)], left = resource, left ^ taken
    assignment = whole.assignment(placement.tolist())
    incumbent.offer(assignment, whole.cost(assignment), "enumeration")
    incumbent.tighten(incumbent.cost, "enumeration")


def _ranks(tasks: int) -> list[int]:
    return [rank for rank in range(tasks.bit_length()) if tasks >> rank & 1]
