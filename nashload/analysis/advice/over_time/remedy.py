"""Remedies for a workload: each is replayed on all tasks, and on the earlier and the later half alone."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

from nashload.analysis.advice.over_time.lanes import LanePlanner
from nashload.analysis.comparison import with_progress
from nashload.game import NashloadError
from nashload.game.exact.numbers import counted
from nashload.game.exact.vector import ExactVector
from nashload.game.lane_plan import LanePlan
from nashload.game.online.dispatch import DISPATCHES, BuiltInDispatch, Criterion
from nashload.game.online.workload import Workload
from nashload.game.policies import POLICIES, Order, Service
from nashload.simulation import Replay, replay

if TYPE_CHECKING:
    import pandas as pd

MOST_RATIO = 0.99
"""A remedy helps if the mean latency under it is at most this share of that under none."""

_LANES = 2, 3, 4
_WHOLE, _EARLIER, _LATER = range(3)


class Change(NamedTuple):
    """A remedy to try: the policy and the dispatch under it, and its number of lanes."""

    name: str
    policy: str
    dispatch: str
    lanes: int = 1

    @property
    def needs_sizes(self) -> bool:
        service = POLICIES[self.policy].service
        sorts = service is not None and service.is_sequential and service.order is not Order.FIRST_COME
        return sorts or self.lanes > 1 or DISPATCHES[self.dispatch].needs_sizes


@dataclass(frozen=True)
class RemedyOutcome:
    """What a change does: its replay of all tasks, and its mean latencies over those with no change.

    `held_out` is the ratio on the later half alone, with lanes that were planned on the earlier half.
    `failed_earlier` is the ratio on the earlier half, if only that half keeps the change from being
    recommended. `plan` was planned on all tasks.
    """

    change: Change
    replay: Replay
    ratio: float
    held_out: float
    failed_earlier: float | None
    recommended: bool
    plan: LanePlan | None


@dataclass(frozen=True)
class ReplayTrial:
    """The remedies that were tried, after "none". `notes` say what was left out.

    Where a trace has estimates, `other_way` has the remedies again: by true sizes if `outcomes` go by the
    estimates, and by the estimates if not. Its ratios refer to the same "none", and a remedy there must also
    beat the "none" that knows as much as it does.
    """

    outcomes: list[RemedyOutcome]
    other_way: list[RemedyOutcome]
    notes: list[str]

    @property
    def baseline(self) -> Replay:
        return self.outcomes[0].replay

    @property
    def other_sizes(self) -> str:
        """The sizes that `other_way` goes by."""
        return "true sizes" if self.baseline.workload.estimate_vector else "estimates"

    @property
    def practical(self) -> list[RemedyOutcome]:
        """The remedies with what a scheduler knows, which is the estimates if there are any."""
        return self.outcomes if self.baseline.workload.estimate_vector else self.other_way or self.outcomes

    @property
    def ideal(self) -> list[RemedyOutcome]:
        """The remedies with true sizes."""
        return self.other_way if self.baseline.workload.estimate_vector else self.outcomes

    def setup(self, outcome: RemedyOutcome) -> list[str]:
        """Say what to set up for a remedy, in a line for each lane or other change."""
        change, work, baseline = outcome.change, outcome.replay.workload, self.baseline
        if plan := outcome.plan:
            return plan.setup(work.game, plan.lane_of(work.estimate_vector or work.game.weight_vector))
        lines = [POLICIES[change.policy].description] * (change.policy != baseline.policy)
        lines += [DISPATCHES[change.dispatch].description] * (change.dispatch != baseline.dispatch)
        return lines or ["change nothing"]

    def records(self) -> list[dict[str, Any]]:
        suffix = "_by_" + self.other_sizes.replace(" ", "_")
        records = {one.change: {"remedy": one.change.name, **self._record(one)} for one in self.outcomes}
        for one in self.other_way:
            records[one.change] |= {name + suffix: value for name, value in self._record(one).items()}
        return list(records.values())

    def _record(self, outcome: RemedyOutcome) -> dict[str, Any]:
        return {
            "mean_latency": float(outcome.replay.mean_latency),
            "p95": outcome.replay.quantile(0.95),
            "ratio": outcome.ratio,
            "held_out": outcome.held_out,
            "recommended": outcome.recommended,
            "setup": "; ".join(self.setup(outcome)),
        }


def best_of(outcomes: Iterable[RemedyOutcome]) -> RemedyOutcome | None:
    """Return the recommended remedy whose worse ratio is least, or a simpler one within 1% of it."""
    helpful = (one for one in outcomes if one.recommended and one.ratio <= MOST_RATIO)
    ranked = [(max(one.ratio, one.held_out), one) for one in helpful]
    least = min((ratio for ratio, _ in ranked), default=0)
    return next((one for ratio, one in ranked if ratio * MOST_RATIO <= least), None)


def requested_times(workload: Workload) -> ExactVector | None:
    """Return the requested times of the trace that a workload was read from, if it has any."""
    provenance = workload.game.provenance
    return provenance.columns.estimates() if provenance and workload.game.has_delays else None


def remedies_over_time(workload: Workload, seed: int | None) -> "pd.DataFrame":
    """Return the frame of `remedies` for a workload."""
    import pandas as pd

    trial = try_remedies_over_time(replay(workload, seed=seed))
    frame = pd.DataFrame(trial.records())
    frame.attrs["notes"] = notes = list(trial.notes)
    practical = {one.change for one in trial.practical if one.recommended}
    if not frame.recommended.any():
        notes.append("no remedy saves at least 1% on each half of the tasks, so none is recommended")
    if names := [
        one.change.name for one in trial.outcomes if one.recommended and one.change not in practical
    ]:
        notes.append(
            f"recommended only if true sizes are known, and not by the estimates: {', '.join(names)}"
        )
    return frame


def replay_like(baseline: Replay, workload: Workload, dispatch: str | None = None) -> Replay:
    """Replay a workload in which the tasks see and draw as they did in `baseline`."""
    dispatch = dispatch or baseline.dispatch
    return replay(workload, dispatch, sample=baseline.sample, refresh=baseline.refresh, seed=baseline.seed)


def try_remedies_over_time(baseline: Replay) -> ReplayTrial:
    """Try other dispatches, other policies and lanes against a replay with a built-in dispatch."""
    work = baseline.workload
    if work.game.n_tasks < 2:
        raise NashloadError("remedies are checked on each half of the tasks, so they need at least 2")
    own = _Periods(baseline, work)
    changes, left_out = [], defaultdict(list)
    for change in _changes(baseline):
        if reason := own.why_not(change):
            left_out[reason].append(change.name)
        else:
            changes.append(change)
    notes = [f"left out {', '.join(names)}: {reason}" for reason, names in left_out.items()]
    outcomes = [own.outcome(change, own.means) for change in with_progress(changes, "remedies")]

    other_way = []
    other_sizes = None if work.estimate_vector else requested_times(work)
    if work.estimate_vector or other_sizes:
        other = _Periods(baseline, work.with_estimates(other_sizes))
        other_way = [
            other.outcome(one.change, own.means) if one.change.needs_sizes else one
            for one in with_progress(outcomes, "remedies")
            if not other.why_not(one.change)
        ]
    return ReplayTrial(outcomes, other_way, notes)


def _changes(baseline: Replay) -> Iterator[Change]:
    """Yield "none", and then each remedy whose dispatch does not choose just as an earlier one does."""
    policy, dispatch, own = baseline.policy, baseline.dispatch, baseline.workload.service
    yield Change("none", policy, dispatch)
    for count in _LANES:
        yield Change(counted(count, "lane"), policy, dispatch, count)
    for other in _distinct([dispatch, *DISPATCHES], own)[1:]:
        yield Change(other, policy, other)
    for name, other_policy in POLICIES.items():
        # Tasks that finish together, or the longest first, only ever raise the mean latency.
        service = other_policy.service
        if name != policy and service and service.order in (Order.FIRST_COME, Order.SHORTEST):
            # With time slices and the fewest tasks, nobody needs to know any size.
            for other in _distinct([dispatch, "tolls", *["fewest_tasks"] * service.sliced], service):
                yield Change(name if other == dispatch else f"{name} and {other}", name, other)


def _distinct(dispatches: list[str], service: Service) -> list[str]:
    first: dict[Criterion, str] = {}
    for name in dispatches:
        first.setdefault(_criterion(DISPATCHES[name], service), name)
    return list(first.values())


def _criterion(dispatch: BuiltInDispatch, service: Service) -> Criterion:
    """Return the least work for a criterion that comes to the same under a service."""
    criterion = dispatch.criterion_under(service)
    delays_nobody = service.order is Order.FIRST_COME
    waits_for_all = delays_nobody or service.is_shared
    if (criterion is Criterion.LATENCY and waits_for_all) or (
        criterion is Criterion.TOLLED_LATENCY and delays_nobody
    ):
        return Criterion.WORK
    return criterion


class _Periods:
    """A workload with one kind of sizes, its earlier and its later half, and what is planned on them."""

    def __init__(self, baseline: Replay, work: Workload) -> None:
        self._baseline, self._periods = baseline, (work, *work.halves())
        self._planners = [LanePlanner(period, work.game.weight_unit) for period in self._periods[:_LATER]]
        self._none = [
            baseline if period is baseline.workload else replay_like(baseline, period)
            for period in self._periods
        ]
        self.means = [float(one.mean_latency) for one in self._none]

    def why_not(self, change: Change) -> str:
        if change.lanes == 1:
            return ""
        whole, earlier = (planner.why_not(change.lanes) for planner in self._planners)
        return whole or (earlier and f"in the earlier half, {earlier}")

    def outcome(self, change: Change, means_of_none: list[float]) -> RemedyOutcome:
        periods, plan = [period.with_policy(change.policy) for period in self._periods], None
        if change.lanes > 1:
            plan, earlier = (planner.plan(change.lanes) for planner in self._planners)
            periods = [plan.apply(periods[_WHOLE]), *map(earlier.apply, periods[_EARLIER:])]

        @cache
        def replayed(period: int) -> Replay:
            is_none = change.name == "none"
            return (
                self._none[period]
                if is_none
                else replay_like(self._baseline, periods[period], change.dispatch)
            )

        def ratio(period: int, means: list[float]) -> float:
            return float(replayed(period).mean_latency) / means[period]

        # The earlier half comes last, so that it is replayed only where it can still decide.
        checked = [_LATER, _WHOLE, _EARLIER] if plan else [_LATER, _EARLIER]
        least = list(map(min, means_of_none, self.means))
        failed = next((period for period in checked if ratio(period, least) > MOST_RATIO), None)
        return RemedyOutcome(
            change,
            replayed(_WHOLE),
            ratio=ratio(_WHOLE, means_of_none),
            held_out=ratio(_LATER, means_of_none),
            failed_earlier=ratio(_EARLIER, means_of_none) if failed == _EARLIER else None,
            recommended=failed is None,
            plan=plan,
        )
