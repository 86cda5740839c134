"""How results show in Jupyter. IPython is told from outside, since their classes may not import analysis."""

import sys
from typing import Any

_CLASSES = {
    "nashload.game.game": "Game",
    "nashload.simulation.run": "Run",
    "nashload.solver.solution": "Solution",
    "nashload.analysis.advice.explanation": "Explanation",
}


def register() -> None:
    """Have a running IPython show these classes as tables. Nothing is loaded until one is shown."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    formatters = getattr(getattr(shell, "display_formatter", None), "formatters", {})
    if "text/html" in formatters:
        for module, name in _CLASSES.items():
            formatters["text/html"].for_type_by_name(module, name, _html)


def _html(result: Any) -> str:
    from nashload.web.report.notebook_view import notebook_html

    return notebook_html(result)
