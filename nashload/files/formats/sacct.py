"""The text of Slurm's accounting, as ``sacct -p`` or ``-P`` prints it."""

import math
import re
from collections.abc import Iterator
from itertools import combinations_with_replacement, islice

from nashload.files.formats.delimited import read_in_bulk
from nashload.files.input_file import InputFile
from nashload.files.tables.from_rows import Row, table_from_rows
from nashload.files.tables.headings import key
from nashload.files.tables.input_table import InputTable
from nashload.game import NashloadError

JOB_IDS = ["jobid", "jobidraw"]
_FREE_TEXT = (
    "jobname", "constraints", "comment", "admincomment", "systemcomment", "submitline", "workdir",
    "container", "extra", "licenses", "stdin", "stdout", "stderr",
)  # fmt: skip
_TIME = r"(?:\d+-)?\d+(?::\d\d){1,2}(?:\.\d+)?|INVALID|Unknown"
_SHAPES = {
    **dict.fromkeys(JOB_IDS, r"\d\S*"),
    **dict.fromkeys(["elapsed", "cputime", "totalcpu"], _TIME),
    **dict.fromkeys(["elapsedraw", "cputimeraw", "alloccpus", "ncpus"], r"\d+"),
    **dict.fromkeys(["submit", "start", "end"], r"\d.*|Unknown|None"),
}
"""What the fields that we may use look like."""

_MOST_WORK = 100_000
"""The ways to share out a row's bars, times its length. This keeps a row to some milliseconds."""

HOW_TO_RUN = "run sacct -P --format=JobID,Submit,Elapsed,AllocCPUS,State"


def is_sacct(lines: list[str]) -> bool:
    headings = lines[0].split(_delimiter(lines[0]))
    if len(headings) == 1:
        return "JobID" in lines[0].split() and len(lines) > 1 and lines[1].startswith("---")
    return '"' not in lines[0] and any(key(name) in JOB_IDS for name in headings)


def _delimiter(header: str) -> str:
    """Return the bar, or what sacct's --delimiter put in its place, unless that makes the file CSV."""
    marks = set(re.findall(r"[^A-Za-z0-9]+", header.strip()))
    is_own = len(marks) == 1 and "JobID" in header and min(marks).strip() not in ("", *",;|_.")
    return min(marks) if is_own else "|"


def read_sacct(text: str, file: InputFile) -> InputTable:
    first_line = text.lstrip().partition("\n")[0]
    if (delimiter := _delimiter(first_line)) not in first_line:
        raise NashloadError(
            f"{file.label} is sacct's aligned output, which cuts long ids short: {HOW_TO_RUN}"
        )
    if delimiter == "|" and '"' not in text and (table := read_in_bulk(text, "|", file)):
        return table
    header = list(map(key, first_line.split(delimiter)))
    return table_from_rows(_rows(text, header, delimiter, file.label), file, "|")


def _rows(text: str, header: list[str], delimiter: str, label: str) -> Iterator[Row]:
    """sacct quotes nothing, so a name or a comment that holds a bar or a line end has to be put together."""
    free = [c for c, name in enumerate(header) if name in _FREE_TEXT]
    lines = enumerate(text.split("\n"), 1)
    for number, line in lines:
        row, joined = line.split(delimiter), 0
        while len(row) < len(header) and len(row) - 1 in free and line and (following := next(lines, None)):
            more = following[1].split(delimiter)
            row[-1:] = [f"{row[-1][:1000]} {more[0]}", *more[1:]]
            joined += 1
        yield (
            _rejoined(row, header, free, f"{label}, row {number}") if free and len(row) > len(header) else row
        )
        yield from [[]] * joined


def _rejoined(row: Row, header: list[str], free: list[int], place: str) -> Row:
    """Share the surplus bars among the free texts. All ways that fit must agree on the fields that we use."""
    readings = {}
    surplus = len(row) - len(header)
    work = math.comb(surplus + len(free) - 1, len(free) - 1) * len(row)
    for holders in combinations_with_replacement(free, surplus) if work <= _MOST_WORK else ():
        pieces = iter(row)
        cells = ["|".join(islice(pieces, 1 + holders.count(c))) for c in range(len(header))]
        used = {name: cell.strip() for name, cell in zip(header, cells, strict=True) if name in _SHAPES}
        if len(free) == 1 or all(re.fullmatch(_SHAPES[name], cell) for name, cell in used.items()):
            readings[tuple(used.values())] = cells
    if len(readings) != 1:
        raise NashloadError(f"{place} has bars within its fields, which cannot be told apart: {HOW_TO_RUN}")
    return readings.popitem()[1]
