"""Iterated local search: the tasks settle from a shaken equilibrium, or from sorted blocks."""

from collections.abc import Iterator

import numpy as np

from nashload.game import Game
from nashload.game.arrays import Ints
from nashload.game.costs import social_cost
from nashload.game.objectives import Objective
from nashload.solver.best_response import BestResponsePasses
from nashload.solver.incumbent import Incumbent
from nashload.solver.nash.rounding import has_float_range
from nashload.solver.optima.float_range import relative_delays

# These were chosen by trial on the standard games.
_PATIENCE = 2000  # Starts in a row that may bring nothing.
_BLOCKS_EVERY = 8
_SETBACKS = 0.02  # How often the search goes on from a worse equilibrium.
_JUMPS = 0.3  # How often a shake sends a task anywhere, which changes the resources' counts.

_PLAIN_WORK = 3_000  # For each task and resource, where a cost comes from the definition.


def local_search(game: Game, objective: Objective, incumbent: Incumbent[Ints]) -> Iterator[int]:
    """Offer equilibria until many starts in a row have brought nothing. It is seeded, and yields its work."""
    generator, passes = np.random.default_rng(0), BestResponsePasses(game)
    choices = len(game.time_factors.values) if game.is_base_game else game.n_resources
    work = 60_000 + 300 * game.n_resources + 3 * game.n_tasks * (choices + 40)  # It takes about three passes.
    if game.service is None:
        work += _PLAIN_WORK * game.n_tasks * choices
    has_blocks = game.is_base_game and has_float_range(game)
    current, current_value, idle = incumbent.solution, incumbent.sign * incumbent.cost, 0
    while idle < _PATIENCE:
        if has_blocks and idle % _BLOCKS_EVERY == 0:
            start = _blocks(game, incumbent.sign, generator)
        else:
            start = _shaken(game, current, generator)
        idle += 1
        if (settled := passes.settle(start, incumbent.budget)) is not None:
            cost = social_cost(game, settled, objective)
            if incumbent.offer(settled, cost, "local_search"):
                idle = 0
            if incumbent.sign * cost <= current_value or generator.random() < _SETBACKS:
                current, current_value = settled, incumbent.sign * cost
        yield work


def _blocks(game: Game, sign: int, generator: np.random.Generator) -> Ints:
    """Give each resource a block of the sorted weights, so that the many light tasks end up together.

    Their load is low if every other block exceeds it by up to one of its own tasks, and high if none does.
    """
    order, tasks = generator.permutation(game.n_resources), game.weight_vector.order[::-1]
    delays = game.delay_classes
    speeds = (1 / relative_delays(delays.values))[delays.class_of[order]].tolist()
    weights = game.weight_vector.approx[tasks]
    placed = np.concatenate([[0], np.cumsum(weights)])
    overhang = min(1.0, generator.uniform(0, 1.5)) if sign > 0 else generator.uniform(0, 0.5)
    reach = placed[1:] - overhang * weights

    def stops(load: float) -> list[int]:
        ends = [0]
        for speed in speeds[:-1]:
            ends.append(max(ends[-1], int(reach.searchsorted(placed[ends[-1]] + load * speed, "right"))))
        return ends

    low, high = 0.0, 2 * placed[-1] / sum(speeds)
    for _ in range(10 + (game.n_tasks // game.n_resources).bit_length()):
        load = (low + high) / 2
        low, high = (load, high) if placed[-1] - placed[stops(load)[-1]] >= load * speeds[-1] else (low, load)
    start = np.empty(game.n_tasks, dtype=np.int64)
    ends = [*stops(high if sign > 0 and generator.random() < 0.5 else low), game.n_tasks]
    start[tasks] = np.repeat(order, np.diff(ends))
    return start


def _shaken(game: Game, assignment: Ints, generator: np.random.Generator) -> Ints:
    """Rotate the resources of a few tasks, and sometimes send one anywhere, as far as they are allowed."""
    start = assignment.copy()
    tasks = generator.integers(len(start), size=generator.integers(2, 5))
    targets = start[np.roll(tasks, 1)]
    if generator.random() < _JUMPS:
        choices = game.resources_for(int(tasks[0]))
        targets[0] = choices[int(generator.integers(len(choices)))]
    if game.allowed_sets is not None:
        targets = np.where(game.allowed_sets.permits(tasks, targets), targets, start[tasks])
    start[tasks] = targets
    return start
