"""Certified lower bounds on a workload's sum of latencies. They hold under every policy and dispatch."""

from collections.abc import Iterator
from fractions import Fraction
from heapq import heappop, heappush
from itertools import chain

from nashload.game.exact.numbers import in_one_unit
from nashload.game.online.workload import Workload, fastest_resources, total_speed

_CHUNK = 2**16
_FACTOR_BITS = 256  # Many different speeds make longer factors, which are rounded down to this length.
_GUARD_BITS = 32


def latency_bound(workload: Workload) -> Fraction:
    """Return the greatest of three bounds, in time near linear and without a compiler.

    The first is the sum of each task's least time. The others pool all speed in one resource, which can
    imitate every schedule. There the least time left first is optimal (Schrage, 1968). And a task ends at
    least half its least time after the mean of the moments at which it is served, while the sum of those
    means is least if the lightest task goes first (Goemans, 1997).
    """
    game, arrivals = workload.game, workload.arrival_vector
    fastest = fastest_resources(game)
    sizes = game.sizes_at(fastest)
    alone = game.time_factors.dot(sizes.sum_by(fastest, game.n_resources), sizes.unit)
    factors, unit = in_one_unit([arrivals.unit, sizes.unit / total_speed(game.time_factors)])
    # Earlier arrivals and shorter times only lower the finishes of the pooled resource.
    dropped = max(0, min(factors).bit_length() - _FACTOR_BITS)
    pace, slowness, unit = factors[0] >> dropped, factors[1] >> dropped, unit * 2**dropped

    def tasks() -> Iterator[tuple[int, int]]:
        for first in range(0, game.n_tasks, _CHUNK):
            part = workload.order[first : first + _CHUNK]
            yield from zip(
                map(pace.__mul__, arrivals.at(part)), map(slowness.__mul__, sizes.at(part)), strict=True
            )

    finishes = sum(end for start, end, time in _stretches(tasks(), True) if end - start == time)
    means = sum(
        ((end - start) * (end + start) << _GUARD_BITS) // time
        for start, end, time in _stretches(tasks(), False)
    )
    pooled = max(finishes * unit, means * unit / 2 ** (_GUARD_BITS + 1) + alone / 2)
    return max(alone, pooled - arrivals.total * arrivals.unit)


def _stretches(tasks: Iterator[tuple[int, int]], by_time_left: bool) -> Iterator[tuple[int, int, int]]:
    """Serve (arrival, time) pairs on one resource, which interrupts a task for one of a lower key.

    The key is the time left, or else the whole time. Yield the start, end and key of each stretch of service.
    """
    waiting: list[tuple[int, int]] = []
    now = 0
    for arrival, time in chain(tasks, [(None, 0)]):
        while waiting and (arrival is None or now < arrival):
            key, left = waiting[0]
            if arrival is None or now + left <= arrival:
                heappop(waiting)
                yield now, now + left, key
                now += left
            else:
                left -= arrival - now
                waiting[0] = (left if by_time_left else key, left)
                yield now, arrival, key
                break
        if arrival is not None:
            now = arrival
            heappush(waiting, (time, time))
