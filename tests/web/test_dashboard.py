"""What the dashboard plays, and its inputs, which need neither the extra nor a browser."""

import io
import json
import zipfile
from dataclasses import replace

import pytest

import nashload as nl
from nashload.analysis.advice.remedy import REMEDIES
from nashload.game.exact.numbers import short_text
from nashload.game.objectives import SUM
from nashload.scenarios.named import SCENARIOS
from nashload.web.dashboard.address import choices_of, query_of
from nashload.web.dashboard.choices import TYPED, UPLOAD, GameChoice, RunChoice, Upload, default_parameters
from nashload.web.dashboard.playback import playback
from nashload.web.dashboard.runs import results_zip, runs_of
from nashload.web.dashboard.words import download_note
from tests.analysis.plots.helpers import states
from tests.brute import Variant
from tests.games import ALL_POLICIES, UNRELATED_TIMES, Chase, standard

TASKS = Upload("jobs.csv", b"name,weight\na,3\nb,1\n")
SHAPES = {
    "related": standard(6, 3),
    "restricted": nl.Game([5, 4, 3, 2, 1], [1, 2, 1], allowed=[[0], [1, 2], None, [0, 2], None]),
    "unrelated": nl.Game.unrelated(UNRELATED_TIMES),
}


def played(game, remedy="none", objective="sum", **choices):
    runs = runs_of(game, RunChoice(remedy=remedy, **choices))
    data = playback(runs, [nl.optimum(game, objective=objective)])
    return runs, json.loads(json.dumps(data, allow_nan=False))


@pytest.mark.parametrize("objective", ["sum", "makespan", "weighted", "power:2"])
@pytest.mark.parametrize("policy", ALL_POLICIES, ids=str)
@pytest.mark.parametrize("shape", SHAPES)
def test_the_frames_are_the_run_of_the_library_move_by_move(shape, policy, objective):
    game = SHAPES[shape].with_policy(policy)
    runs, data = played(game, objective=objective, seed="3")
    brute, frames = Variant(game), data["frames"]
    assert runs.selfish == nl.simulate(game, seed=3)
    assert [frame["cost"] for frame in frames] == [
        short_text(brute.cost(s, objective)) for s in states(runs.selfish)
    ]
    assert [[int(data["resources"][bar]) for bar in frame["bar"]] for frame in frames] == states(runs.selfish)
    assert (frames[-1]["state"] == "equilibrium") == brute.is_nash(runs.selfish.assignment.tolist())


@pytest.mark.parametrize("remedy", REMEDIES[1:])
def test_selfishness_costs_much_in_the_opening_game_and_each_remedy_helps(remedy):
    runs, data = played(GameChoice().game(), remedy)
    selfish, remedied = data["frames"][data["switchedAt"]], data["frames"][-1]
    assert (selfish["state"], remedied["state"]) == ("equilibrium", "equilibrium")
    assert float(selfish["ratio"]) > 1.5 and runs.remedied.cost < 0.8 * runs.selfish.cost
    assert remedied["change"] == f"−{float(1 - runs.remedied.cost / runs.selfish.cost):.1%}"


def test_a_concurrent_round_is_one_frame():
    runs, data = played(standard(14, 4), start="all_on_one", schedule="concurrent")
    assert [frame["moves"] for frame in data["frames"]] == sorted(set(runs.selfish.history.moves.cumsum()))


def test_a_run_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr("nashload.web.dashboard.runs._COMPARISONS", 0)
    monkeypatch.setattr("nashload.web.dashboard.runs._FEWEST_ROUNDS", 1)
    last = played(standard(14, 4), start="all_on_one")[1]["frames"][-1]
    assert (last["round"], last["state"]) == (1, "not converged")


def test_a_cycle_is_said():
    assert played(nl.Game([1, 1], [1, 1], policy=Chase()))[1]["frames"][-1]["state"] == "in a cycle"


def test_a_ratio_to_an_unproven_optimum_is_rounded_outwards():
    game = nl.Game([25, 25, 1, 1, 1], [1, 1])
    data = playback(runs_of(game, RunChoice()), [replace(nl.optimum(game), bound=99)])
    assert data["frames"][-1]["ratio"] == "1.2201 to 1.3435"  # 133/109 = 1.22018 and 133/99 = 1.34343


def test_a_long_run_is_thinned_to_a_small_message():
    runs, data = played(nl.scenario("random", n=3000, m=100))
    assert len(data["frames"]) <= 400 < data["frames"][-1]["moves"] == runs.selfish.moves
    assert len(json.dumps(data)) < 1_500_000


@pytest.mark.slow
@pytest.mark.parametrize("remedy", ["none", "2 lanes"])
def test_the_download_holds_the_whole_run(tmp_path, remedy):
    runs = runs_of(standard(14, 4), RunChoice(rule="threshold", remedy=remedy))
    run = runs.remedied or runs.selfish
    zipfile.ZipFile(io.BytesIO(results_zip(run, SUM, download_note(runs)))).extractall(tmp_path)
    assert nl.load(tmp_path / "run.json") == run
    assert (tmp_path / "README.txt").exists() == (remedy != "none")


@pytest.mark.parametrize("name", SCENARIOS)
def test_the_fields_start_at_each_scenario_s_defaults(name):
    assert GameChoice(name, default_parameters(name)).game() == nl.scenario(name)


def test_uploads_keep_only_their_base_name():
    tasks, resources = TASKS._replace(name="../up\\jobs.csv"), Upload("jobs.csv", b"speed\n1\n2\n")
    game = GameChoice(UPLOAD, {}, tasks=tasks, resources=resources).game()
    assert game == nl.Game([3, 1], speeds=[1, 2]) and game.notes[0].startswith("jobs.csv")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"tasks": Upload("bad.csv", b"weight\n1\n-2\n")}, "bad.csv.*-2"),
        ({"tasks": Upload("big.csv", None)}, "limit of 20 MB"),
        ({"tasks": Upload("..", b"1")}, "rename it"),
        ({"n_resources": "resources.csv"}, "must be a number"),
        ({"n_resources": "2.5"}, "whole number"),
        ({"n_resources": "1e6"}, "up to 200,000 tasks on 1,000 resources"),
        ({"scenario": "random", "parameters": {"n": "1e8"}}, "up to 200,000 tasks"),
        ({"scenario": "experiment.toml"}, "unknown scenario"),
    ],
)
def test_bad_choices_get_a_message(change, message):
    with pytest.raises(nl.NashloadError, match=message):
        replace(GameChoice(UPLOAD, {}, tasks=TASKS), **change).game()


def test_an_uploaded_game_keeps_its_own_resources_and_mere_tasks_get_four_with_a_note():
    whole = Upload("game.json", b'{"weights":[3,2,1],"delays":[1,2]}')
    assert GameChoice(UPLOAD, {}, tasks=whole).game() == nl.Game([3, 2, 1], [1, 2])
    game = GameChoice(UPLOAD, {}, tasks=TASKS).game()
    assert game == nl.Game([3, 1], [1] * 4) and "4 identical resources" in game.notes[0]
    with pytest.raises(nl.NashloadError, match="-2"):
        GameChoice(UPLOAD, {}, tasks=whole._replace(data=b'{"weights":[3],"delays":[-2]}')).game()


def test_typed_weights_and_delays_are_exact():
    assert GameChoice(TYPED, {"weights": "3, 1/3 0.1", "delays": "1;2"}).game() == nl.Game(
        [3, "1/3", 0.1], [1, 2]
    )


def test_the_last_frame_has_the_rounds_of_the_run_also_for_learners():
    runs, data = played(standard(6, 3), rule="hedge")
    assert data["frames"][-1]["round"] == runs.selfish.rounds


def test_the_verdict_says_the_cost_and_why_the_optimum_looks_taller():
    data = played(nl.Game([25, 25, 1, 1, 1], [1, 1]), "2 lanes")[1]
    assert data["verdict"] == (
        "The selfish tasks settled at a cost of 133, 22.0% more than the optimum. "
        "With the remedy, the cost of this run falls by 18.0%."
    )
    assert "taller bars" in data["readingAid"] and "policy assumed is sharing" in data["readingAid"]
    assert sorted(data["lanes"]["ofBar"]) == [0, 1] and "3 tasks" in data["lanes"]["lines"][0]


@pytest.mark.parametrize("remedy", ["none", "marginal_tolls"])
@pytest.mark.parametrize("name", ["pigou", "mm1-servers"])
def test_latency_functions_play_also_through_infinite_costs(name, remedy):
    runs, data = played(nl.scenario(name), remedy)
    assert data["frames"][-1]["cost"] == short_text((runs.remedied or runs.selfish).cost)
    assert all(0 <= y <= 100 for y in data["chart"]["y"])


@pytest.mark.parametrize(
    "game",
    [
        GameChoice(),
        GameChoice(parameters=GameChoice().parameters | {"n": "9"}, objective="power", power="3"),
        GameChoice(TYPED, {"weights": "1/3, 2 & 5", "delays": ""}, policy="time_slices"),
        GameChoice("pigou", default_parameters("pigou")),
    ],
)
def test_the_address_restores_the_settings(game):
    run = RunChoice(rule="sample", rule_parameter="3", remedy="2 lanes")
    assert choices_of(query_of(game, run, GameChoice()), GameChoice()) == (game, run, [])
    assert query_of(GameChoice(), RunChoice(), GameChoice()) == ""


def test_settings_of_an_address_that_the_page_does_not_offer_are_named():
    game, run, ignored = choices_of("scenario=secret.toml&rule=nope&tasks=x&seed=4", GameChoice())
    assert (game, run, ignored) == (GameChoice(), RunChoice(seed="4"), ["scenario", "rule", "tasks"])
