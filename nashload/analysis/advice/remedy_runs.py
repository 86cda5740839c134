"""The runs behind the figures of a remedy. Each end that is yielded has passed the exact Nash check."""

import math
import statistics
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from nashload import solver
from nashload.analysis.advice.groups import Groups
from nashload.analysis.comparison import at_most, mean
from nashload.game import Game
from nashload.game.arrays import Floats, Ints
from nashload.game.exact.numbers import to_float
from nashload.game.exact.vector import ExactVector
from nashload.game.game import subgame
from nashload.game.lane_plan import LanePlan
from nashload.game.objectives import MAKESPAN, Terms, terms_of
from nashload.game.policies import FIRST_COME
from nashload.simulation.runner import runner
from nashload.simulation.settings import RunSettings
from nashload.solver.best_response import greedy_nash
from nashload.solver.solution import Solution, uninterrupted

_MOST_TASKS_IN_SHORT_RUNS = 1_000  # Under tolls or time slices, a run of more takes as long as dozens.
_MOST_TOLL_WORK = 10**9  # A run from a random start may compare so many offers, which takes about a second.

# From an optimum that is not proven, a run needs a few rounds. It is given up at either of these limits.
_TOLL_ROUNDS, _MOST_TOLL_OFFERS = 100, 5 * 10**9

_MOST_TASKS_WITH_TIES = 50  # In a larger game, how ties are broken hardly shows in the cost.
_STEADY = 0.005  # More runs would not change a percentage whose standard error is this small.


class Outcome(NamedTuple):
    """The cost of each equilibrium that was reached, and their mean makespan and mean latency by group."""

    costs: list[Fraction]
    makespan: Fraction
    by_group: Floats | None

    @property
    def cost(self) -> Fraction:
        return mean(self.costs)

    @property
    def error(self) -> float:
        return _standard_error(self.costs)


def _standard_error(costs: list[Fraction]) -> float:
    """Return that of the mean, as a share of it. It is 0 where it cannot be known."""
    if len(costs) < 2 or not 0 < abs(middle := mean(costs)) < math.inf:
        return 0
    return statistics.stdev(to_float(cost / middle) for cost in costs) / math.sqrt(len(costs))


def latencies_at(game: Game, assignment: Ints) -> Floats:
    """Return each task's latency as a float, without making a Fraction for each."""
    from nashload.files import assignment_table

    return np.asarray(assignment_table(game, assignment).latency)


class RemedyRuns:
    """Lets the tasks settle in changed games, and takes the costs by the objective of `optimum`.

    A remedy gets a run for each seed, but stops after `fewest` once its mean is steady. Every end is also an
    assignment of the game as it was given, and replaces `optimum` if it is cheaper there.
    """

    def __init__(
        self,
        optimum: Solution,
        seeds: list[int],
        fewest: int,
        time_limit: float | None,
        groups: Groups | None,
    ) -> None:
        self.optimum, self.seeds, self.groups = optimum, seeds, groups
        self.notes: dict[str, None] = {}
        self._fewest, self._time_limit = fewest, time_limit

    def of_game(self, game: Game) -> Outcome | None:
        """Return the outcome of a game of the same tasks and resources, or None if no run settled."""
        return self.outcome(game, self._equilibria(game))

    def in_lanes(self, plan: LanePlan, estimates: ExactVector | None) -> Outcome | None:
        """Lanes share no resource, so each settles alone, as an unrestricted game, which is the fastest."""
        game = self.optimum.game
        if game.service is None or game.allowed_sets is not None:
            return self.of_game(plan.apply(game, estimates))
        lane_of = plan.lane_of(estimates or game.weight_vector)
        lanes = [(np.flatnonzero(lane_of == k), np.array(plan.resources[k])) for k in np.unique(lane_of)]

        def ends() -> Iterator[Ints]:
            for parts in zip(*(self._equilibria(subgame(game, *lane)) for lane in lanes), strict=False):
                assignment = np.empty(game.n_tasks, dtype=np.int64)
                for (tasks, resources), part in zip(lanes, parts, strict=True):
                    assignment[tasks] = resources[part]
                yield assignment

        return self.outcome(game, ends())

    def in_order(self, tasks: Ints) -> Outcome | None:
        """Return the outcome if each resource serves its tasks one at a time, in this order."""
        game = self.optimum.game
        ordered = subgame(game, tasks, np.arange(game.n_resources)).with_policy(FIRST_COME)
        return self.outcome(ordered, self._equilibria(ordered), np.argsort(tasks))

    def outcome(
        self, game: Game, ends: Iterable[Ints], numbers: Ints | None = None, *, of_all: bool = False
    ) -> Outcome | None:
        """Price the ends of runs. Task i of the game as it was given is task ``numbers[i]`` of `game`."""
        objective, as_given = self.optimum.objective, slice(None) if numbers is None else numbers
        costs, makespans, by_group = [], [], []
        for end in ends:
            costs.append(game.social_cost(end, objective))
            makespans.append(game.social_cost(end, MAKESPAN))
            if self.groups:
                by_group.append(self.groups.means(latencies_at(game, end)[as_given]))
            self.optimum = at_most(self.optimum, [end[as_given]])
            if not of_all and len(costs) >= self._fewest and _standard_error(costs) <= _STEADY:
                break
        if not costs:
            return None
        return Outcome(costs, mean(makespans), np.mean(by_group, axis=0) if by_group else None)

    def _equilibria(self, game: Game) -> Iterable[Ints]:
        service, seeds, settings = game.service, self.seeds, RunSettings(game)
        n, m = game.n_tasks, game.n_resources
        if service and service.is_sequential and game.has_delays and n > _MOST_TASKS_WITH_TIES:
            # A task waits only for those ahead of it, so all runs end alike, apart from ties.
            return filter(game.is_nash, [greedy_nash(game)])
        if service and service.tolled and game.has_delays and _toll_rounds(game) * n * m > _MOST_TOLL_WORK:
            # Under tolls a task pays what it adds to the sum, so an optimum of the sum is an equilibrium.
            rounds = min(_TOLL_ROUNDS, _MOST_TOLL_OFFERS // (n * m))
            settings, seeds = RunSettings(game, self._least_sum(game), max_rounds=rounds), seeds[:1]
            self.notes["under tolls, so many tasks start from the optimum, which is their best case"] = None
        elif self._has_long_runs(game):
            seeds, why = seeds[: math.ceil(self._fewest / 5)], "since they are long and end alike"
            self.notes[f"under {game.policy.name}, only one run in five was made, {why}"] = None
        return (run.assignment for run in map(runner(settings), seeds) if run.converged)

    def _has_long_runs(self, game: Game) -> bool:
        is_slow = game.has_marginal_tolls or (game.service is not None and game.service.sliced)
        is_sum = terms_of(self.optimum.objective) == Terms()
        return is_slow and is_sum and self.optimum.game.n_tasks > _MOST_TASKS_IN_SHORT_RUNS

    def _least_sum(self, game: Game) -> Ints:
        known = self.optimum
        is_known = (
            terms_of(known.objective) == Terms() and known.game.service and known.game.service.is_shared
        )
        if not (is_known and known.game.with_policy(game.policy) == game):
            known = uninterrupted(solver.optimum(game, time_limit=self._time_limit))
        return known.assignment


def _toll_rounds(game: Game) -> float:
    """Estimate the rounds from a random start, in which tolls sort the tasks by weight among the resources.

    The boundaries between neighbours creep. We measured 31 rounds for 3,145 tasks on 135 resources, and 1,100
    for 10⁵ tasks on 100.
    """
    return min(game.n_tasks / game.n_resources, game.n_resources**2)
