import pickle

import pytest
from hypothesis import given

from nashload import Game, NashloadError
from nashload.game.objectives import SUM, checked_objective
from tests.brute import Variant
from tests.games import ALL_OBJECTIVES, Slowdown, placed_variant_games


@given(placed_variant_games())
def test_every_objective_follows_its_definition(placed):
    game, assignment = placed
    for objective in ALL_OBJECTIVES:
        assert game.social_cost(assignment, objective) == Variant(game).cost(assignment, objective)


def test_a_built_in_objective_is_its_name_and_exists_once():
    square = checked_objective("power:2")
    assert square == "power:2"
    assert pickle.loads(pickle.dumps(square)) is square
    assert checked_objective("power:1") is SUM


@pytest.mark.parametrize(
    ("objective", "message"),
    [
        ("power", "whole power"),
        ("power:1.5", "whole power"),
        ("power:P", "whole power"),
        ("power:0", "at least 1"),
        ("power:1000", "at most 100"),
        ("summ", "Did you mean 'sum'"),
        (Slowdown, r"objective=Slowdown\(\)"),
        (len, "subclass of nashload.Objective"),
    ],
)
def test_a_bad_objective_is_named(objective, message):
    with pytest.raises(NashloadError, match=message):
        Game([1], [1]).social_cost([0], objective)


@pytest.mark.parametrize(
    ("alias", "name"), [("fifo", "first_come"), ("fcfs", "first_come"), ("processor-sharing", "time_slices")]
)
def test_a_policy_has_its_other_names(alias, name):
    assert Game([1], [1], policy=alias) == Game([1], [1], policy=name)
