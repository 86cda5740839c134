"""Why selfishness costs what it does in one game, and who pays."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from nashload.analysis.advice import placements, who_pays
from nashload.analysis.advice.anarchy_bound import anarchy_bound, predicted_ratio
from nashload.analysis.advice.conditions import conditional, conditions
from nashload.analysis.advice.findings import convergence_sentences, verdict
from nashload.analysis.advice.groups import GroupLatencies, groups_of
from nashload.analysis.advice.remedy import try_beside
from nashload.analysis.advice.trial import RemedyTrial
from nashload.analysis.comparison import ratio_of, seeds_for
from nashload.analysis.run_summary import RunSummary, summarize_runs
from nashload.analysis.text_table import TextTable, paragraph
from nashload.game import Game, NashloadError, Objective
from nashload.game.lane_plan import Estimates, checked_estimates
from nashload.game.objectives import Terms, terms_of
from nashload.simulation.settings import RunSettings
from nashload.solver.solution import Solution

if TYPE_CHECKING:
    import pandas as pd


class Section(NamedTuple):
    """A part of an explanation, as a terminal, a notebook and the report all show it."""

    title: str
    text: str
    table: TextTable | None = None

    def __str__(self) -> str:
        title = paragraph(self.title)
        return f"{title}\n{'-' * len(title)}\n{paragraph(self.text)}" + (
            f"\n\n{self.table}" if self.table else ""
        )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Explanation:
    """What `explain` returns. Printing it gives the findings in words and tables.

    Attributes
    ----------
    predicted_ratio : float or None
        H = n·Σw / (Σ√w)², which depends on the weights alone. It is close to `ratio` when tasks far outnumber
        resources, and few are larger than a resource's share. A variant has None.
    anarchy_bound : Fraction or None
        A number that is certainly no less than the price of anarchy. A variant has None.
    """

    summary: RunSummary
    predicted_ratio: float | None
    anarchy_bound: Fraction | None
    by_class: list[who_pays.ClassLatency]
    by_placement: list[placements.PlacementCosts]
    by_group: GroupLatencies | None

    @property
    def game(self) -> Game:
        return self.summary.game

    @property
    def optimum(self) -> Solution:
        return self.summary.optimum

    @property
    def converged(self) -> bool:
        """Whether every run reached an equilibrium. If not, the figures are those of the runs' ends."""
        return self.summary.converged

    @property
    def ratio(self) -> float:
        """The mean cost of the runs, divided by that of `optimum`."""
        return ratio_of(self.summary.mean_cost, self.optimum.cost)

    @property
    def who_pays(self) -> "pd.DataFrame":
        """A row for each class of weight, the lightest first.

        It has the class in words (`weight`), its `lightest` and `heaviest` weight, its number of `tasks`,
        their mean latency in `equilibrium` and in the `optimum`, and the `ratio` of the two.
        """
        return _frame(who_pays.records(self.by_class))

    @property
    def placements(self) -> "pd.DataFrame":
        """A row for each `placement`, with its `sum`, its `makespan` and its `weighted` cost."""
        return _frame(placements.records(self.by_placement))

    @property
    def groups(self) -> "pd.DataFrame":
        """A row for each value of the column `by`, from the `group` that pays most in all.

        It has the number of `tasks`, their `mean_latency` and that in the `optimum`, the `ratio` of the two,
        the mean latency `with_remedy`, and whether the group `loses` by it. ``attrs["remedy"]`` names it.
        """
        if self.by_group is None:
            raise NashloadError(
                "groups need a column, as in by='user', and a run that reached an equilibrium"
            )
        frame = _frame(self.by_group.records())
        frame.attrs["remedy"] = self.by_group.remedy
        return frame

    def opening(self) -> list[str]:
        """Return a paragraph on the cost and its cause, and one on what the figures assume."""
        warning = [] if self.converged else convergence_sentences(self.summary)
        return [" ".join([*warning, *verdict(self.summary)]), " ".join(conditions(self.game))]

    def sections(self) -> list[Section]:
        """Return the prediction, who pays, the placements, and the groups if there are any."""
        selfish = "equilibrium" if self.converged else "end of a run"
        return [
            Section("Why", self._prediction_text()),
            Section(
                "Who pays",
                who_pays.sentence(self.by_class),
                who_pays.table(self.by_class, self.optimum, selfish),
            ),
            Section(
                "Other placements and objectives",
                placements.sentence(self.by_placement),
                placements.table(self.by_placement, self.game),
            ),
            *([group_section(self.by_group, self.game)] if self.by_group else []),
        ]

    def _prediction_text(self) -> str:
        game = self.game
        if self.predicted_ratio is None or self.anarchy_bound is None:
            this = f"this game has {game.variant}" if game.variant else "these runs have another objective"
            return (
                "The predicted ratio and the bound on the price of anarchy hold only for the sum of "
                f"latencies in the paper's game, and {this}."
            )
        weights, crowding = game.weight_vector, game.n_tasks / game.n_resources
        at_most = f"{math.ceil(self.anarchy_bound * 100) / 100:,.2f} times the optimum"
        if game.n_resources == 1:
            return "With one resource there is only one assignment, so no task has a choice."
        if len(weights.classes.sizes) == 1:
            return (
                "Selfishness costs most where a planner could keep light tasks apart from heavy ones. Here "
                f"all tasks weigh the same, and no equilibrium costs more than {at_most}."
            )
        oversized = int(weights.ints[weights.ints > weights.total // game.n_resources].sum()) / weights.total
        return (
            "A planner can keep light tasks apart from heavy ones, and selfish tasks mix them. The spread of "
            f"the weights alone predicts a ratio of {self.predicted_ratio:,.2f}, and the runs gave "
            f"{self.ratio:,.2f}. The prediction applies when there are more than a few resources, tasks far "
            "outnumber them, and few tasks are larger than a resource's share of the work. Here a resource "
            f"has {crowding:,.1f} tasks on average, and tasks above the mean share make up {oversized:.0%} "
            f"of the work. In any case, no equilibrium costs more than {at_most}."
        )

    def __repr__(self) -> str:
        return "\n\n".join(
            [*map(paragraph, [self.summary.heading(), *self.opening()]), *map(str, self.sections())]
        )


def explain(
    game: Game,
    runs: int = 5,
    seed: int | None = 0,
    *,
    time_limit: float | None = 10,
    objective: str | Objective = "sum",
    by: str | int | None = None,
    estimates: Estimates = None,
) -> Explanation:
    """Say why selfish choice raises the cost of a game, and who pays for it.

    Parameters
    ----------
    game : Game
        The paper's game or any variant.
    runs : int
        The runs of the dynamics, from random starts, over which the figures are averaged.
    seed : int or None
        The seeds of the runs derive from it, as in `compare`.
    time_limit : float or None
        The seconds that each search for an optimum may take.
    objective : str or Objective
        As for `optimum`.
    by : str or int, optional
        A column of the file that the game was read from, such as "user". The frame `groups` then says who
        pays, and who would lose under the recommended remedy.
    estimates : str or list of positive numbers, optional
        With `by`, the sizes that the remedies go by, as for `remedies`.

    Returns
    -------
    Explanation
        It prints as words and tables. `ratio` is the mean cost of the runs over that of the `optimum`.
        `predicted_ratio` is what the spread of the weights predicts for it, and `anarchy_bound` is a Fraction
        that no equilibrium's ratio exceeds; on a variant both are None. The frame `who_pays` has the mean
        latency by class of weight, in equilibrium and in the optimum. The frame `placements` has random,
        selfish and greedy placement and the optima of the sum and of the makespan, under each objective.
        Unless `converged`, some runs stopped short of an equilibrium, and count where they stopped.

    Raises
    ------
    NashloadError
        If an argument is not valid.

    Examples
    --------
    >>> why = nl.explain(nl.Game([25, 25, 1, 1, 1], [1, 1]))
    >>> round(why.ratio, 2), why.anarchy_bound
    (1.22, Fraction(318, 169))
    >>> why.who_pays[["weight", "tasks", "optimum"]]
      weight  tasks  optimum
    0      1      3      3.0
    1     25      2     50.0
    """
    settings, seeds = RunSettings(game), seeds_for(runs, seed)
    groups, sizes = None if by is None else groups_of(game, by), checked_estimates(game, estimates)
    summary = summarize_runs(settings, seeds, objective=objective, time_limit=time_limit, extremes=False)
    if summary.interrupted:
        raise KeyboardInterrupt
    trial = try_beside(summary, thorough=True, estimates=sizes, groups=groups) if groups else None
    return explanation_of(summary, time_limit, trial)


def explanation_of(summary: RunSummary, time_limit: float | None, trial: RemedyTrial | None) -> Explanation:
    """Explain some runs. The explanation's own summary has a better optimum, if one turns up."""
    game, objective = summary.game, summary.optimum.objective
    by_placement = placements.placements_of(summary.runs, (trial or summary).optimum, time_limit)
    best = next(one.solution for one in by_placement if one.solution and one.solution.objective == objective)
    theory_holds = game.is_base_game and terms_of(objective) == Terms()
    return Explanation(
        summary=summary.with_optimum(best),
        predicted_ratio=predicted_ratio(game) if theory_holds else None,
        anarchy_bound=anarchy_bound(game) if theory_holds else None,
        by_class=who_pays.class_latencies(game, [run.assignment for run in summary.runs], best.assignment),
        by_placement=by_placement,
        by_group=replace(trial, optimum=best).by_group if trial else None,
    )


def group_section(by_group: GroupLatencies, game: Game) -> Section:
    pays, loses = by_group.sentences()
    return Section(f"By {by_group.groups.column}", f"{pays} {conditional(loses, game)}", by_group.table())


def _frame(records: list[dict[str, Any]]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(records)
