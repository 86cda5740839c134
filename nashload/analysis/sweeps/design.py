"""What a sweep consists of. Its rows are numbered by point, then game, then dynamics, then run."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from nashload.agents.rules import rule_from
from nashload.agents.stream import checked_seed, derived_seeds
from nashload.analysis.comparison import COLUMNS, MAX_RUNS
from nashload.analysis.sweeps.game_factory import DYNAMICS, Scenario, game_factory, takes_policy
from nashload.analysis.sweeps.grid import Grid, axis_values, label
from nashload.game import Game, NashloadError
from nashload.game.errors import one_of, shown, whole_number
from nashload.game.game import checked_game
from nashload.game.objectives import Objective, Terms, checked_objective, terms_of
from nashload.game.policies import checked_policy
from nashload.simulation.runner import ENGINES
from nashload.simulation.schedules import Schedule
from nashload.simulation.settings import RunSettings
from nashload.simulation.shocks import shock_entries, shocks_from
from nashload.simulation.starts import STARTS
from nashload.solver.budget import Budget

RESULT_COLUMNS = {
    "game_seed": "Int64",
    **COLUMNS,
    "moves": "Int64",
    "rounds": "Int64",
    "n_tasks": "Int64",
    "n_resources": "Int64",
    "weight_ratio": "float64",
    "delay_ratio": "float64",
    "best_nash": "float64",
    "worst_nash": "float64",
    "extremes_proven": "bool",
    "seconds": "float64",
    "error": "string",
    "variant": "string",
}
"""What a worker computes for a row. A run that raises leaves the nullable columns missing."""

_RESERVED = {*RESULT_COLUMNS, "game", "run", "row"} - {"seed", "variant"}
_EXTREMES = ("best_nash", "worst_nash", "extremes_proven")


class SweepDesign:
    """A sweep's arguments, checked. `settings` are those given of runs, seed, shocks and `DYNAMICS`."""

    def __init__(
        self,
        scenario: Scenario,
        grid: Mapping[str, Any],
        settings: dict[str, Any],
        *,
        games: int,
        engine: str,
        objective: str | Objective,
        time_limit: float | None,
        optimum: bool,
        extremes: bool,
    ) -> None:
        self.names = _checked_names(grid, settings)
        axes = {name: axis_values(name, grid[name]) for name in grid}
        self._sets_policy = "policy" in axes and not takes_policy(scenario)
        if self._sets_policy:
            axes["policy"] = list(map(checked_policy, axes["policy"]))
        if (points := math.prod(map(len, axes.values()))) > MAX_RUNS:
            raise NashloadError(f"this grid has {points:,} points, and the limit is {MAX_RUNS:,} runs")
        self.points = Grid({name: axes[name] for name in axes if name not in DYNAMICS})
        self.dynamics_grid = Grid(
            {name: [_checked_setting(name, v) for v in axes[name]] for name in axes if name in DYNAMICS}
        )
        self.factory = game_factory(scenario, list(self._parameters(0)))
        settings = {"runs": 20, "seed": 0, "shocks": (), **DYNAMICS} | self.factory.settings | settings
        self.runs = whole_number("runs", settings.pop("runs"), 1)
        self.seed = checked_seed(settings.pop("seed"))
        self.shocks = shocks_from(settings.pop("shocks"))
        self._fixed = {name: _checked_setting(name, v) for name, v in settings.items() if name not in axes}
        self.games = whole_number("games", games, 1)
        self.engine = one_of("engine", engine, ENGINES)
        self.objective = checked_objective(objective)
        self.time_limit = Budget(time_limit).limit
        self.optimum, self.extremes = bool(optimum), bool(extremes)
        self.rows_per_game = self.dynamics_grid.size * self.runs
        self.size = self.points.size * self.games * self.rows_per_game
        if self.size > MAX_RUNS:
            raise NashloadError(f"this sweep has {self.size:,} runs, and the limit is {MAX_RUNS:,}")
        if self.games > 1 and (not self.factory.random or "seed" in axes):
            raise NashloadError("games above 1 need a scenario that takes a seed, and no seed in the grid")
        for seed in (*axes.get("seed", ()), self.factory.first_seed or 0):
            whole_number("a game's seed", seed, 0, 2**63 - 1)

    def dynamics(self, number: int) -> dict[str, Any]:
        return self._fixed | self.dynamics_grid.point(number)

    def run_settings(self, game: Game, dynamics: int) -> RunSettings:
        return RunSettings(game, shocks=self.shocks, **self.dynamics(dynamics))

    def values_of(self, name: str) -> list[Any]:
        """Return the values that one of `DYNAMICS` takes."""
        return [self._fixed[name]] if name in self._fixed else self.dynamics_grid.values[name]

    @property
    def own_code(self) -> list[Any]:
        """The user's own function with its arguments, and the user's own rules, policies and objective."""
        choices = [*self.values_of("rule"), *self.points.values.get("policy", ()), self.objective]
        own = [choice for choice in choices if not isinstance(choice, str)]
        return [*self.factory.own_code, self.points.values, *own] if self.factory.own_code else own

    def _parameters(self, number: int) -> dict[str, Any]:
        """Return what the factory is given at a point of the grid."""
        point = self.points.point(number)
        return {name: point[name] for name in point if name != "policy" or not self._sets_policy}

    def game_seed(self, game: int) -> int | None:
        """Return the seed of a random game. All policies and dynamics share it, to meet the same games."""
        point, draw = divmod(game, self.games)
        parameters = self._parameters(point)
        if not self.factory.random or "seed" in parameters:
            return None if "seed" not in parameters else int(parameters["seed"])
        if draw == 0 and self.factory.first_seed is not None:
            return self.factory.first_seed
        return derived_seeds(self.seed, f"game {label(sorted(parameters.items()))}", range(draw, draw + 1))[0]

    def game(self, game: int) -> Game:
        point = game // self.games
        seed = {"seed": self.game_seed(game)} if self.factory.random else {}
        made = checked_game(self.factory.make(**self._parameters(point) | seed))
        return made.with_policy(self.points.point(point)["policy"]) if self._sets_policy else made

    def seeds(self, game: int, dynamics: int, runs: range) -> list[int]:
        """Return the seeds of some runs. They depend on their own parameters, not on the rest of the grid."""
        parameters = self.points.point(game // self.games) | self.dynamics(dynamics)
        return derived_seeds(self.seed, f"run {game % self.games} {label(sorted(parameters.items()))}", runs)

    def frame(self, rows: Any, results: Mapping[str, Any]) -> pd.DataFrame:
        """Put the parameters of the rows with these numbers before their `RESULT_COLUMNS`."""
        numbers = np.asarray(rows)
        game, within = np.divmod(numbers, self.rows_per_game)
        parameters = self.points.columns(game // self.games) | self.dynamics_grid.columns(within // self.runs)
        columns = {name: parameters[name] for name in self.names if name != "seed"}
        columns |= {"game": game % self.games, "run": within % self.runs}
        if terms_of(self.objective) != Terms():
            columns["objective"] = pd.array([label(self.objective)] * len(numbers), "string")
        unwanted = {*(() if self.extremes else _EXTREMES), *(() if self.factory.random else ["game_seed"])}
        if "variant" in columns or "variant" not in results or pd.isna(list(results["variant"])).all():
            unwanted.add("variant")
        for name, dtype in RESULT_COLUMNS.items():
            if name not in unwanted:
                columns[name] = (pd.array if dtype in ("Int64", "string") else np.array)(results[name], dtype)
        return pd.DataFrame(columns, index=pd.Index(numbers, name="row"))

    def description(self) -> dict[str, Any]:
        """Return all that decides the rows, for the manifest. The engine and the workers do not."""
        labels = self.points.labels | self.dynamics_grid.labels
        return {
            "scenario": self.factory.identity,
            "grid": [[name, labels[name]] for name in self.names],
            **{name: label(value) for name, value in self._fixed.items()},
            "shocks": [shock_entries(shock) for shock in self.shocks],
            "runs": self.runs,
            "games": self.games,
            "seed": self.seed,
            "objective": label(self.objective),
            "time_limit": label(self.time_limit),
            "optimum": self.optimum,
            "extremes": self.extremes,
        }


def _checked_setting(name: str, value: Any) -> Any:
    """Check one of `DYNAMICS`, and spell it in one way, since seeds are derived from the spelling."""
    if name == "max_rounds":
        whole_number(name, value or 0)
    elif name == "schedule":
        Schedule.of(value)
    elif isinstance(value, str):
        one_of(name, value, STARTS) if name == "start" else rule_from(value)
    if isinstance(value, str):
        head, colon, argument = value.partition(":")
        return head.replace("-", "_") + colon + argument
    return list(value) if isinstance(value, Iterator) else value


def _checked_names(grid: Mapping[str, Any], settings: dict[str, Any]) -> list[str]:
    if not isinstance(grid, Mapping):
        raise NashloadError(f"the grid must be a dict such as {{'n': [10, 100]}}, not {shown(grid)}")
    for name in grid:
        if name in ("objective", "shocks"):
            raise NashloadError(f"the grid cannot vary the {name}: make a sweep for each, with {name}=")
        if name in DYNAMICS and name in settings:
            raise NashloadError(f"the {name} is given both in the grid and beside it")
        if not isinstance(name, str) or name in _RESERVED:
            raise NashloadError(f"a parameter cannot be called {shown(name)}: the results have such a column")
    return list(grid)
