"""A depth-first walk through the equilibria, one for each class of symmetric ones.

Tasks are placed heaviest first. Those of one weight go in the order of what they would pay, so each vector
of counts is reached once, and the first leaf is a greedy equilibrium. A task that pays p forces every other
resource to end with a weight of at least p/d − w; a branch ends when the rest cannot make that up.

This is plain Python that Numba can compile. It runs on floats with an error bound, or on exact numbers.
"""

from collections.abc import Iterator
from itertools import islice
from random import Random
from typing import Any, NamedTuple

from nashload._jit import inlined_routine, kernel

LIST, COUNT, TALLY, SEARCH = range(4)
"""What to do at a leaf: report it, add it up, note its cost, or report it if it beats the cutoff."""

DONE, PAUSED, SURE, UNSURE = range(4)
"""Why the walk returned. At a SURE leaf it stands on an equilibrium; an UNSURE one is too close to call."""

LEVEL, WORK, FOUND = range(3)
"""The entries of `EnumerationState.cursor`."""

NEVER_TWINS = -2
TWINS = 2**62
_MOST_WAYS = 2**35  # Times a number of tasks, or summed over a slice's leaves, this still fits int64.
_MOST_TO_COMPARE = 1000  # With more resources, the caller's Nash check is far quicker than all their pairs.
_PROBED_CHILDREN = 6  # A probe that sees only so many children underestimates the tree, and is quick.


class EnumerationInput(NamedTuple):
    # By class of tasks.
    weights: Any
    joins: Any  # the part of its own weight that a task counts on another resource
    counts: Any
    lighter: Any  # the weight of all later classes
    # By resource.
    delays: Any
    speeds: Any
    delay_class: Any
    # Two loads may be equal if their ratio lies between `below` and `above`.
    below: Any
    above: Any
    slack: Any
    whole_weights: bool
    task: int
    sign: int
    # The objective's terms.
    power: int
    weighted: bool
    largest: bool


class EnumerationState(NamedTuple):
    cursor: Any
    cutoff: Any  # one entry: the greatest sign · cost that is worth reporting
    # By resource.
    totals: Any
    sizes: Any
    lightest: Any  # the class placed last
    held: Any  # how many tasks of that class
    split: Any  # the first class in which it differs from the resource before, if that has the same delay
    # By level: the step taken there, and what it takes to undo it.
    classes: Any
    left: Any  # tasks of the class still to place
    resources: Any
    amounts: Any
    keys: Any  # what the task pays; -1 for a forced step
    old_totals: Any
    old_lightest: Any
    old_held: Any
    ways: Any  # how many orders of equal tasks lead here; 0 if too many
    rows: Any  # where the least final totals start in `needs`
    needs: Any
    # The leaves that TALLY has noted.
    found_costs: Any
    found_ways: Any


@kernel
def walk(rules: EnumerationInput, state: EnumerationState, until: int) -> int:
    """Go on until a leaf needs attention, or the work done reaches `until`."""
    return _walk(rules, state, until)


@inlined_routine
def _walk(rules: EnumerationInput, state: EnumerationState, until: int) -> int:
    level, work = state.cursor[LEVEL], state.cursor[WORK]
    m = len(rules.delays)
    event = PAUSED
    while event == PAUSED and work < until:
        if level < 0:
            event = DONE
            break
        work += m
        c = state.classes[level]
        if c == len(rules.weights):
            level -= 1
            work += m * m // 4
            event = _visit(rules, state, level + 1)
            if rules.task == TALLY and state.cursor[FOUND] == len(state.found_costs):
                break
            continue
        if state.amounts[level]:
            _undo(state, level)
            if state.keys[level] < 0:
                level -= 1
                continue
        elif state.left[level] == rules.counts[c] > 4 * m:
            level = _pour(rules, state, level)
        level += _try_next(rules, state, level)
    state.cursor[LEVEL], state.cursor[WORK] = level, work
    return event


def probe(rules: EnumerationInput, state: EnumerationState, generator: Random) -> Iterator[int]:
    """Walk down from the root at random, and yield the number of children of each node."""

    def children(level: int, key: Any, resource: int) -> Iterator[None]:
        state.keys[level], state.resources[level] = key, resource
        while (step := _try_next(rules, state, level)) >= 0:
            if step:
                yield
                _undo(state, level)

    level = 0
    while (c := state.classes[level]) < len(rules.weights):
        if state.left[level] == rules.counts[c] > 4 * len(rules.delays):
            level = _pour(rules, state, level)
        node = level, state.keys[level], state.resources[level]
        count = sum(1 for _ in islice(children(*node), _PROBED_CHILDREN))
        if count == _PROBED_CHILDREN:
            _undo(state, level)
        yield count
        if not count:
            return
        next(islice(children(*node), generator.randrange(count), None))
        level += 1


@inlined_routine
def _try_next(rules: EnumerationInput, state: EnumerationState, level: int) -> int:
    """Try the level's task on the cheapest resource not yet tried, and return the step to the next level.

    That is 1 if the task is placed, 0 if this cannot end in equilibrium, and -1 if no later try can.
    """
    c = state.classes[level]
    join = rules.joins[c]
    last_key, last = state.keys[level], state.resources[level]
    key, chosen, passed = last_key, -1, False
    for r in range(len(rules.delays)):
        pays = rules.delays[r] * (state.totals[r] + join)
        if pays < last_key or (pays == last_key and r <= last):
            passed = True
        elif (chosen < 0 or pays < key) and not _mirrors(state, r, c):
            key, chosen = pays, r
    if chosen < 0 or (rules.largest and rules.sign > 0 and key > state.cutoff[0]):
        return -1
    state.keys[level], state.resources[level], state.amounts[level] = key, chosen, 0
    row = state.rows[level]
    new_row = row + len(rules.delays) if passed and row + len(rules.delays) < len(state.needs) else row
    if passed or row:
        owed_passed, owed = _deficits(rules, state, level, new_row)
        if owed_passed > rules.lighter[c] + rules.slack:
            return -1
        if owed > rules.lighter[c] + (state.left[level] - 1) * rules.weights[c] + rules.slack:
            return 0
    _place(rules, state, level, 1, new_row)
    return 1


@inlined_routine
def _mirrors(state: EnumerationState, r: int, c: int) -> bool:
    """Whether resource r has the delay and, up to class c, the weights of the resource before it."""
    return state.split[r] >= c and state.sizes[r] == state.sizes[r - 1]


@inlined_routine
def _deficits(rules: EnumerationInput, state: EnumerationState, level: int, new_row: int) -> tuple[Any, Any]:
    """Return the weight lacking after the step: on resources that this class has passed by, and on all."""
    c, key, chosen, row = state.classes[level], state.keys[level], state.resources[level], state.rows[level]
    join = rules.joins[c]
    owed_passed = owed = join - join
    for r in range(len(rules.delays)):
        need = max(state.needs[row + r], key * rules.speeds[r] - join)
        if new_row != row:
            state.needs[new_row + r] = need
        lack = max(need - state.totals[r] - (r == chosen) * rules.weights[c], join - join)
        owed += lack
        owed_passed += lack * (rules.delays[r] * (state.totals[r] + join) < key)
    return owed_passed, owed


@inlined_routine
def _pour(rules: EnumerationInput, state: EnumerationState, level: int) -> int:
    """Place at once those tasks of a large class that have no choice, and return the level after them.

    If the class were poured like water, some task would pay at least the water level. All resources must end
    within one task of it, and the lighter classes can make up only their own weight.
    """
    c = state.classes[level]
    weight = rules.weights[c]
    ignored = weight - rules.joins[c]
    poured = weight * rules.counts[c]
    water = rules.delays[0] * (state.totals[0] - ignored + poured)
    while True:
        volume, speed = poured, weight - weight
        for r in range(len(rules.delays)):
            if rules.delays[r] * (state.totals[r] - ignored) <= water:
                volume += state.totals[r] - ignored
                speed += rules.speeds[r]
        if volume / speed >= water:
            break
        water = volume / speed
    for r in range(len(rules.delays)):
        lack = water * rules.speeds[r] - state.totals[r] - rules.lighter[c] - rules.slack
        if lack >= 3 * weight:
            state.keys[level], state.resources[level] = -1, r
            _place(rules, state, level, int(lack / weight) - 2, state.rows[level])
            level += 1
    return level


@inlined_routine
def _place(rules: EnumerationInput, state: EnumerationState, level: int, amount: int, new_row: int) -> None:
    """Take the level's step, and prepare the next level."""
    c, r = state.classes[level], state.resources[level]
    state.amounts[level] = amount
    state.old_totals[level] = state.totals[r]
    state.old_lightest[level], state.old_held[level] = state.lightest[r], state.held[r]
    state.totals[r] += rules.weights[c] * amount
    state.sizes[r] += amount
    state.held[r] = amount + (state.held[r] if state.lightest[r] == c else 0)
    state.lightest[r] = c
    left = state.left[level] - amount
    ways = state.ways[level]
    if rules.counts[c] > 1:
        ways = ways * (rules.counts[c] - left) // state.held[r]
    after = level + 1
    state.ways[after] = ways if amount == 1 and ways < _MOST_WAYS else 0
    state.rows[after], state.amounts[after] = new_row, 0
    if left:
        state.classes[after], state.left[after] = c, left
        state.keys[after], state.resources[after] = state.keys[level], r - 1
        return
    state.classes[after], state.keys[after] = c + 1, -1
    if c + 1 < len(rules.weights):
        state.left[after] = rules.counts[c + 1]
    for s in range(1, len(rules.delays)):
        if state.split[s] >= c:
            state.split[s] = TWINS if state.sizes[s] == state.sizes[s - 1] else c


@inlined_routine
def _undo(state: EnumerationState, level: int) -> None:
    r = state.resources[level]
    state.totals[r] = state.old_totals[level]
    state.sizes[r] -= state.amounts[level]
    state.lightest[r], state.held[r] = state.old_lightest[level], state.old_held[level]


@inlined_routine
def _visit(rules: EnumerationInput, state: EnumerationState, level: int) -> int:
    """Deal with a complete assignment. PAUSED means that the caller has nothing to do about it."""
    cost = _cost(rules, state)
    if rules.task == SEARCH and rules.sign * cost > state.cutoff[0]:
        return PAUSED
    verdict = _verdict(rules, state)
    if verdict != SURE or rules.task in (LIST, SEARCH):
        return verdict
    ways = _with_mirror_images(rules, state, state.ways[level])
    if not ways:
        return SURE
    if rules.task == COUNT:
        state.cursor[FOUND] += ways
    else:
        state.found_costs[state.cursor[FOUND]], state.found_ways[state.cursor[FOUND]] = cost, ways
        state.cursor[FOUND] += 1
    return PAUSED


@inlined_routine
def _cost(rules: EnumerationInput, state: EnumerationState) -> Any:
    cost = rules.slack - rules.slack
    for r in range(len(rules.delays)):
        load = rules.delays[r] * state.totals[r]
        if rules.largest:
            cost = max(cost, load)
        else:
            cost += load**rules.power * (state.totals[r] if rules.weighted else state.sizes[r])
    return cost


@inlined_routine
def _verdict(rules: EnumerationInput, state: EnumerationState) -> int:
    """Whether the lightest task of every resource is content: SURE, UNSURE, or PAUSED if not."""
    if len(rules.delays) > _MOST_TO_COMPARE:
        return UNSURE
    verdict = SURE
    for r in range(len(rules.delays)):
        if not state.sizes[r]:
            continue
        join = rules.joins[state.lightest[r]]
        pays = rules.delays[r] * (state.totals[r] - (rules.weights[state.lightest[r]] - join))
        for s in range(len(rules.delays)):
            elsewhere = rules.delays[s] * (state.totals[s] + join)
            if pays > elsewhere * rules.below and s != r:
                if pays > elsewhere * rules.above:
                    return PAUSED
                if not (rules.whole_weights and rules.delay_class[r] == rules.delay_class[s]):
                    verdict = UNSURE
    return verdict


@inlined_routine
def _with_mirror_images(rules: EnumerationInput, state: EnumerationState, ways: int) -> int:
    """Multiply by the distinct orders of resources of equal delay; 0 if that makes too many."""
    place = alike = 1
    for r in range(1, len(rules.delays)):
        place = 1 if state.split[r] == NEVER_TWINS else place + 1
        alike = alike + 1 if state.split[r] == TWINS else 1
        if place > 1:
            ways = ways * place // alike
            if ways >= _MOST_WAYS:
                return 0
    return ways
