"""The equilibria of the policies that serve one task at a time, where its place is the same everywhere.

Every resource runs its tasks in the same order, and no task waits for a later one. The equilibria are
therefore the list schedules: in that order, each task takes a resource on which it finishes first. Only ties
give a choice.
"""

from collections.abc import Generator, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from nashload.game import Game
from nashload.game.arrays import Ints
from nashload.game.objectives import Terms
from nashload.game.policies import Order
from nashload.solver.incumbent import Incumbent
from nashload.solver.nash.listing.listing import METHOD, Listing
from nashload.solver.nash.symmetry import Placements
from nashload.solver.scheduler import Steps

_Totals = tuple[tuple[int, ...], ...]
"""For each class of interchangeable resources, the sizes on them in ascending order."""


def has_list_schedules(game: Game) -> bool:
    service = game.service
    return bool(service and service.is_sequential and (game.has_delays or service.order is Order.FIRST_COME))


class ListSchedules(Listing):
    """The list schedules, on whole numbers where the delays allow. `classes` has the order of service."""

    @cached_property
    def _delays(self) -> list[Any]:
        delays = self.game.time_factors
        values = delays.scaled[0] if delays.scales_well else delays.values
        return [values[c] for c in delays.class_of.tolist()]

    @cached_property
    def _weights(self) -> list[int]:
        return self.game.weight_vector.at(slice(None))

    def _sizes(self, task: int) -> Sequence[int]:
        """Return the task's size on each resource."""
        m, matrix = self.game.n_resources, self.game.time_matrix
        return matrix.entries.at(slice(task * m, (task + 1) * m)) if matrix else [self._weights[task]] * m

    def placements(self) -> Iterator[Placements | int]:
        """No branch of this search is a dead end."""
        game, tasks = self.game, self.classes.tasks.tolist()
        twin_before = {b: a for twins in game.resource_classes for a, b in pairwise(twins)}
        position, totals = np.argsort(self.classes.resources).tolist(), [0] * game.n_resources

        def ties(task: int) -> Iterator[int]:
            """Put the task on each resource on which it finishes first, and take it off again."""
            sizes = self._sizes(task)
            finishes = {r: self._delays[r] * (totals[r] + sizes[r]) for r in game.resources_for(task)}
            first = min(finishes.values())
            tied = [(r, sizes[r]) for r, finish in finishes.items() if finish == first]
            del sizes, finishes  # A million tasks may wait here at once.
            for r, size in tied:
                if r not in twin_before or totals[twin_before[r]]:
                    totals[r] += size
                    yield position[r]
                    totals[r] -= size

        stack, places = [ties(tasks[0])], [0] * len(tasks)
        while stack:
            places[len(stack) - 1] = place = next(stack[-1], -1)
            if place < 0:
                stack.pop()
            elif len(stack) < len(tasks):
                stack.append(ties(tasks[len(stack)]))
                yield self._step_work
            else:
                yield [(c, r, 1) for c, r in enumerate(places)]

    @property
    def _step_work(self) -> int:
        return 1000 + 20 * self.game.n_resources

    def _counts(self, terms: Terms) -> Iterator[dict[Any, int]]:
        steps = self._by_cost(Terms(largest=True) if self.objective is None else terms)  # It merges the most.
        try:
            while next(steps):
                yield {}
        except StopIteration as end:
            yield from ({0 if self.objective is None else cost: k} for cost, (k, _) in end.value.items())

    def _search(self, terms: Terms, incumbent: Incumbent[Ints]) -> Steps:
        found = yield from self._by_cost(terms)
        cost = min(found) if incumbent.sign > 0 else max(found)
        incumbent.offer(self._assignment(found[cost][1]), cost, METHOD)

    def _by_cost(self, terms: Terms) -> Generator[int, None, dict[Fraction, tuple[int, Any]]]:
        """Return for each cost the number of schedules, and the choices of one. Yield the work done.

        This is a dynamic program. The future depends only on the sizes on each class of resources, so a
        tie within a class is a factor, not a branch, and branches that meet again are merged.
        """
        game, classes = self.game, self.game.resource_classes
        layer: dict[tuple[_Totals, Any], tuple[int, Any]] = {
            (tuple((0,) * len(twins) for twins in classes), 0): (1, None)
        }
        for task in self.classes.tasks.tolist():
            allowed, sizes, weight = game.resources_for(task), self._sizes(task), self._weights[task]
            usable = {c: twins[0] for c, twins in enumerate(classes) if twins[0] in allowed}
            before, layer = layer, {}
            for (totals, cost), (count, choices) in before.items():
                finishes = {c: self._delays[r] * (totals[c][0] + sizes[r]) for c, r in usable.items()}
                first = min(finishes.values())
                term = terms.term(first, weight)
                new_cost = max(cost, term) if terms.largest else cost + term
                for c in (c for c in usable if finishes[c] == first):
                    grown = tuple(sorted((*totals[c][1:], totals[c][0] + sizes[usable[c]])))
                    state = (*totals[:c], grown, *totals[c + 1 :]), new_cost
                    others, example = layer.get(state, (0, (c, choices)))
                    layer[state] = others + count * totals[c].count(totals[c][0]), example
                yield self._step_work
        delays = game.time_factors
        time_unit = game.sizes_at(0).unit * (delays.scaled[1] if delays.scales_well else 1)
        unit = terms.term(time_unit, game.weight_vector.unit)
        found: dict[Fraction, tuple[int, Any]] = {}
        for (_, cost), (count, choices) in layer.items():
            found[cost * unit] = count + found.get(cost * unit, (0,))[0], choices
        return found

    def _assignment(self, choices: Any) -> Ints:
        """Replay a chain of (class of resources, earlier choices)."""
        chosen = []
        while choices:
            c, choices = choices
            chosen.append(c)
        totals, assignment = [0] * self.game.n_resources, np.empty_like(self.classes.tasks)
        for task, c in zip(self.classes.tasks.tolist(), reversed(chosen), strict=True):
            assignment[task] = resource = min(self.game.resource_classes[c], key=totals.__getitem__)
            totals[resource] += self._weights[task]  # Only related resources come in classes.
        return assignment
