import random
from statistics import mean

import pytest
from hypothesis import given, settings

import nashload as nl
from nashload.analysis import split_into_lanes
from nashload.analysis.advice import remedy_runs
from nashload.analysis.comparison import seeds_for
from nashload.game.exact.numbers import to_float
from tests.brute import Variant
from tests.games import Chase, games, standard, variant_games


def changed(game, remedy):
    if remedy.endswith("lanes"):
        return split_into_lanes(game, int(remedy[0]))
    return game if remedy == "none" else game.with_policy(remedy)


@settings(max_examples=30)
@given(games(max_tasks=5, min_tasks=3, min_resources=2) | variant_games(max_tasks=4))
def test_each_row_is_an_equilibrium_of_the_changed_game(game):
    least = Variant(game).optimum()
    for row in nl.remedies(game, runs=1).itertuples():
        brute = Variant(changed(game, row.remedy))
        costs = [(brute.cost(a), brute.cost(a, "makespan")) for a in brute.equilibria()]
        assert (row.cost, row.makespan) in [tuple(map(to_float, pair)) for pair in costs]
        assert not least or row.ratio in [to_float(cost / least) for cost, _ in costs]


def test_a_row_is_the_mean_of_its_runs():
    game = standard(30, 5)
    frame = nl.remedies(game, runs=3, seed=7)
    assert list(frame.columns) == ["remedy", "cost", "ratio", "makespan", "setup"]
    assert ", ".join(frame.remedy) == "none, 2 lanes, 3 lanes, 4 lanes, marginal_tolls, shortest_first"
    for name in "none", "marginal_tolls":
        costs = [nl.simulate(changed(game, name), seed=seed).cost for seed in seeds_for(3, 7)]
        row = frame.set_index("remedy").loc[name]
        assert (row.cost, row.ratio) == (float(mean(costs)), float(mean(costs) / 42923))
    assert frame.equals(nl.remedies(game, runs=3, seed=7))


@pytest.mark.parametrize(
    ("game", "rows", "note"),
    [
        (
            standard(9, 2),
            "none, 2 lanes, marginal_tolls, shortest_first",
            "3 lanes, 4 lanes: each lane needs a r",
        ),
        (nl.Game([1] * 9, [1] * 4), "none, marginal_tolls, shortest_first", "1 distinct weight"),
        (standard(6, 4).with_policy("shortest_first"), "none, marginal_tolls", "the policy shortest_first"),
        (nl.Game([1, 2], [1, 1], policy=Chase()), "marginal_tolls, shortest_first", "none: no run reached"),
    ],
)
def test_what_is_left_out_is_said(game, rows, note):
    frame = nl.remedies(game)
    assert ", ".join(frame.remedy) == rows
    assert note in " ".join(frame.attrs["notes"])


def test_tolls_in_a_huge_game_start_from_the_optimum_and_say_so(monkeypatch):
    monkeypatch.setattr(remedy_runs, "_MOST_TOLL_WORK", 0)
    frame = nl.remedies(standard(30, 5), runs=1)
    assert frame.set_index("remedy").ratio["marginal_tolls"] == 1
    assert "start from the optimum" in frame.attrs["notes"][0]


@pytest.mark.slow
def test_lanes_help_on_resources_that_all_differ():
    draw = random.Random(1)
    game = nl.Game([draw.lognormvariate(0, 2) for _ in range(600)], [draw.uniform(1, 30) for _ in range(12)])
    ratios = nl.remedies(game, runs=2, time_limit=1).ratio
    assert ratios[:4].is_monotonic_decreasing and ratios[3] < 1.2 < 2 < ratios[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tasks", "resources", "most"),
    [
        ("hpc2n.swf", "grid5000-lyon.csv", [2.35, 1.33, 1.16, 1.10, 1.03, 0.30]),
        ("sbi.test_durations", 8, [9.64, 1.92, 1.30, 1.14, 1.00, 0.30]),
    ],
)
def test_the_traces(data, tasks, resources, most):
    game = nl.read_game(data / tasks, data / resources if isinstance(resources, str) else resources)
    assert (nl.remedies(game).ratio.round(2) <= most).all()
