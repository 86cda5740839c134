"""The times that a user's policy is handed. An int would be quicker still, but it divides inexactly."""

from fractions import Fraction
from math import gcd
from typing import Any


class QuickFraction(Fraction):
    """A Fraction that adds and compares with its own kind some times faster, which most policies mostly do.

    Fraction spends most of its time on checking types and in its constructor. This goes to its slots.
    """

    __slots__ = ()
    _numerator: int
    _denominator: int

    def __add__(self, other: Any) -> Any:
        if type(other) is not QuickFraction:
            return Fraction.__add__(self, other)
        total = object.__new__(QuickFraction)
        below, other_below = self._denominator, other._denominator
        if below == 1 == other_below:
            total._numerator, total._denominator = self._numerator + other._numerator, 1
        else:
            above, below = self._numerator * other_below + other._numerator * below, below * other_below
            common = gcd(above, below)
            total._numerator, total._denominator = above // common, below // common
        return total

    def __radd__(self, other: Any) -> Any:
        return (
            self + QuickFraction(other) if type(other) in (int, Fraction) else Fraction.__radd__(self, other)
        )

    def __lt__(self, other: Any) -> Any:
        if type(other) is not QuickFraction:
            return Fraction.__lt__(self, other)
        return self._numerator * other._denominator < other._numerator * self._denominator

    def __le__(self, other: Any) -> Any:
        if type(other) is not QuickFraction:
            return Fraction.__le__(self, other)
        return self._numerator * other._denominator <= other._numerator * self._denominator

    def __repr__(self) -> str:
        return repr(Fraction(self))
