"""What a user feels first: whole commands, from the start of Python to its end, beside `import pandas`."""

import compileall
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import nashload
from benchmarks.harness import DATA, Figure, duration, timed

TEN_TASKS = ["--scenario", "standard", "--set", "n=10", "--set", "m=3"]
COMMANDS = [
    "run",
    "run --policy shortest_first",
    "solve",
    "solve --objective makespan",
    "equilibria",
    "explain",
    "remedies",
    "sweep",
]
TRACES = {
    "HPC2N on Lyon": [str(DATA / "hpc2n.swf"), str(DATA / "grid5000-lyon.csv")],
    "WAGAP on 135 identical nodes": [str(DATA / "wagap-2013.swf"), "135"],
}
ON_EACH_TRACE = ["run", "explain", "remedies", "solve", "equilibria --time-limit 1", "replay"]
ON_THE_FIRST_TRACE = [
    "run --policy time_slices",
    "run --policy marginal_tolls",
    "run --policy first_come --time-limit 1",
    "solve --objective makespan",
    "replay --utilization 0.8",
]


def figures() -> Iterator[Figure]:
    # Installing gives a package its bytecode, as pandas has. A checkout may have none.
    compileall.compile_dir(Path(nashload.__file__).parent, quiet=1)
    yield _figure("`nashload --help`", ["--help"], cold=False, repeats=3)
    for command in COMMANDS:
        yield _figure(f"`{command}`, ten tasks, empty cache", [*command.split(), *TEN_TASKS], 3, repeats=2)
    if DATA.is_dir():
        first = next(iter(TRACES))
        yield _figure(f"`run`, {first}, once compiled", ["run", *TRACES[first]], 2, cold=False, repeats=3)
        for name, files in TRACES.items():
            for command in ON_EACH_TRACE + ON_THE_FIRST_TRACE * (name == first):
                yield _figure(f"`{command}`, {name}, empty cache", [*command.split(), *files], 15)


def _figure(
    what: str, arguments: list[str], most: float | None = None, *, cold: bool = True, repeats: int = 1
) -> Figure:
    """Time a command between runs of `import pandas`, since the machine's speed drifts."""
    ours, pandas = [], [_seconds(["-c", "import pandas"])]
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as empty:
            ours.append(_seconds(["-m", "nashload", *arguments], {"NUMBA_CACHE_DIR": empty} if cold else {}))
        pandas.append(_seconds(["-c", "import pandas"]))
    ratio = min(ours) / min(pandas)
    measured = f"{duration(min(ours))}; {ratio:.1f} times `import pandas`, at {duration(min(pandas))}"
    return Figure(what, measured, f"{most} times", ratio <= most) if most else Figure(what, measured)


def _seconds(arguments: list[str], environment: dict[str, str] | None = None) -> float:
    command, variables = [sys.executable, *arguments], os.environ | (environment or {})
    return timed(lambda: subprocess.run(command, env=variables, capture_output=True, check=True), 1)[0]
