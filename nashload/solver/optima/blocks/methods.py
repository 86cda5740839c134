"""Which method suits a game, and whether one that was asked for fits it."""

from contextlib import suppress
from fractions import Fraction

import numpy as np

from nashload.game import Game, NashloadError
from nashload.game.delay_classes import DelayClasses
from nashload.game.objectives import SUM
from nashload.solver.budget import Budget
from nashload.solver.counts import optimal_counts
from nashload.solver.incumbent import SearchOver
from nashload.solver.optima.blocks.block_incumbent import BlockIncumbent
from nashload.solver.optima.blocks.block_problem import MEMORY_CAP, BlockProblem, Partition
from nashload.solver.optima.blocks.few_delays import FewDelays
from nashload.solver.optima.blocks.few_weights import FewWeights
from nashload.solver.optima.blocks.heuristic import polish
from nashload.solver.optima.blocks.identical_resources import priced_blocks
from nashload.solver.optima.blocks.rounding_schemes import ROUNDING_SCHEMES, rematched_exactly
from nashload.solver.optima.blocks.whole_table import whole_table_optimum, whole_table_steps
from nashload.solver.optima.blocks.widening_beams import branch_and_bound, heuristic
from nashload.solver.solution import Solution

BLOCK_METHODS = (
    *("auto", "identical_tasks", "identical_resources", "few_delays", "few_weights"),
    *("branch_and_bound", "heuristic", *ROUNDING_SCHEMES),
)

_TINY_STEPS = 4000
"""Up to here the whole table takes no longer than a first partition and a first bound."""

_QUICK_STEPS = 3e8
"""Up to here a table is about as quick as branch and bound, and has less to compile."""

_QUICK_RESOURCES = 8
"""On so few, polishing takes Python some hundredths of a second, and is done even if the time is up."""

_STEPS_PER_MINUTE = 6e10
_PATIENCE_MINUTES = 10
"""A table that needs longer than this, and than the time limit, would never give anything."""


def minimize_sum(game: Game, method: str, budget: Budget, epsilon: Fraction) -> Solution:
    """Return the least sum of the paper's game by one of `BLOCK_METHODS`."""
    problem = BlockProblem(game)
    if method == "auto" and not problem.identical_tasks and whole_table_steps(problem) <= _TINY_STEPS:
        partition = whole_table_optimum(problem)
        cost, assignment = problem.cost(partition), problem.assignment(partition)
        name = "few_delays" if len(problem.sizes) > 1 else "identical_resources"
        return Solution(
            game=game, assignment=assignment, cost=cost, bound=cost, method=name, seconds=budget.elapsed
        )
    incumbent = BlockIncumbent(problem, budget, epsilon)
    with budget, suppress(SearchOver):
        if method in ROUNDING_SCHEMES:
            _run_rounded(incumbent, method)
        elif method == "auto":
            _run_automatic(incumbent)
        else:
            _run_named(incumbent, method)
    if budget.timed_out and not incumbent.good_enough and problem.m <= _QUICK_RESOURCES:
        with budget:
            polish(incumbent, incumbent.solution, lambda: None)
    return incumbent.result(game, problem.assignment(incumbent.solution), SUM)


def _run_automatic(incumbent: BlockIncumbent) -> None:
    """Run the method that is likely to prove the optimum first. The clock has no say in the choice."""
    problem = incumbent.problem
    if problem.identical_tasks:
        return _run_named(incumbent, "identical_tasks")
    if len(problem.sizes) == 1:
        return _run_named(incumbent, "identical_resources")
    for limit in [_QUICK_STEPS] + [_STEPS_PER_MINUTE * _PATIENCE_MINUTES] * (not problem.fits_floats):
        if _within(by_delays := FewDelays(incumbent, limit), limit):
            incumbent.method = "few_delays"
            if by_delays.attempt():
                return None
        if _within(by_weights := FewWeights(incumbent, limit), limit):
            incumbent.method = "few_weights"
            return by_weights.run()
    return _run_named(incumbent, "branch_and_bound" if problem.fits_floats else "heuristic")


def _run_named(incumbent: BlockIncumbent, method: str) -> None:
    """Run a method by its name, or refuse it."""
    problem, incumbent.method = incumbent.problem, method
    if method == "identical_tasks":
        _require(incumbent, problem.identical_tasks, "needs all weights equal")
        counts = optimal_counts(problem.n, DelayClasses(problem.exact_delays, problem.classes))
        incumbent.prove(Partition(np.cumsum([0, *counts]), problem.classes))
    elif method == "identical_resources":
        _require(incumbent, len(problem.sizes) == 1, "needs all delays equal")
        table = FewDelays(incumbent, _QUICK_STEPS)
        if not (_within(table, _QUICK_STEPS) and table.attempt()):
            priced_blocks(incumbent)
    elif method == "few_delays":
        _run_table(incumbent, FewDelays(incumbent), f"{len(problem.sizes):,} distinct delays")
    elif method == "few_weights":
        distinct = len(problem.game.weight_vector.classes.sizes)
        _run_table(incumbent, FewWeights(incumbent), f"{distinct:,} distinct weights")
    elif method == "branch_and_bound":
        _require(incumbent, problem.fits_floats, "needs the weights, and the delays, within a factor of 1e60")
        branch_and_bound(incumbent)
    else:
        heuristic(incumbent)


def _run_rounded(incumbent: BlockIncumbent, scheme: str) -> None:
    """Solve the rounded game, and carry its partition and its bound over, however far it got."""
    incumbent.method = scheme
    rounded, growth = ROUNDING_SCHEMES[scheme](incumbent.problem.game, incumbent.epsilon)
    inner = BlockIncumbent(BlockProblem(rounded), incumbent.budget)
    try:
        _run_automatic(inner)
    finally:
        incumbent.offer_partition(rematched_exactly(incumbent.problem, inner.solution.cuts))
        incumbent.tighten(inner.bound / growth)
        incumbent.good_enough &= inner.good_enough  # Otherwise the answer depends on where the clock cut in.


def _within(table: FewDelays | FewWeights, steps: float) -> bool:
    return table.steps <= steps and table.memory <= MEMORY_CAP


def _run_table(incumbent: BlockIncumbent, table: FewDelays | FewWeights, distinct: str) -> None:
    cause = f"for {incumbent.problem.n:,} tasks and {distinct}"
    _require(incumbent, table.memory <= MEMORY_CAP, f"would need over {MEMORY_CAP // 2**30} GiB {cause}")
    minutes = table.steps / _STEPS_PER_MINUTE
    patient = minutes <= max(_PATIENCE_MINUTES, incumbent.budget.limit / 60)
    _require(incumbent, patient, f"would need some {minutes:,.0f} minutes {cause}")
    table.run()


def _require(incumbent: BlockIncumbent, condition: bool, reason: str) -> None:
    if not condition:
        dry_run = BlockIncumbent(incumbent.problem, Budget(0))
        with suppress(SearchOver):
            _run_automatic(dry_run)
        raise NashloadError(
            f"method {incumbent.method!r} {reason}; {dry_run.method!r} fits, and 'auto' picks it"
        )
