"""Replays against worked examples, real traces, Ciw, and the formulas of queueing theory."""

import math
from fractions import Fraction

import numpy as np
import pytest

from nashload.files import read_workload
from nashload.game import Game
from nashload.game.lane_plan import LanePlan
from nashload.game.online.workload import Workload
from nashload.simulation import replay
from tests.brute_online import example


@pytest.mark.parametrize(
    ("policy", "sums"),
    [
        ("first_come", [56, 56, 64]),
        ("time_slices", [Fraction(497, 9), Fraction(497, 9), 55]),
        ("shortest_first", [53, 53, 62]),
        ("shortest_remaining", [43, 41, 44]),
        ("sharing", [78, 78, 83]),
    ],
)
def test_the_worked_example(policy, sums):
    for dispatch, expected in zip(["selfish", "tolls", "fewest_tasks"], sums, strict=True):
        assert sum(replay(example(policy), dispatch, engine="exact").latencies) == expected
        assert replay(example(policy), dispatch).mean_latency == pytest.approx(float(expected / 6))


@pytest.mark.parametrize(
    ("policy", "minutes"),
    [
        ("first_come", [36.1, 43.3, 36.1, 49.0]),
        ("time_slices", [35.4, 50.0, 34.6, 35.2]),
        ("shortest_first", [55.2, 72.2, 34.0, 48.9]),
        ("shortest_remaining", [58.6, 69.9, 33.2, 33.3]),
        ("sharing", [108.5, 115.7, 43.0, 57.3]),
    ],
)
def test_hpc2n_on_lyon(data, policy, minutes):
    work = read_workload(data / "hpc2n.swf", data / "grid5000-lyon.csv", policy=policy).at_utilization(0.8)
    slow, fast = iter(range(56)), iter(range(56, 135))
    counts = (3, 1), (0, 19), (0, 34), (53, 25)
    lanes = tuple(tuple(next(kind) for kind in [slow] * s + [fast] * f) for s, f in counts)
    in_lanes = LanePlan((240, 2580, 18000), lanes).apply(work)
    results = replay(work), replay(in_lanes), replay(work, "tolls"), replay(work, "fewest_tasks")
    # The known values come from a program that left ties to rounding. Where selfish tasks push in, prices tie
    # all the time, and a change in the ninth digit of the weights moves the mean by some percent.
    pushing = 0.06 if policy.startswith("shortest") else 0.004
    for result, known, tolerance in zip(results, minutes, [pushing, pushing, 0.004, 0.004], strict=True):
        assert result.mean_latency / 60 == pytest.approx(known, rel=tolerance)


@pytest.mark.slow
@pytest.mark.parametrize("policy", ["shortest_first", "shortest_remaining"])
def test_floats_break_the_ties_of_a_real_trace_as_fractions_do(data, policy):
    trace = read_workload(data / "hpc2n.swf", 12, policy=policy)
    work = trace.on(Game(trace.game.weights, speeds=[4.7233, 5.6693] * 6, policy=policy)).at_utilization(0.8)
    assert replay(work).assignment.tolist() == replay(work, engine="exact").assignment.tolist()


def test_hpc2n_at_its_own_pace_never_waits(data):
    work = read_workload(data / "hpc2n.swf", data / "grid5000-lyon.csv")
    assert (round(float(work.utilization), 3), round(replay(work).mean_latency / 60, 1)) == (0.009, 29.8)


@pytest.mark.slow
def test_lcg_on_twenty_resources(data):
    work = read_workload(data / "LCG.swf.gz", 20).at_utilization(0.8)
    assert round(replay(work, engine="compiled").mean_latency, 1) == 1_319_109.2


@pytest.mark.parametrize(("policy", "servers"), [("first_come", 5), ("time_slices", 1)])
def test_ciw_gives_the_same_latencies(policy, servers):
    ciw = pytest.importorskip("ciw")
    n, chance = 500, np.random.default_rng(0)
    gaps, weights = chance.exponential(1.8 / servers, n), chance.lognormal(0, 1, n)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Sequential([*gaps.tolist(), math.inf])],
        service_distributions=[ciw.dists.Sequential(weights.tolist())],
        number_of_servers=[servers if policy == "first_come" else math.inf],
    )
    simulation = ciw.Simulation(network, node_class=None if policy == "first_come" else ciw.PSNode)
    simulation.simulate_until_max_customers(n)
    records = sorted(simulation.get_all_records(), key=lambda record: record.id_number)
    result = replay(Workload(Game(weights, [1] * servers, policy=policy), np.cumsum(gaps)))
    assert result.latencies == pytest.approx([r.exit_date - r.arrival_date for r in records], abs=1e-8)


def mean_latency(weights, resources, utilization, *arguments, **keywords):
    work = Workload.poisson(Game(weights / weights.mean(), [1] * resources, policy="first_come"), utilization)
    return replay(work, *arguments, **keywords, seed=0, engine="compiled").mean_latency


EXPONENTIAL = np.random.default_rng(0).exponential(1, 400_000)


def test_selfish_first_come_is_erlangs_central_queue():
    m, load = 5, 3.5
    full = load**m / math.factorial(m) * m / (m - load)
    waits = full / (full + sum(load**k / math.factorial(k) for k in range(m)))
    assert mean_latency(EXPONENTIAL, m, load / m) == pytest.approx(1 + waits / (m - load), rel=0.015)


def test_random_dispatch_follows_pollaczek_and_khinchine():
    weights = np.random.default_rng(0).choice([0.5, 3], 400_000, p=[0.8, 0.2])
    expected = 1 + 0.6 * np.mean(weights**2) / (2 * (1 - 0.6))
    assert mean_latency(weights, 4, 0.6, "random") == pytest.approx(expected, rel=0.02)
    assert mean_latency(weights, 4, 0.6, "random", "time_slices") == pytest.approx(1 / (1 - 0.6), rel=0.02)


@pytest.mark.parametrize(("utilization", "limit"), [(0.5, 1.2657), (0.9, 2.6141)])
def test_two_choices_follow_mitzenmacher(utilization, limit):
    assert mean_latency(EXPONENTIAL, 300, utilization, "fewest_tasks", sample=2) == pytest.approx(
        limit, rel=0.03
    )
