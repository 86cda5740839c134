"""Results go to stdout, notes to stderr."""

import json
import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import click

from nashload._console import printable

if TYPE_CHECKING:
    from nashload.solver.solution import Solution


def echo(text: str = "", err: bool = False) -> None:
    """Print text that may hold users' words. Whatever could steer a terminal is shown as an escape."""
    click.echo("\n".join(map(printable, text.split("\n"))), err=err)


def echo_sentences(sentences: Iterable[str]) -> None:
    """Print a blank line, and then each sentence on a line of its own."""
    click.echo("\n".join(["", *map(printable, sentences)]))


def note(text: str) -> None:
    echo(f"note: {printable(text)}", err=True)


def print_table(rows: Iterable[Sequence[str]], align: str = "") -> None:
    """Print rows of text in columns. `align` holds "<" or ">" for each column; the default is "<"."""
    table = [list(map(printable, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    sides = align.ljust(len(widths), "<")
    for row in table:
        cells = (f"{cell:{side}{width}}" for cell, side, width in zip(row, sides, widths, strict=True))
        click.echo("  ".join(cells).rstrip())


def solution_json(solution: "Solution") -> dict[str, Any]:
    """Return a solution as every command prints it. A command that wants the assignment adds it."""
    from nashload.game.exact.numbers import exact_text, to_float

    return {
        "objective": solution.objective.name,
        "cost": to_float(solution.cost),
        "cost_exact": exact_text(solution.cost),
        "bound": to_float(solution.bound),
        "bound_exact": exact_text(solution.bound),
        "gap": solution.gap,
        "proven": solution.proven,
        "method": solution.method,
        "seconds": solution.seconds,
        "interrupted": solution.interrupted,
        "timed_out": solution.timed_out,
    }


def print_json(value: Any) -> None:
    """Print strict JSON, in which a float that is not finite is null."""
    click.echo(json.dumps(_finite(value), indent=2))


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
