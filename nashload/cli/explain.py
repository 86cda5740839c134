"""``nashload explain``."""

import click

from nashload.analysis.advice import placements, who_pays
from nashload.analysis.advice.explanation import explain
from nashload.cli.options import GameSource, game_source, json_option, time_limit_option
from nashload.cli.options.groups import GroupedCommand
from nashload.cli.output import echo, print_json, solution_json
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
  nashload explain .test_durations 8 --json
  nashload explain --scenario two-heavy""",
)
@game_source
@runs_option
@seed_option
@time_limit_option
@json_option
def command(source: GameSource, runs: int, seed: int, time_limit: float, as_json: bool) -> None:
    """Say why selfishness costs what it does, and who pays.

    TASKS is a table or a trace of jobs. RESOURCES is a table of delays or speeds, or a number of identical
    resources. The cost is the sum of all tasks' latencies.
    """
    why = explain(source.load(), runs, seed, time_limit=time_limit)
    if not as_json:
        echo(str(why))
        return
    bound = why.anarchy_bound
    print_json(
        {
            "n_tasks": why.game.n_tasks,
            "n_resources": why.game.n_resources,
            "weight_unit": why.game.weight_unit,
            "optimum": solution_json(why.optimum),
            "converged": why.converged,
            "ratio": why.ratio,
            "predicted_ratio": why.predicted_ratio,
            "anarchy_bound": bound and to_float(bound),
            "anarchy_bound_exact": bound and exact_text(bound),
            "who_pays": who_pays.records(why.by_class),
            "placements": placements.records(why.by_placement),
        }
    )
