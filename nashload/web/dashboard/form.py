"""The fields in which a visitor sets up the game and its dynamics."""

from base64 import b64decode
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import solara

from nashload.agents.rules import RULES
from nashload.scenarios.named import listing
from nashload.web.dashboard.choices import (
    MAX_UPLOAD_BYTES,
    POWER,
    READER_OPTIONS,
    SWITCHES,
    TYPED,
    UPLOAD,
    GameChoice,
    Upload,
    default_parameters,
    menus,
)

_DESCRIPTIONS = {scenario["name"]: scenario["summary"] for scenario in listing()} | {
    TYPED: "A weight is the size of a task, and a delay is the time that a resource takes for a weight of 1. "
    "Separate the numbers by commas or spaces; 0.5 and 1/3 will do.",
    UPLOAD: "A table with a weight for each task, a job trace, a test report, or a whole game.",
}
_OF_THE_RESOURCES = ("speed_column", "delay_column", "resources_sheet")
_LABELS = {"n": "tasks, n", "m": "resources, m", "seed": "seed of the game"}


@solara.component_vue("picker.vue")  # type: ignore[untyped-decorator]
def Picker(label: str, chosen: str, limit: int, event_picked: Callable[[Any], None]) -> None:
    """A button that sends a file's name and its content in base 64. Solara's own takes only dropped files."""


@solara.component_vue("field.vue")  # type: ignore[untyped-decorator]
def Field(label: str, text: str, event_typed: Callable[[str], None]) -> None:
    """A text field. Solara's own forgets what is being typed whenever a result arrives."""


def game_fields(choice: Any) -> None:
    """Show the fields of a reactive `GameChoice`."""
    chosen = choice.value

    def choose(scenario: str) -> None:
        setter(choice, "scenario", parameters=default_parameters(scenario))(scenario)

    solara.Select("scenario", menus(chosen)["scenario"], chosen.scenario, choose)
    solara.Div(children=[_DESCRIPTIONS.get(chosen.scenario, "")], classes=["nl-small", "nl-description"])
    if chosen.scenario == UPLOAD:
        _upload_fields(choice)
    with solara.Div(classes=[] if chosen.scenario == TYPED else ["nl-pairs"]):
        for name, text in chosen.parameters.items():
            typed = entry_setter(choice, "parameters", name)
            Field(label=_LABELS.get(name, name), text=text, event_typed=typed).key(
                f"{chosen.scenario}/{name}"
            )
    _menu("policy", choice)
    with solara.Div(classes=["nl-pairs"]):
        _menu("objective", choice)
        if chosen.objective == POWER:
            _text("power of the latencies", choice, "power")


def _upload_fields(choice: Any) -> None:
    _picker("tasks file", choice, "tasks")
    _picker("resources file", choice, "resources")
    if choice.value.resources is None:
        _text("identical resources", choice, "n_resources")
    options = choice.value.reader_options
    with (
        solara.Details("How to read the files", expand=bool(options)).key("reader"),
        solara.Div(classes=["nl-pairs"]),
    ):
        for name in READER_OPTIONS:
            label, change = name.replace("_", " "), entry_setter(choice, "reader_options", name)
            if name in SWITCHES:
                solara.Checkbox(
                    label=label,
                    value=bool(options.get(name)),
                    on_value=lambda on, change=change: change(on * "on"),
                )
            else:
                Field(label=label, text=options.get(name, ""), event_typed=change).key(name)


def run_fields(choice: Any) -> None:
    """Show the fields of a reactive `RunChoice`."""
    chosen = choice.value
    rule = RULES[chosen.rule]()
    with solara.Div(classes=["nl-pairs"]):
        _menu("rule", choice, rule_parameter="")
        if rule.parameter_name:
            _text(f"{rule.parameter_name} of the rule", choice, "rule_parameter", str(rule.parameter or ""))
        _menu("schedule", choice, damping="")
        if chosen.schedule == "concurrent":
            _text("chance of a move", choice, "damping")
        _menu("start", choice)
        _text("seed of the run", choice, "seed")


def _menu(field: str, choice: Any, **also: Any) -> None:
    menu = solara.Select(
        field, menus(GameChoice())[field], getattr(choice.value, field), setter(choice, field, **also)
    )
    menu.key(field)  # With a key, a widget stays itself when others appear before it.


def _text(label: str, choice: Any, field: str, default: str = "") -> None:
    text = getattr(choice.value, field) or default
    Field(label=label, text=text, event_typed=setter(choice, field)).key(label)


def entry_setter(choice: Any, field: str, name: str) -> Callable[[str], None]:
    """Return the function that changes one entry of a field that is a dict."""
    return lambda text: setter(choice, field)(getattr(choice.value, field) | {name: text})


def setter(choice: Any, field: str, **also: Any) -> Callable[[Any], None]:
    """Return the function that changes a field of a reactive dataclass, and with it `also` others."""

    def change(value: Any) -> None:
        if value != getattr(choice.value, field):
            choice.set(replace(choice.value, **{field: value}, **also))

    return change


def _picker(label: str, choice: Any, field: str) -> None:
    def picked(file: dict[str, Any] | None) -> None:
        data = None if file is None or file["data"] is None else b64decode(file["data"])
        # The columns and sheets that were named for the old file may not be in the new one.
        options = choice.value.reader_options.items()
        kept = {name: text for name, text in options if (name in _OF_THE_RESOURCES) != (field == "resources")}
        setter(choice, field, reader_options=kept)(None if file is None else Upload(file["name"], data))

    upload = getattr(choice.value, field)
    Picker(label=label, chosen=upload.name if upload else "", limit=MAX_UPLOAD_BYTES, event_picked=picked)
