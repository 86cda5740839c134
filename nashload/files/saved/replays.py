"""A replay as the members of a JSON object, and back."""

import numpy as np

from nashload.files.number_text import long_number, number_text
from nashload.files.saved.games import loadable
from nashload.files.saved.members import Members, indices, list_of, member, optional
from nashload.game import NashloadError
from nashload.game.exact.numbers import exact_text
from nashload.game.online.workload import Workload
from nashload.simulation.online.result import Replay


def replay_members(replay: Replay) -> Members:
    latencies = replay.latencies
    return {
        "dispatch": replay.dispatch,
        "sample": replay.sample,
        "refresh": None if replay.refresh is None else number_text(replay.refresh),
        "seed": None if replay.seed is None else exact_text(replay.seed),
        "engine": replay.engine,
        "assignment": replay.assignment.tolist(),
        "latencies": loadable(list(map(exact_text, latencies)))
        if isinstance(latencies, tuple)
        else latencies.tolist(),
    }


def replay_from(members: Members, workload: Workload) -> Replay:
    engine, stored = member(members, "engine", str), member(members, "latencies", list)
    if len(stored) != workload.game.n_tasks:
        raise NashloadError(f"'latencies' has {len(stored):,} entries for {workload.game.n_tasks:,} tasks")
    refresh, seed = (optional(members, name, str) for name in ("refresh", "seed"))
    # jq writes 1.0 as 1.
    floats = {
        "latencies": [float(each) if type(each) is int and abs(each) < 2**63 else each for each in stored]
    }
    return Replay(
        workload=workload,
        assignment=workload.game.checked_assignment(indices(members, "assignment")),
        latencies=tuple(long_number(text, "latencies") for text in list_of(members, "latencies", str))
        if engine == "exact"
        else np.array(list_of(floats, "latencies", float)),
        dispatch=member(members, "dispatch", str),
        sample=optional(members, "sample", int),
        refresh=None if refresh is None else long_number(refresh, "refresh"),
        seed=None if seed is None else int(long_number(seed, "seed")),
        engine=engine,
    )
