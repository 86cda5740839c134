import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nashload as nl
from nashload import _jit
from nashload.analysis.advice.over_time.central_queue import latency_sums
from nashload.analysis.advice.over_time.lanes import plan_lanes_over_time
from nashload.game.lane_plan import LanePlan
from tests.analysis.advice.over_time.workloads import halves, mean, mice_and_elephants

tasks = st.lists(st.tuples(st.integers(0, 12), st.integers(1, 9)), min_size=2, max_size=14).map(sorted)


@given(tasks, st.integers(1, 4), st.sampled_from([[], [0.37], [0.37, 0.37, 1.73]]))
def test_the_quick_model_is_selfish_first_come(tasks, ones, other_speeds):
    (arrivals, weights), speeds = zip(*tasks, strict=True), sorted([1.0] * ones + other_speeds)
    work = nl.Workload(nl.Game(weights, speeds=speeds, policy="first_come"), arrivals)
    exact = [sum(nl.replay(part, engine="exact").latencies) for part in (work, *halves(work))]
    sums = latency_sums(np.array(arrivals, float), np.array(weights, float), len(tasks) // 2, tuple(speeds))
    assert sums == pytest.approx(exact)


@pytest.mark.slow
def test_the_compiler_changes_no_plan(monkeypatch):
    plans = []
    for compiles in False, True:
        monkeypatch.setattr(_jit, "always_compile", compiles)
        plans.append(plan_lanes_over_time(mice_and_elephants(speeds=[1, 1, 2, 3]), 3))
    assert plans[0] == plans[1]


@pytest.mark.parametrize("speeds", [[1] * 4, [1, 1, 1, 4], [1, 2, 3, 4, 5, 6]])
@pytest.mark.parametrize("utilization", [0.7, 1.5])
def test_two_lanes_are_about_as_good_as_any_limit_and_split(speeds, utilization):
    work, m = mice_and_elephants(200, speeds, utilization=utilization), len(speeds)
    orders = range(m), range(m)[::-1]
    plans = [LanePlan([x], [o[:k], o[k:]]) for x in (3, 300, 600, 900) for o in orders for k in range(1, m)]
    assert mean(plan_lanes_over_time(work, 2).apply(work)) <= 1.1 * min(mean(p.apply(work)) for p in plans)


@given(tasks, st.lists(st.sampled_from([1, 2, 5]), min_size=1, max_size=6), st.integers(1, 6))
def test_a_plan_exists_wherever_there_are_enough_sizes_and_resources(tasks, speeds, lanes):
    arrivals, weights = zip(*tasks, strict=True)
    work = nl.Workload(nl.Game(weights, speeds=speeds), arrivals)
    if lanes > min(len(speeds), len(set(weights))):
        with pytest.raises(nl.NashloadError, match="each lane needs"):
            plan_lanes_over_time(work, lanes)
    else:
        assert set(plan_lanes_over_time(work, lanes).lane_of(weights)) == set(range(lanes))


def test_lanes_are_planned_by_the_estimates():
    work = mice_and_elephants()
    work = nl.Workload(work.game, work.arrivals, [1000 * weight for weight in work.game.weights])
    plan = plan_lanes_over_time(work, 3)
    assert plan.by_estimates
    assert plan.limits[0] > 1000


def test_restricted_tasks_get_no_lanes():
    with pytest.raises(nl.NashloadError, match="tied to some"):
        plan_lanes_over_time(nl.Workload(nl.Game([1, 2], [1, 1], allowed=[[0], None]), [0, 1]), 2)


@pytest.mark.slow
def test_two_lanes_hold_on_the_later_half_of_lcg(data):
    earlier, later = nl.read_workload(data / "LCG.swf.gz", 20).at_utilization(0.8).halves()
    assert mean(plan_lanes_over_time(earlier, 2).apply(later)) <= 0.42 * mean(later)
