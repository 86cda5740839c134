"""``nashload export``: a game as JSON, as tables or for Gambit."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import click

from nashload.cli.options import GameSource, game_source
from nashload.cli.options.groups import GroupedCommand
from nashload.cli.output import echo
from nashload.files.atomic import write_files
from nashload.game.errors import one_of


@click.command(
    cls=GroupedCommand,
    epilog="""\b
Examples:
  nashload export jobs.swf machines.csv --out game.json
  nashload export game.json --out game.xlsx
  nashload export --scenario two-heavy --out game.nfg""",
)
@game_source
@click.option("--out", required=True, metavar="FILE", help="Where to write. Its suffix chooses the format.")
def command(source: GameSource, out: str) -> None:
    """Write a game as JSON, as tables or for Gambit, and print the names of the files.

    \b
    .json, .json.gz             the whole game, which every command reads back exactly
    .csv .tsv .parquet .xlsx    the tasks; the resources go beside them, in NAME-resources
                                (a game with unrelated resources is one table)
    .nfg                        Gambit's strategic form with exact payoffs, for small games
    """
    from nashload import files
    from nashload.files.frames import resources_table, tasks_table
    from nashload.files.writing import TABLE_SUFFIXES

    path = Path(out)
    suffix = ".json" if out.lower().endswith(".json.gz") else path.suffix.lower()
    one_of("suffix for --out", suffix, (".json", *TABLE_SUFFIXES, ".nfg"))
    game = source.load()
    writers: dict[Path, Callable[[Path], None]]
    if suffix in TABLE_SUFFIXES:
        writers = {path: partial(files.write_table, tasks_table(game))}
        if game.time_matrix is None:
            beside = path.with_stem(f"{path.stem}-resources")
            writers[beside] = partial(files.write_table, resources_table(game))
    else:
        writers = {path: partial(files.save if suffix == ".json" else files.write_nfg, game)}
    write_files(writers, inputs=source.files)
    for each in writers:
        echo(str(each))
