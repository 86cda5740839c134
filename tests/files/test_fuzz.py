"""Whatever is done to a file, the only outcomes are a game and a NashloadError."""

import gzip
import json
import random
from pathlib import Path

import pandas as pd
import pytest

from nashload import Game, NashloadError, load, read_game, read_workload, save
from tests.files.formats.test_traces import BATSIM, JUNIT, PREEMPTED, SACCT, SWF
from tests.files.formats.test_typed import TASKS, workbook
from tests.files.test_shards import GO

STORED = Path(__file__).parent / "samples"
SAMPLES = {
    "a.csv": b'Title\n\nname,weight,speed,count\n,s,,\n"a, b",1.5,2,2\nc,"1,234.5",1/3,1\nTotal,1236,,3\n',
    "b.tsv": "id\tDauer\tdelay\n1\t1,5\t0:00:01\n2\t2.000,25\t3 ms\n".encode("utf-16"),
    "c.txt": b"1\n2.5\n3\n",
    "d.txt": b"a 1 2\nb 3 4\n",
    "e.swf": b"; Note\n" + SWF.encode(),
    "f.swf.gz": gzip.compress(SWF.encode(), mtime=0),
    "g.txt": SACCT.encode(),
    "h.xml": JUNIT.format("utf-8").encode(),
    "i.json": b'{"tasks": [{"name": "a", "weight": 1}], "speeds": {"x": 2}, "resource_names": ["y"]}',
    "j.json": b'[["a", 1], ["b", 2.5]]',
    "k.json": b'{"columns": ["weight", "speed"], "data": [[1, 2], [3, 4]]}',
    "l.toml": b'weights = [1, 2.5, "1/3"]\n[[resources]]\nspeed = 2\ncount = 3\n',
    "o.csv": b"job,start,end,allowed\na,2025-03-01 08:00:00,2025-03-01T09:00:00.5,0;1\n"
    b"b,1/3/25 8:00,1/3/25 9:00 PM,\n",
    "p.csv": b"job,size,unit,count\na,1.5,GB,1\nb,20,MiB,2\nMean,760,MB,\n",
    "q.csv": b"task,count,time on resource a,time on resource b\nx,2,1h 30m,\ny,1,3 s,PT2M\n",
    "r.json": b'{"times": [[1, null], [2, 3]], "weights": [1, 2], "policy": "longest_first"}',
    "s.json": json.dumps(BATSIM).encode(),
    "t.txt": b"c note\np p_cmax 3 2\n4 5 6 0\n",
    "u.swf": PREEMPTED.encode(),
    "v.xml": GO.encode(),
    "w.csv": b"id,submit,runtime,estimate,cpus\n1,2025-03-01 08:00:00Z,5,1h,2\n2,2025-03-01 08:01Z,1,-,1\n",
    "x.csv": b"arrival (ms),weight,walltime,start,end,latency\n0,1,2,5,6,2 + 3W\n1.5,2,3,7,9,mm1:9\n",
    "y.txt": b"JobID|Submit|Start|End|Suspended|Timelimit\n1|8|10|99|00:10|01:00\n2|9|12|Unknown|00:00|1\n",
    "m.xlsx": workbook(Sheet=TASKS),
    "n.parquet": pd.DataFrame({"name": ["a", "b"], "weight": [1.5, 2], "speed": [1, 2]}).to_parquet(),
    **{path.name: path.read_bytes() for path in sorted(STORED.glob("*.json"))},
}
PIECES = [
    *(bytes([byte]) for byte in b",;\t|\n\r\" '.-+/:#[]{}<>=0019e\0\xff\xe9\\"),
    *b"null true [] {} -1 1e999999999 1000000000000 1/0".split(),
    *b"weight count speed name Total sep= \\ud800 ```".split(),
    *(text.encode() for text in ("²", "٣", "\u2028", "\xa0")),
]
OPTIONS = [{}, {}, {}, {"times_processors": True}, {"weight_column": 2, "speed_column": 1}, {"decimal": ","}]


def mutated(data, r):
    data = bytearray(data)
    for _ in range(r.choice([1, 1, 2, 3, 8])):
        start = r.randrange(len(data) + 1)
        end = start + r.choice([0, 0, 1, 1, 2, 5, 20, len(data)])
        other = r.randrange(len(data) + 1)
        piece = r.choice([b"", r.choice(PIECES), r.choice(PIECES), data[other : other + r.randrange(12)]])
        data[start : start + len(piece) if r.random() < 0.3 else end] = piece
    return bytes(data)


def outcomes(path, options):
    readers = [lambda: read_game(path, 2, **options), lambda: read_game(pd.Series([1]), path, **options)]
    readers += [lambda: read_game(times=path), lambda: read_workload(path, 2, **options)]
    readers.append(lambda: read_workload(path, 2, estimate_column="requested", utilization=1))
    if path.suffix in (".json", ".toml"):
        readers += [lambda: read_game(path), lambda: load(path)]
    for reader in readers:
        try:
            result = reader()
        except NashloadError:
            yield "refused"
        else:
            game = getattr(getattr(result, "workload", None) or result, "game", result)
            if isinstance(game, Game):
                assert game.social_cost([game.resources_for(task)[0] for task in range(game.n_tasks)]) >= 0
                save(game, path.with_name("saved.json"))  # This looks up its arrivals and processors.
            yield "read"


@pytest.mark.slow
@pytest.mark.parametrize("name", SAMPLES)
def test_a_game_or_a_clear_error(file, name):
    r = random.Random(name)
    seen = set(outcomes(file(SAMPLES[name], name), {"weight_column": 2} if name == "d.txt" else {}))
    for _ in range(100):
        seen.update(outcomes(file(mutated(SAMPLES[name], r), name), r.choice(OPTIONS)))
    assert seen == {"read", "refused"}
