"""The entries of test reports, as one task for each test."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from nashload.files.input_file import InputFile
from nashload.files.node_ids import without_xdist_group
from nashload.files.number_text import number_text
from nashload.files.tables.columns import asked_for
from nashload.files.tables.entries import as_names
from nashload.files.tables.input_table import InputTable
from nashload.files.tables.notation import plain_numbers
from nashload.files.tables.tasks import Tasks
from nashload.files.tables.values import exact_vector, total, zeros
from nashload.game import Game, NashloadError
from nashload.game.arrays import Ints
from nashload.game.errors import one_of
from nashload.game.exact.numbers import counted, exact
from nashload.game.provenance import OtherColumns, Provenance

_NO_TIME = re.compile(r"-[\d.].*|[+-]?(?:nan|inf|infinity)|null|undefined", re.I)
_GO_SUBTEST = re.compile(r"(?:Test|Benchmark|Example|Fuzz)(?![a-z])\w*/")
_GO_ROUNDING = Fraction(1, 200)


@dataclass(frozen=True, eq=False, kw_only=True)
class Tests(OtherColumns):
    """Every test, in the order of the reports. Those at the positions `untimed` are no tasks of the game.

    `columns` has "task", and from JUnit also "suite", "file", "class" and "name", and maybe "project".
    """

    columns: dict[str, list[str]]
    untimed: list[int]

    @property
    def timed(self) -> Ints:
        """The positions of the game's tasks."""
        return np.delete(np.arange(len(self.columns["task"])), self.untimed)

    def cells(self, column: str | int) -> list[str]:
        cells = self.columns[one_of("column of a test report", column, self.columns)]
        return [cells[row] for row in self.timed.tolist()]

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Tests, columns=self.columns, untimed=self.untimed), ()


def tests_of(game: Game) -> Tests | None:
    """Return the tests of a game that was read from test reports."""
    columns = game.provenance and game.provenance.columns
    return columns if isinstance(columns, Tests) else None


def tasks_of_tests(reports: Sequence[InputTable], file: InputFile) -> Tasks:
    """Return a task for each test that has a time. A report's columns are a name, a time, and any details."""
    if len({tuple(report.header) for report in reports}) > 1:
        raise NashloadError(f"{file.label} holds both JUnit reports and durations: give one or the other")
    times = list(map(_times, reports))

    def joined(column: int) -> list[str]:
        parts = times if column == 1 else [report.fetch(column) for report in reports]
        return list(chain.from_iterable(parts)) if parts[1:] else parts[0]

    rows = np.concatenate([report.rows for report in reports])
    table = replace(reports[0], file=file, fetch=joined, rows=rows, typed=frozenset([1]))
    names = table.cells(0)
    has_repeats = len(set(names)) < len(names) or (len(table.header) == 2 and "@" in "".join(names))
    table = _without_subtests(_with_repeats_added(table) if has_repeats else table)
    names = _distinct_names(table) if has_repeats else table.cells(0)
    seconds = table.fetch(1)
    if len(untimed := zeros(seconds)) == len(table):
        file.note("no test has a time, so each weighs 1")
        table, seconds, untimed = replace(table, unit=None), ["1"] * len(table), []
    details = {name: table.fetch(c) for c, name in enumerate(table.header) if c > 1}
    if details and any(projects := details.pop("project")):
        details["project"] = projects
    tests = Tests(columns={"task": names, **details}, untimed=untimed)
    table = replace(table, header=table.header[:2], fetch=[names, seconds].__getitem__, positions=None)
    if file.times_processors or (file.column is not None and asked_for(table, file.column) != 1):
        raise NashloadError(f"{file.label} lists tests, which have only their times to be weighed by")
    table = table.without(
        untimed, "test", "whose run time is unknown or zero, from the game but not from the shards"
    )
    weights, names = exact_vector(table, 1, table.fetch(1)), as_names(table, table.fetch(0))
    file.note(f"{counted(len(weights), 'task')}, with weights from {table.title(1)}")
    names = names if all(names) else [name or table.row(row) for row, name in enumerate(names)]
    return Tasks(weights, names, table.unit, None, Provenance(rows=tests.timed, columns=tests), True)


def _times(report: InputTable) -> list[str]:
    """A clock that was set back, or a test that crashed, gives a time that is negative or no number."""
    cells = report.cells(1)
    if re.search(r"\n[^\d]", "\n".join(["", *cells])):
        report = report.with_column(1, ["0" if _NO_TIME.fullmatch(cell) else cell for cell in cells])
    return plain_numbers(report, 1)


def _keys(table: InputTable) -> list[str]:
    """Return what tells each test from the others. It ends in the test's name."""
    details = [table.cells(c) for c in range(2, len(table.header))]
    if not details:
        return list(map(without_xdist_group, table.cells(0)))
    return list(map("\0".join, zip(*details, strict=True)))


def _with_repeats_added(table: InputTable) -> InputTable:
    rows_of = defaultdict(list)
    for row, key in enumerate(_keys(table)):
        rows_of[key].append(row)
    times, repeats = list(table.cells(1)), []
    for rows in rows_of.values():
        if len(rows) > 1:
            times[rows[0]] = total(table, 1, times, rows)
            repeats += rows[1:]
    return table.with_column(1, times).without(
        sorted(repeats), "repeat", "of a test, and added the time to it"
    )


def _without_subtests(table: InputTable) -> InputTable:
    """Go reports TestCart/empty beside TestCart, and runs it only as a part of that."""
    if len(table.header) == 2 or "/" not in "".join(names := table.fetch(len(table.header) - 1)):
        return table
    keys, times, children = _keys(table), list(table.cells(1)), defaultdict(list)
    row_of = {key: row for row, key in enumerate(keys)}
    for row in (row for row, name in enumerate(names) if _GO_SUBTEST.match(name)):
        ends = [
            len(keys[row]) - len(names[row]) + slash.start() for slash in re.finditer("/", names[row][:1000])
        ]
        if parent := next((keys[row][:end] for end in reversed(ends) if keys[row][:end] in row_of), None):
            children[row_of[parent]].append(row)
    for row in sorted(children, key=lambda row: -len(names[row])):
        own, *parts = (exact(times[each], table.place(each, 1)) for each in (row, *children[row]))
        times[row] = number_text(own + _parallel_time(own, parts))
    subtests = sorted(chain.from_iterable(children.values()))
    return table.with_column(1, times).without(subtests, "subtest", "whose parent runs them")


def _parallel_time(own: Fraction, subtests: list[Fraction]) -> Fraction:
    """Return the least that parallel subtests add. A test's own time includes only its serial ones."""
    serial, longest = sum(subtests), Fraction(0)
    rounding = _GO_ROUNDING * (sum(map(bool, subtests)) + 1) if own else 0
    for time in sorted(subtests):
        if serial > own + rounding:
            serial, longest = serial - time, time
    return longest


def _distinct_names(table: InputTable) -> list[str]:
    """Put the project, the file or the suite before a name that two tests share."""
    names = table.cells(0)
    if len(set(names)) == len(names):
        return names
    shared = Counter(names)
    projects, suites, files = map(table.cells, (2, 3, 4))
    every = ["::".join(filter(None, parts)) for parts in zip(projects, files, suites, strict=True)]
    for places in (
        projects,
        [file or suite for suite, file in zip(suites, files, strict=True)],
        suites,
        every,
    ):
        if len(set(zip(places, names, strict=True))) == len(names):
            break
    return [
        f"{place}::{name}" if shared[name] > 1 and place else name
        for place, name in zip(places, names, strict=True)
    ]
