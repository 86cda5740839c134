from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from matplotlib.colors import to_hex

import nashload as nl
from nashload.analysis import plots
from nashload.analysis.advice.weight_classes import weight_classes
from nashload.analysis.plots.load_bars import LoadBars
from tests.analysis.plots.helpers import AWKWARD_NAMES, legend, texts
from tests.brute import Variant
from tests.games import (
    ALL_POLICIES,
    BUILT_IN_POLICIES,
    UNRELATED_TIMES,
    TimeSlices,
    placed_variant_games,
    standard,
)


def boxes(collection):
    return [path.get_extents() for path in collection.get_paths()]


@given(placed_variant_games())
def test_blocks_are_the_times_and_end_at_the_latencies(placed):
    game, assignment = placed
    bars, brute = LoadBars(game), Variant(game)
    blocks, top = bars.blocks(np.array(assignment)), bars.top(np.array(assignment))

    def close_to(numbers):
        return pytest.approx([bars.scale.value(Fraction(number)) for number in numbers], abs=1e-9 * top)

    assert bars.resources[blocks.bar].tolist() == assignment
    assert blocks.height == close_to(brute.times[task][r] for task, r in enumerate(assignment))
    assert bars.latencies(np.array(assignment)) == close_to(brute.latencies(assignment))
    ends = blocks.bottom + blocks.height
    if game.policy in ("shortest_first", "longest_first", "first_come"):
        assert ends == close_to(brute.latencies(assignment))
    elif game.policy in ("sharing", "marginal_tolls"):
        assert [ends[blocks.bar == bar].max() for bar in blocks.bar] == close_to(brute.latencies(assignment))


def test_the_equilibrium_stands_beside_the_optimum():
    ax = plots.loads(nl.simulate(nl.scenario("two-heavy"), seed=0))
    shown = {"equilibrium\ncost 1,040", "optimum\ncost 464", "5 tasks\npay 104 each", "8 tasks\npay 8 each"}
    assert shown <= set(texts(ax))
    assert [len(boxes(panel)) for panel in ax.collections] == [10, 10]


@pytest.mark.parametrize("policy", BUILT_IN_POLICIES)
@pytest.mark.parametrize("n", [9, 400])
@pytest.mark.parametrize("scenario", ["random", "unrelated"])
def test_areas_are_in_proportion_to_the_costs(scenario, n, policy):
    game = nl.scenario(scenario, n=n, m=3).with_policy(policy)
    one, other = np.arange(n) % 3, np.arange(n) % 5 % 3
    ax = plots.loads(one, beside=other, game=game, area=True)
    first, second = (sum(box.width * box.height for box in boxes(panel)) for panel in ax.collections)
    assert first / second == pytest.approx(float(game.social_cost(one) / game.social_cost(other)))


@pytest.mark.parametrize(
    ("policy", "lowest"), [("shortest_first", 0), ("longest_first", -1), ("sharing", -1)]
)
def test_merged_blocks_keep_the_order_of_service_and_the_classes_of_the_report(policy, lowest):
    game = nl.scenario("random", n=500, m=1).with_policy(policy)
    ax = plots.loads([0] * 500, game=game, beside=())
    drawn, classes = boxes(ax.collections[0]), weight_classes(game)
    assert drawn[lowest].y0 == pytest.approx(0)
    assert legend(ax) == [weight_class.label for weight_class in classes]
    assert [box.height for box in drawn] == pytest.approx(
        [sum(game.time(t, 0) for t in c.tasks) for c in classes]
    )
    assert [to_hex(color) for color in ax.collections[0].get_facecolor()] == LoadBars(game).colors


@pytest.mark.parametrize("policy", ALL_POLICIES, ids=str)
@pytest.mark.parametrize(("objective", "name"), [("makespan", "makespan"), ("power:2", "power:2 cost")])
def test_the_titles_give_the_variant_s_own_costs(policy, objective, name):
    game = nl.Game.unrelated(UNRELATED_TIMES[:4], [1, 2, 3, 4], policy)
    brute, assignment = Variant(game), [0, 1, 2, 1]
    verdict = "equilibrium" if brute.is_nash(assignment) else "not an equilibrium"
    titles = plots.loads(assignment, game=game, objective=objective).child_axes[0].get_xticklabels()
    assert [title.get_text() for title in titles] == [
        f"{verdict}\n{name} {int(brute.cost(assignment, objective)):,}",
        f"optimum\n{name} {int(brute.optimum(objective)):,}",
    ]


def test_a_policy_of_one_s_own_has_its_latencies_marked():
    game = nl.Game([1, 3, 2], [1, 2], policy=TimeSlices())
    assert plots.loads([0, 0, 1], game=game, beside=()).lines[0].get_ydata().tolist() == [2, 4, 4]
    with pytest.raises(nl.NashloadError, match="built-in policies"):
        plots.loads([0, 0, 1], game=game, area=True)


def test_panels_take_assignments_titles_and_other_policies():
    game = nl.Game([25, 25, 1, 1, 1], [1, 1])
    ax = plots.loads(
        {"$mine": (0, 1, 0, 0, 1)}, beside=[nl.optimum(game), nl.optimum(game.with_policy("shortest_first"))]
    )
    assert {"sharing\n$mine\ncost 133", "shortest_first\noptimum\ncost 57"} <= set(texts(ax))
    assert len(plots.loads(nl.equilibria(game), game=game, beside=()).collections) == 12


def test_the_axis_is_in_the_unit_of_the_input():
    game = nl.Game([7200, 14_400], [1, 1], weight_unit="seconds")
    ax = plots.loads([0, 0], game=game, beside=())
    assert {
        "load, paid by each task (h)",
        "not an equilibrium\ncost 12 h",
        "2 tasks\npay 6 h each",
    } <= set(texts(ax))
    assert all(tick.get_position()[1] == 3600 * float(tick.get_text()) for tick in ax.get_yticklabels())


def test_a_large_game_takes_few_blocks_and_says_what_is_left_out():
    run = nl.simulate(nl.scenario("random", n=20_000, m=1500), seed=0)
    ax = plots.loads(run, beside=())
    drawn = boxes(ax.collections[0])
    assert len(drawn) <= 5000 and "1,000 of 1,500" in ax.get_xlabel()
    assert max(box.y1 for box in drawn[:5]) == pytest.approx(
        float(run.game.loads(run.assignment)[run.game.delay_classes.order[0]])
    )


@pytest.mark.filterwarnings("error")
def test_names_stay_text_and_those_without_glyphs_become_numbers():
    names = [*AWKWARD_NAMES, "日本"]
    game = nl.Game([1] * 5, [1] * 5, task_names=names, resource_names=names)
    shown = texts(plots.loads(nl.simulate(game, seed=0), beside=()))
    assert all(shown.count(name) >= 2 for name in [*AWKWARD_NAMES, "4"])


def test_results_of_other_games_are_refused():
    with pytest.raises(nl.NashloadError, match="same game"):
        plots.loads(nl.simulate(standard(5, 2)), beside=nl.optimum(standard(6, 2)))
    with pytest.raises(nl.NashloadError, match="game=game"):
        plots.loads(standard(5, 2))
