"""A game in Gambit's strategic-form format, payoff version."""

import functools
import itertools
import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from nashload.files.atomic import PathLike, atomic_path
from nashload.files.frames import has_tolls
from nashload.game import Game, NashloadError
from nashload.game.exact.numbers import INFINITY, exact_text
from nashload.game.game import checked_game
from nashload.game.policies import Service

MAX_PAYOFFS = 20_000_000
_REMEMBERED = 2**16
"""Enough for every set of tasks on every resource, unless there are just two resources and none recurs."""


def write_nfg(game: Game, path: PathLike, *, inputs: Iterable[PathLike] = ()) -> None:
    """Write a small game in Gambit's strategic form, with exact payoffs.

    Each task is a player, and the resources that it may use are its strategies. Its payoff is minus what it
    minimises: its latency plus any toll. Gambit has no infinity, so an infinite cost is written as a number
    above all finite ones, which keeps the pure equilibria. The write is atomic.

    Parameters
    ----------
    game : Game
        Any variant.
    path : path
    inputs : list of paths
        Files that must not be replaced.

    Raises
    ------
    NashloadError
        If the file would hold over 20,000,000 payoffs (n for each assignment), or cannot be written.

    Examples
    --------
    >>> from nashload.files import write_nfg
    >>> write_nfg(nl.Game([1, 1], ["1/2", 1]), "game.nfg")
    >>> from pathlib import Path
    >>> Path("game.nfg").read_text().splitlines()[-4:]
    ['-1 -1', '-1 -1/2', '-1/2 -1', '-2 -2']
    """
    payoffs = n = checked_game(game).n_tasks
    for task in range(n):
        payoffs *= len(game.resources_for(task))
        if payoffs > MAX_PAYOFFS:
            raise NashloadError(
                f"a .nfg file of {n:,} tasks on {game.n_resources:,} resources lists {n:,} payoffs for each "
                f"assignment, which is past the limit of {MAX_PAYOFFS:,} in all: save the game as JSON"
            )
    resources = _labels(game.resource_names, game.n_resources, "resource")
    paid = "latency plus the toll" if has_tolls(game) else "latency"
    infinite = _instead_of_infinity(game)
    remark = "" if infinite is None else f" An infinite cost is written as {exact_text(infinite)}."
    with atomic_path(path, inputs=inputs) as draft, draft.open("w", encoding="ascii", newline="\n") as file:
        file.write(f'NFG 1 R "Selfish load balancing" {_braced(_labels(game.task_names, n, "task"))}\n\n{{\n')
        file.writelines(_braced(resources[r] for r in game.resources_for(task)) + "\n" for task in range(n))
        file.write(f'}}\n"A payoff is minus the {paid} of the task.{remark}"\n\n')
        file.writelines(_payoff_lines(game, infinite))


def _instead_of_infinity(game: Game) -> Fraction | None:
    """Return a cost above all finite ones, if a latency function can be infinite. Each total is tried."""
    if game.latency_functions is None:
        return None
    latencies = set()
    for resource, function in enumerate(game.latency_functions):
        fixed, totals = Fraction(0), {Fraction(0)}
        for task in game.users_of(resource).tolist():
            if len(game.resources_for(task)) == 1:
                fixed += game.weights[task]
            else:
                totals |= {total + game.weights[task] for total in totals}
        latencies |= {function.at(fixed + total) for total in totals if fixed + total}
    if INFINITY not in latencies:
        return None
    # A toll is at most the latency again for each other task.
    return Fraction(math.floor(game.n_tasks * max(latencies - {INFINITY}, default=0)) + 1)


def _payoff_lines(game: Game, infinite: Fraction | None) -> Iterator[str]:
    """Yield a line for each assignment. The first player's strategy changes fastest."""
    weights, unit = game.weight_vector.ints.tolist(), game.weight_vector.unit
    all_pay_the_load = game.has_delays and game.service == Service()

    @functools.lru_cache(maxsize=_REMEMBERED)
    def payoffs(resource: int, tasks: tuple[int, ...]) -> list[str]:
        if all_pay_the_load:  # Integers give it quickly.
            load = game.time_factors.fractions[resource] * unit * sum(weights[task] for task in tasks)
            return [exact_text(-load)] * len(tasks)
        latencies, tolls = game.latencies_on(resource, tasks), game.tolls_on(resource, tasks)
        costs = (latencies[task] + tolls[task] for task in tasks)
        return [exact_text(-(infinite if infinite and cost == INFINITY else cost)) for cost in costs]

    for backwards in itertools.product(*map(game.resources_for, reversed(range(game.n_tasks)))):
        assignment = backwards[::-1]
        tasks_on: dict[int, list[int]] = {}
        for task, resource in enumerate(assignment):
            tasks_on.setdefault(resource, []).append(task)
        texts = {resource: iter(payoffs(resource, tuple(tasks))) for resource, tasks in tasks_on.items()}
        yield " ".join([next(texts[resource]) for resource in assignment]) + "\n"


def _braced(labels: Iterable[str]) -> str:
    return "{ " + " ".join(f'"{label}"' for label in labels) + " }"


def _labels(names: Sequence[str] | None, count: int, noun: str) -> list[str]:
    """Gambit wants distinct labels of printable ASCII; where the names give none, numbers are added."""
    labels = [_ascii(name) for name in names or [""] * count]
    if not all(labels) or len(set(labels)) < count:
        labels = [f"{label or noun} {number}" for number, label in enumerate(labels)]
    return labels


def _ascii(name: str) -> str:
    letters = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return re.sub(r"[^!-~]+", " ", letters).strip().replace('"', "'").replace("\\", "/")
