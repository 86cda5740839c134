"""A game as the members of a JSON object, and back."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from nashload.files.input_file import option
from nashload.files.limits import MAX_SAVED_DIGITS, check_limit
from nashload.files.number_text import long_number, number_text, vector_texts
from nashload.files.saved.members import Members, indices, list_of, member, optional
from nashload.files.saved.own_code import OwnCode, OwnCodeNeeded
from nashload.files.saved.provenance import provenance_from, provenance_members
from nashload.files.tables.values import at_once, over_common_denominator, time_matrix
from nashload.game import Game, NashloadError
from nashload.game.allowed_sets import AllowedSets
from nashload.game.delay_classes import DelayClasses
from nashload.game.errors import shown
from nashload.game.exact.vector import ExactVector
from nashload.game.game import with_provenance
from nashload.game.latency_functions import MM1, LatencyFunction, OwnFunction, Polynomial
from nashload.game.policies import POLICIES
from nashload.game.time_matrix import TimeMatrix


def game_members(game: Game, first: Game | None = None) -> Members:
    """`first` is the game that a run began with, by which the functions of one's own are numbered."""
    members: Members = {"weights": loadable(vector_texts(game.weight_vector))}
    if game.time_matrix is not None:
        texts = np.array(loadable(vector_texts(game.time_matrix.entries)), dtype=object)
        usable = game.time_matrix.usable
        members["times"] = np.where(usable, texts.reshape(usable.shape), np.array(None)).tolist()
    elif game.latency_functions is not None:
        originals = (first or game).latency_functions or ()
        members["functions"] = [_function_members(function, originals) for function in game.latency_functions]
    else:
        delays = loadable([number_text(delay) for delay in game.delay_classes.values])
        members["delays"] = [delays[c] for c in game.delay_classes.class_of.tolist()]
    if game.time_matrix is None and game.allowed_sets is not None:
        members["allowed"] = {"sets": game.allowed_sets.sets, "set_of": game.allowed_sets.set_of.tolist()}
    if not game.is_base_game:
        members["policy" if POLICIES.get(game.policy.name) is game.policy else "own_policy"] = (
            game.policy.name
        )
    members |= {"task_names": game.task_names, "resource_names": game.resource_names, "notes": game.notes}
    return (
        members | ({"weight_unit": game.weight_unit} if game.weight_unit else {}) | provenance_members(game)
    )


def game_from(members: Members, own: OwnCode) -> Game:
    """Make the game. A policy in `own` takes the place of the stored one."""
    if own.policy is None and "own_policy" in members:
        raise OwnCodeNeeded(
            f"the policy {shown(members['own_policy'])}", f"give the policy with {option('policy')}"
        )
    common: dict[str, Any] = {
        "weights": vector_from(list_of(members, "weights", str), "weights"),
        "policy": members.get("policy", "sharing") if own.policy is None else own.policy,
        "notes": list_of(members, "notes", str),
        "weight_unit": optional(members, "weight_unit", str),
    }
    for name in ("task_names", "resource_names"):
        common[name] = None if members.get(name) is None else list_of(members, name, str)
    if "times" in members:
        game = Game.unrelated(_times(list_of(members, "times", list)), **common)
    elif "functions" in members:
        functions = [_function_from(each, own) for each in list_of(members, "functions", dict)]
        allowed = _allowed(members, len(common["weights"]), len(functions))
        game = Game.congestion(functions=functions, allowed=allowed, **common)
    else:
        texts = list_of(members, "delays", str)
        delays = DelayClasses.of(at_once(texts) or _positives(texts, "delays"), "delays")
        game = Game(delays=delays, allowed=_allowed(members, len(common["weights"]), len(delays)), **common)
    return with_provenance(game, provenance_from(members, game))


def _function_members(function: LatencyFunction, originals: Sequence[LatencyFunction]) -> Members:
    if isinstance(function, Polynomial):
        return {"polynomial": loadable(list(map(number_text, function.coefficients)))}
    if isinstance(function, MM1):
        return {"mm1": loadable([number_text(function.capacity)])[0]}
    return {"own": function.name, "resource": originals.index(function)}


def _function_from(members: Members, own: OwnCode) -> Any:
    if "polynomial" in members:
        return Polynomial(*(long_number(text, "polynomial") for text in list_of(members, "polynomial", str)))
    if "own" not in members:
        return MM1(long_number(member(members, "mm1", str), "mm1"))
    name, resource = member(members, "own", str), member(members, "resource", int)
    given = own.functions[resource] if own.functions and 0 <= resource < len(own.functions) else None
    if not callable(given) or OwnFunction(given, resource).name != name:
        raise OwnCodeNeeded(
            f"the latency function {shown(name)} on resource {resource}",
            "give all the game's functions again, in their order, as in nashload.load(path, functions=[...])",
        )
    return given


def loadable(texts: list[str]) -> list[str]:
    check_limit("a number of this game", max(map(len, texts)), MAX_SAVED_DIGITS, "digits in saved JSON")
    return texts


def _times(rows: list[list[Any]]) -> TimeMatrix:
    texts = [cell for row in rows for cell in row if cell is not None]
    if len(set(map(len, rows))) != 1 or set(map(type, texts)) != {str}:
        raise NashloadError("'times' must be rows of one length, which hold texts and nulls")
    return time_matrix(vector_from(texts, "times"), np.array(rows, dtype=object).astype(bool))


def _allowed(game: Members, n_tasks: int, n_resources: int) -> AllowedSets | None:
    if (members := optional(game, "allowed", dict)) is None:
        return None
    sets = [indices({"sets": each}, "sets", n_resources).tolist() for each in member(members, "sets", list)]
    set_of = indices(members, "set_of", len(sets))
    if len(set_of) != n_tasks:
        raise NashloadError(f"'set_of' has {len(set_of):,} entries for {n_tasks:,} tasks")
    return AllowedSets(sets, set_of, n_resources)


def vector_from(texts: list[str], what: str) -> ExactVector:
    return at_once(texts) or over_common_denominator(_positives(texts, what), "the game", MAX_SAVED_DIGITS)


def _positives(texts: list[str], what: str) -> list[Fraction]:
    known = {text: long_number(text, what) for text in set(texts)}
    if not known or min(known.values()) <= 0:
        raise NashloadError(f"{what!r} must be a list of positive numbers")
    return [known[text] for text in texts]
