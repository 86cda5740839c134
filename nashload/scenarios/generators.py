"""Random games. They draw only uniform numbers from PCG64, which NumPy keeps the same between versions."""

import math
import random
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from nashload.game import Game, NashloadError
from nashload.game.allowed_sets import AllowedSets
from nashload.game.arrays import MAX_RESOURCES, MAX_TASKS, Floats
from nashload.game.errors import one_of, shown, whole_number
from nashload.game.exact.numbers import Number, positive, to_float

Uniform = Callable[[], Floats]

_SMALLEST, _LARGEST = 1e-3, 1e12
"""Values have three decimals, and a float holds 15 digits exactly."""
_STREAMS = ("weights", "delays", "times", "allowed")
"""Each has random numbers of its own, so that changing m leaves the weights as they were. Only append."""


class Distribution(NamedTuple):
    """How to draw values given one parameter, and that parameter's defaults."""

    draw: Callable[[Uniform, float], Any]
    for_tasks: float
    for_resources: float


def _lognormal(uniform: Uniform, sigma: float) -> Floats:
    return np.exp(sigma * np.sqrt(-2 * np.log1p(-uniform())) * np.cos(2 * np.pi * uniform()))  # Box-Muller


DISTRIBUTIONS = {
    "uniform": Distribution(lambda uniform, largest: 1 + np.floor(uniform() * np.floor(largest)), 100, 10),
    "exponential": Distribution(lambda uniform, mean: -mean * np.log1p(-uniform()), 10, 1),
    "pareto": Distribution(lambda uniform, shape: (1 - uniform()) ** (-1 / shape), 1.5, 1.5),
    "lognormal": Distribution(_lognormal, 1, 0.5),
    "two_class": Distribution(lambda uniform, large: np.where(uniform() < 1 / 5, large, 1.0), 100, 10),
    "identical": Distribution(lambda uniform, value: np.full_like(uniform(), value), 1, 1),
}


def random_game(
    n: int = 100, m: int = 5, seed: int = 0, weights: str = "uniform", delays: str = "uniform"
) -> Game:
    """Weights and delays from uniform, exponential, pareto, lognormal, two_class or identical."""
    n, m = _sizes(n, m)
    return Game(_draw("weights", weights, n, seed), _draw("delays", delays, m, seed))


def identical_tasks(n: int = 100, m: int = 5, seed: int = 0, delays: str = "uniform") -> Game:
    """Tasks of weight 1 on resources with random delays."""
    return random_game(n, m, seed, "identical", delays)


def identical_resources(n: int = 100, m: int = 5, seed: int = 0, weights: str = "uniform") -> Game:
    """Tasks with random weights on resources of delay 1."""
    return random_game(n, m, seed, weights, "identical")


def restricted(
    n: int = 100,
    m: int = 5,
    seed: int = 0,
    weights: str = "uniform",
    delays: str = "uniform",
    allowed_share: Number = 0.5,
    classes: int = 100,
) -> Game:
    """The game "random", in which each class of tasks may use only a random share of the resources.

    Task i is in class i mod `classes`. The number of its resources is rounded up.
    """
    game = random_game(n, m, seed, weights, delays)
    n, m = game.n_tasks, game.n_resources
    share = positive(allowed_share, "allowed_share")
    if share > 1:
        raise NashloadError(f"allowed_share must be at most 1, not {shown(allowed_share)}")
    classes = min(n, whole_number("classes", classes, 1))
    whole_number("classes times m", classes * m, 1, MAX_TASKS)
    shuffled = _generator("allowed", seed).random((classes, m)).argsort(axis=1, kind="stable")
    allowed = AllowedSets(shuffled[:, : math.ceil(share * m)].tolist(), np.arange(n) % classes, m)
    return Game(game.weight_vector, game.delay_classes, allowed=allowed)


def unrelated(n: int = 100, m: int = 5, seed: int = 0, times: str = "uniform") -> Game:
    """Each task has a random time of its own on each resource."""
    n, m = _sizes(n, m)
    cells = whole_number("n times m", n * m, 1, MAX_TASKS)
    return Game.unrelated(_draw("times", times, cells, seed).reshape(n, m))


def standard(n: int = 10, m: int = 3) -> Game:
    """The benchmarks' fixed game of each size: weights from 1 to 100 and delays from 1 to 10."""
    n, m = _sizes(n, m)
    r = random.Random(n * 100 + m)
    return Game([r.randint(1, 100) for _ in range(n)], [r.randint(1, 10) for _ in range(m)])


def _sizes(n: int, m: int) -> tuple[int, int]:
    return whole_number("n", n, 1, MAX_TASKS), whole_number("m", m, 1, MAX_RESOURCES)


def _generator(stream: str, seed: int) -> np.random.Generator:
    return np.random.Generator(np.random.PCG64([_STREAMS.index(stream), whole_number("seed", seed)]))


def _draw(stream: str, given: Any, count: int, seed: int) -> Floats:
    """Draw from a distribution such as "pareto" or "pareto:2", to three decimals."""
    name, colon, text = (given if isinstance(given, str) else shown(given)).partition(":")
    distribution = DISTRIBUTIONS[one_of(f"distribution of {stream}", name, DISTRIBUTIONS)]
    default = distribution.for_resources if stream == "delays" else distribution.for_tasks
    parameter = to_float(positive(text, f"the parameter of {name}")) if colon else default
    if not _SMALLEST <= parameter <= _LARGEST:
        raise NashloadError(f"the parameter of {name} must be from 0.001 to 1e12, not {shown(text)}")
    generator = _generator(stream, seed)
    with np.errstate(over="ignore"):
        values = distribution.draw(lambda: generator.random(count), parameter)
    return np.round(np.clip(values, _SMALLEST, _LARGEST), 3)
