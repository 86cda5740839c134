"""`simulate`, and the choice of engine."""

from collections.abc import Callable
from functools import partial
from typing import Any

from nashload.agents.stream import checked_seed
from nashload.game import Game, NashloadError
from nashload.game.arrays import Assignment
from nashload.game.errors import one_of
from nashload.game.policies import service_of
from nashload.simulation.engine_choice import Dispatcher
from nashload.simulation.run import Run
from nashload.simulation.schedules import DEFAULT_SCHEDULE
from nashload.simulation.settings import Rules, RunSettings, Shocks

ENGINES = ("auto", "mesa", "compiled", "python")


def simulate(
    game: Game,
    start: str | Assignment = "random",
    schedule: str = DEFAULT_SCHEDULE,
    rule: Rules = "best",
    seed: int | None = None,
    engine: str = "auto",
    *,
    shocks: Shocks = (),
    max_rounds: int | None = None,
    neighbours: Any = None,
) -> Run:
    """Let the tasks move until none wants to, and return the record.

    Parameters
    ----------
    game : Game
        The paper's game or any variant.
    start : str or assignment
        "random", "all_on_one", "greedy", "optimum", or each task's resource.
    schedule : str
        Who moves next: "round_robin", "random", "uniform", "heaviest_first", "lightest_first",
        "longest_waiting", "most_loaded", "largest_gain", "concurrent" or "concurrent:P".
    rule : str, Rule or list
        Where to: "best", "first_better", "random_better", "threshold:EPSILON", "moving_cost:COST",
        "sample:K", "logit:TEMPERATURE", "distributed", "hedge", "regret_matching", your own
        `nashload.agents.Rule`, or a list with one of these for each task.
    seed : int, optional
        It gives the same moves on every engine. If there is none, one is drawn and recorded.
    engine : str
        "python", "compiled", "mesa" or "auto". That takes Mesa only for your own rule or policy and for mixed
        rules, and compiles only when the game is large enough to gain. What has no kernel runs in Python.
    shocks : list
        Changes to the game on the way: `nashload.simulation.Arrive`, `Leave`, `Fail`, `Join`, `ChangeSpeed`.
    max_rounds : int, optional
        The limit, counted from the last shock. The default depends on the rule.
    neighbours : networkx graph, optional
        Its nodes are the resources' numbers or names. A task then moves only along an edge, and the run ends
        as a "local_equilibrium".

    Returns
    -------
    Run
        Its `reason` says why it stopped, and it is `converged` only if the exact Nash check passes.

    Raises
    ------
    NashloadError
        If an option is unknown, a start puts a task where it may not run, or a shock does not fit the game.

    Examples
    --------
    >>> run = nl.simulate(nl.Game([25, 25, 1, 1, 1], [1, 1]), seed=0)
    >>> run.converged, run.cost
    (True, Fraction(133, 1))
    """
    settings = RunSettings(game, start, schedule, rule, shocks, max_rounds, neighbours)
    return runner(settings, engine)(checked_seed(seed))


def runner(settings: RunSettings, engine: str = "auto") -> Callable[[int], Run]:
    """Prepare the settings on an engine, and return the function from a seed to its run."""
    engine = one_of("engine", engine, ENGINES)
    game = settings.phases[0].game
    if engine == "auto" and not (settings.has_one_built_in_rule and service_of(game.policy)):
        engine = "mesa"
    if engine != "mesa":
        if not settings.has_one_built_in_rule:
            raise NashloadError(f"the {engine} engine runs one built-in rule: use engine='auto' or 'mesa'")
        return Dispatcher(settings, engine).run
    from nashload.simulation.model import run_on_mesa

    return partial(run_on_mesa, settings)
