"""``nashload run``."""

from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

import click

from nashload._progress import say
from nashload.analysis.advice.findings import convergence_sentences, remedy_sentence, verdict
from nashload.analysis.advice.remedy import try_likely_remedies
from nashload.analysis.comparison import seeds_for
from nashload.analysis.run_summary import RunSummary, summarize_runs
from nashload.cli.dynamics import dynamics_options, given
from nashload.cli.options import (
    GameSource,
    chosen_epsilon,
    epsilon_option,
    game_source,
    json_option,
    objective_option,
    out_folder,
    time_limit_option,
)
from nashload.cli.options.groups import GroupedCommand
from nashload.cli.output import echo, note, print_json, solution_json
from nashload.scenarios.experiments import is_file_name, read_experiment
from nashload.simulation.settings import RunSettings


@click.command(
    cls=GroupedCommand,
    epilog="""\b
Examples:
  nashload run
  nashload run --weights 3,2,1 --delays 1,2
  nashload run jobs.swf nodes.csv --runs 20 --seed 0 --out results
  nashload run jobs.csv 8 --weight-column seconds --schedule random
  nashload run --scenario random --set n=1000 --set weights=pareto --json""",
)
@game_source
@dynamics_options
@objective_option
@epsilon_option
@time_limit_option
@out_folder("Write the runs, the assignments, a plot and a report here.")
@json_option
def command(
    source: GameSource,
    engine: str,
    objective: str,
    epsilon: str | None,
    time_limit: float,
    out: Path | None,
    as_json: bool,
    **dynamics: Any,
) -> None:
    """Let selfish tasks settle, and compare them with the optimum.

    TASKS is a table or a trace of jobs. RESOURCES is a table of delays or speeds, or a number of identical
    resources. With neither, the scenario two-heavy is run. On Ctrl-C, the best answer so far is given.
    """
    if not source.given:
        note("no game was named, so this is the scenario two-heavy: two heavy tasks among light ones")
        note("`nashload run --help` shows how to give your own")
        source = replace(source, scenario="two-heavy")
    experiment = (
        read_experiment(source.scenario) if source.scenario and is_file_name(source.scenario) else None
    )
    chosen = (experiment.settings if experiment else {}) | given(dynamics)
    seeds = seeds_for(chosen.pop("runs", 20), chosen.pop("seed", 0))
    settings = RunSettings(source.load(), **chosen)
    gap = chosen_epsilon(epsilon, settings.stages[-1].game, objective)
    summary = summarize_runs(
        settings, seeds, engine=engine, objective=objective, time_limit=time_limit, epsilon=gap
    )
    try:
        if as_json:
            _print_json(summary, gap)
        else:
            _print(summary, gap)
    finally:  # A closed pipe must not lose the files.
        if out is not None:
            from nashload.web.results import write_results

            written = write_results(summary, out, inputs=experiment.inputs if experiment else source.files)
            note(f"wrote {', '.join(path.name for path in written)} to {out}")
    if summary.interrupted:
        raise KeyboardInterrupt


def _print(summary: RunSummary, gap: Fraction) -> None:
    echo(f"{summary.heading()}\n\n{summary.cost_table()}\n")
    best = summary.optimum
    if gap and not (best.proven or best.timed_out or best.interrupted):
        note(f"the search stopped within a gap of {float(gap):g}; --epsilon 0 asks for a proof")
    echo("\n".join([*convergence_sentences(summary), "", *verdict(summary)]))
    if summary.converged and not summary.interrupted:
        echo(remedy_sentence(summary.mean_cost, try_likely_remedies(best, summary.runs[0].seed)))
        say("`nashload explain` says who pays, and `nashload remedies` how to set each remedy up")


def _print_json(summary: RunSummary, gap: Fraction) -> None:
    solutions = [summary.optimum, *(summary.extremes or ())]
    print_json(
        {
            "n_tasks": summary.game.n_tasks,
            "n_resources": summary.game.n_resources,
            "epsilon": float(gap),
            "interrupted": summary.interrupted,
            **{solution.goal: solution_json(solution) for solution in solutions},
            "runs": summary.rows,
        }
    )
