"""The page. Each visitor has a game and runs of their own."""

import json
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import solara
import solara.lab

from nashload.analysis.advice.remedy import REMEDIES
from nashload.analysis.plots.reference_solutions import quick_solutions
from nashload.files.input_file import ChoiceNeeded
from nashload.game import NashloadError
from nashload.solver import Solution
from nashload.web.dashboard.address import choices_of, query_of
from nashload.web.dashboard.choices import READER_OPTIONS, UPLOAD, RunChoice
from nashload.web.dashboard.download import Download
from nashload.web.dashboard.form import entry_setter, game_fields, run_fields, setter
from nashload.web.dashboard.playback import Showing, playback
from nashload.web.dashboard.runs import runs_of
from nashload.web.dashboard.server import opening
from nashload.web.dashboard.words import remedy_line

T = TypeVar("T")

_OPTION = re.compile(r"--[\w-]+ \((\w+)= in Python\)")  # How a reader names what is a field here.
_BUSY = "Working. A large game may wait up to a minute for the compiler, once; see `nashload compile`."


@solara.component_vue("player.vue")  # type: ignore[untyped-decorator]
def Player(playback_json: str) -> None:
    """The template writes every text with Vue's {{ }}, which never makes markup of it."""


@solara.component_vue("address.vue")  # type: ignore[untyped-decorator]
def Address(query: str) -> None:
    """Keeps the browser's address up to date, without adding to its history."""


@solara.component  # type: ignore[untyped-decorator]
def Page() -> None:
    query = solara.use_router().search or ""
    first_game, first_run, ignored = solara.use_memo(lambda: choices_of(query, opening.choice), [])
    game_choice, run_choice = solara.use_reactive(first_game), solara.use_reactive(first_run)

    solara.Title("nashload")
    solara.Style(Path(__file__).with_name("page.css").read_text(encoding="utf-8"))
    with solara.AppBar():
        solara.lab.ThemeToggle()
    Address(query=query_of(game_choice.value, run_choice.value, opening.choice))
    with solara.Div(classes=["nl-layout"]):
        with solara.Div(classes=["nl-settings"]):
            with solara.Card("Game"):
                game_fields(game_choice)
            with solara.Card("Dynamics"):
                run_fields(run_choice)
        with solara.Div(classes=["nl-page"]):
            if ignored:
                solara.Warning(f"The address has settings that are not offered here: {', '.join(ignored)}.")
            _remedy_buttons(run_choice)
            Board(game_choice, run_choice)


@solara.component  # type: ignore[untyped-decorator]
def Board(game_choice: Any, run_choice: Any) -> None:
    chosen, dynamics = game_choice.value, run_choice.value
    # The optimum is the slow part, so it has a task of its own that a new run or remedy does not repeat.
    solutions = _use_task(lambda: quick_solutions(chosen.game(), chosen.checked_objective()), chosen)
    # Games that differ only in their names are equal, so it is the identity of the solutions that counts.
    outcome = _use_task(lambda: _played(solutions, dynamics), id(solutions), solutions, dynamics)
    # The last playback stays on the page until the next is ready. An error does not.
    last = solara.use_ref(None)
    if outcome is not None:
        last.current = outcome if isinstance(outcome, Showing) else None
    waits_for_file = chosen.scenario == UPLOAD and chosen.tasks is None
    played = None if waits_for_file else last.current

    with solara.Div(classes=["nl-busy"]):
        solara.ProgressLinear(outcome is None)
        solara.Text(_BUSY if outcome is None else "")
    with solara.Div():
        if waits_for_file:
            solara.Info("Choose a tasks file in the settings.")
        elif isinstance(outcome, Exception):
            _error(outcome, game_choice)
        elif played:
            Player(playback_json=played.playback_json)
    Download(played)
    with solara.Div():
        for note in (played.runs.remedied or played.runs.selfish).game.notes if played else ():
            solara.Div(children=[note], classes=["nl-small", "nl-note"])


def _use_task(work: Callable[[], T], *inputs: Any) -> T | Exception | None:
    """Do some work on a thread, and return its result or error for these very inputs; until then, None."""

    def outcome() -> tuple[Any, T | Exception]:
        try:
            return inputs, work()
        except Exception as error:  # A policy of the user's own may raise anything.
            return inputs, error

    task = solara.lab.use_task(outcome, dependencies=list(inputs), raise_error=False)
    return task.value[1] if task.finished and task.value[0] == inputs else None


def _played(solutions: list[Solution] | Exception | None, choice: RunChoice) -> Showing | Exception | None:
    if not isinstance(solutions, list):
        return solutions
    runs = runs_of(solutions[0].game, choice)
    return Showing(runs, solutions[0].objective, json.dumps(playback(runs, solutions)))


def _button(label: str, press: Callable[[], None], chosen: bool = False) -> None:
    solara.Button(label, on_click=press, color="primary", small=True, depressed=True, outlined=not chosen)


def _remedy_buttons(choice: Any) -> None:
    with solara.Div(classes=["nl-buttons"]):
        solara.Text("Switch on a remedy:")
        for remedy in REMEDIES:
            switch = partial(setter(choice, "remedy"), remedy)
            _button(remedy.replace("_", " "), switch, remedy == choice.value.remedy)
    solara.Div(children=[remedy_line(choice.value.remedy)], classes=["nl-small", "nl-remedy"])


def _error(error: Exception, game_choice: Any) -> None:
    """Show an error, with a button for each answer if it is a reader's question."""
    kind = "" if isinstance(error, NashloadError) else f"{type(error).__name__}: "
    solara.Error(
        kind + _OPTION.sub(lambda found: f"“{found[1].replace('_', ' ')}”", str(error)), classes=["nl-error"]
    )
    with solara.Div(classes=["nl-buttons"]):
        for name, answers in error.choices.items() if isinstance(error, ChoiceNeeded) else ():
            for answer in answers if name in READER_OPTIONS else ():
                choose = partial(entry_setter(game_choice, "reader_options", name), answer)
                _button(f"{name.replace('_', ' ')}: {answer}", choose)
