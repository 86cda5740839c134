import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nashload import MM1, Game, NashloadError, Polynomial
from nashload.solver import (
    estimate_social_cost,
    expected_latencies,
    expected_social_cost,
    fully_mixed_nash,
    is_mixed_nash,
)
from tests import brute
from tests.games import (
    ALL_OBJECTIVES,
    BUILT_IN_POLICIES,
    TimeSlices,
    congestion_games,
    games,
    placed_games,
    standard,
    variant_games,
)


@st.composite
def strategies(draw, game, task):
    allowed = game.resources_for(task)
    odds = draw(st.lists(st.integers(0, 2), min_size=len(allowed), max_size=len(allowed)).filter(any))
    chances = {r: Fraction(k, sum(odds)) for r, k in zip(allowed, odds, strict=True)}
    return [chances.get(r, 0) for r in range(game.n_resources)]


@st.composite
def mixed_games(draw, **choices):
    game = draw(variant_games(max_tasks=4, **choices) | congestion_games(max_tasks=4))
    return game, [draw(strategies(game, task)) for task in range(game.n_tasks)]


def expectation(game, profile, value):
    chances = {a: math.prod(map(list.__getitem__, profile, a)) for a in brute.Variant(game).assignments()}
    return sum(chance * value(a) for a, chance in chances.items() if chance)


def expected_makespan(game, profile):
    return expected_social_cost(game, profile, objective="makespan")


@given(mixed_games())
def test_latencies_and_the_check_follow_the_definitions(mixed):
    game, profile = mixed
    truth, found, content = brute.Variant(game), expected_latencies(game, profile), True
    for t, choices in enumerate(truth.choices):
        assert [r for r, latency in enumerate(found[t]) if latency is not None] == choices
        paid = {}
        for r in choices:
            moved = [*profile[:t], [int(r == other) for other in range(game.n_resources)], *profile[t + 1 :]]
            assert found[t][r] == expectation(game, moved, lambda a, t=t: truth.latencies(a)[t])
            paid[r] = found[t][r] + expectation(game, moved, lambda a, t=t: truth.tolls(a)[t])
        content &= max(paid[r] for r in choices if profile[t][r]) == min(paid.values())
    assert is_mixed_nash(game, profile) == content


@given(mixed_games(), st.sampled_from(ALL_OBJECTIVES))
def test_expected_costs_follow_the_definition(mixed, objective):
    game, profile = mixed
    truth = expectation(game, profile, lambda a: brute.Variant(game).cost(a, objective))
    assert expected_social_cost(game, profile, objective=objective) == truth


@given(mixed_games(policies=BUILT_IN_POLICIES, max_resources=4))
def test_the_expected_makespan_follows_the_definition(mixed):
    game, profile = mixed
    truth = expectation(game, profile, lambda a: brute.Variant(game).cost(a, "makespan"))
    assert expected_makespan(game, profile) == truth


@given(games(max_tasks=3, min_resources=2), st.integers(2, 5), st.data())
def test_equal_tasks_that_mix_alike_beside_others_that_stay(others, n, data):
    game = Game([others.weights[0]] * n + list(others.weights[1:]), others.delays)
    places = st.sampled_from(np.eye(game.n_resources, dtype=int).tolist())
    profile = [data.draw(strategies(game, 0))] * n + [data.draw(places) for _ in others.weights[1:]]
    truth = expectation(game, profile, lambda a: brute.cost(game.weights, game.delays, a, "makespan"))
    assert expected_makespan(game, profile) == truth


def mean_fullest_bin(n, m):
    """Count the draws with no bin above each height, one bin at a time."""
    mean = 0
    for height in range(n):
        ways = [1] + [0] * n
        for _ in range(m):
            ways = [
                sum(math.comb(j, i) * ways[j - i] for i in range(min(j, height) + 1)) for j in range(n + 1)
            ]
        mean += 1 - Fraction(ways[n], m**n)
    return mean


@pytest.mark.parametrize(("n", "m"), [(11, 11), (7, 30), (30, 4), (50, 50)])
def test_balls_into_bins(n, m):
    assert expected_makespan(Game([1] * n, [1] * m), [[Fraction(1, m)] * m] * n) == mean_fullest_bin(n, m)


def test_groups_on_separate_resources_stay_within_reach():
    game = Game([1] * 25 + [100] * 25, [1] * 50)
    profile = [["1/25"] * 25 + [0] * 25] * 25 + [[0] * 25 + ["1/25"] * 25] * 25
    assert expected_makespan(game, profile) == 100 * mean_fullest_bin(25, 25)


def test_the_estimate_agrees_with_fifty_tasks_on_fifty_different_resources():
    game = Game([1] * 50, speeds=range(1000, 1050))
    profile = fully_mixed_nash(game)
    estimate = estimate_social_cost(game, profile, objective="makespan", samples=500, confidence=0.999)
    assert estimate.low < expected_makespan(game, profile) < estimate.high < 1.1 * estimate.low


@pytest.mark.parametrize("objective", ["sum", "makespan", "weighted"])
def test_the_interval_holds_the_truth_about_as_often_as_it_says(objective):
    game = Game([1, 2, 3], [1, 2, 1], allowed=[[0, 1], None, [1, 2]], policy="shortest_first")
    profile = [[0.9, 0.1, 0], [0.2, 0.3, 0.5], [0, 0.5, 0.5]]
    truth = expected_social_cost(game, profile, objective=objective)
    estimates = [
        estimate_social_cost(game, profile, objective=objective, samples=40, seed=seed, confidence=0.8)
        for seed in range(100)
    ]
    assert 68 <= sum(estimate.low <= truth <= estimate.high for estimate in estimates) <= 92


def test_what_a_variant_puts_out_of_reach_is_refused_by_name():
    game, even = Game([1] * 13, [1, 1], policy=TimeSlices()), [[0.5, 0.5]] * 13
    for ask in (expected_latencies, expected_makespan, lambda game, _: fully_mixed_nash(game)):
        with pytest.raises(NashloadError, match="TimeSlices"):
            ask(game, even)
    assert estimate_social_cost(game, even, samples=30).low > 13
    with pytest.raises(NashloadError, match="task 1 draw resource 0, which it may not use"):
        is_mixed_nash(Game([1, 1], [1, 1], allowed=[None, [1]]), even[:2])


@pytest.mark.parametrize("options", [{"samples": 1}, {"confidence": 1}, {"confidence": 0}, {"seed": -1}])
def test_bad_arguments_of_an_estimate_are_named(options):
    with pytest.raises(NashloadError, match=next(iter(options))):
        estimate_social_cost(Game([1], [1]), [[1]], **options)


@given(placed_games())
def test_a_pure_profile_is_a_special_case(placed):
    game, assignment = placed
    profile = np.eye(game.n_resources)[assignment]
    assert is_mixed_nash(game, profile) == brute.is_nash(game.weights, game.delays, assignment)


@given(
    st.lists(st.integers(2, 5), min_size=1, max_size=4), st.lists(st.integers(10, 13), min_size=1, max_size=3)
)
def test_a_fully_mixed_profile_is_an_equilibrium(weights, delays):
    game = Game(weights, delays)
    profile = fully_mixed_nash(game)
    if profile is None:
        assert len(set(delays)) > 1
    else:
        assert min(map(min, profile)) > 0
        assert is_mixed_nash(game, profile)


@given(st.integers(1, 4), st.integers(1, 4), st.integers(1, 6), st.integers(1, 6))
def test_existence_for_two_tasks_on_two_resources(v, w, d, e):
    """Each task's chance of resource 0 is fixed by the other's indifference."""
    chances = [Fraction(e * (own + other) - d * other, (d + e) * own) for own, other in [(v, w), (w, v)]]
    expected = tuple((p, 1 - p) for p in chances) if all(0 < p < 1 for p in chances) else None
    assert fully_mixed_nash(Game([v, w], [d, e])) == expected


def test_frames_and_text_are_profiles():
    game = Game([1, 2], [1, 1, 1])
    assert is_mixed_nash(game, [["1/3"] * 3] * 2)
    assert expected_social_cost(game, pd.DataFrame([[0.1, 0.2, 0.7], [1, 0, 0]])) == Fraction(33, 10)


def test_too_many_loads_are_refused(monkeypatch):
    monkeypatch.setattr("nashload.solver.mixed.makespan_distribution._MOST_WORK", 10_000)
    with pytest.raises(NashloadError, match=r"too many values.*estimate_social_cost"):
        expected_social_cost(standard(20, 4), [[0.25] * 4] * 20, objective="makespan")


@pytest.mark.parametrize(
    ("profile", "message"),
    [
        (3, "a row of probabilities"),
        ([0, 1], r"profile\[0\] must be a list"),
        ([[1, 0]], "1 rows for 2 tasks"),
        ([[1, 0], [1]], r"profile\[1\] has 1 probabilities for 2"),
        ([[1, 0], [2, -1]], "negative"),
        ([[1, 0], [1 / 3, 2 / 3]], "not exactly 1"),
        ([[1, 0], [float("nan"), 1]], r"profile\[1\]\[0\] must be a finite"),
    ],
)
def test_bad_profiles(profile, message):
    with pytest.raises(NashloadError, match=message):
        is_mixed_nash(Game([1, 2], [1, 1]), profile)


def test_many_like_tasks_on_latency_functions_count_by_number():
    pigou = Game.congestion([1] * 100, [Polynomial(0, 1), Polynomial(100)])
    assert expected_social_cost(pigou, [[0.5, 0.5]] * 100) == 25 + 50**2 + 50 * 100
    queue = Game.congestion([1] * 100, [MM1(100), Polynomial(1)])
    assert expected_social_cost(queue, [["1e-9", "0.999999999"]] * 100) == math.inf
    assert estimate_social_cost(queue, [[1, 0]] * 100).low == math.inf
    with pytest.raises(NashloadError, match=r"makespan.*latency functions.*estimate_social_cost"):
        expected_makespan(pigou, [[0.5, 0.5]] * 100)
