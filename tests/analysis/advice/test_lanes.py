import random
from itertools import combinations, pairwise, product

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import nashload as nl
from nashload.analysis import split_into_lanes
from nashload.analysis.advice.lanes import plan_lanes
from nashload.analysis.advice.lanes.fluid_model import FluidModel
from nashload.game.online.workload import Workload
from tests.games import games, standard


def assert_lanes(game, split, count):
    """Every resource is in one lane, and each lane is a range of weights."""
    assert (split.weights, split.delays) == (game.weights, game.delays)
    weights_of = {}
    for weight, resources in zip(game.weights, split.allowed, strict=True):
        weights_of.setdefault(resources, []).append(weight)
    assert len(weights_of) == count
    assert sorted(r for resources in weights_of for r in resources) == list(range(game.n_resources))
    assert all(max(a) < min(b) for a, b in pairwise(sorted(weights_of.values(), key=min)))


@settings(max_examples=20)
@given(games(max_tasks=9, max_resources=5, min_tasks=4, min_resources=4), st.integers(2, 4))
def test_lanes_part_the_weights_and_the_resources(game, count):
    assume(len(set(game.weights)) >= count)
    assert_lanes(game, split_into_lanes(game, count), count)
    plan = plan_lanes(game, count)
    assert plan == plan_lanes(game.with_policy("first_come"), count)
    assert plan.apply(game) == split_into_lanes(game, count)


@pytest.mark.parametrize("count", [2, 4, 9])
@pytest.mark.parametrize("speeds", [[10**6, *[1] * 8], [2.0**-k for k in range(9)], ["1e-400", *range(1, 9)]])
def test_one_giant_task_and_any_mix_of_speeds(count, speeds):
    game = nl.Game([10**400, *range(1, 200)], speeds=speeds)
    assert_lanes(game, split_into_lanes(game, count), count)


@pytest.mark.parametrize("seed", range(5))
def test_the_fluid_lanes_of_identical_resources_are_near_the_best_of_all(seed):
    weights = sorted(random.Random(seed).sample(range(1, 10**4), 9))

    def fluid(blocks, sizes):
        return sum(len(block) * sum(block) / size for block, size in zip(blocks, sizes, strict=True))

    least = min(
        fluid([weights[:a], weights[a:b], weights[b:]], sizes)
        for a, b in combinations(range(1, 9), 2)
        for sizes in product(range(1, 6), repeat=3)
        if sum(sizes) == 7
    )
    game = nl.Game(weights, [1] * 7)
    model = FluidModel(game, 3, game.weight_vector)
    bounds, resources = model.best_layouts()[0]
    found = fluid([weights[a:b] for a, b in pairwise(model.positions[list(bounds)])], map(len, resources))
    assert least <= found <= 1.02 * least


def test_lanes_by_estimates_are_cut_between_estimates_and_sized_by_the_true_work():
    # Those who ask for 500 have next to nothing to do, and those who ask for 20 have much.
    game = nl.Game([1] * 10 + [100] * 10, [1] * 11)
    plan = plan_lanes(game, 2, estimates=[500] * 10 + [20] * 10)
    assert 20 < plan.limits[0] <= 500 and plan.by_estimates
    assert len(plan.resources[0]) > 3 * len(plan.resources[1])
    with pytest.raises(nl.NashloadError, match="1 distinct estimate"):
        plan_lanes(game, 2, estimates=[7] * 20)


def test_a_workload_is_handed_on():
    work = Workload.poisson(standard(40, 4).with_policy("first_come"))
    assert plan_lanes(work, 2).apply(work).arrivals == work.arrivals
    assert plan_lanes(work, 2, estimates=[1, 1000] * 20).lane_of([1, 1000]).tolist() == [0, 1]
    assert "held_out" in nl.remedies(work)
    with pytest.raises(nl.NashloadError, match="judged by its mean latency"):
        nl.remedies(work, objective="makespan")


def test_the_split_keeps_the_labels_and_describes_itself():
    names = ["old#1", "old#2", "new"]
    game = nl.Game([30, 30, 9000], [2, 2, 1], resource_names=names, notes="given", weight_unit="seconds")
    split = split_into_lanes(game, 2)
    assert split.notes[1:] == (
        "lane: under 1 h: 2 tasks on 2 resources (2 × old)",
        "lane: 1 h or more: 1 task on 1 resource (1 × new)",
    )
    assert (split.resource_names, split.weight_unit, len(split.notes)) == (tuple(names), "seconds", 3)
    assert split_into_lanes(game, 1) == game


@pytest.mark.parametrize(
    ("game", "count", "message"),
    [
        (standard(9, 2), 3, "each lane needs a resource"),
        (nl.Game([1, 1, 2], [1, 1, 1]), 3, "2 distinct weights"),
        (nl.Game([1, 2], [1, 1], allowed=[[0], None]), 2, "no restrictions.*restricted resources"),
        (nl.Game.congestion([1, 2], [nl.MM1(4), nl.MM1(5)]), 2, "latency functions"),
        (standard(9, 2), 0, "at least 1"),
        ("two-heavy", 2, "expected a Game"),
    ],
)
def test_impossible_lanes_are_refused(game, count, message):
    with pytest.raises(nl.NashloadError, match=message):
        split_into_lanes(game, count)
