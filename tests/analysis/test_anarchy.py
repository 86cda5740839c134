import dataclasses
import math
from collections import Counter
from fractions import Fraction
from unittest.mock import Mock

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import nashload as nl
from nashload import Game, NashloadError, ratios
from nashload.analysis import cost_distribution
from nashload.analysis.anarchy import Ratio
from nashload.solver.best_response import settle
from nashload.solver.budget import Budget
from nashload.solver.nash.tuning import NashTuning
from tests import brute
from tests.games import ALL_OBJECTIVES, congestion_games, games, standard, variant_games


def equilibrium_costs(game, objective):
    variant = brute.Variant(game)
    return [variant.cost(assignment, objective) for assignment in variant.equilibria()]


def quotient(above, below):
    return 1 if above == below else above / below if below and above < math.inf else math.inf


@settings(max_examples=100)
@given(
    games(max_tasks=5) | variant_games(max_tasks=4) | congestion_games(max_tasks=4),
    st.sampled_from(ALL_OBJECTIVES),
)
def test_ratios_are_exact_when_proven_and_hold_the_truth_when_not(monkeypatch, game, objective):
    monkeypatch.setattr(NashTuning, "GRACE_SECONDS", 60)
    costs, least = equilibrium_costs(game, objective), brute.Variant(game).optimum(objective)
    assume(costs and settle(game) is not None)
    proven, hurried = ratios(game, objective=objective), ratios(game, objective=objective, time_limit=0)
    truths = {
        "price_of_anarchy": quotient(max(costs), least),
        "price_of_stability": quotient(min(costs), least),
        "spread": quotient(max(costs), min(costs)),
    }
    assert proven.proven
    assert (proven.optimum.goal, proven.best.goal, proven.worst.goal) == (
        "optimum",
        "best_nash",
        "worst_nash",
    )
    for name, truth in truths.items():
        assert getattr(proven, name) == Ratio(truth, truth)
        assert 1 <= getattr(hurried, name).low <= truth <= getattr(hurried, name).high
    assert hurried.optimum.cost <= hurried.best.cost <= hurried.worst.cost
    assert ("not proven" in repr(hurried)) == (not hurried.proven)


def test_no_hurried_optimum_costs_more_than_an_equilibrium(monkeypatch):
    game = nl.scenario("unrelated", n=6, m=3, seed=1)
    poor = dataclasses.replace(nl.worst_nash(game), goal="optimum", bound=Fraction(0))
    monkeypatch.setattr("nashload.analysis.anarchy.optimum", Mock(return_value=poor))
    found = ratios(game)
    assert found.optimum.cost == found.best.cost == game.social_cost(found.optimum.assignment) < poor.cost


class Gain(nl.Objective):
    def cost(self, game, assignment):
        return 5 - game.social_cost(assignment)


def test_a_negative_cost_has_extremes_but_no_ratios():
    game = Game([1, 2, 3, 6, 7], [1, 1])
    assert (nl.best_nash(game, objective=Gain()).bound, nl.worst_nash(game, objective=Gain()).bound) == (
        -43,
        -42,
    )
    with pytest.raises(NashloadError, match="no meaning for the objective Gain"):
        ratios(game, objective=Gain())


def test_the_result_prints_well_and_is_frozen():
    result = ratios(Game([1, 1], ["1/2", 1]))
    assert "price of anarchy    1.333333 (4/3)" in repr(result)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.spread = None


def test_an_interval_is_printed_rounded_outward():
    assert str(Ratio(Fraction(5, 3), Fraction(7, 3))) == "1.666666 to 2.333334"


def test_ctrl_c_ends_the_whole_call(monkeypatch):
    monkeypatch.setattr(Budget, "spent", Mock(side_effect=KeyboardInterrupt))
    with pytest.raises(KeyboardInterrupt):
        ratios(standard(20, 4))


@given(games(max_tasks=5), st.sampled_from(ALL_OBJECTIVES))
def test_the_distribution_equals_brute_force(game, objective):
    frame = cost_distribution(game, objective=objective)
    rows = list(zip(map(Fraction, frame["cost_exact"]), frame["count"], strict=True))
    assert rows == sorted(Counter(equilibrium_costs(game, objective)).items())


def test_the_distribution_of_a_standard_game():
    frame = cost_distribution(standard(16, 6))
    assert list(frame.columns) == ["cost", "count", "cost_exact"]
    assert (frame["cost"].min(), frame["cost"].max(), frame["count"].sum()) == (10213, 11371, 5_021_464)


def test_counts_past_int64_stay_exact():
    assert cost_distribution(Game([1] * 200, [1, 1]))["count"].tolist() == [math.comb(200, 100)]


def test_no_partial_distribution_is_given():
    with pytest.raises(NashloadError, match="too many to count"):
        cost_distribution(standard(40, 6), time_limit=0.05)


def test_a_proven_ratio_is_its_number_and_an_interval_is_none():
    ratio = nl.ratios(nl.Game([25, 25, 1, 1, 1], [1, 1])).price_of_anarchy
    assert (ratio, float(ratio), f"{ratio:.2f}") == (Fraction(133, 109), 133 / 109, "1.22")
    assert 1 < ratio <= 2
    interval = nl.ratios(nl.scenario("standard", n=30, m=5), time_limit=0).spread
    assert interval != interval.low
    with pytest.raises(nl.NashloadError, match="not proven"):
        float(interval)
