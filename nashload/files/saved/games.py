"""A game as the members of a JSON object, and back. Only a variant has members that version 1 lacks."""

from fractions import Fraction
from typing import Any

import numpy as np

from nashload.files.limits import MAX_SAVED_DIGITS, check_limit
from nashload.files.number_text import long_number, number_text, vector_texts
from nashload.files.saved.members import Members, indices, list_of, member
from nashload.files.shards import GameOfTests, Tests, with_tests
from nashload.files.tables.values import at_once, over_common_denominator, time_matrix
from nashload.game import Game, NashloadError, Policy
from nashload.game.allowed_sets import AllowedSets
from nashload.game.delay_classes import DelayClasses
from nashload.game.exact.vector import ExactVector
from nashload.game.time_matrix import TimeMatrix


def game_members(game: Game) -> Members:
    members: Members = {"weights": _loadable(vector_texts(game.weight_vector))}
    if game.time_matrix is not None:
        texts = np.array(_loadable(vector_texts(game.time_matrix.entries)), dtype=object)
        usable = game.time_matrix.usable
        members["times"] = np.where(usable, texts.reshape(usable.shape), np.array(None)).tolist()
    else:
        delays = _loadable([number_text(delay) for delay in game.delay_classes.values])
        members["delays"] = [delays[c] for c in game.delay_classes.class_of.tolist()]
        if game.allowed_sets is not None:
            members["allowed"] = {"sets": game.allowed_sets.sets, "set_of": game.allowed_sets.set_of.tolist()}
    if not game.is_base_game:
        members["policy" if game.has_built_in_policy else "own_policy"] = game.policy.name
    members |= {"task_names": game.task_names, "resource_names": game.resource_names, "notes": game.notes}
    if isinstance(game, GameOfTests):
        members["tests"] = game.tests._asdict()
    return members | ({"weight_unit": game.weight_unit} if game.weight_unit else {})


def game_from(members: Members, policy: Policy | None) -> Game:
    """Make the game, with `policy` in place of the stored one if it is given."""
    common: dict[str, Any] = {
        "weights": _vector(list_of(members, "weights", str), "weights"),
        "policy": members.get("policy", "sharing") if policy is None else policy,
        "notes": list_of(members, "notes", str),
        "weight_unit": member(members, "weight_unit", str) if "weight_unit" in members else None,
    }
    for name in ("task_names", "resource_names"):
        common[name] = None if members.get(name) is None else list_of(members, name, str)
    if "times" in members:
        return Game.unrelated(_times(list_of(members, "times", list)), **common)
    texts = list_of(members, "delays", str)
    delays = DelayClasses.of(at_once(texts) or _positives(texts, "delays"), "delays")
    allowed = _allowed(members, len(common["weights"]), len(delays)) if "allowed" in members else None
    game = Game(delays=delays, allowed=allowed, **common)
    return (
        with_tests(game, _tests(member(members, "tests", dict), game.n_tasks)) if "tests" in members else game
    )


def _tests(members: Members, n_tasks: int) -> Tests:
    stored = member(members, "columns", dict)
    names = ["task", "suite", "file", "class", "name"] if "name" in stored else ["task"]
    columns = {name: list_of(stored, name, str) for name in names}
    untimed = sorted(set(indices(members, "untimed", len(columns["task"])).tolist()))
    if set(map(len, columns.values())) != {n_tasks + len(untimed)}:
        raise NashloadError("'tests' does not list the game's tasks and the untimed tests")
    return Tests(columns, untimed)


def _loadable(texts: list[str]) -> list[str]:
    check_limit("a number of this game", max(map(len, texts)), MAX_SAVED_DIGITS, "digits in saved JSON")
    return texts


def _times(rows: list[list[Any]]) -> TimeMatrix:
    texts = [cell for row in rows for cell in row if cell is not None]
    if len(set(map(len, rows))) != 1 or set(map(type, texts)) != {str}:
        raise NashloadError("'times' must be rows of one length, which hold texts and nulls")
    return time_matrix(_vector(texts, "times"), np.array(rows, dtype=object).astype(bool))


def _allowed(game: Members, n_tasks: int, n_resources: int) -> AllowedSets:
    members = member(game, "allowed", dict)
    sets = [indices({"sets": each}, "sets", n_resources).tolist() for each in member(members, "sets", list)]
    set_of = indices(members, "set_of", len(sets))
    if len(set_of) != n_tasks:
        raise NashloadError(f"'set_of' has {len(set_of):,} entries for {n_tasks:,} tasks")
    return AllowedSets(sets, set_of, n_resources)


def _vector(texts: list[str], what: str) -> ExactVector:
    return at_once(texts) or over_common_denominator(_positives(texts, what), "the game", MAX_SAVED_DIGITS)


def _positives(texts: list[str], what: str) -> list[Fraction]:
    known = {text: long_number(text, what) for text in set(texts)}
    if not known or min(known.values()) <= 0:
        raise NashloadError(f"{what!r} must be a list of positive numbers")
    return [known[text] for text in texts]
