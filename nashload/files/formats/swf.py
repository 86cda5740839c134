"""The Standard Workload Format of the Parallel Workloads Archive: a job a line, in 18 fields."""

import re
from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from nashload.files.input_file import InputFile, option
from nashload.files.tables.input_table import InputTable
from nashload.files.tables.values import total
from nashload.game import NashloadError
from nashload.game.exact.numbers import counted

_FIELDS = (
    "job", "submit time", "wait time", "run time", "processors", "average CPU time", "used memory",
    "requested processors", "requested time", "requested memory", "status", "user", "group", "executable",
    "queue", "partition", "preceding job", "think time",
)  # fmt: skip
_RUN_TIME, _PROCESSORS, _REQUESTED, _STATUS = 3, 4, 7, 10
_AMOUNTS = (*range(2, 10), 17)
"""In these fields an unknown -1 counts as 0. In the others 0 is a value, such as the first submit time."""

_PARTIAL = ("2", "3", "4")
"""The statuses of a preempted job's parts: to be continued, last and completed, last and failed."""

_UNKNOWN = re.compile(r"-1(?:\.0*)?(?:[eE]\+?0+)?")
_JOB = re.compile(r"\s*\d+(?:\.0*)?(?:\s+-?[\d.]+(?:[eE][+-]?\d+)?){17}(?!\S)")


def is_swf(lines: list[str]) -> bool:
    """Tell a trace by its first lines. A list of numbers may be as wide, but has no -1."""
    jobs = [line for line in lines if not line.lstrip().startswith(";")]
    if not jobs:
        return any(re.search(r"[^;\s]", line) for line in lines)
    marked = len(jobs) < len(lines) or any("-1" in line for line in jobs)
    if marked and len(jobs) > 1 and _is_heading(jobs[0]):
        return bool(_JOB.match(jobs[1]))
    return bool(_JOB.match(jobs[0])) and (marked or (len(jobs) > 1 and len(jobs[0].split()) == len(_FIELDS)))


def read_swf(text: str, file: InputFile) -> InputTable:
    """Fields past the last one that is used are never looked at, so extra ones do no harm."""
    lines = list(map(str.lstrip, text.split("\n")))
    numbers = [number for number, line in enumerate(lines, 1) if line and line[0] not in ";#"]
    if numbers and _is_heading(lines[numbers[0] - 1]):
        file.note(f"skipped the headings in line {numbers[0]}")
        own_names = lines[numbers.pop(0) - 1].split()
        for keyword in ("column", "arrival_column", "estimate_column", "processors_column"):
            if (name := getattr(file, keyword)) in own_names and len(own_names) == len(_FIELDS):
                numbered: dict[str, Any] = {keyword: str(own_names.index(name) + 1)}
                file = replace(file, **numbered)
    jobs = [lines[number - 1] for number in numbers]

    def field(index: int) -> list[str]:
        try:
            cells = [line.split(None, index + 1)[index] for line in jobs]
        except IndexError:
            short = next(i for i, line in enumerate(jobs) if len(line.split()) <= index)
            raise NashloadError(
                f"{file.label}, line {numbers[short]} ends before field {index + 1} ({_FIELDS[index]}): "
                f"a job in the Standard Workload Format has {len(_FIELDS)} fields"
            ) from None
        if index not in _AMOUNTS:
            return cells
        return ["0" if cell[0] == "-" and _UNKNOWN.fullmatch(cell) else cell for cell in cells]

    table = InputTable(
        file=file,
        header=_FIELDS,
        fetch=field,
        rows=np.array(numbers, dtype=np.int64),
        row_word="line",
        typed=frozenset(range(len(_FIELDS))),
        run_time=_RUN_TIME,
        unit="seconds",
        time_unit="seconds",
    )
    return _whole_jobs(_with_requested_processors(table) if file.times_processors else table)


def _is_heading(line: str) -> bool:
    return not any(re.fullmatch(r"-?[\d.]+", word) for word in line.split())


def _with_requested_processors(table: InputTable) -> InputTable:
    allocated = table.cells(_PROCESSORS)
    if "0" not in allocated:
        return table
    cells = [
        asked if given == "0" else given
        for given, asked in zip(allocated, table.cells(_REQUESTED), strict=True)
    ]
    if filled := allocated.count("0") - cells.count("0"):
        table.file.note(f"took the requested processors for {counted(filled, 'job')} with no allocated ones")
    return table.with_column(_PROCESSORS, cells)


def _whole_jobs(table: InputTable) -> InputTable:
    """A preempted job has a line for each of its parts, and in some logs also one for all of it."""
    jobs = table.cells(0)
    if len(set(jobs)) == len(jobs):
        return table
    parts, summarised = defaultdict(list), set()
    for row, status in enumerate(table.cells(_STATUS)):
        if status.partition(".")[0] in _PARTIAL:
            parts[jobs[row]].append(row)
        else:
            summarised.add(jobs[row])
    times, surplus = list(table.cells(_RUN_TIME)), []
    for job, rows in parts.items():
        if job not in summarised:
            times[rows[0]] = total(table, _RUN_TIME, times, rows)
            if table.file.times_processors and len({table.cells(_PROCESSORS)[row] for row in rows}) > 1:
                raise NashloadError(
                    f"{table.place(rows[0], _PROCESSORS)}: the parts of job {job} ran on different numbers "
                    f"of processors, so {option('times_processors')} has no one number to multiply by"
                )
        surplus += rows[job not in summarised :]
    table = table.with_column(_RUN_TIME, times)
    return table.without(
        sorted(surplus), "partial record", "of preempted jobs, which each count once and in full"
    )
