"""The members of a saved object, each checked for its type as it is taken out."""

from fractions import Fraction
from typing import Any, TypeVar

import numpy as np

from nashload.files.limits import MAX_SAVED_DIGITS
from nashload.files.number_text import long_number
from nashload.game.arrays import Ints
from nashload.game.errors import NashloadError, shown
from nashload.game.exact.numbers import INFINITY, exact_text

Members = dict[str, Any]
T = TypeVar("T")


def member(members: Members, name: str, expected: type[T]) -> T:
    if name not in members:
        raise NashloadError(f"{name!r} is missing")
    if type(members[name]) is not expected:
        raise NashloadError(f"{name!r} cannot be {shown(members[name])}")
    return members[name]


def optional(members: Members, name: str, expected: type[T]) -> T | None:
    return None if members.get(name) is None else member(members, name, expected)


def list_of(members: Members, name: str, expected: type[T]) -> list[T]:
    items = member(members, name, list)
    if set(map(type, items)) - {expected}:
        stray = next(item for item in items if type(item) is not expected)
        raise NashloadError(f"{name!r} cannot hold {shown(stray)}")
    return items


def indices(members: Members, name: str, below: int = 2**63) -> Ints:
    """Return a list of whole numbers from 0, each less than `below`."""
    numbers = list_of(members, name, int)
    if numbers and not 0 <= min(numbers) <= max(numbers) < below:
        raise NashloadError(f"{name!r} holds a number that is out of range")
    return np.array(numbers, dtype=np.int64)


def cost_from(text: str, what: str, most_digits: int = MAX_SAVED_DIGITS) -> Fraction:
    """Read a cost or a bound, which may be infinite."""
    return {"inf": INFINITY, "-inf": -INFINITY}.get(text) or long_number(text, what, most_digits)


def checked_cost(members: Members, actual: Fraction) -> Fraction:
    """Many distinct speeds make a cost longer than any limit, so its text is compared first."""
    text = member(members, "cost", str)
    if text != exact_text(actual) and cost_from(text, "cost") != actual:
        raise NashloadError("the stored cost is not that of the stored assignment")
    return actual
