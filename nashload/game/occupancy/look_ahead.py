"""Skips the turns of tasks that cannot improve, which NumPy finds for many tasks at once."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from nashload.game.occupancy.plain import Occupancy

_PATIENCE = 6  # NumPy's overhead is about that of so many turns on whole numbers.
_FEWEST_TASKS = 24
_MOST_OFFERS = 2**15  # More would not fit the processor's cache.


def tempted_tasks(
    occupancy: Occupancy,
    tasks: Iterable[int],
    tempted: Callable[[list[int]], NDArray[np.bool_]],
    patience: int = _PATIENCE,
) -> Iterator[int]:
    """Do as `Occupancy.may_improve`. `tempted` is False only for tasks that have no improving move now.

    A move outdates that answer, so this looks ahead only after `patience` turns without one, and the further
    the longer nobody has moved.
    """
    most = _MOST_OFFERS // occupancy.n_resources
    if not isinstance(tasks, list) or most < _PATIENCE:  # Other orders depend on the moves.
        yield from tasks
        return
    where, turn, quiet = occupancy.where, 0, 0
    while turn < len(tasks):
        if quiet >= patience:
            ahead = tempted(tasks[turn : turn + min(_FEWEST_TASKS + 4 * quiet, most)])
            first = int(ahead.argmax())
            skipped = first if ahead[first] else len(ahead)
            turn, quiet = turn + skipped, quiet + skipped
            if not ahead[first]:
                continue
        source = where[task := tasks[turn]]
        yield task
        turn, quiet = turn + 1, quiet + 1 if where[task] == source else 0
