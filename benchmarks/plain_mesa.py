"""The peers: round-robin dynamics as a Mesa user would write them, on plain integers."""

from bisect import bisect_left

import mesa
import numpy as np


def integers(n: int, m: int) -> tuple[np.ndarray, np.ndarray]:
    """The game that both sides play: weights from 1 to 1000, and delays from 1 to 10."""
    generator = np.random.default_rng(0)
    return generator.integers(1, 1001, n), generator.integers(1, 11, m)


class Task(mesa.Agent):
    def __init__(self, model: "PlainModel", weight: int, resource: int) -> None:
        super().__init__(model)
        self.weight = weight
        self.resource = resource

    def step(self) -> None:
        model, weight = self.model, self.weight
        delays, totals = model.delays, model.totals
        best, lowest = self.resource, delays[self.resource] * totals[self.resource]
        for resource, delay in enumerate(delays):
            latency = delay * (totals[resource] + weight)
            if latency < lowest:
                best, lowest = resource, latency
        if best != self.resource:
            totals[self.resource] -= weight
            totals[best] += weight
            self.resource = best
            model.moves += 1


class PlainModel(mesa.Model):
    """Starts from `start`, or at random."""

    task_class = Task

    def __init__(
        self, weights: list[int], delays: list[int], start: list[int] | None = None, seed: int | None = None
    ) -> None:
        super().__init__(rng=seed)
        self.delays = delays
        self.totals = [0] * len(delays)
        self.moves = 0
        start = start or self.rng.integers(len(delays), size=len(weights)).tolist()
        for weight, resource in zip(weights, start, strict=True):
            self.task_class(self, weight, resource)
            self.totals[resource] += weight
        self.datacollector = mesa.DataCollector({"moves": "moves", "cost": PlainModel.cost})
        self.datacollector.collect(self)

    def cost(self) -> int:
        return sum(self.delays[task.resource] * self.totals[task.resource] for task in self.agents)

    def step(self) -> None:
        before = self.moves
        self.agents.do("step")
        self.running = self.moves > before
        self.datacollector.collect(self)


class VariantTask(mesa.Agent):
    """A task of any built-in variant. `options` holds a pair (resource, time) for each that it may use."""

    def __init__(
        self, model: "VariantModel", index: int, options: list[tuple[int, int]], resource: int
    ) -> None:
        super().__init__(model)
        self.index = index
        self.options = options
        self.join(resource, dict(options)[resource])

    def join(self, resource: int, time: int) -> None:
        model, self.resource, self.time = self.model, resource, time
        model.loads[resource] += time
        model.counts[resource] += 1
        if model.sign is not None:
            place = bisect_left(model.queues[resource], (model.sign * time, self.index))
            model.queues[resource].insert(place, (model.sign * time, self.index))
            model.times[resource].insert(place, time)

    def step(self) -> None:
        model, source = self.model, self.resource
        loads, counts, sign, best = model.loads, model.counts, model.sign, None
        if model.sliced:
            place = bisect_left(model.queues[source], (self.time, self.index))
            lowest = sum(model.times[source][:place]) + (counts[source] - place) * self.time
            for r, time in self.options:
                shorter = bisect_left(model.times[r], time)
                if (cost := sum(model.times[r][:shorter]) + (counts[r] - shorter + 1) * time) < lowest:
                    best, lowest = (r, time), cost
        elif sign is not None:
            place = bisect_left(model.queues[source], (sign * self.time, self.index))
            lowest = sum(model.times[source][:place]) + self.time
            for r, time in self.options:
                cost = sum(model.times[r][: bisect_left(model.queues[r], (sign * time, self.index))]) + time
                if cost < lowest:
                    best, lowest = (r, time), cost
        elif model.tolled:
            lowest = loads[source] + (counts[source] - 1) * self.time
            for r, time in self.options:
                if loads[r] + (counts[r] + 1) * time < lowest:
                    best, lowest = (r, time), loads[r] + (counts[r] + 1) * time
        else:
            lowest = loads[source]
            for r, time in self.options:
                if loads[r] + time < lowest:
                    best, lowest = (r, time), loads[r] + time
        if best:
            loads[source] -= self.time
            counts[source] -= 1
            if sign is not None:
                del model.queues[source][place], model.times[source][place]
            self.join(*best)


class VariantModel(mesa.Model):
    """`times` has a row for each task, with 0 where it may not run. Only the first `n_acting` take turns."""

    def __init__(self, times: np.ndarray, policy: str, start: list[int], n_acting: int) -> None:
        super().__init__(rng=0)
        m = times.shape[1]
        self.sign = {"shortest_first": 1, "time_slices": 1, "first_come": 0, "longest_first": -1}.get(policy)
        self.sliced = policy == "time_slices"
        self.tolled = policy == "marginal_tolls"
        self.loads, self.counts = [0] * m, [0] * m
        self.queues, self.times = [[] for _ in range(m)], [[] for _ in range(m)]
        for index, resource in enumerate(start):
            row = (
                enumerate(times[index].tolist())
                if index < n_acting
                else [(resource, int(times[index, resource]))]
            )
            VariantTask(self, index, [option for option in row if option[1]], resource)
        self.acting = self.agents.select(at_most=n_acting)

    def step(self) -> None:
        self.acting.do("step")


class ImpatientTask(Task):
    """The rule of the manual: move to any better resource, but only if the best is a fifth cheaper."""

    def step(self) -> None:
        model, weight = self.model, self.weight
        now = model.delays[self.resource] * model.totals[self.resource]
        offers = [delay * (total + weight) for delay, total in zip(model.delays, model.totals, strict=True)]
        if 5 * now > 6 * min(offers):
            model.totals[self.resource] -= weight
            self.resource = self.random.choice([r for r, offer in enumerate(offers) if offer < now])
            model.totals[self.resource] += weight
            model.moves += 1


class ImpatientModel(PlainModel):
    task_class = ImpatientTask
