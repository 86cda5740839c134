import re

import pandas as pd
import pytest

import nashload as nl
from tests.analysis.advice.over_time.workloads import mice_and_elephants, write_trace

pytestmark = pytest.mark.slow


def test_the_report_is_in_order_and_keeps_users_text_as_text(cli, tmp_path):
    trace = write_trace(tmp_path / "jobs.csv", mice_and_elephants(200))
    assert cli("replay", trace, 4, "--by", "user", "--out", tmp_path / "out")[0] == 0
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    places = [page.index(f'id="{part}"') for part in ("verdict", "curve", "payers", "remedies", "setups")]
    assert places == sorted(places)
    assert "&lt;b&gt;small" in page
    assert not re.search(r"<b>small|<script|https?://", page)


def test_the_table_of_tasks_joins_the_input(cli, tmp_path):
    (trace := tmp_path / "jobs.csv").write_text("submit time,run time\n0,10\n0,0\n0,500\n")
    assert cli("replay", trace, 2, "--out", tmp_path / "out")[0] == 0
    joined = pd.read_csv(trace).join(pd.read_csv(tmp_path / "out" / "tasks.csv", index_col="row"))
    assert joined.latency.fillna(-1).tolist() == [10, -1, 500]
    assert list(nl.load(tmp_path / "out" / "replay.json").latencies) == [10, 500]


def test_no_input_is_replaced(cli, tmp_path):
    (trace := tmp_path / "tasks.csv").write_text(text := "submit time,run time\n0,10\n1,5\n")
    status, _, err = cli("replay", trace, 2, "--out", tmp_path)
    assert (status != 0, "over the input" in err) == (True, True)
    assert (list(tmp_path.iterdir()), trace.read_text()) == ([trace], text)
