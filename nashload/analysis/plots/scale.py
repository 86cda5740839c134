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
from nashload.game.objectives import SUM, Objective, Terms, terms_of
from nashload.game.potential import falls_by_weight

# A cost multiplies up to three numbers and a count, which below 1e50 each stay well within a float.
_LARGEST_POWER = 50
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class Scale:
    """The scale on which some games are drawn together.

    Floats are in the games' own numbers, unless those are so large or small that products of them could
    overflow. Then they count in a power of ten, which the axis names. A `quantity` is an objective, or None
    for the potential. The default suits a time or a latency.
    """

    def __init__(self, *games: Game) -> None:
        self._game = games[0]
        self._weight_power = _power(max(_total(game.weight_vector) for game in games))
        self._size_power = _power(size := max(_total(all_sizes(game)) for game in games))
        self._factor_power = _power(max(game.time_factors.values[-1] for game in games))
        self._time_power = self._size_power + self._factor_power
        game = self._game
        self._usual_latency = size * game.time_factors.values[0] / game.n_resources
        if game.latency_functions is not None:
            alone = (game.time(0, resource) for resource in game.resources_for(0))
            self._usual_latency = max((time for time in alone if 0 < time < math.inf), default=Fraction(1))
            self._time_power = _power(self._usual_latency)
        self._time_unit = game.latency_unit if game.latency_functions is None else None

    def sizes(self, game: Game) -> Floats:
        """Return the weights, or the times of an unrelated game, row by row."""
        return _floats(all_sizes(game), self._size_power)

    def factors(self, game: Game) -> Floats:
        """Return what turns a size into a time on each resource: its delay, or 1 if they are unrelated."""
        unit = Fraction(10) ** self._factor_power
        return np.array([to_float(d / unit) for d in game.time_factors.values])[game.time_factors.class_of]

    def value(self, number: Fraction, quantity: Objective | None = SUM) -> float:
        return (
            number if isinstance(number, float) else to_float(number / Fraction(10) ** self._power(quantity))
        )

    def text(self, number: Fraction, quantity: Objective | None = SUM) -> str:
        return "∞" if number == math.inf else units.quantity(number, self._unit(quantity))

    def brief(self, value: float) -> str:
        """Write a time that is on this scale already, in few characters."""
        unit = None if self._time_power or value == math.inf else self._time_unit
        divisor, name = units.axis_unit(value, unit)
        return style.brief(value) if name == unit else f"{style.brief(value / divisor, 3)} {name}"

    def label(
        self, axis: Axis, words: str, low: float, high: float, quantity: Objective | None = SUM
    ) -> None:
        """Give an axis its label with the unit, and ticks that are round in that unit."""
        divisor, words = self.axis_title(words, high, quantity)
        axis.set_label_text(words, **style.PLAIN)
        style.plain_ticks(axis, low, high, divisor)

    def axis_title(self, words: str, high: float, quantity: Objective | None = SUM) -> tuple[float, str]:
        """Return the size of the unit that suits values up to `high`, and the words with its name."""
        power, unit = self._power(quantity), self._unit(quantity)
        divisor, name = (1, f"1e{power} {unit or ''}".strip()) if power else units.axis_unit(high, unit)
        return divisor, f"{words} ({name})" if name else words

    def _terms(self, quantity: Objective | None) -> Terms | None:
        return Terms(weighted=falls_by_weight(self._game)) if quantity is None else terms_of(quantity)

    def _power(self, quantity: Objective | None) -> int:
        if (terms := self._terms(quantity)) is None:
            return 0
        of_times = self._time_power if terms.power == 1 else _power(self._usual_latency**terms.power)
        return of_times + self._weight_power * terms.weighted

    def _unit(self, quantity: Objective | None) -> str | None:
        """The weights of an unrelated game are pure numbers, so they add nothing to the unit."""
        unit, terms = self._time_unit, self._terms(quantity)
        if not (unit and terms):
            return None
        if terms.weighted and self._game.has_delays and self._game.weight_unit != unit:
            return f"{self._game.weight_unit} × {unit}"
        power = terms.power + (terms.weighted and self._game.has_delays)
        return unit + (str(power).translate(_SUPERSCRIPTS) if power > 1 else "")


def cost_name(objective: Objective, of_sum: str = "social cost") -> str:
    """Return what a figure calls an objective's cost."""
    terms = terms_of(objective)
    return of_sum if terms == Terms() else objective.name + ("" if terms and terms.largest else " cost")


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
