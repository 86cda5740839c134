"""Tasks that move along the edges of a graph on the resources."""

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nashload as nl
from nashload.agents import Rule
from nashload.simulation import Fail, Join, LoadBalancingModel
from nashload.simulation.schedules import SCHEDULES
from tests import brute
from tests.games import BUILT_IN_POLICIES, congestion_games, standard, variant_games

PATH = nx.path_graph(3)


@pytest.mark.filterwarnings("ignore:all weights are equal")
@pytest.mark.parametrize(
    "rule", ["best", "first_better", "random_better", "sample:1", "threshold:1", "logit"]
)
@settings(max_examples=40)
@given(
    game=variant_games(BUILT_IN_POLICIES, max_resources=5, min_resources=3)
    | congestion_games(max_resources=5),
    schedule=st.sampled_from(SCHEDULES),
    seed=st.integers(0, 1000),
    directed=st.booleans(),
)
def test_tasks_move_along_edges_until_no_neighbour_is_cheaper(
    on_all_engines, rule, game, schedule, seed, directed
):
    graph, truth = nx.gnp_random_graph(game.n_resources, 0.5, seed, directed), brute.Variant(game)
    run = on_all_engines(game, "random", schedule, rule, seed, neighbours=graph, max_rounds=12)
    assert all(graph.has_edge(s.source, s.target) and s.target in truth.choices[s.task] for s in run.replay())
    end = run.assignment.tolist()
    is_local = all(
        truth.private_cost(task, there, end) >= truth.private_cost(task, here, end)
        for task, here in enumerate(end)
        for there in set(graph[here]) & set(truth.choices[task])
    )
    assert (run.reason == "local_equilibrium") == is_local
    assert run.converged == truth.is_nash(end)


def test_a_slow_resource_on_the_way_hides_a_fast_one():
    run = nl.simulate(nl.Game([1], [2, 3, 1]), [0], neighbours=PATH, seed=0)
    assert (run.reason, run.moves, run.converged) == ("local_equilibrium", 0, False)
    assert repr(run).startswith("<Run: local equilibrium at cost 2")
    assert run.neighbours == ((1,), (0, 2), (1,))
    assert run == nl.simulate(run.game, [0], neighbours=run.neighbours, seed=0)


@pytest.mark.parametrize("rule", ["best", "sample:2", "distributed"])
def test_the_complete_graph_changes_no_move(rule):
    game = standard(30, 5)
    free, bound = (nl.simulate(game, rule=rule, seed=1, neighbours=g) for g in (None, nx.complete_graph(5)))
    assert list(free.replay()) == list(bound.replay())


def test_nodes_may_be_names_and_keep_their_numbers_through_shocks():
    game = nl.Game([1], [4, 9, 3], resource_names=list("abc"))
    graph = nx.Graph([("a", "b"), ("a", "c"), ("c", 3)])
    model = LoadBalancingModel(game, [0], shocks=[Fail(0, 1), Join(5, delay=1)], neighbours=graph)
    model.run_model()
    assert [tuple(move) for move in model.record().replay()] == [(1, 0, 0, 2), (6, 0, 2, 3)]


class Leaper(Rule):
    def choose(self, task):
        return 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"neighbours": nx.path_graph(2)}, "no node for resource 2"),
        ({"neighbours": nx.path_graph(4)}, "the node 3"),
        ({"neighbours": nx.grid_2d_graph(1, 3)}, "convert_node_labels_to_integers"),
        ({"neighbours": "ring"}, "networkx graph"),
        ({"neighbours": [1, 2, 0]}, "must be a list"),
        ({"neighbours": PATH, "rule": "hedge"}, "takes no neighbours"),
        ({"neighbours": PATH, "rule": Leaper}, "may not use"),
    ],
)
def test_what_does_not_fit_is_refused(options, message):
    with pytest.raises(nl.NashloadError, match=message):
        nl.simulate(nl.Game([1], [1, 1, 1]), [0], **options)
