"""The potential: a number that every improving move lowers, for the variants where one is known."""

from fractions import Fraction

import numpy as np

from nashload.game import costs
from nashload.game.arrays import Ints
from nashload.game.definition import GameDefinition
from nashload.game.errors import NashloadError
from nashload.game.exact.numbers import INFINITY, exact_sum
from nashload.game.latency_functions import LatencyFunction, Polynomial
from nashload.game.policies import Order

_LEXICOGRAPHIC = "its moves end because the sorted latencies fall lexicographically, which is no single cost"


def has_potential(game: GameDefinition) -> bool:
    return _why_none(game) is None


def falls_by_weight(game: GameDefinition) -> bool:
    """Whether a move changes the potential by the mover's weight times its saving, or else by the saving."""
    return not game.has_marginal_tolls and not (game.service and game.service.sliced)


def potential(game: GameDefinition, assignment: Ints) -> Fraction:
    if reason := _why_none(game):
        raise NashloadError(f"no potential is known for a game with {game.variant}: {reason}")
    if game.has_marginal_tolls:
        return costs.social_cost(game, assignment)
    if not falls_by_weight(game):  # Two tasks in time slices delay each other alike, so a pair counts once.
        return (costs.social_cost(game, assignment) + exact_sum(costs.loads(game, assignment))) / 2
    if game.latency_functions is not None:
        groups = zip(game.latency_functions, game.tasks_by_resource(assignment.tolist()), strict=True)
        return exact_sum(_rosenthal(game, function, tasks) for function, tasks in groups)
    weights = game.weight_vector
    squares = [total * total for total in weights.sum_by(assignment, game.n_resources)]
    for resource, weight in zip(assignment.tolist(), weights.ints.tolist(), strict=True):
        squares[resource] += weight * weight
    return game.delay_classes.dot(squares, weights.unit**2 / 2)


def _rosenthal(game: GameDefinition, function: LatencyFunction, tasks: list[int]) -> Fraction:
    """Add up weight × latency as the tasks come. Any order will do, for equal tasks or if affine."""
    total = part = Fraction(0)
    for task in tasks:
        total += (weight := game.weight_vector.fractions[task])
        part += weight * function.at(total)
    return part


def _why_none(game: GameDefinition) -> str | None:
    if (functions := game.latency_functions) is not None:
        weights = game.weight_vector
        is_affine = all(isinstance(f, Polynomial) and len(f.coefficients) <= 2 for f in functions)
        if not (game.has_marginal_tolls or is_affine or np.all(weights.classes.of == 0)):
            return _LEXICOGRAPHIC
        for first, *_ in game.resource_classes:
            most = sum(weights.at(game.users_of(first))) * weights.unit
            if most and functions[first].at(most) == INFINITY:
                return "its costs can be infinite"
        return None
    if (service := game.service) is None:
        return "nothing is assumed of a policy of your own, so its moves may cycle"
    if service.tolled or service.sliced or (service.is_shared and game.has_delays):
        return None
    return (
        "its improving moves can cycle"
        if service.order is Order.LONGEST and not game.has_delays
        else _LEXICOGRAPHIC
    )
