"""Figures. Each draws on `ax`, or on a figure of its own that pyplot never hears of, and returns the axes."""

from nashload.analysis.plots.animate import animate
from nashload.analysis.plots.convergence import convergence
from nashload.analysis.plots.distribution import distribution
from nashload.analysis.plots.heatmap import heatmap
from nashload.analysis.plots.loads import loads
from nashload.analysis.plots.move_graph import move_graph
from nashload.analysis.plots.replays import latency_by_utilization, latency_by_weight, tasks_present
from nashload.analysis.plots.sweep_curve import sweep_curve

__all__ = [
    "animate",
    "convergence",
    "distribution",
    "heatmap",
    "latency_by_utilization",
    "latency_by_weight",
    "loads",
    "move_graph",
    "sweep_curve",
    "tasks_present",
]
