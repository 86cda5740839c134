"""The runtime log of parallel_tests: a line such as ``spec/cart_spec.rb:12.5`` for each file of tests."""

import re

import numpy as np

from nashload.files.input_file import InputFile
from nashload.files.tables.input_table import InputTable

_LINE = re.compile(r"[^,;|\t]+\.[a-z]+:\d+(\.\d+(?:e-?\d+)?)?\s*")


def is_runtime_log(lines: list[str]) -> bool:
    """Whole numbers alone would be the lines of those files, as in a list of failures."""
    found = list(map(_LINE.fullmatch, lines))
    return all(found) and any(line and line[1] for line in found)


def read_runtime_log(text: str, file: InputFile) -> InputTable:
    lines = {number: line.rpartition(":") for number, line in enumerate(text.split("\n"), 1) if line.strip()}
    return InputTable(
        file=file,
        header=["name", "duration"],
        fetch=lambda column: [parts[2 * column] for parts in lines.values()],
        rows=np.array(list(lines), dtype=np.int64),
        row_word="line",
        typed=frozenset([1]),
        run_time=1,
        unit="seconds",
        lists_tests=True,
    )
