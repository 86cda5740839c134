"""`explain` and `remedies`: how good the lanes are on real traces, and the time and memory at 10⁶ tasks."""

import multiprocessing
import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

import nashload as nl
from benchmarks.harness import DATA, Figure, duration, timed

MOST_RATIO = {"2 lanes": 1.33, "3 lanes": 1.16, "4 lanes": 1.10}


def figures() -> Iterator[Figure]:
    if DATA.is_dir():
        trace = nl.read_game(DATA / "hpc2n.swf", DATA / "grid5000-lyon.csv")
        yield from _on_a_trace("HPC2N on Lyon", trace, MOST_RATIO)
        yield from _on_a_trace("7,742 tests on 8 runners", nl.read_game(DATA / "sbi.test_durations", 8), {})
        yield from _with_an_empty_cache()
    random = np.random.default_rng(0)
    wide = nl.Game(random.integers(1, 1000, 10**5), speeds=random.integers(1, 5, 10**5))
    seconds, _ = timed(lambda: nl.remedies(wide, time_limit=1), 2)
    yield Figure("`remedies`, 10⁵ tasks on 10⁵ resources of 4 speeds, `time_limit=1`", duration(seconds))
    for name in "explain", "remedies":
        # A process of its own shows the peak memory of this call alone.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            seconds, gigabytes = process.submit(_at_a_million_tasks, name).result()
        yield Figure(
            f"`{name}`, 10⁶ tasks on 100 resources of 4 speeds",
            f"{duration(seconds)}; {gigabytes:.2f} GB",
            "60 s; 2 GB",
            seconds < 60 and gigabytes < 2,
        )


def _on_a_trace(title: str, game: nl.Game, most_ratio: dict[str, float]) -> Iterator[Figure]:
    seconds, why = timed(lambda: nl.explain(game), 2)
    ratios = f"ratio {why.ratio:.3f}, predicted {why.predicted_ratio:.3f}"
    yield Figure(f"`explain`, {title}", f"{duration(seconds)}; {ratios}")
    seconds, frame = timed(lambda: nl.remedies(game), 2)
    yield Figure(f"`remedies`, {title}", duration(seconds))
    for remedy, ratio in zip(frame.remedy[1:], frame.ratio[1:], strict=True):
        most = most_ratio.get(remedy)
        target = (f"{most:.2f}", ratio <= most) if most else ()
        yield Figure(f"the ratio with {remedy}", f"{ratio:.4f}", *target)


def _with_an_empty_cache() -> Iterator[Figure]:
    """Time each command on traces of 3,000 jobs, as someone who has just installed would wait for it."""
    pandas, _ = timed(lambda: _python("-c", "import pandas"))
    for tasks, resources in ("hpc2n.swf", DATA / "grid5000-lyon.csv"), ("wagap-2013.swf", 135):
        for command in "run", "run --out results", "explain", "remedies":
            arguments = "-m", "nashload", *command.split(), str(DATA / tasks), str(resources)
            seconds, _ = timed(partial(_python, *arguments), 1)
            yield Figure(
                f"`nashload {command}` on {tasks}, with an empty cache",
                f"{duration(seconds)}, {seconds / pandas:.1f} times `import pandas`",
                "15 times",
                seconds <= 15 * pandas,
            )


def _python(*arguments: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"NUMBA_CACHE_DIR": folder}
        subprocess.run(
            [sys.executable, *arguments], cwd=folder, env=environment, check=True, capture_output=True
        )


def _at_a_million_tasks(name: str) -> tuple[float, float]:
    """Return the seconds and the gigabytes of one call, on run times that spread like those of a trace."""
    weights = np.ceil(np.random.default_rng(0).lognormal(6, 2, 10**6)).astype(np.int64)
    game = nl.Game(weights, np.repeat([1, 2, 3, 5], 25))
    seconds, _ = timed(lambda: getattr(nl, name)(game), 1)
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 10**6
