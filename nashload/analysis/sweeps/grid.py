"""A grid of parameters: its points, their labels and their columns."""

import hashlib
import math
from collections.abc import Iterable, Iterator, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate, islice
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from nashload.game import Game, NashloadError
from nashload.game.arrays import Ints
from nashload.game.errors import shown
from nashload.game.exact.numbers import exact, exact_text, to_float
from nashload.game.online.workload import Workload

_LONGEST_LABEL = 200  # A longer one is cut, and ends in a digest. Seeds depend on this number.
_MOST_VALUES = 10_000_000  # Of one parameter. Each takes about 200 bytes, with its label.
_PROBES = 32  # A latency function goes by its name, and by its values at so many weights.


def label(value: Any) -> str:
    """Name a value alike in every process and on every day: seeds and manifests are made of these."""
    if type(value) is str or (type(value) is int and value.bit_length() < 64):
        return str(value)
    if _is_number(value):
        return exact_text(exact(value))
    if isinstance(value, Game):
        return f"game {digest(b''.join(_contents(value)))}"
    if isinstance(value, Workload):
        vectors = filter(None, (value.arrival_vector, value.estimate_vector))
        contents = [*_contents(value.game), *(label(v.unit).encode() + v.limbs.tobytes() for v in vectors)]
        return f"workload {digest(b''.join(contents))}"
    if isinstance(value, Mapping):
        return label(list(value.items()))
    if isinstance(value, list | tuple | np.ndarray | pd.Series):
        return joined_label(map(label, value))
    if hasattr(value, "__qualname__"):
        return str(value.__name__)
    return type(value).__name__ if " at 0x" in str(value) else str(value)


def joined_label(labels: Iterable[str]) -> str:
    """Return the label of a list, from those of its items."""
    text = f"[{', '.join(labels)}]"
    return text if len(text) <= _LONGEST_LABEL else f"{text[:40]} ... {digest(text.encode(errors='replace'))}"


def _contents(game: Game) -> Iterator[bytes]:
    """Yield all that tells a game from another. The paper's game has only the first three."""
    yield label([game.weight_vector.unit, game.time_factors.values]).encode()
    yield game.weight_vector.limbs.tobytes()
    yield game.time_factors.class_of.tobytes()
    if game.allowed_sets is not None:
        yield repr(game.allowed_sets.sets).encode() + game.allowed_sets.set_of.tobytes()
    if game.time_matrix is not None:
        yield label(game.time_matrix.entries.unit).encode() + game.time_matrix.entries.limbs.tobytes()
    for resource, function in enumerate(game.latency_functions or ()):
        totals = accumulate(game.weight_vector.at(game.users_of(resource)[:_PROBES]))
        yield label([function, *(function.at(total * game.weight_vector.unit) for total in totals)]).encode()
    if not game.is_base_game:
        yield label(game.policy).encode()


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def is_graph(value: Any) -> bool:
    """Whether a value is a graph of networkx, which need not be imported to tell."""
    return hasattr(value, "edges") and hasattr(value, "adj")


def _is_number(value: Any) -> bool:
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        return False
    return isinstance(value, int | Fraction) or math.isfinite(value)


class Grid:
    """Every combination of some parameters' values, numbered so that the last parameter changes fastest."""

    def __init__(self, axes: dict[str, list[Any]], decimal: bool = False) -> None:
        """With `decimal`, a column of text has a float as "0.5", and not by its label, "1/2"."""
        self.values = axes
        self._plain_labels = {name: list(map(label, values)) for name, values in axes.items()}
        self.labels = {name: _numbered(name, axes[name], self._plain_labels[name]) for name in axes}
        self.size = math.prod(map(len, self.values.values()))
        self._columns = {}
        for name, values in axes.items():
            pairs = zip(values, self.labels[name], strict=True)
            texts = [str(value) if decimal and isinstance(value, float) else text for value, text in pairs]
            self._columns[name] = _typed(values, texts)

    def _positions(self, number: Any) -> dict[str, Any]:
        positions, stride = {}, self.size
        for name, values in self.values.items():
            stride //= len(values)
            positions[name] = number // stride % len(values)
        return positions

    def point(self, number: int) -> dict[str, Any]:
        return {name: self.values[name][i] for name, i in self._positions(number).items()}

    def labelled_point(self, number: int) -> dict[str, str]:
        """Return the `label` of each value, which unlike `labels` owes nothing to the other values."""
        return {name: self._plain_labels[name][i] for name, i in self._positions(number).items()}

    def at_first_value(self, name: str, numbers: Ints) -> Any:
        """Return the points that differ from these only in that a parameter has its first value."""
        positions = self._positions(numbers) | {name: np.zeros_like(numbers)}
        return np.ravel_multi_index(
            list(positions.values()), [len(values) for values in self.values.values()]
        )

    def columns(self, numbers: Ints) -> dict[str, Any]:
        """Return a column for each parameter, with its value at each of these points."""
        return {name: self._columns[name].take(i) for name, i in self._positions(numbers).items()}


def _numbered(name: str, values: list[Any], plain: list[str]) -> list[str]:
    """Number the objects that differ in something that their labels do not show: "Walk", "Walk #2"."""
    if len(set(plain)) == len(plain):
        return plain
    labels, alike = [], dict[str, list[Any]]()
    for value, text in zip(values, plain, strict=True):
        earlier = alike.setdefault(text, [])
        if not all(_differ(value, other) for other in earlier):
            raise NashloadError(f"the grid gives {name} the value {shown(text)} twice")
        earlier.append(value)
        labels.append(text if len(earlier) == 1 else f"{text} #{len(earlier)}")
    return labels


def _differ(one: Any, other: Any) -> bool:
    if one is other or any(isinstance(value, str | Real | Decimal) for value in (one, other)):
        return False
    try:
        if isinstance(one, list | tuple):
            return any(map(_differ, one, other))
        by_attributes = getattr(type(one), "__eq__", None) is object.__eq__ and not hasattr(
            one, "__qualname__"
        )
        return bool(vars(one) != vars(other) if by_attributes else one != other)
    except (TypeError, ValueError):  # Arrays, for one, do not answer with yes or no.
        return True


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


def _typed(values: list[Any], texts: list[str]) -> Any:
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
    return pd.array(texts, dtype="string")
