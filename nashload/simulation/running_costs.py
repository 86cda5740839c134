"""The exact costs along a recorded run. A `quantity` is an objective, or None for the potential."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property

import numpy as np

from nashload.game import Game, costs
from nashload.game.arrays import Ints
from nashload.game.exact.numbers import exact_sum
from nashload.game.objectives import Objective, Terms, terms_of
from nashload.game.occupancy import occupancy_of
from nashload.game.policies import service_of
from nashload.game.potential import falls_by_weight, potential
from nashload.game.whole_costs import Wholes, sum_by
from nashload.simulation.phase import Phase

_COUNTS, _SIZES, _WEIGHTS, _SQUARES = range(4)


def costs_along(phase: Phase, counts: Ints, quantity: Objective | None) -> Iterator[Fraction]:
    """Yield a quantity after each of some ascending numbers of moves."""
    running, cost = RunningCosts(phase), None
    for moves in np.diff(counts, prepend=0).tolist():
        if moves or cost is None:
            running.advance(moves)
            cost = running.cost(quantity)
        yield cost


def average_cost(phase: Phase, objective: Objective) -> Fraction:
    """Return the mean of a cost at the start and after each round."""
    counts = np.cumsum([0, *phase.moves_by_round])
    return exact_sum(costs_along(phase, counts, objective)) / len(counts)


def has_running_sums(game: Game, quantity: Objective | None) -> bool:
    """Whether each further cost takes O(moves + m), and not O(n)."""
    is_linear = quantity is None or terms_of(quantity) in (Terms(), Terms(weighted=True), Terms(largest=True))
    return is_linear and game.service is not None and game.service.is_shared


class RunningCosts:
    """Follows the moves of a phase, and keeps what they leave unchanged."""

    def __init__(self, phase: Phase) -> None:
        self._game, self._where, self._moves_ahead = phase.game, phase.start.copy(), phase.moves()
        self._sums: dict[int, Wholes] = {}
        has_own_policy = service_of(phase.game.policy) is None
        self._occupancy = occupancy_of(phase.game, phase.start) if has_own_policy else None

    def advance(self, moves: int) -> None:
        (tasks, sources, targets), self._moves_ahead = (
            self._moves_ahead[:, :moves],
            self._moves_ahead[:, moves:],
        )
        self._where[tasks] = targets
        if self._occupancy:
            for task, target in zip(tasks.tolist(), targets.tolist(), strict=True):
                self._occupancy.move(task, target)
        for kind, sums in self._sums.items():
            np.subtract.at(sums, sources, self._amounts(kind, tasks, sources))
            np.add.at(sums, targets, self._amounts(kind, tasks, targets))

    def cost(self, quantity: Objective | None) -> Fraction:
        game, where = self._game, self._where
        terms = Terms() if quantity is None else terms_of(quantity)
        if self._occupancy and terms and quantity is not None:
            paid = map(self._occupancy.latency, range(game.n_tasks), self._occupancy.where)
            return terms.combine(map(terms.term, map(Fraction, paid), game.weights))
        if terms is None or not has_running_sums(game, quantity):
            return potential(game, where) if quantity is None else costs.social_cost(game, where, quantity)
        factors, totals = game.time_factors, self._sum(_SIZES)
        unit = (game.weight_vector if game.time_matrix is None else game.time_matrix.entries).unit
        if quantity is None and falls_by_weight(game):
            return factors.dot(totals * totals + self._sum(_SQUARES), unit**2 / 2)
        if terms.largest:
            return factors.largest(totals, unit)
        if terms.weighted:
            return factors.dot(totals * self._sum(_WEIGHTS), unit * game.weight_vector.unit)
        return factors.dot(totals * self._sum(_COUNTS), unit)

    def _sum(self, kind: int) -> Wholes:
        if kind not in self._sums:
            amounts = self._amounts(kind, np.arange(len(self._where)), self._where)
            self._sums[kind] = sum_by(amounts, self._where, self._game.n_resources)
        return self._sums[kind].astype(object)

    def _amounts(self, kind: int, tasks: Ints, resources: Ints) -> Wholes:
        """Return what tasks add to a sum on their resources, in a type that holds that sum."""
        game = self._game
        if kind == _COUNTS:
            return np.ones_like(tasks)
        if kind == _SIZES and game.time_matrix is not None:
            return game.time_matrix.entries.ints[tasks * game.n_resources + resources]
        weights = game.weight_vector.ints[tasks]
        if kind != _SQUARES:
            return weights
        return weights * (weights if self._squares_fit else weights.astype(object))

    @cached_property
    def _squares_fit(self) -> bool:
        weights = self._game.weight_vector
        return weights.narrow and weights.total * int(weights.ints.max()) < 2**62
