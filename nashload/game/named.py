"""The two kinds of part that define a game: those of a user's own, and the built-in ones."""

from typing import Self, TypeVar

from nashload.game.errors import NashloadError, shown


class Named:
    """A policy, objective or the like. It is named after its class, and equal to one of equal attributes."""

    @property
    def name(self) -> str:
        """The name in tables and messages."""
        return type(self).__name__

    def __eq__(self, other: object) -> bool:
        return self is other or (type(self) is type(other) and vars(self) == vars(other))

    def __hash__(self) -> int:
        return hash(type(self))

    def __repr__(self) -> str:
        return f"{self.name}({', '.join(f'{key}={shown(value)}' for key, value in vars(self).items())})"


class BuiltIn(str, Named):
    """A built-in part. It is also its name as text, and compares, prints and is stored as that."""

    description: str
    """What it is, in a few words that fit into a sentence."""

    def __new__(cls, name: str, description: str, *details: object) -> Self:
        part = super().__new__(cls, name)
        part.description = description
        return part

    @property
    def name(self) -> str:
        return str(self)


N = TypeVar("N", bound=Named)


def instance_or_name(what: str, given: object, base: type[N], names: str) -> N | str:
    """Return an argument that must be an instance of `base`, or text that is yet to be looked up."""
    if isinstance(given, base | str):
        return given
    if isinstance(given, type) and issubclass(given, base):
        raise NashloadError(f"give an instance of the {what}, not its class: {what}={given.__name__}()")
    raise NashloadError(
        f"{what} must be one of {names}, or an instance of a subclass of nashload.{base.__name__}, "
        f"not {shown(given)}"
    )
