"""``nashload hunt``."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from nashload.cli.options import json_option, objective_option
from nashload.cli.output import echo, note, print_json, solution_json
from nashload.game.exact.numbers import exact_text, to_float
from nashload.game.policies import POLICIES

if TYPE_CHECKING:
    from nashload.analysis.theory import Find


@click.command(
    epilog="""\b
Examples:
  nashload hunt identical_tasks --ratio spread
  nashload hunt --ratio price_of_stability --w-max 10 --seed 3 --out found
  nashload hunt unrelated --policy shortest_first --max-tasks 5
  nashload hunt identical_resources --ratio spread --max-tasks 1000000 --max-resources 200"""
)
@click.argument("games", default="any")
@click.option(
    "--ratio",
    default="price_of_anarchy",
    show_default=True,
    metavar="NAME",
    help="price_of_anarchy (worst equilibrium / optimum), price_of_stability (best / optimum), spread "
    "(worst / best), or anarchy_over_h (the price of anarchy over its prediction H).",
)
@click.option("--policy", default="sharing", metavar="NAME", help=f"One of {', '.join(POLICIES)}.")
@objective_option
@click.option("--max-tasks", type=int, default=8, show_default=True, metavar="N", help="In a game.")
@click.option("--max-resources", type=int, default=4, show_default=True, metavar="M", help="In a game.")
@click.option("--degree", type=int, metavar="D", help="The highest power in a congestion game (2).")
@click.option("--w-max", metavar="W", help="The most that the heaviest weight over the lightest may be.")
@click.option(
    "--steps", type=int, metavar="K", help="Games to try (5000), or integer programs to solve (20)."
)
@click.option("--seed", type=int, default=0, show_default=True, metavar="S", help="Of the annealing.")
@click.option("--time-limit", type=float, metavar="SECONDS", help="Stop after the step that passes it.")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Write the two witnesses here, each with the game.",
)
@json_option
def command(out: Path | None, as_json: bool, **request: Any) -> None:
    """Search a class of games for a large ratio, and check the best one's witnesses exactly.

    GAMES is any (the default), identical_tasks, identical_resources, restricted, restricted_identical_tasks,
    restricted_identical_resources or unrelated. With polynomial latency functions it is congestion or
    congestion_identical_tasks, or either after restricted_.

    The search anneals over games of up to 20 tasks. The spread of identical resources may have millions:
    integer programs then look for two equilibria far apart. Ctrl-C ends the hunt with its best so far.
    """
    from nashload.analysis.theory import hunt

    find = hunt(**request)
    if as_json:
        print_json(_as_json(find))
    else:
        echo(repr(find))
    if out is not None:
        note(f"wrote {' and '.join(path.name for path in find.save(out))} to {out}")
    if find.interrupted:
        raise click.Abort


def _as_json(find: "Find") -> dict[str, Any]:
    from nashload.analysis.theory.descriptions import in_full, multiplicities, multiplicities_by_resource

    game = find.game
    report = {
        "goal": find.goal,
        "ratio": to_float(find.ratio),
        "ratio_exact": exact_text(find.ratio),
        "proven": find.proven,
        "n_tasks": game.n_tasks,
        "n_resources": game.n_resources,
        "game": multiplicities(game) if game.is_base_game else in_full(game),
    }
    for witness in find.witnesses:
        # The paper's game may have millions of tasks, and those of one weight are interchangeable.
        places = (
            {"resources": multiplicities_by_resource(game, witness.assignment)}
            if game.is_base_game
            else {"assignment": witness.assignment.tolist()}
        )
        # Without its duration, the same request prints the same text.
        facts = {key: value for key, value in solution_json(witness).items() if key != "seconds"}
        report[witness.goal] = facts | places
    return report | {"method": find.method, "seed": find.seed, "steps": find.steps, "skipped": find.skipped}
