import dataclasses
import math
import pickle
import warnings

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import nashload as nl
from nashload.game.exact.numbers import to_float
from nashload.game.objectives import checked_objective
from nashload.simulation.running_costs import costs_along
from nashload.simulation.schedules import SCHEDULES
from tests import brute
from tests.games import ALL_OBJECTIVES, Chase, congestion_games, standard, variant_games

pytestmark = pytest.mark.filterwarnings("ignore:all weights are equal")

GAME = standard(30, 5)
engines = pytest.mark.parametrize("engine", ["compiled", "mesa"])


@pytest.mark.parametrize("schedule", ["round_robin", "uniform"])
@given(variant_games(max_tasks=8, max_resources=4) | congestion_games())
def test_the_history_is_that_of_the_replayed_moves(schedule, game):
    run = nl.simulate(game, schedule=schedule, seed=1)
    where, steps = run.phases[0].start.tolist(), list(run.replay())
    assert list(run.history.columns) == ["round", "moves", "social_cost", "makespan", "potential"]
    assert run.history["round"].tolist() == list(range(run.rounds + 1))
    for row in run.history.itertuples():
        moved = [step for step in steps if step.round == row.round]
        for step in moved:
            assert where[step.task] == step.source
            where[step.task] = step.target
        assert row.moves == len(moved)
        truth = (brute.Variant(game).cost(where, objective) for objective in ("sum", "makespan"))
        assert (row.social_cost, row.makespan) == tuple(map(to_float, truth))
        assert (
            row.potential == to_float(game.potential(where))
            if game.has_potential
            else math.isnan(row.potential)
        )


def test_a_drawn_seed_is_recorded_and_reruns():
    run = nl.simulate(GAME)
    assert run == nl.simulate(GAME, seed=run.seed) == pickle.loads(pickle.dumps(run))
    assert run.seed != nl.simulate(GAME).seed


def test_a_seed_keeps_its_meaning_between_releases():
    run = nl.simulate(GAME, schedule="random", seed=0)
    assert (run.phases[0].start[:8].tolist(), run.moves, run.cost) == ([2, 2, 2, 0, 0, 4, 3, 0], 18, 46460)


def test_a_run_is_frozen():
    run = nl.simulate(GAME, seed=0)
    with pytest.raises(dataclasses.FrozenInstanceError):
        run.cost = 0
    with pytest.raises(ValueError, match="read-only"):
        pickle.loads(pickle.dumps(run)).assignment[0] = 1
    assert not run.assignment.flags.writeable


@engines
@pytest.mark.parametrize("limit", [0, 1])
def test_a_run_at_its_limit_says_so(engine, limit):
    run = nl.simulate(GAME, "all_on_one", engine=engine, max_rounds=limit)
    assert (run.converged, run.reason, run.rounds) == (False, "limit", limit)
    assert "not converged" in repr(run)


@engines
def test_undamped_concurrent_rounds_cycle(engine):
    run = nl.simulate(nl.Game([1, 1], [1, 1]), "all_on_one", "concurrent:1", engine=engine)
    assert (run.reason, run.rounds, run.moves, run.converged) == ("cycle", 2, 4, False)


@pytest.mark.parametrize("schedule", SCHEDULES)
@pytest.mark.parametrize("rule", ["best", "random_better", "sample:1", "distributed"])
def test_a_game_with_no_equilibrium_ends_in_a_cycle(on_all_engines, schedule, rule):
    run = on_all_engines(nl.Game([1, 1], [1, 1], policy=Chase()), schedule=schedule, rule=rule, seed=0)
    assert (run.reason, run.converged) == ("cycle", False)
    assert run.rounds < 10


def test_longest_first_can_cycle_on_unrelated_resources(on_all_engines):
    game = nl.Game.unrelated(
        [[2, 26, 23], [14, 6, 7], [10, 16, 3], [18, 14, 7], [29, 22, 18]], policy="longest_first"
    )
    run = on_all_engines(game, [1, 2, 1, 0, 1], seed=0)
    where, seen = run.phases[0].start.tolist(), []
    for number in range(1, run.rounds + 1):
        seen.append(list(where))
        for step in run.replay():
            where[step.task] = step.target if step.round == number else where[step.task]
    assert run.reason == "cycle"
    assert where in seen


def test_hyphens_and_underscores_are_alike():
    hyphens = nl.simulate(GAME, "all-on-one", "heaviest-first", "moving-cost:2", seed=0)
    assert hyphens == nl.simulate(GAME, "all_on_one", "heaviest_first", "moving_cost:2", seed=0)


def test_a_long_run_shows_its_progress(monkeypatch, capsys):
    monkeypatch.setattr("nashload.simulation.ongoing_run._SILENT_SECONDS", 0)
    monkeypatch.setattr("nashload._progress._QUIET_SECONDS", 0)
    monkeypatch.setattr("nashload._progress.watched", lambda: True)
    nl.simulate(GAME, engine="mesa", seed=0)
    assert "rounds" in capsys.readouterr().err


def test_starts():
    game = nl.Game([25, 25, 1, 1, 1], [1, 1])
    assert nl.simulate(game, "all_on_one").phases[0].start.tolist() == [0] * 5
    assert nl.simulate(game, "optimum").history.social_cost.iloc[[0, -1]].tolist() == [109, 133]
    greedy = nl.simulate(game, "greedy")
    assert (greedy.moves, greedy.rounds, greedy.converged, greedy.start) == (0, 0, True, "greedy")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"schedule": "round_robbin"}, "Did you mean 'round_robin'"),
        ({"schedule": "concurrent:2"}, "at most 1"),
        ({"schedule": "random:2"}, "takes no parameter"),
        ({"rule": "bets"}, "Did you mean 'best'"),
        ({"rule": "best:1"}, "takes no parameter"),
        ({"rule": "sample:0"}, "at least 1"),
        ({"rule": "sample:1.5"}, "whole number"),
        ({"rule": "threshold:-1"}, "zero or more"),
        ({"rule": "logit:0"}, "must be positive"),
        ({"rule": ["best"] * 2}, "one for each of the 30"),
        ({"rule": ["best", "sample"] * 15, "engine": "compiled"}, "one built-in rule"),
        ({"rule": 3}, "a rule is a name"),
        ({"start": "ranodm"}, "Did you mean 'random'"),
        ({"start": [0]}, "1 entries"),
        ({"seed": -1}, "seed must be at least 0"),
        ({"engine": "fast"}, "unknown engine"),
    ],
)
def test_bad_options_name_the_cause(options, message):
    with pytest.raises(nl.NashloadError, match=message):
        nl.simulate(GAME, **options)


@settings(max_examples=40)
@given(variant_games(min_resources=2) | congestion_games(), st.sampled_from([*ALL_OBJECTIVES, None]))
def test_the_costs_along_a_run_are_those_of_its_assignments(game, objective):
    assume(objective or game.has_potential)
    run, truth = nl.simulate(game, "all_on_one", "uniform", seed=0, max_rounds=4), brute.Variant(game)
    states = [run.phases[0].start.tolist()]
    for step in run.replay():
        states.append([step.target if task == step.task else r for task, r in enumerate(states[-1])])
    expected = [truth.cost(state, objective) if objective else game.potential(state) for state in states]
    counts, quantity = np.arange(2 * len(states)) // 2, objective and checked_objective(objective)
    assert list(costs_along(run.phases[0], counts, quantity)) == [expected[count] for count in counts]


def test_uniform_turns_are_drawn_with_replacement_and_end_only_at_an_equilibrium(on_all_engines):
    game = nl.Game([1, 1], [3, 2, 1], allowed=[None, [0]])
    runs = [on_all_engines(game, "all_on_one", "uniform", "first_better", seed) for seed in range(200)]
    assert all(run.converged and run.moves == 2 for run in runs)
    first_rounds = np.bincount([run.phases[0].moves_by_round[0] for run in runs]) / len(runs)
    assert first_rounds == pytest.approx([1 / 4, 1 / 2, 1 / 4], abs=0.1)


@pytest.mark.parametrize("schedule", ["round_robin", "random"])
def test_a_given_schedule_holds_for_a_mixed_list_of_rules(schedule):
    rules = ["hedge"] + ["best"] * 29
    run = nl.simulate(GAME, schedule=schedule, rule=rules, seed=0, max_rounds=3)
    assert run.schedule == schedule
    where = run.phases[0].start.tolist()
    for step in run.replay():
        before, where[step.task] = GAME.latencies(where)[step.task], step.target
        assert step.task == 0 or GAME.latencies(where)[step.task] < before
    assert nl.simulate(GAME, rule=rules, max_rounds=1).schedule == "concurrent:1"


@pytest.mark.parametrize("schedule", ["heaviest_first", "lightest_first"])
def test_a_schedule_by_weight_warns_where_all_weights_are_equal(schedule):
    with pytest.warns(UserWarning, match="is round_robin: it goes by the weights"):
        nl.simulate(nl.Game.unrelated([[1, 2], [5, 3]]), schedule=schedule)
    with warnings.catch_warnings(action="error"):
        nl.simulate(GAME, schedule=schedule)


def test_a_run_names_what_played_it(monkeypatch):
    monkeypatch.setattr("nashload._jit.always_compile", False)
    played = [nl.simulate(GAME, engine=engine).engine for engine in ("auto", "python", "compiled", "mesa")]
    assert played == ["python", "python", "compiled", "mesa"]
    assert nl.simulate(GAME.with_policy(Chase()), engine="compiled", max_rounds=1).engine == "python"
