"""The page. Each visitor has a game and runs of their own."""

import json
import threading
from collections.abc import Callable
from typing import Any, TypeVar

import solara
import solara.lab

from nashload.analysis.advice.remedy import REMEDIES
from nashload.analysis.plots.reference_solutions import quick_solutions
from nashload.game import NashloadError
from nashload.solver import Solution
from nashload.web.dashboard.choices import UPLOAD, RunChoice
from nashload.web.dashboard.form import game_fields, run_fields
from nashload.web.dashboard.playback import playback
from nashload.web.dashboard.runs import Runs, results_zip, runs_of
from nashload.web.dashboard.server import opening

T = TypeVar("T")

_STYLE = """
.nl-page { padding: 0 16px 16px; max-width: 1400px; }
.nl-remedies { display: flex; flex-wrap: wrap; align-items: center; gap: 6px; margin-bottom: 4px; }
.nl-busy { min-height: 22px; font-size: 12px; }
.nl-page .v-btn { text-transform: none; letter-spacing: 0; }
.v-navigation-drawer .v-text-field { margin-bottom: 12px; }
.v-navigation-drawer .v-text-field__details { display: none; }
.v-navigation-drawer { min-width: min(380px, 88vw) !important; }
.v-navigation-drawer__content > div { height: auto !important; padding: 4px !important; }
"""

# Matplotlib's text machinery is shared between figures, and visitors download on threads of their own.
_drawing = threading.Lock()


@solara.component_vue("player.vue")  # type: ignore[untyped-decorator]
def Player(playback_json: str) -> None:
    """The template writes every text with Vue's {{ }}, which never makes markup of it.

    The playback goes as one text, since Solara and Vue would each inspect every number of a nested list.
    """


@solara.component  # type: ignore[untyped-decorator]
def Page() -> None:
    game_choice, run_choice = solara.use_reactive(opening.choice), solara.use_reactive(RunChoice())
    remedy, set_remedy = solara.use_state(REMEDIES[0])
    chosen, dynamics = game_choice.value, run_choice.value
    # The optimum is the slow part, so it has a task of its own that a new run or remedy does not repeat.
    solving = _use_task(lambda: quick_solutions(chosen.game(), chosen.objective), chosen)
    solutions = solving.value if solving.finished else None
    # Games that differ only in their names are equal, so it is the identity of the solutions that counts.
    playing = _use_task(
        lambda: _played(solutions, dynamics, remedy), solutions, id(solutions), dynamics, remedy
    )
    # The last playback stays on the page until the next is ready.
    shown, show = solara.use_state(None, eq=lambda old, new: old is new)
    ready = solving.finished and playing.finished and playing.value is not None
    solara.use_effect(lambda: show(playing.value) if ready else None, [id(playing.value), ready])

    solara.Title("nashload")
    solara.Style(_STYLE)
    with solara.AppBar():
        solara.lab.ThemeToggle()
    with solara.Sidebar():
        with solara.Card("Game"):
            game_fields(game_choice)
        with solara.Card("Dynamics"):
            run_fields(run_choice)
    with solara.Div(classes=["nl-page"]):
        _remedy_buttons(remedy, set_remedy)
        busy = not (ready or solving.error or playing.error)
        with solara.Div(classes=["nl-busy"]):
            solara.ProgressLinear(busy)
            solara.Text("Working. For a large game the solver may be compiling, once." if busy else "")
        if chosen.scenario == UPLOAD and chosen.tasks is None:
            solara.Info(
                "Choose a tasks file: a table with a weight for each task, a job trace or a test report."
            )
        elif (
            fault := solving.exception or playing.exception
        ):  # A policy of the user's own may raise anything.
            solara.Error(f"{type(fault).__name__}: {fault}", classes=["nl-error"])
        elif isinstance(shown, NashloadError):
            solara.Error(str(shown), classes=["nl-error"])
        elif shown is not None:
            _results(shown[0], shown[1], chosen.objective)


def _use_task(work: Callable[[], T], *inputs: Any) -> Any:
    """Do some work on a thread whenever its inputs change. The user's mistake is a result like any other."""

    def result() -> T | NashloadError:
        try:
            return work()
        except NashloadError as error:
            return error

    return solara.lab.use_task(result, dependencies=list(inputs), raise_error=False)


def _played(solutions: list[Solution] | NashloadError | None, choice: RunChoice, remedy: str) -> Any:
    if not isinstance(solutions, list):
        return solutions
    runs = runs_of(solutions[0].game, choice, remedy)
    return runs, json.dumps(playback(runs, solutions))


def _remedy_buttons(chosen: str, choose: Callable[[str], None]) -> None:
    with solara.Div(classes=["nl-remedies"]):
        solara.Text("Switch on a remedy:")
        for remedy in REMEDIES:
            look = {"color": "primary", "small": True, "depressed": True, "outlined": remedy != chosen}
            solara.Button(remedy.replace("_", " "), on_click=lambda remedy=remedy: choose(remedy), **look)


def _results(runs: Runs, playback_json: str, objective: str) -> None:
    def download() -> bytes:
        with _drawing:
            return results_zip(runs.remedied or runs.selfish, objective)

    Player(playback_json=playback_json)
    solara.FileDownload(
        download, "nashload-results.zip", "Download the whole run", mime_type="application/zip"
    )
    for note in (runs.remedied or runs.selfish).game.notes:
        solara.Div(children=[note], classes=["nl-small"])
