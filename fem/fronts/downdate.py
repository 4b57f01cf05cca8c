"""Taking a few columns out of the factor, in place: from L L' = K to L L' = K - C C'."""

# An element's columns touch only the fronts from its leaf to the root. A batch of columns climbs
# the tree together, and what remains to subtract from the rest of the matrix is always w G w',
# with w = C and G = I at the leaves. For each diagonal tile L1 of a front, with the rows L2 below:
#
#     P = L1^-1 w1        Y = G P'        N' (I - P Y) N = I, with N upper triangular
#
#     L1^-T <- L1^-T N    L2 <- (L2 - w2 Y) N    w2 <- w2 - L2 P    G <- G + (Y N) (Y N)'
#
# That is four operations for each entry of L and each column, all in products of tiles. Factoring
# a front again costs about as many operations for each entry as the front has rows.

from typing import NamedTuple

import numpy as np

from fem.fronts.corner import invert
from fem.fronts.dissection import EDGE, FACTOR_AT, PARENT, PIVOTS, ROWS_AT, Tree
from fem.fronts.layout import Elements, Factors, Ranks, panels, trapezium
from fem.fronts.removal import Removal, condense_all
from fem.fronts.sharing import stop_sharing
from fem.fronts.tiles import (
    TILE,
    W,
    gather_tile,
    identity_tile,
    inverse_root,
    load_lanes,
    load_tile,
    minus_outer,
    minus_product,
    plus_product,
    scatter_tile,
    store_lanes,
    store_tile,
    times_upper,
    transpose_times,
    transposed,
    zero_lanes,
)
from fem.grid import Floats, Ints
from fem.jit import inner, lean_kernel

# Columns that climb together. More share each pass over L, but G costs their square.
BATCH = 16
STRIDE = BATCH + W  # of a row of w or G, so that a register can be loaded from any column
# The most that the root of a pivot may shrink. Beyond it, cancellation would cost four digits.
MAX_SHRINKAGE = 100.0


class Batch(NamedTuple):
    """Work space for the columns on their way up the tree."""

    w: Floats  # by rows of STRIDE, one for each rank; zero between batches
    g: Floats  # G, by rows of STRIDE
    front: Ints  # (BATCH,): the next front of each column
    work: Floats
    matrix: Floats  # (8, 8)


def work_size(widest: int) -> int:
    """Doubles for a front of so many panels: a panel of w, and P, Y and N for each."""
    return (widest + 2) * (2 * W * BATCH + TILE)


@lean_kernel
def downdate(
    tree: Tree,
    elements: Elements,
    factors: Factors,
    removal: Removal,
    count: int,
    batch: Batch,
    live: Ranks,
    corner: Floats,
) -> bool:
    """Take removed elements out of the factor and of `corner`, what it leaves on the border.

    If False, the fronts from those elements to the root must be factored again, and `batch.w`
    cleared.
    """
    if not condense_all(tree, elements, removal, count, live, batch.matrix):
        return False
    columns = 0
    for _ in range(count):
        n = _next_by_leaf(removal, count)
        for c in range(removal.rank[n]):
            for a in range(8):
                batch.w[STRIDE * np.int64(removal.rows[n, a]) + columns] = removal.columns[n, c, a]
            batch.front[columns] = removal.leaf[n]
            columns += 1
            if columns == BATCH:
                if not _climb(tree, factors, batch, columns, corner):
                    return False
                columns = 0
        removal.rank[n] = -1
    return (columns == 0 or _climb(tree, factors, batch, columns, corner)) and invert(corner)


@inner
def _next_by_leaf(removal: Removal, count: int) -> int:
    """In the order of their leaves, the columns that reach any front are side by side."""
    best, highest = 0, -1
    for n in range(count):
        if removal.rank[n] >= 0 and removal.leaf[n] > highest:
            best, highest = n, removal.leaf[n]
    return best


@inner
def _climb(tree: Tree, factors: Factors, batch: Batch, columns: int, corner: Floats) -> bool:
    for k in range(len(batch.g)):
        batch.g[k] = 0.0
    for c in range(columns):
        batch.g[c * STRIDE + c] = 1.0
    while True:
        first = 0
        for c in range(columns):
            first = c if batch.front[c] > batch.front[first] else first
        f, stop = batch.front[first], first
        if f < 0:
            break
        while stop < columns and batch.front[stop] == f:
            batch.front[stop] = tree.fronts[f, PARENT]
            stop += 1
        if tree.fronts[f, PIVOTS]:
            stop_sharing(tree.fronts, f)
            if not _front(tree.fronts[f], factors, batch, first, stop):
                return False
    _border(batch.w[STRIDE * tree.free :], batch.g, columns, corner[0])
    return True


@inner
def _border(w: Floats, g: Floats, columns: int, corner: Floats) -> None:
    """corner -= w G w', which uses up w."""
    for r in range(len(corner)):
        for c in range(columns):
            weighted = 0.0
            for other in range(columns):
                weighted += w[STRIDE * r + other] * g[c * STRIDE + other]
            for s in range(len(corner)):
                corner[r, s] -= weighted * w[STRIDE * s + c]
    for r in range(len(corner)):
        for c in range(columns):
            w[STRIDE * r + c] = 0.0


@inner
def _front(front: Ints, factors: Factors, batch: Batch, first: int, stop: int) -> bool:
    """Apply the batch's columns `first` to `stop - 1`, one panel of rows after another."""
    rows, lower = factors.rows[front[ROWS_AT] :], factors.lower[front[FACTOR_AT] :]
    width, count, work = panels(front[PIVOTS]), stop - first, batch.work
    height, padded = width + panels(front[EDGE]), TILE * panels(count)
    # In `work`: the panel's own rows of w, then P, Y and N for each tile of pivots.
    step, w, g = 2 * padded + TILE, batch.w[first:], batch.g[first * (STRIDE + 1) :]
    for i in range(height):
        for block in range(panels(count)):
            tile = gather_tile(w, W * block, rows, W * i, STRIDE)
            store_tile(work, TILE * block, transposed(tile))
        panel = trapezium(i, width)
        _apply(lower, panel, min(i, width), work, count, padded)
        if i < width:
            if not _pivots(lower, panel + TILE * i, work, padded + step * i, count, padded, g):
                return False
            for c in range(count):
                store_lanes(work, W * c, zero_lanes())
        for block in range(panels(count)):
            tile = transposed(load_tile(work, TILE * block))
            scatter_tile(w, W * block, rows, W * i, STRIDE, tile)
    return True


@inner
def _apply(lower: Floats, start: int, tiles: int, work: Floats, count: int, padded: int) -> None:
    """One panel's tiles of L2, and its rows of w."""
    for j in range(tiles):
        at, p = start + TILE * j, padded + (2 * padded + TILE) * j
        old = new = load_tile(lower, at)
        for c in range(0, W * count, W):
            new = minus_outer(new, work, c, p + padded + c)
            store_lanes(work, c, minus_product(load_lanes(work, c), old, work, p + c))
        store_tile(lower, at, times_upper(new, work, p + 2 * padded))


@inner
def _pivots(
    lower: Floats, at: int, work: Floats, p: int, count: int, padded: int, g: Floats
) -> bool:
    """Find P, Y and N for a diagonal tile, and bring that tile and G up to date."""
    y, n = p + padded, p + 2 * padded
    inverse = load_tile(lower, at)
    for c in range(0, padded, W):
        store_lanes(work, p + c, transpose_times(inverse, load_lanes(work, c)))
    remaining = identity_tile()
    for c in range(count):
        total = zero_lanes()
        for block in range(panels(count)):
            total = plus_product(
                total, load_tile(work, p + TILE * block), g, c * STRIDE + W * block
            )
        store_lanes(work, y + W * c, total)
        remaining = minus_outer(remaining, work, p + W * c, y + W * c)
    root = inverse_root(remaining)
    store_tile(work, n, root)
    for c in range(W):
        if not 0 < work[n + (W + 1) * c] < MAX_SHRINKAGE:
            return False
    store_tile(lower, at, times_upper(inverse, work, n))

    by_rows = n + TILE  # Y N, where the next tile's P will go
    for c in range(count):
        store_lanes(work, by_rows + W * c, transpose_times(root, load_lanes(work, y + W * c)))
    for c in range(count, W * panels(count)):
        store_lanes(work, by_rows + W * c, zero_lanes())
    for block in range(panels(count)):
        tile = transposed(load_tile(work, by_rows + TILE * block))
        for c in range(count):
            place = c * STRIDE + W * block
            store_lanes(g, place, plus_product(load_lanes(g, place), tile, work, by_rows + W * c))
    return True
