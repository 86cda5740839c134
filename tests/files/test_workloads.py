"""Arrivals and estimates, from traces and from any table."""

import json
from datetime import UTC, datetime, timedelta, timezone
from fractions import Fraction as F

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nashload import Game, NashloadError, read_game, save
from nashload.files import read_workload
from nashload.game.online.workload import Workload


def swf(*jobs):
    return "".join(
        f"{number} {submit} 0 {time} {cpus} -1 -1 -1 {asked} -1 1 7 1 -1 1 -1 -1 -1\n"
        for number, (submit, time, cpus, asked) in enumerate(jobs, 1)
    )


@pytest.fixture
def work(file):
    return lambda content, resources=2, **options: read_workload(file(content, "jobs"), resources, **options)


def noted(workload, words):
    return any(words in note for note in workload.game.notes)


def test_swf(work):
    text = swf((30, 10, 4, 60), (0, -1, 1, 60), (0, 5, 1, -1), (7, 2, 1, 900), (9, 1, 1, 5))
    plain, estimated = work(text), work(text, estimate_column="requested")
    assert (plain.arrivals, plain.game.weights, plain.estimates) == ((30, 0, 7, 9), (10, 5, 2, 1), None)
    assert plain.game.policy == "first_come" and noted(plain, "25% of the jobs used several processors")
    assert estimated.estimates == (60, 900, 900, 5) and noted(estimated, "longest estimate to 1 job")
    assert work(text, estimate_column=9, times_processors=True).estimates == (240, 900, 900, 5)


def test_sacct(work):
    text = (
        "JobID|Submit|Start|Elapsed|Timelimit|TimelimitRaw|State\n"
        "8|2025-05-01T10:00:30|2025-05-01T11:00:00|00:01:00|10:00|10|COMPLETED\n"
        "8.batch|2025-05-01T11:00:00|2025-05-01T11:00:00|00:01:00|||COMPLETED\n"
        "7|2025-05-01T10:00:00|2025-05-01T10:00:00|02:00:00|1-00:00:00|1440|FAILED\n"
        "9|2025-05-01T09:00:00|2025-05-01T10:00:00|02:00:00|UNLIMITED|UNLIMITED|RUNNING\n"
    )
    assert work(text).arrivals == (30, 0)
    for column in ("Timelimit", "TimelimitRaw", "requested"):
        assert work(text, estimate_column=column).estimates == (600, 86400)


def test_batsim(work):
    jobs = [{"id": i, "subtime": 2.5 * i, "walltime": 9, "res": 1, "profile": "p"} for i in range(2)]
    document = {"nb_res": 3, "jobs": jobs, "profiles": {"p": {"type": "delay", "delay": 4}}}
    found = work(json.dumps(document), None, estimate_column="walltime")
    assert (found.arrivals, found.estimates, found.game.n_resources) == ((0, F(5, 2)), (9, 9), 3)


@pytest.mark.parametrize(
    ("text", "arrivals", "unit"),
    [
        ("arrival,weight\n5,1\n0,2\n", (5, 0), None),
        ("release time,burst\n5,1\n0.5,2\n", (5, F(1, 2)), None),
        ("arrival_ms,runtime_s\n1500,1\n0,2\n", (F(3, 2), 0), "seconds"),
        ("Submitted (h);Duration (min)\n0,5;1\n2;2\n", (30, 120), "minutes"),
        ("arrival,duration\n2 min,30 s\n01:00:00,1 h\n", (120, 3600), "seconds"),
        ("timestamp,seconds\n1700000000500,1\n1700000002000,2\n", (F("1700000000.5"), 1700000002), "seconds"),
        ("created_at,hours\n2025-01-02,1\n2025-01-01,2\n", (24, 0), "hours"),
        ("submit,runtime\n2025-03-30T01:30:00+01:00,1\n2025-03-30T03:30:00+02:00,2\n", (0, 3600), "seconds"),
        ("submit,runtime\n13/01/2025 08:00,1\n01/02/2025 08:00,2\n", (0, 19 * 86400), "seconds"),
        (
            "time,tokens\n2025-01-01 00:00:00.0000001,9\n2025-01-01 00:00:01,8\n",
            (0, F("0.9999999")),
            "seconds",
        ),
        ("submit,seconds\n2025-01-01 08:00:09 CET,1\n2025-01-01 08:00:00 CET,2\n", (9, 0), "seconds"),
        ("arrival,weight,count\n3,1,2\n4,2,1\n", (3, 3, 4), None),
        ("start,end\n1700000000000,1700000000005\n1700000000009,1700000000010\n", None, "milliseconds"),
    ],
)
def test_arrivals_come_in_the_unit_of_the_latencies(work, text, arrivals, unit):
    found = work(text)
    assert found.arrivals == (arrivals or (1700000000000, 1700000000009))
    assert found.game.latency_unit == unit


@given(
    moments=st.lists(st.datetimes(datetime(1990, 1, 1), datetime(2090, 1, 1)), min_size=1, max_size=5),
    offsets=st.lists(st.integers(-40, 40), min_size=5, max_size=5) | st.sampled_from([[0] * 5, [4] * 5]),
)
def test_dates_in_any_time_zone(work, moments, offsets):
    zoned = [
        moment.replace(tzinfo=UTC).astimezone(timezone(timedelta(minutes=15 * offset)))
        for moment, offset in zip(moments, offsets, strict=False)
    ]
    expected = tuple(F((moment - min(moments)) // timedelta(microseconds=1), 10**6) for moment in moments)
    assert (
        work("submit,seconds\n" + "".join(f"{each.isoformat()},1\n" for each in zoned)).arrivals == expected
    )
    assert read_workload(pd.DataFrame({"submit": moments, "seconds": 1}), 1).arrivals == expected


def test_start_times_stand_in(work):
    found = work("job,start,end\na,2025-01-01 08:00,2025-01-01 08:10\nb,2025-01-01 07:00,2025-01-01 07:01\n")
    assert (found.arrivals, found.game.weights) == ((3600, 0), (600, 60)) and noted(found, "stand in")


def test_a_named_column_is_not_taken_for_the_weights(work):
    found = work("time,guess,tokens\n4,2,1\n1,3,2\n", arrival_column="time", estimate_column="guess")
    assert (found.arrivals, found.estimates, found.game.weights) == ((4, 1), (2, 3), (1, 2))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("job,seconds\na,1\n", ["no arrival times", "--arrival-column", "--utilization"]),
        (swf((-1, 5, 1, 1), (-1, 5, 1, 1)), ["no arrival times"]),
        (swf((3, 5, 1, 1), (-1, 5, 1, 1)), ["line 2", "missing or negative", "--arrival-column"]),
        ("arrival,weight\n1,1\n,2\n", ["row 3", "missing"]),
        ("arrival,weight\n1,1\n-0.5,2\n", ["row 3", "negative"]),
        ("submit,weight\n1700000000,1\n0,2\n", ["row 3", "missing"]),
        ("submit,weight\n2025-01-01 08:00Z,1\n2025-01-01 09:00,2\n", ["row 3", "time zone"]),
        ("submit,weight\n01/02/2025,1\n02/02/2025,2\n", ["day or the month"]),
        ("submit,weight\n20250101,1\n20250201,2\n", ["a date or a number"]),
        ("submit,seconds\n45717.25,1\n45717.5,2\n", ["day numbers"]),
        ("submit,arrival,weight\n1,2,3\n", ["may be in", "--arrival-column"]),
        ("arrival (MB),weight\n1,1\n", ["no unit of time"]),
        ("arrival,duration\n1,2 h\n2,5 min\n", ["cannot be reconciled", "--utilization"]),
        ("timestamp,duration\n1700000000000,5\n1700000000900,5\n", ["cannot be reconciled"]),
        ("submit,size\n2025-01-01,2 GB\n2025-01-02,1 GB\n", ["cannot be reconciled", "bytes a second"]),
    ],
)
def test_refusals_name_the_way_out(work, text, words):
    with pytest.raises(NashloadError) as caught:
        work(text)
    assert all(each in str(caught.value) for each in words), caught.value


def test_sizes_need_speeds_in_their_unit_or_a_utilization(work, file):
    text = "submit,size\n2025-01-01 08:00,2 GB\n2025-01-01 08:01,1 GB\n"
    assert work(text, file("speed\n100 MB/s\n", "links.csv")).utilization == F(1, 2)
    assert work(text, utilization=0.5).utilization == F(1, 2)


def test_a_file_without_times_gets_poisson_arrivals(work):
    game = Game([3, 1, 2], [1, 1], policy="first_come")
    for text in ("weight\n3\n1\n2\n", "arrival,weight\n0,3\n0,1\n0,2\n"):
        assert work(text, utilization=0.8, seed=4) == Workload.poisson(game, 0.8, 4)


def test_an_index_of_dates_gives_the_arrivals():
    jobs = pd.DataFrame({"minutes": [5, 7]}, index=pd.date_range("2025-01-01", periods=2, freq="h"))
    assert read_workload(jobs, 1).arrivals == (0, 60)


def test_gaps_are_not_taken_for_arrivals(work):
    with pytest.raises(NashloadError, match="running sum"):
        work("inter-arrival time,weight\n3,1\n2,1\n", arrival_column=1)


def test_the_policy_is_the_one_asked_for_or_stated(work):
    text = "arrival,weight,policy\n0,1,sharing\n"
    assert (work(text).game.policy, work(text, policy="time_slices").game.policy) == (
        "sharing",
        "time_slices",
    )


def test_a_table_of_times(file):
    found = read_workload(times=file("job,arrival,cpu,gpu\na,3,5,\nb,1,7,2\n"))
    assert (found.arrivals, found.game.times) == ((3, 1), ((5, None), (7, 2)))


def test_a_saved_workload_stands_for_its_files(tmp_path):
    stored = Workload(Game([3, 1], [1, 2]), [4, 0], [2, 2])
    save(stored, tmp_path / "a.json")
    assert read_workload(tmp_path / "a.json") == stored
    assert read_workload(tmp_path / "a.json", 3) == stored.on_identical(3)
    assert read_game(tmp_path / "a.json").provenance.columns.arrival_span().length == 4


@pytest.mark.parametrize(
    ("name", "options", "n_tasks", "span"),
    [
        ("hpc2n.swf", {}, 3145, 4950011),
        ("wagap-2013.swf", {"estimate_column": "requested time"}, 3000, 2034357),
        ("evalys-jobs.csv", {"times_processors": True}, 250, 9363),
        ("AzureLLMInferenceTrace_code.csv", {"weight_column": "GeneratedTokens"}, 8819, F("3435.948056")),
        pytest.param("LCG.swf.gz", {}, 187520, 950392, marks=pytest.mark.slow),
    ],
)
def test_the_real_traces(data, name, options, n_tasks, span):
    found = read_workload(data / name, 20, **options)
    assert (found.game.n_tasks, found.span, found.game.latency_unit) == (n_tasks, span, "seconds")
