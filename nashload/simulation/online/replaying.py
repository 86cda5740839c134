"""`replay`: the choice of an engine."""

from fractions import Fraction

import numpy as np

from nashload.game.arrays import Assignment, Floats, Ints
from nashload.game.errors import NashloadError, one_of
from nashload.game.exact.numbers import Number, to_float
from nashload.game.online.dispatch import Dispatch
from nashload.game.online.workload import Workload, checked_workload
from nashload.game.policies import Policy
from nashload.simulation.online.plain_loop import PlainLoop
from nashload.simulation.online.result import Replay
from nashload.simulation.online.settings import ReplaySettings
from nashload.solver.online.dispatching.float_loop import FloatLoop, fits_floats

REPLAY_ENGINES = ("auto", "compiled", "exact")

_MOST_EXACT_TASKS = 500  # Where tasks are served at once, Fractions grow with the length of a busy period.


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
        waits for the compiler only when that pays. It is exact where floats cannot hold the times, and for a
        dispatch of your own on up to 500 tasks.

    Returns
    -------
    Replay

    Raises
    ------
    NashloadError
        If an argument is not valid, or the compiled engine is asked for what it cannot do.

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
    settings = ReplaySettings(workload, dispatch, sample, refresh, seed)
    engine, assignment, latencies = _run(settings, one_of("engine", engine, REPLAY_ENGINES))
    return Replay(
        workload=workload,
        assignment=assignment,
        latencies=latencies,
        dispatch=settings.label,
        sample=settings.given_sample,
        refresh=settings.given_refresh,
        seed=settings.seed,
        engine=engine,
    )


def _run(settings: ReplaySettings, engine: str) -> tuple[str, Ints, tuple[Fraction, ...] | Floats]:
    """Return the engine that ran, each task's resource, and its latency."""
    workload, chooser = settings.workload, settings.chooser
    in_floats = engine != "exact" and fits_floats(workload)
    if in_floats and not isinstance(chooser, Dispatch):
        loop = FloatLoop(workload, chooser, settings.sample, settings.refresh)
        outcome = loop.run(settings.sample_draws, compiled=engine == "compiled")
        return "compiled" if loop.is_compiled else "python", *outcome
    if engine == "compiled":
        reason = (
            f"cannot call {settings.label}" if in_floats else "works in floats, which cannot hold these times"
        )
        raise NashloadError(f"the compiled engine {reason}: use engine='auto' or 'exact'")
    if in_floats and workload.game.n_tasks > _MOST_EXACT_TASKS:
        assignment, latencies = PlainLoop(settings, to_float).run()
        return "python", assignment, np.array(latencies)
    assignment, latencies = PlainLoop(settings).run()
    return "exact", assignment, tuple(latencies)
