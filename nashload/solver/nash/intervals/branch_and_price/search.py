"""The tree of boxes: the least bound goes first, and dives into promising children find equilibria."""

import heapq
import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import count

import numpy as np

from nashload.game.arrays import Floats, Ints
from nashload.game.costs import social_cost
from nashload.game.objectives import Terms
from nashload.solver.best_response import BestResponsePasses
from nashload.solver.incumbent import Incumbent
from nashload.solver.nash.intervals.branch_and_price.patterns import FEATURES, RESOURCE, TASKS, Box, WholeGame
from nashload.solver.nash.intervals.branch_and_price.relaxation import BoxBound, Relaxer, all_assignments
from nashload.solver.nash.scaled_game import ScaledGame

_METHOD = "branch_and_price"
_MOST_TASKS = 62  # A set of tasks is the bits of one integer.
_TASKS_PER_RESOURCE = 5  # With more, `branch_and_bound` is the faster.
_MOST_RESOURCES = 12  # The LP has a row for each pair.
_MOST_ENTRIES = 1_000_000  # With a larger knapsack table, too few boxes get their turn.
_MOST_WAITING = 30_000  # So many boxes fill 300 MB. The other searches then go on alone.
_WHOLE = 1e-3  # The LP's amounts are taken as whole numbers if they are this close.

# These steer the search, and were chosen by trial. No result depends on them.
_DIVING_SHARE = 0.3  # Of all splits.
_COUNT_PRIORITY = 1.2  # In mean loads, what one step of a count is worth.


def suits_branch_and_price(scaled: ScaledGame) -> bool:
    n, m = scaled.game.n_tasks, len(scaled.delays)
    is_small = n <= min(_MOST_TASKS, _TASKS_PER_RESOURCE * m) and m <= _MOST_RESOURCES
    if not (is_small and scaled.terms == Terms() and scaled.exact_in_floats):
        return False
    return n * math.prod(all_assignments(scaled).high.max(axis=0).tolist()) <= _MOST_ENTRIES


def branch_and_price(scaled: ScaledGame, incumbent: Incumbent[Ints]) -> Iterator[int]:
    """Search until the incumbent is proven, yielding the work done for each box."""
    relaxer, passes, numbers = Relaxer(scaled), BestResponsePasses(scaled.game), count(0, -1)
    waiting: list[tuple[int, int, BoxBound]] = []
    boxes, known = [all_assignments(scaled)], np.zeros((0, TASKS + 1), dtype=np.int64)
    given_up, is_diving, owed_to_dives = math.inf, False, 0.0

    def value() -> int:
        return int(incumbent.cost / scaled.unit)

    while len(waiting) < _MOST_WAITING:
        children = []
        for box in boxes:
            child, work = relaxer.relax(box, known, value() - 1)
            if child:
                _offer(scaled, passes, incumbent, child)
                children.append((child.bound, next(numbers), child))
            yield work
        least = min(value(), given_up, *(bound for bound, *_ in children + waiting[:1]))
        incumbent.tighten(Fraction(least) * scaled.unit, _METHOD)
        owed_to_dives += _DIVING_SHARE - is_diving
        is_diving = bool(children) and (is_diving or owed_to_dives > 0)
        children.sort(reverse=True)
        deeper = children.pop() if is_diving else None
        for entry in children:
            heapq.heappush(waiting, entry)
        if not deeper and not waiting:
            return
        bound, _, node = deeper or heapq.heappop(waiting)
        boxes, known = _halves(relaxer.game, node) if bound < value() else [], node.promising
        if not boxes:
            given_up = min(given_up, bound)


def _offer(
    scaled: ScaledGame, passes: BestResponsePasses, incumbent: Incumbent[Ints], node: BoxBound
) -> None:
    """Put each task where the LP mostly has it, and let the tasks settle. An equilibrium stays as it is."""
    start = np.empty_like(scaled.tasks)
    start[scaled.tasks] = scaled.resources[_parts(node, len(start)).argmax(axis=0)]
    if (settled := passes.settle(start, incumbent.budget)) is not None:
        incumbent.offer(settled, social_cost(scaled.game, settled), _METHOD)


def _mix(node: BoxBound) -> Floats:
    """Return how much of each pattern in use the LP gives each resource."""
    return (node.used[:, RESOURCE] == np.arange(len(node.box.low))[:, None]) * node.amounts


def _parts(node: BoxBound, n_tasks: int) -> Floats:
    """Return how much of each task the LP gives each resource."""
    return _mix(node) @ (node.used[:, [TASKS]] >> np.arange(n_tasks) & 1)


def _halves(game: WholeGame, node: BoxBound) -> list[Box]:
    """Split a box where the LP's mix is least decided. There is no split if the LP mixes nothing."""
    box, resources, mix = node.box, node.used[:, RESOURCE], _mix(node)
    features = node.used[:, :FEATURES]
    means = mix @ features / np.maximum(mix.sum(axis=1, keepdims=True), _WHOLE)
    deviations = mix @ abs(features - means[resources])
    deviations[(deviations < 10 * _WHOLE) | (box.low == box.high)] = 0
    if not deviations.any():
        return _halves_by_task(box, _parts(node, len(game.weights)))
    worth = np.column_stack([game.delays / game.mean_load, [_COUNT_PRIORITY] * len(game.delays)])
    at = np.unravel_index((deviations * worth).argmax(), deviations.shape)
    low, high = box.low.copy(), box.high.copy()
    high[at] = np.clip(int(means[at]), low[at], high[at] - 1)
    low[at] = high[at] + 1
    return [box._replace(high=high), box._replace(low=low)]


def _halves_by_task(box: Box, parts: Floats) -> list[Box]:
    """Bar a task from a resource, or from all the others. `parts` are the LP's, by resource and task."""
    is_open = box.open_tasks[:, None] >> np.arange(parts.shape[1]) & 1
    parts = parts * (parts < 1 - _WHOLE) * is_open * (is_open.sum(axis=0) > 1)
    r, task = np.unravel_index(parts.argmax(), parts.shape)
    if parts[r, task] < _WHOLE:
        return []
    is_host = np.arange(len(parts)) == r
    return [box._replace(open_tasks=box.open_tasks & ~(bar << task)) for bar in (is_host, ~is_host)]
