"""Simulated annealing over small games in whole numbers, each solved exactly."""

import math
import random
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from nashload.analysis.theory.scores import Score
from nashload.analysis.theory.search_space import SearchSpace
from nashload.game import Game, Polynomial
from nashload.game.objectives import terms_of
from nashload.game.policies import Order, service_of

_STEPS_PER_START = 250
"""The ratios have many local maxima, so many short walks do better than one long one."""
_FIRST_TEMPERATURE, _LAST_TEMPERATURE = 0.05, 0.001
"""The share of its ratio that a walk will typically give up, at its first step and at its last."""
_LARGEST = 10**6
"""Numbers stay short enough to read, and costs fit the solvers' 64-bit integers."""
_START_VALUES, _FACTORS = range(1, 7), (2, 3, 5)
"""Ratios peak at ties, and small numbers with small factors make ties likely."""


class _Point(NamedTuple):
    """A game. ``cells[task][resource]`` is an unrelated time, or 1 and 0 for allowed and barred.

    In a congestion game a resource's latency is its delay times the weight to its power.
    """

    weights: tuple[int, ...]
    delays: tuple[int, ...]
    cells: tuple[tuple[int, ...], ...]
    powers: tuple[int, ...]


def anneal(space: SearchSpace, score: Callable[[Game], Score | None], seed: int) -> Iterator[Score | None]:
    """Yield the score of one game a step, for ever. The walk cools down and starts afresh."""
    draw = random.Random(seed)
    # Walks often come back to the same small games, also after a fresh start.
    score_at = lru_cache(maxsize=4096)(lambda point: score(_game(point, space)))
    while True:
        here = _start(space, draw)
        yield (current := score_at(here))
        for step in range(1, _STEPS_PER_START):
            there = _neighbour(here, space, draw)
            yield (new := score_at(there))
            cooling = (_LAST_TEMPERATURE / _FIRST_TEMPERATURE) ** (step / _STEPS_PER_START)
            loss = Fraction(_FIRST_TEMPERATURE * cooling * draw.expovariate(1))
            if not current or (new and new.ratio >= current.ratio - abs(current.ratio) * loss):
                here, current = there, new


def _game(point: _Point, space: SearchSpace) -> Game:
    if space.games.unrelated:
        return Game.unrelated(point.cells, point.weights, space.policy)
    allowed = [[r for r, cell in enumerate(row) if cell] for row in point.cells]
    if space.games.congestion:
        functions = [Polynomial(*[0] * power, c) for c, power in zip(point.delays, point.powers, strict=True)]
        return Game.congestion(point.weights, functions, allowed or None, policy=space.policy)
    return Game(point.weights, point.delays, allowed=allowed or None, policy=space.policy)


def _start(space: SearchSpace, draw: random.Random) -> _Point:
    """Draw a game with small numbers. Its sizes are uniform on a log scale, so small games get a turn."""

    def numbers(count: int, identical: bool) -> list[int]:
        return [1] * count if identical else draw.choices(_START_VALUES, k=count)

    n = int(2 * ((space.max_tasks + 1) / 2) ** draw.random())
    m = int(2 * ((min(n, space.max_resources) + 1) / 2) ** draw.random())
    weights, delays = numbers(n, _equal_weights(space)), numbers(m, _equal_delays(space))
    cells = [numbers(m, space.games.restricted) for _ in range(n if _has_cells(space) else 0)]
    if not _within_range(list(chain(*cells)), space):
        cells = [[1] * m] * n
    weights = weights if _within_range(weights, space) else [1] * n
    powers = draw.choices(range(space.degree + 1), k=m) if space.games.congestion else [1] * m
    return _point(list(enumerate(weights)), list(enumerate(delays)), cells, powers, space)


def _neighbour(here: _Point, space: SearchSpace, draw: random.Random) -> _Point:
    """Change the cells, the tasks or the resources, and draw again until the game is in the class."""
    while True:
        tasks, resources, cells = list(enumerate(here.weights)), list(enumerate(here.delays)), here.cells
        # Most steps go to what has the most values: cells before weights, and weights before equal delays.
        powers = list(here.powers)
        if space.games.congestion and draw.random() < 0.1:
            powers[draw.randrange(len(powers))] = draw.randrange(space.degree + 1)
        elif cells and draw.random() < (0.7 if space.games.unrelated else 0.4):
            cells = _changed_cells(cells, space, draw)
        elif draw.random() < (0.7 if space.games.identical_resources else 0.5):
            tasks = _changed(here.weights, _equal_weights(space), draw)
        else:
            resources = _changed(here.delays, _equal_delays(space), draw)
        if 2 <= len(tasks) <= space.max_tasks and 2 <= len(resources) <= space.max_resources:
            there = _point(tasks, resources, cells, powers, space)
            times = list(chain(*there.cells)) if space.games.unrelated else []
            if (
                all(map(any, there.cells))
                and _within_range(there.weights, space)
                and _within_range(times, space)
            ):
                return there


def _changed(numbers: Sequence[int], identical: bool, draw: random.Random) -> list[tuple[int, int]]:
    """Drop or repeat a number, or change values. Return each number with the index from which it comes."""
    chosen, other = draw.randrange(len(numbers)), draw.choice(numbers)
    move = draw.randrange(3 if identical else 10)
    if move < 3:
        return [(i, number) for i, number in enumerate(numbers) for _ in range(move if i == chosen else 1)]
    return list(enumerate(_revalued(numbers, chosen, other, move, draw)))


def _revalued(
    numbers: Sequence[int], chosen: int, other: int, move: int, draw: random.Random
) -> Sequence[int]:
    """Nudge a number on a finer scale (move 3), round them all (4), or tie one to `other` (5 to 9)."""
    old = numbers[chosen]
    if move == 4:
        parts = draw.choice(_START_VALUES)
        return [max(1, round(number * parts / old)) for number in numbers]
    factor, sign = draw.choice(_FACTORS), draw.choice((-1, 1))
    finer = factor if move == 3 else 1
    options = [other, other * factor, other // factor, old + sign * other, old + sign]
    new = old * finer + sign if move == 3 else draw.choice(options)
    together = draw.random() < 0.5
    changed = [new if i == chosen or (together and x == old) else x * finer for i, x in enumerate(numbers)]
    return changed if min(changed) >= 1 and max(changed) <= _LARGEST else numbers


def _changed_cells(
    cells: Sequence[Sequence[int]], space: SearchSpace, draw: random.Random
) -> tuple[tuple[int, ...], ...]:
    flat, m = list(chain(*cells)), len(cells[0])
    chosen = draw.randrange(len(flat))
    if space.games.unrelated:
        flat = list(_reduced(_revalued(flat, chosen, draw.choice(flat), draw.randrange(3, 10), draw)))
    else:
        flat[chosen] = 1 - flat[chosen]
    return tuple(tuple(flat[start : start + m]) for start in range(0, len(flat), m))


def _point(
    tasks: list[tuple[int, int]],
    resources: list[tuple[int, int]],
    cells: Sequence[Sequence[int]],
    powers: Sequence[int],
    space: SearchSpace,
) -> _Point:
    """Put a game in lowest terms, from pairs of an index into `cells` and a weight or a delay.

    Sorting lets the walk know a game again. Tasks stay put where their numbers may matter.
    """
    service = service_of(space.policy)
    if service and service.order is not Order.FIRST_COME and terms_of(space.objective):
        tasks = sorted(tasks, key=lambda pair: pair[1])
    rows, weights = zip(*tasks, strict=True)
    columns, delays = zip(*sorted(resources, key=lambda pair: pair[1]), strict=True)
    kept = tuple(tuple(cells[row][column] for column in columns) for row in rows) if cells else ()
    return _Point(_reduced(weights), _reduced(delays), kept, tuple(powers[column] for column in columns))


def _has_cells(space: SearchSpace) -> bool:
    return space.games.restricted or space.games.unrelated


def _equal_weights(space: SearchSpace) -> bool:
    """On unrelated resources only the objective can see the weights."""
    terms = terms_of(space.objective)
    return space.games.identical_tasks or (space.games.unrelated and terms is not None and not terms.weighted)


def _equal_delays(space: SearchSpace) -> bool:
    return space.games.identical_resources or space.games.unrelated


def _within_range(numbers: Sequence[int], space: SearchSpace) -> bool:
    return space.w_max is None or not numbers or max(numbers) <= space.w_max * min(numbers)


def _reduced(numbers: Sequence[int]) -> tuple[int, ...]:
    unit = math.gcd(*numbers)
    return tuple(number // unit for number in numbers)
