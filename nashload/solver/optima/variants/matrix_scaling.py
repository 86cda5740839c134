"""The fractional relaxation, solved by matrix scaling. It gives a first assignment and a bound at any size.

Tasks may be split. For the makespan a task's *amount* on a resource is its time, and the loads are to be
level. Otherwise it is √(weight·time), and the squares of the loads are to be least; for the power P under
sharing it is time^(P/(P + 1)), and the loads count to the power P + 1. Give each resource a price y, and
split each task in proportion to speed·(y·amount)^−q. As in Sinkhorn's algorithm, prices rise where the load
is too high, and q doubles from stage to stage. Any prices give a bound, so none need be exact.
"""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from nashload.game.arrays import Floats, Ints
from nashload.game.policies import Order
from nashload.solver.optima.variants.times import Times

_SHARPEST = 2**14
"""The last q. The bound then falls short of the relaxation by a few parts in q."""

_STAGE_WORK = 2_000_000
"""Options looked at in a stage's rounds, which then take a few hundredths of a second."""

_NEGLIGIBLE = 1e-6
"""A share that is this much less than the task's largest is left out of a stage."""


class MatrixScaling:
    """A row is a task, or on related resources all tasks with the same allowed set.

    The options of row k, from ``_starts[k]`` on, each have a resource and an amount.
    """

    name = "matrix_scaling"

    def __init__(self, times: Times) -> None:
        self._times = times
        sizes, factors, weights, set_of, starts, members = times.floats
        self._for_makespan = times.terms.largest
        self._power = times.terms.power if times.service.is_shared else 1
        exponent = 1 if self._for_makespan else self._power / (self._power + 1)
        self._rates = factors**exponent
        if times.related:
            self._row_of, self._starts, self._resources = set_of, starts[:-1], members
            self._rows = np.arange(len(starts) - 1).repeat(np.diff(starts))
            self._task_amounts = (sizes[:, 0] * weights) ** exponent
            self._row_amounts = np.bincount(set_of, self._task_amounts)
            self._amounts = self._row_amounts[self._rows] * self._rates[members]
        else:
            assert times.game.time_matrix is not None
            usable = times.game.time_matrix.usable
            self._rows, self._resources = usable.nonzero()
            self._row_of = np.arange(times.n)
            self._starts = self._rows.searchsorted(self._row_of)
            self._amounts = (sizes * weights[:, None])[usable] ** exponent
        self.prices: Floats = 1 / self._rates
        self.sharpness, self.size = 1, len(self._amounts)

    @property
    def finished(self) -> bool:
        return self.sharpness >= _SHARPEST

    def sharpen(self, check: Callable[[], None]) -> None:
        """Run one more stage."""
        check()
        self.sharpness *= 2
        q, shares = self.sharpness, self._shares()
        kept = (shares > _NEGLIGIBLE * np.maximum.reduceat(shares, self._starts)[self._rows]).nonzero()[0]
        rows, resources, shares = self._rows[kept], self._resources[kept], shares[kept]
        carried, before = shares * self._amounts[kept], self.prices
        for _ in range(min(40, 2 + _STAGE_WORK // len(kept))):
            check()
            boosts = (before / self.prices) ** q
            totals = np.bincount(rows, shares * boosts[resources])
            loads = np.bincount(resources, carried / totals[rows], self._times.m) * boosts
            fair = 1 if self._for_makespan else self.prices ** (1 / self._power)
            wanted = loads / fair
            level = np.average(wanted, weights=self.prices * fair)
            # A round changes no boost by more than a factor of 10, so 40 rounds keep them in range.
            self.prices = self.prices * np.clip(wanted / level, 0.1, 10) ** (1 / (q + 1))

    def rounded(self) -> Ints:
        """Return an assignment near the split one. Each task takes a place from 0 to 1 in its row's shares.

        Where it pays to keep light tasks from heavy ones, the places rise with the weights, so that each
        resource gets a block. Otherwise multiples of the golden ratio give each an even mix.
        """
        times, shares = self._times, self._shares()
        order = np.lexsort((-self._rates[self._resources], self._rows)) if times.related else slice(None)
        tasks = times.game.weight_vector.order if times.related else self._row_of
        tasks = tasks[
            np.argsort(self._row_of[tasks].astype(np.min_scalar_type(len(self._starts))), kind="stable")
        ]
        rows, places = self._row_of[tasks], np.arange(times.n) * (5**0.5 - 1) / 2 % 1
        if times.related and not (
            self._for_makespan or times.terms.weighted or times.service.order is Order.SHORTEST
        ):
            parts = self._task_amounts[tasks] / self._row_amounts[rows]
            places = parts.cumsum() - parts * places - rows
        ends = (shares / np.add.reduceat(shares, self._starts)[self._rows])[order].cumsum()
        last = np.append(self._starts[1:], len(ends)) - 1
        assignment = np.empty(times.n, dtype=np.int64)
        assignment[tasks] = self._resources[order][
            ends.searchsorted(rows + places).clip(self._starts[rows], last[rows])
        ]
        return assignment

    def bound(self) -> Fraction:
        """Return a certified lower bound from the present prices."""
        times = self._times
        if not times.fits_floats:
            return times.least_term
        # Every term is positive. The inputs are within 2**-48, a term has fewer than 8 of them or their like,
        # and a sum of n or m terms adds at most n or m roundings of 2**-53, at most four sums deep.
        below = 1 - (256 + 4 * (times.n + times.m)) * 2.0**-53
        if (power := times.terms.power) == 1:
            value = self._makespan_bound() if self._for_makespan else self._sum_bound()
            return Fraction(value * below) * times.float_unit
        below -= 2.0**-40  # An exponent's rounding is multiplied by the logarithm of its base.
        bound = (Fraction(self._norm_bound() * below) * times.float_unit) ** power
        return (
            bound if times.service.is_shared else max(bound, times.bound_from_sum(self._sum_bound() * below))
        )

    def _shares(self) -> Floats:
        paid = self.prices[self._resources] * self._amounts
        shares: Floats = (np.minimum.reduceat(paid, self._starts)[self._rows] / paid) ** self.sharpness
        return shares / self._times.floats.factors[self._resources]

    def _least_paid(self, prices: Floats) -> Floats:
        return np.minimum.reduceat(prices[self._resources] * self._amounts, self._starts)

    def _paid_by_task(self, prices: Floats) -> Floats:
        least = self._least_paid(prices)
        return (
            self._task_amounts * (least / self._row_amounts)[self._row_of] if self._times.related else least
        )

    def _alone(self) -> Floats:
        """Return each task's least amount."""
        return self._paid_by_task(np.ones(self._times.m))

    def _makespan_bound(self) -> float:
        """The makespan is at least the mean load, weighted by price, of the k dearest resources for any k."""
        order = np.argsort(-self.prices * self._rates, kind="stable")
        confined_to = np.maximum.reduceat(np.argsort(order)[self._resources], self._starts)
        means = (
            np.bincount(confined_to, self._least_paid(prices), len(order)).cumsum() / prices[order].cumsum()
            for prices in (self.prices, 1 / self._rates)
        )
        return float(max(self._alone().max(), *map(np.max, means)))

    def _sum_bound(self) -> float:
        """By Cauchy-Schwarz, Σ load² ≥ (Σ y·load)² / Σy², and sharing costs a resource at least load²."""
        times, service = self._times, self._times.service
        paid, alone = self._paid_by_task(self.prices), float((self._alone() ** 2).sum())
        squares, weights = float(paid.sum() ** 2), times.floats.weights
        # In sequence two tasks cost at least the product of their amounts, unless the one with the lesser
        # time for its weight may go first. In time slices both pay the lesser time.
        if times.terms.weighted:
            pays_less = service.sliced or (service.is_sequential and not times.related)
        else:
            pays_less = service.order in (Order.SHORTEST, Order.FIRST_COME)
        if pays_less and times.related:
            squares = _pairs_at_least(times.floats.sizes[:, 0], paid / np.sqrt(times.floats.sizes[:, 0]))
        elif pays_less:
            masses = np.sqrt(weights) if service.sliced else weights
            squares = _pairs_at_least((paid / masses) ** 2, masses)
        squares /= float((self.prices**2).sum())
        # In sequence each pair counts once, where load² counts it twice.
        return max(alone, (alone + squares) / 2 if service.is_sequential else squares)

    def _norm_bound(self) -> float:
        """Bound the P-th root of the sum of the latencies to the power P.

        Under sharing, Hölder's inequality takes the place of Cauchy-Schwarz. Under any service, the k-th task
        to finish has waited for at least the k cheapest, spread over all resources by price.
        """
        exponent, paid = 1 + 1 / self._power, self._paid_by_task(self.prices)
        capacity, alone = float((self.prices**exponent).sum()), self._alone() ** exponent
        latencies = np.maximum(np.sort(alone), np.sort(paid**exponent).cumsum() / capacity)
        power = self._times.terms.power
        norm = float(latencies[-1] * ((latencies / latencies[-1]) ** power).sum() ** (1 / power))
        return max(norm, float(paid.sum()) ** exponent / capacity) if self._times.service.is_shared else norm


def _pairs_at_least(sizes: Floats, masses: Floats) -> float:
    """Return Σ mass·mass·(the lesser size) over ordered pairs: the squares of the masses above each size."""
    order = np.argsort(-sizes)
    return float(((sizes * masses)[order] * (2 * masses[order].cumsum() - masses[order])).sum())
