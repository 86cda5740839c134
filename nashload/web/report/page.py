"""The report: one HTML file that needs no other file, no script and no network."""

from fractions import Fraction

from nashload.analysis.advice.conditions import conditions
from nashload.analysis.advice.explanation import Explanation
from nashload.analysis.advice.findings import MODEL_LIMITS, convergence_sentences, verdict
from nashload.analysis.advice.trial import NO_REMEDY, RemedyTrial
from nashload.analysis.run_summary import RunSummary
from nashload.analysis.text_table import TextTable, amount_text, cost_unit, ratio_text
from nashload.game.exact.numbers import exact_text
from nashload.game.units import quantity
from nashload.web.report.figures import Picture
from nashload.web.report.rendering import Bar, bar_length, rendered
from nashload.web.report.tables import facts_table, first_of, resources_table, tasks_table

_ROWS = 200  # The files beside the report hold every row.
_LONGEST_EXACT_COST = 28  # A longer one would not fit a line on a phone, and optimum.json has it.


def report_html(why: Explanation, trial: RemedyTrial | None, figures: dict[str, Picture]) -> str:
    """Return the page, with the pictures of `figures_of` inside it."""
    summary = why.summary
    game, run, best = summary.game, summary.worst_run, summary.optimum
    assignments = {"run: ": run.assignment, "optimum: " if best.proven else "best found: ": best.assignment}
    return rendered(
        "report.html",
        title=summary.heading(),
        summary=summary,
        verdict=verdict(summary, trial),
        conditions=conditions(game),
        convergence=convergence_sentences(summary),
        sections=why.sections(),
        payer_bars=_payer_bars(why),
        trial=trial,
        remedy_bars=_remedy_bars(trial) if trial else {},
        limits=MODEL_LIMITS,
        notes=run.phases[0].game.notes,
        figures=figures,
        details={
            "tasks": tasks_table(game, assignments, _ROWS),
            "resources": resources_table(game, assignments, _ROWS),
            "runs": _runs_table(summary),
            "settings": _settings_table(summary),
        },
    )


def _payer_bars(why: Explanation) -> dict[str, list[Bar]]:
    longest = max(max(one.selfish, one.optimum) for one in why.by_class)

    def bar(latency: Fraction, style: str) -> Bar:
        return Bar(bar_length(latency, longest), amount_text(latency, why.game.latency_unit), style)

    return {
        group.label: [bar(selfish, "selfish"), bar(optimum, "optimum")]
        for group, selfish, optimum in why.by_class
    }


def _remedy_bars(trial: RemedyTrial) -> dict[str, list[Bar]]:
    least = trial.optimum.cost
    costs = {one.name: one.outcome.cost for one in trial.remedies} | {"optimum": least}
    styles, longest = {NO_REMEDY: "selfish", "optimum": "optimum"}, max(costs.values())
    return {
        name.replace("_", " "): [
            Bar(bar_length(cost, longest), ratio_text(cost, least, 2), styles.get(name, "remedy"))
        ]
        for name, cost in costs.items()
    }


def _runs_table(summary: RunSummary) -> TextTable:
    rows = [
        [
            str(row["seed"]),
            row["reason"].replace("_", " "),
            f"{row['moves']:,}",
            f"{row['rounds']:,}",
            quantity(cost, cost_unit(summary.game, summary.optimum.objective)),
            ratio_text(cost, summary.optimum.cost),
        ]
        for row, cost in zip(summary.rows[:_ROWS], summary.costs, strict=False)
    ]
    header = ["seed", "ended in", "moves", "rounds", "cost", "ratio"]
    return TextTable(header, rows, "<<>>>>", first_of(len(rows), len(summary.rows), "runs"))


def _settings_table(summary: RunSummary) -> TextTable:
    run, best = summary.worst_run, summary.optimum
    exact = exact_text(best.cost)
    return facts_table(
        {
            "start": run.start,
            "schedule": run.schedule,
            "rule": run.rule,
            "limit of rounds": f"{run.max_rounds:,}",
            "shocks": ", ".join(f"{type(shock).__name__} at round {shock.round:,}" for shock in run.shocks),
            "method of the optimum": best.method,
            "its exact cost": exact if len(exact) <= _LONGEST_EXACT_COST else "",
        }
    )
