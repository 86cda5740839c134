"""The folder that ``nashload replay --out`` writes."""

from collections.abc import Callable, Iterable
from pathlib import Path

import pandas as pd

from nashload.analysis.advice.over_time.summary import ReplaySummary
from nashload.files import save, write_table
from nashload.files.atomic import PathLike, write_files
from nashload.web.replay_report.page import replay_report_html


def write_replay_results(
    summary: ReplaySummary, folder: Path, lanes_file: str, inputs: Iterable[PathLike] = ()
) -> list[Path]:
    """Write the report, the tables and any plan of lanes, and return their paths.

    If one of them would replace one of `inputs`, nothing is written. All are drafted before any takes its
    place, so a failure leaves an earlier set of results as it was.
    """
    writers: dict[str, Callable[[Path], object]] = {
        "report.html": lambda draft: draft.write_text(replay_report_html(summary), "utf-8", "replace"),
        "tasks.csv": lambda draft: write_table(_tasks(summary), draft),
        "replay.json": lambda draft: save(summary.replay, draft),
    }
    if trial := summary.trial:
        writers["remedies.csv"] = lambda draft: write_table(pd.DataFrame(trial.records()), draft)
    if plan := summary.lanes and summary.lanes.plan:
        writers[lanes_file] = lambda draft: save(plan, draft)
    write_files({folder / name: write for name, write in writers.items()}, inputs=inputs)
    return [folder / name for name in writers]


def _tasks(summary: ReplaySummary) -> pd.DataFrame:
    """Return the replay's table of tasks, with the resources' names and the latency under the remedy."""
    table = summary.replay.tasks
    if names := summary.game.resource_names:
        table["resource"] = [names[resource] for resource in summary.replay.assignment.tolist()]
    if summary.remedy:
        table["latency_with_remedy"] = summary.remedy.replay.latency_floats
    return table
