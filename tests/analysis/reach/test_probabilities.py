import math
from collections import Counter, defaultdict
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nashload as nl
from nashload.analysis.reach import markov_chain
from nashload.analysis.reach.probabilities import reach_probabilities
from tests import brute
from tests.games import Chase, Erratic, congestion_games, standard, variant_games

SCHEDULES, RULES = ["round_robin", "uniform"], ["best", "first_better", "random_better"]
CYCLING = nl.Game([1, 2, 3, 4], [1, 2, 3], policy=Erratic())


def turn_by_turn(game, start, schedule, rule):
    """Return the exact probabilities and moves from the chain of all turns, idle ones too."""
    plain, n = brute.Variant(game), game.n_tasks
    starts = {"random": list(plain.assignments()), "all_on_one": [tuple(c[0] for c in plain.choices)]}[start]
    ends, steps, moves = plain.equilibria(), {}, defaultdict(Fraction)
    for here in plain.assignments():
        for turn in range(n if schedule == "round_robin" else 1):
            steps[here, turn] = onward = defaultdict(Fraction)
            tasks = [] if here in ends else [turn] if schedule == "round_robin" else range(n)
            for task in tasks:
                costs = {r: plain.private_cost(task, r, here) for r in plain.choices[task]}
                better = [r for r in costs if costs[r] < costs[here[task]]]
                if better and rule != "random_better":
                    better = [min(better, key=costs.get) if rule == "best" else better[0]]
                moves[here, turn] += Fraction(bool(better), len(tasks))
                for r in better or [here[task]]:
                    after = (*here[:task], r, *here[task + 1 :]), (turn + 1) % n * (schedule == "round_robin")
                    onward[after] += Fraction(1, len(tasks) * max(1, len(better)))
    steps["start"] = defaultdict(Fraction, {(one, 0): Fraction(1, len(starts)) for one in starts})
    # Each state in turn is cut out of the chain, and the steps into it lead on to where it would.
    for state in [state for state in steps if state != "start" and state[0] not in ends]:
        onward = steps.pop(state)
        leaves = 1 - onward.pop(state, 0)
        for other, theirs in steps.items():
            if (chance := theirs.pop(state, 0)) and leaves:
                moves[other] += chance * moves[state] / leaves
                for target, further in onward.items():
                    theirs[target] += chance * further / leaves
    chances = Counter()
    for (end, _), chance in steps["start"].items():
        chances[end] += chance
    return dict(chances), moves["start"] if chances.total() == 1 else math.inf


@given(
    variant_games(max_tasks=3)
    | variant_games([Erratic(), Chase()], max_tasks=3)
    | congestion_games(max_tasks=3),
    st.sampled_from(["random", "all_on_one"]),
    st.sampled_from(SCHEDULES),
    st.sampled_from(RULES),
)
def test_every_variant_agrees_with_the_chain_of_turns(game, start, schedule, rule):
    reach = reach_probabilities(game, start, schedule, rule)
    assert (reach.probabilities, reach.expected_moves) == turn_by_turn(game, start, schedule, rule)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("schedule", SCHEDULES)
def test_cycles_with_a_way_out_are_solved_exactly(schedule, rule):
    reach = reach_probabilities(CYCLING, "random", schedule, rule)
    assert (reach.probabilities, reach.expected_moves) == turn_by_turn(CYCLING, "random", schedule, rule)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("schedule", SCHEDULES)
def test_the_frequencies_of_simulate(schedule, rule):
    game, runs = nl.Game([3, 2, 2, 1], [1, 1, 2]), 600
    reach = reach_probabilities(game, "random", schedule, rule)
    played = [nl.simulate(game, "random", schedule, rule, seed) for seed in range(runs)]
    seen, moves = Counter(tuple(run.assignment.tolist()) for run in played), [run.moves for run in played]
    assert set(seen) <= set(reach.probabilities)
    for end, chance in reach.probabilities.items():
        assert abs(seen[end] - runs * chance) <= 4 * math.sqrt(runs * chance)
    assert abs(np.mean(moves) - reach.expected_moves) <= 4 * np.std(moves) / math.sqrt(runs)


@pytest.mark.slow
@pytest.mark.parametrize("rule", RULES[:2])
@given(game=variant_games(max_tasks=4), data=st.data())
def test_a_run_without_chance_is_that_of_simulate(rule, game, data):
    start = [data.draw(st.sampled_from(game.resources_for(task))) for task in range(game.n_tasks)]
    reach, run = reach_probabilities(game, start, rule=rule), nl.simulate(game, start, rule=rule)
    expected = ({tuple(run.assignment.tolist()): 1}, run.moves) if run.converged else ({}, math.inf)
    assert (reach.probabilities, reach.expected_moves) == expected


def test_the_known_costs():
    assert reach_probabilities(standard(8, 3)).expected_cost == Fraction(2531492, 729)
    assert (
        round(float(reach_probabilities(standard(8, 3), schedule="uniform").expected_cost), 5) == 3467.47564
    )


def test_a_game_with_no_equilibrium_never_settles():
    reach = reach_probabilities(nl.Game([1, 1], [1, 1], policy=Chase()))
    assert (reach.never_settles, reach.expected_cost, reach.expected_moves) == (1, None, math.inf)
    assert reach.frame.empty
    assert "never settles with probability 1" in repr(reach)


def test_the_frame_and_the_objective():
    reach = reach_probabilities(standard(5, 2), objective="makespan")
    assert reach.frame.cost.is_monotonic_increasing
    assert reach.frame.probability @ reach.frame.cost == pytest.approx(reach.expected_cost)
    assert reach.costs == {end: max(reach.game.loads(end)) for end in reach.frame.assignment}


def test_an_infinite_cost_makes_the_mean_infinite():
    assert reach_probabilities(nl.Game.congestion([2, 2, 2], [nl.MM1(3)] * 2)).expected_cost == math.inf


@pytest.mark.parametrize(
    ("setting", "value"),
    [("start", "greedy"), ("schedule", "random"), ("schedule", "concurrent"), ("rule", "hedge")],
)
def test_other_settings_are_refused_by_name(setting, value):
    with pytest.raises(nl.NashloadError, match=f"the {setting} '{value}"):
        reach_probabilities(standard(3, 2), **{setting: value})


def test_a_rule_of_ones_own_is_refused():
    class Own(nl.agents.Best):
        def __str__(self):
            return "best"

    with pytest.raises(nl.NashloadError, match="of one's own"):
        reach_probabilities(standard(3, 2), rule=Own)


def test_the_limits(monkeypatch):
    with pytest.raises(nl.NashloadError, match="4,000,000"):
        reach_probabilities(standard(10_000, 30))
    monkeypatch.setattr(markov_chain, "MOST_CYCLING_STATES", 3)
    with pytest.raises(nl.NashloadError, match="can go round among"):
        reach_probabilities(CYCLING, schedule="uniform")
