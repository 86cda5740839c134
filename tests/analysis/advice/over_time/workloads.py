import numpy as np

import nashload as nl


def mice_and_elephants(n=400, speeds=(1, 1, 1, 1), policy="first_come", utilization=0.9, seed=0):
    """Bursts of long tasks block every resource, so a lane for the short ones saves much."""
    random = np.random.default_rng(seed)
    weights = np.where(np.arange(n) % 50 < 5, 300, 1) * random.integers(1, 4, n)
    return nl.Workload.poisson(nl.Game(weights, speeds=speeds, policy=policy), utilization, seed)


def halves(work):
    """The earlier and the later half, by the public interface alone."""
    order = sorted(range(work.game.n_tasks), key=lambda task: (work.arrivals[task], task))
    for tasks in order[: len(order) // 2], order[len(order) // 2 :]:
        game = nl.Game([work.game.weights[t] for t in tasks], work.game.delays, policy=work.game.policy)
        yield nl.Workload(game, [work.arrivals[t] for t in tasks])


def mean(work, **settings):
    return nl.replay(work, **settings).mean_latency


def write_trace(path, work, estimates=None):
    """Write a workload as a table in which the user "big" owns the long tasks."""
    rows = ["user,submit time,run time (s)" + ",requested time (s)" * (estimates is not None)]
    for task, (arrival, weight) in enumerate(zip(work.arrivals, work.game.weights, strict=True)):
        user = "big" if weight >= 300 else "<b>small</b>"
        rows.append(
            f"{user},{round(arrival)},{weight}" + ("" if estimates is None else f",{estimates[task]}")
        )
    path.write_text("\n".join(rows))
    return path
