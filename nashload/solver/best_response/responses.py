"""A task's best response: its cheapest other resource, the lowest among ties, if that is strictly cheaper."""

import numpy as np

from nashload._jit import inlined_routine
from nashload.solver.best_response.arrays import NONE, Placement, VariantArrays, index, unsigned
from nashload.solver.best_response.lightest_of_class import best_by_class
from nashload.solver.best_response.offers import (
    lowest_of,
    ordered_offer,
    ordered_offers_on_all,
    shared_offers_on,
    shared_offers_on_all,
    tighten_floor,
)
from nashload.solver.best_response.pricing import prefers, size_row
from nashload.solver.best_response.shortlists import shortlist_by_rank, shortlist_by_time

_ROW_SPEEDUP = 5
"""A vectorised pass over all resources takes about as long as single look-ups of a fifth of them."""


@inlined_routine
def best_response(placement: Placement, variant: VariantArrays | None, task: int) -> int:
    """Return the best response, or NONE. A task that has yet to arrive takes its cheapest resource.

    This is one function because Numba optimises all of it again for each function that stands above it.
    """
    if variant is None:
        return best_by_class(placement, task)
    margin, source, offers = placement.margin, index(placement.where[unsigned(task)]), variant.offers
    allowed_set = index(variant.set_of[unsigned(task)])
    floor = allowed_set if len(variant.floors) > 1 else 0
    has_floor = len(variant.least_factors) > 0 and source >= 0
    if has_floor:  # Under sharing, most tasks could not gain even on the least loaded resource.
        least_time = variant.least_factors[unsigned(allowed_set)] * placement.sizes[unsigned(task)]
        if variant.floors[unsigned(floor)] + least_time >= variant.loads[unsigned(source)] * margin:
            return NONE

    # Fill the offers of the candidates in the quickest way that the variant allows.
    candidates = variant.members[variant.starts[allowed_set] : variant.starts[allowed_set + 1]]
    barred = variant.barred[floor]
    is_wide = len(candidates) * _ROW_SPEEDUP >= len(offers)
    has_own_floor = len(variant.floors) == len(variant.starts) - 1
    if variant.running_order.is_common and is_wide:
        now = ordered_offers_on_all(placement, variant, task, barred)
        if has_own_floor:
            candidates = variant.all_resources
        else:
            for i in range(len(candidates)):  # The candidates ascend, so no offer is overwritten too soon.
                offers[i] = offers[unsigned(candidates[i])]
        lowest = lowest_of(offers[: len(candidates)])
    else:
        now, shortlisted = _cost_now(placement, variant, task, source), NONE
        if variant.ordered:
            shortlisted = shortlist_by_rank(placement, variant, task, candidates, now * margin)
        elif len(variant.shortlists):
            if is_wide and not variant.floor_is_tight[floor]:
                tighten_floor(variant, floor)
            shortlisted = shortlist_by_time(placement, variant, task, variant.floors[floor], now * margin)
        if shortlisted < 0 and is_wide and has_own_floor:
            candidates, lowest = variant.all_resources, shared_offers_on_all(placement, variant, task, barred)
        else:
            if shortlisted < 0:
                shared_offers_on(placement, variant, task, candidates)
            else:
                candidates = variant.candidates[:shortlisted]
            lowest = lowest_of(offers[: len(candidates)])
    if lowest >= now * margin:
        if has_floor and is_wide and not variant.floor_is_tight[floor]:
            tighten_floor(variant, floor)
        return NONE

    # Floats decide if they are exact, or if they leave one candidate that is clearly cheaper than staying.
    cutoff, best, n_close = lowest * margin, len(offers), 0
    for i in range(len(candidates)):
        best = min(best, candidates[i] if offers[i] <= cutoff else len(offers))
        n_close += offers[i] <= cutoff
    if margin == 1 or (n_close == 1 and cutoff < now):
        return best
    best = NONE
    for i in range(len(candidates)):
        is_close = offers[i] < np.inf and not offers[i] > cutoff
        if is_close and prefers(placement, variant, task, candidates[i], best):
            best = candidates[i]
    return best


@inlined_routine
def _cost_now(placement: Placement, variant: VariantArrays, task: int, source: int) -> float:
    """Unlike `pricing.cost`, this keeps out of the large matrices of an unrelated game wherever it can."""
    if source < 0:
        return np.inf
    if variant.ordered:
        return ordered_offer(placement, variant, source, index(variant.running_order.rank_now[task]), True)
    if not variant.tolled:
        return variant.loads[source]
    time = placement.resources[source].factor * placement.sizes[size_row(placement, variant, task, source)]
    return variant.loads[source] + (variant.counts[source] - 1) * time
