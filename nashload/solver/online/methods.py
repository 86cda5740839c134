"""`minimize_latency`: the placements that a search starts from, and its methods."""

import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

import numpy as np

from nashload.game import Game
from nashload.game.allowed_sets import AllowedSets
from nashload.game.arrays import Ints
from nashload.game.objectives import SUM
from nashload.game.online.dispatch import DISPATCHES, Criterion
from nashload.game.online.workload import Workload, fastest_resources
from nashload.solver.budget import Budget
from nashload.solver.incumbent import Incumbent, SearchOver
from nashload.solver.online.arrival_search import ArrivalSearch
from nashload.solver.online.bounds import latency_bound
from nashload.solver.online.dispatching.float_loop import FloatLoop, fits_floats
from nashload.solver.online.local_search import MoveSearch
from nashload.solver.online.set_tables import MOST_TASKS, tabulate_sets
from nashload.solver.online.whole_workload import WholeWorkload
from nashload.solver.scheduler import MILLISECOND, TO_THE_END, Method, run_methods
from nashload.solver.solution import Solution

_FEW_TASKS, _MOST_TASKS_TO_PROVE = 40, 200
_TOO_CLOSE_TO_CALL = 1 + 1e-9
_GRACE_SECONDS = 1  # The dispatches are tried for so long even where the time limit is shorter.

_RESERVED_SHARES = 0.05, 0.15, 0.3
_LIGHT_SHARES = 0.003, 0.02, 0.1, 0.3, 0.6


def minimize_latency(workload: Workload, budget: Budget, epsilon: Fraction, start: Ints | None) -> Solution:
    """Return an assignment of least total latency, or the best one found, with a certified bound."""
    whole, n = WholeWorkload(workload), workload.game.n_tasks
    step = None if workload.service.sliced else whole.unit
    incumbent: Incumbent[Ints] = Incumbent(budget, latency_bound(workload), epsilon=epsilon, cost_step=step)
    candidates = _dispatched(workload, budget) + ([] if start is None else [(0.0, "start", start)])
    evaluated = set()
    for _, name, assignment in candidates:
        if (key := assignment.tobytes()) not in evaluated:
            evaluated.add(key)
            began = budget.elapsed
            incumbent.offer(assignment, whole.cost(assignment), name)
            budget.reserve(budget.elapsed - began)
    game = workload.game
    if game.n_resources == 1 or (game.allowed_sets and max(map(len, game.allowed_sets.sets)) == 1):
        incumbent.tighten(incumbent.cost, "enumeration")  # No task has a choice.
    methods = [
        Method(
            "reserved resources",
            lambda: _reserve_for_light_tasks(whole, incumbent),
            applies=n > _FEW_TASKS and _has_choice_of_lanes(workload),
            head_start=TO_THE_END,
        ),
        Method("local search", lambda: MoveSearch(whole, incumbent).steps(), head_start=20 * MILLISECOND),
        Method("sets", lambda: tabulate_sets(whole, incumbent), applies=n <= MOST_TASKS, share=4),
        Method(
            "branch and bound",
            lambda: ArrivalSearch(whole, incumbent).steps(),
            applies=n <= _MOST_TASKS_TO_PROVE or budget.limit == math.inf,
            share=4,
            wait=0 if n <= _FEW_TASKS else TO_THE_END,
        ),
    ]
    with budget, suppress(SearchOver):
        run_methods(incumbent, methods)
    return incumbent.result(game, incumbent.solution, SUM)


def _dispatched(workload: Workload, budget: Budget) -> list[tuple[float, str, Ints]]:
    """Return the cheapest placements of the dispatches that leave nothing to chance, as floats rank them."""
    if not fits_floats(workload):
        return [(0.0, "fastest_resources", fastest_resources(workload.game))]
    views = [workload] if workload.estimate_vector is None else [workload, workload.with_estimates(None)]
    trials = [
        (view, rule)
        for view in views
        for rule in DISPATCHES.values()
        if rule.criterion is not Criterion.CHANCE
    ]
    found: list[tuple[float, str, Ints]] = []
    for view, rule in trials:
        if found and budget.elapsed > _GRACE_SECONDS and budget.spent():
            break
        assignment, latencies = FloatLoop(view, rule.criterion_under(workload.service)).run()
        if view is not workload:  # The tasks were placed by their true weights, but are served by estimates.
            latencies = FloatLoop(workload, assignment).run()[1]
        found.append((latencies.sum(), rule.name, assignment))
    least = min(cost for cost, _, _ in found)
    return [entry for entry in found if entry[0] <= least * _TOO_CLOSE_TO_CALL]


def _has_choice_of_lanes(workload: Workload) -> bool:
    """Whether heavy tasks can hold light ones up, and could be kept away from some resources."""
    game, service = workload.game, workload.service
    is_free = game.has_delays and game.allowed_sets is None and game.n_resources > 1
    return is_free and not (service.interrupts or service.sliced) and fits_floats(workload)


def _reserve_for_light_tasks(whole: WholeWorkload, incumbent: Incumbent[Ints]) -> None:
    """Bar the heavy tasks from some of the slowest resources, in several ways, and offer the best result."""
    workload = whole.workload
    least, best = float(incumbent.cost), None
    for trial in _with_reserved_resources(workload):
        assignment, latencies = FloatLoop(trial, Criterion.TOLLED_LATENCY).run()
        if latencies.sum() < least:
            least, best = latencies.sum(), assignment
        if incumbent.budget.spent():
            break
    if best is not None:
        incumbent.offer(best, whole.cost(best), "reserved_resources")


def _with_reserved_resources(workload: Workload) -> Iterator[Workload]:
    game = workload.game
    m, weights = game.n_resources, game.weight_vector.floats
    ascending = np.sort(weights)
    totals = np.cumsum(ascending)
    for limit in np.unique(ascending[totals.searchsorted(np.multiply(_LIGHT_SHARES, totals[-1]))]):
        for reserved in sorted({math.ceil(share * m) for share in _RESERVED_SHARES}):
            sets = AllowedSets(
                [range(m), game.time_factors.order[:-reserved]], (weights > limit).astype(np.int64), m
            )
            restricted = Game(game.weight_vector, game.time_factors, allowed=sets, policy=game.policy)
            yield workload.on(restricted).with_estimates(None)
