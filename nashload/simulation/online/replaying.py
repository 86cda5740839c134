"""`replay`: the choice of an engine."""

import numpy as np

from nashload.game.arrays import Assignment
from nashload.game.errors import one_of
from nashload.game.exact.numbers import Number, to_float
from nashload.game.online.dispatch import Dispatch
from nashload.game.online.workload import Workload, checked_workload
from nashload.game.policies import Policy
from nashload.simulation.online.plain_loop import PlainLoop
from nashload.simulation.online.result import Replay
from nashload.simulation.online.settings import ReplaySettings

REPLAY_ENGINES = ("auto", "compiled", "exact")


def replay(
    workload: Workload,
    dispatch: str | Dispatch | Assignment = "selfish",
    policy: str | Policy | None = None,
    sample: int | None = None,
    refresh: Number | None = None,
    seed: int | None = None,
    engine: str = "auto",
) -> Replay:
    """Let each task arrive, choose a resource at once, be served there, and leave.

    Parameters
    ----------
    workload : Workload
    dispatch : str, Dispatch or assignment
        How a task chooses: "selfish", "tolls", "least_work", "fewest_tasks", "random", "round_robin", a
        `Dispatch` of your own, or each task's resource.
    policy : str, optional
        How a resource serves, if not by the policy of the workload's game.
    sample : int, optional
        A task sees only so many distinct random resources of those that it may use.
    refresh : positive number, optional
        A task sees the resources as they were at the last multiple of this time, before that moment's
        arrivals.
    seed : int, optional
        It gives the same draws on every engine. If one is needed and there is none, it is drawn and recorded.
    engine : str
        "exact" works in Fractions, and "compiled" in floats. "auto" gives the results of "compiled", but
        waits for the compiler only when that pays. For a dispatch of your own it is exact up to 500 tasks.

    Returns
    -------
    Replay

    Raises
    ------
    NashloadError
        If an argument is not valid, or the times lie beyond the range of floats and the engine is not exact.

    Examples
    --------
    >>> work = nl.Workload(nl.Game([8, 6, 1, 2, 5, 1], [1, 2], policy="first_come"), [0, 1, 2, 2, 4, 7])
    >>> nl.replay(work).latencies.tolist()
    [8.0, 12.0, 7.0, 9.0, 12.0, 8.0]
    >>> sum(nl.replay(work, "tolls", "time_slices", engine="exact").latencies)
    Fraction(497, 9)
    """
    workload = (
        checked_workload(workload) if policy is None else checked_workload(workload).with_policy(policy)
    )
    engine = one_of("engine", engine, REPLAY_ENGINES)
    settings = ReplaySettings(workload, dispatch, sample, refresh, seed)
    assignment, latencies = (
        PlainLoop(settings) if engine == "exact" else PlainLoop(settings, to_float)
    ).run()
    return Replay(
        workload=workload,
        assignment=assignment,
        latencies=tuple(latencies) if engine == "exact" else np.array(latencies),
        dispatch=settings.label,
        sample=settings.given_sample,
        refresh=settings.given_refresh,
        seed=settings.seed,
        engine="exact" if engine == "exact" else "plain",
    )
