"""Theorems A and B of docs/proofs.md. An irrational quantity is rounded toward breaking its claim."""

from fractions import Fraction
from itertools import product

from nashload.analysis.advice.anarchy_bound import anarchy_bound
from nashload.analysis.theory.claims.brute_force import SmallGame
from nashload.analysis.theory.claims.cases import Instance
from nashload.analysis.theory.claims.claim import Claim, Values
from nashload.analysis.theory.claims.identical_resources import spread, spread_of_witnesses, witnessed_spread
from nashload.analysis.theory.square_roots import h_interval, kantorovich_bound


def pairs_over_rho(small: SmallGame) -> Values:
    for (costly, b), (cheap, a) in product(_costs_and_least_loads(small), repeat=2):
        yield costly / cheap / max(Fraction(3, 2), Fraction(b, a))


def cover_over_least_load(small: SmallGame) -> Values:
    yield from (Fraction(small.best_cover, least) for _, least in _costs_and_least_loads(small))


def least_load_ratios(small: SmallGame) -> Values:
    for (_, b), (_, a) in product(_costs_and_least_loads(small), repeat=2):
        yield Fraction(b, a)


def spread_plus_epsilon(instance: Instance) -> Values:
    yield spread_of_witnesses(instance.game) + instance.epsilon


def worst_over_its_bound(small: SmallGame) -> Values:
    yield small.worst / ((small.n + _q(small) - 1) * sum(small.weights) / _fastest_speed(small))


def optimum_over_its_bound(small: SmallGame) -> Values:
    squared_roots = small.n * sum(small.weights) / h_interval(small.weights)[0]
    yield small.optimum / (squared_roots / _fastest_speed(small))


def anarchy_over_its_bound(small: SmallGame) -> Values:
    """Try the theorem's bound, and the one that `explain` and `ratios` report."""
    bound = Fraction(small.n + _q(small) - 1, small.n) * h_interval(small.weights)[0]
    yield small.worst / small.optimum / min(bound, anarchy_bound(small.game))


def h_over_k(small: SmallGame) -> Values:
    yield h_interval(small.weights)[1] / _k(small)


def anarchy_over_k(small: SmallGame) -> Values:
    yield small.worst / small.optimum / _k(small)


def _costs_and_least_loads(small: SmallGame) -> set[tuple[Fraction, int]]:
    """Return those of each equilibrium. With fewer tasks than resources Theorem A says nothing of them."""
    equilibria = small.equilibria if small.n >= small.m else ()
    return {(small.cost(partition), min(small.loads(partition))) for partition in equilibria}


def _q(small: SmallGame) -> int:
    return min(small.n, small.m)


def _fastest_speed(small: SmallGame) -> Fraction:
    return sum((Fraction(1, d) for d in sorted(small.delays)[: _q(small)]), Fraction(0))


def _k(small: SmallGame) -> Fraction:
    return kantorovich_bound(min(small.weights), max(small.weights))


_EQUAL, _LIMIT = "identical_resources", Fraction(17, 10)
CLAIMS = [
    Claim("Theorem A, step 2", "b / a, the least loads of two equilibria", "<", 2, _EQUAL, least_load_ratios),
    Claim("Theorem A, step 5", "their costs' ratio / max(3/2, b/a)", "<=", 1, _EQUAL, pairs_over_rho),
    Claim(
        "Theorem A, cited", "least load of any assignment / a", "<=", _LIMIT, _EQUAL, cover_over_least_load
    ),
    Claim("Theorem A", "spread, identical resources", "<=", _LIMIT, _EQUAL, spread),
    Claim(
        "Theorem A",
        "spread of the large families' witnesses",
        "<=",
        _LIMIT,
        "wide_families",
        witnessed_spread,
    ),
    Claim("Theorem A, tight", "costly / cheap + eps, on ladder", ">=", _LIMIT, "ladder", spread_plus_epsilon),
    Claim("Theorem B, step 1", "worst / ((n + q - 1) T/S)", "<=", 1, "any", worst_over_its_bound),
    Claim("Theorem B, step 2", "optimum / ((sum sqrt w)^2/S)", ">=", 1, "any", optimum_over_its_bound),
    Claim("Theorem B", "worst / optimum / ((n + q - 1)/n H)", "<=", 1, "any", anarchy_over_its_bound),
    Claim("Theorem B, step 3", "H / K", "<=", 1, "any", h_over_k),
    Claim("Theorem B, tight", "worst / optimum / K, on square-root", "=", 1, "square_root", anarchy_over_k),
]
