"""Near-ties that floats get wrong. Each game was found by removing the guard that it is named after."""

import math
import random
from collections import Counter
from fractions import Fraction
from itertools import product

import pytest

import nashload as nl
from nashload.game.objectives import Terms, checked_objective
from nashload.solver.budget import Budget
from nashload.solver.incumbent import Incumbent
from nashload.solver.nash.bounds import _least_load
from nashload.solver.nash.intervals import propagation as p
from nashload.solver.nash.intervals.interval_kernel import _narrow
from nashload.solver.nash.intervals.interval_search import IntervalSearch, _reset
from nashload.solver.nash.intervals.linear_bound import price
from nashload.solver.nash.listing.backtracking import Backtracking
from nashload.solver.nash.listing.counting import count_by_cost
from nashload.solver.nash.listing.enumeration import Enumeration
from nashload.solver.nash.scaled_game import ScaledGame
from nashload.solver.nash.variant_bounds import variant_bounds
from tests.brute import Variant


class NarrowIncumbent(Incumbent):
    """It stays just worse than one cost, so that a search must find that cost with no room for error."""

    def __init__(self, cost, sign, step):
        super().__init__(Budget(None), cost * (1 - sign), goal="best_nash" if sign > 0 else "worst_nash")
        super().offer(None, cost + sign * step, "")
        self.offered = set()

    def offer(self, solution, cost, method):
        self.offered.add(cost)


def enumeration(game, objective, cost, sign):
    scaled = ScaledGame(game, objective.terms)
    incumbent = NarrowIncumbent(cost, sign, scaled.unit if scaled.whole_costs else cost / 10**40)
    list(Enumeration(game, objective, incumbent.budget).search(incumbent))
    return incumbent.offered


def branch_and_bound(game, objective, cost, sign):
    scaled = ScaledGame(game, objective.terms)
    incumbent = NarrowIncumbent(cost, sign, scaled.unit if scaled.whole_costs else cost / 10**40)
    for _ in IntervalSearch(scaled, incumbent)._pass(scaled.signed(incumbent.cost, sign), 10**9):
        assert cost in incumbent.offered or sign * incumbent.bound <= sign * cost
    return incumbent.offered


def backtracking(game, objective, cost, sign):
    search = Backtracking(game, objective, Budget(None))
    incumbent = NarrowIncumbent(cost, sign, search._floats.unit)
    low, high = variant_bounds(game, game.service, objective.terms)
    assert low <= cost <= high
    list(search.search(incumbent))
    return incumbent.offered


def assert_finds_every_cost(search, game, objective, costs):
    assert count_by_cost(game, objective, None) == costs
    for cost in costs:
        for sign in (1, -1):
            assert cost in search(game, checked_objective(objective), cost, sign) <= set(costs)


T, B = 3**35, 2**53


@pytest.mark.parametrize(
    ("search", "weights", "delays", "objective"),
    [
        pytest.param(
            branch_and_bound,
            [300000000] * 2,
            [11118121133111046, 5559060566555523],
            "sum",
            id="barred weights",
        ),
        pytest.param(branch_and_bound, [B + 5, 2 * B + 5, 3 * B + 3, 2 * B], [3, 1], "weighted", id="bound"),
        pytest.param(enumeration, [B + 5, 2 * B + 5, 3 * B + 3, 2 * B], [3, 1], "weighted", id="cutoff"),
        pytest.param(
            enumeration, [3**45 + 1, 3**46, 2 * 3**45, 2 * 3**45], [1, 1], "makespan", id="deficits"
        ),
        pytest.param(enumeration, [4 * T + 1, 2 * T], [2 * T - 1, 3 * T + 1], "makespan", id="below"),
        pytest.param(
            enumeration,
            [2 * B + 3, 3 * B + 3, B + 2, 2 * B + 5],
            [2 * 3**33 + 1, 4 * 3**33 + 1],
            "makespan",
            id="above",
        ),
        pytest.param(enumeration, [3 * T, 3 * T - 1, T], [1, 1], "makespan", id="ties of equal delays"),
        pytest.param(enumeration, [3, 4], [3 * B, 3 * B + 1], "makespan", id="exact in floats"),
        pytest.param(
            backtracking, [2 * B, 2 * B + 1], [3 * B, B + 1], "makespan", id="sure, and upper bound"
        ),
        pytest.param(backtracking, [3**34 + 1, T, 2 * 3**34], [7, 5], "makespan", id="variant deficits"),
        pytest.param(backtracking, [1, 3, 2], [3**41, 4 * 3**40 + 1], "weighted", id="best cutoff"),
        pytest.param(backtracking, [T + 1, T, T - 1], [3 * 10**8 + 2, 10**8], "weighted", id="worst cutoff"),
        pytest.param(backtracking, [3**46, 3**45 + 1], [3 * T - 1] * 2, "weighted", id="lower bound"),
        pytest.param(enumeration, [3**17 + 1, 3**17, 3**17 + 2], [3, 7], "power:3", id="power"),
        pytest.param(backtracking, [3**17 + 1, 3**17, 3**17 + 2], [3, 7], "power:3", id="variant power"),
        pytest.param(backtracking, [2, 3, 3, 2, 3, 2], [2, 3, 1], "sum", id="shares of a deficit"),
    ],
)
def test_a_search_finds_every_cost_of_a_near_tie(search, weights, delays, objective):
    game = nl.Game(weights, delays, policy="marginal_tolls" if search is backtracking else "sharing")
    brute = Variant(game)
    costs = Counter(brute.cost(assignment, objective) for assignment in brute.equilibria())
    assert_finds_every_cost(search, game, objective, costs)


def test_the_least_load_is_one_that_the_speeds_cannot_allow():
    r = random.Random(0)
    for _ in range(200):
        scaled = ScaledGame(nl.Game([r.randrange(3**45, 3**46) for _ in range(7)] * 20, [1] * 3))
        load = _least_load(scaled) - 1
        assert sum(Fraction(20 * w, load + w) for w in scaled.weights) > 3


def test_a_whole_weight_survives_the_way_to_a_load_and_back():
    frame = IntervalSearch(ScaledGame(nl.Game([60, 41], [1, 2])), NarrowIncumbent(Fraction(1), 1, 1))._frame
    for weight, delay in product(range(1, 101), repeat=2):
        derived = weight * delay * (1 / delay)
        assert p.at_least(derived, frame) == weight == p.at_most(derived, frame)


def test_weights_count_as_whole_only_while_the_slack_cannot_reach_the_next_sum():
    assert not ScaledGame(nl.Game([2**48, 1], [1, 2])).whole_weights
    assert not ScaledGame(nl.Game([10**400, 1], [1, 2])).whole_weights


def near_ties():
    r = random.Random(0)
    for _ in range(60):
        scale, noise = r.choice([(1, 0), (3**35, 1), (3**45, 1), (2**53, 5)])
        weights = [r.randint(1, 3) * scale + r.randint(0, noise) for _ in range(r.randint(2, 5))]
        yield nl.Game(weights, r.choices([1, 2, 3, 49, 98, 147], k=r.randint(1, 3)))


def rounded(value, direction):
    near = float(value)
    return near if direction * (Fraction(near) - value) >= 0 else math.nextafter(near, direction * math.inf)


@pytest.mark.parametrize("sign", [1, -1])
def test_each_rule_by_itself_keeps_an_equilibrium_in_the_tightest_box(sign):
    """In a search the rules' margins cover for each other, so only this test misses any one of them."""
    for game in near_ties():
        scaled = ScaledGame(game, Terms(largest=True))
        for equilibrium in nl.equilibria(game, up_to_symmetry=True):
            groups = [
                [w for w, at in zip(game.weights, equilibrium, strict=True) if at == r]
                for r in scaled.resources
            ]
            totals = [sum(group) * scaled.total / sum(game.weights) for group in groups]
            for rule in RULES:
                assert_keeps(scaled, sign, totals, [len(group) for group in groups], rule)


def assert_keeps(scaled, sign, totals, sizes, rule):
    cost = max(d * total for d, total in zip(scaled.delays, totals, strict=True))
    search = IntervalSearch(scaled, NarrowIncumbent(cost * scaled.unit, sign, scaled.unit))
    tree, frame, box = search._tree, search._frame, search._tree.boxes[0]
    _reset(tree, scaled)
    assert Fraction(box[p.HIGH, 0]) >= scaled.total
    search._aim_below(sign * cost + 1)
    box[p.LOW], box[p.HIGH] = ([rounded(total, direction) for total in totals] for direction in (-1, 1))
    box[p.FEWEST] = box[p.MOST] = sizes
    tree.scratch[p.END], tree.scratch[p.LIMIT] = sum(sizes), scaled.weights[0]
    assert rule(box, tree, frame) is not False
    bound = price(box, tree.scratch, tree.delays, tree.limits, math.inf, frame)
    assert bound < math.inf and Fraction(bound) <= sign * cost
    for r, total in enumerate(totals):
        assert Fraction(box[p.LOW, r]) <= total <= Fraction(box[p.HIGH, r])


RULES = [
    lambda box, tree, frame: len(set(tree.delays)) < len(tree.delays) or bool(_narrow(tree, frame, 0)),
    lambda box, tree, frame: p.add_up(box, p.LOW, p.HIGH, frame.total, 0.0 if frame.whole else frame.slack),
    lambda box, tree, frame: bool(p.can_share(box, tree.scratch, tree.pool, tree.order, frame)),
    lambda box, tree, frame: (
        p.fit_tasks(box, tree.scratch, tree.pool, frame)
        and p.keep_content(box, tree.scratch, tree.pool, tree.delays, tree.speeds, frame)
    ),
]
