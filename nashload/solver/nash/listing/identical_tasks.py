"""The equilibria of identical tasks, in closed form.

All have the same makespan. They differ only in which of the resources that could reach it exactly do so.
Source: Berenbrink, Goldberg, Goldberg and Martin, "Utilitarian Resource Assignment", section 4.
"""

import math
from collections import Counter
from fractions import Fraction

from nashload.solver.budget import Budget
from nashload.solver.counts import best_nash_counts, optimal_counts, worst_nash_counts
from nashload.solver.nash.multinomial import TOO_MANY, OutOfTime, multinomial
from nashload.solver.nash.scaled_game import ScaledGame
from nashload.solver.nash.symmetry import Placements


def extreme_identical(scaled: ScaledGame, sign: int) -> Placements:
    """Return the equilibrium of least sign · cost, whatever the objective's terms. O(m log m)."""
    apportion = optimal_counts if scaled.marginal else best_nash_counts if sign > 0 else worst_nash_counts
    counts = apportion(scaled.game.n_tasks, scaled.game.delay_classes)
    return [(0, r, counts[resource]) for r, resource in enumerate(scaled.game.delay_classes.order.tolist())]


def count_identical(scaled: ScaledGame, budget: Budget) -> int:
    """Count one equilibrium's orders of the tasks, and scale that by each other choice among the ties."""
    counts = [count for _, _, count in extreme_identical(scaled, 1)]
    makespan = max(d * count for d, count in zip(scaled.delays, counts, strict=True))
    full = [count for d, count in zip(scaled.delays, counts, strict=True) if d * count == makespan]
    tied = Counter(full)  # resources by the count that takes them to the makespan
    tied.update(k + 1 for d, k in zip(scaled.delays, counts, strict=True) if d * (k + 1) == makespan)
    shares = {0: Fraction(math.prod(full))}  # by how many resources have been filled so far
    later = tied.total()
    for count, size in tied.items():
        later -= size
        grown: dict[int, Fraction] = {}
        for filled, share in shares.items():
            for more in range(max(0, len(full) - filled - later), min(size, len(full) - filled) + 1):
                part = share * Fraction(math.comb(size, more), count**more)
                grown[filled + more] = grown.get(filled + more, 0) + part
                if later and budget.spent():
                    raise OutOfTime(TOO_MANY)
        shares = grown
    share = shares[len(full)]
    return multinomial(counts, budget) * share.numerator // share.denominator
