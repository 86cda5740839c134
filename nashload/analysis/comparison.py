"""Runs against the optimum."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeVar

from nashload import solver
from nashload._progress import progress_bar, watched
from nashload.agents.stream import checked_seed, derived_seeds
from nashload.game import Game
from nashload.game.arrays import Assignment
from nashload.game.errors import whole_number
from nashload.game.exact.numbers import to_float
from nashload.game.objectives import SUM, Objective, Terms, checked_objective, terms_of
from nashload.simulation.run import Run
from nashload.simulation.runner import runner
from nashload.simulation.settings import Rules, RunSettings, Shocks
from nashload.simulation.starts import opening_optimum
from nashload.solver.solution import Solution, uninterrupted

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


def compare(
    game: Game,
    runs: int = 20,
    seed: int | None = 0,
    *,
    start: str | Assignment = "random",
    schedule: str = "round_robin",
    rule: Rules = "best",
    engine: str = "auto",
    shocks: Shocks = (),
    max_rounds: int | None = None,
    objective: str | Objective = "sum",
    time_limit: float | None = 10,
) -> "pd.DataFrame":
    """Run the dynamics several times, and set each run's cost against the optimum.

    Parameters
    ----------
    game : Game
        The paper's game or any variant.
    runs : int
    seed : int or None
        The seeds of the runs derive from it. None draws one.
    start, schedule, rule, engine, shocks, max_rounds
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
        ratio lies between it and cost / bound. Against an optimum of 0 it is 1 or infinity.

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
    settings = RunSettings(game, start, schedule, rule, shocks, max_rounds)
    best = uninterrupted(optimum_for(settings, objective, time_limit))
    comparison = Comparison(settings, engine, best)
    return runs_frame(comparison.row(comparison.run(seed)) for seed in with_progress(seeds))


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
    game = settings.stages[-1].game
    best = solver.optimum(game, time_limit=time_limit, objective=objective, epsilon=epsilon)
    if settings.start_label == "optimum":
        settings.opening = opening_optimum(settings.stages[0].game, best, time_limit)
    return best


class Comparison:
    """Settings made ready on an engine, beside the optimum of their game.

    Without an optimum, `objective` names the cost, and the columns that need an optimum are NaN.
    """

    def __init__(
        self, settings: RunSettings, engine: str, best: Solution | None, objective: Objective = SUM
    ) -> None:
        self.best, self.objective = best, checked_objective(best.objective) if best else objective
        self._is_sum = terms_of(self.objective) == Terms()
        self.run = runner(settings, engine)
        self._optimum = (
            (to_float(best.cost), to_float(best.bound), best.proven) if best else (math.nan, math.nan, False)
        )

    def cost(self, run: Run) -> Fraction:
        return run.cost if self._is_sum else run.game.social_cost(run.assignment, self.objective)

    def row(self, run: Run) -> tuple[Any, ...]:
        """Return the values of `COLUMNS`."""
        cost = self.cost(run)
        ratio = ratio_of(cost, self.best.cost) if self.best else math.nan
        effort = run.moves, run.rounds
        return run.seed, run.converged, *effort, to_float(cost), *self._optimum, ratio, run.reason


def ratio_of(cost: Fraction, least: Fraction) -> float:
    """Return cost / least. A policy of the user's own may make the optimum free: then 0 / 0 counts as 1."""
    if not least:
        return math.inf if cost else 1.0
    return to_float(cost / least)


def mean(costs: Iterable[Fraction]) -> Fraction:
    terms = list(costs)
    return sum(terms, Fraction(0)) / len(terms)


def runs_frame(rows: Iterable[tuple[Any, ...] | dict[str, Any]]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(rows, columns=list(COLUMNS)).astype(COLUMNS)
