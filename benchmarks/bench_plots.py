"""Figures and result files at scale, each from the call to the finished file."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

import nashload as nl
from benchmarks.harness import DATA, Figure, duration, timed
from nashload.analysis import plots
from nashload.analysis.comparison import seeds_for
from nashload.analysis.plots.reference_solutions import quick_solutions
from nashload.analysis.plots.style import new_figure, png
from nashload.analysis.run_summary import RunSummary, summarize_runs
from nashload.simulation.settings import RunSettings
from nashload.web.dashboard.choices import RunChoice
from nashload.web.dashboard.playback import playback
from nashload.web.dashboard.runs import runs_of
from nashload.web.results import write_results


def bars_by_hand(run: nl.Run) -> Axes:
    """A rectangle for each task, as matplotlib's `bar` is used for stacks."""
    heights = np.array(run.game.weights, float) * np.array(run.game.delays, float)[run.assignment]
    bottoms, tops = np.zeros(len(heights)), np.zeros(run.game.n_resources)
    for task, resource in enumerate(run.assignment):
        bottoms[task] = tops[resource]
        tops[resource] += heights[task]
    ax = new_figure(7.2, 4.4).add_subplot()
    ax.bar(run.assignment, heights, bottom=bottoms)
    return ax


def summarized(game: nl.Game, runs: int) -> RunSummary:
    return summarize_runs(RunSettings(game), seeds_for(runs, 0), time_limit=2)


def written(what: str, result: RunSummary, folder: Path, repeats: int) -> Figure:
    seconds, paths = timed(partial(write_results, result, folder), repeats)
    size = sum(path.stat().st_size for path in paths) / 1e6
    return Figure(f"the files of run --out, {what}", f"{duration(seconds)}, {size:.3g} MB")


def figures() -> Iterator[Figure]:
    run = nl.simulate(nl.scenario("random", n=10_000, m=100), seed=0)
    ours, _ = timed(lambda: png(plots.loads(run, beside=()).figure))
    theirs, _ = timed(lambda: png(bars_by_hand(run).figure), 1)
    yield Figure("loads, 10^4 × 100", f"{duration(ours)}; with Axes.bar {duration(theirs)}")

    large = summarized(nl.scenario("random", n=10**6, m=1000), 5)
    run, best = large.worst_run, large.optimum
    for what, draw in {
        "convergence of a run": partial(plots.convergence, run, solutions=best),
        "convergence of 5 runs": partial(plots.convergence, large.runs, solutions=best),
        "loads beside the optimum": partial(plots.loads, run, beside=best),
    }.items():
        seconds, _ = timed(lambda draw=draw: png(draw().figure), 2)
        yield Figure(f"{what}, 10^6 × 1000", duration(seconds))
    result = nl.replay(nl.Workload.poisson(run.game.with_policy("first_come")))
    for figure in plots.tasks_present, plots.latency_by_weight:
        seconds, _ = timed(lambda figure=figure: png(figure(result).figure), 2)
        yield Figure(f"{figure.__name__}, 10^6 × 1000", duration(seconds))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        seconds, _ = timed(partial(plots.animate, run, folder / "moves.gif"), 1)
        yield Figure("a GIF of 40 frames, 10^6 × 1000", duration(seconds))
        yield written("5 runs of 10^6 × 1000", large, folder, 1)
        if DATA.is_dir():
            trace = nl.read_game(DATA / "hpc2n.swf", DATA / "grid5000-lyon.csv")
            seconds, _ = timed(lambda: playback(runs_of(trace, RunChoice()), quick_solutions(trace)))
            yield Figure("the dashboard's optimum, run and frames, HPC2N", duration(seconds))
            yield written("20 runs of HPC2N on Grid'5000 Lyon", summarized(trace, 20), folder, 3)
