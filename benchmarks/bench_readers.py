"""Reading a million tasks in each format, beside pandas, which reads rounded floats and checks nothing."""

import gzip
import json
import random
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import pandas as pd

import nashload as nl
from benchmarks.harness import DATA, Figure, agree, duration, timed

ROWS = 1_000_000
SHEET_ROWS = 30_000
TARGET_SECONDS = 2.5
TIMES_PANDAS = 8
"""The target for CSV."""

Case = tuple[str, str, str, Callable[[Path], object]]


def text_cases(rows: int) -> Iterator[Case]:
    """Yield what is read, the file's name, its text, and how pandas reads it."""
    r = random.Random(0)
    ints = [r.randint(1, 100_000) for _ in range(rows)]
    floats = [r.lognormvariate(0, 3) for _ in range(rows)]

    def lines(header: str, line: Callable[[int, int, float], str]) -> str:
        return header + "\n".join(map(line, range(rows), ints, floats)) + "\n"

    yield (
        "plain list of integers",
        "a.txt",
        lines("", lambda i, k, x: str(k)),
        partial(pd.read_csv, header=None),
    )
    yield (
        "CSV, names and integers",
        "b.csv",
        lines("name,weight\n", lambda i, k, x: f"job{i},{k}"),
        pd.read_csv,
    )
    yield (
        "CSV, names and 17 digits",
        "c.csv",
        lines("name,weight\n", lambda i, k, x: f"job{i},{x}"),
        pd.read_csv,
    )
    german = lines("name;weight\n", lambda i, k, x: f"job{i};{k:_},{i % 100:02}".replace("_", "."))
    yield "CSV, as 12.345,67", "d.csv", german, partial(pd.read_csv, sep=";", decimal=",", thousands=".")
    swf = lines("", lambda i, k, x: f"{i + 1:7} {i:8} 5 {k:6} 8 {k} -1 8 86400 -1 1 3 1 -1 -1 1 -1 -1")
    yield "SWF, gzipped", "e.swf.gz", swf, partial(pd.read_csv, sep=r"\s+", header=None)
    sacct = lines(
        "JobID|Elapsed|AllocCPUS\n", lambda i, k, x: f"{i}|{k // 3600:02}:{k // 60 % 60:02}:{k % 60:02}|4"
    )
    yield "sacct", "f.txt", sacct, lambda path: pd.to_timedelta(pd.read_csv(path, sep="|")["Elapsed"])
    durations = json.dumps({f"tests/test_a.py::test_{i}": x for i, x in enumerate(floats)})
    yield "pytest-split", "g.json", durations, partial(pd.read_json, typ="series", convert_axes=False)
    cases = lines("<testsuite>", lambda i, k, x: f'<testcase classname="a" name="t{i}" time="{k / 1000}"/>')
    yield "JUnit XML", "h.xml", cases + "</testsuite>", partial(pd.read_xml, parser="etree")


def reading(what: str, path: Path, peer: Callable[[Path], object], rows: int = ROWS) -> Figure:
    ours, game = timed(lambda: nl.read_game(path, 10), repeats=2)
    is_csv = path.suffix == ".csv" or path.name == "a.txt"
    theirs, frame = timed(lambda: peer(path), repeats=2 if is_csv else 1)
    agree(what, game.n_tasks, len(frame))
    measured = f"{duration(ours)}; pandas {duration(theirs)}"
    what = f"read {rows:,} rows: {what}"
    if is_csv:
        measured += f", so {ours / theirs:.1f} times"
        return Figure(what, measured, f"at most {TIMES_PANDAS} times pandas", ours <= TIMES_PANDAS * theirs)
    return Figure(
        what,
        measured,
        f"about 2 s a million ({TARGET_SECONDS} at most)",
        ours * ROWS / rows <= TARGET_SECONDS,
    )


def figures() -> Iterator[Figure]:
    if DATA.is_dir():
        seconds, _ = timed(lambda: nl.read_game(DATA / "hpc2n.swf", DATA / "grid5000-lyon.csv"))
        yield Figure("read hpc2n.swf and grid5000-lyon.csv", duration(seconds))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for what, file, text, peer in text_cases(ROWS):
            (folder / file).write_bytes(
                gzip.compress(text.encode(), 1) if file.endswith(".gz") else text.encode()
            )
            yield reading(what, folder / file, peer)
        yield from variants(folder)
        yield from workloads(folder)
        yield from written_and_read(folder, nl.read_game(folder / "c.csv", 10))


def variants(folder: Path) -> Iterator[Figure]:
    r = random.Random(0)
    rows = (f"{r.randint(1, 100_000)},{r.choice(['', '0;1', '2;3;4', '9'])}\n" for _ in range(ROWS))
    (folder / "l.csv").write_text("weight,allowed\n" + "".join(rows))
    yield reading("CSV, integers and allowed resources", folder / "l.csv", pd.read_csv)
    times = pd.DataFrame({f"node{c}": r.choices(range(1, 1000), k=ROWS // 10) for c in range(10)})
    times.to_csv(folder / "m.csv", index=False)
    seconds, game = timed(lambda: nl.read_game(times=folder / "m.csv"), repeats=2)
    agree("the table of times", (game.n_tasks, game.n_resources), times.shape)
    yield Figure(f"read a table of {len(times):,} × 10 times", duration(seconds))


def workloads(folder: Path) -> Iterator[Figure]:
    submitted = pd.date_range("2025-01-01", periods=ROWS, freq="1500ms")
    pd.DataFrame({"submitted": submitted, "seconds": range(1, ROWS + 1)}).to_csv(
        folder / "n.csv", index=False
    )
    for what, path in ("CSV with dates", folder / "n.csv"), ("SWF, gzipped", folder / "e.swf.gz"):
        seconds, work = timed(partial(nl.read_workload, path, 10), repeats=1)
        agree(what, work.game.n_tasks, ROWS)
        yield Figure(f"read a workload of {ROWS:,} tasks: {what}", duration(seconds))


def written_and_read(folder: Path, game: nl.Game) -> Iterator[Figure]:
    from nashload.files import assignment_table, write_table
    from nashload.files.frames import tasks_table

    queued, where = game.with_policy("first_come"), [task % 10 for task in range(ROWS)]
    seconds, _ = timed(lambda: write_table(assignment_table(queued, where), folder / "o.csv"), repeats=1)
    yield Figure(f"make and write the assignment of {ROWS:,} named tasks of 17 digits", duration(seconds))
    table = tasks_table(game)
    write_table(table, folder / "i.parquet")
    yield reading("Parquet, names and 17 digits", folder / "i.parquet", pd.read_parquet)
    write_table(table.head(SHEET_ROWS), folder / "j.xlsx")
    yield reading("xlsx, names and 17 digits", folder / "j.xlsx", pd.read_excel, SHEET_ROWS)
    saving, _ = timed(lambda: nl.save(game, folder / "k.json"), repeats=1)
    loading, loaded = timed(lambda: nl.load(folder / "k.json"), repeats=1)
    agree("the saved game", loaded, game)
    yield Figure(
        f"save and load {ROWS:,} named tasks of 17 digits", f"{duration(saving)} and {duration(loading)}"
    )
