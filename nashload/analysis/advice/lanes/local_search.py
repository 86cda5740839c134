"""Lanes tuned on real equilibria.

The fluid model is blind to tasks that are large beside a resource's share, and to resources that are too slow
for any task to choose. A pattern search on the cost of the greedy equilibrium sees both, and needs no
compiler. Runs from random starts then choose between its results and the layout that it began with.
"""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from itertools import chain, permutations, product, starmap, takewhile

import numpy as np

from nashload.analysis.advice.lanes.fluid_model import FluidModel, Layout, Ranks
from nashload.game import Game
from nashload.game.exact.numbers import exact_sum
from nashload.game.game import subgame
from nashload.simulation.runner import runner
from nashload.simulation.settings import RunSettings
from nashload.solver.best_response import greedy_nash

# The search counts its work in tasks placed, and not in seconds, so every machine finds the same lanes.
_WORK = 120_000  # Python takes a quarter of a second for this.
_MOST_WORK_A_TASK = 1_000  # A small game must not take that long.
_LEAST_WORK_A_TASK = 20  # A large one, which is compiled, gets some tens of layouts.
_WORK_OF_A_LANE = 150  # Setting a lane up takes as long as placing this many tasks.
_DELAYS_A_WORK = 15  # Each further so many distinct delays add as much again to the work of placing a task.
_LARGEST_TUNED = 100_000  # With more tasks and resources, the fluid model decides alone.

_STARTS = 4  # The search begins again from this many of the fluid model's layouts.

_FIRST_STEP, _LAST_STEP = 1 / 4, 1 / 32
"""A step moves this share of a lane's parts or resources. Finer steps change less than a new seed does."""

_MOST_RUNS, _TASKS_IN_RUNS = 8, 10_000
"""A finalist gets so many runs, with at most so many tasks in all."""


def tuned(game: Game, model: FluidModel) -> Layout:
    """Return the best among the layouts of the fluid model and those that small changes lead to."""
    layouts, n = model.best_layouts(), game.n_tasks
    if n + game.n_resources > _LARGEST_TUNED:
        return layouts[0]
    greedy = _LaneCosts(game, model, lambda lane: lane.social_cost(greedy_nash(lane)))
    most_work = min(max(_WORK, _LEAST_WORK_A_TASK * n), _MOST_WORK_A_TASK * n)

    def ranked(candidates: Iterable[Layout]) -> list[Layout]:
        """Return as many as the work allows, the cheapest first."""
        costs = {one: greedy.of(one) for one in takewhile(lambda _: greedy.work < most_work, candidates)}
        return sorted(costs, key=costs.__getitem__)

    ends = []
    for layout in ranked(layouts)[:_STARTS]:
        step = _FIRST_STEP
        while step >= _LAST_STEP and (nearby := ranked(chain([layout], _neighbours(layout, step)))):
            if nearby[0] == layout:
                step /= 2
            layout = nearby[0]
        ends.append(layout)
    runs = min(_MOST_RUNS, _TASKS_IN_RUNS // n)
    finalists = list(dict.fromkeys([*sorted(ends, key=greedy.of)[: 1 + runs // 4], layouts[0]]))
    if runs < 2 or len(finalists) == 1:  # One run would follow the luck of its seed.
        return finalists[0]
    return min(finalists, key=_LaneCosts(game, model, partial(_cost_of_runs, runs=runs)).of)


def _cost_of_runs(lane: Game, runs: int) -> Fraction:
    return exact_sum(run.cost for run in map(runner(RunSettings(lane)), range(runs)))


class _LaneCosts:
    """The cost of each layout. Lanes share nothing, so each is priced alone, and once."""

    def __init__(self, game: Game, model: FluidModel, price: Callable[[Game], Fraction]) -> None:
        self._game, self._model, self._price = game, model, price
        self._known: dict[tuple[int, int, bytes], Fraction] = {}
        self.work = 0

    def of(self, layout: Layout) -> Fraction:
        return exact_sum(map(self._of_lane, layout.bounds, layout.bounds[1:], layout.resources))

    def _of_lane(self, first: int, end: int, ranks: Ranks) -> Fraction:
        delays, positions = self._game.delay_classes, self._model.positions
        resources = delays.order[list(ranks)]
        key = first, end, delays.class_of[resources].tobytes()
        if key not in self._known:
            lane = subgame(
                self._game, np.sort(self._model.order[positions[first] : positions[end]]), resources
            )
            self._known[key] = self._price(lane)
            work_a_task = 1 + len(lane.delay_classes.values) // _DELAYS_A_WORK
            self.work += _WORK_OF_A_LANE + lane.n_tasks * work_a_task + lane.n_resources
        return self._known[key]


def _neighbours(layout: Layout, step: float) -> Iterator[Layout]:
    """Yield the layouts in which one lane gives another some of its parts, some of its resources, or both."""
    for giver, taker in permutations(range(len(layout.resources)), 2):
        all_bounds, all_resources = [layout.bounds], [layout.resources]
        parts = layout.bounds[giver + 1] - layout.bounds[giver]
        if abs(giver - taker) == 1 and parts > 1:
            bounds = list(layout.bounds)
            bounds[max(giver, taker)] += (giver - taker) * max(1, int(step * parts))
            all_bounds.append(tuple(bounds))
        for kept, taken in _trades(layout.resources[giver], layout.resources[taker], step):
            resources = list(layout.resources)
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
