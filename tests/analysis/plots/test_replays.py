import numpy as np
import pytest

import nashload as nl
from nashload.analysis import plots
from nashload.game.online.workload import Workload
from nashload.simulation import replay
from tests.analysis.plots.helpers import AWKWARD_NAMES, legend, texts

WORK = Workload(nl.Game([8, 6, 1, 2, 5, 1], [1, 2], policy="first_come"), [0, 1, 2, 2, 4, 7])


@pytest.mark.parametrize("engine", ["exact", "auto"])
def test_each_step_counts_the_tasks_that_are_there(engine):
    result = replay(WORK, policy="shortest_first", engine=engine)
    tasks = result.tasks
    for time, count in plots.tasks_present(result).lines[0].get_xydata()[1:]:
        assert count == ((tasks.arrival <= time) & (time < tasks.finish)).sum()


@pytest.mark.parametrize("n", [20, 700])
def test_the_area_is_the_sum_of_the_latencies(n):
    work = Workload.poisson(nl.scenario("random", n=n, m=3, policy="first_come"))
    results = [replay(work), replay(work, "round_robin")]
    for result, line in zip(results, plots.tasks_present(results).lines, strict=True):
        times, counts = line.get_data()
        assert len(times) <= 301
        assert np.diff(times) @ counts[:-1] == pytest.approx(result.latencies.sum())


def test_latency_by_weight_has_the_mean_of_each_weight():
    tasks = replay(WORK).tasks
    line = plots.latency_by_weight(replay(WORK)).lines[0]
    assert dict(line.get_xydata().tolist()) == tasks.groupby("weight").latency.mean().to_dict()


def test_many_weights_fall_into_ranges_in_the_unit_of_the_input():
    game = nl.Game([600 * 2**k for k in range(24)], [1], weight_unit="seconds")
    ax = plots.latency_by_weight(replay(Workload(game, [10**11 * k for k in range(24)])))
    assert (
        ax.lines[0].get_xdata().tolist()
        == ax.lines[0].get_ydata().tolist()
        == [900 * 4**k for k in range(12)]
    )
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.get_xscale()) == ("weight (h)", "mean latency (h)", "log")


@pytest.mark.parametrize("draw", [plots.tasks_present, plots.latency_by_weight])
def test_replays_are_named_by_their_settings_or_by_the_user(draw):
    result = replay(WORK, "tolls", sample=1, seed=0)
    assert legend(draw([result, replay(WORK)])) == ["first_come, tolls, sample 1", "first_come, selfish"]
    assert len(draw([result, result]).lines) == 2
    assert set(AWKWARD_NAMES) <= set(texts(draw(dict.fromkeys(AWKWARD_NAMES, result))))
    for wrong in WORK, [], result.tasks:
        with pytest.raises(nl.NashloadError, match="a result of replay"):
            draw(wrong)
