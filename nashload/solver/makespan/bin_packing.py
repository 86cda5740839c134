"""A game as bin packing: a target for the makespan gives each resource a capacity in whole weights."""

import math
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nashload.game import Game
from nashload.game.arrays import Ints
from nashload.game.exact.limbs import LIMB_BITS, to_limbs
from nashload.game.exact.vector import ExactVector
from nashload.solver.incumbent import Incumbent

BigInts: TypeAlias = NDArray[np.object_]

_SAMPLE = 2000  # So many weights nearly always show that the divisor is 1.


class BinPacking:
    """The whole numbers that all methods work on, and the incumbent that they share.

    Attributes
    ----------
    weights
        The exact weights, divided by their greatest common divisor.
    shift
        How many bits `rounded` drops. It is 0 unless sums of weights would overflow 64 bits.
    rates
        For each delay class, an integer by which to multiply weights in order to compare loads.
    """

    def __init__(self, game: Game, incumbent: Incumbent[Ints]) -> None:
        self.incumbent = incumbent
        self.n_tasks, self.n_resources = game.n_tasks, game.n_resources
        self.classes = game.delay_classes
        self.weights = _coprime(game.weight_vector)
        total = self.weights.total
        self.shift = max(0, total.bit_length() - 61)
        self._numerators = np.array([delay.numerator for delay in self.classes.values], dtype=object)
        self._denominators = np.array([delay.denominator for delay in self.classes.values], dtype=object)
        # Two different loads are at least 1 / denominator² apart, and a product with a rate is off by less
        # than the total. With this many bits, different loads therefore always compare rightly.
        self._rate_bits = 2 * self._denominators.max().bit_length() + total.bit_length() + 2
        self.rates: BigInts = (self._numerators << self._rate_bits) // self._denominators

    @cached_property
    def rounded(self) -> Ints:
        """The weights without their last `shift` bits. Tasks that fit a capacity also fit it rounded."""
        if self.weights.narrow:
            return self.weights.ints >> self.shift
        rounded = np.zeros(self.n_tasks, dtype=np.int64)
        for place, limbs in enumerate(self.weights.limbs.T):
            if (bits := place * LIMB_BITS - self.shift) > -LIMB_BITS:
                rounded += limbs.astype(np.int64) << bits if bits >= 0 else limbs >> -bits
        return rounded

    @cached_property
    def heaviest_first(self) -> Ints:
        return self.weights.order[::-1].copy()

    @cached_property
    def distinct(self) -> tuple[Ints, Ints]:
        """One task of each weight, heaviest first, and how many tasks have that weight."""
        first, _, counts = self.weights.classes
        return first[::-1].copy(), counts[::-1].copy()

    def capacities(self, target: Fraction) -> BigInts:
        """Return the most weight that a resource of each class holds within a makespan of `target`."""
        scaled = target / self.weights.unit
        return self._denominators * scaled.numerator // (self._numerators * scaled.denominator)

    def rounded_capacities(self, target: Fraction) -> Ints:
        return (np.minimum(self.capacities(target), self.weights.total) >> self.shift).astype(np.int64)

    def load(self, delay_class: Any, weight: int) -> Fraction:
        return self.classes.values[delay_class] * self.weights.unit * weight

    def load_above(self, target: Fraction, grid: int = 1) -> Fraction:
        """Return the least load over `target` that a whole weight, or a multiple of `grid`, can cause."""
        weights = (self.capacities(target) // grid + 1) * grid
        least = (weights * self.rates).argmin()
        return self.load(least, weights[least])

    def load_below(self, target: Fraction) -> Fraction:
        """Return the greatest load under `target` that a whole weight can cause."""
        scaled = target / self.weights.unit
        weights = (self._denominators * scaled.numerator - 1) // (self._numerators * scaled.denominator)
        most = (weights * self.rates).argmax()
        return self.load(most, weights[most])

    def fluid_bound(self) -> Fraction:
        """Return the makespan if tasks could be split at will. The speeds are rounded up, to be cheap."""
        grid = self.rates[0] * self.weights.total << 64
        speed = (-(-grid // self.rates) * self.classes.sizes).sum()
        return Fraction(self.weights.total * grid, speed << self._rate_bits) * self.weights.unit

    def assignment(self, resources: Ints) -> Ints:
        """Return the assignment that puts the tasks, heaviest first, on these resources."""
        assignment = np.empty_like(resources)
        assignment[self.heaviest_first] = resources
        return assignment

    def offer(self, assignment: Ints, method: str) -> None:
        """Give the incumbent an assignment at its exact makespan. The caller may go on changing it."""
        totals = np.array(self.weights.sum_by(assignment, self.n_resources), dtype=object)
        fullest = (totals * self.rates[self.classes.class_of]).argmax()
        makespan = self.load(self.classes.class_of[fullest], totals[fullest])
        self.incumbent.offer(assignment.copy(), makespan, method)

    def refute(self, target: Fraction, method: str = "", grid: int = 1) -> None:
        """Record a proof that no assignment has a makespan of `target` or less.

        A proof that saw the capacities only as multiples of `grid` holds until one reaches the next multiple.
        """
        self.incumbent.tighten(self.load_above(target, grid), method)

    def is_open(self, target: Fraction) -> bool:
        """Whether it is still unknown if the target can be met."""
        return self.incumbent.bound <= target < self.incumbent.cost

    @property
    def overhead(self) -> int:
        """The nanoseconds that it takes to set up for a target and to offer an assignment."""
        return 100_000 + 30 * self.n_tasks + 500 * self.n_resources


def _coprime(weights: ExactVector) -> ExactVector:
    """Divide the weights by their greatest common divisor, which makes the capacities as tight as can be."""
    sample = set(weights.at(slice(_SAMPLE)))
    if math.gcd(*sample) == 1:
        return weights
    if weights.narrow:
        divisor = int(np.gcd.reduce(weights.ints))
        return ExactVector(weights.ints // divisor, weights.unit * divisor)
    if len(sample) > _SAMPLE // 2:  # So many long weights take long to divide, and gain nothing by it.
        return weights
    distinct = weights.at(weights.classes.first)
    divisor = math.gcd(*distinct)
    limbs = to_limbs([weight // divisor for weight in distinct])
    return ExactVector(limbs[weights.classes.of], weights.unit * divisor)
