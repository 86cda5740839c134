"""The runs that the dashboard plays: the selfish one, and then perhaps one under a remedy."""

import io
import tempfile
import zipfile
from typing import NamedTuple

from nashload.analysis.advice.lanes.split import plan_lanes, why_no_lanes
from nashload.analysis.advice.remedy import LANES
from nashload.analysis.plots.reference_solutions import QUICK_SECONDS
from nashload.analysis.run_summary import summarize_runs
from nashload.game import Game, NashloadError, Objective
from nashload.game.lane_plan import LanePlan
from nashload.game.policies import Order
from nashload.simulation import Run, simulate
from nashload.simulation.settings import RunSettings
from nashload.web.dashboard.choices import RunChoice
from nashload.web.results import write_results

# A round compares each task with each resource at worst, and so many comparisons take some seconds.
_COMPARISONS = 5 * 10**9
_FEWEST_ROUNDS = 100  # Best responses in the paper's game settle well within these, at any size.


class Runs(NamedTuple):
    selfish: Run
    remedy: str = "none"
    remedied: Run | None = None
    plan: LanePlan | None = None


def runs_of(game: Game, choice: RunChoice) -> Runs:
    """Let the tasks settle, then switch the remedy on and let them go on from where they are."""
    selfish, remedy = _bounded_run(game, **choice.arguments()), choice.remedy
    if remedy == "none":
        return Runs(selfish)
    if remedy in LANES and (reason := why_no_lanes(game, LANES[remedy])):
        raise NashloadError(f"This game cannot have {remedy}: {reason}. Choose another remedy, or none.")
    plan = plan_lanes(game, LANES[remedy]) if remedy in LANES else None
    changed = plan.apply(game) if plan else game.with_policy(remedy)
    # The tasks that find themselves in the wrong lane are dealt out over their own.
    start = [
        resource if resource in (lane := changed.resources_for(task)) else lane[task % len(lane)]
        for task, resource in enumerate(selfish.assignment.tolist())
    ]
    # Under shortest-first, one round from the lightest task up does what takes n/3 rounds in turn.
    order = changed.service and changed.service.is_sequential and changed.service.order
    in_turn = order is Order.SHORTEST and selfish.schedule == "round_robin" and len(set(game.weights)) > 1
    schedule = "lightest_first" if in_turn else selfish.schedule
    return Runs(selfish, remedy, _bounded_run(changed, start, schedule, selfish.rule, selfish.seed), plan)


def _bounded_run(game: Game, start: str | list[int], schedule: str, rule: str, seed: int) -> Run:
    """Nothing shows until a run has ended, so a large game gets fewer rounds than usual."""
    affordable = max(_FEWEST_ROUNDS, _COMPARISONS // (game.n_tasks * game.n_resources))
    rounds = min(affordable, RunSettings(game, start, schedule, rule).max_rounds)
    return simulate(game, start, schedule, rule, seed, max_rounds=rounds)


def results_zip(run: Run, objective: Objective, note: str = "") -> bytes:
    """Return the files of ``nashload run --out`` for one run, and a note on them."""
    start = run.phases[0].start if run.start == "given" else run.start
    settings = RunSettings(run.game, start, run.schedule, run.rule, max_rounds=run.max_rounds)
    summary = summarize_runs(settings, [run.seed], objective=objective, time_limit=QUICK_SECONDS)
    data = io.BytesIO()
    with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in write_results(summary, folder):
            archive.write(path, path.name)
        if note:
            archive.writestr("README.txt", note + "\n")
    return data.getvalue()
