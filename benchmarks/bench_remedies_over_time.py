"""Remedies for a workload: how well lanes hold on real traces, and `nashload replay` uncompiled."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import nashload as nl
from benchmarks.harness import DATA, Figure, duration, timed


def figures() -> Iterator[Figure]:
    if not DATA.is_dir():
        return
    pandas_seconds, _ = timed(lambda: subprocess.run([sys.executable, "-c", "import pandas"], check=True))
    for trace, resources in ("hpc2n.swf", DATA / "grid5000-lyon.csv"), ("wagap-2013.swf", 135):
        for options in [], ["--utilization", "0.8"]:
            seconds, compiled = _with_an_empty_cache(str(DATA / trace), str(resources), *options)
            times = seconds / pandas_seconds
            yield Figure(
                f"`{' '.join(['nashload replay', trace, *options])}`, with an empty cache",
                f"{duration(seconds)}, {times:.1f} times `import pandas`" + ", and it compiled" * compiled,
                "15 times",
                times <= 15 and not compiled,
            )
    work = nl.read_workload(DATA / "LCG.swf.gz", 20).at_utilization(0.8)
    seconds, frame = timed(lambda: nl.remedies(work), 2)
    yield Figure(
        "`remedies`, LCG on 20 resources at utilization 0.8", duration(seconds), "60 s", seconds <= 60
    )
    held_out = frame.set_index("remedy").held_out.to_dict()
    yield Figure("`held_out` of 2 lanes", f"{held_out['2 lanes']:.3f}", "0.42", held_out["2 lanes"] <= 0.42)
    yield Figure("`held_out` of 3 and 4 lanes", f"{held_out['3 lanes']:.3f} and {held_out['4 lanes']:.3f}")


def _with_an_empty_cache(*arguments: str) -> tuple[float, bool]:
    """Return the seconds of ``nashload replay``, and whether it compiled anything."""
    with tempfile.TemporaryDirectory() as cache:
        command, environment = [sys.executable, "-m", "nashload", "replay", *arguments], dict(os.environ)
        environment["NUMBA_CACHE_DIR"] = cache
        seconds, _ = timed(
            lambda: subprocess.run(command, env=environment, capture_output=True, check=True), 1
        )
        return seconds, any(Path(cache).rglob("*.nbc"))
