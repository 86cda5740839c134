"""A run, with its shocks and every move, as the members of a JSON object, and back."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from nashload.files.number_text import long_number
from nashload.files.saved.games import game_from, game_members
from nashload.files.saved.members import Members, checked_cost, indices, list_of, member
from nashload.files.saved.own_code import OwnCode
from nashload.game import Game, NashloadError
from nashload.game.errors import one_of
from nashload.game.exact.numbers import exact_text
from nashload.simulation.neighbours import checked_neighbours
from nashload.simulation.run import REASONS, Phase, Run
from nashload.simulation.shocks import Shock, shock_entries, shock_from

_SETTINGS = ("start", "schedule", "rule", "engine")


def run_members(run: Run) -> Members:
    """The last phase's game is the run's own, and is not written twice."""
    return {
        "reason": run.reason,
        "cost": exact_text(run.cost),
        "seed": exact_text(run.seed),  # as text, since many JSON readers round past 2**53
        **{name: getattr(run, name) for name in _SETTINGS},
        "max_rounds": run.max_rounds,
        "assignment": run.assignment.tolist(),
        "shocks": [shock_entries(shock) for shock in run.shocks],
        "phases": [_phase_members(phase, run) for phase in run.phases],
    } | ({} if run.neighbours is None else {"neighbours": run.neighbours})


def run_from(members: Members, game: Game, own: OwnCode) -> Run:
    stored = list_of(members, "phases", dict)
    if not stored:
        raise NashloadError("the run has no phase")
    games = [*(game_from(member(phase, "game", dict), own) for phase in stored[:-1]), game]
    phases = tuple(map(_phase_from, stored, games))
    assignment = game.checked_assignment(indices(members, "assignment"))
    reached = phases[-1].start.copy()
    for _, movers, _, targets in phases[-1].played_rounds():
        reached[movers] = targets
    if not np.array_equal(reached, assignment):
        raise NashloadError("the stored moves do not lead to the stored assignment")
    return Run(
        assignment=assignment,
        cost=checked_cost(members, game.social_cost(assignment)),
        reason=one_of("reason", member(members, "reason", str), REASONS),
        seed=int(long_number(member(members, "seed", str), "seed")),
        max_rounds=member(members, "max_rounds", int),
        shocks=tuple(map(_shock_from, list_of(members, "shocks", dict))),
        phases=phases,
        neighbours=checked_neighbours(list_of(members, "neighbours", list), phases)
        if "neighbours" in members
        else None,
        **{name: member(members, name, str) for name in _SETTINGS},
    )


def _phase_members(phase: Phase, run: Run) -> Members:
    return {
        "round": phase.round,
        "game": None if phase is run.phases[-1] else game_members(phase.game, run.phases[0].game),
        "tasks": None if phase.tasks == range(phase.game.n_tasks) else list(map(int, phase.tasks)),
        "resources": None
        if phase.resources == range(phase.game.n_resources)
        else list(map(int, phase.resources)),
        "start": phase.start.tolist(),
        "moves_by_round": list(map(int, phase.moves_by_round)),
        "movers": phase.move_log[:, 0].tolist(),
        "targets": phase.move_log[:, 1].tolist(),
    }


def _phase_from(members: Members, game: Game) -> Phase:
    movers = indices(members, "movers", game.n_tasks)
    targets = indices(members, "targets", game.n_resources)
    counts = tuple(indices(members, "moves_by_round").tolist())
    if not len(movers) == len(targets) == sum(counts):
        raise NashloadError("a phase's lists of moves differ in length")
    return Phase(
        round=member(members, "round", int),
        game=game,
        tasks=_lasting_numbers(members, "tasks", game.n_tasks),
        resources=_lasting_numbers(members, "resources", game.n_resources),
        start=game.checked_assignment(indices(members, "start")),
        move_log=np.stack([movers, targets], axis=1).astype(np.int32),
        moves_by_round=counts,
    )


def _lasting_numbers(members: Members, name: str, count: int) -> Sequence[int]:
    if members.get(name) is None:
        return range(count)
    numbers = tuple(indices(members, name).tolist())
    if len(numbers) != count:
        raise NashloadError(f"a phase numbers {len(numbers):,} {name}, but its game has {count:,}")
    return numbers


def _shock_from(members: Members) -> Shock:
    def exactly(name: str, value: Any) -> Any:
        if isinstance(value, list):
            return [exactly(name, item) for item in value]
        return (
            long_number(value, name) if isinstance(value, str) and name not in ("kind", "allowed") else value
        )

    return shock_from({name: exactly(name, value) for name, value in members.items()})
