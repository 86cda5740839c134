"""Tables of tasks and of resources, which never have too many rows for a page."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from nashload.analysis.text_table import TextTable, amount_text
from nashload.game import Game, whole_costs
from nashload.game.arrays import Ints
from nashload.game.exact.numbers import short_text

_LISTED = 4  # So many of a task's resources fit in a cell.


def name_at(names: Sequence[str] | None, index: int) -> str:
    return str(index) if names is None else names[index]


def first_of(shown: int, count: int, noun: str, which: str = "first") -> str:
    return f"The {shown:,} {which} of {count:,} {noun}." if shown < count else ""


def facts_table(facts: dict[str, str]) -> TextTable:
    """Return a row for each fact that is not empty."""
    return TextTable([], [[name, fact] for name, fact in facts.items() if fact], "<<")


def tasks_table(game: Game, assignments: dict[str, Ints], most: int) -> TextTable:
    """Return the heaviest tasks, with where each is and its latency in each assignment."""
    weights, unit = game.weight_vector, game.weight_unit
    tasks = np.argsort(-weights.classes.of, kind="stable")[:most].tolist()
    columns = {"task": [name_at(game.task_names, task) for task in tasks]}
    if game.time_matrix is None:
        columns["weight"] = [amount_text(weight * weights.unit, unit) for weight in weights.at(tasks)]
    if not assignments and (game.time_matrix or game.allowed_sets):
        columns["time on each of its resources"] = [_times_text(game, task) for task in tasks]
    for title, assignment in assignments.items():
        latencies = _latencies(game, assignment, tasks)
        columns[f"{title}resource"] = [name_at(game.resource_names, assignment[task]) for task in tasks]
        columns[f"{title}latency"] = [amount_text(latency, game.latency_unit) for latency in latencies]
    which = "heaviest" if game.time_matrix is None else "first"
    return _of_columns(columns, first_of(len(tasks), game.n_tasks, "tasks", which))


def _latencies(game: Game, assignment: Ints, tasks: list[int]) -> list[Fraction]:
    """Return the latencies of a few tasks, without making a Fraction for each of a million."""
    if (service := game.service) is None:
        latencies = game.latencies(assignment)
        return [latencies[task] for task in tasks]
    paid, unit = whole_costs.latencies(game, service, assignment), game.sizes_at(assignment).unit
    return [int(paid[task]) * unit * game.time_factors.fractions[assignment[task]] for task in tasks]


def resources_table(game: Game, assignments: dict[str, Ints], most: int) -> TextTable:
    """Return the fastest resources, with their tasks and their load in each assignment."""
    resources = game.time_factors.order[:most].tolist()
    columns = {"resource": [name_at(game.resource_names, r) for r in resources]}
    if game.has_delays:
        columns["delay"] = [short_text(game.delays[r]) for r in resources]
    elif game.latency_functions is not None:
        columns["latency function"] = [repr(game.latency_functions[r]) for r in resources]
    for title, assignment in assignments.items():
        counts, loads = np.bincount(assignment, minlength=game.n_resources), game.loads(assignment)
        columns[f"{title}tasks"] = [f"{counts[r]:,}" for r in resources]
        columns[f"{title}load"] = [amount_text(loads[r], game.latency_unit) for r in resources]
    which = "fastest" if game.has_delays else "first"
    return _of_columns(columns, first_of(len(resources), game.n_resources, "resources", which))


def _of_columns(columns: dict[str, list[str]], remark: str) -> TextTable:
    align = "".join(
        "<" if title.endswith(("task", "resource", "resources", "function")) else ">" for title in columns
    )
    return TextTable(list(columns), list(zip(*columns.values(), strict=True)), align, remark)


def _times_text(game: Game, task: int) -> str:
    resources = game.resources_for(task)
    times = [
        f"{amount_text(game.time(task, r), game.latency_unit)} on {name_at(game.resource_names, r)}"
        for r in resources[:_LISTED]
    ]
    return ", ".join(times) + (f" and {len(resources) - _LISTED:,} more" if len(resources) > _LISTED else "")
