"""The least sum of latencies of a workload, with the future known."""
