"""The costs of the equilibria that the dynamics reach, against those of all equilibria."""

from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from nashload.analysis.comparison import ratio_of
from nashload.analysis.plots import style
from nashload.analysis.plots.reference_solutions import quick_optimum
from nashload.analysis.plots.sweep_frame import checked_columns
from nashload.analysis.sweeps.frames import ended_locally
from nashload.game import NashloadError
from nashload.game.arrays import Floats
from nashload.game.exact.numbers import counted, short_text, to_float

if TYPE_CHECKING:  # It loads SciPy's sparse matrices, which no other figure needs.
    from nashload.analysis.reach.probabilities import Reach

_BINS = 30  # Hatching still shows in bins of this width.
_FAR_OPTIMUM = 3  # An optimum more than this many spans of the costs away would squeeze them into a corner.
_FILLED = {"color": style.BLUE, "alpha": 0.75}
_HATCHED = {"facecolor": "none", "edgecolor": style.ORANGE, "hatch": "////", "linewidth": 1.2}


class _Histogram(NamedTuple):
    ratios: Floats
    shares: Floats
    title: str
    look: dict[str, Any]


class _Ends(NamedTuple):
    """Where the dynamics end, beside the optimum. `meaning` is that of the histogram's shares."""

    histogram: _Histogram
    meaning: str
    nash_costs: Floats
    optimum: float
    proven: bool


def distribution(
    reached: "pd.DataFrame | Reach", all_equilibria: pd.DataFrame | None = None, *, ax: Axes | None = None
) -> Axes:
    """Draw the share of the equilibria at each cost, as a multiple of the optimum.

    Parameters
    ----------
    reached : pandas.DataFrame or Reach
        The runs of `nashload.compare`, or the exact result of `reach_probabilities`, whose optimum then gets
        two seconds. What does not settle or has an infinite cost is left out, and the legend says how much.
    all_equilibria : pandas.DataFrame, optional
        From `cost_distribution`, for the same game and objective.
    ax : matplotlib.axes.Axes, optional

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    NashloadError
        If the frames are of several games or objectives, or there is no equilibrium to draw.

    Examples
    --------
    >>> from nashload.analysis import cost_distribution, plots
    >>> game = nl.scenario("standard", n=8, m=3)
    >>> ax = plots.distribution(nl.compare(game, runs=20), cost_distribution(game))
    >>> [text.get_text() for text in ax.get_legend().texts]
    ['reached in 20 runs', 'all 112 equilibria', 'optimum']
    """
    ends = _ends_of_reach(reached) if hasattr(reached, "never_settles") else _ends_of_runs(reached)
    histograms = [ends.histogram]
    if all_equilibria is not None:
        histograms.append(_of_all(all_equilibria, ends.optimum))
        _check_same_costs(ends.nash_costs, all_equilibria)
    if not any(len(histogram.ratios) for histogram in histograms):
        why = (
            "no run reached an equilibrium" if all_equilibria is None else "the game has no pure equilibrium"
        )
        raise NashloadError(f"{why}, so there is no distribution to draw")
    if 0 < ends.optimum < np.inf:
        histograms = list(map(_without_infinite, histograms))
    ratios = np.concatenate([histogram.ratios for histogram in histograms])
    if not (len(ratios) and np.isfinite(ratios).all()):
        raise NashloadError(
            "the optimum is 0 or less, or the costs are infinite or past the range of floats: "
            "no ratio can be drawn"
        )

    ax, low, high = style.axes_or_new(ax), ratios.min(), ratios.max()
    if is_one_cost := high - low < 1e-9 * low:
        half_bin = max(low - 1, 0.1) / _BINS
        ax.set_xlim(1 - 4 * half_bin, low + 4 * half_bin)
    else:
        half_bin = (high - low) / (_BINS - 1) / 2
    edges = np.linspace(low - half_bin, high + half_bin, 2 if is_one_cost else _BINS + 1)
    entries: style.Legend = [
        (ax.stairs(np.histogram(ratios, edges, weights=shares)[0], edges, fill=True, **look), title)
        for ratios, shares, title, look in histograms
    ]
    base = "optimum" if ends.proven else "best found (not proven)"
    if is_one_cost or low - 1 <= _FAR_OPTIMUM * (high - low):
        entries.append((ax.axvline(1, color=style.INK, linestyle="--", linewidth=1.3), base))
    ax.set(xlabel=f"cost / {base}", ylabel=ends.meaning if all_equilibria is None else "share of equilibria")
    ax.set_yticks([tick for tick in style.round_ticks(nbins=5).tick_values(0, ax.dataLim.y1) if tick <= 1])
    ax.set_ylim(0, ax.dataLim.y1 * 1.35)  # The top quarter is kept for the legend.
    ax.yaxis.set_major_formatter(lambda share, _: _percent(share))
    ax.xaxis.set_major_locator(style.round_ticks(nbins=max(3, int(style.inches(ax)[0] * 1.3))))
    style.plain_ticks(ax.xaxis, low, high)
    style.legend(ax, entries)
    return ax


def _check_same_costs(reached: Floats, all_equilibria: pd.DataFrame) -> None:
    """Each equilibrium that was reached is one of all. A file may have rounded the costs."""
    known = all_equilibria.cost.to_numpy(float)
    for cost in np.unique(reached):
        if not np.isclose(known, cost, atol=0).any():
            raise NashloadError(
                f"a run reached the cost {cost:,.7g}, which none of all the equilibria has: give compare and "
                "cost_distribution the same game and objective"
            )


def _ends_of_runs(runs: pd.DataFrame) -> _Ends:
    if isinstance(runs, pd.DataFrame) and "probability" in runs:
        raise NashloadError("give the result of reach_probabilities itself, since its frame has no optimum")
    checked_columns(runs, ["converged", "cost", "optimum", "proven", "ratio"], "compare")
    if runs.optimum.nunique() != 1:
        raise NashloadError("a distribution is drawn from the runs of one game, and needs at least one")
    local = ended_locally(runs) & ~runs.converged
    ratios = runs.ratio[runs.converged | local].to_numpy(float)
    title = f"reached in {counted(len(ratios), 'run')}"
    if local.any():
        title += f" ({local.sum():,} only local equilibria)"
    if left_out := len(runs) - len(ratios):
        title += f" ({left_out:,} did not converge)"
    histogram = _Histogram(ratios, np.ones(len(ratios)) / len(ratios), title, _FILLED)
    nash_costs = runs.cost[runs.converged].to_numpy(float)
    return _Ends(histogram, "share of runs", nash_costs, float(runs.optimum.iloc[0]), runs.proven.all())


def _ends_of_reach(reach: "Reach") -> _Ends:
    best = quick_optimum(reach.game, reach.objective, map(np.array, list(reach.probabilities)[:1]))
    costs = [reach.costs[end] for end in reach.probabilities]
    ratios = np.array([ratio_of(cost, best.cost) for cost in costs])
    title = "reached, exactly"
    if reach.never_settles:
        title += f" ({_percent(float(reach.never_settles))} never settles)"
    histogram = _Histogram(ratios, np.array(list(reach.probabilities.values()), float), title, _FILLED)
    return _Ends(
        histogram, "probability", np.array(list(map(to_float, costs))), to_float(best.cost), best.proven
    )


def _without_infinite(histogram: _Histogram) -> _Histogram:
    ratios, shares, title, look = histogram
    if (infinite := np.isinf(ratios)).any():
        title += f" ({_percent(shares[infinite].sum())} at infinite cost)"
    return _Histogram(ratios[~infinite], shares[~infinite], title, look)


def _percent(share: float) -> str:
    return f"{100 * share:.3g}%"


def _of_all(frame: pd.DataFrame, optimum: float) -> _Histogram:
    checked_columns(frame, ["cost", "count"], "cost_distribution")
    counts = [int(count) for count in frame["count"]]  # They may be far past the range of floats.
    total = sum(counts)
    with np.errstate(invalid="ignore", divide="ignore"):
        ratios = frame.cost.to_numpy(float) / optimum
    title = "the only equilibrium" if total == 1 else f"all {short_text(total)} equilibria"
    return _Histogram(ratios, np.array([float(Fraction(count, total)) for count in counts]), title, _HATCHED)
