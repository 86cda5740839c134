"""The manifest of a sweep's folder, and whether another sweep extends the one that it describes."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from nashload._version import __version__
from nashload.files.atomic import atomic_path
from nashload.game import NashloadError
from nashload.game.arrays import Ints
from nashload.game.errors import shown

FORMAT, VERSIONS = "nashload-sweep", (1, 2, 3)
_NAME = "_manifest.json"
_MAY_GROW = ("grid", "games", "runs")

_ADDED_IN_3: dict[str, Any] = {
    "neighbours": "None",
    "baseline": None,
    "given_schedule": False,
    "paired": False,
    "measures": [],
    "replays": None,
}
"""Each with the value that version 2 implies. A sweep that has only those values is written as version 2."""

Description = dict[str, Any]


def version_of(description: Description) -> int:
    """Return the earliest version whose readers do not mistake the sweep for another."""
    is_new = any(description.get(key, usual) != usual for key, usual in _ADDED_IN_3.items())
    return 3 if is_new or "neighbours" in dict(description["grid"]) else 2


def write_manifest(folder: Path, description: Description, code: str | None, merged: str | None) -> None:
    """`code` is the fingerprint of the user's code, and `merged` names a part that replaces all others."""
    version = version_of(description)
    head = {"format": FORMAT, "version": version, "nashload": __version__, "code": code, "merged": merged}
    if version == 2:
        description = {key: value for key, value in description.items() if key not in _ADDED_IN_3}
    with atomic_path(folder / _NAME) as draft:
        draft.write_text(json.dumps(head | {"sweep": description}, indent=2) + "\n", "utf-8")


def read_manifest(folder: Path, description: Description, settings: list[str]) -> dict[str, Any] | None:
    """Return the manifest if the described sweep equals or extends the folder's, or None if it is unused.

    `settings` are the names of those parameters that vary within a game.
    """
    if not (folder / _NAME).exists():
        if folder.exists() and any(not entry.name.startswith(".") for entry in folder.iterdir()):
            raise NashloadError(f"{folder} holds other files and no sweep: name a new or empty folder")
        return None
    try:
        manifest = json.loads((folder / _NAME).read_bytes())
        readable = manifest["format"] == FORMAT and manifest["version"] in VERSIONS
        if readable:
            implied = {key: usual for key, usual in _ADDED_IN_3.items() if key in description}
            implied["optimum"] = True  # Version 1 always found it.
            manifest["sweep"] = implied | manifest["sweep"]
            difference = _difference(manifest["sweep"], description, settings)
    except (ValueError, KeyError, TypeError):
        raise NashloadError(f"{folder / _NAME} is damaged: it is no sweep's manifest") from None
    if not readable:
        version = shown(manifest.get("version"))
        raise NashloadError(
            f"{folder} has format version {version}, and this nashload reads up to {VERSIONS[-1]}"
        )
    if difference:
        raise NashloadError(
            f"{folder} holds a different sweep: {difference}. "
            "A sweep may add runs, games and grid values; for anything else, name another folder"
        )
    return manifest


def renumbered(rows: Ints, stored: Description, extended: Description, settings: list[str]) -> Ints:
    """Return the numbers that rows of a stored sweep have in a sweep that extends it."""
    old, new = _axes(stored, settings), _axes(extended, settings)
    positions = dict(zip(old, np.unravel_index(rows, [len(axis) for axis in old.values()]), strict=True))
    for name in old.keys() - {"game", "run"}:
        place = {label: position for position, label in enumerate(new[name])}
        positions[name] = np.array([place[label] for label in old[name]])[positions[name]]
    return np.asarray(np.ravel_multi_index([positions[name] for name in new], list(map(len, new.values()))))


def _axes(description: Description, settings: list[str]) -> dict[str, Any]:
    """Return the labels along each axis, in the order in which the rows are numbered."""
    grid = dict(description["grid"])
    return {
        **{name: grid[name] for name in grid if name not in settings},
        "game": range(description["games"]),
        **{name: grid[name] for name in grid if name in settings},
        **{name: [description.get(name, "None")] for name in settings if name not in grid},
        "run": range(description["runs"]),
    }


def _difference(stored: Description, wanted: Description, settings: list[str]) -> str | None:
    """Say what keeps the stored rows from being rows of the wanted sweep, if anything does."""
    for key in wanted | stored:
        shrinks = key in ("games", "runs") and stored[key] > wanted[key]
        if shrinks or (key not in (*_MAY_GROW, *settings) and stored.get(key) != wanted.get(key)):
            return f"its {key} is {shown(stored.get(key), 80)}, not {shown(wanted.get(key), 80)}"
    old, new = _axes(stored, settings), _axes(wanted, settings)
    if old.keys() != new.keys():
        return f"its grid has the parameters {shown(list(dict(stored['grid'])), 80)}"
    for name in sorted(old.keys() - {"game", "run"}):
        for label in sorted(set(old[name]) - set(new[name])):
            whose = f"{name} is" if name in settings and name in stored else f"grid has {name} ="
            return f"its {whose} {shown(label, 80)}, which this call lacks"
    return None
