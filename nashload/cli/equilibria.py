"""``nashload equilibria``."""

import math
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import click

from nashload.cli.options import (
    GameSource,
    chosen_epsilon,
    epsilon_option,
    game_source,
    json_option,
    objective_option,
    time_limit_option,
)
from nashload.cli.options.groups import GroupedCommand
from nashload.cli.output import echo, note, print_json, print_table, solution_json
from nashload.game import Game
from nashload.game.exact.numbers import exact_text, short_text, to_float
from nashload.game.objectives import Objective

if TYPE_CHECKING:
    from nashload.analysis.anarchy import Ratio
    from nashload.analysis.survey import EquilibriumSurvey
    from nashload.solver.nash.concepts.concept import Concept
    from nashload.solver.solution import Solution

_LONGEST_IN_TEXT = 10**30
_LONGEST_IN_JSON = 10**4000  # Python's reader refuses longer integers


@click.command(
    cls=GroupedCommand,
    epilog="""\b
Examples:
  nashload equilibria --scenario two-heavy
  nashload equilibria --weights 5,4,3,3,1 --delays 1,2 --concept approximate:0.1
  nashload equilibria jobs.csv 4 --objective makespan --time-limit 60
  nashload equilibria jobs.csv machines.csv --list 20 --up-to-symmetry --json""",
)
@game_source
@objective_option
@click.option(
    "--concept",
    default="nash",
    show_default=True,
    metavar="NAME",
    help="What counts as an equilibrium: nash; approximate:E, where no task pays over 1 + E times what it "
    "would pay by moving; strong, where no group gains by moving; or sequential, where tasks choose in "
    "order. That E changes the equilibria, whereas --epsilon only lets a search stop early.",
)
@time_limit_option
@epsilon_option
@click.option("--list", "most", type=click.IntRange(min=1), metavar="N", help="Print up to N equilibria.")
@click.option(
    "--up-to-symmetry", is_flag=True, help="List one of those that only exchange equal tasks or resources."
)
@click.option("--distribution", is_flag=True, help="Print how many equilibria have each cost.")
@json_option
def command(
    source: GameSource,
    objective: Objective,
    concept: str,
    time_limit: float,
    epsilon: str | None,
    most: int | None,
    up_to_symmetry: bool,
    distribution: bool,
    as_json: bool,
) -> None:
    """Count the equilibria, prove the best and the worst, and compare them with the optimum.

    What cannot be proven within the time limit is printed as an interval that holds the truth.
    """
    from nashload.analysis.survey import survey
    from nashload.solver.nash.concepts.concept import checked_concept

    if up_to_symmetry and most is None:
        raise click.UsageError("--up-to-symmetry goes with --list N")
    kind = checked_concept(concept)
    game = source.load()
    gap = chosen_epsilon(epsilon, game, objective)
    found = survey(
        game,
        objective,
        concept,
        time_limit,
        gap,
        by_cost=distribution,
        most_listed=most,
        up_to_symmetry=up_to_symmetry,
    )
    if as_json:
        report = _summary_json(game, objective, found) | {"concept": kind.name, "epsilon": to_float(gap)}
        if distribution:
            costs = found.counts_by_cost
            report["distribution"] = (
                None if costs is None else [_cost_json(c) | _count_json(k) for c, k in costs.items()]
            )
        if most:
            report["equilibria"] = [
                _cost_json(game.social_cost(a, objective)) | {"assignment": a} for a in found.listed
            ]
            report["all_listed"] = found.all_listed
        print_json(report)
    else:
        _print_text(game, objective, kind, found)
    if found.interrupted:
        raise KeyboardInterrupt
    if found.count != 0 and (found.ratios is None or found.ratios.timed_out):
        note(f"some searches were cut off after {time_limit:g} s; --time-limit gives them more")
    elif found.count is None or (distribution and found.counts_by_cost is None):
        note(f"the equilibria are too many to count in {time_limit:g} s; --time-limit allows more")
    if gap and found.ratios and not found.ratios.proven:
        note(f"a search stops at a gap of {to_float(gap):g}; --epsilon 0 asks for proofs")
    if most and not found.all_listed:
        more = "are" if len(found.listed) == most else "may be"
        note(f"the list stops at {len(found.listed):,}, and there {more} more")


def _print_text(game: Game, objective: Objective, concept: "Concept", found: "EquilibriumSurvey") -> None:
    stop = "before Ctrl-C" if found.interrupted else "within the time limit"
    print_table(
        [
            ("tasks", f"{game.n_tasks:,}"),
            ("resources", f"{game.n_resources:,}"),
            *([("variant", game.variant)] if game.variant else []),
            ("objective", objective.name),
            *([] if concept.name == "nash" else [("concept", concept.name)]),
            ("equilibria", f"not counted {stop}" if found.count is None else _count_text(found.count)),
        ]
    )
    if found.count == 0:
        echo(f"\nThis game has no {concept.noun}.")
    else:
        echo(f"\n{found.ratios or f'No equilibrium was found {stop}. There may still be one.'}")
    if found.counts_by_cost:
        rows = [(short_text(cost), _count_text(count)) for cost, count in found.counts_by_cost.items()]
        _print_section([("cost", "equilibria"), *rows], ">>")
    if found.listed:
        rows = [(short_text(game.social_cost(a, objective)), " ".join(map(str, a))) for a in found.listed]
        _print_section([("cost", "resource of each task"), *rows], "><")


def _print_section(rows: list[tuple[str, str]], align: str) -> None:
    echo("")
    print_table(rows, align)


def _count_text(count: int) -> str:
    if count < _LONGEST_IN_TEXT:
        return f"{count:,}"
    exponent, rest = divmod(math.log10(count), 1)
    return f"about {10**rest:.3f}e+{exponent:.0f}"


def _summary_json(game: Game, objective: Objective, found: "EquilibriumSurvey") -> dict[str, Any]:
    ratios = found.ratios
    return {
        "n_tasks": game.n_tasks,
        "n_resources": game.n_resources,
        "objective": objective.name,
        "has_equilibrium": True if ratios else False if found.count == 0 else None,
        **_count_json(found.count),
        "optimum": ratios and _assignment_json(ratios.optimum),
        "best_nash": ratios and _assignment_json(ratios.best),
        "worst_nash": ratios and _assignment_json(ratios.worst),
        "price_of_anarchy": ratios and _ratio_json(ratios.price_of_anarchy),
        "price_of_stability": ratios and _ratio_json(ratios.price_of_stability),
        "spread": ratios and _ratio_json(ratios.spread),
        "interrupted": found.interrupted,
    }


def _assignment_json(solution: "Solution") -> dict[str, Any]:
    return solution_json(solution) | {"assignment": solution.assignment.tolist()}


def _ratio_json(ratio: "Ratio") -> dict[str, Any]:
    exact = exact_text(ratio.low) if ratio.proven else None
    return {"low": to_float(ratio.low), "high": to_float(ratio.high), "proven": ratio.proven, "exact": exact}


def _cost_json(cost: Fraction) -> dict[str, Any]:
    return {"cost": to_float(cost), "cost_exact": exact_text(cost)}


def _count_json(count: int | None) -> dict[str, Any]:
    return {
        "count": count if count is not None and count < _LONGEST_IN_JSON else None,
        "count_log10": math.log10(count) if count else None,
    }
