"""JUnit XML, as pytest, Maven, Gradle and most other test runners write it."""

import re
from typing import NamedTuple
from xml.parsers import expat

from nashload.files.input_file import InputFile
from nashload.files.limits import MAX_DEPTH, MAX_ROWS, check_limit
from nashload.files.tables.input_table import InputTable, numbered
from nashload.game import NashloadError

_HEADER = ("test", "time", "project", "suite", "file", "class", "name")
_FORBIDDEN = re.compile(
    r"[\x01-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|&#(?:x0*1?[0-9a-fA-F]|0*(?:[12]?\d|3[01]));"
)
"""Captured output may hold control characters, which XML forbids."""

_SCRIPT = re.compile(r"\.[cm]?[jt]sx?$")


class NotAReport(NashloadError):
    """Sound XML with no test case."""


class _Suite(NamedTuple):
    """What the elements around a test case say of it. `name` joins those of all suites around it."""

    name: str = ""
    file: str = ""
    project: str = ""
    runner: str = ""


def read_junit(text: str, file: InputFile) -> InputTable:
    start = text.lstrip()
    try:
        try:
            cells = _test_cases(start, file.label)
        except expat.ExpatError:
            cells = _test_cases(_FORBIDDEN.sub(" ", start), file.label)
    except expat.ExpatError as error:
        line = error.lineno + text.count("\n", 0, len(text) - len(start))
        raise NashloadError(
            f"{file.label}, line {line} is not valid XML: {expat.ErrorString(error.code)}"
        ) from error
    if not (count := len(cells) // len(_HEADER)):
        raise NotAReport(f"{file.label} has no <testcase>: the only XML that is read is a JUnit report")
    check_limit(file.label, count, MAX_ROWS, "test cases")
    return InputTable(
        file=file,
        header=_HEADER,
        fetch=lambda column: cells[column :: len(_HEADER)],
        rows=numbered(count),
        row_word="test case",
        run_time=1,
        unit="seconds",
        lists_tests=True,
    )


def _test_cases(text: str, label: str) -> list[str]:
    """Return the rows end to end, which is quicker than a tuple for each."""
    cells: list[str] = []
    around: list[_Suite | None] = [_Suite()]  # one for each open element, and None within a test case

    def start(tag: str, attributes: dict[str, str]) -> None:
        suite, get = around[-1], attributes.get
        if suite and (tag == "testcase" or tag.endswith(":testcase")):
            group, name = get("classname", ""), get("name", "")
            test = f"{group}::{name}" if group and group != name else name
            cells.extend((test, get("time") or "0", suite[2], suite[0], get("file", suite[1]), group, name))
            return around.append(None)
        check_limit(label, len(around), MAX_DEPTH, "levels of nesting")
        if suite and tag == "testsuites":
            suite = suite._replace(runner=get("name", ""))
        elif suite and tag.rpartition(":")[2] == "testsuite":
            if get("name") == "Root Suite":  # Mocha gives the file only here, for the suites that follow.
                around[-1] = suite._replace(file=get("file", ""))
            suite = _inner(suite, attributes)
        return around.append(suite)

    def doctype(name: str, system: str | None, public: str | None, has_definitions: int) -> None:
        if has_definitions or system:
            raise NotAReport(f"{label} has a document type definition, which no test report needs")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = start, lambda tag: around.pop()
    parser.StartDoctypeDeclHandler = doctype
    parser.Parse(text, True)
    return cells


def _inner(outer: _Suite, attributes: dict[str, str]) -> _Suite:
    name = attributes.get("name", "")
    # Playwright names a suite after its script, and gives its project as the host. Others mean the machine.
    has_project = _SCRIPT.search(name) and not outer.runner.startswith("vitest")
    return outer._replace(
        name=" > ".join(filter(None, (outer.name, name))),
        file=attributes.get("file") or attributes.get("filepath") or outer.file,
        project=attributes.get("hostname", "") if has_project else outer.project,
    )
