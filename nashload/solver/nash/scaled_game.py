"""A game as the searches see it: tasks in classes of equal weight, and the exact judge of what they find."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

from nashload.game import Game
from nashload.game.arrays import Ints
from nashload.game.exact.numbers import exact_sum
from nashload.game.objectives import Terms
from nashload.solver.best_response.layout import heaviest_first
from nashload.solver.incumbent import Incumbent
from nashload.solver.nash.rounding import ROUNDOFF, has_float_range
from nashload.solver.nash.symmetry import Placements, SymmetryClasses

Exact: TypeAlias = int | Fraction

_FEW_RESOURCES = 50  # Up to here, comparing all pairs of resources is quicker than the game's own check.
_ROUNDING = 8 * ROUNDOFF


class ScaledGame(SymmetryClasses):
    """Classes run from the heaviest to the lightest, and resources from the fastest to the slowest.

    Weights are coprime integers. A cost is counted in `unit`, and is an integer if the delays scale well.

    With `marginal`, a task weighs a move by what it adds to Σ d·W², which counts half of its own weight on
    either side. Every optimum of the weighted cost is an equilibrium of that game.
    """

    def __init__(self, game: Game, terms: Terms | None = None, *, marginal: bool = False) -> None:
        self.game, self.terms, self.marginal = game, terms or Terms(), marginal
        amounts, delays = game.weight_vector, game.delay_classes
        super().__init__(
            tasks=heaviest_first(amounts),
            counts=amounts.classes.sizes[::-1].tolist(),
            resources=delays.order,
            resource_class=delays.class_of[delays.order].tolist(),
        )
        weights = amounts.at(amounts.classes.first[::-1])
        common = math.gcd(*weights)
        self.weights = [weight // common for weight in weights] if common > 1 else weights
        self.total = amounts.total // common
        self._weight_unit = amounts.unit * common
        values: Sequence[Exact]
        if delays.scales_well:
            values, self.delay_unit = delays.scaled
        else:
            values, self.delay_unit = [d / delays.values[0] for d in delays.values], delays.values[0]
        self.delays = [values[c] for c in self.resource_class]
        self.whole_costs, self.fits_floats = delays.scales_well, has_float_range(game)

    @cached_property
    def unit(self) -> Fraction:
        return self.terms.term(self.delay_unit * self._weight_unit, self._weight_unit)

    @cached_property
    def delay_scale(self) -> Exact:
        """What the delays, and so the loads, are divided by on their way to floats."""
        return 1 if self.delays[-1] < 2**53 else self.delays[0]

    @cached_property
    def float_delays(self) -> list[float]:
        return [float(d / self.delay_scale) for d in self.delays]

    @cached_property
    def whole_weights(self) -> bool:
        """Whether floats add the weights exactly, and `slack` is well below the distance between two sums."""
        return self.total < 2**50 and self._slack(0) < 1 / 4

    @cached_property
    def tolerance(self) -> float:
        """A bound on the relative error in comparing two loads or two costs in floats.

        Let a be the number of additions that round: none for whole weights, and else at most n. A resource's
        weight then passes through a + 2 roundings. A cost multiplies at most two weights and a delay, and
        adds m such terms, which makes 2a + m + 7. The tolerance, 8(a + m + 16) roundings, covers both sides.
        A power of the loads multiplies their error.
        """
        return self._tolerance(0 if self.whole_weights else self.game.n_tasks) * self.terms.power

    @cached_property
    def slack(self) -> float:
        """A bound on the absolute error of a weight that is derived from the loads of all resources.

        A rule turns a load into a weight for each resource, less one task. Where the outcome is close, those
        terms add up to at most total + m · heaviest. No rule combines more than four such sums, and each is
        off by at most `tolerance` of that. Besides, adding up m limits of at most `total` each takes m
        roundings of at most m · total.
        """
        return self._slack(0 if self.whole_weights else self.game.n_tasks)

    def _tolerance(self, rounded_additions: int) -> float:
        return (rounded_additions + len(self.delays) + 16) * _ROUNDING

    def _slack(self, rounded_additions: int) -> float:
        m = len(self.delays)
        in_loads = 4 * self._tolerance(rounded_additions) * (self.total + m * self.weights[0])
        return in_loads + m * m * _ROUNDING * self.total

    @cached_property
    def suits_floats(self) -> bool:
        """Whether the numbers fit floats, and few tasks are too light to show beside the others."""
        if self.whole_weights or not self.fits_floats:
            return self.fits_floats
        # Floats cannot prune the places of a faint task, so each multiplies the leaves by m, and four is the
        # most that we accept. Exact arithmetic is worth its price sooner in a game small enough for it.
        faint = self.slack if len(self.weights) <= 64 else 16 * _ROUNDING * self.total
        return sum(k for w, k in zip(self.weights[-5:], self.counts[-5:], strict=True) if w < faint) <= 4

    @cached_property
    def exact_in_floats(self) -> bool:
        """Whether every load and every cost is an integer that floats hold."""
        factor = self.total if self.terms.weighted else 2 if self.terms.largest else self.game.n_tasks
        small = (self.delays[-1] * self.total) ** self.terms.power * factor < 2**51
        return small and self.whole_costs and self.whole_weights and self.fits_floats

    def signed(self, cost: Fraction, sign: int) -> Exact:
        """Return a cost as the searches minimise it: in `unit`, and negated for the worst equilibrium."""
        value = sign * cost / self.unit
        return value.numerator if value.denominator == 1 else value

    def float_below(self, value: Exact) -> float:
        """Return a float that is at least every signed cost below `value`, as floats compute them."""
        limit = float((value - self.whole_costs) / Fraction(self.delay_scale) ** self.terms.power)
        return limit if self.exact_in_floats else limit + abs(limit) * self.tolerance

    def totals_and_sizes(self, placements: Placements) -> tuple[list[int], list[int]]:
        totals, sizes = [0] * len(self.delays), [0] * len(self.delays)
        for c, r, amount in placements:
            totals[r] += self.weights[c] * amount
            sizes[r] += amount
        return totals, sizes

    def offer(self, incumbent: Incumbent[Ints], placements: Placements, method: str) -> None:
        incumbent.offer(self.assignment(placements), self.cost(placements) * self.unit, method)

    def cost(self, placements: Placements) -> Exact:
        totals, sizes = self.totals_and_sizes(placements)
        parts = [(d * total) ** self.terms.power for d, total in zip(self.delays, totals, strict=True)]
        if self.terms.largest:
            return max(parts)
        payers = totals if self.terms.weighted else sizes
        costs: list[Any] = [part * k for part, k in zip(parts, payers, strict=True) if k]
        return sum(costs) if self.whole_costs else exact_sum(costs)

    def admits(self, placements: Placements) -> bool:
        """Whether this is an equilibrium. With `marginal` anything will do, since the optimum is the goal."""
        if self.marginal:
            return True
        if len(self.delays) > _FEW_RESOURCES:
            return self.game.is_nash(self.assignment(placements))
        totals, _ = self.totals_and_sizes(placements)
        lightest = {r: c for c, r, _ in sorted(placements)}
        return all(
            self.delays[r] * totals[r] <= d * (total + self.weights[c])
            for r, c in lightest.items()
            for d, total in zip(self.delays, totals, strict=True)
        )
