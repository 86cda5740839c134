import csv
from fractions import Fraction as F

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nashload import Game, NashloadError, read_game
from nashload.files import assignment_table, write_table
from nashload.files.frames import resources_table, tasks_table
from nashload.game.exact.numbers import to_float
from tests.games import (
    ALL_POLICIES,
    BUILT_IN_POLICIES,
    games,
    placed_games,
    placed_variant_games,
    variant_games,
)

SUFFIXES = [".csv", ".tsv", ".parquet", ".xlsx"]
NAMES = [
    "=1+1",
    "'=1",
    "-",
    "@a",
    "+3",
    "007",
    "1,5",
    'a "b"',
    "a\nb",
    "a\tb;c|d",
    "weight",
    "total",
    "# x",
    "s",
    "#N/A",
    "漢",
    "---",
    "x:",
]


@pytest.mark.slow
@pytest.mark.parametrize("suffix", SUFFIXES)
@settings(max_examples=40)
@given(game=games() | variant_games(policies=BUILT_IN_POLICIES), data=st.data())
def test_our_tables_read_back_as_the_same_game(tmp_path, suffix, game, data):
    def names(count):
        return data.draw(st.none() | st.lists(st.sampled_from(NAMES), min_size=count, max_size=count))

    common = {"policy": game.policy, "task_names": names(game.n_tasks)}
    paths = [tmp_path / f"tasks{suffix}", tmp_path / f"resources{suffix}"]
    if game.time_matrix is None:
        game = Game(
            game.weights, game.delays, allowed=game.allowed, resource_names=names(game.n_resources), **common
        )
        write_table(resources_table(game), paths[1])
    else:
        distinct = data.draw(st.none() | st.permutations(NAMES).map(lambda each: each[: game.n_resources]))
        game = Game.unrelated(game.times, game.weights, resource_names=distinct, **common)
        paths.pop()
    write_table(tasks_table(game), paths[0])
    again = read_game(*paths)
    assert (again, again.task_names, again.resource_names) == (game, game.task_names, game.resource_names)


def test_a_resource_in_a_heading_keeps_its_own_apostrophe(tmp_path):
    game = Game.unrelated([[1, 2], [3, 4]], resource_names=["'=1", "=1"])
    write_table(tasks_table(game), tmp_path / "times.csv")
    assert read_game(tmp_path / "times.csv").resource_names == ("'=1", "=1")


def test_a_formula_stays_text(tmp_path):
    frame = pd.DataFrame({"=h": ["=1+1", " @x", "a\r=1", None], "n": [-1.5, 2, 3, 4]})
    write_table(frame, tmp_path / "a.csv")
    with open(tmp_path / "a.csv", newline="") as file:
        rows = list(csv.reader(file))
    assert [row[0] for row in rows] == ["'=h", "'=1+1", "' @x", "a\r=1", ""]
    assert rows[1][1] == "-1.5"
    write_table(frame, tmp_path / "a.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx").active
    assert [(cell.value, cell.data_type) for cell in sheet["A"][:2]] == [("=h", "s"), ("=1+1", "s")]
    assert frame.iloc[0, 0] == "=1+1"


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_no_number_is_rounded_and_no_index_lost(tmp_path, suffix):
    columns = {"seed": [2**62 + 1], "long": [10**30], "cost": [F(22, 5)], "ratio": [0.1 + 0.2], "ok": [True]}
    path = tmp_path / f"a{suffix}"
    write_table(pd.DataFrame(columns, index=pd.Index([5], name="n")), path)
    if suffix == ".parquet":
        back = pd.read_parquet(path)
    else:
        back = (
            pd.read_excel(path, dtype=object)
            if suffix == ".xlsx"
            else pd.read_csv(path, sep=None, engine="python", dtype=str)
        )
    expected = {"n": "5"} | {name: str(values[0]) for name, values in columns.items()}
    assert {name: str(back[name][0]) for name in back} == expected


@pytest.mark.parametrize(
    ("frame", "name", "cause"),
    [
        (pd.DataFrame({"a": [1]}), "a.xls", "Did you mean '.xlsx'"),
        (pd.DataFrame({"a": np.zeros(2**20)}), "a.xlsx", "a sheet holds"),
        (pd.DataFrame({"a": ["x" * 40_000]}), "a.xlsx", "a cell holds"),
        ([1], "a.csv", "takes a DataFrame"),
    ],
)
def test_what_cannot_be_written_leaves_nothing(tmp_path, frame, name, cause):
    with pytest.raises(NashloadError, match=cause):
        write_table(frame, tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_the_assignment_by_name():
    game = Game([0.1, 0.2, 3], [2, 1], task_names=["a", "b", "c"], resource_names=["x", "y"])
    assert assignment_table(game, [0, 0, 1]).to_dict("list") == {
        "task": ["a", "b", "c"],
        "weight": [0.1, 0.2, 3],
        "resource": ["x", "x", "y"],
        "latency": [0.6, 0.6, 3],
    }


@given(placed_games())
def test_the_assignment_table_against_fractions(placed):
    game, assignment = placed
    table = assignment_table(game, assignment)
    assert (list(table["task"]), list(table["resource"])) == (list(range(game.n_tasks)), assignment)
    for weight, resource, row in zip(game.weights, assignment, table.itertuples(), strict=True):
        latency = game.delays[resource] * sum(
            w for w, r in zip(game.weights, assignment, strict=True) if r == resource
        )
        if max(weight, latency) < 1e300:
            assert (row.weight, row.latency) == (pytest.approx(float(weight), rel=1e-14), float(latency))


@given(placed_variant_games(policies=ALL_POLICIES))
def test_the_assignment_table_of_a_variant(placed):
    game, assignment = placed
    table = assignment_table(game, assignment)
    assert list(table["latency"]) == list(map(to_float, game.latencies(assignment)))
    assert list(table.get("toll", [0] * game.n_tasks)) == list(map(to_float, game.tolls(assignment)))
