"""What a game remembers of its input."""

import copy
import pickle
from fractions import Fraction as F

import pandas as pd
import pytest

from nashload import NashloadError, load, read_game, save
from nashload.files import assignment_table, write_table
from nashload.files.input_file import ChoiceNeeded

JOBS = pd.DataFrame({"id": [71, 72, 73], "runtime": [10, 0, 500], "user": ["ann", "bo", "cy"]})
TRACE = """id,submit,runtime,requested time,cpus,user
1,100,10,20,4,ann
2,,5,60,1,bo
3,7300,0,1,1,cy
4,3700,8,9,1,bo
"""


def joined(jobs, game):
    return jobs.join(assignment_table(game, [0, 1])).latency.fillna(-1).tolist()


@pytest.mark.parametrize("index", [None, [9, 4, 6], ["c", "a", "b"], pd.date_range("2025-01-01", periods=3)])
def test_results_join_back_to_a_frame(index):
    jobs = JOBS if index is None else JOBS.set_axis(index)
    game = read_game(jobs, 2).with_policy("shortest_first")
    assert joined(jobs, game) == [10, -1, 500]
    assert assignment_table(game, [0, 1]).task.tolist() == (["c", "b"] if "c" in jobs.index else [71, 73])


@pytest.mark.parametrize("index", [[0, 1, 2], range(3, 9, 2), [9, 4, 6], ["c", "a", "b"]])
def test_results_join_back_to_parquet_and_through_a_saved_game(tmp_path, index):
    jobs = JOBS.set_axis(index)
    jobs.to_parquet(tmp_path / "a.parquet")
    save(read_game(tmp_path / "a.parquet", 2), tmp_path / "a.json")
    assert joined(jobs, load(tmp_path / "a.json")) == [10, -1, 500]


def test_results_join_back_to_a_file_and_its_rows_are_written(file, tmp_path):
    path = file("id,runtime\n\n71,10\n,\n72,0\n\n73,500\n")
    game = read_game(path, 2)
    assert joined(pd.read_csv(path), game) == [10, -1, -1, 500]
    write_table(assignment_table(game, [0, 1]), tmp_path / "out.csv")
    assert pd.read_csv(tmp_path / "out.csv")[["row", "task"]].to_numpy().tolist() == [[0, 71], [3, 73]]


def test_an_index_that_is_named_like_a_column_can_be_written(tmp_path):
    write_table(assignment_table(read_game(JOBS.rename_axis("task"), 2), [0, 1]), tmp_path / "a.parquet")
    assert pd.read_parquet(tmp_path / "a.parquet").latency.tolist() == [10, 500]


def test_a_row_with_a_count_stands_in_the_index_for_each_of_its_tasks(read):
    assert assignment_table(read("weight,count\n5,2\n6,0\n7,1\n"), [0] * 3).index.tolist() == [0, 0, 2]


def test_ids_that_an_integer_would_change_stay_text(read):
    for ids in (["007", "8"], ["1", str(2**63)], ["1", "2_1"]):
        game = read("id,weight\n" + "".join(f"{each},1\n" for each in ids))
        assert assignment_table(game, [0, 0]).task.tolist() == ids
    game = read_game(pd.DataFrame({"id": ["1", "2"], "weight": 1}), 1)
    assert assignment_table(game, [0, 0]).task.tolist() == ["1", "2"]


def test_other_columns(read):
    columns = read(TRACE).provenance.columns
    assert columns.cells("User") == ["ann", "bo", "bo"]
    assert (columns.arrival_span(), columns.parallel_share()) == ((3600, None), 1 / 3)
    assert (columns.estimates().fractions, columns.estimates("cpus").fractions) == ((20, 60, 9), (4, 1, 1))
    with pytest.raises(NashloadError, match="Did you mean 'user'"):
        columns.cells("usr")


@pytest.mark.parametrize(
    "text", ["weight\n1\n2\n", "arrival,weight\n5,1\n5,2\n", "submitted,weight\nann,1\nb0,2\n"]
)
def test_an_input_that_says_no_more(read, text):
    columns = read(text).provenance.columns
    assert (columns.arrival_span(), columns.parallel_share(), columns.estimates()) == (None, None, None)


def test_a_later_change_to_the_frame_is_not_seen():
    jobs = JOBS.copy()
    game = read_game(jobs, 2)
    jobs.loc[0, "user"] = "dee"
    assert game.provenance.columns.cells("user") == ["ann", "cy"]


def test_copies_keep_the_rows_and_the_span(read, tmp_path):
    game = read(TRACE)
    save(game, tmp_path / "a.json")
    for again in (pickle.loads(pickle.dumps(game)), copy.deepcopy(game), load(tmp_path / "a.json")):
        assert assignment_table(again, [0] * 3).equals(assignment_table(game, [0] * 3))
        assert again.provenance.columns.arrival_span() == (3600, None)
    with pytest.raises(NashloadError, match="read it again"):
        load(tmp_path / "a.json").provenance.columns.cells("user")


def test_a_reference_speed(file):
    jobs, nodes = file("seconds\n60\n"), file("speed\n2 GHz\n3 GHz\n", "nodes.csv")
    assert "--reference-speed" in read_game(jobs, nodes).provenance.speed_note
    for speed in (2, "2.0", "2000 MHz"):
        game = read_game(jobs, nodes, reference_speed=speed)
        assert game.speeds == (1, F(3, 2)) and "0.667 to 1 times" in game.notes[-1]
    assert read_game(jobs, 2).provenance.speed_note is None
    for speed in (0, "fast", "2 MB"):
        with pytest.raises(NashloadError, match=r"reference.speed"):
            read_game(jobs, nodes, reference_speed=speed)


def test_processors_by_any_column_give_latencies_in_seconds(read):
    game = read("runtime (s),width\n10,4\n", processors_column="width")
    assert (game.weights, game.weight_unit, game.latency_unit) == ((40,), "processor-seconds", "seconds")
    assert read("runtime,requested_number_of_resources\n10,3\n", times_processors=True).weights == (30,)


@pytest.mark.parametrize(
    ("tasks", "resources", "options", "choices"),
    [
        ("a,b\n5,7\n", "speed\n1\n", {}, {"weight_column": ("a", "b")}),
        ("seconds,seconds\n5,7\n", "speed\n1\n", {}, {"weight_column": ("1", "2")}),
        ("5\n", "speed,delay\n1,2\n", {}, {"speed_column": ("speed",), "delay_column": ("delay",)}),
        ("5\n", "host,mips\na,2\n", {}, {"speed_column": ("mips",), "delay_column": ("mips",)}),
        ('weight\n"1,234"\n', "speed\n1\n", {}, {"decimal": (".", ",")}),
        ("weight,w\n5,7\n", "speed\n1\n", {"times_processors": True}, {"processors_column": ("weight", "w")}),
    ],
)
def test_each_candidate_of_a_choice_settles_it(file, tasks, resources, options, choices):
    paths = file(tasks), file(resources, "nodes.csv")
    with pytest.raises(ChoiceNeeded) as caught:
        read_game(*paths, **options)
    assert pickle.loads(pickle.dumps(caught.value)).choices == choices
    for keyword, candidates in choices.items():
        assert all(read_game(*paths, **options, **{keyword: each}).n_tasks == 1 for each in candidates)
