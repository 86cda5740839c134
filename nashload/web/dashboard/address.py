"""The settings of the page as the query of its address, so that a reload or a link restores them."""

from dataclasses import asdict, replace
from urllib.parse import parse_qsl, urlencode

from nashload.web.dashboard.choices import GameChoice, RunChoice, default_parameters, menus

_GAME_FIELDS = ("scenario", "policy", "objective", "power", "n_resources")
_PARAMETER = "set."


def query_of(game: GameChoice, run: RunChoice, opening: GameChoice) -> str:
    """Write the settings that differ from the opening ones. Uploads stay out of the address."""
    now, first = _settings(game, run), _settings(_on_scenario(opening, game.scenario), RunChoice())
    first["scenario"] = opening.scenario
    return urlencode({name: text for name, text in now.items() if text != first[name]}, safe=",:/")


def choices_of(query: str, opening: GameChoice) -> tuple[GameChoice, RunChoice, list[str]]:
    """Read a query, and also return the names of the settings in it that the page does not offer."""
    given = dict(parse_qsl(query, keep_blank_values=True))
    offered = {name: text for name, text in given.items() if text in menus(opening).get(name, [text])}
    game = _on_scenario(opening, offered.get("scenario", opening.scenario))
    known = _settings(game, RunChoice())
    settings = {name: offered.get(name, text) for name, text in known.items()}
    parameters = {name: settings[_PARAMETER + name] for name in game.parameters}
    return (
        replace(game, parameters=parameters, **{name: settings[name] for name in _GAME_FIELDS}),  # type: ignore[arg-type]
        RunChoice(**{name: settings[name] for name in asdict(RunChoice())}),
        [name for name in given if name not in offered or name not in known],
    )


def _on_scenario(opening: GameChoice, scenario: str) -> GameChoice:
    if scenario == opening.scenario:
        return opening
    return replace(opening, scenario=scenario, parameters=default_parameters(scenario))


def _settings(game: GameChoice, run: RunChoice) -> dict[str, str]:
    parameters = {_PARAMETER + name: text for name, text in game.parameters.items()}
    return {name: getattr(game, name) for name in _GAME_FIELDS} | parameters | asdict(run)
