"""Options that several commands share."""

from fractions import Fraction
from pathlib import Path

import click

from nashload.cli.options.groups import Decorator, Group, option_in
from nashload.cli.options.source import GameSource as GameSource
from nashload.cli.options.source import game_source as game_source
from nashload.cli.options.source import parameter_value as parameter_value
from nashload.cli.options.source import settings as settings
from nashload.cli.options.source import workload_source as workload_source
from nashload.game import Game
from nashload.game.objectives import OBJECTIVES, Objective, Terms, checked_objective, terms_of
from nashload.solver.incumbent import checked_epsilon

_OBJECTIVE_HELP = ", ".join(f"{name} ({objective.description})" for name, objective in OBJECTIVES.items())

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
objective_option = click.option(
    "--objective",
    default="sum",
    show_default=True,
    metavar="NAME",
    callback=lambda context, option, name: checked_objective(name),
    help=f"The cost to lower: {_OBJECTIVE_HELP}, or power:P (the sum of the latencies to the power P).",
)
by_option = click.option(
    "--by",
    metavar="COLUMN",
    help="Group the jobs by a column of TASKS, such as user: who pays, and who would lose by a remedy.",
)
time_limit_option = option_in(
    Group.SEARCH,
    "--time-limit",
    type=float,
    default=10,
    show_default=True,
    metavar="SECONDS",
    help="How long each search may take.",
)
epsilon_option = option_in(
    Group.SEARCH,
    "--epsilon",
    metavar="E",
    help="Stop a search once its cost is within a factor of 1 + E of its bound; 0 asks for a proof.  "
    "[default: 0.000001, or 0 where a proof is usually quick]",
)

_UNNOTICED_GAP = Fraction(1, 10**6)
"""Costs are printed to seven digits, so a gap of this size shows in the last one at most."""

_MOST_TASKS_TO_PROVE = 40
"""Up to here a proof of any kind is usually within reach, and people read the exact cost."""

_MOST_TASKS_TO_PROVE_SUM, _MOST_DELAYS_TO_PROVE_SUM = 1000, 3
"""Within either limit, the least sum of the paper's game is usually proven in a second or so."""


def chosen_epsilon(given: str | None, game: Game, objective: str | Objective) -> Fraction:
    """Return the gap at which a command's searches stop: the value of --epsilon, or else the default."""
    if given is not None:
        return checked_epsilon(given)
    provable = game.n_tasks <= _MOST_TASKS_TO_PROVE
    if terms_of(checked_objective(objective)) == Terms() and game.is_base_game:
        few_delays = len(game.delay_classes.values) <= _MOST_DELAYS_TO_PROVE_SUM
        provable = few_delays or game.n_tasks <= _MOST_TASKS_TO_PROVE_SUM
    return Fraction(0) if provable else _UNNOTICED_GAP


def out_folder(help_text: str) -> Decorator:
    """Return the option --out for a command that writes several files."""

    def checked(context: click.Context, option: click.Parameter, path: Path | None) -> Path | None:
        if path and path.suffix.lower() in (".csv", ".json", ".xlsx", ".html", ".png") and not path.is_dir():
            raise click.BadParameter(f"{path} looks like a file, and this command writes a folder")
        return path

    kind = click.Path(file_okay=False, path_type=Path)
    return click.option("--out", type=kind, metavar="DIR", callback=checked, help=help_text)
