"""`replay` beside Ciw, SimPy and Cimba, under overload, among idle resources and at scale; its optimum."""

import math
import multiprocessing
import resource
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np

import nashload as nl
from benchmarks import plain_queues
from benchmarks.harness import DATA, Figure, agree, duration, timed
from nashload.game.online.dispatch import DISPATCHES

POLICIES = "first_come", "shortest_first", "longest_first", "shortest_remaining", "time_slices", "sharing"
TASKS = 10**6


def figures() -> Iterator[Figure]:
    nl.replay(_poisson(10, [1], 0.8), engine="compiled")
    gigabytes, seconds = _in_a_new_process(_ten_million_tasks)  # first, while this process is still small
    yield Figure(
        "10⁷ tasks on 100 resources, time slices",
        f"{duration(seconds)}; {gigabytes:.2f} GB",
        "2 GB",
        gigabytes < 2,
    )
    if DATA.is_dir():
        seconds, compiled = _in_a_new_process(_a_small_trace)
        measured = f"{duration(seconds)}; {'with' if compiled else 'no'} compiler"
        yield Figure(
            "HPC2N on Lyon in a new process, the slowest policy", measured, "no compiler", not compiled
        )
    yield from _beside_the_peers()
    yield _in_a_new_process(_beside_cimba)
    yield from _under_overload()
    yield from _among_idle_resources()
    yield from _small_optima()


def _poisson(n: int, delays: Any, utilization: float) -> nl.Workload:
    game = nl.Game(np.random.default_rng(0).exponential(1, n), delays, policy="first_come")
    return nl.Workload.poisson(game, utilization)


def _seconds(work: nl.Workload, dispatch: str, policy: str, repeats: int = 1) -> float:
    return timed(partial(nl.replay, work, dispatch, policy, seed=0), repeats)[0]


def _beside_the_peers() -> Iterator[Figure]:
    work = _poisson(TASKS, [1] * 100, 0.8)
    ours, result = timed(lambda: nl.replay(work))
    gaps, times = _gaps_and_times(work)
    peers = {}
    for name, peer in ("SimPy", plain_queues.by_simpy), ("Ciw", plain_queues.by_ciw):
        if find_spec(name.lower()):
            peers[name], mean = timed(partial(peer, gaps, times, 100), 1)
            agree(f"the mean latency by {name}", math.isclose(mean, result.mean_latency), True)
            yield Figure(f"{name}, first-come, 10⁶ tasks on 100 resources at 0.8", duration(peers[name]))
    for policy in POLICIES:
        seconds, least = (ours, 200) if policy == "first_come" else (_seconds(work, "selfish", policy, 2), 30)
        ratios = "".join(f"; {theirs / seconds:,.0f} × {name}" for name, theirs in peers.items())
        met = peers["Ciw"] / seconds >= least if "Ciw" in peers else None
        yield Figure(
            f"`replay`, `{policy}`, the same workload", duration(seconds) + ratios, f"{least} × Ciw", met
        )


def _beside_cimba() -> Figure:
    """The binding fails to compile its model once Numba has loaded our kernel, so it must run first."""
    title = "M/M/1, 10⁶ tasks at 0.9, beside Cimba through a third party's binding"
    if not find_spec("cimba"):
        return Figure(title, "not measured: the package cimba is not installed")
    work = _poisson(TASKS, [1], 0.9)
    theirs, mean = timed(plain_queues.cimba_queue(*_gaps_and_times(work)))
    ours, result = timed(lambda: nl.replay(work))
    agree("the mean latency by Cimba", math.isclose(mean, result.mean_latency), True)
    return Figure(title, f"{duration(ours)} against {duration(theirs)}; {theirs / ours:.1f} × Cimba")


def _gaps_and_times(work: nl.Workload) -> tuple[list[float], list[float]]:
    return np.diff(work.elapsed, prepend=0).tolist(), work.game.weight_vector.floats.tolist()


def _under_overload() -> Iterator[Figure]:
    """At utilization 4, three quarters of the work are still there when the last task arrives."""
    small, large = (_poisson(n, [1, 1], 4) for n in (80_000, 320_000))
    for policy in POLICIES:
        pairs = [(_seconds(small, rule, policy, 2), _seconds(large, rule, policy, 2)) for rule in DISPATCHES]
        growth, slowest = max(long / short for short, long in pairs), max(long for _, long in pairs)
        yield Figure(
            f"`{policy}`, 320,000 tasks on 2 resources at utilization 4, the worst dispatch",
            f"{duration(slowest)}; {growth:.1f} times as long as a quarter of the tasks",
            "under 8 times",
            growth < 8,
        )


def _among_idle_resources() -> Iterator[Figure]:
    speeds = [1, 2, 3, 5]
    few = _poisson(200_000, speeds * 25, 0.8)
    more = nl.Game(few.game.weight_vector, speeds * 25 + [5] * 9900)
    for title, many, has_target in [
        ("with 9,900 idle ones added", few.on(more), True),
        ("on 10⁴ identical ones at 0.5", _poisson(200_000, [1] * 10_000, 0.5), True),
        (
            "on 10⁴ of 4 speeds at 0.5, where the busy ones are compared",
            _poisson(200_000, speeds * 2500, 0.5),
            False,
        ),
    ]:
        pairs = [(_seconds(few, "selfish", policy), _seconds(many, "selfish", policy)) for policy in POLICIES]
        growth, slowest = max(long / short for short, long in pairs), max(long for _, long in pairs)
        yield Figure(
            f"200,000 tasks, first on 100 resources and then {title}, the worst policy",
            f"{duration(slowest)}; {growth:.1f} times as long",
            *(("under 10 times", growth < 10) if has_target else ()),
        )


def _small_optima() -> Iterator[Figure]:
    """Nearly equal tasks that arrive almost at once leave branch and bound little to prune."""
    chance = np.random.default_rng(0)
    work = nl.Workload(nl.Game(chance.uniform(95, 100, 12), [10, 11, 12]), chance.uniform(0, 3, 12))
    solutions = [nl.optimum(work.with_policy(policy)) for policy in POLICIES]
    slowest = max(solution.seconds for solution in solutions)
    proven = all(solution.proven for solution in solutions)
    yield Figure(
        "`optimum`, 12 tasks on 3 resources, the slowest policy", duration(slowest), "proven in 10 s", proven
    )


def _in_a_new_process(call: Callable[[], Any]) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(call).result()


def _ten_million_tasks() -> tuple[float, float]:
    """Weights and arrivals are floats of 17 digits, which take the most room as exact numbers."""
    chance, n = np.random.default_rng(0), 10 * TASKS
    weights, arrivals = chance.exponential(1, n), np.cumsum(chance.exponential(1 / 80, n))
    seconds = _seconds(nl.Workload(nl.Game(weights, [1] * 100), arrivals), "selfish", "time_slices")
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 10**6, seconds


def _a_small_trace() -> tuple[float, bool]:
    work = nl.read_workload(DATA / "hpc2n.swf", DATA / "grid5000-lyon.csv").at_utilization(0.8)
    return max(_seconds(work, "selfish", policy) for policy in POLICIES), "numba" in sys.modules
