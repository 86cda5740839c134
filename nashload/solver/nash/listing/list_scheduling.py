"""The equilibria of shortest-first and longest-first on related resources, with or without restrictions.

Every resource runs its tasks in the same order, and no task waits for a later one. The equilibria are
therefore the list schedules: in that order, each task takes a resource on which it finishes first. Only ties
give a choice.
"""

from collections.abc import Generator, Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from nashload.game import Game, whole_costs
from nashload.game.arrays import Ints

_Totals = tuple[tuple[int, ...], ...]
"""For each class of interchangeable resources, the weights on them in ascending order."""


def has_list_schedules(game: Game) -> bool:
    return game.time_matrix is None and whole_costs.is_sequential(game.policy)


class ListSchedules:
    """A game's list schedules, on whole numbers where its delays allow."""

    def __init__(self, game: Game) -> None:
        self._game, self._classes = game, game.resource_classes
        self._tasks = whole_costs.priority_order(game.policy, game.weight_vector)
        self._weights = game.weight_vector.at(self._tasks)
        delays = game.delay_classes
        values, self._delay_unit = delays.scaled if delays.scales_well else (delays.values, Fraction(1))
        self._delays: list[Any] = [values[c] for c in delays.class_of.tolist()]

    def listed(self, up_to_symmetry: bool) -> Iterator[tuple[int, ...]]:
        """Yield each schedule once. No branch of this search is a dead end."""
        twin_before = {b: a for twins in self._classes for a, b in pairwise(twins)} if up_to_symmetry else {}
        tasks, totals, assignment = self._tasks.tolist(), [0] * len(self._delays), [-1] * len(self._tasks)

        def ties(level: int) -> list[int]:
            weight, resources = self._weights[level], self._game.resources_for(tasks[level])
            finishes = [self._delays[r] * (totals[r] + weight) for r in resources]
            first = min(finishes)
            tied = [r for r, finish in zip(resources, finishes, strict=True) if finish == first]
            return [r for r in reversed(tied) if r not in twin_before or totals[twin_before[r]]]

        stack = [ties(0)]
        while stack:
            task, weight = tasks[len(stack) - 1], self._weights[len(stack) - 1]
            if assignment[task] >= 0:
                totals[assignment[task]] -= weight
            assignment[task] = stack[-1].pop() if stack[-1] else -1
            if assignment[task] < 0:
                stack.pop()
                continue
            totals[assignment[task]] += weight
            if len(stack) < len(tasks):
                stack.append(ties(len(stack)))
            else:
                yield tuple(assignment)

    def by_cost(self, objective: str) -> Generator[int, None, dict[Fraction, tuple[int, Any]]]:
        """Return for each cost the number of schedules, and the choices of one. Yield the work done.

        This is a dynamic program. The future depends only on the weights on each class of resources, so a
        tie within a class is a factor, not a branch, and branches that meet again are merged.
        """
        layer: dict[tuple[_Totals, Any], tuple[int, Any]] = {
            (tuple((0,) * len(twins) for twins in self._classes), 0): (1, None)
        }
        delays = [self._delays[twins[0]] for twins in self._classes]
        for task, weight in zip(self._tasks.tolist(), self._weights, strict=True):
            allowed = self._game.resources_for(task)
            usable = [c for c, twins in enumerate(self._classes) if twins[0] in allowed]
            before, layer = layer, {}
            for (totals, cost), (count, choices) in before.items():
                finishes = {c: delays[c] * (totals[c][0] + weight) for c in usable}
                first = min(finishes.values())
                added = first * weight if objective == "weighted" else first
                new_cost = max(cost, first) if objective == "makespan" else cost + added
                for c in (c for c in usable if finishes[c] == first):
                    grown = tuple(sorted((*totals[c][1:], totals[c][0] + weight)))
                    state = (*totals[:c], grown, *totals[c + 1 :]), new_cost
                    others, example = layer.get(state, (0, (c, choices)))
                    layer[state] = others + count * totals[c].count(totals[c][0]), example
                yield 1000 + 20 * len(self._delays)
        unit = self._delay_unit * self._game.weight_vector.unit ** (2 if objective == "weighted" else 1)
        found: dict[Fraction, tuple[int, Any]] = {}
        for (_, cost), (count, choices) in layer.items():
            found[cost * unit] = count + found.get(cost * unit, (0,))[0], choices
        return found

    def assignment(self, choices: Any) -> Ints:
        """Replay a chain of (class of resources, earlier choices)."""
        chosen = []
        while choices:
            c, choices = choices
            chosen.append(c)
        totals, assignment = [0] * len(self._delays), np.empty_like(self._tasks)
        for task, weight, c in zip(self._tasks.tolist(), self._weights, reversed(chosen), strict=True):
            assignment[task] = resource = min(self._classes[c], key=totals.__getitem__)
            totals[resource] += weight
        return assignment
