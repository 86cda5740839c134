"""The depth-first search of bin completion, which can pause and go on.

A *bin* is a resource, numbered from the slowest. An *item* is a distinct weight. Each bin has a row of the
items that the earlier bins have left, heaviest first. The path has a frame for each bin and for each task in
it.
"""

from typing import NamedTuple

from nashload._jit import inlined_routine, kernel, routine
from nashload.game.arrays import Ints
from nashload.game.exact.limbs import LIMB_BITS

PACKED, EXHAUSTED, PAUSED = range(3)
ENDLESS = 2**62
"""A slack that does not fit 64 bits. It is far more than the total weight, and prunes nothing."""

_MOST_FOR_PAIRS = 6  # In a bin with more tasks, trying all pairs costs more than it prunes.


class CompletionTree(NamedTuple):
    # A row for each bin.
    items: Ints
    weights: Ints  # rounded down
    left: Ints  # how many tasks of the item are not yet placed
    sums: Ints  # the weight of the row from this position on
    # An entry for each bin.
    lengths: Ints  # of the rows
    slacks: Ints  # the most that this bin and all later ones may waste
    classes: Ints
    capacities: Ints  # rounded down
    starts: Ints  # the depth of the bin's own frame
    # An entry for each frame.
    path: Ints  # the task's position in the row; for a bin, the first position that it may take
    rooms: Ints  # the room in the bin so far
    allowances: Ints  # the most that the bin may waste
    # Tasks that leave a rounded room of at least `error` surely fit. With less, the exact limbs decide.
    error: int
    weight_limbs: Ints
    capacity_limbs: Ints
    cursor: Ints  # the depth, the bin, and the next position to try, or -1 to try closing the bin first


@kernel
def search(tree: CompletionTree, nodes: int) -> int:
    """Visit about so many nodes, and return PACKED, EXHAUSTED or PAUSED."""
    depth, row, choice = tree.cursor[0], tree.cursor[1], tree.cursor[2]
    while nodes > 0:
        nodes -= 1
        room, allowance = tree.rooms[depth], tree.allowances[depth]
        if choice < 0 and room <= allowance and _may_close(tree, row, depth):
            nodes -= tree.lengths[row] // 8
            _list_next_row(tree, row)
            if not tree.lengths[row + 1]:
                tree.cursor[0], tree.cursor[1] = depth, row
                return PACKED
            if row + 1 < len(tree.classes) and _open_next_bin(tree, row, depth):
                depth, row = depth + 1, row + 1
                continue
        position = _next_position(tree, row, max(choice, tree.path[depth]), room, allowance)
        is_empty = depth == tree.starts[row]
        # Once only the fastest bins are left, the heaviest task may as well go into this one.
        if position == 0 or (position > 0 and (tree.classes[row] or not is_empty)):
            heavier = _heavier_left(tree, row, position)
            if heavier >= 0:  # With more waste, the heavier task could take this one's place.
                gain = tree.weights[row, heavier] - tree.weights[row, position]
                allowance = min(allowance, gain + tree.error - 1)
            depth, choice = depth + 1, -1
            tree.path[depth], tree.allowances[depth] = position, allowance
            tree.rooms[depth] = room - tree.weights[row, position]
            tree.left[row, position] -= 1
        elif not is_empty:
            tree.left[row, tree.path[depth]] += 1
            depth, choice = depth - 1, tree.path[depth] + 1
        elif row:
            depth, row, choice = depth - 1, row - 1, 0
        else:
            return EXHAUSTED
    tree.cursor[0], tree.cursor[1], tree.cursor[2] = depth, row, choice
    return PAUSED


@inlined_routine
def _first_fitting(tree: CompletionTree, row: int, low: int, room: int) -> int:
    """Return the first position from `low` on whose weight is at most `room`, or the row's length."""
    high = tree.lengths[row]
    while low < high:
        middle = (low + high) >> 1
        if tree.weights[row, middle] > room:
            low = middle + 1
        else:
            high = middle
    return low


@inlined_routine
def _heavier_left(tree: CompletionTree, row: int, position: int) -> int:
    """Return the nearest position before this one that has a task left, or -1."""
    position -= 1
    while position >= 0 and not tree.left[row, position]:
        position -= 1
    return position


@inlined_routine
def _next_position(tree: CompletionTree, row: int, position: int, room: int, allowance: int) -> int:
    """Return the first task from `position` on with which the bin may yet waste little enough, or -1."""
    lightest, most = tree.weights[row, tree.lengths[row] - 1], room
    while position < tree.lengths[row]:
        weight, left = tree.weights[row, position], tree.left[row, position]
        if weight > most:
            position = _first_fitting(tree, row, position + 1, most)
        elif left * weight + tree.sums[row, position + 1] < room - allowance:
            break
        elif weight < 2 * lightest and room // lightest * weight < room - allowance:
            break  # Even as many tasks as could fit would be too light.
        elif not left:
            position += 1
        elif allowance < room - weight < lightest:
            most = room - lightest
        else:
            return position
    return -1


@routine
def _may_close(tree: CompletionTree, row: int, depth: int) -> bool:
    """Whether the bin's tasks fit, and no task that is left could join them or replace two of them."""
    room, first, stop = tree.rooms[depth] - tree.error, tree.starts[row] + 1, depth + 1
    lightest = _heavier_left(tree, row, tree.lengths[row])
    if lightest >= 0 and tree.weights[row, lightest] <= room:
        return False
    for one in range(first, stop if stop - first <= _MOST_FOR_PAIRS else 0):
        for other in range(one + 1, stop):
            pair = tree.weights[row, tree.path[one]] + tree.weights[row, tree.path[other]]
            single = _heavier_left(tree, row, _first_fitting(tree, row, 0, pair + tree.error - 1))
            if single >= 0 and tree.weights[row, single] <= pair + room:
                return False
    carry = 0  # The exact weights are taken from the exact capacity limb by limb, and only the sign is kept.
    for limb in range(tree.weight_limbs.shape[1] if room < 0 else 0):
        carry += tree.capacity_limbs[tree.classes[row], limb]
        for frame in range(first, stop):
            carry -= tree.weight_limbs[tree.items[row, tree.path[frame]], limb]
        carry >>= LIMB_BITS
    return carry >= 0


@routine
def _list_next_row(tree: CompletionTree, row: int) -> None:
    below, length = row + 1, 0
    for position in range(tree.lengths[row]):
        tree.items[below, length] = tree.items[row, position]
        tree.weights[below, length] = tree.weights[row, position]
        tree.left[below, length] = tree.left[row, position]
        length += 1 if tree.left[row, position] else 0
    tree.lengths[below], tree.sums[below, length] = length, 0
    for position in range(length - 1, -1, -1):
        weight = tree.left[below, position] * tree.weights[below, position]
        tree.sums[below, position] = tree.sums[below, position + 1] + weight


@routine
def _open_next_bin(tree: CompletionTree, row: int, depth: int) -> bool:
    """Write the next bin's frame, and say whether the bins from there on may still hold what is left."""
    below, first = row + 1, 0
    slack = tree.slacks[row] - tree.rooms[depth] if tree.slacks[row] < ENDLESS else ENDLESS
    if tree.classes[below] == tree.classes[row] and depth > tree.starts[row]:
        # Equal bins are filled in the order of their heaviest tasks.
        heaviest = tree.items[row, tree.path[tree.starts[row] + 1]]
        while first < tree.lengths[below] and tree.items[below, first] < heaviest:
            first += 1
    tree.starts[below], tree.slacks[below] = depth + 1, slack
    tree.path[depth + 1], tree.rooms[depth + 1], tree.allowances[depth + 1] = (
        first,
        tree.capacities[below],
        slack,
    )
    # A bin can hold only tasks that fit it alone, so the slow ones may be bound to waste room.
    capacity, position = 0, tree.lengths[below]
    for later in range(below, len(tree.classes) if slack < ENDLESS else 0):
        if not tree.classes[later]:
            break
        least = first if tree.classes[later] == tree.classes[below] else 0
        while position > least and tree.weights[below, position - 1] <= tree.capacities[later]:
            position -= 1
        capacity += tree.capacities[later]
        if capacity - tree.sums[below, position] > slack:
            return False
    return True
