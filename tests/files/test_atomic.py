"""Writes are atomic and never replace an input."""

import subprocess
import sys

import pandas as pd
import pytest

from nashload import Game, NashloadError, save
from nashload.files import write_nfg, write_table
from nashload.files.atomic import atomic_path, write_files

GAME = Game([1], [1])


@pytest.mark.parametrize("name", ["in.csv", "sub/../in.csv", "soft.csv", "hard.csv"])
@pytest.mark.parametrize(
    ("write", "obj"), [(save, GAME), (write_nfg, GAME), (write_table, pd.DataFrame({"a": [1]}))]
)
def test_an_input_is_spared_under_any_name(tmp_path, name, write, obj):
    source = tmp_path / "in.csv"
    source.write_text("precious")
    (tmp_path / "soft.csv").symlink_to(source)
    (tmp_path / "hard.csv").hardlink_to(source)
    with pytest.raises(NashloadError, match="over the input"):
        write(obj, tmp_path / name, inputs=[tmp_path / "absent", source])
    assert source.read_text() == "precious"


def test_an_interrupted_write_leaves_the_old_file(tmp_path):
    (tmp_path / "a").write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic_path(tmp_path / "a") as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_link_and_permissions_outlast_a_write(tmp_path):
    (tmp_path / "real").touch(0o600)
    (tmp_path / "link").symlink_to(tmp_path / "real")
    with atomic_path(tmp_path / "link") as draft:
        draft.write_text("new")
    assert (tmp_path / "link").is_symlink() and (tmp_path / "real").read_text() == "new"
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("name", ["", "file/below.json"])
def test_a_place_that_cannot_be_written(tmp_path, name):
    (tmp_path / "file").touch()
    with pytest.raises(NashloadError, match="cannot write"):
        save(GAME, tmp_path / name)


@pytest.mark.parametrize("failing", ["a.csv", "b.csv", "c.csv"])
@pytest.mark.parametrize("through_write_table", [False, True])
def test_a_failure_among_several_files_names_the_right_one(
    tmp_path, monkeypatch, failing, through_write_table
):
    def disk_is_full(*arguments, **options):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("nashload.files.formats.delimited.write_delimited", disk_is_full)
    (tmp_path / "a.csv").write_text("old")
    writers = {tmp_path / name: lambda draft: draft.write_text("new") for name in ("a.csv", "b.csv", "c.csv")}
    frame = pd.DataFrame({"a": [1]})
    writers[tmp_path / failing] = (
        (lambda draft: write_table(frame, draft)) if through_write_table else disk_is_full
    )
    with pytest.raises(NashloadError) as caught:
        write_files(writers)
    assert str(caught.value) == f"cannot write {tmp_path / failing}: No space left on device"
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
def test_a_workbook_that_does_not_fit_ends_in_one_message(tmp_path):
    script = """
import gc, resource, pandas, nashload.files.formats.xlsx
resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))
for rows in (3, 5000):
    try:
        nashload.files.write_table(pandas.DataFrame({"a": range(rows)}), "a.xlsx")
    except nashload.NashloadError as error:
        print(error)
    gc.collect()
"""
    done = subprocess.run([sys.executable, "-B", "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert (done.stdout.count("cannot write a.xlsx"), done.stderr, list(tmp_path.iterdir())) == (2, "", [])
