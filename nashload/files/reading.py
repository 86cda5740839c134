"""`read_game`: the files of tasks and resources, or a table of times, to one game."""

import os
import re
import sys
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import Any

from nashload.files.formats.detection import Content, parse
from nashload.files.formats.documents import Document, document_table, side_keys
from nashload.files.formats.junit import NotAReport
from nashload.files.formats.sacct import slurm_jobs
from nashload.files.input_file import InputFile, option
from nashload.files.limits import within_memory
from nashload.files.shards import GameOfTests, Tests, distinct_tests, with_tests
from nashload.files.tables.entries import with_rows
from nashload.files.tables.input_table import InputTable
from nashload.files.tables.resources import Resources, identical_resources, resources_of
from nashload.files.tables.tasks import Tasks, tasks_of
from nashload.files.tables.times import has_time_headings, unrelated_game
from nashload.files.unpacking import STANDARD_INPUT, files_named, label_of, read_bytes
from nashload.game import Game, NashloadError, Policy
from nashload.game.errors import one_of, shown
from nashload.game.exact.numbers import counted
from nashload.game.policies import checked_policy

_NUMERAL = re.compile(r"\s*[+-]?\d+(?:\.\d*)?(?:[eE]\d+)?\s*", re.ASCII)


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
) -> Game:
    """Read a game from tables, job traces or test reports, in time linear in their size.

    Parameters
    ----------
    tasks : path, "-" for standard input, or DataFrame
        A column `allowed` names the resources that each task may use. Several test reports are given as a
        folder, a pattern or a list of paths.
    resources : path, "-", DataFrame or int, optional
        A table of delays or speeds, or a number of identical resources. A whole game needs none.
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
    if speed_column is not None and delay_column is not None:
        raise NashloadError(f"give {option('speed_column')} or {option('delay_column')}, not both")
    if all(isinstance(source, str) and source == STANDARD_INPUT for source in (tasks, resources)):
        raise NashloadError("only one of the tasks and the resources can come from standard input")
    others = (tasks, resources, weight_column, speed_column, delay_column, times_processors or None)
    if times is not None and any(other is not None for other in others):
        raise NashloadError(
            f"{option('times')} is the whole game: give no tasks, resources or columns with it"
        )
    source = tasks if times is None else times
    file = InputFile(
        label=_label(source, "tasks" if times is None else "times"),
        side="tasks",
        column=_text(weight_column),
        encoding=_text(encoding),
        decimal=None if decimal is None else one_of("decimal mark", decimal, ".,"),
        sheet=_text(sheet),
        times_processors=times_processors,
        holds_times=times is not None,
        policy=None if policy is None else checked_policy(policy),
    )
    resources_file = replace(
        file,
        side="resources",
        column=_text(delay_column if speed_column is None else speed_column),
        meaning="delay" if speed_column is None else "speed",
        sheet=_text(resources_sheet),
    )
    with within_memory(file.label):
        return _game(source, file, resources, resources_file)


def _game(source: Any, file: InputFile, resources: Any, resources_file: InputFile) -> Game:
    content, *more = _contents(source, file)
    if isinstance(content, Game):
        return _saved_game(content, file, resources, resources_file)
    table, tests = _table(content, file), None
    if file.holds_times or has_time_headings(table):
        if resources is not None:
            raise NashloadError(
                f"{file.label} has each task's time on each resource: give no other resources"
            )
        return unrelated_game(table)
    if table.lists_tests:
        table, tests = distinct_tests([table, *more], file)
    tasks = tasks_of(slurm_jobs(with_rows(table)))
    if resources is None:
        return _joined(tasks, _own_resources(content, resources_file), tests, file)
    return _joined(tasks, _given_resources(resources, resources_file), tests, file)


def _saved_game(game: Game, file: InputFile, resources: Any, resources_file: InputFile) -> Game:
    if file.column is not None or file.times_processors or (file.holds_times and game.time_matrix is None):
        raise NashloadError(f"{file.label} is a saved game, which has no columns to choose from")
    if resources is None:
        return game
    if game.allowed_sets is not None or game.time_matrix is not None:
        raise NashloadError(f"{file.label} is a game with {game.variant}, so it cannot take other resources")
    tasks = Tasks(game.weight_vector, game.task_names, game.weight_unit, game.policy)
    tests = game.tests if isinstance(game, GameOfTests) else None
    return _joined(tasks, _given_resources(resources, resources_file), tests, file)


def _joined(tasks: Tasks, resources: Resources, tests: Tests | None, file: InputFile) -> Game:
    game = Game(
        tasks.weights,
        resources.delays,
        allowed=tasks.allowed(resources) if tasks.allowed else None,
        policy=file.policy or tasks.policy or "sharing",
        task_names=tasks.names,
        resource_names=resources.names,
        notes=dict.fromkeys(file.notes),
        weight_unit=tasks.unit,
    )
    return game if tests is None else with_tests(game, tests)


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
        if isinstance(content, Game) or not (table := _table(content, each)).lists_tests:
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


def _own_resources(content: InputTable | Document, file: InputFile) -> Resources:
    """Return the resources that stand in the same file as the tasks."""
    if isinstance(content, InputTable) and content.n_resources is not None:
        return identical_resources(content.n_resources, f"the number of resources in {file.label}")
    if isinstance(content, Document) and side_keys(content.value, "tasks"):
        if side_keys(content.value, "resources"):
            return resources_of(_table(content, file))
        if "resources" in content.value:
            return identical_resources(content.value["resources"], f"'resources' in {file.label}")
    twice = ", or this workbook again" if file.label.lower().endswith(".xlsx") else ""
    raise NashloadError(
        f"{file.label} gives only tasks. Give the resources too: a table of delays or speeds, "
        f"or a number of identical ones{twice}"
    )


def _given_resources(source: Any, file: InputFile) -> Resources:
    if isinstance(source, Real) or (isinstance(source, str) and _NUMERAL.fullmatch(source)):
        return identical_resources(source, "the number of resources")
    file = replace(file, label=_label(source, "resources"))
    with within_memory(file.label):
        content = _content(source, file)
        if isinstance(content, Game):
            return Resources(content.delay_classes, content.resource_names)
        return resources_of(_table(content, file))
