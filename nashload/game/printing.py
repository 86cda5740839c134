"""A game as the call that would make it, cut short where it is long."""

from collections.abc import Iterable

from nashload.game.definition import GameDefinition
from nashload.game.exact.numbers import literal
from nashload.game.exact.vector import ExactVector
from nashload.game.policies import SHARING

_SHOWN = 8  # About as many numbers as fit on a line.


def game_repr(game: GameDefinition) -> str:
    n, m = game.n_tasks, game.n_resources
    tasks = range(min(n, _SHOWN))
    weights = f"weights={_listed(_literals(game.weight_vector, slice(_SHOWN)), n, 'tasks')}"
    policy = [] if game.policy is SHARING else [f"policy={game.policy!r}"]
    if (matrix := game.time_matrix) is not None:
        rows = []
        for task in tasks:
            times = _literals(matrix.entries, slice(task * m, task * m + min(m, _SHOWN)))
            cells = [
                time if usable else "None" for time, usable in zip(times, matrix.usable[task], strict=False)
            ]
            rows.append(_listed(cells, m, "resources"))
        return f"Game.unrelated({', '.join([_listed(rows, n, 'tasks'), weights, *policy])})"
    if game.latency_functions is None:
        delays = [literal(game.time_factors.values[c]) for c in game.time_factors.class_of[:_SHOWN]]
        maker, resources = "Game", f"delays={_listed(delays, m, 'resources')}"
    else:
        functions = map(repr, game.latency_functions[:_SHOWN])
        maker, resources = "Game.congestion", f"functions={_listed(functions, m, 'resources')}"
    arguments = [weights, resources]
    if game.allowed_sets is not None:
        sets = [game.resources_for(task) for task in tasks]
        rows = ["None" if len(s) == m else _listed(map(str, s[:_SHOWN]), len(s), "resources") for s in sets]
        arguments.append(f"allowed={_listed(rows, n, 'tasks')}")
    return f"{maker}({', '.join(arguments + policy)})"


def _listed(first: Iterable[str], count: int, noun: str) -> str:
    return f"[{', '.join(first)}{f', ... {count:,} {noun}' if count > _SHOWN else ''}]"


def _literals(vector: ExactVector, indices: slice) -> list[str]:
    return [literal(vector.unit * number) for number in vector.at(indices)]
