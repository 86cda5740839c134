import itertools
import os
import random
import subprocess
import sys
from fractions import Fraction
from unittest.mock import Mock

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from nashload import Game, NashloadError, _jit, best_nash, equilibria, optimum, scenario, worst_nash
from nashload.game.exact.numbers import exact_sum
from nashload.solver.budget import Budget
from nashload.solver.nash.intervals import interval_search
from nashload.solver.nash.listing.backtracking import Backtracking
from nashload.solver.nash.scaled_game import ScaledGame
from tests import brute
from tests.games import ALL_OBJECTIVES, games, standard, variant_games
from tests.solver.nash import by_counts

OBJECTIVES = ["sum", "makespan", "weighted"]
objectives, any_objectives = st.sampled_from(OBJECTIVES), st.sampled_from(ALL_OBJECTIVES)


def brute_costs(game, objective):
    found = brute.equilibria(game.weights, game.delays)
    return [brute.Variant(game).cost(a, objective) for a in found]


def assert_honest(solution, truth):
    game = solution.game
    assert game.is_nash(solution.assignment)
    assert solution.cost == game.social_cost(solution.assignment, solution.objective)
    if solution.goal == "best_nash":
        assert solution.bound <= truth <= solution.cost
    else:
        assert solution.cost <= truth <= solution.bound


def assert_proves(game, costs, method="auto", objective="sum"):
    for search, truth in [(best_nash, min(costs)), (worst_nash, max(costs))]:
        solution = search(game, method, None, objective=objective)
        assert_honest(solution, truth)
        assert solution.proven


@given(games(), any_objectives)
def test_extremes_equal_brute_force(tier, game, objective):
    assert_proves(game, brute_costs(game, objective), objective=objective)


@settings(max_examples=150)
@given(games(min_tasks=2), objectives)
def test_branch_and_bound_equals_brute_force(game, objective):
    assume(ScaledGame(game).suits_floats)
    assert_proves(game, brute_costs(game, objective), "branch_and_bound", objective)


@settings(max_examples=30)
@given(by_counts.few_weight_games(), objectives)
def test_many_tasks_of_few_weights(game, objective):
    costs = by_counts.costs(game, objective)
    assert_proves(game, costs, objective=objective)
    if ScaledGame(game).suits_floats:
        assert_proves(game, costs, "branch_and_bound", objective)


@pytest.mark.parametrize("seed", range(60))
def test_the_two_searches_agree_beyond_brute_force(seed):
    r = random.Random(seed)
    draws = [r.random, lambda: r.randint(1, 9), lambda: r.randint(1, 100), lambda: r.paretovariate(1)]
    weight, speed = r.choice(draws), r.choice([r.random, lambda: r.randint(1, 3)])
    n, m = r.choice([(18, 2), (13, 3), (11, 4), (9, 6)])
    game = Game([weight() for _ in range(n)], speeds=[speed() for _ in range(m)])
    objective = OBJECTIVES[seed % 3]
    costs = [
        search(game, "enumeration", None, objective=objective).cost for search in (best_nash, worst_nash)
    ]
    assert_proves(game, costs, "branch_and_bound", objective)


def test_equal_makespans_of_long_floats_do_not_hold_up_the_proof():
    r = random.Random(1)
    worst = worst_nash(
        Game([r.random() for _ in range(20)], [1] * 4), "branch_and_bound", 60, objective="makespan"
    )
    assert worst.proven
    assert worst.game.is_nash(worst.assignment)


def test_boxes_that_were_given_up_are_searched_again(monkeypatch):
    monkeypatch.setattr(interval_search, "_FIRST_PATIENCE", 1 - 4 * 14)
    monkeypatch.setattr(interval_search, "_FIRST_DEPTH", 2)
    assert_proves(standard(14, 4), [5514, 6216], "branch_and_bound")


@pytest.mark.parametrize(
    ("game", "best", "worst"),
    [
        (Game([1, 1], ["1/2", 1]), Fraction(3, 2), 2),
        (Game([25, 25, 1, 1, 1], [1, 1]), 133, 133),
        (Game([0.1, 0.2, 0.3, 0.6, 0.7], [1, 1]), Fraction(47, 10), Fraction(24, 5)),
        (standard(10, 3), 3624, 3710),
        (standard(14, 4), 5514, 6216),
        (standard(16, 6), 10213, 11371),
        (standard(20, 4), 24915, 26715),
    ],
)
def test_known_values(game, best, worst):
    assert_proves(game, [best, worst])


def test_the_known_values_of_a_power():
    assert_proves(standard(8, 3), [1377120, 1583923], objective="power:2")


@pytest.mark.parametrize("power", [2, 7, 100])
def test_identical_tasks_keep_their_closed_form_under_a_power(power):
    game, objective = Game([1] * 7, speeds=[1, 2, 3, 6]), f"power:{power}"
    assert_proves(game, {game.social_cost(a, objective) for a in equilibria(game)}, objective=objective)


def test_thirty_tasks_on_five_resources_are_proven():
    game = standard(30, 5)
    best, worst = best_nash(game, time_limit=None), worst_nash(game, time_limit=None)
    assert best.proven and worst.proven
    assert game.is_nash(best.assignment) and game.is_nash(worst.assignment)
    assert 42923 <= best.cost < worst.cost


def test_the_papers_families_are_proven_at_any_size():
    heavy = scenario("two-heavy", n=100_000)
    assert_proves(heavy, [heavy.predicted_costs["nash"]])
    wide = scenario("five-thirds", epsilon=0.0001)
    best, worst = best_nash(wide), worst_nash(wide)
    assert best.proven and worst.proven
    assert (
        best.cost <= wide.predicted_costs["cheap_nash"] and worst.cost >= wide.predicted_costs["costly_nash"]
    )


def test_identical_tasks_take_the_closed_form():
    worst = worst_nash(Game([3] * 100_000, speeds=range(1, 200)))
    assert (worst.method, worst.proven) == ("identical_tasks", True)
    assert worst.game.is_nash(worst.assignment)


@pytest.mark.parametrize(("search", "objective"), [(optimum, "weighted"), (best_nash, "sum")])
@pytest.mark.parametrize("heaviest", [1, 1000])
def test_many_distinct_speeds_need_one_exact_sum_that_adds_in_pairs(monkeypatch, search, objective, heaviest):
    """Such a sum has millions of digits in a large game, and takes minutes from left to right."""
    generator, summing = np.random.default_rng(0), Mock(wraps=exact_sum)
    game = Game(generator.integers(1, heaviest + 1, 3000), speeds=1 + generator.random(2100))
    monkeypatch.setattr("nashload.game.delay_classes.exact_sum", summing)
    monkeypatch.setattr("nashload.solver.nash.scaled_game.exact_sum", summing)
    solution = search(game, time_limit=0, objective=objective)
    assert summing.call_count == 1
    assert solution.cost == game.social_cost(solution.assignment, objective)


@given(games(), any_objectives)
def test_no_time_still_gives_an_equilibrium_and_a_bound(game, objective):
    costs = brute_costs(game, objective)
    assert_honest(best_nash(game, time_limit=0, objective=objective), min(costs))
    assert_honest(worst_nash(game, time_limit=0, objective=objective), max(costs))


@pytest.mark.parametrize("method", ["auto", "branch_and_bound", "enumeration", "local_search"])
@pytest.mark.parametrize("turns", [0, 1, 3, 10, 30, 100])
def test_ctrl_c_at_any_moment_returns_the_best_so_far(monkeypatch, method, turns):
    def spent(self, status=""):
        if next(asked) == turns:
            raise KeyboardInterrupt
        return False

    monkeypatch.setattr(Budget, "spent", spent)
    for search, truth in [(best_nash, 24915), (worst_nash, 26715)]:
        asked = itertools.count()
        solution = search(standard(20, 4), method)
        assert_honest(solution, truth)
        assert solution.interrupted or solution.proven


def test_a_large_game_stops_with_a_close_bound():
    generator = np.random.default_rng(0)
    game = Game(generator.random(100_000), speeds=generator.random(20) + 1)
    best, worst = best_nash(game, time_limit=0.3), worst_nash(game, time_limit=0.3)
    assert game.is_nash(best.assignment) and game.is_nash(worst.assignment)
    assert best.bound < best.cost <= worst.cost < worst.bound < best.bound * Fraction(101, 100)


def test_local_search_finds_the_cheap_equilibrium_of_the_harmonic_family(monkeypatch):
    monkeypatch.setattr("nashload.solver.nash.local_search._PATIENCE", 200)
    game = scenario("harmonic", M=50)
    best = best_nash(game, "local_search", None)
    assert best.cost <= game.predicted_costs["cheap_nash"]
    assert best.gap < 0.05


def test_a_tiny_game_does_not_load_numba():
    code = (
        "import sys, nashload as nl; game = nl.scenario('two-heavy', n=10);"
        "nl.best_nash(game), nl.worst_nash(game), nl.count_equilibria(game), list(nl.equilibria(game));"
        "nl.ratios(game.with_policy('marginal_tolls')); sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.slow
def test_a_short_survey_of_a_large_game_compiles_none_of_the_searches(tmp_path):
    code = (
        "from nashload.cli import main; main(['equilibria', '--scenario', 'standard', "
        "'--set', 'n=3000', '--set', 'm=135', '--time-limit', '0.5'])"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", code], check=True, env=environment)
    assert [
        path
        for path in tmp_path.rglob("*.nbi")
        if path.parent.name.startswith(("listing", "intervals", "levels"))
    ] == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "enumerate"}, "Did you mean 'enumeration'"),
        ({"method": "identical_tasks"}, "needs equal weights"),
        ({"method": "branch_and_bound"}, "floats can tell apart"),
        ({"method": "branch_and_bound", "objective": "power:2"}, "takes the sum"),
        ({"objective": "max"}, "unknown objective"),
        ({"time_limit": -1}, "time_limit"),
        ({"epsilon": -1}, "epsilon"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(NashloadError, match=message):
        best_nash(Game([10**400, 1], [1, 1]), **options)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(24))
def test_proofs_of_tie_rich_games_agree_with_the_full_list(seed):
    """Most pruning starts beyond the reach of brute force. The list is made with no regard to cost."""
    r = random.Random(seed)
    n, m = r.choice([(12, 5), (13, 4), (14, 4), (16, 3), (18, 3)])
    pool = r.choice([[1, 2, 3], [1, 2, 3, 4, 6, 12], [2, 3, 5, 8, 13], [0.1, 0.2, 0.3, 0.6, 0.1 + 0.2]])
    game = Game(r.choices(pool, k=n), r.choices(r.choice([[1], [1, 2], [2, 3, 6], [0.1, 0.3]]), k=m))
    found = list(equilibria(game, up_to_symmetry=True))
    others = Backtracking(game, None, Budget(None)).assignments(True)  # It shares no pruning with the list.
    assert len(found) == sum(map(bool, others))
    for objective in OBJECTIVES:
        costs = {game.social_cost(assignment, objective) for assignment in found}
        assert_proves(game, costs, "auto", objective)
        if objective == "sum" or ScaledGame(game).whole_weights:  # Else it visits every tie, which is slow.
            assert_proves(game, costs, "branch_and_bound", objective)


@given(games() | variant_games(max_tasks=4), any_objectives, st.sampled_from(["1/100", 0.2, 3]))
def test_epsilon_bounds_the_certified_gap(game, objective, epsilon):
    variant = brute.Variant(game)
    costs = [variant.cost(assignment, objective) for assignment in variant.equilibria()]
    for search, pick in [(best_nash, min), (worst_nash, max)] if costs else []:
        solution = search(game, time_limit=None, objective=objective, epsilon=epsilon)
        assert_honest(solution, pick(costs))
        low, high = sorted([solution.cost, solution.bound])
        assert high <= low * (1 + Fraction(str(epsilon))) and not solution.timed_out


def unprovable_game():
    r = random.Random(0)
    return Game([1 + r.random() for _ in range(300)], speeds=[1 + r.random() for _ in range(10)])


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("search", [best_nash, worst_nash])
def test_epsilon_ends_a_search_that_has_no_time_limit_and_the_answer_repeats(search, objective):
    first, second = (search(unprovable_game(), "auto", None, objective=objective, epsilon=0.02) for _ in "12")
    assert first == second
    assert 0 < first.gap <= 0.02 and not first.timed_out


@pytest.mark.parametrize("policy", ["sharing", "marginal_tolls"])
@pytest.mark.parametrize("search", [best_nash, worst_nash])
def test_the_answer_does_not_depend_on_when_the_compiler_takes_over(monkeypatch, search, policy):
    solutions = set()
    for compiled in (False, True):
        monkeypatch.setattr(_jit, "always_compile", compiled)
        solutions.add(search(standard(9, 3).with_policy(policy), time_limit=None, epsilon=0.02))
    assert len(solutions) == 1


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("policy", ["sharing", "marginal_tolls"])
@pytest.mark.parametrize("search", [best_nash, worst_nash])
def test_only_a_search_that_the_clock_ended_is_marked_timed_out(search, policy, objective):
    game = unprovable_game().with_policy(policy)
    cut_off = search(game, time_limit=0, objective=objective)
    assert cut_off.timed_out and not cut_off.proven and "timed out" in repr(cut_off)
    assert not search(game, time_limit=0, objective=objective, epsilon=1000).timed_out
    assert not search(standard(5, 2).with_policy(policy), objective=objective).timed_out
