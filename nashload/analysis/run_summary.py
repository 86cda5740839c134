"""The runs of one game beside its optimum: what ``nashload run`` prints, writes and reports."""

from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from nashload import solver
from nashload._jit import slow_to_compile
from nashload.analysis.comparison import (
    COLUMNS,
    Comparison,
    at_most,
    mean,
    optimum_for,
    ratio_of,
    with_progress,
)
from nashload.analysis.text_table import TextTable, cost_unit, ratio_text
from nashload.game import Game, Objective
from nashload.game.errors import NashloadError, is_interrupt
from nashload.game.exact.numbers import counted, to_float
from nashload.game.objectives import description_of
from nashload.game.units import quantity
from nashload.simulation.run import Run
from nashload.simulation.settings import RunSettings
from nashload.solver.best_response.settling import python_seconds_a_turn
from nashload.solver.solution import Solution, uninterrupted

_KEPT_RUNS = 50  # A figure can show no more.
_KEPT_TASKS = 20_000_000  # The kept runs then take some hundreds of megabytes.

# The best and the worst equilibrium of games this small are proven in milliseconds, as a rule.
_SMALL_GAME = 20
_SMALL_VARIANT = 12
_EXTREME_SECONDS = 1

_FIRST_ROUNDS_SECONDS = 0.2  # Whole runs take about four times their first rounds, as does loading a kernel.


@dataclass(frozen=True)
class RunSummary:
    """Runs of one game beside its optimum.

    Attributes
    ----------
    rows, costs
        For each run its row of `compare`, and its exact cost.
    runs, worst_run
        The first few runs, and the costliest of all.
    extremes
        The best and the worst equilibrium, if both were cheap to prove.
    interrupted
        Whether Ctrl-C cut the work short.
    """

    rows: list[dict[str, Any]]
    costs: list[Fraction]
    runs: list[Run]
    worst_run: Run
    optimum: Solution
    extremes: tuple[Solution, Solution] | None
    interrupted: bool

    @property
    def game(self) -> Game:
        return self.optimum.game

    @property
    def mean_cost(self) -> Fraction:
        return mean(self.costs)

    @property
    def converged(self) -> bool:
        """Whether every run ended in an equilibrium."""
        return all(row["converged"] for row in self.rows)

    def with_optimum(self, best: Solution) -> "RunSummary":
        """Return the same runs beside an optimum that may have been improved."""
        beside = {"optimum": to_float(best.cost), "proven": best.proven}
        pairs = zip(self.rows, self.costs, strict=True)
        rows = [row | beside | {"ratio": ratio_of(cost, best.cost)} for row, cost in pairs]
        return replace(self, rows=rows, optimum=best)

    def heading(self) -> str:
        return heading(self.optimum, " after the last shock" if self.worst_run.shocks else "")

    def cost_table(self) -> TextTable:
        """Return the costs from the optimum upwards, and their ratios. In a unit they are rounded."""
        reached, best = "equilibrium reached" if self.converged else "end of a run", self.optimum
        costs = {"optimum (proven)": best.cost}
        if not best.proven:
            costs = {"lower bound on the optimum": best.bound, "best found (not proven)": best.cost}
        if self.extremes:
            costs["best of all equilibria"] = self.extremes[0].cost
        if min(self.costs) == max(self.costs):
            costs[reached] = self.costs[0]
        else:
            spread = {"best": min(self.costs), "mean": self.mean_cost, "worst": max(self.costs)}
            costs |= {f"{reached}, {which}": cost for which, cost in spread.items()}
        if self.extremes:
            costs["worst of all equilibria"] = self.extremes[1].cost
        unit = cost_unit(best.game, best.objective)
        rows = [[label, quantity(cost, unit), ratio_text(cost, best.cost)] for label, cost in costs.items()]
        return TextTable(["", "cost", "ratio"], rows, "<>>")


def heading(best: Solution, moment: str = "") -> str:
    return f"{game_text(best.game)}{moment}; the cost is {description_of(best.objective)}"


def game_text(game: Game) -> str:
    """Write "10 tasks on 2 resources", and how the game differs from the paper's."""
    size = f"{counted(game.n_tasks, 'task')} on {counted(game.n_resources, 'resource')}"
    return f"{size}, with {game.variant}" if game.variant else size


def summarize_runs(
    settings: RunSettings,
    seeds: list[int],
    *,
    engine: str = "auto",
    objective: str | Objective = "sum",
    time_limit: float | None = 10,
    epsilon: Fraction | None = None,
    extremes: bool = True,
) -> RunSummary:
    """Find the optimum and make the runs. After Ctrl-C, return what there is, with at least one run."""
    best = optimum_for(settings, objective, time_limit, epsilon)
    comparison = Comparison(settings, engine, best)
    room = max(1, min(_KEPT_RUNS, _KEPT_TASKS // best.game.n_tasks))
    # One list, so that Ctrl-C cannot part a row and its cost.
    done: list[tuple[dict[str, Any], Fraction]] = []
    kept: list[Run] = []
    found, interrupted, highest = None, best.interrupted, Fraction(0)
    is_plain = (settings.rule_label, settings.schedule.name) == ("best", "round_robin")
    try:
        for seed in with_progress(seeds[:1] if interrupted else seeds):
            with in_python_if_small(best.game, len(seeds)) if is_plain else nullcontext():
                run = comparison.run(seed)
            row, cost = dict(zip(COLUMNS, comparison.row(run), strict=True)), comparison.cost(run)
            if not done or cost > highest:
                worst, highest = run, cost
            if len(kept) < room:
                kept.append(run)
            done.append((row, cost))
        found = cheap_extremes(best.game, best.objective) if extremes and not interrupted else None
    except (KeyboardInterrupt, SystemError) as error:
        if not (done and is_interrupt(error)):
            raise
        interrupted = True
    rows, costs = map(list, zip(*done, strict=True))
    best = at_most(comparison.best or best, [found[0].assignment] if found else [])
    return RunSummary(rows, costs, kept, worst, best, found, interrupted).with_optimum(best)


def in_python_if_small(game: Game, runs: float) -> AbstractContextManager[None]:
    """Keep so many ordinary runs from the compiler if they are few, even on a slow or busy machine.

    The engine would otherwise switch once Python has had its time, and compile for the last run or two.
    """
    is_small = runs * game.n_tasks * python_seconds_a_turn(game) <= _FIRST_ROUNDS_SECONDS
    return slow_to_compile() if is_small else nullcontext()


def cheap_extremes(game: Game, objective: str | Objective) -> tuple[Solution, Solution] | None:
    """Return the best and the worst equilibrium, if the game has any and both are quick to prove."""
    if game.is_base_game:
        weights = len(game.weight_vector.classes.sizes)
        is_small = weights == 1 or min(game.n_tasks, weights * game.n_resources) <= _SMALL_GAME
    else:
        is_small = game.n_tasks <= _SMALL_VARIANT
    if not is_small:
        return None
    try:
        best = uninterrupted(solver.best_nash(game, time_limit=_EXTREME_SECONDS, objective=objective))
        if not best.proven:
            return None
        worst = uninterrupted(solver.worst_nash(game, time_limit=_EXTREME_SECONDS, objective=objective))
    except NashloadError:  # There is no equilibrium, or none was found in the time.
        return None
    return (best, worst) if worst.proven else None
