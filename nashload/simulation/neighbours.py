"""A graph on the resources, along whose edges tasks move."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

from nashload.game.errors import NashloadError, shown
from nashload.game.occupancy import Neighbours
from nashload.simulation.phase import Phase


def checked_neighbours(graph: Any, phases: Sequence[Phase]) -> Neighbours:
    """Read a networkx graph, or a dict or list of each resource's neighbours, into lasting numbers."""
    adjacent = dict(enumerate(graph)) if isinstance(graph, list | tuple) else getattr(graph, "adj", graph)
    if not isinstance(adjacent, Mapping):
        raise NashloadError(f"neighbours must be a networkx graph on the resources, not {shown(graph)}")
    count, names = max(phase.resources[-1] for phase in phases) + 1, phases[0].game.resource_names or ()
    uses = Counter(names)
    by_name = {name: resource for resource, name in enumerate(names) if uses[name] == 1}

    def number(node: Any) -> int:
        if isinstance(node, str) and node in by_name:
            return by_name[node]
        if isinstance(node, Integral) and 0 <= int(node) < count:
            return int(node)
        raise NashloadError(
            f"neighbours has the node {shown(node)}, which is neither a number from 0 to {count - 1} nor the "
            "name of one resource. networkx.convert_node_labels_to_integers numbers the nodes of a graph."
        )

    edges: dict[int, set[int]] = {}
    for node, near in adjacent.items():
        if isinstance(near, str) or not isinstance(near, Iterable):
            raise NashloadError(f"the neighbours of {shown(node)} must be a list, not {shown(near)}")
        edges.setdefault(number(node), set()).update(map(number, near))
    if missing := set(range(count)) - set(edges):
        raise NashloadError(
            f"neighbours has no node for resource {min(missing)}: add one, even if it has no edge"
        )
    return tuple(tuple(sorted(edges[resource] - {resource})) for resource in range(count))


def neighbours_in(phase: Phase, neighbours: Neighbours) -> Neighbours:
    """Return the graph on the resources of a phase, in the numbers of its game."""
    index_of = {number: index for index, number in enumerate(phase.resources)}
    return tuple(
        tuple(index_of[r] for r in neighbours[number] if r in index_of) for number in phase.resources
    )
