"""The one scheduler of searches: it runs a table of methods on one incumbent."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

from nashload.solver.incumbent import Incumbent

Steps: TypeAlias = Iterator[int]
"""A method at work. It pauses often, and yields its *work*: about the nanoseconds since its last pause.

Work is estimated from counted operations, never from the clock, so methods take the same turns in every run.
"""

MILLISECOND = 1_000_000
TO_THE_END = math.inf


@dataclass(frozen=True)
class Method:
    """A row in a table of methods.

    Attributes
    ----------
    name
        What a benchmark calls it.
    start
        Called at the method's first turn. It returns the steps, or does all its work and returns None.
    applies
        If false, the row is left out.
    head_start
        The work that it does alone before the turns begin, which may be `TO_THE_END`.
    share
        Its part of the work in the turns. With 0 it takes none, and so ends after its head start.
    wait
        It joins the turns once each other method has done this much work for each share, or has ended. So
        what is settled soon needs none of its kernels. Methods that wait `TO_THE_END` run last, one by one.
    """

    name: str
    start: Callable[[], Steps | None]
    applies: bool = True
    head_start: float = 0
    share: float = 1
    wait: float = 0


def run_methods(incumbent: Incumbent[Any], table: Iterable[Method]) -> None:
    """Give the head starts in the table's order, and then each turn to the method furthest behind its share.

    This returns when all methods have ended. The clock only ever stops them, through `SearchOver`, so an
    answer that was not cut off is reproducible.
    """
    running = {_steps(method): method for method in table if method.applies}
    for steps, method in running.items():
        done = 0
        while done < method.head_start and (work := _turn(incumbent, steps)) is not None:
            done += work
    used = {steps: method.wait for steps, method in running.items() if method.share}
    while used:
        steps = min(used, key=used.__getitem__)
        if (work := _turn(incumbent, steps)) is None:
            del used[steps]
        else:
            used[steps] += work / running[steps].share


def _steps(method: Method) -> Steps:
    yield from method.start() or ()


def _turn(incumbent: Incumbent[Any], steps: Steps) -> int | None:
    incumbent.check()
    return next(steps, None)
