"""A vector of exact positive numbers, stored as integers times one unit."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nashload.game.arrays import Floats, Ints, flat
from nashload.game.errors import NashloadError
from nashload.game.exact.decimals import few_decimals
from nashload.game.exact.limbs import approximate, ascending_order, from_limbs, to_limbs, trimmed
from nashload.game.exact.numbers import in_one_unit, positive, to_float
from nashload.game.exact.shortest_decimals import shortest_limbs

MAX_BITS = 2**34
"""The most that a vector may take over its common denominator: 2 GiB."""

_NARROW = 2**61  # A sum in floats below this is exactly below 2**62, so two such sums add up in int64.


class Classes(NamedTuple):
    """Equal entries grouped, the smallest first: one index of each class, each entry's class, the sizes."""

    first: Ints
    of: Ints
    sizes: Ints


class ExactVector:
    """Entry i is ``ints[i] * unit``. Nothing here may be modified.

    When `narrow`, `ints` is int64 and its sum is below 2**62. Otherwise it holds Python integers, which are
    slow to make: `limbs`, `approx`, `order`, `at` and `sum_by` do without them.
    """

    def __init__(self, data: NDArray[Any], unit: Fraction) -> None:
        """Take over positive integers, as an int64 vector or as a matrix of limbs."""
        if data.ndim == 2:
            data = trimmed(data)
            if data.shape[1] <= 2 and approximate(data).sum() < _NARROW:
                data = data.view(np.int64)[:, 0] if data.shape[1] == 2 else data[:, 0].astype(np.int64)
        elif data.sum(dtype=np.float64) >= _NARROW:
            data = data.view(np.uint32).reshape(-1, 2)
        self._data = data
        self.unit = unit
        self.narrow = data.ndim == 1

    @classmethod
    def of(cls, values: Any, what: str) -> "ExactVector":
        """Read a user's list, array or Series. `what` names it in errors."""
        if isinstance(values, ExactVector):
            return values
        array = flat(values, what)
        if not len(array):
            raise NashloadError(f"{what} is empty: a game needs at least one task and one resource")
        quick = _from_machine_numbers(array)
        return quick or cls.of_fractions([positive(v, f"{what}[{i}]") for i, v in enumerate(array)])

    @classmethod
    def of_fractions(cls, numbers: Sequence[Fraction]) -> "ExactVector":
        """Put positive fractions over their common denominator."""
        scale = 1
        for denominator in {number.denominator for number in numbers}:
            scale = math.lcm(scale, denominator)
            _check_size(len(numbers), scale)
        _check_size(len(numbers), scale * math.ceil(max(numbers)))
        ints, unit = in_one_unit(numbers, scale)
        return cls(to_limbs(ints), unit)

    def __len__(self) -> int:
        return len(self._data)

    def take(self, indices: Ints) -> "ExactVector":
        """Return the entries at `indices`, in the same unit."""
        return ExactVector(self._data[indices], self.unit)

    def at(self, indices: Any) -> list[int]:
        """Return some of `ints` as Python integers."""
        chosen = self._data[indices]
        numbers: list[int] = (chosen if self.narrow else from_limbs(chosen)).tolist()
        return numbers

    @cached_property
    def ints(self) -> NDArray[Any]:
        return self._data if self.narrow else from_limbs(self._data)

    @cached_property
    def limbs(self) -> NDArray[np.uint32]:
        """`ints` as rows of 32-bit limbs, lowest first."""
        return trimmed(self._data.view(np.uint32).reshape(-1, 2)) if self.narrow else self._data

    @cached_property
    def approx(self) -> Floats:
        """`ints` as floats, within 2**-53 relatively for each limb; infinity past the range of floats."""
        return self._data.astype(np.float64) if self.narrow else approximate(self._data)

    @cached_property
    def floats(self) -> Floats:
        """The entries as floats, for display."""
        above, below = to_float(self.unit.numerator), to_float(self.unit.denominator)
        if max(above, below, self.approx.max()) < 1e150:
            return self.approx * above / below
        if self.approx.max() < 1e150 and 1e-150 < self.unit < 1e150:
            return self.approx * float(self.unit)
        return np.array([to_float(number) for number in self.fractions])

    @cached_property
    def fractions(self) -> tuple[Fraction, ...]:
        values = [self.unit * number for number in self.at(self.classes.first)]
        return tuple(values[c] for c in self.classes.of.tolist())

    @cached_property
    def total(self) -> int:
        """The sum of `ints`."""
        sums = self._data.sum(axis=0, dtype=np.int64)
        return int(sums if self.narrow else from_limbs(sums[None])[0])

    @cached_property
    def order(self) -> Ints:
        """Indices from the smallest entry to the largest, equal ones in index order."""
        if not self.narrow:
            return ascending_order(self._data)
        keys = self._data.astype(np.uint16) if self._data.max() < 2**16 else self._data  # radix sort
        return np.argsort(keys, kind="stable").astype(np.int64, copy=False)

    @cached_property
    def classes(self) -> Classes:
        ranked = self._data[self.order].reshape(len(self), -1)
        opens = np.concatenate([[True], (ranked[1:] != ranked[:-1]).any(axis=1)])
        of = np.empty(len(self), dtype=np.int64)
        of[self.order] = np.cumsum(opens) - 1
        return Classes(self.order[opens], of, np.bincount(of))

    def sum_by(self, groups: Ints, n_groups: int) -> list[int]:
        """Return the exact sum of `ints` in each group."""
        if self.total < 2**53:
            return np.bincount(groups, self.approx, n_groups).astype(np.int64).tolist()
        columns = self._data.reshape(len(self), -1).T
        sums = np.zeros((len(columns), n_groups), dtype=np.int64)
        for total, column in zip(sums, columns, strict=True):
            np.add.at(total, groups, column.astype(np.int64, copy=False))
        totals: list[int] = (sums[0] if self.narrow else from_limbs(sums.T)).tolist()
        return totals

    def same_as(self, other: "ExactVector") -> bool:
        """Whether the entries are equal, whatever the units."""
        if len(self) != len(other):
            return False
        if self.unit == other.unit and self.narrow == other.narrow:
            return np.array_equal(self.limbs, other.limbs)
        ratio = self.unit / other.unit
        mine, theirs = self.ints.astype(object), other.ints.astype(object)
        return np.array_equal(mine * ratio.numerator, theirs * ratio.denominator)

    def __getstate__(self) -> dict[str, Any]:
        return {"_data": self._data, "unit": self.unit, "narrow": self.narrow}


def _check_size(count: int, largest: int) -> None:
    if count * largest.bit_length() > MAX_BITS:
        raise NashloadError(
            f"these {count:,} numbers would take over {MAX_BITS // 2**33} GiB over a common denominator: "
            "round them to fewer digits"
        )


def _from_machine_numbers(array: NDArray[Any]) -> ExactVector | None:
    """Convert an array of ints or floats at once; None if it has to be read, or refused, one by one."""
    if array.dtype.kind not in "iuf":
        return None
    if not (array.min() > 0 and np.isfinite(array.max())):
        return None
    if array.dtype.kind != "f":
        return ExactVector(array.astype(np.int64), Fraction(1)) if array.max() < 2**63 else None
    if array.dtype.itemsize > 8:
        return None
    if array.dtype != np.float64:  # Its shortest decimal has at most 9 digits, so a double keeps it.
        array = array.astype(str).astype(np.float64)
    _check_size(len(array), math.ceil(Fraction(array.max()) / Fraction(array.min())))
    scaled, places = few_decimals(array) or shortest_limbs(array)
    return ExactVector(scaled, Fraction(10) ** -places)
