"""The exact engine against the definitions, and the engine in floats against the exact one."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nashload import _jit
from nashload.game import Game
from nashload.game.online.dispatch import DISPATCHES, Dispatch
from nashload.game.online.workload import Workload
from nashload.simulation import replay
from nashload.solver.online.dispatching import choosing, float_loop, treap
from tests.brute_online import LOOKING, POLICIES, replayed, workloads

refreshes = st.sampled_from([None, None, Fraction(3, 10), Fraction(2, 3), 2, 10**12])


class Fussy(Dispatch):
    """It depends on the order of the tasks, and on the resource's number."""

    def price(self, time, remaining, resource):
        return time + sum(place * left for place, left in enumerate(remaining)) - resource % 2


def assert_engines_agree(work, *arguments, **keywords):
    exact, floats = (
        replay(work, *arguments, **keywords, seed=1, engine=engine) for engine in ("exact", "auto")
    )
    assert floats.assignment.tolist() == exact.assignment.tolist()
    assert floats.latencies == pytest.approx(exact.latency_floats, rel=1e-9)


@given(workloads(), refreshes)
def test_the_exact_engine_follows_the_definitions(work, refresh):
    for dispatch in [*LOOKING, "round_robin", Fussy()]:
        result = replay(work, dispatch, refresh=refresh, engine="exact")
        assert (result.assignment.tolist(), list(result.latencies)) == replayed(work, dispatch, refresh)
        assert {type(latency) for latency in result.latencies} == {Fraction}


@pytest.mark.slow
@given(workloads(30, 7), refreshes, st.sampled_from([None, None, 1, 2, 3]))
def test_floats_break_every_tie_as_fractions_do(tier, work, refresh, sample):
    for dispatch in DISPATCHES:
        assert_engines_agree(work, dispatch, sample=sample, refresh=refresh)


@pytest.mark.parametrize("policy", POLICIES)
def test_the_engines_agree_on_long_queues_in_short_slices(tier, monkeypatch, policy):
    for name in "_FEWEST_STEPS", "_MOST_STEPS", "_DRAWS_AT_ONCE":
        monkeypatch.setattr(float_loop, name, 7)
    r = random.Random(0)
    weights, estimates = ([r.randint(1, 9) / 10 for _ in range(80)] for _ in range(2))
    arrivals = [r.randint(0, 40) / 10 for _ in weights]
    for beliefs in None, estimates:
        work = Workload(Game(weights, [1, 1, 3], policy=policy), arrivals, beliefs)
        assert_engines_agree(work, "tolls", sample=2, refresh=0.7)
        assert_engines_agree(work, "selfish")


@pytest.mark.parametrize("policy", POLICIES)
def test_python_hands_over_to_the_compiled_loop_in_the_middle(monkeypatch, policy):
    answers = [True, False, False]
    monkeypatch.setattr(float_loop.run_events, "worth_compiling", lambda *_: answers.pop())
    for name, value in ("_FEWEST_STEPS", 20), ("_SURPRISING_SECONDS", -1):
        monkeypatch.setattr(float_loop, name, value)
    work = Workload(Game([3, 1, 2] * 20, [1, 1, 2], policy=policy), range(60), [1, 2] * 30)
    assert_engines_agree(work, sample=2)
    assert not answers


@given(workloads(), st.randoms(use_true_random=True))
def test_tasks_that_all_arrive_at_zero_play_the_static_game(work, chance):
    game = work.game
    assignment = [chance.choice(game.resources_for(task)) for task in range(game.n_tasks)]
    at_once = Workload(game, [0] * game.n_tasks)
    assert replay(at_once, assignment, engine="exact").latencies == game.latencies(assignment)
    assert_engines_agree(at_once, assignment)


@pytest.mark.parametrize("policy", POLICIES)
def test_a_long_replay_with_ones_own_dispatch_runs_in_floats(policy):
    class LeastWork(Dispatch):
        def price(self, time, remaining, resource):
            return time + sum(remaining)

    weights = np.random.default_rng(0).exponential(1, 600)
    work = Workload.poisson(Game(weights, [1, 1.7, 2.3], policy=policy), 0.9)
    own, built_in = replay(work, LeastWork()), replay(work, "least_work")
    assert (own.engine, own.exact, own.dispatch) == ("python", False, "LeastWork")
    assert own.latencies == pytest.approx(built_in.latencies)


def calls(monkeypatch, module, name, work, dispatch):
    """Count the calls of a routine for each task of a replay in Python."""
    made, routine = [], getattr(module, name)
    with monkeypatch.context() as patch:
        patch.setattr(_jit, "always_compile", False)
        patch.setattr(module, name, lambda *arguments: made.append(1) or routine(*arguments))
        replay(work, dispatch)
    return len(made) / work.game.n_tasks


@pytest.mark.parametrize("policy", POLICIES)
def test_idle_resources_are_not_scanned_even_in_lanes(monkeypatch, policy):
    lanes = range(2000), range(2000, 5000)
    game = Game([1, 50] * 100, np.arange(5000) % 3 + 1, allowed=lanes * 100, policy=policy)
    work = Workload(game, range(200))
    for dispatch in LOOKING:
        assert calls(monkeypatch, choosing, "leftmost_leaf", work, dispatch) <= 1
        assert calls(monkeypatch, choosing, "_offer", work, dispatch) <= 1


@pytest.mark.parametrize("policy", POLICIES)
def test_a_long_queue_costs_a_task_only_its_logarithm(monkeypatch, policy):
    n = 2000
    work = Workload(Game(range(1, n + 1), [1], policy=policy), range(n), range(n, 0, -1))
    assert calls(monkeypatch, treap, "_recount", work, "tolls") < 8 * math.log2(n)


@pytest.mark.slow
def test_a_replay_names_the_engine_that_ran_and_equality_ignores_it(monkeypatch):
    work, replays = Workload(Game([3, 1, 2], [1, 2], policy="first_come"), range(3)), []
    for compiled in False, True:
        monkeypatch.setattr(_jit, "always_compile", compiled)
        replays.append(replay(work))
    assert [one.engine for one in replays] == ["python", "compiled"]
    assert replays[0] == replays[1]
    assert replay(work, [1, 1, 0], engine="exact") != replays[0]
    assert replay(work, engine="exact") == replays[0]  # These latencies are whole, so floats hold them.
