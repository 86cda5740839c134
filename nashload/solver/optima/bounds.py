"""Lower bounds on the sum of the latencies that need no search."""

import math
from fractions import Fraction

from nashload.game import Game, NashloadError
from nashload.game.exact.numbers import exact_sum
from nashload.game.game import checked_game
from nashload.game.objectives import SUM
from nashload.solver.optima.blocks.block_problem import BlockProblem
from nashload.solver.optima.methods import with_same_costs
from nashload.solver.optima.variants.methods import relaxation_of
from nashload.solver.optima.variants.times import Times


def fractional_optimum(game: Game) -> Fraction:
    """Return the paper's lower bound on the sum of the latencies, n²·w_min / Σ(1/d), in O(n + m) steps.

    It is the optimum if tasks can be split and all weigh as much as the lightest.

    Parameters
    ----------
    game : Game
        The paper's game.

    Returns
    -------
    Fraction

    Raises
    ------
    NashloadError
        For a variant. `lower_bound` takes those.

    Examples
    --------
    >>> nl.solver.fractional_optimum(nl.Game([1] * 5, [1, 2]))
    Fraction(50, 3)

    References
    ----------
    Berenbrink, Goldberg, Goldberg and Martin, "Utilitarian Resource Assignment", Lemma 2.2.
    """
    checked_game(game).require_base_game("fractional_optimum")
    weights, delays = game.weight_vector, game.delay_classes
    speed = exact_sum(size / d for size, d in zip(delays.sizes.tolist(), delays.values, strict=True))
    return game.n_tasks**2 * weights.at(weights.order[:1])[0] * weights.unit / speed


def lower_bound(game: Game) -> Fraction:
    """Return a number that no assignment's sum of latencies is below, with no search.

    In the paper's game it is about (Σ√w)² / Σ(1/d), and never less than `fractional_optimum`.

    Parameters
    ----------
    game : Game
        Any variant with a built-in policy, also one with latency functions.

    Returns
    -------
    Fraction

    Raises
    ------
    NashloadError
        For a policy of your own, of which nothing is known without a search.

    Examples
    --------
    >>> game = nl.Game(range(1, 21), [1, 2, 4])
    >>> nl.solver.lower_bound(game), nl.optimum(game).cost
    (Fraction(2173, 1), Fraction(2208, 1))
    """
    game = with_same_costs(checked_game(game), SUM)
    if not Times.supports(game, SUM):
        raise NashloadError(f"lower_bound needs a built-in policy, and this game has {game.variant}")
    if not game.is_base_game:
        relaxation = relaxation_of(Times(game, SUM))
        while game.latency_functions and not relaxation.finished:
            relaxation.sharpen(lambda: None)
        return relaxation.bound()
    problem = BlockProblem(game)
    bound, step = problem.square_root_bound(), problem.cost_step
    return max(fractional_optimum(game), math.ceil(bound / step) * step if step else bound)
