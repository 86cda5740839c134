from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nashload as nl
from nashload.analysis import plots
from nashload.analysis.plots import style
from nashload.analysis.plots.scale import Scale
from nashload.analysis.plots.timeline import curve
from nashload.game.objectives import checked_objective
from nashload.simulation import Arrive, Fail
from tests.analysis.plots.helpers import legend, levels, states, texts
from tests.brute import Variant
from tests.games import ALL_OBJECTIVES, UNRELATED_TIMES, Chase, Slowdown, TimeSlices, standard, variant_games


@given(variant_games(), st.sampled_from(ALL_OBJECTIVES), st.integers(0, 9))
def test_the_curve_follows_the_exact_quantity_move_by_move(game, objective, seed):
    run, scale, brute = nl.simulate(game, seed=seed, max_rounds=5), Scale(game), Variant(game)
    for quantity in [checked_objective(objective)] + [None] * game.has_potential:
        times, values = curve(run.phases[0], quantity, "moves", False, scale)
        exact = [brute.cost(state, objective) if quantity else game.potential(state) for state in states(run)]
        assert times.tolist() == list(range(run.moves + 1))
        assert values.tolist() == [scale.value(value, quantity) for value in exact]


@pytest.mark.parametrize("objective", ["power:2", "power:100", Slowdown()], ids=str)
def test_any_objective_is_drawn_against_its_own_optimum(objective):
    game = nl.Game([2500, 2500, 100, 100], [1, 1], policy="time_slices")
    ax = plots.convergence(nl.simulate(game, seed=0), quantity=objective)
    unit = 10 ** int(ax.get_ylabel().partition("(1e")[2].rstrip(")") or 0)
    assert levels(ax)[0] == pytest.approx(float(Variant(game).optimum(objective) / unit))


@pytest.mark.parametrize(
    ("policy", "expected"),
    [
        ("sharing", [34, 34, 84]),
        ("marginal_tolls", [34, 34, 74]),
        ("longest_first", [27, 66, 66]),
        (TimeSlices(), [31] * 3),
    ],
)
def test_a_variant_is_drawn_against_its_own_solutions(policy, expected):
    run = nl.simulate(nl.Game.unrelated(UNRELATED_TIMES, policy=policy), seed=0)
    assert levels(plots.convergence(run)) == expected


def test_a_game_with_no_equilibrium_shows_its_cycle_and_refuses_a_potential():
    run = nl.simulate(nl.Game([1, 1], [1, 1], policy=Chase()), seed=0)
    assert legend(plots.convergence(run)) == ["run (in a cycle)", "optimum: 3"]
    with pytest.raises(nl.NashloadError, match="no potential is known for a game with the policy Chase"):
        plots.convergence(run, quantity="potential")


@pytest.mark.parametrize(
    ("unit", "quantity", "label"),
    [
        ("seconds", "sum", "social cost (h)"),
        ("seconds", "weighted", "weighted cost (seconds²)"),
        ("seconds", "power:3", "power:3 cost (seconds³)"),
        ("seconds", Slowdown(), "Slowdown cost"),
        ("$", "makespan", "makespan ($)"),
    ],
)
def test_the_axis_carries_the_unit(unit, quantity, label):
    run = nl.simulate(nl.Game([9000] * 40, [1] * 20, weight_unit=unit), "all_on_one")
    assert label in texts(plots.convergence(run, quantity=quantity, solutions=()))


def test_the_optimum_and_the_extreme_equilibria_are_drawn_in():
    ax = plots.convergence(nl.simulate(standard(14, 4), seed=0))
    assert levels(ax) == [5480, 5514, 6216]
    assert legend(ax) == ["run", "optimum: 5,480", "best equilibrium: 5,514", "worst equilibrium: 6,216"]


@pytest.mark.parametrize(("quantity", "column"), [("sum", "social_cost"), ("potential", "potential")])
def test_over_rounds_it_is_the_history(quantity, column):
    run = nl.simulate(standard(60, 5), seed=1)
    line = plots.convergence(run, quantity=quantity, over="rounds", solutions=()).lines[0]
    assert line.get_xdata().tolist() == run.history["round"].tolist()
    assert line.get_ydata() == pytest.approx(run.history[column].tolist())


@pytest.mark.parametrize("quantity", ["average_cost", "max_regret"])
@pytest.mark.parametrize("shocks", [(), [Arrive(10, [50])]])
def test_learning_is_drawn_from_the_history(quantity, shocks):
    run = nl.simulate(standard(8, 3), rule="hedge", seed=0, max_rounds=20, shocks=shocks)
    ax = plots.convergence(run, quantity=quantity)
    drawn = np.concatenate([line.get_xydata() for line in ax.lines if line.get_color() == style.BLUE])
    assert drawn.tolist() == run.history[["round", quantity]].dropna().to_numpy().tolist()
    assert levels(ax)[:1] == ([3260] if quantity == "average_cost" else [])
    with pytest.raises(nl.NashloadError, match="hedge and regret_matching, not best"):
        plots.convergence(nl.simulate(standard(8, 3)), quantity=quantity)


def test_a_band_ends_at_the_range_of_the_final_costs():
    runs = [nl.simulate(standard(14, 4), seed=seed) for seed in range(9)]
    ax = plots.convergence(runs, solutions=())
    corners, costs = ax.collections[0].get_paths()[0].vertices, sorted(run.cost for run in runs)
    assert set(corners[corners[:, 0] == max(run.moves for run in runs), 1]) == {costs[0], costs[-1]}
    assert ax.lines[0].get_ydata()[-1] == costs[4]


def test_each_phase_between_shocks_has_its_own_optimum():
    run = nl.simulate(standard(10, 3), seed=0, shocks=[Arrive(4, [50, 60]), Fail(8, 0)])
    ax = plots.convergence(run)
    assert levels(ax) == run.history.groupby("phase").optimum.first().tolist()
    assert ax.get_xlabel() == "rounds" and "shock" in legend(ax)
    with pytest.raises(nl.NashloadError, match="over='rounds'"):
        plots.convergence(run, over="moves")


def test_concurrent_moves_have_no_state_between_them():
    run = nl.simulate(standard(60, 5), schedule="concurrent", seed=1)
    times = plots.convergence(run, solutions=()).lines[0].get_xdata()
    assert times.tolist() == np.unique(run.history.moves.cumsum()).tolist()


def test_a_long_run_is_thinned_and_keeps_its_end():
    run = nl.simulate(nl.scenario("random", n=5000, m=20), start="all_on_one", seed=0)
    times, values = plots.convergence(run, solutions=()).lines[0].get_data()
    assert len(times) <= 400 < times[-1] == run.moves
    assert values[-1] == pytest.approx(float(run.cost))


def test_what_is_unproven_or_unsettled_says_so():
    game = standard(14, 4)
    unproven = replace(nl.optimum(game), bound=Fraction(5000))
    ax = plots.convergence(nl.simulate(game, seed=0, max_rounds=0), solutions=unproven)
    assert legend(ax)[:2] == ["run (not converged)", "best found (not proven): 5,480"]
    assert ax.collections[0].get_paths()[0].vertices[:, 1].min() == 5000


def test_numbers_past_the_range_of_floats_are_drawn_in_larger_units():
    ax = plots.convergence(nl.simulate(nl.Game([10**400, 10**400], [1, 1]), seed=0))
    assert "social cost (1e400)" in texts(ax)
    assert levels(ax)[0] == 2


def test_what_does_not_belong_together_is_refused():
    one, other = (nl.simulate(standard(n, 3), seed=0) for n in (5, 6))
    for runs, options, message in [
        ([one, other], {}, "same game"),
        ([], {}, "no run"),
        (one.history, {}, "must be a Run"),
        (one, {"solutions": nl.optimum(other.game)}, "another game"),
        (one, {"solutions": nl.optimum(one.game), "quantity": "makespan"}, "objective"),
        (one, {"quantity": "cost"}, "unknown quantity"),
        (one, {"ax": [1, 2]}, "one matplotlib Axes"),
    ]:
        with pytest.raises(nl.NashloadError, match=message):
            plots.convergence(runs, **options)
