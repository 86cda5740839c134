"""Scenario files: a game or its generator, dynamics, shocks and seeds, in TOML."""

import inspect
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from nashload.game import Game, NashloadError
from nashload.game.arrays import listed
from nashload.game.errors import one_of, shown
from nashload.scenarios.named import defaults_of, named_game

VERSIONS = ("1", "2", "3")
"""A version lets an earlier nashload refuse a file: 2 marks a variant, and 3 latency functions."""

_SETTINGS = ("start", "schedule", "rule", "max_rounds", "runs", "seed")
_NAMES = ("task_names", "resource_names")
_PATHS = ("tasks", "resources", "times")


@dataclass(frozen=True)
class Experiment:
    """A scenario file. Rerun it with ``compare(experiment.game(), **experiment.settings)``."""

    path: Path
    settings: dict[str, Any]
    game_table: dict[str, Any]

    def game(self, **parameters: Any) -> Game:
        """Make the game. `parameters` replace entries of the file's [game] table."""
        table = self.game_table | parameters
        with _blaming(self.path):
            policy = table.pop("policy", None)
            if "scenario" not in table and ("tasks" in table or isinstance(table.get("times"), str)):
                from nashload.files import read_game

                table = _entries(table, (*_PATHS, *inspect.signature(read_game).parameters))
                table.update(self._beside(table))
                return read_game(policy=policy, **table)
            game = named_game(table.pop("scenario"), table) if "scenario" in table else _written_out(table)
            return game if policy is None else game.with_policy(policy)

    @property
    def parameters(self) -> dict[str, Any]:
        """What `game` takes, with the values that it otherwise uses."""
        table = dict(self.game_table)
        with _blaming(self.path):
            return defaults_of(table.pop("scenario")) | table if "scenario" in table else table

    @property
    def inputs(self) -> list[Path]:
        """The files that the experiment reads, which no output may replace."""
        from nashload.files.unpacking import files_named

        return [self.path, *map(Path, files_named(list(self._beside(self.game_table).values())))]

    def _beside(self, table: dict[str, Any]) -> dict[str, Path]:
        """Return the files that the table names, which lie relative to the scenario file."""
        paths = () if "scenario" in table else _PATHS
        return {key: self.path.parent / table[key] for key in paths if isinstance(table.get(key), str)}


def _entries(table: dict[str, Any], known: tuple[str, ...]) -> dict[str, Any]:
    return {
        one_of("entry of [game]", key, dict.fromkeys(("scenario", "policy", *known))): value
        for key, value in table.items()
    }


def _written_out(table: dict[str, Any]) -> Game:
    """TOML has no null, so "any" stands for no restriction, and inf or "-" for a time that there is not."""
    if "times" in table:
        table = _entries(table, ("times", "weights", *_NAMES))
        rows = (listed(row, "a row of times") for row in listed(table.pop("times"), "times"))
        return Game.unrelated([[None if time == "-" else time for time in row] for row in rows], **table)
    table = _entries(table, ("weights", "delays", "speeds", "functions", "allowed", "times", *_NAMES))
    if table.get("allowed") is not None:
        entries = listed(table["allowed"], "allowed")
        table["allowed"] = [
            None if each in ("any", "*") else [each] if isinstance(each, str) else each for each in entries
        ]
    if "functions" not in table:
        return Game(table.pop("weights", None), **table)
    from nashload.files.tables.latency_text import latency_function

    if {"delays", "speeds"} & table.keys():
        raise NashloadError("give the resources either functions, or delays or speeds")
    functions = [latency_function(str(text)) for text in listed(table.pop("functions"), "functions")]
    return Game.congestion(table.pop("weights", None), functions, **table)


def read_experiment(path: str | os.PathLike[str]) -> Experiment:
    """Read a scenario file: a game or its generator, with dynamics, shocks and seeds, in TOML.

    Parameters
    ----------
    path : path

    Returns
    -------
    Experiment
        It has `game(**parameters)`, which makes the game, `settings` for `compare`, and its `path`.

    Raises
    ------
    NashloadError
        If the file is not TOML, is of a newer version, or has an unknown entry.

    Examples
    --------
    >>> from pathlib import Path
    >>> from nashload.scenarios import read_experiment
    >>> _ = Path("two.toml").write_text("[game]\\nweights = [3, 1]\\ndelays = [1, 2]\\n[dynamics]\\nruns = 5")
    >>> experiment = read_experiment("two.toml")
    >>> experiment.game(), experiment.settings
    (Game(weights=[3, 1], delays=[1, 2]), {'runs': 5})
    """
    from nashload.files.formats.toml_text import read_toml

    document = read_toml(path)
    with _blaming(path):
        if str(document.get("version", 1)) not in VERSIONS:
            raise NashloadError(
                f"its version is {shown(document['version'])}, and this nashload reads up to {VERSIONS[-1]}"
            )
        for key in document:
            one_of("entry", key, ("version", "game", "dynamics", "shocks"))
        game, dynamics, shocks = (
            document.get("game"),
            document.get("dynamics", {}),
            document.get("shocks", []),
        )
        if not (game and isinstance(game, dict)):
            raise NashloadError("it needs a [game] table with a scenario, weights, times, or a tasks file")
        if not (isinstance(dynamics, dict) and isinstance(shocks, list)):
            raise NashloadError("write the dynamics under [dynamics], and each shock under [[shocks]]")
        settings = {one_of("entry of [dynamics]", key, _SETTINGS): value for key, value in dynamics.items()}
    return Experiment(Path(path), settings | ({"shocks": shocks} if shocks else {}), game)


def is_file_name(scenario: object) -> bool:
    return isinstance(scenario, os.PathLike) or (
        isinstance(scenario, str) and scenario.lower().endswith(".toml")
    )


@contextmanager
def _blaming(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except NashloadError as error:
        raise NashloadError(f"{path}: {error}") from None
