"""Where a finite Markov chain is absorbed, and after how many steps, in exact arithmetic."""

import math
from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from nashload.game import NashloadError
from nashload.game.arrays import Ints

MOST_CYCLING_STATES = 1000
"""The limit on one system of equations. The time to solve it exactly grows faster than the cube of this."""

Ratio = tuple[int, int]
"""A numerator and a denominator. Reducing each term of a sum, as Fractions do, is far slower."""


class MarkovChain(NamedTuple):
    """Step i leads from `sources[i]`, which ascend, to `targets[i]` with probability 1 / `odds[i]`."""

    n_states: int
    sources: Ints
    targets: Ints
    odds: Ints


class Absorption(NamedTuple):
    """The probability of ending in each state that no step leaves, and the expected number of steps.

    What the probabilities lack of 1 is that of going round for ever. The steps then count only those before.
    """

    probabilities: dict[int, Fraction]
    steps: Fraction


def absorption(chain: MarkovChain, starts: Ints) -> Absorption:
    """Follow the chain from one of `starts`, each as likely.

    The strongly connected components take their turns in topological order, so that all that flows into one
    is known when its turn comes. Only one with a cycle needs equations.
    """
    first = np.searchsorted(chain.sources, np.arange(chain.n_states + 1)).tolist()
    targets, odds = chain.targets.tolist(), chain.odds.tolist()

    def steps_from(state: int) -> list[tuple[int, int]]:
        return [(targets[step], odds[step]) for step in range(first[state], first[state + 1])]

    inflow: dict[int, list[Ratio]] = defaultdict(list)
    for state in starts.tolist():
        inflow[state].append((1, len(starts)))
    ends, steps = {}, defaultdict[int, int](int)
    for component in _components(chain):
        entries = {state: _total(inflow.pop(state)) for state in component if state in inflow}
        if entries and len(component) > 1:
            entries = _visits({state: steps_from(state) for state in component}, entries)
        for state, (above, below) in entries.items():
            if first[state] == first[state + 1]:
                ends[state] = Fraction(above, below)
                continue
            steps[below] += above
            for target, one_in in steps_from(state):
                if target not in entries:
                    inflow[target].append((above, below * one_in))
    return Absorption(ends, Fraction(*_total([(above, below) for below, above in steps.items()])))


def _total(ratios: list[Ratio]) -> Ratio:
    below = math.lcm(*[denominator for _, denominator in ratios])
    above = sum([numerator * (below // denominator) for numerator, denominator in ratios])
    common = math.gcd(above, below)
    return above // common, below // common


def _components(chain: MarkovChain) -> list[list[int]]:
    """Return the strongly connected components in topological order, by Kahn's algorithm."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    links = csr_array((chain.odds, (chain.sources, chain.targets)), shape=(chain.n_states,) * 2)
    count, component_of = connected_components(links, connection="strong")
    sources, targets = component_of[chain.sources], component_of[chain.targets]
    between = sources != targets
    onward = csr_array((chain.odds[between], (sources[between], targets[between])), shape=(count, count))
    waiting_for, layers = np.bincount(onward.indices, minlength=count), []
    while len(ready := np.flatnonzero(waiting_for == 0)):
        layers.append(ready)
        waiting_for -= np.bincount(onward[ready].indices, minlength=count)
        waiting_for[ready] = -1
    members: list[list[int]] = [[] for _ in range(count)]
    for state, component in enumerate(component_of.tolist()):
        members[component].append(state)
    return [members[component] for component in np.concatenate(layers).tolist()]


def _visits(steps: dict[int, list[tuple[int, int]]], entries: dict[int, Ratio]) -> dict[int, Ratio]:
    """Return the expected visits to each state of a component, or nothing if no step leaves it."""
    if all(target in steps for onward in steps.values() for target, _ in onward):
        return {}
    if len(steps) > MOST_CYCLING_STATES:
        raise NashloadError(
            f"the moves of this game can go round among {len(steps):,} states, and exact probabilities are "
            f"limited to {MOST_CYCLING_STATES:,}. Sample it with simulate or sweep instead"
        )
    # A state's visits are its entries, plus its share of the visits to each state that leads to it.
    scale = math.lcm(*(one_in for onward in steps.values() for _, one_in in onward))
    equations = {state: {state: scale} for state in steps}
    for state, onward in steps.items():
        for target, one_in in onward:
            if target in steps:
                equations[target][state] = -scale // one_in
    below = math.lcm(*(denominator for _, denominator in entries.values()))
    for state, (numerator, denominator) in entries.items():
        equations[state][_CONSTANT] = -scale * numerator * (below // denominator)
    return {state: (value / below).as_integer_ratio() for state, value in _solved(equations).items()}


_CONSTANT = -1


def _solved(equations: dict[int, dict[int, int]]) -> dict[int, Fraction]:
    """Solve ``Σ coefficient × unknown = 0`` by Gaussian elimination, the shortest equation first.

    The matrix is diagonally dominant, so each unknown can be taken from its own equation.
    """
    eliminated = []
    while equations:
        unknown = min(equations, key=lambda state: len(equations[state]))
        rest = equations.pop(unknown)
        pivot = rest.pop(unknown)
        eliminated.append((unknown, pivot, rest))
        for state, equation in equations.items():
            if factor := equation.pop(unknown, 0):
                merged = {
                    key: pivot * equation.get(key, 0) - factor * rest.get(key, 0) for key in equation | rest
                }
                common = math.gcd(*merged.values())
                equations[state] = {key: value // common for key, value in merged.items()}
    values = {_CONSTANT: Fraction(1)}
    for unknown, pivot, rest in reversed(eliminated):
        terms = [(factor * values[key].numerator, values[key].denominator) for key, factor in rest.items()]
        values[unknown] = Fraction(*_total(terms)) / -pivot
    del values[_CONSTANT]
    return values
