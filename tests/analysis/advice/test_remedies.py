import math
import random
from fractions import Fraction
from statistics import mean

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nashload as nl
from nashload.analysis import split_into_lanes
from nashload.analysis.advice import remedy_runs
from nashload.analysis.advice.findings import remedy_sentences
from nashload.analysis.advice.remedy_runs import Outcome
from nashload.analysis.advice.trial import Remedy, RemedyTrial
from nashload.analysis.comparison import seeds_for
from nashload.game.exact.numbers import to_float
from tests.brute import Variant
from tests.games import ALL_OBJECTIVES, ALL_POLICIES, Chase, congestion_games, games, standard, variant_games


def changed(game, remedy):
    if remedy.endswith("lanes"):
        return split_into_lanes(game, int(remedy[0]))
    return game if remedy == "none" else game.with_policy(remedy)


@settings(max_examples=40)
@given(
    st.builds(
        nl.Game.with_policy, games(max_tasks=5, min_tasks=3, min_resources=2), st.sampled_from(ALL_POLICIES)
    )
    | variant_games(max_tasks=4)
    | congestion_games(max_tasks=4),
    st.sampled_from(ALL_OBJECTIVES),
)
def test_each_row_is_an_equilibrium_of_the_changed_game(game, objective):
    least = Variant(game).optimum(objective)
    for row in nl.remedies(game, runs=1, objective=objective).itertuples():
        brute = Variant(changed(game, row.remedy))
        costs = [(brute.cost(a, objective), brute.cost(a, "makespan")) for a in brute.equilibria()]
        assert (row.cost, row.makespan) in [tuple(map(to_float, pair)) for pair in costs]
        assert not 0 < least < math.inf or row.ratio in [to_float(cost / least) for cost, _ in costs]


@pytest.mark.parametrize("policy", ["first_come", "longest_first", "shortest_remaining"])
def test_one_pass_in_the_order_of_service_ends_where_the_dynamics_do(policy):
    game = nl.Game(random.Random(0).sample(range(1, 10**6), 60), [3, 5, 7], policy=policy)
    costs = nl.remedies(game, runs=1, time_limit=0).set_index("remedy").cost
    assert costs["none"] == nl.simulate(game, seed=0).cost


def test_going_by_estimates_is_shown_beside_the_true_sizes():
    game, backwards = nl.Game([1, 2, 30], [1]), [30, 2, 1]
    frame = nl.remedies(game, estimates=backwards).set_index("remedy")
    assert frame.cost["shortest_first"] == 30 + 32 + 33
    assert frame.ratio_by_true_sizes["shortest_first"] == (1 + 3 + 33) / 99
    assert frame.ratio_by_estimates.tolist() == frame.ratio.tolist() == [1, 1, 95 / 99]


def test_no_remedy_of_the_same_policy_beats_the_optimum_beside_it():
    game = nl.scenario("random", n=60, m=12, weights="pareto", delays="lognormal", seed=3)
    for objective in "sum", "weighted", "power:2":
        frame = nl.remedies(game, runs=1, time_limit=0, objective=objective)
        assert frame.ratio[frame.remedy != "shortest_first"].min() >= 1


def test_a_saving_within_the_noise_is_not_recommended():
    def trial(before, after):
        none, lanes = (Outcome(list(map(Fraction, costs)), Fraction(1), None) for costs in (before, after))
        tried = [
            Remedy("none", "", [], none),
            Remedy("2 lanes", "2 lanes", [], lanes),
        ]
        best = nl.optimum(nl.Game([50], [1]))
        return RemedyTrial(
            optimum=best, remedies=tried, notes=[], by_estimates=False, has_one_run=False, groups=None
        )

    noisy, clear = trial([80, 100, 120], [70, 90, 110]), trial([99, 100, 101], [89, 90, 91])
    assert noisy.recommended is None and "may be chance" in remedy_sentences(noisy)[0]
    assert remedy_sentences(clear) == [
        "The best remedy is 2 lanes, which would cut the cost by 10% (give or take 2 points)."
    ]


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
        (standard(6, 2).with_policy("shortest_first"), "none, 2 lanes, marginal_tolls", "is shortest_first"),
        (nl.Game([1, 1], [1, 1], policy=Chase()), "marginal_tolls, shortest_first", "none: no run reached"),
        (nl.Game([1, 2], [1, 1], allowed=[[0], None]), "none, marginal_tolls, shortest_first", "restricted"),
        (
            nl.Game.congestion([1, 2], [nl.MM1(2), nl.MM1(3)]),
            "none, marginal_tolls",
            "shortest_first: it has no",
        ),
    ],
)
def test_what_is_left_out_is_said(game, rows, note):
    frame = nl.remedies(game)
    assert ", ".join(frame.remedy) == rows
    assert note in " ".join(frame.attrs["notes"])


def test_long_runs_are_fewer_and_say_so(monkeypatch):
    monkeypatch.setattr(remedy_runs, "_MOST_TASKS_IN_SHORT_RUNS", 0)
    game = standard(30, 5).with_policy("time_slices")
    frame = nl.remedies(game, runs=10, time_limit=0)
    assert frame.cost[0] == float(mean(nl.simulate(game, seed=seed).cost for seed in seeds_for(2, 0)))
    assert "under time_slices, only one run in five" in frame.attrs["notes"][0]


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
