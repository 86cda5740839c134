"""All that is true of a small game, straight from the definitions. It shares no code with the solvers."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations_with_replacement

import numpy as np

from nashload.game import Game
from nashload.game.arrays import Ints
from nashload.game.exact.numbers import in_one_unit

Partition = tuple[tuple[int, ...], ...]
"""The weights on each resource, the lightest first: an assignment, up to exchanges of equal tasks."""


@dataclass(frozen=True)
class SmallGame:
    """A game scaled to whole numbers, with all its optima and all its equilibria.

    `best_cover` is the largest least load of any assignment.
    """

    weights: tuple[int, ...]
    delays: tuple[int, ...]
    optima: tuple[Partition, ...]
    equilibria: tuple[Partition, ...]
    best_cover: int

    @classmethod
    def of(cls, weights: Iterable[int | Fraction], delays: Iterable[int | Fraction]) -> "SmallGame":
        """Try every partition. That is Π C(k + m − 1, k) of them, over the numbers k of equal tasks."""
        whole_weights, whole_delays = (
            tuple(in_one_unit(list(map(Fraction, v)))[0]) for v in (weights, delays)
        )
        values, sizes = zip(*sorted(Counter(whole_weights).items()), strict=True)
        tables = _tables(sizes, len(whole_delays))
        fits = 2 * len(whole_weights) * sum(whole_weights) * max(whole_delays) < 2**63
        w, d = (np.array(v, dtype=np.int64 if fits else object) for v in (values, whole_delays))
        loads = tables @ w * d
        costs = (loads * tables.sum(axis=2)).sum(axis=1)
        offers = (loads[:, :, None] + np.outer(d, w)).min(axis=1)
        stable = ((tables == 0) | (loads[:, :, None] <= offers[:, None, :])).all(axis=(1, 2))
        optima, equilibria = (_partitions(tables[kept], values) for kept in (costs == costs.min(), stable))
        return cls(whole_weights, whole_delays, optima, equilibria, int(loads.min(axis=1).max()))

    @property
    def game(self) -> Game:
        return Game(self.weights, self.delays)

    @property
    def n(self) -> int:
        return len(self.weights)

    @property
    def m(self) -> int:
        return len(self.delays)

    @property
    def total_speed(self) -> Fraction:
        """The paper's D."""
        return sum((Fraction(1, d) for d in self.delays), Fraction(0))

    @property
    def optimum(self) -> Fraction:
        return self.cost(self.optima[0])

    @cached_property
    def best(self) -> Fraction:
        return min(map(self.cost, self.equilibria))

    @cached_property
    def worst(self) -> Fraction:
        return max(map(self.cost, self.equilibria))

    def loads(self, partition: Partition) -> list[int]:
        return [d * sum(tasks) for d, tasks in zip(self.delays, partition, strict=True)]

    def cost(self, partition: Partition) -> Fraction:
        return Fraction(
            sum(len(tasks) * load for tasks, load in zip(partition, self.loads(partition), strict=True))
        )

    def partition(self, assignment: Iterable[int]) -> Partition:
        placed = sorted(zip(self.weights, assignment, strict=True))
        return tuple(tuple(w for w, r in placed if r == resource) for resource in range(self.m))


def _tables(sizes: Sequence[int], m: int) -> Ints:
    """Return how many tasks of each class are on each resource, by partition, resource and class."""
    splits = [
        np.diff([(0, *cuts, size) for cuts in combinations_with_replacement(range(size + 1), m - 1)])
        for size in sizes
    ]
    choices = np.indices([len(split) for split in splits]).reshape(len(sizes), -1)
    return np.stack([split[choice] for split, choice in zip(splits, choices, strict=True)], axis=2)


def _partitions(tables: Ints, values: Sequence[int]) -> tuple[Partition, ...]:
    return tuple(
        tuple(tuple(w for w, count in zip(values, row, strict=True) for _ in range(count)) for row in table)
        for table in tables.tolist()
    )
