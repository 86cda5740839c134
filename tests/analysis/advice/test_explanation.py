import math
import re
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nashload as nl
from nashload.analysis.advice.lanes import plan_lanes
from nashload.analysis.comparison import mean, seeds_for
from nashload.game.exact.numbers import to_float
from nashload.game.objectives import OBJECTIVES
from tests.brute import Variant
from tests.games import ALL_OBJECTIVES, Chase, congestion_games, games, standard, variant_games


def words(why):
    return " ".join(str(why).split())


@settings(max_examples=40)
@given(games(max_tasks=5) | variant_games(max_tasks=4) | congestion_games(max_tasks=4))
def test_every_figure_agrees_with_brute_force(game):
    why, brute, seeds = nl.explain(game, runs=2, seed=3), Variant(game), seeds_for(2, 3)
    ends = [nl.simulate(game, seed=seed).assignment.tolist() for seed in seeds]
    best = why.optimum.assignment.tolist()
    assert why.converged == all(map(brute.is_nash, ends))
    assert brute.cost(best) == brute.optimum()
    if 0 < brute.optimum() < math.inf:
        assert why.ratio == to_float(mean(map(brute.cost, ends)) / brute.optimum())

    for row, weight in zip(why.who_pays.itertuples(), sorted(set(game.weights)), strict=True):
        tasks = [task for task, w in enumerate(game.weights) if w == weight]
        assert (row.lightest, row.heaviest, row.tasks) == (to_float(weight), to_float(weight), len(tasks))
        assert row.equilibrium == to_float(mean(brute.latencies(a)[task] for a in ends for task in tasks))
        assert row.optimum == to_float(mean(brute.latencies(best)[task] for task in tasks))

    costs = why.placements.set_index("placement")
    placed = {
        "random": [nl.simulate(game, seed=seed, max_rounds=0).assignment for seed in seeds],
        "selfish": ends,
        "greedy": [nl.simulate(game, "greedy", max_rounds=0).assignment],
        "optimum of the sum": [best],
    }
    for name, assignments in placed.items():
        for objective in OBJECTIVES:
            assert costs.loc[name, objective] == to_float(mean(brute.cost(a, objective) for a in assignments))
    assert costs.loc["optimum of the makespan", "makespan"] == to_float(brute.optimum("makespan"))
    assert (why.anarchy_bound is None) == (why.predicted_ratio is None) == (not game.is_base_game)
    assert "Who pays" in str(why)


@settings(max_examples=30)
@given(variant_games(max_tasks=4) | congestion_games(max_tasks=4), st.sampled_from(ALL_OBJECTIVES))
def test_any_objective_is_explained(game, objective):
    why = nl.explain(game, runs=2, objective=objective)
    assert why.placements[why.optimum.objective.name].min() == to_float(Variant(game).optimum(objective))
    assert not re.search(r"\bnan\b|inf%|-\d+%", words(why))


def test_no_placement_beats_an_optimum_beside_it():
    game = nl.scenario("unrelated", n=18, m=4, seed=382940958942317)
    why = nl.explain(game, time_limit=0)
    costs = why.placements.set_index("placement")
    assert why.ratio >= 1 and why.optimum.cost == costs["sum"].min() == costs["sum"]["optimum of the sum"]
    assert costs.makespan.min() == costs.makespan["optimum of the makespan"]


def test_users_words_cannot_steer_a_terminal():
    word = "\x1b[2J\n\x07"
    game = nl.Game([25, 25, 1, 1, 1], [1, 2], weight_unit=word, resource_names=[word, "b"])
    why, frame = nl.explain(game), nl.remedies(game)
    for text in str(why), why.who_pays.to_string(), frame.to_string(), repr(plan_lanes(game, 2)):
        assert "\\x1b[2J" in text and not {"\x1b", "\x07"} & set(text)


def test_classes_of_many_weights_add_up_to_the_whole_cost():
    game = standard(200, 4)
    why = nl.explain(game, runs=1)
    (paid,) = [game.latencies(nl.simulate(game, seed=seed).assignment) for seed in seeds_for(1, 0)]
    assert why.who_pays.tasks.sum() == 200 and len(why.who_pays) == 5
    for row in why.who_pays.itertuples():
        mine = [p for p, w in zip(paid, game.weights, strict=True) if row.lightest <= w <= row.heaviest]
        assert (row.tasks, row.equilibrium) == (len(mine), float(mean(mine)))


def test_it_prints_the_cause_the_payers_and_the_price_of_the_optimum():
    text = words(nl.explain(nl.Game([6000, 6000, *[60] * 8], [1, 1], weight_unit="seconds")))
    assert (
        "124% more than the optimum: the mean latency was 1 h 44 min, where 46 min 24 s is possible" in text
    )
    assert "the spread of the weights, from 1 min to 1 h 40 min" in text
    assert "predicts a ratio of 2.65, and the runs gave 2.24" in text
    assert "a resource has 5.0 tasks on average" in text
    assert "no equilibrium costs more than 2.92 times" in text
    assert "tasks of weight 1 min wait 13.00 times as long" in text
    assert "its makespan, when the last task is done, is 1.92 times" in text


def test_equal_weights_are_not_blamed():
    assert "Selfishness cost nothing" in words(nl.explain(nl.Game([1] * 6, [1, 1])))
    why = nl.explain(nl.Game([1, 1], [Fraction(1, 2), 1.01]))
    assert (why.predicted_ratio, why.ratio) == (1, 200 / 151)
    assert "minds only what it pays itself" in words(why)


def test_a_variant_names_what_does_not_hold_for_it():
    assert "this game has the policy longest_first" in words(
        nl.explain(standard(8, 3).with_policy("longest_first"))
    )
    why = nl.explain(nl.Game([1, 2], [1, 1], policy=Chase()))
    assert not why.converged
    assert "0 of 5 runs reached an equilibrium" in words(why) and "end of a run" in words(why)


def test_the_trace(data):
    why = nl.explain(nl.read_game(data / "hpc2n.swf", data / "grid5000-lyon.csv"))
    assert (why.predicted_ratio, why.ratio) == pytest.approx((2.41, 2.34), abs=0.01)
    assert "make up 5% of the work" in words(why)
    assert why.who_pays.ratio.is_monotonic_decreasing
    assert why.who_pays.ratio.iloc[0] > 5 > 1 > why.who_pays.ratio.iloc[-1]
    makespans = why.placements.set_index("placement").makespan
    assert makespans["optimum of the sum"] / makespans["greedy"] == pytest.approx(2.4, abs=0.05)
