"""Queues as treaps (Seidel and Aragon, 1996), which give the sum ahead of any key in logarithmic time."""

from typing import Any

from nashload._jit import routine
from nashload.solver.online.dispatching.records import LoopState


@routine
def new_node(state: LoopState, nodes: Any, key: float, value: float) -> int:
    node = state.spare_node
    if node:
        state.spare_node = nodes[node].parent
    else:
        node = state.nodes_made = state.nodes_made + 1
    state.last_priority = state.last_priority * 48271 % 2147483647
    record = nodes[node]
    record.key, record.value, record.priority = key, value, state.last_priority
    return node


@routine
def release(state: LoopState, nodes: Any, node: int) -> None:
    nodes[node].parent = state.spare_node
    state.spare_node = node


@routine
def insert(nodes: Any, root: int, node: int, slack: float) -> int:
    """Put a node behind all whose keys are at most its own plus `slack`, and return the new root."""
    record = nodes[node]
    parent, below, goes_left = 0, root, False
    while below:
        parent, above = below, nodes[below]
        above.total += record.value
        above.count += 1
        goes_left = record.key + slack < above.key
        below = above.left if goes_left else above.right
    record.parent, record.left, record.right = parent, 0, 0
    if goes_left:
        nodes[parent].left = node
    else:
        nodes[parent].right = node
    while record.parent and nodes[record.parent].priority < record.priority:
        _rotate_up(nodes, node)
    _recount(nodes, record)
    return root if record.parent else node


@routine
def remove(nodes: Any, node: int) -> int:
    """Take a node out of its treap, and return the new root."""
    record = nodes[node]
    while record.left and record.right:
        left_wins = nodes[record.left].priority > nodes[record.right].priority
        _rotate_up(nodes, record.left if left_wins else record.right)
    child = record.left + record.right
    _relink(nodes, node, child)
    root, above = child, record.parent
    while above:
        _recount(nodes, nodes[above])
        root, above = above, nodes[above].parent
    return root


@routine
def front(nodes: Any, root: int) -> int:
    while nodes[root].left:
        root = nodes[root].left
    return root


@routine
def up_to(nodes: Any, root: int, key: float) -> tuple[float, int]:
    """Return the sum of the values, and the number, of the nodes whose keys are at most `key`."""
    total, count = 0.0, 0
    while root:
        record = nodes[root]
        if record.key <= key:
            total += nodes[record.left].total + record.value
            count += nodes[record.left].count + 1
            root = record.right
        else:
            root = record.left
    return total, count


@routine
def _relink(nodes: Any, old: int, new: int) -> None:
    parent = nodes[new].parent = nodes[old].parent
    if nodes[parent].left == old:
        nodes[parent].left = new
    else:
        nodes[parent].right = new


@routine
def _rotate_up(nodes: Any, node: int) -> None:
    record = nodes[node]
    parent = record.parent
    above = nodes[parent]
    _relink(nodes, parent, node)
    if above.left == node:
        moved = above.left = record.right
        record.right = parent
    else:
        moved = above.right = record.left
        record.left = parent
    nodes[moved].parent, above.parent = parent, node
    _recount(nodes, above)


@routine
def _recount(nodes: Any, record: Any) -> None:
    """Add a subtree up afresh, so that no rounding error outlives the task that caused it."""
    left, right = nodes[record.left], nodes[record.right]
    record.total = left.total + record.value + right.total
    record.count = left.count + 1 + right.count
