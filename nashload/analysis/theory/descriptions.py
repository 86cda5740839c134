"""Games and assignments as plain data, for printing and for JSON."""

from typing import Any

import numpy as np

from nashload.game import Game
from nashload.game.arrays import Ints
from nashload.game.exact.numbers import exact_text


def multiplicities(game: Game) -> dict[str, dict[str, int]]:
    """Return how many tasks have each weight, and how many resources each delay, the smallest first."""
    delays = game.delay_classes
    return {
        "weights": dict(zip(_weight_texts(game), game.weight_vector.classes.sizes.tolist(), strict=True)),
        "delays": dict(zip(map(exact_text, delays.values), delays.sizes.tolist(), strict=True)),
    }


def multiplicities_by_resource(game: Game, assignment: Ints) -> list[dict[str, int]]:
    """Return, for each resource, how many of its tasks have each weight."""
    texts = _weight_texts(game)
    table = np.zeros((game.n_resources, len(texts)), dtype=np.int64)
    np.add.at(table, (assignment, game.weight_vector.classes.of), 1)
    return [{text: count for text, count in zip(texts, row, strict=True) if count} for row in table.tolist()]


def in_full(game: Game) -> dict[str, Any]:
    """Return the arguments that make a hunted variant again. Its numbers are all whole."""
    arguments: dict[str, Any] = {"weights": list(map(int, game.weights))}
    if game.time_matrix is not None:
        arguments["times"] = [[time and int(time) for time in row] for row in game.times]
    else:
        if game.functions is None:
            arguments["delays"] = list(map(int, game.delays))
        else:
            arguments["functions"] = list(map(repr, game.functions))
        if game.allowed is not None:
            arguments["allowed"] = [list(game.resources_for(task)) for task in range(game.n_tasks)]
    return arguments | {"policy": game.policy.name}


def _weight_texts(game: Game) -> list[str]:
    weights = game.weight_vector
    return [exact_text(weights.unit * number) for number in weights.at(weights.classes.first)]
