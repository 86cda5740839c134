"""Every result of the paper that can be computed, and two beyond it, checked in exact arithmetic."""

from typing import Any

import pandas as pd

from nashload._jit import slow_to_compile
from nashload._progress import progress_bar
from nashload.analysis.theory.claims import (
    dynamic_programs,
    identical_resources,
    identical_tasks,
    sharp_bounds,
    weight_range,
)
from nashload.analysis.theory.claims.cases import cases_by_name
from nashload.analysis.theory.claims.claim import Claim, Verdict
from nashload.game import Game
from nashload.game.errors import whole_number
from nashload.game.exact.numbers import exact_text, to_float

CLAIMS = [
    claim
    for section in (weight_range, identical_resources, identical_tasks, dynamic_programs, sharp_bounds)
    for claim in section.CLAIMS
]

_MAX_GAMES = 10_000
"""All games stay in memory with all their equilibria, and this many take minutes. Use more seeds instead."""


def verify(*, games: int = 100, seed: int = 0) -> pd.DataFrame:
    """Check the paper's results, and Theorems A and B of the manual, on families and on random games.

    Parameters
    ----------
    games : int
        How many small random games to draw of each of three classes: any, identical tasks and identical
        resources. Every assignment of each is examined.
    seed : int
        The seed of those games.

    Returns
    -------
    DataFrame
        A row says that the quantity `claim` of a `result` stands in `relation` to `bound`. `worst` is the
        value that came nearest to breaking that, among `games` games, and `worst_game` gave it. `verdict` is
        "holds" or "fails", as decided by `bound_exact` and `worst_exact`, never by the floats.

    Raises
    ------
    NashloadError
        If `games` is not from 0 to 10,000, or the seed is no whole number.

    References
    ----------
    Berenbrink, Goldberg, Goldberg and Martin, "Utilitarian Resource Assignment".

    Examples
    --------
    >>> checks = nl.analysis.verify(games=2).set_index("result")
    >>> checks.loc["Theorem 4.7", ["verdict", "bound_exact", "worst_exact"]].tolist()
    ['holds', '4/3', '4/3']
    """
    cases = cases_by_name(whole_number("games", games, 0, _MAX_GAMES), whole_number("seed", seed))
    rows = []
    with slow_to_compile(), progress_bar("verifying", len(CLAIMS), unit="claim") as bar:
        for claim in CLAIMS:
            rows.append(_row(claim, claim.check(cases[claim.cases])))
            bar.update()
    return pd.DataFrame(rows)


def _row(claim: Claim, verdict: Verdict) -> dict[str, Any]:
    return {
        "result": claim.result,
        "claim": claim.quantity,
        "relation": claim.relation,
        "bound": to_float(claim.bound),
        "worst": to_float(verdict.worst),
        "verdict": "holds" if verdict.holds else "fails",
        "games": verdict.n_cases,
        "bound_exact": exact_text(claim.bound),
        "worst_exact": exact_text(verdict.worst),
        "worst_game": verdict.case if isinstance(verdict.case, Game) else verdict.case.game,
    }
