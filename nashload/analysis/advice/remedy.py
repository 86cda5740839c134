"""What would lower the cost of selfishness: each remedy is tried by running the dynamics under it."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import nullcontext
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from nashload import solver
from nashload.analysis.advice.lanes.split import Lane, choose_lanes, lane_text, why_no_lanes
from nashload.analysis.advice.remedy_runs import (
    equilibria_in_lanes,
    equilibria_reached,
    equilibria_under_policy,
    toll_rounds,
    tolls_settle_slowly,
)
from nashload.analysis.comparison import mean, ratio_of, seeds_for, with_progress
from nashload.analysis.run_summary import in_python_if_small
from nashload.analysis.text_table import TextTable, amount_text, cost_unit, ratio_text
from nashload.game import Game
from nashload.game.exact.numbers import to_float
from nashload.game.game import checked_game
from nashload.simulation.settings import RunSettings
from nashload.solver.solution import Solution, uninterrupted

if TYPE_CHECKING:
    import pandas as pd

LANES = {"2 lanes": 2, "3 lanes": 3, "4 lanes": 4}
_POLICY_SETUPS = {
    "marginal_tolls": "charge each task its own time, multiplied by the number of others on its resource",
    "shortest_first": "let each resource run its tasks one at a time, the shortest first",
}
REMEDIES = ("none", *LANES, *_POLICY_SETUPS)

_SMALL_GAME = 20  # With so few tasks, trying everything takes about 0.1 s, with no compiler.


class Remedy(NamedTuple):
    """A change to the game, with the mean cost and makespan of the equilibria reached under it."""

    name: str
    cost: Fraction
    makespan: Fraction
    setup: list[str]
    lanes: list[Lane]


@dataclass(frozen=True)
class RemedyTrial:
    """The remedies that were tried against `optimum`. `notes` say what was left out or done differently."""

    optimum: Solution
    remedies: list[Remedy]
    notes: list[str]

    def records(self) -> list[dict[str, Any]]:
        return [
            {
                "remedy": one.name,
                "cost": to_float(one.cost),
                "ratio": ratio_of(one.cost, self.optimum.cost),
                "makespan": to_float(one.makespan),
                "setup": "; ".join(one.setup),
            }
            for one in self.remedies
        ]

    def table(self) -> TextTable:
        best, unit = self.optimum, self.optimum.game.weight_unit
        rows = [
            [
                name,
                amount_text(cost, cost_unit(best)),
                ratio_text(cost, best.cost, 3),
                amount_text(makespan, unit),
            ]
            for name, cost, makespan, *_ in self.remedies
        ]
        return TextTable(["remedy", "cost", "ratio", "makespan"], rows, "<>>>")


def remedies(
    game: Game, runs: int = 5, seed: int | None = 0, *, time_limit: float | None = 10
) -> "pd.DataFrame":
    """Try changes to the game that may lower the sum of latencies, while the tasks stay selfish.

    The changes are 2, 3 and 4 size lanes (see `nashload.analysis.split_into_lanes`), marginal tolls, and
    serving the shortest task first. Every figure comes from equilibria that were checked exactly.

    Parameters
    ----------
    game : Game
        The paper's game or any variant. Only the paper's game gets lanes.
    runs : int
        The runs of the dynamics for each remedy.
    seed : int or None
        The seeds of the runs derive from it, as in `compare`.
    time_limit : float or None
        The seconds that the search for the optimum may take.

    Returns
    -------
    pandas.DataFrame
        A row for each remedy, after one for "none": `remedy`, the mean `cost` and `makespan` of the
        equilibria reached, the `ratio` of that cost to the optimum of the game as it was given, and the
        `setup` in words. Shortest-first changes how tasks are served, so its ratio can be below 1.
        ``attrs["notes"]`` says which remedies were left out and why, and if the optimum is not proven.

    Raises
    ------
    NashloadError
        If an argument is not valid.

    Examples
    --------
    >>> nl.remedies(nl.Game([25, 25, 1, 1, 1], [1, 1])).set_index("remedy").cost[["none", "2 lanes"]].tolist()
    [133.0, 109.0]
    """
    import pandas as pd

    seeds = seeds_for(runs, seed)
    trial = try_remedies(uninterrupted(solver.optimum(checked_game(game), time_limit=time_limit)), seeds)
    frame = pd.DataFrame(trial.records(), columns=["remedy", "cost", "ratio", "makespan", "setup"])
    frame.attrs["notes"] = trial.notes
    return frame


def try_likely_remedies(optimum: Solution, seed: int) -> RemedyTrial:
    """Try the most promising remedies once each, in much less time than the runs of ``nashload run`` take."""
    game, names = optimum.game, list(REMEDIES[1:])
    if game.n_tasks > _SMALL_GAME:
        possible = [name for name, count in LANES.items() if not why_no_lanes(game, count)]
        names = [*possible[-1:], "shortest_first"]
    return try_remedies(optimum, [seed], names, quick=True)


def try_remedies(
    optimum: Solution, seeds: list[int], names: Iterable[str] = REMEDIES, *, quick: bool = False
) -> RemedyTrial:
    """Run the dynamics under each remedy for the game of `optimum`, and take the costs by its objective.

    If `quick`, a game that is not small gets no search for better lanes, and only one run under tolls.
    """
    game, found = optimum.game, []
    quick &= game.n_tasks > _SMALL_GAME
    left_out: dict[str, list[str]] = defaultdict(list)
    for name in with_progress([name for name in names if name != game.policy], "remedies"):
        if name in LANES and (reason := why_no_lanes(game, LANES[name])):
            left_out[reason].append(name)
        elif remedy := _tried(name, optimum, seeds, quick):
            found.append(remedy)
        else:
            left_out["no run reached an equilibrium"].append(name)
    notes = [f"left out {', '.join(names)}: {reason}" for reason, names in left_out.items()]
    if tolls_settle_slowly(game) and any(remedy.name == "marginal_tolls" for remedy in found):
        notes.append("under tolls, so many tasks start from the optimum, which is their best case")
    if quick and any(remedy.lanes for remedy in found):
        notes.append("the command nashload remedies searches longer, and may find better lanes")
    if not optimum.proven:
        notes.append(f"the ratios refer to the best assignment found, whose gap is {optimum.gap:.2g}")
    return RemedyTrial(optimum, found, notes)


def _tried(name: str, optimum: Solution, seeds: list[int], quick: bool) -> Remedy | None:
    game = optimum.game.with_policy(name) if name in _POLICY_SETUPS else optimum.game
    lanes = choose_lanes(game, LANES[name], tune=not quick) if name in LANES else []
    plain_runs: float = len(seeds)
    if quick and name == "marginal_tolls":
        seeds, plain_runs = seeds[:1], toll_rounds(game) / 4  # A plain run costs about four full rounds.
    with in_python_if_small(game, plain_runs) if quick else nullcontext():
        if lanes:
            reached = equilibria_in_lanes(game, lanes, seeds)
        elif name in _POLICY_SETUPS:
            reached = equilibria_under_policy(game, optimum, seeds)
        else:
            reached = equilibria_reached(RunSettings(game), seeds)
        costs = [(game.social_cost(a, optimum.objective), game.social_cost(a, "makespan")) for a in reached]
    if not costs:
        return None
    cost, makespan = map(mean, zip(*costs, strict=True))
    setup = [lane_text(game, lane) for lane in lanes] or [_POLICY_SETUPS.get(name, "change nothing")]
    return Remedy(name, cost, makespan, setup, lanes)
