"""A game's exact numbers as floats to draw, and as text and axes in the unit of the input."""

import math
from fractions import Fraction

import numpy as np
from matplotlib.axis import Axis

from nashload.analysis.plots import style
from nashload.game import Game, units
from nashload.game.arrays import Floats
from nashload.game.exact.numbers import to_float
from nashload.game.exact.vector import ExactVector
from nashload.game.policies import MARGINAL_TOLLS

# A cost multiplies up to three numbers and a count, which below 1e50 each stay well within a float.
_LARGEST_POWER = 50

COST_NAMES = {"sum": "social cost", "makespan": "makespan", "weighted": "weighted cost"}


class Scale:
    """The scale on which some games are drawn together.

    Floats are in the games' own numbers, unless those are so large or small that products of them could
    overflow. Then they count in a power of ten, which the axis names. A `quantity` is an objective or
    "potential"; a time or a latency is on the scale of "sum".
    """

    def __init__(self, *games: Game) -> None:
        self._game = games[0]
        self._weight_power = _power(max(_total(game.weight_vector) for game in games))
        self._size_power = _power(max(_total(all_sizes(game)) for game in games))
        self._factor_power = _power(max(game.time_factors.values[-1] for game in games))

    def weights(self, game: Game) -> Floats:
        return _floats(game.weight_vector, self._weight_power)

    def sizes(self, game: Game) -> Floats:
        """Return the weights, or the times of an unrelated game, row by row."""
        return _floats(all_sizes(game), self._size_power)

    def factors(self, game: Game) -> Floats:
        """Return what turns a size into a time on each resource: its delay, or 1 if they are unrelated."""
        unit = Fraction(10) ** self._factor_power
        return np.array([to_float(d / unit) for d in game.time_factors.values])[game.time_factors.class_of]

    def value(self, number: Fraction, quantity: str = "sum") -> float:
        return to_float(number / Fraction(10) ** self._power(quantity))

    def text(self, number: Fraction, quantity: str = "sum") -> str:
        return units.quantity(number, self._unit(quantity))

    def brief(self, value: float) -> str:
        """Write a time that is on this scale already, in few characters."""
        unit = None if self._power("sum") else self._game.weight_unit
        divisor, name = units.axis_unit(value, unit)
        return style.brief(value) if name == unit else f"{style.brief(value / divisor, 3)} {name}"

    def label(self, axis: Axis, words: str, low: float, high: float, quantity: str = "sum") -> None:
        """Give an axis its label with the unit, and ticks that are round in that unit."""
        divisor, words = self.axis_title(words, high, quantity)
        axis.set_label_text(words, **style.PLAIN)
        style.plain_ticks(axis, low, high, divisor)

    def axis_title(self, words: str, high: float, quantity: str = "sum") -> tuple[float, str]:
        """Return the size of the unit that suits values up to `high`, and the words with its name."""
        power, unit = self._power(quantity), self._unit(quantity)
        divisor, name = (1, f"1e{power} {unit or ''}".strip()) if power else units.axis_unit(high, unit)
        return divisor, f"{words} ({name})" if name else words

    def _is_weighted(self, quantity: str) -> bool:
        return quantity == "weighted" or (quantity == "potential" and self._game.policy is not MARGINAL_TOLLS)

    def _power(self, quantity: str) -> int:
        return self._size_power + self._factor_power + self._weight_power * self._is_weighted(quantity)

    def _unit(self, quantity: str) -> str | None:
        """The weights of an unrelated game are pure numbers, so only a related one has squared units."""
        unit = self._game.weight_unit
        return f"{unit}²" if unit and self._is_weighted(quantity) and self._game.time_matrix is None else unit


def all_sizes(game: Game) -> ExactVector:
    return game.weight_vector if game.time_matrix is None else game.time_matrix.entries


def _total(vector: ExactVector) -> Fraction:
    return vector.total * vector.unit


def _power(number: Fraction) -> int:
    power = round(math.log10(number.numerator) - math.log10(number.denominator))
    return power if abs(power) > _LARGEST_POWER else 0


def _floats(vector: ExactVector, power: int) -> Floats:
    unit = Fraction(10) ** power
    return np.array([to_float(number / unit) for number in vector.fractions]) if power else vector.floats
