"""The sum of every subset of some numbers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def subset_sums(terms: Any, dtype: type) -> NDArray[Any]:
    """Return the sums by bit mask: the first term is the lowest bit of a subset's index."""
    sums: NDArray[Any] = np.zeros(2 ** len(terms), dtype=dtype)
    for k, term in enumerate(terms):
        sums[2**k : 2 ** (k + 1)] = sums[: 2**k] + term
    return sums
