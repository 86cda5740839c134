"""Latency functions: what every task on a resource pays, given the weight there."""

import math
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

from nashload.game.arrays import listed
from nashload.game.errors import NashloadError, shown
from nashload.game.exact.numbers import (
    INFINITY,
    Number,
    exact,
    exact_or_infinite,
    literal,
    positive,
    to_float,
)
from nashload.game.named import Named

_REMEMBERED = 4096  # So many values of a user's function are kept, to hold each later one against them.


class LatencyFunction(Named, ABC):
    """A latency that never falls as the weight grows. It is exact, or `INFINITY`."""

    is_convex = True
    """Whether the function is known to be convex."""

    @abstractmethod
    def at(self, weight: Fraction) -> Fraction:
        """Return the latency at an exact weight."""

    def __call__(self, weight: Number) -> Fraction:
        return self.at(exact(weight, "the weight"))


class Polynomial(LatencyFunction):
    """A latency that is a polynomial in the weight W on the resource.

    Parameters
    ----------
    *coefficients : numbers of 0 or more
        The constant first, then that of W, of W², and so on.

    Examples
    --------
    >>> nl.Polynomial(2, 3)(10)
    Fraction(32, 1)
    """

    def __init__(self, *coefficients: Number) -> None:
        numbers = [exact(c, f"the coefficient of W^{degree}") for degree, c in enumerate(coefficients)]
        if not numbers:
            raise NashloadError(
                "a Polynomial needs coefficients, the constant first: Polynomial(2, 3) is 2 + 3·W"
            )
        if min(numbers) < 0:
            raise NashloadError(f"a Polynomial's coefficients must be 0 or more, not {shown(min(numbers))}")
        while len(numbers) > 1 and not numbers[-1]:
            numbers.pop()
        self.coefficients = tuple(numbers)
        self._denominator = math.lcm(*(number.denominator for number in numbers))
        self._numerators = [int(number * self._denominator) for number in reversed(numbers)]

    def at(self, weight: Fraction) -> Fraction:
        """Horner's rule on integers, which is four times as quick as on fractions."""
        above, below = weight.numerator, weight.denominator
        value, *lower = self._numerators
        scale = 1
        for numerator in lower:
            scale *= below
            value = value * above + numerator * scale
        return Fraction(value, scale * self._denominator)

    def __hash__(self) -> int:
        return hash(self.coefficients)

    def __repr__(self) -> str:
        return f"Polynomial({', '.join(map(literal, self.coefficients))})"


class MM1(LatencyFunction):
    """The latency of an M/M/1 queue: 1 / (capacity − W), and ``math.inf`` once W reaches the capacity.

    Parameters
    ----------
    capacity : positive number

    Examples
    --------
    >>> nl.MM1(9)(7), nl.MM1(9)(9)
    (Fraction(1, 2), inf)
    """

    def __init__(self, capacity: Number) -> None:
        self.capacity = positive(capacity, "the capacity of an MM1")

    def at(self, weight: Fraction) -> Fraction:
        return 1 / (self.capacity - weight) if weight < self.capacity else INFINITY

    def __hash__(self) -> int:
        return hash(self.capacity)

    def __repr__(self) -> str:
        return f"MM1({literal(self.capacity)})"


class OwnFunction(LatencyFunction):
    """A user's function, which is refused as soon as it is seen to fall."""

    is_convex = False

    def __init__(self, function: Callable[[Fraction], Number], resource: int) -> None:
        self.function = function
        self._what = f"the latency function of resource {resource}"
        self._points: list[tuple[float, Fraction, Fraction]] = []
        self._latencies: dict[Fraction, Fraction] = {}

    @property
    def name(self) -> str:
        return str(getattr(self.function, "__name__", type(self.function).__name__))

    def at(self, weight: Fraction) -> Fraction:
        if (latency := self._latencies.get(weight)) is not None:
            return latency
        latency = self._checked(weight)
        point = to_float(weight), weight, latency  # The float spares nearly all comparisons of fractions.
        place = bisect_left(self._points, point)
        for other in self._points[max(place - 1, 0) : place + 1]:
            (_, light, before), (_, heavy, after) = sorted([other, point])
            if after < before:
                raise NashloadError(
                    f"{self._what} must never fall, but it is {shown(before)} at the weight {shown(light)} "
                    f"and {shown(after)} at {shown(heavy)}"
                )
        if len(self._points) < _REMEMBERED:
            self._latencies[weight] = latency
            self._points.insert(place, point)
        return latency

    def _checked(self, weight: Fraction) -> Fraction:
        try:
            latency = exact_or_infinite(self.function(weight), "its value")
            if latency < 0:
                raise NashloadError(f"its value is negative: {shown(latency)}")
        except (NashloadError, ZeroDivisionError) as error:
            cause = error if isinstance(error, NashloadError) else "it divides by zero: return math.inf there"
            raise NashloadError(f"{self._what} fails at the weight {shown(weight)}: {cause}") from error
        return latency

    def __eq__(self, other: object) -> bool:
        return isinstance(other, OwnFunction) and self.function == other.function

    def __hash__(self) -> int:
        return hash(type(self.function))

    def __repr__(self) -> str:
        return self.name


def checked_functions(given: Iterable[Any]) -> tuple[LatencyFunction, ...]:
    """Read a user's `functions`. One of their own that several resources share is wrapped once."""
    entries, own = listed(given, "functions"), dict[int, OwnFunction]()
    if not len(entries):
        raise NashloadError("functions is empty: a game needs at least one resource")
    for resource, entry in enumerate(entries):
        if isinstance(entry, type) or not callable(entry):
            raise NashloadError(
                f"functions[{resource}] must be a function of the weight, such as Polynomial(2, 3), "
                f"not {shown(entry)}"
            )
        # A subclass may compute anything, so it counts as a user's function.
        if type(entry) not in (Polynomial, MM1, OwnFunction) and id(entry) not in own:
            own[id(entry)] = OwnFunction(entry, resource)
    return tuple(own.get(id(entry), entry) for entry in entries)


def marginal_toll(function: LatencyFunction, total: Fraction, own: Fraction, others: int) -> Fraction:
    """Return the delay that a task of weight `own` causes the others, where `total` includes it."""
    before = function.at(total - own) if others else INFINITY
    return Fraction(0) if before == math.inf else others * (function.at(total) - before)
