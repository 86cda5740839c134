"""The game that everything else takes."""

import copy
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, islice
from typing import Any, Self

import numpy as np

from nashload.game import costs, nash, potential
from nashload.game.allowed_sets import AllowedSets
from nashload.game.arrays import Assignment, Ints
from nashload.game.definition import GameDefinition
from nashload.game.delay_classes import DelayClasses
from nashload.game.errors import NashloadError
from nashload.game.exact.numbers import Number, counted
from nashload.game.exact.vector import ExactVector
from nashload.game.latency_functions import OwnFunction, checked_functions
from nashload.game.objectives import Objective
from nashload.game.policies import Policy, checked_policy, service_of
from nashload.game.printing import game_repr
from nashload.game.provenance import Provenance
from nashload.game.time_matrix import TimeMatrix

_COST_METHODS = (
    *("social_cost", "loads", "latencies", "tolls", "potential", "is_nash", "improving_move"),
    *(
        "weights",
        "delays",
        "speeds",
        "times",
        "allowed",
        "time",
        "latency",
        "toll",
        "latencies_on",
        "tolls_on",
        "private_cost",
    ),
)
"""The fast paths never call these, so a subclass that overrode one would get answers for another game."""

_PROBES = 32


class Game(GameDefinition):
    """Tasks with weights that pick resources with delays. A game is immutable and exact.

    An int, Fraction, Decimal or text such as "1/3" means itself, and a float means its shortest decimal.

    Parameters
    ----------
    weights : list, array or Series of positive numbers
        One for each task.
    delays, speeds : list, array or Series of positive numbers
        One for each resource. Give one of the two; a delay is 1 / speed.
    allowed : list, optional
        For each task, the numbers or names of the resources that it may use, or None for any.
    policy : str or Policy
        How a resource serves its tasks: "sharing" (the paper's game), "first_come", "time_slices",
        "shortest_first", "shortest_remaining", "longest_first", "marginal_tolls", or a `Policy` of your own.
    task_names, resource_names : list, optional
        Labels for the output. Equality ignores them.
    notes : list of str
        How the game was made, such as what a reader left out. Equality ignores them.
    weight_unit : str, optional
        What the weights measure, for reports and axes. "seconds" and "bytes" are shown in suitable
        multiples, and any other word as it is. Equality ignores it.

    Raises
    ------
    NashloadError
        If a number is not positive, a task has nowhere to run, or a subclass overrides a cost.

    Examples
    --------
    >>> nl.Game(weights=[25, 25, 1, 1, 1], delays=[1, 1]).social_cost([0, 0, 1, 1, 1])
    Fraction(109, 1)
    >>> nl.Game([3, 2, 1], [1, 2], allowed=[[0], None, [1]], policy="shortest_first").allowed
    ((0,), None, (1,))
    """

    task_names: tuple[str, ...] | None
    resource_names: tuple[str, ...] | None
    notes: tuple[str, ...]
    weight_unit: str | None

    def __init__(
        self,
        weights: Iterable[Number] | ExactVector,
        delays: Iterable[Number] | ExactVector | DelayClasses | None = None,
        *,
        speeds: Iterable[Number] | ExactVector | None = None,
        allowed: Iterable[Iterable[int | str] | None] | AllowedSets | None = None,
        policy: str | Policy = "sharing",
        task_names: Iterable[object] | None = None,
        resource_names: Iterable[object] | None = None,
        notes: Iterable[str] = (),
        weight_unit: str | None = None,
    ) -> None:
        if type(self) is not Game:
            _refuse_own_costs(type(self))
        vars(self).update(
            weight_vector=ExactVector.of(weights, "weights"),
            time_factors=DelayClasses.either(delays, speeds),
            time_matrix=None,
            allowed_sets=None,
            policy=checked_policy(policy),
        )
        vars(self).update(
            task_names=_names(task_names, self.n_tasks, "task"),
            resource_names=_names(resource_names, self.n_resources, "resource"),
            notes=(notes,) if isinstance(notes, str) else tuple(notes or ()),
            weight_unit=None if weight_unit is None else str(weight_unit),
        )
        if allowed is not None:
            sets = AllowedSets.of(allowed, self.n_tasks, self.n_resources, self.resource_names)
            vars(self).update(allowed_sets=sets if sets.restricts else None)

    @classmethod
    def unrelated(
        cls,
        times: Iterable[Iterable[Number | None]] | TimeMatrix,
        weights: Iterable[Number] | ExactVector | None = None,
        policy: str | Policy = "sharing",
        *,
        task_names: Iterable[object] | None = None,
        resource_names: Iterable[object] | None = None,
        notes: Iterable[str] = (),
        weight_unit: str | None = None,
    ) -> Self:
        """Make a game in which each task has a time of its own on each resource.

        Parameters
        ----------
        times : rows, array or DataFrame
            ``times[task][resource]`` is a positive number, or None (or NaN, or infinity) if it cannot run.
        weights : list of positive numbers, optional
            They count only in the "weighted" objective, and default to 1.
        policy, task_names, resource_names, notes, weight_unit
            As for `Game`. The unit is that of the times.

        Returns
        -------
        Game
            It has `times` in place of `delays` and `speeds`.

        Raises
        ------
        NashloadError
            If the rows differ in length, a time is not positive, or a task has nowhere to run.

        Examples
        --------
        >>> nl.Game.unrelated([[4, 7, None], [6, 2, 9]]).loads([0, 1])
        (Fraction(4, 1), Fraction(2, 1), Fraction(0, 1))
        """
        matrix = TimeMatrix.of(times)
        n, m = matrix.usable.shape
        vector = ExactVector.of(np.ones(n, dtype=np.int64) if weights is None else weights, "weights")
        if len(vector) != n:
            raise NashloadError(f"weights has {len(vector):,} entries for the {n:,} rows of times")
        game = cls(
            vector,
            np.ones(m, dtype=np.int64),
            allowed=AllowedSets.of_mask(matrix.usable),
            policy=policy,
            task_names=task_names,
            resource_names=resource_names,
            notes=notes,
            weight_unit=weight_unit,
        )
        vars(game).update(time_matrix=matrix)
        return game

    @classmethod
    def congestion(
        cls,
        weights: Iterable[Number] | ExactVector,
        functions: Iterable[Callable[[Fraction], Number]],
        allowed: Iterable[Iterable[int | str] | None] | AllowedSets | None = None,
        *,
        policy: str | Policy = "sharing",
        task_names: Iterable[object] | None = None,
        resource_names: Iterable[object] | None = None,
        notes: Iterable[str] = (),
        weight_unit: str | None = None,
    ) -> Self:
        """Make a game in which every task pays its resource's function of the weight there.

        A latency may be ``math.inf``. All infinite costs tie, so a task leaves one only for a finite one.

        Parameters
        ----------
        weights, allowed, task_names, resource_names, notes, weight_unit
            As for `Game`.
        functions : list of functions
            One for each resource: a `Polynomial`, an `MM1`, or your own, which gets a Fraction, returns a
            number of 0 or more, and must never fall.
        policy : str
            "sharing", or "marginal_tolls", under which a task also pays for the delay that it causes.

        Returns
        -------
        Game
            It has `functions` in place of `delays` and `speeds`.

        Raises
        ------
        NashloadError
            If a function is seen to fall, now or in a later call.

        Examples
        --------
        >>> nl.Game.congestion([3, 2, 1], [nl.Polynomial(2, 3), nl.MM1(4)]).latencies([0, 1, 1])
        (Fraction(11, 1), Fraction(1, 1), Fraction(1, 1))
        """
        checked = checked_functions(functions)
        game = cls(
            weights,
            np.ones(len(checked), dtype=np.int64),
            allowed=allowed,
            task_names=task_names,
            resource_names=resource_names,
            notes=notes,
            weight_unit=weight_unit,
        )
        vars(game).update(latency_functions=checked)
        for resource, function in enumerate(checked):
            if isinstance(function, OwnFunction):  # A fall is best seen now, and not deep in a search.
                for total in accumulate(game.weight_vector.at(game.users_of(resource)[:_PROBES])):
                    function.at(total * game.weight_vector.unit)
        return game.with_policy(policy)

    def with_policy(self, policy: str | Policy) -> Self:
        """Return the same tasks and resources under another policy.

        Parameters
        ----------
        policy : str or Policy
            As for `Game`.

        Returns
        -------
        Game

        Examples
        --------
        >>> nl.Game([1, 2], [1]).with_policy("shortest_first").social_cost([0, 0])
        Fraction(4, 1)
        """
        game = copy.copy(self)
        vars(game).update(policy=checked_policy(policy))
        service = service_of(game.policy)
        if self.latency_functions is not None and not (service and service.is_shared):
            raise NashloadError(
                f"the policy {game.policy.name} has no meaning with latency functions, where all tasks on a "
                "resource pay the same: use sharing or marginal_tolls"
            )
        return game

    @property
    def weights(self) -> tuple[Fraction, ...]:
        """Each task's weight."""
        return self.weight_vector.fractions

    @property
    def delays(self) -> tuple[Fraction, ...]:
        """Each resource's delay. A game without delays raises `NashloadError`."""
        return self.delay_classes.fractions

    @property
    def speeds(self) -> tuple[Fraction, ...]:
        """Each resource's speed, 1 / delay. A game without delays raises `NashloadError`."""
        return tuple(1 / delay for delay in self.delays)

    @property
    def functions(self) -> tuple[Callable[[Fraction], Number], ...] | None:
        """Each resource's latency function, or None unless this is a congestion game."""
        if self.latency_functions is None:
            return None
        return tuple(f.function if isinstance(f, OwnFunction) else f for f in self.latency_functions)

    @property
    def latency_unit(self) -> str | None:
        """The unit of latencies: that of the weights, unless a reader knew better or functions give them."""
        if self.latency_functions is not None:
            return None
        return self.weight_unit if self.provenance is None else self.provenance.latency_unit

    @property
    def has_potential(self) -> bool:
        """Whether `potential` is known for this variant."""
        return potential.has_potential(self)

    @cached_property
    def allowed(self) -> tuple[tuple[int, ...] | None, ...] | None:
        """Each task's resources, or None for a task that may use any. It is None if nothing is restricted."""
        if self.allowed_sets is None:
            return None
        sets = [s if len(s) < self.n_resources else None for s in self.allowed_sets.sets]
        return tuple(sets[number] for number in self.allowed_sets.set_of.tolist())

    @cached_property
    def times(self) -> tuple[tuple[Fraction | None, ...], ...]:
        """Each task's time alone on each resource, or None where it may not run."""
        rows = (
            {resource: self.time(task, resource) for resource in self.resources_for(task)}
            for task in range(self.n_tasks)
        )
        return tuple(tuple(map(row.get, range(self.n_resources))) for row in rows)

    def loads(self, assignment: Assignment) -> tuple[Fraction, ...]:
        """Return each resource's load, the sum of the times on it. Under sharing, its tasks each pay that.

        In a congestion game it is the latency function of the weight there, and 0 for an empty resource.

        Parameters
        ----------
        assignment : list or array of int
            Each task's resource, numbered from 0.

        Returns
        -------
        tuple of Fraction

        Raises
        ------
        NashloadError
            If the assignment has the wrong length, or puts a task where it may not run. Every method that
            takes an assignment checks it so.

        Examples
        --------
        >>> nl.Game([3, 2, 1], [1, 2]).loads([0, 0, 1])
        (Fraction(5, 1), Fraction(2, 1))
        """
        return costs.loads(self, self.checked_assignment(assignment))

    def latencies(self, assignment: Assignment) -> tuple[Fraction, ...]:
        """Return each task's latency under the game's policy.

        Parameters
        ----------
        assignment : list or array of int

        Returns
        -------
        tuple of Fraction

        Examples
        --------
        >>> nl.Game([3, 2], [1], policy="shortest_first").latencies([0, 0])
        (Fraction(5, 1), Fraction(2, 1))
        """
        return costs.latencies(self, self.checked_assignment(assignment))

    def tolls(self, assignment: Assignment) -> tuple[Fraction, ...]:
        """Return what each task pays beyond its latency. No social cost counts it.

        Parameters
        ----------
        assignment : list or array of int

        Returns
        -------
        tuple of Fraction

        Examples
        --------
        >>> nl.Game([3, 2], [1], policy="marginal_tolls").tolls([0, 0])
        (Fraction(3, 1), Fraction(2, 1))
        """
        return costs.tolls(self, self.checked_assignment(assignment))

    def social_cost(self, assignment: Assignment, objective: str | Objective = "sum") -> Fraction:
        """Return what an assignment costs all tasks together.

        Parameters
        ----------
        assignment : list or array of int
        objective : str or Objective
            The "sum" of the latencies, the largest of them ("makespan"), Σ w·latency ("weighted"), the sum of
            their P-th powers ("power:P"), or an `Objective` of your own.

        Returns
        -------
        Fraction

        Examples
        --------
        >>> nl.Game([3, 2, 1], [1, 2]).social_cost([0, 0, 1], "makespan")
        Fraction(5, 1)
        """
        return costs.social_cost(self, self.checked_assignment(assignment), objective)

    def potential(self, assignment: Assignment) -> Fraction:
        """Return the potential, which falls with every improving move.

        Under sharing on related resources it is ½(Σ d·W² + Σ d·w²), which a move changes by w times the
        change in the mover's cost. Under marginal tolls it is the sum of the latencies, and under time slices
        the mean of that and the sum of the loads. With finite latency functions it is Rosenthal's, if the
        tasks are identical or the functions affine.

        Parameters
        ----------
        assignment : list or array of int

        Returns
        -------
        Fraction

        Raises
        ------
        NashloadError
            For any other variant, with the reason why none is known.

        Examples
        --------
        >>> nl.Game([3, 2, 1], [1, 2]).potential([0, 0, 1])
        Fraction(21, 1)
        """
        return potential.potential(self, self.checked_assignment(assignment))

    def is_nash(self, assignment: Assignment) -> bool:
        """Say whether no task pays strictly less by moving alone.

        Parameters
        ----------
        assignment : list or array of int

        Returns
        -------
        bool

        Examples
        --------
        >>> nl.Game([0.1, 0.2, 0.3], [1, 1]).is_nash([0, 0, 1])
        True
        """
        return nash.unstable_task(self, self.checked_assignment(assignment)) is None

    def improving_move(self, assignment: Assignment) -> nash.Move | None:
        """Find the best response of a task that can lower its cost.

        Parameters
        ----------
        assignment : list or array of int

        Returns
        -------
        Move or None
            A witness with `task`, `source`, `target`, `cost_before` and `cost_after`; None at an equilibrium.

        Examples
        --------
        >>> print(nl.Game([3, 2], [1, 1]).improving_move([0, 0]))
        task 1 pays 5 on resource 0 and would pay 2 on resource 1
        """
        return nash.improving_move(self, self.checked_assignment(assignment))

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("a Game is immutable: make a new one")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("a Game is immutable: make a new one")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Game):
            return NotImplemented
        mine, theirs = self.time_matrix, other.time_matrix
        return self is other or (
            (self.policy, self.allowed_sets) == (other.policy, other.allowed_sets)
            and self.latency_functions == other.latency_functions
            and self.time_factors.fractions == other.time_factors.fractions
            and self.weight_vector.same_as(other.weight_vector)
            and (mine.same_as(theirs) if mine and theirs else mine is theirs)
        )

    def __hash__(self) -> int:
        # The policy is left out, because a user's own need not be hashable.
        total_weight = self.weight_vector.total * self.weight_vector.unit
        return hash((self.n_tasks, total_weight, self.time_factors.values))

    def __repr__(self) -> str:
        return game_repr(self)


def _refuse_own_costs(subclass: type[Game]) -> None:
    for name in _COST_METHODS:
        if getattr(subclass, name) is not getattr(Game, name):
            raise NashloadError(
                f"{subclass.__name__} overrides Game.{name}, which the solvers and the dynamics would "
                "ignore. To change what a task pays, subclass nashload.Policy and pass it as policy=."
            )


def _names(names: Iterable[object] | None, count: int, noun: str) -> tuple[str, ...] | None:
    if names is None:
        return None
    if isinstance(names, str) or not isinstance(names, Iterable):
        raise NashloadError(f"{noun}_names must be a list with a name for each {noun}")
    texts = tuple(map(str, islice(names, 2 * count + 1)))  # They may never end.
    if len(texts) != count:
        how_many = counted(len(texts), "name") if len(texts) <= 2 * count else "too many names"
        raise NashloadError(f"{noun}_names has {how_many} for {counted(count, noun)}")
    return texts


def checked_game(game: object) -> Game:
    """Return `game`, with a clear error for anything that is not one."""
    if not isinstance(game, Game):
        raise NashloadError(
            f"expected a Game, not a {type(game).__name__}: "
            + ("give its .game" if hasattr(game, "game") else "make one with Game, read_game or scenario")
        )
    return game


def with_provenance(game: Game, provenance: Provenance | None) -> Game:
    """Return the game, remembering an input that has the same tasks in the same order."""
    game = copy.copy(game)
    vars(game).update(provenance=provenance)
    return game


def subgame(game: Game, tasks: Ints, resources: Ints) -> Game:
    """Return the game of some tasks on some resources, without names, numbered in the order given.

    The built-in policies break ties by number, so give the tasks in ascending order to keep their costs. A
    user's own policy sees the new numbers.
    """
    weights = game.weight_vector.take(tasks)
    if (matrix := game.time_matrix) is not None:
        part = TimeMatrix(matrix.at(tasks[:, None], resources), matrix.usable[np.ix_(tasks, resources)])
        return Game.unrelated(part, weights, game.policy)
    classes, class_of = np.unique(game.time_factors.class_of[resources], return_inverse=True)
    delays = DelayClasses([game.time_factors.values[c] for c in classes], class_of)
    allowed = None
    if game.allowed_sets is not None:
        number = {old: new for new, old in enumerate(resources.tolist())}
        sets = [[number[r] for r in old if r in number] for old in game.allowed_sets.sets]
        allowed = AllowedSets(sets, game.allowed_sets.set_of[tasks], len(resources))
    if game.latency_functions is not None:
        functions = [game.latency_functions[resource] for resource in resources]
        return Game.congestion(weights, functions, allowed, policy=game.policy)
    return Game(weights, delays, allowed=allowed, policy=game.policy)
