"""Everyone who has taken part in a run so far, by lasting number. Shocks change it."""

from collections.abc import Sequence, Sized
from fractions import Fraction
from typing import Any

from nashload.game import Game, NashloadError

Times = list[Fraction | None]


class Roster:
    """A weight or a delay is None once its task has left or its resource has failed.

    In an unrelated game `times` has a row for each task, and a resource's delay multiplies its column.
    Otherwise `allowed` has each task's resources, or None for any.
    """

    def __init__(self, game: Game) -> None:
        self._first_game = game
        self.weights: Times = list(game.weights)
        self.delays: Times = list(game.time_factors.fractions)
        self.times = None if game.time_matrix is None else [list(row) for row in game.times]
        self.allowed: list[tuple[int, ...] | None] = list(game.allowed or [None] * game.n_tasks)

    def check_task(self, task: int) -> None:
        if task >= len(self.weights) or self.weights[task] is None:
            raise NashloadError(f"there is no task {task} then")

    def check_resource(self, resource: int) -> None:
        if resource >= len(self.delays) or self.delays[resource] is None:
            raise NashloadError(f"there is no resource {resource} then")

    def check_delays(self) -> None:
        if self._first_game.latency_functions is not None:
            raise NashloadError(
                f"a game with {self._first_game.variant} has no delays or speeds: "
                "its tasks can arrive and leave, and its resources can fail"
            )

    def check_times(self, rows: Sequence[Sized] | None, of: str, restricts: bool) -> None:
        """Refuse a newcomer's times, one for each of the "tasks" or "resources", if they do not fit."""
        if self.times is None and rows is not None:
            raise NashloadError("only a game with unrelated resources takes times")
        count = len(self.weights if of == "tasks" else self.delays)
        if self.times is not None and (restricts or {len(row) for row in rows or ()} != {count}):
            raise NashloadError(
                f"a game with unrelated resources needs times, and no other restriction: one for each of its "
                f"{count:,} {of} so far, those gone included, with None where a task cannot run"
            )

    def admit(self, tasks: Sequence[int]) -> None:
        """Let just these tasks use the resource that joins next."""
        for task in tasks:
            self.check_task(task)
        admitted, earlier = set(tasks), tuple(range(len(self.delays)))
        distinct = {id(old): old for old in self.allowed}
        widened = {key: None if old is None else (*old, len(earlier)) for key, old in distinct.items()}
        self.allowed = [
            widened[id(old)] if task in admitted else earlier if old is None else old
            for task, old in enumerate(self.allowed)
        ]

    def game(self) -> tuple[Game, tuple[int, ...], tuple[int, ...]]:
        """Return the game of those who are present, with the lasting numbers of its tasks and resources."""
        first, weights, delays = self._first_game, _present(self.weights), _present(self.delays)
        if not (weights and delays):
            raise NashloadError(f"leave no {'resource' if weights else 'task'}")
        sizes, resources = list(weights.values()), list(delays)
        common: dict[str, Any] = {
            "policy": first.policy,
            "task_names": _names(first.task_names, weights),
            "resource_names": _names(first.resource_names, delays),
        }
        if self.times is not None:
            rows = [_row_now(task, self.times[task], delays) for task in weights]
            return Game.unrelated(rows, sizes, **common), tuple(weights), tuple(delays)
        common["allowed"] = self._allowed_now(list(weights), resources)
        if (functions := first.latency_functions) is not None:
            game = Game.congestion(sizes, [functions[resource] for resource in resources], **common)
        else:
            game = Game(sizes, list(delays.values()), **common)
        return game, tuple(weights), tuple(delays)

    def _allowed_now(self, tasks: list[int], resources: list[int]) -> list[list[int] | None]:
        index_of = {number: index for index, number in enumerate(resources)}
        # Many tasks share one tuple, which is then neither hashed nor translated again.
        translated: dict[int, list[int] | None] = {id(None): None}
        for task in tasks:
            if id(allowed := self.allowed[task]) not in translated:
                translated[id(allowed)] = [index_of[r] for r in allowed or () if r in index_of]
                if not translated[id(allowed)]:
                    raise _stranded(task)
        return [translated[id(self.allowed[task])] for task in tasks]


def _row_now(task: int, times: Times, delays: dict[int, Fraction]) -> Times:
    row = [None if (time := times[resource]) is None else time * delay for resource, delay in delays.items()]
    if not any(row):
        raise _stranded(task)
    return row


def _stranded(task: int) -> NashloadError:
    return NashloadError(f"leave task {task} with nowhere to run: let it leave, or give it another resource")


def _present(entries: Times) -> dict[int, Fraction]:
    return {number: entry for number, entry in enumerate(entries) if entry is not None}


def _names(names: Sequence[str] | None, present: dict[int, Fraction]) -> list[str]:
    return [names[number] if names and number < len(names) else str(number) for number in present]
