"""The result of a hunt."""

from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from nashload.analysis.theory.descriptions import in_full, multiplicities
from nashload.files.atomic import PathLike
from nashload.game import Game, NashloadError
from nashload.game.exact.numbers import exact_text, short_text
from nashload.game.objectives import cost_label
from nashload.solver.solution import Solution

_MOST_LISTED = 20
"""An assignment of more tasks does not fit on a line."""
_LONGEST_FRACTION = 40
"""A longer fraction comes from rounding a square root, and tells a reader nothing."""


@dataclass(frozen=True, repr=False, kw_only=True)
class Find:
    """The best game of a hunt. Its witnesses are checked afresh, in exact arithmetic.

    Attributes
    ----------
    goal : str
        The name of the ratio.
    ratio : Fraction
        The game's true ratio is at least this, and equals it if `proven`. An irrational one is rounded down.
    game : Game
    high, low : Solution or None
        The witnesses, whose costs give the ratio. A ratio of your own has none.
    method, seed, steps
        With the same seed, this many steps give the same find, even if a time limit or Ctrl-C ended the hunt.
    skipped : int
        How many of the steps met a game that has no such ratio.
    interrupted : bool
    """

    goal: str
    ratio: Fraction
    game: Game
    high: Solution | None
    low: Solution | None
    method: str
    seed: int
    steps: int
    skipped: int = 0
    interrupted: bool = False

    def __post_init__(self) -> None:
        for witness in self.witnesses:
            if self.game.social_cost(witness.assignment, witness.objective) != witness.cost:
                raise NashloadError(f"the witness for {witness.goal} does not have the cost that it states")
            if witness.goal != "optimum" and (move := self.game.improving_move(witness.assignment)):
                raise NashloadError(f"the witness for {witness.goal} is no equilibrium: {move}")

    @property
    def witnesses(self) -> list[Solution]:
        """`high` and `low`, if there are any."""
        return [witness for witness in (self.high, self.low) if witness]

    @property
    def proven(self) -> bool:
        """Whether there are witnesses, both proven extreme in this game. Another game may still do better."""
        return bool(self.witnesses) and all(witness.proven for witness in self.witnesses)

    def save(self, folder: PathLike) -> tuple[Path, ...]:
        """Write each witness with the game as GOAL.json, or else game.json, and return the paths."""
        from nashload.files import save

        results: dict[str, Game | Solution] = {w.goal: w for w in self.witnesses} or {"game": self.game}
        paths = tuple(Path(folder, f"{name}.json") for name in results)
        for result, path in zip(results.values(), paths, strict=True):
            save(result, path)
        return paths

    def __repr__(self) -> str:
        fraction = exact_text(self.ratio)
        value = short_text(self.ratio) + (f" ({fraction})" if len(fraction) <= _LONGEST_FRACTION else "")
        rows = [(self.goal, f"at least {value}" if self.witnesses and not self.proven else value)]
        if self.game.is_base_game:
            rows += [(name, _listed(counts)) for name, counts in multiplicities(self.game).items()]
        else:
            rows += [(name, str(value)) for name, value in in_full(self.game).items()]
        for witness in self.witnesses:
            cost = cost_label(witness.objective)
            verdict = "proven" if witness.proven else "an equilibrium, not proven extreme"
            places = f", at {witness.assignment.tolist()}" if self.game.n_tasks <= _MOST_LISTED else ""
            rows.append((witness.goal, f"{cost} {short_text(witness.cost)}, {verdict}{places}"))
        skipped = f", of which {self.skipped:,} met a game with no such ratio" if self.skipped else ""
        rows.append(("search", f"{self.method}, seed {self.seed}, steps {self.steps:,}{skipped}"))
        width = max(len(name) for name, _ in rows)
        return "\n".join(f"{name:<{width}}  {text}" for name, text in rows)


def _listed(counts: dict[str, int]) -> str:
    return ", ".join(value if k == 1 else f"{value} ({k:,} times)" for value, k in counts.items())
