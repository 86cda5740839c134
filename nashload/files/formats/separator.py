"""Telling what separates the cells of a text, by the header or the numbers that each candidate brings out."""

import csv
import re

from nashload.files.input_file import ChoiceNeeded, InputFile, option
from nashload.files.tables.from_rows import Row
from nashload.files.tables.header import HEAD_ROWS, named_header
from nashload.files.tables.headings import holds_values, is_known
from nashload.files.tables.notation import is_number
from nashload.game.errors import shown

ONE_COLUMN = "\0"
"""Decoded text has no NUL, so with this separator each line is one cell."""

_SEPARATORS = "\t;|,"


def _split(lines: list[str], separator: str) -> list[Row]:
    if separator == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    return [next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines]


def separator_of(lines: list[str], file: InputFile) -> str:
    """Choose the separator that brings out a known header; failing that, the one that brings out numbers."""
    splits = {mark: _split(lines, mark) for mark in _SEPARATORS if any(mark in line for line in lines)}
    known = {mark: _known_headings(rows, file) for mark, rows in splits.items()}
    if any(known.values()):
        return max(known, key=known.__getitem__)
    lines = [line for line in lines if not line.startswith("# ")]
    if _has_spaced_header(lines, file):
        return " "
    whole = [is_number(row[0]) for row in _split(lines, ONE_COLUMN)]
    if any(whole) and _mostly(whole[whole.index(True) :]):
        return _separator_within_numbers(lines, whole.index(True), file)
    for mark, rows in (*splits.items(), (" ", _split(lines, " "))):
        numeric = [len(row) > 1 and any(map(is_number, row[:HEAD_ROWS])) for row in rows]
        if mark == " " and (even := [m for m in splits if len({len(row) for row in splits[m]}) == 1]):
            return even[0]  # Spaces within cells, as in dates, do not separate them.
        if any(numeric) and _mostly(numeric[numeric.index(True) :]) and not _is_one_heading(lines, file):
            return mark
    return ONE_COLUMN if _is_one_heading(lines, file) else next(iter(splits), ONE_COLUMN)


def _known_headings(rows: list[Row], file: InputFile) -> int:
    at = named_header(rows, file)
    if at is None or len(rows[at]) < 2 or not _mostly([len(row) > 1 for row in rows[at:]]):
        return 0
    return sum(is_known(cell, file) for cell in rows[at])


def _has_spaced_header(lines: list[str], file: InputFile) -> bool:
    rows = _split(lines, " ")
    at = named_header(rows, file)
    if at is None or holds_values(lines[at], file) or re.search("[;|,]", lines[at]):
        return False
    return _mostly([len(row) == len(rows[at]) > 1 and any(map(is_number, row)) for row in rows[at + 1 :]])


def _separator_within_numbers(lines: list[str], first: int, file: InputFile) -> str:
    """Each line is a number, but "1,5" and "1 200" may also be two cells."""
    above, body = lines[first - 1] if first else "", [line.strip() for line in lines[first:]]
    if holds_values(above, file) or any('"' in line for line in body):
        return ONE_COLUMN
    if "," in above and _mostly(["," in line for line in body]):
        return ","
    if all(re.fullmatch(r"\d+( \d[\d.]*)+", line) for line in body) and len(above.split()) != 1:
        return " "
    if above or file.decimal == "," or not all("," in line for line in body):
        return ONE_COLUMN
    if len(body) == 1 and body[0].count(",") > 1:
        return ","
    raise ChoiceNeeded(
        f"{file.label}: {shown(body[0])} may be one number or two. "
        f"Put a header above the rows, or give ',' as {option('decimal')}",
        decimal=",",
    )


def _is_one_heading(lines: list[str], file: InputFile) -> bool:
    """Whether the file starts with a lone known heading, and so has one column whatever follows."""
    if not lines or not re.fullmatch(r"\w+", lines[0]) or not holds_values(lines[0], file):
        return False
    return len(lines) == 1 or not re.fullmatch(r"\D+[,;\t|]\D+", lines[1])  # else a title above a header


def _mostly(flags: list[bool]) -> bool:
    return 2 * sum(flags) > len(flags)
