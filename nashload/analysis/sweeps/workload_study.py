"""A sweep of workloads: replays, beside a lower bound on their mean latency."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar

import numpy as np

from nashload.analysis.sweeps.study import WORKLOAD_SETTINGS, Row, SolvedGame, Study
from nashload.game import Game
from nashload.game.errors import one_of, whole_number
from nashload.game.exact.numbers import positive, to_float
from nashload.game.online.dispatch import checked_dispatch
from nashload.game.online.workload import Workload, checked_workload
from nashload.simulation.online.replaying import REPLAY_ENGINES, replay
from nashload.solver.online.bounds import latency_bound

RESOURCE_COUNTS = ("resources", "m", "n_resources")
"""Three names of one axis, since the commands, the scenarios and the frames each have their word for it."""

_MOST_RESOURCES = 10_000_000
_ONE_TASK = Workload(Game([1], [1]), [0])


class WorkloadStudy(Study):
    SETTINGS = WORKLOAD_SETTINGS
    CHANGES: ClassVar = {
        "policy": Workload.with_policy,
        **dict.fromkeys(RESOURCE_COUNTS, Workload.on_identical),
        "utilization": lambda work, target: work if target is None else work.at_utilization(target),
    }
    RUNS = 1  # Most replays leave nothing to chance.
    RUN_COLUMNS: ClassVar = {
        "seed": "int64",
        **dict.fromkeys(("mean_latency", "median_latency", "p95", "p99"), "float64"),
    }
    GAME_COLUMNS: ClassVar = {
        "bound": "float64",
        "utilization": "float64",
        "n_tasks": "Int64",
        "n_resources": "Int64",
        "latency_unit": "string",
    }
    REPEATABLE = ("mean_latency", "p99")

    def __init__(self, engine: str, with_bound: bool) -> None:
        self._engine, self._with_bound = one_of("engine", engine, REPLAY_ENGINES), bool(with_bound)
        self.constants = {}

    def checked(self, name: str, value: Any) -> Any:
        if name == "policy":
            return _ONE_TASK.with_policy(value).game.policy  # This refuses one that has no meaning over time.
        if name == "dispatch":
            return value if isinstance(value, list | tuple | np.ndarray) else checked_dispatch(value)
        if name in RESOURCE_COUNTS:
            return whole_number(name, value, 1, _MOST_RESOURCES)
        if value is None:
            return None
        if name == "sample":
            return whole_number(name, value, 1)
        positive(value, name)
        return value

    def checked_game(self, made: object) -> Workload:
        return checked_workload(made)

    def solve(self, game: Workload, settings: Mapping[str, list[Any]]) -> SolvedGame:
        sizes = game.game.n_tasks, game.game.n_resources
        bound = to_float(latency_bound(game) / sizes[0]) if self._with_bound else None
        return SolvedGame(game, (bound, to_float(game.utilization), *sizes, game.game.latency_unit))

    def runner(self, solved: SolvedGame, settings: dict[str, Any]) -> Callable[[int], tuple[Any, Row]]:
        def replay_and_row(seed: int) -> tuple[Any, Row]:
            result = replay(checked_workload(solved.game), **settings, seed=seed, engine=self._engine)
            quantiles = np.quantile(result.latency_floats, [0.5, 0.95, 0.99])
            return result, (seed, to_float(result.mean_latency), *quantiles.tolist())

        return replay_and_row

    def description(self, settings: Mapping[str, list[Any]]) -> dict[str, Any]:
        """Rounding can decide a near tie, so exact replays do not mix with the others."""
        return {"replays": "exact" if self._engine == "exact" else "floats", "optimum": self._with_bound}
