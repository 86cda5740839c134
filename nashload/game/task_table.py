"""Tables with a row for each task, which join back to the input that the game was read from."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from nashload.game.game import Game

if TYPE_CHECKING:
    import pandas as pd


def task_table(game: Game, columns: Mapping[str, Any]) -> "pd.DataFrame":
    """Return the columns, which are arrays in the order of the tasks, under the input's own index.

    The index of a file is the position of each row. Unless that is 0, 1, 2 and so on, it is named "row", so
    that `write_table` writes it.
    """
    import pandas as pd

    index, provenance = None, game.provenance
    if provenance is not None and provenance.index is not None:
        index = provenance.index.take(provenance.rows)
        if getattr(index, "name", None) in columns:  # pandas could not tell the two apart.
            index = index.rename(None)
    elif provenance is not None and not np.array_equal(provenance.rows, np.arange(game.n_tasks)):
        index = pd.Index(provenance.rows, name="row")
    return pd.DataFrame(columns, index=index)


def task_ids(game: Game) -> NDArray[Any]:
    """Return the tasks' names, as integers if the input has them so, or else their numbers."""
    if game.task_names is not None and game.provenance is not None and game.provenance.has_integer_ids:
        return np.fromiter(map(int, game.task_names), dtype=np.int64, count=game.n_tasks)
    return labels(game.task_names, game.n_tasks)


def labels(names: Sequence[str] | None, count: int) -> NDArray[Any]:
    """Return the names of tasks or resources as an array, or their numbers if they have none."""
    return np.arange(count) if names is None else np.array(names, dtype=object)
