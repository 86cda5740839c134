"""Components: parts of a game that share no resource, such as lanes. Each is solved as a game of its own."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from nashload.game import Game
from nashload.game.arrays import Ints
from nashload.game.game import subgame
from nashload.game.objectives import SUM, Objective, checked_objective, terms_of
from nashload.game.policies import service_of
from nashload.solver.budget import Budget
from nashload.solver.solution import Solution

_FEW = 20
"""A first answer for a component takes some milliseconds. With no time left, more than this are joined."""


class Component(NamedTuple):
    tasks: Ints
    resources: Ints


def components(game: Game, objective: Objective = SUM) -> list[Component]:
    """Return the components, the smallest first, or an empty list if the game does not come apart.

    A user's own policy may depend on the tasks' numbers, which a part would change, so its game stays whole.
    So does a game under an objective of the user's own, which need not be made of the parts' costs.
    """
    allowed = game.allowed_sets
    if allowed is None or not service_of(game.policy) or not terms_of(objective):
        return []
    # Each resource points to the lowest that it is known to be linked with, until no set holds two labels.
    labels, sizes = np.arange(game.n_resources), np.diff(allowed.starts)
    while True:
        held = labels[allowed.members]
        lowest = np.minimum.reduceat(held, allowed.starts[:-1])
        if np.array_equal(held, lowest.repeat(sizes)):
            break
        np.minimum.at(labels, held, lowest.repeat(sizes))
        for _ in range(game.n_resources.bit_length()):
            labels = labels[labels]
    if not labels.any():
        return []
    tasks, resources = _grouped(lowest[allowed.set_of]), _grouped(labels)
    parts = [Component(tasks[label], resources[label]) for label in tasks]
    return sorted(parts, key=lambda part: len(part.tasks) * (len(part.resources) - 1))


def _grouped(labels: Ints) -> dict[int, Ints]:
    order = np.argsort(labels, kind="stable")
    used, starts = np.unique(labels[order], return_index=True)
    return dict(zip(used.tolist(), np.split(order, starts[1:]), strict=True))


def minimize_by_components(
    game: Game,
    parts: list[Component],
    solve: Callable[[Game, Budget], Solution],
    objective: Objective,
    budget: Budget,
    epsilon: Fraction,
) -> Solution:
    """Join the components' optima, or their extreme equilibria. If each is within epsilon, so is the whole.

    Each gets an equal share of the time that is left, and those that were cut off share what remains. For the
    makespan the first round takes no time at all, since it may show that few components matter.
    """
    terms = terms_of(checked_objective(objective))
    assert terms is not None
    by_makespan, parts = terms.largest, parts.copy()
    found: list[Solution] = []
    while len(found) < len(parts):
        if len(parts) - len(found) > _FEW and budget.spent():
            rest = (np.sort(np.concatenate(arrays)) for arrays in zip(*parts[len(found) :], strict=True))
            parts[len(found) :] = [Component(*rest)]
        share = 0 if by_makespan else 1 / (len(parts) - len(found))
        found.append(_with_share(solve, subgame(game, *parts[len(found)]), budget, share))

    def unfinished() -> list[int]:
        enough = max(min(s.bound, s.cost) for s in found) * (1 + epsilon) if by_makespan else 0
        return [i for i, s in enumerate(found) if s.timed_out and max(s.bound, s.cost) > enough]

    for _ in range(1 + by_makespan):
        waiting = unfinished()
        while waiting and not budget.spent():
            share = 1 / len(waiting)
            old = found[index := waiting.pop(0)]
            if (
                budget.remaining * share > 2 * old.seconds
            ):  # A search starts afresh, so less would be in vain.
                new = _with_share(solve, old.game, budget, share)
                sign = -1 if new.goal == "worst_nash" else 1
                best = new if sign * new.cost <= sign * old.cost or not new.timed_out else old
                bound = sign * max(sign * old.bound, sign * new.bound)
                found[index] = replace(best, bound=bound, timed_out=new.timed_out)
            waiting = sorted(set(waiting) & set(unfinished())) if by_makespan else waiting
    assignment = np.empty(game.n_tasks, dtype=np.int64)
    for part, solution in zip(parts, found, strict=True):
        assignment[part.tasks] = part.resources[solution.assignment]
    return replace(
        found[-1],
        game=game,
        assignment=assignment,
        cost=terms.combine(solution.cost for solution in found),
        bound=terms.combine(solution.bound for solution in found),
        seconds=budget.elapsed,
        interrupted=budget.interrupted,
        timed_out=bool(unfinished()) and not budget.interrupted,
    )


def _with_share(
    solve: Callable[[Game, Budget], Solution], game: Game, budget: Budget, share: float
) -> Solution:
    solution = solve(game, Budget(budget.remaining * share if share else 0))
    budget.interrupted |= solution.interrupted
    return solution
