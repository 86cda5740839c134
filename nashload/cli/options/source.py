"""The arguments and options that name a game, which most commands share."""

import functools
import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from nashload.cli.options.groups import Group, option_in, together
from nashload.cli.output import note
from nashload.game import Game, NashloadError
from nashload.game.policies import FIRST_COME, POLICIES, Service

if TYPE_CHECKING:
    from nashload.game.lane_plan import LanePlan
    from nashload.game.online.workload import Workload

LANES_FILE = "lanes.json"
"""The name of the plan in a folder that ``nashload remedies --out`` has written."""

_inline = functools.partial(option_in, Group.OTHER_INPUT)
_reading = functools.partial(option_in, Group.READING)

_NAMING_OPTIONS = together(
    click.argument("paths", nargs=-1, metavar="[TASKS] [RESOURCES]"),
    click.option("--policy", metavar="NAME", help=f"How a resource serves its tasks: {', '.join(POLICIES)}."),
    click.option("--lanes", metavar="FILE", help="Use the size lanes that `nashload remedies --out` saved."),
    _reading(
        "--estimate-column",
        metavar="C",
        help="The column of TASKS with the sizes that a scheduler would know, such as requested times. "
        "'requested' names those of a trace.",
    ),
    _inline("--scenario", metavar="NAME", help="A name from `nashload scenarios`, or a scenario file."),
    _inline("--set", "parameters", multiple=True, metavar="NAME=VALUE", help="A scenario's parameter."),
    _inline("--weights", metavar="W,W,...", help="The size of each task of a small game."),
    _inline("--delays", metavar="D,D,...", help="With --weights: the delay of each resource."),
    _inline("--speeds", metavar="S,S,...", help="With --weights: the speed of each resource."),
)
_READER_OPTIONS = together(  # Each is the keyword of the same name in `read_game`.
    _inline("--times", metavar="FILE", help="A table with each task's time on each resource."),
    _reading("--weight-column", metavar="C", help="The column of TASKS that holds the weights."),
    _reading("--speed-column", metavar="C", help="The column of RESOURCES that holds speeds."),
    _reading("--delay-column", metavar="C", help="The column of RESOURCES that holds delays."),
    _reading("--times-processors", is_flag=True, help="Weigh a job by run time times processors."),
    _reading("--processors-column", metavar="C", help="The column of processors to multiply by."),
    _reading(
        "--reference-speed",
        metavar="S",
        help="The speed at which the run times were measured, in the unit of the resources' speeds.",
    ),
    _reading("--decimal", metavar="MARK", help="The decimal mark, '.' or ',', where both fit."),
    _reading("--encoding", metavar="NAME", help="The code page of text files, such as cp1251."),
    _reading("--sheet", metavar="NAME", help="The sheet of TASKS, if it is a workbook."),
    _reading("--resources-sheet", metavar="NAME", help="The sheet of RESOURCES."),
)


def parameter_value(text: str) -> int | float | str:
    """Read a value on the command line as a number if it is one. Text such as 1/3 stays exact."""
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return text


def settings(pairs: tuple[str, ...]) -> dict[str, str]:
    """Split NAME=VALUE arguments."""
    found: dict[str, str] = {}
    for pair in pairs:
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not equals:
            raise NashloadError(f"expected NAME=VALUE, such as n=100, not {pair!r}")
        if name in found:
            raise NashloadError(f"--set gives {name} twice; in a sweep, list its values as {name}=A,B")
        found[name] = value
    return found


@dataclass(frozen=True)
class GameSource:
    """Where the command line says that the game comes from."""

    tasks: str | tuple[str, ...] | None
    resources: str | None
    scenario: str | None
    parameters: tuple[str, ...]
    weights: str | None
    delays: str | None
    speeds: str | None
    weight_column: str | None
    speed_column: str | None = None
    delay_column: str | None = None
    times_processors: bool = False
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    resources_sheet: str | None = None
    policy: str | None = None
    times: str | None = None
    processors_column: str | None = None
    reference_speed: str | None = None
    lanes: str | None = None
    estimate_column: str | None = None
    arrival_column: str | None = None

    @property
    def given(self) -> bool:
        named = (self.tasks, self.times, self.scenario, self.weights, self.delays, self.speeds)
        return any(value is not None for value in named)

    @property
    def files(self) -> list[Path]:
        """The inputs, which no output may replace."""
        from nashload.files.unpacking import files_named

        others = self.resources, self.times, self.scenario, self._lanes_path
        named = [*files_named(self.tasks or ()), *filter(None, others)]
        paths = [Path("/dev/stdin" if name == "-" else os.path.expanduser(name)) for name in named]
        return [path for path in paths if os.path.isfile(path)]

    def load(self, *, for_remedies: bool = False) -> Game:
        """Make the game, keep its tasks to the lanes if there are any, and print its notes."""
        if (plan := self.lane_plan()) is None and self.estimate_column is not None and not for_remedies:
            raise NashloadError("here --estimate-column only routes the tasks to lanes: give --lanes too")
        game = self._game() if plan is None else plan.apply(self._game(), self.estimate_column)
        _print_notes(game)
        return game

    def load_workload(self, utilization: str | float | None = None, seed: int = 0) -> "Workload":
        """Do as `load`, for tasks that arrive over time. A game that is no file gets Poisson arrivals."""
        from nashload.game.online.workload import Workload

        plan = self.lane_plan()
        if self._is_read:
            from nashload.files import read_workload

            self._check_files()
            options = self._reader_options
            options.update(policy=self.policy, estimate_column=self.estimate_column)
            work = read_workload(self.tasks, self.resources, utilization=utilization, seed=seed, **options)
        elif self.estimate_column is not None:
            raise NashloadError("--estimate-column is for reading files")
        elif utilization is None:
            raise NashloadError("this game has no arrival times: --utilization U gives it Poisson arrivals")
        else:
            game = self._game()
            states_no_policy = self.policy is None and game.service == Service()
            work = Workload.poisson(
                game.with_policy(FIRST_COME) if states_no_policy else game, utilization, seed
            )
        work = work if plan is None else plan.apply(work)
        _print_notes(work.game)
        return work

    def lane_plan(self) -> "LanePlan | None":
        """Return the plan that --lanes names."""
        if (path := self._lanes_path) is None:
            return None
        from nashload.files import load
        from nashload.game.lane_plan import LanePlan

        if not isinstance(plan := load(path), LanePlan):
            raise NashloadError(
                f"{path} holds a {type(plan).__name__}, and --lanes takes the plan that "
                "`nashload remedies --out` saves"
            )
        return plan

    @property
    def _lanes_path(self) -> str | None:
        is_folder = self.lanes is not None and os.path.isdir(self.lanes)
        return os.path.join(self.lanes or "", LANES_FILE) if is_folder else self.lanes

    @property
    def _is_listed(self) -> bool:
        return bool(self.weights or self.delays or self.speeds)

    @property
    def _is_read(self) -> bool:
        return not self._is_listed and self.scenario is None

    @property
    def _reader_options(self) -> dict[str, Any]:
        """The options for the readers that were given."""
        others = "tasks resources scenario parameters weights delays speeds policy lanes estimate_column"
        return {name: value for name, value in vars(self).items() if name not in others.split() and value}

    def _game(self) -> Game:
        if self._is_read:
            from nashload.files import read_game

            self._check_files()
            return read_game(self.tasks, self.resources, policy=self.policy, **self._reader_options)
        game = self._from_lists() if self._is_listed else self._from_scenario(self.scenario or "")
        return game if self.policy is None else game.with_policy(self.policy)

    def _from_lists(self) -> Game:
        if self.tasks or self.scenario or self.parameters or self._reader_options or not self.weights:
            raise NashloadError(
                "--weights with --delays or --speeds is the whole game: give no files or scenario"
            )
        delays, speeds = (text.split(",") if text else None for text in (self.delays, self.speeds))
        return Game(self.weights.split(","), delays, speeds=speeds)

    def _from_scenario(self, name: str) -> Game:
        from nashload.scenarios import scenario

        if self.tasks is not None:
            raise NashloadError("give either TASKS and RESOURCES or --scenario, not both")
        for keyword in self._reader_options:
            raise NashloadError(f"--{keyword.replace('_', '-')} is for reading files, not for --scenario")
        return scenario(name, **{k: parameter_value(v) for k, v in settings(self.parameters).items()})

    def _check_files(self) -> None:
        from nashload.scenarios.named import SCENARIOS

        if self.parameters:
            raise NashloadError("--set gives a parameter to a scenario: name one with --scenario")
        if self.tasks is None and self.times is None:
            raise NashloadError(
                "name a game: TASKS and RESOURCES (a file or a number), --times FILE, or --scenario NAME"
            )
        if isinstance(self.tasks, str) and self.tasks in SCENARIOS and not os.path.exists(self.tasks):
            raise NashloadError(
                f"there is no file {self.tasks}: for the scenario, write --scenario {self.tasks}"
            )


def _print_notes(game: Game) -> None:
    for text in game.notes:
        note(text)


def game_source(command: Callable[..., Any]) -> Callable[..., Any]:
    """Give a command the arguments that name a game; it receives them as ``source``."""

    @_NAMING_OPTIONS
    @_READER_OPTIONS
    @functools.wraps(command)
    def with_source(paths: tuple[str, ...], **options: Any) -> Any:
        # A shell turns reports/*.xml into several arguments, and the resources still come last.
        options["tasks"], options["resources"] = (
            (paths[:-1], paths[-1]) if paths[2:] else (*paths, None, None)[:2]
        )
        source = GameSource(**{name: options.pop(name, None) for name in GameSource.__dataclass_fields__})
        return command(source=source, **options)

    return with_source


workload_source = together(
    game_source, _reading("--arrival-column", metavar="C", help="The column of TASKS with the submit times.")
)
"""As `game_source`, for a command that calls `GameSource.load_workload`."""
