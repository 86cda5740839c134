"""The built-in rules that respond to the present loads alone."""

import math
from fractions import Fraction

from nashload.agents.rule import BuiltInRule
from nashload.agents.task_view import TaskView
from nashload.game.errors import NashloadError, shown, whole_number
from nashload.game.exact.numbers import Number, exact, positive, to_float
from nashload.game.rounded_game import RoundedGame


class Best(BuiltInRule):
    """Take the best response: the cheapest other resource, if it is strictly cheaper.

    Examples
    --------
    >>> nl.simulate(nl.Game([1], [3, 2, 1]), [0], rule=nl.agents.Best).moves
    1
    """

    name = "best"
    deterministic = only_improves = True

    def choose(self, task: TaskView) -> int | None:
        return task.occupancy.best_response(task.index)


class Threshold(Best):
    """Take the best response if the task now pays over 1 + `epsilon` times as much.

    Examples
    --------
    >>> nl.simulate(nl.Game([1], [11, 10]), [0], rule=nl.agents.Threshold(0.1)).reason
    'approximate_equilibrium'
    """

    name, parameter_name = "threshold", "epsilon"
    parameter: Fraction

    def __init__(self, epsilon: Number = "0.05") -> None:
        self.parameter = _not_negative(epsilon, "the threshold")

    def choose(self, task: TaskView) -> int | None:
        return None if self.is_content(task) else task.best_response()

    def is_content(self, task: TaskView) -> bool:
        return task.best_response() is None or task.best_response(factor=1 + self.parameter) is None


class MovingCost(Best):
    """Take the best response if it saves more than the `cost` of moving.

    Examples
    --------
    >>> nl.simulate(nl.Game([1], [5, 2]), [0], rule=nl.agents.MovingCost(3)).moves
    0
    """

    name, parameter_name = "moving_cost", "cost"
    parameter: Fraction

    def __init__(self, cost: Number = 1) -> None:
        self.parameter = _not_negative(cost, "the moving cost")

    def choose(self, task: TaskView) -> int | None:
        return None if self.is_content(task) else task.best_response()

    def is_content(self, task: TaskView) -> bool:
        return task.occupancy.gain(task.index) * task.occupancy.unit <= self.parameter


class FirstBetter(BuiltInRule):
    """Take the lowest-numbered resource that is strictly cheaper.

    Examples
    --------
    >>> nl.simulate(nl.Game([1], [3, 2, 1]), [0], rule=nl.agents.FirstBetter).moves
    2
    """

    name = "first_better"
    deterministic = only_improves = True

    def choose(self, task: TaskView) -> int | None:
        return min(task.better_responses(), default=None)


class RandomBetter(BuiltInRule):
    """Take any strictly cheaper resource, each as likely.

    Examples
    --------
    >>> nl.simulate(nl.Game([1], [3, 2, 1]), [0], rule=nl.agents.RandomBetter).assignment.tolist()
    [2]
    """

    name = "random_better"
    only_improves = True

    def choose(self, task: TaskView) -> int | None:
        better = task.better_responses()
        return better[task.stream.below(len(better))] if better else None


class Sample(BuiltInRule):
    """Look at `k` other resources, drawn without replacement, and take the best if it is strictly cheaper.

    Examples
    --------
    >>> nl.simulate(nl.Game([1, 1], [1, 1]), "all_on_one", rule=nl.agents.Sample(1)).converged
    True
    """

    name, parameter_name = "sample", "k"
    parameter: int

    def __init__(self, k: Number = 2) -> None:
        what = "the size of the sample"
        count = exact(k, what)
        self.parameter = whole_number(what, int(count) if count.denominator == 1 else k, 1)

    def choose(self, task: TaskView) -> int | None:
        allowed, source = task.allowed_resources, task.resource
        others = len(allowed) - 1
        drawn: set[int] = set()
        for top in range(max(0, others - self.parameter), others):  # This is Floyd's sampling.
            pick = task.stream.below(top + 1)
            drawn.add(top if pick in drawn else pick)
        seen = [allowed[pick + (allowed[pick] >= source)] for pick in sorted(drawn)]
        return task.occupancy.best_among(task.index, seen)


class Logit(BuiltInRule):
    """Take each resource, the present one too, with odds exp(−cost / `temperature`).

    Examples
    --------
    >>> nl.simulate(nl.Game([1, 1], [1, 1]), rule=nl.agents.Logit(0.5)).rounds
    100
    """

    name, parameter_name = "logit", "temperature"
    parameter: Fraction
    stops_at_rest = False
    default_max_rounds = 100

    def __init__(self, temperature: Number = 1) -> None:
        self.parameter = positive(temperature, "the temperature")

    def choose(self, task: TaskView) -> int | None:
        allowed = task.allowed_resources
        costs = [task.occupancy.rounded_cost(task.index, resource) for resource in allowed]
        lowest, temperature = min(costs), task.occupancy.rounded.amount(self.parameter)
        position = task.stream.pick(math.exp((lowest - cost) / temperature) for cost in costs)
        return None if position is None else allowed[position]


class Distributed(BuiltInRule):
    """Look at one random resource, and move there with some chance if it is strictly cheaper.

    All tasks act at once. One that pays X on a resource of delay d, and sees the load Y on one of delay e,
    moves with probability (1 − Y/X) · d / (`alpha` · (d + e)). The default of `alpha` is 1/2 for identical
    tasks on identical resources, which gives the 1 − Y/X of [1]_. Otherwise it is that of the extension to
    weights and speeds in [2]_: four times the highest speed over the lowest.

    References
    ----------
    .. [1] Berenbrink, Friedetzky, Goldberg, Goldberg, Hu and Martin, "Distributed Selfish Load Balancing",
       SIAM Journal on Computing 37, 2007.
    .. [2] Adolphs and Berenbrink, "Distributed Selfish Load Balancing with Weights and Speeds",
       arXiv:1109.6925.

    Examples
    --------
    >>> run = nl.simulate(nl.Game([1] * 1000, [1] * 4), "all_on_one", rule=nl.agents.Distributed, seed=0)
    >>> run.converged, run.schedule
    (True, 'concurrent:1')
    """

    name, parameter_name = "distributed", "alpha"
    simultaneous = True

    def __init__(self, alpha: Number | None = None) -> None:
        self.parameter = None if alpha is None else positive(alpha, "the protocol's alpha")

    def alpha(self, rounded: RoundedGame) -> float:
        """Return the constant by which the chance of a move is divided in a game."""
        if self.parameter is not None:
            return to_float(self.parameter)
        return 0.5 if rounded.is_uniform else 4 * float(rounded.factors[-1] / rounded.factors[0])

    def choose(self, task: TaskView) -> int | None:
        occupancy, index, source, allowed = task.occupancy, task.index, task.resource, task.allowed_resources
        target = allowed[task.stream.below(len(allowed))]
        if occupancy.cost(index, target) >= occupancy.cost(index, source):
            return None
        here, there = occupancy.rounded_factor(source), occupancy.rounded_factor(target)
        now = occupancy.rounded_cost(index, source)
        own_time = occupancy.rounded_slope(index, target) * occupancy.rounded_size(index, target)
        gap = now - (occupancy.rounded_cost(index, target) - own_time)
        # A policy of one's own may charge nothing, or less. The gap then stands in for the cost.
        ticket = task.stream.uniform() * max(now, gap) * self.alpha(occupancy.rounded)
        return target if ticket < gap * (here / (here + there)) else None


def _not_negative(value: Number, what: str) -> Fraction:
    number = exact(value, what)
    if number < 0:
        raise NashloadError(f"{what} must be zero or more, not {shown(value)}")
    return number
