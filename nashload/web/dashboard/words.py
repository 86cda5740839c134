"""What the page says about the runs that it plays."""

import math
from fractions import Fraction

from nashload.analysis.advice.conditions import conditional, conditions
from nashload.analysis.plots.reference_solutions import ending_of
from nashload.analysis.plots.scale import Scale
from nashload.game.exact.numbers import counted, to_float
from nashload.game.objectives import checked_objective, description_of, terms_of
from nashload.game.policies import POLICIES
from nashload.solver import Solution
from nashload.web.dashboard.runs import Runs


def remedy_line(remedy: str) -> str:
    if remedy == "none":
        return "A remedy changes the rules, and leaves the tasks selfish. It starts where the run ended."
    if remedy in POLICIES:
        return f"Under {remedy.replace('_', ' ')}, {POLICIES[remedy].description}."
    return (
        f"With {remedy}, light and heavy tasks are kept apart: each range of weights gets its own resources."
    )


def verdict(runs: Runs, optimum: Solution) -> str:
    """Say in one or two sentences what selfishness cost, and what the remedy did."""
    game, objective = runs.selfish.game, checked_objective(optimum.objective)
    cost, scale = game.social_cost(runs.selfish.assignment, objective), Scale(game)
    how = "settled" if runs.selfish.converged else f"stopped ({ending_of(runs.selfish)})"
    least = "the optimum" if optimum.proven else "the best assignment found"
    if cost == optimum.cost:
        comparison = f"the same as {least}"
    elif 0 < optimum.cost < cost < math.inf:
        comparison = f"{_percent(cost / optimum.cost - 1)} more than {least}"
    else:
        comparison = f"where {least} costs {scale.text(optimum.cost, objective)}"
    sentence = f"The selfish tasks {how} at a cost of {scale.text(cost, objective)}, {comparison}."
    if runs.remedied is None:
        return sentence
    after = runs.remedied.game.social_cost(runs.remedied.assignment, objective)
    if after == cost:
        effect = "stays the same"
    elif cost > 0 and max(cost, after) < math.inf:
        effect = f"{'falls' if after < cost else 'rises'} by {_percent(abs(after / cost - 1))}"
    else:
        effect = f"becomes {scale.text(after, objective)}"
    return f"{sentence} {conditional(f'With the remedy, the cost of this run {effect}.', game)}"


def _percent(share: Fraction) -> str:
    return "under 0.1%" if share < Fraction(1, 1000) else f"{to_float(share):,.1%}"


def reading_aid(runs: Runs, optimum: Solution) -> str:
    """Say what the board shows, and why the optimum can look worse than it is."""
    game, objective = runs.selfish.game, checked_objective(optimum.objective)
    text = f"Each bar is a resource with its tasks stacked on it. The cost is {description_of(objective)}."
    terms, is_shared = terms_of(objective), game.service is None or game.service.is_shared
    is_taller = max(game.loads(optimum.assignment)) > max(game.loads(runs.selfish.assignment))
    if is_taller and terms and not terms.largest and is_shared and isinstance(game.policy, str):
        text += (
            " The optimum has taller bars, and yet it costs no more: every task pays the height of its bar, "
            "so it is best to let a few tasks wait long and keep the bars of the many low."
        )
    return " ".join([text, *conditions(game)])


def download_note(runs: Runs) -> str:
    """Say how the files differ from the page, if they do."""
    if (run := runs.remedied) is None:
        return ""
    return (
        f"The files hold only the run with the remedy: {counted(run.moves, 'move')} in "
        f"{counted(run.rounds, 'round')}. Their ratio is to the optimum of the changed game, while the page "
        "compares with the optimum that has no remedy, which a new order of service can beat."
    )
