"""What an assignment costs, exactly. Built-in policies are computed in bulk, and others by the definition."""

import operator
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from nashload.game import whole_costs
from nashload.game.arrays import Ints
from nashload.game.definition import GameDefinition
from nashload.game.delay_classes import DelayClasses
from nashload.game.exact.numbers import exact_or_infinite
from nashload.game.objectives import SUM, Objective, Terms, checked_objective, terms_of
from nashload.game.policies import Service


def loads(game: GameDefinition, assignment: Ints) -> tuple[Fraction, ...]:
    """Return the sum of the times on each resource: d·W on related resources, f(W) in a congestion game."""
    sizes = game.sizes_at(assignment)
    totals = [total * sizes.unit for total in sizes.sum_by(assignment, game.n_resources)]
    if game.latency_functions is not None:
        return tuple(
            f.at(total) if total else total for f, total in zip(game.latency_functions, totals, strict=True)
        )
    return tuple(map(operator.mul, game.time_factors.fractions, totals))


def latencies(game: GameDefinition, assignment: Ints) -> tuple[Fraction, ...]:
    if service := game.service:
        return _as_fractions(game, assignment, whole_costs.latencies(game, service, assignment))
    return _by_definition(game, assignment, game.latencies_on)


def tolls(game: GameDefinition, assignment: Ints) -> tuple[Fraction, ...]:
    if service := game.service:
        return _as_fractions(game, assignment, whole_costs.tolls(game, service, assignment))
    return _by_definition(game, assignment, game.tolls_on)


def _as_fractions(game: GameDefinition, assignment: Ints, values: whole_costs.Wholes) -> tuple[Fraction, ...]:
    unit, factors = game.sizes_at(assignment).unit, game.time_factors
    pairs = list(zip(factors.class_of[assignment].tolist(), values.tolist(), strict=True))
    scales = [factor * unit for factor in factors.values]
    fractions = {(c, value): scales[c] * value for c, value in set(pairs)}
    return tuple(fractions[pair] for pair in pairs)


def _by_definition(
    game: GameDefinition, assignment: Ints, payments: Callable[[int, list[int]], dict[int, Fraction]]
) -> tuple[Fraction, ...]:
    resources = assignment.tolist()
    paid = [payments(resource, tasks) for resource, tasks in enumerate(game.tasks_by_resource(resources))]
    return tuple(paid[resource][task] for task, resource in enumerate(resources))


def social_cost(game: GameDefinition, assignment: Ints, objective: str | Objective = SUM) -> Fraction:
    objective = checked_objective(objective)
    if (terms := terms_of(objective)) is None:
        cost = objective.cost(game, tuple(assignment.tolist()))
        return exact_or_infinite(cost, f"the cost from {objective.name}")
    if game.latency_functions is not None and not (terms.largest and terms.weighted):
        payers, unit = _payers(game, assignment, terms)
        parts = zip(loads(game, assignment), payers, strict=True)
        return terms.combine(load**terms.power * (1 if terms.largest else k * unit) for load, k in parts)
    if (service := game.service) and not terms.largest:
        return _sum_in_bulk(game, service, assignment, terms)
    if service and not terms.weighted:
        return _largest_load(game, assignment) ** terms.power
    groups = enumerate(game.tasks_by_resource(assignment.tolist()))
    return terms.combine(game.resource_cost(resource, tasks, terms) for resource, tasks in groups)


def _largest_load(game: GameDefinition, assignment: Ints) -> Fraction:
    """Under every `Service` a resource's last task finishes at its load."""
    sizes = game.sizes_at(assignment)
    return game.time_factors.largest(sizes.sum_by(assignment, game.n_resources), sizes.unit)


def _payers(game: GameDefinition, assignment: Ints, terms: Terms) -> tuple[list[int], Fraction | int]:
    """Return how much the tasks on each resource count for in the cost, and the unit of that."""
    if terms.weighted:
        return game.weight_vector.sum_by(assignment, game.n_resources), game.weight_vector.unit
    return np.bincount(assignment, minlength=game.n_resources).tolist(), 1


def _sum_in_bulk(game: GameDefinition, service: Service, assignment: Ints, terms: Terms) -> Fraction:
    m, sizes, power = game.n_resources, game.sizes_at(assignment), terms.power
    payers, unit = _payers(game, assignment, terms)
    if service.is_shared:
        parts = [k * total**power for k, total in zip(payers, sizes.sum_by(assignment, m), strict=True)]
    else:
        paid = whole_costs.latencies(game, service, assignment)
        if power > 1:
            paid = paid.astype(object) ** power
        if terms.weighted:
            paid = paid.astype(object) * game.weight_vector.ints.astype(object)
        parts = whole_costs.sum_by(paid, assignment, m).tolist()
    factors = game.time_factors
    if power > 1:
        factors = DelayClasses([factor**power for factor in factors.values], factors.class_of)
    return factors.dot(parts, sizes.unit if unit == power == 1 else unit * sizes.unit**power)


def optimum_is_an_equilibrium(game: GameDefinition, objective: str | Objective) -> bool:
    """Under sharing no improving move raises the makespan, and under marginal tolls each lowers the sum."""
    service, terms = game.service, terms_of(checked_objective(objective))
    return service is not None and service.is_shared and terms == Terms(largest=not service.tolled)
