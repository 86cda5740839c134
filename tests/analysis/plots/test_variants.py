"""Figures of congestion games, of local equilibria and of exact reach, and optima that are not proven."""

import math
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nashload as nl
from nashload.analysis import cost_distribution, plots, reach_probabilities
from nashload.analysis.plots.load_bars import LoadBars
from tests.analysis.plots.helpers import legend, levels, texts
from tests.analysis.sweeps.helpers import cut_searches_short
from tests.brute import Variant
from tests.games import Chase, congestion_games, standard

QUEUES = nl.Game.congestion([3, 2, 2, 1, 1, 1], [nl.MM1(9), nl.MM1(5), nl.MM1(3)], weight_unit="bytes")


@given(congestion_games(), st.randoms())
def test_a_bar_is_the_latency_and_an_infinite_one_is_the_highest(game, random):
    assignment = np.array([random.choice(game.resources_for(task)) for task in range(game.n_tasks)])
    bars, latencies = LoadBars(game), list(map(float, Variant(game).latencies(assignment.tolist())))
    blocks, top = bars.blocks(assignment), bars.top(assignment)
    heights = [(blocks.bottom + blocks.height)[blocks.bar == bar].max() for bar in blocks.bar]
    assert bars.latencies(assignment).tolist() == latencies
    assert heights == pytest.approx(np.minimum(latencies, top))
    assert math.inf not in latencies or all(latency < top for latency in latencies if latency < math.inf)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("policy", ["sharing", "marginal_tolls"])
@pytest.mark.parametrize(
    "functions",
    [[nl.MM1(4), nl.MM1(3)], [nl.MM1(1)] * 2, [nl.Polynomial(0), lambda w: w]],
    ids=["some", "all", "zero"],
)
def test_infinite_and_zero_costs_are_drawn(functions, policy, tmp_path):
    game = nl.Game.congestion([2, 1, 1], functions, policy=policy)
    runs = [nl.simulate(game, "all_on_one"), nl.simulate(game, seed=1)]
    starts_infinite = game.social_cost([0, 0, 0]) == math.inf
    assert ("infinite in some run" in texts(plots.convergence(runs))) == starts_infinite
    assert ("infinite latency" in texts(plots.loads([0, 0, 0], game=game, area=True))) == starts_infinite
    assert any("cost ∞" in text for text in texts(plots.move_graph(game))) == starts_infinite
    assert plots.animate(runs[0], tmp_path / "moves.gif", frames=2).stat().st_size


def test_latency_functions_do_not_have_the_unit_of_the_weights():
    ax = plots.convergence(nl.simulate(QUEUES, "all_on_one"))
    assert ax.get_ylabel() == "social cost" and levels(ax) == [7 / 3, 7 / 3, 10 / 3]


def test_equilibria_of_infinite_cost_are_counted_and_left_out():
    game = nl.Game.congestion([2, 2, 1, 1], [nl.MM1("5/2"), nl.MM1("9/2")])
    frame = nl.compare(game, 4).assign(ratio=[1, 1, 1, math.inf], converged=True)
    assert legend(plots.distribution(frame))[0] == "reached in 4 runs (25% at infinite cost)"


def test_a_distribution_has_the_exact_probabilities_of_reach():
    game = standard(6, 3)
    reach = reach_probabilities(game)
    ax = plots.distribution(reach, cost_distribution(game))
    shares, edges, _ = ax.patches[0].get_data()
    ratios = reach.frame.cost / float(Variant(game).optimum("sum"))
    assert shares == pytest.approx(np.histogram(ratios, edges, weights=reach.frame.probability)[0])
    assert (shares.sum(), legend(ax)[0]) == (pytest.approx(1), "reached, exactly")
    with pytest.raises(nl.NashloadError, match="reached an equilibrium"):
        plots.distribution(reach_probabilities(nl.Game([1, 1], [1, 1], policy=Chase())))


def test_a_local_equilibrium_is_an_end_like_any_other():
    game, options = nl.Game([1, 1], [2, 9, 1]), {"start": "all_on_one", "neighbours": nx.path_graph(3)}
    run = nl.simulate(game, **options)
    assert legend(plots.convergence(run))[0] == "run (local equilibrium)"
    assert "local equilibrium\ncost 8" in texts(plots.loads(run))
    ax = plots.distribution(nl.compare(game, 2, **options), cost_distribution(game))
    assert legend(ax)[0] == "reached in 2 runs (2 only local equilibria)"


def test_no_optimum_in_a_figure_costs_more_than_a_run_beside_it(monkeypatch):
    game = nl.scenario("unrelated", n=18, m=4, seed=7)
    run = nl.simulate(game, seed=0)
    cut_searches_short(monkeypatch)
    poor = replace(nl.solver.optimum(game, objective="sum"), bound=Fraction(1))
    title = f"best found (not proven)\ncost {int(run.cost):,}"
    for solution in None, poor:
        assert levels(plots.convergence(run, solutions=solution)) == [run.cost]
        assert title in texts(plots.loads(run, beside=solution))


def test_the_optimum_of_a_workload_is_not_drawn_as_if_all_tasks_were_present():
    with pytest.raises(nl.NashloadError, match="that of a workload"):
        plots.loads(nl.optimum(nl.Workload(nl.Game([2, 1], [1, 1]), [0, 5])))
