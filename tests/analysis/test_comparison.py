import math

import networkx as nx
import pytest
from hypothesis import given, settings

import nashload as nl
from nashload.game.exact.numbers import to_float
from tests.analysis.sweeps.helpers import cut_searches_short
from tests.brute import Variant
from tests.games import ALL_OBJECTIVES, Chase, congestion_games, games, standard, variant_games


@pytest.mark.parametrize("objective", ALL_OBJECTIVES, ids=str)
@settings(max_examples=12)
@given(game=games(max_tasks=5) | variant_games(max_tasks=4) | congestion_games(max_tasks=4))
def test_each_row_is_a_run_against_the_true_optimum(game, objective):
    brute = Variant(game)
    best = brute.optimum(objective)
    for row in nl.compare(game, runs=3, objective=objective, max_rounds=50).itertuples():
        run = nl.simulate(game, max_rounds=50, seed=row.seed)
        cost = brute.cost(run.assignment, objective)
        assert (row.cost, row.optimum, row.moves, row.proven) == (
            to_float(cost),
            to_float(best),
            run.moves,
            True,
        )
        assert row.converged == brute.is_nash(run.assignment.tolist())
        assert row.ratio == (1 if cost == best else to_float(cost / best) if best else math.inf)


def test_runs_that_cycle_are_rows_too():
    frame = nl.compare(nl.Game([1, 2], [1, 1], policy=Chase()), runs=3)
    assert set(frame.reason) == {"cycle"} and not frame.converged.any()


def test_an_optimum_that_is_free():
    class FreeAlone(nl.Policy):
        def latency(self, task, times):
            return len(times) - 1

    game = nl.Game([1, 2], [1, 1], policy=FreeAlone())
    assert nl.compare(game, runs=1).ratio.tolist() == [1]
    assert nl.compare(game, runs=1, start="all_on_one", max_rounds=0).ratio.tolist() == [float("inf")]


def test_the_frame_has_the_promised_columns_and_follows_its_seed():
    frame = nl.compare(standard(14, 4))
    assert " ".join(frame.columns) == "seed converged moves rounds cost optimum bound proven ratio reason"
    assert frame.seed.nunique() == 20
    assert frame.cost.between(5514, 6216).all()
    assert frame.equals(nl.compare(standard(14, 4)))
    assert not set(frame.seed) & set(nl.compare(standard(14, 4), seed=1).seed)


@pytest.mark.parametrize("options", [{}, {"objective": "makespan"}, {"rule": "hedge", "max_rounds": 30}])
def test_no_run_is_cheaper_than_the_optimum_beside_it(options, monkeypatch):
    cut_searches_short(monkeypatch)
    frame = nl.compare(nl.scenario("unrelated", n=18, m=4, seed=7), 5, **options)
    assert frame.optimum.nunique() == 1 and not frame.proven.any()
    assert frame.filter(like="ratio").min(axis=None) >= 1
    assert frame.ratio.tolist() == pytest.approx((frame.cost / frame.optimum).tolist())


def test_a_search_with_no_time_gives_no_ratio_below_one():
    assert (
        nl.compare(nl.scenario("unrelated", n=18, m=4, seed=382940958942317), time_limit=0).ratio.min() >= 1
    )


@pytest.mark.parametrize(("objective", "column"), [("sum", "social_cost"), ("makespan", "makespan")])
def test_learners_have_their_time_average_beside_the_last_round(objective, column):
    options = {"rule": ["hedge"] + ["best"] * 7, "schedule": "random", "max_rounds": 15}
    for row in nl.compare(standard(8, 3), 2, objective=objective, **options).itertuples():
        run = nl.simulate(standard(8, 3), seed=row.seed, **options)
        assert (run.schedule, row.cost) == ("random", run.history[column].iloc[-1])
        assert row.average_cost == pytest.approx(run.history[column].mean())
        assert row.average_ratio == pytest.approx(row.average_cost / row.optimum)


def test_tasks_on_a_graph_may_end_in_a_local_equilibrium():
    frame = nl.compare(nl.Game([1, 1], [2, 9, 1]), 2, start="all_on_one", neighbours=nx.path_graph(3))
    assert frame[["reason", "converged", "cost"]].drop_duplicates().to_numpy().tolist() == [
        ["local_equilibrium", False, 8]
    ]


def test_a_negative_optimum_gives_no_ratio():
    class Profit(nl.Objective):
        def cost(self, game, assignment):
            return game.social_cost(assignment) - 200

    frame = nl.compare(nl.Game([25, 25, 1, 1, 1], [1, 1]), 1, objective=Profit())
    assert (frame.cost.item(), frame.optimum.item()) == (-67, -91) and frame.ratio.isna().all()


def test_bad_arguments():
    with pytest.raises(nl.NashloadError, match="runs must be at least 1"):
        nl.compare(standard(3, 2), runs=0)
    with pytest.raises(nl.NashloadError, match="expected a Game"):
        nl.compare("two-heavy")


def test_a_start_at_the_optimum_reruns_under_any_objective():
    row = nl.compare(standard(14, 4), 1, start="optimum", objective="weighted").iloc[0]
    assert nl.simulate(standard(14, 4), "optimum", seed=row.seed).moves == row.moves > 0
