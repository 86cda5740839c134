"""The graph of improving moves of a tiny game."""

from collections import Counter
from collections.abc import Iterable
from itertools import groupby
from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Patch
from matplotlib.text import Text

from nashload.analysis.plots import style
from nashload.analysis.plots.scale import Scale, cost_name
from nashload.game import Game, NashloadError
from nashload.game.exact.numbers import short_text
from nashload.game.game import checked_game
from nashload.game.objectives import Objective, checked_objective
from nashload.game.policies import Order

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

    A box lists what is on each resource, the fastest first: the weights, or the tasks if weights would not
    tell them apart. Assignments that differ only by swapping equal tasks or equal resources share a box. A
    move improves if it lowers the mover's latency plus toll. Moves that lie on a cycle are red.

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

    objective = checked_objective(objective)
    moves = improving_moves(checked_game(game))
    graph = nx.DiGraph(moves)
    layers = _layers(moves, nx.dfs_postorder_nodes(graph))
    component = nx.condensation(graph).graph["mapping"]
    cycling = {(source, target) for source, target in graph.edges if component[source] == component[target]}
    costs = {node: game.social_cost(node, objective) for node in moves}
    labels = {node: _label(game, node, objective) for node in moves}

    lines = [label.split("\n") for label in labels.values()]
    row_letters = max(map(len, layers)) * (4 + max(len(line) for box in lines for line in box))
    row_lines = 2 + max(map(len, lines))
    page = min(24, max(5, 1 + 0.085 * row_letters)), min(24, max(3, 1.3 + 0.15 * row_lines * len(layers)))
    ax = style.axes_or_new(ax, *page)
    width, height = (72 * inches for inches in style.inches(ax))
    # A letter is about 0.62 of the font's size wide.
    font_size = max(3, min(9, width / row_letters / 0.62, height / (len(layers) + 1) / row_lines))
    boxes, roles = {}, set()
    for node, (x, y) in _places(layers, moves).items():
        facts = {"equilibrium": not moves[node], "optimum": costs[node] == min(costs.values())}
        roles.add(role := " and ".join(word for word, holds in facts.items() if holds))
        look = {"size": font_size, "bbox": {"boxstyle": "round,pad=0.3", **_BOXES[role]}, **style.PLAIN}
        boxes[node] = ax.text(x, y, labels[node], ha="center", va="center", **look)
    for source, target in graph.edges:
        ax.add_artist(_arrow(boxes[source], boxes[target], (source, target) in cycling))

    ax.set(
        xlim=(0, 1), ylim=(-0.6, len(layers) + 0.3), xticks=[], yticks=[] if cycling else range(len(layers))
    )
    ax.set_xlabel(f"assignments: the {'weights' if _shows_weights(game) else 'tasks'} on each resource")
    ax.set_ylabel("" if cycling else "most moves left")
    ax.spines[["left", "bottom"]].set_visible(not cycling)
    entries: style.Legend = [(Patch(**look), role) for role, look in _BOXES.items() if role in roles - {""}]
    if cycling:
        entries.append((Line2D([], [], color=style.RED), "move on a cycle"))
    title = "there is no pure equilibrium" if all(moves.values()) else ""
    style.legend(ax, entries, title, loc="upper center", ncols=len(entries), borderaxespad=0)
    return ax


def improving_moves(game: Game) -> dict[Node, list[Node]]:
    """Return every node, with the nodes to which one task would gladly take it."""
    if max(game.n_tasks, game.n_resources) > _MAX_SIZE:
        raise NashloadError(_TOO_LARGE)
    nodes: dict[Any, Node] = {None: ()}
    for task in range(game.n_tasks):
        longer = [(*node, resource) for node in nodes.values() for resource in game.resources_for(task)]
        nodes = {_up_to_swaps(game, node): node for node in longer}
        if len(nodes) > _MAX_NODES:
            raise NashloadError(_TOO_LARGE)
    moves = {}
    for node in sorted(nodes.values()):
        tasks_on, targets = game.tasks_by_resource(node), set()
        for task, source in enumerate(node):
            now = game.private_cost(task, source, tasks_on[source])
            for target in game.resources_for(task):
                if game.private_cost(task, target, tasks_on[target]) < now:
                    targets.add(nodes[_up_to_swaps(game, (*node[:task], target, *node[task + 1 :]))])
        moves[node] = sorted(targets)
    return moves


def _is_anonymous(game: Game) -> bool:
    """Whether a task is nothing but its weight. The sequential policies break ties by a task's number."""
    return game.has_delays and not game.allowed_sets and bool(game.service and game.service.is_shared)


def _shows_weights(game: Game) -> bool:
    return _is_anonymous(game) or (not game.time_matrix and len(set(game.weights)) == game.n_tasks)


def _up_to_swaps(game: Game, node: Node) -> Any:
    """Return a key that is the same for assignments which differ by swapping equal tasks or resources."""
    identity = game.weights if _is_anonymous(game) else range(game.n_tasks)
    held = [tuple(sorted(identity[task] for task in tasks)) for tasks in game.tasks_by_resource(node)]
    return tuple(tuple(sorted(held[resource] for resource in equals)) for equals in game.resource_classes)


def _label(game: Game, node: Node, objective: Objective) -> str:
    direction = game.service.order if game.service and game.service.order is not None else Order.LONGEST
    queues = [
        sorted((direction * game.time(task, resource), task) for task in tasks)
        for resource, tasks in enumerate(game.tasks_by_resource(node))
    ]
    # Equal resources can swap their tasks, so they are listed in a fixed order, with the empty ones last.
    for equals in game.resource_classes:
        for resource, queue in zip(
            equals, sorted((queues[r] for r in equals), key=lambda q: (not q, q)), strict=True
        ):
            queues[resource] = queue
    contents = []
    for resource in game.time_factors.order.tolist():
        tasks = [task for _, task in queues[resource]]
        if _shows_weights(game):
            counts = Counter(short_text(game.weights[task]) for task in tasks)
            contents.append("+".join(f"{k}×{w}" if k > 2 else "+".join([w] * k) for w, k in counts.items()))
        else:
            contents.append(" ".join(style.name_of(game.task_names, task) for task in tasks))
    scale, tolls = Scale(game), sum(game.tolls(node))
    lines = [" | ".join(text or "–" for text in contents)]
    lines.append(f"{cost_name(objective, 'cost')} {scale.text(game.social_cost(node, objective), objective)}")
    return "\n".join([*lines, f"tolls {scale.text(tolls)}"] if tolls else lines)


def _layers(moves: dict[Node, list[Node]], postorder: Iterable[Node]) -> list[list[Node]]:
    """Group the nodes by their longest way down. The postorder leaves out the moves that close a cycle."""
    depth: dict[Node, int] = {}
    for node in postorder:
        depth[node] = 1 + max((depth.get(target, -1) for target in moves[node]), default=-1)
    return [list(layer) for _, layer in groupby(sorted(moves, key=depth.__getitem__), depth.__getitem__)]


def _places(layers: list[list[Node]], moves: dict[Node, list[Node]]) -> dict[Node, tuple[float, int]]:
    """Spread each layer out in the order of where its arrows lead, which spares crossings."""
    places: dict[Node, tuple[float, int]] = {}
    for y, layer in enumerate(layers):
        below = {node: [places[target][0] for target in moves[node] if target in places] for node in layer}
        ranked = sorted((sum(xs) / max(1, len(xs)), node) for node, xs in below.items())
        places |= {node: ((rank + 0.5) / len(layer), y) for rank, (_, node) in enumerate(ranked)}
    return places


def _arrow(source: Text, target: Text, on_cycle: bool) -> FancyArrowPatch:
    """An arrow that goes up or passes other layers bends, so as not to hide behind a box or another arrow."""
    (x, y), (to_x, to_y) = source.get_position(), target.get_position()
    bend = 0 if y - to_y == 1 else 0.35 + 1.5 / abs(y - to_y) if abs(x - to_x) < 0.1 else 0.1
    bend *= -1 if x < 0.5 and y > to_y else 1  # It bends towards the middle, where it stays on the page.
    return FancyArrowPatch(
        (x, y),
        (to_x, to_y),
        patchA=source.get_bbox_patch(),
        patchB=target.get_bbox_patch(),
        arrowstyle="-|>",
        connectionstyle=f"arc3,rad={bend}",
        mutation_scale=9,
        color=style.RED if on_cycle else style.GREY,
        linewidth=1.3 if on_cycle else 0.7,
        zorder=2,
    )
