"""The runs behind the figures of a remedy. Each end that is yielded has passed the exact Nash check."""

from collections.abc import Iterator

import numpy as np

from nashload import solver
from nashload.analysis.advice.lanes.split import Lane
from nashload.game import Game
from nashload.game.arrays import Ints
from nashload.game.game import subgame
from nashload.simulation.runner import runner
from nashload.simulation.settings import RunSettings
from nashload.solver.best_response import BestResponsePasses
from nashload.solver.solution import Solution, uninterrupted

_MOST_TOLL_WORK = 10**9  # A run may compare so many offers, which takes about a second.
_TOLL_ROUNDS = 100  # An optimum that is not proven needs a few rounds. If it needs more, it was far off.


def equilibria_reached(settings: RunSettings, seeds: list[int]) -> Iterator[Ints]:
    for run in map(runner(settings), seeds):
        if run.converged and run.game.is_nash(run.assignment):
            yield run.assignment


def equilibria_in_lanes(game: Game, lanes: list[Lane], seeds: list[int]) -> Iterator[Ints]:
    """Lanes share no resource, so each settles alone, as the paper's game, which has the fastest engine."""
    games = [subgame(game, lane.tasks, lane.resources) for lane in lanes]
    for parts in zip(*(equilibria_reached(RunSettings(one), seeds) for one in games), strict=False):
        assignment = np.empty(game.n_tasks, dtype=np.int64)
        for lane, part in zip(lanes, parts, strict=True):
            assignment[lane.tasks] = lane.resources[part]
        yield assignment


def equilibria_under_policy(game: Game, known: Solution, seeds: list[int]) -> Iterator[Ints]:
    """Run a game with tolls or shortest-first. `known` is the optimum of the game as it was given."""
    if game.policy == "shortest_first" and game.time_matrix is None:
        return _shortest_first_equilibrium(game)
    if game.policy == "marginal_tolls" and tolls_settle_slowly(game):
        # Under tolls a task pays what it adds to the sum, so an optimum of the sum is an equilibrium.
        if known.game.policy != "sharing" or known.objective != "sum":
            known = uninterrupted(solver.optimum(game))
        return equilibria_reached(RunSettings(game, known.assignment, max_rounds=_TOLL_ROUNDS), seeds[:1])
    return equilibria_reached(RunSettings(game), seeds)


def _shortest_first_equilibrium(game: Game) -> Iterator[Ints]:
    """On related resources a task waits only for lighter ones, so all runs end alike, apart from ties.

    Let the tasks choose lightest first. Each then pays the load that it finds plus its own time, as it would
    under sharing, whose engine is much the faster. No later task changes that.
    """
    assignment = BestResponsePasses(game.with_policy("sharing"), game.weight_vector.order).greedy()
    if game.is_nash(assignment):
        yield assignment


def toll_rounds(game: Game) -> float:
    """Estimate the rounds from a random start, in which tolls sort the tasks by weight among the resources.

    The boundaries between neighbours creep. We measured 31 rounds for 3,145 tasks on 135 resources, and 1,100
    for 10⁵ tasks on 100.
    """
    return min(game.n_tasks / game.n_resources, game.n_resources**2)


def tolls_settle_slowly(game: Game) -> bool:
    return game.time_matrix is None and toll_rounds(game) * game.n_tasks * game.n_resources > _MOST_TOLL_WORK
