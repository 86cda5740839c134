"""The extreme equilibria against the optimum, and the costs of all that lie between them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal, localcontext
from fractions import Fraction
from functools import total_ordering
from operator import itemgetter
from typing import TYPE_CHECKING, Any

import numpy as np

from nashload.analysis.advice.anarchy_bound import anarchy_bound
from nashload.game import Game, NashloadError
from nashload.game.costs import optimum_is_an_equilibrium
from nashload.game.exact.numbers import INFINITY, Number, exact_text, short_text, to_float
from nashload.game.objectives import Objective, Terms, terms_of
from nashload.solver import Solution, best_nash, optimum, worst_nash
from nashload.solver.nash.concepts.concept import NASH, checked_concept
from nashload.solver.nash.listing.counting import count_by_cost
from nashload.solver.nash.multinomial import OutOfTime
from nashload.solver.solution import improved

if TYPE_CHECKING:
    import pandas as pd

_DIGITS = 7  # As many as `short_text` prints.


@total_ordering
@dataclass(frozen=True, repr=False, eq=False)
class Ratio:
    """A ratio certain to lie between `low` and `high`. A proven one compares and formats as a number."""

    low: Fraction
    high: Fraction

    @property
    def proven(self) -> bool:
        return self.low == self.high

    @property
    def value(self) -> Fraction:
        if not self.proven:
            raise NashloadError(f"this ratio is not proven: it lies from {self}. Use its low or its high")
        return self.low

    def __float__(self) -> float:
        return to_float(self.value)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Ratio):
            return (self.low, self.high) == (other.low, other.high)
        return self.proven and self.low == other

    def __lt__(self, other: Any) -> bool:
        return self.value < (other.value if isinstance(other, Ratio) else other)

    def __hash__(self) -> int:
        return hash(self.low)

    def __format__(self, style: str) -> str:
        return format(float(self), style) if style else str(self)

    def __str__(self) -> str:
        if not self.proven:
            return _interval_text(self.low, self.high)
        if self.low == math.inf:
            return "infinite"
        is_short = 1 < self.low.denominator <= self.low.numerator < 10**6
        return f"{short_text(self.low)} ({exact_text(self.low)})" if is_short else short_text(self.low)

    def __repr__(self) -> str:
        return f"<Ratio {self}>"


@dataclass(frozen=True, repr=False, kw_only=True)
class Ratios:
    """The optimum, the best and the worst equilibrium, and the three ratios between their costs."""

    optimum: Solution
    best: Solution
    worst: Solution
    price_of_anarchy: Ratio
    price_of_stability: Ratio
    spread: Ratio

    @property
    def proven(self) -> bool:
        return self.optimum.proven and self.best.proven and self.worst.proven

    @property
    def interrupted(self) -> bool:
        return self.optimum.interrupted or self.best.interrupted or self.worst.interrupted

    @property
    def timed_out(self) -> bool:
        return self.optimum.timed_out or self.best.timed_out or self.worst.timed_out

    def _rows(self) -> list[tuple[str, str, str]]:
        solutions = {"optimum": self.optimum, "best equilibrium": self.best, "worst equilibrium": self.worst}
        quotients = [
            ("price of anarchy", self.price_of_anarchy, "worst / optimum"),
            ("price of stability", self.price_of_stability, "best / optimum"),
            ("spread", self.spread, "worst / best"),
        ]
        return [
            *(
                (name, short_text(s.cost), f"proven by {s.method}")
                if s.proven
                else (name, _interval_text(*sorted([s.cost, s.bound])), "not proven")
                for name, s in solutions.items()
            ),
            *((name, str(r), what if r.proven else f"{what}, not proven") for name, r, what in quotients),
        ]

    def __repr__(self) -> str:
        rows = self._rows()
        width = max(len(value) for _, value, _ in rows)
        return "\n".join(f"{name:<18}  {value:<{width}}  {remark}" for name, value, remark in rows)


def ratios(
    game: Game,
    *,
    objective: str | Objective = "sum",
    time_limit: float | None = 10,
    epsilon: Number | None = None,
    concept: str = "nash",
) -> Ratios:
    """Find the price of anarchy, the price of stability, and the spread from best to worst equilibrium.

    Parameters
    ----------
    game : Game
    objective : str or Objective
        "sum", "makespan", "weighted", "power:P", or an `Objective` of your own.
    time_limit : float or None
        The seconds for each of the three searches.
    epsilon : number, optional
        Each search stops once its cost and its bound are within a factor of 1 + epsilon.
    concept : str
        "nash", "approximate:E", "strong" or "sequential". The last three take up to 16 tasks.

    Returns
    -------
    Ratios
        The solutions `optimum`, `best` and `worst`, and the ratios `price_of_anarchy`, `price_of_stability`
        and `spread`. A ratio that the searches leave open is an interval from `low` to `high`. Two costs
        that are both zero or both infinite have the ratio 1.

    Raises
    ------
    NashloadError
        If the game has no such equilibrium (`NoEquilibrium`), if the time runs out before one is found, or
        if an objective of your own gives a negative cost.

    Examples
    --------
    >>> nl.ratios(nl.Game([25, 25, 1, 1, 1], [1, 1])).price_of_anarchy.value
    Fraction(133, 109)
    """
    result = ratios_so_far(game, objective, time_limit, epsilon, concept)
    if result.interrupted:
        raise KeyboardInterrupt
    return result


def ratios_so_far(
    game: Game, objective: str | Objective, time_limit: float | None, epsilon: Number | None, concept: str
) -> Ratios:
    """Return `ratios`. After Ctrl-C, the searches that are left get no time."""
    best = best_nash(game, time_limit=time_limit, objective=objective, epsilon=epsilon, concept=concept)
    time_limit = 0 if best.interrupted else time_limit
    try:
        worst = worst_nash(game, time_limit=time_limit, objective=objective, epsilon=epsilon, concept=concept)
    except OutOfTime:  # The best is an equilibrium too, though nothing bounds the worst.
        worst = replace(best, goal="worst_nash", bound=INFINITY, timed_out=not best.interrupted)
    time_limit = 0 if worst.interrupted else time_limit
    if _best_is_optimal(best):
        return ratios_between(replace(best, goal="optimum", concept=NASH.name), best, worst)
    return ratios_between(
        optimum(game, time_limit=time_limit, objective=objective, epsilon=epsilon), best, worst
    )


def ratios_between(
    least: Solution, best: Solution, worst: Solution, listed: Iterable[tuple[int, ...]] = ()
) -> Ratios:
    """Divide the costs, after the searches and any `listed` equilibria have improved one another."""
    game, objective = best.game, best.objective
    known = [(s.cost, s.assignment, s.method) for s in (best, worst)]
    known += [
        (game.social_cost(assignment, objective), np.array(assignment), "enumeration")
        for assignment in listed
    ]
    cost, assignment, method = min(known, key=itemgetter(0))
    least, best = improved(least, assignment, cost, method), improved(best, assignment, cost, method)
    cost, assignment, method = max(known, key=itemgetter(0))
    if cost > worst.cost:
        worst = replace(worst, assignment=assignment, cost=cost, method=method)
    if least.cost < 0:
        raise NashloadError(
            f"ratios have no meaning for the objective {objective.name}, which can be negative: "
            "add a constant to keep it positive, or compare the costs themselves"
        )
    best = replace(best, bound=max(best.bound, least.bound))
    least_range, best_range = ((max(s.bound, Fraction(0)), s.cost) for s in (least, best))
    worst_range = worst.cost, worst.bound
    anarchy = _ratio(worst_range, least_range, math.inf)
    has_bound = (
        game.is_base_game and terms_of(objective) == Terms() and checked_concept(best.concept).factor == 1
    )
    if has_bound and not anarchy.proven:
        anarchy = _ratio(worst_range, least_range, anarchy_bound(game))
    return Ratios(
        optimum=least,
        best=best,
        worst=worst,
        price_of_anarchy=anarchy,
        price_of_stability=_ratio(
            best_range, least_range, Fraction(1) if _best_is_optimal(best) else anarchy.high
        ),
        spread=_ratio(worst_range, best_range, anarchy.high),
    )


def _best_is_optimal(best: Solution) -> bool:
    return checked_concept(best.concept).includes_nash and optimum_is_an_equilibrium(
        best.game, best.objective
    )


def cost_distribution(
    game: Game, *, objective: str | Objective = "sum", time_limit: float | None = None, concept: str = "nash"
) -> "pd.DataFrame":
    """Count the pure equilibria at each cost.

    Parameters
    ----------
    game : Game
    objective : str or Objective
        "sum", "makespan", "weighted", "power:P", or an `Objective` of your own.
    time_limit : float, optional
        In seconds. There is no limit by default.
    concept : str
        "nash", "approximate:E", "strong" or "sequential". The last three take up to 16 tasks.

    Returns
    -------
    pandas.DataFrame
        A row for each cost that an equilibrium has, the cheapest first, with the columns `cost`, `count` and
        `cost_exact`. Counts past 2**63 are Python integers.

    Raises
    ------
    NashloadError
        If the time runs out. There is no partial answer.

    Examples
    --------
    >>> nl.analysis.cost_distribution(nl.Game([1, 1], ["1/2", 1]))
       cost  count cost_exact
    0   1.5      2        3/2
    1   2.0      1          2
    """
    import pandas as pd

    counts = count_by_cost(game, objective, time_limit, concept)
    fits = sum(counts.values()) < 2**63
    return pd.DataFrame(
        {
            "cost": pd.Series([to_float(cost) for cost in counts], dtype=float),
            "count": pd.Series(list(counts.values()), dtype="int64" if fits else object),
            "cost_exact": [exact_text(cost) for cost in counts],
        }
    )


def _ratio(above: tuple[Fraction, Fraction], below: tuple[Fraction, Fraction], most: Any) -> Ratio:
    """Divide two ranges, given that the quotient lies between 1 and `most`."""
    return Ratio(max(Fraction(1), _quotient(above[0], below[1])), min(most, _quotient(above[1], below[0])))


def _quotient(above: Fraction, below: Fraction) -> Any:
    """Divide costs. Two that are both zero, or both infinite, count as equal."""
    if above == below:
        return Fraction(1)
    return math.inf if above == math.inf or not below else Fraction(0) if below == math.inf else above / below


def _interval_text(low: Fraction, high: Fraction) -> str:
    """Write an interval rounded outward, so that it still holds what it held."""
    if low == -math.inf:
        return f"{_rounded(high, ROUND_CEILING)} or less" if high < math.inf else "unknown"
    if high == math.inf:
        return f"{_rounded(low, ROUND_FLOOR)} or more"
    return f"{_rounded(low, ROUND_FLOOR)} to {_rounded(high, ROUND_CEILING)}"


def _rounded(number: Fraction, rounding: str) -> str:
    if number.denominator == 1 and number < 10**12:
        return short_text(number)
    with localcontext(prec=_DIGITS, rounding=rounding):
        return short_text(Fraction(Decimal(number.numerator) / Decimal(number.denominator)))
