"""The delays of the resources, grouped into classes of equal delay."""

import operator
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from nashload.game.arrays import Floats, Ints, flat
from nashload.game.errors import NashloadError
from nashload.game.exact.numbers import exact_sum, in_one_unit, positive, to_float
from nashload.game.exact.vector import ExactVector

_SMALL_SCALE_BITS = 4096  # Beyond this, products with the common denominator cost more than adding fractions.


class DelayClasses:
    """Resource r has delay ``values[class_of[r]]``. Nothing here may be modified.

    `values` are the distinct delays, the fastest first, and `sizes` says how many resources have each.
    """

    def __init__(self, values: Sequence[Fraction], class_of: Ints) -> None:
        self.values = tuple(values)
        self.class_of = class_of
        self.sizes: Ints = np.bincount(class_of)

    @classmethod
    def of(cls, given: Any, what: str) -> "DelayClasses":
        """Read a user's "delays" or "speeds", as `what` says."""
        if isinstance(given, DelayClasses):
            return given
        array = given if isinstance(given, ExactVector) else flat(given, what)
        if isinstance(array, ExactVector) or array.dtype.kind in "iuf" or not len(array):
            vector = ExactVector.of(array, what)
            values = [vector.unit * number for number in vector.at(vector.classes.first)]
            class_of = vector.classes.of
        else:  # Fractions may have no common denominator of a useful size.
            numbers = [positive(value, f"{what}[{i}]") for i, value in enumerate(array)]
            values = sorted(set(numbers))
            rank = {value: c for c, value in enumerate(values)}
            class_of = np.array([rank[number] for number in numbers], dtype=np.int64)
        if what == "speeds":
            return cls([1 / speed for speed in reversed(values)], len(values) - 1 - class_of)
        return cls(values, class_of)

    @classmethod
    def either(cls, delays: Any, speeds: Any) -> "DelayClasses":
        """Read whichever of the two is given."""
        if (delays is None) == (speeds is None):
            raise NashloadError("give either delays or speeds (delay = 1 / speed), one for each resource")
        return cls.of(delays, "delays") if speeds is None else cls.of(speeds, "speeds")

    def __len__(self) -> int:
        return len(self.class_of)

    @cached_property
    def fractions(self) -> tuple[Fraction, ...]:
        """Each resource's delay."""
        return tuple(self.values[c] for c in self.class_of.tolist())

    @cached_property
    def floats(self) -> Floats:
        """Each resource's delay as the nearest float."""
        return np.array([to_float(value) for value in self.values])[self.class_of]

    @cached_property
    def order(self) -> Ints:
        """Resources from the fastest to the slowest, equal ones in index order."""
        return np.argsort(self.class_of, kind="stable").astype(np.int64, copy=False)

    @cached_property
    def scaled(self) -> tuple[list[int], Fraction]:
        """`values` as coprime integers, and their unit. These grow long with many unrelated speeds."""
        return in_one_unit(self.values)

    @cached_property
    def scales_well(self) -> bool:
        """Whether `scaled` is cheap to make and to compute with."""
        denominators = {value.denominator for value in self.values}
        return sum(d.bit_length() for d in denominators) <= _SMALL_SCALE_BITS

    @cached_property
    def _whole(self) -> list[int]:
        return [self.scaled[0][c] for c in self.class_of.tolist()]

    def dot(self, factors: Iterable[int], unit: Fraction) -> Fraction:
        """Return the sum over the resources of delay times factor, times `unit`."""
        if self.scales_well:
            own = self.scaled[1]
            total = sum(map(operator.mul, self._whole, factors))
            return Fraction(total * own.numerator * unit.numerator, own.denominator * unit.denominator)
        by_class = [0] * len(self.values)
        for c, factor in zip(self.class_of.tolist(), factors, strict=True):
            by_class[c] += factor
        return unit * exact_sum(d * factor for d, factor in zip(self.values, by_class, strict=True) if factor)

    def largest(self, factors: Iterable[int], unit: Fraction) -> Fraction:
        """Return the largest delay times factor over the resources, times `unit`. No factor is negative."""
        by_class = [0] * len(self.values)
        for c, factor in zip(self.class_of.tolist(), factors, strict=True):
            by_class[c] = max(by_class[c], factor)
        return max(map(operator.mul, self.values, by_class)) * unit

    def __reduce__(self) -> tuple[Any, ...]:
        return DelayClasses, (self.values, self.class_of)
