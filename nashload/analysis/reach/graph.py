"""`improvement_graph`."""

from typing import TYPE_CHECKING

from nashload.analysis.reach.moves import ImprovingMoves, improving_moves
from nashload.game import Game
from nashload.game.errors import one_of
from nashload.game.game import checked_game
from nashload.game.objectives import Objective, checked_objective

if TYPE_CHECKING:
    import networkx as nx


def improvement_graph(
    game: Game, responses: str = "better", *, objective: str | Objective = "sum"
) -> "nx.DiGraph":
    """Return every assignment of a small game, with an edge for every improving move.

    Parameters
    ----------
    game : Game
        The paper's game or any variant, with up to about 11 tasks on 3 resources.
    responses : {"better", "best"}
        Every move that lowers the mover's latency plus toll, or only those to its cheapest resources, with
        all ties.
    objective : str or Objective
        The social cost that the nodes carry. It has no bearing on the edges.

    Returns
    -------
    networkx.DiGraph
        A node is an assignment as a tuple, with its exact ``"cost"``. An edge has the ``"task"`` that moves.
        The equilibria are the nodes that no edge leaves.

    Raises
    ------
    NashloadError
        If the assignments, times the moves that are possible in each, are more than 4,000,000.

    Examples
    --------
    >>> graph = nl.analysis.improvement_graph(nl.Game([2, 1], [1, 1]))
    >>> list(graph.successors((0, 0))), graph.nodes[0, 0]["cost"]
    ([(1, 0), (0, 1)], Fraction(6, 1))
    """
    only_best = one_of("responses", responses, ("better", "best")) == "best"
    objective = checked_objective(objective)
    return graph_of(game, improving_moves(checked_game(game), "improvement_graph"), objective, only_best)


def graph_of(
    game: Game, moves: ImprovingMoves, objective: Objective, only_best: bool = False
) -> "nx.DiGraph":
    """Return the improvement graph of all assignments, or of those up to symmetry."""
    import networkx as nx

    nodes = list(map(tuple, moves.assignments.tolist()))
    graph = nx.DiGraph()
    graph.add_nodes_from((node, {"cost": game.social_cost(node, objective)}) for node in nodes)
    edges = zip(*(column.tolist() for column in moves[1:]), strict=True)
    graph.add_edges_from(
        (nodes[source], nodes[target], {"task": task})
        for source, task, target, is_best in edges
        if is_best or not only_best
    )
    return graph
