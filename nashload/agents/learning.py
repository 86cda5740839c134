"""No-regret learning: all tasks draw their resources at once, by what each would have paid so far."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from fractions import Fraction

from nashload.agents.rule import BuiltInRule
from nashload.agents.task_view import TaskView
from nashload.game.errors import NashloadError
from nashload.game.exact.numbers import Number, positive, to_float


@dataclass
class Regrets:
    """What a learning task remembers. A shock changes the game, and so the task forgets it."""

    by_resource: list[float]  # For each allowed resource, what it would have saved by being there all along.
    rounds: int = 0
    spread: float = 0.0  # The largest difference that it has seen between two resources in one round.


class LearningRule(BuiltInRule):
    """A rule that turns a task's regrets into the odds of its next resource."""

    simultaneous = True
    stops_at_rest = False
    default_max_rounds = 1000

    @abstractmethod
    def odds(self, regrets: Regrets) -> list[float]:
        """Return the odds of each allowed resource. If all are zero, the task stays."""

    def choose(self, task: TaskView) -> int | None:
        allowed, costs = task.allowed_resources, task.occupancy.costs_to_learn_from(task.index)
        now = costs[allowed.index(task.resource)]
        regrets = task.regrets = task.regrets or Regrets([0.0] * len(allowed))
        regrets.by_resource = [
            old + (now - cost) for old, cost in zip(regrets.by_resource, costs, strict=True)
        ]
        regrets.rounds += 1
        regrets.spread = max(regrets.spread, max(costs) - min(costs))
        position = task.stream.pick(self.odds(regrets))
        return None if position is None else allowed[position]

    def __str__(self) -> str:
        # A run's history shows the regret if its label names a learning rule, so a subclass keeps the name.
        return super().__str__() + ("" if self.is_built_in() else f" from {self.name}")


class Hedge(LearningRule):
    """Multiplicative weights: take each resource with odds exp(η · its regret).

    After t rounds among k resources, η is `rate` · √(8 ln k / t), divided by the largest difference of costs
    that the task has seen in one round. Its regret per round then falls as √(ln k / t).

    Examples
    --------
    >>> history = nl.simulate(nl.Game([3, 2, 1], [1, 2]), rule=nl.agents.Hedge, seed=0).history
    >>> bool(history.max_regret.iloc[-1] < 0.1)
    True
    """

    name, parameter_name = "hedge", "rate"
    parameter: Fraction

    def __init__(self, rate: Number = 1) -> None:
        self.parameter = positive(rate, "the learning rate")
        if self.parameter > 10**100:
            raise NashloadError("the learning rate must be at most 1e100")

    def odds(self, regrets: Regrets) -> list[float]:
        rate = to_float(self.parameter) * math.sqrt(8 * math.log(len(regrets.by_resource)) / regrets.rounds)
        largest, spread = max(regrets.by_resource), regrets.spread or 1.0
        return [math.exp((regret - largest) / spread * rate) for regret in regrets.by_resource]


class RegretMatching(LearningRule):
    """Take each resource with odds equal to its regret if that is positive, and stay if none is.

    Among k resources, a task's regret per round falls as √(k / t).

    Examples
    --------
    >>> history = nl.simulate(nl.Game([3, 2, 1], [1, 2]), rule=nl.agents.RegretMatching, seed=0).history
    >>> bool(history.max_regret.iloc[-1] < 0.1)
    True
    """

    name = "regret_matching"

    def odds(self, regrets: Regrets) -> list[float]:
        return [max(regret, 0.0) for regret in regrets.by_resource]
