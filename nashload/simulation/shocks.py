"""Shocks: changes to the game after a given round.

Tasks and resources keep their numbers throughout a run, and newcomers take the next ones.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import MISSING, dataclass, field, fields
from fractions import Fraction
from typing import Any, ClassVar

from nashload.game.arrays import listed
from nashload.game.errors import NashloadError, one_of, shown, whole_number
from nashload.game.exact.numbers import Number, exact_text, positive
from nashload.game.exact.vector import ExactVector
from nashload.game.time_matrix import cannot_run
from nashload.simulation.roster import Roster

_LAST_ROUND = 2**62  # A history counts its rounds in 64 bits.


@dataclass(frozen=True)
class Shock(ABC):
    """A change that strikes once `round` rounds have passed. `kind` is its name in files."""

    kind: ClassVar[str]
    round: int

    def __post_init__(self) -> None:
        self._set(round=whole_number("a shock's round", self.round, 0, _LAST_ROUND))

    @abstractmethod
    def strike(self, roster: Roster) -> None:
        """Make the change."""

    def _set(self, **checked: Any) -> None:
        vars(self).update(checked)


@dataclass(frozen=True)
class Arrive(Shock):
    """Tasks arrive after `round` rounds, each on a random resource that it may use.

    Parameters
    ----------
    round : int
    weights : list of positive numbers
        In an unrelated game they default to 1.
    allowed : list, optional
        For each newcomer, the numbers of the resources that it may use, or None for any.
    times : rows
        Only in an unrelated game: each newcomer's time on every resource so far, or None if it cannot run.

    Examples
    --------
    >>> from nashload.simulation import Arrive
    >>> nl.simulate(nl.Game([1], [1, 1]), shocks=[Arrive(5, [2, 3], allowed=[[0], None])]).game.allowed
    (None, (0,), None)
    """

    kind = "arrive"
    weights: Iterable[Number] | None = None
    allowed: Iterable[Iterable[int] | None] | None = field(default=None, kw_only=True)
    times: Iterable[Iterable[Number | None]] | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.weights is None and self.times is None:
            raise NashloadError("the 'arrive' shock needs 'weights', or in an unrelated game 'times'")
        if self.weights is not None:
            self._set(weights=ExactVector.of(self.weights, "the arriving weights").fractions)
        if self.allowed is not None:
            sets = listed(self.allowed, "the arriving tasks' allowed")
            self._set(allowed=tuple(None if s is None else _numbers(s, "allowed resource") for s in sets))
        if self.times is not None:
            self._set(times=tuple(map(_times, listed(self.times, "the arriving times"))))
        if len({len(value) for value in vars(self).values() if isinstance(value, tuple)}) > 1:
            raise NashloadError("the 'arrive' shock's weights, allowed and times differ in length")

    def strike(self: Any, roster: Roster) -> None:
        roster.check_times(self.times, "resources", restricts=self.allowed is not None)
        for resource in (resource for allowed in self.allowed or () for resource in allowed or ()):
            roster.check_resource(resource)
        weights = self.weights or [Fraction(1)] * len(self.times)
        roster.weights += weights
        roster.allowed += self.allowed or [None] * len(weights)
        if roster.times is not None:
            roster.times += map(list, self.times)


@dataclass(frozen=True)
class Leave(Shock):
    """The `tasks` with these numbers leave after `round` rounds.

    Examples
    --------
    >>> from nashload.simulation import Leave
    >>> nl.simulate(nl.Game([3, 2, 1], [1]), shocks=[Leave(5, [0])]).phases[-1].tasks
    (1, 2)
    """

    kind = "leave"
    tasks: Iterable[int]

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(tasks=_numbers(self.tasks, "leaving task"))

    def strike(self, roster: Roster) -> None:
        for task in self.tasks:
            roster.check_task(task)
            roster.weights[task] = None


@dataclass(frozen=True)
class _OnResource(Shock):
    resource: int

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(resource=whole_number("a shock's resource", self.resource))


@dataclass(frozen=True)
class _WithDelay(Shock):
    delay: Number | None = field(default=None, kw_only=True)
    speed: Number | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        given = [name for name in ("delay", "speed", "times") if getattr(self, name, None) is not None]
        if len(given) != 1:
            times = ", or in an unrelated game times" if hasattr(self, "times") else ""
            raise NashloadError(f"the {self.kind!r} shock needs either a delay or a speed{times}")
        name, value = given[0], getattr(self, given[0])
        self._set(**{name: _times(value) if name == "times" else positive(value, f"a shock's {name}")})

    @property
    def _delay(self) -> Fraction:
        return positive(self.delay or 1) / positive(self.speed or 1)


@dataclass(frozen=True)
class Fail(_OnResource):
    """This `resource` fails after `round` rounds. Each of its tasks lands on a random one that it may use.

    Examples
    --------
    >>> from nashload.simulation import Fail
    >>> nl.simulate(nl.Game([3, 2], [1, 1]), shocks=[Fail(5, 0)]).cost
    Fraction(10, 1)
    """

    kind = "fail"

    def strike(self, roster: Roster) -> None:
        roster.check_resource(self.resource)
        roster.delays[self.resource] = None


@dataclass(frozen=True)
class Join(_WithDelay):
    """An empty resource joins after `round` rounds.

    Parameters
    ----------
    round : int
    delay, speed : positive number
        Give one of the two, unless the game is unrelated.
    tasks : list of int, optional
        The tasks that may use it. By default they are those that may use any resource.
    times : list
        Only in an unrelated game: the time there of every task so far, or None if it cannot run there.

    Examples
    --------
    >>> from nashload.simulation import Join
    >>> nl.simulate(nl.Game([3, 2], [1]), shocks=[Join(5, speed=1, tasks=[1])]).assignment.tolist()
    [0, 1]
    """

    kind = "join"
    tasks: Iterable[int] | None = field(default=None, kw_only=True)
    times: Iterable[Number | None] | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.tasks is not None:
            self._set(tasks=_numbers(self.tasks, "joining resource's task"))

    def strike(self: Any, roster: Roster) -> None:
        roster.check_delays()
        roster.check_times(
            None if self.times is None else [self.times], "tasks", restricts=self.tasks is not None
        )
        if self.tasks is not None:
            roster.admit(self.tasks)
        roster.delays.append(self._delay)
        for row, time in zip(roster.times or (), self.times or (), strict=True):
            row.append(time)


@dataclass(frozen=True)
class ChangeSpeed(_WithDelay, _OnResource):
    """This `resource` gets a new `delay` or `speed` after `round` rounds.

    In an unrelated game every resource begins at speed 1, and its given times are divided by its speed.

    Examples
    --------
    >>> from nashload.simulation import ChangeSpeed
    >>> nl.simulate(nl.Game([3], [1]), shocks=[ChangeSpeed(5, 0, speed=2)]).cost
    Fraction(3, 2)
    """

    kind = "change_speed"

    def strike(self, roster: Roster) -> None:
        roster.check_delays()
        roster.check_resource(self.resource)
        roster.delays[self.resource] = self._delay


def _numbers(given: Any, noun: str) -> tuple[int, ...]:
    items = sorted(given) if isinstance(given, set | frozenset) else listed(given, f"the {noun}s")
    return tuple(whole_number(f"each {noun}", number) for number in items)


def _times(given: Any) -> tuple[Fraction | None, ...]:
    what = "a shock's time"
    return tuple(None if cannot_run(time) else positive(time, what) for time in listed(given, what + "s"))


_SHOCKS: dict[str, Any] = {shock.kind: shock for shock in (Arrive, Leave, Fail, Join, ChangeSpeed)}


def shock_from(given: Any) -> Shock:
    """Return a Shock, or read one from a mapping such as ``{"kind": "fail", "round": 5, "resource": 0}``."""
    if isinstance(given, Shock):
        return given
    if not isinstance(given, Mapping):
        raise NashloadError(
            f"a shock is one of {', '.join(k.__name__ for k in _SHOCKS.values())}, not {shown(given)}"
        )
    entries = dict(given)
    shock = _SHOCKS[one_of("kind of shock", entries.pop("kind", None), _SHOCKS)]
    for name in entries:
        one_of(f"entry of the {shock.kind!r} shock", name, [f.name for f in fields(shock)])
    for name in (f.name for f in fields(shock) if f.default is MISSING and f.name not in entries):
        raise NashloadError(f"the {shock.kind!r} shock needs {name!r}")
    return shock(**entries)


def shock_entries(shock: Shock) -> dict[str, Any]:
    """Return the mapping, fit for JSON, from which `shock_from` makes the same shock."""
    return {"kind": shock.kind} | {
        name: _plain(value) for name, value in vars(shock).items() if value is not None
    }


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return exact_text(value) if isinstance(value, Fraction) else value


def shocks_from(given: Any) -> tuple[Shock, ...]:
    """Return one shock or several, in the order in which they strike."""
    several = isinstance(given, Iterable) and not isinstance(given, Mapping | str)
    return tuple(sorted(map(shock_from, given if several else [given]), key=lambda shock: shock.round))
