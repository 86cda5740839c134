"""``nashload remedies``."""

from dataclasses import replace
from pathlib import Path

import click
import numpy as np

from nashload.analysis.advice.conditions import conditions, conditions_record
from nashload.analysis.advice.explanation import group_section
from nashload.analysis.advice.findings import cost_sentence, remedy_sentences
from nashload.analysis.advice.groups import groups_of
from nashload.analysis.advice.remedy import try_remedies
from nashload.analysis.advice.trial import Remedy, RemedyTrial
from nashload.analysis.comparison import seeds_for
from nashload.analysis.run_summary import heading
from nashload.cli.explain import runs_option, seed_option
from nashload.cli.options import (
    GameSource,
    by_option,
    game_source,
    json_option,
    objective_option,
    time_limit_option,
)
from nashload.cli.options.groups import GroupedCommand
from nashload.cli.options.source import LANES_FILE
from nashload.cli.output import echo, echo_sentences, note, print_json, solution_json
from nashload.game import NashloadError, Objective
from nashload.game.exact.numbers import to_float
from nashload.game.lane_plan import checked_estimates
from nashload.solver.social_optimum import optimum
from nashload.solver.solution import uninterrupted


@click.command(
    cls=GroupedCommand,
    epilog="""\b
Examples:
  nashload remedies jobs.swf nodes.csv --policy first_come --by user
  nashload remedies march.swf 135 --estimate-column requested --out lanes.json
  nashload remedies april.swf 135 --estimate-column requested --lanes lanes.json
  nashload remedies --scenario random --set n=1000 --set m=20 --set weights=pareto""",
)
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    metavar="PATH",
    help=f"Save the best lanes in a .json file, or in a folder as {LANES_FILE} beside remedies.csv.",
)
@json_option
@game_source
@objective_option
@by_option
@runs_option
@seed_option
@time_limit_option
def command(
    source: GameSource,
    objective: Objective,
    by: str | None,
    runs: int,
    seed: int,
    time_limit: float,
    out: Path | None,
    as_json: bool,
) -> None:
    """Try size lanes, tolls and shortest-first, and say how to set each up.

    All tasks are taken as present at once; `nashload replay` tries remedies for tasks that arrive over time.
    The tasks stay selfish under every remedy. A ratio divides the mean cost of the equilibria reached by the
    optimum of the game as it was given. The plan of --lanes is tried as one more remedy.
    """
    if out and out.suffix.lower() in (".csv", ".xlsx", ".html", ".parquet") and not out.is_dir():
        raise NashloadError(f"--out takes a .json file for the lanes, or a folder, and not {out}")
    seeds, plan = seeds_for(runs, seed), source.lane_plan()
    game = replace(source, lanes=None).load(for_remedies=True)
    plan, groups = plan and plan.fitted_to(game), None if by is None else groups_of(game, by)
    estimates = (plan.estimates_for if plan else checked_estimates)(game, source.estimate_column)
    best = uninterrupted(optimum(game, time_limit=time_limit, objective=objective))
    trial = try_remedies(best, seeds, time_limit, estimates=estimates, saved_lanes=plan, groups=groups)
    for text in trial.notes:
        note(text)
    try:
        (_print_json if as_json else _print)(trial)
    finally:  # A closed pipe must not lose the files.
        if out is not None:
            _write(trial, out, source.files)


def _print(trial: RemedyTrial) -> None:
    game = trial.optimum.game
    echo(f"{heading(trial.optimum)}\n\n{trial.table()}")
    for remedy in trial.changes:
        echo_sentences([remedy.name, *(f"  {line}" for line in remedy.setup)])
    if trial.by_group:
        echo(f"\n{group_section(trial.by_group, game)}")
    echo_sentences(conditions(game))
    if trial.baseline:
        echo_sentences([cost_sentence(trial.baseline.cost, trial.optimum), *remedy_sentences(trial)])


def _print_json(trial: RemedyTrial) -> None:
    game = trial.optimum.game
    print_json(
        {
            **conditions_record(game),
            "optimum": solution_json(trial.optimum),
            "remedies": [
                record | {"lanes": _lanes_json(remedy, game.resource_names)}
                for record, remedy in zip(trial.records(), trial.remedies, strict=True)
            ],
            "recommended": trial.recommended and trial.recommended.name,
            "notes": trial.notes,
            **({"by": trial.by_group.as_json()} if trial.by_group else {}),
        }
    )


def _lanes_json(remedy: Remedy, names: tuple[str, ...] | None) -> list[dict[str, object]]:
    if (plan := remedy.plan) is None:
        return []
    return [
        {
            "at_least": low and to_float(low),
            "under": high and to_float(high),
            "tasks": int(np.count_nonzero(remedy.lane_of == lane)),
            "resources": [names[r] if names else r for r in plan.resources[lane]],
        }
        for lane, (low, high) in enumerate(plan.ranges())
    ]


def _write(trial: RemedyTrial, out: Path, inputs: list[Path]) -> None:
    from nashload.files import save, write_table
    from nashload.files.atomic import write_files

    if (best := trial.best_lanes) is None or (plan := best.plan) is None:
        raise NashloadError("there are no lanes to save: the notes above say why none were tried")
    is_file = out.suffix.lower() == ".json" and not out.is_dir()
    plan_path = out if is_file else out / LANES_FILE
    writers = {plan_path: lambda draft: save(plan, draft)}
    if not is_file:
        writers[out / "remedies.csv"] = lambda draft: write_table(trial.frame(), draft)
    write_files(writers, inputs=inputs)
    harms = trial.baseline is not None and best.outcome.cost > trial.baseline.cost
    effect = "raise the cost" if harms else "do not clearly help"
    doubt = "" if any(one is best for one in trial.helpful) else f", though they {effect} here"
    note(f"wrote {best.words} to {plan_path}{doubt}; --lanes {plan_path} applies them to other jobs")
