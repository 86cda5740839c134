"""The download of a run's files. It goes on, and arrives, whatever the visitor changes meanwhile."""

import threading
import time
from base64 import b64encode

import solara
import solara.lab

from nashload.game import Objective
from nashload.web.dashboard.playback import Showing
from nashload.web.dashboard.runs import Runs, results_zip
from nashload.web.dashboard.words import download_note

# Matplotlib's text machinery is shared between figures, and visitors download on threads of their own.
_drawing = threading.Lock()


@solara.component_vue("delivery.vue")  # type: ignore[untyped-decorator]
def Delivery(file: dict[str, str]) -> None:
    """Hands each new file to the browser. Solara's own button forgets a request when its data change."""


@solara.component  # type: ignore[untyped-decorator]
def Download(played: Showing | None) -> None:
    """This must stay on the page, also while there is nothing to download."""
    file, deliver = solara.use_state(dict[str, str]())

    def pack(runs: Runs, objective: Objective) -> None:
        with _drawing:
            data = results_zip(runs.remedied or runs.selfish, objective, download_note(runs))
        # The time makes the same file new again, if it is asked for twice.
        deliver({"name": "nashload-results.zip", "base64": b64encode(data).decode(), "at": str(time.time())})

    packing = solara.lab.use_task(pack, dependencies=None, raise_error=False)
    with solara.Div():
        Delivery(file=file)
        if played or packing.pending:
            label = "Packing the files" if packing.pending else "Download the whole run"
            solara.Button(
                label,
                on_click=lambda: played and packing(played.runs, played.objective),
                disabled=packing.pending,
                small=True,
            )
        solara.Div(children=[download_note(played.runs) if played else ""], classes=["nl-small"])
        if packing.error:
            solara.Error(f"The download failed: {packing.exception}", classes=["nl-error"])
