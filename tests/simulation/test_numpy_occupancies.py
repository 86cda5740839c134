import random
from fractions import Fraction

import numpy as np
import pytest

from nashload import MM1, Game, Polynomial
from nashload.game.occupancy import UNPLACED, Occupancy, congestion, look_ahead, occupancy_of
from nashload.game.occupancy.whole import OrderedTableOccupancy, OrderedVectorOccupancy
from nashload.game.policies import POLICIES


@pytest.mark.parametrize("policy", ["shortest_first", "longest_first", "first_come", "time_slices"])
@pytest.mark.parametrize("delays", [[1, 2, 3], [1, 1 + 2**-52, 2]])
@pytest.mark.parametrize(("scale", "kind"), [(1, OrderedTableOccupancy), (2**52, OrderedVectorOccupancy)])
def test_numpy_gives_the_costs_and_the_best_responses_of_the_plain_path(policy, delays, scale, kind):
    r, n, m = random.Random(0), 25, 9
    weights = [scale * r.randint(1, 4) + r.randint(0, 1) for _ in range(n)]
    for allowed in None, [r.sample(range(m), 5) for _ in range(n)]:
        game = Game(weights, delays * 3, policy=policy, allowed=allowed)
        start = np.array([r.choice([UNPLACED, *game.resources_for(task)]) for task in range(n)])
        quick, plain = occupancy_of(game, start), Occupancy(game, start)
        assert type(quick) is kind
        for task in r.choices(range(n), k=80):
            target = r.choice(game.resources_for(task))
            assert quick.best_response(task) == plain.best_response(task)
            assert quick.cost(task, target) * quick.unit == plain.cost(task, target)
            quick.move(task, target)
            plain.move(task, target)


def moves_of_a_round(occupancy):
    moves = []
    for task in occupancy.may_improve(list(range(len(occupancy.where)))):
        if (target := occupancy.best_response(task)) is not None:
            occupancy.move(task, target)
            moves.append((task, target))
    return moves


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("delays", [[1, 2, 3], [1, 1 + 2**-52, 2], None])
def test_looking_ahead_skips_no_move(monkeypatch, policy, delays):
    monkeypatch.setattr(look_ahead.tempted_tasks, "__defaults__", (0,))
    r, n, m = random.Random(1), 30, 9
    if delays:
        allowed = [range(m)] * (n - 1) + [range(4)]
        game = Game([r.randint(1, 5) for _ in range(n)], delays * 3, policy=policy, allowed=allowed)
    else:
        game = Game.unrelated([[r.randint(1, 5) for _ in range(m)] for _ in range(n)], policy=policy)
    start = np.array([r.choice(game.resources_for(task)) for task in range(n)])
    quick, plain = occupancy_of(game, start), Occupancy(game, start)
    for _ in range(5):
        assert moves_of_a_round(quick) == moves_of_a_round(plain)


@pytest.mark.parametrize("seed", range(40))
def test_bounds_on_latency_functions_skip_no_move(monkeypatch, seed):
    monkeypatch.setattr(congestion, "_FEWEST_TASKS", 1)
    r, n, m = random.Random(seed), 14, 4
    weights = [Fraction(r.randint(1, 4), 10) + Fraction(r.randint(0, seed % 2), 10**25) for _ in range(n)]
    queues = [MM1(Fraction(r.randint(3, 15), 10)) for _ in range(m)]
    functions = r.choices([Polynomial(3), Polynomial(0, 1), Polynomial(1, 0, 0.1), *queues, *queues], k=m)
    allowed = [r.sample(range(m), r.randint(2, m)) for _ in range(n)]
    game = Game.congestion(weights, functions, allowed, policy="marginal_tolls")
    start = np.array([r.choice(game.resources_for(task)) for task in range(n)])
    quick, plain = occupancy_of(game, start), congestion.CongestionOccupancy(game, start)
    assert type(quick) is congestion.VectorCongestionOccupancy
    for _ in range(4):
        assert moves_of_a_round(quick) == moves_of_a_round(plain)
