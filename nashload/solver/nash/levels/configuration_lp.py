"""A bound on the sum of latencies of all equilibria whose levels lie in given intervals.

Resources of nearly equal delay form a *tier*. A tier's *level* is the least load in it or in a faster one. So
a resource's load is at least its level, and in an equilibrium it is at most F(t), the least of
level + delay · t over the tiers, where t is its lightest task. Given intervals for the levels, these limits
no longer tie the resources together. What is left is bin packing, and the bound is its configuration LP.

The LP has a row for each tier's speed, and a row for each of some weights, the *knots*. A task is split
between the two knots around its weight, in the parts that keep both its count and its weight.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from nashload.game import Game
from nashload.game.arrays import Floats, Ints
from nashload.solver.nash.levels.configuration_kernel import WIDENING, Knots, Tiers, list_columns
from nashload.solver.nash.levels.simplex import SparseColumns, simplex

# The LP errs by the gaps between the knots and within the tiers, and its columns grow with the square of the
# heavy knots. These numbers keep the error near 1% on real traces, and an LP at 3 to 30 ms.
_HEAVY_KNOTS, _LIGHT_KNOTS, _MOST_TIERS = 60, 20, 8
_LIGHT_SHARE = 0.05  # A task is light below this share of a slow resource's weight: it allows little excess.

_MARGIN = 100 * WIDENING
"""The bound is lowered by this share of its terms. Each column is within `WIDENING` of an exact one, and
its reduced cost takes 6 roundings. Over the columns of one assignment, the terms of the reduced costs add up
to Σ demand · |price| and to the cost, which near the bound is at most the bound's own terms. A demand adds up
at most n parts, so the margin also covers its rounding for up to 5 · 10⁷ tasks."""


class Relaxation(NamedTuple):
    """The LP's bound, and for each column in use its tier, its part of the speed, and its load."""

    bound: float
    tiers: Ints
    speeds: Floats
    loads: Floats
    lightest: Floats  # The most that its lightest task can weigh.
    work: int


class ConfigurationLp:
    """The LP of a game for sign · cost. A load of 1 is what a task pays on average at `typical_cost`.

    Attributes
    ----------
    weights : ascending, in the order of ``game.weight_vector.order``
    delays, tier_of : by resource
    fastest, slowest, speeds : by tier; the first two are delays
    unit : the cost that 1 stands for
    """

    def __init__(self, game: Game, typical_cost: Fraction, sign: int) -> None:
        classes, vector = game.delay_classes, game.weight_vector
        delays = np.array([float(d / classes.values[0]) for d in classes.values])
        starts = _tier_starts(delays)
        self.sign = float(sign)
        self.delays = delays[classes.class_of]
        self.tier_of = starts.searchsorted(classes.class_of, "right") - 1
        self.fastest, self.slowest = delays[starts], np.maximum.reduceat(delays, starts)
        self.speeds = np.array([tier.sum() for tier in np.split(classes.sizes / delays, starts[1:])])
        scale = float(typical_cost / (vector.unit * classes.values[0] * game.n_tasks))
        self.unit = Fraction(scale) * vector.unit * classes.values[0]
        self.weights = np.sort(vector.approx) / scale
        self.knots = _knots(self.weights, 1 / delays[-1])
        self.penalty = 10.0 * game.n_tasks  # No price of a feasible LP is much above the whole cost, about n.
        self._demands = self.demands(self.speeds, self.weights)
        self._room = _room(0)

    def demands(self, speeds: Floats, weights: Floats) -> Floats:
        knots = self.knots.weights
        above = knots.searchsorted(weights)
        below = np.maximum(above - 1, 0)
        part = (knots[above] - weights) / np.where(above, knots[above] - knots[below], 1)
        parts = np.bincount(below, part, len(knots)) + np.bincount(above, 1 - part, len(knots))
        return np.concatenate([speeds, parts])

    def columns(self, low: Floats, high: Floats) -> SparseColumns:
        """List the columns for these intervals of the levels. The next call overwrites them."""
        tiers = Tiers(self.fastest, self.slowest, low * (1 - WIDENING), high * (1 + WIDENING), self.sign)
        while (size := list_columns(self.knots, tiers, self._room)) > len(self._room.costs):
            self._room = _room(2 * size)
        return SparseColumns._make(array[:size] for array in self._room)

    def solve(self, low: Floats, high: Floats) -> Relaxation:
        """Bound the cost by weak duality, which holds at any prices, however well the simplex method did.

        A unit of a column uses at least one task or one unit of speed, which limits their total amount.
        """
        columns, knots = self.columns(low, high), self.knots
        (basis, _, amounts, prices, _), least, work = simplex(columns, self._demands, self.penalty)
        bound = self._demands @ (prices + least - _MARGIN * (abs(prices) - least))
        basic = basis[basis >= 0]
        rows, entries, costs, others = SparseColumns._make(array[basic] for array in columns)
        tiers, lighter, heavier = rows[:, 0], rows[:, 1] - len(low), rows[:, 2] - len(low)
        loads = abs(costs) / np.maximum(entries[:, 1] + entries[:, 2], 1)
        beside = (loads / self.fastest[tiers] - knots.least[heavier]) / np.maximum(others, 1)
        lightest = knots.most[np.where(others < 0, np.minimum(lighter, knots.first_heavy - 1), lighter)]
        lightest = np.where(others, np.minimum(lightest, beside), lightest)
        return Relaxation(float(bound), tiers, entries[:, 0] * amounts[basis >= 0], loads, lightest, work)


def _room(size: int) -> SparseColumns:
    return SparseColumns(
        np.empty((size, 3), np.int64), np.empty((size, 3)), np.empty(size), np.empty(size, np.int64)
    )


def _knots(weights: Floats, capacity: float) -> Knots:
    """Space the knots so that each gap, times the number of tasks in it, is about the same.

    Beyond a resource's `capacity` a gap counts in proportion to the weight, since such tasks are often alone.
    """
    distinct, counts = np.unique(weights, return_counts=True)
    gaps = np.sqrt(np.diff(np.log1p(distinct / capacity)) * (counts[1:] + counts[:-1]))
    position = np.concatenate([[0], gaps.cumsum()])
    n_light = min(int(distinct.searchsorted(_LIGHT_SHARE * capacity)), len(distinct) - 1)
    marks = (
        np.linspace(0, position[n_light], _LIGHT_KNOTS),
        np.linspace(position[n_light], position[-1], _HEAVY_KNOTS),
    )
    chosen = np.union1d(position.searchsorted(np.concatenate(marks)), [len(distinct) - 1])
    return Knots(
        weights=distinct[chosen],
        least=distinct[np.concatenate([[0], chosen[:-1] + 1])] * (1 - WIDENING),
        most=distinct[np.concatenate([chosen[1:] - 1, chosen[-1:]])] * (1 + WIDENING),
        first_heavy=int(chosen.searchsorted(n_light)),
    )


def _tier_starts(delays: Floats) -> Ints:
    """Cut the ascending delays into few enough tiers, each as narrow as that allows."""
    ratio = 1.01
    while True:
        starts = [0]
        while (after := int(delays.searchsorted(delays[starts[-1]] * ratio, "right"))) < len(delays):
            starts.append(after)
        if len(starts) <= _MOST_TIERS:
            return np.array(starts)
        ratio **= 1.2
