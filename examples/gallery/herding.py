import numpy as np

import nashload as nl
from nashload.analysis import plots

weights = np.random.default_rng(0).exponential(size=50_000)
work = nl.Workload.poisson(nl.Game(weights, [1] * 20, policy="first_come"), utilization=0.8)
frame = nl.sweep(work, {"refresh": [0.01, 0.1, 0.3, 1, 3, 10], "sample": [1, 2, 20]})
plots.sweep_curve(frame, "refresh", bounds=False).figure.savefig("herding.png", dpi=120)
