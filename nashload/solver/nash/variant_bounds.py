"""Bounds on the cost of every equilibrium of a game that has a `Service`, with no search."""

import math
from fractions import Fraction

import numpy as np

from nashload.game import Game
from nashload.game.arrays import Floats
from nashload.game.objectives import Terms
from nashload.game.policies import Order, Service
from nashload.game.whole_costs import service_order
from nashload.solver.nash.rounding import ROUNDOFF, all_sizes

_RANGE = 1e100  # Products of three numbers within this factor of 1 neither overflow nor underflow.


def variant_bounds(game: Game, service: Service, terms: Terms) -> tuple[Fraction, Fraction]:
    """Return a lower and an upper bound.

    A task's latency is at least its least time. For the upper bound, divide what a task would pay on each of
    its resources by that resource's delay, and add. Every task that it could wait for appears once at most,
    so it pays at most (their sizes + its own on each resource + its toll) / (the speed of its resources).
    On unrelated resources a size is a task's longest time, and every speed is 1.
    """
    n, matrix, sets = game.n_tasks, game.time_matrix, game.allowed_sets
    sizes, delays = all_sizes(game), game.time_factors.values
    unit = terms.term(sizes.unit * delays[0], game.weight_vector.unit)
    if max(sizes.total, game.weight_vector.total) > _RANGE or delays[-1] / delays[0] > _RANGE:
        term = terms.term(sizes.total * delays[-1] / delays[0], Fraction(game.weight_vector.total))
        return Fraction(0), term * unit * (1 if terms.largest or terms.weighted else n)
    if matrix:
        times = sizes.approx.reshape(n, -1)
        speed = matrix.usable.sum(axis=1)
        size = longest = times.max(axis=1, where=matrix.usable, initial=0)
        shortest = times.min(axis=1, where=matrix.usable, initial=math.inf)
        own = times.sum(axis=1, where=matrix.usable)
    else:
        speeds = np.array([float(delays[0] / d) for d in delays])[game.time_factors.class_of]
        usable, starts = (speeds[sets.members], sets.starts) if sets else (speeds, np.array([0, len(speeds)]))
        set_of = sets.set_of if sets else np.zeros(n, dtype=int)
        speed, fastest, slowest = (
            operation.reduceat(usable, starts[:-1])[set_of] for operation in (np.add, np.maximum, np.minimum)
        )
        size = sizes.approx
        shortest, longest, own = size / fastest, size / slowest, size * np.diff(starts)[set_of]
    most = (_sizes_ahead(game, service, size) + own) / speed
    if service.tolled:
        most += (n - 1) * size / speed
        if terms == Terms():  # The tolls add up to the latencies less the times.
            most = (most + longest) / 2
    # Each bound is built from positive terms by fewer than 2(n + m) + 32 roundings, conversions included.
    # A power multiplies that error.
    error = Fraction(2 * (2 * (n + game.n_resources) + 32) * ROUNDOFF * terms.power)
    low, high = (_social_cost(game, terms, latencies) * unit for latencies in (shortest, most))
    return low * (1 - error), high * (1 + error)


def _sizes_ahead(game: Game, service: Service, size: Floats) -> Floats:
    """Return for each task the total size that it could wait for."""
    order = None
    if service.sliced:
        order = np.argsort(size)
    elif service.order is Order.FIRST_COME or (service.order is not None and game.has_delays):
        order = service_order(service.order, game.weight_vector)
    queue = size if order is None else size[order]
    before = np.append(0, queue[:-1].cumsum())
    if order is None:
        return before + np.append(queue[:0:-1].cumsum()[::-1], 0)
    ahead = np.empty(len(size))
    ahead[order] = before + service.sliced * queue * np.arange(len(size))[::-1]
    return ahead


def _social_cost(game: Game, terms: Terms, latencies: Floats) -> Fraction:
    top = latencies.max()  # Beside it, a term that underflows is far less than a rounding.
    parts = (latencies / top) ** terms.power * (game.weight_vector.approx if terms.weighted else 1)
    return Fraction(parts.max() if terms.largest else parts.sum()) * Fraction(top) ** terms.power
