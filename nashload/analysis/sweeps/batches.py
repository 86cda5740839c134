"""What a worker does: as many consecutive rows of a batch as fit in a slice of time."""

import traceback
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from nashload._jit import clock
from nashload.analysis.sweeps.design import SweepDesign
from nashload.analysis.sweeps.measures import measured
from nashload.analysis.sweeps.study import Row, SolvedGame
from nashload.game import NashloadError
from nashload.game.errors import is_interrupt

_SLICE_SECONDS = 0.5  # Long enough to repay sending a batch, and short enough for the bar and for Ctrl-C.
_SEEDS_AT_ONCE = 256  # Seeds are derived in bulk, but a slice may end long before its batch does.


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
    """The rows that were computed, their results, and what is left of the batch."""

    rows: range
    results: list[Row]
    rest: Batch


def compute(design: SweepDesign, batch: Batch) -> BatchResult:
    """Compute rows from the start of the batch until the slice is over, and at least one."""
    deadline = clock() + _SLICE_SECONDS
    results: list[Row] = []
    rows, solved = batch
    while rows and not (results and clock() > deadline):
        game, within = divmod(rows.start, design.rows_per_game)
        setting, run = divmod(within, design.runs)
        solved = solved or _solve(design, game)
        for result in _results(design, solved, game, setting, range(run, min(design.runs, run + len(rows)))):
            results.append(result)
            if clock() > deadline:
                break
        rows = batch.rows[len(results) :]
        if not rows or rows.start % design.rows_per_game == 0:
            solved = None
    return BatchResult(batch.rows[: len(results)], results, Batch(rows, solved))


def _solve(design: SweepDesign, number: int) -> SolvedGame:
    try:
        return design.study.solve(design.game(number), design.setting_values)
    except Exception as error:
        return SolvedGame(None, (None,) * len(design.study.GAME_COLUMNS), error=_described(error))


def _results(design: SweepDesign, solved: SolvedGame, game: int, setting: int, runs: range) -> Iterator[Row]:
    """Yield the values of the design's `result_names` for runs of one game under one setting."""
    game_seed, runner, set_up_error = design.game_seed(game), None, solved.error
    if solved.game is not None:
        try:
            runner = design.study.runner(solved, design.settings(setting))
        except Exception as error:
            set_up_error = _described(error)
    no_row, no_measures = (None,) * (len(design.study.RUN_COLUMNS) - 1), [None] * len(design.measures)
    for first in range(0, len(runs), _SEEDS_AT_ONCE):
        for seed in design.seeds(game, setting, runs[first : first + _SEEDS_AT_ONCE]):
            started, error_text = clock(), set_up_error
            if runner:
                try:
                    result, row = runner(seed)
                    seconds, measures = clock() - started, measured(design.measures, result)
                    yield game_seed, *row, *solved.columns, seconds, None, *measures
                    continue
                except Exception as error:
                    error_text = _described(error)
            yield game_seed, seed, *no_row, *solved.columns, clock() - started, error_text, *no_measures


def _described(error: Exception) -> str:
    """Return the text of a row's error. Ctrl-C is no such error."""
    if is_interrupt(error):
        raise KeyboardInterrupt from error
    last = traceback.extract_tb(error.__traceback__)[-1]
    place = "" if isinstance(error, NashloadError) else f" ({Path(last.filename).name}, line {last.lineno})"
    return f"{type(error).__name__}: {error}{place}".encode(errors="replace").decode()
