from itertools import combinations

import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import nashload as nl
from nashload.analysis import plots
from nashload.analysis.plots import style
from nashload.analysis.reach.graph import improvement_graph
from tests.analysis.plots.helpers import legend, texts
from tests.games import Chase, Erratic, Whimsical, standard


@pytest.mark.parametrize("size", [None, (3, 2.5), (9, 4)])
@pytest.mark.parametrize(
    "game",
    [
        nl.Game([25, 25, 1, 1, 1], [1, 1]),
        nl.Game([3, 2, 1], [1, 2, 3]),
        nl.Game([2, 1, 1], [1, 2], policy=Erratic(), task_names=["W" * 9, "i", "MMM"]),
    ],
    ids=["column", "wide", "cycles"],
)
def test_no_arrow_passes_behind_a_box(game, size):
    ax = plots.move_graph(game, ax=size and Figure(figsize=size).add_subplot())
    ax.figure.draw_without_rendering()
    boxes = {box.get_bbox_patch(): box.get_bbox_patch().get_window_extent() for box in ax.texts}
    assert not any(one.overlaps(other) for one, other in combinations(boxes.values(), 2))
    assert len(ax.patches) >= len(boxes) - 1
    for arrow in ax.patches:
        path = arrow.get_transform().transform_path(arrow.get_path())
        points = np.concatenate([curve(np.linspace(0, 1, 40)) for curve, _ in path.iter_bezier()])
        for box, extent in boxes.items():
            if box not in (arrow.patchA, arrow.patchB):
                assert extent.count_contains(points) == 0
        assert boxes[arrow.patchA].padded(12).contains(*points[0])
        assert boxes[arrow.patchB].padded(12).count_contains(points) > 0


def test_with_nothing_to_swap_it_draws_the_whole_improvement_graph():
    game = nl.Game([1, 1, 1], [1, 1], policy="first_come")
    ax, graph = plots.move_graph(game, objective=Whimsical()), improvement_graph(game, objective=Whimsical())
    assert (len({box.get_text() for box in ax.texts}), len(ax.patches)) == (8, graph.number_of_edges())


def test_swaps_of_equals_share_a_box():
    assert len(plots.move_graph(nl.Game([1] * 6, [1] * 3)).texts) == 7  # The partitions of 6 into 3 parts.


def test_tolls_are_shown_and_make_the_optimum_an_equilibrium():
    ax = plots.move_graph(nl.Game([25, 25, 1, 1, 1], [1, 1], policy="marginal_tolls"))
    assert "25+25 | 3×1\ncost 109\ntolls 56" in texts(ax)
    assert legend(ax)[0] == "equilibrium and optimum"


def test_a_box_lists_named_tasks_in_the_order_of_service():
    game = nl.Game.unrelated([[4, 7], [6, 2]], policy="longest_first", task_names=["$a", "b$"])
    assert {"b$ $a | –\nmakespan 10", "– | $a b$\nmakespan 9"} <= set(
        texts(plots.move_graph(game, objective="makespan"))
    )


def test_a_cycle_is_red_and_a_lack_of_equilibria_is_said():
    ax = plots.move_graph(nl.Game([1, 1], [1, 1], policy=Chase()))
    assert [to_hex(arrow.get_edgecolor()) for arrow in ax.patches] == [style.RED.lower()] * 2
    assert "there is no pure equilibrium" in texts(ax)


def test_equilibria_lie_at_the_bottom():
    ax = plots.move_graph(nl.Game([0.1, 0.2, 0.3, 0.6, 0.7], [1, 1]))
    bottom = [box.get_text().split("cost ")[1] for box in ax.texts if box.get_position()[1] == 0]
    assert sorted(bottom) == ["4.7", "4.8", "4.8"]
    assert "0.7+0.6 | 0.3+0.2+0.1\ncost 4.4" in texts(ax)
    assert legend(ax) == ["equilibrium", "optimum"]


@pytest.mark.parametrize("game", [standard(20, 4), nl.Game([1] * 1000, [1])])
def test_a_large_game_is_refused(game):
    with pytest.raises(nl.NashloadError, match="tiny games"):
        plots.move_graph(game)
