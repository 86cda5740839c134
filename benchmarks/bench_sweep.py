"""`sweep` beside `mesa.batch_run`, on more workers, and at more runs."""

import inspect
import subprocess
import sys
import warnings
from collections.abc import Iterator

import mesa
import numpy as np

import nashload as nl
from benchmarks.harness import Figure, agree, duration, timed
from benchmarks.plain_mesa import PlainModel, integers
from nashload.simulation.runner import runner
from nashload.simulation.settings import RunSettings

RUNS = 1000

_MESA_MEMORY = """
import resource, sys
import nashload as nl
nl.sweep("standard", runs=int(sys.argv[1]), engine="mesa", workers=1)
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def figures() -> Iterator[Figure]:
    yield _memory()
    game = nl.Game(*integers(1000, 20))
    nl.sweep(game, runs=1)
    yield from _against_batch_run(game)
    yield _small_runs()
    short, long = (
        timed(lambda runs=runs: nl.sweep(game, runs=runs, workers=1), 2)[0] for runs in (10**4, 10**5)
    )
    measured = f"{duration(short)} and {duration(long)}; {long / short:.1f} times"
    yield Figure("10⁴ and 10⁵ runs on one worker", measured, "about 10", long / short <= 11)
    one, two = (timed(lambda k=k: nl.sweep(game, runs=200_000, workers=k), 1)[0] for k in (1, 2))
    measured = f"{duration(one)} and {duration(two)}; {one / two:.2f} times"
    yield Figure("200,000 runs on one worker and on two, with their start", measured, "1.7", one / two >= 1.7)


def _against_batch_run(game: nl.Game) -> Iterator[Figure]:
    """The peer finds no optimum. Ours does, and its time is counted."""
    fixed = {"weights": [[int(w) for w in game.weights]], "delays": [[int(d) for d in game.delays]]}
    seeded = "rng" in inspect.signature(mesa.batch_run).parameters
    seeds = {"rng": range(RUNS)} if seeded else {"iterations": RUNS}
    ours, frame = timed(lambda: nl.sweep(game, runs=RUNS, workers=1), 5)
    with warnings.catch_warnings(action="ignore"):
        theirs, rows = timed(
            lambda: mesa.batch_run(PlainModel, fixed, number_processes=1, display_progress=False, **seeds), 1
        )
    agree(
        "the mean cost, to a thousandth",
        round(np.mean([row["cost"] for row in rows]) / frame.cost.mean(), 3),
        1,
    )
    measured = f"{duration(ours)}; `mesa.batch_run` {duration(theirs)}; {theirs / ours:.0f} times"
    yield Figure(
        "1000 runs of a 1000 × 20 game on one core, with its optimum",
        measured,
        "100 times",
        theirs / ours >= 100,
    )
    solving = timed(lambda: nl.optimum(game), 5)[0]
    measured = f"{duration(ours - solving)}; {theirs / (ours - solving):.0f} times"
    yield Figure("the same less the optimum, which the peer does not find", measured)


def _small_runs() -> Figure:
    """What the sweep adds to its runs shows most where each takes microseconds."""
    game, runs = nl.scenario("standard", n=8, m=3), 20_000
    run = runner(RunSettings(game), "compiled")
    alone = timed(lambda: sum(run(seed).moves for seed in range(runs)), 3)[0]
    swept = timed(lambda: nl.sweep(game, runs=runs, workers=1, engine="compiled"), 3)[0]
    measured = f"{duration(swept)}; the runs alone {duration(alone)}"
    return Figure("20,000 runs of an 8 × 3 game on one worker", measured)


def _memory() -> Figure:
    peaks = []
    for runs in (10**4, 10**5):
        printed = subprocess.run(
            [sys.executable, "-c", _MESA_MEMORY, str(runs)], capture_output=True, check=True
        )
        peaks.append(int(printed.stdout) * (1 if sys.platform == "darwin" else 1024))
    each = (peaks[1] - peaks[0]) / 90_000
    measured = f"{peaks[0] / 1e6:.0f} and {peaks[1] / 1e6:.0f} MB; {each:.0f} bytes more a run"
    return Figure(
        "peak memory at 10⁴ and 10⁵ runs on the Mesa engine", measured, "only the rows grow", each < 1000
    )
