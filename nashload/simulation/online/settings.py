"""A replay's set-up, checked, and its random numbers, which are the same for every engine."""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from nashload.agents.stream import RandomStream, checked_seed
from nashload.game.arrays import Assignment, Ints
from nashload.game.errors import whole_number
from nashload.game.exact.numbers import Number, positive
from nashload.game.online.dispatch import BuiltInDispatch, Criterion, Dispatch, checked_dispatch
from nashload.game.online.workload import Workload

_TICKETS = 2**53


class ReplaySettings:
    """How the tasks of one replay choose.

    Attributes
    ----------
    chooser
        A criterion, a user's dispatch, or the assignment where it is known beforehand.
    sample, refresh
        Each is None if it changes nothing.
    seed
        None if none was given and nothing is left to chance.
    """

    chooser: Criterion | Dispatch | Ints

    def __init__(
        self,
        workload: Workload,
        dispatch: str | Dispatch | Assignment,
        sample: int | None,
        refresh: Number | None,
        seed: int | None,
    ) -> None:
        game = workload.game
        self.workload = workload
        self.given_sample = None if sample is None else whole_number("sample", sample, 1)
        self.given_refresh = None if refresh is None else positive(refresh, "refresh")
        is_assignment = isinstance(dispatch, Iterable) or hasattr(dispatch, "assignment")
        if is_assignment and not isinstance(dispatch, str | Dispatch):
            self.label, self.chooser, looks = "given", game.checked_assignment(dispatch), False
        elif isinstance(rule := checked_dispatch(dispatch), BuiltInDispatch):
            self.label, self.chooser, looks = rule.name, rule.criterion_under(workload.service), rule.looks
        else:
            self.label, self.chooser, looks = rule.name, rule, True
        self.refresh: Fraction | None = self.given_refresh if looks else None
        self.sample = self.given_sample if looks and (self.given_sample or 0) < game.n_resources else None
        by_chance = self.chooser is Criterion.CHANCE
        self.seed = checked_seed(seed) if by_chance or self.sample or seed is not None else None
        self._stream = RandomStream(self.seed or 0)
        if by_chance:
            self.chooser = self._drawn_by_speed()

    def sample_draws(self, tasks: Ints) -> Ints:
        """Return `sample` draws for each of the next tasks. Draw k is below its resources less k."""
        game, sample = self.workload.game, self.sample or 0
        sets = game.allowed_sets
        sizes = (
            np.full(len(tasks), game.n_resources)
            if sets is None
            else np.diff(sets.starts)[sets.set_of[tasks]]
        )
        return self._stream.each_below(np.maximum(sizes[:, None] - np.arange(sample), 1).ravel())

    def _drawn_by_speed(self) -> Ints:
        """Draw each task's resource. On unrelated resources its speed is 1 over its time."""
        game = self.workload.game
        n, m = game.n_tasks, game.n_resources
        if (matrix := game.time_matrix) is not None:
            times = np.where(matrix.usable, matrix.entries.floats.reshape(n, m), np.inf)
            speeds = (times.min(axis=1, keepdims=True) / times)[matrix.usable]
            members, ends = np.nonzero(matrix.usable)[1], np.cumsum(matrix.usable.sum(axis=1))
            first, last = np.r_[0, ends[:-1]], ends
        else:
            delays, sets = game.time_factors, game.allowed_sets
            members = np.arange(m) if sets is None else sets.members
            speeds = np.array([float(delays.values[0] / d) for d in delays.values])[delays.class_of[members]]
            starts, set_of = (np.array([0, m]), np.array([0])) if sets is None else (sets.starts, sets.set_of)
            first, last = starts[set_of], starts[set_of + 1]
        reached = np.r_[0, np.cumsum(speeds)]
        shares = self._stream.each_below(np.full(n, _TICKETS)) / _TICKETS
        tickets = reached[first] + shares * (reached[last] - reached[first])
        return members[np.clip(reached.searchsorted(tickets, "right") - 1, first, last - 1)]
