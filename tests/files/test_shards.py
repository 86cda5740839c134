"""Test reports, and the table of shards."""

import json
import os
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pandas as pd
import pytest

from nashload import Game, NashloadError, load, read_game, save
from nashload.files import shard_table

GO = """<testsuite name="shop">
<testcase classname="shop" name="TestA/x" time="1"/><testcase classname="shop" name="TestA" time="4"/>
<testcase classname="shop" name="TestA/x/deep" time="0.5"/><testcase classname="shop" name="TestB" time="0"/>
<testcase classname="shop" name="TestB/parallel" time="2"/><testcase classname="web" name="TestA/b" time="3"/>
<testcase classname="web" name="TestA/b" time="4"/></testsuite>"""


def report(*cases, suite="unit"):
    rows = (f'<testcase classname="{group}" name="{name}" time="{time}"/>' for group, name, time in cases)
    return f'<testsuite name="{suite}">{"".join(rows)}</testsuite>'


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_subtests_belong_to_their_parent_and_repeats_add_up(read):
    game = read(GO)
    assert dict(zip(game.task_names, game.weights, strict=True)) == {
        "shop::TestA": 4,
        "shop::TestB": 2,
        "web::TestA/b": 7,
    }


def test_the_same_name_in_two_suites_is_two_tests(read):
    game = read(f"<testsuites>{report(('A', 't', 1))}{report(('A', 't', 2), suite='e2e')}</testsuites>")
    assert (game.weights, game.task_names) == ((1, 2), ("unit::A::t", "e2e::A::t"))


@pytest.mark.parametrize("timed", [0, 3])
def test_every_test_is_listed_once_and_those_with_no_time_evenly(cli, file, timed):
    cases = [("com.Shop", f"t{i}", i + 1 if i < timed else ["0", "", "0.000"][i % 3]) for i in range(23)]
    assert cli("solve", file(report(*cases)), 4, "--objective", "makespan", "--out", "shards.csv")[0] == 0
    table = pd.read_csv("shards.csv")
    assert list(table["name"]) == [name for _, name, _ in cases] and set(table["class"]) == {"com.Shop"}
    assert sorted(Counter(table.resource[timed:]).values()) == ([5, 5, 5, 5] if timed else [5, 6, 6, 6])
    assert "node_id" not in table


def test_several_reports_as_a_folder_a_pattern_or_a_list(cli, file, tmp_path):
    (tmp_path / "out" / "deep").mkdir(parents=True)
    paths = [
        file(report(("A", "t", 1), ("A", "u", 0)), "out/a.xml"),
        file(report(("A", "t", 2), ("B", "t", 5)), "out/deep/b.xml"),
    ]
    file("<coverage/>", "out/coverage.xml")
    assert read_game(paths, 2).weights == (3, 5)
    for number, tasks in enumerate([["out"], ["out/**/*.xml"], paths]):
        assert cli("solve", *tasks, 2, "--objective", "makespan", "--out", f"{number}.csv")[0] == 0
    assert Path("0.csv").read_text() == Path("1.csv").read_text() == Path("2.csv").read_text()
    assert len(pd.read_csv("0.csv")) == 3
    file("<testsuite><testcase", "out/deep/cut.xml")
    assert "deep/cut.xml, line 1 is not valid XML" in cli("solve", "out", 2)[2]
    assert "no file has such a name" in cli("solve", "absent/*.xml", 2)[2]
    assert "is no test report" in cli("solve", file("1\n"), file("2\n", "more.csv"), 2)[2]


@pytest.mark.parametrize(
    ("group", "name", "node_id"),
    [
        (
            "tests.Unit.test_a.TestA.TestInner",
            "test_b[x.y::z]",
            "tests/Unit/test_a.py::TestA::TestInner::test_b[x.y::z]",
        ),
        ("test_pkg.test_a.test_App", "test_b@group", "test_pkg/test_a.py::test_App::test_b"),
        ("app.checks.CartCase", "test_b[a@b]", "app/checks.py::CartCase::test_b[a@b]"),
        ("", "tests.test_skipped", "tests/test_skipped.py"),
    ],
)
def test_node_ids_without_the_files(read, group, name, node_id):
    assert shard_table(read(report((group, name, 1), suite="pytest")), [0]).node_id[0] == node_id


def test_a_saved_game_still_lists_every_test(read):
    game = read(json.dumps({"a.py::T::t[x::y]": 0, "a.py::u": 2}), "upload")
    save(game.with_policy("shortest_first"), "game.json")
    for again in (load("game.json"), read_game("game.json", 2)):
        table = shard_table(again, [0])
        assert table[["resource", "file", "class", "name"]].to_numpy().tolist() == [
            [1, "a.py", "T", "t[x::y]"],
            [0, "a.py", "", "u"],
        ]
    with pytest.raises(NashloadError, match="read from test reports"):
        shard_table(Game([1], [1]), [0])


SUITE = {
    "tests/base.py": "class Base:\n    def test_inherited(self): pass\n",
    "tests/test_cart.py": """
import time, unittest, pytest
from base import Base

def test_slow(): time.sleep(0.02)
@pytest.mark.parametrize("x", ["a.b", "c::d", "e f", "é,\\"", "g/h", "[i]"])
def test_odd(x): pass
@pytest.mark.skip
def test_skipped(): pass
class TestTax(Base):
    class TestInner:
        def test_deep(self): pass
class test_lower(unittest.TestCase):
    def test_it(self): pass
""",
    "tests/v1.2/Api/login_test.py": "def test_slow(): pass\n",
}


@pytest.mark.slow
@pytest.mark.parametrize("family", ["xunit1", "xunit2"])
def test_real_shards_run_every_test_once(cli, family):
    def run_pytest(*arguments):
        options = ["-q", "-o", f"junit_family={family}", "--junitxml=report.xml", "--rootdir=."]
        environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
        subprocess.run(
            [sys.executable, "-m", "pytest", *options, *arguments],
            check=True,
            capture_output=True,
            env=environment,
        )
        return re.findall(r'classname="[^"]*" name="[^"]*"', Path("report.xml").read_text(encoding="utf-8"))

    for name, text in SUITE.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text, encoding="utf-8")
    everything = run_pytest()
    assert cli("solve", "report.xml", 2, "--objective", "makespan", "--out", "shards.csv")[0] == 0
    shards = pd.read_csv("shards.csv").groupby("resource").node_id
    assert sorted(test for _, ids in shards for test in run_pytest(*ids)) == sorted(everything)
    assert len(everything) == 12


def test_files_stay_together(cli, file):
    durations = {
        f"{name}.py::t{i}": time for name, time in [("a", 3), ("b", 2), ("c", 1), ("d", 0)] for i in range(3)
    }
    path = file(json.dumps(durations | {"a.py::untimed": 0}), ".test_durations")
    status, _, notes = cli(
        "solve", path, 2, "--objective", "makespan", "--group-by", "file", "--out", "s.csv"
    )
    table = pd.read_csv("s.csv")
    assert status == 0 and "--objective" not in notes and len(table) == 13 and set(table.shards) == {2}
    assert table.groupby("group").shard.nunique().to_dict() == dict.fromkeys(
        ["a.py", "b.py", "c.py", "d.py"], 1
    )
    assert table.groupby("shard").weight.sum().tolist() == [9, 9]


def test_classes_stand_for_files_where_a_report_has_none(cli, file):
    path = file(report(("com.A", "t", 2), ("com.A", "u", 2), ("com.B", "t", 1)))
    assert cli("solve", path, 3, "--objective", "makespan", "--group-by", "file", "--out", "s.csv")[0] == 0
    assert sorted(pd.read_csv("s.csv").groupby("shard").weight.sum()) == [1, 4]
    assert "read from test reports" in cli("solve", file("1\n2\n"), 2, "--group-by", "file")[2]


def test_another_objective_than_the_makespan_gets_a_note(cli, file):
    assert "--objective makespan" in cli("solve", file(report(("A", "t", 1))), 2)[2]
    assert "--objective makespan" not in cli("solve", file("1\n2\n"), 2)[2]
