"""The state of the event loop. Compiled, a list of records is a NumPy array; in Python it stays a list."""

from dataclasses import dataclass, fields
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

TOLERANCE = 2.0**-44
"""Two moments that differ by less than this share are the same. It covers some hundred roundings."""

_CACHE_LINE = 64  # A `QueueNode` is this long. If it lay across two lines, long queues would be much slower.


@dataclass(slots=True)
class QueueNode:
    """A task on a resource, as a node of a treap. Node 0 is the empty tree."""

    key: float = 0.0
    value: float = 0.0
    total: float = 0.0  # of the values in the subtree
    time_left: float = 0.0
    count: int = 0  # of the nodes in the subtree
    parent: int = 0  # For a node that is not in use, the next such node.
    left: int = 0
    right: int = 0
    priority: int = 0
    task: int = 0
    twin: int = 0  # the same task among its resource's `beliefs`


@dataclass(slots=True)
class ServerState:
    """A resource. `servers.py` says what each way of serving keeps in its treaps and its level."""

    since: float = 0.0  # when the running task started, or when `level` was last brought up to date
    ends: float = 0.0  # the next departure
    free_at: float = 0.0
    level: float = 0.0
    unexpired: float = 0.0
    count: int = 0
    running: int = 0
    queue: int = 0
    beliefs: int = 0


@dataclass(slots=True)
class LoopState:
    """How the resources serve and the tasks choose, and how far the loop has come."""

    sequential: bool = False
    order: int = 0
    interrupts: bool = False
    sliced: bool = False
    estimated: bool = False
    has_queues: bool = False  # If not, a task's finish is known when it arrives, and nobody counts tasks.
    criterion: int = 0
    keys_count: bool = False  # whether a resource's key is a count of tasks or turns, and not a moment
    keys_end_service: bool = False  # whether a key is the end of the running task, and not of all
    sample: int = 0
    stale: bool = False
    columns: int = 0  # of the matrix of times, or 0 on related resources

    chosen: int = 0
    admitted: int = 0
    last_start: float = -np.inf
    nodes_made: int = 0
    spare_node: int = 0
    last_priority: int = 1


class TaskArrays(NamedTuple):
    """`order` lists the tasks by arrival. The others are indexed by task, and the last two are results."""

    order: Any
    arrivals: Any
    seen: Any  # the moment whose state a task sees
    sizes: Any
    estimates: Any
    set_of: Any  # only [0] if nothing is restricted
    assignment: Any
    latencies: Any


class ResourceArrays(NamedTuple):
    """The resources, and a complete binary tree over them whose root is node 1.

    Resources that the same tasks may use fill one subtree, from the fastest to the slowest. The allowed set s
    is the subtrees ``roots[root_starts[s]:root_starts[s + 1]]``, and a like slice of `pool` lists it.
    """

    delays: Any
    leaf_of: Any
    first: Any  # the leftmost resource below each node
    keys: Any  # the least key below each node: see `choosing.py`
    ends: Any  # the next departure below each node
    roots: Any
    root_starts: Any
    pool: Any
    pool_starts: Any
    stack: Any


def as_array(records: list[Any], length: int = 0) -> Any:
    """Return records of one class as a structured array, with untouched zeros up to `length`."""
    types: dict[Any, type] = {float: np.float64, int: np.int32, bool: np.bool_}
    layout = np.dtype([(field.name, types[field.type]) for field in fields(records[0])], align=True)
    size = max(length, len(records)) * layout.itemsize
    memory = np.zeros(size + _CACHE_LINE, dtype=np.uint8)
    array = memory[-memory.ctypes.data % _CACHE_LINE :][:size].view(layout)
    array[: len(records)] = list(map(attrgetter(*layout.names or ()), records))
    return array
