"""Places identical tasks that are restricted: a flow from the allowed sets to the resources."""

from collections import Counter

import numpy as np

from nashload.game.allowed_sets import AllowedSets
from nashload.game.arrays import Ints


class CountFlow:
    """Resources gain tasks and never lose any. To make that possible, tasks move along augmenting paths."""

    def __init__(self, allowed: AllowedSets) -> None:
        self._set_of, self.unplaced = allowed.set_of, len(allowed.set_of)
        self._left: list[int] = np.bincount(allowed.set_of).tolist()
        self._held = [Counter[int]() for _ in allowed.sets]
        self._sets_with = [sets.tolist() for sets in allowed.sets_with]
        self._waiting = [sets.copy() for sets in self._sets_with]
        self._closed: set[int] = set()

    def add(self, resource: int, count: int) -> list[int]:
        """Give a resource up to `count` more tasks. Return the resources newly found unable to gain any."""
        while count and resource not in self._closed:
            gives_to: dict[int, tuple[int, int]] = {}
            if (source := self._search(resource, gives_to)) is None:
                self._closed.update(closed := [resource, *gives_to])
                return closed
            path, giver = [], source
            while giver != resource:
                path.append((giver, *gives_to[giver]))
                giver = path[-1][2]
            new = self._waiting[source][-1]
            moved = min(count, self._left[new], *(self._held[s][giver] for giver, s, _ in path))
            self._held[new][source] += moved
            for giver, s, taker in path:
                self._held[s].update({giver: -moved, taker: moved})
            self._left[new] -= moved
            self.unplaced, count = self.unplaced - moved, count - moved
        return []

    def assignment(self) -> Ints:
        resources, counts = np.array([pair for held in self._held for pair in sorted(held.items())]).T
        assignment = np.empty(len(self._set_of), dtype=np.int64)
        assignment[np.argsort(self._set_of, kind="stable")] = resources.repeat(counts)
        return assignment

    def _search(self, resource: int, gives_to: dict[int, tuple[int, int]]) -> int | None:
        """Return a resource that an unplaced task may use, and note the set and the taker of each step."""
        if self._has_waiting(resource):
            return resource
        queue, seen = [resource], set()
        for taker in queue:
            for s in self._sets_with[taker]:
                if s in seen:
                    continue
                seen.add(s)
                for giver, held in self._held[s].items():
                    if held and giver != resource and giver not in gives_to and giver not in self._closed:
                        gives_to[giver] = s, taker
                        if self._has_waiting(giver):
                            return giver
                        queue.append(giver)
        return None

    def _has_waiting(self, resource: int) -> bool:
        waiting = self._waiting[resource]
        while waiting and not self._left[waiting[-1]]:
            waiting.pop()
        return bool(waiting)
