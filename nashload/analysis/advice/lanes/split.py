"""`split_into_lanes`, and a lane as an operator would set it up."""

from collections import Counter
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from nashload.analysis.advice.lanes.fluid_model import FluidModel
from nashload.analysis.advice.lanes.local_search import tuned
from nashload.analysis.advice.weight_classes import range_text
from nashload.game import Game, NashloadError
from nashload.game.allowed_sets import AllowedSets
from nashload.game.arrays import Ints
from nashload.game.errors import whole_number
from nashload.game.exact.numbers import counted, exact_sum, short_text
from nashload.game.game import checked_game

_MOST_LANES = 64  # The work of choosing the cuts grows as the cube of this, and a few lanes gain nearly all.
_NAMED_GROUPS = 3  # A lane with more groups of resources than fit on a line is described by its speed.


class Lane(NamedTuple):
    """The tasks that weigh at least `low` and less than `high`, and their resources. None is no limit."""

    low: Fraction | None
    high: Fraction | None
    tasks: Ints
    resources: Ints


def split_into_lanes(game: Game, lanes: int) -> Game:
    """Give each range of weights its own resources, so that light tasks do not wait for heavy ones.

    The ranges and the resources are chosen to make the sum of latencies in an equilibrium small: first by a
    model with even loads, and then by a search on real equilibria. The same game gives the same lanes.

    Parameters
    ----------
    game : Game
        The paper's game, with any mix of speeds.
    lanes : int
        How many, from 1 to 64. Each lane needs a resource, and equal weights always share a lane.

    Returns
    -------
    Game
        The same game with `allowed` set, so that every resource is in one lane. Its notes describe the lanes.

    Raises
    ------
    NashloadError
        If there are too few resources or too few distinct weights, or if the game is a variant.

    Examples
    --------
    >>> nl.analysis.split_into_lanes(nl.Game([25, 25, 1, 1, 1], [1, 1]), 2).allowed
    ((1,), (1,), (0,), (0,), (0,))
    """
    chosen = choose_lanes(checked_game(game), whole_number("lanes", lanes, 1, _MOST_LANES))
    return restricted_to(game, chosen)


def why_no_lanes(game: Game, lanes: int) -> str:
    """Say why a game cannot have so many lanes. The text is empty if it can."""
    if not game.is_base_game:
        return f"lanes are only for the paper's game, and this game has {game.variant}"
    if game.n_resources < lanes:
        return f"each lane needs a resource, and the game has {game.n_resources:,}"
    if (distinct := len(game.weight_vector.classes.sizes)) < lanes:
        return (
            f"each lane needs a weight of its own, and the tasks have {counted(distinct, 'distinct weight')}"
        )
    return ""


def choose_lanes(game: Game, lanes: int, *, tune: bool = True) -> list[Lane]:
    """Return the lanes, the lightest first. Without `tune` they come from the fluid model alone."""
    if reason := why_no_lanes(game, lanes):
        raise NashloadError(f"cannot split into {counted(lanes, 'lane')}: {reason}")
    model = FluidModel(game, lanes)
    plans = model.best_plans()
    plan = tuned(game, model.positions, plans) if tune else plans[0]
    limits = [None, *(cut.limit for cut in model.cuts), None]
    return [
        Lane(
            limits[first],
            limits[end],
            np.sort(game.weight_vector.order[model.positions[first] : model.positions[end]]),
            np.sort(game.delay_classes.order[list(ranks)]),
        )
        for first, end, ranks in zip(plan.bounds, plan.bounds[1:], plan.resources, strict=False)
    ]


def restricted_to(game: Game, lanes: list[Lane]) -> Game:
    lane_of = np.empty(game.n_tasks, dtype=np.int64)
    for number, lane in enumerate(lanes):
        lane_of[lane.tasks] = number
    return Game(
        game.weight_vector,
        game.delay_classes,
        allowed=AllowedSets([lane.resources.tolist() for lane in lanes], lane_of, game.n_resources),
        task_names=game.task_names,
        resource_names=game.resource_names,
        notes=[*game.notes, *(f"lane: {lane_text(game, lane)}" for lane in lanes)],
        weight_unit=game.weight_unit,
    )


def lane_text(game: Game, lane: Lane) -> str:
    """Write "under 1 h 30 min: 2,100 tasks on 33 resources (33 × sagittaire)"."""
    weights = range_text(lane.low, lane.high, game.weight_unit)
    return f"{weights}: {counted(len(lane.tasks), 'task')} on {_resources_text(game, lane.resources)}"


def _resources_text(game: Game, resources: Ints) -> str:
    """Say which resources these are, as briefly as an operator could act on."""
    size, delays, names = counted(len(resources), "resource"), game.delay_classes, game.resource_names
    if len(delays.values) == 1:
        return size
    # The readers name the nodes of a cluster "name#1", "name#2" and so on.
    groups = Counter(
        (names[r].rpartition("#")[0] or names[r] if names else "", delays.fractions[r])
        for r in resources.tolist()
    )
    if len(groups) > _NAMED_GROUPS:
        share = exact_sum(count / delay for (_, delay), count in groups.items()) / exact_sum(game.speeds)
        return f"{size} with {float(share):.0%} of the speed"
    parts = (
        f"{count:,} × {name}" if name else f"{count:,} of delay {short_text(delay)}"
        for (name, delay), count in groups.items()
    )
    return f"{size} ({', '.join(parts)})"
