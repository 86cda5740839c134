"""A workload and a plan of lanes as the members of a JSON object, and back."""

from nashload.files.number_text import long_number, number_text, vector_texts
from nashload.files.saved.games import loadable, vector_from
from nashload.files.saved.members import Members, list_of, member, optional
from nashload.files.tables.values import scaled, with_zeros
from nashload.game import Game, NashloadError
from nashload.game.lane_plan import LanePlan
from nashload.game.online.workload import Workload


def workload_members(workload: Workload) -> Members:
    """Stretched arrivals are long fractions, so they are written as multiples of one step."""
    arrivals, estimates = workload.arrival_vector, workload.estimate_vector
    return {
        "step": loadable([number_text(arrivals.unit)])[0],
        "arrivals": loadable(vector_texts(scaled(arrivals, 1 / arrivals.unit))),
        "estimates": estimates and loadable(vector_texts(estimates)),
    }


def workload_from(members: Members, game: Game) -> Workload:
    texts = list_of(members, "arrivals", str)
    if (step := long_number(member(members, "step", str), "step")) <= 0:
        raise NashloadError("'step' must be positive")
    later = vector_from(["1" if text == "0" else text for text in texts], "arrivals")
    arrivals = with_zeros(later, [task for task, text in enumerate(texts) if text == "0"])
    estimates = members.get("estimates") and vector_from(list_of(members, "estimates", str), "estimates")
    return Workload(game, scaled(arrivals, step), estimates)


def plan_members(plan: LanePlan) -> Members:
    return {
        "limits": list(map(number_text, plan.limits)),
        "resources": plan.resources,
        "weight_unit": plan.weight_unit,
        "resource_names": plan.resource_names,
        "by_estimates": plan.by_estimates,
    }


def plan_from(members: Members) -> LanePlan:
    return LanePlan(
        [long_number(text, "limits") for text in list_of(members, "limits", str)],
        list_of(members, "resources", list),
        optional(members, "weight_unit", str),
        None if members.get("resource_names") is None else list_of(members, "resource_names", str),
        member(members, "by_estimates", bool),
    )
