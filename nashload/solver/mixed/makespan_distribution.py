"""The exact distribution of the largest load, which is the makespan under every built-in policy.

Tasks that mix fall into components that share no resource, and are therefore independent. A component of
equal tasks that mix alike is a game of balls and bins, and takes polynomial time. In any other, every vector
of loads is listed.
"""

import math
from collections import defaultdict
from fractions import Fraction
from operator import mul
from typing import NamedTuple, TypeAlias

from nashload.game import Game, NashloadError
from nashload.game.exact.numbers import exact_sum
from nashload.solver.mixed.profiles import Strategy

Distribution: TypeAlias = dict[int, Fraction]
"""The probability of each value of a largest load."""

_MOST_WORK = 20_000_000
"""About as many operations on integers as Python does in a few seconds. It allows 100 balls in 100 bins."""
_BITS_PER_OPERATION = 500
"""An operation on longer integers counts as several."""


class _Option(NamedTuple):
    """A resource that a task may draw, with the task's time there. The odds are in proportion to chances."""

    resource: int
    time: int
    odds: int


_Options: TypeAlias = tuple[_Option, ...]


def expected_makespan(game: Game, strategies: list[Strategy]) -> Fraction:
    tasks, scale = _in_whole_numbers(game, strategies)
    certain = [0] * game.n_resources
    for (only,) in (options for options in tasks if len(options) == 1):
        certain[only.resource] += only.time
    largest = {max(certain): Fraction(1)}
    for component in _components([options for options in tasks if len(options) > 1]):
        method = _balls_and_bins if len(set(component)) == 1 else _all_load_vectors
        largest = _larger_of(largest, method(component, certain))
    return exact_sum(load * chance for load, chance in largest.items()) / scale


def _in_whole_numbers(game: Game, strategies: list[Strategy]) -> tuple[list[_Options], int]:
    """Return each task's options, and the factor by which the times were multiplied."""
    times = [{r: game.time(task, r) for r in strategy} for task, strategy in enumerate(strategies)]
    scale = math.lcm(*{time.denominator for row in times for time in row.values()})
    tasks = []
    for row, strategy in zip(times, strategies, strict=True):
        total = math.lcm(*(chance.denominator for chance in strategy.values()))
        tasks.append(tuple(_Option(r, int(row[r] * scale), int(strategy[r] * total)) for r in strategy))
    return tasks, scale


def _components(tasks: list[_Options]) -> list[list[_Options]]:
    """Group the tasks so that no two groups may draw the same resource."""
    components: list[tuple[set[int], list[_Options]]] = []
    for options in tasks:
        resources, members = {option.resource for option in options}, [options]
        for met in [component for component in components if not resources.isdisjoint(component[0])]:
            components.remove(met)
            resources, members = resources | met[0], met[1] + members
        components.append((resources, members))
    return [members for _, members in components]


def _balls_and_bins(tasks: list[_Options], certain: list[int]) -> Distribution:
    """Raise a ceiling on the loads step by step, and count the draws that fit under it. O(m·n³).

    ``ways[j]`` counts the draws of j tasks that fit, each with the product of its odds. As an exponential
    generating function it is a product with a factor for each resource. When one resource gains room for one
    more task, dividing by its factor gives the ways of the others, and from those come the new draws.
    """
    n, bins = len(tasks), tasks[0]
    all_draws = sum(option.odds for option in bins) ** n
    _check_work(len(bins) * n**3 // 6 * (1 + all_draws.bit_length() // (10 * _BITS_PER_OPERATION)))
    # The entry [odds][j][i] is the number of ways in which a resource takes i of j tasks.
    taking = {
        odds: [[math.comb(j, i) * odds**i for i in range(j + 1)] for j in range(n + 1)]
        for odds in {option.odds for option in bins}
    }
    ceilings = sorted(
        (certain[r] + room * time, room, odds) for r, time, odds in bins for room in range(1, n + 1)
    )
    ways = [1] + [0] * n
    counts: defaultdict[int, int] = defaultdict(int)
    for load, room, odds in ceilings:
        others: list[int] = []
        for j in range(n - room + 1):
            others.append(ways[j] - sum(map(mul, taking[odds][j][1:room], reversed(others))))
        for j, count in enumerate(others, room):
            ways[j] += taking[odds][j][room] * count
        counts[load] += taking[odds][n][room] * others[-1]
    return {load: Fraction(count, all_draws) for load, count in counts.items() if count}


def _all_load_vectors(tasks: list[_Options], certain: list[int]) -> Distribution:
    """Add the tasks one by one to the distribution of all the loads."""
    resources = sorted({option.resource for options in tasks for option in options})
    ways, all_draws, work = {tuple(certain[r] for r in resources): 1}, 1, 0
    for options in tasks:
        all_draws *= sum(option.odds for option in options)
        # Each new vector costs a copy, and about five operations more.
        work += (
            len(ways) * len(options) * (len(resources) + 5 + all_draws.bit_length() // _BITS_PER_OPERATION)
        )
        _check_work(work)
        grown: defaultdict[tuple[int, ...], int] = defaultdict(int)
        for resource, time, odds in options:
            r = resources.index(resource)
            for loads, count in ways.items():
                grown[(*loads[:r], loads[r] + time, *loads[r + 1 :])] += count * odds
        ways = grown
    counts: defaultdict[int, int] = defaultdict(int)
    for loads, count in ways.items():
        counts[max(loads)] += count
    return {load: Fraction(count, all_draws) for load, count in counts.items()}


def _larger_of(first: Distribution, second: Distribution) -> Distribution:
    """Return the distribution of the larger of two independent values."""
    larger, first_so_far, second_so_far = {}, Fraction(0), Fraction(0)
    for load in sorted(first.keys() | second.keys()):
        below = first_so_far * second_so_far
        first_so_far += first.get(load, 0)
        second_so_far += second.get(load, 0)
        larger[load] = first_so_far * second_so_far - below
    return larger


def _check_work(work: int) -> None:
    if work > _MOST_WORK:
        raise NashloadError(
            "the loads of this profile can take too many values for an exact expected makespan: "
            "let fewer tasks mix, or use estimate_social_cost"
        )
