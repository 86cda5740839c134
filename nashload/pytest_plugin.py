"""A pytest plugin that runs one shard of a table from ``nashload solve``.

It selects among the tests that pytest has collected, so a stale table never loses a test or runs one twice.
pytest loads this module in every project of an environment, so it imports nothing heavy.
"""

import csv
import re
import zlib
from collections import Counter
from collections.abc import Generator
from pathlib import Path
from typing import Any, NamedTuple

import pytest


class ShardTable(NamedTuple):
    """The shard of each known test and of each file whose tests stay together, and the number of shards."""

    tests: dict[str, int]
    files: dict[str, int] | None
    n_shards: int

    def shard_of(self, node_id: str) -> int:
        """Return a test's shard. It depends on the table and the id alone, so every machine agrees."""
        file = node_id.partition("::")[0]
        key, known = (node_id, self.tests) if self.files is None else (file, self.files)
        return known.get(key, zlib.crc32(key.encode(errors="replace")) % self.n_shards)


_SELECTION = pytest.StashKey[tuple[ShardTable, int]]()
_COLLECTED = pytest.StashKey[Counter[str]]()
_SETTINGS = ("pytest.ini", "pytest.toml", "pyproject.toml", "tox.ini", "setup.cfg")
_GUARD = re.compile(r"^'(?='*[=+\-@\t\r])")  # The apostrophe that keeps a spreadsheet from seeing a formula.


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("nashload", "running one shard of the tests")
    group.addoption("--nashload-shards", metavar="FILE", help="the shards.csv of `nashload solve --out`")
    group.addoption("--nashload-shard", metavar="K", type=int, help="the shard to run, counted from 0")


def pytest_configure(config: pytest.Config) -> None:
    name, shard = config.getoption("nashload_shards"), config.getoption("nashload_shard")
    if name is None and shard is None:
        return
    if name is None or shard is None:
        raise pytest.UsageError("give --nashload-shards FILE and --nashload-shard K together")
    try:
        table = _read_table(config.invocation_params.dir / name)
    except (OSError, ValueError, csv.Error) as error:
        raise pytest.UsageError(f"--nashload-shards {name}: {error}") from None
    if not 0 <= shard < table.n_shards:
        raise pytest.UsageError(
            f"--nashload-shard is {shard}, but {name} has the shards 0 to {table.n_shards - 1}"
        )
    if _is_misled(config) and any(_has_settings(config.invocation_params.dir / file) for file in _SETTINGS):
        raise pytest.UsageError(
            f"pytest took {name} for a test path, and so left out the settings in this folder: "
            f"write --nashload-shards={name}, with an equals sign"
        )
    config.stash[_SELECTION], config.stash[_COLLECTED] = (table, shard), Counter()


def _is_misled(config: pytest.Config) -> bool:
    """Whether the table has moved pytest's root, which is chosen before any plugin's options are known."""
    name, call = config.getoption("nashload_shards"), config.invocation_params
    is_outside = not (call.dir / name).resolve().is_relative_to(call.dir.resolve())
    is_chosen = config.getoption("rootdir") or config.inipath
    return name in call.args and is_outside and not is_chosen and config.rootpath != call.dir


def _has_settings(path: Path) -> bool:
    return path.is_file() and bool(re.search(rb"^\[(tool[.:])?pytest", path.read_bytes(), re.MULTILINE))


def _node_id(item: pytest.Item, root: Path | None) -> str:
    """Return a test's id as it would be under the right root, so that it is the same in every checkout."""
    if root is None or not item.path.is_relative_to(root):
        return item.nodeid
    return f"{item.path.relative_to(root).as_posix()}::{item.nodeid.partition('::')[2]}"


def _read_table(path: Path) -> ShardTable:
    data = path.read_bytes()
    if data.startswith((b"PK", b"PAR1")):
        raise ValueError(
            "the plugin reads only CSV files: give `nashload solve --out` a name that ends in .csv"
        )
    text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    reader = csv.DictReader(re.findall(r"[^\r\n]*(?:\r\n?|\n|$)", text), delimiter=delimiter, restval="")
    columns = reader.fieldnames or []
    if "node_id" not in columns or not {"shard", "resource"} & {*columns}:
        raise ValueError(
            "it needs the columns node_id and shard, as `nashload solve` writes for pytest's tests"
        )
    tests, n_shards = {}, 0
    for row in reader:
        if not any(row.values()):
            continue
        numbers = [row.get("shard", row.get("resource", "")).strip(), row.get("shards", "0").strip()]
        if not all(number.isdecimal() for number in numbers):
            raise ValueError(f"line {reader.line_num}: a shard must be a whole number from 0")
        tests[_GUARD.sub("", row["node_id"])] = int(numbers[0])
        n_shards = max(n_shards, int(numbers[0]) + 1, int(numbers[1]))
    if not tests:
        raise ValueError("it has no rows")
    files = {node_id.partition("::")[0]: shard for node_id, shard in tests.items()}
    return ShardTable(tests, files if "group" in columns else None, n_shards)


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(
    config: pytest.Config, items: list[pytest.Item]
) -> Generator[None, None, None]:
    if _SELECTION not in config.stash:
        return (yield)
    table, shard = config.stash[_SELECTION]
    root = config.invocation_params.dir if _is_misled(config) else None
    ids = {item: _node_id(item, root) for item in items}  # Later, xdist adds the names of its groups to them.
    yield
    mine, others = list[pytest.Item](), list[pytest.Item]()
    for item in items:
        (mine if table.shard_of(ids.get(item, item.nodeid)) == shard else others).append(item)
    unknown = sum(ids.get(item) not in table.tests for item in items)
    config.stash[_COLLECTED].update(tests=len(items), unknown=unknown)
    getattr(config, "workeroutput", {})["nashload_collected"] = dict(config.stash[_COLLECTED])
    config.hook.pytest_deselected(items=others)
    items[:] = mine


@pytest.hookimpl(optionalhook=True)
def pytest_testnodedown(node: Any) -> None:
    """Under xdist only the workers collect, and all of them the same tests."""
    if _COLLECTED in node.config.stash:
        node.config.stash[_COLLECTED] |= Counter(getattr(node, "workeroutput", {}).get("nashload_collected"))


def pytest_sessionfinish(session: pytest.Session, exitstatus: int) -> None:
    """An empty shard passes. A suite with no tests at all still fails, as it does without shards."""
    if (
        exitstatus == pytest.ExitCode.NO_TESTS_COLLECTED
        and session.config.stash.get(_COLLECTED, Counter())["tests"]
    ):
        session.exitstatus = pytest.ExitCode.OK


def pytest_terminal_summary(terminalreporter: Any, config: pytest.Config) -> None:
    if _SELECTION in config.stash:
        (table, shard), collected = config.stash[_SELECTION], config.stash[_COLLECTED]
        terminalreporter.write_line(
            f"nashload: shard {shard} of 0 to {table.n_shards - 1}; the table does not know "
            f"{collected['unknown']:,} of the {collected['tests']:,} tests collected"
        )
