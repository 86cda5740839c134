"""A replay in sentences and tables, which the terminal and the report share."""

from nashload.analysis.advice.over_time.remedy import MOST_RATIO, RemedyOutcome, ReplayTrial, best_of
from nashload.analysis.advice.over_time.summary import ReplaySummary, statistics_of
from nashload.analysis.text_table import NOTICED, TextTable, amount_text
from nashload.game.exact.numbers import counted, to_float
from nashload.game.online.dispatch import DISPATCHES
from nashload.game.policies import POLICIES

_NEARLY_IDLE = 0.1
_WORTH_TELLING = 0.02  # A smaller gain from true sizes, as a share of the mean latency, is left to the table.


def heading(summary: ReplaySummary) -> str:
    game, span = summary.game, summary.replay.workload.span
    pace = f"over {_time(summary, to_float(span))}" if span else "all at one moment"
    return f"{counted(game.n_tasks, 'task')} on {counted(game.n_resources, 'resource')}, arriving {pace}"


def figures_table(summary: ReplaySummary) -> TextTable:
    times = {name.replace("_", " "): value for name, value in statistics_of(summary.replay).items()}
    times["mean of the best placement found"] = summary.best_found
    times["lower bound on the mean"] = summary.bound
    rows = [["utilization", _utilization(summary)]] if summary.replay.workload.span else []
    return TextTable([], rows + [[name, _time(summary, value)] for name, value in times.items()], "<>")


def verdict(summary: ReplaySummary) -> list[str]:
    """Return the findings as short paragraphs, with the answer to a target first."""
    mean, p95 = (_time(summary, statistics_of(summary.replay)[name]) for name in ("mean_latency", "p95"))
    is_paced = summary.is_paced and summary.replay.workload.span
    lead = f"If the tasks arrive at a utilization of {_utilization(summary)}, the" if is_paced else "The"
    paragraphs = [
        " ".join(summary.capacity.sentences(summary.game.latency_unit)) if summary.capacity else "",
        f"{lead} mean latency on {counted(summary.game.n_resources, 'resource')} is {mean}, "
        f"and the p95 is {p95}.",
        _load(summary),
        _given_lanes(summary),
        _selfishness(summary),
        *(_remedies(summary, summary.trial) if summary.trial else []),
    ]
    return list(filter(None, paragraphs))


def _load(summary: ReplaySummary) -> str:
    work = summary.replay.workload
    utilization = to_float(work.utilization)
    if not work.span:
        return "All tasks arrive at one moment. `nashload run` studies such tasks, and lets them move again."
    if utilization >= 1:
        return (
            f"The resources are overloaded: work arrives at {utilization:,.2f} times the rate that they can "
            "serve. Queues grow for as long as the trace lasts, so these latencies depend on its length."
        )
    if utilization < _NEARLY_IDLE:
        return (
            f"The resources are nearly idle: the work fills {100 * utilization:.2g}% of their time. "
            "With --utilization 0.8 the same tasks arrive faster, as on a busy system."
        )
    return ""


def _given_lanes(summary: ReplaySummary) -> str:
    if summary.without_lanes is None:
        return ""
    without = float(summary.without_lanes.mean_latency)
    effect = _effect(float(summary.replay.mean_latency) / without)
    return (
        f"Without the lanes the mean latency is {_time(summary, without)}, so on these tasks they {effect}."
    )


def _selfishness(summary: ReplaySummary) -> str:
    least, most = summary.selfishness
    scope = "under this policy" + " and in these lanes" * (summary.without_lanes is not None)
    if most <= NOTICED:
        return f"No other placement of the tasks can lower the mean latency by more than 1% {scope}."
    dispatch = summary.replay.dispatch
    choice = "Selfish choice" if dispatch == "selfish" else f"The dispatch {dispatch}"
    best, bound = _time(summary, summary.best_found), _time(summary, summary.bound)
    planner = f"A planner who knew the future could reach a mean latency of {best} {scope}"
    if summary.optimum.proven:
        return f"{planner}, and no less. {choice} takes {most:,.2f} times as long."
    if least <= NOTICED:
        planner = f"Even with the future known, no placement was found that is noticeably better {scope}"
    return (
        f"{planner}, and none can get below {bound}. {choice} thus takes between {least:,.2f} and "
        f"{most:,.2f} times as long as the optimum."
    )


def _remedies(summary: ReplaySummary, trial: ReplayTrial) -> list[str]:
    ideal, best = best_of(trial.ideal), summary.remedy
    if best is None:
        known = " with what a scheduler knows" if ideal else ""
        paragraphs = [f"No remedy is recommended: none saves 1% on the whole trace and on each half{known}."]
    else:
        paragraphs = [f"Recommended: {_gain(summary, best)}"]
        if best.change.policy != summary.replay.policy:
            modest = summary.remedy_under_own_policy
            rest = f"the best remedy is {_gain(summary, modest)}" if modest else "no remedy holds."
            paragraphs.append(f"If the policy must stay {summary.replay.policy}, {rest}")
    if ideal and (best is None or ideal.ratio < best.ratio - _WORTH_TELLING):
        paragraphs.append(
            f"If true sizes were known in advance, {ideal.change.name} would {_effect(ideal.ratio)}. "
            "A scheduler knows only the estimates."
        )
    return paragraphs


def _gain(summary: ReplaySummary, outcome: RemedyOutcome) -> str:
    before, after = (one.quantile(0.95) for one in (summary.replay, outcome.replay))
    tail = f" But the p95 would rise to {_time(summary, after)}." if after > before * NOTICED else ""
    return (
        f"{_label(summary, outcome)}. The mean latency would fall by {_percent(1 - outcome.ratio)} to "
        f"{_time(summary, float(outcome.replay.mean_latency))}, and by {_percent(1 - outcome.held_out)} "
        f"on the later half alone.{tail}"
    )


def _label(summary: ReplaySummary, outcome: RemedyOutcome) -> str:
    if not (summary.trial and summary.trial.other_way and outcome.change.needs_sizes):
        return outcome.change.name
    sizes = "estimates" if outcome.replay.workload.estimate_vector else "true sizes"
    return f"{outcome.change.name}, by {sizes}"


def _effect(ratio: float) -> str:
    if MOST_RATIO < ratio <= NOTICED:
        return "make no noticeable difference"
    return f"save {_percent(1 - ratio)}" if ratio < 1 else f"cost {_percent(ratio - 1)} more"


def _percent(share: float) -> str:
    return f"{share:.2%}" if 0.99 < share < 1 or share < 0.01 else f"{share:,.0%}"


def remedies_table(summary: ReplaySummary, trial: ReplayTrial) -> TextTable:
    def checks(one: RemedyOutcome) -> list[str]:
        no = "no" if one.failed_earlier is None else f"no (earlier half {one.failed_earlier:,.2f})"
        return [f"{one.ratio:,.2f}", f"{one.held_out:,.2f}", "yes" if one.recommended else no]

    header = ["remedy", "mean latency", "p95", "ratio", "held out", "holds"]
    other, rows = {one.change: checks(one) for one in trial.other_way}, []
    for one in trial.outcomes:
        times = float(one.replay.mean_latency), one.replay.quantile(0.95)
        rows.append([one.change.name, *(_time(summary, time) for time in times), *checks(one)])
        rows[-1] += other.get(one.change, ["–"] * 3) if other else []
    remark = (
        "A ratio divides the mean latency by that with no remedy. Held out is that ratio on the later half "
        "of the tasks alone, with lanes planned on the earlier half. A remedy holds if it saves at least 1% "
        "on each half."
    )
    if other:
        header += [f"ratio by {trial.other_sizes}", "held out", "holds"]
        remark += (
            f" The last three columns repeat these for a scheduler that goes by {trial.other_sizes}. There a "
            "remedy must also save 1% over what that scheduler does with no remedy."
        )
    rows[0][5::3] = [""] * len(rows[0][5::3])
    return TextTable(header, rows, "<".ljust(len(header), ">"), remark)


def setups(summary: ReplaySummary) -> dict[str, list[str]]:
    """Say what to set up for the remedies that the verdict names, and for the one plan of lanes."""
    if (trial := summary.trial) is None:
        return {}
    shown = filter(None, (summary.remedy, summary.remedy_under_own_policy, summary.lanes))
    return {_label(summary, one): trial.setup(one) for one in shown}


def assumptions(summary: ReplaySummary) -> list[str]:
    replay, game = summary.replay, summary.game
    sizes = (
        "estimates" if replay.workload.estimate_vector else "true sizes, as if these were known in advance"
    )
    lines = [
        f"Policy {replay.policy}: {POLICIES[replay.policy].description}.",
        f"Dispatch {replay.dispatch}: {DISPATCHES[replay.dispatch].description}.",
        f"Each task takes one resource, and never moves. Choices go by {sizes}.",
    ]
    if DISPATCHES[replay.dispatch].looks and replay.sample:
        lines.append(f"A task sees {counted(replay.sample, 'random resource')}.")
    if DISPATCHES[replay.dispatch].looks and replay.refresh:
        lines.append(f"What tasks see is refreshed every {_time(summary, to_float(replay.refresh))}.")
    if game.provenance and (share := game.provenance.columns.parallel_share()):
        lines.append(f"In the trace, {_percent(share)} of the jobs used several processors.")
    services = [one.workload.service for one in (replay, summary.remedy and summary.remedy.replay) if one]
    if any(service.interrupts or not service.is_sequential for service in services):
        lines.append("Interrupting a task, or sharing a resource, is taken to cost nothing.")
    if game.provenance and (note := game.provenance.speed_note):
        lines.append(note[0].upper() + note[1:].rstrip(".") + ".")
    if game.latency_unit is None:
        seconds = " An option in hours or minutes takes it to be seconds." * bool(
            summary.capacity or replay.refresh
        )
        lines.append(f"The input names no unit, so latencies are in that of its times.{seconds}")
    return [*lines, "The replays are computed in floating point, and the lower bound exactly."]


def _utilization(summary: ReplaySummary) -> str:
    utilization = to_float(summary.replay.workload.utilization)
    return f"{utilization:.3g}" if utilization < 100 else f"{utilization:,.0f}"


def _time(summary: ReplaySummary, value: float) -> str:
    return amount_text(value, summary.game.latency_unit)
