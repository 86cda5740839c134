"""The least makespan: its table of methods, and their tuning."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import count

from nashload.game import Game
from nashload.game.arrays import Ints
from nashload.game.objectives import MAKESPAN
from nashload.solver.best_response.settling import python_seconds_a_turn
from nashload.solver.budget import Budget
from nashload.solver.incumbent import Incumbent, SearchOver
from nashload.solver.makespan.annealing import anneal
from nashload.solver.makespan.bin_completion import complete_bins, suits_bin_completion
from nashload.solver.makespan.bin_packing import BinPacking
from nashload.solver.makespan.bisection import deepening
from nashload.solver.makespan.bounds import counting_bounds
from nashload.solver.makespan.differencing import resplit
from nashload.solver.makespan.diving import bound_and_dive
from nashload.solver.makespan.greedy import next_fit, worst_fit
from nashload.solver.nashification import nashify
from nashload.solver.scheduler import MILLISECOND, TO_THE_END, Method, Steps, run_methods
from nashload.solver.solution import Solution

_UNNOTICED_SECONDS = 0.05  # So much work may go on whatever the time limit.
_TINY, _SMALL, _MEDIUM = 12, 24, 40
"""Up to these numbers of tasks, bin completion alone is quickest always, nearly always, and often."""

_MANY_SPEEDS, _FIRST_TESTS = 100, 16
"""With more speeds, the counting bounds are slow to settle, and let others go on after so many tests."""

_MANY_TASKS_EACH = 6  # From here on, two resources have more tasks than one move of annealing takes.


def minimize_makespan(game: Game, budget: Budget, epsilon: Fraction = Fraction(0)) -> Solution:
    """Return the best assignment that the budget allows, or the first within 1 + epsilon of its bound.

    Unless the game is large, the assignment is also an equilibrium.
    """
    game.require_base_game("minimize_makespan")
    incumbent: Incumbent[Ints] = Incumbent(budget, Fraction(0), epsilon=epsilon)
    packing = BinPacking(game, incumbent)
    incumbent.tighten(packing.load_above(packing.load_below(packing.fluid_bound())))
    next_fit(packing)
    is_cheap = game.n_tasks * python_seconds_a_turn(game) + game.n_resources * 3e-5 < _UNNOTICED_SECONDS
    with budget, suppress(SearchOver):
        if is_cheap:
            for _ in worst_fit(packing, incumbent.bound):
                pass
        else:
            _check_time_to_sort(packing, budget)
        run_methods(incumbent, _methods(packing, is_cheap))
    assignment = incumbent.solution
    if is_cheap:
        with budget:
            assignment = nashify(game, assignment)
        packing.offer(assignment, incumbent.method)
    return incumbent.result(game, assignment, MAKESPAN)


def _check_time_to_sort(packing: BinPacking, budget: Budget) -> None:
    """Sorting cannot be interrupted, so it is not begun if it would end well past the limit."""
    packing.incumbent.check()
    if packing.n_tasks * (1.5e-7 if packing.weights.narrow else 4e-7) > budget.remaining + _UNNOTICED_SECONDS:
        budget.timed_out = True
        raise SearchOver


def _methods(packing: BinPacking, has_start: bool) -> list[Method]:
    """The first four need no compiling. They settle most games, and nearly all that allow an epsilon.

    The shares were tuned on random instances of the published families.
    """
    n, m = packing.n_tasks, packing.n_resources
    many_each = n >= _MANY_TASKS_EACH * m
    wait = (20 if n <= _SMALL else 1 if n <= _MEDIUM else 0) * MILLISECOND
    counting = TO_THE_END if len(packing.classes.sizes) <= _MANY_SPEEDS else _FIRST_TESTS * packing.overhead

    def deepen(attempt: Callable[[BinPacking, Fraction], Steps], milliseconds: int) -> Steps:
        return deepening(packing, partial(attempt, packing), milliseconds * MILLISECOND)

    return [
        Method("worst_fit", lambda: worst_fit(packing, packing.incumbent.bound), not has_start, TO_THE_END),
        Method("bin_completion", lambda: deepen(complete_bins, 1), n <= _TINY, TO_THE_END),
        Method("counting_bounds", lambda: counting_bounds(packing), head_start=counting),
        Method(  # With few tasks on each resource, annealing soon does better.
            "differencing",
            lambda: resplit(packing, patience=min(12, 2 * m)),
            head_start=(1000 if many_each else 20) * MILLISECOND,
            share=0,
        ),
        Method("annealing", lambda: deepen(anneal, 4), wait=wait),
        Method("diving", lambda: bound_and_dive(packing), share=4, wait=wait + 10 * MILLISECOND),
        Method(
            "bin_completion",
            lambda: deepen(complete_bins, 2),
            applies=suits_bin_completion(packing),
            wait=0 if wait else 5 * MILLISECOND,
        ),
        Method(
            "differencing", lambda: (w for seed in count(1) for w in resplit(packing, 100, seed)), many_each
        ),
    ]
