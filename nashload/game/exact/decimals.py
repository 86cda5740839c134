"""Many floats or decimal texts to exact integers at once, by way of Arrow's fixed-point types."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nashload.game.arrays import Floats

_ARROW_DIGITS = 76  # The most that its widest decimal type holds.
_WORTH_IMPORTING_ARROW = 10_000  # Python converts fewer texts in less time than the import takes.


def few_decimals(values: Floats) -> tuple[NDArray[np.int64], int] | None:
    """Return positive floats times 10**places, and places, if each then has at most 15 digits.

    At most one decimal of 15 digits rounds to a given float, so the one that does is its shortest.
    """
    largest = float(values.max())
    for places in range(16):
        scale = 10.0**places
        if largest * scale >= 1e15:
            break
        if all(np.array_equal(np.rint(part * scale) / scale, part) for part in (values[:64], values)):
            return np.rint(values * scale).astype(np.int64), places
    return None


def text_limbs(texts: Any, digits: int, places: int) -> NDArray[np.uint32] | None:
    """Return an Arrow array of positive decimal texts times 10**places as limbs, lowest first.

    Each must fit in `digits` digits, of which `places` follow the point. Returns None if Arrow's do not.
    """
    import pyarrow as pa

    if digits > _ARROW_DIGITS:
        return None
    decimal_type = pa.decimal128(38, places) if digits <= 38 else pa.decimal256(76, places)
    words = decimal_type.byte_width // 4
    data = texts.cast(decimal_type).buffers()[1]
    return np.frombuffer(data, dtype=np.uint32, count=len(texts) * words).reshape(-1, words)


def decimal_ints(texts: list[str]) -> tuple[NDArray[Any], int] | None:
    """Return positive decimal texts times 10**places, as int64 or as limbs, and places.

    Each text means itself, however many digits it has. Returns None if they have to be read one by one: some
    text is no positive decimal, or they span too many digits, or they are too few to repay loading Arrow.
    """
    joined, longest = " ".join(texts), max(map(len, texts), default=0)
    if not 0 < longest <= _ARROW_DIGITS or not joined.isascii() or not all(texts):
        return None
    others = joined.encode().translate(None, b"0123456789")
    if len(others) == len(texts) - 1 and longest < 19:  # only the spaces between the texts
        ints = np.fromstring(joined, dtype=np.int64, sep=" ")
        return (ints, 0) if ints.all() else None
    if len(texts) < _WORTH_IMPORTING_ARROW or len(others.translate(None, b".eE+-")) >= len(texts):
        return None
    return arrow_decimal_ints(texts)


def arrow_decimal_ints(texts: list[str]) -> tuple[NDArray[np.uint32], int] | None:
    """Do the work of `decimal_ints` for short texts of digits, points, signs and exponents."""
    import pyarrow as pa

    array = pa.array(texts, pa.large_string())
    try:
        rough = array.cast(pa.float64()).to_numpy()
        if not (rough.min() > 0 and np.isfinite(rough.max())):
            return None
        places = _places(array)
        limbs = text_limbs(array, max(0, math.floor(math.log10(rough.max())) + 2) + places, places)
    except pa.ArrowInvalid:
        return None
    return None if limbs is None else (limbs, places)


def _places(texts: Any) -> int:
    """Return the most places after the point that any text has, once its exponent is worked in."""
    import pyarrow.compute as pc

    point = pc.find_substring(texts, ".").to_numpy()
    letter = np.maximum(pc.find_substring(texts, "e").to_numpy(), pc.find_substring(texts, "E").to_numpy())
    end = np.where(letter < 0, pc.binary_length(texts).to_numpy(), letter)
    places = np.where(point < 0, 0, end - point - 1)
    exponents = pc.utf8_ltrim(pc.utf8_ltrim(texts.filter(letter >= 0), "+0123456789."), "eE+")
    places[letter >= 0] -= exponents.cast("int64").to_numpy()
    return max(0, int(places.max()))
