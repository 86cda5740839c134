from fractions import Fraction
from itertools import count, product

import pytest
from hypothesis import given

from nashload import NashloadError
from nashload.analysis import worst_case_anarchy
from tests.brute import Variant
from tests.games import POLYNOMIALS, congestion_games


@pytest.mark.parametrize(
    ("degree", "values"), [(1, (2.5, 3, 2.0121)), (2, (9.5833, 13, 5.1010)), (3, (41.5357, 57.3636, 15.5509))]
)
def test_the_known_values(degree, values):
    found = [worst_case_anarchy(degree, tolls=tolls).ratio for tolls in (None, "marginal", "optimal")]
    assert found == pytest.approx(values, abs=1e-4)


@pytest.mark.parametrize("d", range(1, 7))
def test_without_tolls_it_is_the_formula_of_aland_and_others(d):
    k = next(k for k in count(1) if (k + 2) ** d < (k + 1) ** (d + 1))
    above = (k + 1) ** (2 * d + 1) - k ** (d + 1) * (k + 2) ** d
    below = (k + 1) ** (d + 1) - (k + 2) ** d + (k + 1) ** d - k ** (d + 1)
    assert worst_case_anarchy(d).ratio == pytest.approx(above / below, rel=1e-6)
    assert worst_case_anarchy(d, tolls="optimal").ratio < above / below


@pytest.mark.parametrize("tolls", [None, "marginal", "optimal"])
def test_one_task_or_constant_latencies_lose_nothing(tolls):
    assert worst_case_anarchy(3, 1, tolls).ratio == pytest.approx(1)
    assert worst_case_anarchy(0, 5, tolls).ratio == pytest.approx(1)


def test_marginal_tolls_are_the_delay_caused():
    assert worst_case_anarchy(2, 3, "marginal").tolls.tolist() == [[0, 0, 0], [0, 1, 2], [0, 3, 10]]


BOUNDS = {}


@given(congestion_games(POLYNOMIALS, max_tasks=4).filter(lambda game: len(set(game.weights)) == 1))
def test_no_game_beats_its_class(game):
    tolls, brute = "marginal" if game.policy == "marginal_tolls" else None, Variant(game)
    key = max(len(function.coefficients) for function in game.functions) - 1, game.n_tasks, tolls
    bound = BOUNDS.get(key) or BOUNDS.setdefault(key, Fraction(worst_case_anarchy(*key).ratio + 1e-6))
    assert max(map(brute.cost, brute.equilibria())) <= bound * brute.optimum()


def test_the_optimal_tolls_give_their_ratio_in_games_of_sets():
    """Three tasks each choose between one resource and the two others, for many coefficients."""
    worst, seen = worst_case_anarchy(1, 3, "optimal"), 1
    choices = [[{task}, {0, 1, 2} - {task}] for task in range(3)]

    def pays(task, profile, slopes, tolled):
        counts = {r: sum(r in chosen for chosen in profile) for r in profile[task]}
        return sum(slopes[r] * (k + tolled * worst.tolls[1, k - 1]) for r, k in counts.items())

    for slopes in product(range(1, 5), repeat=3):
        profiles = list(product(*choices))
        costs = [sum(pays(task, profile, slopes, False) for task in range(3)) for profile in profiles]
        for profile, cost in zip(profiles, costs, strict=True):
            if all(
                pays(t, profile, slopes, True)
                <= pays(t, (*profile[:t], other, *profile[t + 1 :]), slopes, True)
                for t in range(3)
                for other in choices[t]
            ):
                seen = max(seen, cost / min(costs))
    assert 1 < seen <= worst.ratio + 1e-6
    assert worst.tolls.min() >= 0


@pytest.mark.parametrize("arguments", [(-1,), (7,), (1.5,), (1, 0), (1, 201), (1, 5, "best")])
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(NashloadError):
        worst_case_anarchy(*arguments)
