"""The result of a replay."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from nashload.game.arrays import Floats, Ints, frozen
from nashload.game.errors import NashloadError, shown
from nashload.game.exact.numbers import Number, counted, exact, exact_sum, short_text, to_float
from nashload.game.online.workload import Workload
from nashload.game.task_table import task_ids, task_table
from nashload.simulation.phase import FrozenRecord

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Replay(FrozenRecord):
    """Where each task of a workload went, how long it stayed, and how the replay was set up.

    Attributes
    ----------
    workload : Workload
        What was replayed, under the policy that was asked for.
    assignment : array of int
        Each task's resource.
    latencies : tuple of Fraction, or array of float
        Each task's finish less its arrival. They are Fractions if the replay is `exact`.
    dispatch : str
        The name of the dispatch, or "given" for an assignment.
    sample, refresh, seed
        As they were given. A seed that was needed and not given is the one that was drawn.
    engine : str
        What ran: "exact", or in floats "python" or "compiled" (for at least some of the tasks). Those two
        give the same results, so equality ignores it.

    Examples
    --------
    >>> result = nl.replay(nl.Workload(nl.Game([4, 1], [1], policy="first_come"), [0, 1]), engine="exact")
    >>> result
    <Replay: 2 tasks, first_come, selfish, mean latency 4, exact>
    >>> result.tasks.finish.tolist()
    [4.0, 5.0]
    """

    workload: Workload
    assignment: Ints
    latencies: tuple[Fraction, ...] | Floats
    dispatch: str
    sample: int | None
    refresh: Fraction | None
    seed: int | None
    engine: str = field(compare=False)

    def __post_init__(self) -> None:
        frozen(self.assignment)
        if isinstance(self.latencies, np.ndarray):
            frozen(self.latencies)

    @property
    def policy(self) -> str:
        """The name of the policy."""
        return self.workload.game.policy.name

    @property
    def exact(self) -> bool:
        """Whether the latencies are exact. If not, they are a measurement in floats."""
        return isinstance(self.latencies, tuple)

    @cached_property
    def mean_latency(self) -> Fraction | float:
        """The mean of the latencies."""
        if isinstance(self.latencies, tuple):
            return exact_sum(self.latencies) / len(self.latencies)
        return float(self.latencies.mean())

    @cached_property
    def latency_floats(self) -> Floats:
        """The latencies as floats, whichever engine ran."""
        if isinstance(self.latencies, tuple):
            return frozen(np.array([to_float(latency) for latency in self.latencies]))
        return self.latencies

    def quantile(self, share: Number) -> float:
        """Return a quantile of the latencies, interpolated as NumPy and pandas do.

        Parameters
        ----------
        share : number from 0 to 1
            0.5 gives the median, and 0.95 the p95.

        Returns
        -------
        float

        Examples
        --------
        >>> nl.replay(nl.Workload(nl.Game([1, 2, 9], [1]), [0, 10, 20])).quantile(0.5)
        2.0
        """
        if not 0 <= (number := exact(share, "share")) <= 1:
            raise NashloadError(f"share must be from 0 to 1, not {shown(share)}")
        return float(np.quantile(self.latency_floats, float(number)))

    @property
    def tasks(self) -> "pd.DataFrame":
        """A row for each task, in floats: task, weight, arrival, resource, finish, latency and slowdown.

        The index is that of the input. The slowdown is the latency over the task's own time on its resource.
        """
        game, arrivals = self.workload.game, self.workload.arrival_vector.floats
        table = task_table(game, {"task": task_ids(game)})
        # One column at a time, so that the copies of ten million tasks never exist side by side.
        table["weight"], table["arrival"], table["resource"] = (
            game.weight_vector.floats,
            arrivals,
            self.assignment,
        )
        table["finish"], table["latency"] = arrivals + self.latency_floats, self.latency_floats
        times = game.time_factors.floats[self.assignment]
        times *= game.sizes_at(self.assignment).floats
        table["slowdown"] = np.maximum(np.divide(self.latency_floats, times, out=times), 1, out=times)
        return table

    def __hash__(self) -> int:
        return hash((self.workload, self.dispatch, self.seed))

    def __repr__(self) -> str:
        return (
            f"<Replay: {counted(len(self.assignment), 'task')}, {self.policy}, {self.dispatch}, "
            f"mean latency {short_text(self.mean_latency)}, {'exact' if self.exact else 'in floats'}>"
        )
