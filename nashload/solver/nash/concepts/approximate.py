"""Approximate equilibria: no task pays over a given factor times what it would pay by moving alone."""

from bisect import bisect_left
from fractions import Fraction
from typing import Any

import numpy as np

from nashload.game import Game
from nashload.game.arrays import Ints
from nashload.game.objectives import Objective
from nashload.solver.budget import Budget
from nashload.solver.nash.listing.group_tables import GroupTables


class ApproximateEquilibria(GroupTables):
    """An offer that a subsidy makes negative is taken as it is, so every Nash equilibrium is among these."""

    def __init__(self, game: Game, objective: Objective | None, budget: Budget, factor: Fraction) -> None:
        super().__init__(game, objective, budget)
        self._factor = factor

    def _demands(self, costs: list[Any]) -> Ints:
        tolerated = [max(offer, offer * self._factor) for offer in costs]
        return np.array([bisect_left(tolerated, cost) for cost in costs])
