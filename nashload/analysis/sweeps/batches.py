"""What a worker does: as many consecutive rows of a batch as fit in a slice of time."""

import traceback
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from nashload import solver
from nashload._jit import clock
from nashload.analysis.comparison import Comparison
from nashload.analysis.sweeps.design import SweepDesign
from nashload.game import Game, NashloadError
from nashload.game.errors import NoEquilibrium, is_interrupt
from nashload.game.exact.numbers import to_float
from nashload.simulation.stages import stages_of
from nashload.simulation.starts import opening_optimum
from nashload.solver import Solution
from nashload.solver.solution import improved, uninterrupted

_SLICE_SECONDS = 0.5  # Long enough to repay sending a batch, and short enough for the bar and for Ctrl-C.
_SEEDS_AT_ONCE = 256  # Seeds are derived in bulk, but a slice may end long before its batch does.
_NO_RUN = (False, None, None, None, None, None, False, None, None)
_NO_EXTREMES = (None, None, False)


class SolvedGame(NamedTuple):
    """All that is worked out once for a game. It travels with the game's remaining rows."""

    game: Game | None
    optimum: Solution | None
    columns: tuple[Any, ...]
    optimal_start: Solution | None = None
    error: str | None = None


class Batch(NamedTuple):
    """Rows to compute, and the `SolvedGame` of the first if there is one; between processes it is pickled."""

    rows: range
    solved: Any = None

    def halves(self, rows_per_game: int) -> list["Batch"]:
        """Split the batch in two, if that can be done without solving a game twice."""
        start, stop = self.rows.start, self.rows.stop
        first, last = start // rows_per_game, (stop - 1) // rows_per_game
        if first < last:
            middle = (first + last + 1) // 2 * rows_per_game
            return [Batch(range(start, middle), self.solved), Batch(range(middle, stop))]
        if self.solved is None or len(self.rows) == 1:
            return [self]
        middle = (start + stop) // 2
        return [Batch(range(start, middle), self.solved), Batch(range(middle, stop), self.solved)]


class BatchResult(NamedTuple):
    """The rows that were computed, their values of `RESULT_COLUMNS`, and what is left of the batch."""

    rows: range
    results: list[tuple[Any, ...]]
    rest: Batch


def compute(design: SweepDesign, batch: Batch) -> BatchResult:
    """Compute rows from the start of the batch until the slice is over, and at least one."""
    deadline = clock() + _SLICE_SECONDS
    results: list[tuple[Any, ...]] = []
    rows, solved = batch
    while rows and not (results and clock() > deadline):
        game, within = divmod(rows.start, design.rows_per_game)
        dynamics, run = divmod(within, design.runs)
        solved = solved or _solve(design, game)
        for result in _results(design, solved, game, dynamics, range(run, min(design.runs, run + len(rows)))):
            results.append(result)
            if clock() > deadline:
                break
        rows = batch.rows[len(results) :]
        if not rows or rows.start % design.rows_per_game == 0:
            solved = None
    return BatchResult(batch.rows[: len(results)], results, Batch(rows, solved))


def _solve(design: SweepDesign, number: int) -> SolvedGame:
    try:
        game = design.game(number)
        final = stages_of(game, design.shocks)[-1].game
        options: dict[str, Any] = {"time_limit": design.time_limit, "objective": design.objective}
        optimum = uninterrupted(solver.optimum(final, **options)) if design.optimum else None
        best, extremes = _extremes(final, options) if design.extremes else (None, _NO_EXTREMES)
        start = None
        if optimum and any(isinstance(name, str) and name == "optimum" for name in design.values_of("start")):
            start = opening_optimum(game, optimum, design.time_limit)
        if optimum and best:
            optimum = improved(optimum, best.assignment, best.cost, best.method)
        return SolvedGame(game, optimum, (*_size_and_spread(final), *extremes), start)
    except Exception as error:
        return SolvedGame(None, None, (None, None, None, None, *_NO_EXTREMES), error=_described(error))


def _extremes(game: Game, options: dict[str, Any]) -> tuple[Solution | None, tuple[Any, ...]]:
    """Return the best equilibrium, and the columns of both extremes."""
    try:
        best, worst = (uninterrupted(find(game, **options)) for find in (solver.best_nash, solver.worst_nash))
    except NoEquilibrium:
        return None, (None, None, True)
    return best, (to_float(best.cost), to_float(worst.cost), best.proven and worst.proven)


def _size_and_spread(game: Game) -> tuple[int, int, float, float | None]:
    weights, delays = game.weight_vector, game.time_factors.values
    lightest, heaviest = (weights.unit * w for w in weights.at(weights.order[[0, -1]]))
    delay_ratio = to_float(delays[-1] / delays[0]) if game.time_matrix is None else None
    return game.n_tasks, game.n_resources, to_float(heaviest / lightest), delay_ratio


def _results(
    design: SweepDesign, solved: SolvedGame, game: int, dynamics: int, runs: range
) -> Iterator[tuple[Any, ...]]:
    """Yield the values of `RESULT_COLUMNS` for runs of one game under one choice of the dynamics."""
    game_seed, comparison, set_up_error = design.game_seed(game), None, solved.error
    variant = (solved.game and solved.game.variant) or None
    if solved.game is not None:
        try:
            settings = design.run_settings(solved.game, dynamics)
            settings.opening = solved.optimal_start
            comparison = Comparison(settings, design.engine, solved.optimum, design.objective)
        except Exception as error:
            set_up_error = _described(error)
    for first in range(0, len(runs), _SEEDS_AT_ONCE):
        for seed in design.seeds(game, dynamics, runs[first : first + _SEEDS_AT_ONCE]):
            started, row, error_text = clock(), (seed, *_NO_RUN), set_up_error
            try:
                row = comparison.row(comparison.run(seed)) if comparison else row
            except Exception as error:
                error_text = _described(error)
            yield game_seed, *row, *solved.columns, clock() - started, error_text, variant


def _described(error: Exception) -> str:
    """Return the text of a row's error. Ctrl-C is no such error."""
    if is_interrupt(error):
        raise KeyboardInterrupt from error
    last = traceback.extract_tb(error.__traceback__)[-1]
    place = "" if isinstance(error, NashloadError) else f" ({Path(last.filename).name}, line {last.lineno})"
    return f"{type(error).__name__}: {error}{place}".encode(errors="replace").decode()
