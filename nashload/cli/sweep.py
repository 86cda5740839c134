"""``nashload sweep``."""

import math
from dataclasses import replace
from typing import Any

import click

from nashload.cli.dynamics import dynamics_options, given
from nashload.cli.options import (
    GameSource,
    json_option,
    objective_option,
    out_folder,
    parameter_value,
    settings,
    time_limit_option,
    workload_source,
)
from nashload.cli.options.groups import Group, GroupedCommand, option_in
from nashload.cli.output import echo, note, print_json, print_table
from nashload.game import NashloadError, units

_ABOUT_ARRIVALS = {"utilization", "dispatch", "sample", "refresh", "resources"}


@click.command(
    cls=GroupedCommand,
    epilog="""\b
Examples:
  nashload sweep --scenario random --set n=100,1000 --set m=5,10 --games 5 --out study
  nashload sweep jobs.csv 8 --set schedule=round_robin,random,heaviest_first
  nashload sweep jobs.swf 20 --set utilization=0.5,0.7,0.9 --set dispatch=selfish,fewest_tasks
  nashload sweep jobs.swf --set resources=10,20,40 --set policy=first_come,time_slices""",
)
@workload_source
@dynamics_options
@click.option("--games", type=int, default=1, show_default=True, help="Random games drawn at each point.")
@click.option("--paired", is_flag=True, help="Give all points and settings the same seeds.")
@click.option("--baseline", metavar="POLICY", help="Divide every cost by the optimum under this policy.")
@option_in(Group.SEARCH, "--extremes", is_flag=True, help="Also find each game's best and worst equilibrium.")
@option_in(Group.SEARCH, "--no-optimum", is_flag=True, help="Find no optimum, and summarise the moves.")
@objective_option
@time_limit_option
@option_in(Group.RARE, "--workers", type=int, help="Local processes.  [default: all cores, if it takes long]")
@option_in(Group.RARE, "--scheduler", "client", metavar="ADDRESS", help="A Dask scheduler, in their place.")
@out_folder("Keep every run here, as Parquet. The same command resumes; a larger one extends.")
@json_option
def command(source: GameSource, as_json: bool, no_optimum: bool, **options: Any) -> int:
    """Run a game or replay a trace over a grid of parameters, and summarise the results.

    Each --set NAME=A,B,C is an axis of the grid: a parameter of the scenario, or policy, start, schedule or
    rule. With the axis utilization, dispatch, sample, refresh or resources (so many identical ones), the
    tasks arrive over time as in `nashload replay`, and each setting is replayed once unless --runs says
    otherwise. The exit status is 1 if any run failed.
    """
    from nashload.analysis.sweeps.driver import sweep
    from nashload.analysis.sweeps.summary import summarize

    axes = settings(source.parameters)
    grid = {name: [_value(text.strip()) for text in axis.split(",")] for name, axis in axes.items()}
    has_columns = source.arrival_column or (source.estimate_column and not source.lanes)
    over_time = bool(has_columns or _ABOUT_ARRIVALS & grid.keys())
    scenario = _workload(source, grid, options["seed"] or 0) if over_time else _scenario(source, grid)
    frame = sweep(scenario, grid, optimum=not no_optimum, **given(options))
    if frame.error.notna().all():
        raise NashloadError(f"every run failed, the first with {frame.error.iloc[0]}")
    summary = summarize(frame, value="moves" if no_optimum and not over_time else "ratio")
    if as_json:
        print_json({"summary": summary.to_dict("records"), "runs": frame.to_dict("records")})
    elif over_time:
        _print_latencies(frame, summary)
    else:
        _print_summary(summary, no_optimum, options["baseline"])
    if options["out"]:
        note(f"{len(frame):,} runs are in {options['out']}; pandas.read_parquet opens the folder")
    return int(frame.error.notna().any())


def _value(text: str) -> int | float | str | None:
    return None if text.lower() == "none" else parameter_value(text)


def _scenario(source: GameSource, grid: dict[str, list[Any]]) -> Any:
    """Return a scenario's name, so that the grid can vary it, or else the one game."""
    if source.scenario and source.tasks is None and source.weights is None and not source.lanes:
        if source.policy and grid.setdefault("policy", [source.policy]) != [source.policy]:
            raise NashloadError("give the policy with --policy or with --set policy=, not with both")
        return source.scenario
    return _with_parameters(source, grid, {"policy", "start", "schedule", "rule", "max_rounds"}).load()


def _workload(source: GameSource, grid: dict[str, list[Any]], seed: int) -> Any:
    if "resources" in grid and source.tasks and source.resources is None:
        source = replace(source, resources=str(grid["resources"][0]))
    targets = grid.get("utilization", [None])
    utilization = None if None in targets else targets[0]  # Tasks with no times then get Poisson arrivals.
    work = _with_parameters(source, grid, {"policy", *_ABOUT_ARRIVALS}).load_workload(utilization, seed)
    # A folder can be extended only if its workload does not depend on which utilization comes first.
    return work if utilization is None else work.at_utilization(1)


def _with_parameters(source: GameSource, grid: dict[str, list[Any]], axes: set[str]) -> GameSource:
    """Move the parameters of a scenario from the grid to the source, which then makes one game."""
    names = [name for name in grid if source.scenario and name not in axes]
    for name in names:
        if len(grid[name]) > 1:
            raise NashloadError(f"with arrivals or lanes a scenario makes one game: give {name} one value")
    return replace(source, parameters=tuple(f"{name}={grid.pop(name)[0]}" for name in names))


def _print_summary(summary: Any, no_optimum: bool, baseline: str | None) -> None:
    what = (
        "number of moves"
        if no_optimum
        else f"cost over the optimum{f' under {baseline}' if baseline else ''}"
    )
    echo(f"The runs' {what}: its mean with a 95% interval, its median and its worst")
    echo("Runs that cycled are left out of these figures.\n" if no_optimum and "cycled" in summary else "")
    hidden = ["q05", "q95"]
    hidden += [] if summary.failed.any() else ["failed"]
    hidden += ["mean_at_most", "worst_at_most"] if summary.proven.all() else []
    hidden += ["proven"] if no_optimum else []
    shown, first = summary.drop(columns=hidden), summary.columns.get_loc("proven")
    rows = ([*map(str, row[:first]), *map(_cell, row[first:])] for row in shown.itertuples(index=False))
    print_table([list(shown.columns), *rows], ">" * shown.shape[1])


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.4f}".replace("nan", "-") if isinstance(value, float) else str(value)


def _print_latencies(frame: Any, summary: Any) -> None:
    from nashload.analysis.sweeps.summary import summarize

    def amounts(values: Any) -> list[str]:
        return ["-" if math.isnan(x) else units.quantity(float(f"{max(x, 0):.5g}"), unit) for x in values]

    unit = frame.latency_unit.dropna().iloc[0] if "latency_unit" in frame else None
    columns = {
        name: list(map(str, summary[name])) for name in summary.columns[: summary.columns.get_loc("games")]
    }
    if "utilization" not in columns:
        columns["utilization"] = [f"{u:.3g}" for u in summarize(frame, value="utilization")["mean"]]
    columns |= {"failed": list(map(str, summary.failed))} if summary.failed.any() else {}
    columns["mean"] = amounts(summary["mean"])
    if summary.runs.max() > 1:
        columns |= {name: amounts(summary[name]) for name in ("ci_low", "ci_high")}
    for heading, name in {"median": "median_latency", "p95": "p95", "p99": "p99", "bound": "bound"}.items():
        columns[heading] = amounts(summarize(frame, value=name)["mean"])
    over = f", averaged over {summary.runs.max():,} runs" if summary.runs.max() > 1 else ""
    echo(f"The tasks' latency{over}, and a lower bound on its mean under any dispatch\n")
    print_table([list(columns), *map(list, zip(*columns.values(), strict=True))], ">" * len(columns))
