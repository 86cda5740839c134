"""Integers of any size as rows of 32-bit limbs, lowest first.

Limbs can be summed in int64 with no carry, which keeps sums of wide numbers vectorised and compiled.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nashload.game.arrays import Floats, Ints

LIMB_BITS = 32


def to_limbs(numbers: Sequence[int]) -> NDArray[np.uint32]:
    """Split non-negative integers into as few limbs as the largest needs."""
    width = max(1, -(-max(numbers).bit_length() // LIMB_BITS))
    data = bytearray().join(number.to_bytes(4 * width, "little") for number in numbers)
    return np.frombuffer(data, dtype="<u4").reshape(-1, width)


def from_limbs(limbs: NDArray[Any]) -> NDArray[np.object_]:
    """Join rows of limbs, or of sums of limbs, into Python integers."""
    numbers: NDArray[np.object_] = limbs[:, -1].astype(object)
    for column in limbs.T[-2::-1]:
        numbers = (numbers << LIMB_BITS) + column.astype(object)
    return numbers


def trimmed(limbs: NDArray[np.uint32]) -> NDArray[np.uint32]:
    """Copy limbs, less the high columns that are all zero."""
    width = limbs.shape[1]
    while width > 1 and not limbs[:, width - 1].any():
        width -= 1
    return limbs[:, :width].copy()


def approximate(limbs: NDArray[Any]) -> Floats:
    """Return the rows as floats, with one rounding a limb; infinity past the range of floats."""
    values: Floats = limbs[:, -1].astype(np.float64)
    with np.errstate(over="ignore"):
        for column in limbs.T[-2::-1]:
            values *= 2.0**LIMB_BITS
            values += column
    return values


def ascending_order(limbs: NDArray[np.uint32]) -> Ints:
    """Sort rows stably. The two highest limbs decide most of them, in a third of the time that all take."""
    top = limbs[:, -1].astype(np.uint64)
    if limbs.shape[1] > 1:
        top = top << np.uint64(LIMB_BITS) | limbs[:, -2]
    order = np.argsort(top, kind="stable").astype(np.int64, copy=False)
    same = np.diff(top[order]) == 0
    tied = np.flatnonzero(np.r_[same, False] | np.r_[False, same])
    order[tied] = order[tied][np.lexsort(limbs[order[tied]].T)]
    return order
