import json
import math

import pytest

from tests import brute


@pytest.fixture
def tasks(tmp_path):
    def write(weights):
        path = tmp_path / "tasks.csv"
        path.write_text("weight\n" + "".join(f"{w}\n" for w in weights))
        return path

    return write


def test_the_text_gives_the_count_the_extremes_and_the_ratios(cli, tasks):
    status, out, err = cli("equilibria", tasks([25, 25, 1, 1, 1]), 2, "--distribution", "--list", 12)
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert status == 0 and "cut off" not in err
    assert "equilibria 12" in lines
    assert "price of anarchy 1.220183 (133/109) worst / optimum" in lines
    assert "133 12" in lines
    assert "133 0 1 0 0 1" in lines


def test_json(cli, tasks):
    path = tasks([0.1, 0.2, 0.3, 0.6, 0.7])
    report = json.loads(cli("equilibria", path, 2, "--json", "--list", 100, "--distribution")[1])
    costs = [report[name]["cost_exact"] for name in ("optimum", "best_nash", "worst_nash")]
    assert costs == ["22/5", "47/10", "24/5"]
    assert report["spread"] == {"low": 48 / 47, "high": 48 / 47, "proven": True, "exact": "48/47"}
    assert report["count"] == sum(row["count"] for row in report["distribution"]) == 6
    listed = sorted(tuple(row["assignment"]) for row in report["equilibria"])
    assert listed == brute.equilibria([1, 2, 3, 6, 7], [1, 1])
    assert report["all_listed"]


def test_a_list_that_is_cut_short_says_so(cli, tasks):
    path = tasks([1, 2, 3, 6, 7])
    _, out, err = cli("equilibria", path, 2, "--json", "--list", 3)
    assert (len(json.loads(out)["equilibria"]), json.loads(out)["all_listed"]) == (3, False)
    assert "stops at 3, and there are more" in err
    assert json.loads(cli("equilibria", path, 2, "--json", "--list", 3, "--up-to-symmetry")[1])["all_listed"]


def test_another_objective(cli, tasks):
    report = json.loads(cli("equilibria", tasks([1, 1, 2, 2]), 2, "--objective", "makespan", "--json")[1])
    assert report["price_of_anarchy"]["exact"] == "4/3"


def test_another_concept(cli):
    options = ["--scenario", "standard", "--set", "n=8", "--set", "m=3", "--concept", "sequential"]
    report = json.loads(cli("equilibria", *options, "--json", "--list", 10, "--distribution")[1])
    assert (report["concept"], report["count"], len(report["equilibria"])) == ("sequential", 6, 6)
    assert [report[name]["cost"] for name in ("best_nash", "worst_nash")] == [3454, 3486]
    assert "sequential" in cli("equilibria", *options)[1]


def test_no_extreme_lags_behind_the_distribution_beside_it(cli):
    options = ["--weights", "1,2,3,6,7", "--delays", "1,1", "--time-limit", 0, "--distribution", "--json"]
    report = json.loads(cli("equilibria", *options)[1])
    costs = [row["cost"] for row in report["distribution"]]
    assert report["optimum"]["cost"] <= report["best_nash"]["cost"] == costs[0]
    assert report["worst_nash"]["cost"] == costs[-1]


@pytest.mark.slow
def test_a_big_game_ends_and_says_what_is_open(cli, tasks):
    options = [tasks(range(1, 400)), 9, "--time-limit", 0.05, "--distribution"]
    status, out, err = cli("equilibria", *options)
    assert status == 0
    assert "not counted" in out and "not proven" in out and "--time-limit" in err
    report = json.loads(cli("equilibria", *options, "--json")[1])
    assert report["count"] is report["distribution"] is report["spread"]["exact"] is None
    assert report["spread"]["low"] < report["spread"]["high"]


def test_a_count_too_long_to_print(cli):
    options = ["--scenario", "two-heavy", "--set", "n=20002"]
    report = json.loads(cli("equilibria", *options, "--json")[1])
    assert report["count"] is None
    assert report["count_log10"] == pytest.approx(math.log10(2 * math.comb(20_000, 10_000)))
    assert "about 4.491e+6018" in cli("equilibria", *options)[1]


@pytest.mark.parametrize(
    "options", [["--up-to-symmetry"], ["--list", 0], ["--concept", "weak"], ["--time-limit", -1]]
)
def test_bad_options(cli, options):
    status, out, err = cli("equilibria", "--scenario", "two-heavy", *options)
    assert (status, out) == (2, "")
    assert "Traceback" not in err
