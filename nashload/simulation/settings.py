"""A run's set-up, checked once however many seeds it is run with."""

import math
import warnings
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

from nashload.agents.learning import LearningRule
from nashload.agents.rule import Rule
from nashload.agents.rules import RULES, rule_from
from nashload.game import Game, NashloadError
from nashload.game.arrays import Assignment, Ints, listed
from nashload.game.errors import one_of, whole_number
from nashload.game.game import checked_game
from nashload.game.occupancy import Occupancy, occupancy_of
from nashload.simulation.neighbours import checked_neighbours, neighbours_in
from nashload.simulation.phase import Phase, phases_of
from nashload.simulation.schedules import Schedule, is_given
from nashload.simulation.shocks import Shock, shocks_from
from nashload.simulation.starts import STARTS, named_start
from nashload.solver.best_response.settling import moves_can_cycle
from nashload.solver.solution import Solution

Rules: TypeAlias = str | Rule | type[Rule] | Iterable[str | Rule | type[Rule]]
Shocks: TypeAlias = Iterable[Shock | Mapping[str, Any]]

# Where nothing ensures that the moves end, a run is given up sooner by default.
_CONCURRENT_MAX_ROUNDS = 10_000
_CYCLING_MAX_ROUNDS = 1000

_MOST_PAIRS = 200  # With more pairs of a task and a resource, too many assignments are within reach to list.
_MOST_REGRETS = 250_000_000  # They take 2 GB.


class RunSettings:
    """Everything about a run but its seed and its engine."""

    def __init__(
        self,
        game: Game,
        start: str | Assignment = "random",
        schedule: str | None = None,
        rule: Rules = "best",
        shocks: Shocks = (),
        max_rounds: int | None = None,
        neighbours: Any = None,
    ) -> None:
        self.schedule = Schedule.of(schedule)
        self.shocks = shocks_from(shocks)
        self.phases = phases_of(checked_game(game), self.shocks)
        self.n_task_numbers = max(phase.tasks[-1] for phase in self.phases) + 1
        self.rules = _rules(rule, self.n_task_numbers)
        self.rule_label = " + ".join(dict.fromkeys(map(str, self.rules)))
        self.has_built_in_rules = all(type(rule) in RULES.values() for rule in self.rules)
        self.has_one_built_in_rule = self.has_built_in_rules and " + " not in self.rule_label
        self.stops_at_rest = all(rule.stops_at_rest for rule in self.rules)
        self.learns = any(isinstance(rule, LearningRule) for rule in self.rules)
        if self.learns and game.n_tasks * game.n_resources > _MOST_REGRETS:
            raise NashloadError(
                f"a learning rule keeps a regret for each task and resource, and at most {_MOST_REGRETS:,}"
            )
        self.neighbours = None if neighbours is None else checked_neighbours(neighbours, self.phases)
        if self.learns and self.neighbours:
            raise NashloadError(
                "a learning rule draws among all of a task's resources: it takes no neighbours"
            )
        self.default_max_rounds = min(
            *(rule.default_max_rounds for rule in self.rules),
            _CONCURRENT_MAX_ROUNDS if self.schedule.concurrent else math.inf,
            _CYCLING_MAX_ROUNDS if moves_can_cycle(game) else math.inf,
        )
        self.max_rounds = whole_number(
            "max_rounds", self.default_max_rounds if max_rounds is None else max_rounds
        )
        at_once = (all if is_given(schedule) else any)(rule.simultaneous for rule in self.rules)
        if at_once and not self.schedule.concurrent:
            self.schedule = Schedule("concurrent", Fraction(1))
        self._warn_of_equal_weights()
        self.start_label = one_of("start", start, STARTS) if isinstance(start, str) else "given"
        self._given = (
            None if isinstance(start, str) else game.checked_assignment(start, "a start that is no name")
        )
        self.opening: Solution | None = None  # The optimum to start from, if the caller has found it.

    @cached_property
    def start(self) -> Ints | None:
        """The first assignment, or None if each run draws its own."""
        if self._given is not None:
            return self._given
        return named_start(self.phases[0].game, self.start_label, self.opening)

    @cached_property
    def watches_for_cycles(self) -> bool:
        """Whether the last phase owes nothing to chance, and might come back to where it has been."""
        if not (self.schedule.deterministic and all(rule.deterministic for rule in self.rules)):
            return False
        if moves_can_cycle(self.phases[-1].game) or self.schedule.concurrent:
            return True
        # One at a time, the built-in rules only improve. A seed's moves are promised, so a user's rule under
        # longest-waiting plays on to its limit, as it always has.
        return not self.has_built_in_rules and self.schedule.name != "longest_waiting"

    @cached_property
    def watches_for_traps(self) -> bool:
        """Whether random dynamics might never come to rest, in a last phase small enough to prove that."""
        game, is_known = self.phases[-1].game, self.has_built_in_rules and self.stops_at_rest
        is_small = game.n_tasks * game.n_resources <= _MOST_PAIRS
        return is_small and is_known and moves_can_cycle(game) and not self.watches_for_cycles

    def occupancy(self, phase: Phase, assignment: Ints) -> Occupancy:
        return occupancy_of(phase.game, assignment, self.neighbours and neighbours_in(phase, self.neighbours))

    def _warn_of_equal_weights(self) -> None:
        if self.schedule.name in ("heaviest_first", "lightest_first") and self.n_task_numbers > 1:
            games = [phase.game for phase in self.phases]
            if all(len(game.weight_vector.classes.sizes) == 1 for game in games):
                hint = "" if games[0].time_matrix is None else ": it goes by the weights, not by the times"
                text = f"all weights are equal, so the schedule {self.schedule} is round_robin{hint}"
                warnings.warn(text, stacklevel=4)

    def leave_choice_to(self, task_class: str, max_rounds: int | None) -> None:
        """Assume no more of a user's class of tasks than of a user's rule."""
        self.rule_label = f"{task_class} with {self.rule_label}"
        self.has_built_in_rules = self.has_one_built_in_rule = self.watches_for_cycles = False
        self.default_max_rounds = min(self.default_max_rounds, Rule.default_max_rounds)
        if max_rounds is None:
            self.max_rounds = int(self.default_max_rounds)

    def rule_of(self, task: int) -> Rule:
        """Return the rule of the task with this lasting number."""
        return self.rules[task if len(self.rules) > 1 else 0]


def _rules(given: Rules, n_tasks: int) -> list[Rule]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        return [rule_from(given)]
    rules = [rule_from(rule) for rule in listed(given, "the rules")]
    if len(rules) != n_tasks:
        raise NashloadError(f"give one rule, or one for each of the {n_tasks:,} tasks, not {len(rules):,}")
    return rules
