"""The findings in plain sentences: what selfishness costs, why, and what helps."""

import math
from collections import Counter
from fractions import Fraction

from nashload.analysis.advice.anarchy_bound import predicted_ratio
from nashload.analysis.advice.conditions import conditional
from nashload.analysis.advice.remedy_runs import Outcome
from nashload.analysis.advice.trial import Remedy, RemedyTrial
from nashload.analysis.comparison import ratio_of
from nashload.analysis.run_summary import RunSummary
from nashload.analysis.text_table import amount_text, is_above
from nashload.game.costs import optimum_is_an_equilibrium
from nashload.game.exact.numbers import counted, short_text, to_float
from nashload.game.objectives import Terms, terms_of
from nashload.solver.solution import Solution

MODEL_LIMITS = (
    "The model leaves out arrival times, processor counts and queueing: all tasks are present from the "
    "start, and each stays on one resource until it is done. So the figures compare ways to place the same "
    "work, and do not predict the waits in a real system."
)

_EXPLAINED = 2  # The spread of the weights counts as the cause if it predicts the excess within this factor.

_ENDINGS = {
    "approximate_equilibrium": "stopped at an approximate equilibrium",
    "local_equilibrium": "stopped where no task gains on a neighbouring resource",
    "cycle": "fell into a cycle and did not converge",
    "limit": "hit the limit of rounds and did not converge",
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
    """Return sentences on the cost, its cause and the best remedy, as far as the runs support them."""
    cost, best = summary.mean_cost, summary.optimum
    if any(row["reason"] in ("cycle", "limit") for row in summary.rows):
        if cost == math.inf:
            return ["Some runs stopped at an infinite cost."]
        return [f"On average, the runs stopped at a cost {_excess(cost, best)} above the optimum."]
    sentences = [cost_sentence(cost, best)]
    if is_above(cost, best.cost):
        sentences += [_cause_sentence(summary)] if summary.converged else []
    elif summary.extremes and is_above(worst := summary.extremes[1].cost, best.cost):
        sentences.append(f"It can go worse: the worst equilibrium costs {_excess(worst, best)} more.")
    return [*sentences, *remedy_sentences(trial)] if trial else sentences


def cost_sentence(cost: Fraction, best: Solution) -> str:
    if best.cost == math.inf:
        where = "however the tasks are placed" if best.proven else "in every assignment that was found"
        return f"The cost is infinite {where}: the resources cannot carry this much weight."
    if best.proven and cost == best.cost:
        return "Selfishness cost nothing here: every run ended in an optimum."
    if cost == math.inf:
        return f"Selfish choice ended at an infinite cost, where {amount_text(best.cost, None)} is possible."
    sentence = f"On average, selfish choice cost {_excess(cost, best)} more than the optimum"
    if terms_of(best.objective) != Terms() or not is_above(cost, best.cost):
        return f"{sentence}."
    paid, least = (
        amount_text(total / best.game.n_tasks, best.game.latency_unit) for total in (cost, best.cost)
    )
    return f"{sentence}: the mean latency was {paid}, where {least} is possible."


def _cause_sentence(summary: RunSummary) -> str:
    cost, best = summary.mean_cost, summary.optimum
    game, weights, is_sum = best.game, best.game.weight_vector, terms_of(best.objective) == Terms()
    cheapest = summary.extremes[0].cost if summary.extremes else min(summary.costs)
    tolled = game.has_marginal_tolls
    if optimum_is_an_equilibrium(game, best.objective) or cheapest == best.bound or (tolled and is_sum):
        return "The cause is that tasks move alone: some equilibrium is optimal, but they stop in others."
    if tolled:
        return "The cause is that the tolls make each task mind the sum of latencies, which is another cost."
    if game.is_base_game and is_sum:
        predicted, measured = predicted_ratio(game) - 1, ratio_of(cost, best.cost) - 1
        if measured / _EXPLAINED <= predicted <= measured * _EXPLAINED:
            ends = [weight * weights.unit for weight in weights.at(weights.order[[0, -1]])]
            low, high = (amount_text(weight, game.weight_unit) for weight in ends)
            return (
                f"The cause is the spread of the weights, from {low} to {high}: selfish tasks even out the "
                "loads, so a light task waits about as long as a heavy one."
            )
    return "The cause is that a task minds only what it pays itself, and not what it costs the others."


def remedy_sentences(trial: RemedyTrial) -> list[str]:
    """Name the best remedy and the best lanes, which need no new policy, and say what that rests on."""
    if (base := trial.baseline) is None or not trial.changes:
        return []
    best, lanes = trial.recommended, next((one for one in trial.helpful if one.plan), None)
    named = [one for one in (best, None if lanes is best else lanes) if one]
    effects = [_effect(one.outcome, trial) for one in named]
    if not is_above(base.cost, trial.optimum.bound) and base.cost < math.inf:
        amount = "nothing" if base.cost == trial.optimum.bound else "next to nothing"
        sentence, named = f"There is {amount} to fix in these runs", named[:1]
        if best:
            sentence = f"A better placement would gain {amount} in these runs, but {best.words} {effects[0]}"
    elif best:
        sentence = f"The best remedy is {best.words}, which {effects[0]}"
        sentence += f"; with no new policy, {named[1].words} {effects[1]}" if named[1:] else ""
    elif trial.cheaper:
        sentence = (
            f"No remedy clearly helps: {trial.cheaper[0].words} {_effect(trial.cheaper[0].outcome, trial)}, "
            "which may be chance. `nashload remedies --runs 100` would tell"
        )
    else:
        sentence = "None of the remedies tried lowers the cost by more than 1%"
    sentences = [conditional(f"{sentence}.", trial.optimum.game), *_other_way(named, trial)]
    return [*sentences, "This rests on one run of each."] if named and trial.has_one_run else sentences


def _other_way(named: list[Remedy], trial: RemedyTrial) -> list[str]:
    """Say what the remedies that need sizes would do by the sizes that their figures did not go by."""
    effects = ", and ".join(f"{one.words} {_effect(one.other_way, trial)}" for one in named if one.other_way)
    if not effects:
        return []
    if trial.by_estimates:
        return [f"That goes by the estimates. If the true sizes were known beforehand, {effects}."]
    hint = (
        " `--estimate-column requested` plans the lanes for those." if any(one.plan for one in named) else ""
    )
    return [f"That needs the true sizes beforehand. Going by the requested times, {effects}.{hint}"]


def _effect(outcome: Outcome, trial: RemedyTrial) -> str:
    assert trial.baseline is not None
    before, after = trial.baseline.cost, outcome.cost
    if before == after:
        return "would change nothing"
    verb = "cut" if after < before else "raise"
    if not (0 < before < math.inf and 0 <= after < math.inf):
        return f"would {verb} the cost from {amount_text(before, None)} to {amount_text(after, None)}"
    points = round(100 * trial.margin(outcome))
    doubt = f" (give or take {counted(points, 'point')})" if points else ""
    return f"would {verb} the cost by {_percent(abs(1 - after / before), 2)}{doubt}"


def _excess(cost: Fraction, best: Solution) -> str:
    """Write by how much a cost exceeds the optimum, as a range if that is not proven."""
    if cost == math.inf:
        return "infinitely much"
    if best.bound == -math.inf:
        return f"at least {short_text(cost - best.cost)}"
    if best.bound <= 0:  # Nothing is a percentage of such a cost.
        low, high = short_text(cost - best.cost), short_text(cost - best.bound)
    else:
        low, high = (_percent(cost / base - 1, 3) for base in (best.cost, best.bound))
    return low if low == high else f"between {low} and {high}"


def _percent(share: Fraction, digits: int) -> str:
    percent = to_float(100 * share)
    if 99 < percent < 100:  # A cut of 100% would claim that nothing is left.
        return "over 99%"
    return f"{percent:,.0f}%" if percent >= 100 else f"{percent:.{digits}g}%"


def _span(values: list[int], noun: str) -> str:
    least, most = min(values), max(values)
    return counted(most, noun) if least == most else f"{least:,} to {most:,} {noun}s"
