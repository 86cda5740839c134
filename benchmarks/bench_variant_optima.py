"""The optimum of the variants: beside CP-SAT on small games, and alone on large ones."""

import math
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from importlib.util import find_spec
from itertools import product
from typing import Any

import numpy as np

import nashload as nl
from benchmarks.bench_optimum import outcome, proof, worth
from benchmarks.harness import Figure, agree, duration, standard, timed
from nashload.solver.optima.variants import methods as variant_methods

PEER_SECONDS = 3

# Tolls have the optima of sharing, and all policies have the same makespan, so these are all the problems
# that the model for CP-SAT knows.
PROBLEMS = [
    ("sharing", "makespan"),
    *((p, o) for p in ("sharing", "shortest_first", "longest_first") for o in ("sum", "weighted")),
]


def variant(shape: str, n: int, m: int, policy: str) -> nl.Game:
    """Weights and unrelated times from 1 to 100, and delays from 1 to 10.

    Restricted tasks come in up to 16 sorts, each barred from a random quarter of the resources.
    """
    random = np.random.default_rng(0)
    weights = random.integers(1, 101, n)
    if shape == "unrelated":
        return nl.Game.unrelated(random.integers(1, 101, (n, m)), weights, policy)
    sets = [random.permutation(m)[m // 4 :] for _ in range(16)]
    allowed = [sets[task % 16] for task in range(n)] if shape == "restricted" else None
    return nl.Game(weights, random.integers(1, 11, m), allowed=allowed, policy=policy)


def lanes(n: int, count: int) -> nl.Game:
    """Each lane has 100 identical resources of its own."""
    sets = [range(100 * lane, 100 * lane + 100) for lane in range(count)]
    weights = np.random.default_rng(0).integers(1, 1001, n)
    return nl.Game(weights, np.arange(1, count + 1).repeat(100), allowed=[sets[t % count] for t in range(n)])


def beside_cpsat(shape: str, policy: str, objective: str) -> Figure:
    what, games = f"{shape} 16 × 4, {policy}, {objective}", [variant(shape, 16, 4, policy) for _ in range(3)]
    seconds, ours = timed(lambda: nl.optimum(games.pop(), objective=objective))
    if find_spec("ortools") is None:
        return Figure(what, f"{outcome(seconds, ours)}; CP-SAT needs the bench extra")
    from benchmarks import cpsat

    theirs = cpsat.solve_variant(ours.game, objective, PEER_SECONDS)
    if theirs.proven:
        agree(what, ours.cost, theirs.cost)
    peer = duration(theirs.seconds) if theirs.proven else f"not proven in {PEER_SECONDS} s"
    met = ours.proven and seconds < theirs.seconds
    return Figure(what, f"{outcome(seconds, ours)}; CP-SAT {peer}", "proven, ahead of CP-SAT", met)


def gaps(shape: str, n: int, m: int, time_limit: float) -> Figure:
    found, slowest = [], 0.0
    for policy, objective in PROBLEMS:
        solve = partial(nl.optimum, variant(shape, n, m, policy), "auto", time_limit, objective=objective)
        seconds, solution = timed(solve, 1)
        found.append(
            f"{objective if objective == 'makespan' else f'{policy} {objective}'} {solution.gap:.1g}"
        )
        slowest = max(slowest, seconds)
    within = time_limit + max(0.2, time_limit / 10)
    what = f"{shape} {n:,} × {m:,}, gaps with a time limit of {time_limit} s"
    return Figure(what, f"{', '.join(found)}; at most {duration(slowest)}", f"{within} s", slowest <= within)


def all_proven(what: str, cases: Iterable[tuple[nl.Game, str]]) -> Figure:
    solutions = [nl.optimum(game, objective=objective) for game, objective in cases]
    proofs, slowest = sum(s.proven for s in solutions), max(s.seconds for s in solutions)
    measured = f"{proofs} of {len(solutions)} proven, the slowest in {duration(slowest)}"
    return Figure(what, measured, "all proven in 10 s", proofs == len(solutions))


def latency_functions(m: int) -> list[list[Callable[[Fraction], Any]]]:
    """Polynomials, queues, and functions of one's own that are concave, in steps, and with a cliff."""
    return [
        [nl.Polynomial(r, 1 + r % 3, Fraction(1, 1 + r)) for r in range(m)],
        [nl.MM1(400 + 20 * r) for r in range(m)],
        [lambda w, r=r: math.sqrt(w) + r for r in range(m)],
        [lambda w, r=r: w // (90 + r) + r % 3 for r in range(m)],
        [lambda w, r=r: w / 7 + (1 if w <= 400 + r else 1000) for r in range(m)],
    ]


class TimeSlices(nl.Policy):
    def latency(self, task, times):
        return sum(min(time, times[task]) for time in times.values())


def other_models() -> Iterator[Figure]:
    problems = [
        *product(["first_come", "time_slices"], ["sum", "weighted", "power:2"]),
        ("sharing", "power:3"),
    ]
    cases = ((variant(s, 16, 4, p), o) for s in ("related", "restricted", "unrelated") for p, o in problems)
    yield all_proven("16 × 4, first-come, time slices and powers", cases)
    random = np.random.default_rng(0)
    cases = ((nl.Game.congestion([1] * 10**4, f), "sum") for f in latency_functions(20))
    yield all_proven("10⁴ identical tasks on 20 latency functions", cases)
    allowed = [random.choice(20, 3, replace=False) for _ in range(10**4)]
    cases = ((nl.Game.congestion([1] * 10**4, f, allowed), "sum") for f in latency_functions(20)[:4])
    yield all_proven("the same without the cliff, each task restricted to three", cases)
    cases = ((nl.Game.congestion(random.random(14) * 150, f), "sum") for f in latency_functions(4))
    yield all_proven("14 weights of 17 digits on 4 latency functions", cases)
    game = standard(2000, 10).with_policy(TimeSlices())
    found, start = nl.optimum(game), nl.optimum(game.with_policy("shortest_first")).assignment
    ratio = found.cost / game.with_policy("time_slices").social_cost(start)
    measured = (
        f"{float(ratio):.5f} times the cost of the shortest-first optimum, in {duration(found.seconds)}"
    )
    yield Figure(
        "a policy of one's own, 2,000 × 10",
        measured,
        "at most 1, in 10 s",
        ratio <= 1 and found.seconds <= 10.5,
    )


def methods() -> Iterator[Figure]:
    queues = nl.Game.congestion([1] * 10**4, latency_functions(20)[1])
    for method, what, game, objective in [
        ("identical_tasks", "10⁴ identical tasks on 20 queues", queues, "sum"),
        (
            "cycle_canceling",
            "unrelated 500 × 8 in time slices",
            variant("unrelated", 500, 8, "time_slices"),
            "sum",
        ),
        ("branch_and_bound", "unrelated 20 × 4", variant("unrelated", 20, 4, "sharing"), "makespan"),
        ("subset_convolution", "a power on 14 × 4", variant("related", 14, 4, "sharing"), "power:2"),
        ("matrix_scaling", "unrelated 5,000 × 8", variant("unrelated", 5000, 8, "sharing"), "makespan"),
        ("lagrangian", "unrelated 300 × 6, first-come", variant("unrelated", 300, 6, "first_come"), "sum"),
        ("annealing", "unrelated 300 × 6", variant("unrelated", 300, 6, "sharing"), "makespan"),
    ]:
        yield worth(
            variant_methods, method, what, partial(nl.optimum, game, "auto", 0.5, objective=objective)
        )


def figures() -> Iterator[Figure]:
    for policy in "sharing", "longest_first":
        nl.optimum(variant("restricted", 40, 4, policy), time_limit=3)
    nl.optimum(lanes(10**5, 2))
    for shape in "restricted", "unrelated":
        for problem in PROBLEMS:
            yield beside_cpsat(shape, *problem)
    for shape, n, m in ("related", 10**6, 1000), ("restricted", 3000, 10), ("unrelated", 10**4, 10):
        yield proof(f"shortest-first, {shape} {n:,} × {m:,}", partial(variant, shape, n, m, "shortest_first"))
    yield proof("10^6 tasks in 4 lanes of 100 identical resources", partial(lanes, 10**6, 4))
    for shape in "restricted", "unrelated":
        yield gaps(shape, 1000, 10, 1)
    yield gaps("unrelated", 10**5, 10, 3)
    yield gaps("restricted", 10**6, 1000, 3)
    yield from other_models()
    yield from methods()
