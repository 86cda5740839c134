"""Where the tasks are before the first round, and after a shock."""

import numpy as np

from nashload import solver
from nashload.agents.stream import RandomStream
from nashload.game import Game
from nashload.game.arrays import Ints
from nashload.game.objectives import Terms, checked_objective, terms_of
from nashload.game.occupancy import UNPLACED
from nashload.simulation.phase import Phase
from nashload.solver.best_response import BestResponsePasses
from nashload.solver.solution import Solution, uninterrupted

STARTS = ("random", "all_on_one", "greedy", "optimum")


def named_start(game: Game, start: str, opening: Solution | None) -> Ints | None:
    """Return the assignment that `start` stands for, or None if each run draws its own."""
    if start == "random":
        return None
    if start == "all_on_one":
        sets = game.allowed_sets
        return (
            np.zeros(game.n_tasks, dtype=np.int64) if sets is None else sets.members[sets.starts[sets.set_of]]
        )
    if start == "greedy":
        return BestResponsePasses(game).greedy()
    return np.array((opening or uninterrupted(solver.optimum(game))).assignment)


def random_resources(game: Game, stream: RandomStream, tasks: Ints | None = None) -> Ints:
    """Draw a resource for each of some tasks, or for all, uniformly among those that it may use."""
    if (sets := game.allowed_sets) is None:
        return stream.each_below(np.full(game.n_tasks if tasks is None else len(tasks), game.n_resources))
    set_of = sets.set_of if tasks is None else sets.set_of[tasks]
    return sets.members[sets.starts[set_of] + stream.each_below(np.diff(sets.starts)[set_of])]


def opening_optimum(game: Game, known: Solution, time_limit: float | None) -> Solution:
    """Return what the start "optimum" stands for, whatever the objective: the least sum of latencies."""
    if terms_of(checked_objective(known.objective)) == Terms() and known.game == game:
        return known
    return uninterrupted(solver.optimum(game, time_limit=time_limit))


def carried_over(old: Phase, assignment: Ints, new: Phase, stream: RandomStream) -> Ints:
    """Keep each task where it was. Newcomers, and the tasks of failed resources, land at random."""
    index_now = {number: index for index, number in enumerate(new.resources)}
    kept = {
        task: index_now.get(old.resources[r], UNPLACED)
        for task, r in zip(old.tasks, assignment.tolist(), strict=True)
    }
    placed = np.array([kept.get(task, UNPLACED) for task in new.tasks], dtype=np.int64)
    homeless = np.flatnonzero(placed == UNPLACED)
    placed[homeless] = random_resources(new.game, stream, homeless)
    return placed
