"""`read_game`: the files of tasks and resources, or a table of times, to one game."""

import os
import re
import sys
from collections.abc import Iterable
from dataclasses import replace
from numbers import Real
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from nashload.files.formats.detection import Content, parse
from nashload.files.formats.documents import Document, document_table, side_keys
from nashload.files.formats.junit import NotAReport
from nashload.files.formats.nextflow import nextflow_tasks
from nashload.files.formats.slurm import slurm_jobs
from nashload.files.input_file import ChoiceNeeded, InputFile, option
from nashload.files.limits import within_memory
from nashload.files.tables.entries import with_rows
from nashload.files.tables.input_table import InputTable
from nashload.files.tables.resources import Resources, identical_resources, resources_of
from nashload.files.tables.speeds import latency_unit, relative_to, speed_note
from nashload.files.tables.tasks import Tasks, tasks_of
from nashload.files.tables.tests import tasks_of_tests
from nashload.files.tables.times import has_time_headings, unrelated_game
from nashload.files.unpacking import STANDARD_INPUT, files_named, label_of, read_bytes
from nashload.game import Game, NashloadError, Policy
from nashload.game.errors import one_of, shown
from nashload.game.exact.numbers import Number, counted
from nashload.game.game import with_provenance
from nashload.game.online.workload import Workload
from nashload.game.policies import SHARING, checked_policy
from nashload.game.provenance import ArrivalSpan, OtherColumns, Provenance

_NUMERAL = re.compile(r"\s*[+-]?\d+(?:\.\d*)?(?:[eE]\d+)?\s*", re.ASCII)


class GameInput(NamedTuple):
    """A game as it was read, with what else `read_workload` must know of its input."""

    game: Game
    file: InputFile
    has_policy: bool
    speed_unit: str | None = None
    saved: Workload | None = None


def read_game(
    tasks: Any = None,
    resources: Any = None,
    weight_column: str | int | None = None,
    *,
    times: Any = None,
    policy: str | Policy | None = None,
    speed_column: str | int | None = None,
    delay_column: str | int | None = None,
    times_processors: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    resources_sheet: str | None = None,
    processors_column: str | int | None = None,
    reference_speed: Number | None = None,
) -> Game:
    """Read a game from tables, job traces or test reports, in time linear in their size.

    Parameters
    ----------
    tasks : path, "-" for standard input, or DataFrame
        A column `allowed` names the resources that each task may use. Several test reports are given as a
        folder, a pattern or a list of paths.
    resources : path, "-", DataFrame or int, optional
        A table of delays, speeds or latency functions, or a number of identical resources. A whole game
        needs none.
    weight_column, speed_column, delay_column : str or int, optional
        A column's name, or its number from 1, where the file leaves the choice open.
    times : path, "-" or DataFrame, optional
        In place of `tasks` and `resources`, a table with a row for each task and a column for each resource.
        An empty cell means that the task cannot run there.
    policy : str or Policy, optional
        As for `Game`. It replaces the one that a file states.
    times_processors : bool
        Weigh a job by its run time times its processors.
    decimal : "." or ",", optional
        The decimal mark, for numbers such as 1,234 that fit both.
    encoding : str, optional
        The encoding of text that has no byte-order mark.
    sheet, resources_sheet : str, optional
        The sheets to take from workbooks.
    processors_column : str or int, optional
        The column for `times_processors`, which it implies.
    reference_speed : positive number, optional
        The speed at which the run times were measured, in the unit of the resources' speeds. Each speed is
        divided by it. Without it, a run time is what the job takes at speed 1.

    Returns
    -------
    Game
        Its `notes` say what was chosen and what was left out.

    Raises
    ------
    NashloadError
        If a file is faulty or can be read in two ways. The message names the file, the row and the way out.

    Examples
    --------
    >>> import pandas as pd
    >>> jobs = pd.DataFrame({"job": ["build", "train"], "seconds": [30, 600], "allowed": ["", "gpu"]})
    >>> nodes = pd.DataFrame({"name": ["cpu", "gpu"], "speed": [1, 4], "count": [1, 2]})
    >>> nl.read_game(jobs, nodes).allowed
    (None, (1, 2))
    >>> nl.read_game(times=pd.DataFrame({"cpu": [30, None], "gpu": [20, 150]})).times[1]
    (None, Fraction(150, 1))
    """
    return game_input(SimpleNamespace(**locals())).game


def game_input(given: SimpleNamespace) -> GameInput:
    """Read what the arguments of `read_game`, or of `read_workload`, name."""
    if given.speed_column is not None and given.delay_column is not None:
        raise NashloadError(f"give {option('speed_column')} or {option('delay_column')}, not both")
    if all(isinstance(source, str) and source == STANDARD_INPUT for source in (given.tasks, given.resources)):
        raise NashloadError("only one of the tasks and the resources can come from standard input")
    holds_times, multiplied = (
        given.times is not None,
        given.times_processors or given.processors_column is not None,
    )
    others = (given.tasks, given.resources, given.weight_column, given.speed_column, given.delay_column)
    if holds_times and (multiplied or any(other is not None for other in others)):
        raise NashloadError(
            f"{option('times')} is the whole game: give no tasks, resources or columns with it"
        )
    source = given.times if holds_times else given.tasks
    file = InputFile(
        label=_label(source, "times" if holds_times else "tasks"),
        side="tasks",
        column=_text(given.weight_column),
        arrival_column=_text(vars(given).get("arrival_column")),
        estimate_column=_text(vars(given).get("estimate_column")),
        processors_column=_text(given.processors_column),
        encoding=_text(given.encoding),
        decimal=None if given.decimal is None else one_of("decimal mark", given.decimal, ".,"),
        sheet=_text(given.sheet),
        times_processors=multiplied,
        holds_times=holds_times,
        holds_arrivals="arrival_column" in vars(given),
        policy=None if given.policy is None else checked_policy(given.policy),
        reference_speed=given.reference_speed,
    )
    resources_file = replace(
        file,
        side="resources",
        column=_text(given.delay_column if given.speed_column is None else given.speed_column),
        meaning="delay" if given.speed_column is None else "speed",
        sheet=_text(given.resources_sheet),
    )
    with within_memory(file.label):
        return _game(source, file, given.resources, resources_file)


def _game(source: Any, file: InputFile, resources: Any, resources_file: InputFile) -> GameInput:
    content, *more = _contents(source, file)
    if isinstance(content, Workload):
        read = _saved_game(_with_span(content), file, resources, resources_file)
        return read._replace(has_policy=True, saved=content)
    if isinstance(content, Game):
        return _saved_game(content, file, resources, resources_file)
    table = _table(content, file)
    if file.holds_times or has_time_headings(table):
        if resources is not None or file.reference_speed is not None:
            raise NashloadError(
                f"{file.label} has each task's time on each resource: give no other resources or speeds"
            )
        game, has_policy = unrelated_game(table)
        return GameInput(game, file, has_policy or file.policy is not None)
    if table.lists_tests:
        tasks = tasks_of_tests([table, *more], file)
    else:
        tasks = tasks_of(nextflow_tasks(slurm_jobs(with_rows(table))))
    if resources is None:
        return _joined(tasks, _own_resources(content, resources_file), file)
    if _has_resources(content):
        file.note("has resources of its own, which the given ones replace")
    return _joined(tasks, _given_resources(resources, resources_file), file)


def _saved_game(game: Game, file: InputFile, resources: Any, resources_file: InputFile) -> GameInput:
    if file.column is not None or file.times_processors or (file.holds_times and game.time_matrix is None):
        raise NashloadError(f"{file.label} is a saved game, which has no columns to choose from")
    policy = None if game.policy is SHARING else game.policy  # Every game that states none is saved so.
    if resources is None and file.reference_speed is None:
        return GameInput(game, file, file.policy is not None or policy is not None)
    if game.allowed_sets is not None or game.time_matrix is not None:
        raise NashloadError(f"{file.label} is a game with {game.variant}, so it cannot take other resources")
    tasks = Tasks(game.weight_vector, game.task_names, game.weight_unit, policy, _provenance(game), False)
    if resources is None:
        return _joined(tasks, _resources_of_game(game), file)
    file.note("has resources of its own, which the given ones replace")
    return _joined(tasks, _given_resources(resources, resources_file), file)


def _provenance(game: Game) -> Provenance:
    return game.provenance or Provenance(rows=np.arange(game.n_tasks), latency_unit=game.weight_unit)


def _with_span(workload: Workload) -> Game:
    """Return the game of a workload, which remembers that its tasks did not come all at once."""
    game, provenance = workload.game, _provenance(workload.game)
    span = ArrivalSpan(workload.span, game.latency_unit) if workload.span else None
    if provenance.columns.arrival_span() == span:
        return game
    return with_provenance(
        game, replace(provenance, columns=OtherColumns(span, provenance.columns.parallel_share()))
    )


def _joined(tasks: Tasks, resources: Resources, file: InputFile) -> GameInput:
    if file.reference_speed is not None:
        resources = relative_to(file.reference_speed, resources)
    policy = file.policy or tasks.policy
    parts: dict[str, Any] = {
        "allowed": tasks.allowed(resources) if tasks.allowed else None,
        "policy": policy or SHARING,
        "resource_names": resources.names,
        "weight_unit": tasks.unit,
    }
    if resources.functions is None:
        game, unit = Game(tasks.weights, resources.delays, **parts), latency_unit(tasks.unit)
    else:
        game, unit = Game.congestion(tasks.weights, resources.functions, **parts), None
    vars(game).update(
        task_names=tasks.names and tuple(tasks.names)
    )  # They need no converting, which is slow.
    note = speed_note(tasks, resources, file)
    provenance = replace(tasks.provenance, latency_unit=unit, speed_note=note)
    game = annotated(game, provenance, [*file.notes, *filter(None, [note])])
    return GameInput(game, file, policy is not None, resources.unit)


def annotated(game: Game, provenance: Provenance | None, notes: Iterable[str]) -> Game:
    """Return a game with another provenance and other notes."""
    game = with_provenance(game, provenance)
    vars(game).update(notes=tuple(dict.fromkeys(notes)))
    return game


def _text(value: object) -> str | None:
    return None if value is None else str(value)


def _is_frame(source: Any) -> bool:
    pandas = sys.modules.get("pandas")  # Whoever has a DataFrame has imported it.
    return pandas is not None and isinstance(source, pandas.DataFrame | pandas.Series)


def _label(source: Any, what: str) -> str:
    if _is_frame(source):
        return f"the DataFrame of {what}"
    paths = source if what == "tasks" and isinstance(source, list | tuple) and source else [source]
    if not all(isinstance(path, str | os.PathLike) for path in paths):
        raise NashloadError(
            f"the {what} must be a path, '-' or a DataFrame, not {shown(source)}: for lists of numbers, "
            f"use {'Game.unrelated(times)' if what == 'times' else 'Game(weights, delays)'}"
        )
    return label_of(paths[0]) + (f" and {len(paths) - 1:,} more" if paths[1:] else "")


def _content(source: Any, file: InputFile) -> Content:
    if _is_frame(source):
        from nashload.files.formats.dataframe import read_frame

        return read_frame(source, file)
    return parse(read_bytes(source), file)


def _contents(source: Any, file: InputFile) -> list[Any]:
    """Return the content of one file, or the tables of several test reports."""
    paths = [source] if _is_frame(source) else files_named(source)
    if len(paths) == 1:
        return [_content(paths[0], file)]
    reports = []
    for path in paths:
        each = replace(file, label=f"{Path(path).parent.name}/{label_of(path)}".lstrip("/"))
        try:
            content = _content(path, each)
        except NotAReport:
            each.note("skipped, as it lists no tests")
            continue
        if isinstance(content, Game | Workload) or not (table := _table(content, each)).lists_tests:
            raise NashloadError(
                f"{each.label} is no test report, and only those can be read several at a time"
            )
        reports.append(table)
    if not reports:
        raise NashloadError(f"{file.label}: none of the {counted(len(paths), 'file')} lists a test")
    file.note(f"read {counted(len(reports), 'report')}")
    return reports


def _table(content: InputTable | Document, file: InputFile) -> InputTable:
    if isinstance(content, Document) and file.label.endswith(".toml") and "game" in content.value:
        raise NashloadError(
            f"{file.label} is a scenario file: give it to --scenario, or to nashload.scenario"
        )
    return content if isinstance(content, InputTable) else document_table(content.value, file)


def _has_resources(content: InputTable | Document) -> bool:
    """Whether resources stand in the same file as the tasks."""
    if isinstance(content, InputTable):
        return content.n_resources is not None
    value = content.value
    return bool(side_keys(value, "tasks") and (side_keys(value, "resources") or "resources" in value))


def _own_resources(content: InputTable | Document, file: InputFile) -> Resources:
    if not _has_resources(content):
        twice = ", or this workbook again" if file.label.lower().endswith(".xlsx") else ""
        raise ChoiceNeeded(
            f"{file.label} gives only tasks. Give the resources too: a table of delays or speeds, "
            f"or a number of identical ones{twice}",
            resources=(),
        )
    if isinstance(content, InputTable):
        return identical_resources(content.n_resources, f"the number of resources in {file.label}")
    if side_keys(content.value, "resources"):
        return resources_of(_table(content, file))
    return identical_resources(content.value["resources"], f"'resources' in {file.label}")


def _resources_of_game(game: Game) -> Resources:
    delays = game.delay_classes if game.latency_functions is None else game.time_factors
    return Resources(delays, game.resource_names, functions=game.latency_functions)


def _given_resources(source: Any, file: InputFile) -> Resources:
    if isinstance(source, Real) or (isinstance(source, str) and _NUMERAL.fullmatch(source)):
        return identical_resources(source, "the number of resources")
    file = replace(file, label=_label(source, "resources"))
    with within_memory(file.label):
        content = _content(source, file)
        if isinstance(content, Game | Workload):
            return _resources_of_game(content if isinstance(content, Game) else content.game)
        return resources_of(_table(content, file))
