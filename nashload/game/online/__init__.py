"""Tasks that arrive over time: workloads, how a resource serves them, and how they choose."""
