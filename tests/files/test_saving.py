import json
from dataclasses import replace
from fractions import Fraction as F
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given

from nashload import (
    MM1,
    Game,
    NashloadError,
    Objective,
    Polynomial,
    Solution,
    Workload,
    load,
    optimum,
    read_game,
    replay,
    save,
    simulate,
)
from nashload.files.saved.envelope import VERSION
from nashload.game.lane_plan import LanePlan
from nashload.simulation import Arrive, ChangeSpeed, Fail, Join, Leave
from tests.games import BUILT_IN_POLICIES, Erratic, TimeSlices, games, placed_variant_games

SAMPLES = Path(__file__).parent / "samples"
GAME = Game(
    ["0.1", "1/3", 2**70],
    speeds=["4.7233", 2],
    task_names=["=1+1", "Café", "c"],
    resource_names=["x", "y"],
    notes=["a sample"],
)


def labels(game):
    return game.task_names, game.resource_names, game.notes


def version(path):
    return json.loads(path.read_text())["version"]


def solution_of(game, bound=F(1, 10**5000)):
    assignment = np.arange(game.n_tasks) % game.n_resources
    cost = game.social_cost(assignment, "makespan")
    return Solution(
        game=game,
        assignment=assignment,
        cost=cost,
        bound=min(bound, cost),
        method="m",
        objective="makespan",
        seconds=0.25,
    )


@pytest.fixture
def again(tmp_path):
    def saved_and_loaded(obj, name="a.json"):
        save(obj, tmp_path / name)
        return load(tmp_path / name)

    return saved_and_loaded


@given(game=games())
def test_games_and_solutions_load_back_exactly(again, game):
    assert again(game).weights == game.weights
    assert again(solution_of(game)) == solution_of(game)


@pytest.mark.parametrize("name", ["a.json", "a.json.gz"])
def test_names_notes_and_timings_are_kept(again, name):
    loaded = again(solution_of(GAME), name)
    assert (labels(loaded.game), loaded.seconds) == (labels(GAME), 0.25)


def test_numbers_of_any_length(again, tmp_path):
    game = Game([10**9000 + 1, F(1, 2**9000)], [F(3**9000, 7**9000), 1])
    assert again(game) == game == read_game(tmp_path / "a.json")


def test_many_long_decimals(again):
    game = Game(np.random.default_rng(0).lognormal(0, 4, 12_000), [1])
    assert again(game) == game


@pytest.mark.parametrize(
    "shocks",
    [
        [],
        [
            Arrive(1, ["1/7", 10**5000]),
            Join(2, speed=3),
            Fail(3, 0),
            Leave(4, [1]),
            ChangeSpeed(9, 1, delay=0.1),
        ],
    ],
    ids=["calm", "shocks"],
)
def test_runs_load_back_with_every_move(again, tmp_path, shocks):
    run = simulate(
        Game([1, 2, 3, "0.5", 9], [1, 2]), start=[0] * 5, seed=2**62 + 1, engine="mesa", shocks=shocks
    )
    loaded = again(run)
    assert run.moves and loaded == run and list(loaded.replay()) == list(run.replay())
    assert read_game(tmp_path / "a.json") == run.game


def test_the_stored_samples_of_version_1():
    game, solution, run = (load(SAMPLES / f"{kind}-1.json") for kind in ("game", "solution", "run"))
    assert (game, labels(game)) == (GAME, labels(GAME))
    assert solution == solution_of(GAME, bound=F(22, 5))
    assert (run.seed, run.converged, run.shocks) == (7, True, (Arrive(1, ["1/2"]), Fail(2, 0)))
    assert run.game == Game([3, 2, 2, 1, "1/2"], [1, 2]) and run.game.is_nash(run.assignment)
    assert [phase.game.n_tasks for phase in run.phases] == [4, 5, 5]


@pytest.mark.parametrize(
    ("kind", "keys", "value", "cause"),
    [
        ("game", ["version"], VERSION + 1, "upgrade nashload"),
        ("game", ["version"], None, "damaged: its version"),
        ("game", ["format"], "other", "not a saved game"),
        ("game", ["kind"], "run", "damaged: 'run' is missing"),
        ("game", ["game", "weights", 0], "1e999999999", "damaged: 'weights' cannot hold"),
        ("game", ["game", "weights", 0], "0", "damaged: 'weights' must be a list of positive"),
        ("game", ["game", "task_names"], ["a"], "damaged: task_names has 1 name"),
        ("solution", ["solution", "assignment", 0], 1, "damaged: the stored cost"),
        ("solution", ["solution", "assignment", 0], 2, "damaged: task 0 is on resource 2"),
        ("solution", ["solution", "bound"], "9" * 30, "damaged: the bound"),
        ("run", ["game", "weights", 0], "4", "damaged: the stored cost"),
        ("run", ["run", "phases"], [], "damaged: the run has no phase"),
        ("run", ["run", "phases", 0, "movers"], [99], "damaged: 'movers'"),
        ("run", ["run", "assignment"], [1] * 5, "damaged: the stored moves"),
    ],
)
def test_a_newer_or_damaged_file(tmp_path, kind, keys, value, cause):
    document = inner = json.loads((SAMPLES / f"{kind}-1.json").read_text())
    for key in keys[:-1]:
        inner = inner[key]
    inner[keys[-1]] = value
    (tmp_path / "a.json").write_text(json.dumps(document))
    with pytest.raises(NashloadError, match=rf"a\.json.*{cause}"):
        load(tmp_path / "a.json")


def test_a_file_that_was_cut_short(tmp_path):
    text = (SAMPLES / "run-1.json").read_text().rstrip()
    for length in range(0, len(text), 7):
        (tmp_path / "a.json").write_text(text[:length])
        with pytest.raises(NashloadError, match=r"a\.json"):
            load(tmp_path / "a.json")


def test_other_objects_are_refused(tmp_path):
    with pytest.raises(NashloadError, match="not a list"):
        save([1], tmp_path / "a.json")
    assert not list(tmp_path.iterdir())


def test_the_stored_samples_of_version_2():
    game, solution = load(SAMPLES / "game-2.json"), load(SAMPLES / "solution-2.json")
    assert game == Game.unrelated([[4, "1/3", None], ["0.5", 2, 9]], [1, 2], "shortest_first")
    assert (game.task_names, game.weight_unit) == (("a", "b"), "seconds")
    assert solution.game == Game([3, 2, 1], [1, 2], allowed=[[0], None, [1]], policy="marginal_tolls")
    assert (solution.cost, solution.bound, solution.timed_out) == (12, 9, True)


@given(placed=placed_variant_games(policies=BUILT_IN_POLICIES))
def test_variants_load_back_and_get_the_earliest_version_that_knows_them(again, tmp_path, placed):
    game, assignment = placed
    cost = game.social_cost(assignment)
    solution = Solution(game=game, assignment=np.array(assignment), cost=cost, bound=cost, method="m")
    assert again(solution) == solution
    assert read_game(tmp_path / "a.json") == game
    is_new = game.policy in ("first_come", "time_slices", "shortest_remaining")
    assert version(tmp_path / "a.json") == (1 if game.is_base_game else 3 if is_new else 2)


def test_a_policy_of_ones_own_is_stored_by_name_and_given_again(tmp_path):
    game, path = Game([1, 2], [1, 3], policy=TimeSlices()), tmp_path / "a.json"
    save(game, path)
    assert load(path, policy=TimeSlices()) == game
    assert read_game(path, policy="sharing") == Game([1, 2], [1, 3])
    for reader in (load, read_game):
        with pytest.raises(NashloadError, match=r"'TimeSlices', which is not built in.*policy="):
            reader(path)
    with pytest.raises(NashloadError, match="'TimeSlices', not 'Erratic'"):
        load(path, policy=Erratic())
    with pytest.raises(NashloadError, match="'sharing', not 'Erratic'"):
        load(SAMPLES / "game-1.json", policy=Erratic())


def test_a_number_past_the_limit_is_neither_saved_nor_loaded(tmp_path):
    with pytest.raises(NashloadError, match="limit of 50,000 digits"):
        save(Game([10**50_000], [1]), tmp_path / "a.json")
    for old in ('"0.1"', '"22/5"'):
        text = (SAMPLES / "solution-1.json").read_text().replace(old, f'"1/{"7" * 3_000_000}"')
        (tmp_path / "a.json").write_text(text)
        with pytest.raises(NashloadError, match=r"a\.json: a number in .* is past the limit"):
            load(tmp_path / "a.json")


WORK = Workload(Game([8, 6, "1/3"], [1, 2], policy="time_slices"), [2, 0, "0.5"], estimates=[9, 9, 1])
CONGESTED = Game.congestion(
    [3, 2, 2], [Polynomial(2, "1/3"), MM1(4)], [[0], None, None], policy="marginal_tolls"
)


def of_version_3():
    """Each is something that a reader of version 2 would misread or fail on."""
    plain = Game([3, 2, 2, 1], [1, 1, 2])
    return {
        "workload": WORK,
        "replay": replay(WORK, engine="exact", sample=1, refresh="1/2", seed=3),
        "lane_plan": LanePlan(["2.5"], [[1], [0, 2]], "seconds", ["a", "b", "c"], by_estimates=True),
        "game": CONGESTED,
        "solution": replace(solution_of(plain, F(1)), goal="best_nash", concept="strong"),
        "run": simulate(plain, start=[0] * 4, seed=1, schedule="uniform", neighbours=[[1], [0, 2], [1]]),
    }


def test_the_stored_samples_of_version_3(again, tmp_path):
    for kind, obj in of_version_3().items():
        assert load(SAMPLES / f"{kind}-3.json") == obj == again(obj)
        assert version(tmp_path / "a.json") == 3


@pytest.mark.parametrize(
    "make",
    [
        lambda: WORK.at_utilization("0.7"),
        lambda: Workload(Game.unrelated([[1, None], [2, 3]]), [0, 0]),
        lambda: replay(WORK, "random"),
        lambda: optimum(WORK),
        lambda: optimum(Game([3, 2, 1], [1, 2]), objective="power:2"),
        lambda: optimum(Game.congestion([3, 3, 3], [MM1(4), MM1(5)])),
        lambda: simulate(Game([3, 2, 1], [1, 2]), seed=0, schedule="uniform"),
    ],
)
def test_more_of_version_3(again, tmp_path, make):
    obj = make()
    assert again(obj) == obj and version(tmp_path / "a.json") == 3


def test_a_plan_of_lanes_is_no_game():
    with pytest.raises(NashloadError, match="--lanes"):
        read_game(SAMPLES / "lane_plan-3.json")


def test_functions_and_objectives_of_ones_own_are_given_again(tmp_path):
    class Spread(Objective):
        def cost(self, game, assignment):
            return min(game.loads(assignment)) - max(game.loads(assignment))

    functions, path = [lambda weight: weight, MM1(9), lambda weight: 2 * weight], tmp_path / "a.json"
    game = Game.congestion([3, 2, 1], functions)
    run = simulate(game, seed=0, shocks=[Fail(1, 0)])
    save(run, path)
    assert load(path, functions=functions) == run
    for wrong in (None, functions[:1], [abs] * 3):
        with pytest.raises(
            NashloadError, match=r"'<lambda>' on resource 2, which is not built in.*functions="
        ):
            load(path, functions=wrong)
    save(best := optimum(game, objective=Spread()), path)
    assert best.cost < 0 and load(path, functions=functions, objective=Spread()) == best
    with pytest.raises(NashloadError, match=r"'Spread', which is not built in.*objective="):
        load(path, functions=functions)


@pytest.mark.parametrize("kind", ["workload", "replay", "lane_plan", "game", "run"])
def test_any_member_of_version_3_may_be_damaged(tmp_path, kind):
    text = (SAMPLES / f"{kind}-3.json").read_text()
    for key in json.loads(text)[kind]:
        for value in (-1, "x", [None], {"a": 1}):
            document = json.loads(text)
            document[kind][key] = value
            (tmp_path / "a.json").write_text(json.dumps(document))
            try:
                assert type(load(tmp_path / "a.json")) is type(load(SAMPLES / f"{kind}-3.json"))
            except NashloadError as error:
                assert "a.json is damaged" in str(error)
