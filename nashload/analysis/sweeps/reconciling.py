"""One optimum for each game, however its rows were split among workers and resumed calls.

A search that runs out of time may end elsewhere the next time, and a run may beat it. All that any row has
found holds for the whole game.
"""

import pandas as pd

from nashload.analysis.sweeps.design import SweepDesign
from nashload.analysis.sweeps.frames import quotients


def reconciled(design: SweepDesign, frame: pd.DataFrame) -> pd.DataFrame:
    """Return the frame with the best that is known of each game, or the frame itself if it has that."""
    if "proven" not in design.study.RUN_COLUMNS:
        return frame
    done = frame[frame.error.isna()] if frame.error.notna().any() else frame
    changes = _optimum(design, done) if not done.proven[done.optimum.notna()].all() else {}
    if "extremes_proven" in done and not done.extremes_proven.all():
        changes |= _extremes(done, done.index // design.rows_per_game)
    changes = {name: values for name, values in changes.items() if not values.equals(done[name])}
    if not changes:
        return frame
    frame = frame.copy()
    for name, values in changes.items():
        frame.loc[done.index, name] = values
    return frame


def _optimum(design: SweepDesign, rows: pd.DataFrame) -> dict[str, pd.Series]:
    games = design.optimum_numbers(rows.index.to_numpy())
    # A run under another policy than the baseline is no rival of the optimum.
    found = rows.optimum if "baseline" in design.study.constants else rows[["optimum", "cost"]].min(axis=1)
    columns = {
        "optimum": found.groupby(games).transform("min"),
        "bound": rows.bound.groupby(games).transform("max"),
        "proven": rows.proven.groupby(games).transform("any"),
    }
    for ratio, cost in ("ratio", "cost"), ("average_ratio", "average_cost"):
        if ratio in rows and ratio not in design.names:
            is_same = columns["optimum"] == rows.optimum
            columns[ratio] = rows[ratio].where(is_same, quotients(rows[cost], columns["optimum"]))
    return columns


def _extremes(rows: pd.DataFrame, games: pd.Index) -> dict[str, pd.Series]:
    found = rows[["best_nash", "worst_nash"]].assign(reached=rows.cost.where(rows.converged))
    return {
        "best_nash": found.min(axis=1).groupby(games).transform("min"),
        "worst_nash": found.max(axis=1).groupby(games).transform("max"),
        "extremes_proven": rows.extremes_proven.groupby(games).transform("any"),
    }
