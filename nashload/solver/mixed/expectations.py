"""What tasks expect to pay under a mixed profile, exactly, in every variant of the game."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import compress, product
from typing import NamedTuple

from nashload.game import Game, NashloadError
from nashload.game.costs import OBJECTIVES
from nashload.game.errors import one_of
from nashload.game.exact.numbers import exact_sum
from nashload.game.policies import MARGINAL_TOLLS, SHORTEST_FIRST
from nashload.game.whole_costs import is_sequential
from nashload.solver.mixed.makespan_distribution import expected_makespan
from nashload.solver.mixed.profiles import Profile, Strategy, checked_strategies

_MOST_UNCERTAIN = 12
"""A user's policy is asked about every subset of the tasks that may come. This many take some seconds."""


class _Payment(NamedTuple):
    latency: Fraction
    toll: Fraction


def expected_latencies(game: Game, profile: Profile) -> tuple[tuple[Fraction | None, ...], ...]:
    """Return the latency that each task expects on each resource, if it goes there and the others draw.

    Parameters
    ----------
    game : Game
        Any variant. Under a policy of your own, at most 12 tasks may be uncertain to use any one resource.
    profile : rows, array or DataFrame
        ``profile[task][resource]`` is a probability. Each row sums to exactly 1, so write a third as "1/3".

    Returns
    -------
    tuple of tuples of Fraction
        A row for each task, with None where it may not run.

    Raises
    ------
    NashloadError
        If a row is no distribution over the resources that its task may use.

    Examples
    --------
    >>> nl.solver.expected_latencies(nl.Game([1, 2], [1, 1]), [[1, 0], [0.5, 0.5]])[0]
    (Fraction(2, 1), Fraction(2, 1))
    """
    return tuple(
        tuple(row[r].latency if r in row else None for r in range(game.n_resources))
        for row in _payments(game, checked_strategies(game, profile))
    )


def expected_social_cost(game: Game, profile: Profile, *, objective: str = "sum") -> Fraction:
    """Return the expectation of the social cost, exactly.

    Parameters
    ----------
    game, profile
        As for `expected_latencies`.
    objective : str
        "sum", "weighted" or "makespan". The expected makespan is #P-hard in general. It is within reach for
        about ten tasks that mix as they like, and for about a hundred equal tasks that mix alike.

    Returns
    -------
    Fraction

    Raises
    ------
    NashloadError
        If the profile is invalid, or the exact value is out of reach: use `estimate_social_cost` then.

    Examples
    --------
    >>> game = nl.Game([1, 1], [1, 1])
    >>> nl.solver.expected_social_cost(game, [[0.5, 0.5], [0.5, 0.5]], objective="makespan")
    Fraction(3, 2)
    """
    objective = one_of("objective", objective, OBJECTIVES)
    strategies = checked_strategies(game, profile)
    if objective == "makespan":
        return expected_makespan(game, strategies)
    latencies = [
        exact_sum(chance * row[resource].latency for resource, chance in strategy.items())
        for strategy, row in zip(strategies, _payments(game, strategies), strict=True)
    ]
    return exact_sum(latencies if objective == "sum" else map(Fraction.__mul__, game.weights, latencies))


def is_mixed_nash(game: Game, profile: Profile) -> bool:
    """Say whether each task draws only resources on which it expects to pay least, tolls included.

    Parameters
    ----------
    game, profile
        As for `expected_latencies`.

    Returns
    -------
    bool

    Raises
    ------
    NashloadError
        If the profile is invalid.

    Examples
    --------
    >>> nl.solver.is_mixed_nash(nl.Game([1, 2], [1, 1, 1]), [["1/3"] * 3] * 2)
    True
    """
    strategies = checked_strategies(game, profile)
    return all(
        max(sum(row[resource]) for resource in strategy) == min(map(sum, row.values()))
        for strategy, row in zip(strategies, _payments(game, strategies), strict=True)
    )


def _payments(game: Game, strategies: list[Strategy]) -> list[dict[int, _Payment]]:
    """Return what each task expects to pay on each resource that it may use."""
    columns: list[dict[int, Fraction]] = [{} for _ in range(game.n_resources)]
    for task, strategy in enumerate(strategies):
        for resource in game.resources_for(task):
            columns[resource][task] = strategy.get(resource, Fraction(0))
    on_resource = _by_linearity if game.has_built_in_policy else _by_enumeration
    rows: list[dict[int, _Payment]] = [{} for _ in strategies]
    for resource, chances in enumerate(columns):
        for task, payment in on_resource(game, resource, chances):
            rows[task][resource] = payment
    return rows


def _by_linearity(game: Game, resource: int, chances: dict[int, Fraction]) -> Iterator[tuple[int, _Payment]]:
    """Under a built-in policy each other task adds a fixed amount if it comes, so the expectations add up."""
    times = game.times_on(resource, chances)
    if is_sequential(game.policy):
        ahead = Fraction(0)
        for task in sorted(times, key=times.__getitem__, reverse=game.policy is not SHORTEST_FIRST):
            yield task, _Payment(ahead + times[task], Fraction(0))
            ahead += chances[task] * times[task]
        return
    load, count = exact_sum(chances[task] * times[task] for task in times), exact_sum(chances.values())
    for task, time in times.items():
        toll = time * (count - chances[task]) if game.policy is MARGINAL_TOLLS else Fraction(0)
        yield task, _Payment(load + (1 - chances[task]) * time, toll)


def _by_enumeration(
    game: Game, resource: int, chances: dict[int, Fraction]
) -> Iterator[tuple[int, _Payment]]:
    """Ask the policy about every set of other tasks that may come."""
    certain = {task for task, chance in chances.items() if chance == 1}
    uncertain = [task for task, chance in chances.items() if 0 < chance < 1]
    if len(uncertain) > _MOST_UNCERTAIN:
        raise NashloadError(
            f"under the policy {game.policy.name}, exact expectations allow {_MOST_UNCERTAIN} tasks that may "
            f"or may not use a resource, and resource {resource} has {len(uncertain):,}: "
            "let fewer tasks mix, or use estimate_social_cost"
        )
    for task in chances:
        others = [other for other in uncertain if other != task]
        latency = toll = Fraction(0)
        for comes in product((True, False), repeat=len(others)):
            chance = math.prod(
                chances[t] if c else 1 - chances[t] for t, c in zip(others, comes, strict=True)
            )
            tasks = {task, *certain, *compress(others, comes)}
            latency += chance * game.latencies_on(resource, tasks, [task])[task]
            toll += chance * game.tolls_on(resource, tasks, [task])[task]
        yield task, _Payment(latency, toll)
