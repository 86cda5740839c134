"""Size lanes as data: which sizes go to which resources, apart from the tasks that they were planned for."""

import copy
import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import chain, pairwise
from typing import Any, TypeAlias, TypeVar

import numpy as np

from nashload.game.allowed_sets import AllowedSets
from nashload.game.arrays import Ints, flat, listed
from nashload.game.errors import NashloadError, shown, whole_number
from nashload.game.exact.numbers import Number, counted, exact_text, positive, short_text
from nashload.game.exact.vector import ExactVector
from nashload.game.game import Game, checked_game
from nashload.game.online.workload import Workload
from nashload.game.units import quantity

_NAMED_GROUPS = 3  # A lane with more groups of resources than fit on a line is described by its speed.

Tasks = TypeVar("Tasks", Game, Workload)
Estimates: TypeAlias = str | Iterable[Number] | ExactVector | None


@dataclass(frozen=True, init=False)
class LanePlan:
    """Size lanes: each range of sizes has resources of its own. `plan_lanes` makes one, and `save` stores it.

    Parameters
    ----------
    limits : list of positive numbers
        The sizes at which the second and each later lane begin, in ascending order. A task whose size equals
        a limit is in the lane above it. They are kept as a tuple of Fractions.
    resources : list of lists of int
        The numbers of each lane's resources, the lightest lane first. Every resource is in one lane.
    weight_unit : str, optional
        The unit of the limits. The plan refuses tasks that are measured in another.
    resource_names : list of str, optional
        With these, the plan finds its resources in a game that lists them in another order.
    by_estimates : bool
        Whether the limits were planned for estimates. A note then warns if true weights are routed by them.

    Raises
    ------
    NashloadError
        If the limits do not ascend, or a resource is in no lane or in two.

    Examples
    --------
    >>> plan = nl.analysis.plan_lanes(nl.Game([25, 25, 1, 1, 1], [1, 1]), 2)
    >>> plan.limits, plan.resources
    ((Fraction(10, 1),), ((0,), (1,)))
    >>> plan.lane_of([3, 10, 400]).tolist()
    [0, 1, 1]
    >>> plan.apply(nl.Game([30, 2], [1, 1])).allowed
    ((1,), (0,))
    """

    limits: tuple[Fraction, ...]
    resources: tuple[tuple[int, ...], ...]
    weight_unit: str | None
    resource_names: tuple[str, ...] | None
    by_estimates: bool

    def __init__(
        self,
        limits: Iterable[Number],
        resources: Iterable[Iterable[int]],
        weight_unit: str | None = None,
        resource_names: Iterable[str] | None = None,
        by_estimates: bool = False,
    ) -> None:
        lanes = [listed(lane, "a lane's resources") for lane in listed(resources, "resources")]
        names = None if resource_names is None else tuple(map(str, listed(resource_names, "resource_names")))
        vars(self).update(
            limits=tuple(positive(limit, "a lane's limit") for limit in listed(limits, "limits")),
            resources=tuple(tuple(sorted(whole_number("a resource", r) for r in lane)) for lane in lanes),
            weight_unit=None if weight_unit is None else str(weight_unit),
            resource_names=names,
            by_estimates=bool(by_estimates),
        )
        if len(lanes) != len(self.limits) + 1:
            raise NashloadError(
                f"a plan has one lane more than it has limits, not {counted(len(lanes), 'lane')} "
                f"for {counted(len(self.limits), 'limit')}"
            )
        if any(low >= high for low, high in pairwise(self.limits)):
            raise NashloadError("the limits of the lanes must ascend")
        if not all(lanes) or sorted(chain(*self.resources)) != list(range(self.n_resources)):
            raise NashloadError("each lane needs a resource, and each resource from 0 must be in one lane")
        if names is not None and len(names) != self.n_resources:
            raise NashloadError(f"resource_names has {len(names):,} names for {self.n_resources:,} resources")

    @property
    def n_resources(self) -> int:
        """The number of resources in all lanes together."""
        return sum(map(len, self.resources))

    def lane_of(self, sizes: Number | Iterable[Number] | ExactVector) -> Any:
        """Return the lane of each size, numbered from 0.

        Parameters
        ----------
        sizes : positive number, or a list, array or Series of them
            Weights or estimates, in the plan's unit.

        Returns
        -------
        array of int, or an int for one number

        Examples
        --------
        >>> nl.analysis.plan_lanes(nl.Game([25, 25, 1, 1, 1], [1, 1]), 2).lane_of(9.5)
        0
        """
        if not isinstance(sizes, ExactVector):
            if isinstance(sizes, str) or not isinstance(sizes, Iterable):
                return int(self.lane_of([sizes])[0])
            if not len(array := flat(sizes, "sizes")):
                return np.zeros(0, dtype=np.int64)
            sizes = ExactVector.of(array, "sizes")
        whole_limits = [min(math.ceil(limit / sizes.unit), sizes.total + 1) for limit in self.limits]
        return np.array(whole_limits, dtype=sizes.ints.dtype).searchsorted(sizes.ints, side="right")

    def apply(self, tasks: Tasks, estimates: Estimates = None) -> Tasks:
        """Restrict each task to the resources of its lane.

        A workload with estimates is routed by those, as a scheduler would route it. So is a game whose input
        has requested times, if the plan was made for estimates. Otherwise the weights decide. A task that is
        restricted already keeps those of its resources that are in its lane.

        Parameters
        ----------
        tasks : Game or Workload
            It must have as many resources as the plan, but may have any tasks and any policy.
        estimates : str or list of positive numbers, optional
            The sizes to route by: a column of the file that the tasks were read from, or one for each task.

        Returns
        -------
        Game or Workload
            The same with `allowed` set. The game's notes describe the lanes.

        Raises
        ------
        NashloadError
            If the resources or the unit differ from the plan's, the resources are unrelated, or a lane leaves
            a task nowhere to run.

        Examples
        --------
        >>> plan = nl.analysis.plan_lanes(nl.Game([25, 25, 1, 1, 1], [1, 1]), 2)
        >>> plan.apply(nl.Game([30, 2], [1, 1])).notes
        ('lane: under 10: 1 task on 1 resource', 'lane: 10 or more: 1 task on 1 resource')
        """
        if not isinstance(tasks, Workload):
            return self._restricted(checked_game(tasks), self.estimates_for(tasks, estimates))
        return tasks.on(self._restricted(tasks.game, estimated(tasks, estimates).estimate_vector))

    # The rest is not promised to users.

    def estimates_for(self, game: Game, given: Estimates) -> ExactVector | None:
        """Return the estimates given, or else the game's requested times if the plan was made for such."""
        if given is None and self.by_estimates and game.provenance:
            return game.provenance.columns.estimates()
        return checked_estimates(game, given)

    def _restricted(self, game: Game, estimates: ExactVector | None) -> Game:
        plan = self.fitted_to(game)
        lane_of = plan.lane_of(estimates or game.weight_vector)
        allowed = plan._allowed_sets(game, lane_of)
        in_lanes = copy.copy(game)
        for name in vars(game):
            if isinstance(getattr(type(game), name, None), cached_property):
                del vars(in_lanes)[name]
        notes = (*game.notes, *(f"lane: {line}" for line in plan.setup(game, lane_of)))
        if estimates:
            notes += ("the tasks are routed to the lanes by their estimates",)
        elif self.by_estimates:
            notes += (
                "the lanes were planned for estimates, but these tasks are routed by their true weights",
            )
        vars(in_lanes).update(allowed_sets=allowed if allowed.restricts else None, notes=notes)
        return in_lanes

    def fitted_to(self, game: Game) -> "LanePlan":
        """Return the plan in the game's own numbers of the resources, or say why it does not fit."""
        if game.time_matrix is not None:
            raise NashloadError("lanes sort tasks by size, and on unrelated resources a task has no one size")
        if game.n_resources != self.n_resources:
            raise NashloadError(
                f"the lanes were planned for {counted(self.n_resources, 'resource')}, and this game has "
                f"{game.n_resources:,}: plan them again"
            )
        if self.weight_unit and game.weight_unit and self.weight_unit != game.weight_unit:
            raise NashloadError(
                f"the limits of the lanes are in {shown(self.weight_unit)}, and these weights are in "
                f"{shown(game.weight_unit)}: give the weights in the plan's unit, or plan the lanes again"
            )
        old, new = self.resource_names, game.resource_names
        if old is None or new is None or old == new or sorted(old) != sorted(set(new)):
            return self
        number = {name: resource for resource, name in enumerate(new)}
        lanes = [[number[old[resource]] for resource in lane] for lane in self.resources]
        return LanePlan(self.limits, lanes, self.weight_unit, new, self.by_estimates)

    def _allowed_sets(self, game: Game, lane_of: Ints) -> AllowedSets:
        if (own := game.allowed_sets) is None:
            return AllowedSets(self.resources, lane_of, game.n_resources)
        lanes = len(self.resources)
        pairs, first, set_of = np.unique(own.set_of * lanes + lane_of, return_index=True, return_inverse=True)
        sets = [set(own.sets[pair // lanes]).intersection(self.resources[pair % lanes]) for pair in pairs]
        for task, resources in zip(first, sets, strict=True):
            if not resources:
                raise NashloadError(f"task {task} may use none of the resources of its lane, {lane_of[task]}")
        return AllowedSets(sets, set_of, game.n_resources)

    def ranges(self) -> list[tuple[Fraction | None, Fraction | None]]:
        """Return the size at which each lane begins, and that at which the next does. None is no limit."""
        return list(pairwise([None, *self.limits, None]))

    def setup(self, game: Game, lane_of: Ints) -> list[str]:
        """Write each lane as in "under 1 h 30 min: 2,100 tasks on 33 resources (33 × sagittaire)"."""
        counts = np.bincount(lane_of, minlength=len(self.resources)).tolist()
        return [
            f"{range_text(low, high, game.weight_unit or self.weight_unit)}: "
            f"{counted(count, 'task')} on {_resources_text(game, resources)}"
            for (low, high), count, resources in zip(self.ranges(), counts, self.resources, strict=True)
        ]


def checked_estimates(game: Game, given: Estimates) -> ExactVector | None:
    """Return the estimates that a column's name or a user's list stands for."""
    if given is None:
        return None
    if isinstance(given, str):
        if game.provenance is None:
            raise NashloadError(
                f"these tasks were not read from a table, so they have no column {shown(given)}"
            )
        return game.provenance.columns.estimates(given)
    estimates = ExactVector.of(given, "estimates")
    if len(estimates) != game.n_tasks:
        raise NashloadError(f"estimates has {len(estimates):,} entries for {game.n_tasks:,} tasks")
    return estimates


def estimated(workload: Workload, given: Estimates) -> Workload:
    """Return a workload with these estimates in place of its own, if any are given."""
    return workload if given is None else workload.with_estimates(checked_estimates(workload.game, given))


def range_text(low: Fraction | None, high: Fraction | None, unit: str | None) -> str:
    """Write the weights from `low` up to, but without, `high`. None leaves an end open."""
    if low is None:
        return "any" if high is None else f"under {_limit_text(high, unit)}"
    if high is None:
        return f"{_limit_text(low, unit)} or more"
    return f"{_limit_text(low, unit)} to under {_limit_text(high, unit)}"


def is_clock_time(seconds: Fraction) -> bool:
    """Whether `quantity` writes a duration exactly in hours and minutes. From 100 h it drops the minutes."""
    return seconds % (60 if seconds < 100 * 3_600 else 3_600) == 0 and seconds < 10**9


def _limit_text(limit: Fraction, unit: str | None) -> str:
    """Write a limit with no rounding, since an operator will sort tasks by it."""
    if unit == "seconds" and is_clock_time(limit):
        return quantity(limit, unit)
    is_decimal = pow(10, limit.denominator.bit_length(), limit.denominator) == 0
    text = _decimal_text(limit) if is_decimal else exact_text(limit)
    return f"{text} {'s' if unit == 'seconds' else unit}" if unit else text


def _decimal_text(value: Fraction) -> str:
    exponent = 0
    while value.denominator > 1 or (value > 10**15 and value % 10 == 0):
        value, exponent = (value * 10, exponent - 1) if value.denominator > 1 else (value / 10, exponent + 1)
    number = Decimal((0, Decimal(value.numerator).as_tuple().digits, exponent))
    return f"{number:,f}" if -7 < number.adjusted() < 15 else f"{number:e}"


def _resources_text(game: Game, resources: tuple[int, ...]) -> str:
    """Say which resources these are, as briefly as an operator could act on."""
    size, delays, names = counted(len(resources), "resource"), game.time_factors, game.resource_names
    if len(delays.values) == 1:
        return size
    # The readers name the nodes of a cluster "name#1", "name#2" and so on.
    groups = Counter(
        (names[r].rpartition("#")[0] or names[r] if names else "", delay_class)
        for r, delay_class in zip(resources, delays.class_of[list(resources)].tolist(), strict=True)
    )
    if len(groups) > _NAMED_GROUPS:
        speeds = np.array([float(delays.values[0] / delay) for delay in delays.values])[delays.class_of]
        return f"{size} with {speeds[list(resources)].sum() / speeds.sum():.0%} of the speed"
    parts = (
        f"{count:,} × {name}" if name else f"{count:,} of delay {short_text(delays.values[delay_class])}"
        for (name, delay_class), count in groups.items()
    )
    return f"{size} ({', '.join(parts)})"
