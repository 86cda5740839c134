import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nashload as nl
from nashload.analysis.reach.graph import graph_of, improvement_graph
from nashload.analysis.reach.symmetry import moves_up_to_symmetry
from nashload.game.objectives import SUM
from tests import brute
from tests.games import ALL_OBJECTIVES, Whimsical, congestion_games, standard, variant_games

small_games = variant_games(max_tasks=4) | congestion_games(max_tasks=4)


@given(small_games, st.sampled_from(["better", "best"]), st.sampled_from(ALL_OBJECTIVES))
def test_the_graph_is_that_of_the_definition(game, responses, objective):
    plain, edges = brute.Variant(game), set()
    for node in plain.assignments():
        for task, choices in enumerate(plain.choices):
            costs = {r: plain.private_cost(task, r, node) for r in choices}
            for r, cost in costs.items():
                if cost < costs[node[task]] and (responses == "better" or cost == min(costs.values())):
                    edges.add((node, (*node[:task], r, *node[task + 1 :]), task))
    graph = improvement_graph(game, responses, objective=objective)
    assert set(graph.edges(data="task")) == edges
    assert dict(graph.nodes(data="cost")) == {a: plain.cost(a, objective) for a in plain.assignments()}


@pytest.mark.slow
@pytest.mark.parametrize(("responses", "edges", "longest"), [("better", 52_404, 40), ("best", 34_992, 22)])
def test_the_known_sizes(responses, edges, longest):
    graph = improvement_graph(standard(8, 3), responses)
    assert (graph.number_of_edges(), nx.dag_longest_path_length(graph)) == (edges, longest)


@given(small_games)
def test_symmetry_keeps_the_costs_of_every_move_and_equilibrium(game):
    def costs(graph):
        cost = graph.nodes(data="cost")
        return {(cost[a], cost[b]) for a, b in graph.edges}, {cost[a] for a in graph if not graph[a]}

    assert costs(graph_of(game, moves_up_to_symmetry(game, SUM, 100), SUM)) == costs(improvement_graph(game))


def test_symmetry_merges_equals_unless_the_objective_tells_them_apart():
    game = nl.Game([1] * 4, [1] * 2)
    assert len(moves_up_to_symmetry(game, SUM, 3).assignments) == 3
    assert moves_up_to_symmetry(game, Whimsical(), 15) is None


def test_refusals():
    with pytest.raises(nl.NashloadError, match="unknown responses 'worst'"):
        improvement_graph(standard(3, 2), "worst")
    with pytest.raises(nl.NashloadError, match=r"improvement_graph .* 4,000,000"):
        improvement_graph(standard(12, 3))
