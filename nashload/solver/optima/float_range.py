"""The range within which the optimum's algorithms work in floats."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from nashload.game.arrays import Floats

RANGE = 1e60
"""Products of four numbers that each span no more than this neither overflow nor underflow."""


def relative_delays(delays: Sequence[Fraction]) -> Floats:
    """Return each delay over the first, as the nearest float. Clipping it keeps lower bounds valid."""
    (above, below), most = delays[0].as_integer_ratio(), int(RANGE)
    ratios = ((delay.numerator * below, delay.denominator * above) for delay in delays)
    return np.array([p / q if p < most * q else RANGE for p, q in ratios])
