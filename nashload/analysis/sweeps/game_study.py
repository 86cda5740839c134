"""A sweep of games: runs of the dynamics against the optimum."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from nashload import solver
from nashload.agents.rules import rule_from
from nashload.analysis.comparison import AVERAGES, COLUMNS, Comparison, at_most
from nashload.analysis.sweeps.grid import digest, is_graph, label
from nashload.analysis.sweeps.study import GAME_SETTINGS, Row, SolvedGame, Study
from nashload.game import Game, NashloadError
from nashload.game.errors import NoEquilibrium, one_of, whole_number
from nashload.game.exact.numbers import to_float
from nashload.game.game import checked_game
from nashload.game.objectives import Objective, Terms, checked_objective, terms_of
from nashload.game.online.workload import Workload
from nashload.game.policies import Policy, checked_policy
from nashload.simulation.phase import phases_of
from nashload.simulation.runner import ENGINES
from nashload.simulation.schedules import Schedule, is_given
from nashload.simulation.settings import RunSettings, Shocks
from nashload.simulation.shocks import shock_entries, shocks_from
from nashload.simulation.starts import STARTS, opening_optimum
from nashload.solver import Solution
from nashload.solver.budget import Budget
from nashload.solver.solution import uninterrupted

_EXTREMES = {"best_nash": "float64", "worst_nash": "float64", "extremes_proven": "bool"}


class GameStudy(Study):
    SETTINGS = GAME_SETTINGS
    CHANGES: ClassVar = {"policy": Game.with_policy}
    RUNS = 20
    RUN_COLUMNS = COLUMNS | {"moves": "Int64", "rounds": "Int64"} | AVERAGES
    GAME_COLUMNS: ClassVar = {
        "n_tasks": "Int64",
        "n_resources": "Int64",
        "weight_ratio": "float64",
        "delay_ratio": "float64",
        **_EXTREMES,
        "variant": "string",
    }
    REPEATABLE = ("cost", "moves", "rounds")

    def __init__(
        self,
        *,
        engine: str,
        objective: str | Objective,
        time_limit: float | None,
        optimum: bool,
        extremes: bool,
        baseline: str | Policy | None,
        shocks: Shocks = (),
    ) -> None:
        self._engine, self._time_limit = one_of("engine", engine, ENGINES), Budget(time_limit).limit
        self._objective, self._shocks = checked_objective(objective), shocks_from(shocks)
        self._optimum, self._extremes = bool(optimum), bool(extremes)
        self._baseline = None if baseline is None else checked_policy(baseline)
        if self._baseline and not optimum:
            raise NashloadError(
                "baseline= names the optimum to divide by, so it cannot go with optimum=False"
            )
        self.constants = {} if terms_of(self._objective) == Terms() else {"objective": label(self._objective)}
        self.constants |= {"baseline": label(self._baseline)} if self._baseline else {}
        self.unwanted = () if extremes else tuple(_EXTREMES)
        self.own_code = self._objective, self._baseline

    def checked(self, name: str, value: Any) -> Any:
        if name == "policy":
            return checked_policy(value)
        if name == "neighbours":
            return _Neighbours(value) if is_graph(value) else value
        if name == "max_rounds":
            whole_number(name, value or 0)
        elif name == "schedule":
            Schedule.of(value)
        elif isinstance(value, str):
            one_of(name, value, STARTS) if name == "start" else rule_from(value)
        if isinstance(value, str) and "-" in value:
            head, colon, argument = value.partition(":")
            return head.replace("-", "_") + colon + argument
        return list(value) if isinstance(value, Iterator) else value

    def checked_game(self, made: object) -> Game:
        if isinstance(made, Workload):
            raise NashloadError("the function returns a Workload: to replay it, pass dispatch='selfish'")
        return checked_game(made)

    def solve(self, game: Game, settings: Mapping[str, list[Any]]) -> SolvedGame:
        final = phases_of(game, self._shocks)[-1].game
        options: dict[str, Any] = {"time_limit": self._time_limit, "objective": self._objective}
        optimum = start = None
        found, extremes = _extremes(final, options) if self._extremes else ((), (None, None, False))
        if self._optimum:
            reference = final.with_policy(self._baseline) if self._baseline else final
            optimum = uninterrupted(solver.optimum(reference, **options))
            if any(isinstance(name, str) and name == "optimum" for name in settings["start"]):
                start = opening_optimum(game, optimum, self._time_limit)
            optimum = at_most(optimum, (solution.assignment for solution in found))
        return SolvedGame(game, (*_size_and_spread(final), *extremes, game.variant or None), optimum, start)

    def runner(self, solved: SolvedGame, settings: dict[str, Any]) -> Callable[[int], tuple[Any, Row]]:
        if isinstance(neighbours := settings.get("neighbours"), _Neighbours):
            settings = settings | {"neighbours": neighbours.graph}
        ready = RunSettings(checked_game(solved.game), shocks=self._shocks, **settings)
        ready.opening = solved.optimal_start
        comparison = Comparison(ready, self._engine, solved.optimum, self._objective)

        def run_and_row(seed: int) -> tuple[Any, Row]:
            run = comparison.run(seed)
            outcome = comparison.outcome(run)
            return run, comparison.row_of(outcome) + comparison.averages_of(outcome)

        return run_and_row

    def description(self, settings: Mapping[str, list[Any]]) -> dict[str, Any]:
        # Among other rules, a simultaneous one decides the schedule only if none is given.
        mixed = (rules for rules in settings["rule"] if isinstance(rules, list | tuple))
        schedule_matters = any(len({rule_from(rule).simultaneous for rule in rules}) > 1 for rules in mixed)
        return {
            "shocks": [shock_entries(shock) for shock in self._shocks],
            "objective": label(self._objective),
            "time_limit": label(self._time_limit),
            "optimum": self._optimum,
            "extremes": self._extremes,
            "baseline": self.constants.get("baseline"),
            "given_schedule": schedule_matters and any(map(is_given, settings["schedule"])),
        }


@dataclass(frozen=True)
class _Neighbours:
    """A graph, whose text is its name or tells it from every other graph."""

    graph: Any

    def __str__(self) -> str:
        adjacent = sorted((label(node), sorted(map(label, self.graph[node]))) for node in self.graph)
        return str(self.graph.name or f"{len(self.graph.edges)} edges {digest(repr(adjacent).encode())[:8]}")


def _extremes(game: Game, options: dict[str, Any]) -> tuple[tuple[Solution, ...], Row]:
    """Return the best and the worst equilibrium if there are any, and their columns."""
    try:
        best, worst = (uninterrupted(find(game, **options)) for find in (solver.best_nash, solver.worst_nash))
    except NoEquilibrium:
        return (), (None, None, True)
    return (best, worst), (to_float(best.cost), to_float(worst.cost), best.proven and worst.proven)


def _size_and_spread(game: Game) -> Row:
    weights, delays = game.weight_vector, game.time_factors.values
    lightest, heaviest = (weights.unit * w for w in weights.at(weights.order[[0, -1]]))
    delay_ratio = to_float(delays[-1] / delays[0]) if game.has_delays else None
    return game.n_tasks, game.n_resources, to_float(heaviest / lightest), delay_ratio
