"""Assignments that differ only by exchanging interchangeable tasks, or interchangeable resources."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from typing import TypeAlias

import numpy as np

from nashload.game import Game
from nashload.game.arrays import Ints
from nashload.game.policies import service_of
from nashload.game.whole_costs import service_order
from nashload.solver.budget import Budget
from nashload.solver.nash.multinomial import multinomial

Placements: TypeAlias = Sequence[tuple[int, int, int]]
"""An assignment up to the order of interchangeable tasks: rows of (class, resource, how many tasks)."""


class SymmetryClasses:
    """A numbering of a game in which interchangeable tasks, and interchangeable resources, are adjacent.

    A search visits one assignment of each symmetry class: the one whose interchangeable resources are in
    order of their contents. This class turns it back into the game's own assignments.

    Attributes
    ----------
    tasks, counts
        The game's tasks, class by class, and the size of each class.
    resources, resource_class
        The game's resources, class by class, and the number of the class at each position.
    """

    def __init__(self, tasks: Ints, counts: list[int], resources: Ints, resource_class: list[int]) -> None:
        self.tasks, self.counts = tasks, counts
        self.resources, self.resource_class = resources, resource_class

    @cached_property
    def task_class(self) -> list[int]:
        """The number of the class at each position of `tasks`."""
        return [c for c, count in enumerate(self.counts) for _ in range(count)]

    def assignment(self, placements: Placements) -> Ints:
        _, resources, amounts = zip(*sorted(placements), strict=True)
        assignment = np.empty(len(self.tasks), dtype=np.int64)
        assignment[self.tasks] = self.resources.take(resources).repeat(amounts)
        return assignment

    def orbit(self, placements: Placements) -> Iterator[tuple[int, ...]]:
        """Yield each assignment of the symmetry class once."""
        ranks, resources = np.argsort(self.tasks).tolist(), self.resources.tolist()
        places = [r for _, r, amount in sorted(placements) for _ in range(amount)]
        task_runs, resource_runs = _runs(self.counts), _runs(list(Counter(self.resource_class).values()))
        for twins in _permutations(self._first_twins(placements), resource_runs):
            names = [resources[r] for r in sorted(range(len(resources)), key=twins.__getitem__)]
            for order in _permutations(places, task_runs):
                yield tuple([names[order[rank]] for rank in ranks])

    def orbit_size(self, placements: Placements, budget: Budget) -> int:
        by_task_class: list[list[int]] = [[] for _ in self.counts]
        for content in self._contents(placements):
            for c, amount in content.items():
                by_task_class[c].append(amount)
        by_resource_class: list[list[int]] = [[] for _ in range(self.resource_class[-1] + 1)]
        for r, alike in Counter(self._first_twins(placements)).items():
            by_resource_class[self.resource_class[r]].append(alike)
        splits = by_task_class + by_resource_class
        return math.prod(multinomial(parts, budget) for parts in splits if len(parts) > 1)

    def _first_twins(self, placements: Placements) -> list[int]:
        """Return for each resource the first of its class that has the same content."""
        contents = self._contents(placements)
        twins = list(range(len(contents)))
        for r in range(1, len(contents)):
            if self.resource_class[r] == self.resource_class[r - 1] and contents[r] == contents[r - 1]:
                twins[r] = twins[r - 1]
        return twins

    def _contents(self, placements: Placements) -> list[dict[int, int]]:
        contents: list[dict[int, int]] = [{} for _ in self.resource_class]
        for c, r, amount in placements:
            contents[r][c] = contents[r].get(c, 0) + amount
        return contents


def symmetry_classes(game: Game) -> SymmetryClasses:
    """Put first the tasks that delay the others most, since they are the first to end a branch of a search.

    A sequential policy orders equal tasks by their numbers, and a user's own may. Under those, no two tasks
    are interchangeable.
    """
    n, matrix, service = game.n_tasks, game.time_matrix, service_of(game.policy)
    sizes, traits = game.weight_vector, [game.weight_vector.classes.of]
    if matrix is not None:
        ranks = np.where(matrix.usable, matrix.entries.classes.of.reshape(n, -1), len(matrix.entries))
        sizes, traits = game.sizes_at(ranks.argmin(axis=1)), [*traits, *ranks.T]
    elif game.allowed_sets is not None:
        traits.append(game.allowed_sets.set_of)
    if service and service.order is not None and service.is_sequential:
        tasks, counts = service_order(service.order, sizes), [1] * n
    else:
        table = np.array([*(traits if service else [np.arange(n)]), -sizes.classes.of])
        tasks = np.lexsort(table)
        changes = np.flatnonzero(np.diff(table[:, tasks]).any(axis=0))
        counts = np.diff(changes, prepend=-1, append=n - 1).tolist()
    twins = game.resource_classes
    return SymmetryClasses(
        tasks, counts, np.concatenate(twins), [c for c, resources in enumerate(twins) for _ in resources]
    )


def _runs(sizes: list[int]) -> list[tuple[int, int]]:
    """Return where each run starts and stops, leaving out those of one element."""
    return [(start, stop) for start, stop in pairwise(accumulate(sizes, initial=0)) if stop - start > 1]


def _permutations(items: list[int], runs: list[tuple[int, int]]) -> Iterator[list[int]]:
    """Yield `items` in every distinct order within its sorted runs, in place, and leave it as it was."""
    yield items
    while any(_next_permutation(items, start, stop) for start, stop in runs):
        yield items


def _next_permutation(items: list[int], start: int, stop: int) -> bool:
    """Step a run to its next lexicographic order; after the last, go back to the first and return False."""
    pivot = stop - 2
    while pivot >= start and items[pivot] >= items[pivot + 1]:
        pivot -= 1
    if pivot >= start:
        larger = next(i for i in range(stop - 1, pivot, -1) if items[i] > items[pivot])
        items[pivot], items[larger] = items[larger], items[pivot]
    items[pivot + 1 : stop] = items[pivot + 1 : stop][::-1]
    return pivot >= start
