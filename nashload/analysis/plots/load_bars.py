"""Tasks stacked on their resources: the geometry that `loads`, `animate` and the dashboard share."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex

from nashload.analysis.advice.weight_classes import weight_classes
from nashload.analysis.plots import style
from nashload.analysis.plots.scale import Scale
from nashload.game import Game, whole_costs
from nashload.game.arrays import Floats, Ints
from nashload.game.policies import Order

# Past these numbers, a task's block or a resource's bar would be thinner than a pixel.
_SINGLE_TASKS, _BARS = 300, 1000
_SPACED_BARS = 40  # Gaps between more bars than this turn into stripes.
_INFINITE_BAR = 1.25  # Times the highest finite thing that is drawn.


class Blocks(NamedTuple):
    """Rectangles in bars. Block i is task i, or in a large game all tasks of one size class in one bar."""

    bar: Ints
    bottom: Floats
    height: Floats
    size_class: Ints


class LoadBars:
    """A bar for each resource, the fastest first, and a colour for each class of size.

    A size is a weight, or on unrelated resources a time. Past a thousand resources, evenly spaced ones stand
    for the rest. With latency functions a bar is as high as the latency, and the weights divide it.
    """

    def __init__(self, game: Game, scale: Scale | None = None) -> None:
        self.game, self.scale = game, scale or Scale(game)
        m = game.n_resources
        self.resources = game.time_factors.order[np.linspace(0, m - 1, min(m, _BARS)).round().astype(int)]
        self.shows_tasks = game.n_tasks <= _SINGLE_TASKS and m <= _BARS
        self.spaced = m <= _SPACED_BARS
        service = game.service
        self.is_shared = service.is_shared if service else game.latency_functions is not None
        self.marks_latencies = not (self.is_shared or (service and service.is_sequential))
        self._order = Order.LONGEST if service is None or service.order is None else service.order
        self._sizes, self._factors = self.scale.sizes(game), self.scale.factors(game)
        self._bar_of = np.full(m, len(self.resources))  # The resources that are left out share a spare bar.
        self._bar_of[self.resources] = np.arange(len(self.resources))

        self._class_of, self.class_names = _size_classes(game)
        self.class_title = f"{'time' if game.time_matrix else 'weight'} of a task"
        shades = np.linspace(0.95, 0.2, len(self.class_names)) if len(self.class_names) > 1 else [0.7]
        self.colors = [to_hex(colormaps["viridis"](shade)) for shade in shades]
        self.text_colors = [style.INK if shade > 0.55 else "white" for shade in shades]

    @property
    def meaning(self) -> str:
        """What the height of a bar tells, which depends on the policy."""
        if self.marks_latencies:
            return "load, and each task's latency"
        if self.is_shared:
            return f"{'load' if self.game.service else 'latency'}, paid by each task"
        # Merged blocks go by size, which is not the order of arrival.
        return (
            "load"
            if self._order is Order.FIRST_COME and not self.shows_tasks
            else "finishing time of each task"
        )

    def counts(self, assignment: Ints) -> Ints:
        return np.bincount(assignment, minlength=self.game.n_resources)[self.resources]

    def loads(self, assignment: Ints) -> Floats:
        if self.game.latency_functions is not None:
            return self._function_values(assignment)[self.resources]
        return np.bincount(assignment, self._times(assignment), self.game.n_resources)[self.resources]

    def latencies(self, assignment: Ints) -> Floats:
        game = self.game
        if game.latency_functions is not None:
            return self._function_values(assignment)[assignment]
        if game.service is None:
            return np.array([self.scale.value(latency) for latency in game.latencies(assignment)])
        shares = whole_costs.latencies(game, game.service, assignment) / game.sizes_at(assignment).total
        return np.array(shares, float) * self._at(self._sizes, assignment).sum() * self._factors[assignment]

    def top(self, assignment: Ints) -> float:
        return common_top([(self, assignment)])

    def blocks(self, assignment: Ints, area: bool = False, top: float | None = None) -> Blocks:
        """Stack the tasks in the order of service, or the heaviest first where they finish together.

        A bar of infinite latency ends at `top`, which by default suits this assignment.
        """
        if self.game.latency_functions is not None:
            heights = np.minimum(self._function_values(assignment), top or self.top(assignment))
            times = heights[assignment] * self._sizes / np.bincount(assignment, self._sizes)[assignment]
        else:
            times = self._waits(assignment)[0] if area and not self.is_shared else self._times(assignment)
        if self.shows_tasks:
            bottoms = np.empty_like(times)
            for queue in self._queues(assignment):
                bottoms[queue] = times[queue].cumsum() - times[queue]
            return Blocks(self._bar_of[assignment], bottoms, times, self._at(self._class_of, assignment))
        heights = self._sum_by_block(assignment, times).reshape(len(self.resources), -1)
        upwards = slice(None, None, 1 if self._order is Order.SHORTEST else -1)
        bottoms = heights[:, upwards].cumsum(axis=1)[:, upwards] - heights
        bar, size_class = np.divmod(np.arange(heights.size), heights.shape[1])
        return Blocks(bar, bottoms.ravel(), heights.ravel(), size_class)

    def waiting_shares(self, assignment: Ints) -> Floats:
        """Return for each block the share of its bar's tasks that are still waiting."""
        times, shares = self._waits(assignment)
        if self.shows_tasks:
            return shares
        heights = self._sum_by_block(assignment, times)
        return self._sum_by_block(assignment, shares * times) / np.where(heights > 0, heights, 1)

    def edges(self, widths: Ints | None = None) -> Floats:
        """Return a row (left, right) for each bar, between 0 and 1. They are equal, or as `widths` say."""
        count = len(self.resources)
        gap = (0.14 if widths is None else 0.04) / count if self.spaced else 0
        shares = np.full(count, 1 / count) if widths is None else widths / max(1, widths.sum())
        shares *= 1 - gap * count
        rights = np.cumsum(shares + gap) - gap / 2
        return np.column_stack([rights - shares, rights])

    def _at(self, by_size: Any, assignment: Ints) -> Any:
        """Pick each task's entry from an array with one for each weight, or for each unrelated time."""
        if self.game.time_matrix is None:
            return by_size
        return by_size.reshape(self.game.n_tasks, -1)[np.arange(self.game.n_tasks), assignment]

    def _times(self, assignment: Ints) -> Floats:
        return self._at(self._sizes, assignment) * self._factors[assignment]

    def _function_values(self, assignment: Ints) -> Floats:
        return np.array([self.scale.value(latency) for latency in self.game.loads(assignment)])

    def _waits(self, assignment: Ints) -> tuple[Floats, Floats]:
        """Return how long after the task ahead each one finishes, and the share of tasks that wait."""
        waits, shares = self.latencies(assignment), np.empty(self.game.n_tasks)
        for queue in self._queues(assignment):
            waits[queue] = np.diff(waits[queue], prepend=0)
            shares[queue] = np.arange(len(queue), 0, -1) / len(queue)
        return waits, shares

    def _queues(self, assignment: Ints) -> list[Ints]:
        """Return the tasks of each resource in use, from the bottom of its bar to the top."""
        order = whole_costs.service_order(self._order, self.game.sizes_at(assignment))
        order = order[np.argsort(assignment[order], kind="stable")]
        return np.split(order, np.flatnonzero(np.diff(assignment[order])) + 1)

    def _sum_by_block(self, assignment: Ints, amounts: Floats) -> Floats:
        count = len(self.resources) * len(self.colors)
        block = self._bar_of[assignment] * len(self.colors) + self._at(self._class_of, assignment)
        return np.bincount(block, amounts, count)[:count].astype(float)


def common_top(panels: Iterable[tuple[LoadBars, Ints]]) -> float:
    """Return the height of the highest thing to draw. A user's policy may charge more than the load."""
    heights = np.concatenate(
        [
            np.append(bars.loads(at), bars.latencies(at).max() if bars.marks_latencies else 0)
            for bars, at in panels
        ]
    )
    highest = float(heights[np.isfinite(heights)].max(initial=0))
    return highest if np.isfinite(heights).all() else _INFINITE_BAR * highest or 1.0


def _size_classes(game: Game) -> tuple[Ints, list[str]]:
    """Return the class of each of `all_sizes`, and the names of the classes."""
    if game.time_matrix:  # The times are grouped as weights would be.
        game = Game(game.time_matrix.entries, [1], weight_unit=game.latency_unit)
    classes, class_of = weight_classes(game), np.empty(game.n_tasks, dtype=np.int64)
    for number, size_class in enumerate(classes):
        class_of[size_class.tasks] = number
    return class_of, [size_class.label for size_class in classes]
