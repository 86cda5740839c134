"""Lanes tuned on real equilibria.

The fluid model is blind to tasks that are large beside a resource's share, and to resources that are too slow
for any task to choose. A pattern search on the cost of real equilibria sees both.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain, permutations, product, starmap, takewhile

import numpy as np

from nashload.analysis.advice.lanes.fluid_model import Layout, Ranks
from nashload.game import Game
from nashload.game.arrays import Ints
from nashload.game.game import subgame
from nashload.simulation.runner import runner
from nashload.simulation.settings import RunSettings

# The search counts its work in tasks settled, and not in seconds, so every machine finds the same lanes.
_MOST_WORK = 8_000_000  # This takes a second or two.
_WORK_PER_TASK = 4_000  # A small game, which is not compiled, must not take that long.
_LEAST_WORK = 40_000  # This pays for some tens of tiny lanes.
_WORK_OF_A_RUN = 200  # Starting a run takes as long as settling this many tasks.

_SEEDS = range(8)
"""A plan is judged on these runs. On fewer, the search follows the luck of a seed."""

_STARTS = 4  # The search begins again from this many of the plans that it is given.

_FIRST_STEP, _LAST_STEP = 1 / 4, 1 / 32
"""A step moves this share of a lane's parts or resources. Finer steps change less than a new seed does."""


def tuned(game: Game, positions: Ints, plans: list[Layout]) -> Layout:
    """Return the plan with the cheapest equilibria among `plans` and those that small changes lead to.

    Part i of the tasks starts at ``positions[i]`` in the order of weight.
    """
    if game.n_tasks * len(_SEEDS) * 2 > _MOST_WORK:  # Not even two plans could be compared.
        return plans[0]
    costs = _EquilibriumCosts(game, positions)
    ends = []
    for plan in costs.ranked(plans)[:_STARTS]:
        step = _FIRST_STEP
        while step >= _LAST_STEP and (nearby := costs.ranked(chain([plan], _neighbours(plan, step)))):
            if nearby[0] == plan:
                step /= 2
            plan = nearby[0]
        ends.append(plan)
    return min(ends, key=costs.of_plan)


class _EquilibriumCosts:
    """The cost of equilibria under each plan. Lanes share nothing, so each is settled alone, and once."""

    def __init__(self, game: Game, positions: Ints) -> None:
        self._game, self._positions = game, positions
        self._known: dict[tuple[int, int, bytes], Fraction] = {}
        self._work_left = min(_MOST_WORK, max(_LEAST_WORK, _WORK_PER_TASK * game.n_tasks))

    def ranked(self, plans: Iterable[Layout]) -> list[Layout]:
        """Return as many of the plans as the work allows, the cheapest first."""
        costs = {plan: self.of_plan(plan) for plan in takewhile(lambda _: self._work_left > 0, plans)}
        return sorted(costs, key=costs.__getitem__)

    def of_plan(self, plan: Layout) -> Fraction:
        return sum(map(self._of_lane, plan.bounds, plan.bounds[1:], plan.resources), Fraction(0))

    def _of_lane(self, first: int, end: int, ranks: Ranks) -> Fraction:
        game = self._game
        resources = game.delay_classes.order[list(ranks)]
        key = first, end, game.delay_classes.class_of[resources].tobytes()
        if key not in self._known:
            tasks = np.sort(game.weight_vector.order[self._positions[first] : self._positions[end]])
            self._work_left -= len(_SEEDS) * (len(tasks) + _WORK_OF_A_RUN)
            run = runner(RunSettings(subgame(game, tasks, resources)))
            self._known[key] = sum((run(seed).cost for seed in _SEEDS), Fraction(0))
        return self._known[key]


def _neighbours(plan: Layout, step: float) -> Iterator[Layout]:
    """Yield the plans in which one lane gives another some of its parts, some of its resources, or both."""
    for giver, taker in permutations(range(len(plan.resources)), 2):
        all_bounds, all_resources = [plan.bounds], [plan.resources]
        parts = plan.bounds[giver + 1] - plan.bounds[giver]
        if abs(giver - taker) == 1 and parts > 1:
            bounds = list(plan.bounds)
            bounds[max(giver, taker)] += (giver - taker) * max(1, int(step * parts))
            all_bounds.append(tuple(bounds))
        for kept, taken in _trades(plan.resources[giver], plan.resources[taker], step):
            resources = list(plan.resources)
            resources[giver], resources[taker] = tuple(sorted(kept)), tuple(sorted(taken))
            all_resources.append(tuple(resources))
        yield from starmap(Layout, product(all_bounds, all_resources))


def _trades(giver: Ranks, taker: Ranks, step: float) -> Iterator[tuple[Ranks, Ranks]]:
    """Yield two lanes' resources after one gives its fastest or its slowest, or swaps fast ones for slow."""
    count = max(1, int(step * min(len(giver), len(taker))))
    if len(giver) > count:
        yield giver[count:], taker + giver[:count]
        yield giver[:-count], taker + giver[-count:]
    yield giver[count:] + taker[-count:], taker[:-count] + giver[:count]
