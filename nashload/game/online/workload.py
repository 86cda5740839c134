"""A game whose tasks arrive over time."""

import copy
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import numpy as np

from nashload.game.arrays import Floats, Ints, flat
from nashload.game.delay_classes import DelayClasses
from nashload.game.errors import NashloadError, shown, whole_number
from nashload.game.exact.limbs import LIMB_BITS
from nashload.game.exact.numbers import (
    INFINITY,
    Number,
    counted,
    exact,
    exact_sum,
    positive,
    short_text,
    to_float,
)
from nashload.game.exact.vector import ExactVector
from nashload.game.game import Game, checked_game, subgame, with_provenance
from nashload.game.policies import POLICIES, Policy, Service

_POISSON_STREAM = 0x706F6973  # Weights that a user draws with the same seed must not resemble the gaps.
_TICKS_A_GAP = 2**20
_FEW_LIMBS, _LEAST_UNIT = 16, 1e-150  # Within these, no float on the way to an arrival overflows.


class Workload:
    """A game, and the moment at which each of its tasks arrives. A workload is immutable and exact.

    Parameters
    ----------
    game : Game
        Its policy says how the resources serve. It may have restricted or unrelated resources.
    arrivals : list, array or Series of numbers
        One for each task, in the unit of the tasks' times. They are zero or more, and in any order.
    estimates : list, array or Series of positive numbers, optional
        What each task's weight is believed to be. Choices and orders of service then go by the estimates,
        and the true weight decides when a task finishes.

    Raises
    ------
    NashloadError
        If a number is not valid, or the game has latency functions or a policy of your own. Those say what
        tasks pay when all are present, and not how they are served.

    Examples
    --------
    >>> work = nl.Workload(nl.Game([8, 6, 1], [1, 2], policy="first_come"), arrivals=[0, 1, 20])
    >>> work.utilization
    Fraction(1, 2)
    >>> work.at_utilization(0.25).arrivals
    (Fraction(0, 1), Fraction(2, 1), Fraction(40, 1))
    """

    game: Game
    service: Service
    arrival_vector: ExactVector
    estimate_vector: ExactVector | None

    def __init__(
        self,
        game: Game,
        arrivals: Iterable[Number] | ExactVector,
        estimates: Iterable[Number] | ExactVector | None = None,
    ) -> None:
        vars(self).update(
            game=game,
            service=_service_over_time(checked_game(game)),
            arrival_vector=_moments(arrivals),
            estimate_vector=None if estimates is None else ExactVector.of(estimates, "estimates"),
        )
        for what, vector in ("arrivals", self.arrival_vector), ("estimates", self.estimate_vector):
            if vector is not None and len(vector) != game.n_tasks:
                raise NashloadError(f"{what} has {len(vector):,} entries for {counted(game.n_tasks, 'task')}")
        if estimates is not None and not game.has_delays:
            raise NashloadError("estimates stand for weights, which decide no time on unrelated resources")

    @classmethod
    def poisson(cls, game: Game, utilization: Number = 0.8, seed: int = 0) -> Self:
        """Let the tasks of a game arrive in the order of their numbers, with exponential gaps.

        Parameters
        ----------
        game : Game
        utilization : positive number
            The gaps are stretched so that the workload has exactly this utilization.
        seed : int
            The same seed gives the same arrivals.

        Returns
        -------
        Workload

        Examples
        --------
        >>> nl.Workload.poisson(nl.Game([3, 2, 1], [1, 1]), utilization=0.5).span
        Fraction(6, 1)
        """
        target = positive(utilization, "utilization")
        # NumPy promises the raw numbers of a bit generator for good, but not those of its distributions.
        source = np.random.PCG64([_POISSON_STREAM, whole_number("seed", seed)])
        uniforms = (source.random_raw(checked_game(game).n_tasks) >> np.uint64(11)) * 2.0**-53
        gaps = 1 + (np.log1p(-uniforms) * -_TICKS_A_GAP).astype(np.int64)
        gaps[0] = 0
        workload = cls(game, ExactVector(np.cumsum(gaps), Fraction(1)))
        return workload.at_utilization(target) if workload.span else workload

    @property
    def arrivals(self) -> tuple[Fraction, ...]:
        """The moment at which each task arrives."""
        return self.arrival_vector.fractions

    @property
    def estimates(self) -> tuple[Fraction, ...] | None:
        """What each task's weight is believed to be, or None if the weights are known."""
        return None if self.estimate_vector is None else self.estimate_vector.fractions

    @property
    def span(self) -> Fraction:
        """The time from the first arrival to the last."""
        return self.arrival_vector.at(self.order[-1:])[0] * self.arrival_vector.unit - self.start

    @cached_property
    def utilization(self) -> Fraction:
        """The total weight, over the total speed times the `span`. It is ``math.inf`` if the span is 0.

        On unrelated resources each task counts with its least time, and each resource with speed 1.
        """
        game = self.game
        sizes = game.weight_vector if game.has_delays else game.sizes_at(fastest_resources(game))
        capacity = total_speed(game.time_factors) * self.span
        return sizes.total * sizes.unit / capacity if capacity else INFINITY

    def at_utilization(self, utilization: Number) -> Self:
        """Return the workload with all arrivals multiplied by the factor that gives this utilization.

        Parameters
        ----------
        utilization : positive number
            Above 1, work arrives faster than the resources can serve it.

        Returns
        -------
        Workload

        Raises
        ------
        NashloadError
            If all tasks arrive at one moment.

        Examples
        --------
        >>> nl.Workload(nl.Game([3, 1], [1]), [0, 100]).at_utilization(0.8).arrivals
        (Fraction(0, 1), Fraction(5, 1))
        """
        target = positive(utilization, "utilization")
        if not self.span:
            raise NashloadError(
                "all tasks arrive at one moment, so no stretching can change the utilization: "
                "Workload.poisson gives them arrivals"
            )
        arrivals = copy.copy(self.arrival_vector)  # The copy shares the integers, and forgets what is cached.
        arrivals.unit *= self.utilization / target
        return self._with(self.game, arrivals, self.estimate_vector)

    def with_policy(self, policy: str | Policy) -> Self:
        """Return the same tasks, resources and arrivals under another built-in policy.

        Parameters
        ----------
        policy : str
            As for `Game`.

        Returns
        -------
        Workload

        Examples
        --------
        >>> nl.Workload(nl.Game([3, 1], [1]), [0, 1]).with_policy("fifo").game.policy
        'first_come'
        """
        return self.on(self.game.with_policy(policy))

    # The rest is for the package's own use.

    @cached_property
    def order(self) -> Ints:
        """The tasks in the order in which they choose: by arrival, and then by number."""
        vector = self.arrival_vector
        steps = np.diff(vector.ints if vector.narrow else vector.limbs[:, -1].astype(np.int64))
        if not vector.narrow:  # The highest limb that differs decides.
            for limb in vector.limbs.T[-2::-1]:
                steps = np.where(steps == 0, np.diff(limb.astype(np.int64)), steps)
        return np.arange(len(vector)) if (steps >= 0).all() else vector.order

    @property
    def start(self) -> Fraction:
        """The first arrival."""
        return self.arrival_vector.at(self.order[:1])[0] * self.arrival_vector.unit

    @cached_property
    def elapsed(self) -> Floats:
        """Each arrival less the first, rounded only afterwards, so that a late start costs no digits."""
        vector, start = self.arrival_vector, self.start
        if vector.limbs.shape[1] > _FEW_LIMBS or not _LEAST_UNIT < vector.unit < 1 / _LEAST_UNIT:
            return np.array([to_float(arrival - start) for arrival in self.arrivals])
        ticks = np.zeros(len(vector))
        for limb in vector.limbs.T[::-1]:
            ticks *= 2.0**LIMB_BITS
            ticks += limb - float(limb[self.order[0]])
        return ticks * float(vector.unit)

    def on(self, game: Game) -> Self:
        """Return the same arrivals and estimates for another game of as many tasks."""
        return self._with(game, self.arrival_vector, self.estimate_vector)

    def on_identical(self, n_resources: int, delay: Fraction = Fraction(1)) -> Self:
        """Return the same tasks on so many resources of one delay."""
        game = self.game
        if not game.has_delays or game.allowed_sets is not None:
            raise NashloadError("the number of resources cannot change where tasks are tied to some of them")
        delays = DelayClasses([delay], np.zeros(n_resources, dtype=np.int64))
        changed = Game(
            game.weight_vector,
            delays,
            policy=game.policy,
            task_names=game.task_names,
            weight_unit=game.weight_unit,
        )
        return self.on(with_provenance(changed, game.provenance))

    def with_estimates(self, estimates: ExactVector | None) -> Self:
        """Return the workload with other estimates, or with None the one whose weights are known."""
        return self._with(self.game, self.arrival_vector, estimates)

    def part(self, tasks: Ints) -> Self:
        """Return the workload of some tasks, without names, numbered in the order given."""
        game = subgame(self.game, tasks, np.arange(self.game.n_resources))
        estimates = self.estimate_vector and self.estimate_vector.take(tasks)
        return type(self)(game, self.arrival_vector.take(tasks), estimates)

    def halves(self) -> tuple[Self, Self]:
        """Return the earlier and the later half of two or more tasks. The later one gets an odd task."""
        middle = self.game.n_tasks // 2
        return self.part(self.order[:middle]), self.part(self.order[middle:])

    def _with(self, game: Game, arrivals: ExactVector, estimates: ExactVector | None) -> Self:
        """Make a workload whose arrivals are in the same order, which is then not sought again."""
        workload = type(self)(game, arrivals, estimates)
        vars(workload).update(order=self.order)
        return workload

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("a Workload is immutable: make a new one")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("a Workload is immutable: make a new one")

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.game, self.arrival_vector, self.estimate_vector)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Workload):
            return NotImplemented
        mine, theirs = self.estimate_vector, other.estimate_vector
        return self is other or (
            self.game == other.game
            and self.arrival_vector.same_as(other.arrival_vector)
            and (mine.same_as(theirs) if mine and theirs else mine is theirs)
        )

    def __hash__(self) -> int:
        return hash((self.game, self.span))

    def __repr__(self) -> str:
        game = self.game
        pace = f"utilization {short_text(self.utilization)}" if self.span else "all at one moment"
        return (
            f"<Workload: {counted(game.n_tasks, 'task')} on {counted(game.n_resources, 'resource')}, "
            f"{game.policy.name}, {pace}{', with estimates' if self.estimate_vector else ''}>"
        )


def checked_workload(workload: object) -> Workload:
    """Return `workload`, with a clear error for anything that is not one."""
    if not isinstance(workload, Workload):
        raise NashloadError(
            f"expected a Workload, not a {type(workload).__name__}: make one with Workload(game, arrivals), "
            "Workload.poisson or read_workload"
        )
    return workload


def total_speed(delays: DelayClasses) -> Fraction:
    """Return the sum of the speeds of all resources."""
    return exact_sum(count / delay for count, delay in zip(delays.sizes.tolist(), delays.values, strict=True))


def fastest_resources(game: Game) -> Ints:
    """Return for each task a resource on which its time is least."""
    if (matrix := game.time_matrix) is not None:
        entries = matrix.entries
        ranks = (entries.ints if entries.narrow else entries.classes.of).reshape(matrix.usable.shape)
        return np.where(matrix.usable, ranks, ranks.max() + 1).argmin(axis=1)
    class_of, sets = game.time_factors.class_of, game.allowed_sets
    if sets is None:
        return np.full(game.n_tasks, class_of.argmin())
    return np.array([min(resources, key=class_of.__getitem__) for resources in sets.sets])[sets.set_of]


def _service_over_time(game: Game) -> Service:
    if game.latency_functions is not None:
        raise NashloadError("latency functions have no meaning over time: give the game delays or speeds")
    if game.service is None:
        known = ", ".join(name for name, policy in POLICIES.items() if policy.service)
        raise NashloadError(
            f"the policy {game.policy.name} has no meaning over time, since it says what tasks pay and not "
            f"how they are served. Choose from: {known}"
        )
    return game.service


def _moments(given: Any) -> ExactVector:
    """Read arrivals. Unlike weights they may be zero, so only the others are converted."""
    if isinstance(given, ExactVector):
        return given
    array = flat(given, "arrivals")
    if array.dtype.kind in "Mm":
        raise NashloadError(
            "arrivals must be numbers: for dates, give (dates - dates.min()).dt.total_seconds()"
        )
    if array.dtype.kind not in "iuf" or not (np.isfinite(array) & (array >= 0)).all():
        array = np.array([_moment(value, f"arrivals[{task}]") for task, value in enumerate(array)], object)
    later = array > 0
    if not later.any():
        return ExactVector(np.zeros(len(array), dtype=np.int64), Fraction(1))
    vector = ExactVector.of(array[later], "arrivals")
    rows = vector.ints if vector.narrow else vector.limbs
    data = np.zeros((len(array), *rows.shape[1:]), dtype=rows.dtype)
    data[later] = rows
    return ExactVector(data, vector.unit)


def _moment(value: Any, what: str) -> Fraction:
    if (moment := exact(value, what)) < 0:
        raise NashloadError(f"{what} must be zero or more, not {shown(value)}")
    return moment
