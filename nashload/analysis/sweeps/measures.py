"""Columns of the user's own: functions of each run, whose values are numbers or text."""

from collections.abc import Callable, Collection, Iterable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from nashload.game import NashloadError
from nashload.game.errors import shown
from nashload.game.exact.numbers import to_float

Measures: TypeAlias = Mapping[str, Callable[[Any], Any]]


def checked_measures(given: Measures | None, columns: Collection[str]) -> Measures:
    measures = {} if given is None else given
    if not isinstance(measures, Mapping) or not all(
        isinstance(name, str) and callable(function) for name, function in measures.items()
    ):
        raise NashloadError(
            f"measures must be a dict from names to functions of a run, such as "
            f"{{'largest': lambda run: max(run.game.loads(run.assignment))}}, not {shown(given)}"
        )
    for name in measures:
        if name in columns:
            raise NashloadError(f"a measure cannot be called {shown(name)}: the results have such a column")
    return dict(measures)


def measured(measures: Measures, run: Any) -> list[float | str | None]:
    values = []
    for name, function in measures.items():
        value = function(run)
        if isinstance(value, Real | Decimal | np.bool_):
            value = to_float(value)  # type: ignore[arg-type]
        elif not isinstance(value, str | None):
            raise NashloadError(f"the measure {name!r} must give a number, text or None, not {shown(value)}")
        values.append(value)
    return values


def measure_column(given: Iterable[Any]) -> Any:
    """Return the values as floats, or as text if any of them is."""
    values = np.array(given, dtype=object)
    values[pd.isna(values)] = None
    return pd.array(values, "string") if any(isinstance(v, str) for v in values) else values.astype(float)
