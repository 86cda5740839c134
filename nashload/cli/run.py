"""``nashload run``."""

from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

import click

from nashload._progress import say
from nashload.analysis.advice.conditions import conditions, conditions_record
from nashload.analysis.advice.explanation import group_section
from nashload.analysis.advice.findings import convergence_sentences, verdict
from nashload.analysis.advice.groups import groups_of
from nashload.analysis.advice.remedy import try_beside
from nashload.analysis.advice.trial import RemedyTrial
from nashload.analysis.comparison import seeds_for
from nashload.analysis.run_summary import RunSummary, summarize_runs
from nashload.cli.dynamics import dynamics_options, given
from nashload.cli.options import (
    GameSource,
    by_option,
    chosen_epsilon,
    epsilon_option,
    game_source,
    json_option,
    objective_option,
    out_folder,
    time_limit_option,
)
from nashload.cli.options.groups import GroupedCommand
from nashload.cli.output import echo, echo_sentences, note, print_json, solution_json
from nashload.game import Objective
from nashload.game.errors import is_interrupt
from nashload.game.lane_plan import checked_estimates
from nashload.scenarios.experiments import is_file_name, read_experiment
from nashload.simulation.settings import RunSettings


@click.command(
    cls=GroupedCommand,
    epilog="""\b
Examples:
  nashload run
  nashload run --weights 3,2,1 --delays 1,2
  nashload run jobs.swf nodes.csv --runs 20 --seed 0 --out results
  nashload run jobs.csv 8 --weight-column seconds --policy first_come --by user
  nashload run --scenario random --set n=1000 --set weights=pareto --json""",
)
@out_folder("Write a report, a plot, the runs and the assignments here.")
@json_option
@game_source
@objective_option
@by_option
@dynamics_options
@epsilon_option
@time_limit_option
def command(
    source: GameSource,
    engine: str,
    objective: Objective,
    by: str | None,
    epsilon: str | None,
    time_limit: float,
    out: Path | None,
    as_json: bool,
    **dynamics: Any,
) -> None:
    """Let selfish tasks settle, and compare them with the optimum.

    All tasks are taken as present at once; `nashload replay` lets them arrive over time. With no input, the
    scenario two-heavy is run. On Ctrl-C, the best answer so far is given.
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
    settings = RunSettings(source.load(for_remedies=True), **chosen)
    game = settings.phases[-1].game
    groups = None if by is None else groups_of(game, by)
    estimates = checked_estimates(game, source.estimate_column)
    gap, trial = chosen_epsilon(epsilon, game, objective), None
    summary = summarize_runs(
        settings, seeds, engine=engine, objective=objective, time_limit=time_limit, epsilon=gap
    )
    thorough = bool(out or groups)
    if not summary.interrupted and (thorough or (summary.converged and not as_json)):
        try:
            trial = try_beside(summary, thorough=thorough, estimates=estimates, groups=groups)
            summary = summary.with_optimum(trial.optimum)
        except (KeyboardInterrupt, SystemError) as error:
            if not is_interrupt(error):
                raise
            summary = replace(summary, interrupted=True)
    try:
        (_print_json if as_json else _print)(summary, gap, trial)
    finally:  # A closed pipe must not lose the files.
        if out is not None:
            from nashload.web.results import write_results

            inputs = experiment.inputs if experiment else source.files
            written = write_results(summary, out, inputs=inputs, trial=trial)
            note(f"wrote {', '.join(path.name for path in written)} to {out}")
    if summary.interrupted:
        raise KeyboardInterrupt


def _print(summary: RunSummary, gap: Fraction, trial: RemedyTrial | None) -> None:
    echo(f"{summary.heading()}\n\n{summary.cost_table()}")
    best = summary.optimum
    if gap and not (best.proven or best.timed_out or best.interrupted):
        note(f"the search stopped within a gap of {float(gap):g}; --epsilon 0 asks for a proof")
    echo_sentences(convergence_sentences(summary))
    if trial and trial.by_group:
        echo(f"\n{group_section(trial.by_group, summary.game)}")
    echo_sentences(conditions(summary.game))
    echo_sentences(verdict(summary, trial))
    if trial:
        say("`nashload explain` says who pays, and `nashload remedies` how to set each remedy up")


def _print_json(summary: RunSummary, gap: Fraction, trial: RemedyTrial | None) -> None:
    solutions = [summary.optimum, *(summary.extremes or ())]
    print_json(
        {
            **conditions_record(summary.game),
            "epsilon": float(gap),
            "interrupted": summary.interrupted,
            **{solution.goal: solution_json(solution) for solution in solutions},
            "runs": summary.rows,
            **({"by": trial.by_group.as_json()} if trial and trial.by_group else {}),
        }
    )
