"""A round of each built-in variant beside the paper's game and beside plain Mesa, and users' own code."""

import subprocess
import sys
from collections.abc import Iterator
from itertools import islice, product

import numpy as np

import nashload as nl
from benchmarks.harness import Figure, agree, duration, timed
from benchmarks.plain_mesa import ImpatientModel, VariantModel, integers
from nashload.agents import Rule

_POLICIES = ("sharing", "shortest_first", "longest_first", "marginal_tolls", "first_come", "time_slices")
_N, _M = 10**5, 100
_ROUNDS = 3  # The first rounds hold the most moves, and so they are the slowest.
_MESA_TURNS = 2000  # A whole round of plain Mesa can take a minute, so its first turns stand for all.

_MILLION = """
import resource, time
import numpy as np, nashload as nl
from benchmarks.plain_mesa import integers
nl.simulate(nl.Game([1], [1, 1], allowed=[[0]]), engine="compiled")
weights, delays = integers(10**6, 1000)
sets = [list(range(first, first + 400)) for first in (0, 200, 400, 600)]
game = nl.Game(weights, delays, allowed=[sets[task % 4] for task in range(10**6)])
started = time.perf_counter()
assert nl.simulate(game, seed=0).converged
print(time.perf_counter() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def figures() -> Iterator[Figure]:
    # This comes first, because a new process inherits the peak memory of its parent.
    printed = subprocess.run([sys.executable, "-c", _MILLION], capture_output=True, check=True).stdout
    seconds, peak = map(float, printed.split())
    peak *= 1 if sys.platform == "darwin" else 1024
    measured = f"{duration(seconds)}, {peak / 1e9:.2f} GB"
    yield Figure("10⁶ × 1000 in four allowed sets, to an equilibrium", measured, "under 1 GB", peak < 1e9)
    yield from _variants()
    yield from _own_rule()
    yield from _latency_functions()
    yield _own_policy()


def _time_a_round(game: nl.Game) -> tuple[float, nl.Run]:
    """The run's set-up counts. The best of three leaves out compiling, and sorting an unrelated game."""
    seconds, run = timed(lambda: nl.simulate(game, seed=0, max_rounds=_ROUNDS, engine="compiled"), 4)
    return seconds / min(_ROUNDS, run.rounds + 1), run


def _variants() -> Iterator[Figure]:
    generator, (weights, delays) = np.random.default_rng(1), integers(_N, _M)
    base = _time_a_round(nl.Game(weights, range(1, _M + 1)))[0]
    yield Figure("a round of the paper's game, 10⁵ × 100 distinct delays", duration(base))
    masks, set_of = generator.random((8, _M)) < 0.5, generator.integers(8, size=_N)
    sets, related = [np.flatnonzero(mask).tolist() for mask in masks], np.outer(weights, delays)
    unrelated = generator.integers(1, 1001, (_N, _M))
    shapes = {
        "related": (nl.Game(weights, delays), related),
        "restricted": (nl.Game(weights, delays, allowed=[sets[s] for s in set_of]), related * masks[set_of]),
        "unrelated": (nl.Game.unrelated(unrelated), unrelated),
    }
    for shape, policy in islice(product(shapes, _POLICIES), 1, None):
        game, times = shapes[shape]
        ours, run = _time_a_round(game.with_policy(policy))
        theirs = _time_a_mesa_round(times, policy, run)
        measured = f"{duration(ours)}; {ours / base:.1f} times that; plain Mesa {theirs / ours:,.0f} times"
        met = ours <= 10 * base and theirs >= 100 * ours
        yield Figure(f"a round of {shape}, {policy}", measured, "at most 10; at least 100", met)
        if policy == "shortest_first":
            shortest = ours
        elif policy in ("first_come", "time_slices"):
            ratio = ours / shortest
            yield Figure("the same against shortest_first", f"{ratio:.1f} times", "at most 2", ratio <= 2)


def _time_a_mesa_round(times: np.ndarray, policy: str, run: nl.Run) -> float:
    start = run.phases[0].start
    model = VariantModel(times, policy, start.tolist(), _MESA_TURNS)
    seconds = timed(model.step, 1)[0]
    where = start[:_MESA_TURNS].tolist()
    for move in run.replay():
        if move.task >= _MESA_TURNS:
            break
        where[move.task] = move.target
    agree(f"the first turns under {policy}", where, model.acting.get("resource"))
    return seconds * _N / _MESA_TURNS


def _latency_functions() -> Iterator[Figure]:
    weights = np.random.default_rng(0).lognormal(0, 1, 10**4)
    kinds = {
        "polynomials": [nl.Polynomial(r % 3, 1 + r % 5, r % 4, r % 2) for r in range(20)],
        "M/M/1 queues": [nl.MM1(400 + 70 * r) for r in range(20)],
        "functions of one's own": [lambda weight, r=r: (r + 1) * weight**2 + r for r in range(20)],
    }
    for kind, functions in kinds.items():
        game = nl.Game.congestion(weights, functions)
        seconds, run = timed(lambda game=game: nl.simulate(game, "all_on_one", seed=0), 1)
        what = f"10⁴ distinct weights on 20 {kind}, from all on one to an equilibrium"
        yield Figure(what, duration(seconds), "10 s", run.converged and seconds <= 10)


class TimeSlices(nl.Policy):
    def latency(self, task, times):
        return sum(min(time, times[task]) for time in times.values())


def _own_policy() -> Figure:
    game = nl.scenario("standard", n=2000, m=10)
    seconds, history = timed(lambda: nl.simulate(game.with_policy(TimeSlices()), seed=0).history, 1)
    built_in = nl.simulate(game.with_policy("time_slices"), seed=0)
    agree("the costs of each round", history.social_cost.tolist(), built_in.history.social_cost.tolist())
    what = "a policy of one's own on 2000 × 10, to an equilibrium, with its history"
    return Figure(what, duration(seconds), "30 s", seconds <= 30)


class Impatient(Rule):
    def choose(self, task):
        if task.best_response(factor=1.2) is not None:
            return task.random.choice(task.better_responses())
        return None


class ImpatientOnFractions(Rule):
    def choose(self, task):
        best = task.best_response()
        if best is not None and 5 * task.latency > 6 * task.latency_on(best):
            return task.random.choice(task.better_responses())
        return None


def _own_rule() -> Iterator[Figure]:
    for m, rule in product((10, 100), (Impatient, ImpatientOnFractions)):
        weights, delays = integers(10**4, m)
        game = nl.Game(weights, delays)
        ours, run = timed(lambda game=game, rule=rule: nl.simulate(game, rule=rule, seed=0))

        def plain(lists=(weights.tolist(), delays.tolist(), run.phases[0].start.tolist())) -> ImpatientModel:  # noqa: B008
            model = ImpatientModel(*lists, seed=0)
            model.run_model()
            return model

        theirs, model = timed(plain)
        agree("assignment", run.assignment.tolist(), model.agents.get("resource"))
        measured = f"{duration(ours)}; plain Mesa {duration(theirs)}; {theirs / ours:.1f} times"
        target, met = ("no slower", ours <= theirs) if rule is Impatient else ("", None)
        yield Figure(f"the rule {rule.__name__} to its end, 10⁴ × {m}", measured, target, met)
