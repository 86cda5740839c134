"""The price of anarchy of a whole class of congestion games, by linear programming.

The method is that of Paccagnan, Chandan, Ferguson and Marden (arXiv:1911.09806). Of a resource's tasks, a use
it only in an equilibrium, b only in an optimum, and x in both. With C(k) its cost for k tasks and f(k) what
each of them pays, no equilibrium costs over 1/rho optima if for some nu ≥ 0 and all (a, x, b)

    rho · C(a + x) ≤ C(b + x) + nu · (a · f(a + x) − b · f(a + x + 1)),

because the bracket, summed over the resources, is what the tasks would save by each moving alone to its place
in the optimum. Some game attains the largest such rho. To design tolls, let f itself be the unknown.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from nashload.game import NashloadError
from nashload.game.arrays import Floats, Ints
from nashload.game.errors import one_of, whole_number

_HIGHEST_DEGREE = 6  # Beyond this the programs span more orders of magnitude than the solver's floats.
_MOST_TASKS = 200
_TOLERANCES = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}


@dataclass(frozen=True, eq=False, repr=False)
class WorstCase:
    """The largest price of anarchy of a class of games. It comes from floats, and is not proven.

    Attributes
    ----------
    ratio : float
    tolls : numpy.ndarray
        ``tolls[j, k - 1]`` is what each of k tasks pays on a resource whose latency is W**j. For any other
        polynomial, add up these rows times its coefficients.
    """

    ratio: float
    tolls: Floats

    def __repr__(self) -> str:
        powers, tasks = self.tolls.shape
        games = f"degree {powers - 1}, {tasks} tasks, {'with' if self.tolls.any() else 'no'} tolls"
        return f"<WorstCase: price of anarchy {self.ratio:.6g} in floats, {games}>"


def worst_case_anarchy(degree: int, tasks: int = 30, tolls: str | None = None) -> WorstCase:
    """Find the largest price of anarchy over all congestion games with polynomial latencies.

    The class holds every game of that many identical tasks in which a task chooses among sets of resources,
    so the ratio is an upper bound for each `Game.congestion` of identical tasks. The linear programs are
    solved in floats, so the result is accurate to about six digits, and is not a proof.

    Parameters
    ----------
    degree : int
        The highest power in a latency function, up to 6. Coefficients are 0 or more.
    tasks : int
        Up to 200.
    tolls : None, "marginal" or "optimal"
        No tolls; the delay that a task causes; or the tolls that make the worst case least, among all that
        depend only on a resource's own function and number of tasks.

    Returns
    -------
    WorstCase
        It has the `ratio`, and the `tolls` that give it.

    Examples
    --------
    >>> from nashload.analysis import worst_case_anarchy
    >>> [round(worst_case_anarchy(1, tolls=tolls).ratio, 4) for tolls in (None, "marginal", "optimal")]
    [2.5, 3.0, 2.0121]

    References
    ----------
    Paccagnan, Chandan, Ferguson and Marden, "Incentivizing efficient use of shared infrastructure: Optimal
    tolls in congestion games", arXiv:1911.09806.
    """
    degree = whole_number("degree", degree, 0, _HIGHEST_DEGREE)
    n = whole_number("tasks", tasks, 1, _MOST_TASKS)
    kind = None if tolls is None else one_of("kind of tolls", tolls, ("marginal", "optimal"))
    counts = np.arange(n + 2.0)  # No constraint gives weight to the entries for 0 and for n + 1 tasks.
    latencies = counts ** np.arange(degree + 1)[:, None]
    users, paid = _users(n), latencies
    if kind == "marginal":
        paid = np.diff(counts * latencies, prepend=0)
    elif kind == "optimal":
        paid = np.array([_best_payments(latency, users) for latency in latencies])
        # Scaling all payments alike changes no choice, so they are scaled until no toll is a subsidy.
        paid *= (latencies[:, 1:-1] / paid[:, 1:-1]).max()
    charged = np.maximum(paid - latencies, 0)[:, 1:-1]
    charged.flags.writeable = False
    return WorstCase(_ratio(latencies, paid, users), charged)


def _users(n: int) -> Ints:
    """Return the triples (a, x, b) that have a zero or use all n tasks. They imply the other constraints."""
    a, b = (grid.ravel() for grid in np.indices((n + 1, n + 1)))
    zero = np.zeros_like(a)
    triples = np.unique(np.hstack([[a, zero, b], [zero, a, b], [a, b, zero], [a, n - a - b, b]]), axis=1)
    return triples[:, (triples.min(axis=0) >= 0) & (triples.sum(axis=0) <= n) & triples.any(axis=0)]


def _costs(latency: Floats, users: Ints) -> tuple[Floats, Floats]:
    """Return a resource's cost in the equilibrium and in the optimum, for each triple."""
    a, x, b = users
    return (a + x) * latency[a + x], (b + x) * latency[b + x]


def _ratio(latencies: Floats, paid: Floats, users: Ints) -> float:
    a, x, b = users
    selfish, optimal = np.hstack([_costs(latency, users) for latency in latencies])
    savings = (a * paid[:, a + x] - b * paid[:, a + x + 1]).ravel()
    return 1 / float(_largest_first_unknown(np.column_stack([selfish, -savings]), optimal)[0])


def _best_payments(latency: Floats, users: Ints) -> Floats:
    """Return the f with the best worst case for one latency function. Its unknowns are f / latency."""
    a, x, b = users
    selfish, optimal = _costs(latency, users)
    rows, matrix = np.arange(len(a)), np.zeros((len(a), len(latency)))
    matrix[rows, a + x] -= a * latency[a + x]
    matrix[rows, a + x + 1] += b * latency[a + x + 1]
    matrix[:, 0] = selfish  # No task pays f(0), so its column is free for rho.
    return _largest_first_unknown(matrix, optimal) * latency


def _largest_first_unknown(matrix: Floats, limits: Floats) -> Any:
    from scipy.optimize import linprog

    largest = np.abs(matrix).max(axis=1)
    scale = np.where(
        limits > 0, np.maximum(limits, largest / 1e9), largest
    )  # The solver refuses huge entries.
    goal = -np.eye(matrix.shape[1])[0]
    result = linprog(goal, matrix / scale[:, None], limits / scale, options=_TOLERANCES)
    if not result.success:
        raise NashloadError(
            f"the linear program failed in floats: try fewer tasks. SciPy says: {result.message}"
        )
    return result.x
