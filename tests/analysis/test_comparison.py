import pytest
from hypothesis import given, settings

import nashload as nl
from nashload.game.exact.numbers import to_float
from tests.brute import Variant
from tests.games import Chase, games, standard, variant_games


@pytest.mark.parametrize("objective", ["sum", "makespan", "weighted"])
@settings(max_examples=20)
@given(game=games(max_tasks=5) | variant_games(max_tasks=4))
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
        assert not best or row.ratio == to_float(cost / best)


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


def test_bad_arguments():
    with pytest.raises(nl.NashloadError, match="runs must be at least 1"):
        nl.compare(standard(3, 2), runs=0)
    with pytest.raises(nl.NashloadError, match="expected a Game"):
        nl.compare("two-heavy")


def test_a_start_at_the_optimum_reruns_under_any_objective():
    row = nl.compare(standard(14, 4), 1, start="optimum", objective="weighted").iloc[0]
    assert nl.simulate(standard(14, 4), "optimum", seed=row.seed).moves == row.moves > 0
