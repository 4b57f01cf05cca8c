"""Finding the fronts that a change makes stale, and factoring those again."""

import numpy as np

from fem.fronts.assembly import add_border, add_elements, add_update
from fem.fronts.corner import invert
from fem.fronts.dissection import (
    EDGE,
    END,
    ENTRY,
    ENTRY_STOP,
    FACTOR_AT,
    PARENT,
    PIVOTS,
    ROWS_AT,
    UNIT,
    UPDATE_AT,
    Tree,
)
from fem.fronts.elimination import eliminate
from fem.fronts.layout import Elements, Factors, Flags, Scratch, entry_at, panels, triangle
from fem.fronts.rows import list_border, list_children, list_leaf, store_rows
from fem.fronts.tiles import (
    TILE,
    W,
    store_tile,
    zero_tile,
)
from fem.grid import Floats, Ints
from fem.jit import inner, lean_kernel

OUTSIDE = -2


@lean_kernel
def mark_changes(
    fronts: Ints,
    leaf_of: np.ndarray,
    mask: Flags,
    scale: Floats,
    factored: Floats,
    stale: Flags,
    removed: Ints,
    before: Floats,
) -> int:
    """Copy `scale` into `factored`, and mark the fronts that a changed element feeds.

    If elements have only gone, and `removed` can hold them, it lists them with their scales
    `before` and returns how many. Otherwise it returns -1, or OUTSIDE for an element that is not in
    the mask.
    """
    count = 0
    for j in range(scale.shape[0]):
        differences = 0
        for i in range(scale.shape[1]):
            differences += scale[j, i] != factored[j, i]
        for i in range(scale.shape[1] if differences else 0):
            if scale[j, i] != factored[j, i]:
                if not mask[j, i]:
                    return OUTSIDE
                if scale[j, i] == 0 and 0 <= count < len(removed):
                    removed[count], before[count] = j * scale.shape[1] + i, factored[j, i]
                    count += 1
                else:
                    count = -1
                factored[j, i] = scale[j, i]
                _mark_path(fronts, fronts[leaf_of[j, i], UNIT], stale)
    return count


@inner
def _mark_path(fronts: Ints, f: int, stale: Flags) -> None:
    if not stale[f]:
        for below in range(f + 1, fronts[f, END]):
            stale[below] = True
    while f >= 0 and not stale[f]:
        stale[f] = True
        f = fronts[f, PARENT]


@lean_kernel
def refactor(
    tree: Tree,
    elements: Elements,
    factors: Factors,
    scratch: Scratch,
    stale: Flags,
    first: int,
    stop: int,
) -> bool:
    """Factor the stale fronts in a range. False if the matrix is not positive definite."""
    fronts, rows, work = tree.fronts, factors.rows, scratch.front
    for f in range(stop - 1, first - 1, -1):
        if not stale[f]:
            continue
        is_leaf = fronts[f, END] == f + 1
        if is_leaf:
            count = list_leaf(tree, f, elements.scale, scratch)
        else:
            count = list_children(fronts, f, rows, scratch)
        if fronts[f, ENTRY_STOP] > fronts[f, ENTRY]:
            count = list_border(fronts, f, tree.border, count, scratch)
        p, b = store_rows(fronts, f, count, scratch.merged, rows, tree.idle)
        for at in range(0, triangle(panels(p) + panels(b)), TILE):
            store_tile(work, at, zero_tile())
        for pad in range(p, W * panels(p)):
            work[entry_at(pad, pad)] = 1.0
        if is_leaf:
            add_elements(fronts, f, elements, scratch.places[0], work)
        else:
            add_update(fronts, f + 1, p, factors.updates, scratch.places[0], work)
            add_update(fronts, fronts[f + 1, END], p, factors.updates, scratch.places[1], work)
        if fronts[f, ENTRY_STOP] > fronts[f, ENTRY]:
            add_border(fronts, f, tree.border, tree.free, scratch.merged, work)
        lower, update = fronts[f, FACTOR_AT], fronts[f, UPDATE_AT]
        if not eliminate(work, p, b, factors.lower[lower:], factors.updates[update:]):
            return False
        stale[f] = False
    return True


@lean_kernel
def add_root_update(tree: Tree, factors: Factors, corner: Floats) -> bool:
    """Add what the elimination leaves on the border to `corner[0]`, and `invert` that."""
    root = tree.fronts[0]
    rows = factors.rows[root[ROWS_AT] + W * panels(root[PIVOTS]) :]
    for r in range(root[EDGE]):
        for c in range(root[EDGE]):
            value = factors.updates[root[UPDATE_AT] + entry_at(max(r, c), min(r, c))]
            corner[0, rows[r] - tree.free, rows[c] - tree.free] += value
    return invert(corner)
