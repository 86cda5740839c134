"""A search for the game of a class in which some ratio is largest."""

from collections.abc import Iterator
from contextlib import nullcontext
from functools import partial
from itertools import islice

from nashload._jit import slow_to_compile
from nashload.analysis.theory.annealing import anneal
from nashload.analysis.theory.find import Find
from nashload.analysis.theory.scores import RATIOS, OwnRatio, Score, name_of, score
from nashload.analysis.theory.search_space import CLASSES, SearchSpace
from nashload.game import NashloadError, Policy
from nashload.game.arrays import MAX_TASKS
from nashload.game.errors import one_of, shown, whole_number
from nashload.game.exact.numbers import Number, exact, short_text
from nashload.game.objectives import SUM, Objective, checked_objective
from nashload.game.policies import SHARING, checked_policy
from nashload.solver.budget import Budget

_STEPS = {"annealing": 5000, "patterns": 20}
"""Each default takes some seconds."""
_MOST_SOLVED = 20
"""Annealing proves the extremes of every game, so it takes no more tasks or resources than this."""
_MOST_INTERPRETED = 10
"""Up to this many tasks, Python solves a game in about the time that it takes to set one up."""
_MOST_IDENTICAL_TASKS = 10_000
"""Their extremes come from counts, so a step takes only milliseconds with this many."""
_MOST_PATTERN_RESOURCES = 100_000
"""The packings list every resource."""
_HIGHEST_DEGREE = 10
_MOST_STEPS = 10**12
"""More than any hunt can make, for one that only its time limit is to end."""


def hunt(
    games: str = "any",
    ratio: str | OwnRatio = "price_of_anarchy",
    *,
    max_tasks: int = 8,
    max_resources: int = 4,
    w_max: Number | None = None,
    policy: str | Policy = "sharing",
    objective: str | Objective = "sum",
    degree: int | None = None,
    steps: int | None = None,
    seed: int = 0,
    time_limit: float | None = None,
) -> Find:
    """Search a class of games for a large ratio, by simulated annealing over games that are solved exactly.

    Parameters
    ----------
    games : str
        "any" (related resources), "identical_tasks", "identical_resources", "restricted",
        "restricted_identical_tasks", "restricted_identical_resources" or "unrelated". With latency
        functions: "congestion", "congestion_identical_tasks", and either after "restricted_".
    ratio : str or function
        "price_of_anarchy" (worst / optimum), "price_of_stability" (best / optimum), "spread" (worst / best),
        or "anarchy_over_h" (the price of anarchy over H = n·Σw / (Σ√w)²). A function takes a `Game`, and
        returns a number, a ratio of `ratios`, or None to skip the game. A game is also skipped if it has no
        equilibrium to measure, or a cost of zero to divide by.
    max_tasks, max_resources : int
        At most 20 each. For the spread of identical resources in the paper's game, `max_tasks` may be
        millions: past 20, each step is an integer program that looks for two equilibria far apart.
    w_max : number, optional
        The most that the heaviest weight over the lightest may be. It bounds unrelated times likewise.
    policy : str or Policy
        As for `Game`.
    objective : str or Objective
        As for `optimum`.
    degree : int, optional
        For congestion games: each latency is c·W**k, with k from 0 to this. The default is 2.
    steps, seed : int
        Together they fix the result. The default is 5,000 games, or 20 integer programs.
    time_limit : float, optional
        After this many seconds, as after Ctrl-C, the hunt ends with its best so far.

    Returns
    -------
    Find
        It has the `game`, its `ratio` as a Fraction, the witnesses `high` and `low`, `proven` and `save`.

    Raises
    ------
    NashloadError
        If an argument is out of range, or every game was skipped.

    Examples
    --------
    >>> nl.analysis.hunt("identical_tasks", "spread", steps=500).ratio
    Fraction(4, 3)
    >>> nl.analysis.hunt(ratio=nl.count_equilibria, max_tasks=3, max_resources=2, steps=100).ratio
    Fraction(6, 1)
    """
    games = one_of("class of games", games, CLASSES)
    ratio = ratio if callable(ratio) else one_of("ratio", ratio, RATIOS)
    space = SearchSpace(
        CLASSES[games],
        whole_number(
            "max_tasks", max_tasks, 2, _MOST_IDENTICAL_TASKS if games == "identical_tasks" else MAX_TASKS
        ),
        whole_number("max_resources", max_resources, 2, _MOST_PATTERN_RESOURCES),
        None if w_max is None else exact(w_max, "w_max"),
        checked_policy(policy),
        checked_objective(objective),
        whole_number("degree", 2 if degree is None else degree, 1, _HIGHEST_DEGREE),
    )
    if degree is not None and not space.games.congestion:
        raise NashloadError(f"degree is for the classes of congestion games, and not for {games!r}")
    if space.w_max is not None and space.w_max < 1:
        raise NashloadError(
            f"w_max is the heaviest weight over the lightest, so at least 1, not {shown(w_max)}"
        )
    method, seed = _method_for(space, ratio), whole_number("seed", seed)
    steps = _STEPS[method] if steps is None else whole_number("steps", steps, 1, _MOST_STEPS)
    best, done, skipped = None, 0, 0
    patience = slow_to_compile() if space.max_tasks <= _MOST_INTERPRETED else nullcontext()
    with patience, Budget(time_limit, "hunting") as budget:
        for new in islice(_search(method, space, ratio, seed), steps):
            if new and (not best or (new.ratio, -_size(new)) > (best.ratio, -_size(best))):
                best = new
            done, skipped = done + 1, skipped + (not new and method == "annealing")
            if budget.spent(f"{name_of(ratio)} {short_text(best.ratio)}" if best else ""):
                break
    if best is None:
        if budget.interrupted:
            raise KeyboardInterrupt
        raise NashloadError(
            f"none of the {done:,} games tried has a {name_of(ratio)}: "
            "each had no equilibrium, had a cost of zero to divide by, or was skipped by your function"
        )
    return Find(
        goal=name_of(ratio),
        **best._asdict(),
        method=method,
        seed=seed,
        steps=done,
        skipped=skipped,
        interrupted=budget.interrupted,
    )


def _size(score: Score) -> int:
    return score.game.n_tasks + score.game.n_resources


def _method_for(space: SearchSpace, ratio: str | OwnRatio) -> str:
    """Return the search that suits a request, or refuse one that none suits."""
    papers_cost = space.policy is SHARING and space.objective is SUM and not space.games.congestion
    if ratio == "anarchy_over_h" and not (
        papers_cost and not space.games.restricted and not space.games.unrelated
    ):
        raise NashloadError(
            "anarchy_over_h is only for the sum in the paper's game "
            "(related resources, no restrictions, sharing)"
        )
    by_counts = papers_cost and space.games == CLASSES["identical_tasks"]
    many_tasks = space.max_tasks > _MOST_SOLVED and not by_counts
    by_patterns = papers_cost and space.games == CLASSES["identical_resources"] and ratio == "spread"
    if many_tasks and by_patterns and (space.w_max or 2) >= 2:
        return "patterns"
    if many_tasks or space.max_resources > _MOST_SOLVED:
        raise NashloadError(
            f"{'max_tasks' if many_tasks else 'max_resources'} must be at most {_MOST_SOLVED}, since every "
            "game is solved exactly. Only the spread of identical resources in the paper's game, with "
            f"max_tasks above {_MOST_SOLVED} and w_max at least 2, may go further"
        )
    return "annealing"


def _search(method: str, space: SearchSpace, ratio: str | OwnRatio, seed: int) -> Iterator[Score | None]:
    if method == "annealing":
        return anneal(space, partial(score, ratio, space.objective), seed)
    from nashload.analysis.theory.wide_spread import widen_spread  # It imports SciPy.

    return widen_spread(space)
