"""What a visitor chooses on the page, as it was typed, and the game and the run that come of it."""

import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from nashload.files import read_game
from nashload.game import Game, NashloadError
from nashload.game.errors import one_of, shown, whole_number
from nashload.game.exact.numbers import exact
from nashload.game.game import checked_game
from nashload.game.policies import POLICIES
from nashload.scenarios.named import defaults_of, named_game

UPLOAD, GIVEN, OWN_POLICY = "your own file", "the game you gave", "as in the game"

# Within these limits a change of the form is answered in seconds, and every resource has a bar.
MAX_UPLOAD_BYTES, _MAX_TASKS, _MAX_RESOURCES = 20_000_000, 200_000, 1000

# A few heavy tasks among many light ones: selfishness costs much here, and each remedy helps.
_SHOWCASE = {"n": "80", "m": "8", "seed": "0", "weights": "lognormal:2", "delays": "identical"}


class Upload(NamedTuple):
    """A visitor's file. `data` is None if the browser held it back for its size."""

    name: str
    data: bytes | None


@dataclass(frozen=True)
class GameChoice:
    """A named scenario with its parameters, `UPLOAD` with the files, or the game that was `GIVEN`."""

    scenario: str = "random"
    parameters: dict[str, str] = field(default_factory=_SHOWCASE.copy)
    policy: str = OWN_POLICY
    objective: str = "sum"
    tasks: Upload | None = None
    resources: Upload | None = None
    n_resources: str = "4"
    weight_column: str = ""
    given: Game | None = None

    @classmethod
    def opening(cls, game: Game | None, policy: str | None = None) -> "GameChoice":
        """Return the choice of a given game, or else of the showcase."""
        policy = OWN_POLICY if policy is None else one_of("policy", policy, POLICIES)
        if game is None:
            return cls(policy=policy)
        _check_size(checked_game(game).n_tasks, game.n_resources)
        return cls(GIVEN, {}, policy, given=game)

    def game(self) -> Game:
        if self.scenario == GIVEN and self.given:
            game = self.given
        else:
            game = _uploaded_game(self) if self.scenario == UPLOAD else _scenario_game(self)
        _check_size(game.n_tasks, game.n_resources)
        return game if self.policy == OWN_POLICY else game.with_policy(self.policy)


@dataclass(frozen=True)
class RunChoice:
    start: str = "random"
    schedule: str = "round_robin"
    damping: str = ""
    rule: str = "best"
    rule_parameter: str = ""
    seed: str = "0"

    def arguments(self) -> dict[str, Any]:
        """Return the arguments of `simulate`."""
        return {
            "start": self.start,
            "schedule": f"{self.schedule}:{self.damping.strip()}".removesuffix(":"),
            "rule": f"{self.rule}:{self.rule_parameter.strip()}".removesuffix(":"),
            "seed": _typed_integer("the seed", self.seed),
        }


def default_parameters(scenario: str) -> dict[str, str]:
    defaults = {} if scenario in (UPLOAD, GIVEN) else defaults_of(scenario)
    return {name: str(value) for name, value in defaults.items()}


def _typed_integer(what: str, text: str) -> int:
    number = exact(text.strip(), what)
    return whole_number(what, int(number) if number.denominator == 1 else text)


def _scenario_game(choice: GameChoice) -> Game:
    defaults = defaults_of(choice.scenario)
    sizes = {
        name: _typed_integer(name, text)
        for name, text in choice.parameters.items()
        if isinstance(defaults.get(name), int)
    }
    _check_size(sizes.get("n", 0), sizes.get("m", 0))
    return named_game(
        choice.scenario, {name: text.strip() for name, text in choice.parameters.items()} | sizes
    )


def _uploaded_game(choice: GameChoice) -> Game:
    """What was typed is never taken for a path: a visitor reads no file of the server's."""
    if choice.tasks is None:
        raise NashloadError("choose a file of tasks")
    with tempfile.TemporaryDirectory() as folder:
        resources: Path | int | None = None
        if choice.resources is not None:
            resources = _stored(choice.resources, Path(folder, "resources"))
        elif choice.n_resources.strip():
            resources = _typed_integer("the number of resources", choice.n_resources)
            _check_size(0, resources)
        tasks = _stored(choice.tasks, Path(folder, "tasks"))
        return read_game(tasks, resources, weight_column=choice.weight_column.strip() or None)


def _stored(upload: Upload, folder: Path) -> Path:
    """Keep the base name, which tells the format and stands in the reader's messages."""
    if upload.data is None:
        limit = f"{MAX_UPLOAD_BYTES // 10**6} MB"
        raise NashloadError(f"{upload.name} is over the dashboard's limit of {limit}: use `nashload run`")
    path = folder / Path(upload.name.replace("\\", "/")).name
    folder.mkdir()
    try:
        path.write_bytes(upload.data)
    except (OSError, ValueError) as error:
        raise NashloadError(f"cannot store a file named {shown(upload.name)}: rename it") from error
    return path


def _check_size(n_tasks: int, n_resources: int) -> None:
    if n_tasks > _MAX_TASKS or n_resources > _MAX_RESOURCES:
        raise NashloadError(
            f"the dashboard shows up to {_MAX_TASKS:,} tasks on {_MAX_RESOURCES:,} resources: "
            "for a larger game, use `nashload run`"
        )
