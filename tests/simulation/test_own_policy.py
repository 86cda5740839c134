"""What a user's policy is handed, and how often it is asked."""

import operator
import pickle
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import nashload as nl
from nashload.game.occupancy.quick_fraction import QuickFraction
from tests.games import standard

numbers = st.integers(-3, 3).map(Fraction) | st.fractions(-2, 2, max_denominator=6)


@pytest.mark.parametrize("name", ["add", "sub", "mul", "lt", "le", "gt", "ge", "eq"])
@given(numbers, numbers, st.sampled_from([QuickFraction, Fraction, int, float]))
def test_a_quick_fraction_computes_as_a_fraction_does(name, a, b, kind):
    apply, plain = getattr(operator, name), b if kind is QuickFraction else kind(b)
    assert repr(apply(QuickFraction(a), kind(b))) == repr(apply(a, plain))
    assert repr(apply(kind(b), QuickFraction(a))) == repr(apply(plain, a))
    assert hash(pickle.loads(pickle.dumps(QuickFraction(a) + QuickFraction(b)))) == hash(a + b)


def test_a_resource_is_priced_once_for_a_task_between_two_changes():
    calls = []

    class Watched(nl.Policy):
        def latency(self, task, times):
            assert list(times) == sorted(times)
            assert all(isinstance(time, Fraction) for time in times.values())
            calls.append(task)
            return sum(min(time, times[task]) for time in times.values()) / 3

    game = standard(30, 4)
    known = nl.simulate(game.with_policy("time_slices"), seed=0)
    assert list(nl.simulate(game.with_policy(Watched()), seed=0).replay()) == list(known.replay())
    calls.clear()
    run = nl.simulate(game.with_policy(Watched()), known.assignment)
    assert run.history.social_cost[0] == pytest.approx(float(known.cost) / 3)
    assert len(calls) == 30 * 4 + 30 + 30  # The round, the run's cost, and the history.
