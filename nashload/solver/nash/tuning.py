"""The thresholds on which the tables of `methods` rest."""

from typing import Any

from nashload._jit import Kernel
from nashload.game import Game
from nashload.solver.budget import Budget


class NashTuning:
    """Work is counted in steps of some 5 to 10 ns."""

    # Up to these numbers of assignments of the paper's game, enumeration gets a head start, or a fair share,
    # and a proof is likely.
    SMALL, ENUMERABLE, PROVABLE = 1e9, 1e14, 1e40
    VARIANT_TASKS = 30  # With more tasks, a variant is seldom proven.
    TOLLED_TASKS = 500  # With more, best responses under tolls and latency functions are slow to settle.
    FEW_RESOURCES = 8  # On more, the branch and bound seldom moves the bound of a large game.

    HEAD_START = 1_000_000  # Enumeration needs no compiling and little setting up.
    VARIANT_HEAD_START = 300_000_000  # This settles a variant of up to some 14 tasks.
    BEFORE_PRICING = 25_000_000  # What is proven in half a second need not compile the branch and price.
    BEFORE_LEVELS = 100_000_000  # On few resources the branch and bound has two seconds without the LP.

    # A game of more tasks, with a time limit of fewer seconds, does not wait for kernels to be compiled.
    HURRIED_TASKS, HURRIED_SECONDS = 1000, 5

    STARTS_TO_NASHIFY = 4  # An optimum's last step and its nashification take as long as so many starts.
    GRACE_SECONDS = 0.1  # With this much past the limit, a small game has an answer even with no time.


def can_wait_for(kernel: Kernel[..., Any], game: Game, budget: Budget) -> bool:
    """Whether to use a kernel. Compiling would take far longer than a short search of a large game."""
    is_hurried = game.n_tasks > NashTuning.HURRIED_TASKS and budget.limit < NashTuning.HURRIED_SECONDS
    return not is_hurried or kernel.is_cached
