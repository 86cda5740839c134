"""The report of a replay: one HTML file that needs no other file, no script and no network."""

import pandas as pd

from nashload.analysis import plots
from nashload.analysis.advice.over_time import findings
from nashload.analysis.advice.over_time.summary import ReplaySummary
from nashload.analysis.text_table import TextTable
from nashload.web.report.figures import picture
from nashload.web.report.rendering import rendered


def replay_report_html(summary: ReplaySummary) -> str:
    trial, curve = summary.trial, pd.DataFrame(summary.curve())
    groups = [*filter(None, [summary.groups]), summary.weight_groups()]
    return rendered(
        "replay_report/templates/replay.html",
        title=findings.heading(summary),
        verdict=findings.verdict(summary),
        figures=findings.figures_table(summary),
        curve=None
        if curve.empty
        else picture(
            lambda figure: plots.latency_by_utilization(curve, by="remedy", ax=figure.gca()), 3.8, 3.8
        ),
        payers=[summary.latencies_of(one) for one in groups],
        remedies=trial and _in_words(findings.remedies_table(summary, trial)),
        remedy_notes=trial.notes if trial else [],
        setups=findings.setups(summary),
        assumptions=findings.assumptions(summary),
        notes=summary.game.notes,
    )


def _in_words(table: TextTable) -> TextTable:
    """Let the names in the first column break between their words."""
    rows = [[name.replace("_", " "), *rest] for name, *rest in table.rows]
    return TextTable(table.header, rows, table.align, table.remark)
