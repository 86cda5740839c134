"""Exact numbers as text, and back: a decimal where there is one, else a fraction."""

import math
import re
from fractions import Fraction

from nashload.files.limits import MAX_SAVED_DIGITS, check_limit
from nashload.game.errors import NashloadError, shown
from nashload.game.exact.numbers import exact_text
from nashload.game.exact.vector import ExactVector

_SHORT_DIGITS = 600  # int() and str() may be set to refuse integers of over 640 digits.
_NUMBER = re.compile(r"(-?)(\d+)(?:\.(\d+)|/(0*[1-9]\d*))?", re.ASCII)


def number_text(number: Fraction) -> str:
    """Write a positive number as "7", "0.25" or "1/3"."""
    places = _places(number.denominator)
    if places is None:
        return exact_text(number)
    return _pointed([exact_text(number * 10**places)], places)[0]


def vector_texts(vector: ExactVector) -> list[str]:
    """Return `number_text` of each entry, with no Fraction made for decimals of ordinary length."""
    places = _places(vector.unit.denominator)
    if places is not None:
        factor = int(vector.unit * 10**places)
        if vector.total * factor < 10**_SHORT_DIGITS:
            return _pointed([str(number * factor) for number in vector.ints.tolist()], places)
    texts = [number_text(vector.unit * number) for number in vector.at(vector.classes.first)]
    return [texts[c] for c in vector.classes.of.tolist()]


def long_number(text: str, what: str, most_digits: int = MAX_SAVED_DIGITS) -> Fraction:
    """Read what `number_text` writes. With no exponent, a number is no larger than its text."""
    check_limit(f"a number in {what!r}", len(text), most_digits, "digits")
    match = _NUMBER.fullmatch(text)
    if not match:
        raise NashloadError(f"{what!r} cannot hold {shown(text)}")
    sign, whole, places, below = match.groups("")
    number = Fraction(_long_int(whole + places), _long_int(below) if below else 10 ** len(places))
    return -number if sign else number


def _long_int(digits: str) -> int:
    if len(digits) <= _SHORT_DIGITS:
        return int(digits)
    half = len(digits) // 2
    return _long_int(digits[:-half]) * 10**half + _long_int(digits[-half:])


def _places(denominator: int) -> int | None:
    """Return the decimal places that fractions over `denominator` need, or None if they never end."""
    twos = (denominator & -denominator).bit_length() - 1
    fives = round(math.log(denominator >> twos, 5))
    return max(twos, fives) if 5**fives << twos == denominator else None


def _pointed(digits: list[str], places: int) -> list[str]:
    if not places:
        return digits
    padded = (text.zfill(places + 1) for text in digits)
    return [f"{text[:-places]}.{text[-places:]}".rstrip("0").removesuffix(".") for text in padded]
