"""Reading a sweep's frame: its parameters, how its runs ended, and how well its rows determine a mean."""

import math

import numpy as np
import pandas as pd

from nashload.analysis.sweeps.study import GAME_SETTINGS, WORKLOAD_SETTINGS


def parameters_of(frame: pd.DataFrame) -> list[str]:
    """Return the names of the grid, which stand before the column `game`."""
    columns = [str(column) for column in frame.columns]
    before = columns[: columns.index("game")] if "game" in columns else []
    # The index comes back as a column after a detour through CSV.
    return [name for name in before if name != "row" and not name.startswith("Unnamed: ")]


def value_column(frame: pd.DataFrame, name: str) -> str:
    """Return the column to show. The default is "ratio", which a workload lacks: it has its mean latency."""
    return "mean_latency" if name == "ratio" and name not in frame and "mean_latency" in frame else name


def ended_by(rows: pd.DataFrame, reason: str) -> "pd.Series[bool]":
    return rows.reason.isin([reason]) if "reason" in rows else pd.Series(False, rows.index)


def ended_locally(rows: pd.DataFrame) -> "pd.Series[bool]":
    return ended_by(rows, "local_equilibrium")


def cycling_effort(rows: pd.DataFrame, column: str) -> "pd.Series[bool]":
    """Mark the moves and rounds of runs that cycle. They say only when the cycle was noticed."""
    return ended_by(rows, "cycle") & (column in ("moves", "rounds"))


def game_means(rows: pd.DataFrame, values: "pd.Series[float]") -> "pd.Series[float]":
    """Return the mean of `values` in each game. It is empty if no column tells games apart."""
    names = [
        name
        for name in (*parameters_of(rows), "game_seed")
        if name in rows and name not in GAME_SETTINGS | WORKLOAD_SETTINGS
    ]
    return (
        values.groupby([rows[name] for name in names], dropna=False).mean().dropna() if names else values[:0]
    )


def margin_of_error(rows: pd.DataFrame, values: "pd.Series[float]", confidence: float) -> float:
    """Return half the width of Student's interval for the mean of `values`, or NaN if there is none.

    The runs of one game are not independent of each other, so several games count by their means.
    """
    from scipy.special import stdtrit

    means = game_means(rows, values)
    sample = means if len(means) > 1 else values.dropna()
    if np.isinf(sample).any():
        return math.nan
    return stdtrit(len(sample) - 1, (1 + confidence) / 2) * sample.sem() if len(sample) > 1 else math.nan


def quotients(above: pd.Series, below: pd.Series) -> pd.Series:
    """Divide two columns of costs. Two zeros give 1, and a negative divisor of another cost gives NaN."""
    return (above / below).mask(below < 0).mask((above == below) & np.isfinite(below), 1.0)
