"""``nashload replay``."""

from dataclasses import replace
from pathlib import Path

import click

from nashload.analysis.advice.over_time import findings
from nashload.analysis.advice.over_time.capacity import checked_time
from nashload.analysis.advice.over_time.example import example_workload
from nashload.analysis.advice.over_time.remedy import requested_times
from nashload.analysis.advice.over_time.summary import ReplaySummary, summarize_replay
from nashload.analysis.text_table import paragraph
from nashload.cli.options import GameSource, by_option, json_option, out_folder, workload_source
from nashload.cli.options.groups import Group, GroupedCommand, option_in
from nashload.cli.options.source import LANES_FILE
from nashload.cli.output import echo, note, print_json
from nashload.game.online.dispatch import DISPATCHES
from nashload.game.online.workload import Workload
from nashload.simulation import replay


@click.command(
    cls=GroupedCommand,
    epilog="""\b
Examples:
  nashload replay
  nashload replay jobs.swf nodes.csv --out report
  nashload replay jobs.swf 20 --utilization 0.8 --by user
  nashload replay jobs.swf 20 --target p95=2h
  nashload replay next-month.swf nodes.csv --lanes report""",
)
@out_folder("Write a report, a table of the tasks and any recommended lanes into this folder.")
@click.option(
    "--utilization",
    metavar="U",
    help="Let the tasks arrive at the pace that keeps the resources this busy, such as 0.8. A file with no "
    "times gets Poisson arrivals.",
)
@by_option
@click.option(
    "--target",
    metavar="STATISTIC=TIME",
    help="Find the fewest identical resources that meet a target, such as p95=2h or mean=90s.",
)
@json_option
@workload_source
@option_in(
    Group.DYNAMICS,
    "--dispatch",
    default="selfish",
    show_default=True,
    metavar="NAME",
    help=f"How a task chooses its resource: {', '.join(DISPATCHES)}.",
)
@option_in(Group.DYNAMICS, "--sample", type=int, metavar="K", help="A task sees only K random resources.")
@option_in(
    Group.DYNAMICS, "--refresh", metavar="TIME", help="What tasks see is renewed only so often, as in 5min."
)
@option_in(Group.DYNAMICS, "--seed", type=int, default=0, show_default=True, help="For all that is random.")
@option_in(
    Group.SEARCH,
    "--remedies/--no-remedies",
    default=None,
    help="Try other dispatches, policies and lanes.  [default: yes, unless --target is the only question]",
)
@option_in(
    Group.SEARCH,
    "--time-limit",
    type=click.FloatRange(min=0),
    default=0.5,
    show_default=True,
    metavar="SECONDS",
    help="How long to search for the best placement with the future known.",
)
def command(
    source: GameSource,
    out: Path | None,
    utilization: str | None,
    by: str | None,
    target: str | None,
    as_json: bool,
    dispatch: str,
    sample: int | None,
    refresh: str | None,
    seed: int,
    remedies: bool | None,
    time_limit: float,
) -> None:
    """Replay a trace as its tasks arrived: how long they take, and what would help.

    Each task picks a resource when it arrives, and is served there first come, first served, unless --policy
    says otherwise. A remedy is recommended only if it helps on both halves of the trace. With no arguments,
    this replays a built-in example.
    """
    plan, work = source.lane_plan(), _workload(replace(source, lanes=None), utilization, seed)
    if plan and plan.by_estimates and work.estimate_vector is None:
        work = work.with_estimates(requested_times(work))
    in_lanes = work if plan is None else plan.apply(work)
    for text in in_lanes.game.notes[len(work.game.notes) :]:
        note(text)
    period = None if refresh is None else checked_time("--refresh", refresh, work.game.latency_unit)
    summary = summarize_replay(
        replay(in_lanes, dispatch, sample=sample, refresh=period, seed=seed),
        time_limit=time_limit,
        remedies=bool(target is None or by or out) if remedies is None else remedies,
        by=by,
        target=target,
        without_lanes=work if plan else None,
        is_paced=utilization is not None,
    )
    if as_json:
        words = {"verdict": findings.verdict(summary), "assumptions": findings.assumptions(summary)}
        notes = [*summary.game.notes, *(summary.trial.notes if summary.trial else [])]
        print_json(summary.record() | words | {"notes": notes})
    else:
        _print(summary)
    if out:
        from nashload.web.replay_report.results import write_replay_results

        written = write_replay_results(summary, out, LANES_FILE, source.files)
        note(f"wrote {', '.join(path.name for path in written)} to {out}")
        for path in out / LANES_FILE, out / "remedies.csv":
            if path not in written and path.exists():
                note(f"{path} is from an earlier run: this one has none to write")


def _workload(source: GameSource, utilization: str | None, seed: int) -> Workload:
    if any(value for name, value in vars(source).items() if name != "policy"):
        return source.load_workload(utilization, seed)
    work = example_workload(source.policy, utilization, seed)
    note(work.game.notes[0])
    return work


def _print(summary: ReplaySummary) -> None:
    parts = [findings.heading(summary), str(findings.figures_table(summary))]
    parts += map(paragraph, findings.verdict(summary))
    if summary.trial:
        parts.append("\n".join([str(findings.remedies_table(summary, summary.trial)), *summary.trial.notes]))
    parts += ["\n  ".join([f"To set up {name}:", *lines]) for name, lines in findings.setups(summary).items()]
    if summary.groups:
        payers = summary.latencies_of(summary.groups)
        parts += [paragraph(" ".join(payers.sentences())), str(payers.table())]
    parts.append(paragraph(" ".join(findings.assumptions(summary))))
    echo("\n\n".join(parts))
