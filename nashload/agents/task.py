"""The task as a Mesa agent."""

from typing import Any

import mesa

from nashload.agents.rule import Rule
from nashload.agents.task_view import TaskView


class Task(TaskView, mesa.Agent):
    """A task that moves as its `rule` says. The model makes its tasks, and hands each to `Rule.choose`.

    To give tasks attributes or behaviour of their own, subclass this and pass the class to
    `LoadBalancingModel` as ``task_class``.

    Parameters
    ----------
    model : LoadBalancingModel
    rule : Rule
    index : int
    number : int, optional
        The task's lasting number, which shocks do not change. Its ``unique_id`` is one more.

    Attributes
    ----------
    index : int
        The task's number in ``model.game``.
    rule : Rule
    weight, latency, private_cost : Fraction
        The private cost is the latency plus the toll, and is what a task minimises.
    resource, n_resources : int
    allowed_resources : sequence of int

    Examples
    --------
    >>> from nashload.simulation import LoadBalancingModel
    >>> task = LoadBalancingModel(nl.Game([3, 2], [1, 1]), start="all_on_one").tasks[1]
    >>> task.latency, task.latency_on(1), task.best_response(), task.best_response(factor=3)
    (Fraction(5, 1), Fraction(2, 1), 1, None)
    """

    def __init__(self, model: Any, rule: Rule, index: int, number: int | None = None) -> None:
        TaskView.__init__(self, index, model.occupancy, model.stream)
        self.rule = rule
        mesa.Agent.__init__(self, model)
        if number is not None:
            self.unique_id = number + 1

    def choose(self) -> int | None:
        """Return the resource to which the task wants to move, or None to stay."""
        return self.rule.choose(self)

    def step(self) -> None:
        """Take a turn: choose, and move. Under a concurrent schedule the model calls `choose` itself."""
        target = self.choose()
        if target is not None:
            self.model.move_task(self, target)
