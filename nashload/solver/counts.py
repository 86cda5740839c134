"""Identical tasks: how many go on each resource.

This is apportionment with speeds as votes: the optimum is Sainte-Laguë and the equilibria are D'Hondt.
Source: Berenbrink, Goldberg, Goldberg and Martin, "Utilitarian Resource Assignment", section 4.1.
"""

import heapq
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

from nashload.game.delay_classes import DelayClasses
from nashload.game.errors import whole_number
from nashload.game.exact.numbers import Number

Numbers = Iterable[Number] | DelayClasses | None

_MOST_COMPARISONS = 200_000
"""The paper's algorithms compare all resources for each task, and this many take under a second."""


def optimal_counts(n: int, delays: Numbers = None, speeds: Numbers = None) -> tuple[int, ...]:
    """Return how `n` identical tasks are spread in an optimum, in O(m log m) steps.

    Parameters
    ----------
    n : int
        The number of tasks, of any size.
    delays, speeds : list, array or Series of positive numbers
        One for each resource. Give one of the two.

    Returns
    -------
    tuple of int
        The number of tasks on each resource.

    Raises
    ------
    NashloadError
        If `n` is not a whole number, or a delay or a speed is not positive.

    Examples
    --------
    >>> nl.solver.optimal_counts(10**18, speeds=[1, 3])
    (250000000000000000, 750000000000000000)
    """
    return _apportion(n, DelayClasses.either(delays, speeds), 1, lambda count: 0)


def best_nash_counts(n: int, delays: Numbers = None, speeds: Numbers = None) -> tuple[int, ...]:
    """Return how `n` identical tasks are spread in the cheapest equilibrium, in O(m log m) steps.

    Parameters
    ----------
    n, delays, speeds
        As for `optimal_counts`.

    Returns
    -------
    tuple of int
        The number of tasks on each resource.

    Raises
    ------
    NashloadError
        If `n` is not a whole number, or a delay or a speed is not positive.

    Examples
    --------
    >>> nl.solver.best_nash_counts(2, delays=["1/2", 1])
    (1, 1)
    """
    return _apportion(n, DelayClasses.either(delays, speeds), 2, lambda count: count)


def worst_nash_counts(n: int, delays: Numbers = None, speeds: Numbers = None) -> tuple[int, ...]:
    """Return how `n` identical tasks are spread in the dearest equilibrium, in O(m log m) steps.

    Parameters
    ----------
    n, delays, speeds
        As for `optimal_counts`.

    Returns
    -------
    tuple of int
        The number of tasks on each resource.

    Raises
    ------
    NashloadError
        If `n` is not a whole number, or a delay or a speed is not positive.

    Examples
    --------
    >>> nl.solver.worst_nash_counts(2, delays=["1/2", 1])
    (2, 0)
    """
    return _apportion(n, DelayClasses.either(delays, speeds), 2, lambda count: -count)


def find_opt(n: int, delays: Numbers = None, speeds: Numbers = None) -> tuple[int, ...]:
    """Run the paper's FindOpt, which puts each task in turn where it adds least to the social cost.

    The result is that of `optimal_counts`. Of very many tasks, all but the last few are placed at once.

    Parameters
    ----------
    n, delays, speeds
        As for `optimal_counts`.

    Returns
    -------
    tuple of int
        The number of tasks on each resource.

    Raises
    ------
    NashloadError
        If `n` is not a whole number, or a delay or a speed is not positive.

    Examples
    --------
    >>> nl.solver.find_opt(10**12, [1, 3])
    (750000000000, 250000000000)
    """
    return _one_by_one(n, DelayClasses.either(delays, speeds), optimal_counts, lambda k, d: (2 * k + 1) * d)


def find_opt_nash(n: int, delays: Numbers = None, speeds: Numbers = None) -> tuple[int, ...]:
    """Run the paper's FindOptNash, which puts each task in turn where it pays least, on a tie beside fewest.

    The result is that of `best_nash_counts`. Of very many tasks, all but the last few are placed at once.

    Parameters
    ----------
    n, delays, speeds
        As for `optimal_counts`.

    Returns
    -------
    tuple of int
        The number of tasks on each resource.

    Raises
    ------
    NashloadError
        If `n` is not a whole number, or a delay or a speed is not positive.

    Examples
    --------
    >>> nl.solver.find_opt_nash(5, [1, 2])
    (3, 2)
    """
    return _one_by_one(
        n, DelayClasses.either(delays, speeds), best_nash_counts, lambda k, d: ((k + 1) * d, k)
    )


def _one_by_one(
    n: int,
    delays: DelayClasses,
    at_once: Callable[[int, DelayClasses], tuple[int, ...]],
    key: Callable[[int, Fraction], Any],
) -> tuple[int, ...]:
    singly = min(n := whole_number("n", n), _MOST_COMPARISONS // len(delays))
    counts = list(at_once(n - singly, delays)) if singly < n else [0] * len(delays)
    for _ in range(singly):
        counts[min(range(len(counts)), key=lambda r: key(counts[r], delays.fractions[r]))] += 1
    return tuple(counts)


def _apportion(n: int, delays: DelayClasses, halves: int, tie_rank: Callable[[int], int]) -> tuple[int, ...]:
    """Fill the n places of least (k + halves/2)·d, with k tasks there before. Ties go by rank, then index."""
    n = whole_number("n", n)
    sizes: list[int] = delays.sizes.tolist()
    ratios = [delay.as_integer_ratio() for delay in delays.values]
    each = _sure_counts(n, ratios, sizes, halves)
    left = n - sum(count * size for count, size in zip(each, sizes, strict=True))
    # Places that differ do so by at least 1/q², so with this many bits whole numbers keep their order.
    bits = 2 * max(q for _, q in ratios).bit_length()

    def next_place(c: int) -> tuple[int, int]:
        return ((2 * each[c] + halves) * ratios[c][0] << bits) // ratios[c][1], c

    places = sorted(map(next_place, range(len(each))))
    while True:
        level, tied = places[0][0], set()
        while places and places[0][0] == level:
            tied.add(heapq.heappop(places)[1])
        room = sum(sizes[c] for c in tied)
        if room > left:
            break
        left -= room
        for c in tied:
            each[c] += 1
            heapq.heappush(places, next_place(c))
    classes: list[int] = delays.class_of.tolist()
    counts = [each[c] for c in classes]
    rivals = [r for r, c in enumerate(classes) if c in tied]
    for r in sorted(rivals, key=lambda r: tie_rank(counts[r]))[:left]:
        counts[r] += 1
    return tuple(counts)


def _sure_counts(n: int, delays: list[tuple[int, int]], sizes: list[int], halves: int) -> list[int]:
    """Count each class's places up to a level so chosen that at most n, and all but about m, are filled."""
    m = sum(sizes)
    # Speeds are rounded up on a fine grid, since their exact sum can have a huge denominator.
    grid, below = delays[0][0] * 4 * (n + 1) * m, delays[0][1]
    speed = sum(size * -(-grid * q // (below * p)) for size, (p, q) in zip(sizes, delays, strict=True))
    twice_level, below = max(0, 2 * n - (2 - halves) * m) * grid, below * speed
    return [(twice_level * q // (below * p) - halves) // 2 + 1 for p, q in delays]
