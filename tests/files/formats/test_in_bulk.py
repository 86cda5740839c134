"""A large file, which Arrow splits, reads as a small one does."""

import csv
import io

import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from nashload import NashloadError, read_game
from nashload.files import write_table
from nashload.files.formats import delimited
from nashload.files.tables.arrow_columns import ArrowColumns

STYLES = ["7", "0.25", "1.234", "12.345,5", "1,5", "1,234.5", "3e-2", "0.12345678901234567890123", "2 min"]
ODD_NUMBERS = ["0", "0.0", "", "-1", "1e", ".", "1.2.3", "1/3", "1e-999", " 4 ", "9" * 30, "seconds", "+3"]
ODD_NAMES = [
    "",
    "total",
    "a b",
    " a",
    '"a"',
    '"a,;""b"',
    '"a\nb"',
    'a"b',
    ' "a"',
    '"a"b',
    "# a",
    "é\xa0",
    "'=1",
]
ODD_LINES = ["", " ", "---", "x", "a,1,2;3;4", '"open']


def outcome(path):
    try:
        game = read_game(path, 2)
    except NashloadError as error:
        return str(error)
    return game.weights, game.task_names, game.notes, game.weight_unit, game.provenance.rows.tolist()


@given(
    separator=st.sampled_from(",;\t"),
    named=st.booleans(),
    title=st.sampled_from(["", "Jobs of May\n\n"]),
    style=st.sampled_from(STYLES),
    rows=st.lists(
        st.tuples(st.sampled_from(["a", *ODD_NAMES]), st.sampled_from(STYLES + ODD_NUMBERS)), max_size=2
    ),
    lines=st.lists(st.sampled_from(ODD_LINES), max_size=1),
    end=st.sampled_from(["", "\n", "\n\n"]),
)
def test_both_ways_agree(file, monkeypatch, separator, named, title, style, rows, lines, end):
    rows = [("name", "seconds"), *((f"j{i}", style) for i in range(210)), *rows, ("last", style)]
    quoted = [(name, f'"{number}"' if separator in number else number) for name, number in rows]
    body = [separator.join(row if named else row[1:]) for row in quoted]
    path = file(title + "\n".join([*body[:-1], *lines, body[-1]]) + end)
    monkeypatch.setattr(delimited, "_WORTH_IMPORTING_ARROW", 10**9)
    expected = outcome(path)
    monkeypatch.setattr(delimited, "_WORTH_IMPORTING_ARROW", 0)
    assert outcome(path) == expected


def test_a_large_file_is_split_by_arrow_and_keeps_every_digit(read):
    game = read("name,seconds\n" + "".join(f'"job {i}",{i}.00000000000000000001\n' for i in range(20_000)))
    assert isinstance(game.provenance.columns.table.fetch, ArrowColumns)
    assert (game.weights[-1] - 19_999) * 10**20 == 1 and game.task_names[-1] == "job 19999"


@given(texts=st.lists(st.text('a ,"\n\r\t'), min_size=3, max_size=3))
def test_tables_are_written_as_pandas_would(tmp_path, texts):
    frame = pd.DataFrame(
        {
            "int": [1, -2, 1],
            "float": [0.1, float("nan"), 1e22],
            "small": pd.array([0.1, 2, 3], dtype="float32"),
            "bool": [True, False, True],
            "nullable": pd.array([1, None, 3], dtype="Int64"),
            "date": pd.to_datetime(["2025-01-01 08:00", None, "2025-01-02 09:00"]),
            "kind": pd.Categorical(["a", None, "b"]),
            "a,b": texts,
        }
    )
    write_table(frame, tmp_path / "a.csv")
    with open(tmp_path / "a.csv", newline="", encoding="utf-8") as written:
        assert list(csv.reader(written)) == list(
            csv.reader(io.StringIO(frame.to_csv(index=False, lineterminator="\r\n"), ""))
        )
