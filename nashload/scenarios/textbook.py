"""The examples that a course on selfish load balancing teaches. docs/textbook.md explains each."""

from bisect import bisect_left
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from nashload.game import MM1, Game, NashloadError, Polynomial
from nashload.game.arrays import MAX_RESOURCES, MAX_TASKS
from nashload.game.errors import shown, whole_number
from nashload.game.exact.numbers import Number, exact, positive
from nashload.scenarios.families import Family

_CHAPTER = 'Vöcking, "Selfish Load Balancing", chapter 20 of Algorithmic Game Theory, 2007'
_WORST_CASE = 'Koutsoupias and Papadimitriou, "Worst-case Equilibria", STACS 1999'
_MOST_BINS = 100
"""The predicted cost is exact, and takes about a second for this many balls and bins."""
_HIGHEST_DEGREE = 100
_MAX_DEPTH = 16
"""This tree has over a million tasks, each with a set of resources of its own."""


def identical_makespan(m: int = 4) -> Family:
    """Makespan: an equilibrium on m identical resources costs 2 − 2/(m + 1) optima."""
    m = whole_number("m", m, 2, MAX_RESOURCES)
    game, optimum, nash = _heavy_pair(m)
    return Family.of(game, _CHAPTER, "makespan", optimum=(optimum, m + 1), nash=(nash, 2 * m))


def nine_eighths() -> Family:
    """Weighted cost: an equilibrium on three identical resources costs 9/8 optima."""
    game, optimum, nash = _heavy_pair(3)
    source = 'Lücking, Mavronicolas, Monien and Rode, "A New Model for Selfish Routing", 2004'
    return Family.of(game, source, "weighted", optimum=(optimum, 48), nash=(nash, 54))


def _heavy_pair(m: int) -> tuple[Game, list[int], list[int]]:
    """Return m tasks each of weights m and 1, their even split, and an equilibrium with a heavy pair."""
    return Game([m] * m + [1] * m, [1] * m), [*range(m), *range(m)], [0, *range(m - 1)] + [m - 1] * m


def golden_ratio(speed: Number = 1.618) -> Family:
    """Makespan: on speeds 1 and s an equilibrium costs min(s, 1 + 1/s) optima, at most 1.618..."""
    s = exact(speed, "speed")
    if s < 1:
        raise NashloadError(f"speed is that of the faster resource, so at least 1, not {shown(speed)}")
    # The first task is as heavy as it can be while it gains nothing by leaving the slow resource.
    stuck = min(s, 1 + 1 / s)
    rest = [s - stuck] if stuck < s else []
    return Family.of(
        Game([stuck, 1, *rest], speeds=[1, s]),
        'Epstein, "Equilibria for Two Parallel Links", Acta Informatica, 2010',
        "makespan",
        optimum=([1, 0] + [1] * len(rest), 1),
        nash=([0, 1] + [1] * len(rest), stuck),
    )


def graham(m: int = 3) -> Family:
    """Makespan: under the policy longest_first every equilibrium costs 4/3 − 1/(3m) optima."""
    m = whole_number("m", m, 1, MAX_RESOURCES)
    weights = [*np.repeat(range(2 * m - 1, m - 1, -1), 2).tolist(), m]
    return Family.of(
        Game(weights, [1] * m, policy="longest_first"),
        'Graham, "Bounds on Multiprocessing Timing Anomalies", 1969',
        "makespan",
        optimum=([*range(m - 1), *reversed(range(m - 1))] + [m - 1] * 3, 3 * m),
        nash=([*range(m), *reversed(range(m)), 0], 4 * m - 1),
    )


def two_by_two(epsilon: Number = 0.01) -> Family:
    """Makespan: two tasks on two unrelated resources, where an equilibrium costs 1/epsilon optima."""
    short = positive(epsilon, "epsilon")
    if short > 1:
        raise NashloadError(f"epsilon must be at most 1, not {shown(epsilon)}")
    return Family.of(
        Game.unrelated([[short, 1], [1, short]]),
        'Awerbuch, Azar, Richter and Tsur, "Tradeoffs in Worst-case Equilibria", WAOA 2003',
        "makespan",
        optimum=([0, 1], short),
        nash=([1, 0], 1),
    )


def five_halves(depth: int = 3) -> Family:
    """Identical tasks with two resources each: an equilibrium tends to 5/2 optima as depth grows.

    The resources are the nodes of a binary tree of this depth, with a path of depth + 1 edges below each
    leaf. Each edge is a task. It takes its upper end in the equilibrium, and its lower end in the optimum.
    The delays fall from level to level by just so much that no task gains by moving down.
    """
    k = whole_number("depth", depth, 1, _MAX_DEPTH)
    leaves, inner = 2**k, 2**k - 1
    in_tree = [Fraction(2, 3) ** level for level in range(k)]
    on_path = [in_tree[-1] / 2 ** min(step, k) for step in range(k + 2)]
    delays = [d for level, d in enumerate(in_tree + on_path) for _ in range(2 ** min(level, k))]
    lower = range(1, len(delays))
    upper = [(node - 1) // 2 if node < inner + leaves else node - leaves for node in lower]
    growth = Fraction(4, 3) ** k
    return Family.of(
        Game([1] * len(lower), delays, allowed=list(zip(upper, lower, strict=True))),
        'Caragiannis, Flammini, Kaklamanis, Kanellopoulos and Moscardelli, "Tight Bounds for Selfish and '
        'Greedy Load Balancing", 2006',
        optimum=(lower, 6 * growth - 4),
        nash=(upper, 15 * growth - 12 - in_tree[-1]),
    )


def three_halves() -> Family:
    """Makespan: two tasks that toss a coin between two resources expect 3/2 optima."""
    coin = (Fraction(1, 2),) * 2
    game = Game([1, 1], [1, 1])
    return Family.of(
        game, _WORST_CASE, "makespan", optimum=([0, 1], 1), mixed_nash=((coin, coin), Fraction(3, 2))
    )


def balls_into_bins(m: int = 10) -> Family:
    """Makespan: m tasks that draw among m resources expect on the order of log m / log log m optima."""
    from nashload.solver import expected_social_cost

    m = whole_number("m", m, 1, _MOST_BINS)
    game, uniform = Game([1] * m, [1] * m), ((Fraction(1, m),) * m,) * m
    fullest = expected_social_cost(game, uniform, objective="makespan")
    return Family.of(game, _WORST_CASE, "makespan", optimum=(range(m), 1), mixed_nash=(uniform, fullest))


def pigou(n: int = 10, degree: int = 1) -> Family:
    """Latency functions: all n tasks take a resource that slows down, at 4/3 optima for degree 1.

    The first resource has the latency W**degree, and the second always n**degree, so no task gains by leaving
    the first. The ratio grows without limit with the degree.
    """
    n, degree = whole_number("n", n, 1, MAX_TASKS), whole_number("degree", degree, 1, _HIGHEST_DEGREE)
    game = Game.congestion(np.ones(n, dtype=np.int64), [Polynomial(*[0] * degree, 1), Polynomial(n**degree)])
    k, least = _least_convex(lambda k: Fraction((n - k) ** (degree + 1) + k * n**degree), n)
    source = 'Pigou, "The Economics of Welfare", 1920'
    return Family.of(
        game, source, optimum=([0] * (n - k) + [1] * k, least), nash=([0] * n, n ** (degree + 1))
    )


def mm1_servers(n: int = 24, m: int = 5) -> Family:
    """Latency functions: n tasks crowd one fast M/M/1 server, while m − 1 slow ones stand idle.

    The fast server has the capacity n + 1, and each slow one 2. The ratio can reach about √n / 2.
    """
    n, m = whole_number("n", n, 1, MAX_TASKS), whole_number("m", m, 1, MAX_RESOURCES)
    game = Game.congestion(np.ones(n, dtype=np.int64), [MM1(n + 1)] + [MM1(2)] * (m - 1))
    k, least = _least_convex(lambda k: k + Fraction(n - k, k + 1), min(n, m - 1))
    source = 'Haviv and Roughgarden, "The Price of Anarchy in an Exponential Multi-server", 2007'
    return Family.of(game, source, optimum=([0] * (n - k) + [*range(1, k + 1)], least), nash=([0] * n, n))


def _least_convex(cost: Callable[[int], Fraction], most: int) -> tuple[int, Fraction]:
    """Return how many tasks, up to `most`, should leave the first resource, and the cost if they do."""
    k = bisect_left(range(most), True, key=lambda k: cost(k + 1) >= cost(k))
    return k, cost(k)
