"""Games for tests: small ones rich in ties and near-ties, and the standard ones."""

import random
from fractions import Fraction

from hypothesis import strategies as st

from nashload import MM1, Game, Objective, Policy, Polynomial

BIG = 2**64
POOLS = [
    [1],
    [1, 2, 3],
    [1, 2, 3, 4, 6, 12, 25],
    [0.1, 0.2, 0.3, 0.6, 0.7],
    ["1/3", "2/3", "1/7", 1, Fraction(1, 2)],
    [BIG, BIG + 1, 2 * BIG, 2 * BIG + 1, 1],
    [2**53, 2**53 + 1, 2**54 + 1, 1],
    [0.1 + 0.2, 0.3, 0.6000000000000001, 1.4072558339976241, 0.002066252000005875],
    [4.7233, 5.6693, 9.4466, 23.681],
    [10**400, 10**400 + 1, 1, Fraction(1, 10**400)],
]


def numbers(max_size, min_size=1):
    return st.sampled_from(POOLS).flatmap(
        lambda pool: st.lists(st.sampled_from(pool), min_size=min_size, max_size=max_size)
    )


@st.composite
def games(draw, max_tasks=6, max_resources=3, min_tasks=1, min_resources=1):
    kind = draw(st.sampled_from(["delays", "speeds"]))
    weights = draw(numbers(max_tasks, min_tasks))
    return Game(weights, **{kind: draw(numbers(max_resources, min_resources))})


@st.composite
def placed_games(draw, **sizes):
    """A game and an assignment."""
    game = draw(games(**sizes))
    resources = st.integers(0, game.n_resources - 1)
    return game, draw(st.lists(resources, min_size=game.n_tasks, max_size=game.n_tasks))


def standard(n, m):
    r = random.Random(n * 100 + m)
    return Game([r.randint(1, 100) for _ in range(n)], [r.randint(1, 10) for _ in range(m)])


class TimeSlices(Policy):
    def latency(self, task, times):
        return sum(min(time, times[task]) for time in times.values())


class Erratic(Policy):
    """Not monotone, not anonymous, sometimes free, and with subsidies: it breaks every usual assumption."""

    def latency(self, task, times):
        return times[task] * ((3 * task + 2 * sum(times) + len(times)) % 4)

    def toll(self, task, times):
        return min(times.values()) * ((task + len(times)) % 3 - 1)


class Chase(Policy):
    """Task 0 wants company and the others want none, so two tasks on two resources have no equilibrium."""

    def latency(self, task, times):
        return 1 + ((len(times) > 1) != (task == 0))


class Slowdown(Objective):
    def cost(self, game, assignment):
        return sum(
            paid / weight for paid, weight in zip(game.latencies(assignment), game.weights, strict=True)
        )


class Whimsical(Objective):
    """Not monotone, not a sum over resources, and it tells equal tasks and equal resources apart."""

    def cost(self, game, assignment):
        return 1 + sum((task + 2) * (resource + 1) ** 2 for task, resource in enumerate(assignment)) % 7


BUILT_IN_OBJECTIVES = ["sum", "makespan", "weighted", "power:2", "power:3"]
ALL_OBJECTIVES = [*BUILT_IN_OBJECTIVES, Slowdown(), Whimsical()]
BUILT_IN_POLICIES = [
    "sharing",
    "marginal_tolls",
    "shortest_first",
    "longest_first",
    "first_come",
    "time_slices",
]
ALL_POLICIES = [*BUILT_IN_POLICIES, TimeSlices(), Erratic()]
SHAPES = ["related", "restricted", "unrelated"]
UNRELATED_TIMES = [[4, 7, None], [6, 2, 9], [5, 5, 3], [None, 8, 4], [3, 9, 6], [7, 1, 2]]


@st.composite
def variant_games(draw, policies=ALL_POLICIES, shapes=SHAPES, **sizes):
    """A game of any shape, under any policy."""
    base, shape, policy = draw(games(**sizes)), draw(st.sampled_from(shapes)), draw(st.sampled_from(policies))
    n, m = base.n_tasks, base.n_resources
    if shape == "related":
        return base.with_policy(policy)
    some = st.sets(st.integers(0, m - 1), min_size=1).map(sorted)
    allowed = draw(st.lists(st.just(range(m)) | some, min_size=n, max_size=n))
    if shape == "restricted":
        return Game(base.weights, base.delays, allowed=allowed, policy=policy)
    cells = draw(numbers(n * m, n * m))
    times = [[cells[task * m + r] if r in allowed[task] else None for r in range(m)] for task in range(n)]
    return Game.unrelated(times, base.weights, policy)


@st.composite
def placed_variant_games(draw, **choices):
    """A variant and an assignment that it allows."""
    game = draw(variant_games(**choices))
    return game, [draw(st.sampled_from(game.resources_for(task))) for task in range(game.n_tasks)]


def steps(weight):
    """A latency function of one's own, which is flat in places and not convex."""
    return Fraction(weight // 2 + 3 * (weight > 3))


POLYNOMIALS = [
    Polynomial(0, 1),
    Polynomial(0, 0, 1),
    Polynomial(2, 3),
    Polynomial(4),
    Polynomial(0),
    Polynomial("1/2", 0.1, 0, 1),
]
FUNCTIONS = [*POLYNOMIALS, MM1(3), MM1(5), MM1("19/2"), steps]


@st.composite
def congestion_games(
    draw, functions=FUNCTIONS, policies=("sharing", "marginal_tolls"), max_tasks=6, max_resources=3
):
    """A game with latency functions, at times restricted. With an M/M/1 queue its costs can be infinite."""
    pool = draw(st.sampled_from([[1], ["1/2"], [1, 2, 3], [0.1, 0.2, 0.3, 2]]))
    weights = draw(st.lists(st.sampled_from(pool), min_size=1, max_size=max_tasks))
    chosen = draw(st.lists(st.sampled_from(functions), min_size=1, max_size=max_resources))
    some = st.sets(st.integers(0, len(chosen) - 1), min_size=1).map(sorted)
    allowed = draw(st.none() | st.lists(st.none() | some, min_size=len(weights), max_size=len(weights)))
    return Game.congestion(weights, chosen, allowed, policy=draw(st.sampled_from(policies)))
