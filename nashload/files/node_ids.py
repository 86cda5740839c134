"""The ids by which pytest selects tests, worked out from the names in its JUnit reports."""

import functools
import os
import re
from collections.abc import Callable

_XDIST_GROUP = re.compile(r"@[^\]]*$")
_PREFIX_PARTS = 4
"""The option --junit-prefix puts a word before each class name, which may itself have some dots."""


def is_from_pytest(suite: str, file: str, group: str, name: str) -> bool:
    """A project may rename the suite, but the modules and functions still follow pytest's conventions."""
    if suite == "pytest" or file.endswith(".py"):
        return True
    return not file and name.startswith("test") and any(part.startswith("test_") for part in group.split("."))


def without_xdist_group(node_id: str) -> str:
    """xdist adds "@group" to the id of a test in a group, and pytest does not accept that."""
    path, separator, name = node_id.partition("::")
    return path + separator + _XDIST_GROUP.sub("", name)


def node_id_maker() -> Callable[[str, str, str], str]:
    """Return a function from a test's file (if known), class and name to its id."""
    path_and_classes = functools.cache(_path_and_classes)

    def node_id(file: str, group: str, name: str) -> str:
        if not group:  # A whole module was skipped, or could not be collected.
            return "::".join(path_and_classes(file, name))
        return "::".join([*path_and_classes(file, group), _XDIST_GROUP.sub("", name)])

    return node_id


def _path_and_classes(file: str, dotted: str) -> list[str]:
    """pytest writes tests/test_a.py::TestB as tests.test_a.TestB, which leaves open where the path ends."""
    parts, file = dotted.split("."), file.replace("\\", "/")
    # The file of an inherited test is that of its base class, so it counts only if it fits the name.
    stem = file.removesuffix(".py").replace("/", ".").split(".")
    for start in range(min(len(parts), _PREFIX_PARTS + 1) if file else 0):
        if parts[start : start + len(stem)] == stem:
            return [file, *parts[start + len(stem) :]]
    modules = [
        i for i, part in enumerate(parts) if part.lower().startswith("test_") or part.endswith("_test")
    ]
    lower = [i for i, part in enumerate(parts) if not part.lstrip("_")[:1].isupper()]
    last = ([i for i in modules if parts[i].islower()] or [i for i in modules if i in lower] or lower or [0])[
        -1
    ]
    by_convention = ["/".join(parts[: last + 1]) + ".py", *parts[last + 1 :]]
    if os.path.isfile(by_convention[0]):
        return by_convention
    found = (_on_disk("", parts[start:]) for start in range(min(last, _PREFIX_PARTS) + 1))
    return next(filter(None, found), by_convention)


def _on_disk(folder: str, parts: list[str]) -> list[str] | None:
    """Find the file below the current folder, for a path that has a dot or breaks the conventions."""
    for end in range(1, min(len(parts), 10) + 1):
        path = folder + ".".join(parts[:end])
        for file in (f"{path}.py", path):
            if os.path.isfile(file):
                return [file, *parts[end:]]
        if parts[end - 1] and os.path.isdir(path) and (found := _on_disk(f"{path}/", parts[end:])):
            return found
    return None
