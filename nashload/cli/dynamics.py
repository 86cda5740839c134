"""The options of the dynamics, which `run` and `sweep` share."""

from typing import Any

import click

from nashload.agents.rules import RULES
from nashload.cli.options.groups import Group, option_in, together
from nashload.simulation.runner import ENGINES
from nashload.simulation.schedules import SCHEDULES
from nashload.simulation.starts import STARTS

# None stands for "not given", so that a scenario file's own setting can hold.
dynamics_options = together(
    click.option("--runs", type=int, metavar="K", help="Runs of each game.  [default: 20]"),
    click.option(
        "--seed",
        type=int,
        metavar="S",
        help="The seed of the runs, and of the games that a sweep draws.  [default: 0]",
    ),
    option_in(
        Group.DYNAMICS,
        "--start",
        metavar="NAME",
        help=f"Where they begin: {', '.join(STARTS)}.  [default: random]",
    ),
    option_in(
        Group.DYNAMICS,
        "--schedule",
        metavar="NAME",
        help=f"Who moves next: {', '.join(SCHEDULES)}[:P].  [default: round_robin]",
    ),
    option_in(
        Group.DYNAMICS,
        "--rule",
        metavar="NAME",
        help=f"Where to: {', '.join(RULES)}. Some take a number, as in threshold:0.1.  [default: best]",
    ),
    option_in(
        Group.DYNAMICS, "--max-rounds", type=int, metavar="N", help="Give a run up after this many rounds."
    ),
    option_in(
        Group.RARE,
        "--engine",
        metavar="NAME",
        default="auto",
        help=f"{', '.join(ENGINES)}. All make the same moves.  [default: auto]",
    ),
)


def given(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}
