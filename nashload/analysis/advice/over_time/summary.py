"""All that ``nashload replay`` finds out about a workload, as data."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from nashload import solver
from nashload.analysis.advice.groups import GroupLatencies, Groups, groups_of
from nashload.analysis.advice.over_time.capacity import Capacity, Target, fewest_resources
from nashload.analysis.advice.over_time.lanes import check_range
from nashload.analysis.advice.over_time.remedy import (
    RemedyOutcome,
    ReplayTrial,
    best_of,
    replay_like,
    try_remedies_over_time,
)
from nashload.analysis.advice.weight_classes import weight_classes
from nashload.game import Game
from nashload.game.exact.numbers import to_float
from nashload.game.online.workload import Workload
from nashload.simulation import Replay
from nashload.solver.solution import Solution, uninterrupted

_UTILIZATIONS = 0.3, 0.5, 0.7, 0.8, 0.9


@dataclass(frozen=True)
class ReplaySummary:
    """A replay, the best placement with the future known, and the answers to what else was asked.

    `groups` are those of the column that was asked for, and `without_lanes` is there if lanes were given.
    `is_paced` says that the arrivals were made or stretched to reach a utilization.
    """

    replay: Replay
    optimum: Solution
    trial: ReplayTrial | None
    groups: Groups | None
    capacity: Capacity | None
    without_lanes: Replay | None
    is_paced: bool

    @property
    def game(self) -> Game:
        return self.replay.workload.game

    @property
    def bound(self) -> float:
        """No placement has a lower mean latency under the policy."""
        return to_float(self.optimum.bound / self.game.n_tasks)

    @property
    def best_found(self) -> float:
        return to_float(self.optimum.cost / self.game.n_tasks)

    @property
    def selfishness(self) -> tuple[float, float]:
        """The least and the most that the mean latency can be, as a multiple of the optimum's."""
        mean = float(self.replay.mean_latency)
        return max(1, mean / self.best_found), max(1, mean / self.bound)

    @property
    def remedy(self) -> RemedyOutcome | None:
        """The recommended remedy."""
        return best_of(self.trial.practical) if self.trial else None

    @property
    def remedy_under_own_policy(self) -> RemedyOutcome | None:
        if self.trial is None or (self.remedy and self.remedy.change.policy == self.replay.policy):
            return self.remedy
        return best_of(one for one in self.trial.practical if one.change.policy == self.replay.policy)

    @property
    def lanes(self) -> RemedyOutcome | None:
        """The one plan of lanes that is printed and saved. It goes by true sizes only if no other holds."""
        if (trial := self.trial) is None:
            return None
        named = filter(None, [self.remedy_under_own_policy])
        choices = (
            best_of(one for one in among if one.plan) for among in (named, trial.practical, trial.outcomes)
        )
        return next(filter(None, choices), None)

    def latencies_of(self, groups: Groups) -> GroupLatencies:
        """Compare each group's latency with its tasks' own times, and with that under the remedy."""
        game, assignment, remedy = self.game, self.replay.assignment, self.remedy
        own_times = game.sizes_at(assignment).floats * game.time_factors.floats[assignment]
        return GroupLatencies(
            groups,
            game.latency_unit,
            groups.means(self.replay.latency_floats),
            "unhindered",
            groups.means(own_times),
            remedy.change.name if remedy else None,
            groups.means(remedy.replay.latency_floats) if remedy else None,
        )

    def weight_groups(self) -> Groups:
        classes, class_of = weight_classes(self.game), np.empty(self.game.n_tasks, dtype=np.int64)
        for number, one in enumerate(classes):
            class_of[one.tasks] = number
        return Groups("weight", [one.label for one in classes], class_of)

    def curve(self) -> list[dict[str, Any]]:
        """Replay the workload at several paces, as it is and under the remedies that are shown."""
        if not self.replay.workload.span:
            return []
        replays = {one.change.name: one.replay for one in (self.remedy, self.lanes) if one}
        own = to_float(self.replay.workload.utilization)
        return [
            {
                "utilization": pace,
                "remedy": name,
                "mean_latency": float(replay_like(one, one.workload.at_utilization(pace)).mean_latency),
                "latency_unit": self.game.latency_unit,
            }
            for name, one in {"none": self.replay, **replays}.items()
            for pace in sorted({*_UTILIZATIONS, round(own, 3) or own})
        ]

    def record(self) -> dict[str, Any]:
        """Return the figures, for ``--json``. Latencies are those of one task, in `latency_unit`."""
        replay, work, lanes = self.replay, self.replay.workload, self.lanes
        return {
            "n_tasks": self.game.n_tasks,
            "n_resources": self.game.n_resources,
            "weight_unit": self.game.weight_unit,
            "latency_unit": self.game.latency_unit,
            "policy": replay.policy,
            "dispatch": replay.dispatch,
            "sample": replay.sample,
            "refresh": replay.refresh and to_float(replay.refresh),
            "seed": replay.seed,
            "by_estimates": work.estimate_vector is not None,
            "exact": replay.exact,
            "span": to_float(work.span),
            "utilization": to_float(work.utilization),
            **statistics_of(replay),
            "bound": self.bound,
            "best_found": self.best_found,
            "proven": self.optimum.proven,
            "ratio_at_least": self.selfishness[0],
            "ratio_at_most": self.selfishness[1],
            "without_lanes": self.without_lanes and statistics_of(self.without_lanes),
            "remedies": self.trial and self.trial.records(),
            "recommended": self.remedy and self.remedy.change.name,
            "lanes": lanes and _lanes_record(lanes),
            "by": self.groups and self.latencies_of(self.groups).as_json(),
            "target": self.capacity and self.capacity.record(),
        }


def statistics_of(replay: Replay) -> dict[str, float]:
    quantiles = {"median": 0.5, "p95": 0.95, "p99": 0.99}
    return {"mean_latency": float(replay.mean_latency)} | {
        k: replay.quantile(q) for k, q in quantiles.items()
    }


def _lanes_record(outcome: RemedyOutcome) -> dict[str, Any]:
    assert outcome.plan is not None
    return {
        "limits": list(map(to_float, outcome.plan.limits)),
        "resources": outcome.plan.resources,
        "by_estimates": outcome.plan.by_estimates,
    }


def summarize_replay(
    replay: Replay,
    *,
    time_limit: float,
    remedies: bool = True,
    by: str | None = None,
    target: str | None = None,
    without_lanes: Workload | None = None,
    is_paced: bool = False,
) -> ReplaySummary:
    """Answer the operator's questions. Those that can be refused come first, so that no refusal is late."""
    check_range(work := replay.workload)
    groups = None if by is None else groups_of(work.game, by)
    capacity = None if target is None else fewest_resources(replay, Target.of(target, work.game.latency_unit))
    trial = try_remedies_over_time(replay) if remedies and work.game.n_tasks > 1 else None
    # Lanes and other dispatches only place the tasks differently, so a planner could do as they do.
    placements = (
        [one.replay for one in trial.outcomes if one.change.policy == replay.policy] if trial else [replay]
    )
    start = min(placements, key=lambda one: one.mean_latency).assignment
    best = uninterrupted(solver.optimum(work, time_limit=time_limit, start=start))
    return ReplaySummary(
        replay,
        best,
        trial,
        groups,
        capacity,
        replay_like(replay, without_lanes) if without_lanes else None,
        is_paced,
    )
