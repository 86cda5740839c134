import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import nashload as nl
from nashload.analysis.advice.over_time import capacity
from nashload.analysis.advice.over_time.capacity import Target, fewest_resources

# In turns, the two long tasks part on 3 resources, and meet on 1, 2 and 4.
ANOMALY = [(0, 9), (0, 1), (0, 1), (0, 1), (0, 9), (30, 1), (40, 1), (50, 1)]


def on(tasks, resources, policy):
    arrivals, weights = zip(*tasks, strict=True)
    return nl.Workload(nl.Game(weights, [1] * resources, policy=policy), arrivals)


@given(
    st.lists(st.tuples(st.integers(0, 9), st.integers(1, 9)), min_size=1, max_size=9),
    st.sampled_from(["first_come", "time_slices", "shortest_first", "sharing"]),
    st.sampled_from(["selfish", "fewest_tasks", "round_robin"]),
    st.sampled_from(["mean", "median", "max"]),
    st.integers(1, 20),
)
@example(ANOMALY, "first_come", "round_robin", "max", 10)
def test_the_answer_is_the_first_number_that_meets_the_target(tasks, policy, dispatch, statistic, limit):
    def meets(count):
        latencies = nl.replay(on(tasks, count, policy), dispatch, engine="exact").latencies
        return getattr(np, statistic)(latencies) <= limit

    found = fewest_resources(nl.replay(on(tasks, 3, policy), dispatch), Target(statistic, limit))
    assert found.resources == next(filter(meets, range(1, len(tasks) + 1)), None)
    assert found.certain


def test_an_answer_that_skipped_smaller_numbers_says_so(monkeypatch):
    monkeypatch.setattr(capacity, "_MOST_TASKS_REPLAYED", 8)
    found = fewest_resources(nl.replay(on([(0, 5)] * 8, 1, "time_slices")), Target("max", 5))
    assert (found.resources, found.with_one_fewer, found.certain) == (8, 10, False)
    assert "Not every smaller number" in found.sentences(None)[1]


def test_the_resources_are_like_the_fastest():
    work = nl.Workload(nl.Game([8, 8], speeds=[1, 4]), [0, 0])
    assert fewest_resources(nl.replay(work), Target("max", 2)).sentences("seconds")[0] == (
        "It takes 2 identical resources like the fastest one given to reach a max latency of 2 s."
    )
    assert "No number of resources" in fewest_resources(nl.replay(work), Target("max", 1)).sentences(None)[0]


@pytest.mark.parametrize(
    ("text", "statistic", "limit"),
    [
        ("p95=2h", "p95", 7200),
        ("P99.9 <= 1h30min", "p99.9", 5400),
        ("mean=90", "mean", 90),
        ("median=1.5 m", "median", 90),
        ("max=1-00:00:01", "max", 86_401),
        ("p50=250ms", "p50", 0.25),
    ],
)
def test_targets_are_read(text, statistic, limit):
    assert Target.of(text, "seconds") == Target(statistic, limit)


@pytest.mark.parametrize(
    ("text", "unit", "message"),
    [
        ("2h", None, "as in p95=2h"),
        ("p101=1", None, "as in p95=2h"),
        ("p95=0", None, "positive"),
        ("p95=soon", None, "must be a number"),
        ("p95=2GB", None, "use ms"),
        ("p95=2h", "bytes", "bare number"),
    ],
)
def test_bad_targets_are_refused(text, unit, message):
    with pytest.raises(nl.NashloadError, match=message):
        Target.of(text, unit)
