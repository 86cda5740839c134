"""Shortest-first and time slices on any resources: the least sum of latencies as a minimum-cost flow.

Line up a resource's tasks by time. If c of its own tasks lie above a gap between two neighbouring times, the
gap adds c·(c + 1)/2 times its length to the sum, or c² times in time slices. So each resource is a chain of
nodes with convex costs, and each task sends one unit of flow down one chain to a sink. An assignment is
optimal just when the residual network has no negative cycle. Bellman-Ford finds such cycles, and their
absence is the proof.

That the problem is polynomial is due to Bruno, Coffman and Sethi, "Scheduling independent tasks to reduce
mean finishing time" (1974).
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nashload.game.arrays import Ints
from nashload.solver.incumbent import Incumbent
from nashload.solver.optima.variants.times import Times
from nashload.solver.scheduler import Steps

_PASSES = 4
"""Looking for cycles takes about as long as this many passes of Bellman-Ford."""

_NODE_STEPS = 150
"""The nanoseconds that those passes and one look take for each node, in machine integers."""


def cycle_canceling(times: Times, incumbent: Incumbent[Ints]) -> Steps:
    """Prove the optimum, and yield the work done. Long numbers are first cut short, for a quick start."""
    whole = times.whole_times()
    # A way along a chain costs at most twice the sum of its times, or thrice in time slices, and no label
    # strays further from the sink's than three such ways. With two more added, that stays below 2**63.
    shift = max(0, whole.sum(axis=1).max().bit_length() - 59)
    network = _Network((whole >> shift).astype(np.int64), times, incumbent.solution)
    yield from network.cancel_all(incumbent)
    if shift:
        incumbent.tighten((network.cost() << shift) * times.whole_unit)
        network = _Network(whole, times, network.assignment, network.labels.astype(object) << shift)
        yield from network.cancel_all(incumbent)
    cost = network.cost() * times.whole_unit
    incumbent.offer(network.assignment, cost, "cycle_canceling")
    incumbent.tighten(cost, "cycle_canceling")


class _Network:
    """The residual network. Node i is task i, node n is the sink, and the chains follow, a row at a time.

    The sink stands at the foot of each chain, as a task of no time that every resource holds. `labels` are
    the distances of the tasks and the sink, and `parents` lead back along the shortest paths so far.
    """

    def __init__(self, whole: NDArray[Any], times: Times, start: Ints, labels: Any = None) -> None:
        m, n = whole.shape
        self._sliced = times.service.sliced
        order = np.argsort(whole, axis=1, kind="stable")
        self._tasks = np.insert(order, 0, n, axis=1)
        self._usable = np.insert(np.take_along_axis(times.usable, order, 1), 0, True, axis=1)
        self._times = np.insert(np.take_along_axis(whole, order, 1), 0, 0, axis=1)
        self._nodes = n + 1 + np.arange(m * (n + 1)).reshape(m, n + 1)
        self._parents = np.full((m + 1) * (n + 1), -1)
        self.assignment = start.copy()
        self._price_chains()
        self.labels = np.zeros(n + 1, dtype=whole.dtype) if labels is None else labels
        self._chain_labels = self.labels[self._tasks] + self._down[:, -1:] * 2

    def cost(self) -> int:
        parts = self._down - self._times if self._sliced else self._down
        return int(sum(parts[self._held].tolist())) // 2

    def cancel_all(self, incumbent: Incumbent[Ints]) -> Steps:
        while True:
            for _ in range(_PASSES):
                incumbent.check()
                if not self._relax():
                    return
            self._cancel_cycles()
            yield self._times.size * (_NODE_STEPS if self._times.dtype != object else 20 * _NODE_STEPS)

    def _price_chains(self) -> None:
        """Work out what a unit saves on its way up from the sink to each node, and costs on its way down."""
        self._held = np.append(self.assignment, -1)[self._tasks] == np.arange(len(self._tasks))[:, None]
        above = self._held.sum(axis=1, keepdims=True) - self._held.cumsum(axis=1)
        self._up = (self._times * self._held).cumsum(axis=1) + self._times * above
        self._down = self._up + self._times
        if self._sliced:
            self._up, self._down = 2 * self._up - self._times, self._up + self._down

    def _relax(self) -> bool:
        """Make a pass of Bellman-Ford: into the chains, along them, and out. Say whether a label fell."""
        n = len(self.assignment)
        self._lower(np.where(self._usable, self.labels[self._tasks], self._chain_labels), self._tasks)
        downward = np.minimum.accumulate((self._chain_labels + self._down)[:, ::-1], axis=1)[:, ::-1]
        self._lower(downward - self._down, self._nodes + 1)
        self._lower(np.minimum.accumulate(self._chain_labels + self._up, axis=1) - self._up, self._nodes - 1)
        exits = np.empty(n + 1, dtype=np.int64)
        exits[self._tasks[self._held]] = self._nodes[self._held]
        exits[n] = self._nodes[self._chain_labels[:, 0].argmin(), 0]
        labels = self._chain_labels.ravel()[exits - (n + 1)]
        fell = labels < self.labels
        self.labels[fell], self._parents[: n + 1][fell] = labels[fell], exits[fell]
        self._chain_labels -= self.labels[n]
        self.labels -= self.labels[n]
        return bool(fell.any())

    def _lower(self, labels: NDArray[Any], parents: Ints) -> None:
        fell = labels < self._chain_labels
        np.copyto(self._chain_labels, labels, where=fell)
        np.copyto(self._parents[len(self.labels) :].reshape(fell.shape), parents, where=fell)

    def _cancel_cycles(self) -> None:
        """Move the tasks along each cycle of parents. Such cycles are negative, and share no node."""
        n, ancestors = len(self.assignment), np.append(self._parents, -1)
        for _ in range(len(ancestors).bit_length()):
            ancestors = ancestors[ancestors]
        on_cycles = np.unique(ancestors[ancestors >= 0])
        entries = on_cycles[self._parents[on_cycles] < n]
        self.assignment[self._parents[entries]] = entries // (n + 1) - 1
        self._parents[on_cycles] = -1
        self._price_chains()
