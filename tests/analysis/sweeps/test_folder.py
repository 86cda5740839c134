import errno
import json
import shutil
import signal
import subprocess
import sys
import time
from fractions import Fraction
from pathlib import Path

import filelock
import networkx as nx
import pandas as pd
import pytest

import nashload as nl
from nashload.agents import Rule
from nashload.analysis.sweeps import batches
from nashload.analysis.sweeps import folder as folder_module
from tests.analysis.sweeps.helpers import assert_same

SMALL = {"scenario": "random", "grid": {"n": [4, 6], "rule": ["best", "sample:1"]}, "runs": 3, "workers": 1}

# No __main__ guard, on purpose. The games after the first few wait for as long as the file "hold" exists.
SCRIPT = """
import os, signal, sys, time
import nashload as nl

signal.signal(signal.SIGINT, signal.default_int_handler)  # a job in the background inherits it ignored

def held(n):
    while n > 6 and os.path.exists("hold"):
        time.sleep(0.05)
    time.sleep(0.3)
    return nl.Game(range(1, n + 1), [1, 2])

nl.sweep(held, {"n": range(2, 10)}, runs=4, workers=int(sys.argv[1]), out=sys.argv[2])
"""


def contents(folder):
    return {path.name: (path.read_bytes(), path.stat().st_mtime_ns) for path in folder.glob("[!.]*")}


def test_pandas_opens_the_folder_and_a_second_call_runs_nothing(tmp_path, monkeypatch):
    frame = nl.sweep(**SMALL, out=tmp_path)
    pd.testing.assert_frame_equal(pd.read_parquet(tmp_path), frame)
    monkeypatch.setattr(batches, "_solve", None)
    pd.testing.assert_frame_equal(nl.sweep(**SMALL, out=tmp_path), frame)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(("blow", "workers"), [("SIGINT", 1), ("SIGINT", 2), ("SIGKILL", 2)])
def test_a_killed_sweep_resumes_with_nothing_lost_or_doubled(tmp_path, blow, workers):
    (tmp_path / "script.py").write_text(SCRIPT)
    (tmp_path / "hold").touch()
    command = [sys.executable, "script.py", str(workers), "out"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) as process:
        deadline = time.monotonic() + 120
        while not list(tmp_path.glob("out/part-*")) and time.monotonic() < deadline:
            time.sleep(0.05)
        process.send_signal(getattr(signal, blow))
        try:
            process.wait(60)
        finally:
            process.kill()
    before = pd.read_parquet(tmp_path / "out")
    assert 0 < len(before) < 32
    (tmp_path / "hold").unlink()
    subprocess.run(command, cwd=tmp_path, check=True)
    after = pd.read_parquet(tmp_path / "out")
    pd.testing.assert_frame_equal(after.loc[before.index], before)
    assert_same(
        after, nl.sweep(lambda n: nl.Game(range(1, n + 1), [1, 2]), {"n": range(2, 10)}, 4, workers=1)
    )


def test_a_full_disk_is_an_error_after_which_the_sweep_resumes(tmp_path, monkeypatch):
    write, calls = Path.write_bytes, []

    def fills_up(path, content):
        calls.append(path)
        if len(calls) == 1:
            return write(path, content)
        write(path, content[:9])
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(batches, "_SLICE_SECONDS", 0)
        patch.setattr(Path, "write_bytes", fills_up)
        with pytest.raises(nl.NashloadError, match="No space left"):
            nl.sweep(**SMALL, out=tmp_path)
    assert len(pd.read_parquet(tmp_path)) == 1
    assert_same(nl.sweep(**SMALL, out=tmp_path), nl.sweep(**SMALL))


@pytest.mark.parametrize(
    "change", [{"runs": 2}, {"seed": 1}, {"grid": {"n": [4, 7]}}, {"schedule": "random"}, {"optimum": False}]
)
def test_a_different_sweep_is_refused_and_the_folder_untouched(tmp_path, change):
    nl.sweep(**SMALL, out=tmp_path)
    before = contents(tmp_path)
    with pytest.raises(nl.NashloadError, match=f"different sweep: its {next(iter(change))}"):
        nl.sweep(**SMALL | change, out=tmp_path)
    assert contents(tmp_path) == before


def test_own_code_resumes_only_while_it_gives_the_stored_rows(tmp_path):
    delays, comment = [1, 2], ["one"]

    def make():
        return nl.Game([1, 2, 3], delays, notes=comment)

    first = nl.sweep(make, runs=2, out=tmp_path)
    comment[0] = "another"
    pd.testing.assert_frame_equal(nl.sweep(make, runs=2, out=tmp_path), first)
    delays[1], before = 3, contents(tmp_path)
    with pytest.raises(nl.NashloadError, match=r"different sweep.*its row 0"):
        nl.sweep(make, runs=2, out=tmp_path)
    assert contents(tmp_path) == before


def test_an_edited_rule_is_a_different_sweep(tmp_path):
    class Own(Rule):
        def choose(self, task):
            return task.best_response()

    nl.sweep("standard", {"rule": [Own]}, runs=2, max_rounds=5, out=tmp_path)
    Own.choose = lambda self, task: None
    with pytest.raises(nl.NashloadError, match="different sweep"):
        nl.sweep("standard", {"rule": [Own]}, runs=2, max_rounds=5, out=tmp_path)


def test_failed_rows_are_tried_again_and_the_others_kept(tmp_path):
    def make(n):
        return nl.Game(range(1, n + 1), (tmp_path / f"delays-{n}").read_text().split())

    (tmp_path / "delays-4").write_text("1 2")
    with pytest.warns(UserWarning, match=r"2 of 4 runs failed.*FileNotFoundError"):
        first = nl.sweep(make, {"n": [3, 4]}, runs=2, out=tmp_path / "out")
    (tmp_path / "delays-3").write_text("1 2")
    second = nl.sweep(make, {"n": [3, 4]}, runs=2, out=tmp_path / "out")
    assert second.error.isna().all()
    pd.testing.assert_frame_equal(second[2:], first[2:])
    pd.testing.assert_frame_equal(pd.read_parquet(tmp_path / "out").sort_index(), second)


def test_a_folder_under_the_home_sign_resumes(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    assert nl.sweep(**SMALL, out="~/study").equals(nl.sweep(**SMALL, out="~/study"))
    assert [path.name for path in tmp_path.iterdir()] == ["study"]


def test_other_folders_are_refused(tmp_path):
    (tmp_path / "notes.txt").touch()
    with pytest.raises(nl.NashloadError, match="holds other files"):
        nl.sweep(**SMALL, out=tmp_path)
    with pytest.raises(nl.NashloadError, match="cannot use the folder"):
        nl.sweep(**SMALL, out=tmp_path / "notes.txt")
    (tmp_path / "_manifest.json").write_text(json.dumps({"format": "nashload-sweep", "version": 4}))
    with pytest.raises(nl.NashloadError, match="format version 4"):
        nl.sweep(**SMALL, out=tmp_path)


def test_two_sweeps_cannot_share_a_folder(tmp_path):
    with filelock.FileLock(tmp_path / ".lock"), pytest.raises(nl.NashloadError, match="another process"):
        nl.sweep(**SMALL, out=tmp_path)


def test_a_damaged_part_is_named_and_made_again(tmp_path):
    frame = nl.sweep(**SMALL, out=tmp_path)
    part = next(tmp_path.glob("part-*"))
    part.write_bytes(b"rubbish")
    with pytest.raises(nl.NashloadError, match=f"{part.name} is damaged"):
        nl.sweep(**SMALL, out=tmp_path)
    part.unlink()
    assert_same(nl.sweep(**SMALL, out=tmp_path), frame)


def test_a_flipped_bit_is_noticed_wherever_it_is(tmp_path):
    nl.sweep(**SMALL, out=tmp_path)
    part = next(tmp_path.glob("part-*"))
    content = part.read_bytes()
    for place in range(0, len(content), len(content) // 20):
        part.write_bytes(content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :])
        with pytest.raises(nl.NashloadError, match="do not match the checksum"):
            nl.sweep(**SMALL, out=tmp_path)


def test_a_copied_part_is_noticed(tmp_path):
    nl.sweep(**SMALL, out=tmp_path)
    part = next(tmp_path.glob("part-*"))
    shutil.copy(part, part.with_stem(part.stem + " (1)"))
    with pytest.raises(nl.NashloadError, match="rows twice"):
        nl.sweep(**SMALL, out=tmp_path)


@pytest.mark.parametrize(
    "more",
    [
        {"runs": 5},
        {"games": 2},
        {"grid": {"rule": ["sample:1", "first_better", "best"], "n": [3, 6, 4]}},
        {"grid": SMALL["grid"] | {"schedule": ["random", "round-robin"]}, "runs": 4},
    ],
)
def test_a_larger_sweep_extends_the_folder_and_computes_only_what_is_new(tmp_path, more):
    first = nl.sweep(**SMALL, out=tmp_path)
    frame = nl.sweep(**SMALL | more, out=tmp_path)
    assert_same(frame, nl.sweep(**SMALL | more))
    assert frame.set_index("seed").seconds[first.seed].tolist() == first.seconds.tolist()
    pd.testing.assert_frame_equal(pd.read_parquet(tmp_path).sort_index(), frame)


def test_a_new_grid_value_may_change_the_type_of_its_column(tmp_path):
    nl.sweep("four-thirds", {"epsilon": [0.1]}, runs=2, out=tmp_path)
    frame = nl.sweep("four-thirds", {"epsilon": [0.1, Fraction(1, 3)]}, runs=2, out=tmp_path)
    assert pd.read_parquet(tmp_path).sort_index().epsilon.tolist() == frame.epsilon.tolist()


@pytest.mark.parametrize("step", [(folder_module, "write_manifest"), (Path, "unlink"), (batches, "_solve")])
def test_a_kill_at_any_step_of_an_extension_loses_nothing(tmp_path, monkeypatch, step):
    first, original = nl.sweep(**SMALL, out=tmp_path), getattr(*step)

    def killed(*arguments, **keywords):
        if step[0] is Path and not arguments[0].name.startswith("part-"):
            return original(*arguments, **keywords)
        if step[0] is Path:
            original(*arguments)
        raise SystemExit

    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(*step, killed)
        nl.sweep(**SMALL | {"runs": 4}, out=tmp_path)
    frame = nl.sweep(**SMALL | {"runs": 4}, out=tmp_path)
    assert frame.query("run < 3").seconds.tolist() == first.seconds.tolist()
    pd.testing.assert_frame_equal(pd.read_parquet(tmp_path).sort_index(), frame)


@pytest.mark.parametrize("version", [1, 2])
def test_a_half_done_folder_of_each_version_resumes(tmp_path, version):
    folder = shutil.copytree(Path(__file__).parent / f"version-{version}", tmp_path / "out")
    stored = pd.read_parquet(folder)
    frame = nl.sweep(**SMALL, out=folder)
    assert (len(stored), len(frame)) == (5, 12)
    pd.testing.assert_frame_equal(frame.loc[stored.index], stored)
    assert_same(frame, nl.sweep(**SMALL))


def moves_a_round(run):
    return run.moves / max(1, run.rounds)


NEW_CONTENT = {
    "games": {
        "scenario": "random",
        "grid": {
            "n": [5],
            "m": [3],
            "policy": ["sharing", "time_slices"],
            "neighbours": [None, [[1], [0, 2], [1]]],
        },
        "runs": 2,
        "paired": True,
        "baseline": "sharing",
        "measures": {"moves_a_round": moves_a_round},
    },
    "workload": {
        "scenario": nl.Workload(
            nl.Game([8, 6, 1, 2, 5, 1], [1, 2], weight_unit="seconds"), [0, 1, 2, 2, 4, 7]
        ),
        "grid": {"utilization": [0.5, 2], "dispatch": ["selfish", "random"]},
        "runs": 2,
    },
}


@pytest.mark.parametrize("content", NEW_CONTENT)
def test_a_half_done_folder_of_version_3_resumes(tmp_path, content):
    folder = shutil.copytree(Path(__file__).parent / f"version-3-{content}", tmp_path / "out")
    stored = pd.read_parquet(folder)
    frame = nl.sweep(**NEW_CONTENT[content], out=folder)
    assert (len(stored), len(frame)) == (5, 8)
    pd.testing.assert_frame_equal(frame.loc[stored.index], stored)
    assert_same(frame, nl.sweep(**NEW_CONTENT[content]))


@pytest.mark.parametrize(
    "new",
    [
        {"paired": True},
        {"baseline": "sharing"},
        {"measures": {"x": moves_a_round}},
        {"grid": {"n": [4], "neighbours": [nx.path_graph(5)]}},
    ],
)
def test_only_new_content_is_version_3_and_it_never_mixes_with_old(tmp_path, new):
    for version, arguments in (2, SMALL), (3, SMALL | new):
        nl.sweep(**arguments, out=tmp_path / str(version))
        assert json.loads((tmp_path / str(version) / "_manifest.json").read_text())["version"] == version
        with pytest.raises(nl.NashloadError, match="different sweep"):
            nl.sweep(**SMALL | (new if version == 2 else {}), out=tmp_path / str(version))


def test_the_folder_keeps_the_variants_of_a_mixed_sweep(tmp_path, monkeypatch):
    monkeypatch.setattr(batches, "_SLICE_SECONDS", 0)
    frame = nl.sweep("two-heavy", {"policy": ["sharing", "longest_first"]}, runs=1, out=tmp_path)
    assert frame.variant.fillna("").tolist() == ["", "the policy longest_first"]
    pd.testing.assert_frame_equal(pd.read_parquet(tmp_path), frame)
