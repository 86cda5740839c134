"""The random numbers of a run.

Both engines must draw the same numbers, and a stored seed must give the same run in any release. NumPy
promises neither, so runs use SplitMix64 (Steele, Lea and Flood, 2014), whose whole state is one counter.
"""

import hashlib
import secrets
from collections.abc import Iterable
from itertools import accumulate
from typing import Any

import numpy as np

from nashload.game.arrays import Ints
from nashload.game.errors import whole_number

GAMMA, MIX_1, MIX_2 = 0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB
_MASK = 2**64 - 1
_SEED_BITS = 49  # That is at most 15 digits, so a drawn seed survives floats, JSON and spreadsheets.
_CHUNK = 2**14  # The arrays of so many draws stay in the processor's cache.
_STEPS = np.arange(1, _CHUNK + 1, dtype=np.uint64) * np.uint64(GAMMA)
# NumPy takes an array of no dimensions faster than a scalar.
_LAST_SHIFT, _SPARE_BITS, *_CONSTANTS = (np.array(c, np.uint64) for c in (31, 11, 30, MIX_1, 27, MIX_2))
_MIXING, _SCALE = (_CONSTANTS[:2], _CONSTANTS[2:]), np.array(2.0**-53)


def checked_seed(seed: Any) -> int:
    """Return the user's seed, or draw one if it is None."""
    return secrets.randbits(_SEED_BITS) if seed is None else whole_number("seed", seed, 0, 2**128)


def derived_seeds(seed: int, label: str, numbers: range) -> list[int]:
    """Return a seed for each number: all different, and unrelated to those of another seed or label."""
    first = _hashed(f"{seed} {label}")
    return [(first + number * GAMMA) % 2**_SEED_BITS for number in numbers]


def _hashed(text: str) -> int:
    return int.from_bytes(hashlib.blake2b(text.encode(errors="replace"), digest_size=8).digest(), "little")


class RandomStream:
    """A seeded sequence of uniform numbers. The compiled engine advances `counter` in the same way."""

    def __init__(self, seed: int) -> None:
        self.counter = _hashed(str(seed))

    def uniform(self) -> float:
        z = self.counter = (self.counter + GAMMA) & _MASK
        z = (z ^ z >> 30) * MIX_1 & _MASK
        z = (z ^ z >> 27) * MIX_2 & _MASK
        return ((z ^ z >> 31) >> 11) * 2.0**-53

    def below(self, bound: int) -> int:
        return int(self.uniform() * bound)

    def pick(self, odds: Iterable[float]) -> int | None:
        """Return a position with probability in proportion to its odds, or None if all are zero."""
        running = list(accumulate(odds))
        ticket = self.uniform() * running[-1]
        return next((position for position, reached in enumerate(running) if ticket < reached), None)

    def each_below(self, bounds: Ints) -> Ints:
        """Return what `below` would give for each bound in turn."""
        if (count := len(bounds)) > _CHUNK:
            return np.concatenate([self.each_below(bounds[i : i + _CHUNK]) for i in range(0, count, _CHUNK)])
        z = _STEPS[:count] + np.array(self.counter, dtype=np.uint64)
        self.counter = (self.counter + count * GAMMA) & _MASK
        for shift, multiplier in _MIXING:
            z ^= z >> shift
            z *= multiplier
        z ^= z >> _LAST_SHIFT
        z >>= _SPARE_BITS
        return (z.view(np.int64) * _SCALE * bounds).astype(np.int64)
