import pytest

import nashload as nl
from nashload.analysis.advice.over_time import findings
from nashload.analysis.advice.over_time.summary import summarize_replay


def summary_of(weights, delays, arrivals, **options):
    work = nl.Workload(nl.Game(weights, delays, policy="first_come"), arrivals)
    return summarize_replay(nl.replay(work, seed=0), time_limit=0, **options)


def test_the_p95_is_that_of_the_target_and_promises_no_share_of_the_tasks():
    summary = summary_of([60] * 9 + [7200], [1], range(0, 1000, 100), target="p95=4200", remedies=False)
    assert summary.capacity.reached == summary.record()["p95"] == pytest.approx(3987)
    text = " ".join(findings.verdict(summary))
    assert "the p95 is 3,987" in text
    assert "95%" not in text


def test_the_table_shows_an_earlier_half_that_decides():
    summary = summary_of([1, 1, 1, 100, 1, 1], [1], [0, 10, 20, 30, 31, 32])
    rows = {row[0]: row[-1] for row in findings.remedies_table(summary, summary.trial).rows}
    assert rows["shortest_remaining"] == "no (earlier half 1.00)"
    assert rows["shortest_first"] == "no"


def test_tasks_that_arrive_at_one_moment_have_no_utilization():
    summary = summary_of([5], [1, 1], [0], is_paced=True)
    assert "utilization" not in " ".join([*findings.verdict(summary), str(findings.figures_table(summary))])


def test_a_target_for_tied_tasks_is_refused_by_name():
    work = nl.Workload(nl.Game([1, 2], [1, 1], allowed=[[0], [0, 1]]), [0, 1])
    with pytest.raises(nl.NashloadError, match="--target"):
        summarize_replay(nl.replay(work), time_limit=0, target="mean=5")
