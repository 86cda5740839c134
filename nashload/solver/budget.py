"""The time that a search may take, its progress bar, and its answer to Ctrl-C."""

import math
from types import TracebackType
from typing import Any, Self

from nashload._jit import clock
from nashload._progress import progress_bar, watched
from nashload.game.errors import NashloadError, is_interrupt, shown
from nashload.game.exact.numbers import exact, to_float


class Budget:
    """A deadline. As a context it turns Ctrl-C into `interrupted`, so that the caller returns its best.

    Compiled code cannot see Ctrl-C: run it in slices of a tenth of a second or so, and ask `spent` between.
    """

    def __init__(self, time_limit: float | None, label: str = "solving") -> None:
        unlimited = time_limit is None or (isinstance(time_limit, float) and time_limit == math.inf)
        self.limit = math.inf if unlimited else to_float(exact(time_limit, "time_limit"))
        if self.limit < 0:
            raise NashloadError(f"time_limit must be zero or more seconds, not {shown(time_limit)}")
        self.interrupted = False
        self.timed_out = False
        self._label = label
        self._reserved = 0.0
        self._started = clock()
        self._bar: Any = None

    @property
    def elapsed(self) -> float:
        return clock() - self._started

    @property
    def remaining(self) -> float:
        return 0.0 if self.interrupted else max(0.0, self.limit - self.elapsed)

    def reserve(self, seconds: float) -> None:
        """End the search this much early, for a step that cannot be cut short."""
        self._reserved = max(self._reserved, seconds)

    def spent(self, status: str = "") -> bool:
        """Whether to stop now. A long search shows `status` on a terminal."""
        if self.elapsed > 1 and watched():
            if self._bar is None:
                limit = "" if self.limit == math.inf else f" of at most {self.limit:g} s"
                self._bar = progress_bar(
                    self._label, None, True, bar_format=f"{{desc}}: {{n:.0f}} s{limit}{{postfix}}"
                )
            if status:
                self._bar.set_postfix_str(status, refresh=False)
            self._bar.update(self.elapsed - self._bar.n)
        self.timed_out |= self.elapsed >= self.limit - self._reserved
        return self.timed_out or self.interrupted

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> bool:
        if self._bar is not None:
            self._bar.close()
            self._bar = None
        self.interrupted |= is_interrupt(error)
        return is_interrupt(error)
