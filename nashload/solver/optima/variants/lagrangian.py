"""The Lagrangian bound on a sum of latencies: pay each resource a reward for each task that it takes.

Every resource then picks the tasks that suit it best, whatever the others do. No assignment costs less than
all the rewards plus each resource's least cost net of rewards. The rewards start at what each task adds to a
good assignment, and subgradient steps improve them.

Time slices are bounded as shortest-first, which no task finds slower, and a power through the plain sum.
"""

from collections.abc import Callable

import numpy as np

from nashload.game.arrays import Floats, Ints
from nashload.game.whole_costs import service_order
from nashload.solver.incumbent import Incumbent
from nashload.solver.optima.variants.resource_choice import Offer, least_in_sequence, least_shared
from nashload.solver.optima.variants.times import Times
from nashload.solver.scheduler import Steps

_MOST_OPTIONS = 2 * 10**7
"""Beyond this, one bound takes over ten seconds and over 1 GB."""

_PATIENCE = 10
"""Steps without a better bound, after which they are made shorter."""

_SHORTEST_STEP = 1e-4
"""The share of Polyak's step at which the bound has stopped rising."""

_MEMORY = 0.7
"""The share of the last direction that is kept, which damps the zigzag of subgradients."""


def suits_lagrangian(times: Times) -> bool:
    """Matrix scaling does as well for a weighted cost on related resources that are shared or sliced."""
    convex = times.related and times.terms.weighted and not times.service.is_sequential
    fits = times.game.service is not None and times.n_options <= _MOST_OPTIONS and times.fits_floats
    return fits and not times.terms.largest and not convex


def lagrangian(times: Times, incumbent: Incumbent[Ints]) -> Steps:
    """Raise the bound until it stalls, and yield the work done."""
    relaxation = LagrangianRelaxation(times, incumbent.solution, incumbent.check)
    rewards = scales = relaxation.marginal_costs()
    best, share, idle, direction = -np.inf, 0.5, 0, np.zeros(times.n)
    plain_sum = times.game.social_cost(incumbent.solution) if times.terms.power > 1 else None
    while share > _SHORTEST_STEP:
        value, taken = relaxation.bound(rewards)
        incumbent.tighten(times.bound_from_sum(value), "lagrangian")
        best, idle = (value, 0) if value > best else (best, idle + 1)
        if idle == _PATIENCE:
            share, idle = share / 2, 0
        direction = _MEMORY * direction + (1 - _MEMORY) * (1 - taken)
        length = max((scales * direction**2).sum(), (1 - _MEMORY) * (scales * (1 - taken) ** 2).sum())
        if not length:
            return
        gap = float((plain_sum or incumbent.cost) / times.float_unit) - best
        rewards = rewards + share * gap / length * scales * direction
        yield 400 * times.n_options + 100_000 * times.m


class LagrangianRelaxation:
    """The assignment only suggests the first rewards, and where each resource needs its finest levels."""

    def __init__(self, times: Times, assignment: Ints, check: Callable[[], None]) -> None:
        self._times, self._assignment, self._check = times, assignment, check
        self._shared = times.service.is_shared
        self._users: list[Ints] = []
        for resource in range(times.m):
            check()
            # The exact order matters: with weights, two times that floats confuse cost differently each way.
            sizes = times.game.sizes_at(resource)
            order = sizes.order if times.service.order is None else service_order(times.service.order, sizes)
            self._users.append(order[times.allowed.users_of(resource)[order]])

    def marginal_costs(self) -> Floats:
        """Return for each task the mean of what it adds where it is, and the least it would add elsewhere."""
        here, elsewhere = np.zeros(self._times.n), np.full(self._times.n, np.inf)
        for resource, users in enumerate(self._users):
            self._check()
            times, weights = self._times_on(resource, users), self._times.floats.weights[users]
            held = self._assignment[users] == resource
            ahead, behind = (times * held).cumsum(), (weights * held)[::-1].cumsum()[::-1]
            if self._shared:
                ahead, behind = ahead[-1:], behind[:1]
            added = weights * ahead + times * behind + np.where(held, -1, 1) * weights * times
            here[users[held]] = added[held]
            elsewhere[users[~held]] = np.minimum(elsewhere[users[~held]], added[~held])
        # A task that has nowhere else to go needs a reward that makes it welcome, and no more.
        return (here + np.minimum(elsewhere, 2 * here)) / 2

    def bound(self, rewards: Floats) -> tuple[float, Floats]:
        """Return a certified bound in floats, and how many resources take each task."""
        value, magnitude, taken = float(rewards.sum()), float(np.abs(rewards).sum()), np.zeros(len(rewards))
        for resource, users in enumerate(self._users):
            self._check()
            times, weights = self._times_on(resource, users), self._times.floats.weights[users]
            gains = rewards[users] > times * weights
            if gains.any():
                offer = Offer(times[gains], weights[gains], rewards[users[gains]])
                if self._shared:
                    least, chosen = least_shared(offer, not self._times.terms.weighted, self._check)
                else:
                    present = weights[self._assignment[users] == resource].sum()
                    least, chosen = least_in_sequence(offer, present, self._check)
                value, magnitude = value + least, magnitude + float(offer.rewards.sum())
                taken[users[gains]] += chosen
        # A task is taken only at a cost below its reward, so no partial result exceeds `magnitude`. Each task
        # adds at most 8 roundings of 2**-53 to it, each resource one, and the three inputs 2**-48 each.
        return value - magnitude * (128 + 8 * len(rewards) + len(self._users)) * 2.0**-53, taken

    def _times_on(self, resource: int, tasks: Ints) -> Floats:
        sizes, factors = self._times.floats[:2]
        on_resource: Floats = sizes[tasks, min(resource, sizes.shape[1] - 1)] * factors[resource]
        return on_resource
