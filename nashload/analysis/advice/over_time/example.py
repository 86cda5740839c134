"""The workload that ``nashload replay`` shows when it is given none."""

import math
import random

from nashload.game import Game
from nashload.game.exact.numbers import Number
from nashload.game.online.workload import Workload

EXAMPLE_NOTE = "this is a made-up example: to replay your own trace, name TASKS and RESOURCES"


def example_workload(policy: str | None, utilization: Number | None, seed: int) -> Workload:
    """Return 2,000 jobs on 6 machines, with Poisson arrivals. Most take minutes, and a few take hours."""
    draws = random.Random(seed)
    seconds = [math.ceil(draws.lognormvariate(5, 1.8)) for _ in range(2000)]
    game = Game(seconds, [1] * 6, policy=policy or "first_come", weight_unit="seconds", notes=EXAMPLE_NOTE)
    return Workload.poisson(game, "0.85" if utilization is None else utilization, seed)
