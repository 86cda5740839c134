"""The best or the worst equilibrium of the paper's game: which searches run, and their shares of the work."""

import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from nashload._jit import clock
from nashload.game import Game, NashloadError
from nashload.game.arrays import Ints
from nashload.game.costs import social_cost
from nashload.solver.best_response import greedy_nash
from nashload.solver.budget import Budget
from nashload.solver.incumbent import Incumbent, SearchOver
from nashload.solver.nash.bounds import lower_bound, upper_bound
from nashload.solver.nash.intervals.branch_and_price import branch_and_price, suits_branch_and_price
from nashload.solver.nash.intervals.interval_search import IntervalSearch
from nashload.solver.nash.levels.level_search import LevelSearch
from nashload.solver.nash.listing.enumeration import Enumeration
from nashload.solver.nash.listing.enumeration_kernel import SEARCH
from nashload.solver.nash.listing.identical_tasks import extreme_identical
from nashload.solver.nash.local_search import local_search
from nashload.solver.nash.marginal_descent import marginal_descent
from nashload.solver.nash.scaled_game import ScaledGame
from nashload.solver.nashification import nashify
from nashload.solver.solution import Solution
from nashload.solver.turns import take_turns

# A node of the branch and bound costs m² steps, and placing a task costs a step for each distinct weight.
_MOST_RESOURCES, _MOST_WEIGHTS = 200, 20_000
_FEW_RESOURCES = 8  # On more, the branch and bound seldom moves the bound of a large game.
_TIME_TO_PROVE = 100_000_000  # On few, it first has about two seconds without the LP, and its compiler.
_TIME_BEFORE_PRICING = 25_000_000  # What is proven in half a second need not compile the branch and price.
_HEAD_START = 1_000_000  # Enumeration runs alone at first, since it needs no compiling and little setting up.
_SET_UP_A_WEIGHT = 100  # Enumeration's work for each distinct weight, before its first step.
# Up to these numbers of assignments, enumeration gets a head start, or a fair share, and a proof is likely.
_SMALL, _ENUMERABLE, _PROVABLE = 1e9, 1e14, 1e40
_STARTS_TO_NASHIFY = 4  # An optimum's last step and its nashification take as long as so many greedy starts.


def search_base_game(
    scaled: ScaledGame, goal: str, method: str, budget: Budget, epsilon: Fraction
) -> Solution:
    """Find the equilibrium of greatest cost for "worst_nash", and of least cost for any other goal."""
    _check_method(scaled, method)
    bound = upper_bound(scaled) * scaled.unit if goal == "worst_nash" else Fraction(0)
    step = scaled.unit if scaled.whole_costs else None
    incumbent: Incumbent[Any] = Incumbent(budget, bound, goal=goal, epsilon=epsilon, cost_step=step)
    with budget, suppress(SearchOver):
        _search(scaled, method, incumbent)
    _start(scaled, incumbent)
    return incumbent.result(scaled.game, _assignment(scaled, incumbent), scaled.objective)


def _assignment(scaled: ScaledGame, incumbent: Incumbent[Any]) -> Ints:
    found = incumbent.solution
    return found if isinstance(found, np.ndarray) else scaled.assignment(found)


def _search(scaled: ScaledGame, method: str, incumbent: Incumbent[Any]) -> None:
    if method in ("auto", "identical_tasks") and len(scaled.weights) == 1:
        placements = extreme_identical(scaled, incumbent.sign)
        incumbent.offer(placements, scaled.cost(placements) * scaled.unit, "identical_tasks")
        incumbent.tighten(incumbent.cost)
        return
    size = _log_size(scaled)
    enumeration = _enumeration(scaled, incumbent)
    if method in ("auto", "enumeration") and size < math.log(_SMALL):
        take_turns(incumbent, {enumeration: 1}, _HEAD_START)
    incumbent.check()
    started = clock()
    _start(scaled, incumbent)
    # Settling and costing an assignment takes about as long as the start did, and is not cut short.
    start_seconds = clock() - started
    incumbent.budget.reserve(start_seconds)
    if method == "auto" and incumbent.goal == "best_nash" and scaled.objective == "makespan":
        incumbent.budget.reserve(_STARTS_TO_NASHIFY * start_seconds)
        _least_makespan(scaled.game, incumbent)
    is_provable = size < math.log(_PROVABLE)
    by_levels = method == "auto" and scaled.objective == "sum" and scaled.fits_floats and not is_provable
    searches = {
        "local_search": (_local_search(scaled, incumbent), 0.1 if is_provable or by_levels else 1.0),
        "branch_and_bound": (
            _branch_and_bound(scaled, incumbent),
            0.05 if by_levels and len(scaled.delays) > _FEW_RESOURCES else 1.0,
        ),
        "enumeration": (enumeration, 0.3 if size < math.log(_ENUMERABLE) else 0.02),
    }
    shares = dict(entry for name, entry in searches.items() if method in ("auto", name))
    if method == "auto" and incumbent.goal == "best_nash" and suits_branch_and_price(scaled):
        take_turns(incumbent, shares, _TIME_BEFORE_PRICING)
        shares[branch_and_price(scaled, incumbent)] = 3.0
    if by_levels:
        if len(scaled.delays) <= _FEW_RESOURCES:
            take_turns(incumbent, shares, _TIME_TO_PROVE)
        levels = LevelSearch(scaled.game, incumbent)
        shares |= {levels.bounds(): 1.0} | ({levels.packings(): 1.0} if incumbent.sign > 0 else {})
    take_turns(incumbent, shares)


def _least_makespan(game: Game, incumbent: Incumbent[Any]) -> None:
    """Best responses never raise the makespan, so they turn its optimum into the best equilibrium."""
    from nashload.solver.makespan import minimize_makespan

    incumbent.check()
    optimum = minimize_makespan(game, incumbent.budget, incumbent.epsilon)
    settled = nashify(game, optimum.assignment)
    incumbent.offer(settled, social_cost(game, settled, "makespan"), optimum.method)
    incumbent.tighten(optimum.bound, optimum.method)


def _local_search(scaled: ScaledGame, incumbent: Incumbent[Any]) -> Iterator[int]:
    if not scaled.marginal:
        yield from local_search(scaled.game, scaled.objective, incumbent, _assignment(scaled, incumbent))
    elif scaled.fits_floats:
        yield from marginal_descent(scaled.game, incumbent, _assignment(scaled, incumbent))


def _enumeration(scaled: ScaledGame, incumbent: Incumbent[Any]) -> Iterator[int]:
    if len(scaled.weights) > _MOST_WEIGHTS:  # Setting up cannot be cut short, so it is paid for first.
        yield _SET_UP_A_WEIGHT * len(scaled.weights)
    yield from Enumeration(scaled, SEARCH, incumbent.budget, incumbent.sign).search(incumbent)


def _branch_and_bound(scaled: ScaledGame, incumbent: Incumbent[Any]) -> Iterator[int]:
    if _suits_branch_and_bound(scaled):
        yield from IntervalSearch(scaled, incumbent).search()


def _start(scaled: ScaledGame, incumbent: Incumbent[Any]) -> None:
    """See to it that there is an equilibrium and a bound, whatever the time."""
    if incumbent.is_empty:
        greedy = greedy_nash(scaled.game)
        incumbent.offer(greedy, social_cost(scaled.game, greedy, scaled.objective), "greedy")
    if not incumbent.bound:
        incumbent.tighten(lower_bound(scaled) * scaled.unit)


def _check_method(scaled: ScaledGame, method: str) -> None:
    if method == "identical_tasks" and len(scaled.weights) > 1:
        raise NashloadError(
            f"identical_tasks needs equal weights, and this game has {len(scaled.weights):,}: use 'auto'"
        )
    if method == "branch_and_bound" and not _suits_branch_and_bound(scaled):
        raise NashloadError(
            f"branch_and_bound takes up to {_MOST_RESOURCES} resources and {_MOST_WEIGHTS:,} "
            "distinct weights, of sizes that floats can tell apart: use 'auto'"
        )


def _suits_branch_and_bound(scaled: ScaledGame) -> bool:
    return (
        len(scaled.delays) <= _MOST_RESOURCES and len(scaled.weights) <= _MOST_WEIGHTS and scaled.suits_floats
    )


def _log_size(scaled: ScaledGame) -> float:
    """Estimate the logarithm of the assignments up to symmetry; the lightest tasks follow the rest."""
    m = len(scaled.delays)
    size = sum(math.lgamma(k + m) - math.lgamma(k + 1) - math.lgamma(m) for k in scaled.counts[:-1][:200])
    return size - sum(math.lgamma(min(k, 8) + 1) for k in scaled.game.delay_classes.sizes.tolist())
