"""The workload that ``nashload replay`` shows when it is given none."""

import math
import random

from nashload.game import Game
from nashload.game.exact.numbers import Number
from nashload.game.online.workload import Workload

EXAMPLE_NOTE = "this is a made-up example: to replay your own trace, name TASKS and RESOURCES"


def example_workload(policy: str | None, utilization: Number | None, seed: int) -> Workload:
    """Return 2,000 jobs on 10 machines, with Poisson arrivals. Most take a minute, and a tenth an hour."""
    draws = random.Random(seed)
    seconds = [math.ceil(draws.lognormvariate(8 if draws.random() < 0.1 else 4, 0.7)) for _ in range(2000)]
    game = Game(seconds, [1] * 10, policy=policy or "first_come", weight_unit="seconds", notes=EXAMPLE_NOTE)
    return Workload.poisson(game, "0.9" if utilization is None else utilization, seed)
