"""A file to read, with the options that the user gave for it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from nashload.game import NashloadError, Policy
from nashload.game.exact.numbers import Number


class ChoiceNeeded(NashloadError):
    """A file leaves something open. `choices` maps each keyword that would settle it to its candidates."""

    def __init__(self, message: str, **choices: Iterable[str]) -> None:
        super().__init__(message)
        self.choices = {keyword: tuple(candidates) for keyword, candidates in choices.items()}


@dataclass(frozen=True, kw_only=True)
class InputFile:
    """`label` names the file in messages, and `side` is what it is read for.

    `column` is the one that the user named, and `meaning` is what that holds. A file that `holds_times` has a
    column for each resource, and one that `holds_arrivals` is read for a workload. The files of one game
    share their list of `notes`.
    """

    label: str
    side: Literal["tasks", "resources"]
    column: str | None = None
    meaning: str = "weight"
    arrival_column: str | None = None
    estimate_column: str | None = None
    processors_column: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    times_processors: bool = False
    holds_times: bool = False
    holds_arrivals: bool = False
    policy: Policy | None = None
    reference_speed: Number | None = None
    notes: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        self.notes.append(f"{self.label}: {text}")


def option(keyword: str) -> str:
    """Name an option for both kinds of user."""
    return f"--{keyword.replace('_', '-')} ({keyword}= in Python)"
