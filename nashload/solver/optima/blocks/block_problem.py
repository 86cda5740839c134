"""A game as the optimum's algorithms see it: sorted weights, to be cut into one block for each resource."""

from fractions import Fraction
from functools import cached_property
from operator import mul
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nashload._jit import inlined_routine
from nashload.game import Game
from nashload.game.arrays import Floats, Ints
from nashload.game.exact.limbs import from_limbs
from nashload.game.exact.numbers import exact_sum, in_one_unit
from nashload.solver.optima.float_range import RANGE, relative_delays

MEMORY_CAP = 2**31
"""The bytes that a method's tables may take, beyond what is linear in the size of the game."""

SLICE = 20_000_000
"""The steps that a kernel may take between two looks at the clock: under a tenth of a second."""

ROUNDING = 2.0**-49
"""The relative error of a block's cost in floats, with one addition to it: 16 roundings of 2**-53.

A weight has 4, from its limbs and its scale. The difference of two `PrefixSums` has 4 more, the delay 1, the
two products 2, and the addition 1. All terms are positive, so nothing cancels.
"""

NEAR = 1 + 4 * ROUNDING
"""Of two such costs one may be too high and one too low. Further apart than this, their order is true."""


class Partition(NamedTuple):
    """Block t holds the sorted tasks from ``cuts[t]`` up to ``cuts[t + 1]``, in class ``classes[t]``."""

    cuts: Ints
    classes: Ints


class PrefixSums(NamedTuple):
    """Places to cut at: the tasks before each, and their weight as the sum ``high + low``.

    `low` gathers the rounding errors of `high`, which would otherwise swamp a short block far along. Its own
    errors add at most n²·2**-107 of each task's weight, which is below one rounding for any allowed n.
    """

    tasks: Floats
    high: Floats
    low: Floats

    def at(self, places: Any) -> "PrefixSums":
        return PrefixSums(self.tasks[places], self.high[places], self.low[places])

    def mirrored(self) -> "PrefixSums":
        return PrefixSums(-self.tasks[::-1], -self.high[::-1], -self.low[::-1])

    def blocks(self, starts: Any, ends: Any) -> Floats:
        """Return count times weight of each block: its cost at delay 1."""
        weights = (self.high[ends] - self.high[starts]) + (self.low[ends] - self.low[starts])
        return (self.tasks[ends] - self.tasks[starts]) * weights


@inlined_routine
def block_weight(sums: PrefixSums, start: int, end: int) -> float:
    i, j = np.uint64(start), np.uint64(end)  # Unsigned indices spare the check for negative ones.
    return float((sums.high[j] - sums.high[i]) + (sums.low[j] - sums.low[i]))


@inlined_routine
def block_size(sums: PrefixSums, start: int, end: int) -> float:
    """Do as `PrefixSums.blocks` for one block, in a kernel."""
    return float((sums.tasks[np.uint64(end)] - sums.tasks[np.uint64(start)]) * block_weight(sums, start, end))


class BlockProblem:
    """The n tasks from light to heavy, and the m resources that can matter: the n fastest.

    `sizes` counts the resources of each class. In floats, the heaviest weight and the least delay are 1.
    """

    def __init__(self, game: Game) -> None:
        self.game = game
        self.n = game.n_tasks
        self.m = min(self.n, game.n_resources)
        self.sizes: Ints = game.delay_classes.sizes
        if self.m < game.n_resources:
            self.sizes = np.bincount(game.delay_classes.class_of[game.delay_classes.order[: self.m]])
        self.exact_delays = game.delay_classes.values[: len(self.sizes)]

    @property
    def identical_tasks(self) -> bool:
        return self.game.weight_vector.total == self.n * self._heaviest

    @cached_property
    def classes(self) -> Ints:
        """Each resource's class, the fastest first."""
        return np.arange(len(self.sizes)).repeat(self.sizes)

    @cached_property
    def whole_delays(self) -> list[int]:
        """The classes' delays as integers in one unit."""
        return in_one_unit(self.exact_delays)[0]

    @cached_property
    def prefix(self) -> NDArray[np.int64]:
        """The exact weight before each cut; wide weights have a column for each limb."""
        weights = self.game.weight_vector
        ranked = (weights.ints if weights.narrow else weights.limbs)[weights.order]
        sums = np.zeros((self.n + 1, *ranked.shape[1:]), dtype=np.int64)
        np.cumsum(ranked, axis=0, dtype=np.int64, out=sums[1:])
        return sums

    def weight_before(self, cuts: Any) -> list[int]:
        sums = self.prefix[cuts]
        return (sums if sums.ndim == 1 else from_limbs(sums)).tolist()

    def cost(self, partition: Partition) -> Fraction:
        """Return a partition's exact cost."""
        cuts, before = partition.cuts.tolist(), self.weight_before(partition.cuts)
        totals = [0] * len(self.sizes)
        for t, delay_class in enumerate(partition.classes.tolist()):
            totals[delay_class] += (cuts[t + 1] - cuts[t]) * (before[t + 1] - before[t])
        if self.cost_step:
            return self.cost_step * sum(map(mul, self.game.delay_classes.scaled[0], totals))
        return self.game.weight_vector.unit * exact_sum(map(mul, self.exact_delays, totals))

    def assignment(self, partition: Partition) -> Ints:
        """Give each block a resource: within a class, lighter blocks get lower numbers."""
        used = partition.cuts[1:] > partition.cuts[:-1]
        classes = partition.classes[used]
        by_class = np.argsort(classes, kind="stable")
        ranked = classes[by_class]
        slots = (
            (self.sizes.cumsum() - self.sizes)[ranked] + np.arange(len(classes)) - ranked.searchsorted(ranked)
        )
        resources = np.empty_like(classes)
        resources[by_class] = self.game.delay_classes.order[slots]
        assignment = np.empty(self.n, dtype=np.int64)
        assignment[self.game.weight_vector.order] = resources.repeat(
            (partition.cuts[1:] - partition.cuts[:-1])[used]
        )
        return assignment

    @cached_property
    def _heaviest(self) -> int:
        return self.game.weight_vector.at(self.game.weight_vector.order[-1:])[0]

    @cached_property
    def scale(self) -> Fraction:
        """The exact cost that is 1 in floats."""
        return self._heaviest * self.game.weight_vector.unit * self.exact_delays[0]

    @cached_property
    def cost_step(self) -> Fraction:
        """A number that divides every cost, or 0 if that would take long to find."""
        delays = self.game.delay_classes
        return self.game.weight_vector.unit * delays.scaled[1] if delays.scales_well else Fraction(0)

    @cached_property
    def weights(self) -> Floats:
        weights = self.game.weight_vector
        if self._heaviest.bit_length() < 1000:  # Floats end at 2**1024.
            return weights.approx[weights.order] / float(self._heaviest)
        return np.array([weight / self._heaviest for weight in weights.at(weights.order)])

    @cached_property
    def delays(self) -> Floats:
        """The classes' delays."""
        return relative_delays(self.exact_delays)

    @cached_property
    def fits_floats(self) -> bool:
        """Whether every block's cost in floats is within `ROUNDING` of the truth."""
        return bool(self.weights[0] > 1 / RANGE and self.delays[-1] < RANGE)

    @cached_property
    def sums(self) -> PrefixSums:
        high = _running_sum(self.weights)
        added = high[1:] - high[:-1]
        errors = (high[:-1] - (high[1:] - added)) + (self.weights - added)  # Knuth's two-sum
        return PrefixSums(np.arange(self.n + 1, dtype=np.float64), high, _running_sum(errors))

    @cached_property
    def roots(self) -> Floats:
        """The sum of √w before each cut."""
        return _running_sum(np.sqrt(self.weights))

    @cached_property
    def speed(self) -> float:
        """The total speed."""
        return float((self.sizes / self.delays).sum())

    @cached_property
    def short_blocks(self) -> float:
        """About how many blocks are too short for the fastest resource to gain by halving them."""
        share = self.roots[-1] / self.speed
        return float(
            np.minimum(self.sums.tasks[1:], 2 + share * np.sqrt(2 / (self.weights + 1 / RANGE))).sum()
        )

    @property
    def integer_bytes(self) -> float:
        """About what a cost takes in a table of Python integers."""
        return 48 + (self.weight_before([-1])[0] * self.whole_delays[-1]).bit_length() / 7

    @property
    def close(self) -> float:
        """Partitions within this factor of each other in floats are too close to call, priced or not.

        Each is m blocks and up to m prices, added from two ends, and either may err in either direction.
        """
        return 1 + 4 * (self.m + 2) * ROUNDING

    def ties_are_true(self, cost: float) -> bool:
        """Whether costs of this size that are too close to call in floats differ by less than a step."""
        return 4 * (self.close - 1) * float(cost) < self.cost_step / self.scale

    @property
    def root_error(self) -> float:
        """The relative error of a formula in `roots` and speeds, which are plain sums of n and of m terms."""
        return (self.n + self.m + 8) * ROUNDING

    def roots_besides(self, roots: Floats) -> Floats:
        """Return no more than the Σ√w of the other tasks. A difference has the error of the whole sum."""
        return np.maximum(0, self.roots[-1] * (1 - self.root_error) - roots)

    def square_root_bound(self) -> Fraction:
        """Return the larger of (Σ√w)² / Σ(1/d), less its rounding error, and of d_min·Σw.

        A resource costs d·k·W ≥ d·(Σ√w)², and Cauchy-Schwarz again gives the least sum of those.
        """
        weights, spread = self.game.weight_vector, self.roots[-1] ** 2 / self.speed * (1 - self.root_error)
        return max(weights.total * weights.unit * self.exact_delays[0], Fraction(spread) * self.scale)

    def rough_cost(self, partition: Partition) -> float:
        """Return a partition's cost in floats."""
        return float(
            (self.delays[partition.classes] * self.sums.blocks(partition.cuts[:-1], partition.cuts[1:])).sum()
        )


def _running_sum(values: Floats) -> Floats:
    sums = np.zeros(len(values) + 1)
    np.cumsum(values, out=sums[1:])
    return sums
