"""All that ``nashload equilibria`` finds out about a game, within a time limit for each question."""

from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction

from nashload.analysis.anarchy import Ratios, ratios_between, ratios_so_far
from nashload.game import Game
from nashload.game.errors import NoEquilibrium, is_interrupt
from nashload.game.objectives import Objective
from nashload.solver.budget import Budget
from nashload.solver.nash import best_nash, worst_nash
from nashload.solver.nash.concepts.concept import checked_concept
from nashload.solver.nash.listing.counting import count_by_cost, count_equilibria
from nashload.solver.nash.listing.lists import first_equilibria
from nashload.solver.nash.multinomial import OutOfTime
from nashload.solver.solution import uninterrupted


@dataclass
class EquilibriumSurvey:
    """Each answer is None, or empty, if it was not reached. A game with no equilibrium has the count 0."""

    ratios: Ratios | None = None
    count: int | None = None
    counts_by_cost: dict[Fraction, int] | None = None
    listed: list[tuple[int, ...]] = field(default_factory=list)
    all_listed: bool = False
    interrupted: bool = False


def survey(
    game: Game,
    objective: Objective,
    concept: str,
    time_limit: float | None,
    epsilon: Fraction,
    *,
    by_cost: bool,
    most_listed: int | None,
    up_to_symmetry: bool,
) -> EquilibriumSurvey:
    """Ask each question in turn. After Ctrl-C, return the answers so far."""
    found = EquilibriumSurvey()
    try:
        with suppress(OutOfTime):
            found.ratios = ratios_so_far(game, objective, time_limit, epsilon, concept)
        if found.ratios is None or found.ratios.interrupted:
            found.interrupted = found.ratios is not None
            return found
        with suppress(OutOfTime):
            found.count = count_equilibria(game, time_limit=time_limit, concept=concept)
            found.counts_by_cost = count_by_cost(game, objective, time_limit, concept) if by_cost else None
        if most_listed:
            budget = Budget(time_limit, "listing")
            found.listed, found.all_listed = first_equilibria(
                game, checked_concept(concept), most_listed, up_to_symmetry, budget
            )
            found.interrupted = budget.interrupted
        best, worst = found.ratios.best, found.ratios.worst
        if found.counts_by_cost:  # It took a visit of all equilibria, so proofs are within reach.
            best, worst = (
                old
                if old.proven
                else uninterrupted(search(game, "enumeration", None, objective=objective, concept=concept))
                for old, search in ((best, best_nash), (worst, worst_nash))
            )
        found.ratios = ratios_between(found.ratios.optimum, best, worst, found.listed)
    except NoEquilibrium:
        return EquilibriumSurvey(count=0, counts_by_cost={}, all_listed=True)
    except (KeyboardInterrupt, SystemError) as error:
        if not is_interrupt(error):
            raise
        found.interrupted = True
    return found
