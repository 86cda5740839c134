"""Congestion games from a table of resources, and back."""

from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from nashload import Game, NashloadError, read_game
from nashload.files import assignment_table
from nashload.files.frames import resources_table
from nashload.files.tables.latency_text import latency_function, latency_text
from nashload.game.latency_functions import MM1, Polynomial


@pytest.mark.parametrize(
    ("texts", "function"),
    [
        (["2 + 3W", "3*w+2", "1 + 3·W + 1", "2+3x"], Polynomial(2, 3)),
        (["W^2", "W**2", "W²", " w ^ 2 "], Polynomial(0, 0, 1)),
        (["W/2", "0.5 W", "0,5W", "1/2*W", "5e-1W"], Polynomial(0, "1/2")),
        (["12", "1.2e+1"], Polynomial(12)),
        (["mm1:9", "MM1(9)", "M/M/1: 9", "1 / (9 − W)"], MM1(9)),
    ],
)
def test_spellings(texts, function):
    assert all(latency_function(text) == function for text in texts)


@pytest.mark.parametrize(
    "text", ["", "2 - W", "W +", "2 3", "1,234W", "W^-1", "W^0.5", "W^101", "mm1:0", "W/0", "exp(W)", "W*W"]
)
def test_other_texts_are_refused(text):
    with pytest.raises(NashloadError):
        latency_function(text)


@given(st.lists(st.fractions(0, 3, max_denominator=6), min_size=1, max_size=4))
def test_text_reads_back(coefficients):
    for function in (Polynomial(*coefficients), MM1(1 + coefficients[0])):
        assert latency_function(latency_text(function)) == function


@pytest.mark.parametrize(
    "text", ["name,latency,count\na,2 + 3W,2\nb,mm1:4,1\n", "latency\n2 + 3W\n2 + 3W\nmm1:4\n"]
)
def test_a_column_of_functions(file, text):
    game = read_game(file("3\n1\n4\n"), file(text, "nodes.csv"))
    assert game == Game.congestion([3, 1, 4], [Polynomial(2, 3), Polynomial(2, 3), MM1(4)])
    assert assignment_table(game, [0, 0, 2]).latency.tolist() == [14, 14, float("inf")]


def test_speeds_come_first_and_mere_numbers_are_no_functions(file):
    tasks = file("3\n1\n")
    assert read_game(tasks, file("speed,latency\n2,W\n", "a.csv")).delays == (F(1, 2),)
    with pytest.raises(NashloadError, match="--delay-column"):
        read_game(tasks, file("host,latency\na,5\nb,7\n", "b.csv"))
    with pytest.raises(
        NashloadError, match=r"c\.csv, row 3, column 'latency': '5 - W' is no latency function"
    ):
        read_game(tasks, file("host,latency\na,W\nb,5 - W\n", "c.csv"))


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet"])
@pytest.mark.parametrize("cells", ["7\n0", "1/3 + W^3\nmm1:2.5"])
def test_export_reads_back(cli, file, tmp_path, suffix, cells):
    inputs = file("weight,allowed\n3,0\n1,\n"), file(f"latency_function\n{cells}\n", "nodes.csv")
    assert cli("export", *inputs, "--policy", "marginal_tolls", "--out", tmp_path / f"g.{suffix}")[0] == 0
    again = read_game(tmp_path / f"g.{suffix}", tmp_path / f"g-resources.{suffix}")
    assert again == read_game(*inputs, policy="marginal_tolls") and again.functions


def test_a_function_of_ones_own_fits_in_no_table():
    with pytest.raises(NashloadError, match="save the game as JSON"):
        resources_table(Game.congestion([1], [lambda weight: weight]))
