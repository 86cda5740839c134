"""The plain optimum: dynamic programming over the sets of tasks that the first few resources hold.

It uses nothing but the game's definition, so it serves any variant and any `Terms`. A resource's cost
depends only on its own tasks, and is never negative. Nothing else is assumed of the policy.
"""

import operator
from collections.abc import Iterator
from fractions import Fraction
from functools import cache

import numpy as np

from nashload.game import Game
from nashload.game.arrays import Ints
from nashload.game.objectives import Terms
from nashload.solver.incumbent import Incumbent

_MOST_SETS = 2**21
"""A set with its cost takes about 500 bytes in the tables, so this many take 1 GiB."""


def subset_dp(game: Game, terms: Terms, incumbent: Incumbent[Ints]) -> None:
    """Prove the optimum in O(m·3^n) steps, or give up when the sets no longer fit the memory."""
    combine = max if terms.largest else operator.add
    # A set of tasks is a bit mask. A resource must take the tasks for which it is the last chance.
    may_take, must_take = [0] * game.n_resources, [0] * game.n_resources
    for task in range(game.n_tasks):
        incumbent.check()
        for resource in game.resources_for(task):
            may_take[resource] |= 1 << task
        must_take[resource] |= 1 << task

    # For each set of tasks that is left: the least cost so far, and the sets handed out on the way.
    least: dict[int, tuple[Fraction, tuple[int, ...]]] = {2**game.n_tasks - 1: (Fraction(0), ())}
    for resource in range(game.n_resources):
        cost_of = cache(lambda taken, here=resource: game.resource_cost(here, _tasks(taken), terms))
        earlier, least = least, {}
        for left, (cost_so_far, handed_out) in earlier.items():
            for chosen in _subsets(left & may_take[resource] & ~must_take[resource]):
                incumbent.check()
                taken = chosen | left & must_take[resource]
                cost = combine(cost_so_far, cost_of(taken))
                if cost < (least[left - taken][0] if left - taken in least else incumbent.cost):
                    least[left - taken] = cost, (*handed_out, taken)
                if len(least) + cost_of.cache_info().currsize > _MOST_SETS:
                    return
    for cost, handed_out in least.values():
        assignment = np.empty(game.n_tasks, dtype=np.int64)
        for resource, taken in enumerate(handed_out):
            assignment[_tasks(taken)] = resource
        incumbent.offer(assignment, cost, "enumeration")
    incumbent.tighten(incumbent.cost, "enumeration")


def _tasks(mask: int) -> list[int]:
    return [task for task in range(mask.bit_length()) if mask >> task & 1]


def _subsets(mask: int) -> Iterator[int]:
    subset = 0
    yield subset
    while subset := (subset - mask) & mask:
        yield subset
