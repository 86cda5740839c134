"""Every example in the README, the docs and examples/ runs."""

import doctest
import re
import runpy
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_examples_run(page, cli):
    names = {"__name__": "__main__"}
    for language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "python":
            exec(compile(text, page.name, "exec"), names)
        elif language == "pycon":
            test, report = doctest.DocTestParser().get_doctest(text, names, page.name, str(page), 0), []
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
            assert not runner.run(test, out=report.append, clear_globs=False).failed, "".join(report)
            names = test.globs
        elif language == "sh":
            for line in re.findall(r"^nashload (.*)", text.replace("\\\n", ""), re.MULTILINE):
                status, _, err = cli(*shlex.split(line, comments=True))
                assert status == 0, f"{line}: {err}"
        elif language == "console":
            line, _, shown = text.partition("\n")
            assert cli(*shlex.split(line.removeprefix("$ nashload ")))[1] == shown


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_formatter_has_taken_a_pages_includes_for_python(page):
    assert "--8 <" not in page.read_text(encoding="utf-8")


def test_the_example_of_a_rule_runs(capsys):
    runpy.run_path(str(ROOT / "examples" / "own_rule.py"))
    assert "<Run: approximate equilibrium" in capsys.readouterr().out


def test_the_example_of_a_scenario_file_runs(cli):
    status, out, _ = cli("run", "--scenario", ROOT / "examples" / "outage.toml")
    assert status == 0
    assert "10 of 10 runs reached an equilibrium" in out
