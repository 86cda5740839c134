"""What the figures of a static game assume. These sentences stand beside every verdict."""

from typing import Any

from nashload.game import Game
from nashload.game.exact.numbers import to_float
from nashload.game.named import BuiltIn
from nashload.game.provenance import ArrivalSpan
from nashload.game.units import quantity

_DAY = 86_400


def conditions(game: Game) -> list[str]:
    """Return a sentence each on the arrivals that were ignored, the policy, and how the speeds were taken."""
    sentences = []
    if span := arrival_span(game):
        sentences.append(
            f"These figures take all {game.n_tasks:,} jobs as present at once, but they really arrived over "
            f"{_span_text(span)}. `nashload replay` gives the real waits."
        )
    meaning = f": {game.policy.description}" if isinstance(game.policy, BuiltIn) else ""
    sentences.append(f"The policy assumed is {game.policy.name}{meaning}.")
    if game.provenance and (speeds := game.provenance.speed_note):
        sentences.append(f"{speeds[0].upper()}{speeds[1:].removesuffix('.')}.")
    return sentences


def conditions_record(game: Game) -> dict[str, Any]:
    """Return the same for a program, with the size and the units of the game."""
    span = arrival_span(game)
    return {
        "n_tasks": game.n_tasks,
        "n_resources": game.n_resources,
        "weight_unit": game.weight_unit,
        "latency_unit": game.latency_unit,
        "policy": game.policy.name,
        "arrival_span": span and span.length and to_float(span.length),
        "conditions": conditions(game),
    }


def conditional(sentence: str, game: Game) -> str:
    """Put a recommendation under its condition, if the tasks really arrived over time."""
    if not arrival_span(game):
        return sentence
    return f"If all jobs are present at once, {sentence[0].lower()}{sentence[1:]}"


def arrival_span(game: Game) -> ArrivalSpan | None:
    return None if game.provenance is None else game.provenance.columns.arrival_span()


def _span_text(span: ArrivalSpan) -> str:
    if (length := span.length) is None:
        return "a span that could not be read from the input"
    if span.unit == "seconds" and length >= 2 * _DAY:
        return f"{quantity(round(length / _DAY), 'days')} ({quantity(length, span.unit)})"
    return quantity(length, span.unit) if span.unit else f"a span of {quantity(length, None)}"
