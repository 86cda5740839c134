import pickle
from fractions import Fraction

import numpy as np
import pytest

import nashload as nl
from nashload.scenarios.generators import DISTRIBUTIONS
from nashload.scenarios.named import SCENARIOS
from tests import brute
from tests.games import TimeSlices, standard

FAMILIES = [
    *(("two-heavy", {"n": n}) for n in (3, 4, 5, 8, 31)),
    *(("four-thirds", {"epsilon": e}) for e in (0, 0.01, "1/2")),
    *(("five-thirds", {"epsilon": e}) for e in (5, 1, "1/3", 0.1)),
    *(("harmonic", {"M": m}) for m in (1, 2, 5)),
]


@pytest.mark.parametrize(("name", "parameters"), FAMILIES)
def test_witnesses_cost_what_is_predicted_and_are_what_they_claim(name, parameters):
    game = pickle.loads(pickle.dumps(nl.scenario(name, **parameters)))
    assert len(game.witnesses) == 2
    for label, witness in game.witnesses.items():
        assert brute.cost(game.weights, game.delays, witness) == game.predicted_costs[label]
        if label == "optimum":
            assert nl.optimum(game).cost == game.predicted_costs[label]
        else:
            assert brute.is_nash(game.weights, game.delays, witness)


def test_known_values():
    assert nl.scenario("two-heavy", n=5) == nl.Game([25, 25, 1, 1, 1], [1, 1])
    assert nl.scenario("four-thirds", epsilon=0) == nl.Game([1, 1], [Fraction(1, 2), 1])
    assert sorted(nl.scenario("harmonic", M=200).predicted_costs.values()) == [72_206_400, 121_069_200]
    assert nl.scenario("standard", n=14, m=4) == standard(14, 4)


@pytest.mark.parametrize("name", SCENARIOS)
def test_every_scenario_runs_with_its_defaults(name):
    assert nl.simulate(nl.scenario(name), seed=0).converged


@pytest.mark.parametrize(
    ("distribution", "median"),
    [
        ("uniform:9", 5),
        ("exponential:2", 2 * np.log(2)),
        ("pareto:2", 2**0.5),
        ("lognormal:2", 1),
        ("two_class", 1),
    ],
)
def test_distributions_have_their_medians(distribution, median):
    game = nl.scenario("random", n=20_000, m=20_000, weights=distribution, delays=distribution)
    assert game.weights != game.delays
    for values in (game.weights, game.delays):
        assert np.median(np.array(values, dtype=float)) == pytest.approx(median, rel=0.05)


@pytest.mark.parametrize("distribution", sorted(set(DISTRIBUTIONS) - {"identical"}))
def test_random_games_follow_their_seed(distribution):
    first, again, other = (nl.scenario("random", weights=distribution, seed=seed) for seed in (1, 1, 2))
    assert first == again != other


def test_identical_tasks_and_resources():
    assert (
        set(nl.scenario("identical-tasks").weights) == set(nl.scenario("identical-resources").delays) == {1}
    )


def test_a_seed_gives_the_released_game():
    released = nl.Game(weights=[1.027, 2.72, 2.916], delays=[4, 7])
    assert nl.scenario("random", n=3, m=2, seed=7, weights="pareto") == released


def test_a_restricted_game_is_the_random_one_with_a_share_of_the_resources_for_each_class():
    game = nl.scenario("restricted", n=400, m=10, seed=3, allowed_share="1/4", classes=200)
    free = nl.scenario("random", n=400, m=10, seed=3)
    assert (game.weights, game.delays) == (free.weights, free.delays)
    assert {len(resources) for resources in game.allowed} == {3}
    assert game.allowed[:200] == game.allowed[200:]
    assert np.bincount(np.ravel(game.allowed[:200])) == pytest.approx([60] * 10, abs=20)
    assert nl.scenario("restricted", allowed_share=1) == nl.scenario("random")


def test_an_unrelated_game_has_independent_times():
    times = np.array(nl.scenario("unrelated", n=2000, m=2, times="uniform:9").times, dtype=float)
    assert set(times.ravel()) == set(range(1, 10))
    assert abs(np.corrcoef(times.T)[0, 1]) < 0.1


@pytest.mark.parametrize("name", ["restricted", "unrelated"])
def test_random_variants_follow_their_seed(name):
    assert nl.scenario(name, seed=1) == nl.scenario(name, seed=1) != nl.scenario(name, seed=2)


def test_hyphens_and_underscores_are_alike():
    assert nl.scenario("two_heavy") == nl.scenario("two-heavy")
    hyphens = nl.scenario("restricted", weights="two-class", **{"allowed-share": 0.2})
    assert hyphens == nl.scenario("restricted", weights="two_class", allowed_share=0.2)


@pytest.mark.parametrize("policy", ["shortest-first", TimeSlices()])
@pytest.mark.parametrize("name", SCENARIOS)
def test_every_scenario_takes_a_policy(name, policy):
    policy = "marginal_tolls" if nl.scenario(name).functions else policy
    game = nl.scenario(name, policy=policy)
    assert game == nl.scenario(name).with_policy(policy) != nl.scenario(name)
    assert not getattr(game, "witnesses", None)


def test_a_family_keeps_its_witnesses_under_its_own_policy():
    assert set(nl.scenario("two-heavy", policy="sharing").witnesses) == {"optimum", "nash"}


@pytest.mark.parametrize(
    ("name", "parameters", "message"),
    [
        ("restricted", {"allowed_share": 2}, "at most 1"),
        ("restricted", {"allowed_share": 1, "allowed-share": 1}, "given twice"),
        ("unrelated", {"n": 10**6, "m": 10**6}, "n times m must be at most"),
        ("random", {"policy": "lifo"}, "unknown policy"),
        ("two-heavi", {}, "Did you mean 'two-heavy'"),
        ("two-heavy", {"n": 2}, "n must be at least 3"),
        ("two-heavy", {"m": 2}, "unknown parameter of two-heavy 'm'"),
        ("five-thirds", {"epsilon": 1e-30}, "limit"),
        ("four-thirds", {"epsilon": -1}, "from 0 to 1/2"),
        ("random", {"n": 10**12}, "at most"),
        ("random", {"weights": "paretto"}, "Did you mean 'pareto'"),
        ("random", {"delays": "uniform:0"}, "must be positive"),
    ],
)
def test_bad_parameters_name_the_cause(name, parameters, message):
    with pytest.raises(nl.NashloadError, match=message):
        nl.scenario(name, **parameters)
