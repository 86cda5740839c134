"""The fast paths of `Occupancy` that need no compiler: a `Service` on Python's whole numbers."""

import math
from bisect import bisect_left, insort
from collections.abc import Iterable, Iterator
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from nashload.game.arrays import Floats, Ints
from nashload.game.definition import GameDefinition
from nashload.game.occupancy.look_ahead import tempted_tasks
from nashload.game.occupancy.plain import UNPLACED, Cost, Occupancy
from nashload.game.policies import Order, Service
from nashload.game.rounded_game import RoundedGame
from nashload.game.whole_costs import service_order

_FEWEST_FOR_NUMPY = 8  # NumPy's overhead is about that of weighing so many resources one by one.
_TASKS_A_RESOURCE = 500  # NumPy passes over so many tasks while Python weighs one resource.
_MOST_TABLE_TASKS, _MOST_WAITS = 20_000, 5_000_000  # A move passes over the tasks. The table takes 40 MB.


class WholeOccupancy(Occupancy):
    """Sharing, with or without tolls. A task pays factor × (the others' sizes + a multiple of its own)."""

    def _count_tasks(self, assignment: Ints) -> None:
        game, factors = self.game, self.game.time_factors
        values, factor_unit = factors.scaled if factors.scales_well else (factors.values, Fraction(1))
        sizes = game.weight_vector if game.time_matrix is None else game.time_matrix.entries
        self.unit = factor_unit * sizes.unit
        self._factors: list[Cost] = [values[c] for c in factors.class_of.tolist()]
        self._sizes: list[int] = sizes.ints.tolist()
        self._row_length = 0 if game.time_matrix is None else game.n_resources
        self._service = game.service or Service()
        # The unplaced tasks are counted on a resource -1, which is the last entry of these lists.
        slots, m = assignment % (game.n_resources + 1), game.n_resources
        self._totals = game.sizes_at(np.maximum(assignment, 0)).sum_by(slots, m + 1)
        self._counts: list[int] = np.bincount(slots, minlength=m + 1).tolist()

    def move(self, task: int, target: int) -> None:
        source, self.where[task] = self.where[task], target
        self._totals[source] -= self._size(task, source)
        self._totals[target] += self._size(task, target)
        self._counts[source] -= 1
        self._counts[target] += 1

    def load(self, resource: int) -> Cost:
        return self._factors[resource] * self._totals[resource]

    def latency(self, task: int, resource: int) -> Cost:
        if not self._service.tolled:
            return self.cost(task, resource)
        joining = 0 if self.where[task] == resource else self._size(task, resource)
        return self._factors[resource] * (self._totals[resource] + joining)

    def cost(self, task: int, resource: int) -> Cost:
        total, multiple = self._terms(task, resource)
        return self._factors[resource] * (total + multiple * self._size(task, resource))

    def rounded_cost(self, task: int, resource: int) -> float:
        total, multiple = self._terms(task, resource)
        own = multiple * self.rounded_size(task, resource)
        return self.rounded_factor(resource) * (self.rounded.total(total) + own)

    def _size(self, task: int, resource: int) -> int:
        return self._sizes[task * self._row_length + resource if self._row_length else task]

    def _terms(self, task: int, resource: int) -> tuple[int, int]:
        """Return a sum of sizes, and how many times the task adds its own size to it."""
        is_here = self.where[task] == resource
        return self._totals[resource], self._service.multiple(self._counts[resource] - is_here, 0) - is_here


class VectorOccupancy(WholeOccupancy):
    """The same on many resources, where floats pick out the few that may be cheapest."""

    @staticmethod
    def supports(game: GameDefinition) -> bool:
        return game.n_resources >= _FEWEST_FOR_NUMPY and not math.isnan(RoundedGame(game).margin)

    def _count_tasks(self, assignment: Ints) -> None:
        super()._count_tasks(assignment)
        self._float_factors: list[float] = self.rounded.factors[self.game.time_factors.class_of].tolist()
        self._float_sizes = self.rounded.sizes.reshape(self.game.n_tasks, -1)
        self._loads, self._slopes, self._tolls = np.empty((3, self.n_resources))
        for resource in range(self.n_resources):
            self._reprice(resource)

    def _reprice(self, resource: int) -> None:
        factor = self._float_factors[resource]
        self._loads[resource] = factor * self._totals[resource]
        self._slopes[resource] = factor * self._service.multiple(self._counts[resource], 0)
        self._tolls[resource] = factor * self._service.tolled * (self._counts[resource] - 1)

    def move(self, task: int, target: int) -> None:
        source = self.where[task]
        super().move(task, target)
        self._reprice(target)
        self._reprice(target if source == UNPLACED else source)

    def best_response(self, task: int) -> int | None:
        offers = self._slopes * (self._float_sizes[task] if self._row_length else self._float_sizes[task, 0])
        offers += self._loads  # These are a newcomer's, so the task's own resource never tempts it.
        return _best_of_close(self, task, offers, self.rounded.margin)

    def may_improve(self, tasks: Iterable[int]) -> Iterable[int]:
        return tempted_tasks(self, tasks, self._tempted)

    def _tempted(self, tasks: list[int]) -> NDArray[np.bool_]:
        sizes, sources = self._float_sizes[tasks], np.array([self.where[task] for task in tasks])
        own_sizes = self._float_sizes[tasks, sources] if self._row_length else sizes[:, 0]
        now = self._loads[sources] + self._tolls[sources] * own_sizes
        return np.less((sizes * self._slopes + self._loads).min(axis=1), now * self.rounded.margin)


def _best_of_close(occupancy: Occupancy, task: int, offers: Floats, margin: float) -> int | None:
    """Return the best response, given each resource's offer as a float."""
    if (sets := occupancy.game.allowed_sets) is not None:
        members = sets.members[sets.starts[sets.set_of[task]] : sets.starts[sets.set_of[task] + 1]]
        offers = offers[members]
    best = int(offers.argmin())
    close = [best] if margin == 1 else (offers <= offers[best] * margin).nonzero()[0].tolist()
    return occupancy.best_among(task, close if sets is None else members[close].tolist())


class OrderedOccupancy(WholeOccupancy):
    """Each resource keeps its tasks in the order in which it finishes them."""

    def _count_tasks(self, assignment: Ints) -> None:
        super()._count_tasks(assignment)
        self._sign = int(self._service.order or 0)
        self._queues: list[list[tuple[int, int]]] = [[] for _ in self._totals]
        for task, resource in enumerate(self.where):
            self._queues[resource].append(self._priority(task, resource))
        for queue in self._queues:
            queue.sort()
        self._queued_sizes = [
            [self._size(task, r) for _, task in queue] for r, queue in enumerate(self._queues[:-1])
        ]

    def move(self, task: int, target: int) -> None:
        if (source := self.where[task]) != UNPLACED:
            place = self._place(task, source)
            del self._queues[source][place], self._queued_sizes[source][place]
        place = self._place(task, target)
        self._queues[target].insert(place, self._priority(task, target))
        self._queued_sizes[target].insert(place, self._size(task, target))
        super().move(task, target)

    def _priority(self, task: int, resource: int) -> tuple[int, int]:
        return self._sign * self._size(task, resource), task

    def _place(self, task: int, resource: int) -> int:
        return bisect_left(self._queues[resource], self._priority(task, resource))

    def _terms(self, task: int, resource: int) -> tuple[int, int]:
        sizes, place = self._queued_sizes[resource], self._place(task, resource)
        behind = len(sizes) - place - (self.where[task] == resource)
        return sum(sizes[:place]), self._service.multiple(place, behind)


class OrderedVectorOccupancy(OrderedOccupancy):
    """The same on many related resources, where one pass of NumPy over the tasks adds up all the waits."""

    @staticmethod
    def supports(game: GameDefinition) -> bool:
        is_quicker = _FEWEST_FOR_NUMPY + game.n_tasks / _TASKS_A_RESOURCE < game.n_resources
        return is_quicker and game.has_delays and VectorOccupancy.supports(game)

    def _count_tasks(self, assignment: Ints) -> None:
        super()._count_tasks(assignment)
        order = service_order(Order(self._sign), self.game.weight_vector)
        self._ranks: list[int] = np.argsort(order).tolist()
        self._ranked_sizes, self._ranked_slots = self.rounded.sizes[order], assignment[order] + 1
        self._float_factors = self.rounded.factors[self.game.time_factors.class_of]
        self._margin = self.rounded.margin + len(order) * 2.0**-51  # Each task that is added may round.

    def move(self, task: int, target: int) -> None:
        super().move(task, target)
        self._ranked_slots[self._ranks[task]] = target + 1  # The unplaced tasks have the slot 0.

    def best_response(self, task: int) -> int | None:
        rank, slots, sizes, count = (
            self._ranks[task],
            self._ranked_slots,
            self._ranked_sizes,
            len(self._totals),
        )
        behind = np.bincount(slots[rank + 1 :], minlength=count) if self._service.sliced else 0
        offers = (
            np.bincount(slots[:rank], sizes[:rank], count) + self._service.multiple(0, behind) * sizes[rank]
        )
        return _best_of_close(self, task, offers[1:] * self._float_factors, self._margin)


class OrderedTableOccupancy(OrderedOccupancy):
    """The same in a modest game, where ``_waits[r, k]`` is what the task of rank k would wait on resource r.

    The waits are whole floats, which never round.
    """

    @staticmethod
    def supports(game: GameDefinition) -> bool:
        is_modest = game.n_tasks <= _MOST_TABLE_TASKS and game.n_tasks * game.n_resources <= _MOST_WAITS
        is_whole = game.weight_vector.total * (game.n_tasks + 1) < 2**53
        return is_modest and is_whole and game.has_delays and VectorOccupancy.supports(game)

    def _count_tasks(self, assignment: Ints) -> None:
        super()._count_tasks(assignment)
        order = service_order(Order(self._sign), self.game.weight_vector)
        self._ranks: list[int] = np.argsort(order).tolist()
        self._ranked_sizes = self.rounded.sizes[order]
        self._float_factors = self.rounded.factors[self.game.time_factors.class_of]
        self._waits = np.zeros((self.n_resources, len(order)))
        for task, resource in enumerate(self.where):
            self._count_waits(task, resource, np.add)

    def _count_waits(self, task: int, resource: int, add: np.ufunc) -> None:
        if resource != UNPLACED:
            rank = self._ranks[task]
            behind = self._waits[resource, rank + 1 :]
            add(behind, self._ranked_sizes[rank], behind)
            if self._service.sliced:
                ahead = self._waits[resource, :rank]
                add(ahead, self._ranked_sizes[:rank], ahead)

    def move(self, task: int, target: int) -> None:
        self._count_waits(task, self.where[task], np.subtract)
        self._count_waits(task, target, np.add)
        super().move(task, target)

    def cost(self, task: int, resource: int) -> Cost:
        wait = int(self._waits.item(resource, self._ranks[task]))
        return self._factors[resource] * (wait + self._sizes[task])

    def best_response(self, task: int) -> int | None:
        offers = self._waits[:, self._ranks[task]] + self._sizes[task]
        offers *= self._float_factors
        return _best_of_close(self, task, offers, self.rounded.margin)

    def may_improve(self, tasks: Iterable[int]) -> Iterable[int]:
        return tempted_tasks(self, tasks, self._tempted)

    def _tempted(self, tasks: list[int]) -> NDArray[np.bool_]:
        ranks = np.array([self._ranks[task] for task in tasks])
        offers = (self._waits[:, ranks] + self._ranked_sizes[ranks]) * self._float_factors[:, None]
        own = [self.where[task] for task in tasks], np.arange(len(tasks))
        now, offers[own] = offers[own], np.inf
        return np.less(offers.min(axis=0), now * self.rounded.margin)


class BaseGameOccupancy(WholeOccupancy):
    """The paper's game, where only the lightest resource of each delay can be a best response.

    A resource's *key* is load × m + its number, so that one comparison of keys also breaks the tie.
    """

    def _count_tasks(self, assignment: Ints) -> None:
        super()._count_tasks(assignment)
        delays, self._m = self.game.time_factors, self.game.n_resources
        self._keys = [int(self._factors[r]) * self._totals[r] * self._m + r for r in range(self._m)]
        self._classes: list[tuple[int, list[int]]] = [(delay * self._m, []) for delay in delays.scaled[0]]
        self._class_of = [self._classes[c] for c in delays.class_of.tolist()]
        for resource in sorted(range(self._m), key=self._keys.__getitem__):
            self._class_of[resource][1].append(self._keys[resource])
        self._least_step = self._classes[0][0]
        self._floor = min(self._keys)  # No key is ever below it.

    def move(self, task: int, target: int) -> None:
        keys, size = self._keys, self._sizes[task]
        source, self.where[task] = self.where[task], target
        if source != UNPLACED:
            step, ranking = self._class_of[source]
            del ranking[bisect_left(ranking, keys[source])]
            keys[source] = key = keys[source] - step * size
            insort(ranking, key)
            if key < self._floor:
                self._floor = key
        step, ranking = self._class_of[target]
        ranking.remove(keys[target])  # It is usually the first.
        keys[target] = key = keys[target] + step * size
        insort(ranking, key)

    def load(self, resource: int) -> Cost:
        return self._keys[resource] // self._m

    def cost(self, task: int, resource: int) -> Cost:
        joining = 0 if self.where[task] == resource else self._factors[resource] * self._sizes[task]
        return self._keys[resource] // self._m + joining

    latency = cost

    def best_response(self, task: int) -> int | None:
        source, size = self.where[task], self._sizes[task]
        lowest = now = math.inf if source == UNPLACED else self._keys[source] - source
        if now <= self._floor + self._least_step * size:
            return None
        floor = self._keys[source]
        for step, ranking in self._classes:
            key = ranking[0]
            if key < floor:
                floor = key
            if key + step * size < lowest:
                lowest = key + step * size
        self._floor = floor
        return int(lowest % self._m) if lowest < now else None

    def better_responses(self, task: int) -> list[int]:
        source, size, m = self.where[task], self._sizes[task], self._m
        now, cheaper = self._keys[source] - source, []
        for step, ranking in self._classes:
            if ranking[0] + step * size < now:
                cheaper += ranking[: bisect_left(ranking, now - step * size)]
        return sorted([key % m for key in cheaper])

    def may_improve(self, tasks: Iterable[int]) -> Iterator[int]:
        keys, where, sizes, step = self._keys, self.where, self._sizes, self._least_step
        floor = self._floor
        for task in tasks:
            if keys[where[task]] - step * sizes[task] > floor:
                yield task
                floor = self._floor

    def may_save(self, task: int, above: int, below: int) -> bool:
        cheapest = self._floor - self._m + self._least_step * self._sizes[task]
        return self._keys[self.where[task]] * below > cheapest * above

    def _terms(self, task: int, resource: int) -> tuple[int, int]:
        return self._keys[resource] // self._class_of[resource][0], self.where[task] != resource
