"""The figures that are drawn from frames."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from scipy import stats

import nashload as nl
from nashload.analysis import cost_distribution, plots
from tests.analysis.plots.helpers import AWKWARD_NAMES, legend, levels, texts
from tests.games import standard


@pytest.fixture
def frame():
    return pd.DataFrame(
        {
            "n": [20, 20, 10, 10, 10, 20],
            "$kind": ["_a", "_a", "_a", "$x$", "$x$", "$x$"],
            "ratio": [1.5, 2.5, 1.0, 1.2, 1.4, np.nan],
            "converged": [True, False, True, True, True, False],
            "proven": True,
            "n_tasks": 5,
            "n_resources": 3,
            "weight_ratio": [1.5, 1.25, 1, 1, 1, np.nan],
            "delay_ratio": 2.0,
            "best_nash": 10.0,
            "worst_nash": 12.0,
        }
    )


def test_a_curve_shows_means_the_bound_and_all_doubts(frame):
    ax = plots.sweep_curve(frame, "n")
    mean, hollow, bound = (line.get_xydata().tolist() for line in ax.lines)
    assert (mean, hollow, bound) == ([[10, pytest.approx(1.2)], [20, 2]], [[20, 2]], [[10, 4], [20, 6]])
    assert {"a run did not converge", "1 of 6 runs have no value"} <= set(texts(ax))
    assert not levels(plots.sweep_curve(frame, "n", bounds=False))


@pytest.mark.parametrize(("weights", "delays", "bound"), [(1, 2, 4 / 3), (1, 1, 4 / 3), (9, 1, 3)])
def test_the_spread_has_the_bound_of_its_kind_of_game(frame, weights, delays, bound):
    ax = plots.sweep_curve(frame.assign(weight_ratio=weights, delay_ratio=delays), "n", "spread")
    assert levels(ax) == [bound] and ax.lines[0].get_ydata().tolist() == pytest.approx([1.2, 1.2])


def test_a_real_sweep_of_two_heavy_lies_above_the_lower_bound():
    ax = plots.sweep_curve(nl.sweep("two-heavy", {"n": [5, 10]}, runs=2, workers=1), "n")
    assert ax.lines[0].get_ydata() == pytest.approx([133 / 109, 1040 / 464])
    assert ax.lines[1].get_ydata().tolist() == [1, 2]
    assert "off the scale (from 100)" in legend(ax)[2]


@pytest.fixture(scope="module")
def sweep():
    return nl.sweep("random", {"n": [4, 6], "m": [3, 2]}, games=4, runs=2, workers=1)


def band_at(collection, x):
    corners = collection.get_paths()[0].vertices
    return corners[corners[:, 0] == x, 1].min(), corners[corners[:, 0] == x, 1].max()


def test_each_other_parameter_gets_a_curve_in_a_labelled_band(sweep):
    ax = plots.sweep_curve(sweep, "n", "cost", confidence=0.5)
    assert legend(ax) == ["m = 2", "m = 3", "50% confidence interval of the mean"]
    rows = sweep[(sweep.n == 6) & (sweep.m == 3)]
    means = rows.groupby("game").cost.mean()
    assert band_at(ax.collections[1], 6) == pytest.approx(stats.t.interval(0.5, 3, means.mean(), means.sem()))
    summary = nl.analysis.summarize(rows, value="cost", confidence=0.5).iloc[0]
    assert band_at(ax.collections[1], 6) == pytest.approx((summary.ci_low, summary.ci_high))
    ax = plots.sweep_curve(sweep, "n", "cost", band="range")
    assert (band_at(ax.collections[1], 6), legend(ax)[2]) == (
        (rows.cost.min(), rows.cost.max()),
        "range of the runs",
    )


@pytest.mark.parametrize("draw", [lambda f: plots.sweep_curve(f, "n"), lambda f: plots.heatmap(f, "n", "m")])
def test_pooling_is_never_silent(sweep, draw):
    many = pd.concat(dict.fromkeys(range(13), sweep), names=["level"]).reset_index("level")
    with pytest.warns(UserWarning, match=r"pools level \(13 values\)") as warned:
        assert "pooled over level (13 values)" in draw(many).get_title("right")
    assert warned[0].filename == __file__


@pytest.mark.filterwarnings("error")
def test_sweeps_of_two_objectives_are_kept_apart(sweep):
    rows = sweep[sweep.m == 2]
    both = pd.concat([rows, rows.assign(objective="makespan")])
    assert legend(plots.sweep_curve(both, "n"))[:2] == ["objective = sum", "objective = makespan"]
    assert (
        plots.sweep_curve(rows.assign(objective="makespan"), "n").get_ylabel() == "cost / optimum (makespan)"
    )


@pytest.mark.parametrize(
    ("scenario", "grid"), [("restricted", {}), ("unrelated", {}), ("random", {"policy": ["longest_first"]})]
)
def test_a_variant_gets_none_of_the_paper_s_bounds(scenario, grid):
    frame = nl.sweep(scenario, {"n": [4, 5], "m": [3], **grid}, runs=2, workers=1)
    assert not any("paper" in words for words in legend(plots.sweep_curve(frame, "n")))


@pytest.mark.parametrize("layout", ["constrained", "tight", None])
@pytest.mark.parametrize("sharey", [False, True])
def test_a_legend_covers_no_data_in_a_small_figure(sweep, layout, sharey):
    figure = Figure(figsize=(5.5, 2.4), layout=layout)
    left, right = figure.subplots(1, 2, sharey=sharey)
    plots.sweep_curve(sweep, "n", ax=left).set_title("ratio")
    plots.sweep_curve(sweep.assign(moves=-sweep.moves), "n", "moves", ax=right).set_title("moves")
    figure.draw_without_rendering()
    for ax in left, right:
        data, box = Bbox(ax.transData.transform(ax.dataLim.get_points())), ax.get_legend().get_window_extent()
        assert data.y1 < box.y0 and box.x1 <= ax.bbox.x1


def test_a_value_keeps_its_colour_across_panels(sweep):
    left, right = Figure().subplots(1, 2)
    plots.sweep_curve(sweep[sweep.m == 3], "n", by="m", ax=left)
    plots.sweep_curve(sweep, "n", "moves", ax=right)
    first, second = (
        {line.get_label(): (line.get_color(), line.get_marker()) for line in ax.lines} for ax in (left, right)
    )
    assert first["m = 3"] == second["m = 3"] != second["m = 2"]


def test_a_heatmap_has_a_cell_for_each_pair(frame):
    ax = plots.heatmap(frame, "n", "$kind", statistic="max")
    assert ax.images[0].get_array().tolist() == [[1.0, 2.5], [1.4, None]]
    assert {"2.5*", "_a", "$x$", "$kind"} <= set(texts(ax))


def test_levels_stay_text(frame):
    named = frame.assign(kind=[*AWKWARD_NAMES, "a", "a"])
    assert set(AWKWARD_NAMES) <= set(texts(plots.sweep_curve(named, "kind")))
    assert {f"kind = {name}" for name in AWKWARD_NAMES} <= set(
        texts(plots.sweep_curve(named, "n", by="kind"))
    )


def test_reached_equilibria_against_all():
    game = standard(10, 3)
    runs, everything = nl.compare(game, 40), cost_distribution(game)
    ax = plots.distribution(runs, everything)
    reached, of_all = (patch.get_data() for patch in ax.patches)
    assert legend(ax) == ["reached in 40 runs", "all 463 equilibria", "optimum"]
    assert (reached.values.sum(), of_all.values.sum()) == pytest.approx((1, 1))
    assert of_all.values[0] == pytest.approx(
        everything["count"][everything.cost < of_all.edges[1] * 3624].sum() / 463
    )


def test_a_distribution_leaves_out_unsettled_runs_and_takes_huge_counts():
    runs = nl.compare(nl.scenario("two-heavy"), 4).assign(converged=[True, True, True, False])
    ax = plots.distribution(
        runs, pd.DataFrame({"cost": [1040.0], "count": pd.Series([10**400], dtype=object)})
    )
    assert legend(ax)[0] == "reached in 3 runs (1 did not converge)"
    assert ax.patches[1].get_data().values.tolist() == [1]


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda f: plots.sweep_curve(f, "m"), "unknown column"),
        (lambda f: plots.sweep_curve(f, "n", "$kind"), "does not hold numbers"),
        (lambda f: plots.sweep_curve(f.assign(ratio=np.nan), "n"), "no row"),
        (lambda f: plots.heatmap(f, "n", "n"), "two different"),
        (lambda f: plots.heatmap(f, "n", "$kind", statistic="sum"), "unknown statistic"),
        (lambda f: plots.distribution([1, 2]), "frame of compare"),
        (lambda f: plots.distribution(f.assign(cost=1, optimum=f.n)), "one game"),
        (lambda f: plots.distribution(f.assign(cost=1, optimum=1, converged=False)), "no run reached"),
    ],
)
def test_a_bad_frame_gets_a_clear_error(frame, draw, message):
    with pytest.raises(nl.NashloadError, match=message):
        draw(frame)
