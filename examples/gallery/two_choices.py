import numpy as np

import nashload as nl
from nashload.analysis import plots

weights = np.random.default_rng(0).exponential(size=50_000)
work = nl.Workload.poisson(nl.Game(weights, [1] * 100, policy="first_come"))
grid = {"utilization": [0.5, 0.6, 0.7, 0.8, 0.9], "sample": [1, 2, 3]}
frame = nl.sweep(work, grid, dispatch="fewest_tasks")
plots.latency_by_utilization(frame).figure.savefig("two_choices.png", dpi=120)
