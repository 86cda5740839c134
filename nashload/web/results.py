"""The files of ``nashload run --out``."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

import pandas as pd

from nashload.analysis.advice.explanation import explanation_of
from nashload.analysis.advice.remedy import try_beside
from nashload.analysis.advice.trial import RemedyTrial
from nashload.analysis.comparison import runs_frame
from nashload.analysis.run_summary import RunSummary
from nashload.files import assignment_table, save, write_table
from nashload.files.atomic import PathLike, check_output, write_files
from nashload.game.task_table import labels, task_table
from nashload.web.report.figures import figures_of
from nashload.web.report.page import report_html

FILES = ("report.html", "convergence.png", "runs.csv", "assignments.csv", "run.json", "optimum.json")

_RUN_CELLS = 1_000_000  # This keeps the table of assignments to some tens of megabytes.
_SEARCH_SECONDS = 2  # For the optimum of another objective, which is a side remark here.


def write_results(
    summary: RunSummary,
    folder: PathLike,
    *,
    inputs: Iterable[PathLike] = (),
    trial: RemedyTrial | None = None,
) -> list[Path]:
    """Write `FILES` into a folder, and return their paths. Without a `trial`, the remedies are tried here.

    If one of them would replace one of `inputs`, nothing is written. All are drafted before any takes its
    place, so a failure leaves an earlier set of results as it was.
    """
    paths, inputs = [Path(folder) / name for name in FILES], list(inputs)
    for path in paths:  # A folder that is refused must not wait for the rest.
        check_output(path, inputs)
    if trial is None and not summary.interrupted:
        trial = try_beside(summary, thorough=True)
    why = explanation_of(summary, 0 if summary.interrupted else _SEARCH_SECONDS, trial)
    summary, figures = why.summary, figures_of(why.summary)
    page = report_html(why, trial and replace(trial, optimum=why.optimum), figures)
    writers: list[Callable[[Path], object]] = [
        lambda draft: draft.write_text(page, encoding="utf-8", errors="replace"),
        lambda draft: draft.write_bytes(figures["convergence"].wide),
        lambda draft: write_table(runs_frame(summary.rows), draft),
        lambda draft: write_table(_assignments(summary), draft),
        lambda draft: save(summary.worst_run, draft),
        lambda draft: save(summary.optimum, draft),
    ]
    write_files(dict(zip(paths, writers, strict=True)), inputs=inputs)
    return paths


def _assignments(summary: RunSummary) -> pd.DataFrame:
    """Return a row a task: where it is and what it pays in the optimum and in the costliest run.

    There follows where it ended in each of the first runs, as many as fit in a million cells.
    """
    game = summary.game
    best, worst = (assignment_table(game, one.assignment) for one in (summary.optimum, summary.worst_run))
    names, runs = labels(game.resource_names, game.n_resources), summary.runs[: _RUN_CELLS // game.n_tasks]
    columns = {
        "task": best.task,
        "weight": best.weight,
        "optimum": best.resource,
        "optimum_latency": best.latency,
        "worst_run": worst.resource,
        "worst_run_latency": worst.latency,
    }
    arrays = {title: column.to_numpy() for title, column in columns.items()}
    return task_table(game, arrays | {f"seed_{run.seed}": names[run.assignment] for run in runs})
