"""Columns of plain numbers as exact values."""

import math
import re
from collections import Counter
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from nashload.files.limits import MAX_DENOMINATOR_DIGITS, MAX_WEIGHT_BYTES, check_limit
from nashload.files.number_text import number_text
from nashload.files.tables.input_table import InputTable
from nashload.files.tables.notation import plain_numbers
from nashload.game import NashloadError
from nashload.game.arrays import Ints
from nashload.game.errors import shown
from nashload.game.exact.decimals import decimal_ints
from nashload.game.exact.limbs import LIMB_BITS, to_limbs
from nashload.game.exact.numbers import exact, exact_sum
from nashload.game.exact.vector import MAX_BITS, ExactVector
from nashload.game.time_matrix import TimeMatrix

_ZERO = re.compile(r"\n[+-]?[0.]++(?:[eE][+-]?\d+)?(?=\n)")


def at_once(texts: list[str]) -> ExactVector | None:
    """Convert positive decimal texts together; None if they have to be read one by one."""
    scaled = decimal_ints(texts)
    return ExactVector(scaled[0], Fraction(1, 10 ** scaled[1])) if scaled else None


def zeros(texts: list[str]) -> list[int]:
    """Return the indices of the plain numbers that are zero."""
    spellings = {found[1:] for found in _ZERO.findall("\n".join(["", *texts, ""]))}
    return [i for i, text in enumerate(texts) if text in spellings] if spellings else []


def positives(table: InputTable, column: int, texts: list[str]) -> ExactVector | list[Fraction]:
    """Return the values of `texts`, the plain numbers of a column."""
    return at_once(texts) or _one_by_one(table, column, texts)


def exact_vector(table: InputTable, column: int, texts: list[str]) -> ExactVector:
    return over_common_denominator(positives(table, column, texts), table.file.label)


def from_zero(table: InputTable, column: int, texts: list[str]) -> ExactVector:
    """Return the `exact_vector` of a column that may also hold zeros."""
    if not (rows := zeros(texts)):
        return exact_vector(table, column, texts)
    filled = list(texts)
    for row in rows:
        filled[row] = "1"
    return with_zeros(exact_vector(table, column, filled), rows)


def with_zeros(vector: ExactVector, rows: list[int]) -> ExactVector:
    data = (vector.ints if vector.narrow else vector.limbs).copy()
    data[rows] = 0
    return ExactVector(data, vector.unit)


def scaled(vector: ExactVector, factor: Fraction) -> ExactVector:
    return ExactVector(vector.ints if vector.narrow else vector.limbs, vector.unit * factor)


def products(weights: ExactVector, factors: Ints) -> ExactVector:
    if weights.narrow and int(weights.ints.max()) * int(factors.max()) < 2**63:
        return ExactVector(weights.ints * factors, weights.unit)
    return ExactVector(
        to_limbs((weights.ints.astype(object) * factors.astype(object)).tolist()), weights.unit
    )


def over_common_denominator(
    values: ExactVector | list[Fraction], label: str, most_digits: int = MAX_DENOMINATOR_DIGITS
) -> ExactVector:
    """Put weights over their common denominator, unless that would make them huge."""
    if isinstance(values, ExactVector):
        return values
    distinct = list({id(value): value for value in values}.values())  # hashing a Fraction is slow
    scale = 1
    for denominator in {value.denominator for value in distinct}:
        scale = math.lcm(scale, denominator)
        check_limit(
            label,
            int(math.log10(scale)),
            most_digits,
            "digits in the common denominator of its weights",
        )
    size = len(values) * (scale * math.ceil(max(distinct))).bit_length() // 8
    check_limit(label, size, MAX_WEIGHT_BYTES, "bytes of weights over their common denominator")
    positions = {id(value): position for position, value in enumerate(distinct)}
    return ExactVector.of_fractions(distinct).take(np.array([positions[id(value)] for value in values]))


def _one_by_one(table: InputTable, column: int, texts: list[str]) -> list[Fraction]:
    known = {}
    for text in dict.fromkeys(texts):
        known[text] = _exact(table, column, texts, text)
        if known[text] <= 0:
            index = texts.index(text)
            cell = table.cells(column)[index]
            raise NashloadError(f"{table.place(index, column)} must be positive, not {shown(cell)}")
    return [known[text] for text in texts]


def whole_numbers(table: InputTable, column: int, most: int) -> Ints:
    """Return a column of whole numbers from 0 to `most`."""
    texts = plain_numbers(table, column)
    known = {}
    for text in dict.fromkeys(texts):
        number = int(text) if text.isdecimal() and len(text) < 19 else _exact(table, column, texts, text)
        if number.denominator != 1 or text.startswith("-") or number > most:
            index = texts.index(text)
            rule = (
                f"is past the limit of {most:,}:" if number > most else "must be a whole number from 0, not"
            )
            raise NashloadError(f"{table.place(index, column)} {rule} {shown(table.cells(column)[index])}")
        known[text] = int(number)
    return np.fromiter(map(known.__getitem__, texts), dtype=np.int64, count=len(texts))


def _exact(table: InputTable, column: int, texts: list[str], text: str) -> Fraction:
    try:
        return exact(text)
    except NashloadError:  # only now is it worth finding the row
        return exact(text, table.place(texts.index(text), column))


def repeated(values: ExactVector, rows: Ints, label: str) -> ExactVector:
    """Return the values of some rows, unless their counts make them too many for their length."""
    size = len(rows) * values.limbs.shape[1] * LIMB_BITS // 8
    check_limit(label, size, MAX_BITS // 8, "bytes of weights, with its counts")
    return values.take(rows)


def time_matrix(times: ExactVector, usable: NDArray[np.bool_]) -> TimeMatrix:
    """Spread times over the usable cells of a matrix, row by row."""
    return TimeMatrix(times.take((np.cumsum(usable) - 1) * usable.ravel()), usable)


def total(table: InputTable, column: int, texts: list[str], rows: list[int]) -> str:
    """Return the exact sum of some of a column's plain numbers, or a negative one, to be refused later."""
    repeats = Counter(texts[row] for row in rows)
    numbers = {text: _exact(table, column, texts, text) for text in repeats}
    negative = next((text for text, number in numbers.items() if number < 0), None)
    return negative or number_text(exact_sum(number * repeats[text] for text, number in numbers.items()))
