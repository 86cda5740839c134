"""What every saved file has, whatever else it holds: the format's name and a version."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from nashload.files.limits import PastLimit
from nashload.files.saved.games import game_from
from nashload.files.saved.members import Members, member
from nashload.files.saved.own_code import OwnCode, OwnCodeNeeded
from nashload.files.saved.workloads import workload_from
from nashload.game import Game, NashloadError
from nashload.game.errors import shown
from nashload.game.online.workload import Workload

FORMAT = "nashload"
VERSION = 3
"""The newest version. A file gets the earliest one whose readers understand all of it."""

_POLICIES_OF_VERSION_2 = ("sharing", "shortest_first", "longest_first", "marginal_tolls")
_OBJECTIVES_OF_VERSION_1 = ("sum", "makespan", "weighted")


def earliest_version(document: Members) -> int:
    run, solution = document.get("run", {}), document.get("solution", {})
    if "game" not in document or "workload" in document:
        return 3
    games = [document["game"], *filter(None, (phase["game"] for phase in run.get("phases", [])))]
    if (
        any(
            "functions" in game or game.get("policy", "sharing") not in _POLICIES_OF_VERSION_2
            for game in games
        )
        or "neighbours" in run
        or run.get("schedule") == "uniform"
        or "concept" in solution
        or (solution and solution.get("objective") not in _OBJECTIVES_OF_VERSION_1)
        or solution.get("bound", "").endswith("inf")
    ):
        return 3
    # A shock may restrict the game even if, as the run went, no phase was restricted.
    shocks = run.get("shocks", [])
    restricts = any({"allowed", "times"} & set(s) or (s["kind"] == "join" and "tasks" in s) for s in shocks)
    return 2 if restricts or any({"policy", "own_policy"} & set(game) for game in games) else 1


def is_saved(document: Any) -> bool:
    return isinstance(document, dict) and document.get("format") == FORMAT


def check_version(document: Members, label: str) -> None:
    if not is_saved(document):
        raise NashloadError(f"{label} is not a saved game, run or solution: for other files, use read_game")
    version = str(document.get("version"))
    if not re.fullmatch(r"[1-9][0-9]{0,8}", version):
        raise NashloadError(f"{label} is damaged: its version is {shown(version)}")
    if int(version) > VERSION:
        raise NashloadError(
            f"{label} has format version {version}, and this nashload reads up to {VERSION}: upgrade nashload"
        )


def saved_tasks(document: Members, label: str, own: OwnCode) -> Game | Workload:
    """Return a file's workload, or else its game. A policy in `own` takes the place of the stored one."""
    check_version(document, label)
    if document.get("kind") == "lane_plan":
        raise NashloadError(f"{label} is a plan of lanes, which has no tasks: give it to --lanes")
    with blaming(label):
        game = game_from(member(document, "game", dict), own)
        if "workload" not in document:
            return game
        return workload_from(member(document, "workload", dict), game)


@contextmanager
def blaming(label: str, other_cause: str = "") -> Iterator[None]:
    try:
        yield
    except PastLimit as error:
        raise PastLimit(f"{label}: {error}") from error
    except OwnCodeNeeded as error:
        raise NashloadError(f"{label} {error}") from None
    except NashloadError as error:
        raise NashloadError(f"{label} is damaged{other_cause}: {error}") from error
