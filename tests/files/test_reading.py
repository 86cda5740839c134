"""The arguments of read_game, exactness on long columns, and the limits."""

import gzip
import io
import random
import subprocess
import sys
from fractions import Fraction as F

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nashload import Game, NashloadError, read_game
from nashload.files import unpacking
from nashload.files.tables import from_rows
from nashload.game.exact.decimals import arrow_decimal_ints, decimal_ints
from nashload.game.exact.limbs import from_limbs


@pytest.mark.parametrize("resources", [3, "3", 3.0])
def test_a_number_of_identical_resources(file, resources):
    assert read_game(str(file("1\n2\n")), resources) == Game([1, 2], [1, 1, 1])


@pytest.mark.parametrize(
    ("resources", "cause"),
    [
        (0, "at least 1"),
        ("-2", "at least 1"),
        ("2.5", "whole number"),
        (True, "must be a number"),
        (10**12, "at most"),
        ("9" * 5000, "digits"),
        (None, "Give the resources too"),
        ([1, 2], "use Game"),
        ("absent.csv", "cannot read absent.csv"),
        (".", "cannot read"),
    ],
    ids=range(10),
)
def test_bad_resources(file, resources, cause):
    with pytest.raises(NashloadError, match=cause):
        read_game(file("1\n2\n"), resources)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"encoding": "klingon"}, "unknown encoding"),
        ({"encoding": "ascii"}, "not valid ascii"),
        ({"decimal": ";"}, "unknown decimal mark"),
        ({"speed_column": 1, "delay_column": 1}, "not both"),
        ({"times_processors": True}, "no column of processors"),
    ],
)
def test_bad_options(refusal, options, cause):
    assert cause in refusal("name,weight\né,1\n", **options)


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress("3\n4\n".encode("utf-16")))))
    assert read_game("-", 1).weights == (3, 4)
    with pytest.raises(NashloadError, match="only one"):
        read_game("-", "-")


def test_small_files_load_no_heavy_library(file):
    paths = str(file("name,weight\na,1.5\n")), str(file("speed\n2.5\n", "machines.csv"))
    heavy = {"numba", "mesa", "pandas", "pyarrow", "openpyxl"}
    script = f"import sys, nashload; nashload.read_game(*{paths}); print({heavy} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"


@settings(max_examples=150)
@given(
    st.lists(
        st.from_regex(
            r"\+?([0-9]{1,40}(\.[0-9]{0,40})?|\.[0-9]{1,40})([eE][+-]?[0-9]{1,2})?", fullmatch=True
        ),
        min_size=1,
        max_size=3,
    )
)
def test_arrow_is_exact_or_declines(texts):
    scaled = arrow_decimal_ints(texts)
    if scaled is not None:
        assert [F(number, 10 ** scaled[1]) for number in from_limbs(scaled[0])] == list(map(F, texts))
    else:
        assert min(map(F, texts)) == 0 or any(len(text) > 18 or "e" in text.lower() for text in texts)


@pytest.mark.parametrize("odd", ["", " ", "1 2", "0", "-1", "1.2.3", "nan", "1/3", "1e999", "٣"])
@pytest.mark.parametrize("usual", ["7", "0.5"])
def test_what_is_no_short_positive_decimal_is_declined(usual, odd):
    assert decimal_ints([usual] * 10_000) is not None
    assert decimal_ints([usual] * 10_000 + [odd]) is None


@pytest.mark.parametrize("last", ["0.12345678901234567890", "1e-40", "1/3", "1e300"])
def test_long_columns_are_exact(read, last):
    r = random.Random(0)
    texts = [*(repr(r.lognormvariate(0, 4)) for _ in range(10_000)), last]
    assert read("\n".join(texts)).weights == tuple(map(F, texts))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("weight\n1e999999999\n", "row 2, column 'weight' has an exponent past the limit"),
        ("weight\n" + "1.5\n" * 20_000 + "1e-999999999\n", "row 20002, column 'weight' has an exponent past"),
        ("weight\n" + "9" * 1_000_000, "longer than the limit"),
        ("weight,count\n1,60000000\n2,60000000\n", "limit of 100,000,000 tasks"),
        ("weight,count\n1e2000,50000000\n1e-2000,1\n", "bytes of weights"),
        ("\n".join(f"1/{k}" for k in range(1, 30_000)), "digits in the common denominator"),
        ("1e2000\n" + "1e-2000\n" * 400_000, "bytes of weights over"),
        ("weight" + ",a" * 20_000 + "\n1,2\n", "limit of 16,384 columns"),
        ("[" * 101 + "]" * 101, "limit of 100 levels"),
        ("[" * 1_000_000, "limit of 100 levels"),
        ("<testsuite>" * 1_000_000, "limit of 100 levels"),
        ("[" + ",".join(f'{{"k{i}": 1}}' for i in range(10_000)) + "]", "missing cells"),
    ],
    ids=range(12),
)
def test_limits(refusal, content, cause):
    assert cause in refusal(content)


def test_the_limits_on_size_and_rows(file, refusal, monkeypatch):
    with pytest.raises(NashloadError, match="limit of 1,000 bytes when unpacked"):
        unpacking.read_bytes(file(gzip.compress(b"1\n" * 100_000)), limit=1000)
    huge = file("", "huge.csv")
    with huge.open("wb") as sparse:
        sparse.truncate(2**30 + 1)
    with pytest.raises(NashloadError, match="limit of 1,073,741,824 bytes"):
        read_game(huge, 2)
    monkeypatch.setattr(from_rows, "MAX_ROWS", 1000)
    assert "limit of 1,000 rows" in refusal("1\n" * 1001)


def test_large_counts_cost_no_names(read):
    game = read("name,weight,count\na,1,3000000\n")
    assert (game.n_tasks, game.task_names) == (3_000_000, None)
    assert "kept no names" in game.notes[-1]


def test_one_huge_line_is_refused_packed_or_not(refusal):
    line = b"weight\n" + b"11," * 2**24
    assert "unpacks to over 100 times its size" in refusal(gzip.compress(line, 1))
    assert "row 2 is past the limit of 33,554,432 characters in a line" in refusal(line)
