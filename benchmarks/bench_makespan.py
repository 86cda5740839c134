"""The least makespan beside CP-SAT and prtpy, on real and on large games; and the growth of `nashify`."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np
import prtpy
from ortools.sat.python import cp_model

import nashload as nl
from benchmarks.bench_optimum import worth
from benchmarks.harness import DATA, Figure, duration, timed
from benchmarks.makespan_families import Instance, generated, published
from nashload.solver import nashify
from nashload.solver.best_response import settle
from nashload.solver.makespan import portfolio

SECONDS = 1


class Answer(NamedTuple):
    cost: Fraction | float
    proven: bool
    seconds: float


def solve(game: nl.Game, time_limit: float = SECONDS, epsilon: float | None = None) -> nl.Solution:
    return nl.optimum(game, objective="makespan", time_limit=time_limit, epsilon=epsilon)


def ours(instance: Instance) -> Answer:
    solution = solve(nl.Game(instance.weights, [1] * instance.machines))
    if instance.optimum and not solution.bound <= instance.optimum <= solution.cost:
        raise SystemExit(f"{instance.name}: the published optimum contradicts {solution}")
    return Answer(solution.cost, solution.proven, solution.seconds)


def simple_bound(instance: Instance) -> int:
    return max(max(instance.weights), -(-sum(instance.weights) // instance.machines))


def cp_sat(instance: Instance) -> Answer:
    """Solve the assignment model on every core. Building it is free.

    It has the simple bound, and keeps the k-th heaviest task on the first k machines.
    """
    weights, m = sorted(instance.weights, reverse=True), instance.machines
    model = cp_model.CpModel()
    makespan = model.new_int_var(simple_bound(instance), sum(weights), "")
    on = [[model.new_bool_var("") for _ in range(min(task + 1, m))] for task in range(len(weights))]
    for choices in on:
        model.add_exactly_one(choices)
    for r in range(m):
        model.add(cp_model.LinearExpr.weighted_sum([row[r] for row in on[r:]], weights[r:]) <= makespan)
    model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = SECONDS
    status = solver.solve(model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return Answer(solver.objective_value if found else np.inf, status == cp_model.OPTIMAL, solver.wall_time)


def best_of_prtpy(instance: Instance) -> Answer:
    """Take the best of two heuristics and, unless that meets the simple bound, of the anytime search."""
    started = time.perf_counter()
    largest = partial(
        prtpy.partition, numbins=instance.machines, items=instance.weights, outputtype=prtpy.out.LargestSum
    )
    cost = min(largest(prtpy.partitioning.greedy), largest(prtpy.partitioning.multifit))
    if cost == simple_bound(instance):
        return Answer(cost, True, time.perf_counter() - started)
    searching = time.perf_counter()
    with suppress(TypeError):  # prtpy 0.8.3 raises this if the time ends before its first assignment.
        search = prtpy.partitioning.complete_greedy
        cost = min(cost, largest(search, objective=prtpy.obj.MinimizeLargestSum, time_limit=SECONDS))
    ended = time.perf_counter()
    return Answer(cost, ended - searching < SECONDS, ended - started)


def score(solver: Callable[[Instance], Answer], instances: Sequence[Instance]) -> tuple[int, int, float, str]:
    """Count the optima and the proofs, and find the largest error of any answer."""
    answers = [solver(instance) for instance in instances]
    errors = [float(a.cost / (i.optimum or 1)) - 1 for a, i in zip(answers, instances, strict=True)]
    optima, proofs, missing = errors.count(0), sum(a.proven for a in answers), errors.count(np.inf)
    worst = max(error for error in errors if error < np.inf)
    text = f"{optima} optimal, {proofs} proven, at worst {worst:.2%} off"
    text += f", {missing} unanswered" if missing else ""
    return optima, proofs, worst, f"{text}, {duration(sum(a.seconds for a in answers))} in all"


def families() -> Iterator[Figure]:
    if instances := published():
        optima, proofs, worst, text = score(ours, instances)
        met = optima >= 55 and proofs >= 50 and worst <= 0.005
        yield Figure("60 published instances, 1 s each", text, "55 optimal, 50 proven, 0.5% off", met)
        sample = [instance for number, instance in enumerate(instances) if number % 6 < 2]
        for name, solver in ("nashload", ours), ("CP-SAT", cp_sat), ("prtpy", best_of_prtpy):
            yield Figure(f"the first two of each family, {name}", score(solver, sample)[-1])
    # The shares of the methods were tuned on seeds below 1,000.
    solutions = [solve(nl.Game(i.weights, [1] * i.machines)) for i in generated(30, seed=1000)]
    yield Figure(
        f"{len(solutions)} random instances like them, 1 s each",
        f"{sum(s.proven for s in solutions)} proven, largest gap {max(s.gap for s in solutions):.2%}, "
        f"median {duration(float(np.median([s.seconds for s in solutions])))}",
    )


def other_games() -> Iterator[Figure]:
    random = np.random.default_rng(0).random
    cases = [
        ("floats, 30 × 8 related", nl.Game(random(30), speeds=random(8) + 0.1), None),
        ("floats, 200 × 80 related", nl.Game(random(200), speeds=random(80) + 0.1), None),
        ("floats, 10⁶ × 1,000 related", nl.Game(random(10**6), speeds=random(1000) + 0.1), None),
        ("standard 1,000 × 300", nl.scenario("standard", n=1000, m=300), None),
    ]
    if DATA.is_dir():
        cases += [
            ("sbi.test_durations on 8, epsilon 1e-6", nl.read_game(DATA / "sbi.test_durations", 8), 1e-6),
            ("HPC2N on Lyon", nl.read_game(DATA / "hpc2n.swf", DATA / "grid5000-lyon.csv"), None),
        ]
    for name, game, epsilon in cases:
        solution = solve(game, epsilon=epsilon)
        verdict = "proven" if solution.proven else f"gap {solution.gap:.1e}"
        measured = f"{verdict} in {duration(solution.seconds)}"
        yield Figure(f"{name}, limit 1 s", measured, "at most 1.2 s", solution.seconds <= SECONDS + 0.2)


def methods() -> Iterator[Figure]:
    generator = np.random.default_rng(0)
    random = generator.random
    cases = [
        ("worst_fit", "floats, 10⁶ × 1,000", nl.Game(random(10**6), [1] * 1000), 0.001),
        (
            "counting_bounds",
            "near weights, 1,001 × 250",
            nl.Game(generator.integers(10**6, 11 * 10**5, 1001), [1] * 250),
            None,
        ),
        ("differencing", "floats, 2,000 × 8", nl.Game(random(2000), [1] * 8), 1e-10),
        ("annealing", "floats, 200 × 80 related", nl.Game(random(200), speeds=random(80) + 0.1), None),
        ("diving", "standard 10⁵ × 30,000", nl.scenario("standard", n=10**5, m=30_000), None),
        ("bin_completion", "floats, 22 × 6", nl.Game(random(22), [1] * 6), None),
    ]
    for method, what, game, epsilon in cases:
        yield worth(portfolio, method, what, partial(solve, game, epsilon=epsilon))


def nashification() -> Iterator[Figure]:
    """From the fastest resource, tasks of very unequal weights need many passes of best responses."""
    generator = np.random.default_rng(0)
    cases = []
    for n in 2_000, 4_000, 8_000, 16_000, 32_000:
        speeds = generator.integers(100, 1000, n // 20)
        game = nl.Game(np.geomspace(1, 1e12, n).astype(np.int64), speeds=speeds)
        cases.append((f"{n:,} × {n // 20:,}, all on the fastest", game, np.full(n, speeds.argmax())))
    game = nl.scenario("standard", n=10**6, m=1000)
    cases.append(("standard 10⁶ × 1,000, random start", game, generator.integers(1000, size=10**6)))
    settle(*cases[-1][1:])  # This compiles the kernel that both use.
    for name, game, start in cases:
        seconds, settled = timed(partial(nashify, game, start), 2)
        plain, _ = timed(partial(settle, game, start), 1)
        if not game.is_nash(settled):
            raise SystemExit(f"{name}: nashify gave no equilibrium")
        yield Figure(f"nashify, {name}", f"{duration(seconds)}; best responses alone {duration(plain)}")


def figures() -> Iterator[Figure]:
    solve(nl.Game(np.random.default_rng(0).random(60), [1] * 20), 0.3)  # This compiles the searches.
    yield from families()
    yield from other_games()
    yield from methods()
    yield from nashification()
