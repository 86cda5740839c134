"""Runs as the plain lists and texts that player.vue shows. Heights and places are percentages."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.ticker import LogLocator

from nashload.analysis.plots import style
from nashload.analysis.plots.load_bars import LoadBars
from nashload.analysis.plots.reference_solutions import ending_of, title_of
from nashload.analysis.plots.scale import Scale, cost_name
from nashload.analysis.plots.timeline import affordable, is_concurrent, moments
from nashload.analysis.text_table import ratio_text
from nashload.game import Objective
from nashload.game.arrays import Floats, Ints
from nashload.game.exact.numbers import counted, to_float
from nashload.simulation import Run
from nashload.solver import Solution
from nashload.web.dashboard.runs import Runs
from nashload.web.dashboard.words import reading_aid, verdict
from nashload.web.report.tables import name_at

Json = dict[str, Any]

_BLOCKS = 40_000  # So many blocks, over all frames of a run, make a message of about a megabyte.
_FRAMES = 25, 400  # With fewer a run would jump, and nobody steps through more.
_NAMED_BARS = 12  # More bars leave no room for a name under each.
_LOG_SPAN = 20  # Past this factor, a linear axis would flatten the end of the curve.


@dataclass(frozen=True, eq=False)
class Showing:
    """Runs with their playback, as one text, since Solara and Vue would inspect each number of a list."""

    runs: Runs
    objective: Objective
    playback_json: str


def playback(runs: Runs, solutions: list[Solution]) -> Json:
    """Return the frames of the runs, beside the optimum, which is the first of the solutions."""
    optimum, game = solutions[0], runs.selfish.game
    bars = LoadBars(game)
    frames = _frames(runs.selfish, bars, optimum, "selfish tasks", None)
    switch, optimum_title = len(frames) - 1, title_of(optimum)
    if runs.remedied:
        title = f"selfish tasks, with {runs.remedy.replace('_', ' ')}"
        frames += _frames(runs.remedied, LoadBars(runs.remedied.game), optimum, title, runs.selfish)
        optimum_title += " with no remedy"
    values = np.array([frame.pop("value") for frame in frames])  # They may be infinite, which JSON lacks.
    return {
        "verdict": verdict(runs, optimum),
        "readingAid": reading_aid(runs, optimum),
        "lanes": _lanes(runs, bars),
        "frames": frames,
        "switchedAt": switch if runs.remedied else None,
        "optimum": _panel(bars, optimum.assignment, optimum_title)
        | {"cost": bars.scale.text(optimum.cost, optimum.objective)},
        "costName": cost_name(optimum.objective),
        "edges": _percent(bars.edges()),
        "tasks": [name_at(game.task_names, task) for task in range(game.n_tasks)] if bars.shows_tasks else [],
        "namesTasks": bool(game.task_names or game.allowed_sets or game.time_matrix),
        "resources": [name_at(game.resource_names, resource) for resource in bars.resources.tolist()],
        "classTitle": bars.class_title,
        "classes": list(zip(bars.class_names, bars.colors, bars.text_colors, strict=True)),
        "chart": _chart(frames, values, solutions, bars.scale),
    }


def _lanes(runs: Runs, bars: LoadBars) -> Json | None:
    """Return the lane of each bar, and a line on each lane."""
    if (plan := runs.plan) is None:
        return None
    lane_of = {resource: lane for lane, resources in enumerate(plan.resources) for resource in resources}
    return {
        "ofBar": [lane_of[resource] for resource in bars.resources.tolist()],
        "lines": plan.setup(bars.game, plan.lane_of(bars.game.weight_vector)),
    }


def _frames(run: Run, bars: LoadBars, optimum: Solution, title: str, before: Run | None) -> list[Json]:
    game, objective = run.game, optimum.objective
    blocks = game.n_tasks if bars.shows_tasks else len(bars.resources) * len(bars.colors)
    most = affordable(game, int(np.clip(_BLOCKS // blocks, *_FRAMES)))
    unremedied = before and before.game.social_cost(before.assignment, objective)
    frames = []
    for moment in moments(run.phases[0], most, is_concurrent(run)):
        cost = game.social_cost(moment.assignment, objective)
        frame = {
            "cost": bars.scale.text(cost, objective),
            "value": bars.scale.value(cost, objective),
            "ratio": _ratio_text(cost, optimum),
            "change": _change_text(cost, unremedied) if unremedied else "",
            "moves": moment.moves + (before.moves if before else 0),
            # A run may go on after its last move, as that of learners does.
            "round": (run.rounds if moment.moves == run.moves else moment.round)
            + (before.rounds if before else 0),
            "mover": moment.mover if bars.shows_tasks else None,
            "state": ending_of(run) if moment.moves == run.moves else "under way",
        }
        frames.append(frame | _panel(bars, moment.assignment, title))
    return frames


def _panel(bars: LoadBars, assignment: Ints, title: str) -> Json:
    """Heights are shares of the panel's own `top`, which the player sets against that of the other panel."""
    game, scale, blocks, top = bars.game, bars.scale, bars.blocks(assignment), bars.top(assignment) or 1.0
    seen = bars.shows_tasks | (blocks.height > 0)
    counts, loads = bars.counts(assignment).tolist(), bars.loads(assignment)
    named = zip(counts, loads, strict=True) if game.n_resources <= _NAMED_BARS else ()
    order = ", the fastest first" if len(game.time_factors.values) > 1 else ""
    return {
        "title": title,
        "remark": f"{counted(game.n_resources, 'resource')}{order}; largest load {scale.brief(loads.max())}",
        "meaning": bars.meaning if game.service or game.functions else "load",
        "top": top,
        "bar": blocks.bar[seen].tolist(),
        "bottom": _percent(blocks.bottom[seen] / top),
        "height": _percent(blocks.height[seen] / top),
        "sizeClass": blocks.size_class[seen].tolist(),
        "latency": list(map(scale.brief, bars.latencies(assignment))) if bars.shows_tasks else [],
        "notes": [[counted(count, "task"), scale.brief(load)] for count, load in named],
    }


def _chart(frames: list[Json], values: Floats, solutions: list[Solution], scale: Scale) -> Json:
    """Return the cost over the moves, with the solutions as levels."""
    objective = solutions[0].objective
    levels = np.array([scale.value(solution.cost, objective) for solution in solutions])
    finite = [value for value in (*values, *levels) if math.isfinite(value)] or [0]
    low, high = min(finite), 1.08 * max(finite) or 1
    divisor, title = scale.axis_title(cost_name(objective), high, objective)
    is_log = 0 < _LOG_SPAN * low < high
    low, warp = (low / 2, np.log) if is_log else (0, np.positive)
    locator = LogLocator(numticks=6) if is_log else style.round_ticks(nbins=5)
    ticks = np.array(
        [t for t in locator.tick_values(low / divisor, high / divisor) if low <= t * divisor <= high]
    )

    def heights(costs: Floats) -> list[float]:
        # An infinite cost is drawn at the top.
        return _percent((warp(np.minimum(costs, high)) - warp(low)) / (warp(high) - warp(low)))

    moves = np.array([frame["moves"] for frame in frames])
    names = [f"{title_of(solution)}: {scale.text(solution.cost, objective)}" for solution in solutions]
    return {
        "title": f"{title}, over {counted(moves[-1], 'move')}",
        "x": _percent(moves / max(1, moves[-1])),
        "y": heights(values),
        "ticks": list(zip(map(style.brief, ticks), heights(ticks * divisor), strict=True)),
        "levels": list(zip(names, heights(levels), (style.GREY, style.GREEN, style.RED), strict=False)),
    }


def _change_text(cost: Fraction, before: Fraction) -> str:
    is_relative = 0 < before < math.inf and cost < math.inf
    return f"{to_float(cost / before - 1):+.1%}".replace("-", "−") if is_relative else ""


def _ratio_text(cost: Fraction, optimum: Solution) -> str:
    """Where the optimum is not proven, the ratio is an interval, rounded outwards."""
    if optimum.proven or optimum.bound <= 0 or math.inf in (cost, optimum.cost):
        return ("" if optimum.proven else "at least ") + ratio_text(cost, optimum.cost)
    ends = math.floor(10_000 * cost / optimum.cost), math.ceil(10_000 * cost / optimum.bound)
    return " to ".join(ratio_text(Fraction(end, 10_000)) for end in ends)


def _percent(shares: Floats) -> Any:
    return (100 * shares).round(2).tolist()
