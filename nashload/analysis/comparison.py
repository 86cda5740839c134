"""Runs against the optimum."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from nashload import solver
from nashload._progress import progress_bar, watched
from nashload.agents.stream import checked_seed, derived_seeds
from nashload.game import Game
from nashload.game.arrays import Assignment, Ints
from nashload.game.errors import whole_number
from nashload.game.exact.numbers import to_float
from nashload.game.objectives import SUM, Objective, Terms, checked_objective, terms_of
from nashload.simulation.run import Run
from nashload.simulation.runner import runner
from nashload.simulation.running_costs import average_cost
from nashload.simulation.schedules import DEFAULT_SCHEDULE
from nashload.simulation.settings import Rules, RunSettings, Shocks
from nashload.simulation.starts import opening_optimum
from nashload.solver.solution import Solution, improved, uninterrupted

if TYPE_CHECKING:
    import pandas as pd

T = TypeVar("T")

MAX_RUNS = 100_000_000

COLUMNS = {
    "seed": "int64",
    "converged": "bool",
    "moves": "int64",
    "rounds": "int64",
    "cost": "float64",
    "optimum": "float64",
    "bound": "float64",
    "proven": "bool",
    "ratio": "float64",
    "reason": "string",
}
AVERAGES = {"average_cost": "float64", "average_ratio": "float64"}
"""The further columns of runs in which some task learns."""


def compare(
    game: Game,
    runs: int = 20,
    seed: int | None = 0,
    *,
    start: str | Assignment = "random",
    schedule: str = DEFAULT_SCHEDULE,
    rule: Rules = "best",
    engine: str = "auto",
    shocks: Shocks = (),
    max_rounds: int | None = None,
    objective: str | Objective = "sum",
    time_limit: float | None = 10,
    neighbours: Any = None,
) -> "pd.DataFrame":
    """Run the dynamics several times, and set each run's cost against the optimum.

    Parameters
    ----------
    game : Game
        The paper's game or any variant.
    runs : int
    seed : int or None
        The seeds of the runs derive from it. None draws one.
    start, schedule, rule, engine, shocks, max_rounds, neighbours
        As for `simulate`. After shocks, the optimum is that of the last phase.
    objective : str or Objective
        As for `optimum`.
    time_limit : float or None
        The seconds that the search for the optimum may take.

    Returns
    -------
    pandas.DataFrame
        A row for each run: seed, converged, moves, rounds, cost, optimum, bound, proven, ratio and reason.
        `simulate` with a row's seed repeats that run. `ratio` is cost / optimum; unless `proven`, the true
        ratio lies between it and cost / bound. It is 1 where the two are equal, even at 0 or infinity, and
        otherwise missing if the optimum is negative. `cost` is that of the last round. If some task learns,
        `average_cost` and `average_ratio` give the time average beside it.

    Raises
    ------
    NashloadError
        If an argument is not valid. A run that cycles or hits its limit is no error: `reason` says so.

    Examples
    --------
    >>> nl.compare(nl.Game([25, 25, 1, 1, 1], [1, 1]), runs=2)[["converged", "cost", "optimum"]]
       converged   cost  optimum
    0       True  133.0    109.0
    1       True  133.0    109.0
    """
    seeds = seeds_for(runs, seed)
    settings = RunSettings(game, start, schedule, rule, shocks, max_rounds, neighbours=neighbours)
    comparison = Comparison(settings, engine, uninterrupted(optimum_for(settings, objective, time_limit)))
    outcomes = [comparison.outcome(comparison.run(seed)) for seed in with_progress(seeds)]
    frame = runs_frame(map(comparison.row_of, outcomes))
    if settings.learns:
        frame[list(AVERAGES)] = list(map(comparison.averages_of, outcomes))
    return frame


def seeds_for(runs: int, seed: int | None) -> list[int]:
    return derived_seeds(checked_seed(seed), "compare", range(whole_number("runs", runs, 1, MAX_RUNS)))


def with_progress(items: list[T], label: str = "runs") -> Iterator[T]:
    if not watched():  # Importing the bar takes a tenth of the time of a small command.
        yield from items
        return
    with progress_bar(label, len(items)) as bar:
        for item in items:
            yield item
            bar.update()


def optimum_for(
    settings: RunSettings,
    objective: str | Objective,
    time_limit: float | None,
    epsilon: Fraction | None = None,
) -> Solution:
    """Return the optimum of the game that the runs end in. Runs that start from an optimum get it too."""
    game = settings.phases[-1].game
    best = solver.optimum(game, time_limit=time_limit, objective=objective, epsilon=epsilon)
    if settings.start_label == "optimum":
        settings.opening = opening_optimum(settings.phases[0].game, best, time_limit)
    return best


def at_most(solution: Solution, assignments: Iterable[Ints]) -> Solution:
    """Return an optimum that is not proven with the cheapest of some assignments, if that beats its own."""
    if solution.goal == "optimum" and not solution.proven:
        for assignment in assignments:
            cost = solution.game.social_cost(assignment, solution.objective)
            solution = improved(solution, assignment, cost, "dynamics")
    return solution


class RunOutcome(NamedTuple):
    """What a row needs of a run. The time average is there only if some task learns."""

    seed: int
    converged: bool
    moves: int
    rounds: int
    reason: str
    cost: Fraction
    average_cost: Fraction | None


class Comparison:
    """Settings made ready on an engine, beside an optimum, `best`, which any cheaper run replaces.

    Without an optimum, `objective` names the cost, and the columns that need an optimum are NaN.
    """

    def __init__(
        self, settings: RunSettings, engine: str, best: Solution | None, objective: Objective = SUM
    ) -> None:
        self.objective = checked_objective(best.objective) if best else objective
        self._is_sum, self._learns = terms_of(self.objective) == Terms(), settings.learns
        self.run = runner(settings, engine)
        self._set_best(best)

    def _set_best(self, best: Solution | None) -> None:
        self.best, self._is_proven = best, best is not None and best.proven
        self._optimum = (to_float(best.cost), to_float(best.bound)) if best else (math.nan, math.nan)

    def cost(self, run: Run) -> Fraction:
        return run.cost if self._is_sum else run.game.social_cost(run.assignment, self.objective)

    def outcome(self, run: Run) -> RunOutcome:
        cost, average = self.cost(run), average_cost(run.phases[-1], self.objective) if self._learns else None
        if self.best and not self._is_proven:
            if self.best.game.policy != run.game.policy or cost < self.best.cost:
                self._set_best(at_most(self.best, [run.assignment]))
            if average is not None and average < self.best.cost:
                self._set_best(at_most(self.best, _after_each_round(run)))
        return RunOutcome(run.seed, run.converged, run.moves, run.rounds, run.reason, cost, average)

    def row_of(self, outcome: RunOutcome) -> tuple[Any, ...]:
        """Return the values of `COLUMNS`, against the best that is known by now."""
        cost, ratio = self._beside_optimum(outcome.cost)
        return *outcome[:4], cost, *self._optimum, self._is_proven, ratio, outcome.reason

    def averages_of(self, outcome: RunOutcome) -> tuple[float, float]:
        """Return the values of `AVERAGES`."""
        average = outcome.average_cost
        return (math.nan, math.nan) if average is None else self._beside_optimum(average)

    def row(self, run: Run) -> tuple[Any, ...]:
        return self.row_of(self.outcome(run))

    def _beside_optimum(self, cost: Fraction) -> tuple[float, float]:
        return to_float(cost), ratio_of(cost, self.best.cost) if self.best else math.nan


def _after_each_round(run: Run) -> Iterator[Ints]:
    yield (assignment := run.phases[-1].start)
    for _, movers, _, targets in run.phases[-1].played_rounds():
        assignment = assignment.copy()
        assignment[movers] = targets
        yield assignment


def ratio_of(cost: Fraction, least: Fraction) -> float:
    """Return cost / least. Equal costs give 1, also at 0 and at infinity. A negative `least` gives NaN."""
    if isinstance(cost, Fraction) and isinstance(least, Fraction) and least.numerator > 0:
        try:  # This rounds as the quotient would, and spares reducing it.
            return cost.numerator * least.denominator / (cost.denominator * least.numerator)
        except OverflowError:
            return math.inf
    if cost == least:
        return 1.0
    if least < 0:
        return math.nan
    return math.inf if cost == math.inf or not least else 0.0 if least == math.inf else to_float(cost / least)


def mean(costs: Iterable[Fraction]) -> Fraction:
    terms = list(costs)
    return sum(terms, Fraction(0)) / len(terms)


def runs_frame(rows: Iterable[tuple[Any, ...] | dict[str, Any]]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(rows, columns=list(COLUMNS)).astype(COLUMNS)
