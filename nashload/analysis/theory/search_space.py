"""The classes of games that a hunt can search."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from nashload.game import Objective, Policy


class GameClass(NamedTuple):
    identical_tasks: bool = False
    identical_resources: bool = False
    restricted: bool = False
    unrelated: bool = False
    congestion: bool = False


CLASSES = {
    "any": GameClass(),
    "identical_tasks": GameClass(identical_tasks=True),
    "identical_resources": GameClass(identical_resources=True),
    "restricted": GameClass(restricted=True),
    "restricted_identical_tasks": GameClass(identical_tasks=True, restricted=True),
    "restricted_identical_resources": GameClass(identical_resources=True, restricted=True),
    "unrelated": GameClass(unrelated=True),
    "congestion": GameClass(congestion=True),
    "congestion_identical_tasks": GameClass(identical_tasks=True, congestion=True),
    "restricted_congestion": GameClass(restricted=True, congestion=True),
    "restricted_congestion_identical_tasks": GameClass(
        identical_tasks=True, restricted=True, congestion=True
    ),
}


@dataclass(frozen=True)
class SearchSpace:
    """A class of games with its limits. On unrelated resources `w_max` bounds the times as well.

    In a congestion game each latency is a multiple of one power of the weight, up to `degree`.
    """

    games: GameClass
    max_tasks: int
    max_resources: int
    w_max: Fraction | None
    policy: Policy
    objective: Objective
    degree: int = 1
