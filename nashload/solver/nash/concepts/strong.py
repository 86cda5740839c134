"""Strong equilibria: no group can move so that each of its members pays strictly less."""

from collections.abc import Iterator

import numpy as np

from nashload.solver.nash.listing.group_tables import NO_ROWS, Batch, GroupCosts, GroupTables, Ranks

_MOST_PAIRS = 2**22  # So many pairs of groups are formed at once.
_CHECK_WORK = 30  # For each group of tasks, in one check.


class StrongEquilibria(GroupTables):
    """The Nash equilibria from which no group deviates."""

    def _batches(self) -> Iterator[Batch]:
        tables, n = (yield from self._tabulated()), self.game.n_tasks
        member_costs = np.where(self._bits, tables.offers, -1).transpose(0, 2, 1).copy()
        for work, rows in super()._batches():
            for row in rows:
                is_strong = not self._has_deviation(tables, member_costs, row.tolist())
                yield _CHECK_WORK << n, row[None] if is_strong else NO_ROWS
            yield work, NO_ROWS

    def _has_deviation(self, tables: GroupCosts, member_costs: Ranks, groups: list[int]) -> bool:
        """Whether the tasks can be dealt out in another way, in which each stays or pays less.

        A group is *willing* to be on a resource if all its newcomers would gain. The resources are filled one
        after another with willing groups. `dealt` marks the sets of tasks that can be dealt out so far in a
        way that differs from the equilibrium.
        """
        is_on, everyone = self._bits[groups], len(self._bits) - 1
        paid = tables.offers[tables.kinds, groups].T[is_on.T]
        limits = np.where(is_on, np.iinfo(paid.dtype).max, paid)
        *earlier, last = (
            np.flatnonzero((member_costs[kind] < limit[:, None]).all(axis=0)).astype(np.uint16)
            for kind, limit in zip(tables.kinds, limits, strict=True)
        )
        dealt, unchanged = np.zeros(everyone + 1, dtype=bool), 0
        for group, willing in zip(groups, earlier, strict=False):
            before, dealt = np.flatnonzero(dealt).astype(np.uint16), np.zeros_like(dealt)
            for sets in np.array_split(before[:, None], 1 + len(before) * len(willing) // _MOST_PAIRS):
                dealt[(sets | willing)[sets & willing == 0]] = True
            dealt[unchanged | willing[(willing & unchanged == 0) & (willing != group)]] = True
            unchanged |= group
        return bool(dealt[everyone ^ last].any())
