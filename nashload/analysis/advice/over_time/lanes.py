"""Size lanes that are planned for the arrivals of a workload."""

from collections import defaultdict

import numpy as np

from nashload.analysis.advice.over_time.central_queue import latency_sums
from nashload.analysis.advice.over_time.lane_search import LaneSearch, SizeLane
from nashload.analysis.advice.weight_classes import round_cuts
from nashload.game import Game, NashloadError
from nashload.game.arrays import Floats
from nashload.game.exact.numbers import counted
from nashload.game.lane_plan import LanePlan
from nashload.game.online.workload import Workload

_LARGEST = 1e100
_SIZE_CLASSES = 48  # Finer limits fit the past more closely, and the future no better.

_PERIOD_SHARES = np.array([0.5, 0.25, 0.25])
"""How much the whole workload counts, and each half alone. Lanes that suit only one burst do harm later."""


def plan_lanes_over_time(workload: Workload, lanes: int) -> LanePlan:
    """Return the plan of `plan_lanes` for a workload."""
    planner = LanePlanner(workload, workload.game.weight_unit, lanes)
    if reason := planner.why_not(lanes):
        raise NashloadError(f"cannot split into {counted(lanes, 'lane')}: {reason}")
    return planner.plan(lanes)


def check_range(workload: Workload) -> None:
    """Refuse times whose sums and ratios floats cannot hold."""
    game = workload.game
    numbers = (
        (game.time_matrix.entries if game.time_matrix else game.weight_vector).floats,
        game.time_factors.floats,
    )
    if workload.span > _LARGEST or not all(1 / _LARGEST < x.min() <= x.max() < _LARGEST for x in numbers):
        raise NashloadError(
            "advice over time is computed in floats, and these times lie beyond their range: use another unit"
        )


class LanePlanner:
    """Plans lanes for a workload, by its estimates if it has any. Limits are round in `unit`."""

    def __init__(self, workload: Workload, unit: str | None, most_lanes: int = 4) -> None:
        check_range(workload)
        game, order = workload.game, workload.order
        self._workload, sizes = workload, workload.estimate_vector or game.weight_vector
        # Arrivals make times of the weights, and times with no unit are most often seconds.
        by_size = Game(sizes, [1], weight_unit=unit or "seconds")
        self._cuts = round_cuts(by_size, _SIZE_CLASSES * -(-most_lanes // 4))
        size_class = np.empty(game.n_tasks, dtype=np.int64)
        positions = np.array([cut.position for cut in self._cuts])
        size_class[sizes.order] = positions.searchsorted(np.arange(game.n_tasks), side="right")
        self._size_class, self._weights = size_class[order], game.weight_vector.floats[order]
        self._arrivals = workload.elapsed[order]
        self._speeds = 1 / game.time_factors.floats
        work = np.bincount(self._size_class, self._weights).astype(np.float64)
        self._search = LaneSearch(self._cost, work, self._speeds)
        without = self._latency_sums(self._search.lanes(1)[0])
        self._scales = _PERIOD_SHARES / np.where(without > 0, without, np.inf)
        halves = np.arange(game.n_tasks) >= game.n_tasks // 2
        shares = self._weights / self._speeds.max() * (self._scales[0] + self._scales[1 + halves])
        self._least = np.bincount(self._size_class, shares)  # What each class would cost with no waits.

    def why_not(self, lanes: int) -> str:
        """Say why there cannot be so many lanes. The text is empty if there can."""
        game = self._workload.game
        if not game.has_delays or game.allowed_sets is not None:
            return "the tasks are already tied to some of the resources, or have a time of their own on each"
        if game.n_resources < lanes:
            return f"each lane needs a resource, and there are {game.n_resources:,}"
        if len(self._cuts) + 1 < lanes:
            sizes = "estimate" if self._workload.estimate_vector else "weight"
            return f"each lane needs a size of its own, and the tasks have too few distinct {sizes}s"
        return ""

    def plan(self, lanes: int) -> LanePlan:
        """Return a plan with so many lanes, for which `why_not` must have no objection."""
        game, found = self._workload.game, self._search.lanes(lanes)
        unused = defaultdict(list)
        for resource in reversed(range(game.n_resources)):
            unused[self._speeds[resource]].append(resource)
        return LanePlan(
            [self._cuts[lane.low - 1].limit for lane in found[1:]],
            [[unused[speed].pop() for speed in lane.speeds] for lane in found],
            game.weight_unit,
            game.resource_names,
            by_estimates=self._workload.estimate_vector is not None,
        )

    def _cost(self, lane: SizeLane) -> float:
        return float(self._latency_sums(lane) @ self._scales - self._least[lane.low : lane.high].sum())

    def _latency_sums(self, lane: SizeLane) -> Floats:
        tasks = np.flatnonzero((lane.low <= self._size_class) & (self._size_class < lane.high))
        middle = int(tasks.searchsorted(len(self._weights) // 2))
        return np.array(latency_sums(self._arrivals[tasks], self._weights[tasks], middle, lane.speeds))
