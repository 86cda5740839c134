"""A variant's times in bulk: as floats for bounds and heuristics, and as whole numbers for proofs."""

from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nashload.game import Game
from nashload.game.allowed_sets import AllowedSets
from nashload.game.arrays import Floats, Ints
from nashload.game.exact.vector import ExactVector
from nashload.game.objectives import Objective, terms_of
from nashload.game.policies import service_of
from nashload.solver.optima.float_range import RANGE, relative_delays


class FloatTimes(NamedTuple):
    """Task i takes ``sizes[i, r] * factors[r]`` on resource r. On related resources `sizes` has one column.

    Its latency counts ``weights[i]`` times, and it may use ``members[starts[s]:starts[s + 1]]``, where s is
    ``set_of[i]``. The largest size, the largest weight and the least factor are 1.
    """

    sizes: Floats
    factors: Floats
    weights: Floats
    set_of: Ints
    starts: Ints
    members: Ints


class Times:
    """The numbers of a game under an objective. Only a weighted objective has weights other than 1.

    In a congestion game a task's "time" is its weight, and the `service` is sharing.
    """

    def __init__(self, game: Game, objective: Objective) -> None:
        terms, service = terms_of(objective), service_of(game.policy)
        assert terms is not None and service is not None
        self.game, self.objective, self.terms, self.service = game, objective, terms, service
        self.n, self.m = game.n_tasks, game.n_resources
        self.related = game.time_matrix is None
        self._sizes = game.weight_vector if game.time_matrix is None else game.time_matrix.entries
        ones = ExactVector(np.ones(self.n, dtype=np.int64), Fraction(1))
        self.weights = game.weight_vector if terms.weighted else ones

    @staticmethod
    def supports(game: Game, objective: Objective) -> bool:
        """Whether the policy has a service, and the terms are of one kind: weighted, largest or a power."""
        terms = terms_of(objective)
        return bool(
            service_of(game.policy) and terms and terms.weighted + terms.largest + (terms.power > 1) < 2
        )

    @cached_property
    def allowed(self) -> AllowedSets:
        return self.game.allowed_sets or AllowedSets([range(self.m)], np.zeros(self.n, np.int64), self.m)

    @cached_property
    def n_options(self) -> int:
        """The number of pairs of a task and a resource that it may use."""
        return int(np.diff(self.allowed.starts)[self.allowed.set_of].sum())

    @cached_property
    def floats(self) -> FloatTimes:
        """Each is within 2**-48 of the truth, relatively, if the game `fits_floats`."""
        delays, allowed = self.game.time_factors, self.allowed
        return FloatTimes(
            self._scaled[0][0].reshape(self.n, -1),
            relative_delays(delays.values)[delays.class_of],
            self._scaled[1][0],
            allowed.set_of,
            allowed.starts,
            allowed.members,
        )

    @cached_property
    def fits_floats(self) -> bool:
        """Whether no number had to be clipped. If one was, `floats` serve heuristics but no bound."""
        sizes, factors, weights = self.floats[:3]
        return bool(min(sizes.min(), weights.min()) > 1 / RANGE and factors.max() < RANGE)

    @property
    def float_unit(self) -> Fraction:
        """The exact product of a weight and a time that is 1 in floats."""
        return self._scaled[0][1] * self._scaled[1][1] * self.game.time_factors.values[0]

    @property
    def least_term(self) -> Fraction:
        """What the cheapest task costs at least: a bound that needs no floats."""
        size, weight = (v.at(v.order[:1])[0] * v.unit for v in (self._sizes, self.weights))
        return self.terms.term(size * self.game.time_factors.values[0], weight)

    def bound_from_sum(self, bound: float) -> Fraction:
        """Turn a bound in floats for the power 1 into one on the cost, by Jensen's inequality."""
        return self.n * (Fraction(max(bound, 0)) * self.float_unit / self.n) ** self.terms.power

    @cached_property
    def _scaled(self) -> list[tuple[Floats, Fraction]]:
        return [_over_largest(self._sizes), _over_largest(self.weights)]

    @property
    def whole_unit(self) -> Fraction:
        """The exact cost that is 1 in whole numbers. It is slow to find unless the delays scale well."""
        return self.terms.term(self._sizes.unit * self.game.time_factors.scaled[1], self.weights.unit)

    @cached_property
    def usable(self) -> NDArray[np.bool_]:
        """A row for each resource, true for the tasks that may use it."""
        return np.array([self.allowed.users_of(resource) for resource in range(self.m)])

    def whole_times(self) -> NDArray[Any]:
        """Return a row of Python integers for each resource, with 0 for the tasks that may not use it."""
        delays = self.game.time_factors
        factors = np.array(delays.scaled[0], dtype=object)[delays.class_of, None]
        return np.where(self.usable, self._sizes.ints.astype(object).reshape(self.n, -1).T * factors, 0)

    @property
    def whole_words(self) -> int:
        """About how many machine words a cost takes in whole numbers."""
        bits = sum(q.bit_length() for q in {delay.denominator for delay in self.game.time_factors.values})
        return 1 + (bits + self._sizes.total.bit_length()) * self.terms.power // 64


def _over_largest(vector: ExactVector) -> tuple[Floats, Fraction]:
    """Return the entries over about the largest, clipped to the range, and that divisor."""
    if vector.total.bit_length() < 900:  # At most 29 limbs, each of which adds one rounding of 2**-53.
        largest = vector.approx.max()
        return np.maximum(vector.approx / largest, 1 / RANGE), Fraction(largest) * vector.unit
    top = vector.ints.max()
    return np.maximum((vector.ints / top).astype(np.float64), 1 / RANGE), top * vector.unit
