"""Who pays for selfishness: the mean latency in each class of weight, beside that in the optimum."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

from nashload._console import printable
from nashload.analysis.advice.weight_classes import WeightClass, weight_classes
from nashload.analysis.comparison import mean, ratio_of
from nashload.analysis.text_table import TextTable, amount_text, is_above, ratio_text
from nashload.game import Game, whole_costs
from nashload.game.arrays import Ints
from nashload.game.exact.numbers import exact_sum, to_float
from nashload.solver.solution import Solution


class ClassLatency(NamedTuple):
    """What a task of one class pays on average at the end of the runs, and in the optimum."""

    weight_class: WeightClass
    selfish: Fraction
    optimum: Fraction


def class_latencies(game: Game, reached: list[Ints], optimum: Ints) -> list[ClassLatency]:
    classes = weight_classes(game)
    by_run = [_mean_latencies(game, assignment, classes) for assignment in reached]
    selfish = map(mean, zip(*by_run, strict=True))
    return list(map(ClassLatency, classes, selfish, _mean_latencies(game, optimum, classes)))


def _mean_latencies(game: Game, assignment: Ints, classes: list[WeightClass]) -> list[Fraction]:
    if (service := game.service) is None:
        latencies = game.latencies(assignment)
        return [exact_sum(latencies[task] for task in one.tasks) / len(one.tasks) for one in classes]
    # A Fraction for each of a million tasks would take seconds, so whole numbers are added by resource.
    paid, unit = whole_costs.latencies(game, service, assignment), game.sizes_at(assignment).unit
    means = []
    for tasks, *_ in classes:
        totals = whole_costs.sum_by(paid[tasks], assignment[tasks], game.n_resources)
        means.append(game.time_factors.dot(totals.tolist(), unit) / len(tasks))
    return means


def records(by_class: list[ClassLatency]) -> list[dict[str, Any]]:
    return [
        {
            "weight": printable(group.label),
            "lightest": to_float(group.lightest),
            "heaviest": to_float(group.heaviest),
            "tasks": len(group.tasks),
            "equilibrium": to_float(selfish),
            "optimum": to_float(optimum),
            "ratio": ratio_of(selfish, optimum),
        }
        for group, selfish, optimum in by_class
    ]


def table(by_class: list[ClassLatency], best: Solution, selfish_title: str) -> TextTable:
    unit = best.game.latency_unit
    rows = [
        [
            group.label,
            f"{len(group.tasks):,}",
            amount_text(selfish, unit),
            amount_text(optimal, unit),
            ratio_text(selfish, optimal, digits=2),
        ]
        for group, selfish, optimal in by_class
    ]
    header = ["weight", "tasks", selfish_title, "optimum" if best.proven else "best found", "ratio"]
    return TextTable(header, rows, "<>>>>", "The figures are the mean latency of a task.")


def sentence(by_class: list[ClassLatency]) -> str:
    """Name the class that selfishness hurts most, and the one that the optimum slows most."""
    sentences = []
    if hurt := [one for one in by_class if is_above(one.selfish, one.optimum)]:
        group, selfish, optimum = max(hurt, key=lambda one: ratio_of(one.selfish, one.optimum))
        longer = f"{factor} as in" if (factor := _factor(selfish, optimum)) else "longer than in"
        sentences.append(f"Under selfish choice, tasks of weight {group.label} wait {longer} the optimum.")
    if slowed := [one for one in by_class if is_above(one.optimum, one.selfish)]:
        group, selfish, optimum = max(slowed, key=lambda one: ratio_of(one.optimum, one.selfish))
        longer = _factor(optimum, selfish) or "longer"
        sentences.append(f"The optimum slows the tasks of weight {group.label}, which wait {longer} in it.")
    return " ".join(sentences) or "Every class of weight waits about as long as it would in the optimum."


def _factor(longer: Fraction, shorter: Fraction) -> str:
    return f"{ratio_text(longer, shorter, 2)} times as long" if shorter and longer < math.inf else ""
