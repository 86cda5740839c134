"""All engines make the same moves on every variant, and those are the moves that the definitions give."""

import itertools
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nashload as nl
from nashload import _jit
from nashload.agents import Threshold
from nashload.simulation import engine_choice
from nashload.simulation.schedules import SCHEDULES
from nashload.simulation.starts import STARTS
from tests import brute
from tests.games import (
    BUILT_IN_POLICIES,
    SHAPES,
    congestion_games,
    games,
    placed_variant_games,
    standard,
    variant_games,
)

pytestmark = pytest.mark.filterwarnings("ignore:all weights are equal")

RULES = ["best", "first_better", "random_better", "threshold:1/2", "moving_cost:1", "sample:2", "logit:0.5"]
SIMULTANEOUS_RULES = ["distributed", "distributed:1/2", "hedge", "regret_matching"]
ALL_SCHEDULES = [*SCHEDULES, "concurrent:1", "concurrent:0.3"]
SIZES = {"max_tasks": 9, "max_resources": 5, "min_tasks": 3, "min_resources": 2}
seeds = st.integers(0, 2**64)


@pytest.mark.slow
@pytest.mark.parametrize("rule", RULES + SIMULTANEOUS_RULES)
@settings(max_examples=120)
@given(
    game=games(**SIZES) | variant_games(**SIZES) | congestion_games(),
    schedule=st.sampled_from(ALL_SCHEDULES),
    seed=seeds,
)
def test_the_engines_agree_and_tell_the_truth(on_all_engines, game, seed, rule, schedule):
    run = on_all_engines(game, rule=rule, schedule=schedule, seed=seed, max_rounds=6)
    truth, end = brute.Variant(game), run.assignment.tolist()
    assert all(step.target in truth.choices[step.task] for step in run.replay())
    assert run.converged == truth.is_nash(end)
    assert run.cost == truth.cost(end)


def larger_game(numbers, shape, policy):
    """Enough tasks and resources for the blocks, floors and trees of the compiled engine to matter."""
    rng, n, m = np.random.default_rng(5), 150, 20
    draw = {
        "whole": lambda *size: rng.integers(1, 60, size),
        "long": lambda *size: rng.lognormal(0, 2, size),
        "near ties": lambda *size: rng.choice([0.1 + 0.2, 0.3, 0.6, 1e-9], size),
    }[numbers]
    if shape == "unrelated":
        return nl.Game.unrelated(np.where(rng.random((n, m)) < 0.1, np.nan, draw(n, m)), policy=policy)
    sets = [rng.choice(m, rng.integers(1, m), replace=False) for _ in range(4 if numbers == "whole" else 200)]
    allowed = [sets[i] for i in rng.integers(len(sets), size=n)] if shape == "restricted" else None
    return nl.Game(draw(n), speeds=draw(m), allowed=allowed, policy=policy)


@pytest.mark.slow
@pytest.mark.parametrize("policy", BUILT_IN_POLICIES)
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("numbers", ["whole", "long", "near ties"])
def test_the_engines_agree_on_larger_games(on_all_engines, numbers, shape, policy):
    game = larger_game(numbers, shape, policy)
    for schedule in ("round_robin", "most_loaded", "concurrent"):
        assert on_all_engines(game, schedule=schedule, seed=1, max_rounds=3).moves > 0


@pytest.mark.parametrize("numbers", ["whole", "long", "near ties"])
def test_the_engines_agree_on_the_largest_gain_among_many(on_all_engines, numbers):
    game = larger_game(numbers, "related", "sharing")
    assert on_all_engines(game, schedule="largest_gain", seed=1, max_rounds=3).moves > 0


@st.composite
def placed_congestion_games(draw):
    game = draw(congestion_games(max_resources=4))
    return game, [draw(st.sampled_from(game.resources_for(task))) for task in range(game.n_tasks)]


def offers(truth, where, task):
    return {resource: truth.private_cost(task, resource, where) for resource in truth.choices[task]}


def wish(truth, where, task, rule):
    prices = offers(truth, where, task)
    now, least = prices[where[task]], min(prices.values())
    if rule == "first_better":
        return next((r for r, price in prices.items() if price < now), None)
    hurdle = {"best": least, "threshold:1/2": least * Fraction(3, 2), "moving_cost:1": least + 1}[rule]
    return min(prices, key=prices.get) if now > max(least, hurdle) else None


def reference_moves(game, where, schedule, rule, rounds):
    truth, moves, last_moved = brute.Variant(game), [], dict.fromkeys(range(game.n_tasks), -1)

    def loss(task):
        prices = offers(truth, where, task)
        least, now = min(prices.values()), prices[where[task]]
        return least - now if least < now else 0

    def load(task):
        if game.functions:
            return truth.latencies(where)[task]
        return sum(truth.times[t][r] for t, r in enumerate(where) if r == where[task])

    rank = {
        "round_robin": lambda task: task,
        "heaviest_first": lambda task: -game.weights[task],
        "lightest_first": lambda task: game.weights[task],
        "longest_waiting": lambda task: last_moved[task],
        "most_loaded": lambda task: (-load(task), where[task], game.weights[task]),
        "largest_gain": lambda task: (loss(task), where[task], game.weights[task]),
    }[schedule]
    for round_number in range(1, rounds + 1):
        waiting = list(range(game.n_tasks))
        while waiting:
            waiting.remove(task := min(waiting, key=rank))
            if (target := wish(truth, where, task, rule)) is not None:
                moves.append((round_number, task, where[task], target))
                where[task], last_moved[task] = target, len(moves)
    return moves


@pytest.mark.parametrize("schedule", [s for s in SCHEDULES if s not in ("random", "uniform", "concurrent")])
@given(
    placed=placed_variant_games(max_tasks=5, max_resources=3, min_tasks=3, min_resources=2)
    | placed_congestion_games(),
    rule=st.sampled_from(["best", "first_better", "threshold:1/2", "moving_cost:1"]),
)
def test_the_moves_are_those_of_the_definitions(placed, schedule, rule):
    game, start = placed
    run = nl.simulate(game, start, schedule, rule, engine="compiled")
    rounds = run.rounds + (run.reason != "cycle")
    assert list(run.replay()) == reference_moves(game, list(start), schedule, rule, rounds)
    assert run.reason != "limit"


@pytest.mark.parametrize("start", STARTS)
@settings(max_examples=25)
@given(game=variant_games(max_tasks=5, max_resources=3))
def test_every_start_is_allowed_on_every_variant(on_all_engines, game, start):
    run, truth = on_all_engines(game, start, seed=0), brute.Variant(game)
    first = run.phases[0].start.tolist()
    assert all(resource in choices for resource, choices in zip(first, truth.choices, strict=True))
    assert start != "optimum" or truth.cost(first) == truth.optimum()


@pytest.mark.parametrize("rule", ["best", "random_better", "sample:1"])
@given(game=variant_games(["sharing", "marginal_tolls"], ["related", "restricted"], max_tasks=8), seed=seeds)
def test_the_potential_falls_at_each_move_until_an_equilibrium(game, seed, rule):
    run = nl.simulate(game, schedule="random", rule=rule, seed=seed)
    where = run.phases[0].start.tolist()
    for step in run.replay():
        before = game.potential(where)
        assert where[step.task] == step.source
        where[step.task] = step.target
        assert game.potential(where) < before
    assert where == run.assignment.tolist()
    assert run.converged


@pytest.mark.parametrize("policy", BUILT_IN_POLICIES)
@pytest.mark.parametrize("rule", ["best", "first_better", "sample:2"])
@pytest.mark.parametrize("schedule", ["round_robin", "most_loaded", "largest_gain"])
def test_floats_that_round_the_wrong_way_decide_nothing(on_all_engines, policy, rule, schedule):
    """Sums of these weights differ by less than their rounding, and in both directions."""
    rng = np.random.default_rng(0)
    for seed in range(12):
        weights = [2**60 + int(low) for low in rng.integers(0, 600, 9)]
        game = nl.Game(weights, [1, 1, 1 + Fraction(1, 2**54)], policy=policy)
        assert on_all_engines(game, schedule=schedule, rule=rule, seed=seed).converged


@pytest.mark.parametrize(("above", "moves"), [(0, 0), (1, 1)])
def test_a_threshold_is_exact_where_its_float_is_not(on_all_engines, above, moves):
    for tenths in range(1, 60):  # Some of these products round up and some down, though the costs are whole.
        game = nl.Game([1], [(10 + tenths) * 10, 100])
        rule = Threshold(Fraction(tenths, 10) - Fraction(above, 10**30))
        assert on_all_engines(nl.Game([49], game.delays), [0], rule=rule, seed=0).moves == moves


def test_tolls_beyond_the_whole_floats_are_exact(on_all_engines):
    """The total weight fits a float exactly, but a toll is many times one task's weight."""
    game = nl.Game([2**50 + 1, *[1] * 40], [1, 1], allowed=[None, *[[0]] * 20, *[[1]] * 20])
    heavier = nl.Game([2**50 + 1, 2, *[1] * 39], [1, 1], allowed=game.allowed, policy="marginal_tolls")
    assert on_all_engines(heavier, [0] * 21 + [1] * 20, seed=0).moves == 1


@pytest.mark.parametrize("schedule", ["random", "longest_waiting", "concurrent"])
def test_the_compiled_engine_takes_over_in_the_middle_of_a_run(monkeypatch, schedule):
    game, asked = standard(60, 5), itertools.count()
    expected = nl.simulate(game, schedule=schedule, rule="sample:1", seed=3, engine="compiled")
    monkeypatch.setattr(engine_choice, "python_seconds_a_turn", lambda game: 0)
    monkeypatch.setattr(engine_choice.time, "thread_time", itertools.count().__next__)
    monkeypatch.setattr(_jit.Kernel, "worth_compiling", lambda kernel, *seconds: next(asked) == 3)
    assert nl.simulate(game, schedule=schedule, rule="sample:1", seed=3) == expected
    assert next(asked) == 4


def test_a_small_game_waits_for_neither_mesa_nor_numba():
    script = """
import sys, nashload as nl
for policy in ("sharing", "marginal_tolls", "shortest_first"):
    run = nl.simulate(nl.Game(range(1, 11), [1, 2, 3], policy=policy), "greedy")
print(run.engine, {"mesa", "numba", "pandas"} & set(sys.modules))
"""
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert printed.stdout == "python set()\n"


def test_a_sample_of_all_the_others_is_the_best_response():
    game = nl.Game(range(1, 60), [1, 1, 2, 3, 3])
    sampled, best = (nl.simulate(game, rule=rule, seed=3) for rule in ("sample:4", "best"))
    assert list(sampled.replay()) == list(best.replay())


def test_logit_follows_its_distribution():
    run = nl.simulate(nl.Game([1], [1, 2]), [0], rule="logit:1", seed=0, max_rounds=20_000, engine="compiled")
    assert run.rounds == 20_000
    assert (run.history.social_cost == 2).mean() == pytest.approx(1 / (1 + np.e), abs=0.015)


def test_concurrent_rounds_damp_themselves_to_an_equilibrium():
    game = nl.Game(np.random.default_rng(0).integers(1, 100, 2000), [1, 2, 3] * 5)
    assert nl.simulate(game, schedule="concurrent", seed=0, engine="compiled").converged


@pytest.mark.slow
@pytest.mark.parametrize("delays", [range(1000, 6000), [1 + Fraction(k, 2**45) for k in range(5000)]])
def test_the_engines_agree_among_thousands_of_delays(on_all_engines, delays):
    game = nl.Game(np.random.default_rng(0).integers(1, 300, 400), delays)
    for schedule in ("heaviest_first", "random"):
        assert on_all_engines(game, np.arange(400) % 40, schedule, seed=0, max_rounds=2).moves > 300
