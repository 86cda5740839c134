"""What a visitor chooses on the page, as it was typed, and the game and the run that come of it."""

import inspect
import re
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from nashload.agents.rules import RULES
from nashload.analysis.advice.remedy import REMEDIES
from nashload.files import read_game
from nashload.files.input_file import ChoiceNeeded
from nashload.game import Game, NashloadError
from nashload.game.errors import shown, whole_number
from nashload.game.exact.numbers import exact
from nashload.game.game import checked_game
from nashload.game.objectives import OBJECTIVES, SUM, Objective, checked_objective
from nashload.game.policies import POLICIES, checked_policy
from nashload.scenarios.named import SCENARIOS, defaults_of, named_game
from nashload.simulation.schedules import SCHEDULES
from nashload.simulation.starts import STARTS

TYPED, UPLOAD, GIVEN = "typed weights and delays", "your own file", "the game you gave"
OWN_POLICY, POWER = "as in the game", "power"

READER_OPTIONS = [
    name
    for name in inspect.signature(read_game).parameters
    if name not in ("tasks", "resources", "times", "policy")
]
SWITCHES = ("times_processors",)
_TYPED_GAME = {"weights": "25, 25, 1, 1, 1", "delays": "1, 1"}
_USUAL_RESOURCES = 4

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
    """A named or `TYPED` scenario with its parameters, an `UPLOAD`, or the game that was `GIVEN`."""

    scenario: str = "random"
    parameters: dict[str, str] = field(default_factory=_SHOWCASE.copy)
    policy: str = OWN_POLICY
    objective: str = SUM.name
    power: str = "2"
    tasks: Upload | None = None
    resources: Upload | None = None
    n_resources: str = ""
    reader_options: dict[str, str] = field(default_factory=dict)
    given: Game | None = None

    @classmethod
    def opening(cls, game: Game | None, policy: str | None = None) -> "GameChoice":
        """Return the choice of a given game, or else of the showcase."""
        policy = OWN_POLICY if policy is None else checked_policy(policy).name
        if game is None:
            return cls(policy=policy)
        _check_size(checked_game(game).n_tasks, game.n_resources)
        return cls(GIVEN, {}, policy, given=game)

    def game(self) -> Game:
        if self.scenario == GIVEN and self.given:
            game = self.given
        else:
            game = {UPLOAD: _uploaded_game, TYPED: _typed_game}.get(self.scenario, _scenario_game)(self)
        _check_size(game.n_tasks, game.n_resources)
        return game if self.policy == OWN_POLICY else game.with_policy(self.policy)

    def checked_objective(self) -> Objective:
        return checked_objective(
            f"{POWER}:{self.power.strip()}" if self.objective == POWER else self.objective
        )


@dataclass(frozen=True)
class RunChoice:
    start: str = "random"
    schedule: str = "round_robin"
    damping: str = ""
    rule: str = "best"
    rule_parameter: str = ""
    seed: str = "0"
    remedy: str = REMEDIES[0]

    def arguments(self) -> dict[str, Any]:
        """Return the arguments of `simulate`."""
        return {
            "start": self.start,
            "schedule": f"{self.schedule}:{self.damping.strip()}".removesuffix(":"),
            "rule": f"{self.rule}:{self.rule_parameter.strip()}".removesuffix(":"),
            "seed": _typed_integer("the seed", self.seed),
        }


def menus(game: GameChoice) -> dict[str, list[str]]:
    """Return what may be chosen for each setting that is not typed."""
    return {
        "scenario": [*([GIVEN] if game.given else []), TYPED, UPLOAD, *SCENARIOS],
        "policy": [OWN_POLICY, *POLICIES],
        "objective": [*OBJECTIVES, POWER],
        "rule": [*RULES],
        "schedule": [*SCHEDULES],
        "start": [*STARTS],
        "remedy": [*REMEDIES],
    }


def default_parameters(scenario: str) -> dict[str, str]:
    defaults = defaults_of(scenario) if scenario in SCENARIOS else _TYPED_GAME if scenario == TYPED else {}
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


def _typed_game(choice: GameChoice) -> Game:
    return Game(*(re.findall(r"[^\s,;]+", choice.parameters[name]) for name in _TYPED_GAME))


def _uploaded_game(choice: GameChoice) -> Game:
    """What was typed is never taken for a path: a visitor reads no file of the server's."""
    if choice.tasks is None:
        raise NashloadError("choose a file of tasks")
    options: dict[str, Any] = {
        name: text.strip() for name, text in choice.reader_options.items() if text.strip()
    }
    options |= {name: True for name in SWITCHES if name in options}
    with tempfile.TemporaryDirectory() as folder:
        resources: Path | int | None = None
        if choice.resources is not None:
            resources = _stored(choice.resources, Path(folder, "resources"))
        elif choice.n_resources.strip():
            resources = _typed_integer("the number of resources", choice.n_resources)
            _check_size(0, resources)
        tasks = _stored(choice.tasks, Path(folder, "tasks"))
        try:
            return read_game(tasks, resources, **options)
        except ChoiceNeeded as question:
            if "resources" not in question.choices:
                raise
        game = read_game(tasks, _USUAL_RESOURCES, **options)
    note = f"{choice.tasks.name} gives only tasks, so they run on {_USUAL_RESOURCES} identical resources"
    vars(game).update(notes=(f"{note}. Give a resources file or another number to change that.", *game.notes))
    return game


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
