"""The fewest identical resources on which a workload meets a target for its latency."""

import re
from bisect import bisect_left
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from nashload.analysis.advice.over_time.remedy import replay_like
from nashload.analysis.text_table import amount_text
from nashload.files.tables.units import seconds, split_unit, unit_named
from nashload.game import NashloadError
from nashload.game.arrays import Floats
from nashload.game.errors import shown
from nashload.game.exact.numbers import counted, positive, to_float
from nashload.game.online.dispatch import DISPATCHES
from nashload.game.policies import Order
from nashload.simulation import Replay

_PERCENTILES = {"median": 50.0, "max": 100.0}
_ROUNDING = 1 + 1e-9  # A latency is a difference of floats, so one that equals the target may seem above it.
_MOST_TASKS_REPLAYED = 50_000_000  # In trying every smaller number of resources. This takes under a minute.


def checked_time(what: str, text: str, unit: str | None) -> Fraction:
    """Read "90", "2h" or "1h30min" as a time in `unit`. Times with no unit are taken to be in seconds."""
    number, word = split_unit(text.strip())
    if (in_seconds := seconds(text.strip())) is not None:
        number, word = in_seconds, "s"
    if not (word and number):
        return positive(text, what)
    multiple = unit_named(word, among_times=True)
    if multiple is None or multiple.base != "seconds":
        raise NashloadError(f"{what} has the unit {shown(word)}: use ms, s, min, h or d")
    if unit not in (None, "seconds"):
        raise NashloadError(f"these times are in {shown(unit)}: give {what} as a bare number")
    return positive(number, what) * Fraction(multiple.factor)


@dataclass(frozen=True)
class Target:
    """A limit on the "mean", the "median", a percentile such as "p95", or the "max" of the latencies."""

    statistic: str
    limit: float

    @classmethod
    def of(cls, text: str, unit: str | None) -> "Target":
        """Read a target such as "p95=2h" for latencies in `unit`."""
        name, _, amount = (part.strip() for part in text.replace("<=", "=").lower().partition("="))
        if not amount or not re.fullmatch(r"mean|median|max|p(100|\d\d?(\.\d+)?)", name):
            raise NashloadError(
                f"cannot read the target {shown(text)}: write a statistic (mean, median, max, or a "
                "percentile) and its limit, as in p95=2h or mean=90s"
            )
        return cls(name, to_float(checked_time("the target", amount, unit)))

    def measured(self, latencies: Floats) -> float:
        if self.statistic == "mean":
            return float(latencies.mean())
        return float(np.percentile(latencies, _PERCENTILES.get(self.statistic) or float(self.statistic[1:])))

    def allows(self, value: float) -> bool:
        return value <= self.limit * _ROUNDING


@dataclass(frozen=True)
class Capacity:
    """The answer to a target. Each of the resources is like the fastest of those given, and has its `delay`.

    Attributes
    ----------
    resources
        The fewest that were found to meet the target, or None.
    reached, with_one_fewer
        The target's statistic on so many resources, and on one fewer.
    least
        The statistic if no task ever waits.
    certain
        Whether every smaller number, or with None every number, is known to miss the target.
    """

    target: Target
    delay: Fraction
    least: float
    resources: int | None = None
    reached: float | None = None
    with_one_fewer: float | None = None
    certain: bool = True

    def record(self) -> dict[str, Any]:
        figures = "resources", "reached", "with_one_fewer", "least", "certain"
        return {
            "statistic": self.target.statistic,
            "limit": self.target.limit,
            **{name: getattr(self, name) for name in figures},
            "speed": to_float(1 / self.delay),
        }

    def sentences(self, unit: str | None) -> list[str]:
        name = self.target.statistic
        goal = f"a {name} latency of {amount_text(self.target.limit, unit)}"
        kind = " like the fastest one given"
        if self.resources is None or self.reached is None:
            least = f"If no task ever waits, the {name} is {amount_text(self.least, unit)}"
            if self.certain:
                return [
                    f"No number of resources{kind} can reach {goal}.",
                    f"{least}, so only faster ones help.",
                ]
            return [
                f"No number of resources{kind} that was tried reaches {goal}, even with one for each task.",
                f"{least}, but with this dispatch tasks wait beside idle resources.",
            ]
        details = f"The {name} is then {amount_text(self.reached, unit)}"
        if self.with_one_fewer is not None:
            details += f", and with {self.resources - 1:,} it is {amount_text(self.with_one_fewer, unit)}"
        doubt = (
            "" if self.certain else " Not every smaller number was tried, and latency need not fall steadily."
        )
        return [
            f"It takes {counted(self.resources, 'identical resource')}{kind} to reach {goal}.",
            f"{details}.{doubt}",
        ]


def fewest_resources(baseline: Replay, target: Target) -> Capacity:
    """Replay the same arrivals, with the same policy and dispatch, on ever more identical resources."""
    work, n = baseline.workload, baseline.workload.game.n_tasks
    if not work.game.has_delays or work.game.allowed_sets is not None:
        raise NashloadError(
            "--target counts identical resources, but these tasks are tied to some of the resources, or have "
            "a time of their own on each"
        )
    delay = work.game.time_factors.values[0]
    least = target.measured(work.on_identical(1, delay).game.weight_vector.floats * to_float(delay))
    if not target.allows(least):
        return Capacity(target, delay, least)

    @cache
    def reached(count: int) -> float:
        return target.measured(replay_like(baseline, work.on_identical(count, delay)).latency_floats)

    def meets(count: int) -> bool:
        return target.allows(reached(count))

    enough = 1
    while not meets(enough):
        if enough >= n:
            return Capacity(target, delay, least, certain=False)
        enough = min(2 * enough, n)
    fewest = bisect_left(range(enough), True, lo=enough // 2 + 1, key=meets)
    # In one central queue a further resource never delays any task. Under any other rule it may.
    lowest = fewest if _is_central_queue(baseline) else max(1, fewest - _MOST_TASKS_REPLAYED // n)
    fewest = next(filter(meets, range(lowest, fewest + 1)))
    with_one_fewer = reached(fewest - 1) if fewest > 1 else None
    certain = lowest == 1 or _is_central_queue(baseline)
    return Capacity(target, delay, least, fewest, reached(fewest), with_one_fewer, certain)


def _is_central_queue(replay: Replay) -> bool:
    knows_all = replay.sample is None and replay.refresh is None and replay.workload.estimate_vector is None
    is_first_come = replay.workload.service.order is Order.FIRST_COME
    return is_first_come and knows_all and DISPATCHES[replay.dispatch].needs_sizes
