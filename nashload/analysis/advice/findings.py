"""The findings in plain sentences: what selfishness costs, why, and what helps."""

from collections import Counter
from fractions import Fraction

from nashload.analysis.advice.anarchy_bound import predicted_ratio
from nashload.analysis.advice.remedy import LANES, Remedy, RemedyTrial
from nashload.analysis.comparison import ratio_of
from nashload.analysis.run_summary import RunSummary
from nashload.analysis.text_table import NOTICED, amount_text
from nashload.game.costs import optimum_is_an_equilibrium
from nashload.game.exact.numbers import counted, short_text, to_float
from nashload.game.policies import MARGINAL_TOLLS
from nashload.solver.solution import Solution

MODEL_LIMITS = (
    "The model leaves out arrival times, processor counts and queueing: all tasks are present from the "
    "start, and each stays on one resource until it is done. So the figures compare ways to place the same "
    "work, and do not predict the waits in a real system."
)

_EXPLAINED = 2  # The spread of the weights counts as the cause if it predicts the excess within this factor.

_ENDINGS = {
    "approximate_equilibrium": "stopped at an approximate equilibrium",
    "cycle": "fell into a cycle and did not converge",
    "limit": "hit the limit of rounds and did not converge",
}
_REMEDY_WORDS = {
    **{name: f"{count} size lanes" for name, count in LANES.items()},
    "marginal_tolls": "marginal tolls",
    "shortest_first": "serving the shortest task first",
}


def convergence_sentences(summary: RunSummary) -> list[str]:
    """Say how many runs reached an equilibrium, how long they took, and how the others ended."""
    endings = Counter(row["reason"] for row in summary.rows)
    moves, rounds = (_span([row[f"{noun}s"] for row in summary.rows], noun) for noun in ("move", "round"))
    return [
        f"{endings.pop('equilibrium', 0):,} of {counted(len(summary.rows), 'run')} reached an equilibrium; "
        f"a run took {moves} in {rounds}.",
        *(f"{counted(count, 'run')} {_ENDINGS[reason]}." for reason, count in endings.most_common()),
    ]


def verdict(summary: RunSummary, trial: RemedyTrial | None = None) -> list[str]:
    """Return a sentence each on the cost, its cause and the best remedy, as far as the runs support them."""
    cost, best = summary.mean_cost, summary.optimum
    if any(row["reason"] in ("cycle", "limit") for row in summary.rows):
        return [f"On average, the runs stopped at a cost {_excess(cost, best)} above the optimum."]
    sentences = [cost_sentence(cost, best)]
    if not _is_negligible(cost, best.cost):
        sentences += [_cause_sentence(summary)] if summary.converged else []
    elif summary.extremes and not _is_negligible(worst := summary.extremes[1].cost, best.cost):
        sentences.append(f"It can go worse: the worst equilibrium costs {_excess(worst, best)} more.")
    return [*sentences, remedy_sentence(cost, trial)] if trial else sentences


def cost_sentence(cost: Fraction, best: Solution) -> str:
    if best.proven and cost == best.cost:
        return "Selfishness cost nothing here: every run ended in an optimum."
    sentence = f"On average, selfish choice cost {_excess(cost, best)} more than the optimum"
    if best.objective != "sum" or _is_negligible(cost, best.cost):
        return f"{sentence}."
    paid, least = (
        amount_text(total / best.game.n_tasks, best.game.weight_unit) for total in (cost, best.cost)
    )
    return f"{sentence}: the mean latency was {paid}, where {least} is possible."


def _cause_sentence(summary: RunSummary) -> str:
    cost, best = summary.mean_cost, summary.optimum
    game, weights = best.game, best.game.weight_vector
    cheapest = summary.extremes[0].cost if summary.extremes else min(summary.costs)
    if optimum_is_an_equilibrium(game, best.objective) or cheapest == best.bound:
        return "The cause is that tasks move alone: some equilibrium is optimal, but they stop in others."
    if game.policy is MARGINAL_TOLLS:
        return "The cause is that the tolls make each task mind the sum of latencies, which is another cost."
    if game.is_base_game and best.objective == "sum":
        predicted, measured = predicted_ratio(game) - 1, ratio_of(cost, best.cost) - 1
        if measured / _EXPLAINED <= predicted <= measured * _EXPLAINED:
            ends = [weight * weights.unit for weight in weights.at(weights.order[[0, -1]])]
            low, high = (amount_text(weight, game.weight_unit) for weight in ends)
            return (
                f"The cause is the spread of the weights, from {low} to {high}: selfish tasks even out the "
                "loads, so a light task waits about as long as a heavy one."
            )
    return "The cause is that a task minds only what it pays itself, and not what it costs the others."


def remedy_sentence(cost: Fraction, trial: RemedyTrial) -> str:
    """Name the best remedy for runs of this mean cost, and the best lanes, which need no new policy."""
    best = trial.optimum
    helpful = sorted(
        (one for one in trial.remedies if one.name != "none" and not _is_negligible(cost, one.cost)),
        key=lambda one: one.cost,
    )

    def effect(remedy: Remedy) -> str:
        return f"would cut the cost by {_percent(1 - remedy.cost / cost, 2)}"

    if _is_negligible(cost, best.bound):
        sentence = f"There is {'nothing' if cost == best.bound else 'next to nothing'} to fix in these runs"
        if not helpful:
            return f"{sentence}."
        return f"{sentence}, though {_REMEDY_WORDS[helpful[0].name]} {effect(helpful[0])}."
    if not helpful:
        return "None of the remedies tried lowers the cost by more than 1%."
    sentence = f"The best remedy is {_REMEDY_WORDS[helpful[0].name]}, which {effect(helpful[0])}"
    lanes = next((one for one in helpful if one.lanes), None)
    if lanes is None or lanes is helpful[0]:
        return f"{sentence}."
    return f"{sentence}; with no new policy, {_REMEDY_WORDS[lanes.name]} {effect(lanes)}."


def _is_negligible(cost: Fraction, lower: Fraction) -> bool:
    return cost <= lower * NOTICED


def _excess(cost: Fraction, best: Solution) -> str:
    """Write by how much a cost exceeds the optimum, as a range if that is not proven."""
    if not best.bound:  # Only a policy of the user's own can be free, and nothing is a percentage of 0.
        low, high = short_text(max(cost - best.cost, Fraction(0))), short_text(cost)
    else:
        low, high = (_percent(max(cost / base - 1, Fraction(0)), 3) for base in (best.cost, best.bound))
    return low if low == high else f"between {low} and {high}"


def _percent(share: Fraction, digits: int) -> str:
    percent = to_float(100 * share)
    if 99 < percent < 100:  # A cut of 100% would claim that nothing is left.
        return "over 99%"
    return f"{percent:,.0f}%" if percent >= 100 else f"{percent:.{digits}g}%"


def _span(values: list[int], noun: str) -> str:
    least, most = min(values), max(values)
    return counted(most, noun) if least == most else f"{least:,} to {most:,} {noun}s"
