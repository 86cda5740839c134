"""Ways to place the tasks, each under several objectives, since what is best for one hurts another."""

from fractions import Fraction
from typing import Any, NamedTuple

from nashload import solver
from nashload.analysis.comparison import mean
from nashload.analysis.run_summary import in_python_if_small
from nashload.analysis.text_table import TextTable, amount_text, cost_unit, is_above, ratio_text
from nashload.game import Game, Objective
from nashload.game.arrays import Ints
from nashload.game.exact.numbers import to_float
from nashload.game.objectives import MAKESPAN, OBJECTIVES, SUM, Terms, terms_of
from nashload.simulation.run import Run
from nashload.simulation.runner import runner
from nashload.simulation.settings import RunSettings
from nashload.solver.solution import Solution, improved, uninterrupted

_MOST_TASKS_TO_PROVE = 40
_GAP = Fraction(1, 1000)
"""Beyond some tens of tasks a proof of the makespan can take for ever, and the table shows three digits."""

Costs = dict[Objective, Fraction]


class PlacementCosts(NamedTuple):
    """The mean cost of a way to place the tasks, by objective. An optimum comes with its solution."""

    name: str
    costs: Costs
    solution: Solution | None = None


def placements_of(runs: list[Run], known: Solution, time_limit: float | None) -> list[PlacementCosts]:
    """Return random, selfish and greedy placement, and the optima, of which `known` is one.

    A search that stops early may have missed one of the other placements, which then takes its place.
    """
    game, objectives = known.game, dict.fromkeys([*OBJECTIVES.values(), known.objective])
    priced: list[tuple[Ints, Costs]] = []

    def costs_of(assignment: Ints) -> Costs:
        priced.append((assignment, {one: game.social_cost(assignment, one) for one in objectives}))
        return priced[-1][1]

    at_random, greedily = (runner(RunSettings(game, start, max_rounds=0)) for start in ("random", "greedy"))
    with in_python_if_small(game, len(runs)):
        placed = {
            "random": [costs_of(at_random(run.seed).assignment) for run in runs],
            "selfish": [costs_of(run.assignment) for run in runs],
            "greedy": [costs_of(greedily(0).assignment)],
        }
    placements = [
        PlacementCosts(name, {one: mean(costs[one] for costs in each) for one in objectives})
        for name, each in placed.items()
    ]
    optima = [
        known if objective == known.objective else _optimum(game, objective, time_limit)
        for objective in dict.fromkeys([SUM, MAKESPAN, known.objective])
    ]
    for best, own_costs in [(best, costs_of(best.assignment)) for best in optima]:
        assignment, costs = min(
            [(best.assignment, own_costs), *priced], key=lambda one: one[1][best.objective]
        )
        solution = improved(best, assignment, costs[best.objective], "another placement")
        placements.append(PlacementCosts(_optimum_name(best.objective), costs, solution))
    return placements


def _optimum(game: Game, objective: Objective, time_limit: float | None) -> Solution:
    epsilon = _GAP if game.n_tasks > _MOST_TASKS_TO_PROVE else None
    return uninterrupted(solver.optimum(game, time_limit=time_limit, objective=objective, epsilon=epsilon))


def _optimum_name(objective: Objective) -> str:
    return (
        f"optimum of the {objective.name}" if objective in (SUM, MAKESPAN) else f"optimum ({objective.name})"
    )


def records(placements: list[PlacementCosts]) -> list[dict[str, Any]]:
    return [
        {"placement": name, **{objective.name: to_float(cost) for objective, cost in costs.items()}}
        for name, costs, _ in placements
    ]


def table(placements: list[PlacementCosts], game: Game) -> TextTable:
    """Return the costs with their ratios."""
    header, rows = ["placement"], [[one.name] for one in placements]
    for objective in placements[0].costs:
        title, divisor, unit = _column(objective, game)
        costs = [one.costs[objective] for one in placements]
        header.append(title)
        for row, cost in zip(rows, costs, strict=True):
            row.append(f"{amount_text(cost / divisor, unit)} ({ratio_text(cost, min(costs), 2)})")
    remarks = [
        f"The {name} is the best found, with a gap of {solution.gap:.2g}."
        for name, _, solution in placements
        if solution and not solution.proven
    ]
    remark = "\n".join(["In brackets is the ratio to the least in the column.", *remarks])
    return TextTable(header, rows, "<".ljust(len(header), ">"), remark)


def _column(objective: Objective, game: Game) -> tuple[str, Fraction, str | None]:
    """Return a column's title, what its costs are divided by, and their unit."""
    terms = terms_of(objective)
    if terms == Terms(weighted=True):  # Over the total weight, this cost is a latency too.
        return "weighted mean latency", game.weight_vector.total * game.weight_vector.unit, game.latency_unit
    title = "sum of latencies" if terms == Terms() else objective.name
    return title, Fraction(1), cost_unit(game, objective)


def sentence(placements: list[PlacementCosts]) -> str:
    """Say what the optimum of the sum does to the makespan."""
    makespans = {one.name: one.costs[MAKESPAN] for one in placements}
    planned, selfish = makespans[_optimum_name(SUM)], makespans["selfish"]
    if not (selfish and is_above(planned, selfish)):
        return "The optimum of the sum finishes all the work about as soon as selfish choice does, or sooner."
    return (
        "The optimum of the sum has a price: its makespan, when the last task is done, is "
        f"{ratio_text(planned, selfish, 2)} times that of selfish choice."
    )
