"""Units of time, size and speed, and lengths of time that are written in parts, such as 1-02:03:04."""

import re
from decimal import Context, Decimal
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from nashload.game.exact.numbers import MAX_DIGITS

EXACT = Context(prec=4 * MAX_DIGITS, Emin=-(10**9), Emax=10**9)
"""Sums and products of numbers within the game's limits are not rounded in this context."""

TWO_PART_CLOCK = re.compile(r"\d+:[0-5]\d(?:\.\d+)?", re.ASCII)
"""Hours and minutes, or minutes and seconds: only the format can tell."""


class Unit(NamedTuple):
    """One `name` is `factor` times the `base`, to which a column is converted."""

    name: str
    base: str
    factor: Decimal


_TIMES = {
    "nanoseconds ns": "1e-9", "microseconds us μs usec": "1e-6", "milliseconds ms msec millis": "0.001",
    "seconds s sec secs": "1", "minutes min mins": "60", "hours h hr hrs": "3600", "days d": "86400",
    "weeks": "604800",
}  # fmt: skip
_PREFIXES = {"": 1, "k": 10**3, "M": 10**6, "G": 10**9, "T": 10**12, "P": 10**15}
_BINARY_PREFIXES = {"Ki": 2**10, "Mi": 2**20, "Gi": 2**30, "Ti": 2**40, "Pi": 2**50}
_PREFIXED = {  # The spellings of a unit, its base, and how many bases it is.
    "B byte bytes": ("bytes", "1"),
    "B/s": ("bytes a second", "1"),
    "bit/s bps": ("bytes a second", "0.125"),
    "Hz": ("GHz", "1e-9"),
    "flop": ("Gflop", "1e-9"),
    "flop/s flops": ("Gflop/s", "1e-9"),
}
_UNITS = {
    spelling: Unit(names.split()[0], "seconds", Decimal(factor))
    for names, factor in _TIMES.items()
    for spelling in [*names.split(), names.split()[0][:-1]]
} | {
    (prefix + spelling).lower(): Unit(prefix + names.split()[0], base, Decimal(factor) * multiple)
    for names, (base, factor) in _PREFIXED.items()
    for spelling in names.split()
    for prefix, multiple in (_PREFIXES | _BINARY_PREFIXES).items()
}
_UNITS |= dict.fromkeys(["b", "byte", "bytes"], Unit("bytes", "bytes", Decimal(1)))

_LAST_WORD = re.compile(r"[^\W\d_]+(?:/s)?$")
_LONGEST_UNIT = max(map(len, _UNITS)) + 1
_CLOCK = re.compile(r"(?:(\d{1,9})(?:-| days?,? ))?(\d{1,9}):([0-5]\d):([0-5]\d(?:[.,]\d{1,99})?)", re.ASCII)
_PART = r"(\d{1,9}(?:\.\d{1,99})?) ?([a-z]{1,12}),? ?"
_PARTS = re.compile(f"(?:{_PART}){{2,5}}", re.ASCII)
_ISO_DURATION = re.compile(r"P(\d+D)?T((?:[\d.]+[HMS]){1,3})", re.ASCII)
_NO_WHOLE_CLOCK = re.compile(r"\n(?!(?:\d{1,9}-)?\d{1,9}:[0-5]\d:[0-5]\d\n|\Z)", re.ASCII)


def unit_named(text: str, *, among_times: bool = False) -> Unit | None:
    """Return the unit with this name, if we know it. A lone "m" may be a million, except among times."""
    if text.endswith("b/s") and text[0].isupper():  # Mb/s counts bits, and MB/s bytes.
        text = text.replace("b/s", "bit/s")
    return _UNITS.get("min" if text == "m" and among_times else text.casefold())


def ratio_of_units(unit: str | None, other: str | None) -> Fraction | None:
    """Return how many of the `other` make one `unit`, or None unless both measure the same thing."""
    first, second = unit_named(unit or ""), unit_named(other or "")
    if first and second and first.base == second.base:
        return Fraction(first.factor) / Fraction(second.factor)
    return None


def split_unit(cell: str) -> tuple[str, str]:
    """Return ("1.5", "GB") for "1.5 GB". The second is empty if the cell ends in no word."""
    word = _LAST_WORD.search(cell[-_LONGEST_UNIT:])
    return (cell[: -len(word[0])].rstrip(), word[0]) if word else (cell, "")


def seconds(cell: str) -> str | None:
    """Return the seconds of "1-02:03:04", "1h 30m" or "PT1H30M" as decimal text, and else None."""
    if clock := _CLOCK.fullmatch(cell):
        parts = list(zip(clock.groups("0"), "dhms", strict=True))
    elif iso := _ISO_DURATION.fullmatch(cell):
        parts = re.findall(_PART, "".join(iso.groups("")).lower())
    elif _PARTS.fullmatch(cell):
        parts = re.findall(_PART, cell)
    else:
        return None
    units = [unit_named(name, among_times=True) for _, name in parts]
    factors = [unit.factor for unit in units if unit and unit.base == "seconds"]
    if not parts or len(factors) < len(parts) or any(first <= second for first, second in pairwise(factors)):
        return None
    total = Decimal(0)
    for (number, _), factor in zip(parts, factors, strict=True):
        total = EXACT.fma(Decimal(number.replace(",", ".")), factor, total)
    return f"{total:f}"


def whole_clocks(lines: str) -> list[str] | None:
    """Return the seconds of many times at once, if each is [D-]H:MM:SS and stands between two line ends."""
    if _NO_WHOLE_CLOCK.search(lines):
        return None
    parts = np.fromstring(lines.replace(":", " ").replace("-", " -1 "), dtype=np.int64, sep=" ")
    marks = np.flatnonzero(parts < 0)  # Each stands between days and hours.
    parts[marks + 1] += 24 * parts[marks - 1]
    clocks = np.delete(parts, np.concatenate([marks - 1, marks])).reshape(-1, 3)
    return list(map(str, (clocks @ [3600, 60, 1]).tolist()))
