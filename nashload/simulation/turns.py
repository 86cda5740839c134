"""A round of each schedule in plain Python. The compiled engine mirrors these, draw for draw."""

from collections import Counter
from collections.abc import Iterable, Iterator

from nashload.agents.stream import RandomStream
from nashload.game.occupancy import Occupancy
from nashload.simulation.schedules import Schedule

Moves = list[tuple[int, int]]


def turns(schedule: Schedule, occupancy: Occupancy, stream: RandomStream, order: list[int]) -> Iterable[int]:
    """Return the tasks of a round. Ask for each after the last has acted. `order` lasts between rounds."""
    if schedule.name == "most_loaded":
        return _by_load(occupancy, _queues(occupancy, order))
    if schedule.name == "largest_gain":
        return _by_gain(occupancy, _queues(occupancy, order))
    if schedule.name == "uniform":
        return [stream.below(len(order)) for _ in order]
    if schedule.name == "random":
        for last in range(len(order) - 1, 0, -1):
            other = stream.below(last + 1)
            order[last], order[other] = order[other], order[last]
    return order


def _queues(occupancy: Occupancy, lightest_first: list[int]) -> dict[int, list[int]]:
    """Return the tasks on each resource that has any. The lightest, whose turn comes first, is the last."""
    queues: dict[int, list[int]] = {resource: [] for resource in sorted(set(occupancy.where))}
    for task in reversed(lightest_first):
        queues[occupancy.where[task]].append(task)
    return queues


def _by_load(occupancy: Occupancy, queues: dict[int, list[int]]) -> Iterator[int]:
    while queues:
        resource = max(queues, key=occupancy.load)
        yield queues[resource].pop()
        if not queues[resource]:
            del queues[resource]


def _by_gain(occupancy: Occupancy, queues: dict[int, list[int]]) -> Iterator[int]:
    # In the paper's game the lightest task of a resource gains most, so the others need not compete.
    rivals = slice(-1, None) if occupancy.game.is_base_game else slice(None, None, -1)
    while waiting := [task for queue in queues.values() for task in queue[rivals]]:
        task = max(waiting, key=occupancy.gain)
        if not occupancy.gain(task):
            return
        queue = queues[occupancy.where[task]]
        queue.pop(-1 if queue[-1] == task else queue.index(task))
        yield task


def concurrent_moves(schedule: Schedule, occupancy: Occupancy, stream: RandomStream, wishes: Moves) -> Moves:
    """Return those of the moves, all chosen against the same loads, that the damping lets through."""
    if schedule.damping is None:
        chances = _chances_without_overshoot(occupancy, wishes)
    else:
        chances = [float(schedule.damping)] * len(wishes)
    return [wish for wish, chance in zip(wishes, chances, strict=True) if stream.uniform() < chance]


def _chances_without_overshoot(occupancy: Occupancy, wishes: Moves) -> list[float]:
    """Send a resource, on average, the weight that evens it out with the senders; at least half a task."""
    applicants = Counter(target for _, target in wishes)
    demand = dict.fromkeys(applicants, 1e-300)  # A size may round to zero, and we divide by their sum.
    for task, target in wishes:
        demand[target] += occupancy.rounded_size(task, target)
    chances = []
    for task, target in wishes:
        source = occupancy.where[task]
        gain = occupancy.rounded_cost(task, source) - occupancy.rounded_cost(task, target)
        room = gain / (occupancy.rounded_slope(task, source) + occupancy.rounded_slope(task, target))
        chances.append(min(0.5, max(room / demand[target], 0.5 / applicants[target])))
    return chances
