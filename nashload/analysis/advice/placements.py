"""Ways to place the tasks, each under all three objectives, since what is best for one hurts another."""

from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from nashload import solver
from nashload.analysis.comparison import mean
from nashload.analysis.run_summary import in_python_if_small
from nashload.analysis.text_table import NOTICED, TextTable, amount_text, ratio_text
from nashload.game import Game
from nashload.game.arrays import Ints
from nashload.game.costs import OBJECTIVES
from nashload.game.exact.numbers import to_float
from nashload.simulation.run import Run
from nashload.simulation.runner import runner
from nashload.simulation.settings import RunSettings
from nashload.solver.solution import Solution, uninterrupted

_MOST_TASKS_TO_PROVE = 40
_GAP = Fraction(1, 1000)
"""Beyond some tens of tasks a proof of the makespan can take for ever, and the table shows three digits."""


class PlacementCosts(NamedTuple):
    """The mean cost of a way to place the tasks, by objective. An optimum comes with its solution."""

    name: str
    costs: dict[str, Fraction]
    solution: Solution | None = None


def placements_of(runs: list[Run], known: Solution, time_limit: float | None) -> list[PlacementCosts]:
    """Return random, selfish and greedy placement, and the optima. One of those may be `known` already."""
    game = known.game
    at_random, greedily = (runner(RunSettings(game, start, max_rounds=0)) for start in ("random", "greedy"))
    with in_python_if_small(game, len(runs)):
        placed = {
            "random": [at_random(run.seed).assignment for run in runs],
            "selfish": [run.assignment for run in runs],
            "greedy": [greedily(0).assignment],
        }
    placements = [
        PlacementCosts(name, _mean_costs(game, assignments)) for name, assignments in placed.items()
    ]
    for objective in "sum", "makespan":
        best = (
            known
            if objective == known.objective
            else _optimum(game, objective, time_limit, placed["greedy"][0])
        )
        placements.append(
            PlacementCosts(f"optimum of the {objective}", _mean_costs(game, [best.assignment]), best)
        )
    return placements


def _optimum(game: Game, objective: str, time_limit: float | None, greedy: Ints) -> Solution:
    """A search that stops at its gap may not have met the greedy placement, which must not beat its row."""
    epsilon = _GAP if game.n_tasks > _MOST_TASKS_TO_PROVE else None
    best = uninterrupted(solver.optimum(game, time_limit=time_limit, objective=objective, epsilon=epsilon))
    cost = game.social_cost(greedy, objective)
    return replace(best, assignment=greedy, cost=cost, method="greedy") if cost < best.cost else best


def _mean_costs(game: Game, assignments: list[Ints]) -> dict[str, Fraction]:
    return {objective: mean(game.social_cost(a, objective) for a in assignments) for objective in OBJECTIVES}


def records(placements: list[PlacementCosts]) -> list[dict[str, Any]]:
    return [
        {"placement": name, **{objective: to_float(cost) for objective, cost in costs.items()}}
        for name, costs, _ in placements
    ]


def table(placements: list[PlacementCosts], game: Game) -> TextTable:
    """Return the costs with their ratios. Over the total weight, the weighted cost is a latency too."""
    total_weight = game.weight_vector.total * game.weight_vector.unit
    least = {objective: min(one.costs[objective] for one in placements) for objective in OBJECTIVES}
    rows = [
        [
            name,
            *(
                f"{amount_text(cost / total_weight if objective == 'weighted' else cost, game.weight_unit)} "
                f"({ratio_text(cost, least[objective], 2)})"
                for objective, cost in costs.items()
            ),
        ]
        for name, costs, _ in placements
    ]
    remarks = [
        f"The {name} is the best found, with a gap of {solution.gap:.2g}."
        for name, _, solution in placements
        if solution and not solution.proven
    ]
    remark = "\n".join(["In brackets is the ratio to the least in the column.", *remarks])
    return TextTable(
        ["placement", "sum of latencies", "makespan", "weighted mean latency"], rows, "<>>>", remark
    )


def sentence(placements: list[PlacementCosts]) -> str:
    """Say what the optimum of the sum does to the makespan."""
    makespans = {one.name: one.costs["makespan"] for one in placements}
    planned, selfish = makespans["optimum of the sum"], makespans["selfish"]
    if not selfish or planned <= selfish * NOTICED:
        return "The optimum of the sum finishes all the work about as soon as selfish choice does, or sooner."
    return (
        "The optimum of the sum has a price: its makespan, when the last task is done, is "
        f"{ratio_text(planned, selfish, 2)} times that of selfish choice."
    )
