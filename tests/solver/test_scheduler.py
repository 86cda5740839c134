from fractions import Fraction

import pytest

from nashload.solver.budget import Budget
from nashload.solver.incumbent import Incumbent, SearchOver
from nashload.solver.scheduler import TO_THE_END, Method, run_methods


def order_of(*rows):
    """Run methods, given as a letter, a number of turns and options, and return who had each turn."""
    turns = []

    def method(letter, count, options):
        return Method(letter, lambda: (turns.append(letter) or 1 for _ in range(count)), **options)

    run_methods(Incumbent(Budget(None), Fraction(0)), [method(*row) for row in rows])
    return "".join(turns)


def test_turns_follow_the_shares():
    assert order_of(("a", 4, {"share": 2}), ("b", 3, {}), ("c", 3, {"applies": False})) == "abaabab"


def test_head_starts_come_first_and_waits_last():
    last, first = {"wait": TO_THE_END}, {"head_start": TO_THE_END}
    rows = [("a", 2, last), ("b", 2, last), ("c", 3, {"head_start": 1}), ("d", 2, first)]
    assert order_of(*rows, ("e", 9, {"head_start": 2, "share": 0})) == "cddeeccaabb"
    assert order_of(("a", 5, {}), ("b", 2, {"wait": 2})) == "aaababa"


def test_no_method_starts_after_a_proof():
    incumbent = Incumbent(Budget(None), Fraction(3))

    def prove():
        incumbent.offer([], Fraction(3), "first")

    with pytest.raises(SearchOver):
        run_methods(incumbent, [Method("first", prove), Method("second", pytest.fail)])
