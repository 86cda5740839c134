"""The game and its variants: policies, exact numbers, costs and the Nash check."""

from nashload.game.errors import NashloadError
from nashload.game.game import Game
from nashload.game.latency_functions import MM1, Polynomial
from nashload.game.nash import Move
from nashload.game.objectives import Objective
from nashload.game.policies import Policy

__all__ = ["MM1", "Game", "Move", "NashloadError", "Objective", "Policy", "Polynomial"]
