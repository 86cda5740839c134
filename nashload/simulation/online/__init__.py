"""The replay of a workload: its settings, the plain event loop, the choice of an engine, and the result."""
