from fractions import Fraction

import pandas as pd
import pytest

import nashload as nl
from nashload.analysis import plots, summarize
from tests.analysis.plots.helpers import legend, texts
from tests.analysis.sweeps.helpers import assert_same
from tests.games import TimeSlices

WEIGHTS, ARRIVALS = [8, 6, 1, 2, 5, 1], [0, 1, 2, 2, 4, 7]
WORK = nl.Workload(nl.Game(WEIGHTS, [1, 2], policy="first_come", weight_unit="seconds"), ARRIVALS)
GRID = {
    "utilization": [0.5, 3],
    "resources": [2, 3],
    "policy": ["fifo", "shortest_remaining"],
    "dispatch": ["selfish", "random"],
    "sample": [1, 2],
    "refresh": [0.5, 4],
}


class Wary(nl.Dispatch):
    def price(self, time, remaining, resource):
        return time + 2 * sum(remaining)


def test_known_sums_of_latencies():
    grid = {"policy": ["first_come", "time_slices", "sharing"], "dispatch": ["selfish", "fewest_tasks"]}
    frame = nl.sweep(WORK, grid, engine="exact")
    assert frame.mean_latency.tolist() == [float(Fraction(s) / 6) for s in (56, 64, "497/9", 55, 78, 83)]
    assert set(frame.utilization) == {float(WORK.utilization)} and (frame.bound <= 41 / 6).all()


def test_every_row_is_a_replay_that_reruns_alone():
    frame = nl.sweep(WORK, GRID)
    assert len(frame) == frame.seed.nunique() == 64
    for row in frame.itertuples():
        work = nl.Workload(nl.Game(WEIGHTS, [1] * row.resources), ARRIVALS).at_utilization(row.utilization)
        result = nl.replay(work, row.dispatch, row.policy, row.sample, row.refresh, row.seed)
        assert (row.mean_latency, row.p95) == (result.mean_latency, result.quantile(0.95))
        assert 0 < row.bound <= row.mean_latency and row.n_resources == row.resources


def test_fresh_information_is_a_value_like_any_other():
    frame = nl.sweep(WORK, {"refresh": [None, 0.5]})
    assert frame.refresh.tolist() == ["None", "0.5"]
    assert {"None", "0.5"} <= set(texts(plots.sweep_curve(frame, "refresh")))


def test_summaries_and_figures_show_the_mean_latency():
    frame = nl.sweep(WORK, {"utilization": [0.5, 3], "m": [1, 2]}, runs=3, dispatch="random")
    means = frame.groupby(["utilization", "m"]).mean_latency.mean()
    assert summarize(frame)["mean"].tolist() == pytest.approx(means.tolist())
    ax = plots.latency_by_utilization(frame)
    assert ax.lines[1].get_ydata() == pytest.approx(means[:, 2].tolist())
    assert (ax.get_ylabel(), legend(ax)[-1]) == ("mean latency (s)", "lower bound")
    ax = plots.heatmap(frame, "m", "utilization")
    assert ax.images[0].get_array().ravel().tolist() == pytest.approx(means.tolist())
    assert "mean of mean latency (s)" in texts(ax)


@pytest.mark.parametrize("workers", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_a_function_may_make_the_workloads(workers, tmp_path):
    def arriving(utilization, seed):
        return nl.Workload.poisson(nl.scenario("random", n=20, m=2, seed=seed), utilization, seed)

    options = {"games": 2, "measures": {"longest": lambda result: max(result.latencies)}, "out": tmp_path}
    first = nl.sweep(arriving, {"utilization": [0.5]}, workers=workers, **options)
    frame = nl.sweep(
        arriving, {"utilization": [0.5, 0.9], "dispatch": ["selfish", Wary()]}, workers=workers, **options
    )
    assert (
        frame.query("utilization == 0.5 and dispatch == 'selfish'").seconds.tolist() == first.seconds.tolist()
    )
    last = frame.iloc[-1]
    assert last.longest == float(max(nl.replay(arriving(0.9, last.game_seed), Wary()).latencies))
    assert_same(frame, pd.read_parquet(tmp_path))


def test_other_arrivals_or_estimates_are_another_sweep(tmp_path):
    nl.sweep(WORK, out=tmp_path)
    for other in nl.Workload(WORK.game, ARRIVALS[::-1]), nl.Workload(WORK.game, ARRIVALS, WEIGHTS), WORK.game:
        with pytest.raises(nl.NashloadError, match="different sweep: its scenario"):
            nl.sweep(other, out=tmp_path)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"grid": {"rule": ["best"]}}, "no parameter 'rule': sweep policy, resources"),
        ({"grid": {"dispatch": ["selfsh"]}}, "Did you mean 'selfish'"),
        ({"grid": {"utilization": [0]}}, "must be positive"),
        ({"grid": {"resources": [1.5]}}, "whole number"),
        ({"grid": {"resources": [1], "m": [2]}}, "twice"),
        ({"grid": {"policy": [TimeSlices()]}}, "no meaning over time"),
        ({"schedule": "random"}, "schedule has no meaning for a workload"),
        ({"objective": "makespan"}, "objective has no meaning"),
        ({"extremes": True}, "extremes has no meaning"),
        ({"scenario": WORK.game, "grid": {"utilization": [0.5]}}, "Workload.poisson"),
    ],
)
def test_what_does_not_fit_a_workload_is_refused(arguments, message):
    with pytest.raises(nl.NashloadError, match=message):
        nl.sweep(**{"scenario": WORK} | arguments)
