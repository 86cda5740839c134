"""What two tasks on one resource do to each other. Under any `Service` a latency is a sum of such terms."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nashload.game.policies import Service


def pairwise_waits(service: Service, times: NDArray[Any]) -> NDArray[Any]:
    """Return at [i, r, j] what task i adds to the latency of another task j, if both are on resource r.

    ``times[r, i]`` is the time of task i on resource r, in whole numbers, or 0 if it may not run there.
    """
    mine, theirs, numbers = times.T[:, :, None], times[None], np.arange(times.shape[1])
    waits = mine
    if service.order is not None:
        ranks = np.argsort(times * int(service.order), axis=1, kind="stable").argsort(axis=1)
        waits = np.where(ranks.T[:, :, None] < ranks, mine, theirs * service.sliced)
    return np.where((mine > 0) & (theirs > 0) & (numbers[:, None, None] != numbers), waits, 0)
