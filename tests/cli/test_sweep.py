import json

import pandas as pd

import nashload as nl


def test_the_command_writes_the_librarys_frame(cli, tmp_path):
    status, out, _ = cli("sweep", "--scenario", "two-heavy", "--set", "n=5,6", "--runs", 2, "--out", tmp_path)
    assert status == 0
    assert f"{133 / 109:.4f}" in out
    assert pd.read_parquet(tmp_path).seed.tolist() == nl.sweep("two-heavy", {"n": [5, 6]}, 2).seed.tolist()


def test_a_trace_is_swept_over_dynamics(cli, tmp_path):
    (tmp_path / "jobs.csv").write_text("weight\n3\n4\n5\n")
    result = json.loads(cli("sweep", tmp_path / "jobs.csv", 2, "--set", "rule=best,sample:1", "--json")[1])
    assert [(row["rule"], row["runs"]) for row in result["summary"]] == [("best", 20), ("sample:1", 20)]


def test_failed_runs_are_reported_at_the_end(cli):
    status, out, err = cli("sweep", "--scenario", "two-heavy", "--set", "n=2,5", "--runs", 2)
    assert status == 1
    assert "failed" in out
    assert "2 of 4 runs failed" in err


def test_a_study_of_moves_skips_the_optimum(cli):
    status, out, _ = cli("sweep", "--scenario", "standard", "--runs", 2, "--no-optimum")
    assert status == 0
    assert f"{nl.sweep('standard', runs=2).moves.mean():.4f}" in out


def test_paired_policies_against_one_baseline(cli):
    arguments = "sweep", "--scenario", "two-heavy", "--set", "policy=sharing,fifo", "--runs", 1, "--paired"
    one, other = json.loads(cli(*arguments, "--baseline", "sharing", "--json")[1])["runs"]
    assert (one["seed"], 464) == (other["seed"], other["optimum"])


def test_a_trace_is_replayed_over_a_grid(cli, tmp_path):
    (trace := tmp_path / "jobs.csv").write_text("arrival,weight\n0,8\n1,6\n2,1\n2,2\n4,5\n7,1\n")
    status, out, _ = cli("sweep", trace, "--set", "resources=1,6", "--set", "sample=none,1")
    assert status == 0 and "p99" in out
    result = json.loads(cli("sweep", trace, "--set", "resources=1,6", "--json")[1])
    assert [row["mean"] for row in result["summary"]] == [83 / 6, 23 / 6]


def test_a_scenario_gets_poisson_arrivals_and_its_folder_extends(cli, tmp_path):
    for axis in "0.9", "0.5,0.9":
        arguments = (
            "--scenario",
            "standard",
            "--set",
            "n=30",
            "--set",
            f"utilization={axis}",
            "--out",
            tmp_path,
        )
        assert cli("sweep", *arguments)[0] == 0
    work = nl.Workload.poisson(nl.scenario("standard", n=30, policy="first_come"), 0.5)
    assert pd.read_parquet(tmp_path).mean_latency[0] == nl.replay(work).mean_latency


def test_a_policy_is_an_axis_or_a_flag(cli):
    optimum = nl.optimum(nl.scenario("two-heavy", policy="shortest_first")).cost
    for arguments in ("--set", "policy=shortest-first"), ("--policy", "shortest_first"):
        result = json.loads(cli("sweep", "--scenario", "two-heavy", "--runs", 1, "--json", *arguments)[1])
        assert result["runs"][0]["optimum"] == optimum
