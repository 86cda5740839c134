"""The fractional relaxation of a congestion game. It gives a first assignment and a bound at any size.

A task of weight w, on a resource that holds the weight W, has the *share* w/W of it. The shares of a resource
add up to 1. Give each resource a price, and let each task choose a resource and a W as it likes, and pay its
own cost plus the price of its share. All that the tasks pay, less the prices, is a bound, whatever the
functions. As in matrix scaling, the tasks' choices are soft at first and sharpen stage by stage.
"""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from nashload.game.arrays import Floats, Ints
from nashload.game.exact.numbers import INFINITY
from nashload.solver.optima.congestion.latency_table import LatencyTable
from nashload.solver.optima.variants.times import Times

_SHARPEST = 2**8
_ROUNDS = 10

_MOST_CELLS = 1_000_000
"""Weights are rounded down to so few that a round, which tries each on the whole table, takes some 5 ms."""

_MAKESPAN_POWER = 8
"""The makespan has a bound of its own, and its split is that of a weighted cost with this power."""

_ERROR = 2.0**-30
"""Far more than the relative error of the floats, all of which are sums and products of positive numbers."""


class SharePricing:
    """A row is all tasks with the same rounded weight and allowed set. It is used like `MatrixScaling`."""

    name = "share_pricing"

    def __init__(self, times: Times) -> None:
        self._times, self.table, terms = times, LatencyTable(times.game), times.terms
        weights, allowed = times.game.weight_vector, times.allowed
        most = max(4, min(_MOST_CELLS // self.table.loads.size, 128))
        firsts = _first_of_each_weight(times, most)
        heaviest = weights.at(weights.order[-1:])[0]
        self._weights = np.array([max(w / heaviest, 1e-60) for w in weights.at(weights.order[firsts])])
        rounded = np.empty(times.n, dtype=np.int64)
        rounded[weights.order] = firsts.searchsorted(np.arange(times.n), side="right") - 1
        rows, self._counts = np.unique(allowed.set_of * len(firsts) + rounded, return_counts=True)
        self._sets, self._weight_of = np.divmod(rows, len(firsts))
        self._usable = np.zeros((len(allowed.sets), times.m), dtype=bool)
        self._usable[np.arange(len(allowed.sets)).repeat(np.diff(allowed.starts)), allowed.members] = True

        power = _MAKESPAN_POWER if terms.largest else terms.power
        counted = self._weights if terms.weighted or terms.largest else np.ones(len(firsts))
        costs = counted[:, None, None] * np.minimum(self.table.latencies, 1e100 ** (1 / power)) ** power
        self._shares = self._weights[:, None, None] / np.maximum(self.table.ends, 1e-100)
        self._costs = np.where(self._shares <= 1 + _ERROR, costs, 1e200)
        self._unit = terms.term(self.table.unit, heaviest * weights.unit)
        self.prices: Floats = np.full(times.m, power * (counted[self._weight_of] @ self._counts) / times.m)
        self.sharpness, self.size, self._value = 1, self._costs.size, 0.0
        self._stride = 1.0
        self._split()

    @property
    def finished(self) -> bool:
        return self.sharpness >= _SHARPEST

    def sharpen(self, check: Callable[[], None]) -> None:
        """Run one more stage. A price rises while more than the whole resource is taken."""
        self.sharpness *= 2
        for _ in range(_ROUNDS):
            check()
            taken = np.clip(self._split()[1], 0.1, 10)
            # A factor common to all prices hardly moves a task, so it may change fast: by bisection, roughly.
            excess = np.average(taken, weights=self.prices) - 1
            self._stride = float(np.clip(self._stride * (1.2 if excess * self._stride > 0 else -0.5), -1, 1))
            self.prices = self.prices * taken ** (1 / (self.sharpness + 1)) * np.exp(self._stride)

    def bound(self) -> Fraction:
        """Return the best certified bound so far. It is infinite once it exceeds every finite cost."""
        game, terms = self._times.game, self._times.terms
        lightest, heaviest = game.weight_vector.order[[0, -1]].tolist()
        least, most = (
            game.weight_vector.at([task])[0] * game.weight_vector.unit for task in (lightest, heaviest)
        )
        alone = min(game.latency_functions[r].at(most) for r in game.resources_for(heaviest))  # type: ignore[index]
        if INFINITY in (alone, self.table.fluid_makespan):
            return INFINITY
        bound = max(terms.term(alone, most), terms.term(self.table.fluid_makespan, least))
        if self._times.fits_floats and not terms.largest:
            bound = max(bound, Fraction(self._value) * self._unit)
        return INFINITY if bound > game.n_tasks * terms.term(self.table.highest, most) else bound

    def rounded(self) -> Ints:
        """Return an assignment near the split one, with each set's sorted tasks cut into blocks."""
        times, set_of = self._times, self._times.allowed.set_of
        loads = np.zeros(self._usable.shape)
        np.add.at(
            loads, self._sets, self._split()[0] * (self._counts * self._weights[self._weight_of])[:, None]
        )
        tasks = times.game.weight_vector.order
        tasks = tasks[np.argsort(set_of[tasks], kind="stable")]
        sets, sizes = set_of[tasks], times.floats.sizes[tasks, 0]
        parts = sizes / np.bincount(sets, sizes)[sets]
        places = parts.cumsum() - parts * ((0.5 + sets * (5**0.5 - 1) / 2) % 1)
        ends = (loads / loads.sum(axis=1, keepdims=True))[self._usable].cumsum()
        starts = times.allowed.starts
        assignment = np.empty(times.n, dtype=np.int64)
        assignment[tasks] = times.allowed.members[
            ends.searchsorted(places).clip(starts[sets], starts[sets + 1] - 1)
        ]
        return assignment

    def _split(self) -> tuple[Floats, Floats]:
        """Return each row's split, and how much of each resource it all takes. Note the prices' bound."""
        priced = self._costs + self.prices[:, None] * self._shares
        chosen = priced.argmin(axis=2)[:, :, None]
        paid, share = (
            np.take_along_axis(a, chosen, 2)[self._weight_of, :, 0] for a in (priced, self._shares)
        )
        paid[~self._usable[self._sets]] = np.inf
        least = paid.min(axis=1)
        value = float(least @ self._counts) * (1 - _ERROR) - float(self.prices.sum()) * (1 + _ERROR)
        self._value = max(self._value, value)
        split = (least[:, None] / paid) ** self.sharpness
        split /= split.sum(axis=1, keepdims=True)
        return split, self._counts @ (split * np.minimum(share, 1))


def _first_of_each_weight(times: Times, most: int) -> Ints:
    """Return places among the sorted tasks, at which each of at most `most` rounded weights begins."""
    weights = times.game.weight_vector
    if len(sizes := weights.classes.sizes) <= most:
        return sizes.cumsum() - sizes
    mass, steps = times.floats.sizes[weights.order, 0].cumsum(), np.arange(most // 2) / (most // 2)
    return np.unique(np.append(mass.searchsorted(steps * mass[-1]), (steps * times.n).astype(np.int64)))
