"""``nashload solve``."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from nashload._progress import say
from nashload.cli.options import (
    GameSource,
    chosen_epsilon,
    epsilon_option,
    game_source,
    json_option,
    objective_option,
    time_limit_option,
)
from nashload.cli.options.groups import Group, GroupedCommand, option_in
from nashload.cli.output import note, print_json, print_table, solution_json
from nashload.game import Game
from nashload.game.arrays import Ints
from nashload.game.exact.numbers import counted, short_text, to_float
from nashload.game.objectives import Objective, terms_of
from nashload.solver.social_optimum import METHODS, optimum
from nashload.solver.solution import Solution, uninterrupted

if TYPE_CHECKING:
    import pandas as pd

_MOST_RESOURCES_LISTED = 32

Table = Callable[[Ints], "pd.DataFrame"]


@click.command(
    cls=GroupedCommand,
    epilog="""\b
Examples:
  nashload solve jobs.swf nodes.csv --out plan
  nashload solve .test_durations 8 --objective makespan --out shards.csv
  nashload solve 'reports/*.xml' 8 --objective makespan --group-by file --out shards.csv
  nashload solve --times times.csv --policy shortest-first
  nashload solve --scenario random --set n=1000 --set m=30 --epsilon 0.0001 --json""",
)
@game_source
@option_in(
    Group.SEARCH,
    "--method",
    default="auto",
    metavar="NAME",
    help=f"For the objective sum: {', '.join(METHODS)}.",
)
@epsilon_option
@objective_option
@time_limit_option
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    metavar="PATH",
    help="A folder for assignment.csv and solution.json, or one .csv, .tsv, .parquet, .xlsx or .json file.",
)
@click.option(
    "--group-by",
    type=click.Choice(["file"]),
    help="Keep the tests of each file in one shard, for shared fixtures.",
)
@json_option
def command(
    source: GameSource,
    method: str,
    epsilon: str | None,
    objective: Objective,
    time_limit: float,
    out: Path | None,
    group_by: str | None,
    as_json: bool,
) -> None:
    """Find the assignment of least cost.

    When the time is up, or on Ctrl-C, the best assignment so far is given with a certified bound.
    """
    game, table = _game_and_table(source.load(), group_by, objective)
    # The rounding schemes have a gap of their own, as they cannot do without one.
    has_own_gap = epsilon is None and method.startswith("round")
    gap = None if has_own_gap else chosen_epsilon(epsilon, game, objective)
    solution = optimum(game, method, time_limit, objective=objective, epsilon=gap)
    try:
        if as_json:
            size = {"n_tasks": game.n_tasks, "n_resources": game.n_resources}
            asked = {"epsilon": None if gap is None else to_float(gap)}
            print_json(size | solution_json(solution) | asked | {"assignment": solution.assignment.tolist()})
        else:
            _print_summary(solution, gap)
            if out is None:
                say("--out FILE.csv writes where each task goes")
        if solution.timed_out:
            note("the time limit ended the search, so another call may answer differently; see --time-limit")
    finally:  # A closed pipe must not lose the files.
        if out is not None:
            _write(solution, table, out, source.files)
    uninterrupted(solution)


def _game_and_table(game: Game, group_by: str | None, objective: Objective) -> tuple[Game, Table]:
    """Return the game to solve, and what makes the table of its solution."""
    from nashload.files import assignment_table, shard_table
    from nashload.files.shards import FileShards
    from nashload.files.tables.tests import tests_of

    are_tests, terms = tests_of(game) is not None, terms_of(objective)
    if are_tests and not (terms and terms.largest):
        note(
            f"these are tests, and the objective {objective.name} does not balance their shards: "
            "for shards that finish together, give --objective makespan"
        )
    if group_by is None:
        return game, partial(shard_table if are_tests else assignment_table, game)
    files = FileShards(game)
    note(f"the tasks are the {counted(files.game.n_tasks, 'file')} whose tests have a time")
    return files.game, files.table


def _print_summary(solution: Solution, epsilon: Fraction | None) -> None:
    game = solution.game
    verdict = (
        "proven optimal" if solution.proven else f"not proven: the gap is {solution.gap:.2g} of the cost"
    )
    ending = ", cut off by the time limit" if solution.timed_out else ""
    print_table(
        [
            ("tasks", f"{game.n_tasks:,}"),
            ("resources", f"{game.n_resources:,}"),
            *([("variant", game.variant)] if game.variant else []),
            (f"cost ({solution.objective.name})", short_text(solution.cost)),
            ("bound", f"{short_text(solution.bound)}, {verdict}"),
            *(
                [("epsilon", f"{to_float(epsilon):g}; --epsilon 0 asks for a proof")]
                if epsilon and not solution.proven
                else []
            ),
            ("method", f"{solution.method}, in {solution.seconds:.2f} s{ending}"),
        ]
    )
    if game.n_resources <= _MOST_RESOURCES_LISTED:
        names = game.resource_names or map(str, range(game.n_resources))
        rows = [
            (name, f"{(solution.assignment == r).sum():,}", short_text(load))
            for r, (name, load) in enumerate(zip(names, game.loads(solution.assignment), strict=True))
        ]
        click.echo()
        load = f"load ({game.latency_unit})" if game.latency_unit else "load"
        print_table([("resource", "tasks", load), *rows], "<>>")


def _write(solution: Solution, table: Table, out: Path, inputs: list[Path]) -> None:
    from nashload.files import save, write_table
    from nashload.files.atomic import write_files
    from nashload.files.writing import TABLE_SUFFIXES

    def write(draft: Path) -> None:
        if draft.suffix.lower() == ".json":
            save(solution, draft)
        else:
            write_table(table(solution.assignment), draft)

    one_file = out.suffix.lower() in (".json", *TABLE_SUFFIXES) and not out.is_dir()
    paths = [out] if one_file else [out / "assignment.csv", out / "solution.json"]
    write_files(dict.fromkeys(paths, write), inputs=inputs)
    for path in paths:
        note(f"wrote {path}")
