"""What tasks expect to pay under a mixed profile, exactly, in every variant of the game."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from nashload.game import Game, NashloadError
from nashload.game.exact.numbers import exact_sum
from nashload.game.objectives import Objective, Terms, checked_objective, terms_of
from nashload.game.policies import Service, service_of
from nashload.solver.mixed.makespan_distribution import expected_makespan
from nashload.solver.mixed.profiles import Profile, Strategy, checked_strategies

_MOST_OUTCOMES = 2**12
"""Where expectations do not add up, every outcome is priced. This many take some seconds."""


class _Payment(NamedTuple):
    """What a task expects. `latency` may be that of a power of the latency."""

    latency: Fraction
    toll: Fraction


def expected_latencies(game: Game, profile: Profile) -> tuple[tuple[Fraction | None, ...], ...]:
    """Return the latency that each task expects on each resource, if it goes there and the others draw.

    Parameters
    ----------
    game : Game
        Any variant. Under a policy of your own, at most 12 tasks may be uncertain to use any one resource.
        With latency functions that limit is for tasks that differ in weight or in probability.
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


def expected_social_cost(game: Game, profile: Profile, *, objective: str | Objective = "sum") -> Fraction:
    """Return the expectation of the social cost, exactly.

    Parameters
    ----------
    game, profile
        As for `expected_latencies`.
    objective : str or Objective
        The expected makespan is #P-hard in general. It is within reach for about ten tasks that mix as they
        like, and for about a hundred equal tasks that mix alike. A power has the limits of a policy of your
        own. An objective of your own, and the makespan under such a policy or with latency functions, allow
        4,096 assignments that can be drawn.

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
    objective, strategies = checked_objective(objective), checked_strategies(game, profile)
    terms = terms_of(objective)
    if game.service and terms == Terms(largest=True):
        return expected_makespan(game, strategies)
    if terms is None or terms.largest:
        outcomes = [list(strategy.items()) for strategy in strategies]
        _check_outcomes(map(len, outcomes), f"the objective {objective.name}", game, "assignments")
        return exact_sum(
            _weighed(
                math.prod(chance for _, chance in drawn), game.social_cost([r for r, _ in drawn], objective)
            )
            for drawn in product(*outcomes)
        )
    rows = _payments(game, strategies, terms.power)
    return exact_sum(
        chance * rows[task][resource].latency * (game.weights[task] if terms.weighted else 1)
        for task, strategy in enumerate(strategies)
        for resource, chance in strategy.items()
    )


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


def _payments(game: Game, strategies: list[Strategy], power: int = 1) -> list[dict[int, _Payment]]:
    """Return what each task expects to pay on each resource that it may use."""
    columns: list[dict[int, Fraction]] = [{} for _ in range(game.n_resources)]
    for task, strategy in enumerate(strategies):
        for resource in game.resources_for(task):
            columns[resource][task] = strategy.get(resource, Fraction(0))
    rows: list[dict[int, _Payment]] = [{} for _ in strategies]
    for resource, chances in enumerate(columns):
        if game.service and power == 1:
            payments = _by_linearity(game.service, game.times_on(resource, chances), chances)
        else:
            payments = _by_enumeration(game, resource, chances, power)
        for task, payment in payments:
            rows[task][resource] = payment
    return rows


def _by_linearity(
    service: Service, times: dict[int, Fraction], chances: dict[int, Fraction]
) -> Iterator[tuple[int, _Payment]]:
    """Under a service each other task adds a fixed amount if it comes, so the expectations add up."""
    load, count = exact_sum(chances[task] * times[task] for task in times), exact_sum(chances.values())
    ahead, behind = Fraction(0), count
    for task in sorted(times, key=lambda task: (service.order or 0) * times[task]):
        time, chance = times[task], chances[task]
        behind -= chance
        waited = load - chance * time if service.is_shared else ahead
        latency, toll = waited + time * service.multiple(0, behind), service.tolled * time * (count - chance)
        yield task, _Payment(latency, toll)
        ahead += chance * time


def _by_enumeration(
    game: Game, resource: int, chances: dict[int, Fraction], power: int
) -> Iterator[tuple[int, _Payment]]:
    """Price every set of other tasks that may come. Where all share, like tasks count by number."""
    service = service_of(game.policy)
    kinds: dict[object, list[int]] = {}
    for task, chance in chances.items():
        size = game.time(task, resource) if game.service else game.weights[task]
        kinds.setdefault((size, chance) if service and service.is_shared else task, []).append(task)
    certain = [task for task, chance in chances.items() if chance == 1]
    uncertain = [tasks for tasks in kinds.values() if 0 < chances[tasks[0]] < 1]
    cause = f"the power {power}" if power > 1 else "an expected latency"
    _check_outcomes(
        (len(tasks) + 1 for tasks in uncertain), cause, game, f"sets of tasks on resource {resource}"
    )
    for task, *alike in kinds.values():
        latency = toll = Fraction(0)
        others = ([other for other in tasks if other != task] for tasks in uncertain)
        for drawn in product(*(_binomial(tasks, chances) for tasks in others if tasks)):
            chance = math.prod((chance for _, chance in drawn), start=Fraction(1))
            tasks = {task, *certain}.union(*(come for come, _ in drawn))
            latency += _weighed(chance, game.latencies_on(resource, tasks, [task])[task] ** power)
            toll += _weighed(chance, game.tolls_on(resource, tasks, [task])[task])
        yield from ((each, _Payment(latency, toll)) for each in (task, *alike))


def _weighed(chance: Fraction | int, cost: Fraction) -> Fraction:
    """A chance may be too small for a float, and an infinite cost counts all the same."""
    return cost if cost == math.inf else chance * cost


def _binomial(tasks: list[int], chances: dict[int, Fraction]) -> list[tuple[list[int], Fraction]]:
    """Return for each number of these like tasks so many of them, and the chance that so many come."""
    n, chance = len(tasks), chances[tasks[0]]
    return [(tasks[:k], math.comb(n, k) * chance**k * (1 - chance) ** (n - k)) for k in range(n + 1)]


def _check_outcomes(choices: Iterable[int], cause: str, game: Game, outcomes: str) -> None:
    if sum(map(math.log2, choices)) > math.log2(_MOST_OUTCOMES):
        variant = f" in a game with {game.variant}" if game.variant else ""
        raise NashloadError(
            f"{cause}{variant} needs all {outcomes} that can be drawn, and there are over "
            f"{_MOST_OUTCOMES:,}: let fewer tasks mix, or use estimate_social_cost"
        )
