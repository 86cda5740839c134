"""`plan_lanes` and `split_into_lanes`. The lanes of a workload are planned in `over_time`."""

from nashload.analysis.advice.lanes.fluid_model import FluidModel
from nashload.analysis.advice.lanes.local_search import tuned
from nashload.analysis.advice.over_time.lanes import plan_lanes_over_time
from nashload.game import Game, NashloadError
from nashload.game.errors import whole_number
from nashload.game.exact.numbers import counted
from nashload.game.exact.vector import ExactVector
from nashload.game.game import checked_game
from nashload.game.lane_plan import Estimates, LanePlan, checked_estimates, estimated
from nashload.game.online.workload import Workload
from nashload.game.policies import SHARING

_MOST_LANES = 64  # The work of choosing the cuts grows as the cube of this, and a few lanes gain nearly all.


def plan_lanes(game: Game | Workload, lanes: int, *, estimates: Estimates = None) -> LanePlan:
    """Give each range of sizes its own resources, so that light tasks do not wait for heavy ones.

    The lanes of a game are planned for a small sum of latencies when all tasks share their resources at once.
    Those of a workload are planned for its arrivals, under first-come service. One input gives one plan.

    Parameters
    ----------
    game : Game or Workload
        One with delays or speeds, and no restrictions.
    lanes : int
        How many, from 1 to 64. Each lane needs a resource, and equal sizes always share a lane.
    estimates : str or list of positive numbers, optional
        The sizes to plan by, in place of the weights or of a workload's own estimates. Give one for each
        task, or a column of the file that the tasks were read from; "requested" names the requested times.

    Returns
    -------
    LanePlan
        Whether it helps is for `remedies` to say.

    Raises
    ------
    NashloadError
        If there are too few resources or too few distinct sizes, or the game is of another kind.

    Examples
    --------
    >>> plan = nl.analysis.plan_lanes(nl.Game([25, 25, 1, 1, 1], [1, 1]), 2)
    >>> plan.limits, plan.resources
    ((Fraction(10, 1),), ((0,), (1,)))
    """
    if isinstance(game, Workload):
        return plan_lanes_over_time(estimated(game, estimates), _checked_lanes(lanes))
    return static_lanes(checked_game(game), _checked_lanes(lanes), checked_estimates(game, estimates))


def split_into_lanes(game: Game, lanes: int) -> Game:
    """Give each range of weights its own resources, so that light tasks do not wait for heavy ones.

    This applies the plan of `plan_lanes` to the game that it was made for.

    Parameters
    ----------
    game : Game
        One with delays or speeds and no restrictions, under any policy.
    lanes : int
        How many, from 1 to 64. Each lane needs a resource, and equal weights always share a lane.

    Returns
    -------
    Game
        The same game with `allowed` set, so that every resource is in one lane. Its notes describe the lanes.

    Raises
    ------
    NashloadError
        If there are too few resources or too few distinct weights, or the game is of another kind.

    Examples
    --------
    >>> nl.analysis.split_into_lanes(nl.Game([25, 25, 1, 1, 1], [1, 1]), 2).allowed
    ((1,), (1,), (0,), (0,), (0,))
    """
    return static_lanes(checked_game(game), _checked_lanes(lanes)).apply(game)


def _checked_lanes(lanes: object) -> int:
    return whole_number("lanes", lanes, 1, _MOST_LANES)


def why_no_lanes(game: Game, lanes: int, estimates: ExactVector | None = None) -> str:
    """Say why a game cannot have so many lanes. The text is empty if it can."""
    if not game.has_delays or game.allowed_sets is not None:
        return f"lanes need delays or speeds and no restrictions, and this game has {game.variant}"
    if game.n_resources < lanes:
        return f"each lane needs a resource, and the game has {game.n_resources:,}"
    noun = "estimate" if estimates else "weight"
    if (distinct := len((estimates or game.weight_vector).classes.sizes)) < lanes:
        return f"each lane needs its own {noun}s, and the tasks have {counted(distinct, f'distinct {noun}')}"
    return ""


def static_lanes(game: Game, lanes: int, estimates: ExactVector | None = None) -> LanePlan:
    """Plan for a small sum of latencies under sharing, so that one input has one plan whatever its policy."""
    if reason := why_no_lanes(game, lanes, estimates):
        raise NashloadError(f"cannot split into {counted(lanes, 'lane')}: {reason}")
    model = FluidModel(game, lanes, estimates or game.weight_vector)
    bounds, ranks = tuned(game.with_policy(SHARING), model)
    return LanePlan(
        [model.cuts[bound - 1].limit for bound in bounds[1:-1]],
        [game.delay_classes.order[list(lane)].tolist() for lane in ranks],
        game.weight_unit,
        game.resource_names,
        by_estimates=estimates is not None,
    )
