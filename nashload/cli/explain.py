"""``nashload explain``."""

import click

from nashload.analysis.advice import placements, who_pays
from nashload.analysis.advice.conditions import conditions_record
from nashload.analysis.advice.explanation import explain
from nashload.cli.options import (
    GameSource,
    by_option,
    game_source,
    json_option,
    objective_option,
    time_limit_option,
)
from nashload.cli.options.groups import GroupedCommand
from nashload.cli.output import echo, print_json, solution_json
from nashload.game import Objective
from nashload.game.exact.numbers import exact_text, to_float

runs_option = click.option(
    "--runs", type=int, default=5, show_default=True, metavar="K", help="Runs to average."
)
seed_option = click.option("--seed", type=int, default=0, show_default=True, metavar="S", help="Of the runs.")


@click.command(
    cls=GroupedCommand,
    epilog="""\b
Examples:
  nashload explain jobs.swf nodes.csv
  nashload explain jobs.swf 135 --by user
  nashload explain .test_durations 8 --json
  nashload explain --scenario two-heavy""",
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
    as_json: bool,
) -> None:
    """Say why selfishness costs what it does, and who pays.

    All tasks are taken as present at once; `nashload replay` lets them arrive over time.
    """
    game = source.load(for_remedies=by is not None)
    why = explain(
        game, runs, seed, time_limit=time_limit, objective=objective, by=by, estimates=source.estimate_column
    )
    if not as_json:
        echo(str(why))
        return
    bound = why.anarchy_bound
    print_json(
        {
            **conditions_record(game),
            "optimum": solution_json(why.optimum),
            "converged": why.converged,
            "ratio": why.ratio,
            "predicted_ratio": why.predicted_ratio,
            "anarchy_bound": bound and to_float(bound),
            "anarchy_bound_exact": bound and exact_text(bound),
            "who_pays": who_pays.records(why.by_class),
            "placements": placements.records(why.by_placement),
            **({"by": why.by_group.as_json()} if why.by_group else {}),
        }
    )
