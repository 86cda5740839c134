"""Every public function that takes a game, on every variant, against brute force.

A function either gives the variant's own answer, or refuses it by name. None treats it as the paper's game.
"""

import inspect
import math
from collections import Counter
from fractions import Fraction
from importlib import import_module

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nashload as nl
from nashload import analysis, solver
from nashload.game.exact.numbers import to_float
from nashload.game.objectives import OBJECTIVES, BuiltInObjective, Terms
from nashload.game.policies import POLICIES, BuiltInPolicy, Order, Service
from nashload.simulation import LoadBalancingModel
from tests.brute import Variant
from tests.games import ALL_OBJECTIVES, ALL_POLICIES, SHAPES, Chase, congestion_games, steps, variant_games
from tests.test_interface import SECTIONS

CHECKS = {}


class LastCome(BuiltInPolicy):
    """A built-in policy that no `Service` describes, and that no fast path has heard of."""

    def latency(self, task, times):
        return sum(time for other, time in times.items() if other >= task)


class Range(BuiltInObjective):
    """Likewise, a built-in objective that no `Terms` describe."""

    def cost(self, game, assignment):
        paid = Variant(game).latencies(assignment)
        return 2 * max(paid) - min(paid) if max(paid) < math.inf else math.inf


class WeightedSquares(BuiltInObjective):
    """A built-in objective with a new combination of `Terms`. Only the brute force uses `cost`."""

    def cost(self, game, assignment):
        paid = zip(game.weights, Variant(game).latencies(assignment), strict=True)
        return (max if self.terms.largest else sum)(weight * latency**2 for weight, latency in paid)


NEW_POLICIES = [
    LastCome("unknown", "the last task is served first", None),
    BuiltInPolicy(
        "longest_remaining", "the longest task interrupts", Service(Order.LONGEST, interrupts=True)
    ),
]
NEW_OBJECTIVES = [
    Range("unknown", "twice the largest latency, less the least", None),
    WeightedSquares("unknown_sum", "the sum of weighted squares", Terms(2, weighted=True)),
    WeightedSquares("unknown_max", "the largest weighted square", Terms(2, weighted=True, largest=True)),
]


@pytest.fixture(autouse=True)
def with_the_new_built_ins(monkeypatch):
    for table, parts in (POLICIES, NEW_POLICIES), (OBJECTIVES, NEW_OBJECTIVES):
        for part in parts:
            monkeypatch.setitem(table, part.name, part)


def covers(*names):
    """Register a check of these public names. It gets a game, its brute force, an objective and a folder."""

    def register(check):
        CHECKS[check] = names
        return check

    return register


def unless_refused(game, name, call):
    """Return the result of a call, or None if it refuses this variant by its name."""
    try:
        return call()
    except nl.NashloadError as error:
        assert not game.is_base_game, f"{name}: {error}"
        assert any(part in str(error) for part in game.variant.split(" and ")), f"{name}: {error}"
        return None


def equilibrium_costs(brute, objective):
    return [brute.cost(assignment, objective) for assignment in brute.equilibria()]


@covers("optimum", "lower_bound", "fractional_optimum")
def the_optimum(game, brute, objective, folder):
    found = nl.optimum(game, objective=objective)
    assert found.cost == found.bound == brute.optimum(objective) == brute.cost(found.assignment, objective)
    for bound in solver.lower_bound, solver.fractional_optimum:
        assert (unless_refused(game, bound.__name__, lambda bound=bound: bound(game)) or 0) <= brute.optimum()


@covers("equilibria", "count_equilibria", "cost_distribution")
def all_equilibria(game, brute, objective, folder):
    assert sorted(nl.equilibria(game)) == brute.equilibria()
    assert nl.count_equilibria(game) == len(brute.equilibria())
    assert set(nl.equilibria(game, up_to_symmetry=True)) <= set(brute.equilibria())
    counts = analysis.cost_distribution(game, objective=objective)
    expected = Counter(equilibrium_costs(brute, objective))
    assert counts["count"].tolist() == [expected[cost] for cost in sorted(expected)]


@covers("best_nash", "worst_nash", "ratios")
def the_extremes(game, brute, objective, folder):
    costs = equilibrium_costs(brute, objective)
    for find, pick in (nl.best_nash, min), (nl.worst_nash, max):
        if not costs:
            with pytest.raises(nl.NashloadError, match="no pure"):
                find(game, objective=objective)
            continue
        found = find(game, objective=objective)
        assert found.cost == found.bound == pick(costs) == brute.cost(found.assignment, objective)
        assert brute.is_nash(found.assignment.tolist())
    if costs and 0 < (optimum := brute.optimum(objective)) <= max(costs) < math.inf:
        ratios = nl.ratios(game, objective=objective)
        assert ratios.price_of_anarchy.value == max(costs) / optimum
        assert ratios.price_of_stability.value == min(costs) / optimum


@covers("simulate", "LoadBalancingModel")
def the_dynamics(game, brute, objective, folder):
    run = nl.simulate(game, seed=1)
    assert list(run.replay()) == list(nl.simulate(game, seed=1, engine="mesa").replay())
    assert (run.cost, run.converged) == (brute.cost(run.assignment), brute.is_nash(run.assignment.tolist()))
    assert run.converged or "cycl" in run.reason
    model = LoadBalancingModel(game, seed=1)
    model.step()
    assert model.social_cost == brute.cost(model.assignment)


@covers("compare", "sweep")
def runs_against_the_optimum(game, brute, objective, folder):
    for frame in nl.compare(game, 2, objective=objective), nl.sweep(game, runs=2, objective=objective):
        for row in frame.itertuples():
            assert row.cost == to_float(brute.cost(nl.simulate(game, seed=row.seed).assignment, objective))
            assert row.optimum == to_float(brute.optimum(objective))


@covers("greedy_nash", "nashify")
def constructed_equilibria(game, brute, objective, folder):
    start = next(brute.assignments())
    if (greedy := unless_refused(game, "greedy_nash", lambda: solver.greedy_nash(game))) is not None:
        assert brute.is_nash(list(greedy))
    if (settled := unless_refused(game, "nashify", lambda: solver.nashify(game, start))) is not None:
        assert brute.is_nash(list(settled))
        assert brute.cost(settled, "makespan") <= brute.cost(start, "makespan")


@covers(
    "expected_latencies", "expected_social_cost", "is_mixed_nash", "fully_mixed_nash", "estimate_social_cost"
)
def mixed_profiles(game, brute, objective, folder):
    pure = next(brute.assignments())
    profile = [[Fraction(r == chosen) for r in range(game.n_resources)] for chosen in pure]
    cost = unless_refused(
        game, "cost", lambda: solver.expected_social_cost(game, profile, objective=objective)
    )
    assert cost in (None, brute.cost(pure, objective))
    if brute.cost(pure, objective) < 2**53:
        estimate = solver.estimate_social_cost(game, profile, objective=objective, samples=30)
        assert estimate.mean == pytest.approx(to_float(brute.cost(pure, objective)))
    assert unless_refused(game, "nash", lambda: solver.is_mixed_nash(game, profile)) in (
        None,
        brute.is_nash(pure),
    )
    if latencies := unless_refused(game, "latencies", lambda: solver.expected_latencies(game, profile)):
        assert [row[chosen] for row, chosen in zip(latencies, pure, strict=True)] == brute.latencies(pure)
    if mixed := unless_refused(game, "fully mixed", lambda: solver.fully_mixed_nash(game)):
        assert solver.is_mixed_nash(game, mixed)


@covers("save", "assignment_table", "write_nfg")
def files(game, brute, objective, folder):
    own = {} if isinstance(game.policy, str) else {"policy": game.policy}
    own |= {"functions": game.functions} if steps in (game.functions or ()) else {}
    for result in game, nl.simulate(game, seed=1), nl.optimum(game, objective=objective):
        own |= {"objective": objective} if hasattr(result, "bound") and not isinstance(objective, str) else {}
        nl.save(result, folder / "saved.json")
        assert nl.load(folder / "saved.json", **own) == result
    pure = next(brute.assignments())
    assert analysis.assignment_table(game, pure).latency.tolist() == list(
        map(to_float, brute.latencies(pure))
    )
    analysis.write_nfg(game, folder / "game.nfg")
    payoffs = (folder / "game.nfg").read_text().split()[-game.n_tasks * len(list(brute.assignments())) :]
    for task, payoff in enumerate(payoffs[: game.n_tasks]):  # Gambit has no infinity, so a number stands in.
        assert brute.private_cost(task, pure[task], pure) in (-Fraction(payoff), math.inf)


@covers("shard_table")
def shards(game, brute, objective, folder):
    with pytest.raises(nl.NashloadError, match="read from test reports"):
        nl.files.shard_table(game, next(brute.assignments()))


@covers("improvement_graph", "reach_probabilities")
def where_the_dynamics_end(game, brute, objective, folder):
    graph = analysis.improvement_graph(game)
    assert sorted(node for node, moves in graph.out_degree if not moves) == brute.equilibria()
    assert set(analysis.reach_probabilities(game).probabilities) <= set(brute.equilibria())


@covers("replay")
def all_arriving_at_once(game, brute, objective, folder):
    pure = next(brute.assignments())
    if workload := unless_refused(game, "Workload", lambda: nl.Workload(game, [0] * game.n_tasks)):
        assert list(nl.replay(workload, pure, engine="exact").latencies) == brute.latencies(pure)


@covers("explain", "remedies", "split_into_lanes", "plan_lanes")
def causes_and_remedies(game, brute, objective, folder):
    why = unless_refused(game, "explain", lambda: nl.explain(game))
    if why and why.anarchy_bound is not None:
        assert all(cost <= why.anarchy_bound * brute.optimum() for cost in equilibrium_costs(brute, "sum"))
    if (frame := unless_refused(game, "remedies", lambda: nl.remedies(game, runs=1))) is not None:
        for cost in frame.query("remedy == 'none'").cost:
            assert cost in map(to_float, equilibrium_costs(brute, "sum"))
    if min(game.n_resources, len(set(game.weights))) > 1:
        lanes = unless_refused(game, "lanes", lambda: analysis.split_into_lanes(game, 2))
        for task, resources in enumerate(lanes.allowed if lanes else ()):
            assert set(resources) <= set(brute.choices[task])


@pytest.mark.slow
@pytest.mark.parametrize("policy", [*ALL_POLICIES, *NEW_POLICIES, Chase(), "latency functions"], ids=str)
@pytest.mark.parametrize("check", CHECKS, ids=lambda check: check.__name__)
@settings(max_examples=16)
@given(st.data(), st.sampled_from([*ALL_OBJECTIVES, *NEW_OBJECTIVES]))
def test_a_function_gives_the_variants_own_answer(check, policy, tmp_path, data, objective):
    if policy == "latency functions":
        game = data.draw(congestion_games(max_tasks=5))
    else:
        game = data.draw(variant_games([policy], SHAPES, min_tasks=2, max_tasks=5, min_resources=2))
    check(game, Variant(game), objective, tmp_path)


def test_every_public_function_that_takes_a_game_is_checked():
    """The plots and the dashboard are held to every variant in their own tests, which see what is drawn."""
    packages = [import_module(name) for name in SECTIONS if not name.endswith(("plots", "dashboard"))]
    members = [getattr(package, name) for package in packages for name in package.__all__]
    takers = {
        m.__name__ for m in members if inspect.isfunction(m) and "game" in inspect.signature(m).parameters
    }
    assert takers <= {name for names in CHECKS.values() for name in names}
