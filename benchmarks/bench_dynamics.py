"""`simulate` beside a plain Mesa model, at scale, on long numbers, and under each schedule."""

import csv
import subprocess
import sys
from collections.abc import Iterator

import numpy as np

import nashload as nl
from benchmarks.harness import DATA, Figure, agree, duration, timed
from benchmarks.plain_mesa import PlainModel, integers
from nashload.simulation.schedules import SCHEDULES

_LARGEST = """
import resource, time
import nashload as nl
from benchmarks.plain_mesa import integers
nl.simulate(nl.Game([1], [1]), engine="compiled")
game = nl.Game(*integers(10**7, 1000))
started = time.perf_counter()
run = nl.simulate(game, seed=0)
print(time.perf_counter() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def figures() -> Iterator[Figure]:
    nl.simulate(nl.Game([1], [1]), engine="compiled")
    yield from _at_scale()
    yield _against_mesa()
    yield from _long_numbers()
    yield from _schedules()
    yield from _distinct_speeds()


def _against_mesa() -> Figure:
    weights, delays = integers(10**5, 100)
    game = nl.Game(weights, delays)
    ours, run = timed(lambda: nl.simulate(game, seed=0), 10)
    lists = weights.tolist(), delays.tolist(), run.phases[0].start.tolist()

    def plain() -> PlainModel:
        model = PlainModel(*lists)
        model.run_model()
        return model

    theirs, model = timed(plain, 2)
    agree("assignment", run.assignment.tolist(), model.agents.get("resource"))
    agree("moves and cost", (run.moves, run.cost), (model.moves, model.cost()))
    measured = f"{duration(ours)}; plain Mesa {duration(theirs)}; {theirs / ours:,.0f} times"
    return Figure("10⁵ × 100, the same moves", measured, "300 times", theirs / ours >= 300)


def _at_scale() -> Iterator[Figure]:
    game = nl.Game(*integers(10**6, 1000))
    seconds, run = timed(lambda: nl.simulate(game, seed=0))
    yield Figure("10⁶ × 1000", f"{duration(seconds)}, {run.moves:,} moves", "about 1 s", seconds <= 1.2)
    yield Figure("its `history`, on first use", duration(timed(lambda: run.history, 1)[0]))
    printed = subprocess.run([sys.executable, "-c", _LARGEST], capture_output=True, check=True).stdout
    longer, peak = map(float, printed.split())
    peak *= 1 if sys.platform == "darwin" else 1024
    yield Figure("10⁷ × 1000", f"{duration(longer)}, {peak / 1e9:.2f} GB", "under 2 GB", peak < 2e9)
    growth = _time_a_round(nl.Game(*integers(10**7, 1000)), "round_robin") / _time_a_round(
        game, "round_robin"
    )
    yield Figure("time a round, 10⁷ against 10⁶ tasks", f"{growth:.1f} times", "about 10", growth <= 15)


def _long_numbers() -> Iterator[Figure]:
    if not DATA.is_dir():
        yield Figure("17-digit weights", "not measured: the Grid'5000 speeds are absent")
        return
    with (DATA / "grid5000.csv").open() as table:
        speeds = [float(row["speed"]) for row in csv.DictReader(table)]
    for n, m, size in ((10**5, 100, "10⁵ × 100"), (10**6, 1000, "10⁶ × 1000")):
        whole = integers(n, m)
        long = np.random.default_rng(0).uniform(1, 1000, n), np.resize(speeds, m)
        short_time = timed(lambda whole=whole: nl.simulate(nl.Game(*whole), seed=0), 5)[0]
        long_time = timed(lambda long=long: nl.simulate(nl.Game(long[0], speeds=long[1]), seed=0), 5)[0]
        measured = f"{duration(long_time)}; {long_time / short_time:.1f} times integers"
        what = f"{size}, 17-digit weights on the Grid'5000 speeds, with building the game"
        yield Figure(what, measured, "3 times", long_time <= 3 * short_time)


def _schedules() -> Iterator[Figure]:
    games = [nl.Game(*integers(n, 100)) for n in (10**4, 10**5)]
    for schedule in SCHEDULES:
        small, large = (_time_a_round(game, schedule) for game in games)
        measured = f"{duration(small)} and {duration(large)}; {large / small:.1f} times"
        yield Figure(f"a round of {schedule}, 10⁴ and 10⁵ × 100", measured, "about 10", large / small <= 15)


def _distinct_speeds() -> Iterator[Figure]:
    generator = np.random.default_rng(0)
    games = [
        nl.Game(generator.lognormal(0, 1, n), speeds=generator.uniform(1, 10, n)) for n in (25_000, 10**5)
    ]
    small, large = (timed(lambda g=game: g.is_nash(nl.solver.greedy_nash(g)), 2)[0] for game in games)
    measured = f"{duration(small)} and {duration(large)}; {large / small:.1f} times"
    what = "`greedy_nash` and `is_nash` on 25,000 and 10⁵ tasks, with as many distinct speeds"
    yield Figure(what, measured, "at most 8", large / small <= 8)


def _time_a_round(game: nl.Game, schedule: str) -> float:
    """Over the first three rounds, which hold most of the moves."""
    seconds, run = timed(
        lambda: nl.simulate(game, schedule=schedule, seed=0, engine="compiled", max_rounds=3), 6
    )
    return seconds / min(3, run.rounds + 1)
