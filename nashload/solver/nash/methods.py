"""The search for the best or the worst equilibrium: the tables of methods."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from nashload._jit import Kernel, clock
from nashload.game import Game, NashloadError
from nashload.game.arrays import Ints
from nashload.game.costs import optimum_is_an_equilibrium, social_cost
from nashload.game.errors import NoEquilibrium
from nashload.game.exact.numbers import INFINITY
from nashload.game.objectives import SUM, Objective, Terms, terms_of
from nashload.game.policies import service_of
from nashload.solver.best_response import BestResponsePasses
from nashload.solver.budget import Budget
from nashload.solver.incumbent import Incumbent, SearchOver
from nashload.solver.nash.bounds import lower_bound, upper_bound
from nashload.solver.nash.concepts.concept import Concept
from nashload.solver.nash.congestion import congestion_bounds
from nashload.solver.nash.intervals.branch_and_price.search import branch_and_price, suits_branch_and_price
from nashload.solver.nash.intervals.interval_kernel import search_boxes
from nashload.solver.nash.intervals.interval_search import (
    MOST_RESOURCES,
    MOST_WEIGHTS,
    IntervalSearch,
    suits_interval_search,
)
from nashload.solver.nash.levels.configuration_kernel import list_columns
from nashload.solver.nash.levels.level_search import LevelSearch
from nashload.solver.nash.levels.price_packing import cheapest_filling
from nashload.solver.nash.listing.choice import listing_for
from nashload.solver.nash.listing.enumeration import Enumeration
from nashload.solver.nash.listing.group_tables import suits_group_tables
from nashload.solver.nash.listing.identical_tasks import IdenticalTasks, extreme_identical
from nashload.solver.nash.listing.list_scheduling import ListSchedules
from nashload.solver.nash.local_search import local_search
from nashload.solver.nash.marginal_descent import marginal_descent
from nashload.solver.nash.multinomial import OutOfTime
from nashload.solver.nash.scaled_game import ScaledGame
from nashload.solver.nash.tuning import NashTuning, can_wait_for
from nashload.solver.nash.variant_bounds import variant_bounds
from nashload.solver.nashification import nashify
from nashload.solver.scheduler import TO_THE_END, Method, Steps, run_methods
from nashload.solver.solution import Solution


class ExtremeSearch:
    """A search for the equilibrium of greatest cost if the goal is "worst_nash", and else of least cost."""

    def __init__(
        self, game: Game, concept: Concept, objective: Objective, goal: str, budget: Budget, epsilon: Fraction
    ) -> None:
        self._game, self._objective, self._terms = game, objective, terms_of(objective)
        self._concept = concept
        self._listing = listing = listing_for(game, concept, objective, budget)
        self._scaled: ScaledGame | None = None  # The paper's game, under a cost that its fast paths know.
        if isinstance(listing, Enumeration) and listing.terms:
            marginal = goal == "optimum" and listing.terms.weighted
            self._scaled = listing.classes = ScaledGame(game, listing.terms, marginal=marginal)
        step = self._scaled.unit if self._scaled and self._scaled.whole_costs else None
        bound = self._first_bound(goal == "worst_nash")
        self._incumbent: Incumbent[Ints] = Incumbent(
            budget, bound, goal=goal, epsilon=epsilon, cost_step=step
        )
        self._start_seconds, self._was_cut_off = 0.0, False

    def run(self, method: str, seconds_for_the_first: float) -> Solution:
        """Search within the budget. A component's first equilibrium may take the time of the whole game."""
        incumbent, budget, scaled = self._incumbent, self._incumbent.budget, self._scaled
        self._check(method)
        self._is_auto = method == "auto"
        with budget, suppress(SearchOver):
            if scaled and method in ("auto", "identical_tasks") and len(scaled.weights) == 1:
                scaled.offer(incumbent, extreme_identical(scaled, incumbent.sign), "identical_tasks")
                incumbent.tighten(incumbent.cost)
                raise SearchOver
            if not scaled:
                self._start_variant(Budget(seconds_for_the_first + NashTuning.GRACE_SECONDS))
            table = self._base_methods(scaled) if scaled else self._variant_methods()
            run_methods(incumbent, [row for row in table if self._is_auto or row.name in ("greedy", method)])
        if self._game.is_base_game and self._concept.includes_nash:
            self._start()
        if incumbent.is_empty and budget.interrupted:
            raise KeyboardInterrupt
        if incumbent.is_empty:
            raise OutOfTime("the time ran out before any equilibrium was found: raise the time limit")
        solution = incumbent.result(self._game, incumbent.solution, self._objective)
        return replace(
            solution, concept=self._concept.name, timed_out=solution.timed_out or self._was_cut_off
        )

    def _variant_methods(self) -> list[Method]:
        """These also serve the paper's game, under a concept or an objective that its fast paths lack."""
        game, tuning = self._game, NashTuning
        is_congested, is_small = game.latency_functions is not None, game.n_tasks <= tuning.VARIANT_TASKS
        is_small &= not is_congested or suits_group_tables(game)
        may_end = is_small or isinstance(self._listing, ListSchedules | IdenticalTasks)
        settles = self._concept.includes_nash  # Otherwise what best responses reach is of no use.
        # If the optimum gives only a bound, it gets a third of the time, or none where a proof is near.
        decides = optimum_is_an_equilibrium(game, self._objective)
        seconds = math.inf if decides else 0 if is_small else self._incumbent.budget.limit / 3
        has_bound = self._incumbent.sign > 0 and bool(service_of(game.policy) and self._terms)
        return [
            Method(
                "enumeration",
                self._enumeration,
                head_start=tuning.VARIANT_HEAD_START * may_end,
                share=1 if may_end else 0.05,
            ),
            Method(
                "optimum",
                lambda: self._start_from_the_optimum(seconds),
                applies=has_bound and settles,
                head_start=TO_THE_END,
            ),
            Method("local_search", self._local_search, settles, share=0.1 if is_small else 1),
        ]

    def _base_methods(self, scaled: ScaledGame) -> list[Method]:
        game, incumbent, tuning = self._game, self._incumbent, NashTuning
        is_best = incumbent.sign > 0 and incumbent.goal != "optimum"
        size, has_few_resources = _log_size(scaled), game.n_resources <= tuning.FEW_RESOURCES
        is_small, is_provable = size < math.log(tuning.SMALL), size < math.log(tuning.PROVABLE)
        by_levels = self._is_auto and not is_provable and scaled.terms == Terms() and scaled.fits_floats
        by_prices = self._is_auto and is_best and not is_small and suits_branch_and_price(scaled)
        levels, before_levels = LevelSearch(game, incumbent), tuning.BEFORE_LEVELS * has_few_resources
        bounds = self._unless_hurried(list_columns, levels.bounds)
        packings = self._unless_hurried(cheapest_filling, levels.packings)
        return [
            Method(
                "enumeration",
                self._enumeration,
                head_start=tuning.HEAD_START * is_small,
                share=0.3 if size < math.log(tuning.ENUMERABLE) else 0.02,
            ),
            Method("greedy", self._start, head_start=TO_THE_END),
            Method("optimum", self._least_makespan, is_best and scaled.terms.largest, head_start=TO_THE_END),
            Method(
                "local_search",
                self._local_search,
                share=0.5 if by_prices else 0.1 if is_provable or by_levels else 1,
            ),
            Method(
                "branch_and_bound",
                self._unless_hurried(search_boxes, lambda: IntervalSearch(scaled, incumbent).search()),
                applies=suits_interval_search(scaled),
                share=0.05 if (by_levels or by_prices) and not has_few_resources else 1,
            ),
            Method(
                "branch_and_price",
                lambda: branch_and_price(scaled, incumbent),
                applies=by_prices,
                share=3,
                wait=tuning.BEFORE_PRICING,
            ),
            Method("configuration_lp", bounds, by_levels, wait=before_levels),
            Method("price_packing", packings, by_levels and is_best, wait=before_levels),
        ]

    def _unless_hurried(
        self, kernel: Kernel[..., Any], start: Callable[[], Steps]
    ) -> Callable[[], Steps | None]:
        """Leave a method out if it was not asked for, and the search cannot wait for its kernel."""
        game, budget = self._game, self._incumbent.budget
        return lambda: start() if not self._is_auto or can_wait_for(kernel, game, budget) else None

    def _check(self, method: str) -> None:
        scaled = self._scaled
        if method == "identical_tasks" and not (scaled and len(scaled.weights) == 1):
            raise NashloadError("identical_tasks needs equal weights, and a built-in objective: use 'auto'")
        if method == "branch_and_bound" and not (scaled and suits_interval_search(scaled)):
            raise NashloadError(
                f"branch_and_bound takes the sum, the makespan or the weighted cost, up to {MOST_RESOURCES} "
                f"resources, and {MOST_WEIGHTS:,} distinct weights that floats can tell apart: use 'auto'"
            )

    def _first_bound(self, is_upper: bool) -> Fraction:
        """The lower bound of the paper's game waits for `_start`, since a tiny game is proven sooner."""
        game, terms, scaled = self._game, self._terms, self._scaled
        if scaled and not (is_upper and scaled.terms.power > 1):
            return upper_bound(scaled) * scaled.unit if is_upper else Fraction(0)
        low, high = Fraction(0) if terms else -INFINITY, INFINITY
        if terms and game.service:
            low, high = variant_bounds(game, game.service, terms)
        elif terms and game.latency_functions:
            low, high = congestion_bounds(game, terms)
        if not is_upper:
            return low
        factor = self._concept.factor
        return high * factor**terms.power if terms and factor and high < INFINITY else INFINITY

    def _start(self) -> None:
        """See to it that the paper's game has an equilibrium and a bound, whatever the time."""
        incumbent, started = self._incumbent, clock()
        if incumbent.is_empty:
            self._offer(self._passes.greedy(), "greedy")
        if self._scaled and not incumbent.bound:
            incumbent.tighten(lower_bound(self._scaled) * self._scaled.unit)
        # Settling and costing an assignment takes about as long as this did, and is not cut short.
        self._start_seconds = clock() - started
        incumbent.budget.reserve(self._start_seconds)

    def _start_variant(self, time: Budget) -> None:
        """Find a first equilibrium, if the time allows."""
        game = self._game
        if self._concept.includes_nash and not isinstance(self._listing, IdenticalTasks):
            is_tolled = game.latency_functions and game.has_marginal_tolls
            if not is_tolled or game.n_tasks <= NashTuning.TOLLED_TASKS or time.limit == math.inf:
                return self._settle(None, time, "greedy")
            optimum = self._optimum(SUM, time.limit / 3)  # Under tolls, a good one is nearly an equilibrium.
            return self._settle(optimum.assignment, time, optimum.method)
        for found in self._listing.assignments(up_to_symmetry=True):
            if found:
                return self._offer(np.array(found), "enumeration")
            if time.spent():
                break
        return None

    def _enumeration(self) -> Steps:
        yield from self._listing.search(self._incumbent)
        if self._incumbent.is_empty:
            raise NoEquilibrium(f"this game, with {self._game.variant}, has no {self._concept.noun}")

    def _local_search(self) -> Steps | None:
        game, scaled, incumbent = self._game, self._scaled, self._incumbent
        if scaled and scaled.marginal:
            return marginal_descent(game, self._objective, incumbent) if scaled.fits_floats else None
        return None if incumbent.is_empty else local_search(game, self._objective, incumbent)

    def _least_makespan(self) -> None:
        """Best responses never raise the makespan, so they turn its optimum into the best equilibrium."""
        from nashload.solver.makespan import minimize_makespan

        incumbent = self._incumbent
        incumbent.budget.reserve(NashTuning.STARTS_TO_NASHIFY * self._start_seconds)
        incumbent.check()
        optimum = minimize_makespan(self._game, incumbent.budget, incumbent.epsilon)
        self._offer(nashify(self._game, optimum.assignment), optimum.method)
        incumbent.tighten(optimum.bound, optimum.method)

    def _start_from_the_optimum(self, seconds: float) -> None:
        """The optimum's bound holds for every equilibrium, and the tasks settle well from its assignment."""
        budget = self._incumbent.budget
        # A tenth of the time is for settling.
        optimum = self._optimum(self._objective, min(budget.remaining * 0.9, seconds))
        self._incumbent.tighten(optimum.bound)
        self._settle(optimum.assignment, budget, optimum.method)

    def _optimum(self, objective: Objective, seconds: float) -> Solution:
        from nashload.solver.optima.methods import minimize

        optimum = minimize(self._game, objective, Budget(seconds), self._incumbent.epsilon)
        self._incumbent.budget.interrupted |= optimum.interrupted
        self._was_cut_off |= optimum.timed_out and seconds > 0
        return optimum

    @cached_property
    def _passes(self) -> BestResponsePasses:
        return BestResponsePasses(self._game)

    def _settle(self, start: Ints | None, budget: Budget, method: str) -> None:
        if (settled := self._passes.settle(start, budget)) is not None:
            self._offer(settled, method)

    def _offer(self, equilibrium: Ints, method: str) -> None:
        self._incumbent.offer(equilibrium, social_cost(self._game, equilibrium, self._objective), method)


def _log_size(scaled: ScaledGame) -> float:
    """Estimate the logarithm of the assignments up to symmetry; the lightest tasks follow the rest."""
    m = len(scaled.delays)
    size = sum(math.lgamma(k + m) - math.lgamma(k + 1) - math.lgamma(m) for k in scaled.counts[:-1][:200])
    return size - sum(math.lgamma(min(k, 8) + 1) for k in scaled.game.delay_classes.sizes.tolist())
