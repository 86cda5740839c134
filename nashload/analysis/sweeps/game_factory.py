"""Where a sweep's games come from: a name, a scenario file, a function, or one game or workload."""

import inspect
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeAlias

from nashload.analysis.sweeps.grid import label
from nashload.game import Game, NashloadError
from nashload.game.errors import one_of, shown
from nashload.game.online.workload import Workload
from nashload.scenarios import read_experiment, scenario
from nashload.scenarios.experiments import is_file_name
from nashload.scenarios.named import SCENARIOS, defaults_of

Scenario: TypeAlias = str | os.PathLike[str] | Callable[..., Game | Workload] | Game | Workload


@dataclass(frozen=True)
class GameFactory:
    """`make` takes a point of the grid, and a `seed` if the factory is `random`.

    `identity` tells it from other factories in a manifest. `own_code` is what it holds of the user's code. A
    scenario file adds `settings`, and may name the `first_seed` of its games.
    """

    make: Callable[..., Game | Workload]
    random: bool
    identity: str
    own_code: tuple[Any, ...] = ()
    settings: dict[str, Any] = field(default_factory=dict)
    first_seed: int | None = None


def takes(given: Scenario, name: str) -> bool:
    """Whether the scenario is a function of the user's with such a parameter."""
    parameters = inspect.signature(given).parameters if callable(given) else {}
    return name in parameters or any(each.kind is each.VAR_KEYWORD for each in parameters.values())


def game_factory(given: Scenario, names: list[str], other_axes: list[str]) -> GameFactory:
    """Return the factory, having checked that it takes parameters with these names."""
    if isinstance(given, Game | Workload):
        for name in names:
            raise NashloadError(
                f"a given {'game' if isinstance(given, Game) else 'workload'} has no parameter {name!r}: "
                f"sweep {', '.join(other_axes)}"
            )
        return GameFactory(lambda: given, False, label(given), () if given.service else (given,))
    if callable(given):
        return _of_function(given, names, other_axes)
    if is_file_name(given):
        return _of_file(given, names)
    spelled = one_of("scenario", given, SCENARIOS)
    known = defaults_of(spelled)
    for name in names:
        one_of(f"parameter of {spelled}", name, known)
    return GameFactory(partial(scenario, spelled), "seed" in known, spelled)


def _of_file(path: str | os.PathLike[str], names: list[str]) -> GameFactory:
    experiment = read_experiment(path)
    known, table = experiment.parameters, experiment.game_table
    for name in names:
        one_of(f"parameter of {path}", name, known)
    if "scenario" in table:
        identity = f"{table['scenario']} {label(sorted(known.items()))}"
        return GameFactory(
            experiment.game, "seed" in known, identity, (), experiment.settings, table.get("seed")
        )
    if names:
        raise NashloadError(f"{path} holds one game, not a generator: sweep policy, start, schedule or rule")
    game = experiment.game()  # It is read here, since workers may not see the files.
    return GameFactory(lambda: game, False, label(game), (), experiment.settings)


def _of_function(
    function: Callable[..., Game | Workload], names: list[str], other_axes: list[str]
) -> GameFactory:
    signature = inspect.signature(function)
    random = "seed" in (*signature.parameters, *names)
    for name in names:
        if not takes(function, name):
            one_of(f"parameter of {label(function)}", name, [*signature.parameters, *other_axes])
    try:
        signature.bind(**dict.fromkeys([*names, *["seed"] * random]))
    except TypeError as error:
        raise NashloadError(f"the grid does not fit the function {shown(label(function))}: {error}") from None
    return GameFactory(function, random, f"function {label(function)}", (function,))
