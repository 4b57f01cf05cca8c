"""Solving with the factors: forward up the tree, then backward down it."""

from fem.fronts.dissection import (
    EDGE,
    FACTOR_AT,
    FIRST,
    PIVOTS,
    READ_AT,
    ROWS_AT,
    STOP,
)
from fem.fronts.layout import Factors, Ranks, factor_size, panels, trapezium
from fem.fronts.tiles import (
    TILE,
    W,
    column_sums,
    difference,
    gather_lanes,
    load_lanes,
    load_tile,
    plus_scaled,
    prefetch_tile,
    scatter_lanes,
    store_lanes,
    times,
    transpose_times,
    zero_tile,
)
from fem.grid import Floats, Ints
from fem.jit import inner, lean_kernel

# Doubles of L that are asked for ahead of their use. The backward pass reads all of L once, from
# its end to its start, so its speed is that of the memory.
AHEAD = 512
BLOCK = 128  # loads that are tested for zeros at once


@lean_kernel
def substitute(
    fronts: Ints,
    rank: Ranks,
    factors: Factors,
    corner: Floats,
    loads: Floats,
    ranked: Floats,
    v: Floats,
    displacement: Floats,
    first: int,
    stop: int,
) -> None:
    """The backward pass over a range of fronts, whose ancestors are solved already.

    A range that starts at the root has the forward pass before it, and any rows of `displacement`
    are filled in after it. So one thread solves in one call. `ranked` holds z and x, in order of
    rank, and `v` is work space.
    """
    z, x = ranked[0], ranked[1]
    if first == 0 < stop:
        _forward(fronts, rank, factors, corner[1], loads, z, x, v)
    _backward(fronts, factors, z, x, v, first, stop)
    for case in range(len(displacement)):
        for unknown in range(len(rank)):
            displacement[case, unknown] = x[case, rank[unknown]]


@inner
def _forward(
    fronts: Ints,
    rank: Ranks,
    factors: Factors,
    inverse_corner: Floats,
    loads: Floats,
    z: Floats,
    x: Floats,
    v: Floats,
) -> None:
    """Solve L z = f for each row of `loads`, and start `x` with the border's solution."""
    idle = z.shape[1] - 1
    free = idle - len(inverse_corner)
    for case in range(len(loads)):
        _rank_loads(loads[case], rank, z[case])
        z[case, idle] = 0.0
    for f in range(len(fronts) - 1, -1, -1):
        for case in range(len(loads) if fronts[f, PIVOTS] else 0):
            _forward_front(fronts, f, factors, z[case], v)
    for case in range(len(loads)):
        for r in range(len(inverse_corner)):
            x[case, free + r] = 0.0
            for c in range(len(inverse_corner)):
                x[case, free + r] += inverse_corner[r, c] * z[case, free + c]


@inner
def _rank_loads(loads: Floats, rank: Ranks, z: Floats) -> None:
    """Few unknowns are loaded, so most blocks of them are passed over."""
    for k in range(len(z)):
        z[k] = 0.0
    for start in range(0, len(loads), BLOCK):
        block = loads[start : start + BLOCK]
        for k in range(len(block) if _has_any(block) else 0):
            z[rank[start + k]] = block[k]


@inner
def _has_any(values: Floats) -> bool:
    count = 0
    for k in range(len(values)):
        count += values[k] != 0
    return count > 0


@inner
def _backward(
    fronts: Ints, factors: Factors, z: Floats, x: Floats, v: Floats, first: int, stop: int
) -> None:
    """Solve L'x = z for the pivots of a range of fronts."""
    after = first  # the next front whose L must come from memory
    for f in range(first, stop):
        if not fronts[f, PIVOTS]:
            continue
        while after < stop and (after <= f or not _reads_own(fronts, after)):
            after += 1
        gap = 0
        if after < stop:
            gap = fronts[f, READ_AT] - fronts[after, FACTOR_AT] - factor_size(fronts, after)
        for case in range(len(z)):
            _backward_front(fronts, f, factors, gap, z[case], x[case], v)


@inner
def _reads_own(fronts: Ints, f: int) -> bool:
    return fronts[f, PIVOTS] > 0 and fronts[f, READ_AT] == fronts[f, FACTOR_AT]


@inner
def _forward_front(fronts: Ints, f: int, factors: Factors, z: Floats, v: Floats) -> None:
    if not _has_any(z[fronts[f, FIRST] : fronts[f, STOP]]):
        return  # most fronts lie on no path from a load to the root
    rows, lower = factors.rows[fronts[f, ROWS_AT] :], factors.lower[fronts[f, READ_AT] :]
    width = panels(fronts[f, PIVOTS])
    height = width + panels(fronts[f, EDGE])
    for i in range(height):
        rest, panel = gather_lanes(z, rows, W * i), trapezium(i, width)
        for j in range(min(i, width)):
            rest = difference(rest, times(load_tile(lower, panel + TILE * j), load_lanes(v, W * j)))
        if i < width:
            rest = transpose_times(load_tile(lower, panel + TILE * i), rest)
            store_lanes(v, W * i, rest)
        scatter_lanes(z, rows, W * i, rest)


@inner
def _backward_front(
    fronts: Ints, f: int, factors: Factors, gap: int, z: Floats, x: Floats, v: Floats
) -> None:
    """`gap` is from the start of this front's L to the end of the next that is not in the cache."""
    rows, lower = factors.rows[fronts[f, ROWS_AT] :], factors.lower[fronts[f, READ_AT] :]
    width, at = panels(fronts[f, PIVOTS]), factor_size(fronts, f)
    remaining, stride = width + panels(fronts[f, EDGE]), TILE * width
    for j in range(width):
        store_lanes(v, W * j, gather_lanes(z, rows, W * j))
    # Summing the columns of a tile is the dear part, so four panels of the edge share that.
    while remaining - 4 >= width:
        remaining, at = remaining - 4, at - 4 * stride
        row = W * remaining
        one, two = gather_lanes(x, rows, row), gather_lanes(x, rows, row + W)
        three, four = gather_lanes(x, rows, row + 2 * W), gather_lanes(x, rows, row + 3 * W)
        for j in range(width - 1, -1, -1):
            _prefetch(lower, at + 4 * TILE * j, 4, gap)
            top = at + TILE * j
            products = plus_scaled(zero_tile(), load_tile(lower, top), one)
            products = plus_scaled(products, load_tile(lower, top + stride), two)
            products = plus_scaled(products, load_tile(lower, top + 2 * stride), three)
            products = plus_scaled(products, load_tile(lower, top + 3 * stride), four)
            store_lanes(v, W * j, difference(load_lanes(v, W * j), column_sums(products)))
    for i in range(remaining - 1, -1, -1):
        if i < width:
            at -= TILE
            _prefetch(lower, at, 1, gap)
            known = times(load_tile(lower, at), load_lanes(v, W * i))
            scatter_lanes(x, rows, W * i, known)  # padding writes its zero to `idle`
        else:
            known = gather_lanes(x, rows, W * i)
        for j in range(min(i, width) - 1, -1, -1):
            at -= TILE
            _prefetch(lower, at, 1, gap)
            share = transpose_times(load_tile(lower, at), known)
            store_lanes(v, W * j, difference(load_lanes(v, W * j), share))


@inner
def _prefetch(lower: Floats, at: int, tiles: int, gap: int) -> None:
    ahead = at - AHEAD - (gap if at < AHEAD else 0)
    for k in range(tiles):
        prefetch_tile(lower, ahead + TILE * k)
