"""What the searches assume of floats."""

from nashload.game import Game
from nashload.game.exact.vector import ExactVector
from nashload.game.objectives import Terms

ROUNDOFF = 2.0**-53
"""The largest relative error of one operation on floats."""

_LARGEST = 1e75  # A product of four such numbers is still a float.


def all_sizes(game: Game) -> ExactVector:
    """Return the weights, or on unrelated resources the time of each task on each."""
    return game.time_matrix.entries if game.time_matrix else game.weight_vector


def fits_floats(game: Game) -> bool:
    """Whether the game's numbers, as whole multiples of their units, stay far inside the range of floats."""
    delays, total = game.time_factors, max(all_sizes(game).total, game.weight_vector.total)
    return delays.scales_well and max(total, delays.scaled[0][-1]) < _LARGEST


def suits_kernels(game: Game, terms: Terms) -> bool:
    """Whether the kernels compute this cost. They take a power only in a plain sum, and within range."""
    if terms.power == 1:
        return not (terms.weighted and terms.largest)
    delays = game.time_factors
    slowest = delays.scaled[0][-1] if delays.scales_well else -(-delays.values[-1] // delays.values[0])
    return terms == Terms(terms.power) and (all_sizes(game).total * slowest) ** terms.power < _LARGEST**3


def has_float_range(game: Game) -> bool:
    """Whether a related game's weights, and the ratios of its delays, stay far inside the range of floats."""
    delays = game.delay_classes.values
    return max(game.weight_vector.total, delays[-1] // delays[0]) < _LARGEST
