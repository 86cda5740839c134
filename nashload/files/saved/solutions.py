"""A solution as the members of a JSON object, and back."""

from nashload.files.limits import MAX_SAVED_DIGITS
from nashload.files.saved.members import Members, checked_cost, cost_from, indices, member, optional
from nashload.files.saved.own_code import OwnCode, OwnCodeNeeded
from nashload.game import Game, NashloadError
from nashload.game.errors import one_of, shown
from nashload.game.exact.numbers import exact_text
from nashload.game.objectives import BuiltInObjective, Objective, checked_objective
from nashload.game.online.workload import Workload
from nashload.solver.online.whole_workload import WholeWorkload
from nashload.solver.solution import Solution


def solution_members(solution: Solution) -> Members:
    objective = "objective" if isinstance(solution.objective, BuiltInObjective) else "own_objective"
    return {
        "goal": solution.goal,
        **({} if solution.concept == Solution.concept else {"concept": solution.concept}),
        objective: solution.objective.name,
        "cost": exact_text(solution.cost),
        "bound": exact_text(solution.bound),
        "method": solution.method,
        "seconds": float(solution.seconds),
        "interrupted": bool(solution.interrupted),
        "timed_out": bool(solution.timed_out),
        "assignment": solution.assignment.tolist(),
    }


def solution_from(members: Members, tasks: Game | Workload, own: OwnCode) -> Solution:
    game, workload = (tasks, None) if isinstance(tasks, Game) else (tasks.game, tasks)
    goal = one_of("goal", member(members, "goal", str), ("optimum", "best_nash", "worst_nash"))
    objective = _objective(members, own)
    assignment = game.checked_assignment(indices(members, "assignment"))
    actual = WholeWorkload(workload).cost(assignment) if workload else game.social_cost(assignment, objective)
    cost = checked_cost(members, actual)
    # A bound may be a few times as long as its cost, which has just been checked.
    bound = cost_from(member(members, "bound", str), "bound", MAX_SAVED_DIGITS + 4 * len(members["cost"]))
    if bound < cost if goal == "worst_nash" else bound > cost:
        raise NashloadError("the bound is on the wrong side of the cost")
    seconds = members.get("seconds")
    return Solution(
        game=game,
        assignment=assignment,
        cost=cost,
        bound=bound,
        method=member(members, "method", str),
        goal=goal,
        concept=optional(members, "concept", str) or Solution.concept,
        workload=workload,
        objective=objective,
        seconds=seconds if type(seconds) is int else member(members, "seconds", float),  # jq writes 0.0 as 0.
        interrupted=member(members, "interrupted", bool),
        timed_out="timed_out" in members and member(members, "timed_out", bool),
    )


def _objective(members: Members, own: OwnCode) -> Objective:
    if "own_objective" not in members:
        return checked_objective(member(members, "objective", str))
    name = member(members, "own_objective", str)
    if own.objective is None or own.objective.name != name:
        raise OwnCodeNeeded(
            f"the objective {shown(name)}", "give it again, as in nashload.load(path, objective=...)"
        )
    return own.objective
