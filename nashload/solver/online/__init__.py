"""The least sum of latencies of a workload, with the future known."""

from nashload.solver.online.methods import minimize_latency

__all__ = ["minimize_latency"]
