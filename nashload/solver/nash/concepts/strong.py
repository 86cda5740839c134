"""Strong equilibria: no group can move so that each of its members pays strictly less.

A group is *willing* to be on a resource if all those of it who are new there would gain. An equilibrium is
strong unless the tasks can be dealt out in another way among willing groups. A dynamic program over the sets
of tasks decides that for many equilibria at once, with a bit for each.
"""

from collections.abc import Generator, Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from nashload.game.arrays import Ints
from nashload.solver.nash.listing.group_tables import NO_ROWS, Batch, GroupCosts, GroupTables

_MOST_BITS = 2**24  # A table has a bit for each group and each of the equilibria that are checked together.
_PAUSE_EVERY, _GROUP_WORK = 256, 3_000

Marks: TypeAlias = NDArray[np.uint8]
"""For each set of tasks, a bit for each equilibrium."""


class StrongEquilibria(GroupTables):
    """The Nash equilibria from which no group deviates."""

    def _batches(self) -> Iterator[Batch]:
        tables, size = (yield from self._tabulated()), _MOST_BITS >> self.game.n_tasks
        waiting = np.empty((0, self.game.n_resources), dtype=np.int64)
        for work, rows in super()._batches():
            waiting = np.concatenate([waiting, rows]) if len(rows) else waiting
            yield work, NO_ROWS
            while len(waiting) >= size:
                yield from self._strong_ones(tables, waiting[:size])
                waiting = waiting[size:]
        if len(waiting):
            yield from self._strong_ones(tables, waiting)

    def _strong_ones(self, tables: GroupCosts, rows: Ints) -> Iterator[Batch]:
        """One more task is imagined, whom only a changed group takes. So the equilibrium itself is no way."""
        is_on = self._bits[rows]
        paid = (tables.offers[tables.kinds, rows] * is_on).sum(axis=1, dtype=np.int32)

        def willing(r: int) -> Marks:
            marks = np.full((2, len(self._bits), -(-len(rows) // 8)), 255, dtype=np.uint8)
            for task, joined in enumerate(self._bits.T):
                offers, which = np.unique(tables.offers[tables.kinds[r], joined, task], return_inverse=True)
                content = (offers[:, None] < paid[:, task]) | is_on[:, r, task]
                marks[:, joined] &= np.packbits(content, axis=1)[which]
            marks[1] &= np.packbits(np.arange(len(self._bits))[:, None] != rows[:, r], axis=1)
            return marks.reshape(-1, marks.shape[2])

        dealt, last = willing(0), len(tables.kinds) - 1
        for r in range(1, last):
            dealt = yield from _unions(dealt, willing(r))
        ways = dealt & willing(last)[::-1] if last else dealt[-1:]  # The last resource takes the rest.
        yield (
            _GROUP_WORK * _PAUSE_EVERY,
            rows[np.unpackbits(np.bitwise_or.reduce(ways), count=len(rows)) == 0],
        )


def _unions(first: Marks, second: Marks) -> Generator[Batch, None, Marks]:
    """Mark each set that splits into one that `first` marks and one that `second` marks."""
    tasks = range(len(first).bit_length() - 1)[::-1]
    cube = first.reshape(*[2] * len(tasks), -1)  # It has an axis for each task.
    unions = np.zeros_like(cube)
    for done, group in enumerate(np.flatnonzero(second.any(axis=1)).tolist()):
        without, beside = (
            tuple(side if group >> task & 1 else slice(None) for task in tasks) for side in (0, 1)
        )
        unions[beside] |= cube[without] & second[group]
        if done % _PAUSE_EVERY == 0:
            yield _GROUP_WORK * _PAUSE_EVERY, NO_ROWS
    return unions.reshape(first.shape)
