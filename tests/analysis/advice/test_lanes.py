import random
from itertools import combinations, pairwise, product

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import nashload as nl
from nashload.analysis import split_into_lanes
from nashload.analysis.advice.lanes.split import choose_lanes, lane_text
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
    for lane in choose_lanes(game, count):
        inside = [(lane.low or 0) <= w and (lane.high is None or w < lane.high) for w in game.weights]
        assert lane.tasks.tolist() == np.flatnonzero(inside).tolist()


@pytest.mark.parametrize("count", [2, 4, 9])
@pytest.mark.parametrize("speeds", [[10**6, *[1] * 8], [2.0**-k for k in range(9)], ["1e-400", *range(1, 9)]])
def test_one_giant_task_and_any_mix_of_speeds(count, speeds):
    game = nl.Game([10**400, *range(1, 200)], speeds=speeds)
    lanes = choose_lanes(game, count, tune=False)
    assert len(lanes) == count and all(len(lane.tasks) for lane in lanes)
    assert sorted(np.concatenate([lane.resources for lane in lanes])) == list(range(9))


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
    lanes = choose_lanes(nl.Game(weights, [1] * 7), 3, tune=False)
    found = fluid([[weights[t] for t in one.tasks] for one in lanes], [len(one.resources) for one in lanes])
    assert least <= found <= 1.02 * least


def test_the_split_keeps_the_labels_and_describes_itself():
    names = ["old#1", "old#2", "new"]
    game = nl.Game([30, 30, 9000], [2, 2, 1], resource_names=names, notes="given", weight_unit="seconds")
    lanes = choose_lanes(game, 2)
    assert [lane_text(game, lane) for lane in lanes] == [
        "under 1 h: 2 tasks on 2 resources (2 × old)",
        "1 h or more: 1 task on 1 resource (1 × new)",
    ]
    split = split_into_lanes(game, 2)
    assert (split.resource_names, split.weight_unit, len(split.notes)) == (tuple(names), "seconds", 3)
    assert split_into_lanes(game, 1) == game


@pytest.mark.parametrize(
    ("game", "count", "message"),
    [
        (standard(9, 2), 3, "each lane needs a resource"),
        (nl.Game([1, 1, 2], [1, 1, 1]), 3, "2 distinct weights"),
        (standard(9, 2).with_policy("longest_first"), 2, "only for the paper's game.*longest_first"),
        (standard(9, 2), 0, "at least 1"),
        ("two-heavy", 2, "expected a Game"),
    ],
)
def test_impossible_lanes_are_refused(game, count, message):
    with pytest.raises(nl.NashloadError, match=message):
        split_into_lanes(game, count)
