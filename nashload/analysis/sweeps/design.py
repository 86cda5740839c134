"""What a sweep consists of. Its rows are numbered by point, then game, then setting, then run."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from nashload.agents.stream import checked_seed, derived_seeds
from nashload.analysis.comparison import AVERAGES, MAX_RUNS
from nashload.analysis.sweeps.game_factory import Scenario, game_factory, takes
from nashload.analysis.sweeps.game_study import GameStudy
from nashload.analysis.sweeps.grid import Grid, axis_values, is_graph, joined_label, label
from nashload.analysis.sweeps.measures import Measures, checked_measures, measure_column
from nashload.analysis.sweeps.study import Study
from nashload.analysis.sweeps.workload_study import RESOURCE_COUNTS, WorkloadStudy
from nashload.game import Game, NashloadError
from nashload.game.arrays import Ints
from nashload.game.errors import shown, whole_number
from nashload.game.objectives import Terms, checked_objective, terms_of
from nashload.game.online.workload import Workload

_OPTIONAL = {"variant", "latency_unit", *AVERAGES}
"""A frame has these columns only if some row has a value."""

_YIELDING = {"seed", "utilization", "n_resources", *_OPTIONAL}
"""These columns give way to a parameter of the same name."""

_ALWAYS_SETTINGS = ("start", "schedule", "rule", "max_rounds")
"""Any other parameter that the user's function takes means what the function says."""


class SweepDesign:
    """A sweep's arguments, checked.

    `given` are those of runs, seed, shocks and the settings that the caller gave. `options` are the study's.
    """

    def __init__(
        self,
        scenario: Scenario,
        grid: Mapping[str, Any],
        given: dict[str, Any],
        *,
        games: int,
        paired: bool,
        measures: Measures | None,
        **options: Any,
    ) -> None:
        axes = _checked_axes(grid, given)
        self.names = list(axes)
        taken = [name for name in axes if name not in _ALWAYS_SETTINGS and takes(scenario, name)]
        kind = _kind_of_study(scenario, axes, given, taken)
        self.setting_names = [name for name in kind.SETTINGS if name not in taken]
        self._changes = [name for name in kind.CHANGES if name in axes and name not in taken]
        if len(counts := [name for name in self._changes if name in RESOURCE_COUNTS]) > 1:
            raise NashloadError(f"the grid gives the number of resources twice, as {' and '.join(counts)}")
        own_axes = [name for name in axes if name not in (*self.setting_names, *self._changes)]
        self.factory = game_factory(scenario, own_axes, [*kind.CHANGES, *kind.SETTINGS])
        given = {"runs": kind.RUNS, "seed": 0} | self.factory.settings | given
        self.runs = whole_number("runs", given.pop("runs"), 1)
        self.seed = checked_seed(given.pop("seed"))
        self.games, self.paired = whole_number("games", games, 1), bool(paired)
        self.study = _study(kind, given, options)

        axes |= {name: [self.study.checked(name, v) for v in axes[name]] for name in axes.keys() - own_axes}
        decimal = kind is WorkloadStudy  # The text in the folders of games is promised as it is.
        self.points = Grid({name: axes[name] for name in axes if name not in self.setting_names}, decimal)
        self.settings_grid = Grid({name: axes[name] for name in axes if name in self.setting_names}, decimal)
        fixed = (name for name in self.setting_names if name not in axes)
        self._fixed = {name: self.study.checked(name, given.get(name, kind.SETTINGS[name])) for name in fixed}
        self._fixed_labels = {name: label(value) for name, value in self._fixed.items()}
        self.setting_values = {name: [v] for name, v in self._fixed.items()} | self.settings_grid.values
        self.rows_per_game = self.settings_grid.size * self.runs
        self.size = self.points.size * self.games * self.rows_per_game
        if self.size > MAX_RUNS:
            raise NashloadError(f"this sweep has {self.size:,} runs, and the limit is {MAX_RUNS:,}")
        if self.games > 1 and (not self.factory.random or "seed" in axes):
            raise NashloadError("games above 1 need a scenario that takes a seed, and no seed in the grid")
        for seed in (*axes.get("seed", ()), self.factory.first_seed or 0):
            whole_number("a game's seed", seed, 0, 2**63 - 1)

        self._types = {"game_seed": "Int64", **kind.RUN_COLUMNS, **kind.GAME_COLUMNS}
        self._types |= {"seconds": "float64", "error": "string"}
        reserved = {*self._types, *self.study.constants, "game", "run", "row"}
        for name in sorted(axes.keys() & (reserved - _YIELDING)):
            raise NashloadError(f"a parameter cannot be called {shown(name)}: the results have such a column")
        self.measures = checked_measures(measures, {*reserved, *axes, "objective", "baseline"})
        self.result_names = [*self._types, *self.measures]
        """What a worker computes for a row."""

    def settings(self, number: int) -> dict[str, Any]:
        return self._fixed | self.settings_grid.point(number)

    @property
    def own_code(self) -> list[Any]:
        """The user's own function with its arguments, and every other choice that is more than a name."""
        choices = [
            value for name, values in self.setting_values.items() if name != "start" for value in values
        ]
        choices += [*self.points.values.get("policy", ()), *self.study.own_code, *self.measures.values()]
        own = [choice for choice in choices if not isinstance(choice, str | int | float | None)]
        return [*self.factory.own_code, self.points.values, *own] if self.factory.own_code else own

    def _parameters(self, number: int) -> dict[str, Any]:
        """Return what the factory is given at a point of the grid."""
        return {name: value for name, value in self.points.point(number).items() if name not in self._changes}

    def game_seed(self, game: int) -> int | None:
        """Return the seed of a random game. All policies and settings share it, to meet the same games."""
        point, draw = divmod(game, self.games)
        if not self.factory.random:
            return None
        if "seed" in self.points.values:
            return int(self.points.point(point)["seed"])
        if draw == 0 and self.factory.first_seed is not None:
            return self.factory.first_seed
        labels = self.points.labelled_point(point)
        parameters = {name: labels[name] for name in self._parameters(point)}
        return derived_seeds(self.seed, f"game {self._seed_label(parameters)}", range(draw, draw + 1))[0]

    def game(self, game: int) -> Game | Workload:
        point = game // self.games
        seed = {"seed": self.game_seed(game)} if self.factory.random else {}
        made = self.study.checked_game(self.factory.make(**self._parameters(point) | seed))
        for name in self._changes:
            made = self.study.CHANGES[name](made, self.points.point(point)[name])
        return made

    def seeds(self, game: int, setting: int, runs: range) -> list[int]:
        """Return the seeds of some runs. They depend on their own parameters, not on the rest of the grid."""
        settings = self._fixed_labels | self.settings_grid.labelled_point(setting)
        if settings.get("neighbours") == "None":  # Seeds were promised before there was such a setting.
            del settings["neighbours"]
        parameters = self.points.labelled_point(game // self.games) | settings
        return derived_seeds(self.seed, f"run {game % self.games} {self._seed_label(parameters)}", runs)

    def _seed_label(self, parameters: dict[str, str]) -> str:
        return "paired" if self.paired else joined_label(map(joined_label, sorted(parameters.items())))

    def optimum_numbers(self, rows: Ints) -> Ints:
        """Return a number for each row, which is the same for rows that have the same optimum."""
        point, draw = np.divmod(rows // self.rows_per_game, self.games)
        if "baseline" in self.study.constants and "policy" in self._changes:
            point = self.points.at_first_value("policy", point)
        return np.asarray(point * self.games + draw)

    def frame(self, rows: Any, results: Mapping[str, Any]) -> pd.DataFrame:
        """Put the parameters of the rows with these numbers before their results."""
        numbers = np.asarray(rows)
        game, within = np.divmod(numbers, self.rows_per_game)
        parameters = self.points.columns(game // self.games) | self.settings_grid.columns(within // self.runs)
        columns = {name: parameters[name] for name in self.names if name != "seed"}
        columns |= {"game": game % self.games, "run": within % self.runs}
        columns |= {
            name: pd.array([text] * len(numbers), "string") for name, text in self.study.constants.items()
        }
        unwanted = {*columns, *self.study.unwanted, *(() if self.factory.random else ["game_seed"])}
        for name, dtype in self._types.items():
            if name in _OPTIONAL and (name not in results or pd.isna(np.array(results[name], object)).all()):
                continue
            if name not in unwanted:
                columns[name] = (pd.array if dtype in ("Int64", "string") else np.array)(results[name], dtype)
        columns |= {name: measure_column(results[name]) for name in self.measures}
        if "variant" in columns and "variant" not in self.names:  # It has always been the last column.
            columns["variant"] = columns.pop("variant")
        return pd.DataFrame(columns, index=pd.Index(numbers, name="row"))

    def joined(self, frames: list[pd.DataFrame]) -> pd.DataFrame:
        """Put frames together, which may differ in their optional columns and in the types of measures."""
        whole = pd.concat(frames).sort_index()
        return whole if are_alike(frames) else self.frame(whole.index, whole)

    def description(self) -> dict[str, Any]:
        """Return all that decides the rows, for the manifest. The workers do not."""
        labels = self.points.labels | self.settings_grid.labels
        return {
            "scenario": self.factory.identity,
            "grid": [[name, labels[name]] for name in self.names],
            **self._fixed_labels,
            "runs": self.runs,
            "games": self.games,
            "seed": self.seed,
            **self.study.description(self.setting_values),
            "paired": self.paired,
            "measures": sorted(self.measures),
        }


def are_alike(frames: list[pd.DataFrame]) -> bool:
    return all(frame.dtypes.equals(frames[0].dtypes) for frame in frames[1:])


def _checked_axes(grid: Mapping[str, Any], given: dict[str, Any]) -> dict[str, list[Any]]:
    if not isinstance(grid, Mapping):
        raise NashloadError(f"the grid must be a dict such as {{'n': [10, 100]}}, not {shown(grid)}")
    for name in grid:
        if name in ("objective", "shocks"):
            raise NashloadError(f"the grid cannot vary the {name}: make a sweep for each, with {name}=")
        if name in given and name not in ("runs", "seed"):
            raise NashloadError(f"the {name} is given both in the grid and beside it")
        if not isinstance(name, str):
            raise NashloadError(f"a parameter cannot be called {shown(name)}: its name must be text")
    axes = {
        name: axis_values(name, [values] if name == "neighbours" and is_graph(values) else values)
        for name, values in grid.items()
    }
    if (points := math.prod(map(len, axes.values()))) > MAX_RUNS:
        raise NashloadError(f"this grid has {points:,} points, and the limit is {MAX_RUNS:,} runs")
    return axes


def _kind_of_study(
    scenario: Scenario, axes: dict[str, list[Any]], given: dict[str, Any], taken: list[str]
) -> type[Study]:
    """A function's games are taken for workloads if some argument or parameter is about arrivals."""
    about_arrivals = [
        name for name in (*WorkloadStudy.SETTINGS, "utilization") if name in axes or name in given
    ]
    if not callable(scenario):
        if about_arrivals and not isinstance(scenario, Workload):
            raise NashloadError(
                f"{about_arrivals[0]} is for tasks that arrive over time: sweep a Workload, such as "
                "Workload.poisson(game)"
            )
        return WorkloadStudy if isinstance(scenario, Workload) else GameStudy
    if set(about_arrivals) - set(taken) or (about_arrivals and _makes_workload(scenario, axes, taken)):
        return WorkloadStudy
    return GameStudy


def _makes_workload(function: Callable[..., Any], axes: dict[str, list[Any]], taken: list[str]) -> bool:
    first = {"seed": 0} if takes(function, "seed") else {}
    try:
        return isinstance(function(**first | {name: axes[name][0] for name in taken}), Workload)
    except Exception:  # The same error comes again in the first rows, where it is reported.
        return False


def _study(kind: type[Study], given: dict[str, Any], options: dict[str, Any]) -> Study:
    if kind is GameStudy:
        return GameStudy(shocks=given.get("shocks", ()), **options)
    asked = [name for name in given if name not in kind.SETTINGS]
    asked += [name for name in ("extremes", "baseline") if options[name]]
    asked += [] if terms_of(checked_objective(options["objective"])) == Terms() else ["objective"]
    if asked:
        raise NashloadError(
            f"{asked[0]} has no meaning for a workload, whose tasks each choose once as they arrive"
        )
    return WorkloadStudy(options["engine"], options["optimum"])
