"""From any assignment to an equilibrium with no larger makespan, in polynomial time.

Best responses never raise the makespan, but on related resources a task that moves to a slower one can
unsettle heavier tasks. Feldmann, Gairing, Lücking, Monien and Rode rule that out in a first phase, which
packs the lightest tasks onto the slowest resources, up to the makespan. After it, the other tasks fit nowhere
else, and the packed ones fit nowhere slower. They then take their best responses, heaviest first. A move to a
resource that is at least as fast unsettles no heavier task, so one pass is enough.
"""

from bisect import bisect_right

import numpy as np

from nashload.game import Game, NashloadError
from nashload.game.arrays import Assignment, Ints
from nashload.game.game import checked_game
from nashload.game.policies import Service, service_of
from nashload.solver.best_response.layout import heaviest_first
from nashload.solver.best_response.settling import settle


def nashify(game: Game, assignment: Assignment) -> Ints:
    """Return an equilibrium whose makespan is at most that of an assignment.

    An equilibrium is returned as it is. In the paper's game each task moves at most twice, and the time is
    O((n + m log n)·log n) plus two passes of best responses. In a variant the tasks
    take best responses until none gains, which always ends, but in no guaranteed time.

    Parameters
    ----------
    game : Game
    assignment : list or array of int
        Each task's resource. It is not modified.

    Returns
    -------
    array of int

    Raises
    ------
    NashloadError
        If the assignment does not suit the game, or the policy is not sharing. Under other policies every
        equilibrium may have a larger makespan.

    References
    ----------
    Feldmann, Gairing, Lücking, Monien and Rode, "Nashification and the Coordination Ratio for a Selfish
    Routing Game", ICALP 2003.

    Examples
    --------
    >>> nl.solver.nashify(nl.Game([25, 25, 1, 1, 1], [1, 1]), [0, 0, 1, 1, 1]).tolist()
    [1, 0, 0, 1, 1]
    """
    if service_of(checked_game(game).policy) != Service():
        raise NashloadError(
            f"nashify is only for the policy sharing, and this game has {game.variant}, under which a "
            "selfish move can raise the makespan"
        )
    start = game.checked_assignment(assignment)
    if game.is_nash(start):
        return start
    settled = settle(game, *prepared(game, start)) if game.is_base_game else settle(game, start)
    assert settled is not None  # Under sharing, each move lowers the sorted loads, so none can cycle.
    return settled


def prepared(game: Game, start: Ints) -> tuple[Ints, Ints]:
    """Return an assignment of no larger makespan, and tasks whose best responses in that order settle it."""
    weights, delays = game.weight_vector, game.delay_classes
    totals = weights.sum_by(start, game.n_resources)
    if len(delays.values) == 1:
        # No first phase is needed, and the gap between the loads only narrows. A heavier task never gains.
        light = bisect_right(weights.order, max(totals) - min(totals), key=lambda task: weights.at([task])[0])
        return start, heaviest_first(weights)[game.n_tasks - light :]
    makespan = game.social_cost(start, "makespan") / weights.unit
    capacities = np.array([makespan // delay for delay in delays.values], dtype=object)[delays.class_of]
    slowest_first = delays.order[::-1]
    ends = _pack_lightest(game, start, capacities - np.array(totals, dtype=object), slowest_first)
    packed, assignment = weights.order[: ends[-1]], start.copy()
    assignment[packed] = np.repeat(slowest_first, np.diff(ends, prepend=0))
    return assignment, packed[::-1]


def _pack_lightest(game: Game, start: Ints, rooms: np.ndarray, slowest_first: Ints) -> list[int]:
    """Find a k for which next fit can repack the k lightest tasks but not k + 1, and return its blocks' ends.

    The paper adds one task at a time, in O(nm²). But its proof needs only that k + 1 tasks cannot be
    repacked, so bisection will do, even though a larger number might succeed again.
    """
    weights = game.weight_vector
    sums = [0, *np.cumsum(weights.ints[weights.order]).tolist()]
    ends, failed = [0], game.n_tasks + 1
    while (k := (ends[-1] + failed) // 2) > ends[-1]:
        lifted = weights.order[ends[-1] : k]
        wider = rooms + np.array(weights.take(lifted).sum_by(start[lifted], len(rooms)), dtype=object)
        if (trial := _next_fit(sums, k, wider[slowest_first].tolist()))[-1] == k:
            ends, rooms = trial, wider
        else:
            failed = k
    return ends


def _next_fit(sums: list[int], k: int, rooms: list[int]) -> list[int]:
    """Fill each room in turn with the next of k tasks, and return how many are placed after each."""
    ends, placed = [], 0
    for room in rooms:
        placed = bisect_right(sums, sums[placed] + room, placed, k + 1) - 1
        ends.append(placed)
    return ends
