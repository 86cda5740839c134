"""Tasks grouped by weight, with limits that are round numbers in the input's unit."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

import numpy as np

from nashload.game import Game
from nashload.game.arrays import Floats, Ints
from nashload.game.lane_plan import is_clock_time, range_text
from nashload.game.units import quantity

_CLASSES = 5  # As many as a figure can tell apart by the shades of one colour.
_BY_RANK = 0.125  # This share of the cuts goes by rank, so that one giant task cannot absorb them all.
_CLOCK_STEPS = (360_000, 36_000, 18_000, 3_600, 1_800, 600, 300, 60)


class Cut(NamedTuple):
    """A place to part the tasks: the `position` lightest weigh less than `limit`, and the others do not."""

    position: int
    limit: Fraction


class WeightClass(NamedTuple):
    """The tasks whose weights run from `lightest` to `heaviest`, with their label in tables and legends."""

    tasks: Ints
    lightest: Fraction
    heaviest: Fraction
    label: str


def weight_classes(game: Game) -> list[WeightClass]:
    """Return at most five classes, the lightest first. Every table and figure by weight uses these."""
    weights, cuts = game.weight_vector, round_cuts(game, _CLASSES)
    limits = [None, *(cut.limit for cut in cuts), None]
    classes = []
    for number, tasks in enumerate(np.split(weights.order, [cut.position for cut in cuts])):
        lightest, heaviest = (weights.unit * weight for weight in weights.at(tasks[[0, -1]]))
        label = (
            quantity(lightest, game.weight_unit)
            if lightest == heaviest
            else range_text(limits[number], limits[number + 1], game.weight_unit)
        )
        classes.append(WeightClass(tasks, lightest, heaviest, label))
    return classes


def round_cuts(game: Game, parts: int) -> list[Cut]:
    """Cut the sorted tasks into at most so many parts, and never between equal weights.

    The parts have roughly equal sums of √w. An optimum shares out the speed in that proportion, and so
    neither the many light tasks nor the few heavy ones take all the parts.
    """
    weights = game.weight_vector
    distinct = weights.ints[weights.classes.first]
    ends = np.cumsum(weights.classes.sizes)
    if len(distinct) <= parts:
        windows = {(index, index + 1) for index in range(len(distinct) - 1)}
    else:
        roots = np.cumsum(np.sqrt(relative_weights(game)[weights.order]))[ends - 1]
        reached = (1 - _BY_RANK) * roots / roots[-1] + _BY_RANK * np.linspace(0, 1, len(distinct))
        # A cut may stray by a quarter of a part to either side, to find a round limit.
        shares = (np.arange(1, parts)[:, None] + [-0.25, 0.25]) / parts
        indices = reached.searchsorted(shares).tolist()
        windows = {(max(low - 1, 0), max(high, 1)) for low, high in indices}
    cuts = {}
    for low, high in sorted(windows):
        below, above = weights.unit * int(distinct[low]), weights.unit * int(distinct[high])
        limit = _roundest(below, above, game.weight_unit)
        position = int(ends[distinct.searchsorted(math.ceil(limit / weights.unit)) - 1])
        cuts[position] = Cut(position, limit)
    return sorted(cuts.values())


def relative_weights(game: Game) -> Floats:
    """Return the weights as shares of the largest, which floats hold at any magnitude."""
    weights = game.weight_vector
    values = weights.approx if np.isfinite(weights.approx.max()) else weights.ints
    return np.asarray(values / values.max(), dtype=np.float64)


def _roundest(low: Fraction, high: Fraction, unit: str | None) -> Fraction:
    """Return the roundest number that is above `low` and at most `high`."""

    def above_low(steps: Iterable[Fraction | int]) -> Iterator[Fraction]:
        return (Fraction(low // step + 1) * step for step in steps)

    clock_times = filter(is_clock_time, above_low(_CLOCK_STEPS if unit == "seconds" else ()))
    return next(limit for limit in chain(clock_times, above_low(_decimal_steps(high))) if limit <= high)


def _decimal_steps(largest: Fraction) -> Iterator[Fraction]:
    """Yield ..., 10, 5, 1, 0.5, ... from about `largest` downwards."""
    step = Fraction(10) ** math.ceil(math.log10(largest.numerator) - math.log10(largest.denominator))
    while True:
        yield from (step, step / 2)
        step /= 10
