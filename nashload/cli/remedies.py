"""``nashload remedies``."""

import click

from nashload.analysis.advice.findings import cost_sentence, remedy_sentence
from nashload.analysis.advice.lanes.split import Lane
from nashload.analysis.advice.remedy import RemedyTrial, try_remedies
from nashload.analysis.comparison import seeds_for
from nashload.analysis.run_summary import game_text
from nashload.cli.explain import runs_option, seed_option
from nashload.cli.options import GameSource, game_source, json_option, time_limit_option
from nashload.cli.options.groups import GroupedCommand
from nashload.cli.output import echo, note, print_json, solution_json
from nashload.game.exact.numbers import to_float
from nashload.solver.social_optimum import optimum
from nashload.solver.solution import uninterrupted


@click.command(
    cls=GroupedCommand,
    epilog="""\b
Examples:
  nashload remedies jobs.swf nodes.csv
  nashload remedies .test_durations 8 --json
  nashload remedies --scenario random --set n=1000 --set m=20 --set weights=pareto""",
)
@game_source
@runs_option
@seed_option
@time_limit_option
@json_option
def command(source: GameSource, runs: int, seed: int, time_limit: float, as_json: bool) -> None:
    """Try size lanes, tolls and shortest-first, and say how to set each up.

    TASKS is a table or a trace of jobs. RESOURCES is a table of delays or speeds, or a number of identical
    resources. The tasks stay selfish under every remedy. A ratio divides the mean sum of latencies in the
    equilibria reached by the optimum of the game as it was given. --json lists the resources of each lane.
    """
    seeds = seeds_for(runs, seed)
    trial = try_remedies(uninterrupted(optimum(source.load(), time_limit=time_limit)), seeds)
    for text in trial.notes:
        note(text)
    if as_json:
        _print_json(trial)
    else:
        _print(trial)


def _print(trial: RemedyTrial) -> None:
    echo(f"{game_text(trial.optimum.game)}; the cost is the sum of all tasks' latencies\n\n{trial.table()}")
    changes = [remedy for remedy in trial.remedies if remedy.name != "none"]
    for remedy in changes:
        echo("\n  ".join([f"\n{remedy.name}", *remedy.setup]))
    for remedy in trial.remedies:
        if remedy.name == "none":
            echo(f"\n{cost_sentence(remedy.cost, trial.optimum)}\n{remedy_sentence(remedy.cost, trial)}")


def _print_json(trial: RemedyTrial) -> None:
    game = trial.optimum.game
    print_json(
        {
            "n_tasks": game.n_tasks,
            "n_resources": game.n_resources,
            "weight_unit": game.weight_unit,
            "optimum": solution_json(trial.optimum),
            "remedies": [
                record | {"lanes": [_lane_json(lane, game.resource_names) for lane in remedy.lanes]}
                for record, remedy in zip(trial.records(), trial.remedies, strict=True)
            ],
            "notes": trial.notes,
        }
    )


def _lane_json(lane: Lane, names: tuple[str, ...] | None) -> dict[str, object]:
    return {
        "at_least": lane.low and to_float(lane.low),
        "under": lane.high and to_float(lane.high),
        "tasks": len(lane.tasks),
        "resources": [names[r] if names else r for r in lane.resources.tolist()],
    }
