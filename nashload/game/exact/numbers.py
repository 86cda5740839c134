"""Single exact numbers: reading them, adding many, and printing them."""

import math
import re
from collections.abc import Iterable, Sequence
from datetime import timedelta
from decimal import MAX_EMAX, MIN_EMIN, Decimal, localcontext
from fractions import Fraction
from numbers import Rational
from typing import Any, NamedTuple, TypeAlias, cast

import numpy as np

from nashload.game.errors import NashloadError, shown

Number: TypeAlias = int | float | str | Fraction | Decimal

INFINITY = cast(Fraction, math.inf)
"""An infinite cost or bound. It compares and adds as a Fraction would, and is the only float among costs."""

MAX_DIGITS = 2000
MAX_EXPONENT = 2000
"""Far beyond any float, and small enough that no text can make the arithmetic slow."""

_LONG_BITS = 100_000  # Past this, Python's quadratic gcd takes longer than importing GMP's.

_DECIMAL = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE]([+-]?\d+))?", re.ASCII)


def exact(value: Any, what: str = "the value") -> Fraction:
    """Return the number that `value` means. A float means its shortest decimal, and text may be "1/3"."""
    if type(value) is Fraction:
        return value
    if isinstance(value, np.timedelta64 | timedelta):
        raise NashloadError(f"{what} is a duration: give seconds, as from Series.dt.total_seconds()")
    if isinstance(value, Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, float | np.floating | Decimal):
        if not (value.is_finite() if isinstance(value, Decimal) else np.isfinite(value)):
            raise NashloadError(f"{what} must be a finite number, not {value}")
        return _decimal(str(value), what, value)
    if not isinstance(value, str):
        raise NashloadError(f"{what} must be a number, not {shown(value)}")
    above, slash, below = value.partition("/")
    number = _decimal(above.strip(), what, value)
    if not slash:
        return number
    divisor = _decimal(below.strip(), what, value)
    if not divisor:
        raise NashloadError(f"{what} divides by zero: {shown(value)}")
    return number / divisor


def exact_or_infinite(value: Any, what: str) -> Fraction:
    """Return ``exact(value)``, or `INFINITY`."""
    return INFINITY if isinstance(value, float | Decimal) and value == math.inf else exact(value, what)


def positive(value: Any, what: str = "the value") -> Fraction:
    """Return ``exact(value)``, which must be above zero."""
    number = exact(value, what)
    if number <= 0:
        raise NashloadError(f"{what} must be positive, not {shown(value)}")
    return number


def _decimal(text: str, what: str, value: object) -> Fraction:
    if len(text) > MAX_DIGITS:
        raise NashloadError(f"{what} is longer than the limit of {MAX_DIGITS} digits: {shown(value)}")
    match = _DECIMAL.fullmatch(text)
    if not match:
        raise NashloadError(f"{what} must be a number, not {shown(value)}")
    if match[1] and abs(int(match[1])) > MAX_EXPONENT:
        raise NashloadError(f"{what} has an exponent past the limit of {MAX_EXPONENT}: {shown(value)}")
    return Fraction(Decimal(text))


def exact_sum(terms: Iterable[Fraction]) -> Fraction:
    """Add in pairs: with many different denominators this is far faster than from left to right."""
    level: list[Any] = list(terms) or [Fraction(0)]
    if infinite := [term for term in level if type(term) is float]:  # A long fraction would overflow a float.
        return cast(Fraction, sum(infinite))
    is_long = (
        len(level) > 1000 and sum(map(int.bit_length, {term.denominator for term in level})) > _LONG_BITS
    )
    if is_long:
        from gmpy2 import mpq

        level = [mpq(term.numerator, term.denominator) for term in level]
    while len(level) > 1:
        level = [sum(level[i + 1 : i + 2], level[i]) for i in range(0, len(level), 2)]
    if not is_long:
        return level[0]
    return Fraction(cast(Rational, _LowestTerms(int(level[0].numerator), int(level[0].denominator))))


@Rational.register
class _LowestTerms(NamedTuple):
    """`Fraction` takes the parts of a rational as they are, where it would reduce two integers again."""

    numerator: int
    denominator: int


def in_one_unit(numbers: Sequence[Fraction], scale: int | None = None) -> tuple[list[int], Fraction]:
    """Return fractions as coprime integers, and their unit. `scale` is their common denominator, if known."""
    scale = scale or math.lcm(*(number.denominator for number in numbers))
    common = math.gcd(*(number.numerator for number in numbers))
    return [n.numerator // common * (scale // n.denominator) for n in numbers], Fraction(common, scale)


def to_float(number: Fraction | float) -> float:
    """Return the nearest float, or infinity past their range."""
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def exact_text(number: Fraction | float) -> str:
    """Write "22/5" or "7". Unlike ``str``, this has no limit on digits. An infinite bound is "inf"."""
    if isinstance(number, float):
        return str(number)
    above, below = Decimal(number.numerator), Decimal(number.denominator)
    return f"{above}" if below == 1 else f"{above}/{below}"


def short_text(number: Fraction | float) -> str:
    """Write a number for people: exactly if that is short, else to seven digits or to one decimal."""
    if isinstance(number, float):
        return f"{number:,.7g}"
    if abs(number.numerator) < 10**15 and number.denominator == 1:
        return f"{number.numerator:,}"
    digits = len(str(abs(int(number)))) + 1 if abs(int(number)) < 10**15 else 0
    with localcontext(prec=max(7, digits), Emax=MAX_EMAX, Emin=MIN_EMIN):
        rounded = _leading_digits(number.numerator) / _leading_digits(number.denominator)
    return f"{rounded:,f}" if -5 < rounded.adjusted() < 15 else f"{rounded:e}"


def _leading_digits(number: int) -> Decimal:
    """Converting all the digits takes quadratic time, so a long number is cut to its first 10,000 bits."""
    dropped = max(0, number.bit_length() - 10_000)
    if not dropped:
        return Decimal(number)
    with localcontext(prec=50):
        return (number >> dropped) * Decimal(2) ** dropped


def literal(number: Fraction) -> str:
    """Write a number so that it reads back as itself, unless it is very long."""
    if max(number.numerator, number.denominator) > 10**30:
        return short_text(number).replace(",", "")
    if number.denominator == 1:
        return str(number)
    return repr(float(number)) if exact(float(number)) == number else repr(str(number))


def counted(count: int, noun: str) -> str:
    """Write "1 task" or "3,145 tasks"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
