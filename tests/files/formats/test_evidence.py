"""A format's rule fires only on that format, and no guess wins over better evidence in the same file."""

import json
from fractions import Fraction as F

import pytest

from nashload import read_game
from nashload.files import shard_table

NEXTFLOW = "task_id\thash\tname\tduration\trealtime\n"


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("start,end\n1600000000,1600000009\n0,1600000050\n1600000001,0\n-1,-1\n", (9,)),
        ("start,end\n0,1600000000000\n1600000000000,1600000000004\n", (4,)),
        ("start,end\n0,40\n2000000000,2000000005\n", (40, 5)),
        ("start,end\n2024-05-05 10:00,2024-05-05 10:01\n1970-01-01 00:00,2024-05-05 10:01\n", (60,)),
        ("start,end\n2024-05-05T10:00Z,0001-01-01T00:00:00Z\n2024-05-05T10:00Z,2024-05-05T10:02Z\n", (120,)),
        ("start,end\n1970-01-01 00:00,1970-01-01 00:03\n", (180,)),
        ("walltime,start,end\n00:01:00,2024-05-05 10:00,2024-05-05 10:01\n", (60,)),
        ("duration,start,end\n120000,2024-05-05 10:00,2024-05-05 10:02\n", (120000,)),
        ("runtime,start,end\n7,100,200\n", (7,)),
        ("JobID,Step,Elapsed\n4,a,3\n4,b,5\n", (3, 5)),
        ("JobID,Elapsed\n9.1,3\n8,5\n8.1,4\n", (3, 5)),
        ("job_id,elapsed\n8,5\n8.1,4\n", (5, 4)),
        ("job_id,elapsed,weight\n8,5,2\n", (2,)),
        ("JobID|Elapsed|State\n1|00:00:09|RUNNING\n2|00:00:05|TIMEOUT\n", (5,)),
        ("JobID|Elapsed|End\n1|00:00:09|Unknown\n2|00:00:05|2024-05-05T10:00:00\n", (5,)),
        ("JobID|Start|End|Suspended\n1|2024-05-05T10:00:00|2024-05-05T10:05:00|01:30\n", (210,)),
        ("JobID::JobName::Elapsed\n1::a|b::00:00:07\n1.extern::extern::00:00:07\n", (7,)),
        ("JobID@Elapsed@\n1@00:00:07@\n", (7,)),
        ("User|ElapsedRaw\nann|5\nbo|6\n", (5, 6)),
        ("User,Elapsed\nann,5\n,6\n", (5, 6)),
        (NEXTFLOW + "1\tab/12\tx\t9m\t2m\n2\tcd/34\ty\t-\t-\n", (120,)),
        ("test/a_test.rb:3.25\ntest/b_test.rb:4\n", (F(13, 4), 4)),
        ('{"durations": [{"spec": "a.js", "duration": 8}, {"spec": "b.js", "duration": 2}]}', (8, 2)),
        ('{"a.py::t": -0.5, "a.py::u": 2, "a.py::v": NaN}', (2,)),
    ],
)
def test_the_right_weights(read, text, weights):
    assert read(text, "jobs").weights == weights


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("walltime,start,end\n12:00:00,2024-05-05 10:00,2024-05-05 10:01\n", "may be a limit"),
        ("walltime,start,end\n2,2024-05-05 10:00,2024-05-05 10:07\n", "may be a limit"),
        ("duration (s),start,end\n500,2024-05-05 10:00,2024-05-05 10:01\n", "include waiting"),
        ("start_time,completion_time\n10,14\n12,13\n", "completion_time - start_time"),
        ("Partition|ElapsedRaw\nlong|5\n|5\n", "tell jobs from their steps"),
        ("job_id,elapsed\n8,10:30\n", "hours or minutes"),
    ],
)
def test_what_is_left_open_is_asked(refusal, text, cause):
    assert cause in refusal(text, "jobs")


def test_the_end_minus_the_start_can_be_chosen(read):
    text = "walltime,start,end\n12:00:00,2024-05-05 10:00,2024-05-05 10:01\n"
    assert [read(text, weight_column=name).weights for name in ("end - start", "walltime")] == [
        (60,),
        (43200,),
    ]


def test_a_batsim_sequence_ends_at_its_first_failure(read):
    profiles = {
        "good": {"type": "delay", "delay": 2, "ret": 0},
        "bad": {"type": "delay", "delay": 3, "ret": 9},
        "inner": {"type": "composed", "seq": ["good", "bad", "good"], "repeat": 4},
        "outer": {"type": "composed", "seq": ["good", "inner", "good"]},
    }
    jobs = [{"id": name, "subtime": 0, "profile": name} for name in profiles]
    assert read(json.dumps({"jobs": jobs, "profiles": profiles})).weights == (2, 3, 5, 7)


def suite(cases, **attributes):
    inner = (
        cases if isinstance(cases, str) else "".join(f'<testcase name="{n}" time="{t}"/>' for n, t in cases)
    )
    return (
        f"<testsuite {' '.join(f'{key}={value!r}' for key, value in attributes.items())}>{inner}</testsuite>"
    )


def shards(game):
    return shard_table(game, [0] * game.n_tasks)


@pytest.mark.parametrize(
    ("cases", "weights"),
    [
        ([("GET", 1), ("GET/users", 5)], (1, 5)),
        ([("Testing", 1), ("Testing/x", 5)], (1, 5)),
        ([("TestA", 2), ("TestA/a", 2), ("TestA/b", 6), ("TestA/c", 3)], (8,)),
        ([("TestA", 3), ("TestA/a", 3), ("TestA/b", 1)], (4,)),
        ([("TestA", 0.03), ("TestA/a", 0.02), ("TestA/b", 0.02)], (F("0.03"),)),
        ([("TestA", 0), ("TestA/a", 1), ("TestA/a/b", 4)], (5,)),
        ([("a", "nan"), ("b", "-3"), ("c", "Infinity"), ("d", 2)], (2,)),
    ],
)
def test_subtests_and_odd_times(read, cases, weights):
    assert read(suite(cases)).weights == weights


def test_control_characters_in_captured_output(read):
    output = "<system-out>" + "\b\a" * 9 + "&#27;&#x8;</system-out>"
    assert read(suite(f'<testcase name="a" time="2">{output}</testcase>')).weights == (2,)


def test_tests_are_told_apart_by_their_outer_suites(read):
    outer = "".join(
        suite(suite([("t", time)], name="inner"), name=name) for name, time in [("A", 1), ("B", 2)]
    )
    assert shards(read(f"<testsuites>{outer}</testsuites>")).suite.tolist() == ["A > inner", "B > inner"]


def test_a_root_suite_gives_the_file_of_those_that_follow(read):
    parts = [
        suite([], name="Root Suite", file=name) + suite([("t", 1)], name="s") for name in ("a.js", "b.js")
    ]
    assert shards(read(f"<testsuites>{''.join(parts)}</testsuites>")).file.tolist() == ["a.js", "b.js"]


def test_a_host_is_a_project_only_for_playwright(read):
    def on_two_hosts(name, runner=""):
        parts = (suite([("t", 2)], name=name, hostname=host) for host in ("webkit", "edge"))
        return read(f"<testsuites name='{runner}'>{''.join(parts)}</testsuites>")

    assert shards(on_two_hosts("a.spec.ts")).project.tolist() == ["webkit", "edge"]
    assert on_two_hosts("pytest").weights == on_two_hosts("a.test.ts", "vitest tests").weights == (4,)


def test_node_ids_lose_an_xdist_group_and_a_junit_prefix(file, tmp_path, monkeypatch):
    durations = {"v@2/test_a.py::t[x@y]@db": 1, "v@2/test_a.py::t[x@y]": 2, "v@2/test_a.py::u": 1}
    ids = shards(read_game(file(json.dumps(durations)), 2)).node_id
    assert ids.tolist() == ["v@2/test_a.py::t[x@y]", "v@2/test_a.py::u"]
    monkeypatch.chdir(tmp_path)
    file("", "test_b.py")
    cases = '<testcase classname="py3.11.test_b.TestB" name="t" time="1"/>'
    cases += '<testcase classname="mac.sub.test_c" file="sub/test_c.py" name="t" time="1"/>'
    ids = shards(read_game(file(suite(cases, name="pytest")), 2)).node_id
    assert ids.tolist() == ["test_b.py::TestB::t", "sub/test_c.py::t"]
