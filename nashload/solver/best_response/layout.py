"""Lays a game out in the arrays of the kernels. `moves.place` then fills them from an assignment."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from nashload.game import Game
from nashload.game.arrays import Floats, Ints
from nashload.game.exact.limbs import to_limbs
from nashload.game.exact.vector import ExactVector
from nashload.game.policies import MARGINAL_TOLLS, SHARING, SHORTEST_FIRST
from nashload.game.rounded_game import RoundedGame
from nashload.game.time_matrix import TimeMatrix
from nashload.game.whole_costs import is_sequential
from nashload.solver.best_response.arrays import (
    DELAY_CLASS,
    RESOURCE,
    Limbs,
    Placement,
    RunningOrder,
    VariantArrays,
)

_LEAST_BLOCK_BITS = 4  # Scanning sixteen entries costs about as much as deciding to skip them.
_MOST_FLOORS = 64  # Each move visits every floor, so more would cost more than the scans that they save.
_SHORTLIST_LENGTH = (
    16  # Walking a longer list one by one would be slower than a vectorised scan of a hundred.
)


class _SortedSizes(NamedTuple):
    """The parts of `RunningOrder` and `VariantArrays` that take sorting, and that no move changes."""

    ranks: NDArray[np.int32]
    tasks: NDArray[np.int32]
    sizes: NDArray[np.uint32]
    shortlists: NDArray[np.int32]
    shortlist_keys: Floats


_sorted_sizes: WeakKeyDictionary[TimeMatrix, dict[str, _SortedSizes]] = WeakKeyDictionary()
"""Sorting an unrelated game takes as long as many rounds, so the result is kept for as long as its times."""


def placement_for(game: Game, rounded: RoundedGame, rule_ratios: Sequence[Fraction] = ()) -> Placement:
    """Return a placement with no task in it. `rule_ratios` follow the factors in its exact ratios."""
    factors, m = game.time_factors, game.n_resources
    firsts = factors.sizes.cumsum() - factors.sizes
    classes = np.zeros(len(factors.sizes), dtype=DELAY_CLASS)
    classes["factor"], classes["root"] = rounded.factors, 2 * firsts
    resources = np.zeros(m, dtype=RESOURCE)
    resources["factor"], resources["delay_class"] = rounded.factors[factors.class_of], factors.class_of
    resources["leaf"][factors.order] = np.arange(m) + np.repeat(factors.sizes - firsts, factors.sizes)
    parts = [part for ratio in (*factors.values, *rule_ratios) for part in ratio.as_integer_ratio()]
    ratios = to_limbs(parts).astype(np.uint64).reshape(len(parts) // 2, 2, -1)
    width = len(rounded.limb_values)
    block_bits = max(_LEAST_BLOCK_BITS, math.isqrt(len(classes)).bit_length() - 1)
    return Placement(
        where=np.empty(game.n_tasks, dtype=np.int32),
        sizes=rounded.sizes,
        resources=resources,
        classes=classes,
        tournaments=np.empty(2 * m, dtype=np.int32),
        floors=np.empty(((len(classes) - 1) >> block_bits) + 2),
        block_bits=block_bits,
        limbs=Limbs(
            sizes=(game.weight_vector if game.time_matrix is None else game.time_matrix.entries).limbs,
            totals=np.empty((m, width), dtype=np.int64),
            values=rounded.limb_values,
            ratios=ratios,
            terms=np.zeros((4, width + 1), dtype=np.int64),  # A toll may take one limb more than a total.
            scratch=np.zeros((4, width + 4 * ratios.shape[2] + 2), dtype=np.uint64),
        ),
        margin=rounded.margin,
        whole=rounded.margin == 1 and not rule_ratios,
    )


def variant_arrays_for(game: Game, placement: Placement) -> VariantArrays | None:
    """Return what a game with a built-in policy needs beyond its placement: nothing, if it is the paper's."""
    if game.is_base_game:
        return None
    n, m, sets = game.n_tasks, game.n_resources, game.allowed_sets
    set_of = np.zeros(n, dtype=np.int32) if sets is None else sets.set_of.astype(np.int32)
    starts, members = (np.array([0, m]), np.arange(m)) if sets is None else (sets.starts, sets.members)
    barred = np.zeros((1, m))
    if len(starts) - 1 <= _MOST_FLOORS:
        barred = np.full((len(starts) - 1, m), np.inf)
        barred[np.repeat(np.arange(len(barred)), np.diff(starts)), members] = 0
    least_factors = np.empty(0)
    if game.policy is SHARING and game.time_matrix is None:
        least_factors = np.minimum.reduceat(placement.resources["factor"][members], starts[:-1])
    derived = _derived(game, placement)
    return VariantArrays(
        unrelated=game.time_matrix is not None,
        tolled=game.policy is MARGINAL_TOLLS,
        sequential=is_sequential(game.policy),
        set_of=set_of,
        starts=starts,
        members=members,
        counts=np.empty(m, dtype=np.int64),
        loads=np.empty(m),
        slopes=np.empty(m),
        floors=np.empty(len(barred)),
        floor_is_tight=np.empty(len(barred), dtype=bool),
        barred=barred,
        least_factors=least_factors,
        shortlists=derived.shortlists,
        shortlist_keys=derived.shortlist_keys,
        all_resources=np.arange(m),
        candidates=np.empty(m, dtype=np.int64),
        offers=np.empty(m),
        running_order=_running_order(game, derived),
    )


def _running_order(game: Game, derived: _SortedSizes) -> RunningOrder:
    n_orders, n_limbs, n = derived.sizes.shape
    # On related resources a query adds whole rows of m sums, so it may as well scan about m / 5 tasks.
    block_bits = max(_LEAST_BLOCK_BITS, game.n_resources.bit_length() - 1 if n_orders == 1 else 0)
    return RunningOrder(
        ranks=derived.ranks,
        sizes=derived.sizes,
        tasks=derived.tasks,
        rank_now=np.empty(n, dtype=np.int32),
        resource_at=np.empty(n, dtype=np.int32),
        tree=np.empty(((n >> block_bits) + 2, n_limbs, game.n_resources), dtype=np.int64),
        block_bits=block_bits,
        ahead=np.empty(game.n_resources, dtype=np.int64),
    )


def _derived(game: Game, placement: Placement) -> _SortedSizes:
    known = {} if game.time_matrix is None else _sorted_sizes.setdefault(game.time_matrix, {})
    if game.policy.name not in known:
        known[game.policy.name] = _sort_sizes(game, placement)
    return known[game.policy.name]


def _sort_sizes(game: Game, placement: Placement) -> _SortedSizes:
    """Whatever the game's policy has no use for is left empty."""
    n, m, matrix, sequential = game.n_tasks, game.n_resources, game.time_matrix, is_sequential(game.policy)
    n_orders, limbs = 1 if matrix is None else m, placement.limbs.sizes
    ranks = np.empty((n_orders, n * sequential), dtype=np.int32)
    tasks = np.empty_like(ranks)
    sizes = np.empty((n_orders, limbs.shape[1], n * sequential), dtype=np.uint32)
    for resource in range(n_orders * sequential):
        column = game.sizes_at(resource)
        tasks[resource] = order = column.order if game.policy is SHORTEST_FIRST else heaviest_first(column)
        ranks[resource, order], sizes[resource] = np.arange(n), limbs[order * n_orders + resource].T
    ranks = np.ascontiguousarray(ranks.T)
    shortlists, keys = np.empty((0, 0), dtype=np.int64), np.empty((0, 0))
    if matrix is not None and m > _SHORTLIST_LENGTH and game.policy is not MARGINAL_TOLLS:
        keys = np.where(matrix.usable, ranks if sequential else placement.sizes.reshape(n, m), np.inf)
        shortlists = np.argsort(keys * m + np.arange(m) if sequential else keys, axis=1)[
            :, :_SHORTLIST_LENGTH
        ]
        keys = np.take_along_axis(keys, shortlists, axis=1)
    return _SortedSizes(ranks, tasks, sizes, shortlists.astype(np.int32), keys)


def heaviest_first(weights: ExactVector) -> Ints:
    """Return the tasks by falling weight, and equal ones by rising index."""
    rising, sizes = weights.order, weights.classes.sizes
    falling = np.empty_like(rising)  # The classes change places, and keep their order within.
    falling[np.arange(len(rising)) + np.repeat(len(rising) - 2 * sizes.cumsum() + sizes, sizes)] = rising
    return falling
