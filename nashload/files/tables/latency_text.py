"""Latency functions as text, such as "2 + 3W", "W^2" or "mm1:9"."""

import re
from collections import defaultdict
from fractions import Fraction

from nashload.files.number_text import number_text
from nashload.game.errors import NashloadError, shown, whole_number
from nashload.game.exact.numbers import exact
from nashload.game.latency_functions import MM1, LatencyFunction, Polynomial

_HIGHEST_DEGREE = 100
_DECIMAL = r"(?:\d+(?:\.\d*|,(?:\d{1,2}|\d{4,}))?|\.\d+)(?:e[+-]?\d+)?"  # 1,234 may be a thousand and more.
_NUMBER = rf"{_DECIMAL}(?:/{_DECIMAL})?"
_TERM = re.compile(rf"(?:({_NUMBER})(?:\*(?=w))?)?(w(?:\^(\d{{1,9}}))?(?:/({_DECIMAL}))?)?", re.ASCII)
_QUEUE = re.compile(rf"mm1:({_NUMBER})|mm1\(({_NUMBER})\)|1/\(({_NUMBER})-w\)", re.ASCII)
_SPELLINGS = {"**": "^", "²": "^2", "³": "^3", "·": "*", "×": "*", "−": "-", "x": "w", "m/m/1": "mm1"}


def latency_function(text: str) -> LatencyFunction:
    """Read a polynomial in the weight W, or an M/M/1 queue with its capacity."""
    plain = re.sub(r"(?<!\d) | (?!\d)", "", " ".join(text.lower().split()))
    for spelling, usual in _SPELLINGS.items():
        plain = plain.replace(spelling, usual)
    if queue := _QUEUE.fullmatch(plain):
        return MM1(_number("".join(queue.groups(""))))
    coefficients = defaultdict[int, Fraction](Fraction)
    for part in re.split(r"(?<!e)\+", plain):
        if not part or not (term := _TERM.fullmatch(part)):
            raise NashloadError(
                f"{shown(text)} is no latency function: write a sum of terms of 0 or more in the weight W, "
                "such as 2 + 3W or W^2, or a queue with its capacity, such as mm1:9"
            )
        factor, variable, power, divisor = term.groups()
        degree = whole_number("a power of W", int(power or 1), 0, _HIGHEST_DEGREE) if variable else 0
        coefficients[degree] += _number(factor or "1") * _number(f"1/{divisor or 1}")
    return Polynomial(*(coefficients[degree] for degree in range(max(coefficients) + 1)))


def _number(text: str) -> Fraction:
    return exact(text.replace(",", "."), "a number in a latency function")


def is_function(text: str) -> bool:
    """Whether a text is meant as a function, which a lone number need not be."""
    return bool(re.search(r"(?<![a-z])(?:w|x|m/?m/?1)(?![a-z])", text.lower()))


def latency_text(function: LatencyFunction) -> str | None:
    """Return what `latency_function` reads as this function, or None for a function of one's own."""
    if isinstance(function, MM1):
        return f"mm1:{number_text(function.capacity)}"
    if not isinstance(function, Polynomial):
        return None
    terms = []
    for degree, factor in enumerate(function.coefficients):
        power = ["", "W", f"W^{degree}"][min(degree, 2)]
        if factor:
            terms.append(power if power and factor == 1 else f"{number_text(factor)}*{power}".rstrip("*"))
    return " + ".join(terms) or "0"
