from dataclasses import FrozenInstanceError, replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import nashload as nl
from nashload.analysis import hunt
from nashload.analysis.theory import annealing
from nashload.analysis.theory.scores import RATIOS
from nashload.analysis.theory.search_space import CLASSES
from nashload.game.objectives import OBJECTIVES
from tests import brute
from tests.games import ALL_POLICIES, Chase


@pytest.fixture(scope="module")
def wide():
    return hunt("identical_resources", "spread", max_tasks=100_000, max_resources=100, steps=10)


@pytest.mark.parametrize("ratio", ["spread", "price_of_anarchy"])
@pytest.mark.parametrize("seed", range(3))
def test_four_thirds_is_rediscovered(ratio, seed):
    find = hunt("identical_tasks", ratio, seed=seed, steps=1000)
    assert (find.ratio, find.proven) == (Fraction(4, 3), True)


@pytest.mark.parametrize("ratio", list(RATIOS)[:3])
@pytest.mark.parametrize("games", list(CLASSES)[:3])
def test_a_find_is_in_its_class_and_has_the_ratio_of_brute_force(games, ratio):
    find = hunt(games, ratio, max_tasks=6, max_resources=3, w_max="15/2", steps=500)
    weights, delays = find.game.weights, find.game.delays
    assert len(weights) <= 6 and len(delays) <= 3 and max(weights) <= Fraction(15, 2) * min(weights)
    assert games == "any" or len(set(weights if games == "identical_tasks" else delays)) == 1
    costs = [brute.cost(weights, delays, a) for a in brute.equilibria(weights, delays)]
    truth = {"optimum": brute.optimum(weights, delays), "best_nash": min(costs), "worst_nash": max(costs)}
    assert find.proven
    assert 1 < find.ratio == truth[find.high.goal] / truth[find.low.goal]
    assert (find.high.goal, find.low.goal) == RATIOS[ratio]


@pytest.mark.slow
@pytest.mark.parametrize("policy", ALL_POLICIES, ids=str)
@pytest.mark.parametrize("games", [name for name in CLASSES if not CLASSES[name].congestion])
def test_a_find_among_variants_has_the_ratio_of_brute_force(games, policy):
    turn = list(CLASSES).index(games) + ALL_POLICIES.index(policy)
    objective, ratio = list(OBJECTIVES)[turn % 3], list(RATIOS)[turn // 3 % 3]
    find = hunt(
        games, ratio, max_tasks=4, max_resources=3, w_max=4, policy=policy, objective=objective, steps=40
    )
    game, truth, wanted = find.game, brute.Variant(find.game), CLASSES[games]
    costs = [truth.cost(a, objective) for a in truth.equilibria()]
    extremes = {"optimum": truth.optimum(objective), "best_nash": min(costs), "worst_nash": max(costs)}
    assert find.proven
    assert find.ratio == extremes[find.high.goal] / extremes[find.low.goal]
    assert (game.policy, "unrelated" in game.variant) == (policy, wanted.unrelated)
    assert wanted.restricted or game.allowed is None
    assert not wanted.identical_tasks or len(set(game.weights)) == 1
    assert not wanted.identical_resources or len(set(game.delays)) == 1
    sizes = [time for row in game.times for time in row] if wanted.unrelated else game.weights
    assert max(sizes) <= 4 * min(sizes)


@pytest.mark.parametrize(
    ("options", "known"),
    [
        ({"games": "identical-resources", "objective": "makespan"}, Fraction(4, 3)),
        (
            {"games": "identical_resources", "objective": "makespan", "policy": "longest-first"},
            Fraction(7, 6),
        ),
        ({"games": "restricted_identical_tasks", "max_resources": 3, "max_tasks": 2}, Fraction(3, 2)),
        ({"games": "unrelated", "w_max": 10, "max_tasks": 2}, 10),
    ],
)
def test_known_values_of_variants_are_rediscovered(options, known):
    assert hunt(**{"max_tasks": 5, "max_resources": 2, "steps": 700} | options).ratio == known


def test_games_with_no_equilibrium_are_skipped():
    find = hunt(policy=Chase(), max_tasks=4, max_resources=2, steps=60, seed=1)
    assert 0 < find.skipped < find.steps
    assert brute.Variant(find.game).equilibria()
    with pytest.raises(nl.NashloadError, match="no equilibrium"):
        hunt(policy=Chase(), max_tasks=2, steps=20)


def test_a_ratio_of_ones_own_walks_as_the_named_one_does(tmp_path):
    def spread(game):
        return nl.ratios(game).spread

    own, named = (hunt(ratio=ratio, max_tasks=4, steps=150) for ratio in (spread, "spread"))
    assert (own.goal, own.ratio, own.game) == (named.goal, named.ratio, named.game)
    assert (own.high, own.proven) == (None, False)
    assert [nl.load(path) for path in own.save(tmp_path)] == [own.game]


def test_a_ratio_of_ones_own_may_be_zero_or_negative():
    find = hunt(ratio=lambda game: -abs(sum(game.weights) - 37), steps=500)
    assert (find.ratio, sum(find.game.weights)) == (0, 37)


def test_the_multiple_of_h_is_rounded_down_by_a_hair():
    find = hunt(ratio="anarchy-over-h", max_tasks=3, steps=1500)
    weights = [Decimal(int(w)) for w in find.game.weights]
    h = Fraction(len(weights) * sum(weights) / sum(w.sqrt() for w in weights) ** 2)
    assert 0 < find.high.cost / find.low.cost / h - find.ratio < 1e-18
    assert find.ratio > Fraction(4, 3)


def test_a_seed_gives_the_released_find():
    assert hunt(steps=600, seed=4).game == nl.Game(weights=[1, 1, 1, 5, 32, 155], delays=[1, 6])


def test_a_seed_repeats_its_find():
    assert hunt(steps=200, seed=5) == hunt(steps=200, seed=5)
    assert hunt(steps=200, seed=5).game != hunt(steps=200, seed=6).game


@pytest.mark.slow
def test_the_harmonic_family_is_beaten(wide):
    assert Fraction(71, 42) < wide.ratio < Fraction(17, 10)
    assert not wide.proven
    assert "at least 1.692" in repr(wide) and "not proven" in repr(wide)


@pytest.mark.slow
def test_witnesses_load_back(wide, tmp_path):
    high, low = map(nl.load, wide.save(tmp_path / "new"))
    assert (high, low) == (wide.high, wide.low)


def test_a_find_refuses_false_witnesses():
    find = hunt("identical_tasks", "spread", steps=100)
    with pytest.raises(FrozenInstanceError):
        find.steps = 1
    with pytest.raises(nl.NashloadError, match="cost"):
        replace(find, high=replace(find.high, cost=find.high.cost + 1))
    slowest = np.full(find.game.n_tasks, find.game.n_resources - 1)
    with pytest.raises(nl.NashloadError, match="no equilibrium"):
        replace(find, high=replace(find.high, assignment=slowest, cost=find.game.social_cost(slowest)))


def test_no_time_still_gives_a_find_that_its_steps_repeat():
    assert hunt(time_limit=0) == hunt(steps=1)


def test_ctrl_c_gives_the_best_so_far(monkeypatch):
    expected = hunt(steps=30)
    neighbour, calls = annealing._neighbour, iter(range(29))

    def impatient(*arguments):
        if next(calls, None) is None:
            raise KeyboardInterrupt
        return neighbour(*arguments)

    monkeypatch.setattr(annealing, "_neighbour", impatient)
    assert hunt() == replace(expected, interrupted=True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"games": "identical_task"}, "Did you mean 'identical_tasks'"),
        ({"games": "restricted", "ratio": "anarchy_over_h"}, "only for the sum in the paper's game"),
        ({"objective": "makespan", "ratio": "anarchy_over_h"}, "only for the sum in the paper's game"),
        ({"games": "identical_tasks", "policy": "longest_first", "max_tasks": 21}, "at most 20"),
        (
            {"games": "identical_resources", "ratio": "spread", "max_tasks": 99, "objective": "weighted"},
            "at most 20",
        ),
        ({"policy": "lifo"}, "unknown policy"),
        ({"objective": "mean"}, "unknown objective"),
        ({"ratio": lambda game: float("nan")}, r"own_ratio for Game\(.* must be a finite number"),
        ({"ratio": lambda game: None, "steps": 7}, "none of the 7 games"),
        ({"ratio": "anarchy"}, "unknown ratio"),
        ({"max_tasks": 1}, "max_tasks must be at least 2"),
        ({"max_tasks": 21}, "max_tasks must be at most 20"),
        ({"max_resources": 21}, "max_resources must be at most 20"),
        ({"games": "identical_resources", "ratio": "spread", "max_tasks": 99, "w_max": 1}, "at least 2"),
        ({"w_max": 0.5}, "w_max"),
        ({"w_max": "wide"}, "w_max must be a number"),
        ({"steps": 0}, "steps"),
        ({"seed": -1}, "seed"),
        ({"time_limit": -1}, "time_limit"),
    ],
)
def test_bad_requests_are_explained(options, message):
    with pytest.raises(nl.NashloadError, match=message):
        hunt(**options)


@pytest.mark.slow
@pytest.mark.parametrize(
    "request_",
    [
        {"games": "congestion", "degree": 3},
        {"games": "restricted_congestion_identical_tasks", "policy": "marginal_tolls"},
        {"policy": "first_come", "objective": "power:2"},
    ],
    ids=str,
)
def test_a_hunt_in_the_wider_classes_finds_what_brute_force_confirms(request_):
    find = hunt(max_tasks=4, max_resources=3, steps=200, **request_)
    truth, objective = brute.Variant(find.game), request_.get("objective", "sum")
    worst = max(truth.cost(assignment, objective) for assignment in truth.equilibria())
    assert find.ratio == worst / truth.optimum(objective) > 1
    assert (find.game.functions is not None) == ("functions" in repr(find)) == ("games" in request_)
