"""A built-in rule, laid out for the kernels."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from nashload import agents
from nashload.game import Game
from nashload.game.arrays import Floats, Ints
from nashload.game.exact.numbers import to_float
from nashload.game.rounded_game import RoundedGame

# The rules that begin from a best response come first, and the learning rules last.
FIRST_BETTER, RANDOM_BETTER, THRESHOLD, MOVING_COST, SAMPLE, DISTRIBUTED, LOGIT, HEDGE, REGRET_MATCHING = (
    range(9)
)


class RuleArrays(NamedTuple):
    """Any rule but best response. That one is None instead, which compiles to less."""

    code: int
    parameter: float
    picks: Ints
    odds: Floats  # A sample keeps its marks here, which are zero between turns.
    regrets: Floats  # A learner's row ends with its number of rounds and its spread.


def rule_arrays_for(
    rule: agents.Rule, game: Game, rounded: RoundedGame
) -> tuple[RuleArrays | None, list[Fraction]]:
    """Return a built-in rule for the kernels, and the exact ratios that it needs after the factors."""
    code, parameter, ratios, m = FIRST_BETTER, 0.0, [], game.n_resources
    match rule:
        case agents.Threshold():
            code, parameter = THRESHOLD, min(to_float(1 + rule.parameter), 1e300)
            ratios = [(1 + rule.parameter) * factor for factor in game.time_factors.values]
        case agents.MovingCost():
            code, parameter = MOVING_COST, rounded.amount(rule.parameter)
            ratios = [rule.parameter / game.sizes_at(0).unit]
        case agents.Best():
            return None, []
        case agents.RandomBetter():
            code = RANDOM_BETTER
        case agents.Sample():
            code, parameter = SAMPLE, float(min(rule.parameter, m - 1))
        case agents.Distributed():
            code, parameter = DISTRIBUTED, rule.alpha(rounded)
        case agents.Logit():
            code, parameter = LOGIT, rounded.amount(rule.parameter)
        case agents.Hedge():
            code, parameter = HEDGE, to_float(rule.parameter)
        case agents.RegretMatching():
            code = REGRET_MATCHING
    regrets = np.empty((game.n_tasks if code >= HEDGE else 0, m + 2))
    return RuleArrays(code, parameter, np.empty(m, dtype=np.int64), np.zeros(m), regrets), ratios
