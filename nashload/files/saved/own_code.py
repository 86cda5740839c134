"""The parts of a user's own. A file holds only their names, so they are given again when it is loaded."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from nashload.game import NashloadError, Policy
from nashload.game.objectives import Objective


class OwnCode(NamedTuple):
    policy: Policy | None = None
    functions: Sequence[Any] | None = None
    objective: Objective | None = None


class OwnCodeNeeded(NashloadError):
    """A sound file, which cannot be loaded without some of the user's code."""

    def __init__(self, part: str, way_out: str) -> None:
        super().__init__(f"was saved with {part}, which is not built in, and a file holds no code: {way_out}")
