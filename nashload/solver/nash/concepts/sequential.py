"""Sequential equilibria: tasks choose once, in order of number, and foresee the choices of those after them.

These are the outcomes of all subgame-perfect equilibria, under any breaking of ties, by backward induction.
"""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from nashload.game.arrays import Ints
from nashload.solver.nash.listing.group_tables import NO_ROWS, Batch, GroupTables
from nashload.solver.nash.symmetry import SymmetryClasses, symmetry_classes

MOST_ASSIGNMENTS = 2**24
"""The induction holds a few numbers for every assignment, which makes some 300 MB."""

_BATCH = 4096


class SequentialEquilibria(GroupTables):
    """The order of choosing tells any two tasks apart."""

    @cached_property
    def classes(self) -> SymmetryClasses:
        n, usual = self.game.n_tasks, symmetry_classes(self.game)
        return SymmetryClasses(np.arange(n), [1] * n, usual.resources, usual.resource_class)

    def _batches(self) -> Iterator[Batch]:
        """An outcome survives a task's turn unless some choice is better for it however later ties fall."""
        tables, n = (yield from self._tabulated()), self.game.n_tasks
        choices = [np.flatnonzero(tables.users >> task & 1) for task in range(n)]
        shape = [len(resources) for resources in choices]
        survives = np.ones(math.prod(shape), dtype=bool)
        for task in reversed(range(n)):
            # The axes are the choices of the earlier tasks, that of this one, and those of the later ones.
            outcomes = survives.reshape(math.prod(shape[:task]), shape[task], -1)
            offers = [
                tables.offers[tables.kinds[r], _company(choices, task, r), task]
                for r in choices[task].tolist()
            ]
            pays = np.stack([offer.reshape(len(outcomes), -1) for offer in offers], axis=1)
            assured = pays.max(axis=2, where=outcomes, initial=0).min(axis=1)
            outcomes &= pays <= assured[:, None, None]
            yield survives.size, NO_ROWS
        found, has_twin_before = np.flatnonzero(survives), np.diff(tables.kinds, prepend=-1) == 0
        for start in range(0, len(found), _BATCH):
            picks = np.unravel_index(found[start : start + _BATCH], shape)
            rows = np.zeros((len(picks[0]), self.game.n_resources), dtype=np.int64)
            for task, pick in enumerate(picks):
                rows[np.arange(len(rows)), choices[task][pick]] |= 1 << task
            is_mirror = (has_twin_before & (rows > np.roll(rows, 1, axis=1))).any(axis=1)
            yield 10 * rows.size, rows[~is_mirror]


def _company(choices: list[Ints], task: int, resource: int) -> Ints:
    """Return the group of the other tasks on a resource, for each combination of their choices."""
    groups = np.zeros(1, dtype=np.int64)
    for other, resources in enumerate(choices):
        if other != task:
            groups = (groups[:, None] | (resources == resource) << other).ravel()
    return groups
