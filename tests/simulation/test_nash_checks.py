"""The envelope, which the dispatcher takes for a variant only when it has many classes of resources."""

import numpy as np
import pytest
from hypothesis import given, settings

import nashload as nl
from nashload.game import bulk_check, envelope_check, nash
from tests import brute
from tests.games import BUILT_IN_POLICIES, variant_games


@settings(max_examples=100)
@given(variant_games(BUILT_IN_POLICIES, ["related", "restricted"], max_tasks=4, min_tasks=2, min_resources=2))
def test_the_envelope_finds_a_task_that_can_improve(game):
    truth = brute.Variant(game)
    for where in truth.assignments():
        task = envelope_check.unstable_task(game, game.service, np.array(where))
        if task is None:
            assert truth.is_nash(where)
        else:
            offers = [truth.private_cost(task, resource, where) for resource in truth.choices[task]]
            assert min(offers) < truth.private_cost(task, where[task], where)


@pytest.mark.parametrize("policy", BUILT_IN_POLICIES)
def test_the_checks_agree_one_move_from_an_equilibrium(policy):
    rng = np.random.default_rng(0)
    game = nl.Game(rng.integers(1, 40, 50), rng.integers(1, 9, 12), policy=policy)
    where, verdicts = nl.solver.greedy_nash(game), set()
    for task in range(game.n_tasks):
        moved = where.copy()
        moved[task] = rng.choice([where[task], rng.integers(12)])
        verdicts.add(stable := nash.plain_unstable_task(game, moved) is None)
        for check in (envelope_check, bulk_check):
            assert (check.unstable_task(game, game.service, moved) is None) == stable
    assert verdicts == {False, True}


@pytest.mark.parametrize("policy", BUILT_IN_POLICIES)
def test_many_distinct_speeds_take_no_pass_each(monkeypatch, policy):
    monkeypatch.delattr(bulk_check, "unstable_task")
    assert nl.Game([1] * 2000, range(2000, 4000), policy=policy).is_nash(range(2000))
