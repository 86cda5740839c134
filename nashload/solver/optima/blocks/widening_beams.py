"""Any delays: price the resources, blend relaxed optima into real partitions, then widen the beams."""

from functools import partial
from itertools import islice
from math import isqrt

import numpy as np

from nashload.solver.optima.blocks.beam_search import BeamSearch
from nashload.solver.optima.blocks.block_graph import MOST_BLOCKS, ReducedCosts
from nashload.solver.optima.blocks.block_incumbent import BlockIncumbent
from nashload.solver.optima.blocks.cost_to_go import cost_to_go_bounds, most_nodes
from nashload.solver.optima.blocks.heuristic import blends, polish
from nashload.solver.optima.blocks.interpolated_relaxation import InterpolatedRelaxation, worth_interpolating
from nashload.solver.optima.blocks.lagrangian import certify, pass_steps
from nashload.solver.optima.blocks.r_algorithm import RAlgorithm, first_prices

_FIRST_WIDTH = 64
_MOST_WIDTH = 2**24
_GROWTH = 4
"""The first beam costs no more than its overhead, and the widest fills the memory. All before the last
together take a third as long as it does."""

_ASCENT_STEPS = 500_000_000
"""The prices get about a second before each beam."""

_COST_TO_GO_STEPS = 300
"""Steps spent on the cost-to-go bounds for each state of a beam, so that both take about as long."""

_BLENDS = 4
_MOST_BLENDS = 200
"""Blends polished after new prices (two of each sort), and at most after a beam, where they grow with it."""

_HEURISTIC_ROUNDS = 3
_INTERPOLATED_ROUNDS = 6
"""Rounds of the ascent, after which a bound seldom rises by much."""


def heuristic(incumbent: BlockIncumbent) -> None:
    """Find a good partition and a close bound, with no branching."""
    polish(incumbent, incumbent.solution)
    if incumbent.problem.fits_floats:
        ascent = _begin_ascent(incumbent)
        for _ in range(_HEURISTIC_ROUNDS):
            _reprice(incumbent, ascent)


def branch_and_bound(incumbent: BlockIncumbent) -> None:
    """Go on until the optimum is proven, or the widest pass that the memory allows has failed to."""
    polish(incumbent, incumbent.solution)
    ascent = _begin_ascent(incumbent)
    reduced, width = None, _FIRST_WIDTH
    while width < _MOST_WIDTH:
        _reprice(incumbent, ascent)
        if reduced is None or reduced.prices is not ascent.prices:
            reduced = ReducedCosts(incumbent, ascent.prices)
        if not _branch(incumbent, reduced, width):
            return
        _blend(incumbent, ascent, min(width // _FIRST_WIDTH, _MOST_BLENDS), width)
        width *= _GROWTH


def _begin_ascent(incumbent: BlockIncumbent) -> RAlgorithm:
    """Begin the search for prices: in a large game, with a few rounds on the interpolated relaxation."""
    problem = incumbent.problem
    prices, stride = first_prices(problem), 0.01  # These prices are seldom off by much more.
    if worth_interpolating(problem):
        rough = RAlgorithm(problem, InterpolatedRelaxation(incumbent), prices, stride)
        for _ in range(_INTERPOLATED_ROUNDS):
            gap = incumbent.rough_gap
            rough.improve(50 + 4 * rough.dimensions)
            _blend(incumbent, rough)
            certify(incumbent, rough.prices)
            if rough.settled or 0.95 * gap < incumbent.rough_gap < gap:
                break
        prices, stride = rough.prices, incumbent.rough_gap
    return RAlgorithm(problem, partial(certify, incumbent), prices, stride)


def _reprice(incumbent: BlockIncumbent, ascent: RAlgorithm) -> None:
    problem = incumbent.problem
    if not ascent.settled:
        ascent.improve(min(20 + 8 * ascent.dimensions, 4 + int(_ASCENT_STEPS / pass_steps(problem))))
        _blend(incumbent, ascent)


def _blend(incumbent: BlockIncumbent, ascent: RAlgorithm, partitions: int = _BLENDS, seed: int = 0) -> None:
    for partition in islice(
        blends(incumbent.problem, ascent.recent, np.random.default_rng(seed)), partitions
    ):
        polish(incumbent, partition)


def _branch(incumbent: BlockIncumbent, reduced: ReducedCosts, width: int) -> bool:
    """Make one pass, and return whether memory allows a wider one.

    The graph and the cost-to-go bounds grow with the width, so that no part dwarfs the others.
    """
    problem = incumbent.problem
    states = width * problem.m
    # Listing the blocks between c cuts takes about c² · classes / m steps.
    cuts = min(most_nodes(problem) - 2, isqrt((10**8 + 1000 * states) * problem.m // len(problem.sizes)))
    graph = reduced.graph(incumbent.target, cuts, min(MOST_BLOCKS, 100_000 + 8 * states))
    cost_to_go = graph and cost_to_go_bounds(incumbent, reduced.prices, graph, _COST_TO_GO_STEPS * states)
    if graph is None or cost_to_go is None:
        return True
    beam = BeamSearch(incumbent, graph, cost_to_go, width)
    partition = beam.run(in_order=True)
    if partition is None and beam.reach < graph.reach:
        partition = BeamSearch(incumbent, graph, cost_to_go, 1 + width // 2).run(in_order=False)
    if partition is not None:
        incumbent.offer_partition(partition)
    incumbent.tighten_roughly(beam.reach)
    return not beam.cramped
