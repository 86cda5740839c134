"""Each algorithm for the variants, against brute force and against the others."""

import math
from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

import nashload as nl
from nashload.game.objectives import checked_objective
from nashload.solver.budget import Budget
from nashload.solver.incumbent import Incumbent, SearchOver
from nashload.solver.optima.variants import lagrangian, resource_choice, russian_doll
from nashload.solver.optima.variants.annealing import Annealer
from nashload.solver.optima.variants.matrix_scaling import MatrixScaling
from nashload.solver.optima.variants.subset_convolution import subset_convolution
from nashload.solver.optima.variants.times import Times
from tests import brute
from tests.games import BUILT_IN_OBJECTIVES, numbers, variant_games

UNTOLLED = ["sharing", "shortest_first", "longest_first", "first_come", "time_slices"]
objectives = st.sampled_from(["sum", "makespan", "weighted"])
sums = st.sampled_from(["sum", "weighted", "power:2"])
with_powers = st.sampled_from([*BUILT_IN_OBJECTIVES, "power:9"])


def random_game(shape, n, m, policy, floats=False):
    random = np.random.default_rng(n + m)
    weights = random.lognormal(0, 1, n) if floats else random.integers(1, 101, n)
    if shape == "unrelated":
        times = random.lognormal(0, 1, (n, m)) if floats else random.integers(1, 101, (n, m))
        return nl.Game.unrelated(times, weights, policy)
    allowed = [random.choice(m, random.integers(2, m + 1), replace=False) for _ in range(n)]
    resources = {"speeds": random.uniform(1, 9, m)} if floats else {"delays": random.integers(1, 10, m)}
    return nl.Game(weights, **resources, allowed=allowed if shape == "restricted" else None, policy=policy)


def proven_cost(game, method="auto", objective="sum"):
    solution = nl.optimum(game, method, None, objective=objective)
    assert solution.bound == solution.cost == game.social_cost(solution.assignment, objective)
    return solution.cost


@given(variant_games(UNTOLLED, ["restricted", "unrelated"], min_tasks=3), objectives)
def test_branch_and_bound(tier, game, objective):
    assert proven_cost(game, "branch_and_bound", objective) == brute.Variant(game).optimum(objective)


@settings(max_examples=25)
@given(variant_games(UNTOLLED, min_tasks=7, max_tasks=8, min_resources=3, max_resources=4), with_powers)
def test_the_fast_paths_agree_with_the_plain_one(game, objective):
    assume(not game.with_policy("sharing").is_base_game)
    assert proven_cost(game, "auto", objective) == proven_cost(game, "enumeration", objective)


def by_convolution(game, objective):
    times, incumbent = Times(game, checked_objective(objective)), Incumbent(Budget(None), Fraction(0))
    start = MatrixScaling(times).rounded()
    incumbent.offer(start, game.social_cost(start, objective), "")
    subset_convolution(times, incumbent)
    assert incumbent.bound == incumbent.cost == game.social_cost(incumbent.solution, objective)
    return incumbent.cost


@given(variant_games(UNTOLLED, max_tasks=5, max_resources=4, min_resources=2), with_powers)
def test_subset_convolution(tier, game, objective):
    assert by_convolution(game, objective) == brute.Variant(game).optimum(objective)


def test_subset_convolution_allows_for_the_rounding_of_each_resource():
    for seed in range(10):
        times = 2**70 + np.random.default_rng(seed).integers(0, 2**13, (4, 4)).astype(object)
        game = nl.Game.unrelated(times)
        assert by_convolution(game, "sum") == brute.Variant(game).optimum()


@pytest.mark.slow
@pytest.mark.parametrize("base", [1000, 2**64])
def test_nearly_equal_times_are_proven(base):
    small = np.random.default_rng(0).integers(0, 9, (16, 4))
    tasks, places = linear_sum_assignment(small.repeat(4, axis=1))  # Each resource gets four tasks.
    least = 64 * base + 4 * int(small[tasks, places // 4].sum())
    assert proven_cost(nl.Game.unrelated(base + small.astype(object))) == least


@pytest.mark.parametrize("objective", ["sum", "makespan", "weighted"])
@pytest.mark.parametrize("free_ties", [0, math.inf])
def test_costs_that_round_alike_are_told_apart(objective, free_ties, monkeypatch):
    monkeypatch.setattr(russian_doll, "_FREE_TIES", free_ties)
    times = 2**80 + np.random.default_rng(0).integers(0, 99, (6, 3)).astype(object)
    game = nl.Game.unrelated(times, [1, 1, 1, 2, 2, 2], "longest_first")
    assert proven_cost(game, "branch_and_bound", objective) == brute.Variant(game).optimum(objective)


def test_like_tasks_are_not_alike_if_a_tie_by_number_parts_them():
    game = nl.Game.unrelated([[2, 3], [2, 3], [2, 3], [2, 3], [2, 3]], [1, 5, 1, 4, 1], "shortest_first")
    assert proven_cost(game, objective="weighted") == brute.Variant(game).optimum("weighted")


@given(variant_games(["shortest_first", "shortest_remaining", "time_slices"], min_tasks=2, max_tasks=7))
def test_the_flows(game):
    assert proven_cost(game) == brute.Variant(game).optimum()


@given(numbers(40, 10), numbers(6, 2))
def test_horowitz_sahni_fills_the_cheapest_places(weights, speeds):
    game = nl.Game(weights, speeds=speeds, policy="shortest_first")
    places = sorted(k * delay for delay in game.delays for k in range(1, game.n_tasks + 1))
    assert proven_cost(game) == sum(map(Fraction.__mul__, sorted(game.weights, reverse=True), places))


@pytest.mark.parametrize("floats", [False, True])
@pytest.mark.parametrize("shape", ["restricted", "unrelated"])
def test_cycle_canceling_agrees_with_an_assignment_solver(shape, floats):
    game = random_game(shape, 150, 5, "shortest_first", floats)
    times = np.array([[math.inf if time is None else float(time) for time in row] for row in game.times])
    places = (times[:, :, None] * np.arange(1, 151)).reshape(150, -1)
    assert proven_cost(game) == game.social_cost(linear_sum_assignment(places)[1] // 150)


def test_cycle_canceling_sees_what_its_first_rounding_hides():
    small = np.random.default_rng(0).integers(1, 99, (40, 4))
    game = nl.Game.unrelated(2**90 + small.astype(object), policy="shortest_first")
    like = nl.Game.unrelated(10**6 + small, policy="shortest_first")
    assert proven_cost(game) - proven_cost(like) == 4 * 55 * (2**90 - 10**6)


@given(variant_games(UNTOLLED), with_powers)
def test_matrix_scaling_bounds_and_rounds_at_every_stage(game, objective):
    game = game.with_policy("sharing") if objective == "makespan" else game
    scaling, least = (
        MatrixScaling(Times(game, checked_objective(objective))),
        brute.Variant(game).optimum(objective),
    )
    for _ in range(3):
        assert scaling.bound() <= least <= game.social_cost(scaling.rounded(), objective)
        scaling.sharpen(lambda: None)


@pytest.mark.parametrize("levels", [8, 256])
@given(variant_games(UNTOLLED, min_tasks=3), sums, st.lists(st.floats(0, 3), min_size=6, max_size=6))
def test_any_rewards_give_a_lagrangian_bound(levels, monkeypatch, game, objective, factors):
    monkeypatch.setattr(resource_choice, "_LEVELS", levels)
    times = Times(game, checked_objective(objective))
    assume(times.fits_floats)
    relaxation = lagrangian.LagrangianRelaxation(times, MatrixScaling(times).rounded(), lambda: None)
    rewards = relaxation.marginal_costs() * factors[: game.n_tasks]
    assert times.bound_from_sum(relaxation.bound(rewards)[0]) <= brute.Variant(game).optimum(objective)


@pytest.mark.parametrize("policy", UNTOLLED[:4])
@pytest.mark.parametrize("objective", ["sum", "weighted"])
def test_the_lagrangian_bound_comes_close_from_below(policy, objective):
    game = random_game("unrelated", 20, 4, policy)
    best, times = nl.optimum(game, objective=objective), Times(game, checked_objective(objective))
    incumbent = Incumbent(Budget(None), Fraction(0), epsilon=Fraction(1, 50))
    incumbent.offer(best.assignment, best.cost * Fraction(101, 100), "")
    with suppress(SearchOver):
        list(lagrangian.lagrangian(times, incumbent))
    assert best.cost * Fraction(9, 10) < incumbent.bound <= best.cost


@pytest.mark.parametrize("objective", ["weighted", "power:3"])
@pytest.mark.parametrize("policy", UNTOLLED)
@pytest.mark.parametrize("shape", ["restricted", "unrelated"])
def test_annealing_without_heat_ends_where_no_move_helps(tier, shape, policy, objective):
    game = random_game(shape, 12, 3, policy, floats=True)
    times = Times(game, checked_objective(objective))
    scaling = MatrixScaling(times)
    found = Annealer(times, scaling).run(scaling.rounded(), 3000, 0, 0.0, lambda: None)
    cost = game.social_cost(found, objective)
    for task in range(12):
        for resource in game.resources_for(task):
            assert game.social_cost([*found[:task], resource, *found[task + 1 :]], objective) >= cost


@pytest.mark.parametrize("objective", ["sum", "makespan", "weighted"])
@pytest.mark.parametrize("policy", UNTOLLED)
@pytest.mark.parametrize("shape", ["restricted", "unrelated"])
def test_sixteen_tasks_on_four_resources_are_proven(shape, policy, objective):
    game = random_game(shape, 16, 4, policy)
    near = nl.optimum(game, "local_search", None, objective=objective, epsilon=0.3)
    assert near.bound <= proven_cost(game, objective=objective) <= near.cost


@pytest.mark.parametrize("objective", ["sum", "makespan", "weighted"])
@pytest.mark.parametrize("policy", UNTOLLED[:3])
@pytest.mark.parametrize("shape", ["restricted", "unrelated"])
def test_a_large_game_gets_within_epsilon_the_same_way_each_time(shape, policy, objective):
    game = random_game(shape, 600, 6, policy)
    found = nl.optimum(game, time_limit=None, objective=objective, epsilon=0.1)
    assert found.gap <= 0.1 and not found.timed_out
    assert found == nl.optimum(game, time_limit=600, objective=objective, epsilon=0.1)


@pytest.mark.parametrize(("n", "m"), [(60, 6), (3000, 8)])
def test_with_no_time_an_unrelated_game_still_beats_the_greedy_equilibrium(n, m):
    game = nl.scenario("unrelated", n=n, m=m)
    assert nl.optimum(game, time_limit=0).cost < game.social_cost(nl.solver.greedy_nash(game))
