"""`sweep`: it finds the missing rows, has them computed, and stores them as they come."""

import os
import warnings
from collections import deque
from collections.abc import Mapping
from contextlib import ExitStack, closing
from typing import Any

import numpy as np
import pandas as pd

from nashload._progress import progress_bar, say
from nashload.analysis.sweeps.backends import computed
from nashload.analysis.sweeps.batches import Batch
from nashload.analysis.sweeps.design import SweepDesign, are_alike
from nashload.analysis.sweeps.folder import opened
from nashload.analysis.sweeps.game_factory import Scenario
from nashload.analysis.sweeps.measures import Measures
from nashload.analysis.sweeps.reconciling import reconciled
from nashload.game.arrays import Assignment
from nashload.game.errors import whole_number
from nashload.game.exact.numbers import Number
from nashload.game.objectives import Objective
from nashload.game.online.dispatch import Dispatch
from nashload.game.policies import Policy
from nashload.simulation.settings import Rules, Shocks


class FailedRunsWarning(UserWarning):
    """Some rows of a sweep hold an error."""


def sweep(
    scenario: Scenario,
    grid: Mapping[str, Any] | None = None,
    runs: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    out: str | os.PathLike[str] | None = None,
    *,
    games: int = 1,
    start: str | Assignment | None = None,
    schedule: str | None = None,
    rule: Rules | None = None,
    shocks: Shocks | None = None,
    max_rounds: int | None = None,
    engine: str = "auto",
    objective: str | Objective = "sum",
    time_limit: float | None = 10,
    optimum: bool = True,
    extremes: bool = False,
    client: Any = None,
    progress: bool | None = None,
    paired: bool = False,
    measures: Measures | None = None,
    baseline: str | Policy | None = None,
    neighbours: Any = None,
    dispatch: str | Dispatch | None = None,
    sample: int | None = None,
    refresh: Number | None = None,
) -> pd.DataFrame:
    """Run a scenario at every point of a grid, and return a row for each run.

    Parameters
    ----------
    scenario : str, path, Game, Workload or function
        A name, a scenario file, one game or workload, or a function from the grid's parameters to either. A
        scenario that takes a `seed` is random, and is given one. A workload is replayed.
    grid : dict of lists, optional
        Values for the scenario's parameters, and for policy, start, schedule, rule, max_rounds or neighbours.
        For a workload those are policy, utilization, resources (so many identical ones of speed 1),
        dispatch, sample and refresh.
    runs : int, optional
        How often each game is run under each setting. The default is a scenario file's, or 20, or 1 for a
        workload.
    seed : int, optional
        All seeds derive from it. The default is a scenario file's, or 0.
    workers : int, optional
        Local processes. By default all cores are used, once the sweep proves long enough to repay them.
    out : path, optional
        A folder for the rows as they finish. The same call resumes it, and one with more runs, games or grid
        values extends it.
    games : int
        How many games are drawn at each point of a random scenario.
    start, schedule, rule, shocks, max_rounds, engine, objective, time_limit, neighbours
        As for `compare`.
    optimum : bool
        False skips the optimum, for a study of moves and rounds. Its columns and the ratio are then empty.
        For a workload it skips the lower bound.
    extremes : bool
        Whether to find each game's best and worst equilibrium too.
    client : dask.distributed.Client or str, optional
        A cluster, or its scheduler's address, in place of local processes.
    progress : bool, optional
        Whether to show a bar. By default it shows on terminals and in notebooks.
    paired : bool
        Give all points and settings the same seeds, so that rows with the same `game` and `run` form a pair.
    measures : dict of functions, optional
        Further columns. Each function gets a Run, or a Replay, and returns a number or text.
    baseline : str or Policy, optional
        Divide every cost by the optimum under this policy, and not by that of the run's own policy.
    dispatch, sample, refresh
        For a workload, as for `replay`. So is `engine` then.

    Returns
    -------
    pandas.DataFrame
        The grid's parameters, the columns of `compare`, and some about the game. A workload has
        mean_latency, median_latency, p95 and p99, and a lower `bound` on the mean. A run that raises gives a
        row with its `error`, and a warning.

    Raises
    ------
    NashloadError
        If the grid does not fit the scenario, `out` holds another sweep, or workers are lost.

    Examples
    --------
    >>> frame = nl.sweep("two-heavy", {"policy": ["sharing", "marginal_tolls"]}, runs=2)
    >>> frame[["policy", "run", "converged", "optimum"]]
                 policy  run  converged  optimum
    row
    0           sharing    0       True    464.0
    1           sharing    1       True    464.0
    2    marginal_tolls    0       True    464.0
    3    marginal_tolls    1       True    464.0
    """
    given: dict[str, Any] = {"runs": runs, "seed": seed, "start": start, "schedule": schedule, "rule": rule}
    given |= {"shocks": shocks, "max_rounds": max_rounds, "neighbours": neighbours}
    given |= {"dispatch": dispatch, "sample": sample, "refresh": refresh}
    design = SweepDesign(
        scenario,
        {} if grid is None else grid,
        {name: value for name, value in given.items() if value is not None},
        games=games,
        paired=paired,
        measures=measures,
        engine=engine,
        objective=objective,
        time_limit=time_limit,
        optimum=optimum,
        extremes=extremes,
        baseline=baseline,
    )
    count = None if workers is None else whole_number("workers", workers, 1, 1024)
    frame = _gathered(design, out, count, client, progress)
    if len(errors := frame.error.dropna()):
        message = (
            f"{len(errors):,} of {len(frame):,} runs failed; see the column 'error'. Row {errors.index[0]}: "
        )
        warnings.warn(message + errors.iloc[0], FailedRunsWarning, stacklevel=2)
    return frame


def _gathered(
    design: SweepDesign,
    out: str | os.PathLike[str] | None,
    workers: int | None,
    client: Any,
    progress: bool | None,
) -> pd.DataFrame:
    with ExitStack() as stack:
        folder, frames = (None, []) if out is None else stack.enter_context(opened(out, design))
        if frames:
            say(f"{sum(map(len, frames)):,} of {design.size:,} runs are in {out} already")
        bar = progress_bar("sweep", design.size, progress, unit="run", initial=sum(map(len, frames)))
        with bar, closing(computed(design, _missing(design.size, frames), workers, client)) as arriving:
            for result in arriving:
                frame = None
                if result:
                    columns = zip(design.result_names, zip(*result.results, strict=True), strict=True)
                    frames.append(frame := design.frame(result.rows, dict(columns)))
                    bar.update(len(frame))
                if folder:
                    folder.add(frame)
        whole = reconciled(design, joined := design.joined(frames))
        if folder and (whole is not joined or not are_alike(frames)):  # Readers go by the first part.
            folder.merge(whole)
    return whole


def _missing(size: int, frames: list[pd.DataFrame]) -> deque[Batch]:
    """Return a batch for each stretch of rows that the frames lack."""
    done = np.sort(np.concatenate([[-1, size], *(frame.index for frame in frames)]))
    return deque(Batch(range(done[i] + 1, done[i + 1])) for i in np.flatnonzero(np.diff(done) > 1))
