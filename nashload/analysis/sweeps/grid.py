"""A grid of parameters: its points, their labels and their columns."""

import hashlib
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from nashload.game import Game, NashloadError
from nashload.game.arrays import Ints
from nashload.game.errors import shown
from nashload.game.exact.numbers import exact, exact_text, to_float

_LONGEST_LABEL = 200  # A longer one is cut, and ends in a digest. Seeds depend on this number.
_MOST_VALUES = 10_000_000  # Of one parameter. Each takes about 200 bytes, with its label.


def label(value: Any) -> str:
    """Name a value alike in every process and on every day: seeds and manifests are made of these."""
    if _is_number(value):
        return exact_text(exact(value))
    if isinstance(value, Game):
        return f"game {_digest(b''.join(_contents(value)))}"
    if isinstance(value, Mapping):
        return label(list(value.items()))
    if isinstance(value, list | tuple | np.ndarray | pd.Series):
        text = f"[{', '.join(map(label, value))}]"
        return (
            text
            if len(text) <= _LONGEST_LABEL
            else f"{text[:40]} ... {_digest(text.encode(errors='replace'))}"
        )
    if hasattr(value, "__qualname__"):
        return str(value.__name__)
    return type(value).__name__ if " at 0x" in str(value) else str(value)


def _contents(game: Game) -> Iterator[bytes]:
    """Yield all that tells a game from another. The paper's game has only the first three."""
    yield label([game.weight_vector.unit, game.time_factors.values]).encode()
    yield game.weight_vector.limbs.tobytes()
    yield game.time_factors.class_of.tobytes()
    if game.allowed_sets is not None:
        yield repr(game.allowed_sets.sets).encode() + game.allowed_sets.set_of.tobytes()
    if game.time_matrix is not None:
        yield label(game.time_matrix.entries.unit).encode() + game.time_matrix.entries.limbs.tobytes()
    if not game.is_base_game:
        yield label(game.policy).encode()


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def _is_number(value: Any) -> bool:
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        return False
    return isinstance(value, int | Fraction) or math.isfinite(value)


class Grid:
    """Every combination of some parameters' values, numbered so that the last parameter changes fastest."""

    def __init__(self, axes: dict[str, list[Any]]) -> None:
        self.values = axes
        self.labels = {name: [label(value) for value in values] for name, values in self.values.items()}
        for name, labels in self.labels.items():
            if len(set(labels)) < len(labels):
                twice = Counter(labels).most_common(1)[0][0]
                raise NashloadError(f"the grid gives {name} the value {shown(twice)} twice")
        self.size = math.prod(map(len, self.values.values()))
        self._columns = {name: _typed(values) for name, values in axes.items()}

    def _positions(self, number: Any) -> dict[str, Any]:
        positions, stride = {}, self.size
        for name, values in self.values.items():
            stride //= len(values)
            positions[name] = number // stride % len(values)
        return positions

    def point(self, number: int) -> dict[str, Any]:
        return {name: self.values[name][i] for name, i in self._positions(number).items()}

    def columns(self, numbers: Ints) -> dict[str, Any]:
        """Return a column for each parameter, with its value at each of these points."""
        return {name: self._columns[name].take(i) for name, i in self._positions(numbers).items()}


def axis_values(name: str, given: Any) -> list[Any]:
    """Return the values that a grid gives a parameter. A single value is a list of one."""
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        given = [given]
    values = sorted(given, key=label) if isinstance(given, Set) else list(islice(given, _MOST_VALUES + 1))
    if not values:
        raise NashloadError(f"the grid gives {name} no values")
    if len(values) > _MOST_VALUES:
        raise NashloadError(f"the grid gives {name} more values than the limit of {_MOST_VALUES:,}")
    return list(map(_plain, values))


def _plain(value: Any) -> Any:
    if isinstance(value, np.floating):
        return float(str(value))  # A single-precision 0.1 means 0.1 too.
    return value.item() if isinstance(value, np.generic) else value


def _typed(values: list[Any]) -> Any:
    """Return the values as booleans, integers or floats if that loses nothing, and else as text."""
    if all(isinstance(value, bool) for value in values):
        return np.array(values)
    if all(_is_number(value) for value in values):
        if all(isinstance(value, int) and abs(value) < 2**63 for value in values):
            return np.array(values, dtype=np.int64)
        floats = [to_float(exact(value)) for value in values]
        if all(
            math.isfinite(x) and exact(x) == exact(value) for x, value in zip(floats, values, strict=True)
        ):
            return np.array(floats)
    return pd.array([label(value) for value in values], dtype="string")
