"""Shortest-first and time slices on related resources: the least sum of latencies in O(n log n).

A task that is k-th from the end on a resource delays itself and k − 1 others, so it adds k·d·w. The optimum
takes the n places of least k·d, and gives the cheapest to the heaviest task. Source: Horowitz and Sahni,
"Exact and approximate algorithms for scheduling nonidentical processors" (1976), minimum mean flow time.
In time slices it is also delayed by each of those others, and adds (2k − 1)·d·w.
"""

import numpy as np

from nashload.game import Game
from nashload.game.arrays import Ints
from nashload.solver.counts import best_nash_counts, optimal_counts


def horowitz_sahni(game: Game, sliced: bool) -> Ints:
    """Return an optimal assignment. It takes no notice of `allowed`."""
    delays, n = game.delay_classes, game.n_tasks
    # The n places of least k·d are those of n identical selfish tasks, and of (2k − 1)·d those of an optimum.
    counts = np.array((optimal_counts if sliced else best_nash_counts)(n, delays))
    resources = np.arange(len(delays)).repeat(counts)
    from_end = np.arange(1, n + 1) - (counts.cumsum() - counts)[resources]
    from_end += sliced * (from_end - 1)
    delay_class = delays.class_of[resources]
    if delays.scales_well and delays.scaled[0][-1] * n < 2**62:
        order = np.argsort(from_end * np.array(delays.scaled[0])[delay_class], kind="stable")
    else:
        # Two products that differ do so by at least 1/q², with q the largest denominator. Rounding a delay
        # up to a multiple of 1/(2n·q²) adds less than that to any of them, so it keeps their order.
        scale = 2 * n * max(delay.denominator for delay in delays.values) ** 2
        whole = np.array(
            [-(-delay.numerator * scale // delay.denominator) for delay in delays.values], dtype=object
        )
        # Python integers are slow to sort, unless floats have put them nearly in order.
        order = np.argsort(from_end * delays.floats[resources], kind="stable")
        order = order[np.argsort(from_end[order] * whole[delay_class[order]], kind="stable")]
    assignment = np.empty(n, dtype=np.int64)
    assignment[game.weight_vector.order[::-1]] = resources[order]
    return assignment
