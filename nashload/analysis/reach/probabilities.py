"""`reach_probabilities`: the dynamics of a small game as a Markov chain, in which every step is a move."""

from collections.abc import Collection
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from nashload.agents.rule import Rule
from nashload.analysis.reach.markov_chain import MarkovChain, absorption
from nashload.analysis.reach.moves import ImprovingMoves, improving_moves
from nashload.game import Game, NashloadError
from nashload.game.arrays import Assignment, Ints
from nashload.game.errors import shown
from nashload.game.exact.numbers import INFINITY, counted, exact_sum, short_text, to_float
from nashload.game.objectives import Objective, checked_objective
from nashload.simulation.settings import RunSettings

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False)
class Reach:
    """Where the dynamics end. `reach_probabilities` makes it, and all its figures are exact.

    Attributes
    ----------
    game, objective, start, schedule, rule
        What was asked. The start is "given" if it was an assignment.
    probabilities : dict of tuple to Fraction
        The probability of ending in each equilibrium that can be reached, the cheapest first.
    costs : dict of tuple to Fraction
        The social cost of each of those.
    expected_moves : Fraction
        It is ``math.inf`` if the moves may go on for ever.

    Examples
    --------
    >>> nl.analysis.reach_probabilities(nl.Game([2, 1], [1, 1]), "all_on_one").probabilities
    {(1, 0): Fraction(1, 1)}
    """

    game: Game
    objective: Objective
    start: str
    schedule: str
    rule: str
    probabilities: dict[tuple[int, ...], Fraction]
    costs: dict[tuple[int, ...], Fraction]
    expected_moves: Fraction

    @property
    def never_settles(self) -> Fraction:
        """The probability that the moves go on for ever, which is what `probabilities` lack of 1."""
        return 1 - exact_sum(self.probabilities.values())

    @property
    def expected_cost(self) -> Fraction | None:
        """The mean social cost of the runs that settle, or None if none does."""
        if not self.costs or INFINITY in self.costs.values():
            return INFINITY if self.costs else None
        total = exact_sum(chance * self.costs[end] for end, chance in self.probabilities.items())
        return total / (1 - self.never_settles)

    @property
    def frame(self) -> "pd.DataFrame":
        """A row for each `assignment` in `probabilities`, with its `probability` and `cost` as floats."""
        import pandas as pd

        rows = [(end, float(chance), to_float(self.costs[end])) for end, chance in self.probabilities.items()]
        return pd.DataFrame(rows, columns=["assignment", "probability", "cost"])

    def __repr__(self) -> str:
        facts = [counted(len(self.probabilities), "final assignment")]
        if (cost := self.expected_cost) is not None:
            facts.append(f"expected cost {short_text(cost)}")
        if self.never_settles:
            facts.append(f"never settles with probability {short_text(self.never_settles)}")
        else:
            facts.append(f"expected moves {short_text(self.expected_moves)}")
        return f"<Reach: {', '.join(facts)}>"


def reach_probabilities(
    game: Game,
    start: str | Assignment = "random",
    schedule: str = "round_robin",
    rule: str | Rule | type[Rule] = "best",
    *,
    objective: str | Objective = "sum",
) -> Reach:
    """Compute the exact probability with which `simulate` ends in each equilibrium of a small game.

    Parameters
    ----------
    game : Game
        The paper's game or any variant, with up to about 11 tasks on 3 resources.
    start : str or assignment
        "random", "all_on_one", or each task's resource.
    schedule : {"round_robin", "uniform"}
        The tasks take turns in order of number, or each turn goes to a task drawn at random.
    rule : {"best", "first_better", "random_better"}
        Where a task moves, as in `simulate`.
    objective : str or Objective
        The social cost that is reported. It has no bearing on the moves.

    Returns
    -------
    Reach
        It has `probabilities`, `expected_cost`, `expected_moves`, `never_settles` and a `frame`.

    Raises
    ------
    NashloadError
        For any other start, schedule or rule. Also if the assignments, times the moves that are possible in
        each, are more than 4,000,000, or if moves can go round among more than 1,000 states before they end.

    Examples
    --------
    >>> reach = nl.analysis.reach_probabilities(nl.Game([2, 1], [1, 1]))
    >>> reach.probabilities[0, 1], reach.expected_cost, reach.expected_moves
    (Fraction(1, 2), Fraction(3, 1), Fraction(1, 2))
    """
    objective, settings = checked_objective(objective), RunSettings(game, start, schedule, rule)
    start, schedule, rule = settings.start_label, str(settings.schedule), settings.rule_label
    if start != "given":
        _require("start", start, ("random", "all_on_one"))
    if not settings.has_built_in_rules:
        raise NashloadError(f"reach_probabilities takes no rule of one's own, such as {shown(rule)}")
    _require("rule", rule, ("best", "first_better", "random_better"))
    _require("schedule", schedule, _CHAINS)

    moves = _chosen_by(rule, improving_moves(game, "reach_probabilities"))
    chain, starts = _CHAINS[schedule](moves)
    if settings.start is not None:
        starts = starts[(moves.assignments == settings.start).all(axis=1)]
    ends, steps = absorption(chain, starts)
    chances = {tuple(moves.assignments[row].tolist()): chance for row, chance in ends.items()}
    ranked = sorted((game.social_cost(end, objective), end) for end in chances)
    return Reach(
        game,
        objective,
        start,
        schedule,
        rule,
        probabilities={end: chances[end] for _, end in ranked},
        costs={end: cost for cost, end in ranked},
        expected_moves=steps if exact_sum(chances.values()) == 1 else INFINITY,
    )


def _require(what: str, name: str, known: Collection[str]) -> None:
    if name not in known:
        raise NashloadError(
            f"reach_probabilities does not take the {what} {shown(name)}. Choose from: {', '.join(known)}. "
            "To sample any other, use simulate or sweep"
        )


def _chosen_by(rule: str, moves: ImprovingMoves) -> ImprovingMoves:
    """Keep the moves that a rule can make. Unless it draws, it takes the lowest resource that suits it."""
    if rule == "random_better":
        return moves
    kept = np.flatnonzero(moves.is_best) if rule == "best" else np.arange(len(moves.tasks))
    kept = kept[np.unique(_turns(moves)[kept], return_index=True)[1]]
    return ImprovingMoves(moves.assignments, *(column[kept] for column in moves[1:]))


def _turns(moves: ImprovingMoves) -> Ints:
    """Number each move's turn, which is its assignment and its task. The numbers ascend."""
    return moves.sources * moves.assignments.shape[1] + moves.tasks


def _uniform_chain(moves: ImprovingMoves) -> tuple[MarkovChain, Ints]:
    """Return the chain, and the first state from each assignment. A state is an assignment.

    A turn without a move changes nothing, so each task that can move is as likely to be next.
    """
    size = len(moves.assignments)
    _, first, turn, options = np.unique(_turns(moves), True, True, True)
    movers = np.bincount(moves.sources[first], minlength=size)
    return MarkovChain(size, moves.sources, moves.targets, movers[moves.sources] * options[turn]), np.arange(
        size
    )


def _round_robin_chain(moves: ImprovingMoves) -> tuple[MarkovChain, Ints]:
    """Return the chain, and the first state from each assignment.

    An equilibrium is the state with the number of its row. The states after those are the turns with a move.
    """
    size, n = moves.assignments.shape
    turns, turn, options = np.unique(_turns(moves), return_inverse=True, return_counts=True)

    def state_at(rows: Ints, task: Ints | int) -> Ints:
        """Find the first turn with a move from that of `task` on, going round to task 0 if need be."""
        first, found, end = (turns.searchsorted(rows * n + offset) for offset in (0, task, n))
        return np.where(first == end, rows, size + np.where(found < end, found, first))

    chain = MarkovChain(
        size + len(turns), size + turn, state_at(moves.targets, moves.tasks + 1), options[turn]
    )
    return chain, state_at(np.arange(size), 0)


_CHAINS = {"round_robin": _round_robin_chain, "uniform": _uniform_chain}
