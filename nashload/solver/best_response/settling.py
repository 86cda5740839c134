"""Equilibria by construction: the tasks take their best responses in a fixed order, pass after pass."""

import math
from functools import cached_property

import numpy as np

from nashload._jit import COMPILER_SECONDS, kernel
from nashload.game import Game, NashloadError
from nashload.game.arrays import Assignment, Ints
from nashload.game.game import checked_game
from nashload.game.occupancy import UNPLACED, Occupancy, occupancy_of
from nashload.game.policies import SHARING, Order, Service
from nashload.game.rounded_game import RoundedGame
from nashload.game.whole_costs import service_order
from nashload.solver.best_response.arrays import Placement, VariantArrays
from nashload.solver.best_response.layout import placement_for, variant_arrays_for
from nashload.solver.best_response.moves import move, place
from nashload.solver.best_response.responses import best_response
from nashload.solver.budget import Budget

_SLICE_SECONDS = 0.05  # Between two slices, a pass looks at its budget and sees Ctrl-C.
_COMPILED_SPEEDUP = 100  # The kernel is about so many times as fast as Python.


def greedy_nash(game: Game) -> Ints:
    """Return the equilibrium in which tasks arrive heaviest first, and each goes where it pays least.

    Ties go to the lowest index, among tasks and among resources. Under a policy that finishes tasks in some
    order, they arrive in that order. In the paper's game this takes O(n·(log m + distinct delays)), and then
    no task wants to move. In a variant some may, and they take best responses until none does.

    Parameters
    ----------
    game : Game

    Returns
    -------
    array of int
        Each task's resource.

    Raises
    ------
    NashloadError
        If the best responses cycle, which they can under a policy of your own, and under longest-first on
        unrelated resources.

    References
    ----------
    Fotakis, Kontogiannis, Koutsoupias, Mavronicolas and Spirakis, ICALP 2002.

    Examples
    --------
    >>> nl.solver.greedy_nash(nl.Game([1, 25, 25, 1, 1], [1, 1])).tolist()
    [0, 0, 1, 1, 0]
    """
    passes = BestResponsePasses(checked_game(game))
    settled = passes.greedy() if game.is_base_game else passes.settle()
    if settled is None:
        raise NashloadError(
            f"greedy_nash found no equilibrium: in this game with {game.variant} its best responses cycle. "
            "best_nash finds one if there is any."
        )
    return settled


def settle(
    game: Game, assignment: Assignment | None = None, order: Ints | None = None, budget: Budget | None = None
) -> Ints | None:
    """Return the equilibrium that best responses reach, or None if they cycle or the budget runs out."""
    start = None if assignment is None else game.checked_assignment(assignment)
    return BestResponsePasses(game, order).settle(start, budget)


def moves_can_cycle(game: Game) -> bool:
    """Whether improving moves, made one at a time, can come back to an earlier assignment."""
    if (service := game.service) is None:
        return game.latency_functions is None
    return service.order is Order.LONGEST and not game.has_delays


def python_seconds_a_turn(game: Game) -> float:
    """Estimate what a best response and its move take without the compiler, as it was measured."""
    if game.is_base_game and game.time_factors.scales_well:
        return 1.5e-6 + 0.1e-6 * len(game.time_factors.values)
    for_offers = 1.2e-9 * game.n_resources
    if game.service and game.service.is_shared:
        return 7e-6 + for_offers
    in_bulk = 15e-6 + 2e-9 * game.n_tasks + for_offers if game.has_delays else math.inf
    return min(2e-6 + 1e-6 * game.n_resources, in_bulk)


class BestResponsePasses:
    """Settles any number of assignments of one game: in Python while that is quicker, and then compiled.

    The default `order` is that of service, in which one pass settles a sequential policy on related
    resources, or else heaviest first. Tasks that the order leaves out stay where they are.
    """

    def __init__(self, game: Game, order: Ints | None = None) -> None:
        service = game.service or Service()
        self._settles_on_arrival = order is None and service.is_sequential and game.has_delays
        if order is None:
            order = service_order(
                Order.LONGEST if service.order is None else service.order, game.weight_vector
            )
        self._game = game
        self._order = np.array(order, dtype=np.int64)
        self._turn_seconds = python_seconds_a_turn(game)

    def greedy(self) -> Ints:
        """Return where the tasks go as they arrive in order, each to the resource on which it pays least."""
        if self._settles_on_arrival:  # Each waits for all before it, as under sharing, which is faster.
            return BestResponsePasses(self._game.with_policy(SHARING), self._order).greedy()
        assignment = np.full(self._game.n_tasks, UNPLACED)
        self.make_pass(assignment)
        return assignment

    def settle(self, start: Ints | None = None, budget: Budget | None = None) -> Ints | None:
        """Do as `settle`, from an unchecked start in which -1 is a task that has yet to arrive."""
        if start is None and self._settles_on_arrival:
            return self.greedy()
        assignment = (
            np.full(self._game.n_tasks, UNPLACED) if start is None else np.array(start, dtype=np.int64)
        )
        # This is Brent's detection of cycles, which remembers the assignment after 1, 2, 4, ... passes.
        remembered, passes = assignment.copy(), 0
        while moves := self.make_pass(assignment, budget):
            passes += 1
            if np.array_equal(assignment, remembered):
                return None
            if passes & (passes - 1) == 0:
                remembered = assignment.copy()
        return None if moves is None else assignment

    def make_pass(self, assignment: Ints, budget: Budget | None = None) -> int | None:
        """Give each task a turn, in place. Return the number of moves, or None if the budget ran out."""
        game, order, moves = self._game, self._order, 0
        seconds = len(order) * self._turn_seconds
        compiled = game.service is not None and _respond.worth_compiling(seconds, COMPILER_SECONDS)
        turns = int(_SLICE_SECONDS / self._turn_seconds) * (_COMPILED_SPEEDUP if compiled else 1)
        turns = max(1, turns) if game.service else 1
        if compiled:
            placement, variant = self._arrays
            placement.where[:] = assignment
        else:
            occupancy = occupancy_of(game, assignment)
        for first in range(0, len(order), turns):
            if first and budget and budget.spent():
                return None
            tasks = order[first : first + turns]
            if compiled:
                moves += _respond(placement, variant, tasks, first == 0)
            else:
                moves += _respond_plainly(occupancy, tasks.tolist())
        assignment[:] = placement.where if compiled else occupancy.where
        return None if moves and budget and budget.spent() else moves

    @cached_property
    def _arrays(self) -> tuple[Placement, VariantArrays | None]:
        placement = placement_for(self._game, RoundedGame(self._game))
        return placement, variant_arrays_for(self._game, placement)


def _respond_plainly(occupancy: Occupancy, tasks: list[int]) -> int:
    moves = 0
    for task in tasks:
        if (target := occupancy.best_response(task)) is not None:
            occupancy.move(task, target)
            moves += 1
    return moves


@kernel
def _respond(placement: Placement, variant: VariantArrays | None, tasks: Ints, is_new: bool) -> int:
    if is_new:
        place(placement, variant)
    moves = 0
    for task in tasks:
        target = best_response(placement, variant, task)
        if target >= 0:
            move(placement, variant, task, target)
            moves += 1
    return moves
