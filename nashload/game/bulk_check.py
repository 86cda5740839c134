"""The Nash check of the variants with a `Service`: all tasks against one class of resources at a time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nashload.game import whole_costs
from nashload.game.arrays import Floats, Ints
from nashload.game.definition import GameDefinition
from nashload.game.envelope_check import extreme_tasks
from nashload.game.policies import Order, Service
from nashload.game.whole_costs import Wholes

_MARGIN = 1 + 2.0**-48
"""A cost in floats is a sum of positive products. It has passed at most five roundings, each within 2**-53,
so two such costs whose quotient is above 1 + 32 · 2**-53 are in that order exactly."""

_FLOAT_RANGE = 2**300
"""Numbers between this and its inverse can be multiplied in threes with no overflow or underflow."""


class _Offer(NamedTuple):
    """On `resource`, task ``tasks[i]`` would pay ``ahead[place[i]] + multiple[i] * sizes[tasks[i]]``."""

    resource: int
    tasks: Ints
    ahead: Wholes
    place: Ints
    multiple: int | Ints


def unstable_task(game: GameDefinition, service: Service, assignment: Ints) -> int | None:
    """Return a task that can improve, or None. Floats only set aside the moves that are clearly worse."""
    latencies = whole_costs.latencies(game, service, assignment)
    paid = latencies + whole_costs.tolls(game, service, assignment)
    factors = game.time_factors
    numerators = np.array([factor.numerator for factor in factors.fractions], dtype=object)
    denominators = np.array([factor.denominator for factor in factors.fractions], dtype=object)
    filters = _fits_floats(game)
    paid_in_floats = paid.astype(float) * factors.floats[assignment] * _MARGIN if filters else paid
    size_floats: Floats | None = None
    if service.order is None:
        offers = _shared_offers(game, service, assignment)
    else:
        offers = _ordered_offers(game, service, service.order, assignment, latencies)
    for resource, tasks, ahead, place, multiple in offers:
        sizes = game.sizes_at(resource)
        if filters:
            if size_floats is None or game.time_matrix is not None:
                size_floats = sizes.ints.astype(float)
            offered = (ahead.astype(float)[place] + multiple * size_floats[tasks]) * factors.floats[resource]
            close = np.flatnonzero(offered <= paid_in_floats[tasks])
            tasks, place, multiple = tasks[close], place[close], np.broadcast_to(multiple, len(tasks))[close]
        there = ahead[place].astype(object) + multiple * sizes.ints[tasks].astype(object)
        here, sources = paid[tasks].astype(object), assignment[tasks]
        cheaper = there * numerators[resource] * denominators[sources] < (
            here * numerators[sources] * denominators[resource]
        )
        if cheaper.any():
            return int(tasks[cheaper.argmax()])
    return None


def _fits_floats(game: GameDefinition) -> bool:
    sizes = game.weight_vector if game.time_matrix is None else game.time_matrix.entries
    factors = game.time_factors.values
    return sizes.total < _FLOAT_RANGE and max(factors[-1], 1 / factors[0]) < _FLOAT_RANGE


def _permitted(game: GameDefinition, tasks: Ints, resource: int) -> Ints:
    """Return the positions in `tasks` of those that may use a resource."""
    if game.allowed_sets is None:
        return np.arange(len(tasks))
    return np.flatnonzero(np.isin(game.allowed_sets.set_of[tasks], game.allowed_sets.sets_with[resource]))


def _shared_offers(game: GameDefinition, service: Service, assignment: Ints) -> Iterator[_Offer]:
    """Among resources that differ only in their totals, the one with the least makes the best offer.

    A task's own resource is not left out, because joining it a second time is never an improvement.
    """
    totals = game.sizes_at(assignment).sum_by(assignment, game.n_resources)
    counts = np.bincount(assignment, minlength=game.n_resources).tolist()
    candidates = np.arange(game.n_tasks)
    if game.has_delays:
        candidates = np.unique(extreme_tasks(game, assignment, heaviest_too=True))
    for resources in game.resource_classes:
        tasks = candidates[_permitted(game, candidates, resources[0])]
        least: dict[int, int] = {}
        for resource in resources:
            multiple = service.multiple(counts[resource], 0)
            least[multiple] = min(totals[resource], least.get(multiple, totals[resource]))
        for multiple, total in least.items():
            yield _Offer(resources[0], tasks, np.array([total], dtype=object), np.zeros_like(tasks), multiple)


def _ordered_offers(
    game: GameDefinition, service: Service, by: Order, assignment: Ints, latencies: Wholes
) -> Iterator[_Offer]:
    """A newcomer waits for all that is ahead of the first task that it overtakes, or else for the whole load.

    Its least wait in a class of resources is thus the least wait of the class's tasks from its own rank on.
    In time slices those behind it count too, so each resource is a class. Its own resource never tempts it.
    """
    own_sizes, classes = whole_costs.wholes(game.sizes_at(assignment)), game.resource_classes
    if service.sliced:
        latencies = whole_costs.latencies(game, Service(by), assignment)
        classes = [[resource] for resource in range(game.n_resources)]
    waits, totals = latencies - own_sizes, whole_costs.sum_by(own_sizes, assignment, game.n_resources)
    class_of = np.empty(game.n_resources, dtype=np.int64)
    for number, resources in enumerate(classes):
        class_of[resources] = number
    for number, resources in enumerate(classes):
        if number == 0 or game.time_matrix is not None:
            order = whole_costs.service_order(by, game.sizes_at(resources[0]))
            classes_in_order = class_of[assignment[order]]
        is_member = classes_in_order == number
        candidates = np.concatenate([waits[order[is_member]], np.sort(totals[resources])[:1]])
        earliest = np.minimum.accumulate(candidates[::-1])[::-1]
        users = slice(None) if game.allowed_sets is None else _permitted(game, order, resources[0])
        place = (np.cumsum(is_member) - is_member)[users]
        multiple = service.multiple(0, len(candidates) - 1 - place) if service.sliced else 1
        yield _Offer(resources[0], order[users], earliest, place, multiple)
