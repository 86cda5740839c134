"""A call that worked in a release works now: its names, positions, defaults and flags are all still there."""

import json
from pathlib import Path

import pytest

from tests.released.snapshot import interface
from tests.test_interface import REFERENCE

RELEASES = sorted(Path(__file__).parent.glob("*.json"))


def breaks(released, now):
    """Return the parameters by which a call to the released signature could fail, or mean something else."""
    faults = []
    by_name = {parameter.removeprefix("*,").partition("=")[0]: parameter for parameter in now}
    for place, parameter in enumerate(released):
        name, _, default = parameter.removeprefix("*,").partition("=")
        current = by_name.pop(name, None)
        keeps_place = parameter.startswith("*") or now[place : place + 1] == [current]
        keeps_default = default in ("", (current or "").partition("=")[2])
        if current is None or not keeps_place or not keeps_default or current[:2] == "*," != parameter[:2]:
            faults.append(parameter)
    return faults + [new for name, new in by_name.items() if "=" not in new and not name.startswith("*")]


@pytest.mark.parametrize("path", RELEASES, ids=lambda path: path.stem)
def test_every_released_signature_and_flag_is_kept(path):
    now, faults = interface(REFERENCE), {}
    for name, released in json.loads(path.read_text(encoding="utf-8")).items():
        if name not in now:
            faults[name] = "gone"
        elif lost := set(released) - set(now[name]) if " " in name else breaks(released, now[name]):
            faults[name] = lost
    assert faults == {}


@pytest.mark.parametrize(
    ("now", "faults"),
    [
        (["a=0", "b=1", "d=3", "*,c=2"], []),
        (["a", "*,c=2"], ["b=1"]),
        (["a", "*,b=1", "*,c=2"], ["b=1"]),
        (["a", "d=3", "b=1", "*,c=2"], ["b=1"]),
        (["a", "b=1", "*,c=5"], ["*,c=2"]),
        (["a", "b=1", "*,c=2", "*,d"], ["*,d"]),
    ],
)
def test_the_comparison_sees_each_kind_of_break(now, faults):
    assert breaks(["a", "b=1", "*,c=2"], now) == faults
