"""The choice of targets for a method that can only try whether the tasks fit under one."""

from collections.abc import Callable
from fractions import Fraction

from nashload.solver.makespan.bin_packing import BinPacking
from nashload.solver.scheduler import Steps

_MOST_HALVINGS = 100  # Enough to be exact for floats. Longer numbers are left to the search.


def lift_bound(
    packing: BinPacking, refutes: Callable[[Fraction], bool], method: str = "", grid: int = 1
) -> Steps:
    """Raise the bound to a target that a quick test cannot refute."""
    incumbent = packing.incumbent
    high = incumbent.cost
    for _ in range(_MOST_HALVINGS):
        if not refutes(incumbent.bound):
            return
        packing.refute(incumbent.bound, method, grid)
        yield packing.overhead
        middle = (incumbent.bound + high) / 2
        if refutes(middle):
            packing.refute(middle, method, grid)
        else:
            high = middle
        yield packing.overhead


def bisection(packing: BinPacking, attempt: Callable[[Fraction], Steps], failures: int = 3) -> Steps:
    """Try targets between the bound and the incumbent, until `failures` attempts have decided nothing.

    The bound comes first, since it is most often the optimum. After that, a middle target that is not met is
    followed by the highest, because refuting that one ends the search however many digits the weights have.
    """
    incumbent = packing.incumbent
    untried, share = incumbent.bound, Fraction(0)
    while failures:
        # With an epsilon, it is enough to meet a target above the bound, or to refute one below the cost.
        low = max(untried, incumbent.bound * (1 + incumbent.epsilon))
        high = packing.load_below(incumbent.cost / (1 + incumbent.epsilon))
        if untried > high and untried > incumbent.bound:
            return
        target = max(incumbent.bound, low + share * (high - low) if low < high else (low + high) / 2)
        yield packing.overhead
        for work in attempt(target):
            yield work
            if not packing.is_open(target):
                break
        if packing.is_open(target):
            untried, failures = packing.load_above(target), failures - 1
        share = Fraction(1) if 0 < share < 1 and incumbent.cost > target else Fraction(1, 2)


def deepening(packing: BinPacking, attempt: Callable[[Fraction], Steps], effort: int) -> Steps:
    """Bisect for ever with a method that may never end, and double the effort of an attempt each round.

    An attempt at the same target as in the last round goes on where it paused.
    """
    paused: dict[Fraction, Steps] = {}

    def resume(target: Fraction) -> Steps:
        paused[target] = earlier.get(target) or attempt(target)
        return limited(paused[target], effort)

    while True:
        earlier, paused = paused, {}
        yield from bisection(packing, resume)
        effort *= 2


def limited(steps: Steps, effort: int) -> Steps:
    """Pass steps on until they have taken `effort` nanoseconds. The rest can still be taken later."""
    for work in steps:
        yield work
        if (effort := effort - work) <= 0:
            return
