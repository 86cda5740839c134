"""Congestion games in the dynamics. `test_engines` holds their moves to the definitions."""

import math

import numpy as np
import pytest
from hypothesis import given

import nashload as nl
from nashload import MM1, Polynomial
from nashload.simulation import Arrive, ChangeSpeed, Fail, Join, Leave, LoadBalancingModel
from tests import brute
from tests.games import congestion_games

QUEUES = nl.Game.congestion([3, 2, 2, 1, 1, 1], [MM1(9), MM1(5), MM1(3)])


@pytest.mark.parametrize("schedule", ["round_robin", "heaviest_first", "random"])
@pytest.mark.parametrize("policy", ["sharing", "marginal_tolls"])
def test_many_weights_end_in_an_equilibrium(policy, schedule):
    weights = np.random.default_rng(0).integers(1, 50, 30)
    game = nl.Game.congestion(weights, [Polynomial(0, 0, 1), MM1(200), lambda w: w // 7 * 900], policy=policy)
    run = nl.simulate(game, "all_on_one", schedule, seed=0)
    assert run.converged
    assert brute.Variant(game).is_nash(run.assignment.tolist())


def test_a_task_leaves_an_infinite_cost_only_for_a_finite_one():
    model = LoadBalancingModel(QUEUES, "all_on_one")
    assert (model.tasks[0].latency, model.tasks[0].latency_on(2)) == (math.inf, math.inf)
    assert model.tasks[0].better_responses() == [1]
    model.run_model()
    assert model.record().history.social_cost[0] == math.inf > model.record().cost
    stuck = nl.simulate(nl.Game.congestion([2, 2], [MM1(1), MM1(2)]), "all_on_one")
    assert (stuck.moves, stuck.converged, stuck.cost) == (0, True, math.inf)


@pytest.mark.parametrize(("schedule", "rule"), [("concurrent", "best"), (None, "distributed")])
@pytest.mark.parametrize("functions", [[Polynomial(0, 0, 0, 1)] * 3, [MM1(80), MM1(60), Polynomial(5)]])
def test_crowds_that_move_at_once_settle(functions, schedule, rule):
    assert nl.simulate(nl.Game.congestion([1] * 120, functions), "all_on_one", schedule, rule, 0).converged


@pytest.mark.parametrize("rule", ["hedge", "regret_matching"])
def test_learners_still_tell_finite_costs_apart_beside_an_infinite_one(rule):
    game = nl.Game.congestion([1], [MM1(1), Polynomial(9), Polynomial(1)])
    history = nl.simulate(game, [0], rule=rule, seed=0, max_rounds=300).history
    assert history.social_cost[200:].mean() < 1.5
    assert np.isfinite(history.max_regret).all()


def test_tasks_come_and_go_and_resources_fail(on_all_engines):
    run = on_all_engines(QUEUES, seed=0, shocks=[Leave(2, [0]), Fail(4, 1), Arrive(6, [1])])
    assert run.game == nl.Game.congestion([2, 2, 1, 1, 1, 1], [MM1(9), MM1(3)])
    assert (run.converged, run.engine) == (True, "python")


@pytest.mark.parametrize("shock", [Join(1, speed=1), ChangeSpeed(1, 0, delay=2)])
def test_a_shock_with_a_speed_is_refused(shock):
    with pytest.raises(nl.NashloadError, match=f"'{shock.kind}' shock.*latency functions"):
        nl.simulate(QUEUES, shocks=[shock])


@given(congestion_games(policies=["sharing"]))
def test_nashify_raises_no_makespan(game):
    truth = brute.Variant(game)
    start = [choices[-1] for choices in truth.choices]
    end = nl.solver.nashify(game, start).tolist()
    assert truth.is_nash(end)
    assert truth.cost(end, "makespan") <= truth.cost(start, "makespan")
