"""The best or the worst equilibrium of a variant: which searches run, and in what order."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import numpy as np

from nashload.game import Game
from nashload.game.arrays import Ints
from nashload.game.costs import optimum_is_an_equilibrium, social_cost
from nashload.game.errors import NoEquilibrium
from nashload.game.policies import MARGINAL_TOLLS, SHARING
from nashload.solver.best_response import BestResponsePasses
from nashload.solver.budget import Budget
from nashload.solver.incumbent import Incumbent, SearchOver
from nashload.solver.nash.listing.backtracking import Backtracking, suits_backtracking
from nashload.solver.nash.listing.exhaustive import exhaustive_equilibria
from nashload.solver.nash.listing.list_scheduling import ListSchedules, has_list_schedules
from nashload.solver.nash.local_search import local_search
from nashload.solver.nash.multinomial import OutOfTime
from nashload.solver.nash.variant_bounds import variant_bounds
from nashload.solver.solution import Solution
from nashload.solver.turns import take_turns

_GRACE_SECONDS = 0.1  # With this much past the limit, a small game has an answer even if it is given no time.
_HEAD_START = 300_000_000  # Enumeration runs alone for about a second, which settles up to some 14 tasks.
_PLAIN_WORK = 5_000  # One attempt of the plain algorithm takes some 20 µs.
_MOST_TO_ENUMERATE = 30  # With more tasks a proof is unlikely, so enumeration gets only a small share.


class VariantSearch:
    """A search for the equilibrium of greatest cost if the goal is "worst_nash", and else of least cost."""

    def __init__(self, game: Game, objective: str, goal: str, budget: Budget, epsilon: Fraction) -> None:
        self._game, self._objective, self._passes = game, objective, BestResponsePasses(game)
        self._incumbent: Incumbent[Ints] = Incumbent(budget, Fraction(0), goal=goal, epsilon=epsilon)
        # Nothing is known of a user's own policy, except that no latency is negative.
        low, high = variant_bounds(game, objective) if game.has_built_in_policy else (Fraction(0), math.inf)
        self._incumbent.bound = low if self._incumbent.sign > 0 else high  # type: ignore[assignment]
        self._was_cut_off = False

    def run(self, method: str, seconds_for_the_first: float) -> Solution:
        """Search within the budget. A component's first equilibrium may take the time of the whole game."""
        game, incumbent, budget = self._game, self._incumbent, self._incumbent.budget
        with budget, suppress(SearchOver):
            self._offer(self._passes.settle(None, Budget(seconds_for_the_first + _GRACE_SECONDS)), "greedy")
            self._search(method)
        if incumbent.is_empty and budget.interrupted:
            raise KeyboardInterrupt
        if incumbent.is_empty:
            raise OutOfTime("the time ran out before any equilibrium was found: raise the time limit")
        solution = incumbent.result(game, incumbent.solution, self._objective)
        return replace(solution, timed_out=True) if self._was_cut_off else solution

    def _search(self, method: str) -> None:
        game, incumbent = self._game, self._incumbent
        is_small = game.n_tasks <= _MOST_TO_ENUMERATE
        searches = {self._enumeration(): 1 if is_small or has_list_schedules(game) else 0.05}
        if method == "auto":
            if is_small or has_list_schedules(game):
                take_turns(incumbent, searches, _HEAD_START)
            incumbent.check()
            if incumbent.sign > 0 and game.has_built_in_policy:
                self._start_from_the_optimum(is_small)
        if method != "enumeration" and not incumbent.is_empty:
            local = local_search(game, self._objective, incumbent, incumbent.solution)
            searches = {local: 0.1 if is_small else 1} | (searches if method == "auto" else {})
        take_turns(incumbent, searches)

    def _start_from_the_optimum(self, is_small: bool) -> None:
        """The optimum's bound holds for every equilibrium, and the tasks settle well from its assignment."""
        from nashload.solver.optima.blocks.methods import minimize_sum
        from nashload.solver.optima.variants.methods import minimize_variant

        game, objective, incumbent = self._game, self._objective, self._incumbent
        decides = optimum_is_an_equilibrium(game, objective)
        if is_small and not decides:
            return
        # Settling takes a tenth of the time at most. If the optimum only gives a bound, it gets less.
        share = Budget(
            min(incumbent.budget.remaining * 0.9, math.inf if decides else incumbent.budget.limit / 3)
        )
        same_costs = (
            game.with_policy(SHARING) if game.policy is MARGINAL_TOLLS or objective == "makespan" else game
        )
        if same_costs.is_base_game and objective == "sum":
            optimum = minimize_sum(same_costs, "auto", share, incumbent.epsilon)
        else:
            optimum = minimize_variant(same_costs, objective, "auto", share, incumbent.epsilon)
        incumbent.budget.interrupted |= optimum.interrupted
        self._was_cut_off = optimum.timed_out
        incumbent.tighten(optimum.bound)
        self._offer(self._passes.settle(optimum.assignment, incumbent.budget), optimum.method)

    def _enumeration(self) -> Iterator[int]:
        game, incumbent = self._game, self._incumbent
        if has_list_schedules(game):
            schedules = ListSchedules(game)
            found = yield from schedules.by_cost(self._objective)
            self._offer(schedules.assignment(found[min(found) if incumbent.sign > 0 else max(found)][1]))
        elif suits_backtracking(game):
            yield from Backtracking(game, self._objective).search(incumbent)
        else:
            for equilibrium in exhaustive_equilibria(game, up_to_symmetry=True):
                self._offer(np.array(equilibrium) if equilibrium else None)
                yield _PLAIN_WORK + 100 * game.n_tasks
        if incumbent.is_empty:
            raise NoEquilibrium(f"this game, with {game.variant}, has no pure Nash equilibrium")
        incumbent.tighten(incumbent.cost, "enumeration")

    def _offer(self, equilibrium: Ints | None, method: str = "enumeration") -> None:
        if equilibrium is not None:
            self._incumbent.offer(equilibrium, social_cost(self._game, equilibrium, self._objective), method)
