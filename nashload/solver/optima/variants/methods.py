"""The optimum of a variant with a built-in policy and objective: its table of methods, and their tuning."""

import math
from contextlib import suppress
from fractions import Fraction
from itertools import count, takewhile

import numpy as np

from nashload._jit import clock
from nashload.game import Game
from nashload.game.arrays import Ints
from nashload.game.objectives import Objective, Terms
from nashload.game.policies import Order
from nashload.solver.budget import Budget
from nashload.solver.incumbent import Incumbent, SearchOver
from nashload.solver.optima.congestion.identical_tasks import identical_tasks
from nashload.solver.optima.congestion.share_pricing import SharePricing
from nashload.solver.optima.subset_dp import subset_dp
from nashload.solver.optima.variants.annealing import PYTHON_SECONDS, Annealer
from nashload.solver.optima.variants.cycle_canceling import cycle_canceling
from nashload.solver.optima.variants.horowitz_sahni import horowitz_sahni
from nashload.solver.optima.variants.lagrangian import lagrangian, suits_lagrangian
from nashload.solver.optima.variants.matrix_scaling import MatrixScaling
from nashload.solver.optima.variants.russian_doll import branch_and_bound, suits_branch_and_bound
from nashload.solver.optima.variants.subset_convolution import convolution_steps, subset_convolution
from nashload.solver.optima.variants.times import Times
from nashload.solver.scheduler import MILLISECOND, TO_THE_END, Method, Steps, run_methods
from nashload.solver.solution import Solution

_HEAD_START = 20 * MILLISECOND
"""An exact search runs alone for so long, so a small game needs nothing else."""

_HEAD_START_TASKS = 32
"""With more, branch and bound seldom ends in its head start, which in Python uses up a short time limit."""

_TINY_STEPS = 10_000
"""So few steps of subset convolution take no longer than setting up branch and bound."""

_FLOW_SHARE = 8
"""The flow is sure to end in a proof, so it gets this many times the work of any other search."""

_PLAIN_TASKS = 16
"""So few tasks remain unproven only on hundreds of long delays, where the plain algorithm can still cope."""

_MOST_NETWORK_WORDS = 5_000_000
"""A network of this size takes about 1 GB, and a pass over it some tenths of a second."""

_MOST_COUNTED_RESOURCES = 100
"""On more linear resources, the relaxation and annealing get closer in the time than the exact counts."""

_OPTION_WORK = 100
"""The nanoseconds that a stage of a relaxation takes for an option."""

_FEW_OPTIONS = 20_000
_ROUGH_SHARPNESS = 16
"""With few options all stages take a tenth of a second. With more, this q is enough to start annealing."""

_LONGEST_RUN = 1000 * MILLISECOND
"""A run of annealing takes no more than this, since one that the clock cuts off is lost."""

_GRACE_SECONDS = 0.05
"""If the time is up, a run that takes Python no longer than this is still made."""

_IDLE_RUNS = 20
"""Annealing ends after this many runs in a row that have brought nothing."""

_HEATS = (0.0, 1.0, 0.1, 10.0)
"""No one temperature suits every game, so the runs take these in turn."""

_TURNS_TO_COOL = 100
"""A run in which each task has fewer turns than this could not undo what heat does, and takes none."""


def minimize_variant(
    game: Game,
    objective: Objective,
    method: str,
    budget: Budget,
    epsilon: Fraction,
    start: Ints | None = None,
) -> Solution:
    """Search by "auto", "branch_and_bound" or "local_search", in an untolled game that `Times` supports."""
    times = Times(game, objective)
    step = times.whole_unit if game.service and game.time_factors.scales_well else None
    incumbent: Incumbent[Ints] = Incumbent(budget, Fraction(0), epsilon=epsilon, cost_step=step)
    is_flow = method == "auto" and times.service.order is Order.SHORTEST and times.terms == Terms()
    if is_flow and times.related and game.allowed_sets is None:
        _offer(times, incumbent, horowitz_sahni(game, times.service.sliced), "horowitz_sahni")
        incumbent.tighten(incumbent.cost)
        return incumbent.result(game, incumbent.solution, objective)
    search = _VariantOptimum(times, incumbent, start)
    with budget, suppress(SearchOver):
        run_methods(incumbent, search.methods(method, is_flow))
    if budget.timed_out and not (incumbent.good_enough or budget.interrupted):
        with budget:
            search.anneal_briefly()
    return incumbent.result(game, incumbent.solution, objective)


def relaxation_of(times: Times) -> MatrixScaling | SharePricing:
    return MatrixScaling(times) if times.game.service else SharePricing(times)


class _VariantOptimum:
    """It begins with an assignment and a bound from the relaxation, whatever the time limit."""

    def __init__(self, times: Times, incumbent: Incumbent[Ints], start: Ints | None) -> None:
        self._times, self._incumbent = times, incumbent
        self._relaxation = relaxation = relaxation_of(times)
        # Without some sharpening, the first answer is nearly random.
        sharpness: float = (
            _ROUGH_SHARPNESS if times.n > _PLAIN_TASKS and relaxation.size <= _FEW_OPTIONS else 1
        )
        if 20 * relaxation.size < times.n:  # All stages then take less than one exact cost.
            sharpness = math.inf
        while relaxation.sharpness < sharpness and not relaxation.finished:
            relaxation.sharpen(lambda: None)
        incumbent.tighten(relaxation.bound())
        _offer(times, incumbent, relaxation.rounded(), relaxation.name)
        if (matrix := times.game.time_matrix) is not None and relaxation.size > _FEW_OPTIONS:
            _offer(
                times, incumbent, np.where(matrix.usable, times.floats.sizes, np.inf).argmin(axis=1), "greedy"
            )
        if start is not None:
            _offer(times, incumbent, start, "start")
        if times.n_options == times.n:
            incumbent.tighten(incumbent.cost)

    def methods(self, chosen: str, is_flow: bool) -> list[Method]:
        times, incumbent, relaxation = self._times, self._incumbent, self._relaxation
        by_flow = is_flow and times.n * times.m * times.whole_words <= _MOST_NETWORK_WORDS
        by_branching = chosen != "local_search" and not by_flow and suits_branch_and_bound(times)
        steps = convolution_steps(times) if chosen == "auto" and not is_flow else None
        may_end_soon = (is_flow or times.n <= _HEAD_START_TASKS) and (steps or math.inf) > _TINY_STEPS
        head_start = (
            min(_HEAD_START, steps or math.inf) if may_end_soon and suits_branch_and_bound(times) else 0
        )
        is_linear = times.related and times.service.is_shared and times.m <= _MOST_COUNTED_RESOURCES
        by_counts = chosen == "auto" and (not times.game.service or (is_linear and times.terms.power > 1))
        by_counts = by_counts and len(times.game.weight_vector.classes.sizes) == 1
        stages = self._sharpen()

        def flow() -> Steps:
            return cycle_canceling(times, incumbent)

        def branch() -> Steps:
            return branch_and_bound(times, relaxation.prices, incumbent)

        def first_stages() -> Steps:
            is_quick = relaxation.size <= _FEW_OPTIONS
            return takewhile(lambda _: is_quick or relaxation.sharpness < _ROUGH_SHARPNESS, stages)

        # An exact search begins anew after its head start, when the prices and the incumbent are better.
        return [
            Method("identical_tasks", lambda: identical_tasks(times, incumbent), by_counts, TO_THE_END),
            Method("cycle_canceling", flow, by_flow, head_start, share=0),
            Method("branch_and_bound", branch, by_branching, head_start, share=0),
            Method(
                "subset_convolution", lambda: subset_convolution(times, incumbent), bool(steps), TO_THE_END
            ),
            Method(relaxation.name, first_stages, head_start=TO_THE_END),
            Method("lagrangian", lambda: lagrangian(times, incumbent), suits_lagrangian(times)),
            Method("cycle_canceling", flow, by_flow, share=_FLOW_SHARE),
            Method("branch_and_bound", branch, by_branching),
            Method(relaxation.name, lambda: stages),
            Method("annealing", self._anneal, head_start=1),
            Method(
                "subset_dp",
                lambda: subset_dp(times.game, times.terms, incumbent),
                applies=chosen != "local_search" and times.n <= _PLAIN_TASKS,
                wait=TO_THE_END,
            ),
        ]

    def anneal_briefly(self) -> None:
        """Anneal briefly, if each task can have a few turns in no time."""
        times = self._times
        if 5 * times.n * PYTHON_SECONDS <= _GRACE_SECONDS:
            annealer = Annealer(times, self._relaxation)
            proposals = min(_TURNS_TO_COOL * times.n, int(_GRACE_SECONDS / annealer.python_seconds))
            heat = float(4 * proposals > _TURNS_TO_COOL * times.n)
            found = annealer.run(self._incumbent.solution, proposals, heat, self._target(0), lambda: None)
            _offer(times, self._incumbent, found, "local_search")

    def _sharpen(self) -> Steps:
        incumbent, relaxation = self._incumbent, self._relaxation
        while not relaxation.finished:
            relaxation.sharpen(incumbent.check)
            if relaxation.sharpness == _ROUGH_SHARPNESS or relaxation.finished:
                _offer(self._times, incumbent, relaxation.rounded(), relaxation.name)
            if relaxation.sharpness >= _ROUGH_SHARPNESS:
                incumbent.tighten(relaxation.bound(), relaxation.name)
            yield relaxation.size * _OPTION_WORK

    def _anneal(self) -> Steps:
        """Anneal the incumbent again and again, each time for longer."""
        times, incumbent = self._times, self._incumbent
        annealer, idle = Annealer(times, self._relaxation), 0
        most = _LONGEST_RUN // annealer.work
        proposals = max(5 * times.n, min(_TURNS_TO_COOL * times.n, most // 10))
        for run in count():
            heat = _HEATS[run % len(_HEATS)] if proposals >= _TURNS_TO_COOL * times.n else 0.0
            found = annealer.run(incumbent.solution, proposals, heat, self._target(run), incumbent.check)
            idle = 0 if _offer(times, incumbent, found, "local_search") else idle + 1
            yield proposals * annealer.work
            if idle == _IDLE_RUNS:
                return
            proposals = max(proposals, min(proposals * 3 // 2, most))

    def _target(self, run: int) -> float:
        """For the makespan, runs aim in turn at the bound, halfway to it, and just below the incumbent."""
        times, incumbent = self._times, self._incumbent
        if not (times.terms.largest and times.game.service):
            return 0.0
        aim = incumbent.cost - (incumbent.cost - incumbent.bound) / (1, 2, 8)[run % 3]
        if incumbent.cost_step:
            aim -= aim % incumbent.cost_step
        return float(aim / times.float_unit) if times.fits_floats else 1.0


def _offer(times: Times, incumbent: Incumbent[Ints], assignment: Ints, method: str) -> bool:
    """Work out an exact cost. In a large game that takes a while, so the budget keeps as much in hand."""
    started = clock()
    cost = times.game.social_cost(assignment, times.objective)
    incumbent.budget.reserve(clock() - started)
    return incumbent.offer(assignment, cost, method)
