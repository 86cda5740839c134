"""Approximate, strong and sequential equilibria, held to their definitions."""

from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nashload as nl
from nashload.game.errors import NoEquilibrium
from nashload.solver.nash.listing.counting import count_by_cost
from nashload.solver.nash.tuning import NashTuning
from tests.brute import Variant
from tests.games import ALL_OBJECTIVES, Chase, congestion_games, standard, variant_games

CONCEPTS = ["approximate:0.1", "approximate:1/2", "strong", "sequential"]
small_games = variant_games(max_tasks=4) | congestion_games(max_tasks=4)


def by_definition(game, concept):
    brute = Variant(game)
    assignments, tasks = list(brute.assignments()), range(game.n_tasks)

    @cache
    def pays(task, assignment):
        return brute.private_cost(task, assignment[task], assignment)

    def is_approximate(a):
        factor = 1 + Fraction(concept.partition(":")[2])
        offers = ((task, brute.private_cost(task, r, a)) for task in tasks for r in brute.choices[task])
        return all(pays(task, a) <= max(offer, factor * offer) for task, offer in offers)

    def is_strong(a):
        others = (b for b in assignments if b != a)
        return not any(all(a[t] == b[t] or pays(t, b) < pays(t, a) for t in tasks) for b in others)

    def outcomes(history):
        """Try every way to continue after each choice, and every best choice among those."""
        if (task := len(history)) == game.n_tasks:
            return {history}
        plans = product(*(outcomes((*history, r)) for r in brute.choices[task]))
        return {a for plan in plans for a in plan if pays(task, a) == min(pays(task, b) for b in plan)}

    if concept == "sequential":
        return sorted(outcomes(()))
    return list(filter(is_strong if concept == "strong" else is_approximate, assignments))


@settings(max_examples=120)
@given(small_games, st.sampled_from(CONCEPTS), st.sampled_from(ALL_OBJECTIVES))
def test_each_concept_equals_its_definition(monkeypatch, game, concept, objective):
    monkeypatch.setattr(NashTuning, "GRACE_SECONDS", 60)
    found = by_definition(game, concept)
    costs = [Variant(game).cost(assignment, objective) for assignment in found]
    assert sorted(nl.equilibria(game, concept=concept)) == found
    assert nl.count_equilibria(game, concept=concept) == len(found)
    assert count_by_cost(game, objective, None, concept) == Counter(costs)
    for search, pick in [(nl.best_nash, min), (nl.worst_nash, max)] if found else []:
        solution = search(game, time_limit=None, objective=objective, concept=concept)
        assert solution.cost == solution.bound == pick(costs)
        assert tuple(solution.assignment) in found and solution.concept == concept
        early = search(game, time_limit=None, objective=objective, concept=concept, epsilon=1000)
        assert min(early.cost, early.bound) <= pick(costs) <= max(early.cost, early.bound)
        assert tuple(early.assignment) in found


@pytest.mark.parametrize(
    ("concept", "expected"),
    [
        ("nash", (3272, 3547, 112)),
        ("approximate:0", (3272, 3547, 112)),
        ("approximate:0.1", (3272, 3652, 238)),
        ("strong", (3272, 3547, 60)),
        ("sequential", (3454, 3486, 6)),
    ],
)
def test_known_values(tier, concept, expected):
    game = standard(8, 3)
    found = nl.ratios(game, concept=concept, time_limit=None)
    assert (found.best.cost, found.worst.cost, nl.count_equilibria(game, concept=concept)) == expected
    assert found.price_of_anarchy == found.worst.cost / nl.optimum(game).cost


@given(variant_games(["sharing"], max_tasks=5) | congestion_games(policies=["sharing"], max_tasks=5))
def test_under_sharing_the_least_sorted_latencies_make_a_strong_equilibrium(game):
    brute = Variant(game)
    least = min(brute.assignments(), key=lambda assignment: sorted(brute.latencies(assignment), reverse=True))
    assert least in nl.equilibria(game, concept="strong")


class Dilemma(nl.Policy):
    """The prisoner's dilemma, in which resource 1, whose times are 2, is to confess."""

    def latency(self, task, times):
        return {(1, 2): 1, (1, 1): 3, (2, 1): 0, (2, 2): 2}[times[task], len(times)]


@pytest.mark.parametrize(
    ("policy", "concept", "message"),
    [
        (Dilemma(), "strong", "no strong equilibrium"),
        (Chase(), "approximate:0.5", "no approximate equilibrium"),
    ],
)
def test_a_game_with_no_such_equilibrium_says_so(policy, concept, message):
    game = nl.Game([1, 1], [1, 2], policy=policy)
    assert nl.count_equilibria(game, concept=concept) == 0
    with pytest.raises(NoEquilibrium, match=message):
        nl.ratios(game, concept=concept)


@pytest.mark.parametrize("function", [nl.equilibria, nl.count_equilibria, nl.best_nash, nl.ratios])
@pytest.mark.parametrize(
    ("size", "concept", "message"),
    [
        ((17, 2), "strong", "up to 16 tasks"),
        ((16, 9), "approximate:0.1", "16 tasks on up to 8 resources"),
        ((16, 3), "sequential", "up to 16,777,216 assignments"),
        ((3, 2), "approximate", "needs a tolerance"),
        ((3, 2), "approximate:-1", "0 or more"),
        ((3, 2), "approximate:E", "must be a number"),
        ((3, 2), "strongest", "Did you mean 'strong'"),
        ((3, 2), None, "unknown concept"),
    ],
)
def test_what_cannot_be_done_is_refused_at_once(function, size, concept, message):
    with pytest.raises(nl.NashloadError, match=message):
        function(standard(*size), concept=concept)


def test_a_method_for_nash_equilibria_refuses_another_concept():
    with pytest.raises(nl.NashloadError, match="only Nash equilibria"):
        nl.best_nash(standard(4, 2), "local_search", concept="strong")
