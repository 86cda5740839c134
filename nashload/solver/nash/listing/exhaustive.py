"""The plain algorithm: every equilibrium of any game, from the definition alone.

It fills the resources one after another, with every subset of the tasks that are left. What a task pays on a
resource depends only on who else is there. So once two resources are full, a task that would leave one for
the other rules out every way to go on, whatever the policy.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations, pairwise

from nashload.game import Game

_REMEMBERED_COSTS = 2**18  # This holds every cost of 14 tasks on 2 resources, in about 100 MB.

Group = tuple[int, ...]


def exhaustive_equilibria(game: Game, up_to_symmetry: bool = False) -> Iterator[tuple[int, ...] | None]:
    """Yield each equilibrium once, and None for each attempt that fails, so that the caller can stop.

    A policy cannot tell two resources of one class apart, but it may tell any two tasks apart. Up to
    symmetry, the resources of a class therefore hold their groups in falling order.
    """
    cost = lru_cache(_REMEMBERED_COSTS)(game.private_cost)
    allowed = [game.resources_for(task) for task in range(game.n_tasks)]
    twin_before = {b: a for twins in game.resource_classes for a, b in pairwise(twins)}

    def choices(resource: int, left: Group) -> Iterator[tuple[Group, Group]]:
        """Yield each group that the resource can take, with the tasks that are left after it."""
        last_chance = [task for task in left if allowed[task][-1] == resource]
        free = [task for task in left if resource in allowed[task] and allowed[task][-1] > resource]
        for size in range(len(free) + 1):
            for chosen in combinations(free, size):
                group = {*last_chance, *chosen}
                yield tuple(sorted(group)), tuple(task for task in left if task not in group)

    def would_leave(source: int, target: int) -> bool:
        return any(
            target in allowed[task]
            and cost(task, target, groups[target]) < cost(task, source, groups[source])
            for task in groups[source]
        )

    groups: list[Group] = [()] * game.n_resources
    stack = [choices(0, tuple(range(game.n_tasks)))]
    while stack:
        resource = len(stack) - 1
        if (choice := next(stack[-1], None)) is None:
            stack.pop()
            continue
        groups[resource], left = choice
        is_mirror = up_to_symmetry and groups[resource] > groups[twin_before.get(resource, resource)]
        if is_mirror or any(would_leave(r, resource) or would_leave(resource, r) for r in range(resource)):
            yield None
        elif resource + 1 < game.n_resources:
            stack.append(choices(resource + 1, left))
        else:
            yield tuple(r for _, r in sorted((task, r) for r, group in enumerate(groups) for task in group))
