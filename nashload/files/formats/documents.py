"""The tables that JSON or TOML may hold: lists, records, columns, or names with their numbers."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

from nashload.files.input_file import InputFile
from nashload.files.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, check_limit
from nashload.files.tables.headings import TIME_ON, holds_values, is_known, is_one_of
from nashload.files.tables.input_table import InputTable, cell_of, numbered
from nashload.game import NashloadError
from nashload.game.errors import one_of, shown
from nashload.game.policies import POLICIES, POLICY_ALIASES

_KEYS = {"tasks": ("weights", "tasks"), "resources": ("delays", "speeds", "resources")}
_COLUMN_KEYS = {
    "tasks": {"task_names": "name", "allowed": "allowed", "policy": "policy"},
    "resources": {"resource_names": "name"},
}
"""The other keys of a whole game, and the columns that they become."""

_GAME_KEYS = (*chain(*_KEYS.values(), *_COLUMN_KEYS.values()),)


class Document(NamedTuple):
    """Parsed JSON or TOML, which may hold tasks, resources or both."""

    value: Any


def document_table(document: Any, file: InputFile) -> InputTable:
    """Return the tasks or the resources of a document, as `file` says."""
    if not isinstance(document, dict):
        return (
            _from_times({"times": document}, file)
            if file.holds_times and _is_matrix(document)
            else _table(document, file, None)
        )
    keys = side_keys(document, file.side)
    if _is_matrix(document.get("times")) and file.side == "tasks":
        return _from_times(document, file)
    if len(keys) > 1:
        raise NashloadError(f"{file.label} has both {keys[0]!r} and {keys[1]!r}: keep one")
    if not keys or _is_columns(document, keys[0]):
        return _table(document, file, None)
    (key,) = keys
    meaning = None if key.lower() == file.side else key.lower().removesuffix("s")
    table = _table(document[key], file, meaning)
    ignored = [
        name for name, value in document.items() if name.lower() not in _GAME_KEYS and _is_nested(value)
    ]
    if ignored and file.side == "tasks":
        file.note(f"did not use {', '.join(map(shown, ignored[:10]))}")
    return _with_columns(table, document, _COLUMN_KEYS[file.side])


def side_keys(document: Any, side: str) -> list[str]:
    """Return the keys under which a game's document lists its tasks, or its resources."""
    is_nested = isinstance(document, dict) and not {list, dict}.isdisjoint(map(type, document.values()))
    members = document.items() if is_nested else ()
    return [name for name, value in members if type(value) in (list, dict) and name.lower() in _KEYS[side]]


def _is_columns(document: dict[str, Any], key: str) -> bool:
    """Whether the other keys are all lists that belong beside this one, as "counts" does beside "weights"."""
    others = [name for name in document if name != key]
    beside = all(isinstance(document[name], list) and is_one_of(name, ["name", "count"]) for name in others)
    return bool(others) and beside and isinstance(document[key], list)


def _is_nested(value: Any) -> bool:
    return isinstance(value, list | dict)


def _is_matrix(value: Any) -> bool:
    return isinstance(value, list) and set(map(type, value)) == {list}


def _from_times(document: dict[str, Any], file: InputFile) -> InputTable:
    rows = document["times"]
    if side_keys(document, "resources"):
        raise NashloadError(
            f"{file.label} has both times and {side_keys(document, 'resources')[0]}: keep one"
        )
    names = document.get("resource_names") or list(range(len(rows[0])))
    if not isinstance(names, list) or not names:
        raise NashloadError(
            f"{file.label} must have times for at least one resource, and a list as their names"
        )
    table = _from_rows([f"{TIME_ON}{name}" for name in names], rows, file)
    return _with_columns(table, document, _COLUMN_KEYS["tasks"] | {"weights": "weight"})


def _table(value: Any, file: InputFile, meaning: str | None) -> InputTable:
    """`meaning` is what bare numbers are, where the document has said so."""
    if not _is_nested(value):
        raise NashloadError(f"{file.label} must hold a list or an object, not {shown(value)}")
    if not value:
        raise NashloadError(f"{file.label} lists no {file.side}")
    check_limit(file.label, len(value), MAX_ROWS, "entries")
    return _from_object(value, file, meaning) if isinstance(value, dict) else _from_list(value, file, meaning)


def _from_list(items: list[Any], file: InputFile, meaning: str | None) -> InputTable:
    kinds = set(map(type, items))
    if kinds == {dict}:
        header = list(dict.fromkeys(chain.from_iterable(items)))
        _check_filled(items, len(header), file)
        return _built(file, header, lambda c: [item.get(header[c]) for item in items], len(items))
    if kinds != {list}:
        return _built(file, [meaning or ""], lambda _: items, len(items))
    for number, item in enumerate(items, 1):
        if len(item) != 2:
            raise NashloadError(f"{file.label}, entry {number} must be a pair of a name and a number")
    return _named_numbers([item[0] for item in items], [item[1] for item in items], file, meaning)


def _from_object(members: dict[str, Any], file: InputFile, meaning: str | None) -> InputTable:
    names, values = list(members), list(members.values())
    kinds = set(map(type, values))
    has_values = len(names) <= MAX_COLUMNS and any(holds_values(name, file) for name in names)
    if not kinds & {list, dict}:
        if file.holds_times or (
            len(names) > 1 and has_values and all(is_known(name, file) for name in names)
        ):
            return _from_list([members], file, meaning)
        return _named_numbers(names, values, file, meaning)
    if kinds == {dict} and has_values and not any(holds_values(name, file) for name in values[0]):
        index = list(dict.fromkeys(chain.from_iterable(values)))  # as DataFrame.to_json writes columns
        _check_filled(values, len(index), file)
        return _built(file, names, lambda c: list(map(values[c].get, index)), len(index))
    if kinds == {dict}:
        return _from_list([{"name": name} | record for name, record in members.items()], file, meaning)
    if isinstance(members.get("columns"), list) and isinstance(members.get("data"), list):
        return _from_rows(members["columns"], members["data"], file)
    is_wrapper = len(names) == 1 and kinds == {list} and any(map(_is_nested, values[0][:1]))
    if kinds == {list} and (has_values or len(names) > 1) and not is_wrapper:
        return _from_columns(members, file)
    lists = [name for name in names if isinstance(members[name], list)]
    if len(lists) != 1:
        raise NashloadError(f"{file.label} has no key {' or '.join(map(repr, _KEYS[file.side]))} with a list")
    file.note(f"took the {file.side} from {shown(lists[0])}")
    return _table(members[lists[0]], file, lists[0])


def _check_filled(objects: list[dict[str, Any]], keys: int, file: InputFile) -> None:
    missing = len(objects) * keys - sum(map(len, objects))
    check_limit(file.label, missing, MAX_CELLS, "missing cells")


def _from_columns(columns: dict[str, list[Any]], file: InputFile) -> InputTable:
    lengths = {len(column) for column in columns.values()}
    if len(lengths) > 1:
        listed = ", ".join(
            f"{shown(name)} has {len(column):,}" for name, column in list(columns.items())[:10]
        )
        raise NashloadError(f"{file.label} has lists of different lengths: {listed}")
    return _built(file, list(columns), list(columns.values()).__getitem__, lengths.pop())


def _from_rows(header: list[Any], rows: list[Any], file: InputFile) -> InputTable:
    for number, row in enumerate(rows, 1):
        if not isinstance(row, list) or len(row) != len(header):
            raise NashloadError(f"{file.label}, entry {number} must be a list with a value for each column")
    return _built(file, _texts(header), lambda c: [row[c] for row in rows], len(rows))


def _named_numbers(names: list[Any], numbers: list[Any], file: InputFile, meaning: str | None) -> InputTable:
    """With nothing else said, tasks in this shape are durations, such as those of pytest-split."""
    durations = meaning is None and file.side == "tasks"
    header = ["name", meaning or ("duration" if durations else "value")]
    table = _built(file, header, [names, numbers].__getitem__, len(names))
    if durations and ("durations" in file.label.lower() or any("::" in name for name in table.sample(0))):
        table = (
            table.with_column(1, [time or "0" for time in table.fetch(1)])
            if None in numbers or "" in numbers
            else table
        )
        return replace(table, run_time=1, unit="seconds", lists_tests=True)
    return replace(table, run_time=1) if durations else table


def _with_columns(table: InputTable, document: dict[str, Any], headings: dict[str, str]) -> InputTable:
    """Add what a whole game lists beside its weights or delays."""
    for key, heading in headings.items():
        if (values := document.get(key)) is not None:
            if key == "policy":
                values = [one_of(f"policy in {table.file.label}:", values, POLICIES | POLICY_ALIASES)] * len(
                    table
                )
            if not isinstance(values, list) or len(values) != len(table):
                what = "a name" if heading == "name" else "an entry"
                raise NashloadError(
                    f"{table.file.label}: {key} must list {what} for each of the {table.file.side}"
                )
            table = replace(table, lists_tests=False, typed=table.typed | {len(table.header)})
            table = table.with_column(len(table.header), _texts(values), heading)
    return table


def _built(
    file: InputFile, header: Sequence[str], column: Callable[[int], list[Any]], count: int
) -> InputTable:
    check_limit(file.label, len(header), MAX_COLUMNS, "columns")
    return InputTable(
        file=file,
        header=_texts(list(header)),
        fetch=lambda c: _texts(column(c)),
        rows=numbered(count),
        row_word="entry",
        typed=frozenset(range(len(header))),
    )


def _texts(values: list[Any]) -> list[str]:
    if set(map(type, values)) != {str}:
        values = list(map(cell_of, values))
    if all(map(str.isascii, values)):
        return values
    return [text.encode(errors="replace").decode() for text in values]  # JSON can spell half a surrogate pair
