"""`optimum` on every variant and objective: the dispatcher, components, epsilon and the clock."""

import math
import subprocess
import sys
from fractions import Fraction
from itertools import count

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import nashload as nl
from nashload import Game, NashloadError, best_nash, optimum, scenario
from nashload.game.objectives import SUM, checked_objective
from nashload.game.online.workload import Workload
from nashload.solver import fractional_optimum, lower_bound
from nashload.solver.budget import Budget
from nashload.solver.components import components
from nashload.solver.incumbent import Incumbent
from nashload.solver.optima import plain
from nashload.solver.optima.variants.times import Times
from tests import brute
from tests.games import (
    ALL_OBJECTIVES,
    BUILT_IN_POLICIES,
    UNRELATED_TIMES,
    Erratic,
    Slowdown,
    TimeSlices,
    congestion_games,
    games,
    placed_variant_games,
    standard,
    variant_games,
)

objectives = st.sampled_from(ALL_OBJECTIVES)


@given(variant_games() | congestion_games(), objectives)
def test_every_variant_against_brute_force(game, objective):
    truth = brute.Variant(game)
    for method in "auto", "enumeration":
        best = optimum(game, method, objective=objective)
        assert best.cost == best.bound == truth.optimum(objective) == truth.cost(best.assignment, objective)
        assert (best.game, best.goal, best.objective, best.timed_out) == (game, "optimum", objective, False)


@given(
    variant_games() | congestion_games(),
    objectives,
    st.sampled_from([(0, 0), (None, Fraction(1, 4)), (None, 3)]),
)
def test_the_bound_holds_with_no_time_and_with_epsilon(game, objective, limits):
    found, truth = (
        optimum(game, "auto", limits[0], objective=objective, epsilon=limits[1]),
        brute.Variant(game),
    )
    assert found.bound <= truth.optimum(objective) <= found.cost == truth.cost(found.assignment, objective)
    assert found.timed_out or found.proven or found.cost <= (1 + limits[1]) * found.bound


@pytest.mark.parametrize(
    ("policy", "costs"),
    [
        ("sharing", [3260, 3304, 34]),
        ("marginal_tolls", [3260, 3304, 34]),
        ("shortest_first", [1881, 1881, 24]),
        ("longest_first", [2472, 2557, 27]),
        ("first_come", [1932, 2053, 26]),
        ("time_slices", [2466, 2466, 31]),
        ("shortest_remaining", [1881, 1881, 24]),
        (TimeSlices(), [2466, 2466, 31]),
    ],
)
def test_known_values(policy, costs):
    base = standard(8, 3)
    barred = Game(base.weights, base.delays, allowed=[{0, 1, 2} - {task % 3} for task in range(8)])
    shapes = base, barred, Game.unrelated(UNRELATED_TIMES)
    assert [optimum(game.with_policy(policy)).bound for game in shapes] == costs


@given(games(), st.sampled_from(["makespan", "weighted"]), st.sampled_from(["enumeration", "local-search"]))
def test_the_methods_of_the_equilibria_serve_the_other_objectives(game, objective, method):
    found = optimum(game, method, 0.02 if method == "local-search" else None, objective=objective)
    assert found.bound <= brute.optimum(game.weights, game.delays, objective) <= found.cost
    assert found.proven or method == "local-search"


def test_the_weighted_optimum_need_not_be_an_equilibrium():
    game = Game([1, 1], [1, "5/2"])
    best = optimum(game, objective="weighted")
    assert best.cost == 3.5
    assert not game.is_nash(best.assignment)


@pytest.mark.parametrize("objective", ["makespan", "weighted"])
@pytest.mark.parametrize("size", [(30, 5), (60, 6), (1000, 10)])
def test_standard_games_are_proven(size, objective):
    best = optimum(standard(*size), time_limit=None, objective=objective)
    assert best.bound == best.cost == best.game.social_cost(best.assignment, objective)


@pytest.mark.parametrize(
    ("game", "method", "objective", "message"),
    [
        (standard(5, 2), "few_delays", "makespan", "branch_and_bound"),
        (standard(5, 2), "makespan", "sum", "is an objective"),
        (Game.unrelated(UNRELATED_TIMES), "few-delays", "sum", "only for the paper's game.*unrelated"),
        (Game.unrelated(UNRELATED_TIMES), "best", "sum", "enumeration"),
        (Game([1], [1], policy=Erratic()), "branch_and_bound", "sum", "Erratic"),
        (standard(5, 2), "branch_and_bound", "power:2", "no bounds for the objective power:2"),
        (standard(5, 2), "power:2", "sum", "is an objective"),
    ],
)
def test_a_method_that_does_not_fit_is_refused(game, method, objective, message):
    with pytest.raises(NashloadError, match=message):
        optimum(game, method, objective=objective)


@given(variant_games(BUILT_IN_POLICIES) | congestion_games())
def test_lower_bound_takes_a_variant(game):
    assert 0 <= lower_bound(game) <= brute.Variant(game).optimum()


def test_bounds_refuse_by_name_what_they_do_not_hold_for():
    with pytest.raises(NashloadError, match=r"fractional_optimum.*shortest_first"):
        fractional_optimum(Game([1], [1], policy="shortest_first"))
    with pytest.raises(NashloadError, match=r"lower_bound.*Erratic"):
        lower_bound(Game([1], [1], policy=Erratic()))


def lanes(n_lanes, tasks, policy="sharing"):
    """Tasks and resources are dealt out in turn, and the last resource is of no use to anyone."""
    weights = np.random.default_rng(0).integers(1, 100, n_lanes * tasks)
    allowed = [range(task % n_lanes, 3 * n_lanes, n_lanes) for task in range(len(weights))]
    game = Game(weights, range(1, 3 * n_lanes + 2), allowed=allowed, policy=policy)
    apart = [Game(weights[k::n_lanes], game.delays[k:-1:n_lanes], policy=policy) for k in range(n_lanes)]
    return game, apart


@pytest.mark.parametrize(
    ("policy", "objective"),
    [("marginal_tolls", "sum"), ("shortest_first", "sum"), ("longest_first", "makespan")],
)
def test_lanes_are_proven_at_any_size(policy, objective):
    game, apart = lanes(3, 500, policy)
    best = optimum(game, objective=objective)
    total = (max if objective == "makespan" else sum)(
        optimum(lane, objective=objective).cost for lane in apart
    )
    assert best.bound == best.cost == game.social_cost(best.assignment, objective) == total


def test_many_lanes_with_no_time_are_joined():
    game, apart = lanes(30, 40)
    found = optimum(game, time_limit=0)
    assert found.bound <= sum(optimum(lane).cost for lane in apart) <= game.social_cost(found.assignment)
    assert found.cost == game.social_cost(found.assignment)
    assert found.timed_out


def test_a_chain_of_sets_is_one_component():
    game = Game([1] * 9, [1] * 11, allowed=[[9 - k, 8 - k] for k in (0, 2, 4, 6, 8, 1, 3, 5, 7)])
    assert [part.resources.tolist() for part in components(game)] == [list(range(10))]


@pytest.mark.parametrize("ctrl_c", [False, True])
@pytest.mark.parametrize("policy", ["sharing", "shortest_first", Erratic()])
@pytest.mark.parametrize("objective", ["sum", "makespan"])
def test_a_variant_cut_off_at_any_moment(policy, objective, ctrl_c, monkeypatch):
    game = Game.unrelated(UNRELATED_TIMES, policy=policy)
    least = brute.Variant(game).optimum(objective)
    for moment in (k * k for k in count()):
        looks = count()

        def spent(budget, status="", looks=looks, moment=moment):
            budget.timed_out |= next(looks) >= moment and not ctrl_c
            if ctrl_c and next(looks) > 2 * moment:
                raise KeyboardInterrupt
            return budget.timed_out

        monkeypatch.setattr(Budget, "spent", spent)
        found = optimum(game, objective=objective)
        assert found.bound <= least <= found.cost == game.social_cost(found.assignment, objective)
        assert found.proven or (found.interrupted if ctrl_c else found.timed_out)
        if found.proven:
            break


@pytest.mark.slow
def test_small_games_do_not_load_numba_or_scipy():
    script = """
import sys, nashload as nl
base = nl.Game(range(1, 11), [1, 2, 3])
for game in base, nl.Game.unrelated([[1 + w * r % 7 for r in (1, 2, 3)] for w in range(10)]):
    for policy in "sharing", "shortest_first", "longest_first":
        for objective in "sum", "makespan", "weighted":
            assert nl.optimum(game.with_policy(policy), objective=objective).proven
assert not {"numba", "scipy"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_known_value_of_a_power():
    assert optimum(standard(8, 3), objective="power:2").bound == 1377120


@given(placed_variant_games(), objectives)
def test_no_optimum_costs_more_than_its_start(placed, objective):
    game, start = placed
    found = optimum(game, time_limit=0, objective=objective, start=start)
    assert found.bound <= found.cost == game.social_cost(found.assignment, objective)
    assert found.cost <= game.social_cost(start, objective)


@pytest.mark.parametrize("game", [standard(60, 6), lanes(3, 30)[0], standard(9, 4).with_policy("first_come")])
def test_a_solution_is_a_start(game):
    best = optimum(game, epsilon=0.1)
    assert optimum(game, time_limit=0, start=best).cost <= best.cost
    with pytest.raises(NashloadError, match="1 entries for"):
        optimum(game, start=[0])


def test_with_no_time_moves_and_swaps_are_still_tried():
    game = scenario("unrelated", n=18, m=4, seed=382940958942317)
    assert optimum(game, time_limit=0).cost <= best_nash(game).cost


def test_an_objective_of_ones_own_may_be_negative_and_has_no_bound_until_proven():
    class Profit(Slowdown):
        def cost(self, game, assignment):
            return super().cost(game, assignment) - 1000

    game = standard(7, 3)
    found, best = (
        optimum(game, time_limit=0, objective=Profit()),
        optimum(game, objective=Profit(), epsilon=1),
    )
    assert (found.bound, found.gap, found.timed_out) == (-math.inf, math.inf, True)
    assert "Profit cost" in repr(found) and "bound -inf" in repr(found)
    assert best.bound == best.cost == brute.Variant(game).optimum(Profit()) < 0


def test_a_policy_of_ones_own_starts_from_the_built_in_optima():
    game = standard(150, 5).with_policy(TimeSlices())
    shortest_first = optimum(game.with_policy("shortest_first")).assignment
    assert optimum(game, time_limit=0).cost <= game.social_cost(shortest_first)


def test_a_resource_that_has_not_changed_is_not_priced_again(monkeypatch):
    game, priced = standard(6, 5).with_policy(TimeSlices()), []
    price = Game.resource_cost
    monkeypatch.setattr(Game, "resource_cost", lambda *given: priced.append(given) or price(*given))
    search = plain._PlainSearch(game, SUM, Incumbent(Budget(None), Fraction(0)))
    search.offer(np.array([0, 1, 2, 3, 4, 0]), "")
    search.offer(np.array([0, 1, 2, 3, 4, 1]), "")
    assert len(priced) == 5 + 2


def test_a_workload_has_the_optimum_over_time():
    work = Workload(Game([8, 6, 1, 2, 5, 1], [1, 2], policy="first_come"), [0, 1, 2, 2, 4, 7])
    best = optimum(work, start=[0] * 6)
    assert (best.cost, best.bound, best.workload, best.game) == (47, 47, work, work.game)
    for options, message in (
        ({"objective": "makespan"}, "not makespan"),
        ({"method": "enumeration"}, "'auto'"),
    ):
        with pytest.raises(NashloadError, match=message):
            optimum(work, **options)


@given(
    variant_games([TimeSlices(), Erratic()]) | congestion_games(),
    st.sampled_from(ALL_OBJECTIVES[-2:]) | objectives,
)
def test_the_plain_local_search_ends_where_no_move_helps(game, objective):
    assume(not Times.supports(game, checked_objective(objective)))
    found, truth = optimum(game, "local_search", None, objective=objective), brute.Variant(game)
    assert found.bound <= truth.optimum(objective) <= found.cost == truth.cost(found.assignment, objective)
    for task, choices in enumerate(truth.choices):
        for there in choices:
            assert (
                truth.cost([*found.assignment[:task], there, *found.assignment[task + 1 :]], objective)
                >= found.cost
            )


def test_a_short_search_is_no_dearer_than_the_greedy_equilibrium_where_resources_abound():
    game = nl.scenario("standard", n=200, m=200)
    assert nl.optimum(game, time_limit=0).cost <= game.social_cost(nl.solver.greedy_nash(game))
