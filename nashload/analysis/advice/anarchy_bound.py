"""What the spread of the weights alone says about the price of anarchy, for the sum of latencies.

Selfish tasks even out the loads, so each pays about Σw / S, with S the total speed. The optimum keeps light
tasks apart from heavy ones, and costs at least (Σ√w)² / S. The quotient of the two costs is
H = n·Σw / (Σ√w)², in which the speeds have cancelled.
"""

import math
from fractions import Fraction

import numpy as np

from nashload.analysis.advice.weight_classes import relative_weights
from nashload.game import Game
from nashload.game.game import checked_game

_ROOT_BITS = 56
"""Each square root is kept to this many bits after the point, which is more than a float holds."""

_DENOMINATOR = 10**15
"""A bound with a longer denominator is rounded up to this one, so that it stays short to print and store."""


def predicted_ratio(game: Game) -> float:
    """Return H, about what an equilibrium costs in optima. It takes linear time.

    It predicts well when tasks far outnumber resources, and few are larger than a resource's share.
    """
    checked_game(game).require_base_game("the predicted ratio")
    weights = relative_weights(game)
    return float(len(weights) * weights.sum() / np.sqrt(weights).sum() ** 2)


def anarchy_bound(game: Game) -> Fraction:
    """Return (n + q − 1)/n · H with q = min(m, n), rounded up: the price of anarchy is certainly no larger.

    In an equilibrium no task prefers any of the q fastest resources. Adding those inequalities over the
    resources and the tasks bounds its cost by (n + q − 1)·Σw / S, where S is their speed. It takes linear
    time.
    """
    checked_game(game).require_base_game("the bound on the price of anarchy")
    n = game.n_tasks
    bound = Fraction(n + min(game.n_resources, n) - 1, n) * _spread_from_above(game)
    if bound.denominator <= _DENOMINATOR:
        return bound
    return Fraction(math.ceil(bound * _DENOMINATOR), _DENOMINATOR)


def _spread_from_above(game: Game) -> Fraction:
    """Return H with each square root rounded down.

    The weights are multiplied by the first of them, which leaves H as it is, and makes it exact where their
    ratios are squares: equal weights give 1.
    """
    weights = game.weight_vector.ints.tolist()
    scale = weights[0] << 2 * _ROOT_BITS
    roots = sum(map(math.isqrt, map(scale.__mul__, weights)))
    return Fraction(len(weights) * game.weight_vector.total * scale, roots * roots)
