"""Letting fronts with equal factors read one copy.

The solid parts of an even grid repeat, so about two fifths of L is copies of a few small fronts.
The backward pass goes at the speed of the memory, and those few stay in the cache. Each front
still has its own copy, to which it returns when it changes.
"""

from fem.fronts.dissection import EDGE, FACTOR_AT, IS_READ, PIVOTS, READ_AT
from fem.fronts.layout import factor_size, panels, trapezium
from fem.grid import Ints
from fem.jit import inner, lean_kernel

SLOTS = 4093  # a prime, well above the number of different fronts that repeat


def unshare_factors(fronts: Ints) -> None:
    fronts[:, READ_AT], fronts[:, IS_READ] = fronts[:, FACTOR_AT], False


@lean_kernel
def share_factors(fronts: Ints, bits: Ints, seen: Ints) -> None:
    """Point each front at an earlier equal one. `bits` is L as integers; `seen` has SLOTS."""
    for slot in range(SLOTS):
        seen[slot] = -1
    for f in range(len(fronts)):
        own = fronts[f, FACTOR_AT]
        if not fronts[f, PIVOTS]:
            continue
        size, width = factor_size(fronts, f), panels(fronts[f, PIVOTS])
        # Fronts of one shape differ in the order of their edges, so sample the edge's panels.
        key = bits[own]
        for panel in range(width, width + panels(fronts[f, EDGE])):
            key = 31 * key + bits[own + trapezium(panel, width)]
        earlier = seen[key % SLOTS]
        if earlier >= 0 and _are_equal(fronts, f, earlier, size, bits):
            fronts[f, READ_AT], fronts[earlier, IS_READ] = fronts[earlier, FACTOR_AT], True
        else:
            seen[key % SLOTS] = f


@inner
def _are_equal(fronts: Ints, f: int, other: int, size: int, bits: Ints) -> bool:
    if fronts[f, PIVOTS] != fronts[other, PIVOTS] or fronts[f, EDGE] != fronts[other, EDGE]:
        return False
    one, two, differences = bits[fronts[f, FACTOR_AT] :], bits[fronts[other, FACTOR_AT] :], 0
    for k in range(size):
        differences += one[k] != two[k]
    return differences == 0


@inner
def stop_sharing(fronts: Ints, f: int) -> None:
    """Before a front's factor changes. If others read it, the first of them takes its place."""
    own, heir = fronts[f, FACTOR_AT], -1
    if fronts[f, IS_READ]:
        for other in range(f + 1, len(fronts)):
            if fronts[other, READ_AT] == own and fronts[other, PIVOTS]:
                heir = other if heir < 0 else heir
                fronts[other, READ_AT], fronts[heir, IS_READ] = fronts[heir, FACTOR_AT], True
    fronts[f, READ_AT], fronts[f, IS_READ] = own, False
