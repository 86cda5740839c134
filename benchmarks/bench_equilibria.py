"""Counting equilibria beside QuantEcon, and proving the best and the worst beside CP-SAT."""

import random
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from unittest.mock import patch

import numpy as np

import nashload as nl
from benchmarks import cpsat
from benchmarks.harness import DATA, Figure, agree, duration, standard, timed
from benchmarks.plain_quantecon import quantecon_count
from nashload.game.exact.numbers import short_text
from nashload.solver.nash import methods
from nashload.solver.scheduler import run_methods

PEER_SECONDS = 10
FRONTIER_SECONDS = 10
FRONTIER = [(200, 3), (40, 5), (40, 6), (18, 7), (30, 12), (40, 10)]
SEARCHES = {"best": nl.best_nash, "worst": nl.worst_nash}


def figures() -> Iterator[Figure]:
    nl.count_equilibria(standard(16, 6))  # long enough to load the compiled code
    nl.worst_nash(standard(20, 4))
    nl.best_nash(standard(30, 8), time_limit=2)
    nl.best_nash(standard(500, 20), time_limit=3)
    yield from counting()
    yield from extremes((10, 3), with_peer=True)
    yield from extremes((16, 6), target=1)
    yield from extremes((20, 4), target=1, with_peer=True)
    for size in (30, 5), (60, 5), (100, 4), (30, 8):
        yield from extremes(size, target=10)
    yield from other_games()
    for n, m in FRONTIER:
        yield both(f"standard {n} × {m}", standard(n, m))
    if DATA.is_dir():
        yield from traces()
    yield from time_limits()
    yield from short_limits()
    yield from congestion()
    yield from concepts()
    yield from each_method()


def counting() -> Iterator[Figure]:
    quantecon_count(standard(4, 2))
    peer_seconds, expected = quantecon_count(standard(10, 3))
    fresh = [standard(10, 3) for _ in range(50)]  # a game remembers how its weights sort
    seconds, count = timed(lambda: nl.count_equilibria(fresh.pop()), len(fresh))
    agree("the count of 10 × 3", count, expected)
    speedup = peer_seconds / seconds
    yield Figure(
        "count the equilibria, standard 10 × 3",
        f"{duration(seconds)}; QuantEcon {duration(peer_seconds)}; {speedup:,.0f} times faster",
        "10,000 times",
        speedup >= 10_000,
    )
    games = {
        "standard 16 × 6": standard(16, 6),
        "standard 20 × 4": standard(20, 4),
        "60 identical tasks on 4 identical resources": nl.Game([1] * 60, [1] * 4),
    }
    for name, game in games.items():
        seconds, count = timed(lambda game=game: nl.count_equilibria(game), 1)
        yield Figure(f"count the equilibria, {name}", f"{count:.4g} in {duration(seconds)}")


def extremes(size: tuple[int, int], target: float | None = None, with_peer: bool = False) -> Iterator[Figure]:
    for name, search in SEARCHES.items():
        what = f"{name} equilibrium, standard {size[0]} × {size[1]}"
        seconds, ours = timed(lambda search=search: search(standard(*size), time_limit=FRONTIER_SECONDS), 1)
        measured = outcome(ours, seconds)
        if with_peer:
            theirs = cpsat.solve(ours.game, PEER_SECONDS, ours.goal)
            if theirs.proven:
                agree(what, ours.cost, theirs.cost)
            verdict = "proven" if theirs.proven else f"not proven, bound {theirs.bound:,.0f},"
            measured += f"; CP-SAT {theirs.cost or 0:,} {verdict} in {duration(theirs.seconds)}"
        if target is None:
            yield Figure(what, measured)
        else:
            yield Figure(what, measured, f"proven in {target} s", ours.proven and seconds <= target)


def other_games() -> Iterator[Figure]:
    r = random.Random(0)
    long_floats = nl.Game([r.random() for _ in range(20)], speeds=[1 + r.random() for _ in range(4)])
    yield both("20 × 4 with 17-digit weights and speeds", long_floats)
    yield both("five-thirds with 120,013 tasks", nl.scenario("five-thirds", epsilon=0.0001))
    tiny = [
        nl.Game([r.randint(1, 20) for _ in range(6)], [r.randint(1, 4) for _ in range(3)])
        for _ in range(2000)
    ]
    seconds, _ = timed(lambda: [nl.worst_nash(game) for game in tiny], 1)
    yield Figure("worst equilibrium, mean of 2,000 random 6 × 3 games", duration(seconds / len(tiny)))


def traces() -> Iterator[Figure]:
    """Each search stops at its target gap, so the time says how soon the target is reached."""
    lyon = nl.read_game(DATA / "hpc2n.swf", DATA / "grid5000-lyon.csv")
    grid = nl.read_game(DATA / "hpc2n.swf", DATA / "grid5000.csv")
    tests = nl.read_game(DATA / "sbi.test_durations", 8)
    games = {
        "hpc2n.swf on grid5000-lyon.csv": lyon,
        "its jobs from the 1,501st on, on Lyon": nl.Game(lyon.weights[1500:], lyon.delays),
        "hpc2n.swf on 64 identical resources": nl.Game(lyon.weights, [1] * 64),
        "hpc2n.swf on 500 identical resources": nl.Game(lyon.weights, [1] * 500),
        "hpc2n.swf on every 12th node of grid5000.csv": nl.Game(lyon.weights, grid.delays[::12]),
        "hpc2n.swf on all 1,528 nodes": grid,
        "sbi.test_durations on 8 runners": tests,
        "sbi.test_durations on Lyon": nl.Game(tests.weights, lyon.delays),
        "its last 3,000 tests on every 100th node": nl.Game(tests.weights[-3000:], grid.delays[::100]),
    }
    for name, game in games.items():
        gap = 0.05 if game is lyon else 0.1
        found = [search(game, time_limit=FRONTIER_SECONDS, epsilon=gap) for search in SEARCHES.values()]
        measured = "; ".join(outcome(solution, solution.seconds) for solution in found)
        met = not any(solution.timed_out for solution in found)
        yield Figure(f"best; worst equilibrium, {name}", measured, f"within {gap:.0%} in 10 s each", met)


def time_limits() -> Iterator[Figure]:
    generator = np.random.default_rng(0)
    for n, limit in (10**5, 0.5), (10**6, 2):
        weights, speeds = generator.lognormal(0, 2, n), 1 + generator.random(100)
        seconds = [
            timed(partial(search, nl.Game(weights, speeds=speeds), time_limit=limit, objective=objective), 1)[
                0
            ]
            for search in SEARCHES.values()
            for objective in ("sum", "makespan", "weighted")
        ]
        yield Figure(
            f"longest of both extremes and all objectives, {n:,} × 100, time_limit={limit}",
            duration(max(seconds)),
            "10% or 0.2 s over",
            max(seconds) <= limit + max(0.1 * limit, 0.2),
        )


def short_limits() -> Iterator[Figure]:
    def count(game: nl.Game, limit: float) -> None:
        with suppress(nl.NashloadError):
            nl.count_equilibria(game, time_limit=limit)

    generator = np.random.default_rng(0)
    for n, m, policy in (3000, 3000, "marginal_tolls"), (10**4, 10**4, "sharing"), (10**6, 100, "sharing"):
        game = nl.Game(generator.lognormal(0, 2, n), speeds=1 + generator.random(m), policy=policy)
        seconds, _ = timed(partial(count, game, 1), 1)
        yield Figure(f"count, {n:,} × {m:,}, {policy}, time_limit=1", duration(seconds), "2 s", seconds <= 2)
    seconds, _ = timed(partial(count, standard(30, 5), 10), 1)
    yield Figure(
        "give up the count of standard 30 × 5, time_limit=10", duration(seconds), "1 s", seconds <= 1
    )
    game = nl.Game(generator.lognormal(0, 2, 10**5), speeds=1 + generator.random(10**5))
    seconds = nl.best_nash(game, time_limit=1).seconds
    yield Figure("best equilibrium, 100,000 × 100,000 distinct speeds, time_limit=1", duration(seconds))


def congestion() -> Iterator[Figure]:
    functions = [nl.Polynomial(2, 3), nl.Polynomial(0, 0, "1/50"), nl.Polynomial(400, 1), nl.MM1(150)]
    many = [*(nl.Polynomial(r, 1, r % 3) for r in range(15)), *map(nl.MM1, range(500, 504)), lambda w: w * w]
    for policy in "sharing", "marginal_tolls":
        for name, weights, own in (
            ("10,000 identical tasks × 20", [1] * 10**4, many),
            ("14 × 4", standard(14, 4).weights, functions),
        ):
            yield proven(
                f"latency functions, {name}, {policy}", nl.Game.congestion(weights, own, policy=policy)
            )


def concepts() -> Iterator[Figure]:
    nl.count_equilibria(standard(11, 3), concept="strong")
    for concept in "approximate:0.1", "strong", "sequential":
        yield proven(f"{concept}, standard 12 × 3", standard(12, 3), concept)


def proven(name: str, game: nl.Game, concept: str = "nash") -> Figure:
    found = [search(game, concept=concept) for search in SEARCHES.values()]
    seconds, _ = timed(lambda: nl.count_equilibria(game, concept=concept), 1)
    measured = "; ".join([*(outcome(s, s.seconds) for s in found), f"counted in {duration(seconds)}"])
    met = all(s.proven for s in found) and seconds <= 10
    return Figure(f"best; worst equilibrium; count, {name}", measured, "each in 10 s", met)


def each_method() -> Iterator[Figure]:
    """Show what each row of the tables of methods is for, on a game that goes worse without it."""
    trace = nl.Game(np.random.default_rng(0).lognormal(5, 2, 1000).astype(int) + 1, [5] * 30 + [6] * 30)
    few_weights = nl.Game([1] * 60 + [10] * 12 + [47] * 5, range(1, 11))
    cases = [
        ("enumeration", "worst", "77 tasks of 3 weights × 10", few_weights, "sum"),
        ("local_search", "worst", "standard 60 × 12", standard(60, 12), "sum"),
        ("branch_and_bound", "worst", "standard 100 × 4", standard(100, 4), "sum"),
        ("branch_and_price", "best", "standard 40 × 10", standard(40, 10), "sum"),
        ("configuration_lp", "worst", "lognormal 1,000 × 60", trace, "sum"),
        ("price_packing", "best", "lognormal 1,000 × 60", trace, "sum"),
        ("optimum", "best", "standard 100 × 40", standard(100, 40), "makespan"),
        (
            "optimum",
            "best",
            "standard 200 × 10 with tolls",
            standard(200, 10).with_policy("marginal_tolls"),
            "sum",
        ),
    ]
    for method, extreme, name, game, objective in cases:
        search = partial(SEARCHES[extreme], game, time_limit=2, objective=objective)
        with patch.object(methods, "run_methods", partial(run_without, method)):
            without = search()
        ours = search()
        yield Figure(
            f"{method}: {extreme} {objective}, {name}",
            f"{outcome(ours, ours.seconds)}; without it {outcome(without, without.seconds)}",
            "a smaller gap, or a sooner proof",
            (ours.gap, ours.seconds) < (without.gap, without.seconds),
        )


def run_without(method, incumbent, table) -> None:
    run_methods(incumbent, [row for row in table if row.name != method])


def both(name: str, game: nl.Game) -> Figure:
    solutions = [search(game, time_limit=FRONTIER_SECONDS) for search in SEARCHES.values()]
    return Figure(f"best; worst equilibrium, {name}", "; ".join(outcome(s, s.seconds) for s in solutions))


def outcome(solution: nl.Solution, seconds: float) -> str:
    verdict = "proven" if solution.proven else f"not proven, gap {solution.gap:.2g},"
    return f"{short_text(solution.cost)} {verdict} in {duration(seconds)}"
