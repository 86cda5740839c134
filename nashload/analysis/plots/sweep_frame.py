"""The frame of a sweep, checked and made ready for `sweep_curve` and `heatmap`."""

import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from nashload.analysis.sweeps.frames import (
    cycling_effort,
    ended_locally,
    parameters_of,
    quotients,
    value_column,
)
from nashload.game import NashloadError
from nashload.game.errors import one_of
from nashload.game.objectives import SUM

QUOTIENTS = {
    "anarchy": ("worst_nash", "optimum"),
    "stability": ("best_nash", "optimum"),
    "spread": ("worst_nash", "best_nash"),
}
_LABELS = {
    "ratio": "cost / optimum",
    "anarchy": "worst equilibrium / optimum",
    "stability": "best equilibrium / optimum",
    "spread": "worst / best equilibrium",
    "n": "tasks, n",
    "m": "resources, m",
    "n_tasks": "tasks",
    "n_resources": "resources",
    "weight_ratio": "heaviest / lightest weight",
    "delay_ratio": "largest / smallest delay",
    "seconds": "time of a run (s)",
    "average_cost": "time-averaged cost",
    "average_ratio": "time-averaged cost / optimum",
    "mean_latency": "mean latency",
    "median_latency": "median latency",
    "p95": "p95 of the latency",
    "p99": "p99 of the latency",
}
_LATENCIES = ("mean_latency", "median_latency", "p95", "p99", "bound")
# For each column of flags: the values that rest on it, and what it means when it is false.
_DOUBTS = {
    "converged": (("ratio", "cost", "moves", "rounds"), "a run did not converge"),
    "proven": (("ratio", "average_ratio", "optimum", "anarchy", "stability"), "an optimum is not proven"),
    "extremes_proven": (("best_nash", "worst_nash", *QUOTIENTS), "an extreme equilibrium is not proven"),
}


def checked_columns(frame: Any, columns: Iterable[str], maker: str = "sweep") -> list[str]:
    """Return the frame's own spelling of each column."""
    if not isinstance(frame, pd.DataFrame):
        raise NashloadError(f"expected the frame of {maker}, not a {type(frame).__name__}")
    return [one_of(f"column of the frame of {maker}", name, map(str, frame.columns)) for name in columns]


class SweepValues:
    """The `values` in one column of a sweep, or of a quotient of two, against the parameters `keys`.

    `rows` are those that have a value, and `left_out` counts the others in words. `doubtful` marks the values
    that are not what their name says, for the reason `doubt`. `pooled` are the other parameters that vary
    at a point of the keys.
    """

    def __init__(self, frame: pd.DataFrame, column: str, keys: list[str]) -> None:
        self.keys, column = checked_columns(frame, keys), value_column(frame, column)
        if len(set(self.keys)) < len(keys):
            raise NashloadError(f"choose two different parameters, not {keys[0]!r} twice")
        is_quotient = column in QUOTIENTS and column not in frame
        if is_quotient and QUOTIENTS[column][0] not in frame:
            raise NashloadError(f"{column!r} needs a sweep with extremes=True")
        parts = checked_columns(frame, QUOTIENTS[column] if is_quotient else [column])
        self.column = column if is_quotient else parts[0]
        rows = frame.reset_index(drop=True)
        try:
            numbers = [rows[part].astype("float64") for part in parts]
        except (TypeError, ValueError):
            raise NashloadError(f"the column {column!r} does not hold numbers") from None
        values = quotients(*numbers) if is_quotient else numbers[0]
        lacking = {
            "have no value": values.isna() | rows[self.keys].isna().any(axis=1),
            "are infinite, and left out": np.isinf(values),
            "cycle, and are left out": cycling_effort(rows, self.column),
        }
        kept = ~pd.DataFrame(lacking).any(axis=1)
        self.left_out = "\n".join(
            f"{which.sum():,} of {len(rows):,} runs {why}" for why, which in lacking.items() if which.any()
        )
        if not kept.any():
            raise NashloadError(f"no row of the sweep has a value to draw for {column!r}: {self.left_out}")
        self.rows, self.values = rows[kept], values[kept]
        # A sweep of the sum has no such column, and may have been joined to others.
        self.is_of_sum = "objective" not in rows or self.rows.objective.isna().all()
        if "objective" in rows:
            self.rows = self.rows.fillna({"objective": SUM.name})

        doubts = pd.DataFrame(index=self.rows.index)
        for flag, (columns, words) in _DOUBTS.items():
            if self.column in columns and flag in rows:
                doubts[words] = ~self.rows[flag].fillna(False).astype(bool)
                if flag == "converged":
                    doubts[words] &= ~ended_locally(self.rows)
        self.doubtful, self.doubt = doubts.any(axis=1), " or ".join(doubts.columns[doubts.any()])

        others = [name for name in (*parameters_of(rows), "objective", "baseline") if name in rows]
        points = self.rows.groupby(self.keys)
        self.pooled = [name for name in others if points[name].nunique(dropna=False).max() > 1]

    @property
    def label(self) -> str:
        """The name of the values, with the objective if that is not the sum."""
        objectives = set(self.rows.get("objective", []))
        is_cost = self.column in ("ratio", "cost", "optimum", "bound", "best_nash", "worst_nash", *QUOTIENTS)
        named = is_cost and len(objectives) == 1 and not self.is_of_sum
        words = self.label_of(self.column)
        if baseline := self._only("baseline"):
            words = words.replace("optimum", f"optimum under {baseline}")
        return words + (f" ({objectives.pop()})" if named else "")

    @property
    def unit(self) -> str | None:
        """The unit of the values, which only a workload's sweep records."""
        return self._only("latency_unit") if self.column in _LATENCIES else None

    def label_of(self, column: str) -> str:
        unit = self._only("latency_unit") if column == "refresh" else None
        return f"{column} ({unit})" if unit else _LABELS.get(column, column)

    def _only(self, column: str) -> str | None:
        """Return the text that a column has in all rows, if there is one."""
        texts = self.rows[column].unique() if column in self.rows else []
        return texts[0] if len(texts) == 1 and isinstance(texts[0], str) else None

    def warn_of_pooling(self) -> str:
        """Warn that each point mixes the values of other parameters, and return the same for the figure."""
        if not self.pooled:
            return ""
        names = ", ".join(f"{name} ({self.rows[name].nunique(dropna=False)} values)" for name in self.pooled)
        advice = "select the rows for one value of each to see them apart"
        warnings.warn(f"each point of this figure pools {names}: {advice}", stacklevel=3)
        return f"pooled over {names}"


def is_numeric(values: pd.Series) -> bool:
    return pd.api.types.is_numeric_dtype(values) and not pd.api.types.is_bool_dtype(values)


def levels_of(values: pd.Series) -> list[Any]:
    """Return a parameter's values: numbers from the smallest, anything else in the order of the grid."""
    distinct = values.dropna().drop_duplicates().tolist()
    return sorted(distinct) if is_numeric(values) else distinct


def level_text(value: Any) -> str:
    return f"{value:,.10g}" if isinstance(value, int | float) and not isinstance(value, bool) else str(value)
