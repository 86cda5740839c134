"""Who pays and who would lose, by a column of the input such as the user. It serves replays too."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from nashload.analysis.text_table import NOTICED, TextTable, amount_text
from nashload.game import Game, NashloadError
from nashload.game.arrays import Floats, Ints
from nashload.game.errors import shown
from nashload.game.exact.numbers import counted

_MOST_PAYERS, _MOST_LOSERS = 12, 8  # The rows of a table.
_NAMED_LOSERS = 3


class Groups(NamedTuple):
    """Task i has the value ``labels[of[i]]`` in a column of the input."""

    column: str
    labels: list[str]
    of: Ints

    def means(self, latencies: Floats) -> Floats:
        return np.bincount(self.of, latencies) / np.bincount(self.of)


def groups_of(game: Game, column: str | int) -> Groups:
    if game.provenance is None:
        raise NashloadError(f"these tasks were not read from a table, so they have no column {shown(column)}")
    numbers: dict[str, int] = {}
    of = [numbers.setdefault(cell, len(numbers)) for cell in game.provenance.columns.cells(column)]
    return Groups(str(column), list(numbers), np.array(of, dtype=np.int64))


@dataclass(frozen=True, eq=False)
class GroupLatencies:
    """The mean latency of each group: as things are, in a case to compare with, and under a remedy.

    Attributes
    ----------
    reference_name
        The case to compare with, as a heading and a key: "optimum", say.
    remedy
        The recommended remedy in words, if there is one. `remedied` then has the latencies under it.
    """

    groups: Groups
    unit: str | None
    latencies: Floats
    reference_name: str
    reference: Floats
    remedy: str | None = None
    remedied: Floats | None = None

    @cached_property
    def _sizes(self) -> Ints:
        return np.bincount(self.groups.of)

    @cached_property
    def _payers(self) -> list[int]:
        """All groups, from the one that waits longest in all beyond the reference."""
        with np.errstate(invalid="ignore"):
            excess = (self.latencies - self.reference) * self._sizes
        return list(np.argsort(-excess, kind="stable").tolist())

    @cached_property
    def _losers(self) -> list[int]:
        """The groups that the remedy slows noticeably, the worst hit first."""
        if self.remedied is None:
            return []
        ratios = _ratios(self.remedied, self.latencies)
        return [
            group for group in np.argsort(-ratios, kind="stable").tolist() if ratios[group] > float(NOTICED)
        ]

    def records(self) -> list[dict[str, Any]]:
        losers, ratios = set(self._losers), _ratios(self.latencies, self.reference)
        return [
            {
                "group": self.groups.labels[group],
                "tasks": int(self._sizes[group]),
                "mean_latency": float(self.latencies[group]),
                self.reference_name: float(self.reference[group]),
                "ratio": float(ratios[group]),
                "with_remedy": None if self.remedied is None else float(self.remedied[group]),
                "loses": group in losers,
            }
            for group in self._payers
        ]

    def as_json(self) -> dict[str, Any]:
        return {"column": self.groups.column, "remedy": self.remedy, "groups": self.records()}

    def table(self) -> TextTable:
        listed = list(dict.fromkeys(self._payers[:_MOST_PAYERS] + self._losers[:_MOST_LOSERS]))
        header = [self.groups.column, "tasks", "mean latency", self.reference_name, "ratio"]
        ratios, rows = _ratios(self.latencies, self.reference), []
        for group in listed:
            times = (self._text(latencies[group]) for latencies in (self.latencies, self.reference))
            rows.append([self._label(group), f"{self._sizes[group]:,}", *times, f"{ratios[group]:,.2f}"])
        if self.remedied is not None:
            header += ["with the remedy", "change"]
            changes = _ratios(self.remedied, self.latencies) - 1
            for row, group in zip(rows, listed, strict=True):
                row += [
                    self._text(self.remedied[group]),
                    f"{changes[group]:+,.{int(changes[group] < -0.99)}%}",
                ]
        count = len(self.groups.labels)
        remark = f"Of {count:,} groups, these pay most or would lose most." if len(listed) < count else ""
        return TextTable(header, rows, "<".ljust(len(header), ">"), remark)

    def sentences(self) -> list[str]:
        """Name the group that pays most, and those that would lose."""
        first = self._payers[0]
        pays = "No group pays noticeably."
        if self.latencies[first] > self.reference[first] * float(NOTICED):
            paid, least = self._text(self.latencies[first]), self._text(self.reference[first])
            pays = (
                f"The group that pays most in all is {self._name(first)}, with "
                f"{counted(int(self._sizes[first]), 'task')} at a mean latency of {paid} "
                f"({self.reference_name}: {least})."
            )
        if self.remedied is None:
            return [pays, "No remedy is proposed here, so there are no losers to name."]
        if not self._losers:
            return [pays, f"No group would lose by {self.remedy}."]
        named = "; ".join(
            f"{self._name(group)}, from {self._text(self.latencies[group])} "
            f"to {self._text(self.remedied[group])}"
            for group in self._losers[:_NAMED_LOSERS]
        )
        share = f"{len(self._losers):,} of {counted(len(self.groups.labels), 'group')}"
        worst = ", most of all" if len(self._losers) > _NAMED_LOSERS else ""
        return [pays, f"{share} would lose by {self.remedy}{worst}: {named}."]

    def _name(self, group: int) -> str:
        return f"{self.groups.column} {self._label(group)}"

    def _label(self, group: int) -> str:
        return self.groups.labels[group] or "(empty)"

    def _text(self, latency: float) -> str:
        return amount_text(float(latency), self.unit)


def _ratios(above: Floats, below: Floats) -> Floats:
    """Equal latencies have the ratio 1, also if both are 0 or infinite."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(above == below, 1.0, above / below)
