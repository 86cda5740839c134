"""What a game remembers of its input, as members of the saved game, and back. Any release may ignore them."""

import numpy as np

from nashload.files.number_text import long_number, number_text
from nashload.files.saved.members import Members, indices, list_of, member, optional
from nashload.files.tables.task_columns import are_integers
from nashload.files.tables.tests import Tests, tests_of
from nashload.game import Game, NashloadError
from nashload.game.provenance import ArrivalSpan, OtherColumns, Provenance

_UNKNOWN = "unknown"


def provenance_members(game: Game) -> Members:
    if (provenance := game.provenance) is None:
        return {}
    rows, span = provenance.rows, provenance.columns.arrival_span()
    labels = rows.tolist() if provenance.index is None else provenance.index.take(rows).tolist()
    if set(map(type, labels)) not in ({int}, {str}):
        labels = rows.tolist()
    facts = {
        "index": None if labels == list(range(game.n_tasks)) else labels,
        "has_integer_ids": provenance.has_integer_ids,
        "latency_unit": provenance.latency_unit,
        "speed_note": provenance.speed_note,
        "arrival_span": span and (number_text(span.length) if span.length else _UNKNOWN),
        "arrival_unit": span and span.unit,
        "parallel_share": provenance.columns.parallel_share(),
    }
    tests = tests_of(game)
    listed = {"tests": {"columns": tests.columns, "untimed": tests.untimed}} if tests else {}
    return listed | {"input": {name: fact for name, fact in facts.items() if fact}}


def provenance_from(members: Members, game: Game) -> Provenance | None:
    if "input" not in members and "tests" not in members:
        return None
    facts = optional(members, "input", dict) or {}
    span, share = optional(facts, "arrival_span", str), facts.get("parallel_share")
    columns = OtherColumns(
        ArrivalSpan(
            None if span == _UNKNOWN else long_number(span, "arrival_span"),
            optional(facts, "arrival_unit", str),
        )
        if span
        else None,
        1.0 if share == 1 else optional(facts, "parallel_share", float),  # jq writes 1.0 as 1.
    )
    rows, index = np.arange(game.n_tasks), None
    if labels := optional(facts, "index", list):
        if len(labels) != game.n_tasks:
            raise NashloadError(f"'index' has {len(labels):,} entries for {game.n_tasks:,} tasks")
        index = np.array(list_of(facts, "index", str if type(labels[0]) is str else int), dtype=object)
        if type(labels[0]) is int and 0 <= min(labels) <= max(labels) < 2**63:
            rows, index = index.astype(np.int64), None
    return Provenance(
        rows=rows,
        index=index,
        has_integer_ids=bool(
            facts.get("has_integer_ids") and game.task_names and are_integers(game.task_names)
        ),
        latency_unit=optional(facts, "latency_unit", str) or game.weight_unit,
        speed_note=optional(facts, "speed_note", str),
        columns=_tests(member(members, "tests", dict), game.n_tasks) if "tests" in members else columns,
    )


def _tests(members: Members, n_tasks: int) -> Tests:
    stored = member(members, "columns", dict)
    names = ["task", "suite", "file", "class", "name"] if "name" in stored else ["task"]
    columns = {name: list_of(stored, name, str) for name in names + ["project"] * ("project" in stored)}
    untimed = sorted(set(indices(members, "untimed", len(columns["task"])).tolist()))
    if set(map(len, columns.values())) != {n_tasks + len(untimed)}:
        raise NashloadError("'tests' does not list the game's tasks and the untimed tests")
    return Tests(columns=columns, untimed=untimed)
