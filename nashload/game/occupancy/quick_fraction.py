"""The times that a user's policy is handed. An int would be quicker still, but it divides inexactly."""

from fractions import Fraction
from math import gcd
from typing import Any


class QuickFraction(Fraction):
    """A Fraction that adds and compares with its own kind some times faster, which most policies mostly do.

    Fraction spends most of its time on checking types and in its constructor. This goes to its slots.
    """

    __slots__ = ()

    def __add__(self: Any, other: Any) -> Any:
        if type(other) is not QuickFraction and type(other) is not Fraction:
            return Fraction.__add__(self, other)
        total: Any = object.__new__(QuickFraction)
        below, other_below = self._denominator, other._denominator  # type: ignore[attr-defined]
        if below == 1 == other_below:
            total._numerator, total._denominator = self._numerator + other._numerator, 1
        else:
            above, below = self._numerator * other_below + other._numerator * below, below * other_below
            common = gcd(above, below)
            total._numerator, total._denominator = above // common, below // common
        return total

    def __radd__(self, other: Any) -> Any:
        return self + other if type(other) is Fraction else Fraction.__radd__(self, other)

    def __lt__(self: Any, other: Any) -> Any:
        if type(other) is not QuickFraction:
            return Fraction.__lt__(self, other)
        return self._numerator * other._denominator < other._numerator * self._denominator

    def __le__(self: Any, other: Any) -> Any:
        if type(other) is not QuickFraction:
            return Fraction.__le__(self, other)
        return self._numerator * other._denominator <= other._numerator * self._denominator

    def __repr__(self) -> str:
        return repr(Fraction(self))
