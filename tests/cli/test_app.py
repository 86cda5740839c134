import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import nashload
from nashload.cli.app import _COMMANDS


def python(code, **options):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True, **options)


@pytest.mark.parametrize("name", _COMMANDS)
def test_every_command_has_help_with_an_example(cli, name):
    status, out, _ = cli(name, "--help")
    assert status == 0
    assert "Example" in out


def test_version_and_suggestions(cli):
    assert cli("--version")[:2] == (0, f"nashload {nashload.__version__}\n")
    status, _, err = cli("sovle")
    assert status == 2
    assert "Did you mean 'solve'" in err


def test_scenarios_are_listed_with_their_defaults(cli):
    assert "two-heavy  n=10" in cli("scenarios")[1]
    assert json.loads(cli("scenarios", "--json")[1])["scenarios"][0]["parameters"] == {"n": 10}


def test_import_and_help_load_nothing_heavy():
    code = (
        "import sys, nashload; from nashload.cli import main; nashload.Game([1], [1]).is_nash([0]);"
        f"main(['--help']); [main([name, '--help']) for name in {list(_COMMANDS)}];"
        "print({'mesa', 'numba', 'matplotlib', 'pandas'} & set(sys.modules))"
    )
    assert python(code).stdout.endswith("set()\n")


def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(
        [sys.executable, "-m", "nashload", "scenarios"], stdout=writer, stderr=subprocess.PIPE
    )
    os.close(writer)
    assert done.stderr == b""


@pytest.mark.slow
def test_it_runs_where_nothing_can_be_cached(tmp_path):
    """A file in the way stops even root from making the cache folders."""
    package = shutil.copytree(
        Path(nashload.__file__).parent, tmp_path / "nashload", ignore=shutil.ignore_patterns("__pycache__")
    )
    for folder in [package, *(path for path in package.rglob("*") if path.is_dir())]:
        (folder / "__pycache__").touch()
    (tmp_path / "home").touch()
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("XDG_", "NUMBA_", "MPL"))}
    code = (
        "import nashload.cli as c; print(c.__file__); raise SystemExit(c.main(['run', '--out', 'results']))"
    )
    out = python(code, cwd=tmp_path, env=environment | {"HOME": str(tmp_path / "home")}).stdout
    assert str(package) in out
    assert "2.2414" in out


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
@pytest.mark.parametrize("arguments", ["scenarios", "verify --help", "solve jobs.csv nodes.csv"])
def test_no_console_encoding_makes_a_command_fail(tmp_path, encoding, arguments):
    (tmp_path / "jobs.csv").write_text("weight\n1\n2\n")
    (tmp_path / "nodes.csv").write_text("name,speed\n节点,1\n", "utf-8")
    command = [sys.executable, "-m", "nashload", *arguments.split()]
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    assert subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, check=True).stdout


def test_a_name_cannot_steer_the_terminal(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("click.utils.should_strip_ansi", lambda *_: False)  # as on a terminal
    (tmp_path / "jobs.csv").write_text("name,time\x1b]0;title\x07\na,1\nb,2\n")
    (tmp_path / "nodes.csv").write_text("name,speed\n\x1b[2Jred\u202e,1\n", "utf-8")
    _, out, err = cli("solve", tmp_path / "jobs.csv", tmp_path / "nodes.csv")
    assert r"\x1b[2Jred\u202e" in out
    assert not set(out + err + cli("solve", "\x1b[2J.csv", 2)[2]) & set("\x1b\x07\u202e")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="this system has no full device")
@pytest.mark.parametrize("arguments", [["--help"], ["scenarios"], ["solve", "--json"]], ids=str)
def test_output_to_a_full_device_is_one_clear_error(arguments):
    with open("/dev/full", "w") as full:
        command = [
            sys.executable,
            "-m",
            "nashload",
            *arguments,
            *["--scenario", "standard"] * (len(arguments) - 1),
        ]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr) == (2, "nashload: error: the output: No space left on device\n")
