"""The choice of a family of algorithms for each variant of the game and each objective."""

from dataclasses import replace
from fractions import Fraction

from nashload.game import Game
from nashload.game.objectives import Objective, Terms, terms_of
from nashload.game.policies import SHARING
from nashload.solver.budget import Budget
from nashload.solver.optima.blocks.methods import minimize_sum
from nashload.solver.solution import Solution


def minimize(game: Game, objective: Objective, budget: Budget, epsilon: Fraction) -> Solution:
    """Return the optimum of any game under any objective, or the best that the budget allows."""
    from nashload.solver.optima.plain import minimize_plainly
    from nashload.solver.optima.variants.methods import minimize_variant

    terms = terms_of(objective)
    if not game.service or not terms or terms.power > 1 or game.service.sliced:
        return minimize_plainly(game, objective, "auto", budget, epsilon)
    same = game.with_policy(SHARING) if game.has_marginal_tolls or terms.largest else game
    if same.is_base_game and terms == Terms():
        return replace(minimize_sum(same, "auto", budget, epsilon), game=game)
    return replace(minimize_variant(same, objective, "auto", budget, epsilon), game=game)
