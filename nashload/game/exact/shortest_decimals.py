"""The shortest decimals of many floats at once, ten times as fast as printing them.

A float x is scaled by a power of ten to 17 digits before the point, without rounding, as the sum of two
floats (Dekker's product). Its shortest decimal is then the nearest multiple of 100, of 10 or of 1 that lies
within half a unit in the last place. The few floats for which that is too close to call are printed.
"""

from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from nashload.game.arrays import Floats, Ints
from nashload.game.exact.limbs import LIMB_BITS, to_limbs

_CHUNK = 8192  # keeps the intermediate arrays in the processor's cache
_TENS = np.array([float(10**k) for k in range(23)])  # all that floats hold exactly
_MASK = 2**LIMB_BITS - 1


def shortest_limbs(values: Floats) -> tuple[NDArray[np.uint32], int]:
    """Return the shortest decimals of positive floats times 10**places as limbs, and places."""
    chunks = [_shortest(values[i : i + _CHUNK]) for i in range(0, len(values), _CHUNK)]
    most = max(int(places.max()) for _, places in chunks)
    least = min(int(places.min()) for _, places in chunks)
    powers = to_limbs([10**k for k in range(most - least + 1)]).T.astype(np.uint64)
    return np.concatenate([_product(digits, powers[:, most - places]) for digits, places in chunks]), most


def _shortest(x: Floats) -> tuple[Ints, Ints]:
    """Return digits and places such that each float's shortest decimal is digits / 10**places."""
    safe = np.clip(x, 1.0000001e-6, 1e15)
    places = 16 - np.floor(np.log10(safe)).astype(np.int64)
    scale = _TENS[places]
    high = safe * scale
    (a, b), (c, d) = _halves(safe), _halves(scale)
    low = a * c - high + a * d + b * c + b * d
    whole = high.astype(np.int64)
    base = whole // 100 * 100
    rest = (whole - base) + low
    mantissa = np.frexp(safe)[0]
    reach = high / mantissa * 2.0**-54
    # The gap below a power of two is half as wide, and the logarithm may be off by one at a power of ten.
    doubtful = (safe != x) | (mantissa == 0.5) | (high <= 1e16) | (high >= 1e17)
    ending = rest
    for step in (1, 10, 100):
        nearest = np.rint(rest / step) * step
        distance = np.abs(nearest - rest)
        fits = distance < reach
        doubtful |= (np.abs(distance - reach) < 1e-9) | (fits & (distance > step / 2 - 1e-9))
        ending = np.where(fits, nearest, ending)
    digits = base + ending.astype(np.int64)
    for i in np.flatnonzero(doubtful).tolist():
        number = Decimal(repr(float(x[i])))
        places[i] = 16 - number.adjusted()
        above, below = number.as_integer_ratio()
        digits[i] = above * 10 ** max(0, int(places[i])) // (below * 10 ** max(0, -int(places[i])))
    return digits, places


def _halves(x: Floats) -> tuple[Floats, Floats]:
    """Split floats into two of 26 bits, whose products do not round."""
    spread = x * (2.0**27 + 1)
    high = spread - (spread - x)
    return high, x - high


def _product(digits: Ints, factors: NDArray[np.uint64]) -> NDArray[np.uint32]:
    """Multiply each integer by a column of limbs, and return rows of limbs."""
    limbs = np.zeros((len(factors) + 2, len(digits)), dtype=np.uint64)
    for shift, half in enumerate((digits & _MASK, digits >> LIMB_BITS)):
        carry = np.zeros(len(digits), dtype=np.uint64)
        for k, factor in enumerate(factors, shift):
            carry += limbs[k] + half.view(np.uint64) * factor
            limbs[k] = carry & _MASK
            carry >>= LIMB_BITS
        limbs[shift + len(factors)] = carry
    return limbs.T.astype(np.uint32, order="C")
