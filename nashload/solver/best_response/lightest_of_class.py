"""Best responses in the paper's game, which look at the lightest resource of a few classes of delay."""

import numpy as np

from nashload._jit import inlined_routine, routine
from nashload.solver.best_response.arrays import NONE, Placement, index, unsigned
from nashload.solver.best_response.pricing import load, prefers


@inlined_routine
def best_by_class(placement: Placement, task: int) -> int:
    """Return the best response, or NONE. Floors rule out whole blocks of classes."""
    classes, floors, margin = placement.classes, placement.floors, placement.margin
    size, source = placement.sizes[unsigned(task)], index(placement.where[unsigned(task)])
    now = load(placement, source) if source >= 0 else np.inf
    blocks, cutoff = len(floors) - 1, now * margin
    if floors[unsigned(blocks)] + classes[0].factor * size >= cutoff:
        return NONE
    if len(placement.scans):
        cutoff = min(cutoff, _good_offer(placement, size) * margin)
    best, lowest, second, lowest_floor = 0, np.inf, np.inf, np.inf
    for block in range(blocks):
        first, floor = block << placement.block_bits, floors[block]
        if not (floor + classes[first].factor * size > cutoff or _was_dearer(placement, block, size, cutoff)):
            floor = least = np.inf
            for i in range(first, min(first + (1 << placement.block_bits), len(classes))):
                entry = classes[unsigned(i)]
                offer = entry.factor * (entry.total + size)
                floor = min(floor, entry.factor * entry.total)
                least = min(least, offer)
                second = min(second, max(lowest, offer))
                best = i if offer < lowest else best
                lowest = min(lowest, offer)
            floors[block] = floor
            if len(placement.scans):
                placement.scans[block, 0], placement.scans[block, 1] = size, least
            cutoff = min(cutoff, lowest * margin)
        lowest_floor = min(lowest_floor, floor)
    floors[blocks] = lowest_floor
    if lowest >= now * margin:
        return NONE
    if lowest * margin < min(now, second):
        return classes[best].lightest
    return _best_of_close_classes(placement, task, cutoff)


@routine
def _good_offer(placement: Placement, size: float) -> float:
    """Return the least offer of the block whose last scan promises most."""
    scans, classes, best, lowest = placement.scans, placement.classes, 0, np.inf
    for block in range(len(scans)):
        first = block << placement.block_bits
        guess = scans[block, 1] + classes[first].factor * (size - scans[block, 0])
        if guess < lowest:
            best, lowest = first, guess
    lowest = np.inf
    for i in range(best, min(best + (1 << placement.block_bits), len(classes))):
        lowest = min(lowest, classes[i].factor * (classes[i].total + size))
    return lowest


@inlined_routine
def _was_dearer(placement: Placement, block: int, size: float, cutoff: float) -> bool:
    """Whether the block's last scan rules it out. An offer falls at most in proportion to the size."""
    if not len(placement.scans):
        return False
    last_size, least = placement.scans[block, 0], placement.scans[block, 1]
    # The second margin covers the two sizes and the products here, even where costs are whole floats.
    return bool(least * min(size, last_size) > cutoff * last_size * (placement.margin + 2.0**-50))


@routine
def _best_of_close_classes(placement: Placement, task: int, cutoff: float) -> int:
    best = NONE
    for i in range(len(placement.classes)):
        entry = placement.classes[i]
        is_close = not entry.factor * (entry.total + placement.sizes[task]) > cutoff
        if is_close and prefers(placement, None, task, entry.lightest, best):
            best = entry.lightest
    return best
