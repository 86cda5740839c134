from matplotlib.figure import Figure

import nashload as nl
from nashload.analysis import plots

game = nl.scenario("identical-resources", n=3000, m=8, weights="lognormal:1.5")
work = nl.Workload.poisson(game, utilization=0.85)
replays = {policy: nl.replay(work, policy=policy) for policy in ("first_come", "time_slices")}

figure = Figure(figsize=(8, 3.4), layout="constrained")
left, right = figure.subplots(1, 2)
plots.tasks_present(replays, ax=left)
plots.latency_by_weight(replays, ax=right)
figure.savefig("replays.png", dpi=110)
