import pandas as pd
import pytest

import nashload as nl


@pytest.fixture
def trace(tmp_path):
    def write(*submits):
        path = tmp_path / "jobs.csv"
        path.write_text("submit,minutes\n" + "".join(f"{submit},30\n" for submit in submits))
        return path

    return write


def test_arrivals_that_cannot_be_read_still_put_the_verdict_under_its_condition(trace, cli, tmp_path):
    path = trace("03/04/2025 10:00", "04/04/2025 10:00")
    nl.save(nl.read_game(path, 2), tmp_path / "game.json")
    for source in [path, 2], [tmp_path / "game.json"]:
        assert "as present at once" in cli("run", *source)[1]


@pytest.mark.parametrize("seconds", ["", ":00"])
def test_times_of_day_are_on_one_day_unless_they_may_cross_midnight(trace, seconds):
    with pytest.raises(nl.NashloadError, match=r"row 4.*may be on the next day"):
        nl.read_workload(trace(*(time + seconds for time in ("23:50", "23:58", "00:05"))), 1)
    work = nl.read_workload(trace(*(time + seconds for time in ("09:50", "08:50", "22:50"))), 1)
    assert work.span == 14 * 60
    assert any("on one day" in note for note in work.game.notes)


def test_the_way_out_of_a_negative_time_works(trace):
    with pytest.raises(nl.NashloadError, match="--utilization"):
        nl.read_workload(trace(0, -5, 9), 1)
    work = nl.read_workload(trace(0, -5, 9), 1, utilization=0.5)
    assert work == nl.Workload.poisson(work.game, 0.5, 0)
    assert any("is not used" in note for note in work.game.notes)


def test_an_index_that_repeats_is_noted():
    jobs = pd.DataFrame({"seconds": [10, 500]}, index=[0, 0])
    assert any("reset_index" in note for note in nl.read_game(jobs, 2).notes)
