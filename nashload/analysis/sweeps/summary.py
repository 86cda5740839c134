"""Statistics of a sweep, by group."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from nashload.analysis.sweeps.frames import (
    cycling_effort,
    ended_by,
    game_means,
    margin_of_error,
    parameters_of,
    quotients,
    value_column,
)
from nashload.game import NashloadError
from nashload.game.errors import one_of

_ON_THE_OPTIMUM = ("ratio", "average_ratio", "optimum", "bound")
_PRICES = "price_of_stability", "price_of_anarchy"
_QUANTILES = {"q05": 0.05, "median": 0.5, "q95": 0.95}
_ENDINGS = {"cycled": "cycle", "at_limit": "limit"}


def summarize(
    frame: pd.DataFrame,
    by: str | Iterable[str] | None = None,
    *,
    value: str = "ratio",
    confidence: float = 0.95,
) -> pd.DataFrame:
    """Summarise a column of `sweep` or `compare` for each group of runs.

    Ratios to a proven optimum never share a row with the others, which are lower bounds. The interval is
    Student's. Where a group has several games it is taken over their means, since the runs of one game are
    not independent of each other. Runs that cycle are left out of the statistics of moves and rounds.

    Parameters
    ----------
    frame : pandas.DataFrame
        From `sweep` or `compare`.
    by : str or list of str, optional
        The columns to group by. The default is the grid's parameters.
    value : str
        The column to summarise, such as "moves". The default is "ratio", or "mean_latency" for a workload.
    confidence : float
        The level of the interval around the mean.

    Returns
    -------
    pandas.DataFrame
        The groups, then proven, games, runs, failed, converged, mean, ci_low, ci_high, q05, median, q95 and
        worst. Where some runs did not settle, `cycled` and `at_limit` count them. For ratios, `mean_at_most`
        and `worst_at_most` are upper bounds. A sweep with extremes adds the largest price of stability and of
        anarchy among the group's games. A workload has no optimum, and so no `proven` and `converged`.

    Raises
    ------
    NashloadError
        If a column is unknown, or `value` holds no numbers.

    Examples
    --------
    >>> frame = nl.sweep("two-heavy", {"n": [5, 10]}, runs=3)
    >>> nl.analysis.summarize(frame)[["n", "runs", "converged"]]
        n  runs  converged
    0   5     3          3
    1  10     3          3
    """
    columns = [str(column) for column in frame.columns] if isinstance(frame, pd.DataFrame) else []
    of_games = {"proven", "converged", "cost", "bound"} <= set(columns)
    if not (of_games or {"mean_latency", "bound", "error"} <= set(columns)):
        raise NashloadError(
            "summarize takes a frame from sweep or compare; pandas.read_parquet opens a sweep's folder"
        )
    keys = parameters_of(frame) if by is None else [by] if isinstance(by, str) else list(by)
    *keys, value = (one_of("column", name, columns) for name in (*keys, value_column(frame, value)))
    if not pd.api.types.is_numeric_dtype(frame[value]):
        raise NashloadError(f"the column {value!r} does not hold numbers")
    if not (isinstance(confidence, float) and 0 < confidence < 1):
        raise NashloadError(f"confidence must lie between 0 and 1, not {confidence}")
    keys = list(dict.fromkeys([*keys, "proven"] if of_games and value in _ON_THE_OPTIMUM else keys))
    endings = {name: reason for name, reason in _ENDINGS.items() if ended_by(frame, reason).any()}
    frame, summaries = frame.reset_index(drop=True), []
    for key, rows in frame.groupby(keys, sort=False, dropna=False) if keys else [((), frame)]:
        values = rows[value].astype("float64").mask(cycling_effort(rows, value))
        summary = dict(zip(keys, key, strict=True)) | (
            {"proven": bool(rows.proven.all())} if of_games else {}
        )
        summary |= {"games": max(1, len(game_means(rows, values))), "runs": len(rows)}
        summary["failed"] = int(rows["cost" if of_games else "mean_latency"].isna().sum())
        summary |= {"converged": int(rows.converged.sum())} if of_games else {}
        summary |= {name: int(ended_by(rows, reason).sum()) for name, reason in endings.items()}
        summaries.append(summary | _statistics(rows, values, confidence))
    return pd.DataFrame(summaries)


def _statistics(rows: pd.DataFrame, values: "pd.Series[float]", confidence: float) -> dict[str, Any]:
    half_width = margin_of_error(rows, values, confidence)
    shares = list(_QUANTILES.values())
    with np.errstate(invalid="ignore"):  # Beside an infinite value there is nothing to interpolate.
        quantiles = values.quantile(shares).fillna(values.quantile(shares, interpolation="higher"))
    statistics = {
        "mean": values.mean(),
        "ci_low": values.mean() - half_width,
        "ci_high": values.mean() + half_width,
        **dict(zip(_QUANTILES, quantiles, strict=True)),
        "worst": values.max(),
    }
    if values.name == "ratio" and "proven" in rows:
        at_most = values.where(
            rows.proven, quotients(rows.cost, rows.bound.clip(lower=0)).mask(values.isna())
        )
        statistics |= {"mean_at_most": at_most.mean(), "worst_at_most": at_most.max()}
        least = 1.0 if rows.proven.all() and "baseline" not in rows else 0.0
        statistics["ci_low"] = np.maximum(statistics["ci_low"], least)
    if "worst_nash" in rows:
        # Over the optimum of another policy, these ratios are no prices of stability and anarchy.
        best, worst = ("best_nash_ratio", "worst_nash_ratio") if "baseline" in rows else _PRICES
        statistics |= {
            best: quotients(rows.best_nash, rows.optimum).max(),
            worst: quotients(rows.worst_nash, rows.optimum).max(),
            "extremes_proven": bool(rows.extremes_proven.all()),
        }
    return statistics
