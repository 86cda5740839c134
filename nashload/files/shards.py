"""Shards: a table that gives every test of a report a resource."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from nashload.files.frames import assignment_table
from nashload.files.node_ids import is_from_pytest, node_id_maker, without_xdist_group
from nashload.files.tables.tests import Tests, tests_of
from nashload.game import Game, NashloadError
from nashload.game.arrays import Assignment, Ints
from nashload.game.exact.limbs import to_limbs
from nashload.game.exact.vector import ExactVector
from nashload.game.task_table import labels

if TYPE_CHECKING:
    import pandas as pd

_SOURCE_FILE = re.compile(r"\.(?:[cm]?[jt]sx?|py|rb|php|exs|feature)$")


def shard_table(game: Game, assignment: Assignment) -> "pd.DataFrame":
    """Return a table that gives every test of a report a resource, in the order of the report.

    A test whose time is zero or missing is no task of the game, but still has to run. Such tests are
    dealt out in turn, starting with the resource that has the fewest tasks.

    Parameters
    ----------
    game : Game
        One that `read_game` made from JUnit reports or from pytest-split's durations.
    assignment : list or array of int

    Returns
    -------
    pandas.DataFrame
        The columns of `assignment_table`, then `suite`, `file`, `class` and `name`; for pytest's tests a
        `node_id` that pytest accepts; then `shard`, the resource's number from 0, and `shards`, how many
        there are. A test with no time has the weight 0 and no latency.

    Raises
    ------
    NashloadError
        If the game was not read from test reports.

    Examples
    --------
    >>> from pathlib import Path
    >>> from nashload.files import shard_table
    >>> _ = Path(".test_durations").write_text('{"test_a.py::test_slow": 3, "test_a.py::test_quick": 0}')
    >>> shard_table(nl.read_game(".test_durations", 2), [0])[["resource", "node_id"]]
       resource                node_id
    0         0   test_a.py::test_slow
    1         1  test_a.py::test_quick
    """
    tests, where = _tests(game, "shard_table"), game.checked_assignment(assignment)
    return _table(game, _columns(tests), _with_the_rest(where, tests.timed, len(tests.columns["task"]), game))


class FileShards:
    """Tests that stay together by file, to share their fixtures. `game` has a task for each file."""

    def __init__(self, game: Game) -> None:
        self._tests_game, tests = game, _tests(game, "grouping by file")
        if not game.has_delays or game.allowed_sets is not None:
            raise NashloadError(f"tests cannot be grouped by file in a game with {game.variant}")
        self._columns = _columns(tests)
        self._groups = list(
            map(_file_of, *(self._columns[name] for name in ("file", "suite", "class", "name")))
        )
        numbers = {file: number for number, file in enumerate(dict.fromkeys(self._groups))}
        self._file_of_test = np.array([numbers[file] for file in self._groups], dtype=np.int64)
        totals = game.weight_vector.sum_by(self._file_of_test[tests.timed], len(numbers))
        self._n_files, self._timed = len(numbers), np.flatnonzero(list(map(bool, totals)))
        self.game = Game(
            ExactVector(to_limbs(list(filter(None, totals))), game.weight_vector.unit),
            game.delay_classes,
            policy=game.policy,
            task_names=[file for file, total in zip(numbers, totals, strict=True) if total],
            resource_names=game.resource_names,
            notes=game.notes,
            weight_unit=game.weight_unit,
        )

    def table(self, assignment: Ints) -> "pd.DataFrame":
        """Return the `shard_table` for an assignment of the files, with each test's file as its `group`."""
        shards = _with_the_rest(assignment, self._timed, self._n_files, self.game)
        return _table(self._tests_game, self._columns, shards[self._file_of_test]).assign(group=self._groups)


def _file_of(file: str, suite: str, group: str, name: str) -> str:
    """Where a report gives no file, take what comes nearest: Java's class, or Jest's suite."""
    named = next(filter(_SOURCE_FILE.search, (suite, group)), "")
    return file or named or (group if " " not in group and group != name else "") or suite or name


def _tests(game: Game, feature: str) -> Tests:
    if (tests := tests_of(game)) is None:
        raise NashloadError(f"{feature} takes a game that was read from test reports, and this one was not")
    return tests


def _with_the_rest(where: Ints, timed: Ints, count: int, game: Game) -> Ints:
    """Put the timed entries where they are assigned, and deal out the others."""
    shards = np.full(count, -1, dtype=np.int64)
    shards[timed] = where
    emptiest_first = np.argsort(np.bincount(where, minlength=game.n_resources), kind="stable")
    shards[shards < 0] = np.resize(emptiest_first, count - len(timed))
    return shards


def _table(game: Game, columns: dict[str, Sequence[str]], shards: Ints) -> "pd.DataFrame":
    timed = _tests(game, "shard_table").timed
    table = assignment_table(game, shards[timed]).set_axis(timed).reindex(range(len(shards)))
    return table.assign(
        weight=table["weight"].fillna(0),
        resource=labels(game.resource_names, game.n_resources)[shards],
        **columns,
        shard=shards,
        shards=game.n_resources,
    )


def _columns(tests: Tests) -> dict[str, Sequence[str]]:
    return dict(
        _from_junit(tests.columns) if "name" in tests.columns else _from_node_ids(tests.columns["task"])
    )


def _from_junit(columns: dict[str, list[str]]) -> dict[str, list[str]]:
    node_id = node_id_maker()
    tests = zip(*(columns[name] for name in ("suite", "file", "class", "name")), strict=True)
    ids = [node_id(*test[1:]) if is_from_pytest(*test) else "" for test in tests]
    files = [each.partition("::")[0] or file for each, file in zip(ids, columns["file"], strict=True)]
    return columns | {"file": files} | ({"node_id": ids} if any(ids) else {})


def _from_node_ids(tasks: list[str]) -> dict[str, list[str]]:
    ids, files, classes, names = list(map(without_xdist_group, tasks)), [], [], []
    for node_id in ids:
        path, bracket, parameters = node_id.partition("[")
        *above, name = path.split("::")
        files.append(above[0] if above else "")
        classes.append("::".join(above[1:]))
        names.append(name + bracket + parameters)
    return {
        "task": tasks,
        "suite": [""] * len(ids),
        "file": files,
        "class": classes,
        "name": names,
        "node_id": ids,
    }
