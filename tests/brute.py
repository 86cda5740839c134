"""The game by its definitions, on Fractions. Shares no code with the package."""

import math
from fractions import Fraction
from itertools import product


def loads(weights, delays, assignment):
    return [
        d * sum((w for w, r in zip(weights, assignment, strict=True) if r == resource), Fraction(0))
        for resource, d in enumerate(delays)
    ]


def cost(weights, delays, assignment, objective="sum"):
    load = loads(weights, delays, assignment)
    paid = [load[r] for r in assignment]
    if objective == "weighted":
        return sum(w * p for w, p in zip(weights, paid, strict=True))
    return {"sum": sum, "makespan": max}[objective](paid)


def is_nash(weights, delays, assignment):
    load = loads(weights, delays, assignment)
    return all(
        load[here] <= load[there] + delays[there] * w
        for w, here in zip(weights, assignment, strict=True)
        for there in range(len(delays))
        if there != here
    )


def assignments(weights, delays):
    return product(range(len(delays)), repeat=len(weights))


def optimum(weights, delays, objective="sum"):
    return min(cost(weights, delays, a, objective) for a in assignments(weights, delays))


def equilibria(weights, delays):
    return [a for a in assignments(weights, delays) if is_nash(weights, delays, a)]


class Variant:
    """Any variant by its definitions. It reads only a game's public weights, times, functions and policy."""

    def __init__(self, game):
        self.weights, self.times, self.policy = game.weights, game.times, game.policy
        self.game, self.functions = game, game.functions
        self.choices = [[r for r, time in enumerate(row) if time is not None] for row in self.times]

    def _pays(self, task, assignment):
        """Return a task's latency and its toll."""
        here = assignment[task]
        times = {t: self.times[t][here] for t, r in enumerate(assignment) if r == here}
        if self.functions:
            total = sum(self.weights[t] for t in times)
            paid = self._congestion(here, total)
            if self.policy == "sharing" or len(times) == 1:
                return paid, 0
            without = self._congestion(here, total - self.weights[task])
            return paid, 0 if without == math.inf else (len(times) - 1) * (paid - without)
        if self.policy == "first_come":
            return sum(time for t, time in times.items() if t <= task), 0
        if self.policy == "time_slices":
            return sum(min(time, times[task]) for time in times.values()), 0
        if self.policy not in (
            "sharing",
            "marginal_tolls",
            "shortest_first",
            "shortest_remaining",
            "longest_first",
        ):
            return Fraction(self.policy.latency(task, times)), Fraction(self.policy.toll(task, times))
        if self.policy.startswith(("shortest", "longest")):
            queue = sorted(times, key=lambda t: -times[t] if self.policy == "longest_first" else times[t])
            return sum(times[t] for t in queue[: queue.index(task) + 1]), 0
        return sum(times.values()), times[task] * (len(times) - 1) if self.policy == "marginal_tolls" else 0

    def _congestion(self, resource, weight):
        function = self.functions[resource]
        if hasattr(function, "coefficients"):
            return sum(c * weight**degree for degree, c in enumerate(function.coefficients))
        if hasattr(function, "capacity"):
            return 1 / (function.capacity - weight) if weight < function.capacity else math.inf
        return function(weight)

    def latencies(self, assignment):
        return [self._pays(task, assignment)[0] for task in range(len(assignment))]

    def tolls(self, assignment):
        return [self._pays(task, assignment)[1] for task in range(len(assignment))]

    def private_cost(self, task, resource, assignment):
        return sum(self._pays(task, [*assignment[:task], resource, *assignment[task + 1 :]]))

    def cost(self, assignment, objective="sum"):
        paid = self.latencies(assignment)
        if not isinstance(objective, str) or objective.startswith("unknown"):
            return objective.cost(self.game, tuple(map(int, assignment)))
        if objective.startswith("power:"):
            return sum(p ** int(objective[6:]) for p in paid)
        if objective == "weighted":
            return sum(w * p for w, p in zip(self.weights, paid, strict=True))
        return {"sum": sum, "makespan": max}[objective](paid)

    def is_nash(self, assignment):
        return all(
            self.private_cost(task, there, assignment) >= self.private_cost(task, here, assignment)
            for task, here in enumerate(assignment)
            for there in self.choices[task]
        )

    def assignments(self):
        return product(*self.choices)

    def optimum(self, objective="sum"):
        return min(self.cost(assignment, objective) for assignment in self.assignments())

    def equilibria(self):
        return [assignment for assignment in self.assignments() if self.is_nash(assignment)]
