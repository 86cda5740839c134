"""The plain engine, with Mesa agents as its tasks and users' code among its rules."""

from collections.abc import Iterable, Sequence
from typing import Any

import mesa

from nashload.agents.stream import RandomStream
from nashload.agents.task import Task
from nashload.game import Game, NashloadError
from nashload.game.occupancy import Occupancy
from nashload.simulation.engine import Played
from nashload.simulation.plain_engine import PlainEngine
from nashload.simulation.rule_inputs import snapshot
from nashload.simulation.schedules import Schedule

_TASK_ATTRIBUTES = {"index", "occupancy", "stream", "model", "unique_id", "pos", "rule"}
"""What every task holds. Anything else on an agent may be a rule's memory."""


class MesaEngine(PlainEngine):
    """Lets each agent take its own turn, and checks what users' code asks for."""

    name = "mesa"
    tasks: Sequence[Task]

    def __init__(self, model: Any, schedule: Schedule) -> None:
        super().__init__(schedule, model.occupancy, model.stream, [task.rule for task in model.tasks])
        self.tasks = model.tasks
        self._model = model
        self._has_own_tasks = set(map(type, self.tasks)) != {Task}
        self._on_turn: Task | None = None
        self._counter_at_first_turn = 0
        self._quiet_inputs: bytes | None = None

    def play(self, rounds: int) -> Played:
        self._counter_at_first_turn = self.stream.counter
        played = super().play(rounds)
        if self.log:
            self._quiet_inputs = None
        return played

    def wish(self, task: int) -> int | None:
        target = self.tasks[task].choose()
        return None if target is None else self._other_resource(self.tasks[task], target)

    def take_turns(self, order: Iterable[int]) -> None:
        self._counter_at_first_turn = self.stream.counter  # The schedule has drawn its order by now.
        if self._has_own_tasks:
            for task in order:
                self._on_turn = self.tasks[task]
                self._on_turn.step()
            self._on_turn = None
            return
        for agent in map(self.tasks.__getitem__, order):  # This is `Task.step`, with three calls spared.
            if (wanted := agent.rule.choose(agent)) is not None:
                self._on_turn = agent
                self.move(agent, wanted)

    def move(self, task: Task, wanted: int) -> None:
        """Move the task whose turn it is."""
        if task is not self._on_turn:
            raise NashloadError(
                "a task moves once in its own turn, within model.step(), which records the move: "
                "choose the order of the turns with schedule="
            )
        self._on_turn = None
        if (target := self._other_resource(task, wanted)) is not None:
            self.occupancy.move(task.index, target)
            self.log += task.index, target

    def at_rest(self) -> str | None:
        self.rules = [task.rule for task in self.tasks]  # A user may have given a task another rule.
        return super().at_rest()

    def is_idle(self) -> bool:
        model, before, self._quiet_inputs = self._model, self._quiet_inputs, None
        if self.stream.counter == self._counter_at_first_turn:
            agents = list(model.agents)
            kept_on_agents = [
                (agent.pos, _kept_on(agent))
                for agent in agents
                if agent.pos is not None or not _TASK_ATTRIBUTES.issuperset(vars(agent))
            ]
            rules = [task.rule for task in self.tasks]
            kept_on_model = {
                name: value for name, value in vars(model).items() if name not in model.own_names
            }
            inputs = (
                type(model),
                set(map(type, agents)),
                rules,
                kept_on_agents,
                kept_on_model,
                model.random,
                model.rng,
            )
            self._quiet_inputs = snapshot(inputs, (mesa.Model, mesa.Agent, Game, Occupancy, RandomStream))
        return before is not None and before == self._quiet_inputs

    def _other_resource(self, task: Task, wanted: int) -> int | None:
        if type(wanted) is not int or wanted not in task.allowed_resources:
            wanted = task.checked_resource(
                wanted, f"the resource that {type(task.rule).__name__}.choose returns"
            )
        return None if wanted == self.occupancy.where[task.index] else wanted


def _kept_on(agent: mesa.Agent) -> dict[str, Any]:
    return {name: value for name, value in vars(agent).items() if name not in _TASK_ATTRIBUTES}
