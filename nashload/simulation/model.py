"""The Mesa model."""

import inspect
import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import mesa
import numpy as np

from nashload.agents.stream import RandomStream, checked_seed
from nashload.agents.task import Task
from nashload.game import Game, NashloadError
from nashload.game.arrays import Assignment, Ints, listed
from nashload.game.errors import shown
from nashload.simulation.mesa_engine import MesaEngine
from nashload.simulation.ongoing_run import OngoingRun
from nashload.simulation.phase import Phase
from nashload.simulation.reporters import report_floats
from nashload.simulation.run import Run
from nashload.simulation.schedules import DEFAULT_SCHEDULE
from nashload.simulation.settings import Rules, RunSettings, Shocks


class LoadBalancingModel(mesa.Model):
    """Tasks as Mesa agents. A `step` is one round, and `running` turns false when the run stops.

    Parameters
    ----------
    game, start, schedule, rule, seed, shocks, max_rounds, neighbours
        As for `nashload.simulate`.
    rng : int or NumPy generator, optional
        Mesa's name for the seed. From a generator or a seed sequence, a seed is drawn and recorded.
    task_class : subclass of `nashload.agents.Task`, or list
        The class of the agents, or a list with one for each task, arrivals included.

    Attributes
    ----------
    datacollector : mesa.DataCollector
        It holds round, moves (so far), social_cost, makespan and potential, at the start and after each
        step. Replace it to collect more. Any collector of this model gets floats in place of Fractions.

    Examples
    --------
    >>> from nashload.simulation import LoadBalancingModel
    >>> model = LoadBalancingModel(nl.Game([3, 2, 1], [1, 1]), "all_on_one", seed=0)
    >>> model.run_model()
    >>> model.datacollector.get_model_vars_dataframe().social_cost.tolist()
    [18.0, 9.0, 9.0]
    """

    def __init__(
        self,
        game: Game,
        start: str | Assignment = "random",
        schedule: str = DEFAULT_SCHEDULE,
        rule: Rules = "best",
        seed: int | None = None,
        *,
        shocks: Shocks = (),
        max_rounds: int | None = None,
        rng: Any = None,
        task_class: type[Task] | Iterable[type[Task]] = Task,
        neighbours: Any = None,
    ) -> None:
        settings = RunSettings(game, start, schedule, rule, shocks, max_rounds, neighbours)
        classes = _task_classes(task_class, settings.n_task_numbers)
        choosers = [c for c in dict.fromkeys(classes) if (c.choose, c.step) != (Task.choose, Task.step)]
        if choosers:
            settings.leave_choice_to(" + ".join(c.__name__ for c in choosers), max_rounds)
        self._begin(settings, _seed_from(seed, rng), classes)
        self.datacollector = mesa.DataCollector(
            {name: name for name in ("round", "moves", "social_cost")}
            | {"makespan": _makespan, "potential": _potential}
        )
        self.datacollector.collect(self)

    def _begin(self, settings: RunSettings, seed: int, task_classes: list[type[Task]]) -> None:
        users_names = set(vars(self))
        super().__init__(rng=seed)
        self._task_classes = task_classes
        self._take_a_number = {c for c in set(task_classes) if "number" in inspect.signature(c).parameters}
        self._settings = settings
        self._tasks_by_number: dict[int, Task] = {}
        self._next_id = settings.n_task_numbers + 1
        self._arriving: int | None = None
        self._datacollector: mesa.DataCollector | None = None
        self._run = OngoingRun(settings, seed, self._open_phase)
        self.running = self._run.reason is None
        self.own_names = {*vars(self), "own_names"} - users_names

    @property
    def datacollector(self) -> mesa.DataCollector:
        return self._datacollector

    @datacollector.setter
    def datacollector(self, collector: mesa.DataCollector) -> None:
        if isinstance(collector, mesa.DataCollector):
            report_floats(collector)
        self._datacollector = collector

    @property
    def game(self) -> Game:
        """The game as it stands, after the shocks so far."""
        return self._game

    @property
    def tasks(self) -> list[Task]:
        """The tasks, in the game's order. `agents` also holds any agents of your own."""
        return list(self._tasks_by_number.values())

    @property
    def assignment(self) -> Ints:
        """Each task's resource."""
        return np.array(self.occupancy.where, dtype=np.int64)

    @property
    def loads(self) -> tuple[Fraction, ...]:
        """The sum of the times on each resource."""
        return tuple(self.occupancy.load(r) * self.occupancy.unit for r in range(self.game.n_resources))

    @property
    def social_cost(self) -> Fraction:
        """The sum of the latencies."""
        return self.game.social_cost(self.assignment)

    @property
    def round(self) -> int:
        """The rounds played so far."""
        return self._run.round

    @property
    def moves(self) -> int:
        """The moves made so far."""
        return self._run.moves

    def step(self) -> None:
        """Play one round, unless the run has stopped."""
        if self.steps == 1 and not all(getattr(self.datacollector, "model_vars", {}).values()):
            self._collect_start()
        if self._run.reason is None:
            self._run.advance(1)
            self.running = self._run.reason is None
        self.datacollector.collect(self)

    def _collect_start(self) -> None:
        """Give a replaced collector its row 0, or `mesa.batch_run` would pair rows of different steps."""
        # Mesa has already moved its clock on. It files rows by `steps`, and from version 3.5 by `time`.
        clocks = {name: now for name in ("steps", "time") if (now := getattr(self, name, None)) == 1}
        for name, now in clocks.items():
            setattr(self, name, now - 1)
        self.datacollector.collect(self)
        for name, now in clocks.items():
            setattr(self, name, now)

    def record(self) -> Run:
        """Return the run so far."""
        return self._run.record()

    def move_task(self, task: Task, resource: int) -> None:
        """Move a task in its turn. `Task.step` calls this."""
        self._engine.move(task, resource)

    def register_agent(self, agent: mesa.Agent) -> None:
        """Number each agent: a task by its lasting number plus one, and all others after the last task."""
        super().register_agent(agent)
        if isinstance(agent, Task) and self._arriving is not None:
            agent.unique_id = self._arriving + 1
        else:
            agent.unique_id, self._next_id = self._next_id, self._next_id + 1
        # Mesa 3.3 numbers agents from a table that keeps each model alive, and has no public way out of it.
        getattr(mesa.Agent, "_ids", {}).pop(self, None)

    def _open_phase(self, phase: Phase, start: Ints, stream: RandomStream) -> MesaEngine:
        """Remove the tasks that have left, add those that have come, and show all of them the new game."""
        self._game, self.occupancy, self.stream = phase.game, self._settings.occupancy(phase, start), stream
        known, self._tasks_by_number = self._tasks_by_number, {}
        for index, number in enumerate(phase.tasks):
            if task := known.pop(number, None):
                task.index, task.occupancy, task.regrets = index, self.occupancy, None
            else:
                self._arriving, task_class = number, self._task_classes[number]
                more = {"number": number} if task_class in self._take_a_number else {}
                task = task_class(self, self._settings.rule_of(number), index, **more)
            self._tasks_by_number[number] = task
        self._arriving = None
        for task in known.values():
            task.remove()
        self._engine = MesaEngine(self, self._settings.schedule)
        return self._engine


def run_on_mesa(settings: RunSettings, seed: int) -> Run:
    """Run a model to its end, collecting nothing."""
    model = LoadBalancingModel.__new__(LoadBalancingModel)
    model._begin(settings, seed, [Task] * settings.n_task_numbers)
    model._run.finish()
    return model.record()


def _task_classes(given: Any, n_tasks: int) -> list[type[Task]]:
    is_list = isinstance(given, Iterable) and not isinstance(given, str)
    classes = listed(given, "task_class") if is_list else [given]
    for entry in classes:
        if not (isinstance(entry, type) and issubclass(entry, Task)):
            raise NashloadError(f"task_class must be a subclass of nashload.agents.Task, not {shown(entry)}")
    if is_list and len(classes) != n_tasks:
        raise NashloadError(
            f"give one task_class, or one for each of the {n_tasks:,} tasks, not {len(classes):,}"
        )
    return classes if is_list else classes * n_tasks


def _seed_from(seed: int | None, rng: Any) -> int:
    if seed is not None and rng is not None:
        raise NashloadError("give either seed or rng, not both")
    if isinstance(rng, np.random.Generator | np.random.BitGenerator | np.random.SeedSequence | list | tuple):
        return int(np.random.default_rng(rng).integers(10**15))  # Fifteen digits survive any spreadsheet.
    return checked_seed(seed if rng is None else rng)


def _makespan(model: LoadBalancingModel) -> Fraction:
    return model.game.social_cost(model.assignment, "makespan")


def _potential(model: LoadBalancingModel) -> Fraction | float:
    return model.game.potential(model.assignment) if model.game.has_potential else math.nan
