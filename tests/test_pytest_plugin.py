import os
import re
import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow

TESTS = """
import pytest

@pytest.mark.xdist_group("db")
def test_known(): pass

@pytest.mark.parametrize("x", ["a,b", "c@d", "é"])
def test_new(x): pass

def test_new_and_failing(): assert False
"""
TABLE = "node_id,shard,shards\ntest_a.py::test_known,1,3\ntest_a.py::test_removed,0,3\n"


def run(folder, *arguments):
    """Run pytest with no plugins but ours and xdist, and return its status, its output and the tests run."""
    command = [sys.executable, "-m", "pytest", "-p", "nashload.pytest_plugin", "-p", "xdist.plugin", "-rA"]
    environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTHONHASHSEED": "random"}
    done = subprocess.run([*command, *arguments], cwd=folder, env=environment, capture_output=True, text=True)
    return (
        done.returncode,
        done.stdout + done.stderr,
        re.findall(r"^(?:PASSED|FAILED) (\S+)", done.stdout, re.M),
    )


def shard(folder, number, *more):
    return run(folder, "--nashload-shards", "shards.csv", "--nashload-shard", str(number), *more)


@pytest.fixture
def project(tmp_path):
    (tmp_path / "test_a.py").write_text(TESTS, encoding="utf-8")
    (tmp_path / "shards.csv").write_text(TABLE)
    return tmp_path


def test_every_collected_test_runs_exactly_once_also_under_xdist(project):
    statuses, outputs, ran = zip(*(shard(project, number) for number in range(3)), strict=True)
    assert sorted(test for tests in ran for test in tests) == sorted(run(project)[2])
    assert sorted(statuses) == [0, 0, 1]
    assert "test_a.py::test_known" in ran[1]
    assert "does not know 4 of the 5 tests" in outputs[0]
    in_parallel = shard(project, 1, "-n", "2", "--dist", "loadgroup")[2]
    assert sorted(test.removesuffix("@db") for test in in_parallel) == sorted(ran[1])


def test_new_tests_follow_their_file_and_an_empty_shard_passes(project):
    table = "node_id;shard;shards;group\r\ntest_a.py::test_known;1;3;test_a.py\r\n;;;\r\n"
    (project / "shards.csv").write_bytes(table.encode("utf-8-sig"))
    assert len(shard(project, 1)[2]) == 5
    assert shard(project, 2)[::2] == shard(project, 0, "-n", "1")[::2] == (0, [])
    assert shard(project, 2, "-k", "nothing_has_this_name")[0] == pytest.ExitCode.NO_TESTS_COLLECTED


def test_the_table_of_solve_is_read(project, cli):
    (project / ".test_durations").write_text('{"test_a.py::test_known": 9, "test_a.py::test_new[a,b]": 8}')
    assert (
        cli(
            "solve",
            project / ".test_durations",
            2,
            "--objective",
            "makespan",
            "--out",
            project / "shards.csv",
        )[0]
        == 0
    )
    ran = [shard(project, number)[2] for number in range(2)]
    assert [len({"test_a.py::test_known", "test_a.py::test_new[a,b]"} & {*tests}) for tests in ran] == [1, 1]


@pytest.mark.parametrize(
    ("table", "number", "message"),
    [
        (TABLE, 3, "has the shards 0 to 2"),
        ("task,resource\na,0\n", 0, "needs the columns"),
        (TABLE + "x,two,3\n", 0, "line 4"),
    ],
)
def test_a_bad_request_runs_nothing_and_fails(project, table, number, message):
    (project / "shards.csv").write_text(table)
    status, output, ran = shard(project, number)
    assert (status, ran) == (pytest.ExitCode.USAGE_ERROR, [])
    assert message in output


def test_the_plugin_imports_nothing_heavy():
    code = "import sys, nashload.pytest_plugin; print({'numpy', 'numba', 'pandas', 'mesa'} & {*sys.modules})"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


def test_a_table_outside_the_project_gives_the_same_shards_or_a_refusal(project):
    checkout = project / "job-7"
    checkout.mkdir()
    (project / "test_a.py").rename(checkout / "test_a.py")
    outside = "--nashload-shards", "../shards.csv", "--nashload-shard", "1"
    _, output, ran = run(checkout, *outside)
    assert "does not know 4 of the 5 tests" in output
    (checkout / "pytest.ini").write_text("[pytest]\n")
    assert "with an equals sign" in run(checkout, *outside)[1]
    assert run(checkout, "=".join(outside[:2]), *outside[2:])[2] == ran
