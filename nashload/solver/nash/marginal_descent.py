"""Local search for the weighted optimum of the paper's game, by moves and swaps that lower Σ d·W².

Any assignment will do for an optimum, so floats may steer. The cost that is offered is exact.
"""

from collections.abc import Iterator

import numpy as np

from nashload._jit import kernel
from nashload.game import Game
from nashload.game.arrays import Floats, Ints
from nashload.game.costs import social_cost
from nashload.game.objectives import Objective
from nashload.solver.incumbent import Incumbent
from nashload.solver.optima.float_range import relative_delays

_TRIES = 100_000  # A slice takes about 2 ms.
_PATIENCE = 100  # Slices in a row that may bring nothing.
_SHAKEN = 3  # This many tasks go anywhere before a slice, to leave a local optimum.


def marginal_descent(game: Game, objective: Objective, incumbent: Incumbent[Ints]) -> Iterator[int]:
    """Offer assignments until many slices in a row have brought nothing, and yield the work done."""
    generator, classes, n = np.random.default_rng(0), game.delay_classes, game.n_tasks
    delays = relative_delays(classes.values)[classes.class_of]
    weights, tries, idle = game.weight_vector.approx, min(_TRIES, 20 * n * n), 0
    start = incumbent.solution
    while idle < _PATIENCE * _TRIES:
        places = start.copy()
        if idle:
            places[generator.integers(n, size=_SHAKEN)] = generator.integers(len(delays), size=_SHAKEN)
        draws = generator.integers([n, n + n // 2], size=(tries, 2))
        totals = np.bincount(places, weights, len(delays)).astype(np.float64)
        _descend(weights, delays, totals, places, draws)
        cost, idle = social_cost(game, places, objective), idle + max(tries, _TRIES // 20)
        if cost <= incumbent.cost:
            start, idle = places, 0 if incumbent.offer(places, cost, "local_search") else idle
        yield 50_000 + 10 * (tries + n)


@kernel
def _descend(weights: Floats, delays: Floats, totals: Floats, places: Ints, draws: Ints) -> None:
    """Each draw is a task and its partner in a swap. A partner past the last task stands for a plain move."""
    for step in range(len(draws)):
        task, other = draws[step, 0], draws[step, 1]
        is_swap = other < len(weights)
        r, s = places[task], places[other] if is_swap else (other + step) % len(delays)
        shift = weights[task] - (weights[other] if is_swap else 0.0)
        if r != s and shift * (delays[s] * (2 * totals[s] + shift) - delays[r] * (2 * totals[r] - shift)) < 0:
            totals[r], totals[s], places[task] = totals[r] - shift, totals[s] + shift, s
            if is_swap:
                places[other] = r
