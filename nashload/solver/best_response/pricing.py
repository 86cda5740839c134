"""What a task would pay on a resource: as a float, and exactly where two floats are too close to compare.

Every test of floats is written so that a NaN margin fails it and falls through to the exact comparison.
"""

from nashload._jit import inlined_routine, routine
from nashload.solver.best_response.arrays import COUNT, NONE, Placement, VariantArrays, index, unsigned
from nashload.solver.best_response.fenwick import limb_ahead_of
from nashload.solver.best_response.long_arithmetic import compare_rows, sign_of_sum

Term = tuple[int, int, int]
"""A row of the ratios, times the sizes for which a task pays on a resource.

With no task it is all sizes on the resource, and with no resource it is the ratio alone.
"""
NO_TERM = (NONE, NONE, NONE)


@inlined_routine
def n_allowed(placement: Placement, variant: VariantArrays | None, task: int) -> int:
    if variant is None:
        return len(placement.resources)
    allowed_set = variant.set_of[unsigned(task)]
    return variant.starts[unsigned(allowed_set + 1)] - variant.starts[unsigned(allowed_set)]


@inlined_routine
def allowed_resource(variant: VariantArrays | None, task: int, position: int) -> int:
    """Return one of the resources that a task may use, which are in ascending order."""
    if variant is None:
        return position
    return variant.members[unsigned(variant.starts[unsigned(variant.set_of[unsigned(task)])] + position)]


@inlined_routine
def size_row(placement: Placement, variant: VariantArrays | None, task: int, resource: int) -> int:
    """Return where a task's size on a resource stands in the sizes."""
    if variant is None:
        return task
    return task * len(placement.resources) + resource if variant.unrelated else task


@inlined_routine
def load(placement: Placement, resource: int) -> float:
    entry = placement.resources[unsigned(resource)]
    return entry.factor * entry.total


@inlined_routine
def cost(placement: Placement, variant: VariantArrays | None, task: int, resource: int) -> float:
    """Return what a task pays on a resource, having moved there if need be."""
    entry = placement.resources[unsigned(resource)]
    total = entry.total
    if variant is not None and variant.ordered:
        total, carry = 0.0, 0
        for k in range(len(placement.limbs.values)):
            carry += limb_ahead_of(variant.running_order, placement.where, task, resource, k)
            total += (carry & 0xFFFFFFFF) * placement.limbs.values[k]
            carry >>= 32
    size = placement.sizes[unsigned(size_row(placement, variant, task, resource))]
    return entry.factor * (total + _multiple(placement, variant, task, resource) * size)


@inlined_routine
def _multiple(placement: Placement, variant: VariantArrays | None, task: int, resource: int) -> int:
    """Return how many times a task adds its own size to the resource's total, or to the sizes ahead of it."""
    joins = index(placement.where[unsigned(task)] != resource)
    if variant is None:
        return joins
    if variant.tolled:
        return variant.counts[resource] + 2 * joins - 1
    if variant.sliced:
        ahead = limb_ahead_of(variant.running_order, placement.where, task, resource, COUNT)
        return variant.counts[resource] - ahead + joins
    return 1 if variant.ordered else joins


@routine
def prefers(placement: Placement, variant: VariantArrays | None, task: int, resource: int, best: int) -> bool:
    """Whether a task takes a resource rather than the best so far, which is NONE for staying where it is."""
    rival = index(placement.where[task]) if best < 0 else best
    if rival < 0:
        return True
    x, y = cost(placement, variant, task, resource), cost(placement, variant, task, rival)
    if max(x, y) > min(x, y) * placement.margin:
        return x < y
    sign = 0
    if placement.margin != 1:
        terms = term(placement, task, resource), term(placement, task, rival), NO_TERM, NO_TERM
        sign = exact_sign(placement, variant, terms)
    return sign < 0 or (sign == 0 and resource < best)


@inlined_routine
def term(placement: Placement, task: int, resource: int) -> Term:
    """Return `cost`, or with no task `load`, as a term for `exact_sign`."""
    return placement.resources[resource].delay_class, task, resource


@routine
def exact_sign(
    placement: Placement, variant: VariantArrays | None, terms: tuple[Term, Term, Term, Term]
) -> int:
    """Return the sign of the first term, less the second, plus the third, less the fourth."""
    limbs = placement.limbs
    for i in range(len(terms)):
        ratio, task, resource = terms[i]
        if ratio < 0:
            continue
        carry = index(resource < 0)
        for k in range(limbs.terms.shape[1]):
            if variant is not None and variant.ordered and task >= 0:
                carry += limb_ahead_of(variant.running_order, placement.where, task, resource, k)
            elif resource >= 0 and k < len(limbs.values):
                carry += limbs.totals[resource, k]
            if task >= 0 and k < limbs.sizes.shape[1]:
                size = limbs.sizes[size_row(placement, variant, task, resource), k]
                carry += _multiple(placement, variant, task, resource) * size
            limbs.terms[i, k] = carry & 0xFFFFFFFF
            carry >>= 32
    if terms[0][0] == terms[1][0] and terms[2][0] < 0 and terms[3][0] < 0:  # One factor cancels out.
        return compare_rows(limbs.terms, index(0), index(1))
    return sign_of_sum(limbs, (terms[0][0], terms[1][0], terms[2][0], terms[3][0]))
