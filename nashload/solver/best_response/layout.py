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
from nashload.game.policies import Order, Service
from nashload.game.rounded_game import RoundedGame
from nashload.game.time_matrix import TimeMatrix
from nashload.game.whole_costs import service_order
from nashload.solver.best_response.arrays import (
    DELAY_CLASS,
    RESOURCE,
    Limbs,
    Placement,
    RunningOrder,
    VariantArrays,
)

_LEAST_BLOCK_BITS = 4  # Scanning sixteen entries costs about as much as deciding to skip them.
_FEW_BLOCKS = 64  # With more, remembering the last scan of each saves more than it costs.
_MOST_FLOORS = 64  # Each move visits every floor, so more would cost more than the scans that they save.
_SHORTLIST_LENGTH = 16  # Walking a longer list would be slower than a vectorised scan of a hundred.


class _SortedSizes(NamedTuple):
    """The parts of `RunningOrder` and `VariantArrays` that take sorting, and that no move changes."""

    ranks: NDArray[np.int32]
    tasks: NDArray[np.int32]
    sizes: NDArray[np.uint32]
    shortlists: NDArray[np.int32]
    shortlist_keys: Floats


_sorted_sizes: WeakKeyDictionary[TimeMatrix, dict[Service, _SortedSizes]] = WeakKeyDictionary()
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
    n_blocks = ((len(classes) - 1) >> block_bits) + 1
    return Placement(
        where=np.empty(game.n_tasks, dtype=np.int32),
        sizes=rounded.sizes,
        resources=resources,
        classes=classes,
        tournaments=np.empty(2 * m, dtype=np.int32),
        floors=np.empty(n_blocks + 1),
        scans=np.empty((n_blocks if n_blocks > _FEW_BLOCKS else 0, 2)),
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
    """Return what a game with a `Service` needs beyond its placement: nothing, if it is the paper's."""
    if game.is_base_game:
        return None
    n, m, sets, service = game.n_tasks, game.n_resources, game.allowed_sets, game.service
    assert service is not None
    set_of = np.zeros(n, dtype=np.int32) if sets is None else sets.set_of.astype(np.int32)
    starts, members = (np.array([0, m]), np.arange(m)) if sets is None else (sets.starts, sets.members)
    barred = np.zeros((1, m))
    if len(starts) - 1 <= _MOST_FLOORS:
        barred = np.full((len(starts) - 1, m), np.inf)
        barred[np.repeat(np.arange(len(barred)), np.diff(starts)), members] = 0
    least_factors = np.empty(0)
    if service.is_shared and not service.tolled and game.has_delays:
        least_factors = np.minimum.reduceat(placement.resources["factor"][members], starts[:-1])
    known = {} if game.time_matrix is None else _sorted_sizes.setdefault(game.time_matrix, {})
    derived = known[service] = known.get(service) or _sort_sizes(game, service, placement)
    return VariantArrays(
        unrelated=game.time_matrix is not None,
        tolled=service.tolled,
        ordered=not service.is_shared,
        sliced=service.sliced,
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
        running_order=_running_order(game, service, derived),
    )


def _has_common_order(game: Game, service: Service) -> bool:
    return service.order is Order.FIRST_COME or (game.has_delays and not service.is_shared)


def _running_order(game: Game, service: Service, derived: _SortedSizes) -> RunningOrder:
    (_, n_rows, n), is_common = derived.sizes.shape, _has_common_order(game, service)
    # In a common order a query adds whole rows of m sums, so it may as well scan about m / 5 tasks.
    block_bits = max(_LEAST_BLOCK_BITS, game.n_resources.bit_length() - 1 if is_common else 0)
    return RunningOrder(
        is_common=is_common,
        n_limbs=n_rows - service.sliced,
        ranks=derived.ranks,
        sizes=derived.sizes,
        tasks=derived.tasks,
        rank_now=np.empty(n, dtype=np.int32),
        resource_at=np.empty(n, dtype=np.int32),
        tree=np.empty(((n >> block_bits) + 2, n_rows, game.n_resources), dtype=np.int64),
        block_bits=block_bits,
        ahead=np.empty(game.n_resources, dtype=np.int64),
    )


def _sort_sizes(game: Game, service: Service, placement: Placement) -> _SortedSizes:
    """Whatever the service has no use for is left empty."""
    n, m, matrix, ordered = game.n_tasks, game.n_resources, game.time_matrix, not service.is_shared
    n_orders, limbs = 1 if matrix is None else m, placement.limbs.sizes
    ranks = np.empty((n_orders, n * ordered), dtype=np.int32)
    tasks = np.empty_like(ranks)
    sizes = np.ones((n_orders, limbs.shape[1] + service.sliced, n * ordered), dtype=np.uint32)
    if service.order is not None:
        for resource in range(n_orders):
            tasks[resource] = order = service_order(service.order, game.sizes_at(resource))
            ranks[resource, order] = np.arange(n)
            sizes[resource, : limbs.shape[1]] = limbs[order * n_orders + resource].T
    ranks = np.ascontiguousarray(ranks.T)
    shortlists, keys = np.empty((0, 0), dtype=np.int64), np.empty((0, 0))
    if matrix and m > _SHORTLIST_LENGTH and not (service.tolled or _has_common_order(game, service)):
        keys = np.where(matrix.usable, ranks if ordered else placement.sizes.reshape(n, m), np.inf)
        shortlists = np.argsort(keys * m + np.arange(m) if ordered else keys)[:, :_SHORTLIST_LENGTH]
        keys = np.take_along_axis(keys, shortlists, axis=1)
    return _SortedSizes(ranks, tasks, sizes, shortlists.astype(np.int32), keys)


def heaviest_first(weights: ExactVector) -> Ints:
    return service_order(Order.LONGEST, weights)
