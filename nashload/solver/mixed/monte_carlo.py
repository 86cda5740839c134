"""An estimate of the expected social cost, from random draws of the profile."""

import math
import statistics
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from nashload._progress import progress_bar
from nashload.game import Game, NashloadError
from nashload.game.arrays import Ints
from nashload.game.errors import shown, whole_number
from nashload.game.exact.numbers import INFINITY, exact, to_float
from nashload.game.objectives import Objective, checked_objective
from nashload.solver.mixed.profiles import Profile, Strategy, checked_strategies

_MOST_SAMPLES = 10**7
"""Every sample is costed exactly and kept, so many more would take hours and gigabytes."""

_LEAST_SAMPLES = 30
"""With fewer, the normal interval is noticeably too narrow."""
_DRAWS_PER_BATCH = 10**6
"""Drawing is done for many samples at once, in arrays of about 8 MB."""


@dataclass(frozen=True, repr=False)
class Estimate:
    """The mean of some samples, and an approximate confidence interval for the expectation."""

    mean: float
    low: float
    high: float
    confidence: float
    samples: int

    def __repr__(self) -> str:
        interval = f"{100 * self.confidence:g}% interval {self.low:.5g} to {self.high:.5g}"
        return f"<Estimate {self.mean:.5g}, {interval}, from {self.samples:,} samples>"


def estimate_social_cost(
    game: Game,
    profile: Profile,
    *,
    objective: str | Objective = "sum",
    samples: int = 2000,
    seed: int = 0,
    confidence: float = 0.95,
) -> Estimate:
    """Estimate the expected social cost by sampling, where `expected_social_cost` is out of reach.

    Parameters
    ----------
    game, profile
        As for `expected_latencies`, with no limit on a policy of your own.
    objective : str or Objective
        Any that `Game.social_cost` takes.
    samples, seed : int
        The interval narrows with the square root of the number of samples, from 30 to 10 million.
    confidence : float
        The share of seeds for which the interval should hold the expectation.

    Returns
    -------
    Estimate
        It has the floats `mean`, `low` and `high`. The interval is the normal one, and is no proof: it cannot
        account for an outcome that is too rare to have been drawn. If an infinite cost is drawn, all three
        are ``math.inf``.

    Raises
    ------
    NashloadError
        If the profile is invalid, or an argument is out of range.

    Examples
    --------
    >>> game = nl.Game([1] * 200, [1] * 200)
    >>> estimate = nl.solver.estimate_social_cost(game, [["1/200"] * 200] * 200, objective="makespan")
    >>> 4.5 < estimate.low < estimate.high < 4.8
    True
    """
    objective = checked_objective(objective)
    samples = whole_number("samples", samples, _LEAST_SAMPLES, _MOST_SAMPLES)
    tail = to_float((1 - exact(confidence, "confidence")) / 2)
    if not 0 < tail < 0.5:
        raise NashloadError(f"confidence must lie between 0 and 1, not {shown(confidence)}")
    strategies = checked_strategies(game, profile)
    generator = np.random.Generator(np.random.PCG64(whole_number("seed", seed)))
    batch = math.ceil(_DRAWS_PER_BATCH / game.n_tasks)
    costs: list[float] = []
    with progress_bar("sampling", samples) as bar:
        while len(costs) < samples:
            for assignment in _draw(strategies, min(batch, samples - len(costs)), generator):
                if (cost := game.social_cost(assignment, objective)) == INFINITY:
                    return Estimate(math.inf, math.inf, math.inf, to_float(exact(confidence)), len(costs) + 1)
                costs.append(to_float(cost))
                bar.update()
    if math.inf in map(abs, costs):
        raise NashloadError("the costs are too large for an estimate in floats: scale the weights down")
    mean = statistics.mean(costs)
    margin = -statistics.NormalDist().inv_cdf(tail) * statistics.stdev(costs) / math.sqrt(samples)
    return Estimate(mean, mean - margin, mean + margin, to_float(exact(confidence)), samples)


def _draw(strategies: list[Strategy], count: int, generator: np.random.Generator) -> Ints:
    """Return `count` assignments. Tasks that share a strategy draw together."""
    tasks_with: dict[int, list[int]] = {}
    for task, strategy in enumerate(strategies):
        tasks_with.setdefault(id(strategy), []).append(task)
    uniform = generator.random((count, len(strategies)))
    assignments = np.empty(uniform.shape, dtype=np.int64)
    for tasks in tasks_with.values():
        strategy = strategies[tasks[0]]
        steps = list(accumulate(map(float, strategy.values())))[:-1]
        assignments[:, tasks] = np.array(list(strategy))[np.searchsorted(steps, uniform[:, tasks], "right")]
    return assignments
