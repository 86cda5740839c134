"""Which assignments count as equilibria."""

from dataclasses import dataclass
from fractions import Fraction

from nashload.game.errors import NashloadError, one_of, shown
from nashload.game.exact.numbers import exact


@dataclass(frozen=True)
class Concept:
    """A concept of equilibrium.

    Attributes
    ----------
    name
        What a user calls it.
    noun
        What a sentence calls one such equilibrium.
    factor
        No task pays over this times what it would pay by moving alone. It is None if nothing limits that.
    includes_nash
        Whether every Nash equilibrium is one.
    """

    name: str
    noun: str
    factor: Fraction | None = Fraction(1)
    includes_nash: bool = True


NASH = Concept("nash", "pure Nash equilibrium")
STRONG = Concept("strong", "strong equilibrium", includes_nash=False)
SEQUENTIAL = Concept("sequential", "sequential equilibrium", factor=None, includes_nash=False)

_NAMED = {concept.name: concept for concept in (NASH, STRONG, SEQUENTIAL)}


def checked_concept(given: object) -> Concept:
    """Return the concept that a name stands for."""
    kind, _, text = given.partition(":") if isinstance(given, str) else (None, "", "")
    if kind != "approximate":
        return _NAMED[one_of("concept", given, [*_NAMED, "approximate:E"])]
    if not (text := text.strip()):
        raise NashloadError("the concept 'approximate' needs a tolerance, as in 'approximate:0.1'")
    if (tolerance := exact(text, "the tolerance of an approximate equilibrium")) < 0:
        raise NashloadError(
            f"the tolerance of an approximate equilibrium must be 0 or more, not {shown(text)}"
        )
    noun = f"approximate equilibrium at a tolerance of {text}"
    return Concept(f"approximate:{text}", noun, 1 + tolerance) if tolerance else NASH
