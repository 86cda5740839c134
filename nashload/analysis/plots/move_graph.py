"""The graph of improving moves of a tiny game."""

from collections import Counter
from itertools import groupby
from typing import TYPE_CHECKING, Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from nashload.analysis.plots import style
from nashload.analysis.plots.arrows import BOX_PAD, Rows
from nashload.analysis.plots.scale import Scale, cost_name
from nashload.analysis.reach.graph import graph_of
from nashload.analysis.reach.symmetry import is_anonymous, moves_up_to_symmetry
from nashload.game import Game, NashloadError
from nashload.game.exact.numbers import short_text
from nashload.game.game import checked_game
from nashload.game.objectives import Objective, checked_objective, terms_of
from nashload.game.policies import Order

if TYPE_CHECKING:
    import networkx as nx

Node = tuple[int, ...]
"""An assignment, which stands for all that differ from it by swapping equal tasks or equal resources."""

_MAX_NODES = 100  # More boxes than this cannot be read on a page.
_MAX_SIZE = 50  # The tasks and resources of a larger game do not fit in a box.
_TOO_LARGE = (
    f"the graph of moves is for tiny games: up to {_MAX_NODES} assignments that differ by more than a swap "
    f"of equals, and up to {_MAX_SIZE} tasks and resources"
)
_BOXES: dict[str, dict[str, Any]] = {
    "equilibrium and optimum": {"facecolor": "#BFE0F5", "edgecolor": style.INK, "linewidth": 2},
    "equilibrium": {"facecolor": "#BFE0F5", "edgecolor": style.BLUE, "linewidth": 0.8},
    "optimum": {"facecolor": "#FBE3AE", "edgecolor": style.INK, "linewidth": 2},
    "": {"facecolor": "white", "edgecolor": style.GREY, "linewidth": 0.8},
}


def move_graph(game: Game, *, objective: str | Objective = "sum", ax: Axes | None = None) -> Axes:
    """Draw every assignment with its cost, and an arrow for every improving move. All of it is exact.

    This draws `improvement_graph`. A box lists what is on each resource, the fastest first: the weights, or
    the tasks if weights would not tell them apart. Assignments that differ only by swapping equal tasks or
    equal resources share a box. A move improves if it lowers the mover's latency plus toll. Moves that lie on
    a cycle are red.

    Parameters
    ----------
    game : Game
    objective : str or Objective
        The cost in the boxes, which also decides what is an optimum.
    ax : matplotlib.axes.Axes, optional

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    NashloadError
        If the game needs more than 100 boxes.

    Examples
    --------
    >>> from nashload.analysis import plots
    >>> ax = plots.move_graph(nl.Game([2, 1], [1, 1]))
    >>> sorted(box.get_text().splitlines() for box in ax.texts)
    [['2 | 1', 'cost 3'], ['2+1 | –', 'cost 6']]
    """
    import networkx as nx

    game, objective = checked_game(game), checked_objective(objective)
    fits = max(game.n_tasks, game.n_resources) <= _MAX_SIZE
    if not fits or (moves := moves_up_to_symmetry(game, objective, _MAX_NODES)) is None:
        raise NashloadError(_TOO_LARGE)
    graph = graph_of(game, moves, objective)
    layers, costs = _layers(graph), dict(graph.nodes(data="cost"))
    component = nx.condensation(graph).graph["mapping"]
    cycling = {(source, target) for source, target in graph.edges if component[source] == component[target]}
    labels = {node: _label(game, node, objective) for node in graph}

    lines = [label.split("\n") for label in labels.values()]
    row_letters = max(map(len, layers)) * (2 + max(len(line) for box in lines for line in box))
    row_lines = 1 + 2 * max(map(len, lines))
    page = min(24, max(5, 1 + 0.1 * row_letters)), min(24, max(3, 1.3 + 0.16 * row_lines * len(layers)))
    ax = style.axes_or_new(ax, *page)
    ax.set(
        xlim=(0, 1), ylim=(-0.6, len(layers) + 0.3), xticks=[], yticks=[] if cycling else range(len(layers))
    )
    boxes, roles = {}, set()
    for y, layer in enumerate(layers):
        for place, node in enumerate(layer):
            facts = {"equilibrium": not graph[node], "optimum": costs[node] == min(costs.values())}
            roles.add(role := " and ".join(word for word, holds in facts.items() if holds))
            look = {"size": 9, "bbox": {"boxstyle": f"round,pad={BOX_PAD}", **_BOXES[role]}, **style.PLAIN}
            boxes[node] = ax.text(
                (place + 0.5) / len(layer), y, labels[node], ha="center", va="center", **look
            )
    rows = Rows(ax, [[boxes[node] for node in layer] for layer in layers])
    for source, target in graph.edges:
        color, width = (style.RED, 1.3) if (source, target) in cycling else (style.GREY, 0.7)
        ax.add_artist(
            rows.arrow(boxes[source], boxes[target], mutation_scale=9, color=color, linewidth=width)
        )

    ax.set_xlabel(
        f"assignments: the {'weights' if _shows_weights(game, objective) else 'tasks'} on each resource"
    )
    ax.set_ylabel("" if cycling else "most moves left")
    ax.spines[["left", "bottom"]].set_visible(not cycling)
    entries: style.Legend = [(Patch(**look), role) for role, look in _BOXES.items() if role in roles - {""}]
    if cycling:
        entries.append((Line2D([], [], color=style.RED), "move on a cycle"))
    title = "there is no pure equilibrium" if all(graph.succ.values()) else ""
    style.legend(ax, entries, title, loc="upper center", ncols=len(entries), borderaxespad=0)
    return ax


def _shows_weights(game: Game, objective: Objective) -> bool:
    """Whether the weights are enough to tell the boxes apart."""
    are_swapped = is_anonymous(game) and terms_of(objective) is not None
    return are_swapped or (not game.time_matrix and len(set(game.weights)) == game.n_tasks)


def _label(game: Game, node: Node, objective: Objective) -> str:
    direction = game.service.order if game.service and game.service.order is not None else Order.LONGEST
    size = game.time if game.latency_functions is None else lambda task, _: game.weights[task]
    queues = [
        sorted((direction * size(task, resource), task) for task in tasks)
        for resource, tasks in enumerate(game.tasks_by_resource(node))
    ]
    # Equal resources can swap their tasks, so they are listed in a fixed order, with the empty ones last.
    for equals in game.resource_classes if terms_of(objective) else ():
        for resource, queue in zip(
            equals, sorted((queues[r] for r in equals), key=lambda q: (not q, q)), strict=True
        ):
            queues[resource] = queue
    contents = []
    for resource in game.time_factors.order.tolist():
        tasks = [task for _, task in queues[resource]]
        if _shows_weights(game, objective):
            counts = Counter(short_text(game.weights[task]) for task in tasks)
            contents.append("+".join(f"{k}×{w}" if k > 2 else "+".join([w] * k) for w, k in counts.items()))
        else:
            contents.append(" ".join(style.name_of(game.task_names, task) for task in tasks))
    scale, tolls = Scale(game), sum(game.tolls(node))
    lines = [" | ".join(text or "–" for text in contents)]
    lines.append(f"{cost_name(objective, 'cost')} {scale.text(game.social_cost(node, objective), objective)}")
    return "\n".join([*lines, f"tolls {scale.text(tolls)}"] if tolls else lines)


def _layers(graph: "nx.DiGraph") -> list[list[Node]]:
    """Group the nodes by their longest way down, and order each group by where its arrows lead."""
    import networkx as nx

    depth: dict[Node, int] = {}
    for node in nx.dfs_postorder_nodes(graph):  # This order leaves out the moves that close a cycle.
        depth[node] = 1 + max((depth.get(target, -1) for target in graph[node]), default=-1)
    layers, places = [], dict[Node, float]()
    for _, layer in groupby(sorted(graph, key=depth.__getitem__), depth.__getitem__):
        below = {node: [places[target] for target in graph[node] if target in places] for node in layer}
        layers.append(
            [node for _, node in sorted((sum(xs) / max(1, len(xs)), node) for node, xs in below.items())]
        )
        places |= {node: (rank + 0.5) / len(below) for rank, node in enumerate(layers[-1])}
    return layers
