"""The plain algorithm: every equilibrium of any game, from the definition alone.

It fills the resources one after another, with every group of the tasks that are left. What a task pays on a
resource depends only on who else is there. So once two resources are full, a task that would leave one for
the other rules out every way to go on, whatever the policy.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from itertools import accumulate, pairwise, product

from nashload.solver.nash.listing.listing import Listing
from nashload.solver.nash.symmetry import Placements

_REMEMBERED_COSTS = 2**18  # This holds every cost of 14 tasks on 2 resources, in about 100 MB.
_ATTEMPT_WORK = 5_000  # One attempt takes some 20 µs,
_LEAST_SECONDS = 1e-6  # and never less than this.

Group = tuple[int, ...]
"""How many tasks of each class."""


class Exhaustive(Listing):
    """Interchangeable resources hold their groups in falling order."""

    def placements(self) -> Iterator[Placements | int]:
        game, classes = self.game, self.classes
        resources, kinds, order = classes.resources.tolist(), classes.resource_class, classes.tasks.tolist()
        members = [order[start:stop] for start, stop in pairwise(accumulate(classes.counts, initial=0))]
        position = {resource: r for r, resource in enumerate(resources)}
        allowed = [game.resources_for(tasks[0]) for tasks in members]

        @cache
        def last_chance(usable: Sequence[int]) -> int:
            return max(position[resource] for resource in usable)

        def choices(r: int, left: Group) -> Iterator[Group]:
            amounts = (
                [0] if resources[r] not in usable else [k] if last_chance(usable) == r else range(k + 1)
                for k, usable in zip(left, allowed, strict=True)
            )
            return product(*amounts)

        @lru_cache(_REMEMBERED_COSTS)
        def cost(c: int, r: int, group: Group, joins: bool) -> Fraction:
            there = [task for tasks, k in zip(members, group, strict=True) for task in tasks[:k]]
            return game.private_cost(members[c][group[c] if joins else 0], resources[r], there)

        def would_leave(r: int, s: int) -> bool:
            return any(
                cost(c, s, groups[s], True) < cost(c, r, groups[r], False)
                for c, k in enumerate(groups[r])
                if k and resources[s] in allowed[c]
            )

        groups: list[Group] = [()] * len(resources)
        stack = [(choices(0, everyone := tuple(classes.counts)), everyone)]
        while stack:
            r, (untried, left) = len(stack) - 1, stack[-1]
            if (group := next(untried, None)) is None:
                stack.pop()
                continue
            groups[r] = group
            yield _ATTEMPT_WORK + 100 * game.n_tasks
            is_mirror = r and kinds[r] == kinds[r - 1] and group > groups[r - 1]
            if is_mirror or any(would_leave(r, s) or would_leave(s, r) for s in range(r)):
                continue
            if r + 1 < len(resources):
                left = tuple(k - taken for k, taken in zip(left, group, strict=True))
                stack.append((choices(r + 1, left), left))
            else:
                yield [(c, s, k) for s, held in enumerate(groups) for c, k in enumerate(held) if k]

    def is_hopeless(self) -> bool:
        """Every group is tried on the first resource."""
        classes, most = self.classes, self.budget.remaining / _LEAST_SECONDS
        first, groups, start = int(classes.resources[0]), 1, 0
        for count in classes.counts:
            usable = self.game.resources_for(classes.tasks[start])
            groups, start = groups * (count + 1 if len(usable) > 1 and first in usable else 1), start + count
            if groups > most + 1:
                return True
        return False
