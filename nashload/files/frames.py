"""A game or an assignment as a DataFrame, by name."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from nashload.files.number_text import number_text, vector_texts
from nashload.files.tables.allowed import allowed_cells
from nashload.files.tables.headings import TIME_ON
from nashload.files.tables.latency_text import latency_text
from nashload.files.tables.resources import FUNCTION_HEADING
from nashload.game import Game, NashloadError, whole_costs
from nashload.game.arrays import Assignment, Floats, Ints
from nashload.game.exact.numbers import to_float
from nashload.game.exact.vector import ExactVector
from nashload.game.game import checked_game
from nashload.game.policies import SHARING, Policy, service_of
from nashload.game.task_table import labels, task_ids, task_table

if TYPE_CHECKING:
    import pandas as pd

_SAFE = 10**15  # decimals of up to 15 digits survive a float


def assignment_table(game: Game, assignment: Assignment) -> "pd.DataFrame":
    """Return a row for each task, with where it runs and what it pays there.

    Parameters
    ----------
    game : Game
    assignment : list or array of int

    Returns
    -------
    pandas.DataFrame
        The columns are `task`, `weight`, `resource` and `latency`. Tasks and resources go by their names, or
        else by their numbers. An unrelated game adds each task's `time`, and a policy with tolls its `toll`.
        The index is that of the input, so the table joins back to it even where rows were left out.

    Raises
    ------
    NashloadError
        If the assignment has the wrong length, or puts a task where it may not run.

    Examples
    --------
    >>> from nashload.files import assignment_table
    >>> assignment_table(nl.Game([3, 2], [1, 2], task_names=["a", "b"]), [0, 1])
      task  weight  resource  latency
    0    a       3         0      3.0
    1    b       2         1      4.0
    """
    where = checked_game(game).checked_assignment(assignment)
    service = game.service
    columns = {
        "task": task_ids(game),
        "weight": _weight_column(game.weight_vector),
        "resource": labels(game.resource_names, game.n_resources)[where],
    }
    if game.time_matrix is not None:
        columns["time"] = game.sizes_at(where).floats
    if game.latency_functions is not None or (service and service.is_shared):
        columns["latency"] = _floats(game.loads(where))[where]
    elif service is None:
        columns["latency"] = _floats(game.latencies(where))
    else:
        columns["latency"] = _in_bulk(game, where, whole_costs.latencies(game, service, where))
    if has_tolls(game):
        columns["toll"] = (
            _in_bulk(game, where, whole_costs.tolls(game, service, where))
            if service
            else _floats(game.tolls(where))
        )
    return task_table(game, columns)


def has_tolls(game: Game) -> bool:
    """Whether tasks may pay more than their latency."""
    service = service_of(game.policy)
    return service.tolled if service else type(game.policy).toll is not Policy.toll


def _floats(numbers: Sequence[Fraction]) -> Floats:
    return np.array([to_float(number) for number in numbers])


def _in_bulk(game: Game, where: Ints, wholes: whole_costs.Wholes) -> Floats:
    """Return the floats nearest to what the tasks pay, without making a Fraction for each."""
    scales = [factor * game.sizes_at(where).unit for factor in game.time_factors.values]
    return _nearest(wholes, scales, game.time_factors.class_of[where])


def _nearest(wholes: whole_costs.Wholes, scales: list[Fraction], scale_of: Ints) -> Floats:
    above, below = np.array([scale.as_integer_ratio() for scale in scales], dtype=object).T
    exact = np.float64 if max(int(wholes.max()) * above.max(), above.max(), below.max()) < 2**53 else object
    parts = wholes.astype(exact) * above.astype(exact)[scale_of], below.astype(exact)[scale_of]
    try:
        return np.divide(*parts).astype(np.float64)
    except OverflowError:
        return _floats(list(map(Fraction, *parts)))


def _weight_column(weights: ExactVector) -> NDArray[Any]:
    if weights.unit.denominator == 1 and int(weights.ints.max()) * weights.unit < 2**63:
        return weights.ints.astype(np.int64) * weights.unit.numerator
    return _nearest(weights.ints, [weights.unit], np.zeros(len(weights), dtype=np.int64))


def tasks_table(game: Game) -> "pd.DataFrame":
    """Return the table from which `read_game` makes the same tasks. Numbers that floats would round are text.

    An unrelated game has a column "time on resource NAME" for each resource, and needs no other table.
    """
    columns: dict[str, Any] = {"weight": _exact_column(checked_game(game).weight_vector), "count": 1}
    if (matrix := game.time_matrix) is not None:
        names = labels(game.resource_names, game.n_resources).tolist()
        names = (
            names if len(set(names)) == len(names) else [f"{name}#{r + 1}" for r, name in enumerate(names)]
        )
        times = _exact_column(matrix.entries).astype(object).reshape(matrix.usable.shape)
        times[~matrix.usable] = None
        columns |= {f"{TIME_ON}{name}": times[:, r] for r, name in enumerate(names)}
    elif game.allowed_sets is not None:
        columns["allowed"] = allowed_cells(game)
    return _named(game.task_names, columns | ({} if game.policy is SHARING else {"policy": game.policy.name}))


def resources_table(game: Game) -> "pd.DataFrame":
    """Return the table from which `read_game` makes the same resources: by delay, speed or function."""
    if (functions := checked_game(game).latency_functions) is not None:
        cells = list(map(latency_text, functions))
        if None in cells:
            raise NashloadError("a table cannot hold a latency function of your own: save the game as JSON")
        return _named(game.resource_names, {FUNCTION_HEADING: cells, "count": 1})
    delays = game.delay_classes
    meaning, texts = "delay", [number_text(delay) for delay in delays.values]
    if any("/" in text for text in texts):
        speeds = [number_text(1 / delay) for delay in delays.values]
        if not any("/" in text for text in speeds):
            meaning, texts = "speed", speeds
    return _named(game.resource_names, {meaning: _as_numbers(texts)[delays.class_of], "count": 1})


def _named(names: Sequence[str] | None, columns: dict[str, Any]) -> "pd.DataFrame":
    """The counts of 1 among the columns also tell the reader that a last row called "total" is data."""
    import pandas as pd

    return pd.DataFrame(columns if names is None else {"name": labels(names, len(names)), **columns})


def _exact_column(vector: ExactVector) -> NDArray[Any]:
    above, below = vector.unit.numerator, vector.unit.denominator
    if vector.narrow and _SAFE % below == 0:
        largest = int(vector.ints.max()) * above
        if below == 1 and largest < 2**63:
            return vector.ints * above
        if largest * _power_of_ten(below) < _SAFE * below:
            return vector.ints * above / below
    return _as_numbers(vector_texts(vector))


def _power_of_ten(divisor: int) -> int:
    """Return the least one that `divisor` divides."""
    return next(10**places for places in range(16) if 10**places % divisor == 0)


def _as_numbers(texts: list[str]) -> NDArray[Any]:
    """Return integers or floats if they mean exactly these texts, and else the texts."""
    if all(text.isdecimal() and len(text) < 19 for text in texts):
        return np.array(list(map(int, texts)), dtype=np.int64)
    if not any("/" in text for text in texts):
        floats = list(map(float, texts))
        if all(a == b or Decimal(a) == Decimal(b) for a, b in zip(map(repr, floats), texts, strict=True)):
            return np.array(floats)
    return np.array(texts, dtype=object)
