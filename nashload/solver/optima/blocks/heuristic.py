"""Block-coordinate descent: cut the best blocks for an order of the resources, reorder, and repeat."""

from collections.abc import Callable, Iterable, Iterator
from itertools import count

import numpy as np

from nashload._jit import kernel
from nashload.game.arrays import Floats, Ints
from nashload.solver.optima.blocks.block_incumbent import BlockIncumbent
from nashload.solver.optima.blocks.block_problem import (
    SLICE,
    BlockProblem,
    Partition,
    PrefixSums,
    block_size,
)
from nashload.solver.optima.blocks.first_partition import rematched, shared_out
from nashload.solver.optima.blocks.lagrangian import RelaxedBlocks

_MOST_ROUNDS = 30
_ROUND_BLOCKS = 300_000
"""Most polishing settles in a few rounds. These cap the rest, in number and in blocks cut altogether."""

_REACH = 3
"""The strides that a cut may move at once. The work grows with its square."""

_PYTHON_SECONDS = 3e-4
"""What Python takes to cut a block with one stride."""

_GAIN = 1 - 1e-12
"""A smaller gain may be a rounding error, and could go on for ever."""


def polish(incumbent: BlockIncumbent, partition: Partition, check: Callable[[], None] | None = None) -> None:
    """Improve a partition, whose empty blocks may come into use, and offer the result."""
    problem = incumbent.problem
    cost, stride = np.inf, max(1, problem.n // problem.m // 4)
    values = np.empty((len(partition.cuts), 2 * _REACH + 1))
    links = np.empty(values.shape, dtype=np.int64)
    for _ in range(min(_MOST_ROUNDS, 1 + _ROUND_BLOCKS // problem.m)):
        cuts = partition.cuts.copy()
        (check or incumbent.check)()
        compiled = _recut.worth_compiling(problem.m * _PYTHON_SECONDS * (2 + stride.bit_length()))
        (_recut if compiled else _recut.interpreted)(
            cuts, problem.delays[partition.classes], stride, problem.sums, values, links
        )
        partition = _by_rate(problem, rematched(problem, Partition(cuts, partition.classes)))
        previous, cost = cost, problem.rough_cost(partition)
        if cost >= previous * _GAIN:
            break
    incumbent.suggest(partition)


def blends(
    problem: BlockProblem, usages: Iterable[RelaxedBlocks], random: np.random.Generator
) -> Iterator[Partition]:
    """Yield partitions that put each class's resources at even quantiles of where relaxed optima use it.

    By turns the blocks are cut by shares of Σ√w, which suits long ones, and keep their relaxed lengths.
    """
    classes, starts, ends, times = map(np.concatenate, zip(*usages, strict=True))
    order = np.lexsort((starts + ends, classes))
    middles, lengths, running = (starts + ends)[order], (ends - starts)[order], times[order].cumsum()
    uses = np.bincount(classes, times, minlength=len(problem.sizes))
    rising = problem.classes
    ranks = np.arange(problem.m) - rising.searchsorted(rising)
    for turn in count():
        offsets = random.random(len(uses))[rising] if turn > 1 else 0.5
        quantiles = (ranks + offsets) / problem.sizes[rising]
        picks = running[:-1].searchsorted(uses.cumsum()[rising] - uses[rising] * quantiles)
        lineup = np.lexsort((-rising, np.where(uses[rising] > 0, middles[picks], 0)))
        if turn % 2:
            yield shared_out(problem, rising[lineup])
            continue
        cuts = np.append(0, (lengths[picks] * (uses / problem.sizes)[rising])[lineup].cumsum())
        yield Partition(np.rint(cuts * (problem.n / cuts[-1])).astype(np.int64), rising[lineup])


def _by_rate(problem: BlockProblem, partition: Partition) -> Partition:
    """Keep each resource's count k, and give the lighter tasks to those with the larger d·k."""
    counts = partition.cuts[1:] - partition.cuts[:-1]
    order = np.argsort(-problem.delays[partition.classes] * counts, kind="stable")
    return Partition(np.concatenate([[0], counts[order].cumsum()]), partition.classes[order])


@kernel
def _recut(cuts: Ints, delays: Floats, stride: int, sums: PrefixSums, values: Floats, links: Ints) -> None:
    """Move all cuts at once by up to `_REACH` strides, as long as that helps, with ever shorter strides."""
    m, n, choices = len(delays), cuts[-1], 2 * _REACH + 1
    best, steps = np.inf, 0
    while stride and steps < SLICE:
        for b in range(choices):
            values[0, b] = 0.0 if b == _REACH else np.inf
        for t in range(m):
            for b in range(choices):
                j = min(n, max(0, cuts[t + 1] + (b - _REACH) * stride))
                least, link = np.inf, _REACH
                for a in range(choices):
                    i = min(n, max(0, cuts[t] + (a - _REACH) * stride))
                    cost = values[t, a] + delays[t] * block_size(sums, i, j)
                    if cost < least and i <= j:
                        least, link = cost, a
                values[t + 1, b], links[t + 1, b] = least, link
        steps += m * choices * choices
        if values[m, _REACH] >= best * _GAIN:
            stride //= 2
            continue
        best, b = values[m, _REACH], _REACH
        for t in range(m - 1, 0, -1):
            b = links[t + 1, b]
            cuts[t] = min(n, max(0, cuts[t] + (b - _REACH) * stride))
