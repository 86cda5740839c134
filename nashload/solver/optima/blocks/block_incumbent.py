"""The incumbent of the block algorithms, which work in floats and keep a partition."""

import math
from fractions import Fraction

from nashload._jit import clock
from nashload.game.exact.numbers import to_float
from nashload.solver.budget import Budget
from nashload.solver.incumbent import Incumbent
from nashload.solver.optima.blocks.block_problem import BlockProblem, Partition
from nashload.solver.optima.blocks.first_partition import first_partition


class BlockIncumbent(Incumbent[Partition]):
    """It starts with a first partition and a first bound. `method` names the method at work."""

    def __init__(self, problem: BlockProblem, budget: Budget, epsilon: Fraction = Fraction(0)) -> None:
        super().__init__(budget, problem.square_root_bound(), epsilon=epsilon, cost_step=problem.cost_step)
        self.problem = problem
        self.offer_partition(first_partition(problem))

    @property
    def rough_gap(self) -> float:
        return 1 - self._rough_bound / self.rough_cost

    @property
    def ceiling(self) -> float:
        """A float that the bound by square roots does not exceed for any optimum, whatever its errors."""
        return self.rough_cost * (1 + self.problem.root_error)

    @property
    def target(self) -> float:
        """A cost in floats such that, if no partition is cheaper than that, the search is over."""
        # Anything above the next cost down will do, since bounds are rounded up to a whole step.
        enough = min(self.cost - self.problem.cost_step * Fraction(99, 100), self.cost / (1 + self.epsilon))
        # Rounded down, it would leave a last gap that no search could close.
        return math.nextafter(to_float(enough / self.problem.scale), math.inf)

    def offer_partition(self, partition: Partition) -> None:
        """Many distinct delays make an exact cost slow, so the budget keeps as much time in hand."""
        started = clock()
        cost = self.problem.cost(partition)
        self.budget.reserve(clock() - started)
        self.offer(partition, cost, self.method)

    def suggest(self, partition: Partition) -> None:
        """Offer a heuristic's partition, unless floats say that its exact cost is not worth working out."""
        if self.problem.rough_cost(partition) <= self.rough_cost:
            self.offer_partition(partition)

    def prove(self, partition: Partition) -> None:
        """Take a partition that is known to be optimal, even in place of one as good."""
        self._best = partition, self.problem.cost(partition)
        self.bound = self.cost
        self._changed()

    def tighten_roughly(self, bound: float) -> None:
        """Take a bound in the scale of floats, from which the rounding errors have been taken off."""
        if bound >= self._rough_bound:
            self.tighten(Fraction(bound) * self.problem.scale)

    def _changed(self) -> None:
        super()._changed()
        self._rough_bound = to_float(self.bound / self.problem.scale)
        self.rough_cost = to_float(self.cost / self.problem.scale)
