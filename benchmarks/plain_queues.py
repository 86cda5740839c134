"""A central first-come queue as the users of other simulators would write it. Each gives the mean latency."""

import math
from collections.abc import Callable, Iterator
from typing import Any


def by_ciw(gaps: list[float], times: list[float], servers: int) -> float:
    import ciw

    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Sequential([*gaps, math.inf])],
        service_distributions=[ciw.dists.Sequential(times)],
        number_of_servers=[servers],
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_customers(len(times))
    return sum(record.exit_date - record.arrival_date for record in simulation.get_all_records()) / len(times)


def by_simpy(gaps: list[float], times: list[float], servers: int) -> float:
    import simpy

    environment = simpy.Environment()
    pool, latencies = simpy.Resource(environment, servers), []

    def task(time: float) -> Iterator[Any]:
        arrival = environment.now
        with pool.request() as turn:
            yield turn
            yield environment.timeout(time)
        latencies.append(environment.now - arrival)

    def source() -> Iterator[Any]:
        for gap, time in zip(gaps, times, strict=True):
            yield environment.timeout(gap)
            environment.process(task(time))

    environment.process(source())
    environment.run()
    return sum(latencies) / len(times)


def cimba_queue(gaps: list[float], times: list[float]) -> Callable[[], float]:
    """Return a call that runs one server on Cimba's C engine. Its first call compiles the model."""
    import cimba

    class OneServer(cimba.Model):
        gap: cimba.Input[float] = cimba.inputs.trace(gaps)
        time: cimba.Input[float] = cimba.inputs.trace(times)
        tasks: cimba.Param[int] = len(times)
        present: cimba.Container
        waits: cimba.Output[float]

        @cimba.process
        def source(self) -> None:
            for _ in range(self.tasks):
                cimba.hold(self.gap.next())
                self.present.put(1)

        @cimba.process
        def server(self) -> None:
            for _ in range(self.tasks):
                self.present.get(1)
                cimba.hold(self.time.next())

        @cimba.on_end
        def measure(self) -> None:
            self.waits = self.present.mean_level() * cimba.now()

    model = OneServer()
    return lambda: (cimba.Experiment(model).run()[model].waits.values.item() + sum(times)) / len(times)
