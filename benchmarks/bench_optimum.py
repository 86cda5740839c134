"""The optimum: beside CP-SAT on small games, and alone on large ones. Every call gets a fresh game."""

from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from types import ModuleType
from typing import Any
from unittest.mock import patch

import numpy as np

import nashload as nl
from benchmarks.harness import DATA, Figure, agree, duration, standard, timed
from nashload.solver import optimal_counts
from nashload.solver.incumbent import Incumbent
from nashload.solver.scheduler import Method, run_methods

PEER_SECONDS = 8
Maker = Callable[[], nl.Game]


def distinct(n: int, m: int, seed: int = 0) -> nl.Game:
    """Weights from 1 to 1000, and m different delays from 100 to 1000."""
    random = np.random.default_rng(seed)
    return nl.Game(random.integers(1, 1001, n), random.choice(np.arange(100, 1001), m, replace=False))


def heavy_tailed(n: int, m: int) -> nl.Game:
    """Lognormal weights, and speeds from 1 to 10, all of seventeen digits."""
    random = np.random.default_rng(0)
    return nl.Game(random.lognormal(0, 1.5, n), speeds=random.uniform(1, 10, m))


def solved(make: Maker, time_limit: float = 10, repeats: int = 1) -> tuple[float, nl.Solution]:
    games = [make() for _ in range(repeats)]
    seconds, solution = timed(lambda: nl.optimum(games.pop(), time_limit=time_limit), repeats)
    agree("the assignment's cost", solution.game.social_cost(solution.assignment), solution.cost)
    return seconds, solution


def outcome(seconds: float, solution: nl.Solution) -> str:
    return f"{'proven' if solution.proven else f'gap {solution.gap:.2g}'} in {duration(seconds)}"


def proof(what: str, make: Maker, within: float | None = None) -> Figure:
    seconds, solution = solved(make, 20)
    if within is None:
        return Figure(what, outcome(seconds, solution))
    return Figure(
        what, outcome(seconds, solution), f"proven in {within} s", solution.proven and seconds <= within
    )


def worth(module: ModuleType, method: str, what: str, solve: Callable[[], nl.Solution]) -> Figure:
    """Show what a method is for: solve a game with and without its rows in a module's table of methods."""

    def run_others(incumbent: Incumbent[Any], table: list[Method]) -> None:
        run_methods(incumbent, [row for row in table if row.name != method])

    solve()
    whole = solve()
    with patch.object(module, "run_methods", run_others):
        rest = solve()
    measured = f"{outcome(whole.seconds, whole)}; without it {outcome(rest.seconds, rest)}"
    helps = whole.gap < 0.9 * rest.gap or (not whole.timed_out and 1.5 * whole.seconds < rest.seconds)
    return Figure(f"{method}, on {what}", measured, "a smaller gap, or less time", helps)


def gap(what: str, make: Maker) -> Figure:
    soon, _ = timed(partial(nl.optimum, make(), epsilon=1e-4), 1)
    seconds, solution = solved(make, 5)
    measured = f"{outcome(seconds, solution)}; under 1e-4 after {duration(soon)}"
    return Figure(what, measured, "gap under 1e-4 in 5 s", solution.gap < 1e-4)


def beside_cpsat(n: int, m: int, factor: int | None = None) -> Figure:
    what = f"standard {n} × {m}"
    seconds, ours = solved(partial(standard, n, m), repeats=20)
    if find_spec("ortools") is None:
        return Figure(what, f"{outcome(seconds, ours)}; CP-SAT needs the bench extra")
    from benchmarks import cpsat

    theirs = cpsat.solve(ours.game, PEER_SECONDS)
    if theirs.proven:
        agree(what, ours.cost, theirs.cost)
        peer = f"{duration(theirs.seconds)}, {theirs.seconds / seconds:,.0f} times as long"
    else:
        peer = f"not proven in {PEER_SECONDS} s: {theirs.bound:.0f} to {theirs.cost}, for {ours.cost}"
    target, met = (f"{factor} times faster", theirs.seconds >= factor * seconds) if factor else ("", None)
    return Figure(what, f"{outcome(seconds, ours)}; CP-SAT {peer}", target, met)


def overrun(what: str, make: Maker, time_limit: float) -> Figure:
    seconds, solution = solved(make, time_limit)
    within = time_limit + max(0.2, time_limit / 10)
    return Figure(
        f"{what}, time limit {time_limit} s", outcome(seconds, solution), f"{within} s", seconds <= within
    )


def figures() -> Iterator[Figure]:
    for warming in (distinct(1000, 16), distinct(300, 25), distinct(6000, 25)):
        nl.optimum(warming, time_limit=2)
    yield beside_cpsat(10, 3, 1000)
    yield beside_cpsat(14, 4)
    yield beside_cpsat(30, 5)
    seconds, _ = timed(lambda: optimal_counts(10**18, range(1, 1001)))
    yield Figure("10^18 identical tasks, 1000 distinct delays", duration(seconds))
    random = np.random.default_rng(0)
    whole, floats = random.integers(1, 1001, 10**6), random.lognormal(0, 1.5, 10**6)
    yield proof("10^6 tasks, 1000 identical resources", lambda: nl.Game(whole, [1] * 1000), 3)
    yield proof("the same, 17-digit lognormal weights", lambda: nl.Game(floats, [1] * 1000), 3)
    tenth, full = (solved(partial(nl.Game, whole[:n], [1] * 1000), 60, 3)[0] for n in (10**5, 10**6))
    yield Figure("10^6 against 10^5 tasks on 1000 identical resources", f"{full / tenth:.1f} times as long")
    yield proof("10^6 tasks, 10^5 identical resources", lambda: nl.Game(whole, [1] * 10**5))
    for m, within in ((14, 1), (30, 60), (50, None)):
        yield proof(f"1000 tasks, {m} distinct delays", partial(distinct, 1000, m), within)
        yield proof("the same, 17-digit lognormal weights and speeds", partial(heavy_tailed, 1000, m), within)
    if DATA.is_dir():
        trace = partial(nl.read_game, DATA / "hpc2n.swf")
        yield proof("sbi.test_durations on 8 runners", partial(nl.read_game, DATA / "sbi.test_durations", 8))
        yield proof("hpc2n.swf on grid5000-lyon.csv", partial(trace, DATA / "grid5000-lyon.csv"), 2)
        yield gap("hpc2n.swf on all 1,528 nodes of grid5000.csv", partial(trace, DATA / "grid5000.csv"))
    yield gap("10^5 tasks, 100 distinct delays", partial(distinct, 10**5, 100))
    yield gap("the same, 17-digit lognormal weights and speeds", partial(heavy_tailed, 10**5, 100))
    yield overrun("10^6 tasks on 1000 speeds of 17 digits", partial(heavy_tailed, 10**6, 1000), 2)
    for n in 25_000, 50_000, 100_000:
        seconds, solution = timed(partial(nl.optimum, heavy_tailed(n, n), time_limit=1), 1)
        what = f"{n:,} tasks on as many speeds of 17 digits, with a time limit of 1 s"
        yield Figure(what, outcome(seconds, solution), "1.2 s", seconds <= 1.2)
