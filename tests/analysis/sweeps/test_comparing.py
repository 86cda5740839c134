"""Paired seeds, measures, baselines, graphs, objects of one's own, and one optimum for each game."""

import math

import networkx as nx
import pandas as pd
import pytest

import nashload as nl
from nashload.agents import Rule
from nashload.analysis import plots, summarize
from nashload.analysis.sweeps import batches
from tests.analysis.plots.helpers import legend
from tests.analysis.sweeps.helpers import assert_same, cut_searches_short
from tests.brute import Variant
from tests.games import Slowdown, Whimsical, standard

WORKERS = pytest.mark.parametrize("workers", [1, pytest.param(2, marks=pytest.mark.slow)])


def test_paired_rows_share_their_seeds_across_the_whole_grid():
    grid = {"n": [4, 5], "policy": ["sharing", "first_come"], "rule": ["best", "sample:1"]}
    frame = nl.sweep("random", grid, runs=2, games=2, paired=True, optimum=False)
    assert frame.seed.nunique() == len(frame[["game", "run", "seed", "game_seed"]].drop_duplicates()) == 4


@WORKERS
def test_measures_survive_workers_and_resuming(workers, tmp_path):
    offset = [0]
    measures = {
        "makespan": lambda run: run.game.social_cost(run.assignment, "makespan") + offset[0],
        "first": lambda run: f"on {run.assignment[0]}" if run.assignment[0] else None,
    }
    options = {"measures": measures, "out": tmp_path, "workers": workers}
    first = nl.sweep(standard(8, 3), runs=2, **options)
    frame = nl.sweep(standard(8, 3), runs=6, **options)
    assert frame.seconds[:2].tolist() == first.seconds.tolist()
    runs = [nl.simulate(standard(8, 3), seed=seed) for seed in frame.seed]
    assert frame.makespan.tolist() == [max(run.game.loads(run.assignment)) for run in runs]
    assert frame["first"].fillna("on 0").tolist() == [f"on {run.assignment[0]}" for run in runs]
    assert_same(frame, pd.read_parquet(tmp_path))
    assert summarize(frame, value="makespan")["mean"].item() == frame.makespan.mean()
    offset[0] = 1
    with pytest.raises(nl.NashloadError, match="no longer gives its row 0"):
        nl.sweep(standard(8, 3), runs=7, **options)


def test_bad_measures_are_named():
    with pytest.raises(nl.NashloadError, match="a measure cannot be called 'cost'"):
        nl.sweep("standard", measures={"cost": len})
    with pytest.raises(nl.NashloadError, match="a dict from names to functions"):
        nl.sweep("standard", measures=[len])
    with pytest.warns(UserWarning, match="the measure 'where' must give a number, text or None"):
        nl.sweep("standard", runs=1, measures={"where": lambda run: run.assignment})


def test_a_baseline_divides_every_policy_by_one_optimum():
    grid = {"policy": ["first_come", "time_slices", "sharing"]}
    frame = nl.sweep(standard(8, 3), grid, runs=3, baseline="time-slices")
    assert set(frame.optimum) == {2466} and frame.proven.all()
    assert frame.ratio.tolist() == (frame.cost / 2466).tolist()
    assert frame.cost.tolist() == nl.sweep(standard(8, 3), grid, runs=3).cost.tolist()
    assert summarize(frame).ci_low[0] == pytest.approx(2253 / 2466)
    assert plots.sweep_curve(frame, "policy").get_ylabel() == "cost / optimum under time_slices"


@pytest.mark.parametrize("baseline", [None, "sharing"])
def test_a_resumed_game_has_one_optimum_that_no_run_beats(tmp_path, monkeypatch, baseline):
    monkeypatch.setattr(batches, "_SLICE_SECONDS", 0)
    options = {"games": 2, "baseline": baseline, "out": tmp_path, "workers": 1}
    for runs, resource in (2, 1), (5, 0):
        cut_searches_short(monkeypatch, resource)
        frame = nl.sweep("unrelated", {"n": 12, "m": 3, "policy": ["sharing", "first_come"]}, runs, **options)
    for _, rows in frame.groupby(["game"] if baseline else ["game", "policy"]):
        assert (rows.optimum.nunique(), set(rows.bound), rows.proven.any()) == (1, {2}, False)
        assert rows.optimum.iloc[0] <= rows.cost[rows.policy == (baseline or rows.policy)].min()
        assert rows.ratio.tolist() == pytest.approx((rows.cost / rows.optimum).tolist())
    pd.testing.assert_frame_equal(pd.read_parquet(tmp_path), frame)


def test_no_equilibrium_that_was_reached_lies_outside_the_extremes():
    frame = nl.sweep(nl.scenario("unrelated", n=60, m=6), runs=10, extremes=True, time_limit=0)
    assert frame.cost.between(frame.best_nash, frame.worst_nash).all()
    assert (frame.optimum <= frame.best_nash).all()


def test_only_learners_have_a_time_average_and_a_given_schedule_is_honoured():
    mixed = ["hedge"] + ["best"] * 7
    for schedule in {}, {"schedule": "round_robin"}:
        frame = nl.sweep(standard(8, 3), {"rule": ["best", mixed]}, 1, max_rounds=9, **schedule)
        run = nl.simulate(standard(8, 3), rule=mixed, seed=frame.seed[1], max_rounds=9, **schedule)
        assert frame.moves[1] == run.moves and math.isnan(frame.average_cost[0])
        assert frame.average_cost[1] == pytest.approx(run.history.average_cost.iloc[-1])


class Walk(Rule):
    def __init__(self, graph):
        self.graph = graph

    def choose(self, task):
        return task.best_response(among=list(self.graph[task.resource]))


def test_rules_that_differ_only_in_a_graph_are_different_values(tmp_path):
    game, rules = nl.Game([1], [2, 9, 1]), [Walk(nx.path_graph(3)), Walk(nx.path_graph([1, 0, 2]))]
    options = {"runs": 1, "start": "all_on_one", "max_rounds": 3, "out": tmp_path}
    nl.sweep(game, {"rule": rules[:1]}, **options)
    assert nl.sweep(game, {"rule": rules}, **options)[["rule", "cost"]].to_numpy().tolist() == [
        ["Walk", 2],
        ["Walk #2", 1],
    ]
    with pytest.raises(nl.NashloadError, match="different sweep"):
        nl.sweep(game, {"rule": rules[::-1]}, **options)
    with pytest.raises(nl.NashloadError, match="twice"):
        nl.sweep(game, {"rule": [rules[0], Walk(rules[0].graph)]})


@WORKERS
def test_neighbours_are_a_setting_and_an_axis(workers):
    game, path, other = nl.Game([1], [2, 9, 1]), nx.path_graph(3), nx.path_graph([1, 0, 2])
    other.name = "through the first"
    frame = nl.sweep(game, {"neighbours": [None, path, other]}, 1, workers=workers, start="all_on_one")
    assert frame.cost.tolist() == [1, 2, 1] and frame.neighbours[2] == other.name
    alone = nl.sweep(game, runs=1, start="all_on_one", neighbours=path)
    assert (alone.seed.item(), alone.reason.item()) == (frame.seed[1], "local_equilibrium")
    assert legend(plots.sweep_curve(frame, "neighbours")) == ["mean"]


def test_a_function_keeps_its_own_meaning_of_the_new_names():
    def make(neighbours, sample, utilization):
        return nl.Game([neighbours + sample + utilization], [1])

    assert nl.sweep(make, {"neighbours": [1, 2], "sample": 10, "utilization": 100}, 1).cost.tolist() == [
        111,
        112,
    ]


@WORKERS
@pytest.mark.parametrize("objective", ["power:2", Slowdown()], ids=str)
def test_any_objective_under_any_policy(objective, workers, tmp_path):
    grid = {"policy": ["first_come", "time_slices", "shortest_remaining"]}
    frame = nl.sweep(standard(5, 2), grid, 1, objective=objective, workers=workers, out=tmp_path)
    for row in frame.itertuples():
        brute = Variant(game := standard(5, 2).with_policy(row.policy))
        assert row.optimum == float(brute.optimum(objective))
        assert row.cost == float(brute.cost(nl.simulate(game, seed=row.seed).assignment, objective))
    assert nl.sweep(standard(5, 2), grid, 1, objective=objective, out=tmp_path).equals(frame)
    with pytest.raises(nl.NashloadError, match="its objective is"):
        nl.sweep(standard(5, 2), grid, 1, objective=Whimsical(), out=tmp_path)


@WORKERS
def test_latency_functions_of_one_s_own_cross_workers_and_resume(workers, tmp_path):
    def game(constant):
        return nl.Game.congestion(
            [3, 2, 2, 1, 1, 1], [lambda w: w * w, nl.Polynomial(2, 3), lambda w: constant]
        )

    first = nl.sweep(game(12), runs=2, extremes=True, workers=workers, out=tmp_path)
    assert first[["optimum", "best_nash", "worst_nash"]].to_numpy().tolist() == [[49, 58, 67]] * 2
    assert first.delay_ratio.isna().all() and set(first.variant) == {"latency functions"}
    assert nl.sweep(game(12), runs=3, extremes=True, out=tmp_path).seconds[:2].equals(first.seconds)
    with pytest.raises(nl.NashloadError, match="different sweep"):
        nl.sweep(game(13), runs=3, extremes=True, out=tmp_path)


@pytest.mark.filterwarnings("error")
def test_infinite_and_zero_costs_have_ratios():
    def game(function):
        return nl.Game.congestion([1, 1], [function, function])

    grid = {"function": [nl.MM1(1), nl.MM1(2), nl.Polynomial(0), lambda w: w - 1]}
    frame = nl.sweep(game, grid, 1, start="all_on_one", max_rounds=0)
    assert frame.ratio.tolist() == summarize(frame)["mean"].tolist() == [1, math.inf, 1, math.inf]
    assert "2 of 4 runs are infinite" in plots.sweep_curve(frame, "function").get_title("right")
