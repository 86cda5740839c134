"""What a task pays: the one definition, in plain exact Python, for every variant of the game.

The plain algorithms use nothing but the methods of `GameDefinition`. A fast path may read its vectors, once
it has checked that it accepts the game.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from nashload.game.allowed_sets import AllowedSets
from nashload.game.arrays import Assignment, Ints, checked_assignment
from nashload.game.delay_classes import DelayClasses
from nashload.game.errors import NashloadError, shown
from nashload.game.exact.numbers import exact, exact_sum
from nashload.game.exact.vector import ExactVector
from nashload.game.latency_functions import LatencyFunction, marginal_toll
from nashload.game.objectives import Terms
from nashload.game.policies import MARGINAL_TOLLS, SHARING, Policy, Service, service_of
from nashload.game.provenance import Provenance
from nashload.game.time_matrix import TimeMatrix


class GameDefinition:
    """The data of a game and its rules. `Game` adds the public interface; nothing here is promised to users.

    Attributes
    ----------
    weight_vector
        The weights. In an unrelated game they count only in the weighted objective.
    time_factors
        The delays, or all ones where there are none. A time is a task's *size* times its resource's factor,
        where the size is the task's weight, or its entry in `time_matrix`.
    time_matrix
        None on related resources.
    allowed_sets
        None where every task may use every resource.
    latency_functions
        None but in a congestion game. There the policy is sharing, with or without tolls.
    provenance
        What the game remembers of its input; None unless it was read.
    """

    weight_vector: ExactVector
    time_factors: DelayClasses
    time_matrix: TimeMatrix | None
    allowed_sets: AllowedSets | None
    latency_functions: tuple[LatencyFunction, ...] | None = None
    provenance: Provenance | None = None
    policy: Policy

    @property
    def n_tasks(self) -> int:
        """The number of tasks."""
        return len(self.weight_vector)

    @property
    def n_resources(self) -> int:
        """The number of resources."""
        return len(self.time_factors)

    def resources_for(self, task: int) -> Sequence[int]:
        """Return the resources that a task may use, in ascending order."""
        if self.allowed_sets is None:
            return range(self.n_resources)
        return self.allowed_sets.sets[self.allowed_sets.set_of[task]]

    def time(self, task: int, resource: int) -> Fraction:
        """Return how long a task takes alone on a resource that it may use."""
        if self.latency_functions is not None:
            return self.latency_functions[resource].at(self.weight_vector.fractions[task])
        if self.time_matrix is None:
            return self.weight_vector.fractions[task] * self.time_factors.fractions[resource]
        return self.time_matrix.entries.fractions[task * self.n_resources + resource]

    def times_on(self, resource: int, tasks: Iterable[int]) -> dict[int, Fraction]:
        """Return the argument of a policy: each task's time on a resource, in the order of their numbers."""
        return {task: self.time(task, resource) for task in sorted(map(int, tasks))}

    def latencies_on(
        self, resource: int, tasks: Iterable[int], payers: Iterable[int] | None = None
    ) -> dict[int, Fraction]:
        """Return the latency of each of the tasks that share a resource, or of `payers` among them."""
        if self.latency_functions is not None:
            weights = self._weights_of(tasks)
            load = (
                self.latency_functions[resource].at(exact_sum(weights.values())) if weights else Fraction(0)
            )
            return dict.fromkeys(weights if payers is None else payers, load)
        times = self.times_on(resource, tasks)
        return {task: self.latency(task, times) for task in (times if payers is None else payers)}

    def tolls_on(
        self, resource: int, tasks: Iterable[int], payers: Iterable[int] | None = None
    ) -> dict[int, Fraction]:
        """Return the toll of each of the tasks that share a resource, or of `payers` among them."""
        if self.latency_functions is not None:
            function, weights = self.latency_functions[resource], self._weights_of(tasks)
            total, others = exact_sum(weights.values()), (len(weights) - 1) * self.has_marginal_tolls
            payers = weights if payers is None else payers
            return {task: marginal_toll(function, total, weights[task], others) for task in payers}
        if type(self.policy).toll is Policy.toll:
            return dict.fromkeys(sorted(map(int, tasks)) if payers is None else payers, Fraction(0))
        times = self.times_on(resource, tasks)
        return {task: self.toll(task, times) for task in (times if payers is None else payers)}

    def _weights_of(self, tasks: Iterable[int]) -> dict[int, Fraction]:
        return {task: self.weight_vector.fractions[task] for task in sorted(map(int, tasks))}

    def latency(self, task: int, times: dict[int, Fraction]) -> Fraction:
        """Ask the policy for a latency, and check its answer. A congestion game does not."""
        # The policy gets a copy, so that one which modifies its argument cannot corrupt a search.
        value = exact(self.policy.latency(task, dict(times)), f"the latency from {self.policy.name}")
        if value < 0:
            raise NashloadError(f"{self.policy.name} gives task {task} a negative latency: {shown(value)}")
        return value

    def toll(self, task: int, times: dict[int, Fraction]) -> Fraction:
        """Ask the policy for a toll, and check its answer."""
        return exact(self.policy.toll(task, dict(times)), f"the toll from {self.policy.name}")

    def private_cost(self, task: int, resource: int, others: Iterable[int]) -> Fraction:
        """Return what a task minimises, latency plus toll, beside `others`. They may include the task."""
        tasks = {*others, task}
        return self.latencies_on(resource, tasks, [task])[task] + self.tolls_on(resource, tasks, [task])[task]

    def resource_cost(self, resource: int, tasks: Iterable[int], terms: Terms) -> Fraction:
        """Return a resource's part of the social cost; ``terms.combine`` joins the parts."""
        latencies, weights = self.latencies_on(resource, tasks), self.weight_vector.fractions
        return terms.combine(terms.term(latency, weights[task]) for task, latency in latencies.items())

    def users_of(self, resource: int) -> Ints:
        """Return the tasks that may use a resource, in ascending order."""
        if self.allowed_sets is None:
            return np.arange(self.n_tasks)
        return np.flatnonzero(np.isin(self.allowed_sets.set_of, self.allowed_sets.sets_with[resource]))

    def tasks_by_resource(self, assignment: Iterable[int]) -> list[list[int]]:
        """Return the tasks on each resource, in ascending order."""
        tasks: list[list[int]] = [[] for _ in range(self.n_resources)]
        for task, resource in enumerate(assignment):
            tasks[resource].append(task)
        return tasks

    def checked_assignment(self, assignment: Assignment, what: str = "an assignment") -> Ints:
        """Return a fresh array that gives each task a resource that it may use."""
        array = checked_assignment(assignment, self.n_tasks, self.n_resources, what)
        if self.allowed_sets is not None:
            permitted = self.allowed_sets.permits(np.arange(self.n_tasks), array)
            if not permitted.all():
                task = int(permitted.argmin())
                raise NashloadError(
                    f"task {task} is on resource {array[task]}, which it may not use: "
                    f"it is allowed {shown(list(self.resources_for(task)))}"
                )
        return array

    # The rest is for the fast paths: which games they accept, and the game in bulk.

    @property
    def service(self) -> Service | None:
        """How the resources serve, if costs are sums of times. With None, use the methods above."""
        return service_of(self.policy) if self.latency_functions is None else None

    @property
    def is_base_game(self) -> bool:
        """Whether this is the paper's game: related resources, no restriction, and sharing."""
        return self.has_delays and self.allowed_sets is None and self.policy is SHARING

    @property
    def has_delays(self) -> bool:
        """Whether a time is a weight times a delay: the resources are related."""
        return self.time_matrix is None and self.latency_functions is None

    @property
    def has_marginal_tolls(self) -> bool:
        """Whether each task pays for the delay that it causes, also in a congestion game."""
        return self.policy is MARGINAL_TOLLS

    @property
    def variant(self) -> str:
        """How the game differs from the paper's, in words. It is empty if it does not."""
        differences = [] if self.latency_functions is None else ["latency functions"]
        if self.time_matrix is not None:
            differences.append("unrelated resources")
        elif self.allowed_sets is not None:
            differences.append("restricted resources")
        return " and ".join(
            differences + ([] if self.policy is SHARING else [f"the policy {self.policy.name}"])
        )

    def require_base_game(self, feature: str) -> None:
        """Refuse, by name, what is defined or proven only for the paper's game."""
        if not self.is_base_game:
            raise NashloadError(
                f"{feature} is only for the paper's game (related resources, no restrictions, sharing), "
                f"and this game has {self.variant}"
            )

    @property
    def delay_classes(self) -> DelayClasses:
        """The delays. Other games have none, so no code can mistake one of them for a related one."""
        if self.time_matrix is not None:
            raise NashloadError("a game with unrelated resources has no delays or speeds: see its times")
        if self.latency_functions is not None:
            raise NashloadError("a game with latency functions has no delays or speeds: see its functions")
        return self.time_factors

    def sizes_at(self, resources: Ints | int) -> ExactVector:
        """Return each task's size on its resource in an assignment, or on one resource."""
        if self.time_matrix is None:
            return self.weight_vector
        return self.time_matrix.at(np.arange(self.n_tasks), resources)

    @cached_property
    def resource_classes(self) -> list[list[int]]:
        """The resources, grouped so that no task can tell two of one group apart."""
        if self.time_matrix is not None:
            return [[resource] for resource in range(self.n_resources)]
        groups: dict[tuple[object, bytes], list[int]] = {}
        for resource, kind in enumerate(self.latency_functions or self.time_factors.class_of.tolist()):
            users = b"" if self.allowed_sets is None else self.allowed_sets.sets_with[resource].tobytes()
            groups.setdefault((kind, users), []).append(resource)
        return list(groups.values())
