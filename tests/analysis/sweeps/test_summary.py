import math

import pandas as pd
import pytest
from scipy import stats

import nashload as nl
from nashload.analysis import summarize
from tests.analysis.sweeps.helpers import cut_searches_short
from tests.games import Chase


def test_a_summary_by_grid_point_has_intervals_over_games():
    frame = nl.sweep("random", {"n": [6, 9], "m": 3}, runs=5, games=4)
    summary = summarize(frame)
    assert summary[["n", "runs", "converged"]].to_numpy().tolist() == [[6, 20, 20], [9, 20, 20]]
    rows = frame[frame.n == 9]
    means = rows.groupby("game").ratio.mean()
    low, high = stats.t.interval(0.95, 3, means.mean(), means.sem())
    last = summary.iloc[1]
    assert (last.ci_low, last.ci_high) == pytest.approx((max(1, low), high))
    assert (last["median"], last.worst) == (rows.ratio.median(), rows.ratio.max())


def test_bounded_ratios_stay_apart_from_proven_ones():
    frame = pd.DataFrame(
        {
            "proven": [True, False, False],
            "converged": True,
            "cost": [3.0, 4, 6],
            "bound": [2.0, 1, 1],
            "ratio": [1.5, 2, 3],
        }
    )
    columns = ["proven", "mean", "mean_at_most", "worst", "worst_at_most"]
    assert summarize(frame)[columns].to_numpy().tolist() == [
        [True, 1.5, 1.5, 1.5, 1.5],
        [False, 2.5, 5, 3, 6],
    ]


def test_an_unknown_column_is_named():
    with pytest.raises(nl.NashloadError, match="Did you mean 'moves'"):
        summarize(nl.compare(nl.scenario("two-heavy"), 2), value="move")


def test_a_frame_from_csv_has_the_same_groups_and_extremes_are_summarised(tmp_path):
    nl.sweep("two-heavy", {"n": [5]}, runs=3, extremes=True).to_csv(tmp_path / "runs.csv")
    summary = summarize(pd.read_csv(tmp_path / "runs.csv"))
    assert summary[["games", "runs", "price_of_anarchy"]].to_numpy().tolist() == [[1, 3, 133 / 109]]


def test_an_unproven_optimum_is_no_dearer_than_the_best_equilibrium(monkeypatch):
    cut_searches_short(monkeypatch)
    game = nl.scenario("unrelated", n=18, m=4)
    frame = nl.sweep(game, {}, runs=1, workers=1, extremes=True, time_limit=0)
    assert not frame.proven.any()
    assert summarize(frame).price_of_stability.tolist() == [1]


def test_moves_are_not_split_by_proofs_and_cycles_are_counted_apart():
    frame = nl.sweep("standard", runs=4).assign(
        proven=[True, False, True, False],
        moves=[2, 4, 9, 100],
        reason=["equilibrium", "equilibrium", "limit", "cycle"],
    )
    summary = summarize(frame, value="moves")
    assert summary[["proven", "runs", "cycled", "at_limit", "mean", "worst"]].to_numpy().tolist() == [
        [False, 4, 1, 1, 5, 9]
    ]
    assert len(summarize(frame)) == 2
    cycling = summarize(nl.compare(nl.Game([1, 2], [1, 1], policy=Chase()), 3), value="rounds")
    assert cycling.cycled.item() == 3 and cycling["mean"].isna().all()


@pytest.mark.filterwarnings("error")
def test_infinite_ratios_are_summarised_without_a_warning():
    frame = nl.sweep("standard", runs=5).assign(ratio=[1, 2, 3, math.inf, math.inf])
    summary = summarize(frame).iloc[0]
    assert summary[["mean", "q05", "median", "q95", "worst"]].tolist() == [
        math.inf,
        1.2,
        3,
        math.inf,
        math.inf,
    ]
    assert math.isnan(summary.ci_high)


class WaitingTime(nl.Policy):
    def latency(self, task, times):
        return sum(times.values()) - times[task]


def test_equilibria_as_free_as_the_optimum_have_the_ratio_one():
    game = nl.Game([1, 2, 3], [1, 1, 2], policy=WaitingTime())
    assert summarize(nl.sweep(game, {}, runs=2, workers=1, extremes=True)).price_of_anarchy.tolist() == [1]
