"""Patterns, and the knapsack that finds the cheapest ones at given prices.

A pattern is a set of tasks on one resource. Tasks are numbered from the heaviest, so the last is lightest.
"""

from typing import NamedTuple

import numpy as np

from nashload._jit import routine
from nashload.game.arrays import Floats, Ints

WEIGHT, COUNT, LIGHTEST, RESOURCE, TASKS = range(5)
"""The entries of a pattern. TASKS has a bit for each task. An empty pattern has task 0 as its LIGHTEST."""

FEATURES = 2
"""The first two entries of the patterns fix the cost of an assignment, so the search branches on them."""


class WholeGame(NamedTuple):
    weights: Ints  # descending
    delays: Ints  # ascending
    mean_load: float  # The LP counts loads and costs in this unit.


class Box(NamedTuple):
    """The assignments in which each resource has its features within intervals, and only its open tasks."""

    low: Ints  # by resource and feature
    high: Ints
    open_tasks: Ints  # by resource, with a bit for each task


class PatternTables(NamedTuple):
    table: Floats  # [i, k, W] is the least −Σ task prices for k tasks among the first i, with weight W.
    least: Floats  # [resource, feature, value] is the least cost of a pattern with that value.
    cheapest: Ints  # [resource, k] is the pattern behind ``least[resource, COUNT, k]``.


@routine
def _most_weight(game: WholeGame, box: Box, r: int, lightest: int) -> int:
    """Return the most that resource r can hold without driving its lightest task away."""
    load = game.delays[r] * box.high[r, WEIGHT]
    for s in range(len(game.delays)):
        load = min(load, game.delays[s] * (box.high[s, WEIGHT] + game.weights[lightest]))
    return int(load // game.delays[r])


@routine
def lies_in(game: WholeGame, box: Box, pattern: Ints) -> bool:
    r = pattern[RESOURCE]
    for feature in range(FEATURES):
        if not box.low[r, feature] <= pattern[feature] <= box.high[r, feature]:
            return False
    if pattern[TASKS] & ~box.open_tasks[r]:
        return False
    return bool(pattern[WEIGHT] <= _most_weight(game, box, r, pattern[LIGHTEST]))


@routine
def fill_table(game: WholeGame, box: Box, prices: Floats, table: Floats, open_tasks: int) -> int:
    """Fill the table as far as the resources with these open tasks need it. Return the number of entries."""
    counts = sums = 0
    for r in range(len(game.delays)):
        if box.open_tasks[r] == open_tasks:
            counts, sums = max(counts, box.high[r, COUNT]), max(sums, box.high[r, WEIGHT] + 1)
    for k in range(counts):
        for total in range(sums):
            table[0, k, total] = np.inf if k or total else 0.0
    for i in range(len(game.weights) - 1):
        price = prices[i]
        for k in range(counts):
            old, new = table[i, k], table[i + 1, k]
            kept = min(game.weights[i], sums) if k and open_tasks >> i & 1 else sums
            for total in range(kept):
                new[total] = old[total]
            without, fewer, best = old[kept:sums], table[i, k - 1], new[kept:sums]  # Slices get vectorised.
            for total in range(sums - kept):
                best[total] = min(without[total], fewer[total] - price)
    return len(game.weights) * counts * sums


@routine
def price_resource(game: WholeGame, box: Box, prices: Floats, tables: PatternTables, r: int) -> float:
    """Fill `least` and `cheapest` for resource r, from the table of its open tasks. Return the least cost.

    Costs include the prices of the tasks and of the inequalities, as `column_generation` orders them.
    """
    per_load, per_lightest = _inequality_prices(game, prices, r)
    low, high, least, weights = box.low[r], box.high[r], tables.least[r], game.weights
    for feature in range(FEATURES):
        for value in range(least.shape[1]):
            least[feature, value] = np.inf
    if not (low[WEIGHT] or low[COUNT]):
        least[WEIGHT, 0] = least[COUNT, 0] = per_lightest * weights[0]
    for i in range(len(weights)):
        if not box.open_tasks[r] >> i & 1:
            continue
        most = _most_weight(game, box, r, i)
        for k in range(max(1, low[COUNT]), min(i + 1, high[COUNT]) + 1):
            others, slope = tables.table[i, k - 1], (k + per_load) * game.delays[r] / game.mean_load
            constant, best, best_total = per_lightest * weights[i] - prices[i], least[COUNT, k], 0
            for total in range(max(low[WEIGHT], k * weights[i]), most + 1):
                cost = others[total - weights[i]] + slope * total + constant
                least[WEIGHT, total] = min(least[WEIGHT, total], cost)
                if cost < best:
                    best, best_total = cost, total
            if best_total:
                least[COUNT, k] = best
                tables.cheapest[r, k, WEIGHT], tables.cheapest[r, k, LIGHTEST] = best_total, i
    best = least[COUNT, 0]
    for k in range(1, high[COUNT] + 1):
        if least[COUNT, k] < np.inf:
            best = min(best, least[COUNT, k])
            _trace_tasks(game, tables.table, tables.cheapest[r, k])
    return float(best)


@routine
def delay_between(game: WholeGame, r: int, s: int) -> int:
    """Return what stands for d_s in the inequality that keeps r's tasks from moving to s."""
    return 0 if s < r and game.delays[s] == game.delays[r] else int(game.delays[s])


@routine
def _inequality_prices(game: WholeGame, prices: Floats, r: int) -> tuple[float, float]:
    """Return what r pays for its load and its lightest weight. A bound may use only negative prices."""
    n, m = len(game.weights), len(game.delays)
    per_load = per_lightest = 0.0
    for s in range(m):
        if s != r:
            leaving, arriving = min(prices[n + r * m + s], 0.0), min(prices[n + s * m + r], 0.0)
            per_load += arriving - leaving
            per_lightest += leaving * delay_between(game, r, s)
    return per_load, per_lightest / game.mean_load


@routine
def _trace_tasks(game: WholeGame, table: Floats, pattern: Ints) -> None:
    i, k = pattern[LIGHTEST], pattern[COUNT] - 1
    total, pattern[TASKS] = pattern[WEIGHT] - game.weights[i], 1 << i
    while k:
        i -= 1
        if table[i + 1, k, total] != table[i, k, total]:
            pattern[TASKS] |= 1 << i
            total, k = total - game.weights[i], k - 1
