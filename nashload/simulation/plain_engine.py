"""The dynamics in plain Python: the engine to read first. It serves every variant and needs no compiler."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from nashload.agents.responses import Best
from nashload.agents.rule import BuiltInRule, Rule
from nashload.agents.stream import RandomStream
from nashload.agents.task_view import TaskView
from nashload.game.arrays import Ints
from nashload.game.occupancy import Occupancy
from nashload.simulation.engine import Engine, Played
from nashload.simulation.schedules import Schedule
from nashload.simulation.turns import concurrent_moves, turns


class PlainEngine(Engine):
    """Plays a round at a time. Task i follows ``rules[i]``, which unless Mesa plays are all one rule."""

    name = "python"

    def __init__(
        self, schedule: Schedule, occupancy: Occupancy, stream: RandomStream, rules: Sequence[Rule]
    ) -> None:
        self.schedule = schedule
        self.occupancy = occupancy
        self.stream = stream
        self.rules = rules
        self.log: list[int] = []  # Each move of this round adds its task and its target.
        self._order: list[int] = schedule.first_order(occupancy.game).tolist()

    @cached_property
    def tasks(self) -> Sequence[TaskView]:
        return [TaskView(index, self.occupancy, self.stream) for index in range(len(self.rules))]

    def play(self, rounds: int) -> Played:
        self.log = []
        if self.schedule.concurrent:
            wishes = [(task, target) for task in self._order if (target := self.wish(task)) is not None]
            for task, target in concurrent_moves(self.schedule, self.occupancy, self.stream, wishes):
                self.occupancy.move(task, target)
                self.log += task, target
        else:
            self.take_turns(turns(self.schedule, self.occupancy, self.stream, self._order))
        if self.schedule.name == "longest_waiting":
            self._order.sort(key=set(self.log[::2]).__contains__)
        return Played([len(self.log) // 2], np.array(self.log, dtype=np.int32).reshape(-1, 2))

    def wish(self, task: int) -> int | None:
        """Return the other resource that a task chooses, or None."""
        target = self.rules[task].choose(self.tasks[task])
        return None if target == self.occupancy.where[task] else target

    def take_turns(self, order: Iterable[int]) -> None:
        """Let each task choose and move, before the schedule is asked for the next."""
        occupancy, rule, log = self.occupancy, self.rules[0], self.log
        if isinstance(rule, BuiltInRule) and rule.only_improves:
            order = occupancy.may_improve(order)
        wish = occupancy.best_response if type(rule) is Best else self.wish  # This spares two calls a turn.
        for task in order:
            if (target := wish(task)) is not None:
                occupancy.move(task, target)
                log += task, target

    def at_rest(self) -> str | None:
        occupancy = self.occupancy
        if all(occupancy.best_response(task) is None for task in occupancy.may_improve(self._order)):
            return "local_equilibrium" if occupancy.within_reach else "equilibrium"
        content = (rule.is_content(task) for rule, task in zip(self.rules, self.tasks, strict=True))
        return "approximate_equilibrium" if all(content) else None

    def assignment(self) -> Ints:
        return np.array(self.occupancy.where, dtype=np.int64)

    def turn_order(self) -> Ints:
        return np.array(self._order, dtype=np.int64)
