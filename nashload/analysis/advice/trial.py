"""The remedies that were tried for a game: their figures, and which of them clearly help."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from nashload._console import printable
from nashload.analysis.advice.conditions import conditions
from nashload.analysis.advice.groups import GroupLatencies, Groups
from nashload.analysis.advice.remedy_runs import Outcome, latencies_at
from nashload.analysis.comparison import ratio_of
from nashload.analysis.text_table import TextTable, amount_text, cost_unit, is_above, ratio_text
from nashload.game.arrays import Ints
from nashload.game.exact.numbers import to_float
from nashload.game.lane_plan import LanePlan
from nashload.solver.solution import Solution

if TYPE_CHECKING:
    import pandas as pd

NO_REMEDY = "none"


class Remedy(NamedTuple):
    """A change to the game, and its `outcome`. Lanes have a `plan`, and `lane_of` has each task's lane.

    If the remedy needs sizes and there are estimates, `other_way` goes by the sizes that `outcome` does not.
    """

    name: str
    words: str
    setup: list[str]
    outcome: Outcome
    other_way: Outcome | None = None
    plan: LanePlan | None = None
    lane_of: Ints | None = None


@dataclass(frozen=True, kw_only=True)
class RemedyTrial:
    """The remedies that were tried against `optimum`. `notes` say what was left out or done differently."""

    optimum: Solution
    remedies: list[Remedy]
    notes: list[str]
    by_estimates: bool
    has_one_run: bool
    groups: Groups | None

    @cached_property
    def baseline(self) -> Outcome | None:
        """The outcome with no remedy, unless no run reached an equilibrium."""
        return next((one.outcome for one in self.remedies if one.name == NO_REMEDY), None)

    @cached_property
    def changes(self) -> list[Remedy]:
        return [one for one in self.remedies if one.name != NO_REMEDY]

    @cached_property
    def cheaper(self) -> list[Remedy]:
        """The remedies whose runs cost noticeably less than those with none, the cheapest first."""
        base = self.baseline
        found = [one for one in self.changes if base and is_above(base.cost, one.outcome.cost)]
        return sorted(found, key=lambda one: one.outcome.cost)

    @cached_property
    def helpful(self) -> list[Remedy]:
        """Those of `cheaper` whose saving is more than chance would explain."""
        return [one for one in self.cheaper if self._saving(one.outcome) > self.margin(one.outcome)]

    def _saving(self, outcome: Outcome) -> float:
        """Return the share of the cost with no remedy that is saved. Of 0 or infinity, any saving is all."""
        assert self.baseline is not None
        before = self.baseline.cost
        return to_float((before - outcome.cost) / abs(before)) if 0 < abs(before) < math.inf else 1

    def margin(self, outcome: Outcome) -> float:
        """Return two standard errors of that share."""
        assert self.baseline is not None
        left = abs(1 - self._saving(outcome))
        return 2 * math.hypot(self.baseline.error, outcome.error * left if outcome.error else 0)

    @property
    def recommended(self) -> Remedy | None:
        return self.helpful[0] if self.helpful else None

    @property
    def best_lanes(self) -> Remedy | None:
        """The lanes that the verdict names, or else the least bad."""
        by_cost = sorted(self.changes, key=lambda one: one.outcome.cost)
        return next((one for one in [*self.helpful, *by_cost] if one.plan), None)

    @property
    def is_both_ways(self) -> bool:
        return any(one.other_way for one in self.remedies)

    @cached_property
    def by_group(self) -> GroupLatencies | None:
        """Who pays, and who would lose under the recommended remedy, if the tasks were grouped."""
        if self.groups is None or self.baseline is None or self.baseline.by_group is None:
            return None
        game, best = self.optimum.game, self.recommended
        optimal = self.groups.means(latencies_at(game, self.optimum.assignment))
        remedy = (best.words, best.outcome.by_group) if best else (None, None)
        return GroupLatencies(
            self.groups, game.latency_unit, self.baseline.by_group, "optimum", optimal, *remedy
        )

    def records(self) -> list[dict[str, Any]]:
        least, records = self.optimum.cost, []
        ways = ("estimates", "true_sizes") if self.by_estimates else ("true_sizes", "estimates")
        for name, _, setup, outcome, other_way, *_ in self.remedies:
            record = {
                "remedy": name,
                "cost": to_float(outcome.cost),
                "ratio": ratio_of(outcome.cost, least),
                "makespan": to_float(outcome.makespan),
                "setup": printable("; ".join(setup)),
            }
            if self.is_both_ways:
                record[f"ratio_by_{ways[0]}"] = record["ratio"]
                record[f"ratio_by_{ways[1]}"] = ratio_of((other_way or outcome).cost, least)
            records.append(record)
        return records

    def frame(self) -> "pd.DataFrame":
        import pandas as pd

        frame = pd.DataFrame(
            self.records() or dict.fromkeys(["remedy", "cost", "ratio", "makespan", "setup"], ())
        )
        frame.attrs["notes"] = [*self.notes, *map(printable, conditions(self.optimum.game))]
        frame.attrs["recommended"] = self.recommended and self.recommended.name
        return frame

    def table(self) -> TextTable:
        best, header = self.optimum, ["remedy", "cost", "ratio", "makespan"]
        rows = [
            [
                one.name,
                amount_text(one.outcome.cost, cost_unit(best.game, best.objective)),
                ratio_text(one.outcome.cost, best.cost, 3),
                amount_text(one.outcome.makespan, best.game.latency_unit),
            ]
            for one in self.remedies
        ]
        if self.is_both_ways:
            header.append("ratio by true sizes" if self.by_estimates else "ratio by requested times")
            for row, one in zip(rows, self.remedies, strict=True):
                row.append(ratio_text((one.other_way or one.outcome).cost, best.cost, 3))
        return TextTable(header, rows, "<".ljust(len(header), ">"))
