"""Keeps the arrays of the kernels up to date as tasks move."""

import numpy as np

from nashload._jit import inlined_routine, routine
from nashload.solver.best_response.arrays import NONE, Placement, VariantArrays, index, unsigned
from nashload.solver.best_response.fenwick import add, build
from nashload.solver.best_response.long_arithmetic import compare_rows
from nashload.solver.best_response.pricing import load, size_row


@inlined_routine
def move(placement: Placement, variant: VariantArrays | None, task: int, target: int) -> None:
    source, limbs = index(placement.where[task]), placement.limbs
    placement.where[task] = target
    for resource, sign in ((source, NONE), (target, -NONE)):
        if resource < 0:
            continue
        row = size_row(placement, variant, task, resource)
        if placement.whole:
            placement.resources[unsigned(resource)].total += sign * placement.sizes[unsigned(row)]
        else:
            for k in range(limbs.sizes.shape[1]):
                limbs.totals[resource, k] += sign * limbs.sizes[row, k]
            _carry(placement, resource)
        if variant is None:
            _replay_matches(placement, resource)
        else:
            variant.counts[resource] += sign
            _reprice(placement, variant, resource)
            if variant.ordered:
                add(variant.running_order, task, resource, sign)


@routine
def place(placement: Placement, variant: VariantArrays | None) -> None:
    """Work out all other arrays from `placement.where`."""
    limbs, where, m = placement.limbs, placement.where, len(placement.resources)
    for resource in range(m):
        for k in range(len(limbs.values)):
            limbs.totals[resource, k] = 0
        if variant is not None:
            variant.counts[resource] = 0
    for task in range(len(where)):
        resource = index(where[task])
        if resource >= 0:
            for k in range(limbs.sizes.shape[1]):
                limbs.totals[resource, k] += limbs.sizes[size_row(placement, variant, task, resource), k]
            if variant is not None:
                variant.counts[resource] += 1
    for resource in range(m):
        _carry(placement, resource)
    if variant is None:
        _play_tournaments(placement)
    else:
        for floor in range(len(variant.floors)):
            variant.floors[floor] = 0
        for resource in range(m):
            _reprice(placement, variant, resource)
        if variant.ordered:
            build(variant.running_order, where)


@inlined_routine
def _carry(placement: Placement, resource: int) -> None:
    """Bring the limbs of a resource's total back below 2**32, and round it afresh, so no error builds up."""
    limbs, carry, total = placement.limbs, 0, 0.0
    for k in range(len(limbs.values)):
        carry += limbs.totals[resource, k]
        limbs.totals[resource, k] = carry & 0xFFFFFFFF
        total += (carry & 0xFFFFFFFF) * limbs.values[k]
        carry >>= 32
    placement.resources[resource].total = total


@inlined_routine
def _reprice(placement: Placement, variant: VariantArrays, resource: int) -> None:
    """Set a resource's load and slope, and keep the floors below its load."""
    variant.loads[resource] = new_load = load(placement, resource)
    multiple = variant.counts[resource] + 1 if variant.tolled else 1
    variant.slopes[resource] = placement.resources[resource].factor * multiple
    for floor in range(0 if variant.tolled or variant.ordered else len(variant.floors)):
        bound = new_load + variant.barred[floor, resource]
        variant.floors[floor] = min(variant.floors[floor], bound)
        variant.floor_is_tight[floor] &= bound == np.inf


@inlined_routine
def _play_tournaments(placement: Placement) -> None:
    for resource in range(len(placement.resources)):
        entry = placement.resources[resource]
        node = entry.leaf
        while node:  # Any resource below a node will do, until its matches are replayed.
            placement.tournaments[placement.classes[entry.delay_class].root + node] = resource
            node >>= 1
    for block in range(len(placement.floors)):
        placement.floors[block] = 0
    for block in range(len(placement.scans)):
        placement.scans[block, 0] = placement.scans[block, 1] = 0
    for resource in range(len(placement.resources)):
        _replay_matches(placement, resource)


@inlined_routine
def _replay_matches(placement: Placement, resource: int) -> None:
    """Replay the resource's matches in its class's tournament, and keep the floors below its load."""
    entry, margin, floors = placement.resources[unsigned(resource)], placement.margin, placement.floors
    delay_class = placement.classes[unsigned(entry.delay_class)]
    node, winner, total = entry.leaf, resource, entry.total
    while node > 1:
        rival = index(placement.tournaments[unsigned(delay_class.root + (node ^ 1))])
        other = placement.resources[unsigned(rival)].total
        if margin == 1 or max(other, total) > min(other, total) * margin:
            # This is arithmetic and not a branch, because the outcome is a coin toss to the processor.
            winner += (rival - winner) * ((other < total) | ((other == total) & (rival < winner)))
            total = min(total, other)
        else:
            sign = compare_rows(placement.limbs.totals, rival, winner)
            if sign < 0 or (sign == 0 and rival < winner):
                winner, total = rival, other
        node >>= 1
        placement.tournaments[unsigned(delay_class.root + node)] = winner
    delay_class.lightest, delay_class.total = winner, total
    own_block, scans = entry.delay_class >> placement.block_bits, placement.scans
    for block in (own_block, len(floors) - 1):
        floors[unsigned(block)] = min(floors[unsigned(block)], delay_class.factor * total)
    if len(scans):
        scans[own_block, 1] = min(scans[own_block, 1], delay_class.factor * (total + scans[own_block, 0]))
