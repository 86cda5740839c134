"""Filling the compiler's cache ahead of time, with small jobs that together call every kernel."""

import warnings
from collections.abc import Callable
from concurrent.futures import as_completed
from functools import partial

from nashload import _jit
from nashload._progress import progress_bar
from nashload.analysis.advice.remedy import remedies
from nashload.analysis.comparison import compare
from nashload.game import Game
from nashload.game.online.workload import Workload
from nashload.scenarios import scenario
from nashload.solver import best_nash, count_equilibria, optimum

_SECONDS = 120  # Each search ends by itself within a few, once its last kernel has had a turn.
_MOST_WORKERS = 4  # Each takes about half a gigabyte while it compiles.


def _standard(n: int, m: int) -> Game:
    return scenario("standard", n=n, m=m)


def _decimal(n: int, m: int) -> Game:
    return scenario("random", n=n, m=m, weights="lognormal", delays="lognormal")


def _dynamics(policy: str, schedule: str) -> None:
    """Numba compiles each combination of a sort of game, of turns and of rule by itself."""
    game = _standard(30, 5).with_policy(policy)
    for start, rule in ("greedy", "best"), ("random", "threshold"):
        compare(game, 2, start=start, schedule=schedule, rule=rule, engine="compiled")


def _sums() -> None:
    optimum(_standard(5000, 2))
    optimum(_decimal(3000, 3), "branch_and_bound", _SECONDS)
    optimum(_decimal(300, 20), "branch_and_bound", _SECONDS)
    optimum(_decimal(20_000, 60), time_limit=_SECONDS, epsilon=1e-5)


def _other_costs() -> None:
    tight = scenario("identical-resources", n=90, m=36, weights="uniform:10000")
    optimum(tight, time_limit=_SECONDS, objective="makespan")
    optimum(_decimal(60, 24), time_limit=_SECONDS, objective="makespan", epsilon=0.003)
    optimum(_decimal(60, 8), time_limit=_SECONDS, objective="weighted", epsilon=1e-5)


def _variants() -> None:
    optimum(scenario("unrelated", n=12, m=4), time_limit=_SECONDS)
    optimum(scenario("unrelated", n=9, m=4), time_limit=_SECONDS, objective="power:2")
    optimum(scenario("unrelated", n=100, m=6, policy="first_come"), time_limit=_SECONDS, epsilon=0.002)
    count_equilibria(scenario("restricted", n=10, m=3))
    count_equilibria(_standard(6, 3), concept="strong")


def _extremes() -> None:
    best_nash(_standard(30, 12), time_limit=_SECONDS)
    best_nash(_standard(500, 20), time_limit=_SECONDS, epsilon=0.02)


JOBS: dict[str, Callable[[], object]] = {
    "best equilibria": _extremes,
    "optima of the sum": _sums,
    "optima of other costs": _other_costs,
    "variants": _variants,
    "replays": lambda: remedies(Workload.poisson(_standard(200, 4).with_policy("first_come"), 0.9)),
} | {
    f"{policy}, {schedule}": partial(_dynamics, policy, schedule)
    for schedule in ("round_robin", "most_loaded", "concurrent")
    for policy in ("first_come", "sharing")
}


def run_job(name: str) -> None:
    before, _jit.always_compile = _jit.always_compile, True
    try:
        JOBS[name]()
    finally:
        _jit.always_compile = before


def warm_up() -> None:
    """Run all jobs on a few processes, with a progress bar."""
    from loky import ProcessPoolExecutor, cpu_count

    workers = ProcessPoolExecutor(min(cpu_count(), _MOST_WORKERS))
    try:
        with warnings.catch_warnings(), progress_bar("compiling", len(JOBS), unit="part") as bar:
            warnings.filterwarnings("ignore", module="loky")  # It takes the compiler's memory for a leak.
            for job in as_completed([workers.submit(run_job, name) for name in JOBS]):
                job.result()
                bar.update()
    finally:
        workers.shutdown(kill_workers=True)
