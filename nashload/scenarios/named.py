"""The table of named scenarios. A scenario is a function: its defaults and its docstring are its listing."""

import inspect
from collections.abc import Callable
from typing import Any

from nashload.game import Game, NashloadError
from nashload.game.errors import one_of
from nashload.scenarios import extremal, generators, paper, textbook

GROUPS: dict[str, dict[str, Callable[..., Game]]] = {
    "The paper's families": {
        "two-heavy": paper.two_heavy,
        "five-thirds": paper.five_thirds,
        "four-thirds": paper.four_thirds,
    },
    "Beyond the paper": {
        "harmonic": extremal.harmonic,
        "ladder": extremal.ladder,
        "square-root": extremal.square_root,
        "related-spread": extremal.related_spread,
    },
    "Textbook examples": {
        "identical-makespan": textbook.identical_makespan,
        "golden-ratio": textbook.golden_ratio,
        "graham": textbook.graham,
        "two-by-two": textbook.two_by_two,
        "nine-eighths": textbook.nine_eighths,
        "five-halves": textbook.five_halves,
        "three-halves": textbook.three_halves,
        "balls-into-bins": textbook.balls_into_bins,
        "pigou": textbook.pigou,
        "mm1-servers": textbook.mm1_servers,
    },
    "Random games": {
        "random": generators.random_game,
        "identical-tasks": generators.identical_tasks,
        "identical-resources": generators.identical_resources,
        "restricted": generators.restricted,
        "unrelated": generators.unrelated,
        "standard": generators.standard,
    },
}
SCENARIOS = {name: maker for group in GROUPS.values() for name, maker in group.items()}


def defaults_of(name: str) -> dict[str, Any]:
    """Return a named scenario's own parameters with their defaults."""
    maker = SCENARIOS[one_of("scenario", name, SCENARIOS)]
    return {key: parameter.default for key, parameter in inspect.signature(maker).parameters.items()}


def named_game(name: str, parameters: dict[str, Any]) -> Game:
    """Make a named scenario. Besides its own parameters, each takes a `policy`."""
    name = one_of("scenario", name, SCENARIOS)
    known = [*defaults_of(name), "policy"]
    arguments = {one_of(f"parameter of {name}", key, known): value for key, value in parameters.items()}
    if len(arguments) < len(parameters):
        raise NashloadError(f"scenario {name}: a parameter is given twice, in {', '.join(parameters)}")
    policy = arguments.pop("policy", None)
    try:
        game = SCENARIOS[name](**arguments)
        return game if policy is None else game.with_policy(policy)
    except NashloadError as error:
        raise NashloadError(f"scenario {name}: {error}") from None


def listing() -> list[dict[str, Any]]:
    """Return each scenario's name, parameters, one-line summary and group."""
    return [
        {
            "name": name,
            "parameters": defaults_of(name),
            "summary": (maker.__doc__ or "").partition("\n")[0],
            "group": title,
        }
        for title, group in GROUPS.items()
        for name, maker in group.items()
    ]
