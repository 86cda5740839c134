import pytest

import nashload as nl
from nashload import _jit


@pytest.fixture
def on_all_engines(monkeypatch):
    """Simulate in plain Python, on Mesa and compiled, and return the run on which the three agree."""
    monkeypatch.setattr(_jit, "always_compile", False)

    def simulate(game, *arguments, **options):
        plain, mesa, compiled = (
            nl.simulate(game, *arguments, engine=engine, **options) for engine in ("auto", "mesa", "compiled")
        )
        assert list(compiled.replay()) == list(plain.replay()) == list(mesa.replay())
        assert compiled == mesa == plain
        return compiled

    return simulate
