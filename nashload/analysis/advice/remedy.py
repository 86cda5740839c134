"""What would lower the cost of selfishness: each remedy is tried by running the dynamics under it."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING

from nashload import solver
from nashload.analysis.advice.groups import Groups
from nashload.analysis.advice.lanes.split import static_lanes, why_no_lanes
from nashload.analysis.advice.remedy_runs import Outcome, RemedyRuns
from nashload.analysis.advice.trial import NO_REMEDY, Remedy, RemedyTrial
from nashload.analysis.comparison import seeds_for, with_progress
from nashload.analysis.run_summary import RunSummary, in_python_if_small
from nashload.game import Game, NashloadError, Objective
from nashload.game.exact.vector import ExactVector
from nashload.game.game import checked_game
from nashload.game.lane_plan import Estimates, LanePlan, checked_estimates, estimated
from nashload.game.objectives import Terms, checked_objective, terms_of
from nashload.game.online.workload import Workload
from nashload.game.policies import MARGINAL_TOLLS, SHORTEST_FIRST, checked_policy, service_of
from nashload.game.whole_costs import service_order
from nashload.solver.solution import Solution, uninterrupted

if TYPE_CHECKING:
    import pandas as pd

LANES = {"2 lanes": 2, "3 lanes": 3, "4 lanes": 4}
_POLICIES: dict[object, tuple[str, str]] = {
    MARGINAL_TOLLS: (
        "marginal tolls",
        "let tasks share their resource, and charge each for the delay that it causes the others there",
    ),
    SHORTEST_FIRST: (
        "serving the shortest task first",
        "let each resource run its tasks one at a time, the shortest first",
    ),
}
"""The policies that are remedies: each in words, and how to set it up."""

REMEDIES = (NO_REMEDY, *LANES, *map(str, _POLICIES))
_SAVED_LANES = "saved lanes"

_SMALL_GAME = 20  # With so few tasks, trying everything takes about 0.2 s, with no compiler.
_LARGE_GAME = 100_000  # With more tasks, runs hardly differ in a sum, and each takes long.
_SEARCH_SECONDS = 2
_RUNS_OF_A_TRIAL = 20

# Beside a summary, a remedy gets runs until its mean is steady. Small games have few distinct ends, and a
# largest latency hangs on one task, so that three runs of those may agree by chance.
_FEWEST_RUNS, _FEWEST_UNSTEADY_RUNS, _MOST_RUNS = 3, 10, 60
_FEW_TASKS = 300
_TASKS_IN_RUNS = 150_000


def remedies(
    game: Game | Workload,
    runs: int = 5,
    seed: int | None = 0,
    *,
    time_limit: float | None = 10,
    objective: str | Objective = "sum",
    estimates: Estimates = None,
) -> "pd.DataFrame":
    """Try changes that may lower the cost, while the tasks stay selfish.

    For a game the changes are 2, 3 and 4 size lanes under its own policy, marginal tolls, and serving the
    shortest task first. Every figure comes from equilibria that were checked exactly. For a workload they are
    other dispatches, other policies and lanes, and each is checked on the later half of the tasks.

    Parameters
    ----------
    game : Game or Workload
    runs : int
        The runs of the dynamics for each remedy of a game.
    seed : int or None
        The seeds of the runs derive from it, as in `compare`.
    time_limit : float or None
        The seconds that the search for the optimum of a game may take.
    objective : str or Objective
        The cost by which the remedies of a game are judged. A workload is judged by its mean latency.
    estimates : str or list of positive numbers, optional
        As for `plan_lanes`. The remedies that need sizes then go by these.

    Returns
    -------
    pandas.DataFrame
        A row for each `remedy`, after one for "none", with its `setup` in words.

        For a game there are the mean `cost` and `makespan` of the equilibria reached, and the `ratio` of that
        cost to the optimum of the game as it was given; another policy can bring it below 1. Where there are
        estimates or requested times, `ratio_by_true_sizes` and `ratio_by_estimates` show it both ways.
        ``attrs["recommended"]`` names the best remedy that clearly helps, or is None. ``attrs["notes"]`` says
        what was left out and what was assumed.

        For a workload there are `mean_latency`, `p95`, the `ratio` to "none", that ratio on the later half
        (`held_out`), and whether the remedy is `recommended`.

    Raises
    ------
    NashloadError
        If an argument is not valid.

    Examples
    --------
    >>> nl.remedies(nl.Game([25, 25, 1, 1, 1], [1, 1])).set_index("remedy").cost[["none", "2 lanes"]].tolist()
    [133.0, 109.0]
    """
    seeds, objective = seeds_for(runs, seed), checked_objective(objective)
    if isinstance(game, Workload):
        from nashload.analysis.advice.over_time.remedy import remedies_over_time

        if terms_of(objective) != Terms():
            raise NashloadError(f"a workload is judged by its mean latency, and not by {objective.name}")
        return remedies_over_time(estimated(game, estimates), seed)
    sizes = checked_estimates(checked_game(game), estimates)
    best = uninterrupted(solver.optimum(game, time_limit=time_limit, objective=objective))
    return try_remedies(best, seeds, time_limit, estimates=sizes).frame()


def try_remedies(
    optimum: Solution,
    seeds: list[int],
    time_limit: float | None,
    *,
    estimates: ExactVector | None = None,
    saved_lanes: LanePlan | None = None,
    groups: Groups | None = None,
) -> RemedyTrial:
    """Try every remedy with a run for each seed, for the game and the objective of `optimum`.

    The `saved_lanes` must be fitted to the game.
    """
    runs = RemedyRuns(optimum, seeds, len(seeds), time_limit, groups)
    names = [*REMEDIES, _SAVED_LANES] if saved_lanes else REMEDIES
    return _Tester(runs, estimates, saved_lanes).trial(names)


def try_beside(
    summary: RunSummary, *, thorough: bool, estimates: ExactVector | None = None, groups: Groups | None = None
) -> RemedyTrial:
    """Try the most promising remedies beside some runs. If `thorough`, try all unless the game is large."""
    game, best, n = summary.game, summary.optimum, summary.game.n_tasks
    names = list(REMEDIES)
    if n > (_LARGE_GAME if thorough else _SMALL_GAME):
        possible = [name for name, count in LANES.items() if not why_no_lanes(game, count, estimates)]
        names = [NO_REMEDY, *possible[-1:], (SHORTEST_FIRST if game.service else MARGINAL_TOLLS).name]
    is_sum = (terms := terms_of(best.objective)) and not terms.largest
    most = 1 if is_sum and n > _LARGE_GAME else max(_FEWEST_RUNS, min(_MOST_RUNS, _TASKS_IN_RUNS // n))
    fewest = min(most, _FEWEST_RUNS if is_sum and n > _FEW_TASKS else _FEWEST_UNSTEADY_RUNS)
    runs = RemedyRuns(best, seeds_for(most, summary.runs[0].seed), fewest, _SEARCH_SECONDS, groups)
    tester = _Tester(runs, estimates, None)
    if summary.converged and len(summary.costs) >= fewest:  # Then the row for none is that of these runs.
        outcome = runs.outcome(game, (run.assignment for run in summary.runs), of_all=True)
        assert outcome is not None
        tester.found[NO_REMEDY] = _unchanged(outcome._replace(costs=summary.costs))
    return tester.trial(names)


class _Tester:
    """Tries remedies one by one. With `estimates` they go by those, and else by the weights.

    A remedy that needs sizes is also tried the other way, if the input has requested times.
    """

    def __init__(self, runs: RemedyRuns, estimates: ExactVector | None, saved: LanePlan | None) -> None:
        self._game = game = runs.optimum.game
        self._runs, self._estimates, self._saved = runs, estimates, saved
        if estimates and not game.has_delays:
            raise NashloadError(f"no remedy goes by estimates in a game with {game.variant}")
        requested = game.provenance.columns.estimates() if game.provenance and game.has_delays else None
        self._known_estimates = estimates or requested
        self.found: dict[str, Remedy] = {}

    def trial(self, names: Iterable[str]) -> RemedyTrial:
        game, runs = self._game, self._runs
        left_out: dict[str, list[str]] = defaultdict(list)
        with in_python_if_small(game, _RUNS_OF_A_TRIAL):
            for name in with_progress([n for n in names if n not in (game.policy, *self.found)], "remedies"):
                if not (reason := self._why_not(name)) and (remedy := self._tried(name)):
                    self.found[name] = remedy
                else:
                    left_out[reason or "no run reached an equilibrium"].append(name)
        notes = [f"left out {', '.join(names)}: {reason}" for reason, names in left_out.items()]
        notes += runs.notes
        if not runs.optimum.proven:
            notes.append(
                f"the ratios refer to the best assignment found, whose gap is {runs.optimum.gap:.2g}"
            )
        return RemedyTrial(
            optimum=runs.optimum,
            remedies=list(self.found.values()),
            notes=notes,
            by_estimates=self._estimates is not None,
            has_one_run=len(runs.seeds) == 1,
            groups=runs.groups,
        )

    def _why_not(self, name: str) -> str:
        if name in LANES:
            return why_no_lanes(self._game, LANES[name], self._estimates)
        service = service_of(checked_policy(name)) if name in _POLICIES else None
        if self._game.latency_functions is not None and service and not service.is_shared:
            return "it has no meaning with latency functions"
        return ""

    def _tried(self, name: str) -> Remedy | None:
        if name == NO_REMEDY:
            return _unchanged(outcome) if (outcome := self._runs.of_game(self._game)) else None
        return self._policy(name) if name in _POLICIES else self._lanes(name)

    def _policy(self, name: str) -> Remedy | None:
        game, runs = self._game.with_policy(name), self._runs
        words, setup = _POLICIES[game.policy]
        outcome, other = runs.of_game(game), None
        # A toll can be charged once a task is done, but an order of service needs the sizes beforehand.
        if self._known_estimates and game.service and game.service.order:
            other = runs.in_order(service_order(game.service.order, self._known_estimates))
            outcome, other = (other, outcome) if self._estimates else (outcome, other)
        return outcome and Remedy(name, words, [setup], outcome, other)

    def _lanes(self, name: str) -> Remedy | None:
        game, runs, estimates, count = self._game, self._runs, self._estimates, LANES.get(name)
        plan = static_lanes(game, count, estimates) if count else self._saved
        assert plan is not None
        if estimates:  # Limits for estimates say nothing of what the true sizes would allow.
            own_plan = static_lanes(game, count) if count and not why_no_lanes(game, count) else plan
            other = runs.in_lanes(own_plan, None)
        else:
            other = runs.in_lanes(plan, self._known_estimates) if self._known_estimates else None
        outcome, lane_of = runs.in_lanes(plan, estimates), plan.lane_of(estimates or game.weight_vector)
        words = f"{count} size lanes" if count else "the saved lanes"
        return outcome and Remedy(name, words, plan.setup(game, lane_of), outcome, other, plan, lane_of)


def _unchanged(outcome: Outcome) -> Remedy:
    return Remedy(NO_REMEDY, "no remedy", ["change nothing"], outcome)
