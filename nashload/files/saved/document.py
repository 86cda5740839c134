"""`save` and `load`: the versioned JSON document around a game or a result."""

import gzip
import json
import os
from collections.abc import Callable, Iterable
from typing import Any

from nashload.files.atomic import PathLike, atomic_path
from nashload.files.decoding import read_text
from nashload.files.formats.json_text import parse_json
from nashload.files.limits import MAX_BYTES, check_limit, within_memory
from nashload.files.saved.envelope import FORMAT, blaming, check_version, earliest_version, saved_tasks
from nashload.files.saved.games import game_members
from nashload.files.saved.members import Members, member
from nashload.files.saved.own_code import OwnCode
from nashload.files.saved.replays import replay_from, replay_members
from nashload.files.saved.runs import run_from, run_members
from nashload.files.saved.solutions import solution_from, solution_members
from nashload.files.saved.workloads import plan_from, plan_members, workload_members
from nashload.files.unpacking import label_of
from nashload.game import Game, NashloadError, Policy
from nashload.game.arrays import listed
from nashload.game.errors import one_of, shown
from nashload.game.lane_plan import LanePlan
from nashload.game.objectives import Objective, checked_objective
from nashload.game.online.workload import Workload
from nashload.game.policies import checked_policy
from nashload.simulation.online.result import Replay
from nashload.simulation.run import Run
from nashload.solver.solution import Solution

Saved = Game | Run | Solution | Workload | Replay | LanePlan


def save(obj: Saved, path: PathLike, *, inputs: Iterable[PathLike] = ()) -> None:
    """Write a game, a workload or a result as JSON, from which `load` makes an equal object.

    The write is atomic. A file never holds code, so of a policy, an objective or a latency function of
    your own only the name is stored.

    Parameters
    ----------
    obj : Game, Run, Solution, Workload, Replay or LanePlan
    path : path
        The file is gzipped if its name ends in ".gz".
    inputs : list of paths
        Files that must not be replaced, under any name or link.

    Raises
    ------
    NashloadError
        If `path` is one of `inputs` or cannot be written, or if `load` would refuse the file for its size.

    Examples
    --------
    >>> game = nl.Game([3, "1/3"], [1, 2], policy="shortest_first")
    >>> nl.save(game, "game.json")
    >>> nl.load("game.json") == game
    True
    """
    data = (_laid_out(_document(obj)) + "\n").encode()
    check_limit(f"cannot write {path}: it", len(data), MAX_BYTES, "bytes for loading")
    with atomic_path(path, inputs=inputs) as draft:
        draft.write_bytes(gzip.compress(data, 6, mtime=0) if draft.suffix.lower() == ".gz" else data)


def load(
    path: PathLike,
    *,
    policy: Policy | None = None,
    functions: Iterable[Callable[..., Any]] | None = None,
    objective: Objective | None = None,
) -> Saved:
    """Read what `save` wrote. A cost is checked against its assignment, and a run against its moves.

    Parameters
    ----------
    path : path
    policy, objective : Policy, Objective, optional
        One of your own that the file was saved with. It must have the stored name.
    functions : list of functions, optional
        The list that `Game.congestion` was given, if some of its functions are your own.

    Returns
    -------
    Game, Run, Solution, Workload, Replay or LanePlan

    Raises
    ------
    NashloadError
        If the file is damaged or of a newer version, or if a part of your own is missing or is another.

    Examples
    --------
    >>> class Alone(nl.Policy):
    ...     def latency(self, task, times):
    ...         return times[task]
    >>> nl.save(nl.Game([3, 2], [1], policy=Alone()), "game.json")
    >>> nl.load("game.json", policy=Alone()).latencies([0, 0])
    (Fraction(3, 1), Fraction(2, 1))
    """
    label = label_of(path)
    own = OwnCode(
        None if policy is None else checked_policy(policy),
        None if functions is None else list(listed(functions, "functions")),
        None if objective is None else checked_objective(objective),
    )
    if os.path.isdir(path):
        raise NashloadError(
            f"{path} is a folder: name a JSON file in it, or open a sweep with pandas.read_parquet"
        )
    with within_memory(label):
        document = parse_json(read_text(path), label, numbers_as_text=False)
        check_version(document, label)
        if document.get("kind") == "lane_plan":
            with blaming(label):
                return plan_from(member(document, "lane_plan", dict))
        tasks = saved_tasks(document, label, own)
    stored = document["game"].get("own_policy") or document["game"].get("policy", "sharing")
    if own.policy is not None and own.policy.name != stored:
        raise NashloadError(
            f"{label} was saved with the policy {shown(stored)}, not {own.policy.name!r}: "
            "to change a game's policy, use read_game or Game.with_policy"
        )
    parts = {
        "policy": "own_policy" in document["game"],
        "function": own.functions,
        "objective": own.objective,
    }
    given = " or ".join(part for part, is_given in parts.items() if is_given)
    with blaming(label, given and f", or was saved with another {given} of that name"):
        return _content(document, tasks, own)


def _content(document: Members, tasks: Game | Workload, own: OwnCode) -> Saved:
    kinds = ("game", "run", "solution") if isinstance(tasks, Game) else ("workload", "replay", "solution")
    kind = one_of("kind", member(document, "kind", str), kinds)
    members = member(document, kind, dict)
    if kind == "solution":
        return solution_from(members, tasks, own)
    if kind == kinds[0]:
        return tasks
    return run_from(members, tasks, own) if isinstance(tasks, Game) else replay_from(members, tasks)


def _document(obj: object) -> Members:
    members = _members(obj)
    return {"format": FORMAT, "version": earliest_version(members), **members}


def _members(obj: object) -> Members:
    if isinstance(obj, Game):
        return {"kind": "game", "game": game_members(obj)}
    if isinstance(obj, Run):
        return {"kind": "run", "run": run_members(obj), "game": game_members(obj.game, obj.phases[0].game)}
    if isinstance(obj, LanePlan):
        return {"kind": "lane_plan", "lane_plan": plan_members(obj)}
    if isinstance(obj, Workload):
        return _around("workload", workload_members(obj), obj.game)
    if isinstance(obj, Replay):
        return _around("replay", replay_members(obj), obj.workload)
    if isinstance(obj, Solution):
        return _around("solution", solution_members(obj), obj.workload or obj.game)
    raise NashloadError(
        f"save takes a Game, Run, Solution, Workload, Replay or LanePlan, not a {type(obj).__name__}: "
        + ("the path comes second" if isinstance(obj, str | os.PathLike) else "tables go to write_table")
    )


def _around(kind: str, members: Members, tasks: Game | Workload) -> Members:
    return {"kind": kind, kind: members} | _members(tasks) | {"kind": kind}


def _laid_out(value: Any, indent: str = "") -> str:
    """Write a member a line, but a list of numbers on one: readable, compact, and quick to make."""
    inner = indent + "  "
    if isinstance(value, dict):
        lines = [f"{inner}{json.dumps(name)}: {_laid_out(item, inner)}" for name, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[" + ", ".join(_laid_out(item, indent) for item in value) + "]"
    return json.dumps(value, separators=(",", ":"))
