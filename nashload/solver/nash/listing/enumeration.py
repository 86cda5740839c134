"""The fast path for the paper's game: runs the walk, in Python while that beats loading Numba."""

import operator
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cache, cached_property
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from nashload._jit import clock
from nashload.game.arrays import Ints
from nashload.game.objectives import Terms
from nashload.solver.budget import Budget
from nashload.solver.incumbent import Incumbent
from nashload.solver.nash.listing.enumeration_kernel import (
    COUNT,
    DONE,
    FOUND,
    LEVEL,
    LIST,
    NEVER_TWINS,
    PAUSED,
    SEARCH,
    SURE,
    TALLY,
    TWINS,
    WORK,
    EnumerationInput,
    EnumerationState,
    probe,
    walk,
)
from nashload.solver.nash.listing.identical_tasks import tied_places
from nashload.solver.nash.listing.listing import METHOD, Listing
from nashload.solver.nash.rounding import suits_kernels
from nashload.solver.nash.scaled_game import ScaledGame
from nashload.solver.nash.symmetry import Placements
from nashload.solver.nash.tuning import can_wait_for
from nashload.solver.scheduler import Steps

_INTERPRETED_SLICE, _COMPILED_SLICE = 2_000, 4_000_000  # Either takes milliseconds, so Ctrl-C is seen soon.
_MANY_CHOICES, _MANY_TASKS = 20_000, 2_000_000  # a game beyond either is compiled from the start
_MOST_NEEDS = 2**20  # This caps a table at 8 MB. Deeper levels share its last row, and prune less.
_SEARCH_SLICE = 300_000  # After about a millisecond, the other searches get their turn.
_SET_UP_A_WEIGHT = 100  # The work for each distinct weight, before the first step.
_STEP_SECONDS = 1e-9  # A step takes at least this long for each resource.
_PROBED_WEIGHTS = 5_000  # A probe goes no deeper, which keeps it quick to set up.
_LEAF_WORK = 5_000  # Judging a leaf exactly costs about this much.
_TALLY_ROWS = 2**16  # This many leaves hide the cost of a call, and their ways add up exactly in floats.


class Enumeration(Listing):
    """The walk through the equilibria of the paper's game."""

    def supports(self, terms: Terms) -> bool:
        return suits_kernels(self.game, terms)

    @cached_property
    def classes(self) -> ScaledGame:
        return ScaledGame(self.game, self.terms)

    def placements(self) -> Iterator[Placements | int]:
        return _Walker(self.classes, LIST, self.budget).leaves(_SEARCH_SLICE)

    def is_hopeless(self) -> bool:
        scaled = self.classes
        if self.objective is None and len(scaled.weights) == 1:
            return False
        if len(scaled.weights) > _MANY_CHOICES and self.budget.spent():  # Sorting has taken all the time.
            return True
        rules = cache(lambda: _rules(scaled, LIST, 0, most=_PROBED_WEIGHTS))
        return self._has_too_many_nodes(
            lambda generator: probe(rules(), _state(scaled, LIST, False), generator),
            _STEP_SECONDS * len(scaled.delays),
        )

    def _counts(self, terms: Terms) -> Iterator[dict[Any, int]]:
        scaled, by_cost = self.classes, self.objective is not None
        if not by_cost and len(scaled.weights) == 1:
            yield {0: tied_places(scaled).count(self.budget)}
            return
        task = COUNT if not by_cost else TALLY if scaled.exact_in_floats else LIST
        walker = _Walker(scaled, task, self.budget)
        counts: Counter[Any] = Counter()
        for leaf in walker.leaves(_COMPILED_SLICE):
            if isinstance(leaf, int):
                counts.update(walker.take_counts())
            else:
                counts[scaled.cost(leaf) if by_cost else 0] += scaled.orbit_size(leaf, self.budget)
            if not walker.done:
                yield {}
        yield {cost * scaled.unit: count for cost, count in counts.items()}

    def _search(self, terms: Terms, incumbent: Incumbent[Ints]) -> Steps:
        scaled = self.classes
        if len(scaled.weights) > _MANY_CHOICES:  # Setting up cannot be cut short, so it is paid for first.
            yield _SET_UP_A_WEIGHT * len(scaled.weights)
        walker = _Walker(scaled, SEARCH, self.budget, incumbent.sign)
        walker.aim_below(incumbent)
        for leaf in walker.leaves(_SEARCH_SLICE):
            if not isinstance(leaf, int):
                scaled.offer(incumbent, leaf, METHOD)
            if not walker.done:
                yield leaf if isinstance(leaf, int) else _LEAF_WORK
            if leaf:
                walker.aim_below(incumbent)


class _Walker:
    """The kernel and its state. Compiling changes no result."""

    def __init__(self, scaled: ScaledGame, task: int, budget: Budget, sign: int = 0) -> None:
        self._scaled, self._budget = scaled, budget
        self._slice_seconds = 0.0  # What the interpreter's last slice took.
        self._compiled = self._worth_compiling()
        rules = _rules(scaled, task, sign)
        self._rules = _in_arrays(rules) if self._compiled else rules
        self._state = _state(scaled, task, self._compiled)
        self.done = False

    @property
    def work(self) -> int:
        return int(self._state.cursor[WORK])

    def leaves(self, step: int) -> Iterator[Placements | int]:
        """Yield the equilibria that the kernel leaves to its caller, and the work done at each pause.

        Work is reported in whole steps, so that it does not depend on whether the kernel is compiled.
        """
        due = step
        while not self.done:
            event = self._advance(due)
            self.done = event == DONE
            if event in (DONE, PAUSED):
                is_due = self.work >= due
                due = self.work + step if is_due else due
                yield step if is_due else 0
            else:
                placements = self._placements()
                yield placements if event == SURE or self._scaled.admits(placements) else 0

    def take_counts(self) -> dict[int, int]:
        """Return and forget what the kernel has counted at each cost. COUNT takes every cost for 0."""
        state, found = self._state, int(self._state.cursor[FOUND])
        state.cursor[FOUND] = 0
        if self._rules.task != TALLY or not found:
            return {0: found} if found else {}
        costs, which = np.unique(state.found_costs[:found], return_inverse=True)
        ways = np.bincount(which, state.found_ways[:found])
        return dict(zip(map(int, costs), map(int, ways), strict=True))

    def aim_below(self, incumbent: Incumbent[Ints]) -> None:
        """Let SEARCH pass over the leaves that cannot beat the incumbent."""
        if not incumbent.is_empty:
            scaled = self._scaled
            value = scaled.signed(incumbent.cost, incumbent.sign)
            self._state.cutoff[0] = (
                scaled.float_below(value) if scaled.suits_floats else value - scaled.whole_costs
            )

    def _worth_compiling(self) -> bool:
        """Whether the game is large, or the interpreter has had its time, or a quarter of the caller's."""
        scaled, budget = self._scaled, self._budget
        choices, tasks = len(scaled.weights) * len(scaled.delays), scaled.game.n_tasks
        if not scaled.suits_floats:
            return False
        is_due = choices > _MANY_CHOICES or tasks > _MANY_TASKS or walk.worth_compiling(self._slice_seconds)
        return (is_due or 0 < budget.limit < 4 * budget.elapsed) and self._can_wait

    @cached_property
    def _can_wait(self) -> bool:
        return can_wait_for(walk, self._scaled.game, self._budget)

    def _advance(self, until: int) -> int:
        if not self._compiled and self._worth_compiling():
            self._rules, self._state, self._compiled = _in_arrays(self._rules), _in_arrays(self._state), True
        if self._compiled:
            return walk(self._rules, self._state, until)
        started = clock()
        event = walk.interpreted(self._rules, self._state, min(until, self.work + _INTERPRETED_SLICE))
        self._slice_seconds = clock() - started
        return event

    def _placements(self) -> Placements:
        state = self._state
        depth = state.cursor[LEVEL] + 1
        columns = (state.classes[:depth], state.resources[:depth], state.amounts[:depth])
        return list(zip(*(c.tolist() if self._compiled else c for c in columns), strict=True))


def _in_arrays(record: Any) -> Any:
    """Python is quickest on lists, and the compiler needs arrays."""
    return record._make(np.array(field) if isinstance(field, list) else field for field in record)


def _rules(scaled: ScaledGame, task: int, sign: int, most: int | None = None) -> EnumerationInput:
    number: Any = float if scaled.suits_floats else int
    one = 1.0 if scaled.suits_floats else Fraction(1)
    weights = list(map(number, scaled.weights[:most]))
    placed = accumulate(map(operator.mul, scaled.weights[:most], scaled.counts))
    delays = scaled.float_delays if scaled.suits_floats else scaled.delays
    vectors: list[Any] = [
        weights,
        [w * one / 2 for w in weights] if scaled.marginal else weights,
        scaled.counts,
        [number(scaled.total - weight) for weight in placed],
        delays,
        [one / d for d in delays],
        scaled.resource_class,
    ]
    tolerance = scaled.tolerance if scaled.suits_floats and not scaled.exact_in_floats else number(0)
    slack = scaled.slack if scaled.suits_floats else 0
    facts = (1 - tolerance, 1 + tolerance, slack, scaled.whole_weights, task, sign)
    terms = scaled.terms.power, scaled.terms.weighted, scaled.terms.largest
    return EnumerationInput._make([*vectors, *facts, *terms])


def _state(scaled: ScaledGame, task: int, as_arrays: bool) -> EnumerationState:
    m, levels = len(scaled.delays), scaled.game.n_tasks + 1
    zero = 0.0 if scaled.suits_floats else 0

    def ints(size: int) -> Any:
        return np.zeros(size, dtype=np.int64) if as_arrays else [0] * size

    def reals(size: int) -> Any:
        return np.zeros(size) if as_arrays else [zero] * size

    found = _TALLY_ROWS if task == TALLY else 1
    state = EnumerationState(
        cursor=ints(3),
        cutoff=reals(1),
        totals=reals(m),
        sizes=ints(m),
        lightest=ints(m),
        held=ints(m),
        split=ints(m),
        classes=ints(levels),
        left=ints(levels),
        resources=ints(levels),
        amounts=ints(levels),
        keys=reals(levels),
        old_totals=reals(levels),
        old_lightest=ints(levels),
        old_held=ints(levels),
        ways=ints(levels),
        rows=ints(levels),
        needs=reals(m * min(levels, 1 + _MOST_NEEDS // m)),
        found_costs=reals(found),
        found_ways=ints(found),
    )
    state.split[:] = [TWINS if a == b else NEVER_TWINS for a, b in pairwise([-1, *scaled.resource_class])]
    state.cutoff[0], state.left[0], state.keys[0], state.ways[0] = np.inf, scaled.counts[0], zero - 1, 1
    return state
