"""The equilibrium in which every task may draw every resource."""

from fractions import Fraction

from nashload.game import Game
from nashload.game.exact.numbers import exact_sum
from nashload.game.game import checked_game
from nashload.solver.mixed.profiles import ExactProfile


def fully_mixed_nash(game: Game) -> ExactProfile | None:
    """Return the equilibrium with every probability above zero, in O(nm).

    A task that is indifferent expects (W + (m − 1)·w) / S everywhere, where W is all the weight and S all the
    speed. With two tasks or more that fixes the probabilities. A lone task gets even ones.

    Parameters
    ----------
    game : Game

    Returns
    -------
    tuple of tuples of Fraction, or None
        A row of probabilities for each task, or None if there is no such equilibrium.

    Raises
    ------
    NashloadError
        If the game is a variant, for which the formula does not hold.

    References
    ----------
    Mavronicolas and Spirakis, "The Price of Selfish Routing", STOC 2001.

    Examples
    --------
    >>> nl.solver.fully_mixed_nash(nl.Game([1, 1], [2, 3]))[0]
    (Fraction(4, 5), Fraction(1, 5))
    """
    checked_game(game).require_base_game("fully_mixed_nash")
    n, m = game.n_tasks, game.n_resources
    if n == 1:
        return ((Fraction(1, m),) * m,) if len(set(game.delays)) == 1 else None
    total, total_speed = exact_sum(game.weights), exact_sum(game.speeds)
    shares = [speed / total_speed for speed in game.speeds]
    expected_weights = [total * (share * (n + m - 1) - 1) / (n - 1) for share in shares]
    rows = {}
    for w in sorted(set(game.weights)):  # The lightest task is the first whose row fails.
        rows[w] = tuple(
            1 + (weight - share * (total + (m - 1) * w)) / w
            for weight, share in zip(expected_weights, shares, strict=True)
        )
        if min(rows[w]) <= 0:
            return None
    return tuple(rows[w] for w in game.weights)
