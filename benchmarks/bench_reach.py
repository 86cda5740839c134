"""`reach_probabilities` under every setting, and `improvement_graph`, on standard 10 × 3."""

from collections.abc import Iterator
from functools import partial
from itertools import product

import nashload as nl
from benchmarks.harness import Figure, duration, timed
from nashload.analysis.reach.graph import improvement_graph
from nashload.analysis.reach.probabilities import reach_probabilities


def figures() -> Iterator[Figure]:
    game = nl.scenario("standard", n=10, m=3)
    for schedule, rule in product(["round_robin", "uniform"], ["best", "first_better", "random_better"]):
        seconds, _ = timed(partial(reach_probabilities, game, "random", schedule, rule), 1)
        title = f"`reach_probabilities`, standard 10 × 3, `{schedule}` and `{rule}`"
        yield Figure(title, duration(seconds), "10 s", seconds <= 10)
    seconds, graph = timed(partial(improvement_graph, game), 1)
    yield Figure(
        f"`improvement_graph`, standard 10 × 3, {graph.number_of_edges():,} edges", duration(seconds)
    )
