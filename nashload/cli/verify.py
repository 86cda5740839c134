"""``nashload verify``."""

from fractions import Fraction
from typing import Any

import click

from nashload.cli.options import json_option
from nashload.cli.output import print_json, print_table
from nashload.game.exact.numbers import short_text

_LONGEST_FRACTION = 3
"""A value such as 4/3 is shown as it is. Longer ones are easier to compare as decimals."""


@click.command(
    epilog="""\b
Examples:
  nashload verify
  nashload verify --games 1000 --seed 7
  nashload verify --json"""
)
@click.option(
    "--games",
    type=int,
    default=100,
    show_default=True,
    metavar="N",
    help="Random games of each of three classes.",
)
@click.option("--seed", type=int, default=0, show_default=True, metavar="S", help="Of the random games.")
@json_option
def command(games: int, seed: int, as_json: bool) -> None:
    """Check the paper's theorems by machine, in exact arithmetic. The exit status is 1 if a claim fails.

    The paper is "Utilitarian Resource Assignment" by Berenbrink, Goldberg, Goldberg and Martin. Theorems A
    and B are on the manual's page "Two sharp bounds", which defines their letters. Each claim is tried on its
    families and on small random games, of which every assignment is examined. In the table, "best" and
    "worst" are the costs of the extreme equilibria, and D is the sum of the speeds.
    """
    from nashload.analysis.theory import verify

    rows = verify(games=games, seed=seed).to_dict("records")
    failed = [row for row in rows if row["verdict"] != "holds"]
    if as_json:
        print_json(
            {"games": games, "seed": seed, "holds": not failed, "claims": [_as_json(row) for row in rows]}
        )
    else:
        print_table(
            [("result", "claim", "bound", "worst seen", "games", "verdict"), *map(_cells, rows)], "<<<>>"
        )
        click.echo(f"\n{len(rows) - len(failed)} of {len(rows)} claims hold.")
        for row in failed:
            click.echo(f"{row['result']} fails on {row['worst_game']!r}")
    if failed:
        raise click.exceptions.Exit(1)


def _cells(row: dict[str, Any]) -> tuple[str, ...]:
    worst = row["worst_exact"]
    return (
        row["result"],
        row["claim"],
        f"{row['relation']:>2} {row['bound_exact']}",
        worst if len(worst) <= _LONGEST_FRACTION else short_text(Fraction(worst)),
        f"{row['games']:,}",
        row["verdict"],
    )


def _as_json(row: dict[str, Any]) -> dict[str, Any]:
    from nashload.analysis.theory.descriptions import multiplicities

    return row | {"worst_game": multiplicities(row["worst_game"])}
