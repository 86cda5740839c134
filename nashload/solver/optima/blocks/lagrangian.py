"""The Lagrangian relaxation: any number of resources of each class may be used, each at a price."""

from typing import NamedTuple

import numpy as np

from nashload.game.arrays import Floats, Ints
from nashload.solver.optima.blocks.block_incumbent import BlockIncumbent
from nashload.solver.optima.blocks.block_problem import BlockProblem, Partition, PrefixSums
from nashload.solver.optima.blocks.envelope_pass import envelope_pass
from nashload.solver.optima.blocks.monge_pass import PricedPaths, monge_pass, monge_steps


class RelaxedBlocks(NamedTuple):
    """The blocks of a relaxed optimum: the class of each, its start and end, and how often it is taken."""

    classes: Ints
    starts: Ints
    ends: Ints
    times: Floats


def pass_steps(problem: BlockProblem) -> float:
    """Estimate the steps that `relax` takes."""
    return min(monge_steps(problem), problem.short_blocks)


def relax(incumbent: BlockIncumbent, sums: PrefixSums, prices: Floats) -> tuple[Floats, Partition]:
    """Return the least priced cost of the tasks before each cut, and a partition of all that has it.

    No value exceeds an earlier one plus a block's cost and price by more than `ROUNDING`, relatively.
    """
    problem = incumbent.problem
    starts, classes = np.zeros((2, problem.n + 1), dtype=np.int64)
    paths = PricedPaths(problem.delays, prices, np.zeros(problem.n + 1), starts, classes)
    # With one class, the Monge pass is quick enough, and is exact in whole numbers.
    short = len(prices) > 1 and problem.short_blocks < monge_steps(problem)
    (envelope_pass if short else monge_pass)(paths, sums, incumbent.check)
    incumbent.check()
    cuts = _way_back(starts)
    return paths.values, Partition(cuts, classes[cuts[1:]])


def priced(problem: BlockProblem, prices: Floats, cost: float) -> float:
    """Return a priced cost that no partition of this cost exceeds in floats."""
    return (cost + float(prices @ problem.sizes)) * problem.close


def unpriced(problem: BlockProblem, prices: Floats, value: float) -> float:
    """Return a cost that every partition has whose priced cost in floats is at least `value`.

    One factor `close` covers the errors. The other puts `priced` of the result strictly below `value`.
    """
    return value / problem.close**2 - float(prices @ problem.sizes)


def certify(incumbent: BlockIncumbent, prices: Floats) -> tuple[float, RelaxedBlocks]:
    """Solve the relaxation, and give the incumbent its bound, and its partition if that is a real one."""
    problem = incumbent.problem
    values, (cuts, classes) = relax(incumbent, problem.sums, prices)
    incumbent.tighten_roughly(unpriced(problem, prices, values[-1]))
    if (np.bincount(classes, minlength=len(prices)) <= problem.sizes).all():
        incumbent.suggest(Partition(cuts, classes))
    return values[-1], RelaxedBlocks(classes, cuts[:-1], cuts[1:], np.ones(len(classes)))


def _way_back(starts: Ints) -> Ints:
    cuts = [len(starts) - 1]
    while cuts[-1]:
        cuts.append(starts.item(cuts[-1]))
    return np.array(cuts[::-1])
